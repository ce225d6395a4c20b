// Package process runs a program for a benchmark, and measures its time and memory.
package process

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os/exec"
	"strings"
	"time"
)

const (
	maxOutput = 1 << 20
	// pipeGrace is how long a solver's output may stay open after it has ended.
	pipeGrace = time.Second
)

var (
	// ErrTimeout ends a process that has used up its time.
	ErrTimeout = errors.New("timed out")
	errFlood   = errors.New("printed more than 1 MiB")
)

// Measurement is what one process printed and used.
type Measurement struct {
	Output      string
	Wall, CPU   time.Duration
	Peak        int64 // bytes, or 0 if unknown
	PeakIsBound bool  // the true peak may be lower
	Err         error
}

// Measure runs a command to its end or the timeout, and then ends whatever it started.
func Measure(ctx context.Context, command []string, timeout time.Duration) Measurement {
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	timer := time.AfterFunc(timeout, func() { stop(ErrTimeout) })
	defer timer.Stop()

	stdout := &head{full: func() { stop(errFlood) }}
	stderr := &tail{}
	cmd := exec.CommandContext(ctx, command[0], command[1:]...)
	cmd.Stdout = stdout
	cmd.Stderr = stderr
	cmd.WaitDelay = pipeGrace
	cmd.Cancel = func() error { return killTree(cmd.Process) }
	prepare(cmd)

	start := time.Now()
	if err := cmd.Start(); err != nil {
		return Measurement{Err: cmp.Or(context.Cause(ctx), err)}
	}
	err := cmd.Wait()
	m := Measurement{Wall: time.Since(start), Output: string(stdout.text)}
	killStragglers(cmd.Process)
	if cmd.ProcessState != nil {
		m.CPU = cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()
		m.Peak, m.PeakIsBound = peakMemory(cmd.ProcessState)
	}
	switch {
	case ctx.Err() != nil:
		m.Err = context.Cause(ctx)
	case errors.Is(err, exec.ErrWaitDelay):
		m.Err = errors.New("left a process running")
	case err != nil && stderr.lastLine() != "":
		m.Err = fmt.Errorf("%w: %q", err, stderr.lastLine())
	case err != nil:
		m.Err = err
	}
	return m
}

// head keeps maxOutput bytes, and calls full if there are more.
type head struct {
	text []byte
	full func()
}

func (h *head) Write(p []byte) (int, error) {
	if len(h.text)+len(p) > maxOutput {
		h.full()
	} else {
		h.text = append(h.text, p...)
	}
	return len(p), nil
}

// tail keeps the end of a stream, where a crash explains itself.
type tail struct{ text []byte }

func (t *tail) Write(p []byte) (int, error) {
	const kept = 200
	t.text = append(t.text, p...)
	t.text = t.text[max(0, len(t.text)-kept):]
	return len(p), nil
}

func (t *tail) lastLine() string {
	text := strings.TrimSpace(string(t.text))
	return text[strings.LastIndexByte(text, '\n')+1:]
}

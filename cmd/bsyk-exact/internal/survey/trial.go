package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"os"
	"os/exec"
	"slices"
	"strings"
	"time"

	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/slurm"
	"github.com/bsyk-exact/bsyk/internal/process"
	"github.com/bsyk-exact/bsyk/internal/units"
)

// outcome says how far a trial came.
type outcome int

const (
	estimated outcome = iota // and not run
	refused                  // as invalid, or as past the default limits
	finished
	stopped // so its time and memory are lower bounds
	failed
)

// estimate is what --dry-run says.
type estimate struct {
	Seconds, Bytes float64
	Routes         []string
	WithinLimits   bool `json:"within_limits"`
}

// trial is a request, with what it should take and what it took.
type trial struct {
	request
	outcome        outcome
	estimate       estimate
	seconds, bytes float64
	reason         string // for a refusal or a failure
}

func (t trial) name() string { return t.words + "  [" + strings.Join(t.estimate.Routes, " ") + "]" }

func (t trial) timeRatio() float64 { return t.seconds / t.estimate.Seconds }

// memoryShare is the part that it used of the memory that sbatch would ask for.
func (t trial) memoryShare() float64 {
	return t.bytes / float64(slurm.Ask(t.estimate.Seconds, t.estimate.Bytes, 0).MiB<<20)
}

func (t trial) comparison() string {
	bound := " "
	if t.outcome == stopped {
		bound = ">"
	}
	return fmt.Sprintf("%s%7.2f  %6.2f s for %6.2f  %5.0f MiB for %5.0f  %s",
		bound, t.timeRatio(), t.seconds, t.estimate.Seconds, t.bytes/(1<<20), t.estimate.Bytes/(1<<20), t.name())
}

// runner gives each estimate and each run a process of its own.
type runner struct {
	program      string
	byCPU        bool
	stopMultiple float64
}

func (r runner) command(words string, more ...string) []string {
	command := slices.Concat([]string{r.program}, strings.Fields(words), []string{"--quiet"}, more)
	if r.byCPU { // This keeps the collector to the one thread too.
		return slices.Concat([]string{"env", "GOMAXPROCS=1"}, command)
	}
	return command
}

func (r runner) estimate(ctx context.Context, request request) trial {
	t := trial{request: request}
	run := process.Measure(ctx, r.command(t.words, "--dry-run", "--format", "json"), time.Minute)
	if run.Err == nil {
		run.Err = json.Unmarshal([]byte(run.Output), &t.estimate)
	}
	switch {
	case run.Err != nil:
		t.fail(run.Err)
	case !t.estimate.WithinLimits:
		t.outcome = refused
		t.reason = "needs " + units.Seconds(t.estimate.Seconds) + " and " + units.Bytes(t.estimate.Bytes)
	}
	return t
}

func (r runner) measure(ctx context.Context, t *trial) {
	const leastAllowed = 2 // seconds
	allowed := math.Ceil(max(leastAllowed, r.stopMultiple*t.estimate.Seconds))
	command := r.command(t.words, "-o", os.DevNull)
	timeout := time.Duration(allowed) * time.Second
	if r.byCPU {
		limited := fmt.Sprintf(`ulimit -t %.0f && exec "$@"`, allowed)
		command = slices.Concat([]string{"sh", "-c", limited, "sh"}, command)
		timeout = 24 * time.Hour
	}

	run := process.Measure(ctx, command, timeout)
	t.bytes = float64(run.Peak)
	t.seconds = run.Wall.Seconds()
	if r.byCPU {
		t.seconds = run.CPU.Seconds()
	}
	const tickSlack = 0.9 // The limit on processor time is counted in coarse ticks.
	switch {
	case run.Err == nil:
		t.outcome = finished
	case t.seconds >= tickSlack*allowed:
		t.outcome = stopped
	default:
		t.fail(run.Err)
	}
}

func (t *trial) fail(err error) {
	const refusalStatus = 2
	t.outcome = failed
	t.reason = err.Error()
	exit, exited := errors.AsType[*exec.ExitError](err)
	if exited && exit.ExitCode() == refusalStatus {
		t.outcome = refused
	}
}

//go:build unix

package process

import (
	"fmt"
	"os"
	"os/exec"
	"runtime"
	"syscall"
)

// ShellCommand has the system's shell run a line.
func ShellCommand(line string) []string { return []string{"/bin/sh", "-c", line} }

// prepare gives a command a process group of its own, so that one signal reaches its descendants.
func prepare(cmd *exec.Cmd) { cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true} }

func killTree(p *os.Process) error { return syscall.Kill(-p.Pid, syscall.SIGKILL) }

func killStragglers(p *os.Process) { _ = killTree(p) } // fails when there are none

// peakMemory is the largest resident size of the process or of any descendant that it waited for.
// Linux starts that count at the peak of the parent, so a figure no larger than ours is only a bound.
func peakMemory(state *os.ProcessState) (bytes int64, bound bool) {
	usage := state.SysUsage().(*syscall.Rusage) // as on every Unix
	if runtime.GOOS == "darwin" {
		return int64(usage.Maxrss), false
	}
	const slackKiB = 512 // the kernel's counters lag
	var ownKiB int64
	_, err := fmt.Sscan(SystemField("/proc/self/status", "VmHWM"), &ownKiB)
	return int64(usage.Maxrss) << 10, err == nil && int64(usage.Maxrss) <= ownKiB+slackKiB
}

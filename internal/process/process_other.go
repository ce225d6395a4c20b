//go:build !unix && !windows

package process

import (
	"os"
	"os/exec"
)

// ShellCommand has the system's shell run a line.
func ShellCommand(line string) []string { return []string{"sh", "-c", line} }

func prepare(*exec.Cmd) {}

func killTree(p *os.Process) error { return p.Kill() }

func killStragglers(*os.Process) {}

func peakMemory(*os.ProcessState) (bytes int64, bound bool) { return 0, false }

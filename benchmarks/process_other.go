//go:build !unix

package benchmarks

import (
	"os"
	"os/exec"
	"strconv"
)

func shellCommand(line string) []string { return []string{"cmd", "/C", line} }

func isolate(*exec.Cmd) {}

func killTree(p *os.Process) error {
	if exec.Command("taskkill", "/T", "/F", "/PID", strconv.Itoa(p.Pid)).Run() == nil {
		return nil
	}
	return p.Kill()
}

// killStragglers does nothing: without process groups, the children of an ended process cannot be found.
func killStragglers(*os.Process) {}

func peakMemory(*os.ProcessState) (bytes int64, bound bool) { return 0, false }

package process

import (
	"os"
	"os/exec"
	"strconv"
	"syscall"
)

// ShellCommand has the system's shell run a line.
func ShellCommand(line string) []string { return cmdCommand(line) }

// prepare keeps Go from quoting a line that is meant for cmd.exe.
func prepare(cmd *exec.Cmd) { cmd.SysProcAttr = &syscall.SysProcAttr{CmdLine: cmdLine(cmd.Args)} }

func killTree(p *os.Process) error {
	err := exec.Command("taskkill", "/T", "/F", "/PID", strconv.Itoa(p.Pid)).Run()
	if err != nil {
		return p.Kill()
	}
	return nil
}

// killStragglers does nothing: without process groups, the children of an ended process cannot be found.
func killStragglers(*os.Process) {}

func peakMemory(*os.ProcessState) (bytes int64, bound bool) { return 0, false }

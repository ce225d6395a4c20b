package process

import (
	"slices"
	"strings"
)

// This file spells commands for cmd.exe, the shell of Windows. Every platform compiles it, and so can test it.

// cmdPrefix makes cmd.exe run a line. With /S it drops the outermost pair of quotes, and leaves all others as they are.
var cmdPrefix = []string{"cmd", "/S", "/C"}

func cmdCommand(line string) []string { return slices.Concat(cmdPrefix, []string{line}) }

// cmdLine is the whole command line for the result of cmdCommand. Go would write each quote in it as \", which cmd.exe
// does not understand. For any other command it is empty, which leaves the quoting to Go.
func cmdLine(command []string) string {
	last := len(command) - 1
	if !slices.Equal(command[:last], cmdPrefix) {
		return ""
	}
	return strings.Join(cmdPrefix, " ") + ` "` + command[last] + `"`
}

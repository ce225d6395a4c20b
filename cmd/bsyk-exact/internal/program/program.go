// Package program is how bsyk-exact names itself, on standard error and in JSON.
package program

import (
	"fmt"
	"os"

	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/cmdline"
)

// Name is that of the executable.
const Name = "bsyk-exact"

// FormatVersion rises when a JSON field changes its meaning or goes away, not when one is added.
const FormatVersion = 1

// Stamp is the first fields of a JSON document.
type Stamp struct {
	FormatVersion int               `json:"format_version"`
	Program       string            `json:"program"`
	Version       string            `json:"version"`
	Request       cmdline.Arguments `json:"request,omitzero"`
}

// NewStamp marks the answer to a command line.
func NewStamp(args cmdline.Arguments) Stamp { return Stamp{FormatVersion, Name, Version(), args} }

// Say prints one line on standard error. It is for the caller to heed --quiet.
func Say(message string) { fmt.Fprintf(os.Stderr, "%s: %s\n", Name, cmdline.OneLine(message)) }

// Warn reports input that is obeyed, but is probably not what was meant.
func Warn(message string) { Say("warning: " + message) }

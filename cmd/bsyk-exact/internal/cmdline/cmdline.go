// Package cmdline declares commands and flags, and turns a command line into plain Arguments.
//
// urfave/cli writes the help, with its groups of commands, and the manual page. Two things it could not do:
//
//   - Parse. It takes a flag after a positional argument for an argument, keeps only the last value of a repeated
//     flag, has no flags with choices, prints help on standard output for a usage error, and cannot read a command
//     line without running it.
//   - Complete. Its bash and zsh scripts run the program at every Tab, which after -- starts a computation.
//     Its fish script offers no values, and spells -N as --N.
package cmdline

import (
	"context"
	"strings"
)

// Kind says what a flag takes.
type Kind int

// The kinds of flag.
const (
	Single Kind = iota // one value; a second is refused
	List               // may be repeated, and the values accumulate
	Switch             // no value
)

// Flag declares a flag.
type Flag struct {
	Name, Alias string
	Kind        Kind
	Required    bool
	Default     string
	Usage       string   // a word in backquotes names the value, and {choices} lists the Choices
	Choices     []string // if set, the only words allowed, in any case; a List joins them with commas
	IsPath      bool     // the shell completes file names
}

// Action carries out a command.
type Action func(context.Context, Arguments) error

// Command declares a command.
type Command struct {
	Name, Summary, Description string
	Flags                      []Flag
	Argument                   Flag // the positional argument, required if it has a name; a List takes all that follow
	Action                     Action
}

// Group is the commands that serve one purpose. The help sorts groups by title.
type Group struct {
	Title    string
	Commands []Command
}

// Program declares the whole command line.
type Program struct {
	Name, Version, Summary, Description string
	Groups                              []Group
}

// Commands lists the commands of all groups.
func (p Program) Commands() (commands []Command) {
	for _, group := range p.Groups {
		commands = append(commands, group.Commands...)
	}
	return commands
}

// Choices spells typed words for Flag.Choices.
func Choices[Word ~string](words ...Word) (choices []string) {
	for _, word := range words {
		choices = append(choices, string(word))
	}
	return choices
}

// Arguments is a parsed command line, with defaults filled in. Every value is the text that was typed.
type Arguments struct {
	Command    string              `json:"command"`
	Flags      map[string][]string `json:"flags"`
	Positional []string            `json:"positional,omitempty"`
}

// Has reports whether a flag was given or has a default; for a switch, whether it is on.
func (a Arguments) Has(name string) bool { return len(a.Flags[name]) > 0 }

// Values returns the values of a List flag in the order given.
func (a Arguments) Values(name string) []string { return a.Flags[name] }

// Value returns the value of a Single flag, or "" if it has none.
func (a Arguments) Value(name string) string {
	if !a.Has(name) {
		return ""
	}
	return a.Flags[name][0]
}

// Word returns the value of a Single flag, spelt as Choices are.
func (a Arguments) Word(name string) string { return Fold(a.Value(name)) }

// Words returns the items of a List flag, spelt as Choices are.
func (a Arguments) Words(name string) (words []string) {
	for _, value := range a.Values(name) {
		for item := range strings.SplitSeq(value, ",") {
			words = append(words, Fold(item))
		}
	}
	return words
}

// Fold drops the case of a word, and the spaces around it.
func Fold(word string) string { return strings.ToLower(strings.TrimSpace(word)) }

// Package cmdline declares commands and flags, and turns a command line into plain Arguments.
// It is the only package that touches urfave/cli, and it guards against that library's surprises:
//
//   - Flags after a positional argument would become arguments, and a repeated flag would keep only its last value:
//     normalize reorders the first and refuses the second.
//   - Integer flags read 010 as eight, and slice flags split on commas: every value stays text, unsplit.
//   - Usage errors print help on standard output, and an unknown command exits 3: all become a UsageError.
//   - A flag named like a built-in one panics: Program.check reports it.
//   - Completion after -- would run the command: Run stops first.
package cmdline

import (
	"context"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"
)

const completionFlag = "--generate-bash-completion"

// Kind says what a flag takes.
type Kind int

// The kinds of flag.
const (
	Single Kind = iota // one value; a second is refused
	List               // may be repeated, and the values accumulate
	Switch             // no value
)

// Flag declares a flag. A word in backquotes in Usage names its value in the help.
type Flag struct {
	Name, Alias string
	Kind        Kind
	Required    bool
	Default     string
	Usage       string
}

// Action carries out a command.
type Action func(context.Context, Arguments) error

// Command declares a command.
type Command struct {
	Name, Summary, Description string
	Flags                      []Flag
	Positional                 []string // names of the positional arguments, all required; a last one that ends in ... takes the rest
	Action                     Action
}

// Program declares the whole command line.
type Program struct {
	Name, Version, Summary, Description string
	Commands                            []Command
}

// Arguments is a parsed command line, with defaults filled in. It can be saved as JSON and read back.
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

// Run carries out the command line words, which exclude the program's name. Help and the version go to stdout.
func (p Program) Run(ctx context.Context, words []string, stdout io.Writer) error {
	if err := p.check(); err != nil {
		return err
	}
	if len(words) > 0 && words[len(words)-1] == completionFlag {
		if slices.Contains(words, "--") {
			return nil
		}
	} else {
		var err error
		if words, err = p.normalize(words); err != nil {
			return err
		}
	}
	return p.app(stdout).RunContext(ctx, append([]string{p.Name}, words...))
}

// check finds flag names that would make urfave/cli panic.
func (p Program) check() error {
	for _, command := range p.Commands {
		taken := []string{"h", "help"}
		for _, flag := range command.Flags {
			for _, name := range flag.names() {
				if slices.Contains(taken, name) {
					return fmt.Errorf("command %s declares %s, which is taken", command.Name, dashed(name))
				}
				taken = append(taken, name)
			}
		}
	}
	return nil
}

func (p Program) app(stdout io.Writer) *cli.App {
	app := &cli.App{
		Name: p.Name, HelpName: p.Name, Version: p.Version, Usage: p.Summary, Description: p.Description,
		Writer:                    stdout,
		EnableBashCompletion:      true,
		DisableSliceFlagSeparator: true,
		OnUsageError:              onUsageError,
		ExitErrHandler:            func(*cli.Context, error) {}, // the default calls os.Exit
	}
	for _, command := range p.Commands {
		app.Commands = append(app.Commands, command.declaration())
	}
	return app
}

func onUsageError(_ *cli.Context, err error, _ bool) error { return UsageError(err.Error()) }

func (c Command) declaration() *cli.Command {
	declared := &cli.Command{
		Name: c.Name, Usage: c.Summary, Description: c.Description,
		ArgsUsage:       strings.Join(c.Positional, " "),
		HideHelpCommand: true, // or a file named help could not be an argument
		OnUsageError:    onUsageError,
		Action:          func(parsed *cli.Context) error { return c.Action(parsed.Context, c.arguments(parsed)) },
	}
	for _, flag := range c.Flags {
		declared.Flags = append(declared.Flags, flag.declaration())
	}
	return declared
}

func (c Command) arguments(parsed *cli.Context) Arguments {
	args := Arguments{Command: c.Name, Flags: map[string][]string{}, Positional: parsed.Args().Slice()}
	for _, flag := range c.Flags {
		switch {
		case flag.Kind == Switch:
			if parsed.Bool(flag.Name) {
				args.Flags[flag.Name] = []string{"true"}
			}
		case !parsed.IsSet(flag.Name):
			if flag.Default != "" {
				args.Flags[flag.Name] = []string{flag.Default}
			}
		case flag.Kind == List:
			args.Flags[flag.Name] = parsed.StringSlice(flag.Name)
		default:
			args.Flags[flag.Name] = []string{parsed.String(flag.Name)}
		}
	}
	return args
}

func (f Flag) names() []string {
	if f.Alias == "" {
		return []string{f.Name}
	}
	return []string{f.Name, f.Alias}
}

func (f Flag) declaration() cli.Flag {
	aliases := f.names()[1:]
	switch f.Kind {
	case Switch:
		return &cli.BoolFlag{Name: f.Name, Aliases: aliases, Usage: f.Usage, DisableDefaultText: true}
	case List:
		return &cli.StringSliceFlag{Name: f.Name, Aliases: aliases, Usage: f.Usage, DefaultText: f.Default, KeepSpace: true}
	default:
		return &cli.StringFlag{Name: f.Name, Aliases: aliases, Usage: f.Usage, DefaultText: f.Default}
	}
}

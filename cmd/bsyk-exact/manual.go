package main

import (
	"context"
	"fmt"
	"io"
	"os"

	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/cmdline"
)

func completionCommand() cmdline.Command {
	return cmdline.Command{
		Name:    "completion",
		Summary: "print a completion script for bash, zsh or fish",
		Description: `The script completes commands, flags, their choices and file names. Generate it again after an upgrade.

Examples:
  source <(bsyk-exact completion bash)
  bsyk-exact completion zsh > "${fpath[1]}/_bsyk-exact"
  bsyk-exact completion fish > ~/.config/fish/completions/bsyk-exact.fish`,
		Positional: []string{"SHELL"},
		Action: func(_ context.Context, args cmdline.Arguments) error {
			script, known := program().Completion(args.Positional[0])
			if !known {
				return cmdline.UsageError(fmt.Sprintf("no completion for %s; the shells are bash, zsh and fish", cmdline.Quote(args.Positional[0])))
			}
			_, err := io.WriteString(os.Stdout, script)
			return err
		},
	}
}

func manualCommand() cmdline.Command {
	return cmdline.Command{
		Name:    "manual",
		Summary: "print the manual page, in roff",
		Description: `The page holds the help of every command.

Examples:
  bsyk-exact manual | man -l -
  bsyk-exact manual > ~/.local/share/man/man1/bsyk-exact.1`,
		Action: func(context.Context, cmdline.Arguments) error {
			_, err := io.WriteString(os.Stdout, program().Manual())
			return err
		},
	}
}

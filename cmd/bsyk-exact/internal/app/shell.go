package app

import (
	"context"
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
		Argument: cmdline.Flag{Name: "SHELL", Choices: cmdline.Shells},
		Action: func(_ context.Context, args cmdline.Arguments) error {
			return declare().WriteCompletion(os.Stdout, cmdline.Fold(args.Positional[0]))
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
			page, err := declare().Manual()
			if err == nil {
				_, err = io.WriteString(os.Stdout, page)
			}
			return err
		},
	}
}

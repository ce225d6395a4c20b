// Package compute has the commands that print a table of proved values.
package compute

import (
	"slices"

	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/cmdline"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/run"
	"github.com/bsyk-exact/bsyk/internal/tables/quantity"
)

// Commands lists the observables of quantity.Table, and then the commands in which nothing evolves.
func Commands() (commands []cmdline.Command) {
	for _, entry := range quantity.Table {
		commands = append(commands, run.Command(entry))
	}
	return append(commands, haarCommand(), limitCommand(), spectrumCommand())
}

// distinctWords reads a list of choices, and refuses a repeated one.
func distinctWords(args cmdline.Arguments, flag string) ([]string, error) {
	words := args.Words(flag)
	for i, word := range words {
		if slices.Contains(words[:i], word) {
			return nil, cmdline.BadValue(flag, word, "name each "+flag+" once")
		}
	}
	return words, nil
}

// Package settings declares and reads the flags that say how to carry out a request, and where its table goes.
package settings

import (
	"maps"
	"strings"

	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/cmdline"
	"github.com/bsyk-exact/bsyk/observables"
)

// Settings hold the values of TableFlags and EvolutionFlags.
type Settings struct {
	Options observables.Options
	Delivery
	Quiet, DryRun, CrossCheck bool
	LogTime                   bool // -t asks for logarithmic times, and so for such an axis

	Record cmdline.Arguments // what a JSON table reports as its request; nothing else reads it
}

// Parse reads those of the flags that the command has, and warns of likely slips.
// The work is kept in the folder checkpoint, unless that is empty.
func Parse(args cmdline.Arguments, checkpoint string) (Settings, error) {
	r := Reader{Arguments: args}
	s := Settings{
		Options: r.Resources(), Record: args,
		Quiet: r.Has("quiet"), DryRun: r.Has("dry-run"), CrossCheck: r.Has("cross-check"),
		LogTime: strings.Contains(strings.ToLower(strings.Join(r.Values("t"), ",")), "log:"),
	}
	s.Options.Digits = r.Integer("digits", 1, observables.MaxDigits)
	s.Options.Method = FromAuto[observables.Method](r.Word("method"))
	s.Options.Exponential = FromAuto[observables.Exponential](r.Word("exponential"))
	s.Options.Kernel = FromAuto[observables.Kernel](r.Word("kernel"))
	s.Options.Checkpoint, s.Options.Shard = r.checkpoint(checkpoint), r.shard()
	if s.Delivery = r.Delivery(); r.Err == nil {
		WarnOfSlips(args)
	}
	return s, r.Err
}

// Report adds to the Record a setting that the command made by itself.
func (s *Settings) Report(flag, value string) {
	s.Record.Flags = maps.Clone(s.Record.Flags)
	s.Record.Flags[flag] = []string{value}
}

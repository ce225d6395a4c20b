package settings

import (
	"cmp"
	"strings"
	"time"

	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/cmdline"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/grid"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/machine"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/output"
	"github.com/bsyk-exact/bsyk/internal/units"
	"github.com/bsyk-exact/bsyk/observables"
)

// Reader turns the values of flags into types. It keeps the first refusal in Err, so that a caller checks once.
type Reader struct {
	cmdline.Arguments
	Err error
}

// Check keeps err, unless an earlier one is kept.
func (r *Reader) Check(err error) { r.Err = cmp.Or(r.Err, err) }

// Refuse rejects the value of a flag. The reason says what is allowed.
func (r *Reader) Refuse(flag, reason string) { r.Check(cmdline.BadValue(flag, r.Value(flag), reason)) }

func (r *Reader) blame(flag string, err error) {
	if err != nil {
		r.Refuse(flag, err.Error())
	}
}

// IsAuto reports whether a flag has the value auto.
func (r *Reader) IsAuto(flag string) bool { return strings.TrimSpace(r.Value(flag)) == Auto }

// Integer reads a whole number. It is 0 if the flag is absent.
func (r *Reader) Integer(flag string, lowest, highest int) int {
	if !r.Has(flag) {
		return 0
	}
	value, err := grid.Integer(flag, r.Value(flag), lowest, highest)
	r.Check(err)
	return value
}

// Duration reads a length of time. It is 0 for inf.
func (r *Reader) Duration(flag string) time.Duration {
	value, err := units.ParseDuration(r.Value(flag))
	r.blame(flag, err)
	return value
}

// Resources reads ResourceFlags, but for --quiet.
func (r *Reader) Resources() observables.Options {
	options := observables.Options{Threads: machine.Threads(), MaxMemory: machine.Memory()}
	options.Slowdown = r.slowdown()
	if !r.IsAuto("threads") {
		options.Threads = r.Integer("threads", 1, MaxThreads)
	}
	options.MaxTime = r.Duration("max-time")
	if !r.IsAuto("max-memory") {
		limit, err := units.ParseBytes(r.Value("max-memory"))
		r.blame("max-memory", err)
		options.MaxMemory = limit
	}
	return options
}

func (r *Reader) slowdown() func() float64 {
	slowdown, err := machine.Slowdown()
	if err != nil {
		r.Check(cmdline.UsageError(err.Error()))
	}
	return slowdown
}

// Destination checks that the file of a flag can be written. It is standard output if the flag is absent.
func (r *Reader) Destination(flag string) output.Destination {
	if !r.Has(flag) || r.Err != nil {
		return output.Destination{}
	}
	path := r.Value(flag)
	destination, err := output.Check(path)
	if flag == Output.Name {
		flag = Output.Alias // the spelling that users know
	}
	if err != nil {
		r.Err = cmdline.BadValue(flag, path, err.Error())
	}
	return destination
}

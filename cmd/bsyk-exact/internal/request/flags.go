package request

import (
	"fmt"
	"slices"

	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/cmdline"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/grid"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/program"
	"github.com/bsyk-exact/bsyk/internal/tables/quantity"
	"github.com/bsyk-exact/bsyk/internal/units"
	"github.com/bsyk-exact/bsyk/observables"
)

// MaxRows is the most rows in a table.
const MaxRows = 10_000_000

// longGrid is the number of times beyond which expanding them takes noticeably long.
const longGrid = 10_000

// TimesFlag is -t.
var TimesFlag = cmdline.Flag{
	Name: "t", Kind: cmdline.List,
	Usage: "a `LIST` of times: 0.4, 1/3, inf, start:stop:step, lin:start:stop:count, log:start:stop:count, @file " +
		"(default: a grid that spans the scrambling time)",
}

// Flags declares the flags that Parse reads.
func Flags(entry quantity.Entry) []cmdline.Flag {
	flags := ModelFlags(2, entry.Kinds[0].Options()...)
	for _, label := range quantity.Labels(entry.Kinds) {
		flags = append(flags, LabelFlag(label))
	}
	flags = append(flags, TimesFlag)
	for _, kind := range entry.Kinds {
		for _, s := range kind.Switches {
			if !slices.ContainsFunc(flags, func(f cmdline.Flag) bool { return f.Name == s.Flag }) {
				flags = append(flags, cmdline.Flag{Name: s.Flag, Kind: cmdline.Switch, Usage: s.Usage})
			}
		}
	}
	return flags
}

// Parse reads the flags that say what to compute.
func Parse(entry quantity.Entry, args cmdline.Arguments) (*Request, error) {
	r := newRequest(entry, args.Has)
	for _, other := range quantity.Labels(entry.Kinds) {
		if other.Flag != r.kind.Label.Flag && args.Has(other.Flag) {
			return nil, cmdline.UsageError(fmt.Sprintf(
				"--%s and --%s print different columns; give one of them", other.Flag, r.kind.ChosenBy))
		}
	}
	models, err := Models(args)
	if err != nil {
		return nil, err
	}
	cases, err := Cases(args, r.kind.Label, models)
	if err != nil {
		return nil, err
	}

	for model, label := range cases {
		r.add(model, label)
	}
	times, err := Times(args, models...)
	if err != nil {
		return nil, err
	}
	if times.Len() > longGrid || r.kind.RowForEachSize { // a trial at t = 0 finds an invalid query at once
		r.setTimes([]observables.Time{{}})
		if _, err := observables.Estimate(r.Queries, observables.Options{}); err != nil {
			return nil, err
		}
	}
	rows := r.rowsPerTime() * int64(times.Len())
	if rows > MaxRows {
		return nil, cmdline.UsageError(fmt.Sprintf(
			"%s at %s of -t would make %d rows, and the limit is %d; split the run",
			units.Count(len(r.Queries), "case"), units.Count(times.Len(), "time"), rows, MaxRows))
	}

	expanded, err := times.Expand()
	r.setTimes(expanded)
	return r, err
}

// Times reads -t. The default is one grid that spans the slowest of the models.
func Times(args cmdline.Arguments, models ...observables.Model) (grid.Times, error) {
	if args.Has("t") {
		times, err := grid.ParseTimes(args.Values("t"))
		for _, warning := range times.Warnings() {
			program.Warn("-t " + warning)
		}
		return times, err
	}
	slowest := 0.0
	for _, model := range models {
		slowest = max(slowest, model.ScramblingTime())
	}
	return grid.Spanning(3 * slowest)
}

package compute

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/cmdline"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/grid"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/request"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/run"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/settings"
	"github.com/bsyk-exact/bsyk/internal/tables/quantity"
	"github.com/bsyk-exact/bsyk/observables"
)

// limitEntry is one argument of the command limit.
type limitEntry struct {
	name, summary string
	reads         []string // of the flags that not every limit reads
	parse         func(name string, args cmdline.Arguments) (run.Request, error)
}

var limits = []limitEntry{{
	name: string(observables.LimitXX), summary: "F_xx = 2 exp(-g t) - 1",
	reads: []string{"t"}, parse: parseFixedOTOC,
}, {
	name: string(observables.LimitXY), summary: "F_xy = -1",
	reads: []string{"t"}, parse: parseFixedOTOC,
}, {
	name: string(observables.LimitEntropy), summary: "S_AC = lbar ln(2 / (1 + exp(-g t))), for a number lbar of sites",
	reads: []string{"t", "lbar"}, parse: parseFixedEntropy,
}, {
	name: string(observables.LimitScaling),
	summary: "F_xy = -U(1/k, 1, 1/x) / x^(1/k) with x = 2 k^2 exp(k g t) / N and k = q - 2;\n" +
		"               with --pnm, F = +-U(a/k, 1 + (a-b)/k, 1/x) / x^(a/k) for strings of a = p+n and b = p+m sites",
	reads: []string{"t", "N", "pnm", "scale-by-n"}, parse: parseScaling,
}, {
	name:    quantity.EntropyDensities.Limit,
	summary: "s and s0 in S = N s + s0 + O(1/N), for S_AC and S_AD; i3 is I3 / N",
	reads:   []string{"t", "lbar", "mix"}, parse: entropySaddles.parseDensities,
}, {
	name: quantity.PageDensities.Limit, summary: "s and s0 for the Page curve",
	reads: []string{"t", "region", "mix"}, parse: pageSaddles.parseDensities,
}, {
	name:    quantity.TransitionsLimit,
	summary: "the times at which s has a kink (order 1), or its slope has one (order 2)",
	reads:   []string{"lbar", "region", "mix"}, parse: parseTransitions,
}}

const limitHelp = `LIMIT is one of these, where g is 4/(q-1)!, or 4 times --sigma-j:
%s
The last three come from saddle points. The digits of a saddle are proved. That it is the lowest saddle,
and that its formula is the limit, are checked against finite N and not proved.

Examples:
  bsyk-exact limit xx -t 0:5:0.5
  bsyk-exact limit entropy -q 2 --lbar 10 -t 0.1,1,inf
  bsyk-exact limit scaling -N 1e5 -t 0:20:1 --digits 50
  bsyk-exact limit scaling -N 1e9 --pnm 0,1,2 -t 16
  bsyk-exact limit density --lbar N/4,half -t 0:10:0.5,inf --digits 10
  bsyk-exact limit page --region N/4 --mix 2:1/4,4:1/6 -t 1,2
  bsyk-exact limit transitions --lbar N/2 --digits 10`

func limitCommand() cmdline.Command {
	var names []string
	var summaries strings.Builder
	for _, entry := range limits {
		names = append(names, entry.name)
		fmt.Fprintf(&summaries, "  %-12s %s\n", entry.name, entry.summary)
	}
	return cmdline.Command{
		Name:        "limit",
		Summary:     "infinite N: closed forms, entropy densities and their transitions",
		Description: fmt.Sprintf(limitHelp, summaries.String()),
		Argument:    cmdline.Flag{Name: "LIMIT", Choices: names},
		Flags:       slices.Concat(limitFlags(), settings.TableFlags),
		Action: func(ctx context.Context, args cmdline.Arguments) error {
			return run.Action(parseLimit)(ctx, withDefaultQ(args))
		},
	}
}

func limitFlags() []cmdline.Flag {
	mix := request.OptionFlag(quantity.Mix)
	mix.Usage = "for density, page and transitions: " + mix.Usage
	return []cmdline.Flag{
		{Name: "N", Kind: cmdline.List, Usage: "for scaling: even numbers of Majorana fermions, a `LIST`"},
		{Name: "q", Kind: cmdline.List, Usage: request.WithDefault(
			"a `LIST` of the even numbers of fermions in each coupling: 2 or 4 for xx, xy and entropy, "+
				"and from 4 for scaling", quantity.DefaultQ)},
		{Name: "pnm", Kind: cmdline.List,
			Usage: request.WithDefault("for scaling: "+quantity.OTOC.Label.Usage, quantity.OTOC.Label.Default)},
		{Name: "lbar", Kind: cmdline.List, Usage: "sizes of regions B and D, a `LIST`: for entropy, numbers " +
			"(default: 1); for density and transitions, parts such as N/4, and their ranges (default: half)"},
		{Name: "region", Kind: cmdline.List, Usage: "for page, and for its transitions: " +
			"a `LIST` of parts such as N/4, and their ranges (default for page: half)"},
		request.OptionFlag(quantity.SigmaJ),
		mix,
		request.TimesFlag,
	}
}

// withDefaultQ does what the default of a flag would, except beside --mix, which must see whether -q was given.
func withDefaultQ(args cmdline.Arguments) cmdline.Arguments {
	if args.Has("q") || args.Has(quantity.Mix.Flag) {
		return args
	}
	args.Flags = maps.Clone(args.Flags)
	args.Flags["q"] = []string{quantity.DefaultQ}
	return args
}

func parseLimit(args cmdline.Arguments) (run.Request, error) {
	name := cmdline.Fold(args.Positional[0])
	entry := limits[slices.IndexFunc(limits, func(e limitEntry) bool { return e.name == name })]
	for _, other := range limits {
		for _, flag := range other.reads {
			if args.Has(flag) && !slices.Contains(entry.reads, flag) {
				return nil, refuseUnread(name, flag)
			}
		}
	}
	return entry.parse(name, args)
}

// refuseUnread names the limits that do read the flag.
func refuseUnread(name, flag string) error {
	var readers []string
	for _, entry := range limits {
		if slices.Contains(entry.reads, flag) {
			readers = append(readers, entry.name)
		}
	}
	return cmdline.UsageError(fmt.Sprintf("limit %s does not take %s, which is for limit %s",
		name, cmdline.Dashed(flag), cmdline.Either(readers)))
}

// nominalN stands in for N where a limit has none. It only sets the span of the default times.
const nominalN = 100

// modelsWithoutN reads the models of a limit that has no N. It refuses any q but the even ones up to largestQ.
func modelsWithoutN(args cmdline.Arguments, largestQ int, allowed string) ([]observables.Model, error) {
	n := nominalN
	if args.Has("q") {
		orders, err := grid.IntegerList{Flag: "q", Min: 2, Max: largestQ, DefaultStep: 2}.Parse(args.Values("q"))
		if err != nil || slices.ContainsFunc(orders, func(q int) bool { return q%2 != 0 }) {
			return nil, cmdline.BadValue("q", strings.Join(args.Values("q"), ","), allowed)
		}
		n = max(n, slices.Max(orders))
	}
	return request.ModelsOf(args, n)
}

// startOfRow gives the first columns of a limit's table, and their cells: its name, and the model without N.
func startOfRow(name string, model observables.Model) (columns, cells []string) {
	columns, cells = quantity.ModelCells(model)
	columns[0] = "limit"
	cells[0] = name
	return columns, cells
}

// expandTimes refuses the times that would give so many curves too many rows.
func expandTimes(times grid.Times, curves int) ([]observables.Time, error) {
	rows := int64(curves) * int64(times.Len())
	if rows > request.MaxRows {
		return nil, cmdline.UsageError(
			fmt.Sprintf("the times of -t make %d rows, and the limit is %d; split the run", rows, request.MaxRows))
	}
	return times.Expand()
}

// latestFinite is the only one of the times that a limit could refuse.
func latestFinite(times []observables.Time) (latest observables.Time) {
	for _, t := range times {
		if !t.IsInf() && t.Float64() >= latest.Float64() {
			latest = t
		}
	}
	return latest
}

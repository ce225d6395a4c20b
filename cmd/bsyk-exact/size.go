package main

import (
	"slices"

	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/cmdline"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/grid"
	"github.com/bsyk-exact/bsyk/observables"
)

func sizeCommand() cmdline.Command {
	return cmdline.Command{
		Name:    "size",
		Summary: "mean, variance and distribution of operator size",
		Description: `Prints the mean and variance of the size of an operator that starts as one string.

Examples:
  bsyk-exact size -N 1000 --initial 1 -t 0:10:1
  bsyk-exact size -N 100 --initial 1,2 -t 1,5,inf --distribution`,
		Flags: slices.Concat(modelFlags, []cmdline.Flag{
			{Name: "initial", Kind: cmdline.List, Usage: "sizes at t = 0, a `LIST` of numbers, ranges, half and all (default: 1)"},
			timesFlag,
			{Name: "distribution", Kind: cmdline.Switch, Usage: "print the probability of every size from 0 to N instead"},
		}, runFlags, routeFlags, checkpointFlags),
		Action: runner(planSize),
	}
}

func planSize(args cmdline.Arguments) (*request, error) {
	models, err := parseModels(args)
	if err != nil {
		return nil, err
	}
	texts := args.Values("initial")
	if len(texts) == 0 {
		texts = []string{"1"}
	}
	r := &request{labelColumns: []string{"initial"}, valueColumns: []string{"mean", "variance"}}
	if r.rowForEachSize = args.Has("distribution"); r.rowForEachSize {
		r.valueColumns = []string{"s", "probability"}
	}
	for _, model := range models {
		initials, err := siteCounts("initial", model.N).Parse(texts)
		if err != nil {
			return nil, err
		}
		for _, initial := range initials {
			var observable observables.Observable = observables.Size{Initial: initial}
			if r.rowForEachSize {
				observable = observables.SizeDistribution{Initial: initial}
			}
			if err := r.add(model, observable, initial); err != nil {
				return nil, err
			}
		}
	}
	return r, r.setTimes(args)
}

// siteCounts reads a flag whose values run from 0 to n.
func siteCounts(flag string, n int) grid.IntegerList {
	return grid.IntegerList{Flag: flag, Max: n, MaxName: "N", DefaultStep: 1, Words: []grid.Word{
		{Name: "half", First: n / 2, Last: n / 2},
		{Name: "all", First: 0, Last: n},
	}}
}

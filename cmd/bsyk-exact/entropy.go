package main

import (
	"slices"
	"strings"

	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/cmdline"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/grid"
	"github.com/bsyk-exact/bsyk/observables"
)

var entropyColumns = []string{"S_AC", "S_AD", "I3"}

var lbarFlag = cmdline.Flag{
	Name: "lbar", Kind: cmdline.List,
	Usage: "sizes of regions B and D, a `LIST` of numbers, ranges, half and all (default: half)",
}

var regionsFlag = cmdline.Flag{
	Name: "regions", Kind: cmdline.List,
	Usage: "general regions `A,C,P`: the sizes of A and C, and the sites they share",
}

func entropyCommand() cmdline.Command {
	return cmdline.Command{
		Name:    "entropy",
		Summary: "Renyi-2 entropies and tripartite information of the evolution operator",
		Description: `Prints S_AC, S_AD and I3, in natural logarithms, for each N, region and time.

Examples:
  bsyk-exact entropy -N 400 --lbar 200 -t 0,0.4,1,15,inf
  bsyk-exact entropy -N 20:100:20 -t 0:10:0.25 -o sweep.csv
  bsyk-exact entropy -N 40 --regions 10,14,6 -t log:1e-3:10:9 --digits 50
  bsyk-exact entropy -N 4000 -t 15 --dry-run`,
		Flags:  slices.Concat(modelFlags, []cmdline.Flag{lbarFlag, regionsFlag, timesFlag}, runFlags, routeFlags, checkpointFlags),
		Action: runner(planEntropy),
	}
}

func planEntropy(args cmdline.Arguments) (*request, error) {
	if args.Has("lbar") && args.Has("regions") {
		return nil, cmdline.UsageError("--lbar and --regions print different columns; give one of them")
	}
	models, err := parseModels(args)
	if err != nil {
		return nil, err
	}
	r := &request{valueColumns: entropyColumns}
	if args.Has("regions") {
		err = addRegions(r, models, args.Values("regions"))
	} else {
		err = addBipartitions(r, models, args)
	}
	if err != nil {
		return nil, err
	}
	return r, r.setTimes(args)
}

func addBipartitions(r *request, models []observables.Model, args cmdline.Arguments) error {
	r.labelColumns = []string{"lbar"}
	counts := make([]int, len(models))
	for i, model := range models {
		counts[i] = model.N
	}
	lbars, err := parseLbars(args, counts)
	if err != nil {
		return err
	}
	for i, model := range models {
		for _, lbar := range lbars[i] {
			if err := r.add(model, observables.Bipartition{Lbar: lbar}, lbar); err != nil {
				return err
			}
		}
	}
	return nil
}

// parseLbars reads --lbar once for each N in counts, since half, all and the largest size depend on it.
func parseLbars(args cmdline.Arguments, counts []int) ([][]int, error) {
	texts := args.Values("lbar")
	if len(texts) == 0 {
		texts = []string{"half"}
	}
	lbars, cases := make([][]int, len(counts)), 0
	for i, n := range counts {
		var err error
		if lbars[i], err = siteCounts("lbar", n).Parse(texts); err != nil {
			return nil, err
		}
		if cases += len(lbars[i]); cases > maxCases {
			return nil, errTooManyCases
		}
	}
	return lbars, nil
}

func addRegions(r *request, models []observables.Model, texts []string) error {
	r.labelColumns = []string{"a", "c", "overlap"}
	if int64(len(models))*int64(len(texts)) > maxCases {
		return errTooManyCases
	}
	all := make([]observables.Regions, len(texts))
	for i, text := range texts {
		sizes, ok := parseTriple(text)
		if all[i] = (observables.Regions{A: sizes[0], C: sizes[1], Overlap: sizes[2]}); !ok {
			return cmdline.BadValue("regions", text,
				"must be three whole numbers from 0 to N, such as 10,14,6: the sizes of A and C, and the sites they share")
		}
	}
	for _, model := range models {
		for _, regions := range all {
			if err := r.add(model, regions, regions.A, regions.C, regions.Overlap); err != nil {
				return err
			}
		}
	}
	return nil
}

func parseTriple(text string) (sizes [3]int, ok bool) {
	parts := strings.Split(text, ",")
	if len(parts) != len(sizes) {
		return sizes, false
	}
	for i, part := range parts {
		var err error
		if sizes[i], err = grid.Integer("", part, 0, observables.MaxN); err != nil {
			return sizes, false
		}
	}
	return sizes, true
}

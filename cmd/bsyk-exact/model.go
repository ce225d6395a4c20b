package main

import (
	"strconv"

	"github.com/bsyk-exact/bsyk/bigmath"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/cmdline"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/grid"
	"github.com/bsyk-exact/bsyk/observables"
)

var fermionsFlag = cmdline.Flag{
	Name: "N", Kind: cmdline.List, Required: true,
	Usage: "even numbers of Majorana fermions, a `LIST` such as 400 or 10,20,1e3 or 100:400:50",
}

// modelFlags belong to every command that takes a model.
var modelFlags = []cmdline.Flag{
	fermionsFlag,
	{Name: "q", Default: "4", Usage: "`Q` fermions in each coupling: even, from 2 to N"},
	{Name: "sigma-j", Usage: "couplings have variance `X` (q-1)!/N^(q-1) instead of 1/N^(q-1)"},
}

// parseFermions reads -N.
func parseFermions(args cmdline.Arguments) ([]int, error) {
	list := grid.IntegerList{Flag: "N", Min: 2, Max: observables.MaxN, DefaultStep: 2}
	counts, err := list.Parse(args.Values("N"))
	if err != nil {
		return nil, err
	}
	for _, n := range counts {
		if n%2 != 0 {
			return nil, cmdline.BadValue("N", strconv.Itoa(n), "must be even")
		}
	}
	return counts, nil
}

// parseModels reads modelFlags and returns one valid model for each N, at least one.
func parseModels(args cmdline.Arguments) ([]observables.Model, error) {
	counts, err := parseFermions(args)
	if err != nil {
		return nil, err
	}
	q, err := grid.Integer("q", args.Value("q"), 2, observables.MaxN)
	if err != nil {
		return nil, cmdline.BadValue("q", args.Value("q"), "must be an even number from 2 to N")
	}
	var sigmaJ bigmath.Decimal
	if args.Has("sigma-j") {
		// Zero must stop here: to a Model it means the default variance.
		if sigmaJ, err = bigmath.ParseDecimal(args.Value("sigma-j")); err != nil || sigmaJ.Sign() <= 0 {
			return nil, cmdline.BadValue("sigma-j", args.Value("sigma-j"), "must be a positive decimal number, such as 0.25")
		}
	}
	models := make([]observables.Model, len(counts))
	for i, n := range counts {
		models[i] = observables.Model{N: n, Q: q, SigmaJ: sigmaJ}
		if err := models[i].Check(); err != nil {
			return nil, err
		}
	}
	return models, nil
}

// modelColumns names the cells that modelLabel returns.
func modelColumns(m observables.Model) []string {
	if m.SigmaJ.Sign() != 0 {
		return []string{"N", "q", "sigma_J"}
	}
	return []string{"N", "q"}
}

func modelLabel(m observables.Model) []string {
	if m.SigmaJ.Sign() != 0 {
		return append(cells(m.N, m.Q), m.SigmaJ.String())
	}
	return cells(m.N, m.Q)
}

func cells(numbers ...int) []string {
	texts := make([]string, len(numbers))
	for i, number := range numbers {
		texts[i] = strconv.Itoa(number)
	}
	return texts
}

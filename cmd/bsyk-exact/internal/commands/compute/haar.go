package compute

import (
	"cmp"
	"context"

	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/cmdline"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/request"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/run"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/settings"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/table"
	"github.com/bsyk-exact/bsyk/internal/tables/quantity"
	"github.com/bsyk-exact/bsyk/observables"
)

func haarCommand() cmdline.Command {
	return cmdline.Command{
		Name:    "haar",
		Summary: "the entropies of a Haar-random evolution operator",
		Description: `Prints S_AC, S_AD and I3 for each N, lbar and ensemble.
The model conserves fermion parity, so q = 4 tends to the parity rows.

Examples:
  bsyk-exact haar -N 400 --lbar all
  bsyk-exact haar -N 10,1e6 --lbar 3 --ensemble parity --digits 50`,
		Flags: append([]cmdline.Flag{request.FermionsFlag, request.LabelFlag(quantity.Bipartition.Label), {
			Name: "ensemble", Kind: cmdline.List, Default: "unitary,parity",
			Choices: cmdline.Choices(observables.Unitary, observables.Parity),
			Usage:   "a `LIST` of unitary (the whole space) and parity (within each fermion parity)",
		}}, settings.TableFlags...),
		Action: run.Action(parseHaar),
	}
}

type haarRow struct {
	n, lbar  int
	ensemble observables.Ensemble
}

func parseHaar(args cmdline.Arguments) (formula, error) {
	ensembles, repeated := distinctWords(args, "ensemble")
	counts, err := request.Fermions(args)
	if err := cmp.Or(repeated, err, settings.RefuseDistances(args)); err != nil {
		return formula{}, err
	}
	models := make([]observables.Model, len(counts))
	for i, n := range counts {
		models[i].N = n
	}
	cases, err := request.Cases(args, quantity.Bipartition.Label, models)
	if err != nil {
		return formula{}, err
	}

	var rows []haarRow
	for model, lbar := range cases {
		for _, ensemble := range ensembles {
			rows = append(rows, haarRow{model.N, lbar[0], observables.Ensemble(ensemble)})
		}
	}
	return haarFormula(rows), nil
}

func haarFormula(rows []haarRow) formula {
	const fewRows = 8
	values := func(ctx context.Context, i, digits int) ([]string, error) {
		return observables.Haar(ctx, rows[i].n, rows[i].lbar, rows[i].ensemble, digits)
	}
	f := formula{
		rows:         len(rows),
		route:        formulaRoute,
		quick:        len(rows) <= fewRows,
		values:       values,
		labelColumns: []string{"N", "lbar", "ensemble"},
		valueColumns: quantity.Bipartition.ValueNames(observables.Model{}, nil),
		label: func(i int) []string {
			return append(table.Cells(rows[i].n, rows[i].lbar), string(rows[i].ensemble))
		},
	}
	f.secondsPerRow = func(ctx context.Context, digits int) (float64, error) {
		const growth = 1
		return f.timeSamples(ctx, digits, growth)
	}
	return f
}

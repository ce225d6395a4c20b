package compute

import (
	"context"
	"slices"
	"strconv"

	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/cmdline"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/grid"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/request"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/run"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/table"
	"github.com/bsyk-exact/bsyk/internal/tables/quantity"
	"github.com/bsyk-exact/bsyk/observables"
)

// closedForm is the curves of a limit that observables.LargeN gives.
type closedForm struct {
	curves []observables.LimitQuery
	value  string // the name of its column
	// label gives the columns that name a curve, and its cells in them.
	label func(curve observables.LimitQuery) (columns, cells []string)
}

func fixedTimeModels(args cmdline.Arguments) ([]observables.Model, error) {
	return modelsWithoutN(args, 4, "must be 2 or 4 for this limit")
}

func modelLabel(curve observables.LimitQuery) (columns, cells []string) {
	return startOfRow(string(curve.Limit), curve.Model)
}

func parseFixedOTOC(name string, args cmdline.Arguments) (run.Request, error) {
	models, err := fixedTimeModels(args)
	if err != nil {
		return nil, err
	}
	form := closedForm{value: "F", label: modelLabel}
	for _, model := range models {
		form.curves = append(form.curves, observables.LimitQuery{Limit: observables.Limit(name), Model: model})
	}
	return form.atTimes(args)
}

func parseFixedEntropy(_ string, args cmdline.Arguments) (run.Request, error) {
	models, err := fixedTimeModels(args)
	if err != nil {
		return nil, err
	}
	lbars := []int{1}
	if args.Has("lbar") {
		lbars, err = grid.IntegerList{Flag: "lbar", Max: observables.MaxN, DefaultStep: 1}.Parse(args.Values("lbar"))
	}
	if err != nil {
		return nil, hintAtDensity(args, err)
	}
	if len(lbars) > request.MaxCases/len(models) {
		return nil, request.ErrTooManyCases
	}

	form := closedForm{value: "S_AC", label: entropyLabel}
	for _, model := range models {
		for _, lbar := range lbars {
			curve := observables.LimitQuery{Limit: observables.LimitEntropy, Model: model, Lbar: lbar}
			form.curves = append(form.curves, curve)
		}
	}
	return form.atTimes(args)
}

// hintAtDensity replaces the refusal of --lbar if another limit would take its values.
func hintAtDensity(args cmdline.Arguments, refusal error) error {
	if _, err := grid.Parts("lbar", args.Values("lbar"), maxSaddleCurves); err != nil {
		return refusal
	}
	return cmdline.BadValue("lbar", args.Value("lbar"), "must be a number of sites; limit density takes a part of N")
}

func entropyLabel(curve observables.LimitQuery) (columns, cells []string) {
	columns, cells = modelLabel(curve)
	return append(columns, "lbar"), append(cells, strconv.Itoa(curve.Lbar))
}

func parseScaling(_ string, args cmdline.Arguments) (run.Request, error) {
	if !args.Has("N") {
		return nil, cmdline.UsageError("limit scaling needs -N")
	}
	models, err := request.Models(args)
	if err != nil {
		return nil, err
	}
	cases, err := request.Cases(args, quantity.OTOC.Label, models)
	if err != nil {
		return nil, err
	}

	form := closedForm{value: "F", label: scalingLabel}
	for model, pnm := range cases {
		curve := observables.LimitQuery{Limit: observables.LimitScaling, Model: model}
		if args.Has("pnm") {
			curve.OTOC = &observables.OTOC{P: pnm[0], N: pnm[1], M: pnm[2]}
		}
		form.curves = append(form.curves, curve)
	}
	return form.atTimes(args)
}

func scalingLabel(curve observables.LimitQuery) (columns, cells []string) {
	columns, cells = modelLabel(curve)
	columns = slices.Insert(columns, 1, "N")
	cells = slices.Insert(cells, 1, strconv.Itoa(curve.Model.N))
	if curve.OTOC != nil {
		columns = append(columns, quantity.Names(quantity.OTOC.Label.Columns)...)
		cells = append(cells, table.Cells(curve.OTOC.P, curve.OTOC.N, curve.OTOC.M)...)
	}
	return columns, cells
}

// atTimes reads -t.
func (c closedForm) atTimes(args cmdline.Arguments) (run.Request, error) {
	var models []observables.Model
	for _, curve := range c.curves {
		models = append(models, curve.Model)
	}
	list, err := request.Times(args, slices.Compact(models)...)
	if err != nil {
		return nil, err
	}
	times, err := expandTimes(list, len(c.curves))
	if err != nil {
		return nil, err
	}
	return c.formula(times), c.try(latestFinite(times))
}

// try finds a refusal at once, by one digit of each of the hardest curves. For each q and pair of strings, that has
// the least N and the strongest coupling.
func (c closedForm) try(latest observables.Time) error {
	type family struct {
		q       int
		strings observables.OTOC
	}
	var trials []observables.LimitQuery
	places := map[family]int{}
	for _, curve := range c.curves {
		key := family{q: curve.Model.Q}
		if curve.OTOC != nil {
			key.strings = *curve.OTOC
		}
		if _, ok := places[key]; !ok {
			places[key] = len(trials)
			trials = append(trials, curve)
		}
		hardest := &trials[places[key]].Model
		hardest.N = min(hardest.N, curve.Model.N)
		if curve.Model.SigmaJ != hardest.SigmaJ && curve.Model.SigmaJ.Rat().Cmp(hardest.SigmaJ.Rat()) > 0 {
			hardest.SigmaJ = curve.Model.SigmaJ
		}
	}

	for _, trial := range trials {
		trial.Time = latest
		if _, err := observables.LargeN(context.Background(), trial, 1); err != nil {
			return err
		}
	}
	return nil
}

// formula has a row for each curve at each time.
func (c closedForm) formula(times []observables.Time) formula {
	columns, _ := c.label(c.curves[0])
	f := formula{
		rows:         len(c.curves) * len(times),
		route:        formulaRoute,
		labelColumns: append(columns, "t"),
		valueColumns: []string{c.value},
		label: func(row int) []string {
			_, cells := c.label(c.curves[row/len(times)])
			return append(cells, times[row%len(times)].String())
		},
		values: func(ctx context.Context, row, digits int) ([]string, error) {
			query := c.curves[row/len(times)]
			query.Time = times[row%len(times)]
			value, err := observables.LargeN(ctx, query, digits)
			return []string{value}, err
		},
	}
	f.secondsPerRow = func(ctx context.Context, digits int) (float64, error) {
		const growth = 2
		return f.timeSamples(ctx, digits, growth)
	}
	return f
}

package compute

import (
	"context"
	"fmt"
	"math/big"
	"slices"

	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/cmdline"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/grid"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/request"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/run"
	"github.com/bsyk-exact/bsyk/internal/calibration"
	"github.com/bsyk-exact/bsyk/internal/tables/quantity"
	"github.com/bsyk-exact/bsyk/observables"
)

const saddleRoute = "saddle-point"

// maxSaddleCurves bounds the pairs of a model and a part of N. Each is set up before the work starts.
const maxSaddleCurves = 2000

// saddles is a family of entropies that come from saddle points.
type saddles struct {
	table quantity.DensityTable
	build func(observables.Model, *big.Rat) (*observables.Densities, error)
}

var (
	entropySaddles = saddles{quantity.EntropyDensities, observables.EntropyDensities}
	pageSaddles    = saddles{quantity.PageDensities, observables.PageDensities}
)

// saddleCurve is one part of N in one model.
type saddleCurve struct {
	*observables.Densities
	model observables.Model
	part  *big.Rat
	cells []string // those that start each of its rows
}

// curves reads the models and the parts of N. It also names the columns of their cells.
func (s saddles) curves(name string, args cmdline.Arguments) (curves []saddleCurve, columns []string, err error) {
	models, err := modelsWithoutN(args, observables.MaxQ, "must be an even number from 2 to 32 for this limit")
	if err != nil {
		return nil, nil, err
	}
	texts := args.Values(s.table.Flag)
	if len(texts) == 0 {
		texts = []string{"half"}
	}
	parts, err := grid.Parts(s.table.Flag, texts, maxSaddleCurves)
	if err != nil {
		return nil, nil, err
	}
	if len(parts) > maxSaddleCurves/len(models) {
		return nil, nil, cmdline.UsageError(fmt.Sprintf(
			"--%s and the lists of the model give more than %d cases, the limit; split the run",
			s.table.Flag, maxSaddleCurves))
	}

	for _, model := range models {
		_, start := startOfRow(name, model)
		for _, part := range parts {
			densities, err := s.build(model, part)
			if err != nil {
				return nil, nil, err
			}
			cells := slices.Concat(start, []string{quantity.SpellPart(part)})
			curves = append(curves, saddleCurve{densities, model, part, cells})
		}
	}
	columns, _ = startOfRow(name, models[0])
	return curves, append(columns, s.table.Part.Name), nil
}

func (s saddles) parseDensities(name string, args cmdline.Arguments) (run.Request, error) {
	curves, columns, err := s.curves(name, args)
	if err != nil {
		return nil, err
	}
	times, err := timesOfCurves(args, curves)
	if err != nil {
		return nil, err
	}

	t := densityTable{curves: curves, times: times}
	for _, own := range times {
		t.firstRows = append(t.firstRows, t.rows)
		t.rows += len(own)
	}
	return formula{
		rows:          t.rows,
		route:         saddleRoute,
		labelColumns:  append(columns, "t"),
		valueColumns:  quantity.Names(s.table.Values),
		label:         t.label,
		values:        t.values,
		secondsPerRow: t.secondsPerRow,
	}, nil
}

// timesOfCurves reads -t, and refuses a time that is too late for any of the curves.
func timesOfCurves(args cmdline.Arguments, curves []saddleCurve) ([][]observables.Time, error) {
	if !args.Has("t") {
		return defaultTimes(curves)
	}
	list, err := request.Times(args)
	if err != nil {
		return nil, err
	}
	times, err := expandTimes(list, len(curves))
	if err != nil {
		return nil, err
	}
	latest := latestFinite(times)
	for _, curve := range curves {
		if _, err := curve.Seconds(latest, 1); err != nil {
			return nil, err
		}
	}
	return slices.Repeat([][]observables.Time{times}, len(curves)), nil
}

// defaultTimes gives each model its own grid, since one that spans a slow model would be out of reach for a fast one.
func defaultTimes(curves []saddleCurve) (all [][]observables.Time, err error) {
	const mostLifetimes = 20.0 / 3 // At q = 4 this is t = 10, about twice the last transition of equal halves.
	var times []observables.Time
	for i, curve := range curves {
		if i == 0 || curve.model != curves[i-1].model {
			list, err := grid.Spanning(min(3*curve.model.ScramblingTime(), mostLifetimes*curve.Lifetime()))
			if err != nil {
				return nil, err
			}
			times, err = list.Expand()
			if err != nil {
				return nil, err
			}
		}
		all = append(all, times)
	}
	return all, nil
}

// densityTable has a row for each curve at each of its times.
type densityTable struct {
	curves    []saddleCurve
	times     [][]observables.Time
	firstRows []int
	rows      int
}

func (t densityTable) locate(row int) (saddleCurve, observables.Time) {
	next, _ := slices.BinarySearch(t.firstRows, row+1)
	i := next - 1
	return t.curves[i], t.times[i][row-t.firstRows[i]]
}

func (t densityTable) label(row int) []string {
	curve, time := t.locate(row)
	return slices.Concat(curve.cells, []string{time.String()})
}

func (t densityTable) values(ctx context.Context, row, digits int) ([]string, error) {
	curve, time := t.locate(row)
	return curve.At(ctx, time, digits)
}

// secondsPerRow averages over the rows, and adds the search that the times of a curve share.
func (t densityTable) secondsPerRow(_ context.Context, digits int) (float64, error) {
	const stride = 997 // It is a prime, so that a long table is not sampled at one time of each curve.
	step := 1
	if t.rows > 20*stride {
		step = stride
	}
	total := 0.0
	search := 0.0 // of the dearest curve
	samples := 0
	for row := 0; row < t.rows; row += step {
		curve, time := t.locate(row)
		seconds, err := curve.Seconds(time, digits)
		if err != nil {
			return 0, err
		}
		total += seconds
		search = max(search, curve.searchPrice(time))
		samples++
	}
	return total/float64(samples) + search*float64(len(t.curves))/float64(t.rows), nil
}

// searchPrice is that of following the saddles up to a time. The S_AD of unequal parts has the most, if it scrambles.
func (c saddleCurve) searchPrice(time observables.Time) float64 {
	const start, perLifetime, perCrowdedLifetime, mostLifetimes = 0.2, 0.02, 0.1, 15
	if time.IsInf() {
		return 0
	}
	lifetimes := time.Float64() / c.Lifetime()
	if !(lifetimes < mostLifetimes) { // Both may be past the range of a float64.
		lifetimes = mostLifetimes
	}
	isDensity := c.cells[0] == "density"
	if isDensity && c.model.Q != 2 && c.part.Cmp(big.NewRat(1, 2)) != 0 {
		return start + perCrowdedLifetime*lifetimes
	}
	return start + perLifetime*lifetimes
}

// saddleSeconds turns a price of saddle points into a time on this machine.
func saddleSeconds(price float64, options observables.Options) float64 {
	return price * calibration.Factor(calibration.Saddle) * options.Slowdown()
}

package compute

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/cmdline"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/run"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/settings"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/table"
	"github.com/bsyk-exact/bsyk/internal/tables/quantity"
	"github.com/bsyk-exact/bsyk/observables"
)

// transitionsRequest has a row for each transition of each curve.
type transitionsRequest struct {
	curves       []saddleCurve
	curveColumns []string
}

func parseTransitions(name string, args cmdline.Arguments) (run.Request, error) {
	family := entropySaddles
	if args.Has("region") {
		family = pageSaddles
	}
	if args.Has("region") && args.Has("lbar") {
		return nil, cmdline.UsageError("--lbar and --region print different columns; give one of them")
	}
	if err := settings.RefuseDistances(args); err != nil {
		return nil, err
	}
	curves, columns, err := family.curves(name, args)
	return transitionsRequest{curves, columns}, err
}

func (r transitionsRequest) Columns() []string {
	return slices.Concat(r.curveColumns, []string{"entropy", quantity.OrderColumn, "t"})
}

// Size is a guess, since only the work tells how many transitions there are.
func (r transitionsRequest) Size() (rows, valuesPerRow int) { return 2 * len(r.curves), 1 }

func (r transitionsRequest) Estimate(_ context.Context, options observables.Options) (observables.Cost, error) {
	total := 0.0
	for _, curve := range r.curves {
		seconds, err := curve.transitionsPrice(options.Digits)
		if err != nil {
			return observables.Cost{}, err
		}
		total += seconds
	}
	return observables.Cost{
		Seconds: saddleSeconds(total, options) / float64(len(r.curves)) * tasksPerThread(len(r.curves), options),
		Bytes:   formulaBytes(r, options),
		Routes:  []string{saddleRoute},
	}, nil
}

// transitionsPrice counts a search, and some proofs of the values at about the time of a transition. Each halving of
// the smaller part makes that later. Equal parts have symmetries, which spare most of the proofs.
func (c saddleCurve) transitionsPrice(digits int) (float64, error) {
	const searchSeconds, searchPerHalving = 1.3, 1
	const lifetimes, lifetimesPerHalving = 2, 0.33
	const mostProofs, proofsForHalves = 40, 16
	part, _ := c.part.Float64()
	if part == 0 || part == 1 { // There is nothing to search.
		return 0, nil
	}
	halvings := -math.Log2(2 * min(part, 1-part))
	proofs := min(mostProofs, proofsForHalves*(1+halvings))

	time := min(max((lifetimes+lifetimesPerHalving*halvings)*c.Lifetime(), 1e-300), 1e300)
	typical, err := observables.ParseTime(strconv.FormatFloat(time, 'e', 3, 64))
	if err != nil {
		return 0, err
	}
	seconds, err := c.Seconds(typical, digits)
	return searchSeconds + searchPerHalving*halvings + proofs*seconds, err
}

func (r transitionsRequest) Compute(ctx context.Context, options observables.Options) (run.Answer, error) {
	if err := checkTime(ctx, r, options); err != nil {
		return run.Answer{}, err
	}
	found := make([][]observables.Transition, len(r.curves))
	err := inParallel(ctx, len(r.curves), options, func(ctx context.Context, i int) (err error) {
		found[i], err = r.curves[i].Transitions(ctx, options.Digits)
		if err != nil && len(r.curves) > 1 {
			return fmt.Errorf("%s: %w", r.describe(r.curves[i]), err)
		}
		return err
	})
	if err != nil {
		return run.Answer{}, err
	}

	var rows [][]string
	var without []saddleCurve
	for i, curve := range r.curves {
		for _, t := range found[i] {
			rows = append(rows, slices.Concat(curve.cells, []string{t.Entropy, strconv.Itoa(t.Order), t.Time}))
		}
		if len(found[i]) == 0 {
			without = append(without, curve)
		}
	}
	return run.Answer{
		Table:  table.Table{Columns: r.Columns(), Rows: slices.Values(rows)},
		Routes: []string{saddleRoute},
		Note:   r.noteAbsence(without),
	}, nil
}

// describe names a curve by its cells, but for the name of the limit.
func (r transitionsRequest) describe(curve saddleCurve) string {
	var settings []string
	for i := 1; i < len(curve.cells); i++ {
		settings = append(settings, r.curveColumns[i]+" = "+curve.cells[i])
	}
	return strings.Join(settings, ", ")
}

// noteAbsence speaks of the curves that have no row.
func (r transitionsRequest) noteAbsence(curves []saddleCurve) string {
	if len(curves) == 0 {
		return ""
	}
	note := "no transition was found for " + r.describe(curves[0])
	if len(curves) > 1 {
		note += fmt.Sprintf(", nor for %d more of the %d cases", len(curves)-1, len(r.curves))
	}
	return note
}

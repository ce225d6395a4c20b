package validation

import (
	"context"
	"fmt"
	"math"
	"strconv"

	"github.com/bsyk-exact/bsyk/bigmath"
	"github.com/bsyk-exact/bsyk/observables"
	"github.com/bsyk-exact/bsyk/validation/internal/modes"
)

const (
	cancellationTime   = 4
	cancellationDigits = 50
	float64Digits      = 16
)

// CancellationRow counts the correct digits of one entropy at q = 4, lbar = N/2 and t = 4.
// A count is −log10 of the relative error, from 0 to the digits held: 16 in a float64, and 50 asked of the solver.
type CancellationRow struct {
	N       int
	Entropy string  // S_AC or S_AD
	BModes  float64 // the paper's b-modes in float64
	CModes  float64 // the modes of its numerical appendix in float64
	Solver  float64
	// Reference is what all three were measured against: exact-modes up to N = 24,
	// and beyond that sectors, the solver's route that the Solver column does not use.
	Reference string
}

// Cancellation shows how float64 loses digits in the paper's modes. It returns two rows for each N,
// which must be even and from 4 to 400; any other is refused with an *observables.InputError before any work.
// The time grows as N⁴, and is under a minute at N = 200.
func Cancellation(ctx context.Context, sizes []int) ([]CancellationRow, error) {
	for _, n := range sizes {
		if n < 4 || n > modes.MaxFloatN || n%2 != 0 {
			return nil, &observables.InputError{
				Parameter: "N", Value: strconv.Itoa(n), Reason: fmt.Sprintf("must be an even number from 4 to %d", modes.MaxFloatN),
			}
		}
	}
	var rows []CancellationRow
	known := map[int][]CancellationRow{}
	for _, n := range sizes {
		if known[n] == nil {
			var err error
			if known[n], err = cancellationRows(ctx, n); err != nil {
				return nil, err
			}
		}
		rows = append(rows, known[n]...)
	}
	return rows, nil
}

func cancellationRows(ctx context.Context, n int) ([]CancellationRow, error) {
	cut := observables.Bipartition{Lbar: n / 2}
	cases := []modeCase{{cut, 0, modes.PurityAC(n, cut.Lbar)}, {cut, 1, modes.PurityAD(n, cut.Lbar)}}
	solved, err := halfCutEntropies(ctx, n, observables.Options{Digits: cancellationDigits, Method: observables.Chain})
	if err != nil {
		return nil, err
	}
	references, source, err := cancellationReferences(ctx, n, cases)
	if err != nil {
		return nil, err
	}
	rows := []CancellationRow{{Entropy: "S_AC"}, {Entropy: "S_AD"}}
	for i, c := range cases {
		row := &rows[i]
		row.N, row.Reference = n, source
		row.Solver = agreeingDigits(solved[i], references[i], cancellationDigits)
		if row.BModes, err = floatModeDigits(ctx, n, c.quantity, modes.B, references[i]); err != nil {
			return nil, err
		}
		if row.CModes, err = floatModeDigits(ctx, n, c.quantity, modes.C, references[i]); err != nil {
			return nil, err
		}
	}
	return rows, nil
}

func halfCutEntropies(ctx context.Context, n int, options observables.Options) ([]bigmath.Ball, error) {
	values, err := solve(ctx, observables.Model{N: n, Q: 4}, observables.Bipartition{Lbar: n / 2}, options, strconv.Itoa(cancellationTime))
	if err != nil {
		return nil, err
	}
	return []bigmath.Ball{number(values[0][0]), number(values[0][1])}, nil
}

func cancellationReferences(ctx context.Context, n int, cases []modeCase) (values []bigmath.Ball, source string, err error) {
	if n > modes.MaxExactN {
		values, err = halfCutEntropies(ctx, n, observables.Options{Digits: modeDigits, Method: observables.Sectors})
		return values, string(observables.Sectors), err
	}
	for _, c := range cases {
		value, err := c.enclose(ctx, modes.B, 4, strconv.Itoa(cancellationTime))
		if err != nil {
			return nil, "", err
		}
		values = append(values, value)
	}
	return values, "exact-modes", nil
}

// floatModeDigits gives 0 for a purity that comes out negative.
func floatModeDigits(ctx context.Context, n int, purity modes.Quantity, basis modes.Basis, entropy bigmath.Ball) (float64, error) {
	steps := 1 + n/20 // ‖H‖ grows as N, and one long step would cost digits that are no fault of the modes
	value, err := purity.Float64(ctx, basis, cancellationTime, steps)
	return agreeingDigits(fromFloat(-math.Log(value)), entropy, float64Digits), err
}

func cancellationCheck(deep bool) check {
	n, lost := 80, 3.0
	if deep {
		n, lost = 120, 7
	}
	return check{
		what:     fmt.Sprintf("cancellation in the float64 b-modes, N = %d", n),
		against:  "the float64 c-modes",
		required: lost,
		unit:     "digits lost",
		run: func(ctx context.Context) (float64, error) {
			rows, err := Cancellation(ctx, []int{10, n})
			if err != nil {
				return 0, err
			}
			return digitsCancelled(rows[:2], rows[2:])
		},
	}
}

// digitsCancelled is how far the b-modes fall behind at the large N. It counts only if they are right at the
// small N and the other columns at both, since a plain mistake would lose digits too.
func digitsCancelled(small, large []CancellationRow) (float64, error) {
	const sound = 13
	lost := float64(float64Digits)
	for i, row := range large {
		if min(small[i].BModes, small[i].CModes, row.CModes) < sound || min(small[i].Solver, row.Solver) < cancellationDigits-1 {
			return 0, fmt.Errorf("digits are missing where nothing should cancel: %+v, %+v", small[i], row)
		}
		lost = min(lost, row.CModes-row.BModes)
	}
	return lost, nil
}

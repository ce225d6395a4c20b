package observables

import (
	"context"
	"fmt"
	"math/big"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/bsyk-exact/bsyk/bigmath"
	"github.com/bsyk-exact/bsyk/observables/internal/eigen"
	"github.com/bsyk-exact/bsyk/sparse"
)

// SpectrumQuery asks for the slowest decay rates of one permutation sector, among the strings of even or of odd size.
// A rate r is an eigenvalue of minus the generator, and contributes exp(−rt) to an observable.
type SpectrumQuery struct {
	Model  Model
	Sector int // from 0 to N/2; it holds the sizes from Sector to N − Sector
	Odd    bool
	Count  int
}

// Rates is the number of rates that a valid query yields: Count, or all that the sector has if those are fewer.
func (q SpectrumQuery) Rates() int { return min(q.Count, q.rows()) }

// Spectrum returns the rates of each query, ascending and with multiplicity. Each is correctly rounded, or is 0 for
// a stationary state. The route in the options is ignored. Errors are as for Compute.
func Spectrum(ctx context.Context, queries []SpectrumQuery, opts Options) ([][]string, error) {
	plan, err := planSpectrum(queries, opts)
	if err != nil {
		return nil, err
	}
	if err := plan.checkLimits(opts); err != nil {
		return nil, err
	}
	var mutex sync.Mutex
	finished := 0.0
	rates := make([][]string, len(queries))
	group, groupCtx := errgroup.WithContext(ctx)
	group.SetLimit(plan.workers)
	for i := 0; i < len(queries) && groupCtx.Err() == nil; i++ {
		group.Go(func() (err error) {
			share := queries[i].price(plan.digits).seconds / plan.seconds / float64(queries[i].Rates())
			rates[i], err = queries[i].solve(groupCtx, plan.digits, func() {
				mutex.Lock()
				defer mutex.Unlock()
				if finished += share; opts.Progress != nil {
					opts.Progress(min(finished, 1))
				}
			})
			return err
		})
	}
	if err := group.Wait(); err != nil {
		return nil, err
	}
	return rates, ctx.Err()
}

func (q SpectrumQuery) check() error {
	switch err := q.Model.Check(); {
	case err != nil:
		return err
	case q.Sector < 0 || q.Sector > q.Model.N/2:
		return badInt("sector", q.Sector, "must be from 0 to N/2 = %d", q.Model.N/2)
	case q.Count < 1:
		return badInt("count", q.Count, "must be at least 1")
	}
	return nil
}

func (q SpectrumQuery) parity() int {
	if q.Odd {
		return 1
	}
	return 0
}

// rows counts the sizes of the right parity.
func (q SpectrumQuery) rows() int { return q.Model.N/2 - q.Sector + 1 - (q.Sector+q.parity())%2 }

// blocks returns the matrices that hold those sizes: two at q = 6, 10, …, where the size mod 4 is conserved.
func (q SpectrumQuery) blocks() []*sparse.IntBand {
	m, all := q.Model, sizeRange{0, q.Model.N}
	if m.Q == 2 { // one diagonal block holds both parities
		both, skipped := m.sector(q.Sector, 0, all).matrix(), (q.Sector+q.parity())%2
		row := func(dst []big.Int, i int) { both.Row(dst, skipped+2*i) }
		return []*sparse.IntBand{{Size: q.rows(), Offsets: both.Offsets, Row: row}}
	}
	var blocks []*sparse.IntBand
	for residue := q.parity(); residue < m.stride(); residue += 2 {
		if block := m.sector(q.Sector, residue, all); block.rows > 0 {
			blocks = append(blocks, block.matrix())
		}
	}
	return blocks
}

// solve finds the rates, and calls found after each.
func (q SpectrumQuery) solve(ctx context.Context, digits int, found func()) ([]string, error) {
	rates := make([]string, q.Rates())
	if len(rates) == 0 {
		return rates, nil
	}
	matrix, err := eigen.Negate(ctx, q.blocks())
	if err != nil {
		return nil, err
	}
	solver, unit := eigen.NewSolver(matrix, len(rates)), q.Model.moveRate()
	for i := range rates {
		if rates[i], err = roundRate(ctx, solver, i, unit, digits); err != nil {
			return nil, err
		}
		found()
	}
	return rates, nil
}

// roundRate rounds unit·λ_i. A tie is rational, so there λ_i is an integer. That is costly to prove, and is tried only
// once a rounding has stayed undecided for longer than chance explains.
func roundRate(ctx context.Context, solver *eigen.Solver, i int, unit *big.Rat, digits int) (string, error) {
	const suspicious = 48
	for extra := 12; ctx.Err() == nil; extra *= 2 {
		if n := solver.Known(i); n != nil {
			return whole(n).Mul(bigmath.Fraction{Num: unit.Num(), Den: unit.Denom()}).Round(digits), nil
		}
		bits := bigmath.DigitsToBits(digits) + extra
		value, err := solver.Enclose(ctx, i, bits) // fails at the cap on precision
		if err == nil {
			prec := bigmath.Prec(bits + 16)
			if text, ok := prec.Mul(value, prec.Rat(unit)).Round(digits); ok {
				return text, nil
			}
			if extra >= suspicious {
				err = solver.TryInteger(ctx, i)
			}
		}
		if err != nil {
			return "", fmt.Errorf("rate %d: %w", i, err)
		}
	}
	return "", ctx.Err()
}

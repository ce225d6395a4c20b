package observables

import (
	"context"
	"math"
	"math/big"
	"slices"
	"sync"

	"github.com/bsyk-exact/bsyk/bigmath"
	"github.com/bsyk-exact/bsyk/sparse"
	"github.com/bsyk-exact/bsyk/taylor"
)

// SizeDistribution is the distribution behind Size. Its values are the probabilities of the sizes 0 to N.
// Only the Taylor series in the sectors keeps all the digits of the tiny ones, so no other route serves it.
type SizeDistribution struct{ Initial int }

func (s SizeDistribution) problem(m Model) (problem, error) {
	p, err := Size(s).problem(m)
	if err != nil {
		return nil, err
	}
	return distributionProblem{p.(sizeProblem)}, nil
}

// distributionProblem has as outputs the probabilities of the sizes that can be reached.
type distributionProblem struct{ sizeProblem }

func (p distributionProblem) name() string { return "distribution of " + p.sizeProblem.name() }

func (p distributionProblem) columns() int { return p.N + 1 }

func (p distributionProblem) outputs() int {
	if p.spreads(p.initial) {
		return p.block().rows
	}
	return 2
}

func (p distributionProblem) block() sector { return p.sector(0, p.initial, sizeRange{1, p.N - 1}) }

func (p distributionProblem) sizeOf(output int) int {
	if p.spreads(p.initial) {
		return p.block().size(output)
	}
	return []int{p.initial, p.N - p.initial}[output]
}

func (p distributionProblem) values(_ bigmath.Prec, probabilities []bigmath.Ball) []bigmath.Ball {
	values := make([]bigmath.Ball, p.columns())
	for output, probability := range probabilities {
		values[p.sizeOf(output)] = probability
	}
	return values
}

func (p distributionProblem) exact(ctx context.Context, t Time, digits int) ([]string, error) {
	texts := slices.Repeat([]string{"0"}, p.columns())
	switch {
	case !t.infinite || p.constant():
		texts[p.initial] = wholeInt(1).Round(digits)
	case !p.spreads(p.initial):
		half := bigmath.Fraction{Num: product(1), Den: product(2)}.Round(digits)
		texts[p.initial], texts[p.N-p.initial] = half, half
	default:
		strings, total := product(1), p.residueSum(p.N, 0, p.initial)
		for s := 1; s < p.N && ctx.Err() == nil; s++ {
			if strings.Mul(strings, product(p.N-s+1)).Quo(strings, product(s)); (s-p.initial)%p.stride() == 0 {
				texts[s] = bigmath.Fraction{Num: strings, Den: total}.Round(digits)
			}
		}
	}
	return texts, ctx.Err()
}

func (p distributionProblem) stationaryCost() price {
	return price{seconds: 1e-10 * float64(p.N) * float64(p.N), bytes: float64(p.N)}
}

func (p distributionProblem) extraBits(Time) float64 { return 0 }

func (p distributionProblem) reductions(Time, float64) []*reduction {
	r := p.sectorReduction(1, sizeRange{0, p.N}, func(int) sector { return p.block() })
	r.rows, r.terms = func(int) float64 { return float64(p.outputs()) }, r.terms/2
	r.exponentials, r.wholeVector = []Exponential{Taylor}, true
	r.build = func(int, bigmath.Prec) taylor.System {
		if !p.spreads(p.initial) {
			return taylor.System{Matrix: twoStates(newMoveCounter(p.Model, 0).leaving(p.initial)), Start: sparse.Vector{{Value: bigmath.Int(1)}}}
		}
		return taylor.System{Matrix: transposed(p.block().matrix()), Start: p.block().pick(p.initial, bigmath.Int(1))}
	}
	return []*reduction{r}
}

// twoStates is the generator that swaps two states at the given rate.
func twoStates(rate *big.Int) *sparse.IntBand {
	return &sparse.IntBand{Size: 2, Offsets: []int{-1, 0, 1}, Row: func(dst []big.Int, i int) {
		dst[2*i].SetInt64(0)
		dst[1].Neg(rate)
		dst[2-2*i].Set(rate)
	}}
}

// transposed takes a matrix whose offsets are symmetric about 0.
func transposed(m *sparse.IntBand) *sparse.IntBand {
	other := make([]big.Int, len(m.Offsets))
	return &sparse.IntBand{Size: m.Size, Offsets: m.Offsets, Row: func(dst []big.Int, i int) {
		for d, offset := range m.Offsets {
			if dst[d].SetInt64(0); i+offset >= 0 && i+offset < m.Size {
				m.Row(other, i+offset)
				dst[d].Set(&other[len(other)-1-d])
			}
		}
	}}
}

// vectorEvolver sums the Taylor series on whole vectors. The columns of the transposed P add up to 1, so Pⁿ keeps a
// distribution one, and no entry passes 1, as taylor.Propagate requires.
// Its one part yields every output at every time.
type vectorEvolver struct {
	*batch
	steps float64 // a guess
	shift func() *big.Int
}

func newVectorEvolver(b *batch) *vectorEvolver {
	m, rows := b.problem.model(), b.reduction.rows(0)
	steps := taylor.Steps(b.meanSteps(b.latest()), func(float64) float64 { return b.bits + float64(m.N) })
	return &vectorEvolver{b, max(steps, 1.2*rows), sync.OnceValue(func() *big.Int { return m.mostMoves(b.reduction.sizes) })}
}

func (e *vectorEvolver) name() Exponential { return Taylor }

func (e *vectorEvolver) precision() float64 {
	return e.bits + float64(taylor.GuardBits(taylor.MaxSteps))
}

func (e *vectorEvolver) feasible() bool { return e.steps < 0.9*taylor.MaxSteps }

func (e *vectorEvolver) threads() int { return 1 }

func (e *vectorEvolver) evolve(ctx context.Context, part int, run taylor.Run) ([]bigmath.Ball, error) {
	system, times := e.reduction.build(part, bigmath.Prec(e.precision())), e.problem.model().walkTimes(e.times)
	return taylor.Propagate(ctx, system.Matrix.IntBand(), system.Start, e.shift(), times, bigmath.Prec(e.bits), run)
}

func (e *vectorEvolver) outputs(sum []bigmath.Ball) (func(time int) []bigmath.Ball, error) {
	return e.byTime(sum), nil
}

func (e *vectorEvolver) partPrice(part int, kernel sparse.Kernel) price {
	rows := e.reduction.rows(part)
	limbs, count := math.Ceil(e.precision()/52), float64(len(e.times))
	rowSeconds := e.reduction.terms*productSeconds(kernel, limbs) + ballSeconds(e.precision())*(1.2+0.3*count)
	return price{seconds: rows * e.steps * rowSeconds, bytes: rows * (2*count + 10) * (150 + 7*limbs)}
}

func (e *vectorEvolver) secondsPerTime() float64 { return 0 }

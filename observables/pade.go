package observables

import (
	"context"
	"math"
	"sync"

	"github.com/bsyk-exact/bsyk/bigmath"
	"github.com/bsyk-exact/bsyk/sparse"
	"github.com/bsyk-exact/bsyk/taylor"
)

// padeEvolver applies Padé steps to a batch. A part yields its share of every output at every time.
type padeEvolver struct {
	*batch
	effort taylor.PadeEffort // a guess
	steps  float64           // likewise
	pade   func() *taylor.Pade
}

func newPadeEvolver(b *batch) *padeEvolver {
	m, r := b.problem.model(), b.reduction
	goal := taylor.PadeGoal{Tolerance: -b.bits - math.Log2(float64(r.parts)), Rate: r.log2Rate, Norm: m.guessMostMoves(r.sizes)}
	end := m.log2MoveRate() + b.latest().log2()
	e := &padeEvolver{batch: b, effort: goal.Effort(r.lostBits+r.probeBits, end)}
	// Steps lengthen once the solution has decayed, which takes about as many lifetimes as there are bits.
	decayed := math.Log2(b.bits+r.lostBits+r.probeBits) - m.log2SiteMoves()
	e.steps = math.Ceil(math.Exp2(min(hopeless, min(end, decayed)-e.effort.FirstStep))) + math.Exp2(min(hopeless, end-e.effort.LongestStep))*max(0, 1-math.Exp2(decayed-end))
	e.pade = sync.OnceValue(func() *taylor.Pade { return taylor.NewPade(m.walkTimes(b.times), goal) })
	return e
}

// guessRate approximates, as a binary logarithm in moves, how fast a polynomial of this degree in the size changes.
// Operators grow at q − 2 times the rate of one site, and a polynomial starts to decay at its degree times that rate.
func (m Model) guessRate(degree int) float64 {
	degree = min(degree, m.N-degree)
	return min(m.log2SiteMoves()+math.Log2(float64(max(m.Q-2, 2))+float64(max(0, degree-2))/4), log2Binomial(m.N, m.Q)+1)
}

func (e *padeEvolver) name() Exponential { return Pade }

func (e *padeEvolver) precision() float64 { return e.effort.Bits }

func (e *padeEvolver) feasible() bool { return e.steps < 1e9 }

func (e *padeEvolver) threads() int { return e.effort.Order / 16 }

func (e *padeEvolver) evolve(ctx context.Context, part int, run taylor.Run) ([]bigmath.Ball, error) {
	return e.pade().Values(ctx, e.reduction.build(part, bigmath.Prec(e.bits+e.reduction.lostBits+e.reduction.probeBits+64)), run)
}

func (e *padeEvolver) outputs(sum []bigmath.Ball) (func(time int) []bigmath.Ball, error) {
	return e.byTime(sum), nil
}

func (e *padeEvolver) partPrice(part int, kernel sparse.Kernel) price {
	rows := e.reduction.rows(part)
	r, order, outputs := e.reduction, float64(e.effort.Order), float64(e.problem.outputs())
	digits, half := math.Ceil(e.effort.Bits/28)+1, max(1, r.halfWidth)
	if digits > 250 {
		kernel = sparse.BigFloat
	}
	const factorizations = 2
	products := e.steps*(4.5+2.6*half) + factorizations*(half*half+2*math.Log2(digits/2)+2)
	ball, times := ballSeconds(e.effort.Bits+6*order), float64(len(e.times))
	scheme := 16 * order * order * ball / float64(r.parts)
	denseOutput := outputs * (min(e.steps, times)*2*order*order + times*order) * ball
	rowSeconds := products*order/2*complexProductSeconds(kernel, digits) + e.steps*r.probed*order*5*ball + 3*e.problem.model().rowSeconds(r.sizes)
	rowBytes := order/2*(2*half-1)*8*digits + 64*digits + 24*digits + 4*(2*half+1)*digits + 200 + r.probed*order*200
	if kernel == sparse.BigFloat {
		rowBytes += order * (2*half + 1) * (60 + 4*digits)
	}
	return price{
		seconds:     scheme + denseOutput + rows*rowSeconds,
		bytes:       rows*rowBytes + (order*order+3*times*outputs)*(250+e.effort.Bits/4+1.5*order),
		threadBytes: rows * 64 * digits,
	}
}

func (e *padeEvolver) secondsPerTime() float64 { return 0 }

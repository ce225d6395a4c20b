package route

import (
	"context"
	"math"
	"sync"

	"github.com/bsyk-exact/bsyk/bigmath"
	"github.com/bsyk-exact/bsyk/observables/internal/engine"
	"github.com/bsyk-exact/bsyk/sparse"
	"github.com/bsyk-exact/bsyk/taylor"
)

// padeEvolver applies Padé steps. A system yields its part of every output at every time.
type padeEvolver struct {
	*goal
	effort taylor.PadeEffort // a guess
	pade   func() *taylor.Pade
}

func newPadeEvolver(g *goal) evolver {
	aim := taylor.PadeGoal{Tolerance: g.tolerance(), Rate: g.Rate, Norm: g.guess.MostMoves(g.Sizes)}
	effort := aim.Effort(g.LostBits+g.ProbeBits, g.guess.MoveRate()+g.latest().Log2())
	return &padeEvolver{g, effort, sync.OnceValue(func() *taylor.Pade { return taylor.NewPade(g.Model.Times(g.times), aim) })}
}

func (e *padeEvolver) evolve(ctx context.Context, system int, run engine.Run) ([]bigmath.Ball, error) {
	return e.pade().Values(ctx, e.Build(system, bigmath.Prec(e.bits+e.LostBits+e.ProbeBits+64)), run.Run)
}

// The rest of this file guesses costs.

const (
	mostPadeSteps   = 1e9
	mostTunedDigits = 250 // past this, solves fall back to big.Float
	orderPerThread  = 16
	factorizations  = 2 // of one system, as its step changes
)

// steps lengthen once the solution has decayed, which takes about as many lifetimes as there are bits.
func (e *padeEvolver) steps() float64 {
	end, decayed := e.guess.MoveRate()+e.latest().Log2(), math.Log2(e.bits+e.LostBits+e.ProbeBits)-e.guess.SiteMoves()
	short := math.Ceil(math.Exp2(min(hopeless, min(end, decayed)-e.effort.FirstStep)))
	return short + e.stiffSteps() + math.Exp2(min(hopeless, end-e.effort.LongestStep))*max(0, 1-math.Exp2(decayed-end))
}

// stiffSteps are the first, short ones of a walk in which long strings fade fast.
func (g *goal) stiffSteps() float64 {
	const perDoubling = 10
	return perDoubling * math.Log2(1+g.guess.FadingShare()*float64(g.Sizes.High))
}

func (e *padeEvolver) outline() engine.Outline {
	return engine.Outline{Feasible: e.steps() < mostPadeSteps, Precision: e.effort.Bits, Threads: e.effort.Order / orderPerThread}
}

func (e *padeEvolver) Price(system int, kernel sparse.Kernel) engine.Price {
	rows, steps, order, outputs := e.Rows(system), e.steps(), float64(e.effort.Order), float64(e.Outputs)
	digits, half := math.Ceil(e.effort.Bits/digitBits)+1, max(1, e.HalfWidth)
	if digits > mostTunedDigits {
		kernel = sparse.BigFloat
	}
	solving, factoring := 4.5+2.6*half, half*half+2*math.Log2(digits/2)+2 // complex products for a row and a pole
	products, ball, times := steps*solving+factorizations*factoring, ballSeconds(e.effort.Bits+6*order), float64(len(e.times))
	scheme := 16 * order * order * ball / float64(e.Systems)
	denseOutput := outputs * (min(steps, times)*2*order*order + times*order) * ball
	rowSeconds := products*order/2*complexProductSeconds(kernel, digits) + steps*e.Probed*order*5*ball + 3*e.rowSeconds()
	factorBytes, workerBytes, matrixBytes := order/2*(2*half-1)*8*digits, 64*digits, 4*(2*half+1)*digits
	rowBytes := factorBytes + workerBytes + matrixBytes + 24*digits + 200 + e.Probed*order*200
	if kernel == sparse.BigFloat {
		rowBytes += order * (2*half + 1) * (60 + 4*digits)
	}
	return engine.Price{
		Seconds:     scheme + denseOutput + rows*rowSeconds,
		Bytes:       rows*rowBytes + (order*order+3*times*outputs)*(250+e.effort.Bits/4+1.5*order),
		ThreadBytes: rows * workerBytes,
	}
}

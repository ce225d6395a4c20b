package observables

import (
	"context"
	"math"
	"sync"

	"github.com/bsyk-exact/bsyk/bigmath"
	"github.com/bsyk-exact/bsyk/sparse"
	"github.com/bsyk-exact/bsyk/taylor"
)

// seriesEvolver applies the Taylor series to a batch. A part yields its moments.
type seriesEvolver struct {
	*batch
	steps  float64 // a guess
	goal   taylor.Goal
	series func() (*taylor.Series, error)
}

func newSeriesEvolver(b *batch) *seriesEvolver {
	m, r := b.problem.model(), b.reduction
	tolerance := -b.bits - math.Log2(float64(r.parts))
	log2StepAge := m.log2SiteMoves() - m.guessMostMoves(r.sizes)
	ceiling := func(n float64) float64 { return r.moments.guessCeiling(log2StepAge + math.Log2(n)) }
	e := &seriesEvolver{batch: b, steps: taylor.Steps(b.meanSteps(b.latest()), func(n float64) float64 { return ceiling(n) - tolerance })}
	e.goal = taylor.Goal{Bits: bigmath.Prec(b.bits + r.lostBits), Tolerance: tolerance, Bound: r.moments.all, Ceiling: ceiling}
	e.series = sync.OnceValues(e.newSeries)
	return e
}

func (e *seriesEvolver) newSeries() (*taylor.Series, error) {
	m := e.problem.model()
	return taylor.NewSeries(m.mostMoves(e.reduction.sizes), m.walkTimes(e.times), e.goal)
}

func (e *seriesEvolver) name() Exponential { return Taylor }

func (e *seriesEvolver) precision() float64 {
	return e.bits + e.reduction.lostBits + float64(taylor.GuardBits(min(e.steps, taylor.MaxSteps)))
}

func (e *seriesEvolver) feasible() bool { return e.steps < 0.9*taylor.MaxSteps }

func (e *seriesEvolver) threads() int { return e.reduction.threads }

func (e *seriesEvolver) evolve(ctx context.Context, part int, run taylor.Run) ([]bigmath.Ball, error) {
	series, err := e.series()
	if err != nil {
		return nil, err
	}
	system := e.reduction.build(part, bigmath.Prec(e.precision())+64)
	return series.Moments(ctx, system, bigmath.Prec(e.bits+e.reduction.lostBits), run)
}

func (e *seriesEvolver) outputs(moments []bigmath.Ball) (func(time int) []bigmath.Ball, error) {
	series, err := e.series()
	if err != nil {
		return nil, err
	}
	last := moments[len(moments)-e.problem.outputs():]
	return series.Evaluate(moments, e.reduction.moments.ceilings(last)).At, nil
}

func (e *seriesEvolver) partPrice(part int, kernel sparse.Kernel) price {
	rows := e.reduction.rows(part)
	r, m := e.reduction, e.problem.model()
	limbs, entryBits := math.Ceil(e.precision()/52), m.guessMostMoves(r.sizes)
	terms := r.terms
	if digits := math.Ceil(entryBits / 52); digits > 1 {
		terms *= digits * 2 // more products, and the slower routine
		if r.method == Chain {
			terms *= digits / 2
		}
	}
	if terms > 1000 || entryBits > 900 {
		kernel = sparse.BigFloat
	}
	ballBytes := 150 + 7*limbs
	rowSeconds, rowBytes := terms*productSeconds(kernel, limbs), 8*(limbs+1)
	if kernel == sparse.BigFloat {
		rowSeconds = r.terms * productSeconds(kernel, limbs) * (1 + entryBits/500)
		rowBytes = 2*ballBytes + r.terms*(60+entryBits/8)
	}
	setup := r.probed * ballSeconds(e.precision()) * 6
	if r.method == Sectors {
		setup += 2 * m.rowSeconds(r.sizes)
		rowBytes += 4*rowBytes + r.terms*(80+entryBits/4) + 2*ballBytes
	}
	kept := e.keptMoments()
	dots := kept * (float64(e.problem.outputs())*14*ballSeconds(e.precision()) + r.probed*(rows*2e-9+min(rows, 20*math.Sqrt(rows))*limbs*limbs*1e-9))
	steps := e.steps
	if r.activeShare != nil && r.activeShare(part) < 1 {
		share := r.activeShare(part) * e.meanSteps(e.times[0]) / e.steps
		steps, dots = steps*share, dots*share
	}
	return price{
		seconds: 5e-5 + rows*(setup+steps*rowSeconds) + steps*2e-7 + dots,
		bytes:   rows*(rowBytes+r.probed*2*ballBytes) + 3*kept*float64(e.problem.outputs())*ballBytes,
	}
}

// keptMoments guesses how many moments matter to one of the times.
func (e *seriesEvolver) keptMoments() float64 {
	width := 2 * math.Sqrt(e.steps*(e.bits+e.reduction.moments.all.Log2()))
	return min(e.steps, e.steps*(1-math.Exp2(e.times[0].log2()-e.latest().log2()))+width) + 1
}

func (e *seriesEvolver) secondsPerTime() float64 {
	terms := min(e.steps, 2*math.Sqrt(e.steps*e.bits)+10)
	return float64(e.problem.outputs()) * (terms*ballSeconds(e.precision()) + e.keptMoments()*1e-8)
}

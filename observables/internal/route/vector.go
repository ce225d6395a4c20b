package route

import (
	"context"
	"math"

	"github.com/bsyk-exact/bsyk/bigmath"
	"github.com/bsyk-exact/bsyk/observables/internal/engine"
	"github.com/bsyk-exact/bsyk/sparse"
	"github.com/bsyk-exact/bsyk/taylor"
)

// vectorEvolver sums the Taylor series on a whole vector, which must stay a probability distribution, as
// taylor.Propagate requires. Its one system yields every output at every time.
type vectorEvolver struct {
	*goal
	steps float64 // a guess
}

func newVectorEvolver(g *goal) evolver {
	// Every probability needs all its digits. The smallest is near 2^−N, and the series has to reach the last row.
	bits := g.bits + float64(g.Model.N)
	steps := taylor.Steps(g.meanSteps(g.latest()), func(float64) float64 { return bits })
	return &vectorEvolver{goal: g, steps: max(steps, 1.2*g.stepsAcross(0))}
}

func (e *vectorEvolver) evolve(ctx context.Context, index int, run engine.Run) ([]bigmath.Ball, error) {
	system := e.Build(index, bigmath.Prec(e.outline().Precision))
	shift := e.Model.MostMoves(e.Sizes)
	times := e.Model.Times(e.times)
	return taylor.Propagate(ctx, system.Matrix.IntBand(), system.Start, shift, times, bigmath.Prec(e.bits), run.Run)
}

// The rest of this file guesses costs.

// stepsAcross is how many it takes to reach the last row.
func (g *goal) stepsAcross(system int) float64 { return g.Rows(system) / max(1, g.HalfWidth) }

func (e *vectorEvolver) outline() engine.Outline {
	return engine.Outline{
		Feasible:  e.steps < 0.9*taylor.MaxSteps,
		Precision: e.bits + float64(taylor.GuardBits(taylor.MaxSteps)),
		Threads:   1,
	}
}

func (e *vectorEvolver) Price(system int, kernel sparse.Kernel) engine.Price {
	const ballsPerEntry, ballsPerTime = 1.1, 0.3
	rows := e.Rows(system)
	times := float64(len(e.times))
	precision := e.outline().Precision
	limbs := math.Ceil(precision / limbBits)

	balls := ballsPerEntry + ballsPerTime*times
	rowSeconds := e.Shape.Terms*termSeconds(kernel, limbs) + ballSeconds(precision)*balls
	unreached := e.stepsAcross(system) / 2 // The average row waits so long for the series.
	return engine.Price{Seconds: rows * (e.steps - unreached) * rowSeconds, Bytes: rows * (2*times + 10) * ballBytes(limbs)}
}

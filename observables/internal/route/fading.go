package route

import (
	"context"
	"math"
	"slices"

	"github.com/bsyk-exact/bsyk/bigmath"
	"github.com/bsyk-exact/bsyk/observables/internal/engine"
	"github.com/bsyk-exact/bsyk/observables/internal/near"
	"github.com/bsyk-exact/bsyk/observables/internal/octave"
	"github.com/bsyk-exact/bsyk/sparse"
)

// fadingRoute is the late route on the octaves. It takes the distance from the plateau by Padé steps that are shifted
// by the slowest rate.
type fadingRoute struct{ lateRoute }

func (r fadingRoute) aim() octave.Goal {
	return octave.Goal{
		Tolerance: r.tolerance() - r.LostBits - r.ProbeBits,
		Rate:      r.Rate,
		Norm:      r.guess.MostMoves(r.Sizes),
		HalfWidth: max(1, int(r.HalfWidth)),
		Sharpness: r.Smooth.Sharpness,
	}
}

func (r fadingRoute) Evolve(ctx context.Context, _ int, run engine.Run) ([]bigmath.Ball, error) {
	if run.KernelUsed != nil {
		_, kernel := solverArithmetic(r.precision(), run.Kernel)
		run.KernelUsed(kernel)
	}

	times := r.Model.Times(r.times)
	sums := make([]near.Number, len(times)*r.Outputs)
	for index := range r.Systems {
		system := r.Smooth.Fading(index, r.buildingPrec()+bigmath.Prec(r.gainBits()))
		values, err := system.Values(ctx, times, octave.LateGoal{Goal: r.aim(), Floors: r.floors(sums, system)}, run.Kernel)
		if err != nil {
			return nil, err
		}
		for i, value := range values {
			sums[i] = r.prec().Add(sums[i], value)
		}
		if run.Progress != nil {
			run.Progress(float64(index+1) / float64(r.Systems))
		}
	}
	return r.pairsOf(sums), nil
}

// floors lets a system err by as much as is negligible beside those before it, in each output that it adds to.
func (r fadingRoute) floors(sums []near.Number, system octave.Fading) []float64 {
	floors := slices.Repeat([]float64{math.Inf(1)}, len(r.times))
	for i, sum := range sums {
		if len(system.Probes[i%r.Outputs]) > 0 {
			floors[i/r.Outputs] = min(floors[i/r.Outputs], sum.Log2()+r.aim().Tolerance)
		}
	}
	return floors
}

// The rest of this file guesses costs.

// mostLifetimeBits is about where the steps stop growing, and a little past the smallest value that can be written.
const mostLifetimeBits = 32

func (r fadingRoute) lifetimeBits() float64 { return max(0, r.log2Moves(r.latest())+r.Rate) }

// gainBits is what the bound on the growth of errors costs.
func (r fadingRoute) gainBits() float64 {
	if r.Model.IsNoisy() {
		return 8 + r.lifetimeBits()
	}
	return 8 + 1.5*math.Log2(float64(r.Model.N)) + 2*r.lifetimeBits()
}

// shifted stands for one of the evolutions, for its price.
func (r fadingRoute) shifted(tolerance float64) *octaveEvolver {
	aim := r.aim()
	aim.Tolerance = tolerance
	g := *r.goal
	g.bits = -tolerance
	return &octaveEvolver{goal: &g, effort: aim.Lasting(min(r.lifetimeBits(), mostLifetimeBits)).Effort()}
}

func (r fadingRoute) precision() float64 {
	return r.shifted(r.aim().Tolerance - r.gainBits()).effort.Bits
}

func (r fadingRoute) Outline() engine.Outline {
	return engine.Outline{
		Choice:        r.choice,
		Feasible:      r.lifetimeBits() < mostLifetimeBits,
		Precision:     r.precision(),
		Threads:       1,
		FinishSeconds: float64(len(r.times)) * float64(r.problem.Columns()) * roundingSeconds(r.bits),
		Relative:      true,
	}
}

// Price counts two rough evolutions of each system, and a fine one of the first two. The others fade faster.
func (r fadingRoute) Price(_ int, kernel sparse.Kernel) engine.Price {
	const roughRuns, fineSystems, stepsPerDoubling, usualSteps = 4, 2, 4, 40
	rough := r.shifted(-r.gainBits()).Price(0, kernel)
	fine := r.shifted(r.aim().Tolerance-r.gainBits()).Price(0, kernel)
	seconds := roughRuns*rough.Seconds*float64(r.Systems) + fine.Seconds*float64(min(r.Systems, fineSystems))
	lengthening := 1 + stepsPerDoubling*min(r.lifetimeBits(), mostLifetimeBits)/usualSteps
	return engine.Price{Seconds: seconds * lengthening, Bytes: fine.Bytes}
}

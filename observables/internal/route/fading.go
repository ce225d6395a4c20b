package route

import (
	"context"
	"math"
	"math/big"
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

func (r fadingRoute) Evolve(ctx context.Context, _ int, run engine.Run) ([]bigmath.Ball, error) {
	if run.KernelUsed != nil {
		_, kernel := solverArithmetic(r.precision(), run.Kernel)
		run.KernelUsed(kernel)
	}

	times := r.Model.Times(r.times)
	plateau := r.plateauSizes()
	aim := octave.LateGoal{Goal: r.aim(), Slowest: r.Smooth.Fading.Slowest, Horizon: r.horizon()}
	prec := r.buildingPrec() + bigmath.Prec(r.gainBits(0)+r.depth())
	sums := make([]near.Number, len(times)*r.Outputs)
	for index := range r.Systems {
		lacking := r.threads() - run.Threads
		if lacking > 0 && run.MoreThreads != nil {
			run.Threads += run.MoreThreads(lacking)
		}
		system := r.Smooth.Fading.Build(index, prec)
		aim.Floors = r.floors(system, plateau, sums)
		values, err := system.Values(ctx, times, aim, run.Hardware)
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

// The rest of this file guesses efforts and costs, mostly in binary logarithms.

// relativeTolerance is the error that one system may add to an output.
func (r fadingRoute) relativeTolerance() float64 { return r.tolerance() - r.LostBits - r.ProbeBits }

// depth is how far the values may lie below the slowest mode, where that matters.
func (r fadingRoute) depth() float64 {
	if !r.relative {
		return 0
	}
	return r.Smooth.Fading.Depth(r.times[0], r.latest())
}

func (r fadingRoute) aim() octave.Goal {
	return octave.Goal{
		Tolerance: r.relativeTolerance() - r.depth(),
		Rate:      r.Rate,
		Norm:      r.guess.MostMoves(r.Sizes),
		HalfWidth: max(1, int(r.HalfWidth)),
		Sharpness: r.Smooth.Sharpness,
	}
}

// plateauSizes gives, for each output, a size beside which its distance from the plateau needs no digits of its own.
// A plateau's exact fraction does not count, since on a tie the sign of the distance decides.
func (r fadingRoute) plateauSizes() []float64 {
	sizes := make([]float64, r.Outputs)
	if r.relative {
		for i, plateau := range r.problem.Plateau(64) {
			pair := plateau.Pair()
			sizes[i] = near.FromPair(pair[0], pair[1]).Log2()
		}
	}
	return sizes
}

// floors lets a system err by as much as is negligible beside the plateau or the systems before it, in each output that
// it adds to.
func (r fadingRoute) floors(system octave.Fading, plateau []float64, sums []near.Number) []float64 {
	floors := slices.Repeat([]float64{math.Inf(1)}, len(r.times))
	for i, sum := range sums {
		time, output := i/r.Outputs, i%r.Outputs
		if len(system.Probes[output]) > 0 {
			size := max(sum.Log2(), plateau[output])
			floors[time] = min(floors[time], size+r.relativeTolerance())
		}
	}
	return floors
}

// horizonBits counts the lifetimes of the slowest mode after which it is too small to write.
const horizonBits = 31

// horizon, in moves, is where the steps end.
func (r fadingRoute) horizon() *big.Rat {
	horizon, _ := bigmath.Int(1).Scale(int64(r.log2Horizon())).Mid().Rat(nil)
	return horizon
}

func (r fadingRoute) log2Horizon() float64 { return math.Ceil(horizonBits - r.Smooth.Fading.Slowest) }

// lifetimeBits counts those of the fastest change, until the steps end.
func (r fadingRoute) lifetimeBits() float64 {
	return max(0, min(r.log2Moves(r.latest()), r.log2Horizon())+r.Rate)
}

// isFeasible allows a time past the horizon only if the plateau decides all its digits.
func (r fadingRoute) isFeasible() bool {
	const mostLifetimeBits = 36 // about a thousand steps of the longest length
	if r.lifetimeBits() > mostLifetimeBits {
		return false
	}
	return r.log2Moves(r.latest()) < r.log2Horizon() || slices.Min(r.plateauSizes()) > -near.SmallestBits
}

// gainBits is about the gain of a system. Without strong noise, errors grow for as long as the operator does.
func (r fadingRoute) gainBits(system int) float64 {
	if r.Smooth.Fading.Weighed {
		return 4 + r.lifetimeBits()
	}
	powers := 1.5 * r.Smooth.Fading.Growing(system)
	return 4 + powers*math.Log2(float64(r.Model.N)) + r.lifetimeBits()/2
}

// fineBits is the accuracy that a system's vector needs, or zero if its gain shows it to be negligible. Each sector
// fades faster than the one before, by the rate of a single fermion.
func (r fadingRoute) fineBits(system int) float64 {
	sector := float64(system)
	if r.Model.Fades() && system == r.Systems-1 { // the echo
		sector = 0
	}
	sites := max(sector, r.Smooth.Fading.Sites)
	if r.relative {
		sites -= r.Smooth.Fading.Sites
	}
	faded := sites * r.guess.Settled(r.times[0])
	weight := min(1, sector) * math.Log2(float64(r.Model.N))
	return max(0, r.gainBits(system)-r.aim().Tolerance-faded-weight)
}

// shifted stands for one of the evolutions, for its price.
func (r fadingRoute) shifted(bits float64) *octaveEvolver {
	aim := r.aim()
	aim.Tolerance = -bits
	g := *r.goal
	g.bits = bits
	return &octaveEvolver{goal: &g, effort: aim.Lasting(r.lifetimeBits(), math.Log2(r.Rows(0))).Effort()}
}

func (r fadingRoute) finest() *octaveEvolver { return r.shifted(max(r.gainBits(0), r.fineBits(0))) }

func (r fadingRoute) precision() float64 { return r.finest().effort.Bits }

func (r fadingRoute) threads() int { return r.finest().outline().Threads }

func (r fadingRoute) Outline() engine.Outline {
	return engine.Outline{
		Choice:        r.choice,
		Feasible:      r.isFeasible(),
		Precision:     r.precision(),
		Threads:       r.threads(),
		FinishSeconds: float64(len(r.times)) * float64(r.problem.Columns()) * roundingSeconds(r.bits),
		Relative:      true,
	}
}

// Price counts the three evolutions of each system, from those without a shift.
func (r fadingRoute) Price(_ int, kernel sparse.Kernel) (total engine.Price) {
	const (
		surveyBits, certifyingBits = 56, 12
		certifyingFactor           = 1.3 // for the norm along each step
		// Steps lengthen sooner than without a shift, but go on for each doubling of the time.
		shareOfSteps, sharePerDoubling = 0.9, 0.012
	)
	add := func(bits, factor float64, system int) {
		price := r.shifted(bits).priceAtEffort(system, kernel)
		total.Seconds += factor * price.Seconds
		total.Bytes = max(total.Bytes, price.Bytes)
	}
	for system := range r.Systems {
		add(surveyBits, 1, system)
		add(certifyingBits+r.gainBits(system), certifyingFactor, system)
		fine := r.fineBits(system)
		if fine > 0 {
			add(fine, 1, system)
		}
	}
	total.Seconds *= shareOfSteps + sharePerDoubling*r.lifetimeBits()
	return total
}

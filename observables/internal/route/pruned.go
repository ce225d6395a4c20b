package route

import (
	"context"
	"math"

	"github.com/bsyk-exact/bsyk/bigmath"
	"github.com/bsyk-exact/bsyk/observables/internal/clock"
	"github.com/bsyk-exact/bsyk/observables/internal/engine"
	"github.com/bsyk-exact/bsyk/observables/internal/pruned"
	"github.com/bsyk-exact/bsyk/taylor"
)

// The names under which package pruned saves a state. It reads both. It writes only the first, which a program that
// knows a single tier does not take for its own.
const (
	tieredStorage = "tiered"
	prunedStorage = "pruned"
)

// prunedMoments gives the same moments as the whole vector would, so pieces done either way add up.
func (e *seriesEvolver) prunedMoments(ctx context.Context, series *taylor.Series, system int, run taylor.Run) (
	[]bigmath.Ball, error,
) {
	plan := e.planPruning(run.Kernel)
	goal := pruned.Goal{Shift: e.Model.MostMoves(e.Sizes), Times: e.needs(e.times).Times, Precision: plan.Precision}
	goal.First, goal.Last = series.Terms()
	goal.Sparse = e.Halves.NormRatios != nil
	shift := bigmath.Prec(64).BigInt(goal.Shift).Abs().Log2()
	for i, t := range e.times {
		goal.Times[i].Mean = e.log2Moves(t) + shift
	}
	stepAge := e.guess.SiteMoves() - shift
	goal.GuessNorm = func(vector int, steps float64) float64 {
		return e.guess.Norm(e.Halves.Regions[vector], stepAge+math.Log2(steps))
	}
	if plan.hasPilots {
		goal.Pilots = e.Halves.Pilots(system, e.pilotFactor())
		goal.Mesh = plan.mesh
	}

	if report := run.Progress; report != nil {
		life := e.life(plan.mesh)
		run.Progress = func(moments float64) { report(life.doneAfter(moments * float64(goal.Last) / e.pace())) }
	}
	return pruned.Moments(ctx, e.Halves.Build(system, bigmath.Prec(e.precision())+128), goal, run)
}

// pace is how many moments one step gives.
func (e *seriesEvolver) pace() float64 {
	if e.Halves.FullLength {
		return 1
	}
	return 2
}

// pilotFactor is by how much the larger pilot is smaller than the system, or 0 if there should be none. A pilot
// costs about the inverse cube of that, and the tubes that it draws gain margins in proportion to it.
func (e *seriesEvolver) pilotFactor() float64 {
	const leastFactor, sitesPerRoot, leastRegion, leastSitesPerMove = 5, 10, 48, 24
	n := float64(e.Model.N)
	factor := max(leastFactor, math.Sqrt(n)/sitesPerRoot)
	factor = min(factor, float64(e.Halves.Regions[0])/leastRegion, n/leastSitesPerMove/float64(e.guess.RowDegree()))
	if factor < leastFactor || e.Sizes != e.Model.AllSizes() {
		return 0
	}
	return factor
}

// sampledTimes stands for all of them in a price, which is asked for many times over.
func (e *seriesEvolver) sampledTimes() []clock.Time {
	const most = 32
	if len(e.times) <= most {
		return e.times
	}
	sample := make([]clock.Time, most)
	for i := range sample {
		sample[i] = e.times[i*(len(e.times)-1)/(most-1)]
	}
	return sample
}

// needs says what the tiers must achieve, at some of the times.
func (e *seriesEvolver) needs(times []clock.Time) pruned.Needs {
	needs := pruned.Needs{
		Times:      e.prunedTimes(times),
		Last:       int(min(e.steps, taylor.MaxSteps)),
		Neighbours: e.Halves.Neighbours,
		ShiftBits:  int(e.guess.MostMoves(e.Sizes)) + 1,
	}

	// One word costs half of what two do, which is worth a second round in one request out of ten.
	const boldBits = 7
	if !e.isLarge() || needs.Lacking(1) > boldBits {
		return needs
	}
	for i := range needs.Times {
		alone := needs
		alone.Times = needs.Times[i : i+1]
		needs.Times[i].Tolerance += max(0, alone.Lacking(1)+0.5)
	}
	return needs
}

// isLarge reports whether the run is long enough for a few bits to be worth saving.
func (e *seriesEvolver) isLarge() bool { return e.Model.N >= 200 }

// prunedTimes gives each time its tolerance. Every bit widens what is kept, and may cost a word. So a large run counts
// the size of the values, and keeps only the guard bits that let second rounds add a thousandth to the expected cost.
// An early time is cheap to redo, and so needs fewer.
func (e *seriesEvolver) prunedTimes(some []clock.Time) []pruned.Time {
	const thousandth, leastGuard = 10, 4
	values := float64(len(e.times) * (e.Outputs + 1))
	shift := e.guess.MostMoves(e.Sizes)
	latest := e.latest().Log2()
	times := make([]pruned.Time, len(some))
	for i, t := range some {
		times[i] = pruned.Time{Mean: e.log2Moves(t) + shift, Tolerance: e.tolerance()}
		if !e.isLarge() || e.Halves.Smallest == nil {
			continue
		}
		costOfRedoing := 2 * (t.Log2() - latest)
		guard := min(max(thousandth+math.Log2(values)+costOfRedoing, leastGuard), engine.GuardBits)
		times[i].Tolerance += engine.GuardBits - guard + math.Log2(max(1, e.Halves.Smallest(t)))
	}
	return times
}

package octave

import (
	"context"
	"math"
	"math/big"
	"slices"

	"github.com/bsyk-exact/bsyk/bigmath"
	"github.com/bsyk-exact/bsyk/observables/internal/near"
	"github.com/bsyk-exact/bsyk/sparse"
)

// # Late times
//
// A vector that fades like exp(−rt) would need rt/ln 2 more bits. So the steps follow M + r instead, for a guess r at
// the slowest rate. Any r gives a true bound, and a good one a narrow one. A system takes three evolutions:
//
//  1. survey.go guesses the rate.
//  2. gain.go bounds how much an error can grow at that rate.
//  3. This file follows the system itself, unless that bound already makes it negligible.
//
// A vector that tends to a constant does not fade, but the differences of its rows do. They are followed in its place,
// and integral.go recovers the values from them.

// Fading is a System whose vector tends to zero, or to a constant. The caller promises all that the fields say.
type Fading struct {
	// The System has no negative entry off the diagonal, except in its first and last signedRows. Its Importance, if
	// set, is at least 2/(1 + U) for a U ≥ 0 that is at most 1 in the rows of the probes. It then has no Mirror.
	System
	// Inflow, with an Importance, bounds (K + rate)·U in every row. K is the Matrix without the signs off its diagonal.
	Inflow func(rate bigmath.Mag) bigmath.Mag
	// Settles says that the Matrix is tridiagonal, has no negative entry off the diagonal, and has rows that add up to
	// zero. There is then no Importance, and the values are what the probes lack of their limits.
	Settles bool
}

// signedRows is how many rows at either end of a Fading may have negative entries off the diagonal.
const signedRows = 16

// startBound bounds the norm of the start. That is within ±1, and either differences or an Importance may double it.
var startBound = bigmath.Pow2(1)

// LateGoal guides the effort, in binary logarithms. Its Tolerance is relative to the size of the slowest mode.
type LateGoal struct {
	Goal
	Slowest float64 // the rate of that mode
	// Floors has, for each time, an error that is small enough however small the value is.
	Floors []float64
	// Horizon, if set, is the last time to step to. It is no logarithm. Later values are only bounded.
	Horizon *big.Rat
}

// Lasting is the goal of a shifted evolution of 2^rows rows that takes 2^lifetimes of them. An error in space adds up
// over all. A rounding error in a long string, where the vector is small, grows on its way to the short ones. It is
// rough, so it would keep the steps short.
func (g Goal) Lasting(lifetimes, rows float64) Goal {
	const usualLifetimes = 4
	g.Tolerance -= max(0, lifetimes-usualLifetimes)
	g.Norm += max(0, min(lifetimes, mostSqueeze))
	g.roundingGain = rows
	return g
}

// Values encloses the probes at times that are positive and ascend, in order of time and then of the probes.
func (f Fading) Values(
	ctx context.Context, times []*big.Rat, goal LateGoal, hardware sparse.Hardware,
) ([]near.Number, error) {
	return f.newRun(times, goal, hardware).values(ctx)
}

// lateRun is the work on one system.
type lateRun struct {
	Fading // with the System that is followed
	LateGoal
	hardware  sparse.Hardware
	effortFor func(Goal) Effort
	times     []*big.Rat
	end       *big.Rat // of the evolutions, at the last time or later
	past      int      // how many more times lie past the horizon
}

func (f Fading) newRun(times []*big.Rat, goal LateGoal, hardware sparse.Hardware) *lateRun {
	l := &lateRun{Fading: f, LateGoal: goal, hardware: hardware, effortFor: Goal.Effort, times: times}
	if goal.Horizon != nil {
		before, _ := slices.BinarySearchFunc(times, goal.Horizon, (*big.Rat).Cmp)
		l.times = times[:before]
		l.past = len(times) - before
	}
	l.end = goal.Horizon
	if l.past == 0 {
		l.end = times[len(times)-1]
	}
	if f.Settles {
		l.System = f.differences(bigmath.Prec(64 - 4*min(0, goal.Tolerance)))
		l.end = l.endOfIntegral()
	}
	l.Probes = l.probesOffTheNode()
	return l
}

func (l *lateRun) values(ctx context.Context) ([]near.Number, error) {
	if l.heaviestProbe().IsZero() {
		return make([]near.Number, (len(l.times)+l.past)*len(l.Probes)), nil
	}
	g, err := l.boundGrowth(ctx)
	if err != nil {
		return nil, err
	}

	values := l.unshifted(g, l.ceilings(g))
	if !l.areNegligible(values) {
		shifted, err := l.refine(ctx, g, l.toleranceFor(g))
		if err != nil {
			return nil, err
		}
		values = l.unshifted(g, shifted)
	}
	return append(values, slices.Repeat(l.pastHorizon(g), l.past)...), nil
}

// pastHorizon encloses each probe at all times from the horizon on. The ceiling of an integral holds for them as it is.
// Otherwise the horizon is the end T. If G·exp(−rT) ≤ ½, the norm at each multiple of T is below the bound at T, and
// grows from there by at most G.
func (l *lateRun) pastHorizon(g growthBound) []near.Number {
	values := make([]near.Number, len(l.Probes))
	for i, u := range l.Probes {
		if l.past == 0 || len(u) == 0 {
			continue
		}
		ceiling := l.ceiling(g, u, l.Horizon).Mul(g.gain)
		if !g.halves(l.end) {
			ceiling = unbounded
		}
		values[i] = near.Prec(64).Mul(near.Of(bigmath.Ball{}.Widen(ceiling)), decay(64, g.rate, l.Horizon))
	}
	return values
}

// ceilings encloses the shifted values by the gain alone, for each probe and then each time.
func (l *lateRun) ceilings(g growthBound) [][]bigmath.Ball {
	ceilings := make([][]bigmath.Ball, len(l.Probes))
	for i, u := range l.Probes {
		ceilings[i] = make([]bigmath.Ball, len(l.times))
		if len(u) == 0 {
			continue
		}
		for n, time := range l.times {
			ceilings[i][n] = bigmath.Ball{}.Widen(l.ceiling(g, u, time))
		}
	}
	return ceilings
}

func (l *lateRun) ceiling(g growthBound, u sparse.Vector, time *big.Rat) bigmath.Mag {
	most := g.mostOf(weightOf(u))
	if l.Settles {
		return g.overAllTime(most).Add(l.tail(g, u, time))
	}
	return most
}

// refine encloses the same by an evolution, whose vector may be off by 2^tolerance of the start.
func (l *lateRun) refine(ctx context.Context, g growthBound, tolerance float64) ([][]bigmath.Ball, error) {
	// The vector is scaled to stay within the machine's range. A stepper allows for the radii of probes only if it
	// stays within ±1, which is not proved, so the stepper gets their midpoints.
	exponent := -int64(g.peak + l.startBits())
	system := l.scaled(exponent)
	probes, radii := midpointsOf(l.Probes)
	system.Probes = probes

	s := l.newStepper(system, tolerance-g.peak-g.gain.Log2(), g.rate)
	s.gain = g.gain
	traced, err := s.follow(ctx, func() {})
	if err != nil {
		return nil, err
	}

	shifted := make([][]bigmath.Ball, len(l.Probes))
	for i, u := range l.Probes {
		shifted[i] = make([]bigmath.Ball, len(l.times))
		if len(u) == 0 {
			continue
		}
		traced.radii[i] = traced.radii[i].Add(g.mostOf(radii[i]).Scale(exponent))
		if l.Settles {
			shifted[i] = l.integrals(traced, g, i, exponent)
			continue
		}
		for n, time := range l.times {
			shifted[i][n] = traced.shiftedAt(i, time).Scale(-exponent)
		}
	}
	return shifted, nil
}

// unshifted multiplies shifted values by their decay, and orders them as Values does.
func (l *lateRun) unshifted(g growthBound, shifted [][]bigmath.Ball) (values []near.Number) {
	const spareBits = 128
	prec := bigmath.Prec(spareBits - min(0, l.Tolerance))
	for n, time := range l.times {
		factor := decay(prec, g.rate, time)
		for i := range l.Probes {
			values = append(values, near.Prec(prec).Mul(near.Of(shifted[i][n]), factor))
		}
	}
	return values
}

// newStepper follows a system, shifted by a rate, up to the end. It folds one whose rows are all kept exactly: the
// gain holds only for errors that keep to the mirror, and only a middle block makes them do that.
func (l *lateRun) newStepper(system System, tolerance float64, rate bigmath.Ball) *stepper {
	goal := l.Goal
	goal.Tolerance = tolerance
	goal.Sharpness = system.StartDegree
	effort := l.effortFor(goal.Lasting(l.lifetimeBits(), l.rowBits()))
	if system.Mirror != 0 && effort.Edges(system.Matrix.Size, system.Rough) == nil {
		system = system.folded()
	}
	s := NewPlan([]*big.Rat{l.end}, tolerance, effort).newStepper(system, l.hardware.Kernel)
	s.hire(func(wanted int) int { return min(wanted, l.hardware.Threads-1) })
	s.setRate(rate)
	return s
}

// The rest of this file chooses effort, in binary logarithms.

// lifetimeBits is about how many lifetimes pass until the end.
func (l *lateRun) lifetimeBits() float64 {
	return max(0, bigmath.Prec(64).Rat(l.end).Abs().Log2()+l.Rate)
}

func (l *lateRun) rowBits() float64 { return math.Log2(float64(l.Matrix.Size)) }

// startBits guesses how much larger than the majorant's start the system's is. A polynomial that stays within ±1 may be
// as steep as the square of its degree.
func (l *lateRun) startBits() float64 {
	degreeBits := math.Log2(float64(l.StartDegree + 1))
	if l.Settles {
		return math.Ceil(3*degreeBits + 1 - l.rowBits())
	}
	return math.Ceil(2 * degreeBits)
}

func (l *lateRun) heaviestProbe() (weight bigmath.Mag) {
	for _, u := range l.Probes {
		weight = weight.Max(weightOf(u))
	}
	return weight
}

func (l *lateRun) areNegligible(values []near.Number) bool {
	for i, value := range values {
		if value.Log2() > l.Floors[i/len(l.Probes)] {
			return false
		}
	}
	return true
}

// toleranceFor is the error that the shifted vector may have, relative to its start.
func (l *lateRun) toleranceFor(g growthBound) float64 {
	reading := l.heaviestProbe().Log2() // what an error in the vector does to a value
	if l.Settles {
		reading += l.startBits() - l.Slowest
	}
	tolerance := g.peak
	for n, size := range g.sizes {
		floor := l.Floors[n] - reading - decay(64, g.rate, l.times[n]).Log2()
		tolerance = min(tolerance, max(size+l.Tolerance, floor))
	}
	if !l.Settles { // The start may be as large as startBits allows, but need not be.
		tolerance -= l.startBits()
	}
	return tolerance
}

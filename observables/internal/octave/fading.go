package octave

import (
	"context"
	"math"
	"math/big"

	"github.com/bsyk-exact/bsyk/bigmath"
	"github.com/bsyk-exact/bsyk/observables/internal/near"
	"github.com/bsyk-exact/bsyk/sparse"
)

// # Late times
//
// A vector that fades like exp(−rt) would need rt/ln 2 more bits. So the steps follow A = M + r instead, for a guess r
// at the slowest rate. Each error is then multiplied by at most the gain G, the largest norm of exp(τA) up to the last
// time T. If the guess is good, that is only a power of the rows and of T. Any r gives a true bound.
//
// G comes from one more evolution. Let K be A with the sizes of its entries off the diagonal. Then |exp(τA)| ≤ exp(τK)
// entry by entry, so G is at most the largest norm S of exp(τK)·1. With an odd mirror, all this is said of the folded
// matrix. Let y = exp(τK)·v for a start v ≥ 1/c. It is computed with a largest norm Y, and with errors that add up to D
// before they are multiplied. So S ≤ c·(Y + G·D).
//
// With an Importance, norms are over V = (1 + U)/2, where K·U ≤ C everywhere. Then exp(τK)·U ≤ U + Cτ·S·V, and so
// G ≤ 1 + (1 + CT)·S. That also holds without one, for C = 0. With κ = (1 + CT)·c,
//
//	G ≤ 1 + κ·(Y + G·D),   and so   G ≤ 2·(1 + κ·Y)   if κ·D ≤ ½.

// Fading is a System whose vector tends to zero, or to a constant. The caller promises all that the fields say.
type Fading struct {
	// The System has no negative entry off the diagonal, except in its first and last 16 rows. Its Importance, if set,
	// is at least 2/(1 + U) for a U that is at most 1 in the rows of the probes.
	System
	// Inflow, with an Importance, bounds (K + rate)·U in every row.
	Inflow func(rate bigmath.Mag) bigmath.Mag
	// Settles says that the Matrix is tridiagonal, has no negative entry off the diagonal, and has rows that add up to
	// zero. The values are then what the probes lack of their limits.
	Settles bool
}

// HasGain reports whether the gain can be bounded. An odd mirror may fold negative entries into the majorant.
func (s System) HasGain() bool {
	majorant, _ := s.majorant()
	return majorant.foldsWithoutSigns()
}

// LateGoal guides the effort. Its Tolerance is relative to the values.
type LateGoal struct {
	Goal
	// Floors has, for each time, the binary logarithm of an error that is small enough however small the value is.
	Floors []float64
}

// lateRun is the work on one system.
type lateRun struct {
	Fading
	LateGoal
	kernel sparse.Kernel
	times  []*big.Rat
}

// lifetimes is the binary logarithm of about how many of them pass until a time.
func (l *lateRun) lifetimes(time *big.Rat) float64 {
	return max(0, bigmath.Prec(64).Rat(time).Abs().Log2()+l.Rate)
}

// rangeBits guesses the binary logarithm of the gain.
func (l *lateRun) rangeBits() float64 {
	return math.Log2(float64(l.Matrix.Size)) + l.lifetimes(l.times[len(l.times)-1])
}

// Lasting is the goal of a shifted evolution that takes 2^lifetimes of them. An error in space adds up over all.
func (g Goal) Lasting(lifetimes float64) Goal {
	const usualLifetimes = 4
	g.Tolerance -= max(0, lifetimes-usualLifetimes)
	g.Norm += max(0, min(lifetimes, mostSqueeze))
	return g
}

// newStepper folds a system whose rows are all kept exactly, since only blocks keep to a mirror.
func (l *lateRun) newStepper(system System, end *big.Rat, tolerance float64, rate bigmath.Ball) *stepper {
	goal := l.Goal
	goal.Tolerance = tolerance
	goal.Sharpness = system.StartDegree
	effort := goal.Lasting(l.lifetimes(end)).Effort()
	if system.Mirror != 0 && effort.Edges(system.Matrix.Size, system.Rough) == nil {
		system = system.folded()
	}
	s := NewPlan([]*big.Rat{end}, tolerance, effort).newStepper(system, l.kernel)
	s.setRate(rate)
	return s
}

// growthBound describes a shifted evolution up to some time.
type growthBound struct {
	end  *big.Rat
	rate bigmath.Ball
	gain bigmath.Mag
	// peak and sizes guess binary logarithms, for the majorant's start: of the largest norm, and for each time of the
	// smallest probe, if its weights add up to 1.
	peak  float64
	sizes []float64
}

// boundGrowth evolves the majorant twice: to guess the rate, and to bound the gain.
func (l *lateRun) boundGrowth(ctx context.Context) (growthBound, error) {
	const spareBits = 8
	majorant, inverseFloor := l.majorant()
	g := growthBound{end: l.times[len(l.times)-1], gain: unbounded}
	seen, err := l.surveyOf(ctx, majorant, g.end)
	if err != nil || !l.HasGain() {
		return g, err
	}
	g.rate = seen.rate
	g.peak = math.Ceil(seen.peak) + 4
	if l.Settles {
		g.end = l.endOfIntegral(seen.rate, g.peak+inverseFloor.Log2())
	}

	factor := inverseFloor.Scale(int64(g.peak)) // κ
	if l.Inflow != nil {
		inflow := l.Inflow(g.rate.Abs()).Mul(bigmath.Prec(64).Rat(g.end).Abs())
		factor = factor.Add(factor.Mul(inflow))
	}
	if !factor.Less(bigmath.Pow2(int64(bigmath.MaxPrec / 64))) {
		return g, nil
	}
	s := l.newStepper(majorant.scaled(-int64(g.peak)), g.end, -factor.Log2()-spareBits, g.rate)
	var largest bigmath.Mag
	rough, err := s.follow(ctx, func() { largest = largest.Max(s.normAlongStep()) })
	if err != nil {
		return g, err
	}
	if factor.Mul(s.error).Less(bigmath.Pow2(-1)) {
		g.gain = bigmath.Pow2(0).Add(factor.Mul(largest)).Scale(1)
	}
	g.sizes = l.sizesIn(rough, majorant.Probes, g.peak)
	return g, nil
}

// normAlongStep bounds the norm of the computed vector throughout the step that has been solved for. No Legendre
// polynomial is above 1.
func (s *stepper) normAlongStep() (norm bigmath.Mag) {
	for _, r := range s.regions {
		if r.idle {
			continue
		}
		norm = norm.Max(r.height(func(n int) bigmath.Mag { return s.sumOfSizes(s.legendre, r.w[n]) }))
	}
	return norm
}

// endOfIntegral is so late that what comes after it is negligible.
func (l *lateRun) endOfIntegral(rate bigmath.Ball, gainBits float64) *big.Rat {
	const prec, spareBits = bigmath.Prec(64), 32
	last := l.times[len(l.times)-1]
	if rate.Sign() <= 0 {
		return last
	}
	bits := 2*gainBits + math.Log2(float64(l.Matrix.Size)) - l.Tolerance + spareBits
	more, _ := prec.Quo(bigmath.Int(int64(bits*math.Ln2)), rate).Mid().Rat(nil)
	return more.Add(more, last)
}

func weightOf(u sparse.Vector) (weight bigmath.Mag) {
	for _, entry := range u {
		weight = weight.Add(entry.Value.Abs())
	}
	return weight
}

func (l *lateRun) sizesIn(rough *trace, probes []sparse.Vector, scale float64) (sizes []float64) {
	const least = -64 // A probe may be zero.
	for _, time := range l.times {
		size := scale
		for i, u := range probes {
			if len(u) > 0 {
				midpoint := bigmath.Exact(rough.shiftedAt(i, time).Mid())
				size = min(size, max(least, midpoint.Abs().Log2()+scale-weightOf(u).Log2()))
			}
		}
		sizes = append(sizes, size)
	}
	return sizes
}

// Values encloses the probes at times that are positive and ascend, in order of time and then of the probes.
func (f Fading) Values(ctx context.Context, times []*big.Rat, goal LateGoal, kernel sparse.Kernel) (
	[]near.Number, error,
) {
	l := &lateRun{f, goal, kernel, times}
	if f.Settles {
		l.System = f.differences(bigmath.Prec(64 - 4*goal.Tolerance))
	}
	g, err := l.boundGrowth(ctx)
	if err != nil {
		return nil, err
	}

	shifted := make([][]bigmath.Ball, len(l.Probes))
	for i, u := range l.Probes {
		shifted[i] = l.ceilings(g, u)
	}
	if tolerance := l.toleranceFor(g); tolerance < g.gain.Log2() && g.gain.Less(unbounded) {
		if err := l.refine(ctx, shifted, g, tolerance); err != nil {
			return nil, err
		}
	}

	prec := near.Prec(128 - goal.Tolerance)
	var values []near.Number
	for n, time := range times {
		factor := decay(bigmath.Prec(prec), g.rate, time)
		for i := range l.Probes {
			values = append(values, prec.Mul(near.Of(shifted[i][n]), factor))
		}
	}
	return values, nil
}

// startBound bounds the norm of the start. That is within ±1, and both differences and an Importance may double it.
var startBound = bigmath.Pow2(1)

// ceilings encloses a shifted value at each time, by the gain alone. An integral is not bounded so.
func (l *lateRun) ceilings(g growthBound, u sparse.Vector) []bigmath.Ball {
	ceilings := make([]bigmath.Ball, len(l.times))
	for n := range ceilings {
		if len(u) > 0 && l.Settles {
			ceilings[n] = ceilings[n].Widen(unbounded)
		} else if len(u) > 0 {
			ceilings[n] = ceilings[n].Widen(weightOf(u).Mul(g.gain).Mul(startBound))
		}
	}
	return ceilings
}

// toleranceFor is the binary logarithm of the error that the shifted vector may have, for a start of about 1.
func (l *lateRun) toleranceFor(g growthBound) float64 {
	var weight bigmath.Mag
	for _, u := range l.Probes {
		weight = weight.Max(weightOf(u))
	}
	tolerance := math.Inf(1)
	for n, size := range g.sizes {
		allowed := size + l.Tolerance
		if !l.Settles {
			allowed = max(allowed, l.Floors[n]-weight.Log2()-decay(64, g.rate, l.times[n]).Log2())
		}
		tolerance = min(tolerance, allowed)
	}
	return tolerance
}

// refine evolves the system itself, and replaces the shifted values.
func (l *lateRun) refine(ctx context.Context, shifted [][]bigmath.Ball, g growthBound, tolerance float64) error {
	system := l.System
	exponent := -int64(g.peak + l.startBits())
	// The stepper takes the probes for exact, as its vector may pass ±1.
	system.Probes = make([]sparse.Vector, len(l.Probes))
	radii := make([]bigmath.Mag, len(l.Probes))
	for i, u := range l.Probes {
		for _, entry := range u {
			system.Probes[i] = append(system.Probes[i], sparse.Entry{Index: entry.Index, Value: bigmath.Exact(entry.Value.Mid())})
			radii[i] = radii[i].Add(entry.Value.Rad().Mul(g.gain).Mul(startBound).Scale(exponent))
		}
	}

	s := l.newStepper(system.scaled(exponent), g.end, tolerance-g.peak-g.gain.Log2(), g.rate)
	s.gain = g.gain
	traced, err := s.follow(ctx, func() {})
	if err != nil {
		return err
	}
	for i, u := range l.Probes {
		if len(u) == 0 {
			continue
		}
		traced.radii[i] = traced.radii[i].Add(radii[i])
		if l.Settles {
			shifted[i] = l.integrals(traced, g, i, exponent)
			continue
		}
		for n, time := range l.times {
			shifted[i][n] = traced.shiftedAt(i, time).Scale(-exponent)
		}
	}
	return nil
}

// startBits guesses how much faster than the majorant's the start can make the vector grow. A polynomial that stays
// within ±1 may be as steep as the square of its degree.
func (l *lateRun) startBits() float64 {
	first := bigmath.Prec(64).Rat(l.Start(0)).Abs().Log2()
	return math.Ceil(max(first, -128) + 2*math.Log2(float64(l.StartDegree+1)))
}

// integrals gives what a probe lacks of its limit, which is the integral of minus its derivative over all later times.
//
// Past the end T, each further stretch of that length multiplies the norm by at most G·exp(−rT). If that is below ½,
// the integral from T on is at most 2G²·exp(−rT)/r times the start's.
func (l *lateRun) integrals(traced *trace, g growthBound, probe int, exponent int64) []bigmath.Ball {
	const prec = bigmath.Prec(64)
	integrals := l.ceilings(g, l.Probes[probe])
	fall := func(time *big.Rat) bigmath.Mag { return near.Prec(prec).Ball(decay(prec, g.rate, time)).Abs() }
	if g.rate.Sign() <= 0 || !g.gain.Mul(fall(g.end)).Less(bigmath.Pow2(-1)) {
		return integrals
	}
	beyond := prec.Quo(weightOf(l.Probes[probe]).Mul(startBound).Mul(g.gain).Mul(g.gain).Ball(), g.rate).Abs().Scale(1)
	for n, integral := range traced.integralsFrom(probe, l.times, g.end) {
		integrals[n] = integral.Scale(-exponent).Widen(beyond.Mul(fall(new(big.Rat).Sub(g.end, l.times[n]))))
	}
	return integrals
}

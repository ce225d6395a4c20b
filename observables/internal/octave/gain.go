package octave

import (
	"context"
	"errors"
	"math"
	"math/big"

	"github.com/bsyk-exact/bsyk/bigmath"
	"github.com/bsyk-exact/bsyk/sparse"
)

// # The gain
//
// The steps follow A = M + r up to the end T. Each error is then multiplied by at most the gain G, the largest norm of
// exp(τA) for τ ≤ T. If r is near the slowest rate, that is only a power of the rows and of T.
//
// Let the majorant K be A without the signs off its diagonal. Then |exp(τA)| ≤ exp(τK) entry by entry, so G is at most
// the largest norm S of exp(τK)·1. With an odd mirror, all this is said of the folded matrices.
//
// One evolution gives y = exp(τK)·v, for a start v ≥ 1/c. It is computed with a largest norm Y, and with errors that
// add up to D before they are multiplied. So S ≤ c·(Y + G·D), where G now stands for the gain of K.
//
// With an Importance, a norm divides each row by V = (1 + U)/2. Where K·U ≤ C in every row,
//
//	exp(τK)·U = U + ∫exp(σK)·K·U dσ ≤ U + Cτ·S·V,   and so   G ≤ 1 + (1 + CT)·S.
//
// That also holds without one, for C = 0. With κ = (1 + CT)·c,
//
//	G ≤ 1 + κ·(Y + G·D),   and so   G ≤ 2·(1 + κ·Y)   if κ·D ≤ ½.

// growthBound describes a shifted evolution up to its end.
type growthBound struct {
	rate bigmath.Ball // exact
	gain bigmath.Mag
	// peak and sizes guess binary logarithms, for the majorant's start: of the largest norm, and for each time of the
	// smallest probe, if its weights add up to 1.
	peak  float64
	sizes []float64
}

// mostOf bounds a probe of the shifted vector at any time up to the end, given the sum of the sizes of its entries.
func (g growthBound) mostOf(weight bigmath.Mag) bigmath.Mag {
	return weight.Mul(startBound).Mul(g.gain)
}

var errNoGain = errors.New(
	"the late route on the octaves cannot bound its errors here; choose another method or exponential")

// HasGain reports whether the gain can be bounded. An odd mirror subtracts entries of the rows at the middle from each
// other. The majorant folds to that of the folded matrix only if none of them is negative, before or after.
func (s System) HasGain() bool {
	if s.Mirror >= 0 {
		return true
	}
	folded := s.folded().Matrix
	first := max(0, folded.Size-len(folded.Offsets)/2)
	return !hasSigns(s.Matrix, first, folded.Size) && !hasSigns(folded, first, folded.Size)
}

// hasSigns reports whether one of some rows has a negative entry off the diagonal.
func hasSigns(m *sparse.IntBand, first, end int) bool {
	entries := make([]big.Int, len(m.Offsets))
	for row := first; row < end; row++ {
		m.Row(entries, row)
		for d, offset := range m.Offsets {
			if offset != 0 && entries[d].Sign() < 0 {
				return true
			}
		}
	}
	return false
}

// boundGrowth returns a finite gain. It tries harder if it must, since more digits in the values would not help it.
func (l *lateRun) boundGrowth(ctx context.Context) (growthBound, error) {
	if !l.HasGain() {
		return growthBound{}, errNoGain
	}
	majorant, _ := l.majorant()
	for _, extraBits := range []float64{0, 32, 96} {
		seen, err := l.surveyOf(ctx, majorant, extraBits)
		if err != nil {
			return growthBound{}, err
		}
		g, err := l.certify(ctx, seen, extraBits)
		if err != nil || g.gain.Less(unbounded) {
			return g, err
		}
	}
	return growthBound{}, errNoGain
}

// certify evolves the majorant at the rate of a survey. The gain that it returns may be unbounded.
func (l *lateRun) certify(ctx context.Context, seen survey, extraBits float64) (growthBound, error) {
	const headroom, spareBits, mostBits = 4, 8, 2048
	g := growthBound{rate: seen.rate, gain: unbounded, peak: math.Ceil(seen.peak) + headroom}
	majorant, inverseFloor := l.majorant()
	factor := inverseFloor.Mul(l.withInflow(g.rate))
	isSane := math.Abs(g.peak)+factor.Log2() < mostBits
	if !isSane {
		return g, nil
	}
	factor = factor.Scale(int64(g.peak)) // κ, for the start as it is scaled

	s := l.newStepper(majorant.scaled(-int64(g.peak)), -factor.Log2()-spareBits-extraBits, g.rate)
	var largest bigmath.Mag
	rough, err := s.follow(ctx, func() { largest = largest.Max(s.normAlongStep()) })
	if err != nil {
		return g, err
	}
	g.gain = gainFrom(factor, largest, s.error)
	g.sizes = l.sizesIn(rough, majorant.Probes, g.peak)
	return g, nil
}

// withInflow bounds 1 + CT.
func (l *lateRun) withInflow(rate bigmath.Ball) bigmath.Mag {
	if l.Inflow == nil {
		return bigmath.Pow2(0)
	}
	return l.Inflow(rate.Abs()).Mul(bigmath.Prec(64).Rat(l.end).Abs()).Add(bigmath.Pow2(0))
}

// gainFrom bounds G, given κ, Y and D.
func gainFrom(factor, largest, errors bigmath.Mag) bigmath.Mag {
	if !factor.Mul(errors).Less(bigmath.Pow2(-1)) {
		return unbounded
	}
	return factor.Mul(largest).Add(bigmath.Pow2(0)).Scale(1)
}

// normAlongStep bounds the norm of the computed vector throughout the step that has been solved for. No Legendre
// polynomial is above 1.
func (s *stepper) normAlongStep() (norm bigmath.Mag) {
	// The vector is scaled to a peak near 1, so few bits are needed beyond those that cancel.
	const spareBits = 48
	bits := s.valueGain.Log2() + spareBits
	norms := make([]bigmath.Mag, len(s.regions))
	s.eachRegion(func(worker *stepper, i int) {
		r := s.regions[i]
		if !r.idle {
			norms[i] = r.height(func(n int) bigmath.Mag { return worker.roughSumOfSizes(s.legendre, r.w[n], bits) })
		}
	})
	for _, regional := range norms {
		norm = norm.Max(regional)
	}
	return norm
}

// sizesIn guesses growthBound.sizes from the majorant's trace, whose start was divided by 2^peak.
func (l *lateRun) sizesIn(rough *trace, probes []sparse.Vector, peak float64) (sizes []float64) {
	least := -l.rowBits() // The goal's Tolerance allows for a probe that lies any deeper.
	for _, time := range l.times {
		size := peak
		for i, u := range probes {
			if len(u) > 0 {
				midpoint := bigmath.Exact(rough.shiftedAt(i, time).Mid())
				size = min(size, midpoint.Abs().Log2()+peak-weightOf(u).Log2())
			}
		}
		sizes = append(sizes, max(least, size))
	}
	return sizes
}

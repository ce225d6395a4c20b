package octave

import (
	"math"
	"math/big"
	"slices"

	"github.com/bsyk-exact/bsyk/bigmath"
	"github.com/bsyk-exact/bsyk/observables/internal/near"
	"github.com/bsyk-exact/bsyk/sparse"
)

// What a value lacks of its limit is the integral of minus its derivative over all later times. The probes of the
// differences give that derivative. This file integrates them: step by step up to the end, and by a bound beyond it.

// integrals encloses that for one probe at each time, shifted. The trace had its start multiplied by 2^exponent.
func (l *lateRun) integrals(traced *trace, g growthBound, probe int, exponent int64) []bigmath.Ball {
	integrals := make([]bigmath.Ball, len(l.times))
	if g.rate.Sign() > 0 { // else the tail is unbounded
		integrals = traced.integralsFrom(probe, l.times, l.end)
	}
	for n, time := range l.times {
		integrals[n] = integrals[n].Scale(-exponent).Widen(l.tail(g, l.Probes[probe], time))
	}
	return integrals
}

// tail bounds the integral of a probe from the end T on, shifted to an earlier time.
//
// Each stretch of the length T multiplies the norm by at most F = G·exp(−rT), and adds at most G/r times the norm at
// its start to the integral. If F ≤ ½, all but the first add up to at most 2F·G/r times the first norm.
func (l *lateRun) tail(g growthBound, u sparse.Vector, time *big.Rat) bigmath.Mag {
	if !g.halves(l.end) {
		return unbounded
	}
	firstStretch := g.overAllTime(g.mostOf(weightOf(u)))
	return firstStretch.Mul(g.gain).Mul(g.fall(new(big.Rat).Sub(l.end, time))).Scale(1)
}

// halves reports whether F ≤ ½, for a stretch of this length.
func (g growthBound) halves(length *big.Rat) bool {
	return g.gain.Mul(g.fall(length)).Less(bigmath.Pow2(-1))
}

// fall bounds exp(−rate·time).
func (g growthBound) fall(time *big.Rat) bigmath.Mag {
	const prec = 64
	return near.Prec(prec).Ball(decay(prec, g.rate, time)).Abs()
}

// overAllTime bounds the integral of size·exp(−rate·τ) from 0 on.
func (g growthBound) overAllTime(size bigmath.Mag) bigmath.Mag {
	if g.rate.Sign() <= 0 {
		return unbounded
	}
	return bigmath.Prec(64).Quo(size.Ball(), g.rate).Abs()
}

// endOfIntegral is so far past the present end that the tail is negligible. That has the square of the gain, which
// is guessed generously here, since the last steps are long.
func (l *lateRun) endOfIntegral() *big.Rat {
	const spareBits = 32
	gainBits := 3*l.rowBits() + l.lifetimeBits()
	bits := 2*gainBits + l.rowBits() - min(0, l.Tolerance) + spareBits
	whole, fraction := math.Modf(l.Slowest)
	lifetimes := big.NewFloat(math.Ceil(bits * math.Ln2 / math.Exp2(fraction)))
	more, _ := lifetimes.SetMantExp(lifetimes, -int(whole)).Rat(nil)
	return more.Add(more, l.end)
}

// integralsFrom encloses, for each of some ascending times t, the integral of a shifted probe times exp(−rate·(τ − t))
// from t to an end in the last piece. The rate must be positive.
//
// On a piece of length h with the polynomial p, let q solve rate·q − q′/h = p. Then the integral from θ on is
// q(θ) + exp(−rate·h·(θ′ − θ))·(that from θ′ on − q(θ′)), for any later θ′.
func (t *trace) integralsFrom(probe int, times []*big.Rat, end *big.Rat) []bigmath.Ball {
	integrals := make([]bigmath.Ball, len(times))
	missed := t.prec.Quo(t.radii[probe].Ball(), t.rate).Abs()
	var later bigmath.Ball
	next := len(times) - 1
	for index := len(t.pieces) - 1; next >= 0; index-- {
		p := t.pieces[index]
		prec, length, q := t.antiderivative(p, probe)
		partAt := func(time *big.Rat) bigmath.Ball {
			return prec.Quo(prec.Rat(new(big.Rat).Sub(time, p.start)), length)
		}
		last := partAt(end)
		rest := prec.Sub(later, prec.Horner(q, last))
		from := func(part bigmath.Ball) bigmath.Ball {
			exponent := prec.Mul(prec.Mul(t.rate, length), prec.Sub(part, last))
			return prec.Add(prec.Horner(q, part), prec.Mul(prec.Exp(exponent), rest))
		}
		for ; next >= 0 && times[next].Cmp(p.start) >= 0; next-- {
			integrals[next] = from(partAt(times[next])).Widen(missed)
		}
		later = from(bigmath.Ball{})
		end = p.start
	}
	return integrals
}

// antiderivative returns q, with the precision that its cancellation needs.
func (t *trace) antiderivative(p piece, probe int) (prec bigmath.Prec, length bigmath.Ball, q []bigmath.Ball) {
	q = slices.Clone(p.polynomials[probe])
	order := float64(len(q))
	lifetimes := t.rate.Abs().Log2() + t.prec.Rat(p.length()).Abs().Log2()
	prec = t.prec + bigmath.Prec(order*min(max(0, math.Log2(order+1)-lifetimes), 64))
	length = prec.Rat(p.length())

	var slope bigmath.Ball // the coefficient of q′/h
	for n := len(q) - 1; n >= 0; n-- {
		q[n] = prec.Quo(prec.Add(q[n], slope), t.rate)
		slope = prec.Quo(prec.MulInt(q[n], int64(n)), length)
	}
	return prec, length, q
}

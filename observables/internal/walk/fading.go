package walk

import (
	"math/big"

	"github.com/bsyk-exact/bsyk/bigmath"
	"github.com/bsyk-exact/bsyk/observables/internal/octave"
)

// This file states a sector for the octaves at late times.

// Moving leaves out the empty and the full string, which no other becomes.
func (b Sector) Moving() Sector {
	return b.model.Sector(b.k, b.first, Sizes{1, b.model.N - 1})
}

// CanFade reports whether Fading serves the OTOC of a string in this block of sector 0 with one of x sites, over so
// many sectors.
//
// An entry off the diagonal is an alternating sum. In sector k, once s − k and N − s − k are at least q, each term is
// at most k·q²/(N/2 − k − q) times the one before. So for a large N only the rows at the ends have negative entries.
func (b Sector) CanFade(x, sectors int) bool {
	m := b.model
	isLarge := m.N/2 > (sectors+1)*(m.Q*m.Q+1)
	switch {
	case !m.mixes() || !isLarge:
		return false
	case m.IsNoisy():
		return m.fadesBeyondShortStrings(m.siteMoves().Abs().Mul(bigmath.MagOf(float64(2 * sectors))))
	case m.Fades() || x == 0 || x == m.N:
		return false
	}
	// Without a mirror, the bound on the differences has the rate of odd strings, at which even ones do not fade.
	return b.Mirror(Sign(x)) < 0 || b.HalfWidth() == 1 && (b.Mirror(1) != 0 || (x+b.first)%2 == 1 || x%2 == 1)
}

// Fading takes a system of this block, whose probes are at sizes up to a.
func (b Sector) Fading(system octave.System, a int) octave.Fading {
	f := octave.Fading{System: system, Settles: b.k == 0 && !b.model.Fades() && system.Mirror >= 0}
	if b.model.IsNoisy() {
		share := b.model.fadingShare()
		f.Importance = b.importanceOf(share.Mul(share, big.NewRat(1, 2)), a)
		f.Inflow = b.model.inflow
	}
	return f
}

// siteMoves is m, the rate at which a single fermion is left.
func (m Model) siteMoves() bigmath.Ball { return bigmath.Prec(64).BigInt(m.Leaving(1)) }

// inflow bounds (K + rate)·U, for the sizes K of a sector's entries and U = u^(s−a) with u^(2q−4) ≤ exp(δ).
//
// The jumps of a string are at most 1 − δ of its rate R of leaving, and raise U by at most (1 − δ)^(−½). So
// K·U ≤ −δ·R·U/2. Up to s = N/2q, the moves that hit one of its sites make R ≥ m·s/2. So K + rate can add to U only
// below s = 4·rate/(δ·m), where U ≤ exp(2·rate/((q − 2)·m)), or beyond N/2q.
func (m Model) inflow(rate bigmath.Mag) bigmath.Mag {
	const prec = bigmath.Prec(64)
	if !m.fadesBeyondShortStrings(rate) {
		return prec.Quo(bigmath.Int(1), bigmath.Ball{}).Abs() // no bound
	}
	exponent := prec.Quo(rate.Scale(1).Ball(), prec.MulInt(m.siteMoves(), m.Growth()))
	return rate.Mul(prec.Exp(exponent).Abs())
}

// fadesBeyondShortStrings reports whether noise alone makes δ·R/2 more than a rate, from the size N/2q on.
func (m Model) fadesBeyondShortStrings(rate bigmath.Mag) bool {
	const prec = bigmath.Prec(64)
	leaving := prec.MulInt(prec.BigInt(m.rates().site), int64(m.N/(2*m.Q)))
	return prec.Sub(prec.Mul(prec.Rat(m.fadingShare()), leaving).Scale(-1), rate.Ball()).Sign() > 0
}

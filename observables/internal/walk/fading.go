package walk

import (
	"math"
	"math/big"

	"github.com/bsyk-exact/bsyk/bigmath"
	"github.com/bsyk-exact/bsyk/observables/internal/clock"
	"github.com/bsyk-exact/bsyk/observables/internal/octave"
)

// This file states a sector for the octaves at late times.

// Moving leaves out the empty and the full string, which no other becomes.
func (b Sector) Moving() Sector {
	return b.model.Sector(b.k, b.first, Sizes{1, b.model.N - 1})
}

// CanFade reports whether Fading serves the OTOC of a string of a sites with one of x, over so many sectors.
//
// An entry off the diagonal is an alternating sum. In sector k, once s − k and N − s − k are at least q, each term is
// at most k·q²/(N/2 − k − q) times the one before. So for a large N only the rows at the ends have negative entries.
func (m Model) CanFade(a, x, sectors int) bool {
	isLarge := m.N/2 > (sectors+1)*(m.Q*m.Q+1)
	switch {
	case !isLarge || !m.mixes() || !m.Jumps() || m.Stationary().Frozen(a):
		return false
	case m.Fades(): // Every vector tends to zero.
		return true
	}
	// Sector 0 must tend to zero, or have differences that obey a matrix of their own, or not change at all.
	b := m.Sector(0, a, m.AllSizes()).Moving()
	return b.Mirror(Sign(x)) < 0 || b.HalfWidth() == 1 || m.Stationary().Frozen(x)
}

// HasStrongNoise reports whether long strings fade faster than the slowest modes of so many sectors. Their errors can
// then be weighed by an Importance.
func (m Model) HasStrongNoise(sectors int) bool {
	// No sector's slowest rate is above that at which its shortest string is left. A guess may be twice that.
	mostSites := 2 * (sectors + m.Stride())
	return m.IsNoisy() && m.fadesBeyondShortStrings(m.siteMoves().Abs().Mul(bigmath.MagOf(float64(mostSites))))
}

// Fading takes a system of this block, one of so many sectors. It has no Importance yet, and probes at sizes up to a.
func (b Sector) Fading(system octave.System, a, sectors int) octave.Fading {
	if b.model.HasStrongNoise(sectors) {
		return b.weighed(system, a)
	}
	settles := !b.model.Fades() && b.k == 0 && system.Mirror >= 0 && b.HalfWidth() == 1
	return octave.Fading{System: system, Settles: settles}
}

func (b Sector) weighed(system octave.System, a int) octave.Fading {
	f := octave.Fading{System: system}
	share := b.model.fadingShare()
	f.Importance = b.importanceOf(share.Mul(share, big.NewRat(1, 2)), a)
	f.Inflow = b.model.inflow
	return f
}

// siteMoves is m, the rate at which a single fermion is left.
func (m Model) siteMoves() bigmath.Ball { return bigmath.Prec(64).BigInt(m.Leaving(1)) }

// inflow bounds (K + rate)·U, for the sizes K of a sector's entries and U = u^(s−a) with u^(2q−4) ≤ exp(δ).
//
// A string of s sites is left at the rate R = L + ν·s, by its moves and by the noise. Its jumps are at most
// (1 − δ)·R, and raise U by at most (1 − δ)^(−½). So K·U ≤ −δ·R·U/2. Up to s = N/2q, the moves that hit one of its
// sites make R ≥ m·s/2. There K + rate can add to U only below s = 4·rate/(δ·m), where U ≤ exp(2·rate/((q − 2)·m)).
func (m Model) inflow(rate bigmath.Mag) bigmath.Mag {
	const prec = bigmath.Prec(64)
	if !m.fadesBeyondShortStrings(rate) {
		return bigmath.MagOf(math.Inf(1))
	}
	exponent := prec.Quo(rate.Scale(1).Ball(), prec.MulInt(m.siteMoves(), m.Growth()))
	return rate.Mul(prec.Exp(exponent).Abs())
}

// fadesBeyondShortStrings reports whether (K + rate)·U ≤ 0 from the size N/2q on.
//
// The jumps are a fixed part of L, so the bound on K·U/U is linear in L, which lies between 0 and s times that of a
// single fermion. At the first end it is −ν·s. At the second it is at most −δ·m·s/2, and δ·m ≥ ν. So K·U ≤ −ν·s·U/2.
func (m Model) fadesBeyondShortStrings(rate bigmath.Mag) bool {
	const prec = bigmath.Prec(64)
	byNoise := prec.MulInt(prec.BigInt(m.rates().site), int64(m.N/(2*m.Q)))
	return prec.Sub(byNoise.Scale(-1), rate.Ball()).Sign() > 0
}

// The rest of this file guesses. A slow mode is a string that has shrunk to a few sites, or has come to lack only a
// few, and stays so. It fades as fast as so many single fermions.

// shortest is the least size that a string can shrink to.
func (m Model) shortest(size int) int { return (size-1)%m.Stride() + 1 }

// hasMirror reports whether a string can reach the size N − s with each s.
func (m Model) hasMirror(size int) bool { return m.shortest(size) == m.shortest(m.N-size) }

// slowestSites counts those sites for the slowest mode that the errors of an OTOC of a and x sites
// can meet. If no weight is lost the mean size is such a mode too, of one site, unless a mirror excludes it.
func (g Guess) slowestSites(a, x int) int {
	m := g.m
	if m.Fades() {
		return m.shortest(a)
	}
	if m.hasMirror(a) && x%2 == 0 {
		return min(2, m.shortest(a))
	}
	return 1
}

// Slowest is the rate of that mode, or that at which a scrambled string loses weight, if that is slower.
func (g Guess) Slowest(a, x int) float64 {
	return min(g.FermionFading()+math.Log2(float64(g.slowestSites(a, x))), g.scrambledFading())
}

// FermionFading is the rate of a mode of one site.
func (g Guess) FermionFading() float64 { return g.growingMoves(0) }

// scrambledFading is +Inf if no weight is lost. It is up to q times too low for noise.
func (g Guess) scrambledFading() float64 {
	if !g.m.Fades() {
		return math.Inf(1)
	}
	return g.SiteMoves() + g.fadingShareBits() + math.Log2(float64(g.m.N)/float64(2*g.m.Q))
}

// fadingShareBits is the logarithm of the FadingShare, which may be too small for a float64.
func (g Guess) fadingShareBits() float64 { return bigmath.Prec(64).Rat(g.m.fadingShare()).Abs().Log2() }

// IsStiff guesses that long strings fade too fast for the octaves to follow them. A block needs a drift that is not
// small beside its loss.
func (g Guess) IsStiff() bool {
	const mostBits = 9
	return g.m.Fades() && g.scrambledFading() > g.FermionFading()+mostBits
}

// Depth is the most that this OTOC lies below that mode between two times, unless its plateau decides it. It is large
// if the strings are far longer than the mode, or cannot shrink to it.
func (g Guess) Depth(a, x int, earliest, latest clock.Time) float64 {
	sites := float64(g.slowestSites(a, x))
	perSite := g.Settled(latest)
	fall := g.fall(a, perSite)
	if g.m.Fades() {
		depth := max(0, fall-sites*perSite)
		if g.scrambledFading() < g.FermionFading()+math.Log2(sites) {
			depth = max(depth, min(fall, g.scrambledDepth(a, x)))
		}
		return depth
	}

	plateau := g.Plateau(a, x)
	if sites*g.Settled(earliest) > plateau {
		return 0
	}
	fall = min(fall, g.fall(g.m.N-a, perSite), g.fall(x, perSite), g.fall(g.m.N-x, perSite))
	return max(0, min(fall-sites*perSite, plateau))
}

// scrambledDepth is how small the OTOC of a scrambled string is beside its weight, unless a mirror excludes that mode.
func (g Guess) scrambledDepth(a, x int) float64 {
	switch {
	case g.m.IsNoisy(): // It favours short strings, and so biases each of the x sites.
		return -float64(min(x, g.m.N-x)) * g.fadingShareBits()
	case x%2 == 1 && !g.m.hasMirror(a):
		return g.Plateau(a, x)
	}
	return 0
}

// fall is how unlikely a string is to have stayed as it is, or else to have shrunk as far as it can and stayed so.
func (g Guess) fall(size int, perSite float64) float64 {
	shortest := g.m.shortest(size)
	shrinking := log2Binomial(g.m.N, min(g.detour(size), g.m.N/2)) - log2Binomial(g.m.N, shortest)
	shrinking -= float64(size-shortest) / float64(g.m.Growth()) * math.Log2(g.JumpingShare())
	return min(float64(size)*perSite, shrinking+float64(shortest)*perSite)
}

// detour is the size from which shrinking is as unlikely as it is from this one. A short string loses sites in moves
// that lie wholly within it, which take q − 2 at a time. Any other way is rarer.
func (g Guess) detour(size int) int {
	taken := g.m.Q - 2
	for _, move := range g.moves {
		if move.q > 2 {
			taken = min(taken, move.q-2)
		}
	}
	shortest := g.m.shortest(size)
	moves := (size - shortest + taken - 1) / taken
	return shortest + moves*taken
}

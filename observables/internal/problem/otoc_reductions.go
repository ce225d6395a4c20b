package problem

import (
	"math"

	"github.com/bsyk-exact/bsyk/bigmath"
	"github.com/bsyk-exact/bsyk/observables/internal/clock"
	"github.com/bsyk-exact/bsyk/observables/internal/octave"
	"github.com/bsyk-exact/bsyk/observables/internal/walk"
	"github.com/bsyk-exact/bsyk/sparse"
	"github.com/bsyk-exact/bsyk/taylor"
)

// meanBounds holds for the mean of any function within ±1, because P is stochastic.
var meanBounds = fixedBounds(bigmath.Pow2(0))

func (p *otocProblem) Reductions(clock.Time, float64) []*Reduction {
	all := []*Reduction{p.withHops((*otocProblem).bySectors), p.byChain()}
	if p.IsSmooth(p.operators[0].size) && p.IsShort(p.b) {
		all = append(all, p.withHops((*otocProblem).byOctaves))
	}
	return all
}

func (p *otocProblem) withHops(reduce func(*otocProblem) *Reduction) *Reduction {
	return splittingHops(p.Model, func(m walk.Model) *Reduction {
		same := *p
		same.Model = m
		return reduce(&same)
	})
}

// byChain evolves the sign (−1)^s1 itself.
func (p *otocProblem) byChain() *Reduction {
	c := p.Chain(p.b, p.operators[0].size%2)
	r := chainReduction(p.Model, c, len(p.operators))
	r.Terms *= 2 // for the signs
	r.Signed = true
	r.Moments = meanBounds
	r.Rate = p.Guess().Rate(p.b)
	r.Build = func(int, bigmath.Prec) taylor.System {
		system := taylor.System{Matrix: c.Matrix()}
		c.Each(p.b, p.N-p.b, func(s1, s2 int) {
			sign := bigmath.Int(int64(walk.Sign(s1)))
			system.Start = append(system.Start, sparse.Entry{Index: c.Index(s1, s2), Value: sign})
		})
		for _, o := range p.operators {
			system.Probes = append(system.Probes, unitVector(c.Index(o.shared, o.size-o.shared)))
		}
		return system
	}
	return r
}

// bySectors evaluates E = Σ_k Z_k(a, b, shared)·(exp(tM_k)·v)[a], with v[s] = (−2)^k·κ_(b−k)(s−k; N−2k).
func (p *otocProblem) bySectors() *Reduction {
	folded := func(k int) walk.Sector { return p.block(k).Folded(walk.Sign(p.b - k)) }
	r := p.overSectors(folded)
	r.Moments = meanBounds
	r.Symmetric = true
	r.StartBits = p.Guess().Strings(p.b)
	r.Probed = float64(len(p.operators)) / max(1, r.Rows(0))
	r.Build = func(k int, prec bigmath.Prec) taylor.System {
		b := folded(k)
		return taylor.System{Matrix: b.Matrix(), Start: b.Krawtchouk(prec, p.b-k), Probes: p.probes(prec, k, b)}
	}
	return r
}

// byOctaves is the sum of bySectors, with polynomials in the size for the vectors.
func (p *otocProblem) byOctaves() *Reduction {
	r := p.overSectors(p.block).smoothly(Smooth{
		Build: func(k int, prec bigmath.Prec) octave.System {
			system := p.block(k).SmoothKrawtchouk(p.b - k)
			system.Probes = p.probes(prec, k, p.block(k))
			system.Importance = p.block(k).Importance(p.operators[0].size) // an OTOC that fades has one operator
			return system
		},
		Sharpness: min(p.b, p.N-p.b),
		Sides:     func(k int) float64 { return sidesOf(p.block(k)) },
	})
	r.Smooth.Fading = p.fading(r.Systems)
	return r
}

func (p *otocProblem) sizes() walk.Sizes {
	return p.Reachable(walk.Sizes{Low: p.operators[0].size, High: p.operators[0].size})
}

func (p *otocProblem) block(k int) walk.Sector { return p.Sector(k, p.operators[0].size, p.sizes()) }

func (p *otocProblem) overSectors(block func(k int) walk.Sector) *Reduction {
	last := 0
	for _, o := range p.operators {
		last = max(last, p.lastSector(o))
	}
	r := sectorReduction(p.Model, last+1, len(p.operators), p.sizes(), block)
	r.Rate = p.Guess().Rate(p.b)
	r.LostBits = math.Log2(3) * float64(last)
	return r
}

func (p *otocProblem) probes(prec bigmath.Prec, k int, b walk.Sector) []sparse.Vector {
	probes := make([]sparse.Vector, len(p.operators))
	for i, o := range p.operators {
		if k <= p.lastSector(o) {
			weight := prec.Fraction(b.Weight(o.size, p.b, o.shared)).Scale(int64(k))
			probes[i] = b.Pick(o.size, prec.MulInt(weight, int64(walk.Sign(k))))
		}
	}
	return probes
}

// lastSector is the highest sector that both strings reach.
func (p *otocProblem) lastSector(o operator) int { return min(o.size, p.b, p.N-o.size, p.N-p.b) }

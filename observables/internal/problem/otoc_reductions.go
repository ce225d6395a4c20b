package problem

import (
	"math"

	"github.com/bsyk-exact/bsyk/bigmath"
	"github.com/bsyk-exact/bsyk/observables/internal/clock"
	"github.com/bsyk-exact/bsyk/observables/internal/walk"
	"github.com/bsyk-exact/bsyk/sparse"
	"github.com/bsyk-exact/bsyk/taylor"
)

// meanBounds holds for the mean of any function within ±1, because P is stochastic.
var meanBounds = fixedBounds(bigmath.Pow2(0))

func (p *otocProblem) Reductions(clock.Time, float64) []*Reduction {
	return []*Reduction{p.bySectors(), p.byChain()}
}

// byChain evolves the sign (−1)^s1 itself.
func (p *otocProblem) byChain() *Reduction {
	c := p.Chain(p.b, p.operators[0].size%2)
	r := chainReduction(p.Model, c, len(p.operators))
	r.Terms *= 2 // for the signs
	r.Moments, r.Rate = meanBounds, p.Guess().Rate(p.b)
	r.Build = func(int, bigmath.Prec) taylor.System {
		system := taylor.System{Matrix: c.Matrix()}
		c.Each(p.b, p.N-p.b, func(s1, s2 int) {
			system.Start = append(system.Start, sparse.Entry{Index: c.Index(s1, s2), Value: bigmath.Int(int64(walk.Sign(s1)))})
		})
		for _, o := range p.operators {
			system.Probes = append(system.Probes, sparse.Vector{{Index: c.Index(o.shared, o.size-o.shared), Value: bigmath.Int(1)}})
		}
		return system
	}
	return r
}

// bySectors evaluates E = Σ_k Z_k(a, b, shared)·(exp(tM_k)·v)[a], with v[s] = (−2)^k·κ_(b−k)(s−k; N−2k).
func (p *otocProblem) bySectors() *Reduction {
	first, last := p.operators[0].size, 0
	for _, o := range p.operators {
		last = max(last, p.lastSector(o))
	}
	sizes := p.Reachable(walk.Sizes{Low: first, High: first})
	block := func(k int) walk.Sector { return p.Sector(k, first, sizes).Folded(walk.Sign(p.b - k)) }
	r := sectorReduction(p.Model, last+1, len(p.operators), sizes, block)
	r.Moments, r.Rate, r.LostBits = meanBounds, p.Guess().Rate(p.b), math.Log2(3)*float64(last)
	r.Probed = float64(len(p.operators)) / max(1, r.Rows(0))
	r.Build = func(k int, prec bigmath.Prec) taylor.System {
		b := block(k)
		system := taylor.System{Matrix: b.Matrix(), Start: b.Krawtchouk(prec, p.b-k), Probes: make([]sparse.Vector, len(p.operators))}
		for i, o := range p.operators {
			if k <= p.lastSector(o) {
				weight := prec.Fraction(b.Weight(o.size, p.b, o.shared)).Scale(int64(k))
				system.Probes[i] = b.Pick(o.size, prec.MulInt(weight, int64(walk.Sign(k))))
			}
		}
		return system
	}
	return r
}

// lastSector is the highest sector that both strings reach.
func (p *otocProblem) lastSector(o operator) int { return min(o.size, p.b, p.N-o.size, p.N-p.b) }

package observables

import (
	"math"
	"math/big"

	"github.com/bsyk-exact/bsyk/bigmath"
	"github.com/bsyk-exact/bsyk/sparse"
	"github.com/bsyk-exact/bsyk/taylor"
)

// meanBounds holds for the mean of any function within ±1, because P is stochastic.
var meanBounds = fixedBounds(bigmath.Pow2(0))

func (p *otocProblem) reductions(Time, float64) []*reduction {
	return []*reduction{p.bySectors(), p.byChain()}
}

// byChain evolves the sign (−1)^s1 itself.
func (p *otocProblem) byChain() *reduction {
	c := chain{p.Model, p.b, p.operators[0].size % 2}
	r := c.reduction()
	r.terms *= 2 // for the signs
	r.moments, r.log2Rate = meanBounds, p.guessRate(p.b)
	r.build = func(int, bigmath.Prec) taylor.System {
		system := taylor.System{Matrix: c.matrix()}
		c.each(p.b, p.N-p.b, func(s1, s2 int) {
			system.Start = append(system.Start, sparse.Entry{Index: c.index(s1, s2), Value: bigmath.Int(int64(signOf(s1)))})
		})
		for _, o := range p.operators {
			system.Probes = append(system.Probes, sparse.Vector{{Index: c.index(o.shared, o.size-o.shared), Value: bigmath.Int(1)}})
		}
		return system
	}
	return r
}

// bySectors evaluates E = Σ_k Z_k(a, b, shared)·(exp(tM_k)·v)[a], with v[s] = (−2)^k·κ_(b−k)(s−k; N−2k).
func (p *otocProblem) bySectors() *reduction {
	first, last := p.operators[0].size, 0
	for _, o := range p.operators {
		last = max(last, p.lastSector(o.size, p.b))
	}
	sizes := p.reachable(sizeRange{first, first})
	block := func(k int) sector { return p.sector(k, first, sizes).folded(signOf(p.b - k)) }
	r := p.sectorReduction(last+1, sizes, block)
	r.moments, r.log2Rate, r.lostBits = meanBounds, p.guessRate(p.b), math.Log2(3)*float64(last)
	r.probed = float64(len(p.operators)) / max(1, r.rows(0))
	r.build = func(k int, prec bigmath.Prec) taylor.System {
		b := block(k)
		system := taylor.System{Matrix: b.matrix(), Start: b.krawtchouk(prec, p.b-k), Probes: make([]sparse.Vector, len(p.operators))}
		for i, o := range p.operators {
			if k <= p.lastSector(o.size, p.b) {
				weight := prec.Fraction(p.sectorWeight(k, o.size, p.b, o.shared)).Scale(int64(k))
				system.Probes[i] = b.pick(o.size, prec.MulInt(weight, int64(signOf(k))))
			}
		}
		return system
	}
	return r
}

// krawtchoukRatio is κ_x(r; n) = K_x(r; n)/C(n, x), the mean of (−1)^|R∩X| over sets of r and x sites out of n.
// It is the hypergeometric sum ₂F₁(−r, −x; −n; 2), and κ_x(n−r) = (−1)^x·κ_x(r).
func krawtchoukRatio(x, r, n int) bigmath.Fraction {
	return ratioSeries(min(r, x), func(j int) (num, den *big.Int) { return product(-2, r-j, x-j), product(j+1, n-j) })
}

// krawtchouk is the vector κ_x(s−k; N−2k), by the exact recurrence (n−r)·K(r+1) = (n−2x)·K(r) − r·K(r−1).
func (b sector) krawtchouk(prec bigmath.Prec, x int) sparse.Vector {
	n, first := b.N-2*b.k, b.first-b.k
	total := binomial(n, x)
	direct := func(r int) *big.Int {
		ratio := krawtchoukRatio(x, r, n)
		return ratio.Num.Quo(ratio.Num.Mul(ratio.Num, total), ratio.Den)
	}
	inverse := prec.Quo(bigmath.Int(1), prec.BigInt(total))
	previous, current := direct(max(0, first-1)), direct(first)
	v := make(sparse.Vector, 0, b.rows)
	var small, term big.Int
	for r := first; ; r++ {
		if (r-first)%b.stride() == 0 {
			row := b.row(r + b.k)
			if current.Sign() != 0 {
				v = append(v, sparse.Entry{Index: row, Value: prec.Mul(prec.BigInt(current), inverse)})
			}
			if row == b.rows-1 {
				return v
			}
		}
		previous.Mul(previous, small.SetInt64(int64(-r)))
		previous.Add(previous, term.Mul(current, small.SetInt64(int64(n-2*x))))
		previous, current = current, previous.Quo(previous, small.SetInt64(int64(n-r)))
	}
}

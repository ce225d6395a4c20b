package pruned

import (
	"github.com/bsyk-exact/bsyk/bigmath"
	"github.com/bsyk-exact/bsyk/observables/internal/pruned/lattice"
	"github.com/bsyk-exact/bsyk/observables/internal/pruned/long"
	"github.com/bsyk-exact/bsyk/observables/internal/pruned/short"
)

// fixedProbe is a System.Probe, as each tier stores it. It takes the place of the weights in the inner products, and
// then y is 1 everywhere.
type fixedProbe struct {
	short []*short.Factors
	long  *long.Factors
	// ones stands for y. Each of its parts is all of it, and its norm is that of the true y.
	ones *vector
}

func (t *tiers) newFixedProbe(probe, weights lattice.Product) *fixedProbe {
	f := &fixedProbe{ones: t.newVector(0)}
	f.ones.norm = probeNorm(probe, weights)
	for _, p := range t.short {
		f.short = append(f.short, p.Store(probe))
		f.ones.short = append(f.ones.short, p.Ones())
	}
	if t.long != nil {
		f.long = t.long.Store(probe)
		f.ones.long = t.long.Ones()
	}
	return f
}

func (f *fixedProbe) drift(tier int) bigmath.Mag {
	if tier == len(f.short) {
		return f.long.Drift
	}
	return f.short[tier].Drift
}

// probeNorm uses ‖y‖² = Σ Probe²/Weights, which is a product of two sums.
func probeNorm(probe, weights lattice.Product) bigmath.Mag {
	const prec = bigmath.Prec(64)
	square := func(probe, weights []bigmath.Ball) (sum bigmath.Mag) {
		for i, u := range probe {
			sum = sum.Add(prec.Quo(prec.Mul(u, u), weights[i]).Abs())
		}
		return sum
	}
	return square(probe.A, weights.A).Mul(square(probe.B, weights.B)).Sqrt()
}

// unweighted is the y of a probe.
func unweighted(probe, weights lattice.Product) lattice.Product {
	const prec = bigmath.Prec(64)
	side := func(probe, weights []bigmath.Ball) (y []bigmath.Ball) {
		for i, u := range probe {
			y = append(y, prec.Quo(u, weights[i]))
		}
		return y
	}
	return lattice.Product{A: side(probe.A, weights.A), B: side(probe.B, weights.B)}
}

package problem

import (
	"context"
	"fmt"
	"math"
	"math/big"

	"github.com/bsyk-exact/bsyk/bigmath"
	"github.com/bsyk-exact/bsyk/observables/internal/clock"
	"github.com/bsyk-exact/bsyk/observables/internal/near"
	"github.com/bsyk-exact/bsyk/observables/internal/octave"
	"github.com/bsyk-exact/bsyk/observables/internal/walk"
	"github.com/bsyk-exact/bsyk/sparse"
	"github.com/bsyk-exact/bsyk/taylor"
)

// Size is the problem of the mean and the variance of the size of an operator that starts as one string.
func Size(m walk.Model, initial int) Problem { return sizeProblem{m, initial} }

// sizeProblem has as outputs the means of d and d², with d = 1 − 2s/N.
type sizeProblem struct {
	walk.Model
	initial int
}

func (p sizeProblem) Name() string {
	return fmt.Sprintf("size %s initial=%d", p.Model.Name(), p.initial)
}

func (p sizeProblem) Columns() int { return 2 }

func (p sizeProblem) Constant() bool {
	if !p.Jumps() {
		return true
	}
	mirrorsToAnotherSize := p.Stationary().Mirrors(p.initial) && 2*p.initial != p.N
	return !p.Stationary().Spreads(p.initial) && !mirrorsToAnotherSize
}

func (p sizeProblem) Values(prec near.Prec, means []near.Number) []near.Number {
	half := near.Int(p.N / 2)
	d := means[0]
	if 2*p.initial == p.N && !p.IsNoisy() {
		d = near.Number{} // by the symmetry s → N − s; the mean N/2 may be a tie
	}
	return []near.Number{
		prec.Mul(half, prec.Sub(near.Int(1), d)),
		prec.Mul(prec.Mul(half, half), prec.Sub(means[1], prec.Mul(d, d))),
	}
}

func (p sizeProblem) Exact(ctx context.Context, t clock.Time, rounding near.Rounding) ([]string, error) {
	return atEitherEnd(ctx, p, t, rounding, p.start()...)
}

func (p sizeProblem) start() []near.Number {
	d := near.Ratio(p.N-2*p.initial, p.N)
	return []near.Number{d, near.Prec(64).Mul(d, d)}
}

// Plateau uses d = κ_1 and N·d² = 1 + (N−1)·κ_2, whose stationary means are those of two OTOCs.
func (p sizeProblem) Plateau(prec near.Prec) []near.Number {
	kappa2 := p.Stationary().Parity(prec, p.initial, 2)
	square := prec.Add(near.Ratio(1, p.N), prec.Mul(near.Ratio(p.N-1, p.N), kappa2))
	return []near.Number{p.Stationary().Parity(prec, p.initial, 1), square}
}

func (p sizeProblem) ExactWork(t clock.Time, _ float64) Work {
	if !t.IsInf() || p.Constant() {
		return Work{}
	}
	return parityWork(p.Model, p.initial, 2, 8)
}

// ExtraBits allows for the variance, a small difference between two outputs near 1 until the operator has grown.
func (p sizeProblem) ExtraBits(t clock.Time) (fixed, decay float64) {
	return 2*math.Log2(float64(p.N)) + max(0, -p.Guess().Age(t)), 0
}

func (p sizeProblem) Reductions(clock.Time, float64) []*Reduction {
	all := []*Reduction{p.withHops(sizeProblem.bySectors), p.byChain()}
	if p.IsSmooth(p.initial) && p.Stationary().Spreads(p.initial) {
		all = append(all, p.withHops(sizeProblem.byOctaves))
	}
	return all
}

func (p sizeProblem) withHops(reduce func(sizeProblem) *Reduction) *Reduction {
	return splittingHops(p.Model, func(m walk.Model) *Reduction {
		r := reduce(sizeProblem{m, p.initial})
		r.Rate = m.Guess().Rate(2)
		return r
	})
}

// bySectors evolves d and d² in sector 0, one in each system. Under s → N − s the first is odd and the second even.
func (p sizeProblem) bySectors() *Reduction {
	block := func(output int) walk.Sector { return p.Sector(0, p.initial, p.AllSizes()).Folded(-walk.Sign(output)) }
	r := sectorReduction(p.Model, 2, 2, p.AllSizes(), block)
	r.Moments = meanBounds
	r.Symmetric = true
	r.Build = func(output int, prec bigmath.Prec) taylor.System {
		b := block(output)
		system := taylor.System{Matrix: b.Matrix(), Probes: make([]sparse.Vector, 2)}
		for row := range b.Rows {
			value := p.powerOfD(prec, b.Size(row), output+1)
			system.Start = append(system.Start, sparse.Entry{Index: row, Value: value})
		}
		system.Probes[output] = b.Pick(p.initial, bigmath.Int(1))
		return system
	}
	return r
}

// byChain evolves the same two functions on the chain whose inner region is the initial string.
func (p sizeProblem) byChain() *Reduction {
	c := p.Chain(p.initial, p.initial%2)
	r := chainReduction(p.Model, c, 2)
	r.Rate = p.Guess().Rate(2)
	r.Systems = 2
	r.Terms *= 2 // for the signs
	r.Signed = true
	r.Moments = meanBounds
	r.Build = func(output int, prec bigmath.Prec) taylor.System {
		system := taylor.System{Matrix: c.Matrix(), Probes: make([]sparse.Vector, 2)}
		c.Each(p.initial, p.N-p.initial, func(s1, s2 int) {
			value := p.powerOfD(prec, s1+s2, output+1)
			system.Start = append(system.Start, sparse.Entry{Index: c.Index(s1, s2), Value: value})
		})
		system.Probes[output] = unitVector(c.Index(p.initial, 0))
		return system
	}
	return r
}

func (p sizeProblem) byOctaves() *Reduction {
	b := p.Sector(0, p.initial, p.AllSizes())
	r := sectorReduction(p.Model, 2, 2, p.AllSizes(), func(int) walk.Sector { return b }).smoothly(Smooth{
		Build: func(output int, _ bigmath.Prec) octave.System {
			system := p.smoothSystem(b, output)
			system.Importance = b.Importance(p.initial)
			return system
		},
		Sharpness: 2,
		Sides:     func(int) float64 { return sidesOf(b) },
	})

	r.Smooth.Fading = p.fading(b.Moving())
	return r
}

// fading uses that, up to a multiple of the echo, the outputs are the OTOCs with one site and with two, in sector 0.
func (p sizeProblem) fading(moving walk.Sector) *Fading {
	first := newOTOC(p.Model, p.initial, 1, 0).fading(1)
	second := newOTOC(p.Model, p.initial, 2, 0).fading(1)
	if first == nil || second == nil {
		return nil
	}
	byOutput := []*Fading{first, second}
	return &Fading{
		Build: func(output int, _ bigmath.Prec) octave.Fading {
			return moving.Fading(p.smoothSystem(moving, output), p.initial, 1)
		},
		Slowest: first.Slowest,
		Sites:   first.Sites,
		Weighed: first.Weighed,
		Growing: func(output int) float64 { return byOutput[output].Growing(0) },
		Depth:   second.Depth,
	}
}

// smoothSystem evolves d for the first output, and d² for the second.
func (p sizeProblem) smoothSystem(b walk.Sector, output int) octave.System {
	system := b.Smooth(output+1, func(size int) *big.Rat {
		d := big.NewRat(int64(p.N-2*size), int64(p.N))
		if output == 1 {
			d.Mul(d, d)
		}
		return d
	})
	system.Mirror = b.Mirror(-walk.Sign(output))
	system.Probes = make([]sparse.Vector, 2)
	system.Probes[output] = b.Pick(p.initial, bigmath.Int(1))
	return system
}

func (p sizeProblem) powerOfD(prec bigmath.Prec, size, power int) bigmath.Ball {
	return prec.Pow(prec.QuoInt(bigmath.Int(int64(p.N-2*size)), int64(p.N)), uint64(power))
}

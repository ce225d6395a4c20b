package problem

import (
	"context"
	"fmt"
	"math"
	"math/bits"

	"github.com/bsyk-exact/bsyk/bigmath"
	"github.com/bsyk-exact/bsyk/observables/internal/clock"
	"github.com/bsyk-exact/bsyk/observables/internal/near"
	"github.com/bsyk-exact/bsyk/observables/internal/octave"
	"github.com/bsyk-exact/bsyk/observables/internal/pruned"
	"github.com/bsyk-exact/bsyk/observables/internal/pruned/lattice"
	"github.com/bsyk-exact/bsyk/observables/internal/walk"
	"github.com/bsyk-exact/bsyk/sparse"
	"github.com/bsyk-exact/bsyk/taylor"
)

// Page is the problem of the entropy of a region of whole pairs, in a state that starts as a product over pairs.
// The state is pure, so it takes the smaller side.
func Page(m walk.Model, region int) Problem { return pageProblem{m, min(region, m.N-region)} }

// pageProblem has the one output X = Σ P_t(S → S′), over the strings S of whole pairs and S′ in the region.
// It is at least 1, and the purity is X/2^(c/2).
type pageProblem struct {
	walk.Model
	c int
}

func (p pageProblem) Name() string { return fmt.Sprintf("page %s region=%d", p.Model.Name(), p.c) }

func (p pageProblem) Columns() int { return 1 }

func (p pageProblem) Constant() bool { return p.c == 0 || p.Stationary().Frozen(2) }

func (p pageProblem) Values(prec near.Prec, overlap []near.Number) []near.Number {
	return []near.Number{logOverRootOfTwo(prec+32, overlap[0], p.c).Neg()}
}

func (p pageProblem) Exact(ctx context.Context, t clock.Time, rounding near.Rounding) ([]string, error) {
	if !t.IsInf() || p.Constant() {
		return []string{"0"}, nil
	}
	return atEitherEnd(ctx, p, t, rounding)
}

func (p pageProblem) Plateau(prec near.Prec) []near.Number {
	return []near.Number{p.Stationary().PairOverlap(prec, p.c)}
}

func (p pageProblem) ExactWork(t clock.Time, bits float64) Work {
	return entropyProblem{Model: p.Model, a: p.c, c: p.c, overlap: p.c}.ExactWork(t, bits)
}

// ExtraBits allows for early times, when the entropy is still near 0.
func (p pageProblem) ExtraBits(t clock.Time) (early, decay float64) {
	return max(0, -p.Guess().Age(t)), 0
}

func (p pageProblem) Reductions(earliest clock.Time, bits float64) []*Reduction {
	all := []*Reduction{p.byChain(), p.bySectors(earliest, p.cut().needed(earliest, bits))}
	if p.IsNarrow() && p.IsShort(p.c) {
		all = append(all, splittingHops(p.Model, func(m walk.Model) *Reduction {
			return pageProblem{m, p.c}.byOctaves()
		}))
	}
	return all
}

// cut bounds the norms. P commutes with the permutations that keep the region, so the strings of whole pairs can be
// averaged over those. As C(n,i)² ≤ C(2n,2i), each state of the chain then adds at most 1 to their squared norm, and
// fewer than N² states have any. The strings in the region have the norm 2^(c/2).
func (p pageProblem) cut() sectorCut {
	return sectorCut{p.Model, p.c, int64(p.c/2 + bits.Len(uint(p.N)))}
}

// byChain evolves the indicator of the strings in the region. The other vector is short but spread over the whole grid,
// so it is not evolved, and pruning is cheap even at full length.
func (p pageProblem) byChain() *Reduction {
	c := p.Chain(p.c, 0)
	r := chainReduction(p.Model, c, 1)
	p.describe(r)
	r.Probed = 0.5
	r.Build = func(_ int, prec bigmath.Prec) taylor.System {
		var start, probe sparse.Vector
		pairs := c.Pairs(prec)
		c.Each(p.c, p.N-p.c, func(s1, s2 int) {
			if s2 == 0 {
				start = append(start, sparse.Entry{Index: c.Index(s1, s2), Value: bigmath.Int(1)})
			}
			if s1%2 == 0 {
				probe = append(probe, sparse.Entry{Index: c.Index(s1, s2), Value: prec.Mul(pairs.A[s1], pairs.B[s2])})
			}
		})
		return taylor.System{Matrix: c.Matrix(), Start: start, Probes: []sparse.Vector{probe}}
	}
	r.Halves = p.halves()
	return r
}

func (p pageProblem) halves() *Halves {
	h := newHalves(p.Model, []int{p.c})
	h.FullLength = true
	h.build = func(_ int, prec bigmath.Prec, resize func(int) int) (pruned.System, walk.Model) {
		region := resize(p.c)
		m := p.Resized(region + resize(p.N-p.c))
		c := m.Chain(region, 0)
		return pruned.System{
			Matrix:  c.Grid(prec),
			Vectors: []lattice.Product{c.FractionInside(prec, region, region)},
			Outputs: make([]pruned.Output, 1),
			Probe:   new(c.Pairs(prec)),
		}, m
	}
	h.Smallest = func(t clock.Time) float64 { return float64(p.c) / 4 * min(1, math.Exp2(p.Guess().Age(t))/2) }
	return h
}

// sizes are those that the strings in the region can reach.
func (p pageProblem) sizes() walk.Sizes { return p.Reachable(walk.Sizes{Low: 0, High: p.c}) }

// blocks counts the blocks of even sizes in each sector.
func (p pageProblem) blocks() int { return max(1, p.Stride()/2) }

// block counts through those of the even sectors. The odd ones do not meet the pairs.
func (p pageProblem) block(index int) walk.Sector {
	return p.Sector(2*(index/p.blocks()), 2*(index%p.blocks()), p.sizes())
}

// overSectors starts a reduction to the even sectors below a count.
func (p pageProblem) overSectors(count int) *Reduction {
	return sectorReduction(p.Model, (count+1)/2*p.blocks(), 1, p.sizes(), p.block)
}

// byOctaves evolves the pairs, and sums over the few strings in a small region. A block is symmetric for the weights
// C(N−2k, s−k). So the probe of bySectors over those weights is a start, and its start times them is a probe.
func (p pageProblem) byOctaves() *Reduction {
	r := p.overSectors(p.c + 1)
	r.Rate = p.Guess().Rate(p.c)
	r.ProbeBits = math.Log2(5) * float64(p.c/2) // Sector k has about C(c/2, k/2)·2^(c−k).
	r.Probed = float64(p.c+1) / float64(p.sizes().High+1)
	return r.smoothly(Smooth{
		Build: func(index int, prec bigmath.Prec) octave.System {
			b := p.block(index)
			system := b.SmoothPairShare()
			system.Probes = []sparse.Vector{b.Subsets(prec, p.c, b.PairWeight(prec, p.c))}
			return system
		},
		Sides: func(int) float64 { return 0 }, // Only the exact rows are evolved.
	})
}

// bySectors sums the sectors below a count, and bounds the rest.
func (p pageProblem) bySectors(earliest clock.Time, count int) *Reduction {
	r := p.overSectors(count)
	p.describe(r)
	r.Symmetric = true
	r.Probed = 1
	r.LostBits = p.Guess().Overlap(p.c, p.Guess().Age(earliest)) / 2
	r.WithSystems = func(systems int) *Reduction { return p.bySectors(earliest, min(p.c+1, 2*(systems/p.blocks()))) }
	r.Build = func(index int, prec bigmath.Prec) taylor.System {
		b := p.block(index)
		probes := []sparse.Vector{b.Pairs(prec, p.c)}
		return taylor.System{Matrix: b.Matrix(), Start: b.FractionInside(prec, p.c), Probes: probes}
	}
	if count <= p.c {
		r.Dropped = p.cut().dropped(count + count%2)
	}
	return r
}

// describe sets what the chain and the sectors have in common.
func (p pageProblem) describe(r *Reduction) {
	r.Moments = fixedBounds(bigmath.Pow2(p.cut().normBits))
	r.Rate = p.Guess().Rate(p.c)
	r.ProbeBits = float64(p.N / 2)
}

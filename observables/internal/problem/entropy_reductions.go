package problem

import (
	"math"

	"github.com/bsyk-exact/bsyk/bigmath"
	"github.com/bsyk-exact/bsyk/observables/internal/clock"
	"github.com/bsyk-exact/bsyk/observables/internal/pruned"
	"github.com/bsyk-exact/bsyk/observables/internal/walk"
	"github.com/bsyk-exact/bsyk/sparse"
	"github.com/bsyk-exact/bsyk/taylor"
)

func (p entropyProblem) Reductions(earliest clock.Time, bits float64) []*Reduction {
	all := []*Reduction{p.byChain(), p.bySectors(earliest, p.cut().needed(earliest, bits))}
	if p.c < math.MaxInt32/8 { // Beyond that its systems cannot be counted on every platform.
		all = append(all, p.byNarrowProbes())
	}
	if p.IsNarrow() && p.IsShort(p.c) {
		all = append(all, splittingHops(p.Model, func(m walk.Model) *Reduction {
			return entropyProblem{m, p.a, p.c, p.overlap}.byOctaves(bits)
		}))
	}
	return all
}

// sizes are those that the strings inside C can reach.
func (p entropyProblem) sizes() walk.Sizes { return p.Reachable(walk.Sizes{Low: 0, High: p.c}) }

// byChain evolves the indicator of the strings inside C. Nothing is negative, so no precision is lost.
func (p entropyProblem) byChain() *Reduction {
	even := p.Chain(p.c, 0)
	r := chainReduction(p.Model, even, 2)
	r.Systems = 2 // one for each parity of the size
	r.Build = p.chainSystem
	r.Moments = p.momentBounds(true)
	r.Halves = p.halves()

	r.Rate = p.Guess().Rate(p.c)
	r.ProbeBits = float64(max(p.a, p.N-p.a))
	for _, input := range p.inputs() {
		r.Probed += float64(input.overlap+1) * float64(input.size-input.overlap+1) / 2 / even.Rows()
	}
	return r
}

func (p entropyProblem) chainSystem(parity int, prec bigmath.Prec) taylor.System {
	inputs := p.inputs()
	most1, most2 := p.c, 0
	if 2*p.c == p.N {
		// Let C be the outer region. The start is then one line, and the lines not yet reached cost nothing.
		most1, most2 = 0, p.c
		for i, input := range inputs {
			inputs[i].overlap = input.size - input.overlap
		}
	}

	c := p.Chain(p.c, parity)
	system := taylor.System{Matrix: c.Matrix()}
	c.Each(most1, most2, func(s1, s2 int) {
		system.Start = append(system.Start, sparse.Entry{Index: c.Index(s1, s2), Value: bigmath.Int(1)})
	})
	for _, input := range inputs {
		system.Probes = append(system.Probes, c.Subsets(prec, input.size, input.overlap))
	}
	return system
}

// halves pairs the indicator of C with those of A and B, averaged over the strings of a state. One that is C's own, or
// its mirror image in an equal bipartition, needs no evolution of its own.
func (p entropyProblem) halves() *Halves {
	inputs := p.inputs()
	evolved := []int{regionC}
	sizes := []int{p.c}
	var outputs []pruned.Output
	for i, input := range inputs {
		swapped := 2*p.c == p.N && input.overlap == 0
		switch {
		case swapped || input == region{p.c, p.c}:
			outputs = append(outputs, pruned.Output{Swapped: swapped})
		case i == 1 && input == inputs[0]:
			outputs = append(outputs, outputs[0])
		default:
			outputs = append(outputs, pruned.Output{Vector: len(evolved)})
			evolved = append(evolved, i)
			sizes = append(sizes, input.size)
		}
	}

	h := newHalves(p.Model, sizes)
	h.build = func(parity int, prec bigmath.Prec, resize func(int) int) (pruned.System, walk.Model) {
		resized := p.resized(resize)
		regions := resized.regions()
		c := resized.Chain(resized.c, parity)
		system := pruned.System{Matrix: c.Grid(prec), Outputs: outputs}
		for _, i := range evolved {
			system.Vectors = append(system.Vectors, c.FractionInside(prec, regions[i].size, regions[i].overlap))
		}
		return system, resized.Model
	}
	if inputs[0] == (region{p.c, p.c}) { // momentBounds derives the ratio.
		h.NormRatios = []bigmath.Mag{bigmath.Pow2(0), bigmath.Pow2(int64(p.N/2 - p.c))}
	}
	// I3 is the smallest. It starts as the square of the time, and needs C to be a fair part of all the sites.
	h.Smallest = func(t clock.Time) float64 {
		age, c := math.Exp2(p.Guess().Age(t)), float64(p.c)
		return c * c / float64(p.N) * min(1, age*age/4)
	}
	return h
}

// regionC is the index of the output region among the regions.
const regionC = 2

// regions lists A, B and C.
func (p entropyProblem) regions() [3]region {
	inputs := p.inputs()
	return [3]region{inputs[0], inputs[1], {p.c, p.c}}
}

// resized passes each of the four parts into which A and C cut the sites through a function.
func (p entropyProblem) resized(resize func(sites int) int) entropyProblem {
	both := resize(p.overlap)
	onlyA := resize(p.a - p.overlap)
	onlyC := resize(p.c - p.overlap)
	neither := resize(p.N - p.a - p.c + p.overlap)
	return entropyProblem{p.Resized(both + onlyA + onlyC + neither), both + onlyA, both + onlyC, both}
}

// bySectors sums the first sectors and bounds the rest. They cancel, which costs precision.
func (p entropyProblem) bySectors(earliest clock.Time, count int) *Reduction {
	all := p.c + 1
	sizes := p.sizes()
	stride := p.Stride() // Each sector falls into so many blocks.
	block := func(index int) walk.Sector { return p.Sector(index/stride, index%stride, sizes) }

	r := sectorReduction(p.Model, count*stride, 2, sizes, block)
	r.Build = func(index int, prec bigmath.Prec) taylor.System { return p.sectorSystem(block(index), prec) }
	r.WithSystems = func(systems int) *Reduction { return p.bySectors(earliest, min(all, systems/stride)) }
	r.Moments = p.momentBounds(count == all)
	r.Dominant = false
	r.Symmetric = true
	if count < all {
		r.Dropped = p.cut().dropped(count)
	}

	r.LostBits = p.Guess().Overlap(p.c, p.Guess().Age(earliest))
	r.Probed = min(2, float64(p.N)/float64(sizes.High+1))
	if 2*p.c == p.N {
		r.Probed = 0.4
		r.ActiveShare = func(index int) float64 { return p.guessActiveShare(index/stride, earliest) }
	}
	return r
}

func (p entropyProblem) sectorSystem(b walk.Sector, prec bigmath.Prec) taylor.System {
	system := taylor.System{Matrix: b.Matrix(), Start: b.FractionInside(prec, p.c)}

	// C is the smallest region, so if it is a half, all four are. Each probe is then a multiple of the start times
	// the weights C(N−2k, s−k) that make M symmetric.
	halves := 2*p.c == p.N
	if halves {
		system.Probes = []sparse.Vector{b.Subsets(prec, p.c, bigmath.Int(1))}
	}
	for _, input := range p.inputs() {
		weight := prec.Fraction(b.Weight(input.size, p.c, input.overlap))
		if halves {
			system.Quadratic = append(system.Quadratic, weight)
		} else {
			system.Probes = append(system.Probes, b.Subsets(prec, input.size, weight))
		}
	}
	return system
}

// normBits is the binary logarithm, rounded up, of ‖1_A‖·‖1_C‖, for the indicators of the strings within the regions.
func (p entropyProblem) normBits(input region) int64 { return int64(input.size+p.c+1) / 2 }

func (p entropyProblem) cut() sectorCut {
	return sectorCut{p.Model, p.c, max(p.normBits(p.inputs()[0]), p.normBits(p.inputs()[1]))}
}

// guessActiveShare approximates the share of the steps before sector k has visibly decayed. The sector is below
// X at any time, and from there falls at k times the rate of one site.
func (p entropyProblem) guessActiveShare(k int, earliest clock.Time) float64 {
	const bits = 130
	age := math.Exp2(p.Guess().Age(earliest))
	for share := 0.1; share < 1; share += 0.1 {
		if p.Guess().Overlap(p.c, math.Log2(share*age))/2+bits < 0.9*float64(k)*(1-share)*age*math.Log2E {
			return share
		}
	}
	return 1
}

// momentBounds bounds μ_n = ⟨1_A, ΠPⁿ·1_C⟩, where Π projects on the sectors that are kept.
//
// P is symmetric and stochastic, so it contracts the 2-norm and |μ_n| ≤ ‖1_A‖·‖1_C‖. With all sectors, μ_n is also a
// sum of at most one probability for each string in the smaller region.
//
// For A = C more is known. For even n ≤ m, |μ_m| ≤ μ_n, because μ_n is a sum of non-negative weights times n-th
// powers of eigenvalues in [−1, 1]. A move applied to two strings keeps the parity of their overlap, so the Hadamard
// transform on all sites commutes with P and Π. It takes 1_C to 2^(c−N/2)·1_B, so by Cauchy and Schwarz the moments
// of B are at most 2^(N/2−c)·μ_n.
//
// At q = 2, P is stochastic only on the sizes up to c. That is enough: Pⁿ·1_C stays on them, and the transform
// commutes with P whatever the shift.
func (p entropyProblem) momentBounds(allSectors bool) *MomentBounds {
	var limits [2]bigmath.Mag
	for i, input := range p.inputs() {
		if allSectors {
			limits[i] = bigmath.Pow2(int64(min(input.size, p.c)))
		} else {
			limits[i] = bigmath.Pow2(p.normBits(input))
		}
	}
	b := fixedBounds(limits[0].Max(limits[1]))
	if p.a != p.c || p.overlap != p.c {
		return b
	}
	imbalance := int64(p.N/2 - p.c)
	b.Ceilings = func(last []bigmath.Ball) []bigmath.Mag {
		ceilings := []bigmath.Mag{last[0].Abs(), last[0].Abs().Scale(imbalance)}
		if limits[1].Less(ceilings[1]) {
			ceilings[1] = limits[1]
		}
		return ceilings
	}
	b.GuessCeiling = func(log2Age float64) float64 {
		return min(limits[1].Log2(), p.Guess().Overlap(p.c, log2Age)+float64(imbalance))
	}
	return b
}

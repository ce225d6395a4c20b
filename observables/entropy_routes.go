package observables

import (
	"math"
	"math/big"
	"sort"

	"github.com/bsyk-exact/bsyk/bigmath"
	"github.com/bsyk-exact/bsyk/sparse"
	"github.com/bsyk-exact/bsyk/taylor"
)

func (p entropyProblem) reductions(earliest Time, bits float64) []*reduction {
	all := []*reduction{p.byChain(), p.bySectors(earliest, p.sectorsNeeded(earliest, bits))}
	if p.c < math.MaxInt32/8 { // beyond that its parts cannot be counted on every platform
		all = append(all, p.byNarrowProbes())
	}
	return all
}

// byChain evolves the indicator of the strings inside C. Nothing is negative, so no precision is lost.
func (p entropyProblem) byChain() *reduction {
	whole := chain{p.Model, p.c, 0}
	r := whole.reduction()
	r.parts = 2
	for _, input := range p.inputs() {
		r.probed += float64(input.overlap+1) * float64(input.size-input.overlap+1) / 2 / whole.rows()
	}
	r.build = func(parity int, prec bigmath.Prec) taylor.System {
		c := chain{p.Model, p.c, parity}
		system := taylor.System{Matrix: c.matrix()}
		inputs, most1, most2 := p.inputs(), p.c, 0
		if 2*p.c == p.N {
			// Let C be the outer region. The start is then one line, and the lines not yet reached cost nothing.
			most1, most2 = 0, p.c
			for i, input := range inputs {
				inputs[i].overlap = input.size - input.overlap
			}
		}
		c.each(most1, most2, func(s1, s2 int) {
			system.Start = append(system.Start, sparse.Entry{Index: c.index(s1, s2), Value: bigmath.Int(1)})
		})
		for _, input := range inputs {
			system.Probes = append(system.Probes, c.subsets(prec, input))
		}
		return system
	}
	r.moments, r.log2Rate, r.probeBits = p.momentBounds(true), p.guessRate(p.c), float64(max(p.a, p.N-p.a))
	return r
}

// subsets counts, for each state, the strings that lie within the input region.
func (c chain) subsets(prec bigmath.Prec, input region) sparse.Vector {
	inner, outer := binomialBalls(prec, input.overlap), binomialBalls(prec, input.size-input.overlap)
	var u sparse.Vector
	c.each(len(inner)-1, len(outer)-1, func(s1, s2 int) {
		u = append(u, sparse.Entry{Index: c.index(s1, s2), Value: prec.Mul(inner[s1], outer[s2])})
	})
	return u
}

func binomialBalls(prec bigmath.Prec, n int) []bigmath.Ball {
	row := []bigmath.Ball{bigmath.Int(1)}
	for j := range n {
		row = append(row, prec.QuoInt(prec.MulInt(row[j], int64(n-j)), int64(j+1)))
	}
	return row
}

// bySectors sums the first sectors and bounds the rest. They cancel, which costs precision.
func (p entropyProblem) bySectors(earliest Time, count int) *reduction {
	all, sizes, stride := p.c+1, p.reachable(sizeRange{0, p.c}), p.stride()
	block := func(part int) sector { return p.sector(part/stride, part%stride, sizes) }
	r := p.sectorReduction(count*stride, sizes, block)
	r.withParts = func(parts int) *reduction { return p.bySectors(earliest, min(all, parts/stride)) }
	r.probed = min(2, float64(p.N)/float64(sizes.high+1))
	r.exponentials, r.lostBits = []Exponential{Taylor}, p.guessOverlapBits(p.log2Age(earliest))
	// C is the smallest region, so if it is a half, all four are. Each probe is then a multiple of the start times
	// the weights C(N−2k, s−k) that make M symmetric.
	halves := 2*p.c == p.N
	if halves {
		r.probed = 0.7
		r.activeShare = func(part int) float64 { return p.guessActiveShare(part/stride, earliest) }
	}
	r.build = func(part int, prec bigmath.Prec) taylor.System {
		b := block(part)
		system := taylor.System{Matrix: b.matrix(), Start: b.fractionInside(prec, p.c)}
		if halves {
			system.Probes = []sparse.Vector{b.subsets(prec, p.c, bigmath.Int(1))}
		}
		for _, input := range p.inputs() {
			if weight := b.weight(prec, input, p.c); halves {
				system.Quadratic = append(system.Quadratic, weight)
			} else {
				system.Probes = append(system.Probes, b.subsets(prec, input.size, weight))
			}
		}
		return system
	}
	r.moments = p.momentBounds(count == all)
	if count < all {
		r.dropped = p.droppedSectors(count)
	}
	return r
}

// byNarrowProbes suits a small C and errors that are absolute. It evolves A and B in turn, and sums over the few
// strings in C.
func (p entropyProblem) byNarrowProbes() *reduction {
	sizes, stride := p.reachable(sizeRange{0, p.c}), p.stride()
	each := (p.c + 1) * stride
	block := func(part int) sector { return p.sector(part%each/stride, part%stride, sizes) }
	input := func(part int) (output int, r region) { return 1 - part/each, p.inputs()[1-part/each] }
	r := p.sectorReduction(2*each, sizes, block)
	r.exponentials, r.probeBits, r.log2Rate = []Exponential{Pade}, math.Log2(3)*float64(p.c), p.guessRate(p.c)
	r.probed = float64(p.c+1) / float64(sizes.high+1)
	r.rows = func(part int) float64 {
		// Few strings ever shrink into a small region, and the solver leaves out the rows where that is negligible.
		_, evolved := input(part)
		return min(float64(block(part).rows), 4*float64(evolved.size)+200)
	}
	r.build = func(part int, prec bigmath.Prec) taylor.System {
		b := block(part)
		output, evolved := input(part)
		system := taylor.System{Matrix: b.matrix(), Start: b.fractionInside(prec, evolved.size), Probes: make([]sparse.Vector, 2)}
		system.Probes[output] = b.subsets(prec, p.c, b.weight(prec, region{p.c, evolved.overlap}, evolved.size))
		return system
	}
	return r
}

// fractionInside is v[s] = C(c−k, s−k)/C(N−2k, s−k).
func (b sector) fractionInside(prec bigmath.Prec, c int) sparse.Vector {
	return b.hypergeometric(prec, bigmath.Int(1), func(r int) (num, den int) { return c - b.k - r, b.N - 2*b.k - r })
}

// weight is Z_k for an input region and an output region of size c.
func (b sector) weight(prec bigmath.Prec, input region, c int) bigmath.Ball {
	return prec.Fraction(b.sectorWeight(b.k, input.size, c, input.overlap))
}

// subsets is u[s] = weight·C(a−k, s−k).
func (b sector) subsets(prec bigmath.Prec, a int, weight bigmath.Ball) sparse.Vector {
	return b.hypergeometric(prec, weight, func(r int) (num, den int) { return a - b.k - r, r + 1 })
}

// normBits is the binary logarithm, rounded up, of ‖1_A‖·‖1_C‖, for the indicators of the strings within the regions.
func (p entropyProblem) normBits(input region) int64 { return int64(input.size+p.c+1) / 2 }

// droppedSectors bounds what the sectors from k on add to either output. Sectors are orthogonal, and on these the
// symmetric matrix exp(tM) has a norm of at most e^(−gap·t).
func (p entropyProblem) droppedSectors(k int) func() func(walkTime *big.Rat) bigmath.Mag {
	return func() func(*big.Rat) bigmath.Mag {
		gap, norms := new(big.Rat).SetInt(p.gap(k)), max(p.normBits(p.inputs()[0]), p.normBits(p.inputs()[1]))
		return func(walkTime *big.Rat) bigmath.Mag {
			const prec = bigmath.Prec(64)
			exponent := new(big.Rat).Mul(gap, walkTime)
			if most := big.NewRat(1e9, 1); exponent.Cmp(most) > 0 {
				exponent = most
			}
			return prec.Exp(prec.Rat(exponent).Neg()).Abs().Scale(norms)
		}
	}
}

// sectorsNeeded guesses the first sector from which droppedSectors is below 2^−bits.
func (p entropyProblem) sectorsNeeded(earliest Time, bits float64) int {
	const widestMove = 32 // beyond this, counting moves for a guess would take too long
	if p.Q > widestMove {
		return p.c + 1
	}
	norms := float64(max(p.normBits(p.inputs()[0]), p.normBits(p.inputs()[1])))
	wanted := math.Log2((norms+bits+4)*math.Ln2) - p.log2MoveRate() - earliest.log2()
	if p.guessGap(p.c) < wanted {
		return p.c + 1
	}
	return 1 + sort.Search(p.c, func(i int) bool { return p.guessGap(i+1) >= wanted })
}

// guessOverlapBits overestimates log2 X for A = C, which falls from c as the sites of C lose their memory.
func (p entropyProblem) guessOverlapBits(log2Age float64) float64 {
	if !p.mixes() {
		return float64(p.c)
	}
	slowdown := 1 - float64(p.Q)/float64(p.N)
	return min(float64(p.c), 3+3*float64(p.c)*math.Log2(1+math.Exp(-slowdown*math.Exp2(log2Age))))
}

// guessActiveShare approximates the share of the steps before sector k has visibly decayed. The sector is below
// X at any time, and from there falls at k times the rate of one site.
func (p entropyProblem) guessActiveShare(k int, earliest Time) float64 {
	const bits = 130
	age := math.Exp2(p.log2Age(earliest))
	for share := 0.1; share < 1; share += 0.1 {
		if p.guessOverlapBits(math.Log2(share*age))/2+bits < 0.9*float64(k)*(1-share)*age*math.Log2E {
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
func (p entropyProblem) momentBounds(allSectors bool) momentBounds {
	var limits [2]bigmath.Mag
	for i, input := range p.inputs() {
		if limits[i] = bigmath.Pow2(p.normBits(input)); allSectors {
			limits[i] = bigmath.Pow2(int64(min(input.size, p.c)))
		}
	}
	b := fixedBounds(limits[0].Max(limits[1]))
	if p.a != p.c || p.overlap != p.c {
		return b
	}
	imbalance := int64(p.N/2 - p.c)
	b.ceilings = func(last []bigmath.Ball) []bigmath.Mag {
		ceilings := []bigmath.Mag{last[0].Abs(), last[0].Abs().Scale(imbalance)}
		if limits[1].Less(ceilings[1]) {
			ceilings[1] = limits[1]
		}
		return ceilings
	}
	b.guessCeiling = func(log2Age float64) float64 {
		return min(limits[1].Log2(), p.guessOverlapBits(log2Age)+float64(imbalance))
	}
	return b
}

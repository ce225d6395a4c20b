package problem

import (
	"math"

	"github.com/bsyk-exact/bsyk/bigmath"
	"github.com/bsyk-exact/bsyk/observables/internal/octave"
	"github.com/bsyk-exact/bsyk/observables/internal/walk"
	"github.com/bsyk-exact/bsyk/sparse"
	"github.com/bsyk-exact/bsyk/taylor"
)

// This file holds the reductions of the entropies that suit a small C.

// narrowSystem evolves A or B in one block, and sums over the few strings in C.
type narrowSystem struct {
	walk.Sector
	evolved region
	output  int
}

// narrowSystem counts the blocks of all sectors for B, and then those for A.
func (p entropyProblem) narrowSystem(index int) narrowSystem {
	stride := p.Stride()
	blocks := (p.c + 1) * stride
	output := 1 - index/blocks
	block := p.Sector(index%blocks/stride, index%stride, p.sizes())
	return narrowSystem{Sector: block, evolved: p.inputs()[output], output: output}
}

func (p entropyProblem) narrowProbes(prec bigmath.Prec, s narrowSystem) []sparse.Vector {
	probes := make([]sparse.Vector, 2)
	probes[s.output] = s.Subsets(prec, p.c, prec.Fraction(s.Weight(p.c, s.evolved.size, s.evolved.overlap)))
	return probes
}

// overNarrowSystems starts a reduction whose systems are the narrow ones.
func (p entropyProblem) overNarrowSystems() *Reduction {
	sizes := p.sizes()
	block := func(index int) walk.Sector { return p.narrowSystem(index).Sector }
	r := sectorReduction(p.Model, 2*(p.c+1)*p.Stride(), 2, sizes, block)
	r.Rate = p.Guess().Rate(p.c)
	r.ProbeBits = math.Log2(3) * float64(p.c)
	r.Probed = float64(p.c+1) / float64(sizes.High+1)
	return r
}

// byNarrowProbes suits a small C and errors that are absolute.
func (p entropyProblem) byNarrowProbes() *Reduction {
	r := p.overNarrowSystems()
	r.Rows = func(index int) float64 {
		// Few strings ever shrink into a small region, and the solver leaves out the rows where that is negligible.
		s := p.narrowSystem(index)
		return min(float64(s.Rows), 4*float64(s.evolved.size)+200)
	}
	r.Build = func(index int, prec bigmath.Prec) taylor.System {
		s := p.narrowSystem(index)
		start := s.FractionInside(prec, s.evolved.size)
		return taylor.System{Matrix: s.Matrix(), Start: start, Probes: p.narrowProbes(prec, s)}
	}
	return r
}

// probedSystems lists the narrow systems that hold a size of the strings in C. The others add nothing.
func (p entropyProblem) probedSystems(count int) (systems []narrowSystem) {
	for index := range count {
		s := p.narrowSystem(index)
		if s.Size(0) <= p.c {
			systems = append(systems, s)
		}
	}
	return systems
}

// byOctaves is the sum of byNarrowProbes, with polynomials fitted to the vectors. A may have any size.
func (p entropyProblem) byOctaves(bits float64) *Reduction {
	r := p.overNarrowSystems()
	all := r.Systems
	systems := p.probedSystems(all)
	r.Systems = len(systems)
	r.block = func(index int) walk.Sector { return systems[index].Sector }
	r.Rows = func(index int) float64 { return float64(systems[index].Rows) }
	const sharpest = 8 // Past this degree the start has a front of one shape, and needs no shorter steps.
	r.Rate = p.Guess().Rate(max(p.c, min(p.a, p.N-p.a, sharpest)))
	r.WithSystems = func(count int) *Reduction {
		if count == all && p.IsShort(p.a) {
			return p.byExactOctaves()
		}
		return r
	}
	return r.smoothly(Smooth{
		Build: func(index int, prec bigmath.Prec) octave.System {
			s := systems[index]
			system := s.SmoothFractionInside(s.evolved.size)
			system.Probes = p.narrowProbes(prec, s)
			return system
		},
		Sides: func(index int) float64 { return p.Guess().LiveSides(systems[index].evolved.size, bits+r.ProbeBits) },
	})
}

// byExactOctaves serves the plans that count all narrow systems, as stored ones may. Their vectors start from exact
// polynomials, whose degree is that of a short A.
func (p entropyProblem) byExactOctaves() *Reduction {
	return p.overNarrowSystems().smoothly(Smooth{
		Build: func(index int, prec bigmath.Prec) octave.System {
			s := p.narrowSystem(index)
			system := s.ExactFractionInside(s.evolved.size)
			system.Probes = p.narrowProbes(prec, s)
			return system
		},
		Sharpness: min(p.a, p.N-p.a),
		Sides: func(index int) float64 {
			return 2 * math.Round(float64(p.narrowSystem(index).evolved.size)/float64(p.N))
		},
	})
}

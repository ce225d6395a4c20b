package problem

import (
	"math"

	"github.com/bsyk-exact/bsyk/bigmath"
	"github.com/bsyk-exact/bsyk/observables/internal/clock"
	"github.com/bsyk-exact/bsyk/observables/internal/octave"
)

// Fading restates the systems of a Smooth for late times. Their values are what the outputs lack of their plateau.
type Fading struct {
	Build func(index int, prec bigmath.Prec) octave.Fading
	// The rest guides effort, as in walk.Guess.
	Slowest float64
	Sites   float64 // how many single fermions fade as fast as the slowest mode; no logarithm
	Weighed bool    // by an Importance
	// Growing counts the sites of the slowest mode, less the number of a system's sector. Its gain rises with them.
	Growing func(index int) float64
	Depth   func(earliest, latest clock.Time) float64
}

// fading is nil where the late route on the octaves cannot serve an OTOC of so many sectors.
func (p *otocProblem) fading(sectors int) *Fading {
	// The operators of one problem have one class, and are all frozen or none.
	a := p.operators[0].size
	isWeighed := p.HasStrongNoise(sectors)
	guess := p.Guess()
	isTooStiff := !isWeighed && guess.IsStiff()
	if !p.CanFade(a, p.b, sectors) || isTooStiff {
		return nil
	}
	// The entries change steadily with the sector, and the mirror alternates. Each system checks again for itself.
	for _, k := range []int{0, 1, sectors - 2, sectors - 1} {
		if k >= 0 && k < sectors && !p.block(k).Moving().SmoothKrawtchouk(p.b-k).HasGain() {
			return nil
		}
	}
	slowest := guess.Slowest(a, p.b)
	sites := math.Exp2(slowest - guess.FermionFading())
	return &Fading{
		Build:   func(k int, prec bigmath.Prec) octave.Fading { return p.fadingSystem(k, sectors, prec) },
		Slowest: slowest,
		Sites:   sites,
		Growing: func(k int) float64 { return max(0, sites-float64(k)) },
		Weighed: isWeighed,
		Depth:   p.depth,
	}
}

func (p *otocProblem) fadingSystem(k, sectors int, prec bigmath.Prec) octave.Fading {
	block := p.block(k).Moving()
	system := block.SmoothKrawtchouk(p.b - k)
	system.Probes = p.probes(prec, k, block)
	if p.Constant() && !p.Fades() { // A perfect echo is always on its plateau.
		clear(system.Probes)
	}
	return block.Fading(system, p.operators[0].size, sectors)
}

func (p *otocProblem) depth(earliest, latest clock.Time) (depth float64) {
	guess := p.Guess()
	for _, o := range p.operators {
		depth = max(depth, guess.Depth(o.size, p.b, earliest, latest))
	}
	return depth
}

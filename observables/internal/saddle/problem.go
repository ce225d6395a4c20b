// Package saddle gives the entropies of large regions as N → ∞, where S = N·s + s0 + O(1/N).
//
// A purity is ⟨out| exp(tG) |in⟩, between vectors that are products over the sites. At large N every site feels the
// same field, which depends on m = (x, z, w), the means of X, Z and W = XZ. A saddle is a path m(τ) that the field
// reproduces. docs/derivation.md derives the formulas of equations.go.
//
// search.go and ladder.go find the saddles in float64, and prove.go encloses the lowest. So the digits of a saddle are
// proved. That none is lower, and that the formulas give the limit, are only checked against finite N. The package
// shares no code with the walk but bigmath.
package saddle

import (
	"math"
	"math/big"
)

// Kind names an entropy.
type Kind int

// The kinds.
const (
	AC   Kind = iota // of an input region with the output region on the same sites
	AD               // with the output region on the other sites
	Page             // of a region of whole pairs, in a state that starts as a product over pairs
)

// Coupling is the terms of q sites. The weights of a model add up to 1.
type Coupling struct {
	Q      int
	Weight *big.Rat
}

// Problem is one entropy of one model. Its times are ages: the number of moves that a single fermion makes.
type Problem struct {
	kind      Kind
	couplings []Coupling
	// share is that of the smaller side of the output. The state is pure, so the other side has the same entropies.
	share *big.Rat
	// symmetries are all but the identity.
	symmetries []symmetry

	plain, varied *equations // without tangents, and with them
	ladder        ladder
}

// New takes a part of the sites strictly between 0 and 1, and couplings whose q ascend. The problem is safe for
// concurrent use.
func New(kind Kind, part *big.Rat, couplings []Coupling) *Problem {
	p := &Problem{kind: kind, couplings: couplings, share: new(big.Rat).Sub(big.NewRat(1, 1), part)}
	if part.Cmp(p.share) < 0 {
		p.share.Set(part)
	}
	p.symmetries = symmetriesOf(kind, p.isHalf())
	p.plain = newEquations(couplings, false)
	p.varied = newEquations(couplings, true)
	return p
}

func (p *Problem) isHalf() bool { return p.share.Cmp(big.NewRat(1, 2)) == 0 }

// scrambles reports whether the size of a string ever changes.
func (p *Problem) scrambles() bool { return p.couplings[len(p.couplings)-1].Q > 2 }

func toFloat(x *big.Rat) float64 {
	f, _ := x.Float64()
	return f
}

// pace guesses how many times faster than at q = 4 a path can change.
func (p *Problem) pace() float64 {
	squares := 0.0
	for _, c := range p.couplings {
		growth := float64(max(1, c.Q-2)) / 2
		squares += toFloat(c.Weight) * growth * growth
	}
	return math.Sqrt(squares)
}

// steps is how many Taylor steps take a path from its middle to one end.
func (p *Problem) steps(age float64) int {
	const agePerStep = 0.25
	return 1 + int(age/2*p.pace()/agePerStep)
}

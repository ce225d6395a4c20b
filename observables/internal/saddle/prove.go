package saddle

import (
	"context"
	"errors"
	"math/big"

	"github.com/bsyk-exact/bsyk/bigmath"
	"github.com/bsyk-exact/bsyk/observables/internal/ode"
)

// prover works on one root at one age.
type prover struct {
	*Problem
	root
	age    bigmath.Ball
	centre [3]bigmath.Ball // exact, and kept by the root's symmetries
}

func (p *Problem) newProver(r root, age bigmath.Ball) *prover {
	v := &prover{Problem: p, root: r, age: age}
	for i, x := range r.middle {
		v.centre[i] = bigmath.Exact(big.NewFloat(x))
	}
	return v
}

// prove encloses a root, with errors of about 2^−bits in its values.
func (p *Problem) prove(ctx context.Context, r root, age bigmath.Ball, bits int) (proof, error) {
	v := p.newProver(r, age)
	bits = p.workingBits(age.Float64(), bits, v.softBits())
	if err := v.refine(ctx, bits); err != nil {
		return proof{}, err
	}
	return v.enclose(ctx, bits)
}

// arithmetic has enough bits for its own rounding not to count.
func (v *prover) arithmetic(bits int) balls {
	const spareBits, bitsPerAge = 32, 2
	return balls{bigmath.Prec(bits + spareBits + bitsPerAge*int(v.age.Float64()))}
}

// integrate returns the halves of the path from the centre, for each of directionsOf.
func (v *prover) integrate(ctx context.Context, e *equations, bits int) ([]*ode.Path, error) {
	const wholeBits, bitsPerAge = 8, 1.2 // by which the tangents of g grow
	age := v.age.Float64()
	a := v.arithmetic(bits)
	effort := ode.Effort{WholeBits: wholeBits + int(bitsPerAge*age), Bits: bits}
	steps := v.provedSteps(age)
	start := startOf(a, e, v.centre)

	var halves []*ode.Path
	for _, direction := range directionsOf(v.keptBy) {
		constants := constantsOf(a, v.couplings, v.age, direction, steps)
		half, err := e.Integrate(ctx, start, constants, steps, effort)
		if errors.Is(err, ode.ErrEffort) {
			effort.WholeBits += bits
			half, err = e.Integrate(ctx, start, constants, steps, effort)
		}
		if errors.Is(err, ode.ErrEffort) {
			return nil, ErrNoSaddle
		}
		if err != nil {
			return nil, err
		}
		halves = append(halves, half)
	}
	return halves, nil
}

package problem

import (
	"math/big"

	"github.com/bsyk-exact/bsyk/observables/internal/walk"
)

// Hops splits each system of a reduction over sectors into a decay, due to the moves of two sites, and the rest.
type Hops struct {
	Rest  *Reduction
	Decay func(system int) *big.Rat // a rate in units of time
}

// splittingHops makes a reduction over sectors for a model, with its Hops if it has any. The function must give the
// same systems for the model without them.
func splittingHops(m walk.Model, reduce func(walk.Model) *Reduction) *Reduction {
	r := reduce(m)
	if rest, ok := m.WithoutHops(); ok {
		r.Hops = &Hops{Rest: reduce(rest), Decay: func(system int) *big.Rat { return r.block(system).HopDecay() }}
	}
	return r
}

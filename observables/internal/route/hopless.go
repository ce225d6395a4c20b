package route

import (
	"context"
	"math/big"

	"github.com/bsyk-exact/bsyk/bigmath"
	"github.com/bsyk-exact/bsyk/observables/internal/engine"
	"github.com/bsyk-exact/bsyk/observables/internal/problem"
)

// hoplessStorage marks the state of a system that is evolved without its hops.
const hoplessStorage = "hopless"

// hoplessEvolver evolves each system without its hops, however fast those are, and then multiplies it by their decay.
// It serves the evolvers whose systems yield every output at every time.
type hoplessEvolver struct {
	evolver
	hops  *problem.Hops
	times []*big.Rat
	prec  bigmath.Prec
	// whole continues a state that has the hops in it.
	whole evolver
}

// withoutHops wraps a way to create an evolver, for the reductions that have some.
func withoutHops(create func(*goal) evolver) func(*goal) evolver {
	return func(g *goal) evolver {
		if g.Hops == nil {
			return create(g)
		}
		rest := *g
		rest.Reduction = g.Hops.Rest
		rest.guess = rest.Model.Guess()
		e := &hoplessEvolver{evolver: create(&rest), hops: g.Hops, prec: g.buildingPrec(), whole: create(g)}
		for _, t := range g.times {
			e.times = append(e.times, t.Rat())
		}
		return e
	}
}

func (e *hoplessEvolver) evolve(ctx context.Context, system int, run engine.Run) ([]bigmath.Ball, error) {
	if run.Resume != nil && *run.Storage != hoplessStorage {
		return e.whole.evolve(ctx, system, run)
	}
	*run.Storage = hoplessStorage
	values, err := e.evolver.evolve(ctx, system, run)
	if err != nil {
		return nil, err
	}

	rate := e.hops.Decay(system)
	outputs := len(values) / len(e.times)
	for i, t := range e.times {
		decay := decayOf(e.prec, new(big.Rat).Mul(rate, t))
		for o := i * outputs; o < (i+1)*outputs; o++ {
			values[o] = e.prec.Mul(values[o], decay)
		}
	}
	return values, nil
}

// decayOf encloses exp(−exponent), within about 2^−prec. From an exponent of prec on, it is below that.
func decayOf(prec bigmath.Prec, exponent *big.Rat) bigmath.Ball {
	if exponent.Cmp(big.NewRat(int64(prec), 1)) > 0 {
		return bigmath.Ball{}.Widen(bigmath.Pow2(-int64(prec)))
	}
	return prec.Exp((prec + 32).Rat(exponent).Neg())
}

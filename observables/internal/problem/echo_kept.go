package problem

import (
	"context"
	"math/big"

	"github.com/bsyk-exact/bsyk/bigmath"
	"github.com/bsyk-exact/bsyk/observables/internal/clock"
	"github.com/bsyk-exact/bsyk/observables/internal/eigen"
	"github.com/bsyk-exact/bsyk/observables/internal/near"
	"github.com/bsyk-exact/bsyk/observables/internal/walk"
)

// BreaksTies reports whether Exact also serves the times that a route leaves undecided.
//
// Where the size is kept, F over the echo nears a fraction, which may be a rounding tie. A route encloses the two
// apart, and their quotient then hides on which side of it the value lies.
func BreaksTies(p Problem) bool {
	otoc, ok := p.(echoOTOC)
	return ok && otoc.KeepsSize()
}

// withSizeKept is Exact at a finite time. The echo is the term of sector 0, so dividing by it leaves that sector's
// weight as an exact fraction, and takes its rate from all the others.
func (p echoOTOC) withSizeKept(ctx context.Context, t clock.Time, rounding near.Rounding) ([]string, error) {
	time := p.Times([]clock.Time{t})[0]
	plateau, fading := p.KeptParity(0, p.a, p.b, p.shared)
	last := p.plain().lastSector(operator{p.a, p.shared})

	return rounding.Decide(ctx, func(prec near.Prec) []near.Number {
		term := func(weight bigmath.Fraction, rate *big.Int) near.Number {
			decay := eigen.Decay{
				Rate:     bigmath.Exact(new(big.Float).SetInt(rate)),
				Constant: []bigmath.Ball{bigmath.Prec(prec).Fraction(weight)},
			}
			return eigen.Sum([]eigen.Decay{decay}, 1, time)[0]
		}

		mean := near.Exactly(plateau)
		for k := 1; k <= last && ctx.Err() == nil; k++ {
			weight, rate := p.KeptParity(k, p.a, p.b, p.shared)
			mean = prec.Add(mean, term(weight, rate.Sub(rate, fading)))
		}
		quotient := p.plain().Values(prec, []near.Number{mean})[0]
		echo := near.Int(1)
		if fading.Sign() != 0 {
			echo = term(walk.Whole(1), fading)
		}
		return []near.Number{prec.Mul(quotient, echo), echo, quotient}
	})
}

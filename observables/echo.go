package observables

import (
	"math/big"

	"github.com/bsyk-exact/bsyk/bigmath"
	"github.com/bsyk-exact/bsyk/observables/internal/clock"
)

// Echo makes the two evolutions of an operator differ, A(t) and Ã(t). Their couplings are only correlated, and noise
// damps each one's strings at a rate for each site. The echo is the mean of tr[A(t)†·Ã(t)]/tr 1.
//
// At an infinite time a fading echo and its F are 0, and what it normalises takes its limit.
//
// In a model that has one, an OTOC gives F = tr[A(t)·B·Ã(t)·B]/tr 1, the echo and F over the echo. Size gives the mean
// and the variance, normalised by the echo, and then the echo. SizeDistribution is normalised by it. No other
// observable takes an echo. The zero value is none, and equal echoes are equal under ==.
type Echo struct {
	correlation, noise bigmath.Decimal
	given              bool
}

// NewEcho takes a correlation from 0 to 1 and a rate of noise from 0 up. With 1 and 0 the echo is perfect, and stays 1.
// Errors are of type *InputError.
func NewEcho(correlation, noise bigmath.Decimal) (Echo, error) {
	if !clock.InRange(correlation) || correlation.Rat().Cmp(big.NewRat(1, 1)) > 0 {
		return Echo{}, &InputError{"correlation", correlation.String(), "must be from 0 to 1"}
	}
	if !clock.InRange(noise) {
		return Echo{}, &InputError{"noise", noise.String(), "must be 0, or between 1e-1000 and 1e1000"}
	}
	return Echo{correlation, noise, true}, nil
}

// Parameters returns those of NewEcho. For no echo they are 1 and 0.
func (e Echo) Parameters() (correlation, noise bigmath.Decimal) {
	if !e.given {
		e.correlation, _ = bigmath.ParseDecimal("1")
	}
	return e.correlation, e.noise
}

package observables

import (
	"fmt"
	"strconv"

	"github.com/bsyk-exact/bsyk/bigmath"
	"github.com/bsyk-exact/bsyk/observables/internal/clock"
	"github.com/bsyk-exact/bsyk/observables/internal/walk"
)

// Model is N Majorana fermions, ψ² = 1, with Brownian Q-body couplings.
type Model struct {
	N, Q int
	// SigmaJ sets the variance of a coupling to SigmaJ·(Q−1)!/N^(Q−1). Zero means the variance 1/N^(Q−1).
	SigmaJ bigmath.Decimal
	// Mix, if set, takes the place of Q and SigmaJ, which must then be zero.
	Mix Mix
	// Echo, if set, changes what OTOCs and sizes give.
	Echo Echo
}

// Check returns an *InputError if the model is invalid or past a limit.
func (m Model) Check() error {
	switch {
	case m.N < 2 || m.N%2 != 0:
		return badInt("N", m.N, "must be even and at least 2")
	case m.N > LargestN:
		return badInt("N", m.N, "must be at most %d", LargestN)
	case m.Mix != Mix{}:
		return m.checkMix()
	case m.Q < 2 || m.Q%2 != 0 || m.Q > m.N:
		return badInt("q", m.Q, "must be even, from 2 to N = %d", m.N)
	case m.Q > MaxQ:
		return badInt("q", m.Q, "must be at most %d", MaxQ)
	case !clock.InRange(m.SigmaJ):
		return &InputError{"sigma-j", m.SigmaJ.String(), "must be between 1e-1000 and 1e1000"}
	}
	return nil
}

// ScramblingTime is roughly when an operator has spread over the whole system, or for q = 2 has relaxed.
// The model must be valid.
func (m Model) ScramblingTime() float64 { return m.walk().Guess().ScramblingTime() }

func (m Model) walk() walk.Model {
	w := walk.Model{N: m.N, Q: m.Q, SigmaJ: m.SigmaJ}
	if m.Mix != (Mix{}) {
		couplings, _ := parseCouplings(m.Mix.text)
		w = w.WithCouplings(couplings)
	}
	if m.Echo.given {
		w = w.WithEcho(m.Echo.Parameters())
	}
	return w
}

// checkNoEcho refuses a model with an echo.
func (m Model) checkNoEcho() error {
	if m.Echo.given {
		return &InputError{"noise", m.Echo.noise.String(), "only OTOCs and sizes take noise or a correlation"}
	}
	return nil
}

// checkModerate refuses an N that only short strings and small regions can reach.
func checkModerate(n int, what string) error {
	if n > MaxN {
		return &InputError{"N", strconv.Itoa(n), fmt.Sprintf("must be at most %d for %s", MaxN, what)}
	}
	return nil
}

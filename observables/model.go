package observables

import (
	"fmt"
	"math"
	"math/big"
	"strconv"
)

// Check returns an *InputError if the model is invalid or past a limit.
func (m Model) Check() error {
	switch {
	case m.N < 2 || m.N%2 != 0:
		return badInt("N", m.N, "must be even and at least 2")
	case m.N > MaxN:
		return badInt("N", m.N, "must be at most %d", MaxN)
	case m.Q < 2 || m.Q%2 != 0 || m.Q > m.N:
		return badInt("q", m.Q, "must be even, from 2 to N = %d", m.N)
	case m.Q > MaxQ:
		return badInt("q", m.Q, "must be at most %d", MaxQ)
	case m.SigmaJ.Sign() < 0 || m.SigmaJ.Sign() > 0 && math.Abs(log2Decimal(m.SigmaJ)) > timeExponentLimit*math.Log2(10)+1e-9:
		return &InputError{"sigma-j", m.SigmaJ.String(), "must be between 1e-1000 and 1e1000"}
	}
	return nil
}

func badInt(parameter string, value int, format string, limits ...int) *InputError {
	reason := format
	if len(limits) > 0 {
		reason = fmt.Sprintf(format, limits[0])
	}
	return &InputError{parameter, strconv.Itoa(value), reason}
}

func (m Model) name() string { return fmt.Sprintf("N=%d q=%d sigma=%s", m.N, m.Q, m.SigmaJ) }

// moveRate is 4σ², the rate of one move of the random walk. The generator is this times an integer matrix.
func (m Model) moveRate() *big.Rat {
	rate := new(big.Rat).SetFrac(big.NewInt(4), new(big.Int).Exp(big.NewInt(int64(m.N)), big.NewInt(int64(m.Q-1)), nil))
	if m.SigmaJ.Sign() != 0 {
		rate.Mul(rate, m.SigmaJ.Rat()).Mul(rate, new(big.Rat).SetInt(new(big.Int).MulRange(1, int64(m.Q-1))))
	}
	return rate
}

// walkTimes converts finite times to the units of the integer matrices.
func (m Model) walkTimes(times []Time) []*big.Rat {
	rate, scaled := m.moveRate(), make([]*big.Rat, len(times))
	for i, t := range times {
		scaled[i] = new(big.Rat).Mul(rate, t.value.Rat())
	}
	return scaled
}

// The rest of this file approximates, for heuristics only.

func (m Model) log2MoveRate() float64 {
	rate := 2 - float64(m.Q-1)*math.Log2(float64(m.N))
	if m.SigmaJ.Sign() != 0 {
		rate += log2Decimal(m.SigmaJ) + log2Factorial(m.Q-1)
	}
	return rate
}

// log2SiteMoves counts the moves of a single fermion.
func (m Model) log2SiteMoves() float64 { return log2Binomial(m.N-1, m.Q-1) }

// log2Age is the number of moves that a single fermion makes by the time t: 2t/3 at q = 4 and large N.
func (m Model) log2Age(t Time) float64 { return m.log2MoveRate() + m.log2SiteMoves() + t.log2() }

// ScramblingTime is roughly when an operator has spread over the whole system, or for q = 2 has relaxed.
// The model must be valid.
func (m Model) ScramblingTime() float64 {
	moves := 1.0
	if m.Q > 2 {
		moves = max(1, math.Log(float64(m.N))/float64(m.Q-2))
	}
	return moves * math.Exp2(-m.log2MoveRate()-m.log2SiteMoves())
}

// mixes reports whether operators spread until only their parity, or their size mod 4, is remembered.
func (m Model) mixes() bool { return m.Q > 2 && m.Q <= m.N-4 }

func log2Factorial(n int) float64 {
	value, _ := math.Lgamma(float64(n) + 1)
	return value * math.Log2E
}

func log2Binomial(n, k int) float64 { return log2Factorial(n) - log2Factorial(k) - log2Factorial(n-k) }

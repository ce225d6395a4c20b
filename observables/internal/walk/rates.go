package walk

import (
	"fmt"
	"math/big"
	"unique"

	"github.com/bsyk-exact/bsyk/bigmath"
)

// Independent couplings add their generators. An imperfect echo multiplies the jumps by the correlation r, leaves the
// rates of leaving as they are, and adds 2κ for each site to those. This file writes all of that in whole numbers.

// Coupling is the q-body terms of a Hamiltonian.
type Coupling struct {
	Q      int
	SigmaJ bigmath.Decimal
}

// MostCouplings is the limit for a mix.
const MostCouplings = 8

// WithCouplings returns m with couplings whose q ascend. If there are several, none has q = N.
func (m Model) WithCouplings(couplings []Coupling) Model {
	var mix [MostCouplings]Coupling
	last := couplings[copy(mix[:], couplings)-1]
	if m.Q, m.SigmaJ = last.Q, last.SigmaJ; len(couplings) > 1 {
		m.mix = unique.Make(mix)
	}
	return m
}

// WithEcho returns m for two copies whose couplings have this correlation, and which both feel this noise.
func (m Model) WithEcho(correlation, noise bigmath.Decimal) Model {
	if m.noise, m.decorrelated = noise, correlation.String() != "1"; m.decorrelated {
		m.correlation = correlation
	}
	return m
}

func (m Model) isMixed() bool { return m.mix != unique.Handle[[MostCouplings]Coupling]{} }

// Fades reports whether the echo is imperfect, so that weight is lost.
func (m Model) Fades() bool { return m.decorrelated || m.IsNoisy() }

// IsNoisy reports whether long strings fade faster than their mirror images.
func (m Model) IsNoisy() bool { return m.noise.Sign() != 0 }

// Jumps reports whether any weight passes from one string to another.
func (m Model) Jumps() bool { return !m.decorrelated || m.correlation.Sign() != 0 }

func (m Model) couplings() []Coupling {
	if !m.isMixed() {
		return []Coupling{{m.Q, m.SigmaJ}}
	}
	var couplings []Coupling
	for _, c := range m.mix.Value() {
		if c.Q != 0 {
			couplings = append(couplings, c)
		}
	}
	return couplings
}

// extraName is empty for a single coupling with a perfect echo.
func (m Model) extraName() (name string) {
	if m.isMixed() {
		name = fmt.Sprint(" mix=", m.couplings())
	}
	if m.decorrelated {
		name += " correlation=" + m.correlation.String()
	}
	if m.IsNoisy() {
		name += " noise=" + m.noise.String()
	}
	return name
}

// rates is the generator in units of MoveRate.
type rates struct {
	moves []moveRates
	site  *big.Int // the rate of fading for each site of a string
}

// moveRates belongs to one move of q sites: the rate at which it takes weight from a string, and gives it to the other.
type moveRates struct {
	q           int
	leave, jump *big.Int
}

var one = big.NewInt(1)

// weighted multiplies x by a rate, which is usually 1.
func weighted(x, rate *big.Int) *big.Int {
	if rate == one {
		return x
	}
	return x.Mul(x, rate)
}

func (m Model) rates() rates {
	if !m.isMixed() && !m.Fades() {
		return rates{[]moveRates{{m.Q, one, one}}, new(big.Int)}
	}
	r, _ := m.ratesAndUnit()
	return r
}

// ratesAndUnit takes the largest unit that makes every rate whole.
func (m Model) ratesAndUnit() (r rates, unit *big.Rat) {
	exact := []*big.Rat{new(big.Rat).Mul(big.NewRat(2, 1), m.noise.Rat())}
	for _, c := range m.couplings() {
		leave := new(big.Rat).SetFrac(big.NewInt(4), new(big.Int).Exp(big.NewInt(int64(m.N)), big.NewInt(int64(c.Q-1)), nil))
		if c.SigmaJ.Sign() != 0 {
			leave.Mul(leave, c.SigmaJ.Rat()).Mul(leave, new(big.Rat).SetInt(new(big.Int).MulRange(1, int64(c.Q-1))))
		}
		if exact = append(exact, leave, leave); m.decorrelated {
			exact[len(exact)-1] = new(big.Rat).Mul(leave, m.correlation.Rat())
		}
	}
	num, den := new(big.Int), big.NewInt(1)
	for _, rate := range exact {
		num.GCD(nil, nil, num, rate.Num())
		den.Mul(den, new(big.Int).Quo(rate.Denom(), new(big.Int).GCD(nil, nil, den, rate.Denom())))
	}
	whole := func(rate *big.Rat) *big.Int {
		n := new(big.Int).Quo(rate.Num(), num)
		return n.Mul(n, new(big.Int).Quo(den, rate.Denom()))
	}
	r.site = whole(exact[0])
	for i, c := range m.couplings() {
		r.moves = append(r.moves, moveRates{c.Q, whole(exact[2*i+1]), whole(exact[2*i+2])})
	}
	return r, new(big.Rat).SetFrac(num, den)
}

// MoveRate is the unit of the integer matrices: for a single coupling 4σ², the rate of one move.
func (m Model) MoveRate() *big.Rat {
	_, unit := m.ratesAndUnit()
	return unit
}

// fadingShare is δ = 1 − Σ jump·n/(Σ leave·n + site), where a single fermion has n moves of each kind.
func (m Model) fadingShare() *big.Rat {
	r := m.rates()
	kept, all := new(big.Int), new(big.Int).Set(r.site)
	for _, move := range r.moves {
		kept.Add(kept, weighted(binomial(m.N-1, move.q-1), move.jump))
		all.Add(all, weighted(binomial(m.N-1, move.q-1), move.leave))
	}
	return new(big.Rat).SetFrac(kept.Sub(all, kept), all)
}

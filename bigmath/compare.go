package bigmath

import (
	"cmp"
	"math/big"
	"slices"
)

// Contains reports whether x lies in b, ends included. The answer is exact.
func (b Ball) Contains(x *big.Rat) bool {
	if b.rad.isInf() {
		return true
	}
	den := x.Denom()
	return within(dyadicOf(b.Mid()).times(den), dyadic{x.Num(), 0}, b.rad.dyadic().times(den), Mag{}.dyadic())
}

// Overlaps reports whether b and c share a number. The answer is exact.
func (b Ball) Overlaps(c Ball) bool {
	if b.rad.isInf() || c.rad.isInf() {
		return true
	}
	return within(dyadicOf(b.Mid()), dyadicOf(c.Mid()), b.rad.dyadic(), c.rad.dyadic())
}

// dyadic is the exact number man·2^exp.
type dyadic struct {
	man *big.Int
	exp int64
}

// dyadicOf returns a finite x with an odd mantissa, or zero.
func dyadicOf(x *big.Float) dyadic {
	bits := int(x.MinPrec())
	scaled := new(big.Float)
	exp := x.MantExp(scaled)
	man, _ := scaled.SetMantExp(scaled, bits).Int(nil)
	return dyadic{man, int64(exp) - int64(bits)}
}

func (m Mag) dyadic() dyadic { return dyadic{big.NewInt(int64(m.man * (1 << 53))), m.exp - 53} }

func (d dyadic) times(n *big.Int) dyadic { return dyadic{new(big.Int).Mul(d.man, n), d.exp} }

func (d dyadic) neg() dyadic { return dyadic{new(big.Int).Neg(d.man), d.exp} }

// top returns the e with 2^(e-1) <= |d| < 2^e.
func (d dyadic) top() int64 { return d.exp + int64(d.man.BitLen()) }

func (d dyadic) plus(e dyadic) dyadic {
	if d.exp < e.exp {
		d, e = e, d
	}
	sum := new(big.Int).Lsh(d.man, uint(d.exp-e.exp))
	return dyadic{sum.Add(sum, e.man), e.exp}
}

// within reports whether |x - y| <= r + s.
func within(x, y, r, s dyadic) bool {
	return signOfSum([4]dyadic{r, s, x, y.neg()}) >= 0 && signOfSum([4]dyadic{r, s, x.neg(), y}) >= 0
}

// signOfSum adds only terms of like size, so that no gap is ever allocated: a
// term of at least 2^(e-1) outweighs three that are each below 2^(e-3).
func signOfSum(four [4]dyadic) int {
	terms := four[:]
	for {
		terms = slices.DeleteFunc(terms, func(d dyadic) bool { return d.man.Sign() == 0 })
		if len(terms) == 0 {
			return 0
		}
		slices.SortFunc(terms, func(d, e dyadic) int { return cmp.Compare(e.top(), d.top()) })
		if len(terms) == 1 || terms[0].top() >= terms[1].top()+3 {
			return terms[0].man.Sign()
		}
		terms[1] = terms[0].plus(terms[1])
		terms = terms[1:]
	}
}

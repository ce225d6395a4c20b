package octave

import (
	"context"
	"math/big"
	"slices"

	"github.com/bsyk-exact/bsyk/bigmath"
	"github.com/bsyk-exact/bsyk/observables/internal/near"
)

// trace holds the probes of a shifted evolution, at all its times.
type trace struct {
	prec   bigmath.Prec
	rate   bigmath.Ball
	pieces []piece
	// radii has, for each probe, the most that any of its polynomials is off by.
	radii []bigmath.Mag
}

// piece is one step. Each probe has exact coefficients, in powers of the part θ of the step that has passed.
type piece struct {
	start, end  *big.Rat
	polynomials [][]bigmath.Ball
}

// follow takes the stepper to its last time. A function sees each step before it is taken.
func (s *stepper) follow(ctx context.Context, watch func()) (*trace, error) {
	t := &trace{prec: s.scheme.Prec, rate: s.rate, radii: make([]bigmath.Mag, len(s.Probes))}
	s.isRateFinal = true
	s.observe = func(end *big.Rat) {
		watch()
		p := piece{start: s.now, end: end}
		for i, u := range s.Probes {
			powers, missed := s.polynomial(u)
			for n, power := range powers {
				missed = missed.Add(power.Rad())
				powers[n] = bigmath.Exact(power.Mid())
			}
			p.polynomials = append(p.polynomials, powers)
			t.radii[i] = t.radii[i].Max(missed)
		}
		t.pieces = append(t.pieces, p)
	}
	for s.now.Cmp(s.lastTime()) < 0 {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		s.advance()
	}
	return t, nil
}

// locate finds the piece that holds a time, and the part of it that has passed by then.
func (t *trace) locate(time *big.Rat) (index int, part *big.Rat) {
	index, _ = slices.BinarySearchFunc(t.pieces, time, func(p piece, time *big.Rat) int { return p.end.Cmp(time) })
	p := t.pieces[index]
	part = new(big.Rat).Sub(time, p.start)
	return index, part.Quo(part, p.length())
}

func (p piece) length() *big.Rat { return new(big.Rat).Sub(p.end, p.start) }

// shiftedAt encloses a probe of the shifted vector.
func (t *trace) shiftedAt(probe int, time *big.Rat) bigmath.Ball {
	index, part := t.locate(time)
	return t.prec.Horner(t.pieces[index].polynomials[probe], t.prec.Rat(part)).Widen(t.radii[probe])
}

// decay is exp(−rate·time).
func decay(prec bigmath.Prec, rate bigmath.Ball, time *big.Rat) near.Number {
	const wholeBits = 64 // of the exponent
	return near.Prec(prec).Exp((prec + wholeBits).Mul(rate, (prec + wholeBits).Rat(time)).Neg())
}

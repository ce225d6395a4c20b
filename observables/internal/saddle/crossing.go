package saddle

import (
	"context"
	"math"
	"math/big"

	"github.com/bsyk-exact/bsyk/bigmath"
)

// # The age of a transition
//
// One proof for a whole ball of ages shows that a saddle moves continuously in it, and so does the gap. Two more, at
// single ages inside the ball, give the gap opposite signs. Their boxes lie in the first, which has only one root at
// each age, so all three speak of one branch. The gap therefore has a zero in the ball.

// gap encloses what passes 0 at a transition: the determinant of one saddle, or the difference of two densities.
type gap struct {
	bigmath.Ball
	saddles []proof
}

// Age encloses the age of a transition, within about 2^−bits. After ErrNoSaddle, more bits may help.
func (p *Problem) Age(ctx context.Context, t Transition, bits int) (bigmath.Ball, error) {
	const spareBits = 24
	bits += p.lostBits(t.first.age) // One proof must hold for all the ages in the ball.
	age, err := p.refineAge(ctx, t, bits+spareBits)
	if err != nil {
		return bigmath.Ball{}, err
	}
	ages := age.Widen(bigmath.Pow2(-int64(bits)))
	return ages, p.proveCrossing(ctx, t, ages, bits+spareBits)
}

func (p *Problem) gapAt(ctx context.Context, t Transition, age bigmath.Ball, bits int) (gap, error) {
	first, err := p.prove(ctx, t.first.root, age, bits)
	if err != nil {
		return gap{}, err
	}
	if t.Order == 2 {
		return gap{first.determinant(first.balls), []proof{first}}, nil
	}

	second, err := p.prove(ctx, t.second.root, age, bits)
	if err != nil {
		return gap{}, err
	}
	if !first.isStable() || !second.isStable() {
		return gap{}, ErrNoSaddle
	}
	difference := first.Sub(first.density(first.balls, p), second.density(second.balls, p))
	return gap{difference, []proof{first, second}}, nil
}

// refineAge takes secant steps, each with about the bits that it can gain. It proves nothing.
func (p *Problem) refineAge(ctx context.Context, t Transition, bits int) (bigmath.Ball, error) {
	const (
		mostRounds      = 40
		leastBits       = 100
		bitsPerKnownBit = 5
		noisyBits       = 8
		furthest        = 1e-3 // from where the search saw the transition
	)
	prec := bigmath.Prec(bits + 32)
	previous := bigmath.Exact(big.NewFloat(t.first.age))
	previousGap, err := p.gapAt(ctx, t, previous, min(bits, leastBits))
	if err != nil {
		return bigmath.Ball{}, err
	}

	age := bigmath.Exact(big.NewFloat(t.second.age))
	for range mostRounds {
		width := prec.Sub(age, previous)
		known := -width.Abs().Log2()
		if known > float64(bits-noisyBits) {
			break
		}
		current, err := p.gapAt(ctx, t, age, min(bits, leastBits+int(bitsPerKnownBit*known)))
		if err != nil {
			return bigmath.Ball{}, err
		}
		slope := prec.Quo(prec.Sub(current.Ball, previousGap.Ball), width)
		previous = age
		previousGap = current
		age = bigmath.Exact(prec.Sub(age, prec.Quo(current.Ball, slope)).Mid())
		if math.Abs(age.Float64()-t.first.age) > furthest {
			return bigmath.Ball{}, ErrNoSaddle
		}
	}
	return age, nil
}

// proveCrossing shows that the gap has a zero in a ball of ages.
func (p *Problem) proveCrossing(ctx context.Context, t Transition, ages bigmath.Ball, bits int) error {
	// Half of the radius leaves far more room than the rounding of these sums needs.
	prec := bigmath.Prec(max(float64(bits), -ages.Rad().Log2()) + 64)
	offset := ages.Rad().Scale(-1).Ball()
	middle := bigmath.Exact(ages.Mid())

	var gaps [3]gap
	for i, age := range []bigmath.Ball{ages, prec.Sub(middle, offset), prec.Add(middle, offset)} {
		var err error
		gaps[i], err = p.gapAt(ctx, t, age, bits)
		if err != nil {
			return err
		}
	}
	if !gaps[0].hasZeroBetween(gaps[1], gaps[2]) {
		return ErrNoSaddle
	}
	return nil
}

// hasZeroBetween takes the gaps at two of its ages.
func (g gap) hasZeroBetween(early, late gap) bool {
	for i, branch := range g.saddles {
		if !branch.holds(early.saddles[i]) || !branch.holds(late.saddles[i]) {
			return false
		}
	}
	return early.Sign()*late.Sign() < 0
}

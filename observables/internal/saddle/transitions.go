package saddle

import (
	"context"
	"errors"
	"math/big"
	"slices"

	"github.com/bsyk-exact/bsyk/bigmath"
)

// ErrUnsettled says that the lowest saddle may still change after the latest age that was searched.
var ErrUnsettled = errors.New("the saddles have not settled")

// Transition is an age at which the lowest saddle changes its branch.
type Transition struct {
	// Order is 1 where one branch overtakes another, so that the slope of s jumps. It is 2 where a symmetric saddle
	// splits, as its determinant passes 0.
	Order int
	// before and after are close on either side of it.
	before, after sample
}

// sample is the lowest saddle at an age.
type sample struct {
	root
	age float64
}

func (p *Problem) sampleAt(ctx context.Context, age float64) (sample, error) {
	roots, err := p.rootsAt(ctx, age)
	if err != nil {
		return sample{}, err
	}
	if len(roots) == 0 {
		return sample{}, ErrNoSaddle
	}
	return sample{roots[0], age}, nil
}

// Transitions finds them in float64, in the order of their ages. It goes on until the lowest saddle has settled, and
// at q = 2, where none does, until it has stopped moving.
func (p *Problem) Transitions(ctx context.Context, latestAge float64) ([]Transition, error) {
	const atRest = 16 // an age
	var found []Transition
	for age := 0.0; age < latestAge; {
		rungs, err := p.rungsAround(ctx, age)
		if err != nil {
			return nil, err
		}
		if p.hasSettled(rungs[0]) || !p.scrambles() && age > atRest {
			return found, nil
		}
		if len(rungs[1].branches) == 0 {
			return nil, ErrNoSaddle
		}
		age = rungs[1].age
		before, after := sample{rungs[0].branches[0].root, rungs[0].age}, sample{rungs[1].branches[0].root, age}
		more, err := p.transitionsBetween(ctx, before, after)
		if err != nil {
			return nil, err
		}
		found = append(found, more...)
	}
	return nil, ErrUnsettled
}

// transitionsBetween halves a stretch until the saddle in its middle is where those at its ends predict.
func (p *Problem) transitionsBetween(ctx context.Context, before, after sample) ([]Transition, error) {
	const narrow, straight, jump = 1e-6, 3e-4, 2e-3
	isAlike := slices.Equal(before.keptBy, after.keptBy)
	if after.age-before.age < narrow {
		if isAlike && distance(before.middle, after.middle) < jump {
			return nil, nil
		}
		return []Transition{p.classify(before, after)}, nil
	}

	middle, err := p.sampleAt(ctx, (before.age+after.age)/2)
	if err != nil {
		return nil, err
	}
	var predicted [3]float64
	for i := range predicted {
		predicted[i] = (before.middle[i] + after.middle[i]) / 2
	}
	if isAlike && distance(predicted, middle.middle) < straight {
		return nil, nil
	}
	first, err := p.transitionsBetween(ctx, before, middle)
	if err != nil {
		return nil, err
	}
	second, err := p.transitionsBetween(ctx, middle, after)
	return append(first, second...), err
}

// classify follows the more symmetric saddle to the other side.
func (p *Problem) classify(before, after sample) Transition {
	if len(after.keptBy) > len(before.keptBy) {
		before, after = after, before
	}
	t := Transition{1, before, after}
	beyond, ok := p.solve(before.middle, 2*after.age-before.age)
	if ok && len(before.keptBy) > len(after.keptBy) && beyond.determinant < 0 {
		t.Order = 2
	}
	return t
}

// gapAt encloses what passes 0 at the transition: a determinant, or a difference of densities. It also returns the
// proofs of the saddles that this takes.
func (p *Problem) gapAt(ctx context.Context, t Transition, age bigmath.Ball, bits int) (bigmath.Ball, []proof, error) {
	first, err := p.prove(ctx, t.before.root, age, bits)
	if err != nil {
		return bigmath.Ball{}, nil, err
	}
	if t.Order == 2 {
		return first.determinant(first.balls), []proof{first}, nil
	}
	second, err := p.prove(ctx, t.after.root, age, bits)
	if err != nil {
		return bigmath.Ball{}, nil, err
	}
	return first.Sub(first.density(first.balls, p), second.density(second.balls, p)), []proof{first, second}, nil
}

// Age encloses that of a transition, within about 2^−bits. After ErrNoSaddle, more bits may help.
func (p *Problem) Age(ctx context.Context, t Transition, bits int) (bigmath.Ball, error) {
	const spareBits = 24
	bits += p.lostBits(t.after.age) // One proof must hold for all the ages in the ball.
	age, err := p.refineAge(ctx, t, bits+spareBits)
	if err == nil {
		age = age.Widen(bigmath.Pow2(-int64(bits)))
		err = p.checkCrossing(ctx, t, age, bits+spareBits)
	}
	if errors.Is(err, errUnproved) {
		return age, ErrNoSaddle
	}
	return age, err
}

// refineAge takes secant steps, each with about the bits that it can gain.
func (p *Problem) refineAge(ctx context.Context, t Transition, bits int) (bigmath.Ball, error) {
	const mostRounds, leastBits, bitsPerKnownBit = 40, 100, 5
	prec := bigmath.Prec(bits + 32)
	earlier, later := bigmath.Exact(big.NewFloat(t.before.age)), bigmath.Exact(big.NewFloat(t.after.age))
	earlierGap, _, err := p.gapAt(ctx, t, earlier, min(bits, leastBits))
	if err != nil {
		return later, err
	}
	for range mostRounds {
		width := prec.Sub(later, earlier)
		known := -width.Abs().Log2()
		if known > float64(bits)-8 {
			break
		}
		gap, _, err := p.gapAt(ctx, t, later, int(min(float64(bits), leastBits+bitsPerKnownBit*known)))
		if err != nil {
			return later, err
		}
		step := prec.Quo(prec.Mul(gap, width), prec.Sub(gap, earlierGap))
		earlier = later
		earlierGap = gap
		later = bigmath.Exact(prec.Sub(later, step).Mid())
	}
	return later, nil
}

// checkCrossing proves that the gap has opposite signs at the two ends of a ball of ages, on branches that are
// continuous between them.
func (p *Problem) checkCrossing(ctx context.Context, t Transition, ages bigmath.Ball, bits int) error {
	_, branches, err := p.gapAt(ctx, t, ages, bits)
	if err != nil {
		return err
	}
	prec := bigmath.Prec(ages.Mid().Prec() + uint(bits) + 64)
	signs := 1
	for _, offset := range []bigmath.Ball{ages.Rad().Scale(-1).Ball(), ages.Rad().Scale(-1).Ball().Neg()} {
		gap, ends, err := p.gapAt(ctx, t, prec.Add(bigmath.Exact(ages.Mid()), offset), bits)
		if err != nil {
			return err
		}
		signs *= gap.Sign()
		if !slices.EqualFunc(branches, ends, holds) {
			return errUnproved
		}
	}
	if signs >= 0 {
		return errUnproved
	}
	return nil
}

// holds reports whether the box of one proof has all of another's. That is then the same root, as it has only one.
func holds(outer, inner proof) bool {
	for i, box := range outer.middle {
		if !outer.Sub(inner.middle[i], bigmath.Exact(box.Mid())).Abs().Less(box.Rad()) {
			return false
		}
	}
	return true
}

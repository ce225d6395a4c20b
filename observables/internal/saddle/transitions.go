package saddle

import (
	"context"
	"errors"
	"slices"
)

// ErrUnsettled says that the lowest saddle may still change after the latest age that was searched.
var ErrUnsettled = errors.New("the saddles have not settled")

// Transition is an age at which the lowest saddle changes its branch.
type Transition struct {
	// Order is 1 where one branch overtakes another, so that the slope of s jumps. It is 2 where a symmetric saddle
	// splits, as its determinant passes 0.
	Order int
	// first and second are the lowest saddles close on either side of it. The first has no fewer symmetries.
	first, second sample
}

// sample is the lowest saddle at an age.
type sample struct {
	root
	age float64
}

func lowestOn(r rung) sample { return sample{r.branches[0].root, r.age} }

// sampleBetween finds the lowest saddle halfway. In a short stretch it tries only the branches of the two ends, which
// spares a new search for each saddle that has split off.
func (p *Problem) sampleBetween(ctx context.Context, before, after sample) (sample, error) {
	const short = 0.01
	age := (before.age + after.age) / 2
	if after.age-before.age < short {
		lowest, isFound := p.solve(before.middle, age)
		other, isOtherFound := p.solve(after.middle, age)
		if lowest.determinant <= 0 || other.determinant > 0 && other.density < lowest.density {
			lowest = other
		}
		if isFound && isOtherFound && lowest.determinant > 0 {
			lowest.middle = p.standard(lowest.middle) // Its mirror image would pass for a jump.
			return sample{lowest, age}, ctx.Err()
		}
	}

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
		if len(rungs[0].branches) == 0 || len(rungs[1].branches) == 0 {
			return nil, ErrNoSaddle
		}
		more, err := p.transitionsBetween(ctx, lowestOn(rungs[0]), lowestOn(rungs[1]))
		if err != nil {
			return nil, err
		}
		found = append(found, more...)
		age = rungs[1].age
	}
	return nil, ErrUnsettled
}

// transitionsBetween halves a stretch until the saddle in its middle is where those at its ends predict.
func (p *Problem) transitionsBetween(ctx context.Context, before, after sample) ([]Transition, error) {
	const (
		narrow   = 1e-6 // a stretch of ages that is seldom halved
		jump     = 2e-3 // a distance that only a steep branch moves in that
		straight = 3e-4 // a distance within which a prediction counts as met
	)
	isAlike := slices.Equal(before.keptBy, after.keptBy)
	width := after.age - before.age
	if width < narrow {
		moved := distance(before.middle, after.middle)
		if isAlike && moved < jump {
			return nil, nil
		}
		// Where a line of jumps ends, one branch is steep. Only more halving tells that from a small jump.
		if !isAlike || moved > 20*jump || width < narrow/1000 {
			return []Transition{p.classify(before, after)}, nil
		}
	}

	middle, err := p.sampleBetween(ctx, before, after)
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
	t := Transition{Order: 1, first: before, second: after}
	if len(after.keptBy) > len(before.keptBy) {
		t.first, t.second = after, before
	}
	beyond, ok := p.solve(t.first.middle, 2*t.second.age-t.first.age)
	if ok && len(before.keptBy) != len(after.keptBy) && beyond.determinant < 0 {
		t.Order = 2
	}
	return t
}

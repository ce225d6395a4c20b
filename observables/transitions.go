package observables

import (
	"context"
	"errors"
	"fmt"

	"github.com/bsyk-exact/bsyk/bigmath"
	"github.com/bsyk-exact/bsyk/observables/internal/saddle"
)

// Transition is a time at which an entropy density is not analytic.
type Transition struct {
	// Entropy is S_AC, S_AD, or S for the Page curve.
	Entropy string
	// Order is 1 where the slope of the density jumps, and 2 where only its second derivative does.
	Order int
	// Time is correctly rounded. At that time the two saddles have the same action, or the one that splits has a
	// determinant of 0. That is proved; that the list of transitions is complete is not.
	Time string
}

var entropyNames = map[saddle.Kind]string{saddle.AC: "S_AC", saddle.AD: "S_AD", saddle.Page: "S"}

// Transitions lists those of each entropy in turn, by their times. There may be none.
func (d *Densities) Transitions(ctx context.Context, digits int) ([]Transition, error) {
	if err := checkDensityDigits(digits); err != nil {
		return nil, err
	}
	var all []Transition
	for i, p := range d.problems {
		name := entropyNames[d.kinds[i]]
		found, err := p.Transitions(ctx, maxDensityAge)
		if errors.Is(err, saddle.ErrUnsettled) {
			const message = "%s may have a transition after t = %s, the latest time of this limit"
			return nil, fmt.Errorf(message, name, d.latest())
		}
		if err != nil {
			return nil, fmt.Errorf("the transitions of %s: %w", name, err)
		}
		for _, t := range found {
			time, err := d.timeOf(ctx, p, t, digits)
			if err != nil {
				return nil, fmt.Errorf("a transition of %s: %w", name, err)
			}
			all = append(all, Transition{name, t.Order, time})
		}
	}
	return all, nil
}

func (d *Densities) timeOf(ctx context.Context, p *saddle.Problem, t saddle.Transition, digits int) (string, error) {
	texts, err := decideSaddles(digits, func(bits int) ([]bigmath.Ball, error) {
		age, err := p.Age(ctx, t, bits)
		prec := bigmath.Prec(bits + 64)
		return []bigmath.Ball{prec.Quo(age, prec.Rat(d.rate))}, err
	})
	if err != nil {
		return "", err
	}
	return texts[0], nil
}

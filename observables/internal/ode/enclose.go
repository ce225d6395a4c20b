package ode

import (
	"math"
	"slices"

	"github.com/bsyk-exact/bsyk/bigmath"
)

// # The error of a path
//
// Let each unknown be within some error of its polynomial. If a and b are within e_a and e_b of polynomials with the
// norms n_a and n_b, then a·b is within n_a·e_b + e_a·(n_b + e_b) of their product. With the defects, that gives the
// error of every sum in turn, and so of every rate.
//
// The error of an unknown is at most that at the start of the step, plus its defect, plus the integral of its rate's
// error. Take a stretch of length δ that starts with that bound at E, and any E′ with E + δ·(error of the rate at E′)
// below E′ for every unknown. Then no error can be the first to reach E′, so the left side bounds them all at the end.

const (
	// stretchBits cuts a step into 2^stretchBits stretches. With more, errors grow less beyond what they must.
	stretchBits = 2
	// mostTries is enough for an error to pass along any chain of unknowns.
	mostTries = 12
)

// End encloses the unknowns after the steps, for any true start and constants within the balls that were given, with
// the first few of the start widened by a margin.
func (p *Path) End(margin bigmath.Mag, widened int) []bigmath.Ball {
	f := p.field
	nodes := slices.Clone(p.inputs)
	errors := make([]bigmath.Mag, len(f.unknowns))
	for i, node := range f.unknowns {
		errors[i] = p.inputs[node]
		if i < widened {
			errors[i] = errors[i].Add(margin)
		}
	}

	rises := make([]bigmath.Mag, len(errors))
	for _, step := range p.steps {
		for i, node := range f.unknowns {
			errors[i] = errors[i].Add(step.defects[node])
		}
		for range 1 << stretchBits {
			f.findRises(rises, errors, nodes, step)
			for i, rise := range rises {
				errors[i] = errors[i].Add(rise)
			}
		}
	}

	end := slices.Clone(p.end)
	for i := range end {
		end[i] = end[i].Widen(errors[i])
	}
	return end
}

// findRises replaces a guess at how much each error rises over a stretch by a bound, which may be infinite.
// It works in the errors of the nodes, where those of the constants stay.
func (f *Field) findRises(rises, errors, nodes []bigmath.Mag, step stepRecord) {
	allowance := bigmath.MagOf(1.5)
	for range mostTries {
		for i, node := range f.unknowns {
			rises[i] = rises[i].Mul(allowance)
			nodes[node] = errors[i].Add(rises[i])
		}
		f.spreadErrors(nodes, step)

		holds := true
		for i, rate := range f.rates {
			rise := nodes[rate].Scale(-stretchBits)
			holds = holds && rise.Less(rises[i])
			rises[i] = rise
		}
		if holds {
			return
		}
	}
	for i := range rises {
		rises[i] = bigmath.MagOf(math.Inf(1))
	}
}

// spreadErrors finds the error of each sum, from those of the unknowns and the constants.
func (f *Field) spreadErrors(errors []bigmath.Mag, step stepRecord) {
	for _, node := range f.sums {
		total := step.defects[node]
		for _, t := range f.terms[node] {
			byB := step.norms[t.A].Mul(errors[t.B])
			byA := errors[t.A].Mul(step.norms[t.B].Add(errors[t.B]))
			total = total.Add(byA.Add(byB).Mul(bigmath.MagOf(float64(t.Factor))))
		}
		errors[node] = total
	}
}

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
// The error of an unknown is at most B: that at the start of the step, plus its defect, plus the integral of its rate's
// error so far. Take a stretch of length δ that starts with B ≤ E. Guess a rise G, and let r be the error of the rate
// when all unknowns are within their E + G. Suppose that δ·r < G for every unknown. As long as no B has passed its
// E + G, each is at most E + δ·r, which is strictly less. So none can be the first to reach it. The solution therefore
// exists throughout the stretch, and ends with B ≤ E + δ·r.

const (
	// stretchBits cuts a step into 2^stretchBits stretches. With more, errors grow less beyond what they must.
	stretchBits = 2
	// mostGuesses lets an error pass along a chain of nearly so many unknowns.
	mostGuesses = 12
)

// End encloses the unknowns after the steps, for any true start and constants within the balls that were given, with
// the first few of the start widened by a margin. Where it finds no bound, every ball is the whole line.
func (p *Path) End(margin bigmath.Mag, widened int) []bigmath.Ball {
	t := p.newTracker()
	for i := range widened {
		t.errors[i] = t.errors[i].Add(margin)
	}
	for _, step := range p.steps {
		t.cross(step)
	}

	end := slices.Clone(p.end)
	for i := range end {
		end[i] = end[i].Widen(t.errors[i])
	}
	return end
}

// tracker carries the errors along a path.
type tracker struct {
	*Field
	// errors and rises have, for each unknown, E and its rise over the last stretch.
	errors, rises []bigmath.Mag
	// nodes has the error of each node under the last guess. Those of the constants never change.
	nodes []bigmath.Mag
}

func (p *Path) newTracker() *tracker {
	t := &tracker{Field: p.field, nodes: slices.Clone(p.inputs)}
	for _, node := range t.unknowns {
		t.errors = append(t.errors, p.inputs[node])
	}
	t.rises = make([]bigmath.Mag, len(t.errors))
	return t
}

// cross takes the errors from the start of a step to its end.
func (t *tracker) cross(step stepRecord) {
	for i, node := range t.unknowns {
		t.errors[i] = t.errors[i].Add(step.defects[node])
	}
	for range 1 << stretchBits {
		t.findRises(step)
		for i, rise := range t.rises {
			t.errors[i] = t.errors[i].Add(rise)
		}
	}
}

// findRises bounds how much each error rises over a stretch. Every rate has a defect above zero, even an empty sum, so
// a guess that is half again the last rise is strictly more.
func (t *tracker) findRises(step stepRecord) {
	allowance := bigmath.MagOf(1.5)
	for range mostGuesses {
		for i := range t.rises {
			t.rises[i] = t.rises[i].Mul(allowance)
		}
		if t.tryRises(step) {
			return
		}
	}
	for i := range t.rises {
		t.rises[i] = bigmath.MagOf(math.Inf(1))
	}
}

// tryRises replaces each guess G by δ·r, and reports whether that has lowered all of them.
func (t *tracker) tryRises(step stepRecord) bool {
	for i, node := range t.unknowns {
		t.nodes[node] = t.errors[i].Add(t.rises[i])
	}
	for _, node := range t.sums {
		t.nodes[node] = t.errorOfSum(node, step)
	}

	isLower := true
	for i, rate := range t.rates {
		rise := t.nodes[rate].Scale(-stretchBits)
		isLower = isLower && rise.Less(t.rises[i])
		t.rises[i] = rise
	}
	return isLower
}

// errorOfSum needs those of all earlier nodes.
func (t *tracker) errorOfSum(node Node, step stepRecord) bigmath.Mag {
	total := step.defects[node]
	for _, term := range t.terms[node] {
		trueB := step.norms[term.B].Add(t.nodes[term.B])
		byA := t.nodes[term.A].Mul(trueB)
		byB := step.norms[term.A].Mul(t.nodes[term.B])
		total = total.Add(term.weigh(byA.Add(byB)))
	}
	return total
}

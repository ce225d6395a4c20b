package ode

import (
	"slices"

	"github.com/bsyk-exact/bsyk/bigmath"
)

// stepRecord describes the polynomials of a step, which stand for the nodes on [0, 1]. It has an entry for each node.
// The norm of a polynomial is the sum of the sizes of its coefficients, and bounds its values there.
type stepRecord struct {
	norms []bigmath.Mag
	// defects bound the norm of a difference. For a sum, that is its polynomial minus the sum of the products of its
	// terms' polynomials. For an unknown, it is its polynomial minus its start and the integral of its rate's.
	defects []bigmath.Mag
}

// coefficientBounds has, for each order of a series, a bound on that coefficient, and on all from there on together.
type coefficientBounds struct{ sizes, tails []bigmath.Mag }

// record describes the polynomials, of which none is above an order.
func (s *stepper) record(order int) stepRecord {
	r := stepRecord{make([]bigmath.Mag, len(s.terms)), make([]bigmath.Mag, len(s.terms))}
	for node := range s.terms {
		r.norms[node] = s.bounds[node].measure(s.format, &s.series[node], order)
	}
	for _, node := range s.unknowns {
		r.defects[node] = s.units(float64(order)) // Each coefficient after the first is a quotient.
	}
	for _, node := range s.sums {
		r.defects[node] = s.defectOfSum(node, order)
	}
	return r
}

// measure sets the bounds of a series up to an order, and returns its norm.
func (b *coefficientBounds) measure(f format, s *series, order int) (norm bigmath.Mag) {
	b.sizes = slices.Grow(b.sizes[:0], order+1)[:order+1]
	b.tails = slices.Grow(b.tails[:0], order+1)[:order+1]
	for k := order; k >= 0; k-- {
		b.sizes[k] = f.size(s, k)
		norm = norm.Add(b.sizes[k])
		b.tails[k] = norm
	}
	return norm
}

// defectOfSum counts what the coefficients below an order have lost, and all the products from that order on.
// It is never zero, which findRises needs.
func (s *stepper) defectOfSum(node Node, order int) bigmath.Mag {
	pairs := float64(order) * float64(order+1) / 2 // of coefficients whose orders add up to less
	lost := s.units(pairs * s.productLoss())

	defect := s.units(float64(order)) // Storing rounds each coefficient.
	for _, t := range s.terms[node] {
		cutOff := productFrom(s.bounds[t.A], s.bounds[t.B], order)
		defect = defect.Add(t.weigh(lost.Add(cutOff)))
	}
	return defect
}

// productFrom bounds the norm of the part of a product that lies at an order and above.
func productFrom(a, b coefficientBounds, order int) (norm bigmath.Mag) {
	for i, size := range a.sizes {
		if !size.IsZero() {
			norm = norm.Add(size.Mul(b.tails[order-i]))
		}
	}
	return norm
}

// weigh turns a bound on the product of a term's nodes into one on the term.
func (t Term) weigh(bound bigmath.Mag) bigmath.Mag {
	return bound.Mul(bigmath.MagOf(float64(t.Factor)))
}

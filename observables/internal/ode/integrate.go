package ode

import (
	"context"
	"errors"

	"github.com/bsyk-exact/bsyk/bigmath"
)

// ErrEffort says that a number was too large for the effort.
var ErrEffort = errors.New("a number is too large for its fixed point")

// Effort guides Integrate, and affects no proof.
type Effort struct {
	// Every number is below about 2^WholeBits, and a step may err by about 2^−Bits.
	WholeBits, Bits int
}

// Path is a computed solution, with what it takes to bound its error.
type Path struct {
	field  *Field
	end    []bigmath.Ball
	inputs []bigmath.Mag // for each unknown and constant, by its node: how far the truth may be from the first value
	steps  []stepRecord
}

// stepRecord describes the polynomials of a step, which stand for the nodes on [0, 1]. It has an entry for each node.
type stepRecord struct {
	// norms bound the sums of the sizes of their coefficients, and so their values.
	norms []bigmath.Mag
	// defects bound how far a sum's polynomial is from the sum of its terms' polynomials, and how far an unknown's is
	// from its start plus the integral of its rate's.
	defects []bigmath.Mag
}

// stepper holds the series of all nodes.
type stepper struct {
	*Field
	*accumulator
	series    []series
	mostOrder int
	tolerance bigmath.Mag
	// sizes and tails have, for each node and order, a bound on that coefficient, and on all from there on.
	sizes, tails [][]bigmath.Mag
}

// Integrate takes some steps from the midpoints of the start.
func (f *Field) Integrate(ctx context.Context, start, constants []bigmath.Ball, steps int, effort Effort) (*Path, error) {
	s := f.newStepper(effort)
	path := &Path{field: f, inputs: make([]bigmath.Mag, len(f.terms))}
	load := func(node Node, value bigmath.Ball) {
		s.addBall(value)
		s.store(&s.series[node], 0)
		path.inputs[node] = value.Rad().Add(s.unit())
	}
	s.addBall(bigmath.Int(1))
	s.store(&s.series[One], 0)
	for i, node := range f.constants {
		load(node, constants[i])
	}
	for i, node := range f.unknowns {
		load(node, start[i])
	}

	for range steps {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		order := s.expand()
		path.steps = append(path.steps, s.record(order))
		for _, node := range f.unknowns {
			s.addAll(&s.series[node])
			s.store(&s.series[node], 0)
		}
		if s.overflowed {
			return nil, ErrEffort
		}
	}
	for _, node := range f.unknowns {
		path.end = append(path.end, s.first(&s.series[node]))
	}
	return path, nil
}

func (f *Field) newStepper(effort Effort) *stepper {
	const guardBits, leastOrder = 14, 8
	format := newFormat(effort.WholeBits, effort.Bits+guardBits)
	s := &stepper{
		Field:       f,
		accumulator: format.newAccumulator(),
		mostOrder:   min(leastOrder+effort.WholeBits+effort.Bits, mostOrder),
		tolerance:   bigmath.Pow2(-int64(effort.Bits)),
	}
	for range f.terms {
		s.series = append(s.series, format.newSeries(s.mostOrder))
		s.sizes = append(s.sizes, make([]bigmath.Mag, s.mostOrder+2))
		s.tails = append(s.tails, make([]bigmath.Mag, s.mostOrder+2))
	}
	return s
}

// expand returns the order of the unknowns' polynomials. That of the sums is one less.
func (s *stepper) expand() int {
	k := 0
	for small := 0; small < 2 && k < s.mostOrder && !s.overflowed; k++ { // One small term may be an accident.
		for _, node := range s.sums {
			for _, t := range s.terms[node] {
				s.addProduct(t.Factor, &s.series[t.A], &s.series[t.B], k)
			}
			s.store(&s.series[node], k)
		}
		small++
		for i, node := range s.unknowns {
			s.addQuotient(&s.series[s.rates[i]], k, int64(k+1))
			s.store(&s.series[node], k+1)
			if small > 0 && s.tolerance.Less(s.size(&s.series[node], k+1)) {
				small = 0
			}
		}
	}
	return k
}

// record describes polynomials of an order.
func (s *stepper) record(order int) stepRecord {
	r := stepRecord{make([]bigmath.Mag, len(s.terms)), make([]bigmath.Mag, len(s.terms))}
	for node := range s.terms {
		sizes, tails := s.sizes[node], s.tails[node]
		tails[order+1] = bigmath.Mag{}
		for k := order; k >= 0; k-- {
			sizes[k] = s.size(&s.series[node], k)
			tails[k] = tails[k+1].Add(sizes[k])
		}
		r.norms[node] = tails[0]
	}

	for _, node := range s.unknowns { // Each coefficient is a quotient.
		r.defects[node] = s.unit().Mul(bigmath.MagOf(float64(order)))
	}
	for _, node := range s.sums {
		r.defects[node] = s.defectOfSum(node, order)
	}
	return r
}

// defectOfSum counts the rounding of the coefficients below an order, and all the products from that order on.
func (s *stepper) defectOfSum(node Node, order int) bigmath.Mag {
	defect := s.unit().Mul(bigmath.MagOf(float64(order)))
	pairs := float64(order) * float64(order+1) / 2
	for _, t := range s.terms[node] {
		ofTerm := s.unit().Mul(bigmath.MagOf(pairs * s.productLoss()))
		for i, size := range s.sizes[t.A][:order+1] {
			if !size.IsZero() {
				ofTerm = ofTerm.Add(size.Mul(s.tails[t.B][order-i]))
			}
		}
		defect = defect.Add(ofTerm.Mul(bigmath.MagOf(float64(t.Factor))))
	}
	return defect
}

// Computed returns the unknowns after the steps as exact balls, which prove nothing.
func (p *Path) Computed() []bigmath.Ball { return p.end }

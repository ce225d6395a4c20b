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
	field *Field
	end   []bigmath.Ball
	// inputs has, by the node of each unknown and constant, how far the truth may be from its first value.
	inputs []bigmath.Mag
	steps  []stepRecord
}

// Computed returns the unknowns after the steps as exact balls, which prove nothing.
func (p *Path) Computed() []bigmath.Ball { return p.end }

// Integrate takes some steps from the midpoints of the start.
func (f *Field) Integrate(
	ctx context.Context, start, constants []bigmath.Ball, steps int, effort Effort,
) (*Path, error) {
	s := f.newStepper(effort)
	if f.largestFactors > s.mostFactors() {
		return nil, ErrEffort
	}
	path := &Path{field: f, inputs: s.load(start, constants)}
	for len(path.steps) < steps && !s.overflowed {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		order := s.expand()
		path.steps = append(path.steps, s.record(order))
		s.advance()
	}
	if s.overflowed {
		return nil, ErrEffort
	}
	for _, node := range f.unknowns {
		path.end = append(path.end, s.first(&s.series[node]))
	}
	return path, nil
}

// stepper holds the series of all nodes.
type stepper struct {
	*Field
	*accumulator
	series []series
	// bounds is the room in which record works.
	bounds []coefficientBounds

	// A step ends at mostOrder, or once the coefficients are within the tolerance.
	mostOrder int
	tolerance bigmath.Mag
}

func (f *Field) newStepper(effort Effort) *stepper {
	const guardBits, leastOrder = 14, 8
	format := newFormat(effort.WholeBits, effort.Bits+guardBits)
	s := &stepper{
		Field:       f,
		accumulator: format.newAccumulator(),
		bounds:      make([]coefficientBounds, len(f.terms)),
		mostOrder:   min(leastOrder+effort.WholeBits+effort.Bits, highestOrder),
		tolerance:   bigmath.Pow2(-int64(effort.Bits)),
	}
	for range f.terms {
		s.series = append(s.series, format.newSeries())
	}
	return s
}

// load sets the first values, and returns their errors by node. One is exact.
func (s *stepper) load(start, constants []bigmath.Ball) []bigmath.Mag {
	inputs := make([]bigmath.Mag, len(s.terms))
	s.set(One, bigmath.Int(1))
	for i, node := range s.constants {
		inputs[node] = s.set(node, constants[i])
	}
	for i, node := range s.unknowns {
		inputs[node] = s.set(node, start[i])
	}
	return inputs
}

// set gives a node a value, and returns how far any number in the ball is from it.
func (s *stepper) set(node Node, value bigmath.Ball) bigmath.Mag {
	s.addMidpoint(value)
	s.store(&s.series[node], 0)
	return value.Rad().Add(s.units(1))
}

// expand returns the order of the unknowns' polynomials. That of the sums is one less.
func (s *stepper) expand() (order int) {
	small := 0
	for small < smallTermsInARow && order < s.mostOrder && !s.overflowed {
		s.extend(order)
		order++
		small++
		if !s.isSmall(order) {
			small = 0
		}
	}
	return order
}

// extend finds the coefficient k of each sum, and from that the next one of each unknown.
func (s *stepper) extend(k int) {
	for _, node := range s.sums {
		for _, t := range s.terms[node] {
			s.addProduct(t.Factor, &s.series[t.A], &s.series[t.B], k)
		}
		s.store(&s.series[node], k)
	}
	for i, node := range s.unknowns {
		s.addQuotient(&s.series[s.rates[i]], k, int64(k+1))
		s.store(&s.series[node], k+1)
	}
}

// isSmall reports whether the coefficient k of every unknown is within the tolerance.
func (s *stepper) isSmall(k int) bool {
	for _, node := range s.unknowns {
		if s.tolerance.Less(s.size(&s.series[node], k)) {
			return false
		}
	}
	return true
}

// advance starts each unknown afresh, at exactly the value with which its polynomial ends.
func (s *stepper) advance() {
	for _, node := range s.unknowns {
		s.addAll(&s.series[node])
		s.store(&s.series[node], 0)
	}
}

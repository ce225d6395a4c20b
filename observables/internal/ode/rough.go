package ode

import "math"

const (
	// smallTermsInARow end a series. A single small term may be an accident of symmetry.
	smallTermsInARow = 2
	// highestRoughOrder is where Rough takes a series not to converge.
	highestRoughOrder = 40
)

// roughStepper holds the series of all nodes, in float64.
type roughStepper struct {
	*Field
	series    [][highestRoughOrder + 1]float64
	tolerance float64
}

// Rough moves the unknowns on by some steps, with an error of about the tolerance in each. It gives up if a series does
// not converge, or once goesOn, which sees the unknowns after each step, returns false.
func (f *Field) Rough(unknowns, constants []float64, steps int, tolerance float64, goesOn func([]float64) bool) bool {
	s := roughStepper{f, make([][highestRoughOrder + 1]float64, len(f.terms)), tolerance}
	s.series[One][0] = 1
	for i, node := range f.constants {
		s.series[node][0] = constants[i]
	}
	for range steps {
		if !s.step(unknowns) || !goesOn(unknowns) {
			return false
		}
	}
	return true
}

// step moves the unknowns on, and reports whether their series have converged.
func (s *roughStepper) step(unknowns []float64) bool {
	for i, node := range s.unknowns {
		s.series[node][0] = unknowns[i]
	}
	small := 0
	for k := 0; k < highestRoughOrder && small < smallTermsInARow; k++ {
		s.extendSums(k)
		small++
		for i, node := range s.unknowns {
			next := s.series[s.rates[i]][k] / float64(k+1)
			s.series[node][k+1] = next
			unknowns[i] += next
			isSmall := math.Abs(next) <= s.tolerance*(1+math.Abs(s.series[node][0]))
			if !isSmall {
				small = 0
			}
		}
	}
	return small == smallTermsInARow
}

// extendSums finds the coefficient k of each.
func (s *roughStepper) extendSums(k int) {
	series := s.series
	for _, node := range s.sums {
		total := 0.0
		for _, t := range s.terms[node] {
			a, b := &series[t.A], &series[t.B]
			if s.isConstant[t.A] {
				total += float64(t.Factor) * a[0] * b[k]
			} else {
				total += float64(t.Factor) * convolve(a[:k+1], b[:k+1])
			}
		}
		series[node][k] = total
	}
}

package ode

import (
	"math"
	"slices"
)

// Rough moves the unknowns on by some steps, with about this error in each. It gives up if a series does not converge,
// or once the function, which sees the unknowns after each step, returns false.
func (f *Field) Rough(unknowns, constants []float64, steps int, tolerance float64, goesOn func([]float64) bool) bool {
	const mostOrder = 40
	series := make([][mostOrder + 1]float64, len(f.terms))
	series[One][0] = 1
	for i, node := range f.constants {
		series[node][0] = constants[i]
	}

	start := slices.Clone(unknowns)
	for range steps {
		copy(start, unknowns)
		for i, node := range f.unknowns {
			series[node][0] = start[i]
		}
		for k, small := 0, 0; small < 2; k++ { // One small term may be an accident of symmetry.
			if k == mostOrder {
				return false
			}
			for _, node := range f.sums {
				total := 0.0
				for _, t := range f.terms[node] {
					total += float64(t.Factor) * convolve(series[t.A][:k+1], series[t.B][:k+1], f.isConstant[t.A])
				}
				series[node][k] = total
			}

			small++
			for i, node := range f.unknowns {
				next := series[f.rates[i]][k] / float64(k+1)
				series[node][k+1] = next
				unknowns[i] += next
				if !(math.Abs(next) <= tolerance*(1+math.Abs(start[i]))) {
					small = 0
				}
			}
		}
		if !goesOn(unknowns) {
			return false
		}
	}
	return true
}

// convolve returns the last coefficient of the product of two series.
func convolve(a, b []float64, aIsConstant bool) float64 {
	last := len(b) - 1
	if aIsConstant {
		return a[0] * b[last]
	}
	sum := 0.0
	for i, x := range a[:len(b)] {
		sum += x * b[last-i]
	}
	return sum
}

package ode

import "math"

const (
	// smallTermsInARow end a series. A single small term may be an accident of symmetry.
	smallTermsInARow = 2
	// roughOrder suits an error near that of a float64.
	roughOrder = 18
)

type roughSeries [roughOrder + 1]float64

// Rough moves the unknowns on by the length of some steps. It chooses strides of its own, with about this error in
// each. It gives up at a singularity, or once the function, which sees the unknowns after each stride, returns false.
func (f *Field) Rough(unknowns, constants []float64, steps int, tolerance float64, goesOn func([]float64) bool) bool {
	const shortest = 0.02
	series := make([]roughSeries, len(f.terms))
	series[One][0] = 1
	for i, node := range f.constants {
		series[node][0] = constants[i]
	}

	for left := float64(steps); left > 0; {
		f.expandRoughly(series, unknowns)
		stride := f.roughStride(series, tolerance)
		if !(stride > shortest) {
			return false
		}
		stride = min(stride, left)
		left -= stride
		for i, node := range f.unknowns {
			change := 0.0
			for k := roughOrder; k > 0; k-- {
				change = (change + series[node][k]) * stride
			}
			unknowns[i] += change
		}
		if !goesOn(unknowns) {
			return false
		}
	}
	return true
}

// expandRoughly fills in the Taylor series of the nodes at a point.
func (f *Field) expandRoughly(series []roughSeries, unknowns []float64) {
	for i, node := range f.unknowns {
		series[node][0] = unknowns[i]
	}
	for k := range roughOrder {
		for _, node := range f.sums {
			total := 0.0
			for _, t := range f.terms[node] {
				a, b := &series[t.A], &series[t.B]
				if f.isConstant[t.A] {
					total += float64(t.Factor) * a[0] * b[k]
				} else {
					total += float64(t.Factor) * convolve(a[:k+1], b[:k+1])
				}
			}
			series[node][k] = total
		}
		for i, node := range f.unknowns {
			series[node][k+1] = series[f.rates[i]][k] / float64(k+1)
		}
	}
}

// roughStride keeps the last terms within the tolerance.
func (f *Field) roughStride(series []roughSeries, tolerance float64) float64 {
	stride := math.Inf(1)
	for k := roughOrder + 1 - smallTermsInARow; k <= roughOrder; k++ {
		size := 0.0
		for _, node := range f.unknowns {
			size = max(size, math.Abs(series[node][k])/(1+math.Abs(series[node][0])))
		}
		stride = min(stride, math.Pow(tolerance/size, 1/float64(k)))
	}
	return stride
}

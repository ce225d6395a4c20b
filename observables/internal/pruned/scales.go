package pruned

import "math"

// This file guesses how much influence is too little to matter. It affects no proof.

// chooseScales measures each moment by the error that would use up some tolerance.
func (e *effort) chooseScales() [][]float64 {
	const lowest = -1 << 40 // Any is right, and a time of 0 would ask for −∞.
	var scales [][]float64
	for o := range e.system.Outputs {
		ofOutput := make([]float64, e.Last+1)
		for n := range ofOutput {
			ofOutput[n] = max(lowest, -e.allowed(o, n))
		}
		scales = append(scales, ofOutput)
	}
	if e.Sparse {
		for o := range scales {
			e.serveBoundsOf(o, scales[0])
		}
	}
	return scales
}

// serveBoundsOf raises the scales of the first output, whose moments also bound the tail and the aliasing of another.
func (e *effort) serveBoundsOf(output int, scales []float64) {
	ratio := e.GuessNorm(e.system.Outputs[output].Vector, 0) - e.GuessNorm(0, 0)
	// The series was cut for a last moment of about its true size, so it need not be known any better.
	roughly := -2 * e.GuessNorm(0, float64(e.Last)/2)
	scales[e.Last] = max(scales[e.Last], min(e.urgency[output][e.Last]+ratio, roughly))
	if e.strides == nil {
		return
	}
	for i, stride := range e.strides[output] {
		if stride == 1 {
			continue
		}
		time := e.times[i]
		damping := math.Log2(math.Cos(2 * math.Pi / float64(stride)))
		excess := ratio + math.Log2(float64(stride)) - time.Tolerance - e.values[output][i]
		for n := range scales {
			scales[n] = max(scales[n], time.weight(n, log2Factorial(n))+float64(n)*damping+excess)
		}
	}
}

// negligibleInfluence is the stored exponent below which a point may be forgone. Every moment feels all that is.
func (e *effort) negligibleInfluence(step int) int64 {
	const pointsPerLine, spareBits = 8, 3 // that a step drops
	points := math.Log2(pointsPerLine * float64(e.system.Lines()) * float64(e.Last+1))
	return e.stored(e.share-points-spareBits, step)
}

package taylor

import "github.com/bsyk-exact/bsyk/sparse"

// System asks for uᵀ·exp(t·Matrix)·Start, for each u in Probes.
type System struct {
	Matrix sparse.Matrix
	Start  sparse.Vector
	Probes []sparse.Vector
}

// Run holds what affects how an evolution runs but not what it encloses.
type Run struct {
	sparse.Hardware
	// Progress, if set, is told the finished fraction after every step.
	Progress func(fraction float64)
}

func (r Run) report(fraction float64) {
	if r.Progress != nil {
		r.Progress(fraction)
	}
}

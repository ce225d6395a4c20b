package taylor

import (
	"encoding/gob"

	"github.com/bsyk-exact/bsyk/bigmath"
	"github.com/bsyk-exact/bsyk/sparse"
)

// System asks for uᵀ·exp(t·Matrix)·Start, for each u in Probes.
type System struct {
	Matrix sparse.Matrix
	Start  sparse.Vector
	Probes []sparse.Vector
	// Quadratic, if set, promises that W·Matrix is symmetric for a positive diagonal W, and that the only probe is
	// W·Start. It asks a Series for these multiples of that probe, and lets it stop once the system has decayed.
	Quadratic []bigmath.Ball
}

// Run holds what affects how an evolution runs but not what it encloses.
type Run struct {
	sparse.Hardware
	// KernelUsed, if set, is told which kernel runs, before the first step. It need not be the one asked for.
	KernelUsed func(sparse.Kernel)
	// Progress, if set, is told the finished fraction after every step.
	Progress func(fraction float64)
	// MoreThreads, if set, hands over up to so many threads that have fallen idle, for the rest of the evolution.
	MoreThreads func(wanted int) int
	// Checkpoint, if set, is offered the state between steps, and told to keep it when the context ends. It calls
	// write if it wants the state.
	Checkpoint func(stopping bool, write func(*gob.Encoder) error) error
	// Resume, if set, holds a state that the same evolution of the same system wrote, on any hardware.
	Resume *gob.Decoder
}

func (r Run) announce(kernel sparse.Kernel) {
	if r.KernelUsed != nil {
		r.KernelUsed(kernel)
	}
}

func (r Run) report(fraction float64) {
	if r.Progress != nil {
		r.Progress(fraction)
	}
}

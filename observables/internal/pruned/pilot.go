package pruned

import (
	"context"
	"math"
	"slices"
	"sort"

	"github.com/bsyk-exact/bsyk/bigmath"
	"github.com/bsyk-exact/bsyk/internal/kernels/doubles"
	"github.com/bsyk-exact/bsyk/observables/internal/pruned/lattice"
	"github.com/bsyk-exact/bsyk/observables/internal/pruned/short"
)

// flight is the finished evolution of a pilot, in numbers of one word. Its other numbers are binary logarithms.
type flight struct {
	*evolution
	scale   float64     // κ, and no logarithm
	starts  []float64   // of each sweep, in steps of the large system
	norms   [][]float64 // of the vectors there
	history [][]*vector // those vectors, if tubes are to be drawn
	sizes   [][]float64 // of each output's moments
	means   []poisson   // the times of the large system, scaled
}

// flyPilots learns the values, the norms and the tubes.
//
// A logarithm is nearly κ·s + s0, for a system that is κ times the size of some other. Two sizes fix both s and s0.
func (e *effort) flyPilots(ctx context.Context, precision Precision, hardware lattice.Hardware) error {
	tubeBits := e.tubeBits(precision)
	var flights [2]*flight
	for i, pilot := range e.Pilots {
		if !short.Serves(&pilot.Matrix, pilot.Shift) {
			return nil
		}
		var bits []float64
		if i == 0 {
			bits = tubeBits
		}
		f, err := e.fly(ctx, pilot, bits, hardware)
		if err != nil {
			return err
		}
		flights[i] = f
	}

	large, small := flights[0], flights[1]
	// The large system is so many times further from the larger pilot than the smaller one is.
	leverage := (1 - 1/large.scale) / (1/large.scale - 1/small.scale)
	extrapolate := func(fromLarge, fromSmall float64) float64 { return fromLarge + leverage*(fromLarge-fromSmall) }
	doubt := leverage + 4

	for o, values := range e.values {
		for i := range values {
			values[i] = max(0, extrapolate(large.value(o, i), small.value(o, i))-doubt)
		}
	}
	given := e.GuessNorm
	largeNorm := large.normCurve()
	smallNorm := small.normCurve()
	e.GuessNorm = func(vector int, steps float64) float64 {
		return min(given(vector, 0), extrapolate(largeNorm(vector, steps), smallNorm(vector, steps))+doubt/2)
	}
	if len(tubeBits) > 0 {
		e.tubes = large.drawTubes(e.system.Grid, tubeBits)
	}
	return nil
}

// tubeBits says, for each tier after the first, down to what share of a sum its tube must hold the points.
func (e *effort) tubeBits(precision Precision) []float64 {
	// The paths have many chances to leave a tube, and more beside a fixed probe, where they run their full length.
	margin := 6.0
	if e.system.Probe != nil {
		margin = 14
	}
	needs := needsOf(e.system, e.Goal)
	var bits []float64
	for _, words := range precision.Words[:precision.Tiers()-1] {
		lacking := needs.Lacking(words)
		if lacking > 0 {
			lacking += margin
		}
		bits = append(bits, max(0, lacking))
	}
	return bits
}

// fly evolves a pilot until its sums are good to some bits more than any tube that it is to draw.
func (e *effort) fly(ctx context.Context, pilot Pilot, tubeBits []float64, hardware lattice.Hardware) (*flight, error) {
	const spareBits, deepest = 20, 8
	drawsTubes := len(tubeBits) > 0
	bits := 0.0
	if drawsTubes {
		bits = slices.Max(tubeBits)
	}
	f := &flight{scale: float64(e.system.A+e.system.B) / float64(pilot.A+pilot.B)}
	goal := Goal{Shift: pilot.Shift, Last: 2 * int(float64(e.Last)/f.scale/2+deepest)}
	goal.GuessNorm = func(vector int, steps float64) float64 { return e.GuessNorm(vector, steps*f.scale) / f.scale }
	for _, time := range e.times {
		scaled := Time{Mean: time.Mean - math.Log2(f.scale), Tolerance: -bits - spareBits}
		goal.Times = append(goal.Times, scaled)
		f.means = append(f.means, poisson{scaled, time.mean / f.scale})
	}

	plan := newEffort(&pilot.System, goal, deepest)
	// The paths spread as the square root of the steps, and the history must not leave gaps between them.
	plan.depth = func(steps int) int { return min(max(1, int(math.Sqrt(float64(steps))/2)), deepest) }
	plan.weighMoments()

	hardware.Threads = 1
	f.evolution = newEvolution(&pilot.System, goal, plan, Precision{Words: []doubles.Words{1}}, hardware)
	f.keepsHistory = drawsTubes
	for f.build(); !f.isDone(); f.advance() {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		f.noteSweep()
	}
	f.noteSizes()
	return f, nil
}

func (f *flight) noteSweep() {
	f.starts = append(f.starts, float64(f.steps())*f.scale)
	if f.keepsHistory {
		f.history = append(f.history, f.vectors)
	}

	p := f.short[0]
	var norms []float64
	for _, v := range f.vectors {
		question := lattice.Question{Wanted: []bool{true}, Cutoffs: []int64{math.MinInt64}}
		result := p.Sweep(short.Sweep{
			From:       v.short[0],
			Weights:    p.Weights(),
			Probes:     []short.Probe{{Question: question, Vector: v.short[0]}},
			OnlyProbes: true,
			Hardware:   f.hardware,
		})
		norms = append(norms, max(0, result.Products[0][0].Abs().Log2()/2+float64(v.steps)*f.effort.log2Rho))
	}
	f.norms = append(f.norms, norms)
}

func (f *flight) noteSizes() {
	outputs := len(f.system.Outputs)
	f.sizes = make([][]float64, outputs)
	for i, moment := range f.moments {
		f.sizes[i%outputs] = append(f.sizes[i%outputs], bigmath.Exact(moment.Mid()).Abs().Log2())
	}
}

// terms returns those of the sum for an output and a time.
func (f *flight) terms(output, time int) []float64 {
	terms := slices.Clone(f.sizes[output])
	factorial := 0.0
	for n := range terms {
		factorial += math.Log2(float64(max(1, n)))
		terms[n] += f.means[time].weight(n, factorial)
	}
	return terms
}

// value is that sum, or 1 if it is less.
func (f *flight) value(output, time int) float64 {
	terms := f.terms(output, time)
	largest := max(0, slices.Max(terms))
	sum := 0.0
	for _, term := range terms {
		sum += math.Exp2(term - largest)
	}
	return max(0, largest+math.Log2(sum))
}

// normCurve interpolates the norms, by the steps of the large system. It keeps nothing else of the flight.
func (f *flight) normCurve() func(vector int, steps float64) float64 {
	steps := f.starts
	norms := f.norms
	return func(vector int, step float64) float64 {
		after := sort.SearchFloat64s(steps, step)
		if after == 0 || after == len(steps) {
			return norms[max(0, after-1)][vector]
		}
		part := (step - steps[after-1]) / (steps[after] - steps[after-1])
		return (1-part)*norms[after-1][vector] + part*norms[after][vector]
	}
}

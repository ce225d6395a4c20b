package pruned

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/bsyk-exact/bsyk/bigmath"
	"github.com/bsyk-exact/bsyk/observables/internal/pruned/influence"
	"github.com/bsyk-exact/bsyk/observables/internal/pruned/lattice"
	"github.com/bsyk-exact/bsyk/observables/internal/pruned/short"
)

// # Pruning by influence
//
// A norm cannot tell the points that lead to a requested moment from those that lead elsewhere, and on a large grid
// nearly all do the latter. Package influence can. Let x̂ be the true vector without the points that are forgone in
// this way, and all that would have come of them. It is at least x̃, and its norm never grows, so all that
// moments.go says of the true vectors holds for x̂ and ŷ. From y·x − ŷ·x̂ = y·(x − x̂) + (y − ŷ)·x̂ and x̂ ≤ x,
//
//	0 ≤ ⟨y, x⟩ − ⟨ŷ, x̂⟩ ≤ (forgone(x) + forgone(y))/2^scale_n,
//
// where forgone(x) = Σ ⟨Z_j, δ_j⟩ over the steps so far, for a Z that has each partner of x among its sources. Each
// term is a bound by itself, so a resumed run may find another Z for the same scales.

// findInfluences bounds them for the steps that are to come, if the goal or a saved state asks for that. A state keeps
// its scales, as what it has forgone is measured by them.
func (e *evolution) findInfluences(ctx context.Context, savedScales [][]float64, firstStep int) error {
	e.scales = savedScales
	if e.scales == nil && e.goal.Mesh > 0 && short.Serves(&e.system.Matrix, e.goal.Shift) {
		e.scales = e.effort.chooseScales()
	}
	if e.scales == nil || slices.ContainsFunc(e.scales, hasWildScale) {
		e.scales = nil
		return nil
	}

	const usualMesh = 32 // for a saved state, where a fresh start would not prune by influence
	request := influence.Request{Matrix: &e.system.Matrix, Shift: e.goal.Shift, Finest: cmp.Or(e.goal.Mesh, usualMesh)}
	for step := firstStep; e.system.pace()*step <= e.goal.Last; step += e.effort.depth(step) {
		request.Steps = append(request.Steps, step)
	}
	for index := range e.system.Vectors {
		request.Sources = e.sourcesOf(index)
		bound, err := influence.Find(ctx, request)
		if err != nil {
			return err
		}
		e.influences = append(e.influences, bound)
	}
	return nil
}

// hasWildScale reports whether some scale is too large for the proof and for a state, or is not a number.
func hasWildScale(scales []float64) bool {
	return slices.ContainsFunc(scales, func(scale float64) bool { return !(math.Abs(scale) < lattice.MaxExponent) })
}

// sourcesOf lists the partners of a vector, each as that vector meets it. A fixed probe is never swapped.
func (e *evolution) sourcesOf(index int) []influence.Source {
	if e.system.Probe != nil {
		return []influence.Source{{Vector: unweighted(*e.system.Probe, e.system.Weights), Scales: e.scales[0]}}
	}
	var sources []influence.Source
	for o, output := range e.system.Outputs {
		var partner lattice.Product
		switch index {
		case 0:
			partner = e.system.Vectors[output.Vector]
		case output.Vector:
			partner = e.system.Vectors[0]
		default:
			continue
		}
		if output.Swapped {
			partner.A, partner.B = partner.B, partner.A
		}
		sources = append(sources, influence.Source{Vector: partner, Scales: e.scales[o]})
	}
	return sources
}

// forgo drops the points at the ends of each line that have too little influence, and counts the loss.
func (e *evolution) forgo(v *vector, bound *influence.Bound, negligible int64) {
	field := bound.At(v.steps)
	if field == nil {
		return
	}
	for tier, p := range v.parts() {
		tally := e.TallyLines(e.hardware.Threads, func(_, line int) lattice.Tally {
			kept, dropped := p.Stretch(line).Prune(negligible, func(a int) int64 {
				exponent := p.Exponent(line, a)
				if exponent == lattice.Nothing {
					return exponent
				}
				return exponent + field.Exponent(a, e.Size(line)-a)
			})
			p.Trim(line, kept)
			return dropped
		})
		stored := tally.Bound()
		exact := stored.Add(stored.Mul(e.relativeError(tier, bigmath.Mag{})))
		v.forgone = v.forgone.Add(exact.Mul(e.scale(v.steps).Abs()))
	}
}

// lostByInfluence bounds what a moment of an output lacks, given what both its vectors have forgone.
func (e *evolution) lostByInfluence(output, n int, forgone bigmath.Mag) bigmath.Mag {
	if e.scales == nil {
		return bigmath.Mag{}
	}
	return forgone.Scale(-int64(math.Floor(e.scales[output][n])))
}

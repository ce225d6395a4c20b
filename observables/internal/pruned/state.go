package pruned

import (
	"context"
	"crypto/sha256"
	"encoding/gob"
	"fmt"
	"slices"

	"github.com/bsyk-exact/bsyk/bigmath"
	"github.com/bsyk-exact/bsyk/internal/kernels/doubles"
	"github.com/bsyk-exact/bsyk/internal/kernels/limbs"
	"github.com/bsyk-exact/bsyk/observables/internal/pruned/lattice"
	"github.com/bsyk-exact/bsyk/observables/internal/pruned/short"
	"github.com/bsyk-exact/bsyk/taylor"
)

// stateRecord is part of the checkpoint format that docs/formats.md describes. The parts of each vector follow it.
type stateRecord struct {
	Layout                  string
	Steps, Limbs            int
	Norms, Dropped, Moments []bigmath.Ball
	// A state without Words has a single tier of limbs.
	Words []doubles.Words
	// Drifts has one for each tier, or none in a state of release a5a8e6b.
	Drifts []bigmath.Ball
	// Scales, for each output, and Forgone, for each vector, are set if it has pruned by influence.
	Scales  [][]float64
	Forgone []bigmath.Ball
}

// layout digests exact facts about a system, so that the vectors of one never continue another. A state with
// scales has another digest, since a reader that does not know them would leave out what has been forgone.
func (s *System) layout(goal Goal, hasScales bool) string {
	sum := sha256.New()
	fmt.Fprintln(sum, s.A, s.B, s.Parity, s.Outputs, goal.Shift, goal.First, goal.Last)
	for _, v := range s.Vectors {
		fmt.Fprintln(sum, len(v.A), len(v.B))
	}
	if s.Probe != nil {
		fmt.Fprintln(sum, "probe")
	}
	if hasScales {
		fmt.Fprintln(sum, "scales")
	}
	return fmt.Sprintf("%.12x", sum.Sum(nil))
}

func (e *evolution) save(encoder *gob.Encoder) error {
	e.catchUp()
	record := stateRecord{
		Layout:  e.system.layout(e.goal, e.scales != nil),
		Steps:   e.steps(),
		Limbs:   e.Limbs,
		Words:   e.Words,
		Moments: e.moments,
		Scales:  e.scales,
	}
	for _, v := range e.vectors {
		record.Norms = append(record.Norms, v.norm.Ball())
		record.Dropped = append(record.Dropped, v.dropped.Ball())
		if e.scales != nil {
			record.Forgone = append(record.Forgone, v.forgone.Ball())
		}
	}
	for _, drift := range e.drifts {
		record.Drifts = append(record.Drifts, drift.Ball())
	}
	if err := encoder.Encode(record); err != nil {
		return err
	}
	for _, v := range e.vectors {
		for _, p := range v.parts() {
			if err := p.Save(encoder); err != nil {
				return err
			}
		}
	}
	return nil
}

// begin starts an evolution, from a saved state if there is one.
func begin(ctx context.Context, system *System, goal Goal, hardware lattice.Hardware, saved *gob.Decoder) (
	*evolution, error,
) {
	if err := checkShift(&system.Matrix, goal.Shift); err != nil {
		return nil, err
	}
	precision := servedPrecision(system, goal)
	var record stateRecord
	if saved != nil {
		if saved.Decode(&record) != nil || !record.fits(system, goal) {
			return nil, taylor.ErrState
		}
		precision = record.precision(precision)
	}

	effort, err := planEffort(ctx, system, goal, precision, hardware)
	if err != nil {
		return nil, err
	}
	e := newEvolution(system, goal, effort, precision, hardware)
	if err := e.findInfluences(ctx, record.Scales, record.Steps); err != nil {
		return nil, err
	}
	if saved == nil {
		e.build()
	} else if e.restore(record, saved) != nil {
		return nil, taylor.ErrState
	}
	return e, nil
}

// known is the last moment that a state has. At step 0 it has not met any y yet, unless it has moment 0.
func (r *stateRecord) known(system *System, goal Goal) int {
	if r.Steps == 0 && len(r.Moments) == 0 {
		return -1
	}
	return min(goal.Last, system.pace()*r.Steps)
}

func (r *stateRecord) fits(system *System, goal Goal) bool {
	hasLimbs := r.Limbs >= limbs.MinLimbs && r.Limbs <= limbs.MaxLimbs
	tiers := Precision{r.Words, r.Limbs}.Tiers()
	switch {
	case r.Layout != system.layout(goal, r.Scales != nil) || r.Steps < 0 || r.Steps > goal.Last:
		return false
	case r.Scales != nil && !r.scalesFit(system, goal):
		return false
	case len(r.Norms) != len(system.Vectors) || len(r.Dropped) != len(system.Vectors):
		return false
	case len(r.Moments) != len(system.Outputs)*max(0, r.known(system, goal)+1-goal.First):
		return false
	case r.Words == nil:
		return hasLimbs && len(r.Drifts) <= 1
	case len(r.Drifts) != tiers || r.Limbs != 0 && !hasLimbs:
		return false
	}
	isSaved := func(words []doubles.Words) bool { return slices.Equal(words, r.Words) }
	hasKnownWords := slices.ContainsFunc([][]doubles.Words{{1}, {2}, {1, 2}}, isSaved)
	return hasKnownWords && short.Serves(&system.Matrix, goal.Shift)
}

func (r *stateRecord) scalesFit(system *System, goal Goal) bool {
	isAmiss := func(scales []float64) bool { return len(scales) != goal.Last+1 || hasWildScale(scales) }
	if len(r.Scales) != len(system.Outputs) || len(r.Forgone) != len(system.Vectors) {
		return false
	}
	return !slices.ContainsFunc(r.Scales, isAmiss) && short.Serves(&system.Matrix, goal.Shift)
}

// precision keeps the tiers of a state. A single tier of limbs gains those that a fresh start would have.
func (r *stateRecord) precision(fresh Precision) Precision {
	if r.Words == nil {
		return Precision{fresh.Words, r.Limbs}
	}
	return Precision{r.Words, r.Limbs}
}

func (e *evolution) restore(record stateRecord, decoder *gob.Decoder) error {
	e.known = record.known(e.system, e.goal)
	e.moments = record.Moments
	for index := range e.system.Vectors {
		v := e.newVector(record.Steps)
		v.norm = record.Norms[index].Abs()
		v.dropped = record.Dropped[index].Abs()
		if record.Scales != nil {
			v.forgone = record.Forgone[index].Abs()
		}
		if err := e.restoreParts(v, decoder, record.Words != nil); err != nil {
			return err
		}
		e.vectors = append(e.vectors, v)
	}

	if record.Drifts == nil {
		e.deriveDrift()
	}
	gained := len(e.drifts) - len(record.Drifts)
	for i, drift := range record.Drifts {
		e.drifts[gained+i] = drift.Abs()
	}
	if record.Words == nil { // The tiers that it has gained need their drifts, and their first points.
		e.settle()
	}
	return nil
}

// restoreParts starts the short tiers at zero if the state has none.
func (t *tiers) restoreParts(v *vector, decoder *gob.Decoder, hasShort bool) (err error) {
	v.short = make([]*short.Vector, len(t.short))
	for tier, p := range t.short {
		if !hasShort {
			v.short[tier] = p.NewVector()
			continue
		}
		v.short[tier], err = p.Restore(decoder)
		if err != nil {
			return err
		}
	}
	if t.long != nil {
		v.long, err = t.long.Restore(decoder)
	}
	return err
}

// deriveDrift serves a state that does not record it. Its first vectors came from balls that may have been a little
// wider than today's, which doubling their drift covers.
func (e *evolution) deriveDrift() {
	var ofStart bigmath.Mag
	for _, product := range e.system.Vectors {
		ofStart = ofStart.Max(e.long.Store(product).Drift)
	}
	ofSteps := e.long.StepDrift().Mul(bigmath.MagOf(float64(e.steps())))
	e.drifts[e.finest()] = ofStart.Scale(1).Add(ofSteps)
}

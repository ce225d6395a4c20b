package octave

import (
	"crypto/sha256"
	"encoding/gob"
	"fmt"
	"math"
	"math/big"
	"slices"

	"github.com/bsyk-exact/bsyk/bigmath"
	"github.com/bsyk-exact/bsyk/taylor"
)

// stateRecord is part of the checkpoint format that docs/formats.md describes.
type stateRecord struct {
	Layout   string
	Now      *big.Rat
	Step     float64
	Error    bigmath.Ball
	Values   []bigmath.Ball
	Unknowns [][]bigmath.Ball // by region
}

// keepsEveryRow reports whether the state has no blocks. It goes on without them, even where a fresh start has some.
func (r stateRecord) keepsEveryRow(system System) bool {
	return len(r.Unknowns) == 1 && len(r.Unknowns[0]) == system.Matrix.Size
}

// layout digests what the unknowns mean, so that the vector of one system never continues another.
func (s *stepper) layout() string {
	sum := sha256.New()
	sample := s.Matrix.Size / 3
	unknowns := len(s.regions[0].x)
	fmt.Fprintln(sum, s.Matrix.Size, s.Mirror, s.edges, unknowns, len(s.Probes), s.startName(sample))
	entries := s.row(sample)
	for d := range entries {
		fmt.Fprintln(sum, &entries[d])
	}
	return fmt.Sprintf("%.12x", sum.Sum(nil))
}

func (s *stepper) save(encoder *gob.Encoder) error {
	record := stateRecord{Layout: s.layout(), Now: s.now, Step: s.step, Error: s.error.Ball(), Values: s.values}
	for _, r := range s.regions {
		record.Unknowns = append(record.Unknowns, r.x)
	}
	return encoder.Encode(record)
}

// resume returns a stepper at the run's saved state, or at the start if there is none.
func (p *Plan) resume(system System, run taylor.Run) (*stepper, error) {
	if run.Resume == nil {
		return p.newStepper(system, run.Kernel), nil
	}
	record := stateRecord{Now: new(big.Rat)}
	if run.Resume.Decode(&record) != nil {
		return nil, taylor.ErrState
	}
	if record.keepsEveryRow(system) {
		p = p.withExactRows(system.Matrix.Size)
	}
	for plan := p; plan != nil; plan = plan.stricter {
		s := plan.newStepper(system, run.Kernel)
		if s.fits(record) {
			s.restore(record)
			return s, nil
		}
	}
	return nil, taylor.ErrState
}

func (s *stepper) restore(record stateRecord) {
	s.now = record.Now
	s.values = record.Values
	s.error = record.Error.Abs().Add(s.store(record.Unknowns))
	s.step = max(s.effort.FirstStep-mostShrinking, min(record.Step, s.effort.FirstStep+mostGrowth))
}

// fits reports whether a record is a state of this system and these times.
func (s *stepper) fits(record stateRecord) bool {
	if record.Layout != s.layout() || math.IsNaN(record.Step) {
		return false
	}
	if len(record.Values)%len(s.Probes) != 0 || len(record.Values) > len(s.times)*len(s.Probes) {
		return false
	}
	sameLength := func(unknowns []bigmath.Ball, r *region) bool { return len(unknowns) == len(r.x) }
	return slices.EqualFunc(record.Unknowns, s.regions, sameLength)
}

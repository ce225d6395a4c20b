package pruned

import (
	"encoding/gob"
	"math/big"

	"github.com/bsyk-exact/bsyk/bigmath"
	"github.com/bsyk-exact/bsyk/internal/kernels/doubles"
	"github.com/bsyk-exact/bsyk/observables/internal/pruned/lattice"
	"github.com/bsyk-exact/bsyk/observables/internal/pruned/long"
	"github.com/bsyk-exact/bsyk/observables/internal/pruned/short"
)

// # Tiers
//
// A vector is a sum of up to three parts, none of them negative, each in numbers of its own length:
//
//	┌───────────────────────────────┐
//	│  one word: all that is kept   │
//	│     ┌───────────────────┐     │
//	│     │ two words: a tube │     │
//	│     │    ┌─────────┐    │     │
//	│     │    │  limbs  │    │     │
//
// A sweep steps each part by itself. Between sweeps, what has left the tube of its tier spills into the next coarser
// one, and nothing ever moves back. Let the exact parts be what the same steps, spills and pruning give without
// rounding. They add up to the pruned vector whatever the tubes are. Since nothing is negative, relative errors only
// add: each tier has a drift that bounds |ln(stored/exact)| at all its points. So a coarse tier errs in proportion to
// its own share of a moment, which a good tube keeps tiny.

// Precision lists the tiers, coarsest first.
type Precision struct {
	Words []doubles.Words
	Limbs int // of a last tier, or 0
}

// Tiers counts them.
func (p Precision) Tiers() int { return len(p.Words) + min(1, p.Limbs) }

// tiers holds the matrix for each tier.
type tiers struct {
	lattice.Grid
	Precision
	short  []*short.Program
	long   *long.Program // or nil
	drifts []bigmath.Mag // for all the vectors, at their latest step or any before
}

func compileTiers(m *lattice.Matrix, shift *big.Int, precision Precision) *tiers {
	t := &tiers{Grid: m.Grid, Precision: precision, drifts: make([]bigmath.Mag, precision.Tiers())}
	for _, words := range precision.Words {
		t.short = append(t.short, short.Compile(m, shift, words))
	}
	if precision.Limbs > 0 {
		t.long = long.Compile(m, shift, precision.Limbs)
	}
	return t
}

func (t *tiers) isLong(tier int) bool { return tier == len(t.short) }

func (t *tiers) finest() int { return len(t.drifts) - 1 }

// weightsDrift is that of the matrix's weights, as a tier stores them.
func (t *tiers) weightsDrift(tier int) bigmath.Mag {
	if t.isLong(tier) {
		return t.long.Weights().Drift
	}
	return t.short[tier].Weights().Drift
}

// countSteps adds the drift of some steps.
func (t *tiers) countSteps(steps int) {
	for tier := range t.drifts {
		var each bigmath.Mag
		if t.isLong(tier) {
			each = t.long.StepDrift()
		} else {
			each = t.short[tier].StepDrift()
		}
		t.drifts[tier] = t.drifts[tier].Add(each.Mul(bigmath.MagOf(float64(steps))))
	}
}

// vector is one of the system's vectors, after some steps.
type vector struct {
	steps int
	short []*short.Vector
	long  *long.Vector // or nil
	// shadows holds, for each short tier, the sum of all finer parts in that tier's numbers. Each is made on demand.
	shadows []*short.Vector

	// isSpent says that the parts are released during the next sweep that steps them, or already have been.
	isSpent bool

	// norm bounds that of the true vector without what is forgone, and dropped that of what pruning by norms has taken.
	norm, dropped bigmath.Mag
	// forgone bounds the influence of all that has been taken from it for having little.
	forgone bigmath.Mag
}

// part is a vector of either kind of tier.
type part interface {
	Stretch(line int) lattice.Stretch
	Read(numbers []doubles.Number, line int, s lattice.Stretch) []doubles.Number
	Exponent(line, a int) int64
	Trim(line int, s lattice.Stretch)
	Prune(prunable int64, threads int) lattice.Tally
	Squares(threads int) lattice.Tally
	Save(encoder *gob.Encoder) error
	Release()
}

func (t *tiers) newVector(steps int) *vector {
	return &vector{steps: steps, shadows: make([]*short.Vector, len(t.short)), norm: lattice.Unbounded}
}

// parts lists them, coarsest first.
func (v *vector) parts() []part {
	var parts []part
	for _, p := range v.short {
		parts = append(parts, p)
	}
	if v.long != nil {
		parts = append(parts, v.long)
	}
	return parts
}

func (v *vector) release() {
	for _, p := range v.parts() {
		p.Release()
	}
	for _, shadow := range v.shadows {
		if shadow != nil {
			shadow.Release()
		}
	}
}

// start builds a vector in the finest tier. It returns the weighted squares that it has pruned.
func (t *tiers) start(product lattice.Product, prunable int64, hardware lattice.Hardware) (*vector, lattice.Tally) {
	v := t.newVector(0)
	finest := t.finest()
	for _, p := range t.short[:finest] {
		v.short = append(v.short, p.NewVector())
	}

	var dropped lattice.Tally
	var drift bigmath.Mag
	if t.isLong(finest) {
		factors := t.long.Store(product)
		v.long, dropped = t.long.Start(factors, prunable, hardware)
		drift = factors.Drift
	} else {
		p := t.short[finest]
		factors := p.Store(product)
		var built *short.Vector
		built, dropped = p.Start(factors, prunable, hardware.Threads)
		v.short = append(v.short, built)
		drift = factors.Drift.Add(p.AddDrift())
	}
	t.drifts[finest] = t.drifts[finest].Max(drift)
	return v, dropped
}

// tube gives the points of each line that a tier keeps.
type tube func(line int) lattice.Stretch

// bleedBits says what share of a tier is too small for its own numbers to show.
func (t *tiers) bleedBits(tier int) int64 {
	if t.isLong(tier) {
		return t.long.Bits()
	}
	return int64(t.Words[tier])*doubles.WordBits + 4
}

// spill moves what a tier has outside a tube to the next coarser one.
//
// A coarse part with a hole where the tube is would have cliffs there, too steep for a gauge. So where it does not
// cover the tube yet, a tiny share of the fine part bleeds into it as well. The exact fine part gives that up, and the
// stored one does not, which counts as drift.
func (t *tiers) spill(v *vector, tier int, kept tube, threads int) {
	fine := v.parts()[tier]
	coarse := v.short[tier-1]
	scratch := make([][]doubles.Number, threads)
	t.EachLine(threads, func(worker, line int) {
		all := fine.Stretch(line)
		if all.IsEmpty() {
			return
		}
		inside := all.Meet(kept(line))
		numbers := scratch[worker]
		if coarse.Stretch(line).Covers(all) {
			for _, outside := range all.Without(inside) {
				numbers = fine.Read(numbers[:0], line, outside)
				coarse.Add(line, outside.Low, numbers)
			}
		} else {
			numbers = fine.Read(numbers[:0], line, all)
			for a := inside.Low; a < inside.High; a++ {
				numbers[a-all.Low] = numbers[a-all.Low].Scale(-t.bleedBits(tier))
			}
			coarse.Add(line, all.Low, numbers)
		}
		fine.Trim(line, inside)
		scratch[worker] = numbers
	})
}

// countSpills adds the drift of one spill from each tier, finest first. It also allows for a shadow, which adds up at
// most two finer parts where a spill adds one.
func (t *tiers) countSpills() {
	for tier := t.finest(); tier > 0; tier-- {
		bled := bigmath.Pow2(1 - t.bleedBits(tier))
		t.drifts[tier] = t.drifts[tier].Add(bled)
		twoAdds := t.short[tier-1].AddDrift().Scale(1)
		t.drifts[tier-1] = t.drifts[tier-1].Max(t.drifts[tier]).Add(twoAdds)
	}
}

// shadow returns the sum of the parts that are finer than a short tier, or nil if there are none.
func (t *tiers) shadow(v *vector, tier, threads int) *short.Vector {
	if tier == t.finest() || v.shadows[tier] != nil {
		return v.shadows[tier]
	}
	shadow := t.short[tier].NewVector()
	finer := v.parts()[tier+1:]
	scratch := make([][]doubles.Number, threads)
	t.EachLine(threads, func(worker, line int) {
		for _, p := range finer {
			s := p.Stretch(line)
			scratch[worker] = p.Read(scratch[worker][:0], line, s)
			shadow.Add(line, s.Low, scratch[worker])
		}
	})
	v.shadows[tier] = shadow
	return shadow
}

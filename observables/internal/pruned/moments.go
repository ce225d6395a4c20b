package pruned

import (
	"cmp"
	"context"
	"errors"
	"math/big"
	"slices"

	"github.com/bsyk-exact/bsyk/bigmath"
	"github.com/bsyk-exact/bsyk/internal/kernels/limbs"
	"github.com/bsyk-exact/bsyk/internal/kernels/simd"
	"github.com/bsyk-exact/bsyk/observables/internal/pruned/influence"
	"github.com/bsyk-exact/bsyk/observables/internal/pruned/lattice"
	"github.com/bsyk-exact/bsyk/sparse"
	"github.com/bsyk-exact/bsyk/taylor"
)

// # Half the steps
//
// P is symmetric, so with x_j = Pʲx and y_i = Pⁱy, the moment i + j is ⟨y_i, x_j⟩. While a sweep takes x from step j to
// j + D, each level meets y as it was at the start of this sweep, and at the start of the one before. That gives the
// moments from 2j − C + 1 to 2j + D, if the sweep before took C ≤ D steps:
//
//	moment    2j−C ─────────── 2j ─────────── 2j+D
//	y is at         step j − C      step j
//	x is at     levels 1 to C       levels 1 to D
//
// With a fixed probe, i is always 0.
//
// # Pruning
//
// P has no negative entry and its rows add up to at most 1, so being symmetric it contracts the norm. Let x̃_j be the
// exact result of the same steps with the same points set to zero, and δ_i what step i drops. Then 0 ≤ x̃_j ≤ x_j, and
// x_j − x̃_j = Σ P^(j−i)·δ_i has a norm of at most dropped(x) = Σ‖δ_i‖. The true norms never grow, so one bound
// norm(x) ≥ ‖x̃_i‖ + dropped(x) from any step i holds for all later ones. From y·x − ỹ·x̃ = y·(x − x̃) + (y − ỹ)·x̃,
//
//	0 ≤ ⟨y, x⟩ − ⟨ỹ, x̃⟩ ≤ norm(y)·dropped(x) + dropped(y)·norm(x).
//
// A vector keeps the bounds of its own step, so an earlier y never uses a later norm.
//
// # Rounding
//
// The stored vectors are about x̃_j/ρʲ, with ρ = 2^bits/Shift for a Shift of so many bits. A moment is a sum over pairs
// of a part of x and a part of y, and each pair is multiplied in the coarser of its two tiers. Let D be twice that
// tier's drift plus that of its weights. Each exact product is then within e^D − 1 of the stored one, relatively.
// The same serves the squares in the norms.

// evolution is a system on its way.
type evolution struct {
	*tiers
	system   *System
	goal     Goal
	effort   *effort
	tubeAt   func(vector, tier, step int) tube // nil where the tier keeps all that it has
	hardware lattice.Hardware
	rho      bigmath.Ball
	probe    *fixedProbe // nil if y is evolved

	// scales has a binary logarithm for each output and moment, or is nil if nothing is pruned by influence.
	scales     [][]float64
	influences []*influence.Bound // for each vector

	vectors []*vector
	earlier []*vector // at the start of the last sweep, while they have moments left to give
	// keepsHistory says that someone else still reads the vectors of earlier steps.
	keepsHistory bool

	known   int // the last moment that is known or not wanted
	moments []bigmath.Ball
}

// Moments encloses the moments from goal.First to goal.Last. They come in that order, and for each in the order of the
// outputs. It has no big.Float kernel, and runs the portable one if asked for that.
func Moments(ctx context.Context, system System, goal Goal, run taylor.Run) ([]bigmath.Ball, error) {
	hardware := lattice.Hardware{Set: simd.Named(string(run.Kernel)), Threads: max(1, run.Threads)}
	e, err := begin(ctx, &system, goal, hardware, run.Resume)
	if err != nil {
		return nil, err
	}
	if run.KernelUsed != nil {
		used := hardware.Set
		if len(e.Words) == 0 {
			used = used.ForIntegers()
		}
		run.KernelUsed(sparse.Kernel(used.String()))
	}

	threads := hardware.Threads
	for !e.isDone() {
		if err := e.pause(ctx, run); err != nil {
			return nil, err
		}
		useful := e.usefulThreads()
		if useful > threads && run.MoreThreads != nil {
			threads += run.MoreThreads(useful - threads)
		}
		e.hardware.Threads = min(threads, useful)
		e.advance()
		if run.Progress != nil {
			run.Progress(float64(e.known) / float64(max(1, goal.Last)))
		}
	}
	return e.moments, nil
}

// pause comes between sweeps. It returns an error if the evolution must stop.
func (e *evolution) pause(ctx context.Context, run taylor.Run) error {
	stop := ctx.Err()
	if run.Checkpoint == nil {
		return stop
	}
	return cmp.Or(run.Checkpoint(stop != nil, e.save), stop)
}

// checkShift makes sure that P has no negative entry.
func checkShift(m *lattice.Matrix, shift *big.Int) error {
	var entry big.Int
	for i := range m.Diagonal {
		if entry.Add(&m.Diagonal[i], shift).Sign() < 0 {
			return errors.New("pruned: the shift is too small for the moments to stay bounded")
		}
	}
	return nil
}

// newEvolution has no vectors yet.
func newEvolution(
	system *System, goal Goal, effort *effort, precision Precision, hardware lattice.Hardware,
) *evolution {
	e := &evolution{system: system, goal: goal, effort: effort, tubeAt: effort.tube, hardware: hardware, known: -1}
	e.tiers = compileTiers(&system.Matrix, goal.Shift, precision)
	e.rho = e.prec().Quo(bigmath.Int(1).Scale(int64(goal.Shift.BitLen())), e.prec().BigInt(goal.Shift))
	if system.Probe != nil {
		e.probe = e.newFixedProbe(*system.Probe, system.Weights)
	}
	return e
}

// prec serves the scalar work, whose rounding then hardly counts.
func (e *evolution) prec() bigmath.Prec { return bigmath.Prec(max(2, e.Limbs)*limbs.Bits + 64) }

// scale is ρ to the power of some steps.
func (e *evolution) scale(steps int) bigmath.Ball { return e.prec().Pow(e.rho, uint64(steps)) }

func (e *evolution) steps() int { return e.vectors[0].steps }

func (e *evolution) isDone() bool { return e.known >= e.goal.Last }

// build makes the vectors of step 0.
func (e *evolution) build() {
	for index, product := range e.system.Vectors {
		v, dropped := e.start(product, e.effort.prunableAtStart(index), e.hardware)
		v.dropped = e.normOf(dropped, e.finest(), 0)
		var squares []lattice.Tally
		for _, p := range v.parts() {
			squares = append(squares, p.Squares(e.hardware.Threads))
		}
		e.boundNorm(v, squares)
		e.vectors = append(e.vectors, v)
	}
	e.settle()
}

// advance takes one sweep.
func (e *evolution) advance() {
	depth := e.effort.depth(e.steps())
	meetings := e.meetings(depth, true)
	isSpent := !e.keepsHistory && !e.willMeetAgain(depth)
	for _, v := range e.vectors {
		v.isSpent = isSpent
	}
	next := e.sweep(meetings, depth)
	e.retire(e.earlier)
	e.earlier = e.vectors
	e.vectors = next
	if e.probe != nil || 2*e.steps() < e.goal.First {
		e.forgetEarlier()
	}
	e.settle()
}

// catchUp takes the moments that the earlier vectors have left to give, so that a state need not hold those.
func (e *evolution) catchUp() {
	if e.earlier == nil {
		return
	}
	depth := e.steps() - e.earlier[0].steps
	drifts := slices.Clone(e.drifts)
	e.retire(e.sweep(e.meetings(depth, false), depth))
	e.drifts = drifts // The vectors have not moved.
	e.forgetEarlier()
}

// forgetEarlier may be called once no wanted moment needs the earlier vectors.
func (e *evolution) forgetEarlier() {
	e.retire(e.earlier)
	e.earlier = nil
	e.known = max(e.known, min(e.goal.Last, e.system.pace()*e.steps()))
}

func (e *evolution) retire(vectors []*vector) {
	if e.keepsHistory {
		return
	}
	for _, v := range vectors {
		v.release()
	}
}

// settle spills the vectors and prunes them.
func (e *evolution) settle() {
	e.countSpills()
	prunable := e.prunable()
	for index, v := range e.vectors {
		for tier := e.finest(); tier > 0; tier-- {
			kept := e.tubeAt(index, tier, v.steps)
			if kept != nil {
				e.spill(v, tier, kept, e.hardware.Threads)
			}
		}
		if e.influences != nil {
			e.forgo(v, e.influences[index], e.effort.negligibleInfluence(v.steps))
		}
		e.prune(v, prunable[index])
	}
}

// prune drops the small points at the ends of each line, and counts the loss.
func (e *evolution) prune(v *vector, prunable int64) {
	for tier, p := range v.parts() {
		dropped := p.Prune(prunable, e.hardware.Threads)
		v.dropped = v.dropped.Add(e.normOf(dropped, tier, v.steps))
	}
}

// prunable goes by the norms of the earlier vectors while those still take part.
func (e *evolution) prunable() []int64 {
	if e.earlier != nil {
		return e.effort.prunable(e.steps(), e.earlier)
	}
	return e.effort.prunable(e.steps(), e.vectors)
}

// boundNorm takes the weighted squares of each part of a vector.
func (e *evolution) boundNorm(v *vector, squares []lattice.Tally) {
	norm := v.dropped
	for tier, tally := range squares {
		norm = norm.Add(e.normOf(tally, tier, v.steps))
	}
	if norm.Less(v.norm) {
		v.norm = norm
	}
}

// normOf bounds the norm of the exact points whose stored, weighted squares a tier has tallied at some step.
func (e *evolution) normOf(squares lattice.Tally, tier, steps int) bigmath.Mag {
	sum := squares.Bound()
	sum = sum.Add(sum.Mul(e.relativeError(tier, e.weightsDrift(tier))))
	if sum.IsZero() {
		return sum
	}
	return sum.Sqrt().Mul(e.scale(steps).Abs())
}

// relativeError bounds e^D − 1 for a product of two numbers of a tier with a weight. Up to D = 1 it is below D + D².
// Beyond that nothing is known, not even of a number that is stored as zero.
func (e *evolution) relativeError(tier int, weightsDrift bigmath.Mag) bigmath.Mag {
	drift := e.drifts[tier].Scale(1).Add(weightsDrift)
	if !drift.Less(bigmath.Pow2(0)) {
		return lattice.Unbounded
	}
	return drift.Add(drift.Mul(drift))
}

// record appends the moments of some meetings. The norm of x is that at the start of their sweep, and its losses are
// those at the end.
func (e *evolution) record(meetings [][]*meeting, norm, dropped bigmath.Mag) {
	for _, outputs := range meetings {
		due := outputs[0].due
		for n := due.Low; n < due.High; n++ {
			for o, m := range outputs {
				lost := e.lostByInfluence(o, n, e.vectors[0].forgone.Add(m.y.forgone))
				e.moments = append(e.moments, e.enclose(m, n, norm, dropped).Widen(lost))
			}
		}
		e.known = max(e.known, due.High-1)
	}
}

// enclose falls back on Cauchy and Schwarz for a moment that was not worth computing.
func (e *evolution) enclose(m *meeting, n int, norm, dropped bigmath.Mag) bigmath.Ball {
	level := n - m.first
	if !m.Wanted[level] {
		return bigmath.Ball{}.Widen(norm.Mul(m.y.norm))
	}

	var sum bigmath.Ball
	for tier, products := range m.products {
		weightsDrift := e.weightsDrift(tier)
		if e.probe != nil {
			weightsDrift = e.probe.drift(tier)
		}
		product := products[level]
		rounding := product.Abs().Mul(e.relativeError(tier, weightsDrift))
		sum = e.prec().Add(sum, product.Widen(rounding))
	}
	lostByX := m.y.norm.Mul(dropped)
	lostByY := m.y.dropped.Mul(norm)
	return e.prec().Mul(sum, e.scale(n)).Widen(lostByX.Add(lostByY))
}

// workPerThread, in points of one word, pays for waking a thread.
const workPerThread = 40_000

func (e *evolution) usefulThreads() int {
	work := 0
	for _, v := range e.vectors {
		for tier, p := range v.parts() {
			for line := range e.Lines() {
				work += e.pointWork(tier) * p.Stretch(line).Length()
			}
		}
	}
	return max(1, work/len(e.vectors)/workPerThread)
}

// UsefulThreads is about how many a sweep takes for vectors of so many points.
func UsefulThreads(points float64, p Precision) int {
	return int(max(1, min(points*float64(p.pointWork(0))/workPerThread, 1<<20)))
}

// pointWork is that of a point in a tier, in points of one word.
func (p Precision) pointWork(tier int) int {
	if tier < len(p.Words) {
		return int(p.Words[tier])
	}
	return 4 * p.Limbs
}

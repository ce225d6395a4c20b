package pruned

import (
	"slices"

	"github.com/bsyk-exact/bsyk/bigmath"
	"github.com/bsyk-exact/bsyk/observables/internal/pruned/lattice"
	"github.com/bsyk-exact/bsyk/observables/internal/pruned/long"
	"github.com/bsyk-exact/bsyk/observables/internal/pruned/short"
)

// meeting is the inner products of the levels of a sweep of x with one y, for one output.
type meeting struct {
	lattice.Question
	y        *vector
	first    int              // the moment that level 0 gives
	due      lattice.Stretch  // the moments that it is to record
	products [][]bigmath.Ball // for each tier and level
}

func (m *meeting) isWanted() bool { return slices.Contains(m.Wanted, true) }

// meetings lists those of the next sweep, in the order of their moments and then of the outputs.
func (e *evolution) meetings(depth int, withLatest bool) [][]*meeting {
	e.effort.note(e.moments)
	var all [][]*meeting
	known := e.known
	add := func(partners []*vector, lastLevel int) {
		first := partners[0].steps + e.steps()
		due := lattice.Stretch{Low: max(known+1, e.goal.First), High: min(first+lastLevel, e.goal.Last) + 1}
		known = due.High - 1

		var outputs []*meeting
		for o, output := range e.system.Outputs {
			m := &meeting{y: partners[output.Vector], first: first, due: due}
			m.Swapped = output.Swapped
			for level := range depth + 1 {
				n := first + level
				m.Wanted = append(m.Wanted, due.Has(n) && e.wants(o, n, m.y))
				m.Cutoffs = append(m.Cutoffs, e.effort.cutoff(o, n, e.vectors))
			}
			for range e.drifts {
				m.products = append(m.products, make([]bigmath.Ball, depth+1))
			}
			outputs = append(outputs, m)
		}
		all = append(all, outputs)
	}

	if e.earlier != nil {
		add(e.earlier, e.steps()-e.earlier[0].steps)
	}
	if e.probe != nil {
		add([]*vector{e.probe.ones}, depth)
	} else if withLatest {
		add(e.vectors, depth)
	}
	return all
}

// wants reports whether a moment is worth computing, and y is still there to do so.
func (e *evolution) wants(output, n int, y *vector) bool {
	return !y.isSpent && e.effort.wants(output, n, e.vectors[0].norm.Mul(y.norm))
}

// willMeetAgain reports whether the vectors are needed as the earlier ones of the sweep after the next.
func (e *evolution) willMeetAgain(depth int) bool {
	if e.probe != nil {
		return false
	}
	for n := max(2*e.steps()+depth+1, e.goal.First); n <= min(2*(e.steps()+depth), e.goal.Last); n++ {
		for o, output := range e.system.Outputs {
			if e.wants(o, n, e.vectors[output.Vector]) {
				return true
			}
		}
	}
	return false
}

// spentParts lists the parts in a tier that nothing reads after the sweep of this vector. The first vector is swept
// first, and is the only one to meet the earlier ones.
func (e *evolution) spentParts(v *vector, tier int) []*short.Vector {
	var spent []*short.Vector
	if v.isSpent {
		spent = append(spent, v.short[tier])
	}
	if v == e.vectors[0] && !e.keepsHistory {
		for _, earlier := range e.earlier {
			spent = append(spent, earlier.short[tier])
		}
	}
	return spent
}

// sweep returns the vectors after some more steps, and records the moments of the meetings.
func (e *evolution) sweep(meetings [][]*meeting, depth int) []*vector {
	e.countSteps(depth)
	prunable := e.prunable()
	var next []*vector
	for index, v := range e.vectors {
		var own [][]*meeting // Only x meets the others.
		if index == 0 {
			own = meetings
		}
		after := e.newVector(v.steps + depth)
		after.norm = v.norm
		after.dropped = v.dropped
		after.forgone = v.forgone
		var squares []lattice.Tally
		for tier := range e.short {
			result := e.sweepShort(v, tier, slices.Concat(own...), depth)
			after.short = append(after.short, result.Vector)
			squares = append(squares, result.Squares)
		}
		if e.long != nil {
			result := e.sweepLong(v, own, e.effort.prunableByLevel(prunable[index], depth))
			after.long = result.Vector
			squares = append(squares, result.Squares)
			for level, dropped := range result.Dropped {
				after.dropped = after.dropped.Add(e.normOf(dropped, e.finest(), v.steps+level))
			}
		}
		e.boundNorm(after, squares)
		next = append(next, after)
	}
	e.record(meetings, e.vectors[0].norm, next[0].dropped)
	return next
}

// sweepShort steps a part of x. It takes the products of that part with all parts of y that are at least as fine, and
// those of the finer parts of x with this part of y. For the latter, the shadow of x is stepped and then thrown away.
func (e *evolution) sweepShort(x *vector, tier int, meetings []*meeting, depth int) short.Result {
	p := e.short[tier]
	weights := p.Weights()
	if e.probe != nil {
		weights = e.probe.short[tier]
	}
	meetings = slices.DeleteFunc(meetings, func(m *meeting) bool { return !m.isWanted() })
	request := short.Sweep{Weights: weights, Hardware: e.hardware}
	run := func(from *short.Vector, depth int, onlyProbes bool) short.Result {
		request.From = from
		request.Depth = depth
		request.OnlyProbes = onlyProbes
		result := p.Sweep(request)
		for i, levels := range result.Products {
			e.addProducts(meetings[i%len(meetings)], tier, levels)
		}
		return result
	}

	lastWanted := 0
	for _, m := range meetings {
		request.Probes = append(request.Probes, short.Probe{Question: m.Question, Vector: m.y.short[tier]})
		for level, wanted := range m.Wanted {
			if wanted {
				lastWanted = max(lastWanted, level)
			}
		}
	}
	// Each part of a fixed probe is all of it, so it meets the parts of x only in their own tiers.
	if len(meetings) > 0 && tier != e.finest() && e.probe == nil {
		run(e.shadow(x, tier, e.hardware.Threads), lastWanted, true)
		for _, m := range meetings {
			shadow := e.shadow(m.y, tier, e.hardware.Threads)
			request.Probes = append(request.Probes, short.Probe{Question: m.Question, Vector: shadow})
		}
	}
	request.Spent = e.spentParts(x, tier)
	return run(x.short[tier], depth, false)
}

// sweepLong steps the long part of x, and takes its products with that of y. The meetings of one output form a pair.
func (e *evolution) sweepLong(x *vector, meetings [][]*meeting, prunable []int64) long.Result {
	request := long.Sweep{From: x.long, Prunable: prunable, Weights: e.long.Weights(), Hardware: e.hardware}
	if e.probe != nil {
		request.Weights = e.probe.long
	}
	var paired []*meeting // nil where a pair lacks its second
	for o := 0; len(meetings) > 0 && o < len(e.system.Outputs); o++ {
		first := meetings[0][o]
		pair := long.ProbePair{{Question: first.Question, Vector: first.y.long}}
		var second *meeting
		if len(meetings) == 2 {
			second = meetings[1][o]
			pair[1] = long.Probe{Question: second.Question, Vector: second.y.long}
		} else {
			pair[1].Question = lattice.Question{Wanted: make([]bool, len(prunable)), Cutoffs: first.Cutoffs}
		}
		if first.isWanted() || second != nil && second.isWanted() {
			request.Probes = append(request.Probes, pair)
			paired = append(paired, first, second)
		}
	}

	result := e.long.Sweep(request)
	for i, m := range paired {
		if m != nil {
			e.addProducts(m, e.finest(), result.Products[i])
		}
	}
	return result
}

func (e *evolution) addProducts(m *meeting, tier int, levels []bigmath.Ball) {
	for level, wanted := range m.Wanted {
		if wanted {
			m.products[tier][level] = e.prec().Add(m.products[tier][level], levels[level])
		}
	}
}

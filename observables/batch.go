package observables

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/bsyk-exact/bsyk/bigmath"
	"github.com/bsyk-exact/bsyk/sparse"
	"github.com/bsyk-exact/bsyk/taylor"
)

// batch is one route to some times of one problem. Its parts are independent, and their results add.
type batch struct {
	problem   problem
	rows      []*row // ascending in time
	times     []Time
	bits      float64 // the outputs should be good to 2^−bits
	reduction *reduction
	evolver   evolver

	task   int     // the index of the problem in its job
	pieces []int64 // the weight of each piece, for dealing them out to shards
	key    string  // names its files in a checkpoint
}

// evolver applies one kind of exponential to the parts of a batch.
type evolver interface {
	name() Exponential
	evolve(ctx context.Context, part int, run taylor.Run) ([]bigmath.Ball, error)
	// outputs takes the sum of the parts' results. What it returns is safe for concurrent use.
	outputs(sum []bigmath.Ball) (func(time int) []bigmath.Ball, error)

	// The rest only guides effort.
	feasible() bool
	precision() float64
	threads() int
	partPrice(part int, kernel sparse.Kernel) price
	secondsPerTime() float64
}

func (b *batch) useExponential(exponential Exponential) {
	switch {
	case b.reduction.wholeVector:
		b.evolver = newVectorEvolver(b)
	case exponential == Pade:
		b.evolver = newPadeEvolver(b)
	default:
		b.evolver = newSeriesEvolver(b)
	}
}

func (b *batch) sumPrec() bigmath.Prec { return bigmath.Prec(b.evolver.precision()) + 64 }

func (b *batch) latest() Time { return b.times[len(b.times)-1] }

// hopeless caps the binary logarithm of a count of steps, so that prices stay finite.
const hopeless = 200

// meanSteps approximates Λt.
func (b *batch) meanSteps(t Time) float64 {
	m := b.problem.model()
	return math.Exp2(min(hopeless, m.log2MoveRate()+t.log2()+m.guessMostMoves(b.reduction.sizes)))
}

// byTime indexes outputs that are stored in order of time.
func (b *batch) byTime(outputs []bigmath.Ball) func(time int) []bigmath.Ball {
	count := b.problem.outputs()
	return func(time int) []bigmath.Ball { return outputs[time*count:][:count] }
}

func (b *batch) route(kernel sparse.Kernel) string {
	return b.routeOn(kernel).String()
}

// outputs takes the sum of the parts' results, and adds the bound on the parts that were left out.
func (b *batch) outputs(sum []bigmath.Ball) (func(time int) []bigmath.Ball, error) {
	keptAt, err := b.evolver.outputs(sum)
	if err != nil || b.reduction.dropped == nil {
		return keptAt, err
	}
	droppedAt, walkTimes := b.reduction.dropped(), b.problem.model().walkTimes(b.times)
	return func(time int) []bigmath.Ball {
		outputs, dropped := keptAt(time), droppedAt(walkTimes[time])
		for i := range outputs {
			outputs[i] = outputs[i].Widen(dropped)
		}
		return outputs
	}, nil
}

func (b *batch) partPrice(part int, kernel sparse.Kernel) price {
	return b.evolver.partPrice(part, kernel)
}

// priceOf samples the parts first, first+stride, …, of which there may be too many to visit. It returns the time of
// all and the memory of the largest.
func (b *batch) priceOf(first, stride int, kernel sparse.Kernel) (total price) {
	count := int64(b.reduction.parts-first+stride-1) / int64(stride)
	samples := min(count, 8)
	for i := range samples {
		part := b.partPrice(first+int((2*i+1)*count/(2*samples))*stride, kernel)
		total = price{total.seconds + part.seconds*float64(count)/float64(samples), max(total.bytes, part.bytes), max(total.threadBytes, part.threadBytes)}
	}
	return total
}

func (b *batch) finishSeconds() float64 {
	return float64(len(b.times)) * (b.evolver.secondsPerTime() + float64(b.problem.columns())*roundingSeconds(b.bits))
}

func (b *batch) seconds(kernel sparse.Kernel) float64 {
	return b.priceOf(0, 1, kernel).seconds + b.finishSeconds()
}

// candidates lists the batches that could serve the rows within the caller's choice of route.
func candidates(p problem, rows []*row, times []Time, bits float64, opts Options) []*batch {
	var batches []*batch
	for _, r := range p.reductions(times[0], bits) {
		for _, exponential := range r.exponentials {
			if cmp.Or(opts.Method, r.method) != r.method || cmp.Or(opts.Exponential, exponential) != exponential {
				continue
			}
			b := &batch{problem: p, rows: rows, times: times, bits: bits, reduction: r}
			b.useExponential(exponential)
			batches = append(batches, b)
		}
	}
	return batches
}

// choice is the best way found to serve the rows up to some cut.
type choice struct {
	batches []*batch
	seconds float64
}

// planBatches cuts rows, ascending in time, into stretches and gives each its cheapest route. Early and late times
// favour different routes and precisions. The plan depends on the request alone, never on the machine.
func planBatches(p problem, rows []*row, opts Options) []*batch {
	times := make([]Time, len(rows))
	for i, row := range rows {
		times[i] = row.time
	}
	cuts := chooseCuts(rows)
	best := make([]choice, len(cuts))
	for end := 1; end < len(cuts); end++ {
		bits := 0.0
		for start := end - 1; start >= 0; start-- {
			for _, row := range rows[cuts[start]:cuts[start+1]] {
				bits = max(bits, row.bits)
			}
			for _, b := range candidates(p, rows[cuts[start]:cuts[end]], times[cuts[start]:cuts[end]], math.Ceil(bits), opts) {
				seconds := best[start].seconds + b.seconds(referenceKernel)
				if !b.evolver.feasible() {
					seconds += 1e30
				}
				// The margin keeps last-bit differences between platforms from changing the choice.
				if best[end].batches == nil || seconds < best[end].seconds*(1-1e-6) {
					best[end] = choice{append(slices.Clip(best[start].batches), b), seconds}
				}
			}
		}
	}
	return best[len(cuts)-1].batches
}

// chooseCuts returns a few places to cut at, from 0 to len(rows): evenly spaced ones, and the widest gaps in time.
func chooseCuts(rows []*row) []int {
	const even, gaps = 6, 3
	cuts := make([]int, 0, len(rows)+1)
	for i := 1; i < len(rows); i++ {
		cuts = append(cuts, i)
	}
	if len(cuts) > even+gaps {
		gap := func(i int) float64 { return rows[i].log2Time - rows[i-1].log2Time }
		slices.SortStableFunc(cuts, func(i, j int) int { return int(math.Round(1000 * (gap(j) - gap(i)))) })
		cuts = cuts[:gaps]
		for i := 1; i < even; i++ {
			cuts = append(cuts, i*len(rows)/even)
		}
	}
	cuts = append(cuts, 0, len(rows))
	slices.Sort(cuts)
	return slices.Compact(cuts)
}

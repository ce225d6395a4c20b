package engine

import (
	"math"
	"slices"

	"github.com/bsyk-exact/bsyk/bigmath"
	"github.com/bsyk-exact/bsyk/internal/calibration"
	"github.com/bsyk-exact/bsyk/observables/internal/clock"
	"github.com/bsyk-exact/bsyk/sparse"
)

// batch is the rows of one table that one route serves.
type batch struct {
	Outline
	route Route
	rows  []*row // ascending in time
	asked Accuracy

	table  int     // its index in the request
	pieces []int64 // the weight of each piece, for dealing them out to shards
	key    string  // names its files in a checkpoint
}

func newBatch(route Route, rows []*row, asked Accuracy) *batch {
	b := &batch{Outline: route.Outline(), route: route, rows: rows, asked: asked}
	if !b.Relative {
		b.asked = Accuracy{Bits: asked.Bits + asked.Decay}
	}
	return b
}

// bits is the accuracy that the route aims for, by its own measure.
func (b *batch) bits() float64 { return b.asked.Bits }

func (b *batch) sumPrec() bigmath.Prec { return bigmath.Prec(b.Precision) + 64 }

// priceOf samples the systems first, first+stride, …, of which there may be too many to visit. It returns the time of
// all and the memory of the largest.
func (b *batch) priceOf(first, stride int, kernel sparse.Kernel) (total Price) {
	const mostSamples = 8
	count := int64(b.Systems-first+stride-1) / int64(stride)
	samples := min(count, mostSamples)
	for i := range samples {
		middle := int((2*i + 1) * count / (2 * samples)) // of the systems that this sample stands for
		p := b.route.Price(first+middle*stride, kernel)
		total.Seconds += p.Seconds * float64(count) / float64(samples)
		total.Bytes = max(total.Bytes, p.Bytes)
		total.ThreadBytes = max(total.ThreadBytes, p.ThreadBytes)
		total.UsesDoubles = total.UsesDoubles || p.UsesDoubles
	}
	return total
}

func (b *batch) seconds(kernel sparse.Kernel) float64 {
	return b.priceOf(0, 1, kernel).Seconds + b.FinishSeconds
}

// factor turns its prices into times on the reference machine.
func (b *batch) factor() float64 { return calibration.Factor(b.Method + "/" + b.Exponential) }

// referenceKernel prices the routes when one is chosen, so that the choice is the same on every machine.
const referenceKernel = sparse.AVX512

// cheapest is the best way found to serve the rows up to some cut.
type cheapest struct {
	batches []*batch
	seconds float64
}

// consider takes the plan that adds a batch to an earlier one, if that is cheaper.
func (c *cheapest) consider(earlier cheapest, b *batch) {
	const (
		// A route that is not feasible is taken only as a last resort, so that the refusal can name it.
		infeasibleSeconds = 1e30
		// The margin keeps last-bit differences between platforms from changing the choice.
		margin = 1e-6
	)
	seconds := earlier.seconds + b.seconds(referenceKernel)
	if !b.Feasible {
		seconds += infeasibleSeconds
	}
	if c.batches == nil || seconds < c.seconds*(1-margin) {
		c.batches = append(slices.Clip(earlier.batches), b)
		c.seconds = seconds
	}
}

// planBatches cuts rows, ascending in time, into stretches and gives each its cheapest route. Early and late times
// favour different routes and precisions. The plan depends on the request alone, never on the machine.
func planBatches(p Problem, rows []*row, choice Choice) []*batch {
	times := make([]clock.Time, len(rows))
	for i, row := range rows {
		times[i] = row.time
	}

	// best[end] serves the rows before cuts[end]. Its last batch may start at any earlier cut.
	cuts := chooseCuts(rows)
	best := make([]cheapest, len(cuts))
	for end := 1; end < len(cuts); end++ {
		var bits, withDecay float64 // the most that a row of the last batch needs
		for start := end - 1; start >= 0; start-- {
			for _, row := range rows[cuts[start]:cuts[start+1]] {
				bits = max(bits, math.Ceil(row.Bits))
				withDecay = max(withDecay, math.Ceil(row.Bits+row.Decay))
			}
			asked := Accuracy{Bits: bits, Decay: withDecay - bits}
			from, to := cuts[start], cuts[end]
			for _, route := range p.Routes(times[from:to], asked, choice) {
				best[end].consider(best[start], newBatch(route, rows[from:to], asked))
			}
		}
	}
	return best[len(cuts)-1].batches
}

// chooseCuts returns a few places to cut at, from 0 to len(rows): evenly spaced ones, the widest gaps in time, and
// where the times turn late.
func chooseCuts(rows []*row) []int {
	const even, gaps = 6, 3
	cuts := make([]int, 0, len(rows)+1)
	for i := 1; i < len(rows); i++ {
		cuts = append(cuts, i)
	}
	if len(cuts) > even+gaps {
		// The gaps are compared roughly, so that every platform orders them alike.
		gap := func(i int) float64 { return rows[i].log2Time - rows[i-1].log2Time }
		slices.SortStableFunc(cuts, func(i, j int) int { return int(math.Round(1000 * (gap(j) - gap(i)))) })
		cuts = cuts[:gaps]
		for i := 1; i < even; i++ {
			cuts = append(cuts, i*len(rows)/even)
		}
	}
	for _, bits := range []float64{128, 1024, 8192} {
		firstLate := slices.IndexFunc(rows, func(r *row) bool { return r.Settled > bits })
		cuts = append(cuts, max(0, firstLate))
	}
	cuts = append(cuts, 0, len(rows))
	slices.Sort(cuts)
	return slices.Compact(cuts)
}

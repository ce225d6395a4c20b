package engine

import (
	"cmp"
	"errors"
	"slices"

	"github.com/bsyk-exact/bsyk/internal/calibration"
	"github.com/bsyk-exact/bsyk/observables/internal/near"
	"github.com/bsyk-exact/bsyk/sparse"
)

// round is one pass over all the rows that are still undecided.
type round struct {
	batches    []*batch
	exact      []exactRow
	estimate   Report
	outOfReach *batch // one that is not feasible
	hopeless   *row   // one that is guessed to hold a value too small to write

	seconds float64   // of processor time
	longest float64   // the wall time of the slowest system
	fixed   float64   // bytes that are needed throughout
	largest []float64 // bytes of the largest systems, descending, one for each thread
}

type exactRow struct {
	problem Problem
	row     *row
	Price
}

// plan chooses the routes for the next round. If there are limits, it stops as soon as one is passed.
func (q *Request) plan(limits *Limits) (round, error) {
	r := round{fixed: BaseBytes, estimate: Report{Evolutions: map[Evolution]bool{}}}
	// A sweep usually ends with its most expensive problem, so going backwards finds a refusal soonest.
	for index := range slices.Backward(q.Tables) {
		if err := q.planTable(&r, index); err != nil {
			return r, err
		}
		q.summarize(&r)
		if err := q.checkHopeless(r); err != nil {
			return r, err
		}
		if err := q.checkLimits(r, limits, index > 0); err != nil {
			return r, err
		}
	}
	cutPieces(r.batches)
	for _, b := range r.batches {
		r.estimate.Pieces += len(b.pieces)
	}
	if q.Shard.Count > 0 {
		r.estimate.Seconds = max(r.estimate.Seconds, q.slowestShard(r.batches))
	}
	return r, q.checkLimits(r, limits, false)
}

// slowestShard is the wall time of the shard that is dealt the most work.
func (q *Request) slowestShard(batches []*batch) (slowest float64) {
	for _, pieces := range deal(batches, q.Shard.Count) {
		seconds := 0.0
		for _, p := range pieces {
			seconds += p.factor() * p.price(q.Kernel).Seconds
		}
		slowest = max(slowest, seconds/calibration.Speedup(q.Threads))
	}
	return slowest
}

// hopelessDecay is so far past what can be written that even a poor guess is likely to be right.
const hopelessDecay = 16 * near.SmallestBits

// trialSeconds is the most work that a round may risk on a row that is guessed to be hopeless.
const trialSeconds = 20

// ErrLikelyTooSmall refuses a time on a guess alone, where near.ErrTooSmall would be dear to prove.
var ErrLikelyTooSmall = errors.New("a value is estimated, not proved, to be below 1e-600000000, too small to write; " +
	"naming an exponential, such as eigen, sets that estimate aside")

// checkHopeless lets a cheap round find out what a hopeless row holds. Naming the exponential lets any round do so.
func (q *Request) checkHopeless(r round) error {
	isDear := r.outOfReach != nil || !(r.seconds <= trialSeconds)
	if r.hopeless != nil && isDear && q.Exponential == "" {
		return &TimeError{r.hopeless.time, ErrLikelyTooSmall}
	}
	return nil
}

// planTable adds the undecided rows of one table to the round.
func (q *Request) planTable(r *round, index int) error {
	problem := q.Tables[index].Problem
	rowBytes := float64(problem.Columns()) * float64(2*q.Digits+100)
	var evolved []*row
	for _, row := range q.Tables[index].pending(q.Rounding) {
		r.fixed += rowBytes
		if r.hopeless == nil && row.Decay > hopelessDecay && !row.retried {
			r.hopeless = row
		}
		if row.exact {
			q.addExact(r, problem, row)
		} else {
			evolved = append(evolved, row)
		}
	}
	if len(evolved) == 0 {
		return nil
	}

	batches := planBatches(problem, evolved, q.Choice)
	if batches == nil {
		return ErrNoRoute
	}
	for _, b := range batches {
		b.table = index
		q.addBatch(r, b)
	}
	return nil
}

func (q *Request) addExact(r *round, problem Problem, row *row) {
	price := problem.ExactPrice(row.time, row.Bits)
	r.exact = append(r.exact, exactRow{problem, row, price})
	price.Seconds *= calibration.Factor(calibration.Exact)
	r.seconds += price.Seconds
	q.noteSystem(r, price, 1)
	r.estimate.Exact = true
	r.estimate.Bits = max(r.estimate.Bits, int(row.Bits))
}

func (q *Request) addBatch(r *round, b *batch) {
	r.batches = append(r.batches, b)
	if !b.Feasible {
		r.outOfReach = b
	}
	r.seconds += b.factor() * b.seconds(q.Kernel)
	for system := range min(b.Systems, q.Threads) {
		price := b.route.Price(system, q.Kernel)
		price.Seconds *= b.factor()
		price.Shortest *= b.factor()
		q.noteSystem(r, price, b.Threads)
	}

	evolution := Evolution{b.Method, b.Exponential, q.Kernel}
	if q.Kernel == sparse.NEON && !b.priceOf(0, 1, q.Kernel).UsesDoubles {
		evolution.Kernel = sparse.Portable
	}
	if b.Plain {
		evolution.Kernel = sparse.BigFloat
	}
	r.estimate.Evolutions[evolution] = true
	r.estimate.Bits = max(r.estimate.Bits, int(min(b.Precision, 1<<30))) // The cap keeps it within an int.
}

// noteSystem keeps track of the slowest and the largest systems. This one can use so many threads.
func (q *Request) noteSystem(r *round, p Price, threads int) {
	r.longest = max(r.longest, p.Shortest, p.Seconds/calibration.Speedup(min(threads, q.Threads)))
	at, _ := slices.BinarySearchFunc(r.largest, p.Bytes, func(a, b float64) int { return cmp.Compare(b, a) })
	r.largest = slices.Insert(r.largest, at, p.Bytes)
	r.largest = r.largest[:min(len(r.largest), q.Threads)]
}

// summarize fills in the estimate. Systems run side by side only as far as the memory allows.
func (q *Request) summarize(r *round) {
	evenShare := r.seconds / calibration.Speedup(q.Threads) / float64(max(1, q.Shard.Count))
	r.estimate.Seconds = max(evenShare, r.longest)

	r.estimate.Bytes = r.fixed
	for i, bytes := range r.largest {
		if i == 0 || q.MaxMemory <= 0 || r.estimate.Bytes+bytes <= float64(q.MaxMemory) {
			r.estimate.Bytes += bytes
		}
	}
}

func (q *Request) checkLimits(r round, limits *Limits, partial bool) error {
	if limits == nil {
		return nil
	}
	refusal := limits.Check(r.estimate, q.spent)
	if refusal != nil {
		refusal.Partial = partial
		return refusal
	}
	b := r.outOfReach
	if b != nil {
		return &LimitError{Limit: StepLimit, Time: b.rows[len(b.rows)-1].time, Exponential: b.Exponential}
	}
	return nil
}

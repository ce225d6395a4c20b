package observables

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/bsyk-exact/bsyk/bigmath"
)

// round is one pass over everything that is still undecided.
type round struct {
	batches    []*batch
	exact      []exactRow
	cost       Cost
	outOfReach *batch // one that needs more steps than its exponential can take

	seconds float64   // of processor time
	longest float64   // the wall time of the slowest part
	fixed   float64   // bytes that are needed throughout
	largest []float64 // bytes of the largest parts, descending, one for each thread
}

type exactRow struct {
	problem problem
	row     *row
	bytes   float64
}

// baseBytes is what the program needs before any work.
const baseBytes = 28 << 20

// plan chooses the routes for the next round. With enforce set, it stops as soon as a limit is passed.
func (j *job) plan(enforce bool) (round, error) {
	r := round{fixed: baseBytes}
	// Sweeps mostly run from cheap to dear, so this order finds out soonest that one is too dear.
	for index, t := range slices.Backward(j.tasks) {
		if err := j.planTask(&r, t); err != nil {
			return r, err
		}
		j.summarize(&r)
		if err := j.checkLimits(r, index > 0); enforce && err != nil {
			return r, err
		}
	}
	cutPieces(r.batches)
	for _, b := range r.batches {
		r.cost.Pieces += len(b.pieces)
	}
	if j.opts.Shard.Count > 0 {
		for _, share := range shares(r.batches, j.opts.Shard.Count) {
			r.cost.Seconds = max(r.cost.Seconds, j.processorSeconds(share)/float64(j.hardware.Threads))
		}
	}
	if enforce {
		return r, j.checkLimits(r, false)
	}
	return r, nil
}

func (j *job) processorSeconds(pieces []piece) (seconds float64) {
	for _, p := range pieces {
		seconds += p.price(j.hardware.Kernel).seconds
	}
	return seconds
}

func (j *job) planTask(r *round, t *task) error {
	var evolved []*row
	for _, row := range t.pending(j.opts.Digits) {
		r.fixed += float64(t.problem.columns()) * float64(2*j.opts.Digits+100)
		if !t.isExact(row) {
			evolved = append(evolved, row)
			continue
		}
		bits := bigmath.DigitsToBits(j.opts.Digits) + guardBits
		cost := price{seconds: float64(t.problem.columns()) * roundingSeconds(float64(bits))}
		if row.time.infinite && !t.problem.constant() {
			stationary := t.problem.stationaryCost()
			cost = price{seconds: cost.seconds + stationary.seconds, bytes: stationary.bytes}
		}
		r.exact = append(r.exact, exactRow{t.problem, row, cost.bytes})
		r.seconds += cost.seconds
		j.notePart(r, cost, 1)
		r.noteRoute(exactRoute, bits)
	}
	if len(evolved) == 0 {
		return nil
	}
	batches := planBatches(t.problem, evolved, j.opts)
	if batches == nil {
		const reason = "cannot serve a size distribution, whose tiny probabilities need sectors and taylor"
		if j.opts.Method == Chain {
			return &InputError{"method", string(Chain), reason}
		}
		return &InputError{"exponential", string(j.opts.Exponential), reason}
	}
	for _, b := range batches {
		b.task = t.index
		if r.batches = append(r.batches, b); !b.evolver.feasible() {
			r.outOfReach = b
		}
		r.seconds += b.seconds(j.hardware.Kernel)
		for part := range min(b.reduction.parts, j.hardware.Threads) {
			j.notePart(r, b.partPrice(part, j.hardware.Kernel), b.evolver.threads())
		}
		r.cost.Evolutions = withRoute(r.cost.Evolutions, b.routeOn(j.hardware.Kernel))
		r.noteRoute(b.route(j.hardware.Kernel), int(min(b.evolver.precision(), 1<<30)))
	}
	return nil
}

func (j *job) notePart(r *round, p price, threads int) {
	r.longest = max(r.longest, p.seconds/float64(min(threads, j.hardware.Threads)))
	at, _ := slices.BinarySearchFunc(r.largest, p.bytes, func(a, b float64) int { return cmp.Compare(b, a) })
	r.largest = slices.Insert(r.largest, at, p.bytes)
	r.largest = r.largest[:min(len(r.largest), j.hardware.Threads)]
}

func (r *round) noteRoute(route string, bits int) {
	if r.cost.Bits = max(r.cost.Bits, bits); !slices.Contains(r.cost.Routes, route) {
		r.cost.Routes = union(r.cost.Routes, []string{route})
	}
}

// summarize fills in the cost. Parts run side by side only as far as the memory allows.
func (j *job) summarize(r *round) {
	r.cost.Seconds, r.cost.Bytes = max(r.seconds/float64(j.hardware.Threads)/float64(max(1, j.opts.Shard.Count)), r.longest), r.fixed
	for i, bytes := range r.largest {
		if i == 0 || j.opts.MaxMemory <= 0 || r.cost.Bytes+bytes <= float64(j.opts.MaxMemory) {
			r.cost.Bytes += bytes
		}
	}
}

// addressableBytes is past any machine, and keeps sizes within an int.
const addressableBytes = min(1<<46, 1<<(bitsInInt-1)-1)

const bitsInInt = 32 << (^uint(0) >> 63)

func (j *job) checkLimits(r round, partial bool) error {
	needs := "the request needs about "
	if partial || r.cost.Seconds > endlessSeconds {
		needs = "the request needs more than "
	}
	memory := float64(addressableBytes)
	if j.opts.MaxMemory > 0 {
		memory = min(memory, float64(j.opts.MaxMemory))
	}
	cost := spellSeconds(r.cost.Seconds)
	if r.cost.Bytes < 1e18 {
		cost += " and " + spellBytes(r.cost.Bytes)
	}
	switch {
	case j.opts.MaxTime > 0 && !(r.cost.Seconds+j.spent <= j.opts.MaxTime.Seconds()):
		return &InputError{"max-time", j.opts.MaxTime.String(), needs + cost +
			"; a smaller N, fewer digits, earlier times, inf for the plateau, more threads or shards, or a higher limit would help"}
	case r.cost.Bytes > memory:
		return &InputError{"max-memory", spellBytes(memory), needs + cost +
			"; a smaller N or region, or fewer digits or times, would help"}
	case r.cost.Bits > int(bigmath.MaxPrec):
		return &InputError{Reason: fmt.Sprintf("%s%d bits, and the cap is %d; fewer digits or another route would help", needs, r.cost.Bits, bigmath.MaxPrec)}
	}
	if b := r.outOfReach; b != nil {
		return &InputError{"t", b.latest().String(), "takes the " + string(b.evolver.name()) + " exponential too many steps; inf gives the plateau"}
	}
	return nil
}

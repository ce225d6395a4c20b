package engine

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"
	"sync"
	"sync/atomic"

	"golang.org/x/sync/errgroup"
	"golang.org/x/sync/semaphore"

	"github.com/bsyk-exact/bsyk/bigmath"
	"github.com/bsyk-exact/bsyk/observables/internal/near"
	"github.com/bsyk-exact/bsyk/sparse"
)

// runner carries out one round within the limits on threads and memory.
type runner struct {
	*Request
	ctx             context.Context
	group           *errgroup.Group
	threads, memory *semaphore.Weighted
	memoryLimit     int64
	progress        *progress
	reportMutex     sync.Mutex // guards the report
	allStarted      atomic.Bool
	failure         atomic.Pointer[error] // the first that is no cancellation, such as a failed save on the way out
	// A piece that takes over half of one thread's seconds is large. All such pieces together take largeSeconds.
	perThread, largeSeconds float64
}

// run does the work of a round, or one shard's part of it.
func (q *Request) run(ctx context.Context, plan round) error {
	var pieces []piece
	var exact []exactRow
	if q.Shard.Count > 0 {
		pieces = deal(plan.batches, q.Shard.Count)[q.Shard.Index]
	} else {
		pieces = byBatch(heaviestFirst(plan.batches))
		exact = plan.exact
	}
	if !q.Merging {
		q.spent += plan.estimate.Seconds
	}

	r := q.newRunner(ctx, plan, pieces)
	for _, e := range exact {
		r.progress.total += e.Seconds
	}
	sums := map[*batch]*pieceSum{}
	for _, p := range pieces {
		if sums[p.batch] == nil && q.Shard.Count == 0 {
			sums[p.batch] = &pieceSum{prec: p.sumPrec(), missing: len(p.pieces)}
		}
		r.startPiece(p, sums[p.batch])
	}
	for _, e := range exact {
		r.start(1, e.Bytes, func() error { return r.fillExact(e) })
	}
	r.allStarted.Store(true)

	err := r.group.Wait()
	failure := r.failure.Load()
	if failure != nil {
		return *failure
	}
	return cmp.Or(err, ctx.Err())
}

func (r *runner) fillExact(e exactRow) error {
	report := r.progress.stretch(e.Seconds)
	defer report(1)
	return r.fillByFormula(e.problem, e.row)
}

func (r *runner) fillByFormula(problem Problem, row *row) (err error) {
	row.values, err = problem.Exact(r.ctx, row.time, r.Rounding)
	if errors.Is(err, near.ErrTooSmall) || errors.Is(err, near.ErrTooLarge) {
		return &TimeError{row.time, err}
	}
	return err
}

// byBatch moves the pieces of each batch up to its first one, so that few batches hold a partial sum at a time.
func byBatch(pieces []piece) []piece {
	rank := map[*batch]int{}
	for i, p := range slices.Backward(pieces) {
		rank[p.batch] = i
	}
	slices.SortStableFunc(pieces, func(a, b piece) int { return rank[a.batch] - rank[b.batch] })
	return pieces
}

func (q *Request) newRunner(ctx context.Context, plan round, pieces []piece) *runner {
	r := &runner{Request: q, threads: semaphore.NewWeighted(int64(q.Threads)), memoryLimit: math.MaxInt64}
	if q.MaxMemory > 0 {
		r.memoryLimit = max(1, q.MaxMemory-int64(plan.fixed))
	}
	r.memory = semaphore.NewWeighted(r.memoryLimit)
	r.progress = &progress{report: q.Progress}
	r.group, r.ctx = errgroup.WithContext(ctx)

	for _, p := range pieces {
		seconds := p.price(q.Kernel).Seconds
		r.perThread += seconds / float64(q.Threads)
		r.progress.total += seconds
		if p.index == 0 && q.Shard.Count == 0 {
			r.progress.total += p.FinishSeconds
		}
	}
	for _, p := range pieces {
		seconds := p.price(q.Kernel).Seconds
		if seconds > r.perThread/2 {
			r.largeSeconds += seconds
		}
	}
	return r
}

// threadsFor divides the threads among the large pieces. One that leaves no memory for another takes them all.
func (r *runner) threadsFor(b *batch, p Price) int {
	threads := 1.0
	if p.Seconds > r.perThread/2 {
		threads = float64(r.Threads)*p.Seconds/r.largeSeconds + 0.05
	}
	sideBySide := max(1, math.Floor(float64(r.memoryLimit)/p.Bytes))
	threads = max(threads, float64(r.Threads)/sideBySide)
	if p.ThreadBytes > 0 {
		threads = min(threads, 1+(float64(r.memoryLimit)-p.Bytes)/p.ThreadBytes)
	}
	return max(1, min(int(min(threads, float64(r.Threads))), b.Threads))
}

// start waits for the threads and the memory, then runs work beside the rest. After a failure it does nothing.
func (r *runner) start(threads int, bytes float64, work func() error) {
	memory := min(int64(min(bytes, addressableBytes)), r.memoryLimit)
	if err := r.memory.Acquire(r.ctx, memory); err != nil {
		return
	}
	if err := r.threads.Acquire(r.ctx, int64(threads)); err != nil {
		return
	}
	r.group.Go(func() error {
		defer r.memory.Release(memory)
		defer r.threads.Release(int64(threads))
		err := work()
		if err != nil && !errors.Is(err, r.ctx.Err()) {
			r.failure.CompareAndSwap(nil, &err)
		}
		return err
	})
}

// startPiece adds the piece to the total of its batch, and finishes the batch if it was the last. A shard has no total.
func (r *runner) startPiece(p piece, total *pieceSum) {
	cost := p.price(r.Kernel)
	threads := r.threadsFor(p.batch, cost)
	work := &pieceWork{
		piece:    p,
		folder:   r.folder,
		hardware: sparse.Hardware{Kernel: r.Kernel, Threads: threads},
		report:   r.progress.stretch(cost.Seconds),
	}
	bytes := cost.Bytes + float64(threads-1)*cost.ThreadBytes
	r.start(threads, bytes, func() error {
		err := r.doBorrowing(work, int64(cost.ThreadBytes))
		r.noteKernels(work)
		if err != nil || total == nil {
			return err
		}

		sum, complete := total.add(work.record.Sum)
		if !complete {
			return nil
		}
		return r.finish(p.batch, sum)
	})
}

// doBorrowing does a piece, and lends it the threads that fall idle meanwhile.
func (r *runner) doBorrowing(work *pieceWork, threadBytes int64) error {
	borrowed := 0
	work.moreThreads = func(wanted int) (granted int) {
		for granted < wanted && r.borrowThread(threadBytes) {
			granted++
		}
		borrowed += granted
		work.hardware.Threads += granted
		return granted
	}
	err := work.do(r.ctx)
	r.threads.Release(int64(borrowed))
	r.memory.Release(int64(borrowed) * threadBytes)
	return err
}

// noteKernels reports the kernels that took part in a piece, in this process or before it.
func (r *runner) noteKernels(work *pieceWork) {
	r.reportMutex.Lock()
	defer r.reportMutex.Unlock()
	for _, kernel := range work.record.Kernels {
		r.report.Evolutions[Evolution{work.Method, work.Exponential, kernel}] = true
	}
}

// borrowThread takes an idle thread and the memory that it needs, once no other work can want them.
func (r *runner) borrowThread(bytes int64) bool {
	if !r.allStarted.Load() || !r.threads.TryAcquire(1) {
		return false
	}
	if !r.memory.TryAcquire(bytes) {
		r.threads.Release(1)
		return false
	}
	return true
}

// pieceSum adds up the results of a batch's pieces as they arrive.
type pieceSum struct {
	mutex   sync.Mutex
	prec    bigmath.Prec
	sum     []bigmath.Ball
	missing int
}

// add takes nil for an empty piece. After the last piece it hands over the sum, and lets go of its memory.
func (s *pieceSum) add(result []bigmath.Ball) (sum []bigmath.Ball, complete bool) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.sum = addBalls(s.prec, s.sum, result)
	s.missing--
	if s.missing > 0 {
		return nil, false
	}
	sum = s.sum
	s.sum = nil
	return sum, true
}

// finish evaluates and rounds the rows of a batch, on the caller's thread and on any that are idle.
func (r *runner) finish(b *batch, sum []bigmath.Ball) error {
	valuesAt, err := b.route.Values(sum)
	if err != nil {
		return err
	}
	var helpers sync.WaitGroup
	failures := make([]error, len(b.rows))
	report := r.progress.stretch(b.FinishSeconds)
	for i := 0; i < len(b.rows) && r.ctx.Err() == nil; i++ {
		decide := func() { failures[i] = r.decide(b, b.rows[i], valuesAt(i)) }
		if r.threads.TryAcquire(1) {
			helpers.Go(func() {
				defer r.threads.Release(1)
				decide()
			})
		} else {
			decide()
		}
		report(float64(i+1) / float64(len(b.rows)))
	}
	helpers.Wait()
	return cmp.Or(failures...)
}

// decide rounds one row of a batch. If that fails, a closed form takes the place of another round, where there is one.
func (r *runner) decide(b *batch, row *row, values []near.Number) error {
	err := row.decide(values, r.Rounding, b)
	if err != nil || row.values != nil {
		return err
	}
	problem := r.Tables[b.table].Problem
	if breaker, ok := problem.(TieBreaker); ok && breaker.BreaksTies() {
		return r.fillByFormula(problem, row)
	}
	return nil
}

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

func (q *Request) run(ctx context.Context, plan round) error {
	pieces, exact := byBatch(heaviestFirst(plan.batches)), plan.exact
	if shard := q.Shard; shard.Count > 0 {
		pieces, exact = deal(plan.batches, shard.Count)[shard.Index], nil
	}
	r := q.newRunner(ctx, plan, pieces)
	if !q.Merging {
		q.spent += plan.estimate.Seconds
	}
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
		r.start(1, e.Bytes, func() (err error) {
			defer r.progress.stretch(e.Seconds)(1)
			if e.row.values, err = e.problem.Exact(r.ctx, e.row.time, q.Rounding); errors.Is(err, near.ErrTooSmall) {
				return &TimeError{e.row.time, err}
			}
			return err
		})
	}
	r.allStarted.Store(true)
	err := r.group.Wait()
	if failure := r.failure.Load(); failure != nil {
		return *failure
	}
	return cmp.Or(err, ctx.Err())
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
	r.memory, r.progress = semaphore.NewWeighted(r.memoryLimit), &progress{report: q.Progress}
	r.group, r.ctx = errgroup.WithContext(ctx)
	for _, p := range pieces {
		seconds := p.price(q.Kernel).Seconds
		r.perThread += seconds / float64(q.Threads)
		if r.progress.total += seconds; p.index == 0 && q.Shard.Count == 0 {
			r.progress.total += p.FinishSeconds
		}
	}
	for _, p := range pieces {
		if seconds := p.price(q.Kernel).Seconds; seconds > r.perThread/2 {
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
	threads = max(threads, float64(r.Threads)/max(1, math.Floor(float64(r.memoryLimit)/p.Bytes)))
	if p.ThreadBytes > 0 {
		threads = min(threads, 1+(float64(r.memoryLimit)-p.Bytes)/p.ThreadBytes)
	}
	return max(1, min(int(min(threads, float64(r.Threads))), b.Threads))
}

// start waits for the threads and the memory, then runs work beside the rest. After a failure it does nothing.
func (r *runner) start(threads int, bytes float64, work func() error) {
	memory := min(int64(min(bytes, addressableBytes)), r.memoryLimit)
	if r.memory.Acquire(r.ctx, memory) != nil || r.threads.Acquire(r.ctx, int64(threads)) != nil {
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
	work := &pieceWork{piece: p, folder: r.folder, report: r.progress.stretch(cost.Seconds)}
	work.hardware = sparse.Hardware{Kernel: r.Kernel, Threads: r.threadsFor(p.batch, cost)}
	r.start(work.hardware.Threads, cost.Bytes+float64(work.hardware.Threads-1)*cost.ThreadBytes, func() error {
		borrowed := 0
		work.moreThreads = func(wanted int) (granted int) {
			for granted < wanted && r.borrowThread(int64(cost.ThreadBytes)) {
				granted++
			}
			borrowed, work.hardware.Threads = borrowed+granted, work.hardware.Threads+granted
			return granted
		}
		err := work.do(r.ctx)
		r.reportMutex.Lock()
		for _, kernel := range work.record.Kernels {
			r.report.Evolutions[Evolution{p.Method, p.Exponential, kernel}] = true
		}
		r.reportMutex.Unlock()
		r.threads.Release(int64(borrowed))
		r.memory.Release(int64(borrowed) * int64(cost.ThreadBytes))
		if err != nil || total == nil || !total.add(work.record.Sum) {
			return err
		}
		sum := total.sum
		total.sum = nil
		return r.finish(p.batch, sum)
	})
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

// add takes nil for an empty piece, and reports whether the sum is now complete.
func (s *pieceSum) add(result []bigmath.Ball) bool {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.sum = addBalls(s.prec, s.sum, result)
	s.missing--
	return s.missing == 0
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
		decide := func() { failures[i] = b.rows[i].decide(valuesAt(i), r.Rounding, b) }
		if r.threads.TryAcquire(1) {
			helpers.Go(func() { decide(); r.threads.Release(1) })
		} else {
			decide()
		}
		report(float64(i+1) / float64(len(b.rows)))
	}
	helpers.Wait()
	return cmp.Or(failures...)
}

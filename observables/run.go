package observables

import (
	"cmp"
	"context"
	"math"
	"slices"
	"sync"

	"golang.org/x/sync/errgroup"
	"golang.org/x/sync/semaphore"

	"github.com/bsyk-exact/bsyk/bigmath"
	"github.com/bsyk-exact/bsyk/sparse"
	"github.com/bsyk-exact/bsyk/taylor"
)

// runner carries out one round within the limits on threads and memory.
type runner struct {
	*job
	ctx             context.Context
	group           *errgroup.Group
	threads, memory *semaphore.Weighted
	memoryLimit     int64
	progress        *progress
	// A part above fairShare seconds gets several threads. All such parts together take largeSeconds.
	fairShare, largeSeconds float64
}

func (j *job) run(ctx context.Context, plan round) error {
	r := &runner{job: j, threads: semaphore.NewWeighted(int64(j.hardware.Threads)), memoryLimit: math.MaxInt64}
	if j.opts.MaxMemory > 0 {
		r.memoryLimit = max(1, j.opts.MaxMemory-int64(plan.fixed))
	}
	r.memory, r.progress = semaphore.NewWeighted(r.memoryLimit), &progress{total: plan.seconds, report: j.opts.Progress}
	r.group, r.ctx = errgroup.WithContext(ctx)
	r.shareThreads(plan)
	j.spent += plan.cost.Seconds

	// The longest parts go first, so that short ones fill the gaps at the end.
	firstPart := func(b *batch) float64 { return b.partPrice(0, j.hardware.Kernel).seconds }
	slices.SortStableFunc(plan.batches, func(a, b *batch) int { return cmp.Compare(firstPart(b), firstPart(a)) })
	for _, b := range plan.batches {
		r.startBatch(b)
	}
	for _, e := range plan.exact {
		r.start(1, 0, func() (err error) {
			e.row.values, err = e.problem.exact(r.ctx, e.row.time, j.opts.Digits)
			return err
		})
	}
	return cmp.Or(r.group.Wait(), ctx.Err())
}

func (r *runner) shareThreads(plan round) {
	r.fairShare = plan.seconds / float64(r.hardware.Threads)
	for _, b := range plan.batches {
		for part := range min(b.reduction.parts, r.hardware.Threads) {
			if seconds := b.partPrice(part, r.hardware.Kernel).seconds; seconds > r.fairShare/2 {
				r.largeSeconds += seconds
			}
		}
	}
}

// threadsFor divides the threads among the large parts. A part that leaves no memory for another takes them all.
func (r *runner) threadsFor(b *batch, p price) int {
	share := 1.0
	if p.seconds > r.fairShare/2 {
		share = float64(r.hardware.Threads)*p.seconds/r.largeSeconds + 0.05
	}
	share = max(share, float64(r.hardware.Threads)/max(1, math.Floor(float64(r.memoryLimit)/p.bytes)))
	return max(1, min(int(min(share, float64(r.hardware.Threads))), b.evolver.threads()))
}

// start waits for the threads and the memory, then runs work beside the rest. After a failure it does nothing.
func (r *runner) start(threads int, bytes float64, work func() error) {
	memory := int64(min(bytes, float64(r.memoryLimit/2)*2))
	if r.memory.Acquire(r.ctx, memory) != nil || r.threads.Acquire(r.ctx, int64(threads)) != nil {
		return
	}
	r.group.Go(func() error {
		defer r.memory.Release(memory)
		defer r.threads.Release(int64(threads))
		return work()
	})
}

func (r *runner) startBatch(b *batch) {
	total := &partSum{prec: bigmath.Prec(b.evolver.precision()) + 64, missing: b.reduction.parts}
	for part := 0; part < b.reduction.parts && r.ctx.Err() == nil; part++ {
		p := b.partPrice(part, r.hardware.Kernel)
		run := taylor.Run{Hardware: sparse.Hardware{Kernel: r.hardware.Kernel, Threads: r.threadsFor(b, p)}, Progress: r.progress.share(p.seconds)}
		r.start(run.Threads, p.bytes, func() (err error) {
			var result []bigmath.Ball
			if b.reduction.rows(part) > 0 {
				if result, err = b.evolver.evolve(r.ctx, part, run); err != nil {
					return err
				}
			}
			if total.add(result) {
				return r.finish(b, total.sum)
			}
			return nil
		})
	}
}

// partSum adds up the results of a batch's parts as they arrive.
type partSum struct {
	mutex   sync.Mutex
	prec    bigmath.Prec
	sum     []bigmath.Ball
	missing int
}

// add takes nil for an empty part, and reports whether the sum is now complete.
func (s *partSum) add(result []bigmath.Ball) bool {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if s.sum == nil {
		s.sum = result
	} else {
		for i, x := range result {
			s.sum[i] = s.prec.Add(s.sum[i], x)
		}
	}
	s.missing--
	return s.missing == 0
}

// finish evaluates and rounds the rows of a batch, on the caller's thread and on any that are idle.
func (r *runner) finish(b *batch, sum []bigmath.Ball) error {
	outputsAt, err := b.outputs(sum)
	if err != nil {
		return err
	}
	var helpers sync.WaitGroup
	defer helpers.Wait()
	report := r.progress.share(b.finishSeconds())
	for i := 0; i < len(b.rows) && r.ctx.Err() == nil; i++ {
		decide := func() { b.rows[i].decide(b.problem.values(bigmath.Prec(b.bits), outputsAt(i)), r.opts.Digits, b.bits) }
		if r.threads.TryAcquire(1) {
			helpers.Go(func() { decide(); r.threads.Release(1) })
		} else {
			decide()
		}
		report(float64(i+1) / float64(len(b.rows)))
	}
	return nil
}

// progress adds up the finished shares of the estimated work.
type progress struct {
	mutex       sync.Mutex
	done, total float64
	report      func(fraction float64)
}

// share returns the callback for one stretch of work.
func (p *progress) share(seconds float64) func(fraction float64) {
	reported := 0.0
	return func(fraction float64) {
		if gained := (fraction - reported) * seconds; p.report != nil && (gained > 0.01 || fraction == 1) {
			p.mutex.Lock()
			defer p.mutex.Unlock()
			p.done, reported = p.done+gained, fraction
			p.report(min(1, p.done/p.total))
		}
	}
}

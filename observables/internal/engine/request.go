package engine

import (
	"context"
	"errors"

	"github.com/bsyk-exact/bsyk/observables/internal/checkpoint"
)

// Request is some tables on their way to being filled in.
type Request struct {
	Options
	Tables []*Table
	// Fingerprint identifies the request in a checkpoint.
	Fingerprint string
	// Merging demands that the shards in the checkpoint have finished the first round.
	Merging bool

	spent  float64            // the estimated seconds of the rounds so far
	folder *checkpoint.Folder // nil without a checkpoint
	report Report
}

// Estimate prices the first round.
func (q *Request) Estimate() (Report, error) {
	r, err := q.plan(nil)
	r.estimate.Seconds = q.LocalSeconds(r.estimate.Seconds)
	return r.estimate, err
}

// FitsWith reports whether the first round would keep within the limits by another method.
func (q Request) FitsWith(method string) bool {
	q.Method = method
	_, err := q.plan(&q.Limits)
	return err == nil
}

// Run fills in the tables, round after round. A shard does its pieces of the first round, and fills in nothing.
func (q *Request) Run(ctx context.Context) (Report, error) {
	defer func() { q.folder.Close() }()
	q.report.Evolutions = map[Evolution]bool{}
	for number := 1; ; number++ {
		r, err := q.nextRound(number)
		if err != nil || len(r.batches)+len(r.exact) == 0 {
			return q.report, err
		}
		q.report.Bits = max(q.report.Bits, r.estimate.Bits)
		q.report.Exact = q.report.Exact || r.estimate.Exact
		err = q.run(ctx, r)
		if err != nil || q.Shard.Count > 0 {
			return q.report, err
		}
	}
}

// nextRound plans a round within the limits. If the checkpoint has a plan for it, that one takes its place.
func (q *Request) nextRound(number int) (round, error) {
	limits := new(q.Limits)
	if number == 1 && q.Merging {
		limits = nil // the work is done
	} else if number == 1 && q.Checkpoint.Started() {
		limits.MaxTime = 0 // a run that was accepted once may finish, even on fewer threads
	}
	r, err := q.plan(limits)
	if refusal, ok := errors.AsType[*LimitError](err); ok {
		refusal.Repeat = number > 1
	}
	switch {
	case err != nil || q.Checkpoint.Dir == "":
		return r, err
	case number == 1:
		return q.openFolder(r)
	case len(r.batches) == 0:
		return r, nil
	}
	return q.storedRound(r, number)
}

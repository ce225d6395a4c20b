package observables

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"runtime"
	"slices"

	"github.com/bsyk-exact/bsyk/bigmath"
	"github.com/bsyk-exact/bsyk/observables/internal/store"
	"github.com/bsyk-exact/bsyk/sparse"
)

// Compute answers the queries. Equivalent ones, such as lbar and N − lbar, are computed once, and OTOCs that
// need the same evolutions share them.
//
// An invalid request, or one estimated to pass Options.MaxTime or Options.MaxMemory, is refused with an *InputError
// before any work is done. If precision reaches its cap with a digit undecided, the error wraps bigmath.ErrUndecided.
func Compute(ctx context.Context, queries []Query, opts Options) (Result, error) {
	j, err := newJob(queries, opts)
	if err != nil {
		return Result{}, err
	}
	return j.compute(ctx)
}

// Merge is Compute for a checkpoint whose shards have all finished; otherwise its error names the missing ones.
// It adds up their enclosures, and itself redoes any piece that is damaged and any value that is too close to round.
func Merge(ctx context.Context, queries []Query, opts Options) (Result, error) {
	opts.Shard = Shard{}
	j, err := newJob(queries, opts)
	if err != nil {
		return Result{}, err
	}
	if _, err := CheckpointDescription(opts.Checkpoint.Dir); err != nil {
		return Result{}, err
	}
	j.merging = true
	return j.compute(ctx)
}

func (j *job) compute(ctx context.Context) (result Result, err error) {
	if j.opts.Shard.Count > 0 && j.opts.Checkpoint.Dir == "" {
		return result, &InputError{Reason: "a shard needs a checkpoint folder to leave its work in"}
	}
	defer func() { j.folder.close() }()
	for number := 1; ; number++ {
		round, err := j.nextRound(number)
		if err != nil {
			return Result{}, err
		}
		if len(round.batches)+len(round.exact) == 0 {
			result.Values = j.values()
			return result, nil
		}
		err = j.run(ctx, round)
		result.Evolutions, result.Bits = j.evolutions, max(result.Bits, round.cost.Bits)
		for _, route := range j.evolutions {
			result.Routes = union(result.Routes, []string{route.String()})
		}
		if len(round.exact) > 0 {
			result.Routes = union(result.Routes, []string{exactRoute})
		}
		if err != nil || j.opts.Shard.Count > 0 {
			return result, err
		}
	}
}

func (j *job) nextRound(number int) (round, error) {
	limit, dir := j.opts.MaxTime, j.opts.Checkpoint.Dir
	if number == 1 && dir != "" && store.Folder(dir).Has(planName(1)) {
		j.opts.MaxTime = 0 // a run that was accepted once may finish, even on fewer threads
	}
	r, err := j.plan(number > 1 || !j.merging)
	j.opts.MaxTime = limit
	switch {
	case err != nil && number > 1:
		return r, fmt.Errorf("%w, and more precision is out of reach: %v", bigmath.ErrUndecided, err)
	case err != nil || dir == "":
		return r, err
	case number == 1:
		return j.openFolder(r)
	case len(r.batches) == 0:
		return r, nil
	}
	return j.storedRound(r, number)
}

// Estimate prices the queries without computing them. It refuses invalid ones, but none for their cost.
func Estimate(queries []Query, opts Options) (Cost, error) {
	j, err := newJob(queries, opts)
	if err != nil {
		return Cost{}, err
	}
	round, err := j.plan(false)
	return round.cost, err
}

// job is a request on its way to being answered.
type job struct {
	opts     Options
	hardware sparse.Hardware
	tasks    []*task
	spent    float64  // the estimated seconds of the rounds so far
	answers  []answer // one for each query
	folder   *folder  // nil without a checkpoint
	merging  bool

	evolutions []Route // of the pieces finished so far
}

// task is a problem with all the times that queries want of it.
type task struct {
	problem problem
	index   int
	asked   [][]Time
	rows    []*row // ascending in time; built when the task is first planned
	byTime  map[Time]*row
}

type answer struct {
	task       *task
	times      []Time
	first, end int // its columns among those of the task
}

// row is one time of one problem.
type row struct {
	time     Time
	log2Time float64
	bits     float64  // how accurately to compute it next
	values   []string // nil until every digit is decided
}

func newJob(queries []Query, opts Options) (*job, error) {
	opts.Digits, opts.Threads = cmp.Or(opts.Digits, 30), cmp.Or(opts.Threads, runtime.GOMAXPROCS(0))
	kernel, err := opts.check()
	if err != nil {
		return nil, err
	}
	j := &job{opts: opts, hardware: sparse.Hardware{Kernel: kernel, Threads: opts.Threads}}
	byName := map[string]*task{}
	for _, query := range queries {
		p, err := query.problem()
		if err != nil {
			return nil, err
		}
		name := p.name()
		if s, ok := p.(sharer); ok {
			name = s.family()
		}
		t := byName[name]
		if t == nil {
			t = &task{problem: p, index: len(j.tasks)}
			byName[name], j.tasks = t, append(j.tasks, t)
		} else if s, ok := t.problem.(sharer); ok {
			s.absorb(p)
		}
		t.asked = append(t.asked, query.Times)
		j.answers = append(j.answers, answer{t, query.Times, t.problem.columns() - p.columns(), t.problem.columns()})
	}
	return j, nil
}

func (q Query) problem() (problem, error) {
	if err := q.Model.Check(); err != nil {
		return nil, err
	}
	if q.Observable == nil {
		return nil, &InputError{Reason: "a query needs an observable"}
	}
	return q.Observable.problem(q.Model)
}

func (o Options) check() (sparse.Kernel, error) {
	kernels := sparse.Kernels()
	kernel := cmp.Or(sparse.Kernel(o.Kernel), kernels[len(kernels)-1])
	switch {
	case o.Shard != Shard{} && (o.Shard.Index < 0 || o.Shard.Index >= o.Shard.Count || o.Shard.Count > MaxShards):
		return "", &InputError{"shard", fmt.Sprintf("%d/%d", o.Shard.Index, o.Shard.Count), fmt.Sprintf("must be I/K with 0 <= I < K <= %d", MaxShards)}
	case o.Threads < 0:
		return "", badInt("threads", o.Threads, "must be at least 1")
	case !slices.Contains([]Method{"", Sectors, Chain}, o.Method):
		return "", &InputError{"method", string(o.Method), "must be sectors or chain"}
	case !slices.Contains([]Exponential{"", Taylor, Pade}, o.Exponential):
		return "", &InputError{"exponential", string(o.Exponential), "must be taylor or pade"}
	case !slices.Contains(kernels, kernel):
		return "", &InputError{"kernel", string(o.Kernel), fmt.Sprintf("this machine runs only %v", kernels)}
	}
	return kernel, checkDigits(o.Digits)
}

func checkDigits(digits int) error {
	if digits < 1 || digits > MaxDigits {
		return badInt("digits", digits, "must be from 1 to %d", MaxDigits)
	}
	return nil
}

// guardBits makes an undecided rounding, and with it a second pass, rare.
const guardBits = 22

// pending returns the rows that are not decided yet, ascending in time.
func (t *task) pending(digits int) []*row {
	if t.byTime == nil {
		t.byTime = map[Time]*row{}
		for _, time := range slices.Concat(t.asked...) {
			if t.byTime[time] == nil {
				t.byTime[time] = t.newRow(time, digits)
				t.rows = append(t.rows, t.byTime[time])
			}
		}
		slices.SortStableFunc(t.rows, func(a, b *row) int {
			if math.Abs(a.log2Time-b.log2Time) > 1e-9 || t.isExact(a) {
				return cmp.Compare(a.log2Time, b.log2Time)
			}
			return a.time.value.Rat().Cmp(b.time.value.Rat())
		})
	}
	return slices.DeleteFunc(slices.Clone(t.rows), func(r *row) bool { return r.values != nil })
}

func (t *task) newRow(time Time, digits int) *row {
	r := &row{time: time, log2Time: -1e9}
	if !t.isExact(r) {
		r.log2Time, r.bits = time.log2(), float64(bigmath.DigitsToBits(digits)+guardBits)+t.problem.extraBits(time)
	}
	return r
}

func (t *task) isExact(r *row) bool {
	return r.time.infinite || r.time.isZero() || t.problem.constant()
}

// decide rounds the enclosures of a row, or raises the precision for its next pass.
func (r *row) decide(values []bigmath.Ball, digits int, bitsUsed float64) {
	texts, missing := make([]string, len(values)), 0.0
	for i, value := range values {
		var ok bool
		if texts[i], ok = value.Round(digits); ok {
			continue
		}
		lacking := bitsUsed
		if value.Sign() != 0 {
			lacking = float64(bigmath.DigitsToBits(digits)+guardBits) - (value.Abs().Log2() - value.Rad().Log2())
		}
		missing = max(missing, lacking, bitsUsed/4)
	}
	if missing == 0 {
		r.values = texts
	}
	r.bits = bitsUsed + missing + 16
}

func (j *job) values() [][][]string {
	values := make([][][]string, len(j.answers))
	for i, a := range j.answers {
		for _, time := range a.times {
			values[i] = append(values[i], slices.Clone(a.task.byTime[time].values[a.first:a.end]))
		}
	}
	return values
}

func union(a, b []string) []string {
	return slices.Compact(slices.Sorted(slices.Values(slices.Concat(a, b))))
}

package compute

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"runtime"
	"slices"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/cmdline"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/run"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/table"
	"github.com/bsyk-exact/bsyk/internal/calibration"
	"github.com/bsyk-exact/bsyk/internal/units"
	"github.com/bsyk-exact/bsyk/observables"
)

const formulaRoute = "closed-form"

// formula is a run.Request whose rows are computed one by one.
type formula struct {
	rows                       int
	route                      string
	labelColumns, valueColumns []string
	label                      func(row int) []string
	values                     func(ctx context.Context, row, digits int) ([]string, error)
	secondsPerRow              func(ctx context.Context, digits int) (float64, error)
	quick                      bool // it takes less time to compute than to estimate, so --max-time is not applied
}

func (f formula) Columns() []string { return slices.Concat(f.labelColumns, f.valueColumns) }

func (f formula) Size() (rows, valuesPerRow int) { return f.rows, len(f.valueColumns) }

func (f formula) Estimate(ctx context.Context, options observables.Options) (observables.Cost, error) {
	seconds, err := f.secondsPerRow(ctx, options.Digits)
	if f.route == saddleRoute { // The others time some of their rows on this machine.
		seconds = saddleSeconds(seconds, options)
	}
	return observables.Cost{
		Seconds: seconds * tasksPerThread(f.rows, options),
		Bytes:   formulaBytes(f, options),
		Routes:  []string{f.route},
	}, err
}

func (f formula) Compute(ctx context.Context, options observables.Options) (run.Answer, error) {
	if !f.quick {
		if err := checkTime(ctx, f, options); err != nil {
			return run.Answer{}, err
		}
	}
	values := make([][]string, f.rows)
	err := inParallel(ctx, f.rows, options, func(ctx context.Context, i int) (err error) {
		values[i], err = f.values(ctx, i, options.Digits)
		return err
	})

	rows := func(yield func([]string) bool) {
		for i := range f.rows {
			if !yield(append(f.label(i), values[i]...)) {
				return
			}
		}
	}
	return run.Answer{Table: table.Table{Columns: f.Columns(), Rows: rows}, Routes: []string{f.route}}, err
}

// timeSamples times a few rows at few digits. The time of a row grows as some power of the digits beyond that.
// However coarse the clock, a row takes the time to spell its digits.
func (f formula) timeSamples(ctx context.Context, digits int, growth float64) (float64, error) {
	const mostSamples, mostDigits, secondsPerDigit = 8, 400, 1e-9
	timed := min(digits, mostDigits)
	samples := min(f.rows, mostSamples)
	mean := 0.0
	for i := range samples {
		row := int64(2*i+1) * int64(f.rows) / int64(2*samples)
		seconds, err := f.timeRow(ctx, int(row), timed)
		if err != nil {
			return 0, err
		}
		mean += seconds / float64(samples)
	}
	return max(mean*math.Pow(float64(digits)/float64(timed), growth), float64(digits)*secondsPerDigit), nil
}

// timeRow takes the fastest of a few tries, which leaves out interruptions and the constants that are computed once.
// A slow row is tried only once, as the estimate delays every run.
func (f formula) timeRow(ctx context.Context, row, digits int) (seconds float64, err error) {
	const mostTries, slowSeconds = 4, 0.01
	seconds = math.Inf(1)
	for range mostTries {
		start := time.Now()
		_, err = f.values(ctx, row, digits)
		seconds = min(seconds, time.Since(start).Seconds())
		if err != nil || seconds > slowSeconds {
			break
		}
	}
	return seconds, err
}

// formulaBytes adds the program itself to a table, and the garbage, which grows as large before it is collected.
// Near the limit it is collected sooner.
func formulaBytes(work run.Request, options observables.Options) float64 {
	const programBytes = 44 << 20
	table := run.TableBytes(work, options.Digits)
	bytes := programBytes + 2*table
	if options.MaxMemory > 0 {
		bytes = min(bytes, max(table, float64(options.MaxMemory)))
	}
	return bytes
}

// checkTime refuses a table whose estimate passes --max-time.
func checkTime(ctx context.Context, work run.Request, options observables.Options) error {
	if options.MaxTime == 0 {
		return nil
	}
	cost, err := work.Estimate(ctx, options)
	if err != nil {
		return err
	}
	if cost.Seconds > options.MaxTime.Seconds() {
		return cmdline.BadValue("max-time", options.MaxTime.String(), fmt.Sprintf(
			"this needs about %s; ask for fewer rows or digits, or raise the limit", units.Seconds(cost.Seconds)))
	}
	return nil
}

func tasksPerThread(tasks int, options observables.Options) float64 {
	return max(1, float64(tasks)/calibration.Speedup(min(options.Threads, runtime.GOMAXPROCS(0))))
}

// inParallel does the tasks within the threads of the options, reports progress, and stops at the first error.
func inParallel(
	ctx context.Context, tasks int, options observables.Options, do func(context.Context, int) error,
) error {
	finished := 0
	var mutex sync.Mutex
	group, groupCtx := errgroup.WithContext(ctx)
	group.SetLimit(options.Threads)
	for i := 0; i < tasks && groupCtx.Err() == nil; i++ {
		group.Go(func() error {
			err := do(groupCtx, i)
			mutex.Lock()
			defer mutex.Unlock()
			finished++
			if options.Progress != nil {
				options.Progress(float64(finished) / float64(tasks))
			}
			return err
		})
	}
	return cmp.Or(group.Wait(), ctx.Err())
}

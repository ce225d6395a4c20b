package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"runtime/debug"

	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/chart"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/cmdline"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/progress"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/table"
	"github.com/bsyk-exact/bsyk/internal/units"
	"github.com/bsyk-exact/bsyk/observables"
)

// task is what a command makes of its flags: a request, unless nothing evolves in time.
type task interface {
	size() (rows, valuesPerRow int)
	estimate(context.Context, observables.Options) (observables.Cost, error)
	// compute refuses work beyond the limits in the options before it starts any.
	compute(context.Context, observables.Options) (answer, error)
}

// answer is a finished table and how it was obtained.
type answer struct {
	table  table.Table
	routes []string
	bits   int           // 0 if the route does not report its precision
	merged *description  // nil unless merge made the table
	figure *chart.Figure // nil if the table decides its own plot

	evolutions []observables.Route // the routes that --cross-check can check
	checkedBy  []string            // the routes that did check them
	shortfall  error               // why the command fails although its table is whole
}

// runner returns the action of a command that has runFlags and builds its task with plan.
func runner[T task](plan func(cmdline.Arguments) (T, error)) cmdline.Action {
	return func(ctx context.Context, args cmdline.Arguments) error {
		s, err := parseSettings(args)
		if err != nil {
			return err
		}
		work, err := plan(args)
		if err != nil {
			return err
		}
		if s.dryRun {
			return printEstimate(ctx, withCrossCheck(work, args), s)
		}
		return run(ctx, withCrossCheck(work, args), args, s)
	}
}

func run(ctx context.Context, work task, args cmdline.Arguments, s settings) error {
	if need, limit := tableBytes(work, s.options.Digits), float64(s.options.MaxMemory); limit > 0 && need > limit && s.options.Shard.Count == 0 {
		return cmdline.BadValue("max-memory", units.Bytes(limit),
			fmt.Sprintf("the table alone needs about %s; ask for fewer rows or digits, or raise the limit", units.Bytes(need)))
	}
	boundHeap(s.options.MaxMemory)
	result, err := computeWithProgress(ctx, work, args.Command, s)
	if err != nil {
		return err
	}
	if s.options.Shard.Count > 0 {
		return finishShard(s)
	}
	err = s.destination.Write(ctx, func(w io.Writer) error {
		if s.format == formatJSON {
			return table.WriteJSON(w, newHeader(args, s.options.Digits, result), result.table)
		}
		return table.WriteCSV(w, result.table)
	})
	if err != nil {
		return err
	}
	return errors.Join(result.shortfall, s.plot.draw(ctx, result))
}

func computeWithProgress(ctx context.Context, work task, name string, s settings) (answer, error) {
	if !s.quiet {
		meter := progress.Start(os.Stderr, name)
		defer meter.Stop()
		s.options.Progress = meter.Set
	}
	return work.compute(ctx, s.options)
}

// tableBytes estimates the memory that holds the finished values.
func tableBytes(work task, digits int) float64 {
	const perRow, perValue = 24, 24 // a slice header; a string header, sign, point and exponent
	rows, values := work.size()
	return float64(rows) * float64(perRow+values*(perValue+digits))
}

// ballast is never touched, so it takes no memory itself. Without it, a run on many small systems would collect its
// garbage every few megabytes, and take half as long again.
var ballast []byte

// boundHeap has the collector work harder near the limit; left alone it lets the heap reach twice the live data.
func boundHeap(limit int64) {
	const smallest = 64 << 20 // below this the runtime's own needs would keep the collector busy
	if limit >= smallest && os.Getenv("GOMEMLIMIT") == "" {
		debug.SetMemoryLimit(limit / 10 * 9)
	}
	if ballast == nil && (limit == 0 || limit >= 4*smallest) {
		ballast = make([]byte, 16<<20)
	}
}

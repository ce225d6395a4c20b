package main

import (
	"context"
	"fmt"
	"slices"

	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/cmdline"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/grid"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/table"
	"github.com/bsyk-exact/bsyk/observables"
)

const (
	maxRows  = 10_000_000
	maxCases = grid.MaxLength // pairs of an N and an observable
	longGrid = 10_000
)

var timesFlag = cmdline.Flag{
	Name: "t", Kind: cmdline.List,
	Usage: "a `LIST` of times: 0.4, inf, start:stop:step, lin:start:stop:count, log:start:stop:count, @file " +
		"(default: a grid that spans the scrambling time)",
}

// request is the task of every command that evolves in time. It depends on the arguments alone, so saved
// arguments rebuild it. Each query gives one row for each time: its model, its label, the time, its values.
type request struct {
	queries      []observables.Query
	labels       [][]string // for each query, the cells that name its observable
	labelColumns []string
	valueColumns []string
	// rowForEachSize turns the values of one time into rows, each with its size and its probability.
	rowForEachSize bool
	merged         *description // the source of a request that merge rebuilt
}

// add appends a query, which setTimes completes.
func (r *request) add(model observables.Model, observable observables.Observable, label ...int) error {
	if len(r.queries) == maxCases {
		return errTooManyCases
	}
	r.queries = append(r.queries, observables.Query{Model: model, Observable: observable})
	r.labels = append(r.labels, cells(label...))
	return nil
}

var errTooManyCases = cmdline.UsageError(fmt.Sprintf(
	"-N and the lists it is combined with give more than %d cases, the limit; split the run", maxCases))

// setTimes gives every query the times of -t, or one default grid that spans the slowest model.
func (r *request) setTimes(args cmdline.Arguments) error {
	times, err := r.timeGrid(args)
	if err != nil {
		return err
	}
	if rows := r.rowsPerTime() * int64(times.Len()); rows > maxRows {
		return cmdline.UsageError(fmt.Sprintf(
			"%d cases at the %d times of -t make %d rows, and the limit is %d; split the run",
			len(r.queries), times.Len(), rows, maxRows))
	}
	// A long grid takes seconds to expand, so first let a trial at t = 0 find any invalid query.
	if times.Len() > longGrid {
		r.askAt([]observables.Time{{}})
		if _, err := observables.Estimate(r.queries, observables.Options{}); err != nil {
			return err
		}
	}
	expanded, err := times.Expand()
	r.askAt(expanded)
	return err
}

func (r *request) rowsPerTime() (rows int64) {
	for _, query := range r.queries {
		if rows++; r.rowForEachSize {
			rows += int64(query.Model.N)
		}
	}
	return rows
}

func (r *request) askAt(times []observables.Time) {
	for i := range r.queries {
		r.queries[i].Times = times
	}
}

func (r *request) timeGrid(args cmdline.Arguments) (grid.Times, error) {
	if args.Has("t") {
		return grid.ParseTimes(args.Values("t"))
	}
	slowest := 0.0
	for i, query := range r.queries {
		if i == 0 || query.Model.N != r.queries[i-1].Model.N {
			slowest = max(slowest, query.Model.ScramblingTime())
		}
	}
	return grid.Spanning(3 * slowest)
}

func (r *request) size() (rows, valuesPerRow int) {
	return int(r.rowsPerTime()) * len(r.queries[0].Times), len(r.valueColumns)
}

func (r *request) estimate(_ context.Context, options observables.Options) (observables.Cost, error) {
	return observables.Estimate(r.queries, options)
}

func (r *request) compute(ctx context.Context, options observables.Options) (answer, error) {
	result, err := r.solve(ctx, options)
	if err != nil {
		return answer{}, err
	}
	return answer{
		table: r.tabulate(result.Values), routes: result.Routes, evolutions: result.Evolutions, bits: result.Bits, merged: r.merged,
	}, nil
}

// tabulate lays out values, indexed as in observables.Result.
func (r *request) tabulate(values [][][]string) table.Table {
	return table.Table{
		Columns: slices.Concat(modelColumns(r.queries[0].Model), r.labelColumns, []string{"t"}, r.valueColumns),
		Rows: func(yield func([]string) bool) {
			for i, query := range r.queries {
				label := slices.Concat(modelLabel(query.Model), r.labels[i])
				for j, t := range query.Times {
					if !r.yieldRows(yield, append(slices.Clip(label), t.String()), values[i][j]) {
						return
					}
				}
			}
		},
	}
}

func (r *request) yieldRows(yield func([]string) bool, label, values []string) bool {
	if !r.rowForEachSize {
		return yield(slices.Concat(label, values))
	}
	for size, probability := range values {
		if !yield(append(slices.Concat(label, cells(size)), probability)) {
			return false
		}
	}
	return true
}

package main

import (
	"context"
	"fmt"
	"maps"
	"math"
	"runtime"
	"slices"
	"strconv"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/cmdline"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/grid"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/table"
	"github.com/bsyk-exact/bsyk/internal/units"
	"github.com/bsyk-exact/bsyk/observables"
)

func limitCommand() cmdline.Command {
	return cmdline.Command{
		Name:    "limit",
		Summary: "closed forms for infinite N: xx, xy, entropy or scaling",
		Description: `LIMIT is one of these, where g is 2/3 at q = 4, 4 at q = 2, or 4 times --sigma-j:
  xx       F_xx = 2 exp(-g t) - 1
  xy       F_xy = -1
  entropy  S_AC = lbar ln(2 / (1 + exp(-g t)))
  scaling  F_xy = -U(1/2, 1, 1/x) / sqrt(x) with x = 8 exp(2 g t) / N, at q = 4

Examples:
  bsyk-exact limit xx -t 0:5:0.5
  bsyk-exact limit entropy -q 2 --lbar 10 -t 0.1,1,inf
  bsyk-exact limit scaling -N 1e5 -t 0:20:1 --digits 50`,
		Positional: []string{"LIMIT"},
		Flags: slices.Concat([]cmdline.Flag{
			{Name: "N", Kind: cmdline.List, Usage: "for scaling: even numbers of Majorana fermions, a `LIST`"},
			{Name: "q", Default: "4", Usage: "`Q` fermions in each coupling: 2 or 4"},
			{Name: "lbar", Kind: cmdline.List, Usage: "for entropy: sizes of regions B and D, a `LIST` (default: 1)"},
			modelFlags[slices.IndexFunc(modelFlags, func(flag cmdline.Flag) bool { return flag.Name == "sigma-j" })],
			timesFlag,
		}, runFlags),
		Action: runner(planLimit),
	}
}

// limitRequest is a task with one row for each curve and time.
type limitRequest struct {
	curves []observables.LimitQuery
	times  []observables.Time
}

func planLimit(args cmdline.Arguments) (limitRequest, error) {
	var r limitRequest
	limit, err := choice("", args.Positional[0],
		observables.LimitXX, observables.LimitXY, observables.LimitEntropy, observables.LimitScaling)
	if err != nil {
		return r, cmdline.UsageError(fmt.Sprintf("limit %q: must be one of xx, xy, entropy, scaling", args.Positional[0]))
	}
	if r.curves, err = limitCurves(limit, args); err != nil {
		return r, err
	}
	times, err := r.timeGrid(args)
	if err != nil {
		return r, err
	}
	if rows := int64(len(r.curves)) * int64(times.Len()); rows > maxRows {
		return r, cmdline.UsageError(fmt.Sprintf("the times of -t make %d rows, and the limit is %d; split the run", rows, maxRows))
	}
	if r.times, err = times.Expand(); err != nil {
		return r, err
	}
	// Only the latest finite time can be refused, and one digit of it finds that out at once.
	trial, latest := r.curves[0], 0.0
	for _, t := range r.times {
		if x := t.Float64(); !t.IsInf() && x > latest {
			trial.Time, latest = t, x
		}
	}
	_, err = observables.LargeN(context.Background(), trial, 1)
	return r, err
}

func limitCurves(limit observables.Limit, args cmdline.Arguments) ([]observables.LimitQuery, error) {
	switch scaling := limit == observables.LimitScaling; {
	case scaling && !args.Has("N"):
		return nil, cmdline.UsageError("limit scaling needs -N")
	case !scaling && args.Has("N"):
		return nil, cmdline.UsageError(fmt.Sprintf("limit %s does not depend on -N; only limit scaling does", limit))
	case limit != observables.LimitEntropy && args.Has("lbar"):
		return nil, cmdline.UsageError(fmt.Sprintf("limit %s does not depend on --lbar; only limit entropy does", limit))
	}
	if q, err := grid.Integer("q", args.Value("q"), 2, 4); err != nil || q == 3 {
		return nil, cmdline.BadValue("q", args.Value("q"), "must be 2 or 4 for a limit")
	}
	if !args.Has("N") {
		args.Flags = maps.Clone(args.Flags)
		args.Flags["N"] = []string{"100"} // unused, but for the span of the default times
	}
	models, err := parseModels(args)
	if err != nil {
		return nil, err
	}
	lbars := []int{1}
	if args.Has("lbar") {
		list := grid.IntegerList{Flag: "lbar", Max: observables.MaxN, DefaultStep: 1}
		if lbars, err = list.Parse(args.Values("lbar")); err != nil {
			return nil, err
		}
	}
	var curves []observables.LimitQuery
	for _, model := range models {
		for _, lbar := range lbars {
			curves = append(curves, observables.LimitQuery{Limit: limit, Model: model, Lbar: lbar})
		}
	}
	return curves, nil
}

func (r limitRequest) timeGrid(args cmdline.Arguments) (grid.Times, error) {
	if args.Has("t") {
		return grid.ParseTimes(args.Values("t"))
	}
	largest := slices.MaxFunc(r.curves, func(a, b observables.LimitQuery) int { return a.Model.N - b.Model.N })
	return grid.Spanning(3 * largest.Model.ScramblingTime())
}

func (r limitRequest) size() (rows, valuesPerRow int) { return len(r.curves) * len(r.times), 1 }

func (r limitRequest) query(row int) observables.LimitQuery {
	query := r.curves[row/len(r.times)]
	query.Time = r.times[row%len(r.times)]
	return query
}

// estimate times a few rows at few digits. The time of a row grows about as the 2.4th power of the digits beyond that.
func (r limitRequest) estimate(ctx context.Context, options observables.Options) (observables.Cost, error) {
	const samples, mostDigits, growth = 8, 400, 2.4
	rows, _ := r.size()
	digits, start := min(options.Digits, mostDigits), time.Now()
	for i := range samples {
		if _, err := observables.LargeN(ctx, r.query((2*i+1)*rows/(2*samples)), digits); err != nil {
			return observables.Cost{}, err
		}
	}
	perRow := time.Since(start).Seconds() / samples * math.Pow(float64(options.Digits)/float64(digits), growth)
	return observables.Cost{
		Seconds: perRow * max(1, float64(rows)/float64(min(workers(options), runtime.GOMAXPROCS(0)))),
		Bytes:   tableBytes(r, options.Digits),
		Routes:  []string{haarRoute},
	}, nil
}

func (r limitRequest) compute(ctx context.Context, options observables.Options) (answer, error) {
	cost, err := r.estimate(ctx, options)
	if err != nil {
		return answer{}, err
	}
	if options.MaxTime > 0 && cost.Seconds > options.MaxTime.Seconds() {
		return answer{}, cmdline.BadValue("max-time", options.MaxTime.String(),
			fmt.Sprintf("this needs about %s; ask for fewer rows or digits, or raise the limit", units.Seconds(cost.Seconds)))
	}
	rows, _ := r.size()
	values, finished := make([]string, rows), 0
	var mutex sync.Mutex
	group, groupCtx := errgroup.WithContext(ctx)
	group.SetLimit(workers(options))
	for i := 0; i < rows && groupCtx.Err() == nil; i++ {
		group.Go(func() (err error) {
			values[i], err = observables.LargeN(groupCtx, r.query(i), options.Digits)
			mutex.Lock()
			defer mutex.Unlock()
			if finished++; options.Progress != nil {
				options.Progress(float64(finished) / float64(rows))
			}
			return err
		})
	}
	if err := group.Wait(); err != nil {
		return answer{}, err
	}
	return answer{table: r.tabulate(values), routes: cost.Routes}, ctx.Err()
}

func (r limitRequest) tabulate(values []string) table.Table {
	columns, _ := limitLabel(r.curves[0])
	value := "F"
	if r.curves[0].Limit == observables.LimitEntropy {
		value = "S_AC"
	}
	return table.Table{
		Columns: append(columns, "t", value),
		Rows: func(yield func([]string) bool) {
			for i, value := range values {
				query := r.query(i)
				if _, label := limitLabel(query); !yield(append(label, query.Time.String(), value)) {
					return
				}
			}
		},
	}
}

// limitLabel names a curve by the parameters that it depends on.
func limitLabel(query observables.LimitQuery) (columns, label []string) {
	columns, label = modelColumns(query.Model), modelLabel(query.Model)
	if query.Limit != observables.LimitScaling {
		columns, label = columns[1:], label[1:]
	}
	if query.Limit == observables.LimitEntropy {
		columns, label = append(columns, "lbar"), append(label, strconv.Itoa(query.Lbar))
	}
	return slices.Insert(columns, 0, "limit"), slices.Insert(label, 0, string(query.Limit))
}

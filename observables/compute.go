package observables

import (
	"context"
	"crypto/sha256"
	"fmt"
	"slices"
	"strings"

	"github.com/bsyk-exact/bsyk/observables/internal/clock"
	"github.com/bsyk-exact/bsyk/observables/internal/engine"
	"github.com/bsyk-exact/bsyk/observables/internal/problem"
	"github.com/bsyk-exact/bsyk/observables/internal/route"
)

// Compute answers the queries. Equivalent ones, such as lbar and N − lbar, are computed once, and OTOCs that
// need the same evolutions share them.
//
// An invalid request, or one estimated to pass Options.MaxTime or Options.MaxMemory, is refused with an *InputError
// before any work is done. If precision reaches its cap with a digit undecided, the error wraps bigmath.ErrUndecided.
func Compute(ctx context.Context, queries []Query, opts Options) (Result, error) {
	r, err := newRequest(queries, opts)
	if err != nil {
		return Result{}, adviseLimit(err, queries)
	}
	if opts.Shard.Count > 0 && opts.Checkpoint.Dir == "" {
		return Result{}, &InputError{Reason: "a shard needs a checkpoint folder to leave its work in"}
	}
	result, err := r.compute(ctx)
	return result, adviseLimit(err, queries)
}

// Merge is Compute for a checkpoint whose shards have all finished; otherwise its error names the missing ones.
// It adds up their enclosures, and itself redoes any piece that is damaged and any value that is too close to round.
func Merge(ctx context.Context, queries []Query, opts Options) (Result, error) {
	opts.Shard = Shard{}
	r, err := newRequest(queries, opts)
	if err != nil {
		return Result{}, err
	}
	if _, err := CheckpointDescription(opts.Checkpoint.Dir); err != nil {
		return Result{}, err
	}
	r.Merging = true
	return r.compute(ctx)
}

// Estimate prices the queries without computing them. It refuses invalid ones, but none for their cost.
func Estimate(queries []Query, opts Options) (Cost, error) {
	r, err := newRequest(queries, opts)
	if err != nil {
		return Cost{}, adviseLimit(err, queries)
	}
	report, err := r.Estimate()
	return costOf(report), explain(err, r.Options)
}

// request is the engine's form of some queries, with the place of each one's answer.
type request struct {
	engine.Request
	problems problem.Set // one for each table
	answers  []answer
}

// answer says where the values of one query are.
type answer struct {
	table      int
	first, end int // bound its columns
	times      []clock.Time
}

func newRequest(queries []Query, opts Options) (r *request, err error) {
	r = new(request)
	if r.Options, err = opts.complete(); err != nil {
		return nil, err
	}
	var times []clock.Time
	for i, query := range queries {
		p, err := query.problem()
		if err != nil {
			return nil, err
		}
		if query.Model.Echo.given && slices.ContainsFunc(query.Times, Time.IsInf) {
			if err := problem.CheckEnd(p); err != nil {
				return nil, &InputError{"t", "inf", err.Error()}
			}
		}

		table, first := r.problems.Add(p)
		if table == len(r.Tables) {
			r.Tables = append(r.Tables, &engine.Table{Problem: route.Offer{Problem: p}})
		}
		if i == 0 || !slices.Equal(query.Times, queries[i-1].Times) { // a sweep keeps one copy
			times = make([]clock.Time, len(query.Times))
			for j, t := range query.Times {
				times[j] = t.exact
			}
		}
		r.Tables[table].Times = append(r.Tables[table].Times, times)
		r.answers = append(r.answers, answer{table: table, first: first, end: first + p.Columns(), times: times})
	}
	return r, nil
}

// fingerprint identifies the request in a checkpoint, so how it is made is part of the format.
func (r *request) fingerprint() string {
	sum := sha256.New()
	fmt.Fprintln(sum, r.Digits, r.Method, r.Exponential)
	if !r.Negligible.IsZero() {
		fmt.Fprintln(sum, r.Negligible.Log2())
	}
	for _, p := range r.problems.Problems {
		fmt.Fprintln(sum, p.Name())
	}
	for _, a := range r.answers {
		fmt.Fprintln(sum, a.table, a.first, a.times)
	}
	return fmt.Sprintf("%x", sum.Sum(nil))
}

func (r *request) compute(ctx context.Context) (Result, error) {
	if r.Checkpoint.Dir != "" {
		r.Fingerprint = r.fingerprint()
	}
	report, err := r.Run(ctx)
	cost := costOf(report)
	result := Result{Evolutions: cost.Evolutions, Routes: cost.Routes, Bits: cost.Bits}
	if err != nil || r.Shard.Count > 0 {
		return result, r.adviseMethod(explain(err, r.Options))
	}
	result.Values = make([][][]string, len(r.answers))
	for i, a := range r.answers {
		for _, time := range a.times {
			row := r.Tables[a.table].Row(time)
			result.Values[i] = append(result.Values[i], slices.Clone(row[a.first:a.end]))
		}
	}
	return result, nil
}

func costOf(report engine.Report) Cost {
	cost := Cost{Seconds: report.Seconds, Bytes: report.Bytes, Bits: report.Bits, Pieces: report.Pieces}
	for e := range report.Evolutions {
		route := Route{Method(e.Method), Exponential(e.Exponential), Kernel(e.Kernel)}
		cost.Evolutions = append(cost.Evolutions, route)
		cost.Routes = append(cost.Routes, route.String())
	}
	if report.Exact {
		cost.Routes = append(cost.Routes, "exact")
	}
	slices.SortFunc(cost.Evolutions, func(a, b Route) int { return strings.Compare(a.String(), b.String()) })
	slices.Sort(cost.Routes)
	return cost
}

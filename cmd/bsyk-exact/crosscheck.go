package main

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"os"
	"slices"
	"strings"

	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/cmdline"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/table"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/units"
	"github.com/bsyk-exact/bsyk/observables"
)

var crossCheckFlag = cmdline.Flag{
	Name: "cross-check", Kind: cmdline.Switch, Usage: "compute everything again by a second route, and fail if a digit differs",
}

// crossChecked is a task done twice, by different routes.
type crossChecked struct {
	task
	quiet bool
}

// withCrossCheck applies --cross-check.
func withCrossCheck(work task, args cmdline.Arguments) task {
	if !args.Has(crossCheckFlag.Name) {
		return work
	}
	return crossChecked{work, args.Has("quiet")}
}

// secondRun is the route that checks the first.
type secondRun struct {
	options observables.Options
	share   float64 // of the time of both runs; 0 if nothing evolves, so that there is no second route
	both    observables.Cost
}

// plan picks the cheapest run that shares no method and exponential with the first. If there is none within the
// limits, it picks the cheapest with other kernels.
func (c crossChecked) plan(ctx context.Context, options observables.Options) (secondRun, error) {
	first, err := c.task.estimate(ctx, options)
	if err != nil || len(evolutions(first.Routes)) == 0 {
		return secondRun{both: first}, err
	}
	var best *secondRun
	for tier, candidates := range [][]observables.Options{otherAlgorithms(options), otherKernels(options)} {
		for _, candidate := range candidates {
			cost, err := c.task.estimate(ctx, candidate)
			if _, refused := errors.AsType[*observables.InputError](err); err != nil && !refused {
				return secondRun{}, err
			}
			if err != nil || sharesRoute(first.Routes, cost.Routes, tier > 0) {
				continue
			}
			if both := c.sum(first, cost, options.Digits); best == nil || both.Seconds < best.both.Seconds {
				best = &secondRun{candidate, max(0.01, min(cost.Seconds/(both.Seconds+1e-9), 0.99)), both}
			}
		}
		if best != nil && len(exceededLimits(best.both, options)) == 0 {
			break
		}
	}
	if best == nil {
		return secondRun{}, cmdline.UsageError("--cross-check: no second route serves all of this request; split it, or name a --kernel")
	}
	return *best, nil
}

// sum prices both runs. The first one's table stays in memory during the second.
func (c crossChecked) sum(first, second observables.Cost, digits int) observables.Cost {
	held := tableBytes(c.task, digits)
	return observables.Cost{
		Seconds: first.Seconds + second.Seconds,
		Bytes:   max(first.Bytes, held+max(held, second.Bytes)),
		Routes:  slices.Concat(first.Routes, evolutions(second.Routes)),
		Bits:    max(first.Bits, second.Bits),
	}
}

func otherAlgorithms(options observables.Options) (candidates []observables.Options) {
	options.Kernel = ""
	for _, options.Method = range []observables.Method{observables.Sectors, observables.Chain} {
		for _, options.Exponential = range []observables.Exponential{observables.Taylor, observables.Pade} {
			candidates = append(candidates, options)
		}
	}
	return candidates
}

func otherKernels(options observables.Options) (candidates []observables.Options) {
	for _, options.Kernel = range []observables.Kernel{observables.AVX512, observables.AVX2, observables.Portable, observables.BigFloat} {
		candidates = append(candidates, options)
	}
	return candidates
}

// evolutions keeps the routes of the form method/exponential/kernel, and drops that of the exact rows.
func evolutions(routes []string) []string {
	return slices.DeleteFunc(slices.Clone(routes), func(route string) bool { return !strings.Contains(route, "/") })
}

// sharesRoute reports whether two runs have a method and exponential in common, and if asked, the kernel too.
func sharesRoute(first, second []string, withKernel bool) bool {
	key := func(route string) string {
		if withKernel {
			return route
		}
		return route[:strings.LastIndex(route, "/")]
	}
	seen := map[string]bool{}
	for _, route := range evolutions(first) {
		seen[key(route)] = true
	}
	return slices.ContainsFunc(evolutions(second), func(route string) bool { return seen[key(route)] })
}

func (c crossChecked) estimate(ctx context.Context, options observables.Options) (observables.Cost, error) {
	second, err := c.plan(ctx, options)
	return second.both, err
}

func (c crossChecked) compute(ctx context.Context, options observables.Options) (answer, error) {
	second, err := c.plan(ctx, options)
	if err != nil {
		return answer{}, err
	}
	if second.share == 0 {
		c.note("these rows are known exactly and have no second route")
		return c.task.compute(ctx, options)
	}
	if exceeded := exceededLimits(second.both, options); len(exceeded) > 0 {
		return answer{}, cmdline.UsageError(fmt.Sprintf("--cross-check: both runs need about %s and %s, past %s; ask for less, or raise the limit",
			units.Seconds(second.both.Seconds), units.Bytes(second.both.Bytes), strings.Join(exceeded, " and ")))
	}
	if report := options.Progress; report != nil {
		options.Progress = func(done float64) { report(done * (1 - second.share)) }
		second.options.Progress = func(done float64) { report(1 - (1-done)*second.share) }
	}
	result, err := c.task.compute(ctx, options)
	if err != nil {
		return answer{}, err
	}
	again, err := c.task.compute(ctx, inOwnFolder(second.options))
	if err != nil {
		return answer{}, fmt.Errorf("cross-check: %w", err)
	}
	routes := strings.Join(evolutions(result.routes), ", ") + " against " + strings.Join(evolutions(again.routes), ", ")
	if err := firstDifference(result.table, again.table); err != nil {
		return answer{}, fmt.Errorf("cross-check failed, %s: %w", routes, err)
	}
	c.note(routes + ": every digit agrees")
	return result, nil
}

func (c crossChecked) note(text string) {
	if !c.quiet {
		fmt.Fprintf(os.Stderr, "%s: cross-check: %s\n", programName, text)
	}
}

// firstDifference names the first digit in which two tables of one request differ.
func firstDifference(first, second table.Table) error {
	next, stop := iter.Pull(second.Rows)
	defer stop()
	number := 0
	for row := range first.Rows {
		number++
		other, _ := next()
		if len(other) != len(row) {
			return fmt.Errorf("row %d is missing from the second run", number)
		}
		for i, cell := range row {
			if cell != other[i] {
				label := strings.Join(row[:slices.Index(first.Columns, "t")+1], ",")
				return fmt.Errorf("%s in row %d (%s) differs in %s: %s against %s",
					first.Columns[i], number, label, differingPlace(cell, other[i]), cell, other[i])
			}
		}
	}
	return nil
}

func differingPlace(a, b string) string {
	mantissaA, exponentA, _ := strings.Cut(a, "e")
	mantissaB, exponentB, _ := strings.Cut(b, "e")
	if strings.HasPrefix(a, "-") != strings.HasPrefix(b, "-") {
		return "its sign"
	}
	digit := 1
	for i := 0; exponentA == exponentB && i < min(len(mantissaA), len(mantissaB)) && mantissaA[i] == mantissaB[i]; i++ {
		if mantissaA[i] != '-' && mantissaA[i] != '.' {
			digit++
		}
	}
	return fmt.Sprintf("digit %d", digit)
}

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

func (c crossChecked) estimate(ctx context.Context, options observables.Options) (observables.Cost, error) {
	_, second, err := c.plan(ctx, options)
	return second.both, err
}

// plan prices the first run and picks the second, before either has started.
func (c crossChecked) plan(ctx context.Context, options observables.Options) (observables.Cost, secondRun, error) {
	first, err := c.task.estimate(ctx, options)
	if err != nil || len(first.Evolutions) == 0 {
		return first, secondRun{both: first}, err
	}
	second, err := c.pickSecond(ctx, options, first)
	if errors.Is(err, errNoSecondRoute) {
		err = cmdline.UsageError(fmt.Sprintf("--cross-check: %v; split it, or name a --kernel", err))
	}
	return first, second, err
}

func (c crossChecked) compute(ctx context.Context, options observables.Options) (answer, error) {
	first, second, err := c.plan(ctx, options)
	if err != nil {
		return answer{}, err
	}
	if second.share == 0 {
		c.note("these rows are known exactly and have no second route")
		return c.task.compute(ctx, options)
	}
	if err := second.checkLimits(); err != nil {
		return answer{}, cmdline.UsageError(fmt.Sprintf("--cross-check: %v", err))
	}
	share, report := second.share, options.Progress
	if report != nil {
		options.Progress = func(done float64) { report(done * (1 - share)) }
	}
	result, err := c.task.compute(ctx, options)
	if err != nil {
		return answer{}, err
	}
	// A fallback, a rise in precision or a checkpoint can take the run off its plan.
	if !slices.Equal(result.evolutions, first.Evolutions) {
		first.Evolutions = result.evolutions
		if second, err = c.pickSecond(ctx, options, first); err == nil {
			err = second.checkLimits()
		}
		if err != nil {
			return result.unchecked(fmt.Errorf("it ran on %s, and %w", spellRoutes(result.evolutions), err)), nil
		}
	}
	if report != nil {
		second.options.Progress = func(done float64) { report(1 - (1-done)*share) }
	}
	return c.check(ctx, result, second.options)
}

// check does the second run, and judges it by the routes that it really took.
func (c crossChecked) check(ctx context.Context, result answer, options observables.Options) (answer, error) {
	again, err := c.task.compute(ctx, inOwnFolder(options))
	if err != nil {
		return answer{}, fmt.Errorf("cross-check: %w", err)
	}
	routes := spellRoutes(result.evolutions) + " against " + spellRoutes(again.evolutions)
	if err := firstDifference(result.table, again.table); err != nil {
		return answer{}, fmt.Errorf("cross-check failed, %s: %w", routes, err)
	}
	if anyPair(result.evolutions, again.evolutions, maybeSameRoute) {
		return result.unchecked(fmt.Errorf("%s may compare a route with itself", routes)), nil
	}
	c.note(routes + ": every digit agrees")
	result.checkedBy = routeNames(again.evolutions)
	return result, nil
}

// unchecked keeps the table, whose digits are proved all the same, and has the command fail once it is written.
func (a answer) unchecked(reason error) answer {
	a.shortfall = fmt.Errorf("the table is complete, but --cross-check could not check it: %w", reason)
	return a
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

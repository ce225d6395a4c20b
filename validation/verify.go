package validation

import (
	"context"
	"fmt"
	"math"
	"runtime"
	"slices"
	"strings"
	"sync"
)

// Outcome is the result of one check.
type Outcome struct {
	Passed bool
	Line   string // what was compared, against what, and how well they agree
}

// Verify runs the checks whose description contains only, ignoring case, and reports each in a fixed order.
// With deep, they go to larger N. It stops early only if ctx ends or report fails, and returns that error.
func Verify(ctx context.Context, deep bool, only string, report func(Outcome) error) error {
	checks := slices.DeleteFunc(allChecks(deep), func(c check) bool {
		return !strings.Contains(strings.ToLower(c.description()), strings.ToLower(only))
	})

	ctx, cancel := context.WithCancel(ctx)
	var workers sync.WaitGroup
	defer workers.Wait()
	defer cancel()

	// Each check has a channel of its own, so that the report keeps its order however the workers finish.
	outcomes := make([]chan Outcome, len(checks))
	queue := make(chan int, len(checks))
	for i := range checks {
		outcomes[i] = make(chan Outcome, 1)
		queue <- i
	}
	close(queue)
	for range runtime.GOMAXPROCS(0) {
		workers.Go(func() {
			for i := range queue {
				outcomes[i] <- checks[i].outcome(ctx)
			}
		})
	}

	for _, pending := range outcomes {
		outcome := <-pending
		if err := ctx.Err(); err != nil {
			return err
		}
		if err := report(outcome); err != nil {
			return err
		}
	}
	return nil
}

func allChecks(deep bool) []check {
	return slices.Concat(matrixChecks(deep), extensionChecks(deep), samplingChecks(deep), paperChecks(deep),
		identityChecks(deep), limitChecks(deep), saddleChecks(deep), routeChecks(deep), tieChecks(deep),
		formFactorChecks(deep))
}

func (c check) description() string { return c.what + " against " + c.against }

func (c check) accepts(agreement float64) bool {
	comparedNothing := math.IsInf(agreement, 1)
	return agreement >= c.required && !comparedNothing
}

func (c check) outcome(ctx context.Context) Outcome {
	agreement, err := runAudit(ctx, c.body)
	if err != nil {
		return Outcome{Line: fmt.Sprintf("FAIL  %s: %v", c.description(), err)}
	}

	passed := c.accepts(agreement)
	verdict := "FAIL"
	if passed {
		verdict = "ok"
	}

	shown := math.Floor(10*agreement) / 10
	line := fmt.Sprintf("%-4s  %s: %g %s (needs %g)", verdict, c.description(), shown, c.unit, c.required)
	return Outcome{Passed: passed, Line: line}
}

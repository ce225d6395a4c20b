package benchmarks

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os/exec"
	"strconv"

	"github.com/bsyk-exact/bsyk/internal/process"
	"github.com/bsyk-exact/bsyk/internal/units"
	"github.com/bsyk-exact/bsyk/observables"
)

// refuseUnreachable checks the hardest problem of each kind, which is the last.
func refuseUnreachable(ctx context.Context, o Options, graded []Problem) error {
	for i, p := range graded {
		if i+1 < len(graded) && graded[i+1].Kind == p.Kind {
			continue
		}
		obstacle := obstacleToReference(ctx, o, p)
		if obstacle != "" {
			const format = "the reference for %s at %d digits %s; choose a smaller N, fewer digits or other problems"
			reason := fmt.Sprintf(format, p.Kind, p.Digits, obstacle)
			return &observables.InputError{Parameter: "N", Value: strconv.Itoa(p.N), Reason: reason}
		}
	}
	return nil
}

// obstacleToReference says why bsyk-exact would refuse. Any other failure comes again in the run, which reports it.
func obstacleToReference(ctx context.Context, o Options, p Problem) string {
	const refused = 2
	p.Digits += referenceGuard
	run := process.Measure(ctx, append(ownCommand(o, p), "--dry-run", "--format", "json"), setUpTimeout)
	if exit, ok := errors.AsType[*exec.ExitError](run.Err); ok && exit.ExitCode() == refused {
		return "is past what this program serves"
	}

	var estimate struct {
		Seconds, Bytes float64
		WithinLimits   bool `json:"within_limits"`
	}
	err := json.Unmarshal([]byte(run.Output), &estimate)
	if err != nil || estimate.WithinLimits {
		return ""
	}
	return fmt.Sprintf("needs about %s and %s", units.Seconds(estimate.Seconds), units.Bytes(estimate.Bytes))
}

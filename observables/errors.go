package observables

import (
	"errors"
	"fmt"
	"strconv"

	"github.com/bsyk-exact/bsyk/bigmath"
	"github.com/bsyk-exact/bsyk/internal/units"
	"github.com/bsyk-exact/bsyk/observables/internal/checkpoint"
	"github.com/bsyk-exact/bsyk/observables/internal/engine"
	"github.com/bsyk-exact/bsyk/observables/internal/walk"
)

// InputError reports a request that is invalid, past a limit, or that the chosen route cannot serve.
type InputError struct {
	Parameter string // as on the command line without dashes: "N", "q", "lbar", "t", "max-time", …; may be empty
	Value     string
	Reason    string // what is allowed, or what would help
}

func (e *InputError) Error() string {
	if e.Parameter == "" {
		return e.Reason
	}
	return e.Parameter + " " + e.Value + ": " + e.Reason
}

func badInt(parameter string, value int, format string, limits ...int) *InputError {
	reason := format
	if len(limits) > 0 {
		reason = fmt.Sprintf(format, limits[0])
	}
	return &InputError{parameter, strconv.Itoa(value), reason}
}

// explain words the engine's refusals for the user.
func explain(err error, opts engine.Options) error {
	if limit, ok := errors.AsType[*engine.LimitError](err); ok {
		const (
			timeAdvice = "a smaller N, fewer digits, earlier times, inf for the plateau, more threads or shards, " +
				"or a higher limit would help"
			memoryAdvice = "a smaller N or region, or fewer digits or times, would help"
		)
		refusal := explainLimit(limit, opts.Limits, timeAdvice, memoryAdvice)
		if limit.Repeat {
			return fmt.Errorf("%w, and more precision is out of reach: %v", bigmath.ErrUndecided, refusal)
		}
		return refusal
	}
	if refusal, ok := errors.AsType[checkpoint.Refusal](err); ok {
		return &InputError{"checkpoint", opts.Checkpoint.Dir, string(refusal)}
	}
	if failure, ok := errors.AsType[*engine.TimeError](err); ok {
		return &InputError{"t", failure.Time.String(), failure.Err.Error()}
	}
	if errors.Is(err, engine.ErrNoRoute) {
		return explainNoRoute(Method(opts.Method), Exponential(opts.Exponential))
	}
	return err
}

func explainNoRoute(method Method, exponential Exponential) error {
	const distribution = "cannot serve a size distribution, whose tiny probabilities need sectors and taylor"
	switch {
	case method == Octaves && exponential == Eigen:
		const reason = "serves the method octaves only for some OTOCs and sizes; try pade"
		return &InputError{"exponential", string(exponential), reason}
	case method == Octaves && exponential != "" && exponential != Pade:
		return &InputError{"exponential", string(exponential), "cannot serve the method octaves, which needs pade"}
	case method == Chain && exponential == Eigen:
		return &InputError{"exponential", string(exponential), "cannot serve the method chain; it needs sectors"}
	case method == Octaves:
		reason := fmt.Sprintf("serves OTOCs, moments of the size, entropies and Page curves, "+
			"for q up to 16 and N - 4, if one string or region has or lacks at most %d sites", walk.Short)
		return &InputError{"method", string(method), reason}
	case method == Chain:
		return &InputError{"method", string(method), distribution}
	}
	return &InputError{"exponential", string(exponential), distribution}
}

func explainLimit(e *engine.LimitError, limits engine.Limits, timeAdvice, memoryAdvice string) error {
	needs := "the request needs about "
	if e.Partial || e.Estimate.Seconds > endlessSeconds {
		needs = "the request needs more than "
	}
	cost := units.Seconds(min(e.Estimate.Seconds, endlessSeconds))
	if e.Estimate.Bytes < endlessBytes {
		cost += " and " + units.Bytes(e.Estimate.Bytes)
	}

	switch e.Limit {
	case engine.TimeLimit:
		return &InputError{"max-time", limits.MaxTime.String(), needs + cost + "; " + timeAdvice}
	case engine.MemoryLimit:
		return &InputError{"max-memory", units.Bytes(limits.Memory()), needs + cost + "; " + memoryAdvice}
	case engine.PrecisionLimit:
		bits := fmt.Sprintf("%d bits, and the cap is %d", e.Estimate.Bits, bigmath.MaxPrec)
		return &InputError{Reason: needs + bits + "; fewer digits or another route would help"}
	}
	reason := "takes the " + e.Exponential + " exponential too many steps; inf gives the plateau"
	return &InputError{"t", e.Time.String(), reason}
}

// An estimate past ten billion years, or past an exabyte, means no more than "far too much".
const (
	endlessSeconds = 1e10 * units.Year
	endlessBytes   = 1e18
)

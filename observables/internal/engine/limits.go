package engine

import (
	"errors"
	"fmt"

	"github.com/bsyk-exact/bsyk/bigmath"
	"github.com/bsyk-exact/bsyk/internal/calibration"
	"github.com/bsyk-exact/bsyk/observables/internal/clock"
)

// Limit names what a request would run out of.
type Limit int

// The limits.
const (
	TimeLimit Limit = iota
	MemoryLimit
	PrecisionLimit
	StepLimit
)

// LimitError refuses work before it starts. The caller words it for the user.
type LimitError struct {
	Limit
	Estimate Report
	Partial  bool // the estimate leaves out some of the work
	Repeat   bool // the work is a second round, for digits that the first left undecided

	// Time is the one that Exponential needs too many steps for.
	Time        clock.Time
	Exponential string
}

func (e *LimitError) Error() string { return fmt.Sprintf("past a limit: %+v", *e) }

// ErrNoRoute reports that the method and the exponential asked for cannot serve a problem.
var ErrNoRoute = errors.New("no route serves the request")

// BaseBytes is what the program needs before any work.
const BaseBytes = 28 << 20

// addressableBytes is past any machine, and keeps sizes within an int.
const addressableBytes = min(1<<46, 1<<(bitsInInt-1)-1)

const bitsInInt = 32 << (^uint(0) >> 63)

// Memory is the most bytes that a request may need.
func (l Limits) Memory() float64 {
	if l.MaxMemory > 0 {
		return min(addressableBytes, float64(l.MaxMemory))
	}
	return addressableBytes
}

// LocalSeconds turns a time on the reference machine into one on this machine.
func (l Limits) LocalSeconds(seconds float64) float64 {
	if l.Slowdown == nil {
		return seconds
	}
	return seconds * l.Slowdown()
}

// Check returns nil if work with this estimate is within the limits, after so many seconds have been spent. Both times
// are for the reference machine, and that of a refusal is for this one.
func (l Limits) Check(estimate Report, spent float64) *LimitError {
	var passed Limit
	switch {
	case !l.hasTimeFor(estimate.Seconds + spent):
		passed = TimeLimit
	case estimate.Bytes > l.Memory():
		passed = MemoryLimit
	case estimate.Bits > int(bigmath.MaxPrec):
		passed = PrecisionLimit
	default:
		return nil
	}
	estimate.Seconds = l.LocalSeconds(estimate.Seconds)
	return &LimitError{Limit: passed, Estimate: estimate}
}

// hasTimeFor asks for the slowdown only if it can matter.
func (l Limits) hasTimeFor(seconds float64) bool {
	limit := l.MaxTime.Seconds()
	return limit <= 0 || seconds*calibration.MostSlowdown <= limit || l.LocalSeconds(seconds) <= limit
}

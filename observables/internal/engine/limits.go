package engine

import (
	"errors"
	"fmt"

	"github.com/bsyk-exact/bsyk/bigmath"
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

// Check returns nil if work with this estimate is within the limits, after so many seconds have been spent.
func (l Limits) Check(estimate Report, spent float64) *LimitError {
	switch {
	case l.MaxTime > 0 && !(estimate.Seconds+spent <= l.MaxTime.Seconds()):
		return &LimitError{Limit: TimeLimit, Estimate: estimate}
	case estimate.Bytes > l.Memory():
		return &LimitError{Limit: MemoryLimit, Estimate: estimate}
	case estimate.Bits > int(bigmath.MaxPrec):
		return &LimitError{Limit: PrecisionLimit, Estimate: estimate}
	}
	return nil
}

// Package engine schedules a request: it chooses among the routes that each problem offers, keeps within the limits on
// threads, time and memory, saves and shards the work, and raises the precision until every digit is decided.
// It knows no physics. docs/architecture.md defines its terms.
package engine

import (
	"context"
	"time"

	"github.com/bsyk-exact/bsyk/bigmath"
	"github.com/bsyk-exact/bsyk/observables/internal/checkpoint"
	"github.com/bsyk-exact/bsyk/observables/internal/clock"
	"github.com/bsyk-exact/bsyk/observables/internal/near"
	"github.com/bsyk-exact/bsyk/sparse"
	"github.com/bsyk-exact/bsyk/taylor"
)

// Problem yields a row of values for each time.
type Problem interface {
	Columns() int
	// IsExact reports whether Exact gives the row. The other rows need a route.
	IsExact(t clock.Time) bool
	Exact(ctx context.Context, t clock.Time, rounding near.Rounding) ([]string, error)
	ExactPrice(t clock.Time, bits float64) Price
	// Needs guesses how much accuracy a route needs at this time, beyond the digits asked for.
	Needs(t clock.Time) Needs
	// Routes lists the ways to serve some times, which ascend. They keep to the fields of the choice that are set.
	Routes(times []clock.Time, accuracy Accuracy, choice Choice) []Route
}

// TieBreaker is a Problem whose Exact may also serve a time that a route has left undecided.
type TieBreaker interface{ BreaksTies() bool }

// Accuracy asks for errors of 2^−(Bits + Decay), or of 2^−Bits times what the outputs have decayed to.
type Accuracy struct{ Bits, Decay float64 }

// Needs is a guess at one time.
type Needs struct {
	Accuracy
	Settled float64 // the Decay that it would take to tell a value from its plateau
}

// Choice tells one route from another.
type Choice struct {
	Method, Exponential string
	Systems             int
	First, Last         int // the terms that a series keeps
}

// Route evolves independent systems, whose results add.
type Route interface {
	// Evolve returns nil for a system that is empty.
	Evolve(ctx context.Context, system int, run Run) ([]bigmath.Ball, error)
	// Values takes the sum of the results, and encloses the row of each time. The function that it returns is safe for
	// concurrent use.
	Values(sum []bigmath.Ball) (func(time int) []near.Number, error)
	// Terms gives the First and the Last of its Choice, which take some work to find.
	Terms() (first, last int, err error)

	Outline() Outline
	Price(system int, kernel sparse.Kernel) Price
}

// Run adds to a taylor.Run the name of the way that its state is stored. A route that has several sets the name, or
// reads it when it resumes.
type Run struct {
	taylor.Run
	Storage *string
}

// Outline is what planning needs to know of a route.
type Outline struct {
	Choice
	Feasible      bool    // false if it needs more steps than its exponential can take
	Precision     float64 // in bits
	Threads       int     // the most that one system can use
	FinishSeconds float64 // to turn the sum into rounded rows
	Relative      bool    // its errors decay with the outputs
	Plain         bool    // it runs on big.Float, whichever kernel is asked for
}

// Price guesses the processor time and the memory of some work.
type Price struct {
	Seconds, Bytes float64
	Shortest       float64 // if set, the time on any number of threads is at least this
	ThreadBytes    float64 // more for each thread after the first
	UsesDoubles    bool    // package doubles takes part, which alone has code for NEON
}

// Options are the valid and complete form of observables.Options.
type Options struct {
	near.Rounding
	Choice
	sparse.Hardware
	Limits
	Checkpoint checkpoint.Options
	Shard      checkpoint.Shard
	Progress   func(fraction float64)
}

// Limits bound a request. Zero is no limit.
type Limits struct {
	MaxTime   time.Duration
	MaxMemory int64
	// Slowdown is as in observables.Options. It scales the times that are reported or refused, and no others.
	Slowdown func() float64
}

// Evolution names a route with the kernel that runs it, which is empty if a checkpoint does not record it.
type Evolution struct {
	Method, Exponential string
	Kernel              sparse.Kernel
}

// Report says how a request is answered. In an estimate it also has the wall time and the memory.
type Report struct {
	Seconds, Bytes float64
	Evolutions     map[Evolution]bool
	Exact          bool // some rows need no evolution
	Bits           int  // the highest working precision
	Pieces         int
}

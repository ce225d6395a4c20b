package observables

import (
	"math/bits"

	"github.com/bsyk-exact/bsyk/observables/internal/problem"
	"github.com/bsyk-exact/bsyk/observables/internal/walk"
)

// Limits on a request. Anything within them is still subject to Options.MaxTime and Options.MaxMemory.
const (
	// MaxN is the limit for anything with only long strings or large regions, or with a value for each size.
	MaxN = 1_000_000_000
	// LargestN is the limit for the rest: 10^18, or MaxN where an int has 32 bits.
	LargestN  = MaxN + (1_000_000_000_000_000_000-MaxN)*(bits.UintSize/64)
	MaxQ      = 10_000
	MaxDigits = 10_000
	MaxShards = 10_000
)

// Query asks for one observable of one model at some times, in any order, repeats allowed.
type Query struct {
	Model      Model
	Observable Observable
	Times      []Time
}

func (q Query) problem() (problem.Problem, error) {
	if err := q.Model.Check(); err != nil {
		return nil, err
	}
	if q.Observable == nil {
		return nil, &InputError{Reason: "a query needs an observable"}
	}
	m := q.Model.walk()
	p, err := q.Observable.problem(m)
	if err != nil || !q.Model.Echo.given {
		return p, err
	}
	if o, ok := q.Observable.(echoing); ok {
		return o.echoProblem(m)
	}
	return nil, q.Model.checkNoEcho()
}

// Observable is one of this package's types that say what to measure, such as Bipartition, OTOC or Size.
type Observable interface {
	// problem validates the observable and reduces it to a form that equivalent ones share.
	problem(walk.Model) (problem.Problem, error)
}

// echoing is an observable that takes an echo.
type echoing interface {
	// echoProblem is problem for a model with an echo. The observable is valid.
	echoProblem(walk.Model) (problem.Problem, error)
}

// Result answers a list of queries.
type Result struct {
	// Values[i][j] holds the values of query i at its time j, in the order that its observable documents.
	// Each is correctly rounded and spelt like -4.78e-03, or is 0 for an exact zero, or -inf for its logarithm.
	// See also Options.Negligible.
	Values [][][]string
	// Evolutions are the routes that computed the values, in this call or before it in the checkpoint.
	Evolutions []Route
	Routes     []string // their names, and "exact" if some rows need no evolution
	Bits       int      // the highest working precision
}

// Cost is the estimated price of a list of queries, with the kernel, threads and slowdown of the Options.
type Cost struct {
	Seconds    float64
	Bytes      float64
	Evolutions []Route // as in Result, but with the kernel asked for: a fallback shows only in the run
	Routes     []string
	Bits       int
	Pieces     int // the units of work that shards divide; any further shards have nothing to do
}

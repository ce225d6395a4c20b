package observables

import (
	"time"

	"github.com/bsyk-exact/bsyk/bigmath"
)

// Limits on a request. Anything within them is still subject to Options.MaxTime and Options.MaxMemory.
const (
	MaxN      = 1_000_000_000
	MaxQ      = 10_000
	MaxDigits = 10_000
	MaxShards = 10_000
)

// Model is N Majorana fermions, ψ² = 1, with Brownian Q-body couplings.
type Model struct {
	N, Q int
	// SigmaJ sets the variance of a coupling to SigmaJ·(Q−1)!/N^(Q−1). Zero means the variance 1/N^(Q−1).
	SigmaJ bigmath.Decimal
}

// Query asks for one observable of one model at some times, in any order, repeats allowed.
type Query struct {
	Model      Model
	Observable Observable
	Times      []Time
}

// Observable is a Bipartition, Regions, OTOC, Size or SizeDistribution.
type Observable interface {
	// problem validates the observable and reduces it to a form that equivalent ones share.
	problem(Model) (problem, error)
}

// Method chooses how the dynamics is reduced to matrices.
type Method string

// The methods. Both give the same digits.
const (
	Sectors Method = "sectors"
	Chain   Method = "chain"
)

// Exponential chooses how the matrices are exponentiated.
type Exponential string

// The exponentials. Both give the same digits.
const (
	Taylor Exponential = "taylor"
	Pade   Exponential = "pade"
)

// Kernel chooses the arithmetic of the inner loops.
type Kernel string

// The kernels. All give the same digits.
const (
	BigFloat Kernel = "bigfloat"
	Portable Kernel = "portable"
	AVX2     Kernel = "avx2"
	AVX512   Kernel = "avx512"
)

// Options tune a computation. The zero value asks for 30 digits by the fastest route on all cores, without limits.
type Options struct {
	Digits      int
	Threads     int
	Method      Method      // empty: the fastest
	Exponential Exponential // empty: the fastest
	Kernel      Kernel      // empty: the fastest that this processor runs

	MaxTime   time.Duration // refuse a request estimated to take longer
	MaxMemory int64         // bytes; refuse a request estimated to need more

	Checkpoint Checkpoint
	// Shard makes Compute do one share of the work, leave it in the Checkpoint for Merge, and return no values.
	// The limits, and Estimate, then apply to the largest share.
	Shard Shard

	// Progress, if set, is told the finished fraction of the work, often, one call at a time.
	// The fraction falls back when precision has to rise.
	Progress func(fraction float64)
}

// Result answers a list of queries.
type Result struct {
	// Values[i][j] holds the values of query i at its time j, in the order that its observable documents.
	// Each is correctly rounded and spelt like -4.78e-03, or is 0 for an exact zero, or -inf for its logarithm.
	Values [][][]string
	// Evolutions are the routes that computed the values, in this call or before it in the checkpoint.
	Evolutions []Route
	Routes     []string // their names, and "exact" if some rows need no evolution
	Bits       int      // the highest working precision
}

// Cost is the estimated price of a list of queries on this machine.
type Cost struct {
	Seconds    float64
	Bytes      float64
	Evolutions []Route // as in Result, but with the kernel asked for: a fallback shows only in the run
	Routes     []string
	Bits       int
	Pieces     int // the units of work that shards divide; any further shards have nothing to do
}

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

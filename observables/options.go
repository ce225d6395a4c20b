package observables

import (
	"cmp"
	"fmt"
	"math"
	"runtime"
	"slices"
	"time"

	"github.com/bsyk-exact/bsyk/bigmath"
	"github.com/bsyk-exact/bsyk/observables/internal/checkpoint"
	"github.com/bsyk-exact/bsyk/observables/internal/clock"
	"github.com/bsyk-exact/bsyk/observables/internal/engine"
	"github.com/bsyk-exact/bsyk/observables/internal/near"
	"github.com/bsyk-exact/bsyk/sparse"
)

// Method chooses how the dynamics is reduced to matrices.
type Method string

// The methods. All give the same digits.
const (
	Sectors Method = "sectors"
	Chain   Method = "chain"
	Octaves Method = "octaves" // the sectors as polynomials, for short strings and small regions at a large N
)

// Exponential chooses how the matrices are exponentiated.
type Exponential string

// The exponentials. All give the same digits.
const (
	Taylor Exponential = "taylor"
	Pade   Exponential = "pade"
	Eigen  Exponential = "eigen" // the slowest modes of the sectors or the octaves, for late times
)

// Kernel chooses the arithmetic of the inner loops.
type Kernel string

// The kernels. All give the same digits.
const (
	BigFloat Kernel = "bigfloat"
	Portable Kernel = "portable"
	NEON     Kernel = "neon" // for the pruned chain's numbers of one or two float64; all else runs Portable
	AVX2     Kernel = "avx2"
	AVX512   Kernel = "avx512"
)

// Route is one way to evolve in time.
type Route struct {
	Method      Method
	Exponential Exponential
	// Kernel is BigFloat, whichever was asked for, where the numbers are too long for the tuned kernels.
	// It is Portable, though NEON was asked for, where no code for NEON takes part.
	// It is empty for work taken from a checkpoint that does not record its kernel.
	Kernel Kernel
}

// String spells the route like "chain/taylor/avx512". An empty kernel is "unknown".
func (r Route) String() string {
	if r.Kernel == "" {
		r.Kernel = "unknown"
	}
	return string(r.Method) + "/" + string(r.Exponential) + "/" + string(r.Kernel)
}

// Options tune a computation. The zero value asks for 30 digits by the fastest route on all cores, without limits.
// Values with a closed form take no route, so Method, Exponential and Kernel do not apply to them.
type Options struct {
	Digits      int
	Threads     int
	Method      Method      // empty: the fastest
	Exponential Exponential // empty: the fastest
	Kernel      Kernel      // empty: the fastest that this processor runs

	// Negligible, if positive, lets a value that is proved to be smaller than this be given as "~0", without digits.
	// A late time then costs no more than the one at which its values fall so low.
	Negligible bigmath.Decimal

	MaxTime   time.Duration // refuse a request estimated to take longer
	MaxMemory int64         // bytes; refuse a request estimated to need more
	// Slowdown, if set, says how many times as long this machine takes as the reference machine, up to 100.
	// It scales every estimated time, and never changes a route or a shard. It is called only where it can matter.
	Slowdown func() float64

	Checkpoint Checkpoint
	// Shard makes Compute do a part of the work, leave it in the Checkpoint for Merge, and return no values.
	// The limits, and Estimate, then apply to the largest shard.
	Shard Shard

	// Progress, if set, is told the finished fraction of the work, often, one call at a time.
	// The fraction falls back when precision has to rise.
	Progress func(fraction float64)
}

// complete checks the options and fills in the defaults.
func (o Options) complete() (engine.Options, error) {
	kernels := sparse.Kernels()
	fastest := kernels[len(kernels)-1]
	e := engine.Options{
		Rounding: near.Rounding{Digits: cmp.Or(o.Digits, defaultDigits)},
		Choice:   engine.Choice{Method: string(o.Method), Exponential: string(o.Exponential)},
		Hardware: sparse.Hardware{
			Kernel:  cmp.Or(sparse.Kernel(o.Kernel), fastest),
			Threads: cmp.Or(o.Threads, runtime.GOMAXPROCS(0)),
		},
		Limits:     o.limits(),
		Checkpoint: checkpoint.Options(o.Checkpoint),
		Shard:      checkpoint.Shard(o.Shard),
		Progress:   o.Progress,
	}
	if o.Negligible.Sign() > 0 { // The engine takes a power of two below it.
		e.Negligible = bigmath.Pow2(int64(math.Floor(clock.Log2(o.Negligible))) - 1)
	}

	switch {
	case o.Shard != Shard{} && (o.Shard.Index < 0 || o.Shard.Index >= o.Shard.Count || o.Shard.Count > MaxShards):
		value := fmt.Sprintf("%d/%d", o.Shard.Index, o.Shard.Count)
		return e, &InputError{"shard", value, fmt.Sprintf("must be I/K with 0 <= I < K <= %d", MaxShards)}
	case o.Threads < 0:
		return e, badInt("threads", o.Threads, "must be at least 1")
	case !slices.Contains([]Method{"", Sectors, Chain, Octaves}, o.Method):
		return e, &InputError{"method", string(o.Method), "must be sectors, chain or octaves"}
	case !slices.Contains([]Exponential{"", Taylor, Pade, Eigen}, o.Exponential):
		return e, &InputError{"exponential", string(o.Exponential), "must be taylor, pade or eigen"}
	case !slices.Contains(kernels, e.Kernel):
		return e, &InputError{"kernel", string(o.Kernel), fmt.Sprintf("this machine runs only %v", kernels)}
	}
	return e, checkDigits(e.Digits)
}

func (o Options) limits() engine.Limits {
	return engine.Limits{MaxTime: o.MaxTime, MaxMemory: o.MaxMemory, Slowdown: o.Slowdown}
}

const defaultDigits = 30

func checkDigits(digits int) error {
	if digits < 1 || digits > MaxDigits {
		return badInt("digits", digits, "must be from 1 to %d", MaxDigits)
	}
	return nil
}

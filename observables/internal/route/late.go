package route

import (
	"context"
	"math"
	"math/big"

	"github.com/bsyk-exact/bsyk/bigmath"
	"github.com/bsyk-exact/bsyk/observables/internal/eigen"
	"github.com/bsyk-exact/bsyk/observables/internal/engine"
	"github.com/bsyk-exact/bsyk/observables/internal/near"
	"github.com/bsyk-exact/bsyk/observables/internal/problem"
	"github.com/bsyk-exact/bsyk/sparse"
)

// lateRoute takes the exact plateau, and the distance from it from the slowest eigenvectors. Its numbers have exponents
// of any size, which the engine cannot add, so it sums the reduction's systems itself. It yields a near.Number.Pair for
// every output at every time.
type lateRoute struct {
	*goal
	problem  problem.Evolving
	relative bool // whether the distance is needed to all the bits, however small it is
}

// lateBits is the number of bits by which a problem must have neared its plateau before this route is tried unasked.
const lateBits = 96

func (r lateRoute) prec() near.Prec { return near.Prec(r.bits + r.LostBits + 64) }

func (r lateRoute) Evolve(ctx context.Context, _ int, run engine.Run) ([]bigmath.Ball, error) {
	if run.KernelUsed != nil {
		run.KernelUsed(sparse.BigFloat)
	}

	times := r.Model.Times(r.times)
	sums := make([]near.Number, len(times)*r.Outputs)
	for system := range r.Systems {
		if r.Rows(system) == 0 {
			continue
		}
		if err := r.addSystem(ctx, sums, system, times); err != nil {
			return nil, err
		}
		if run.Progress != nil {
			run.Progress(float64(system+1) / float64(r.Systems))
		}
	}
	return r.pairsOf(sums), nil
}

// pairsOf adds the bound on the systems that were left out.
func (r lateRoute) pairsOf(sums []near.Number) []bigmath.Ball {
	droppedAt := r.dropped()
	pairs := make([]bigmath.Ball, 0, 2*len(sums))
	for i, sum := range sums {
		dropped := bigmath.Ball{}.Widen(droppedAt(i / r.Outputs))
		pair := r.prec().Add(sum, near.Of(dropped)).Pair()
		pairs = append(pairs, pair[:]...)
	}
	return pairs
}

// addSystem adds what the decaying modes of one system give to the sums, which hold all outputs for each time in turn.
func (r lateRoute) addSystem(ctx context.Context, sums []near.Number, system int, times []*big.Rat) error {
	aim := eigen.Goal{
		Earliest:  r.log2Moves(r.times[0]),
		Latest:    r.log2Moves(r.latest()),
		Tolerance: r.tolerance() - r.LostBits - math.Log2(float64(r.Model.N)),
		Relative:  r.relative,
	}
	matrix := r.Build(system, 64).Matrix.IntBand() // The matrix is exact at any precision.
	vectors := func(prec bigmath.Prec) eigen.Vectors { return r.vectors(system, prec) }
	decays, err := eigen.Decays(ctx, matrix, vectors, aim)
	if err != nil {
		return err
	}

	for i, time := range times {
		row := sums[i*r.Outputs:]
		for output, x := range eigen.Sum(decays, r.Outputs, time) {
			row[output] = r.prec().Add(row[output], x)
		}
		if err := ctx.Err(); err != nil {
			return err
		}
	}
	return nil
}

// vectors gives the start and the probes of a system. Where the system states its probes as multiples of one, they are
// written out.
func (r lateRoute) vectors(index int, prec bigmath.Prec) eigen.Vectors {
	system := r.Build(index, prec)
	if system.Quadratic == nil {
		return eigen.Vectors{Start: system.Start, Probes: system.Probes}
	}

	probes := make([]sparse.Vector, len(system.Quadratic))
	for i, multiple := range system.Quadratic {
		for _, entry := range system.Probes[0] {
			probes[i] = append(probes[i], sparse.Entry{Index: entry.Index, Value: prec.Mul(multiple, entry.Value)})
		}
	}
	return eigen.Vectors{Start: system.Start, Probes: probes}
}

func (r lateRoute) Values(pairs []bigmath.Ball) (func(time int) []near.Number, error) {
	plateau := r.problem.Plateau(r.prec())
	return func(time int) []near.Number {
		outputs := make([]near.Number, r.Outputs)
		for i := range outputs {
			pair := pairs[2*(time*r.Outputs+i):]
			outputs[i] = r.prec().Add(plateau[i], near.FromPair(pair[0], pair[1]))
		}
		return r.problem.Values(r.prec(), outputs)
	}, nil
}

// The rest of this file guesses costs.

// normBits is about the product of the norms of a probe and the start.
func (r lateRoute) normBits() float64 { return r.LostBits + r.ProbeBits + r.guess.Spread()/2 }

// modes guesses how many eigenvalues of a system matter. They come in clusters, one lifetime apart.
func (r lateRoute) modes(rows float64) float64 {
	levels := (r.normBits() + r.bits) / r.guess.Settled(r.times[0])
	if !r.relative && levels < 0.5 {
		return 0
	}
	return min(rows, 2+2*math.Floor(levels))
}

func (r lateRoute) precision() float64 {
	if r.modes(1) == 0 {
		return float64(r.prec())
	}
	return r.bits + r.normBits() + max(0, r.guess.Age(r.latest())) + 4*math.Log2(float64(r.Model.N)) + 128
}

func (r lateRoute) Outline() engine.Outline {
	values := float64(len(r.times)) * float64(r.problem.Columns())
	perValue := roundingSeconds(r.bits) + multiplicationSeconds(r.guess.Spread())
	return engine.Outline{
		Choice:        r.choice,
		Feasible:      true,
		Precision:     r.precision(),
		Threads:       1,
		FinishSeconds: values * perValue,
		Relative:      true,
		Plain:         true,
	}
}

// Price counts operations on balls. Each eigenvalue is found by inertia counts, first rough ones at 64 bits and then
// fine ones at the full precision.
func (r lateRoute) Price(int, sparse.Kernel) engine.Price {
	const (
		fineCounts       = 60 // Their quotients are long, and count double.
		roughCounts      = 20
		ballsPerQuotient = 3
	)
	rows := r.Rows(0)
	half := max(0, r.HalfWidth)
	prec := r.precision()
	modes := r.modes(rows)

	// These are the operations for one row.
	perCount := half*half/2 + (2+ballsPerQuotient)*half + 1
	setUp := 18 * (half + 2)
	fine := modes*(fineCounts*perCount+2*half*half+12*half+5*modes+10+r.Probed) + setUp
	if half == 0 { // A diagonal needs no search, and has one rate.
		modes = min(1, modes)
		perCount = 0
		fine = 110
	}
	if modes == 0 {
		fine = 0
	}
	rough := (modes+1)*roughCounts*perCount + setUp
	perRow := fine*ballSeconds(prec) + rough*ballSeconds(64) + r.rowSeconds()

	times := float64(len(r.times))
	outputs := float64(r.Outputs)
	evaluating := times * (modes + 1) * (3*math.Sqrt(prec) + 4*outputs) * ballSeconds(prec)
	return engine.Price{
		Seconds: float64(r.Systems) * (secondsPerSystem + rows*perRow + evaluating),
		Bytes:   2*rows*(modes+6*half+8)*ballBytes(prec/limbBits) + 3*times*outputs*ballBytes(r.bits/limbBits),
	}
}

package route

import (
	"context"
	"math"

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

// lateBits is how far a problem must have settled before this route is tried unasked.
const lateBits = 96

func (r lateRoute) prec() near.Prec { return near.Prec(r.bits + r.LostBits + 64) }

func (r lateRoute) Evolve(ctx context.Context, _ int, run engine.Run) ([]bigmath.Ball, error) {
	if run.KernelUsed != nil {
		run.KernelUsed(sparse.BigFloat)
	}
	times, sums := r.Model.Times(r.times), make([]near.Number, len(r.times)*r.Outputs)
	aim := eigen.Goal{
		Earliest: r.guess.MoveRate() + r.times[0].Log2(), Latest: r.guess.MoveRate() + r.latest().Log2(),
		Tolerance: r.tolerance() - r.LostBits - math.Log2(float64(r.Model.N)), Relative: r.relative,
	}
	for system := range r.Systems {
		if r.Rows(system) == 0 {
			continue
		}
		decays, err := eigen.Decays(ctx, r.Build(system, 64).Matrix.IntBand(), func(prec bigmath.Prec) eigen.Vectors { return r.vectors(system, prec) }, aim)
		for i := 0; i < len(times) && err == nil; i, err = i+1, ctx.Err() {
			for output, x := range eigen.Sum(decays, r.Outputs, times[i]) {
				sums[i*r.Outputs+output] = r.prec().Add(sums[i*r.Outputs+output], x)
			}
		}
		if err != nil {
			return nil, err
		}
		if run.Progress != nil {
			run.Progress(float64(system+1) / float64(r.Systems))
		}
	}
	droppedAt, pairs := r.dropped(), make([]bigmath.Ball, 0, 2*len(sums))
	for i, sum := range sums {
		pair := r.prec().Add(sum, near.Of(bigmath.Ball{}.Widen(droppedAt(i/r.Outputs)))).Pair()
		pairs = append(pairs, pair[:]...)
	}
	return pairs, nil
}

// vectors spells out the probes of a system that gives them as multiples of one.
func (r lateRoute) vectors(index int, prec bigmath.Prec) eigen.Vectors {
	system := r.Build(index, prec)
	v := eigen.Vectors{Start: system.Start, Probes: system.Probes}
	if system.Quadratic != nil {
		v.Probes = make([]sparse.Vector, len(system.Quadratic))
	}
	for i, multiple := range system.Quadratic {
		for _, entry := range system.Probes[0] {
			v.Probes[i] = append(v.Probes[i], sparse.Entry{Index: entry.Index, Value: prec.Mul(multiple, entry.Value)})
		}
	}
	return v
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
	finish := float64(len(r.times)) * float64(r.problem.Columns()) * (roundingSeconds(r.bits) + multiplicationSeconds(r.guess.Spread()))
	return engine.Outline{Choice: r.choice, Feasible: true, Precision: r.precision(), Threads: 1, FinishSeconds: finish, Relative: true, Plain: true}
}

func (r lateRoute) Price(int, sparse.Kernel) engine.Price {
	const fineCounts, roughCounts, ballsPerQuotient = 30, 30, 3
	rows, half, prec, outputs := r.Rows(0), max(0, r.HalfWidth), r.precision(), float64(r.Outputs)
	modes, count := r.modes(rows), half*half/2+(2+ballsPerQuotient)*half+1
	fine := modes*(fineCounts*count+2*half*half+12*half+5*modes+10+r.Probed) + 25*(half+2)
	if half == 0 { // a diagonal needs no search, and has one rate
		modes, count, fine = 1, 0, 30
	} else if modes == 0 {
		fine = 0
	}
	perRow := fine*ballSeconds(prec) + ((modes+1)*roughCounts*count+25*(half+2))*ballSeconds(64) + r.rowSeconds()
	evaluating := float64(len(r.times)) * (modes + 2) * (3*math.Sqrt(prec) + 10*outputs) * ballSeconds(prec)
	return engine.Price{
		Seconds: float64(r.Systems) * (secondsPerSystem + rows*perRow + evaluating),
		Bytes:   2*rows*(modes+6*half+8)*ballBytes(prec/limbBits) + 3*float64(len(r.times))*outputs*ballBytes(r.bits/limbBits),
	}
}

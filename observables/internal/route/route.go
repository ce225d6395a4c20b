// Package route joins each reduction of a problem to each exponential that can serve it, and prices the pair for the
// engine. The proofs are in packages problem and taylor; the guesses here only choose effort.
package route

import (
	"cmp"
	"context"
	"math"

	"github.com/bsyk-exact/bsyk/bigmath"
	"github.com/bsyk-exact/bsyk/observables/internal/clock"
	"github.com/bsyk-exact/bsyk/observables/internal/engine"
	"github.com/bsyk-exact/bsyk/observables/internal/near"
	"github.com/bsyk-exact/bsyk/observables/internal/problem"
	"github.com/bsyk-exact/bsyk/observables/internal/walk"
	"github.com/bsyk-exact/bsyk/sparse"
)

// The exponentials, as users and checkpoints name them.
const (
	Taylor = "taylor"
	Pade   = "pade"
	Eigen  = "eigen"
)

// evolvers lists the ways to exponentiate each system by itself. Of two equally cheap ones the earlier is taken.
var evolvers = []struct {
	exponential string
	serves      func(*problem.Reduction) bool
	create      func(*goal) evolver
}{
	{Taylor, func(r *problem.Reduction) bool { return r.Moments != nil }, newSeriesEvolver},
	{Taylor, func(r *problem.Reduction) bool { return r.WholeVector }, newVectorEvolver},
	{Pade, func(r *problem.Reduction) bool { return r.Dominant }, newPadeEvolver},
	{Pade, func(r *problem.Reduction) bool { return r.Smooth != nil }, newOctaveEvolver},
}

// evolver applies one exponential to the systems of a reduction.
type evolver interface {
	evolve(ctx context.Context, system int, run engine.Run) ([]bigmath.Ball, error)
	// outputs takes the sum of the systems' results. What it returns is safe for concurrent use.
	outputs(sum []bigmath.Ball) (func(time int) []bigmath.Ball, error)
	Terms() (first, last int, err error)

	// outline leaves out the Choice, and the rounding from the FinishSeconds.
	outline() engine.Outline
	Price(system int, kernel sparse.Kernel) engine.Price
}

// goal asks for the outputs of a reduction within 2^−bits, at times that ascend.
type goal struct {
	*problem.Reduction
	times  []clock.Time
	bits   float64
	choice engine.Choice
	guess  walk.Guess
}

func (g *goal) latest() clock.Time { return g.times[len(g.times)-1] }

// tolerance is the binary logarithm of the error allowed to one system.
func (g *goal) tolerance() float64 { return -g.bits - math.Log2(float64(g.Systems)) }

// hopeless caps the binary logarithm of a count of steps, so that prices stay finite.
const hopeless = 200

// meanSteps approximates Λt.
func (g *goal) meanSteps(t clock.Time) float64 {
	return math.Exp2(min(hopeless, g.guess.MoveRate()+t.Log2()+g.guess.MostMoves(g.Sizes)))
}

// outputs and Terms serve the evolvers whose systems yield every output at every time, in order of time.
func (g *goal) outputs(sum []bigmath.Ball) (func(time int) []bigmath.Ball, error) {
	return func(time int) []bigmath.Ball { return sum[time*g.Outputs:][:g.Outputs] }, nil
}

func (g *goal) Terms() (first, last int, err error) { return 0, 0, nil }

// dropped prepares the bound on the systems that are left out, at each time.
func (g *goal) dropped() func(time int) bigmath.Mag {
	if g.Dropped == nil {
		return func(int) bigmath.Mag { return bigmath.Mag{} }
	}
	at, times := g.Dropped(), g.Model.Times(g.times)
	return func(time int) bigmath.Mag { return at(times[time]) }
}

// Offer presents a problem to the engine.
type Offer struct{ problem.Problem }

func (o Offer) IsExact(t clock.Time) bool { return problem.IsExact(o.Problem, t) }

func (o Offer) Needs(t clock.Time) engine.Needs {
	p := o.Problem.(problem.Evolving)
	fixed, decay := p.ExtraBits(t)
	return engine.Needs{Accuracy: engine.Accuracy{Bits: fixed, Decay: decay}, Settled: p.Guess().Settled(t)}
}

func (o Offer) ExactPrice(t clock.Time, bits float64) engine.Price {
	w := o.ExactWork(t, bits)
	seconds := w.Products*multiplicationSeconds(w.Bits) + w.Passes*w.Bits*secondsPerBitPassed
	return engine.Price{Seconds: float64(o.Columns())*roundingSeconds(bits) + seconds, Bytes: w.Numbers * w.Bits / 8}
}

func (o Offer) Routes(times []clock.Time, accuracy engine.Accuracy, choice engine.Choice) (routes []engine.Route) {
	p, bits := o.Problem.(problem.Evolving), accuracy.Bits+accuracy.Decay
	late := choice.Exponential == Eigen || choice.Exponential == "" && p.Guess().Settled(times[0]) >= lateBits
	for _, r := range p.Reductions(times[0], bits) {
		if late && r.Symmetric && cmp.Or(choice.Method, r.Method) == r.Method {
			g := &goal{r, times, accuracy.Bits, engine.Choice{Method: r.Method, Exponential: Eigen, Systems: 1}, p.Guess()}
			routes = append(routes, lateRoute{g, p, accuracy.Decay > 0})
		}
		if choice.Systems > 0 && r.WithSystems != nil {
			r = r.WithSystems(choice.Systems)
		}
		for _, e := range evolvers {
			offered := engine.Choice{Method: r.Method, Exponential: e.exponential, Systems: r.Systems, First: choice.First, Last: choice.Last}
			if e.serves(r) && cmp.Or(choice.Method, r.Method) == r.Method && cmp.Or(choice.Systems, r.Systems) == r.Systems &&
				cmp.Or(choice.Exponential, e.exponential) == e.exponential {
				g := &goal{r, times, bits, offered, r.Model.Guess()}
				routes = append(routes, route{e.create(g), g, p})
			}
		}
	}
	return routes
}

type route struct {
	evolver
	goal    *goal
	problem problem.Evolving
}

func (r route) Outline() engine.Outline {
	outline := r.outline()
	outline.Choice = r.goal.choice
	outline.FinishSeconds += float64(len(r.goal.times)) * float64(r.problem.Columns()) * roundingSeconds(r.goal.bits)
	return outline
}

func (r route) Evolve(ctx context.Context, system int, run engine.Run) ([]bigmath.Ball, error) {
	if r.goal.Rows(system) == 0 {
		return nil, nil
	}
	return r.evolve(ctx, system, run)
}

func (r route) Values(sum []bigmath.Ball) (func(time int) []near.Number, error) {
	outputsAt, err := r.allOutputs(sum)
	return func(time int) []near.Number {
		return r.problem.Values(near.Prec(r.goal.bits), near.OfEach(outputsAt(time)))
	}, err
}

// allOutputs adds the bound on the systems that were left out.
func (r route) allOutputs(sum []bigmath.Ball) (func(time int) []bigmath.Ball, error) {
	keptAt, err := r.outputs(sum)
	if err != nil || r.goal.Dropped == nil {
		return keptAt, err
	}
	droppedAt := r.goal.dropped()
	return func(time int) []bigmath.Ball {
		outputs, dropped := keptAt(time), droppedAt(time)
		for i := range outputs {
			outputs[i] = outputs[i].Widen(dropped)
		}
		return outputs
	}, nil
}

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
	{Pade, func(r *problem.Reduction) bool { return r.Dominant }, withoutHops(newPadeEvolver)},
	{Pade, func(r *problem.Reduction) bool { return r.Smooth != nil }, withoutHops(newOctaveEvolver)},
}

// evolver applies one exponential to the systems of a reduction.
type evolver interface {
	// evolve gives the result of one system. The engine adds the results of all systems, entry by entry.
	evolve(ctx context.Context, system int, run engine.Run) ([]bigmath.Ball, error)
	// outputs turns that sum into the outputs at each time. The function that it returns is safe for concurrent use.
	outputs(sum []bigmath.Ball) (func(time int) []bigmath.Ball, error)
	// Terms is as in engine.Route.
	Terms() (first, last int, err error)

	// outline leaves the Choice empty, and does not count the rounding of the values in FinishSeconds.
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

// absoluteBits is the accuracy that the vectors need if their errors are absolute.
func (g *goal) absoluteBits() float64 { return g.bits + g.LostBits + g.ProbeBits }

// buildingPrec is enough for the vectors of a system that takes Padé steps.
func (g *goal) buildingPrec() bigmath.Prec { return bigmath.Prec(g.absoluteBits() + 64) }

// log2Moves approximates the binary logarithm of a time, in the units of the integer matrices.
func (g *goal) log2Moves(t clock.Time) float64 { return g.guess.MoveRate() + t.Log2() }

// hopeless caps the binary logarithm of a count of steps, so that prices stay finite.
const hopeless = 200

// cappedExp2 turns the binary logarithm of a count into the count, which stays finite.
func cappedExp2(log2 float64) float64 { return math.Exp2(min(hopeless, log2)) }

// meanSteps approximates Λt, where Λ is the fastest rate at which a string moves. A Taylor series needs about so many
// terms.
func (g *goal) meanSteps(t clock.Time) float64 {
	return cappedExp2(g.log2Moves(t) + g.guess.MostMoves(g.Sizes))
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
	boundAt := g.Dropped()
	times := g.Model.Times(g.times)
	return func(time int) bigmath.Mag { return boundAt(times[time]) }
}

// Offer presents a problem to the engine.
type Offer struct{ problem.Problem }

// IsExact reports whether the values at t need no evolution.
func (o Offer) IsExact(t clock.Time) bool { return problem.IsExact(o.Problem, t) }

// Needs guesses the accuracy that the outputs need at t, beyond the digits asked for.
func (o Offer) Needs(t clock.Time) engine.Needs {
	p := o.Problem.(problem.Evolving)
	fixed, decay := p.ExtraBits(t)
	return engine.Needs{Accuracy: engine.Accuracy{Bits: fixed, Decay: decay}, Settled: p.Guess().Settled(t)}
}

// ExactPrice prices the values at a time that needs no evolution.
func (o Offer) ExactPrice(t clock.Time, bits float64) engine.Price {
	w := o.ExactWork(t, bits)
	seconds := w.Products*multiplicationSeconds(w.Bits) + w.Passes*w.Bits*secondsPerBitPassed
	return engine.Price{Seconds: float64(o.Columns())*roundingSeconds(bits) + seconds, Bytes: w.Numbers * w.Bits / 8}
}

// Routes lists the routes that the choice leaves open, for times that ascend.
func (o Offer) Routes(times []clock.Time, accuracy engine.Accuracy, choice engine.Choice) []engine.Route {
	p := o.Problem.(problem.Evolving)
	bits := accuracy.Bits + accuracy.Decay
	settled := p.Guess().Settled(times[0]) >= lateBits
	offerLate := choice.Exponential == Eigen || choice.Exponential == "" && settled

	var routes []engine.Route
	for _, r := range p.Reductions(times[0], bits) {
		if !allows(choice.Method, r.Method) {
			continue
		}
		if offerLate {
			// Their errors decay with the outputs, so they need no bits for the decay.
			offered := engine.Choice{Method: r.Method, Exponential: Eigen, Systems: 1}
			g := &goal{Reduction: r, times: times, bits: accuracy.Bits, choice: offered, guess: p.Guess()}
			late := lateRoute{goal: g, problem: p, relative: accuracy.Decay > 0}
			if r.Symmetric {
				routes = append(routes, late)
			}
			if r.Smooth != nil && r.Smooth.Fading != nil {
				routes = append(routes, fadingRoute{late})
			}
		}

		// A stored plan fixes the number of systems, which is otherwise a guess.
		if choice.Systems > 0 && r.WithSystems != nil {
			r = r.WithSystems(choice.Systems)
		}
		if !allows(choice.Systems, r.Systems) {
			continue
		}
		for _, e := range evolvers {
			if !e.serves(r) || !allows(choice.Exponential, e.exponential) {
				continue
			}
			offered := choice
			offered.Method = r.Method
			offered.Exponential = e.exponential
			offered.Systems = r.Systems
			g := &goal{Reduction: r, times: times, bits: bits, choice: offered, guess: r.Model.Guess()}
			routes = append(routes, route{evolver: e.create(g), goal: g, problem: p})
		}
	}
	return routes
}

// allows reports whether one field of a choice admits what is offered. The zero value admits anything.
func allows[T comparable](chosen, offered T) bool { return cmp.Or(chosen, offered) == offered }

// route is an engine.Route whose systems are evolved separately, and added by the engine.
type route struct {
	evolver
	goal    *goal
	problem problem.Evolving
}

func (r route) Outline() engine.Outline {
	outline := r.outline()
	outline.Choice = r.goal.choice
	values := float64(len(r.goal.times)) * float64(r.problem.Columns())
	if r.goal.WholeVector { // Half of a distribution is zero by parity, and the rest needs no logarithm.
		values /= 4
	}
	outline.FinishSeconds += values * roundingSeconds(r.goal.bits)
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
	if err != nil {
		return nil, err
	}
	return func(time int) []near.Number {
		return r.problem.Values(near.Prec(r.goal.bits), near.OfEach(outputsAt(time)))
	}, nil
}

// allOutputs adds the bound on the systems that were left out.
func (r route) allOutputs(sum []bigmath.Ball) (func(time int) []bigmath.Ball, error) {
	keptAt, err := r.outputs(sum)
	if err != nil || r.goal.Dropped == nil {
		return keptAt, err
	}
	droppedAt := r.goal.dropped()
	return func(time int) []bigmath.Ball {
		outputs := keptAt(time)
		dropped := droppedAt(time)
		for i := range outputs {
			outputs[i] = outputs[i].Widen(dropped)
		}
		return outputs
	}, nil
}

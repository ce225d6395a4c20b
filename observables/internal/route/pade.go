package route

import (
	"context"
	"math"
	"sync"

	"github.com/bsyk-exact/bsyk/bigmath"
	"github.com/bsyk-exact/bsyk/internal/kernels/fixed"
	"github.com/bsyk-exact/bsyk/observables/internal/engine"
	"github.com/bsyk-exact/bsyk/sparse"
	"github.com/bsyk-exact/bsyk/taylor"
)

// padeEvolver applies Padé steps. A system yields its part of every output at every time.
type padeEvolver struct {
	*goal
	effort taylor.PadeEffort // a guess
	pade   func() *taylor.Pade
}

func newPadeEvolver(g *goal) evolver {
	aim := taylor.PadeGoal{Tolerance: g.tolerance(), Rate: g.Rate, Norm: g.guess.MostMoves(g.Sizes)}
	effort := aim.Effort(g.LostBits+g.ProbeBits, g.log2Moves(g.latest()))
	newPade := func() *taylor.Pade { return taylor.NewPade(g.Model.Times(g.times), aim) }
	return &padeEvolver{goal: g, effort: effort, pade: sync.OnceValue(newPade)}
}

func (e *padeEvolver) evolve(ctx context.Context, system int, run engine.Run) ([]bigmath.Ball, error) {
	return e.pade().Values(ctx, e.Build(system, e.buildingPrec()), run.Run)
}

// The rest of this file guesses costs.

const (
	mostPadeSteps   = 1e9
	mostTunedDigits = fixed.MaxDigits // past this, solves fall back to big.Float
	orderPerThread  = 16
	factorizations  = 2 // of one system, as its step changes
)

// steps guesses the number of Padé steps. They are short until the solution has decayed, which takes about as many
// lifetimes as there are bits, and long from then on.
func (e *padeEvolver) steps(system int) float64 {
	end := e.log2Moves(e.latest())
	decayed := math.Log2(e.absoluteBits()/e.FewestSites(system)) - e.guess.SiteMoves()
	short := math.Ceil(cappedExp2(min(end, decayed) - e.effort.FirstStep))
	shareAfterDecay := max(0, 1-math.Exp2(decayed-end))
	long := cappedExp2(end-e.effort.LongestStep) * shareAfterDecay
	return short + e.stiffSteps() + long
}

// stiffSteps are the first, short ones of a walk in which long strings fade fast.
func (g *goal) stiffSteps() float64 {
	const perDoubling = 10
	lifetimes := min(1, math.Exp2(g.guess.Age(g.latest())))
	return perDoubling * math.Log2(1+lifetimes*g.guess.FadingShare()*float64(g.Sizes.High))
}

func (e *padeEvolver) outline() engine.Outline {
	return engine.Outline{
		Feasible:  e.steps(0) < mostPadeSteps,
		Precision: e.effort.Bits,
		Threads:   e.effort.Order / orderPerThread,
	}
}

func (e *padeEvolver) Price(system int, kernel sparse.Kernel) engine.Price {
	digits, kernel := solverArithmetic(e.effort.Bits, kernel)
	rows := e.Rows(system)
	steps := e.steps(system)
	order := float64(e.effort.Order)
	half := max(1, e.HalfWidth)
	times := float64(len(e.times))
	outputs := float64(e.Outputs)

	// These count complex products for one row and one of the order/2 poles.
	solving := 4.5 + 2.6*half
	factoring := half*half + 2*math.Log2(digits/2) + 2
	products := steps*solving + factorizations*factoring

	ball := ballSeconds(e.effort.Bits + 6*order)
	probing := steps * e.Probed * order * 5 * ball
	building := 3*e.rowSeconds() + e.startSeconds()
	rowSeconds := products*order/2*complexProductSeconds(kernel, digits) + probing + building
	scheme := 16 * order * order * ball / float64(e.Systems)
	denseOutput := denseOutputBalls(outputs, times, steps, order) * ball

	factorBytes := order / 2 * (2*half - 1) * 8 * digits
	workerBytes := 64 * digits
	matrixBytes := 4 * (2*half + 1) * digits
	rowBytes := factorBytes + workerBytes + matrixBytes + 24*digits + 200 + e.Probed*order*200
	if kernel == sparse.BigFloat {
		rowBytes += order * (2*half + 1) * (60 + 4*digits)
	}
	return engine.Price{
		Seconds:     scheme + denseOutput + rows*rowSeconds,
		Bytes:       rows*rowBytes + (order*order+3*times*outputs)*schemeNumberBytes(e.effort.Bits, order),
		ThreadBytes: rows * workerBytes,
	}
}

// solverArithmetic gives the length of the numbers in banded solves of so many bits, and the kernel that will run them.
func solverArithmetic(bits float64, asked sparse.Kernel) (digits float64, used sparse.Kernel) {
	digits = math.Ceil(bits/digitBits) + 1
	if digits > mostTunedDigits {
		return digits, sparse.BigFloat
	}
	return digits, asked
}

// denseOutputBalls counts the operations that give the outputs at times inside the steps.
func denseOutputBalls(outputs, times, steps, order float64) float64 {
	return outputs * (min(steps, times)*2*order*order + times*order)
}

// schemeNumberBytes is the size of a coefficient of the Padé scheme, or of an output.
func schemeNumberBytes(bits, order float64) float64 { return 250 + bits/4 + 1.5*order }

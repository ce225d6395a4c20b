package route

import (
	"context"
	"math"
	"sync"

	"github.com/bsyk-exact/bsyk/bigmath"
	"github.com/bsyk-exact/bsyk/observables/internal/engine"
	"github.com/bsyk-exact/bsyk/observables/internal/octave"
)

// octaveEvolver applies Padé steps to one polynomial for each octave. A system yields its part of every output at
// every time.
type octaveEvolver struct {
	*goal
	effort octave.Effort // a guess
	aim    octave.Goal   // of the systems that need most

	mutex  sync.Mutex
	plans  map[float64]*octave.Plan // by the bits that they spare
	spared map[int]float64          // by system, for prices
}

func newOctaveEvolver(g *goal) evolver {
	aim := octave.Goal{
		Tolerance: g.tolerance() - g.LostBits - g.ProbeBits,
		Rate:      g.Rate,
		Norm:      g.guess.MostMoves(g.Sizes),
		HalfWidth: max(1, int(g.HalfWidth)),
		Sharpness: g.Smooth.Sharpness,
	}
	return &octaveEvolver{
		goal:   g,
		effort: aim.Effort(),
		aim:    aim,
		plans:  map[float64]*octave.Plan{},
		spared: map[int]float64{},
	}
}

func (e *octaveEvolver) evolve(ctx context.Context, index int, run engine.Run) ([]bigmath.Ball, error) {
	system := e.Smooth.Build(index, e.buildingPrec())
	return e.plan(e.spareBits(system)).Values(ctx, system, run.Run)
}

// loosestTolerance leaves even the lightest system a degree that follows its vector.
const loosestTolerance = -30

// spareBits is how much less accurate a system may be because all its probes are light. It comes in steps, so that
// systems can share their plans.
func (e *octaveEvolver) spareBits(system octave.System) float64 {
	const grain = 8
	var heaviest bigmath.Mag
	for _, u := range system.Probes {
		var weight bigmath.Mag
		for _, entry := range u {
			weight = weight.Add(entry.Value.Abs())
		}
		heaviest = heaviest.Max(weight)
	}
	spare := min(-heaviest.Log2(), loosestTolerance-e.aim.Tolerance)
	return max(0, grain*math.Floor(spare/grain))
}

func (e *octaveEvolver) loosened(spare float64) octave.Goal {
	aim := e.aim
	aim.Tolerance += spare
	return aim
}

// plan makes each one once.
func (e *octaveEvolver) plan(spare float64) *octave.Plan {
	e.mutex.Lock()
	defer e.mutex.Unlock()
	if e.plans[0] == nil {
		e.plans[0] = octave.NewPlan(e.Model.Times(e.times), e.aim.Tolerance, e.effort)
	}
	if e.plans[spare] == nil {
		aim := e.loosened(spare)
		e.plans[spare] = e.plans[0].Loosened(aim.Tolerance, aim.Effort())
	}
	return e.plans[spare]
}

package route

import (
	"context"
	"math"
	"sync"

	"github.com/bsyk-exact/bsyk/bigmath"
	"github.com/bsyk-exact/bsyk/observables/internal/engine"
	"github.com/bsyk-exact/bsyk/observables/internal/octave"
	"github.com/bsyk-exact/bsyk/sparse"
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

// The rest of this file guesses costs.

// A small heap doubles between collections. A large one is mostly bundles, and has less garbage than that.
const mostGarbageBytes = 48 << 20

// steps guesses the number of Padé steps. They lengthen as the solution settles, so only those count that are taken
// while it spreads and for about as many lifetimes after that as there are bits. A loss of weight adds some, but few,
// as the stiffest rows are left out.
func (e *octaveEvolver) steps(system int) float64 {
	const stiffPerLifetime, mostStiff = 7, 22
	stiff := min(e.stiffSteps(), 1+stiffPerLifetime*math.Exp2(e.guess.Age(e.latest())), mostStiff)
	spread := math.Log(float64(e.Model.N)) / 2
	settled := math.Log2(spread+0.4*e.absoluteBits()/e.FewestSites(system)) - e.guess.SiteMoves()
	end := min(e.log2Moves(e.latest()), settled)
	return math.Ceil(cappedExp2(end-e.effort.FirstStep)) + stiff
}

// layout guesses how many rows of a system are kept one by one, and how many blocks of rows become polynomials.
func (e *octaveEvolver) layout(system int) (exactRows, blocks float64) {
	rows := e.Rows(system)
	edges := e.effort.Edges(int(rows), 0)
	if edges == nil {
		return rows, 0
	}
	first := float64(edges[0])

	// Where long strings fade fast, the sizes beyond some reach are left out.
	reach := 4 * e.bits / e.guess.FadingShare()
	if reach < rows/3 {
		return first, max(0, math.Log2(reach/first))
	}
	sides := e.Smooth.Sides(system)
	if sides == 0 { // The vector dies out among the exact rows.
		return first / 2, 0
	}
	return first * max(1, sides), sides * float64(len(edges))
}

func (e *octaveEvolver) outline() engine.Outline {
	_, blocks := e.layout(0)
	return engine.Outline{Feasible: true, Precision: e.effort.Bits, Threads: octave.UsefulThreads(int(blocks))}
}

// likelySpareBits builds only the first few systems, and takes the others to grow lighter at the same pace.
func (e *octaveEvolver) likelySpareBits(system int) float64 {
	const lastBuilt = 3
	if system > lastBuilt {
		last := e.likelySpareBits(lastBuilt)
		pace := max(0, last-e.likelySpareBits(lastBuilt-1))
		return max(last, min(last+pace*float64(system-lastBuilt), loosestTolerance-e.aim.Tolerance))
	}

	e.mutex.Lock()
	defer e.mutex.Unlock()
	if _, known := e.spared[system]; !known {
		e.spared[system] = e.spareBits(e.Smooth.Build(system, 64))
	}
	return e.spared[system]
}

func (e *octaveEvolver) Price(system int, kernel sparse.Kernel) engine.Price {
	if system == 0 {
		return e.priceAtEffort(system, kernel)
	}
	spare := e.likelySpareBits(system)
	lighter := *e.goal
	lighter.bits -= spare
	return (&octaveEvolver{goal: &lighter, effort: e.loosened(spare).Effort()}).priceAtEffort(system, kernel)
}

// priceAtEffort takes no account of the weights of the probes.
func (e *octaveEvolver) priceAtEffort(system int, kernel sparse.Kernel) engine.Price {
	digits, kernel := solverArithmetic(e.effort.Bits, kernel)
	exactRows, blocks := e.layout(system)
	steps := e.steps(system)
	order := float64(e.effort.Order)
	columns := float64(e.effort.Degree + 1) // the coefficients of one block
	half := max(1, e.HalfWidth)
	power := float64(e.Model.Guess().RowDegree())
	band := 2*power + 4*half - 1 // the width of the matrix that acts on a block's coefficients

	// The solves take complex products for each of order/2 poles. A product with a real number counts half.
	blockStep := 1.5*band + 4*half + order/columns*(power+2*half)/2 + 6
	inBlock := 1.35*steps*blockStep + factorizations*(band*band/6+1.3*band+13)
	inRow := (steps*(3*half+8) + factorizations*(half*half+3*half+12)) / 4
	blockDigits := digits
	productShare := 1.0
	if kernel != sparse.BigFloat {
		// A block does without the digits of its junctions. Sums that skip zeros and carry once save more.
		blockDigits = max(4, digits-e.effort.JunctionBits/digitBits)
		productShare = 0.6
	}
	blockSeconds := columns * inBlock * complexProductSeconds(kernel, blockDigits)
	rowSeconds := inRow * complexProductSeconds(kernel, digits)
	solvingSeconds := (blocks*blockSeconds + exactRows*rowSeconds) * productShare * order / 2

	// All else is done in balls. The systems share the cost of the scheme.
	times := float64(len(e.times))
	outputs := float64(e.Outputs)
	perColumn := 1.5*(power+1)*(2*half+1)*(4*half+1) + 2*power*band + 4*math.Pow(2*half+1, 3) + 190
	idleBlocks := max(0, float64(len(e.effort.Edges(int(e.Rows(system)), 0)))-blocks) // are laid out all the same
	building := (0.9*blocks*perColumn+70*idleBlocks)*columns + 190*exactRows
	stepping := 5 * steps * (blocks*columns + exactRows)
	scheme := 240 * order * order / float64(e.Systems)
	balls := building + stepping + scheme + denseOutputBalls(outputs, times, steps, order)

	// A bundle holds one entry for all the poles.
	bundles := blocks*columns*(band+2) + exactRows*(2*half+5)
	bundleBytes := order / 2 * 8 * (blockDigits - 1)
	if kernel == sparse.BigFloat {
		bundleBytes = order * (100 + 4*digits)
	}
	schemeBytes := (2*order*order + 3*times*outputs) * schemeNumberBytes(e.effort.Bits, order)
	heldBytes := bundles*(1.25*bundleBytes+3*ballBytes(digits/2)) + schemeBytes

	return engine.Price{
		Seconds: solvingSeconds + balls*ballSeconds(e.effort.Bits+2*columns) + exactRows*e.rowSeconds(),
		Bytes:   heldBytes + min(heldBytes, mostGarbageBytes),
	}
}

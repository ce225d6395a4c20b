package route

import (
	"math"

	"github.com/bsyk-exact/bsyk/observables/internal/engine"
	"github.com/bsyk-exact/bsyk/observables/internal/octave"
	"github.com/bsyk-exact/bsyk/sparse"
)

// This file guesses what the octaves cost.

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
		const leastRows, rowsPerBit = 60, 1.8
		return min(first/2, (leastRows+rowsPerBit*e.bits)*max(1, e.HalfWidth)), 0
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

// octavePricer has the sizes of one system's evolution.
type octavePricer struct {
	*octaveEvolver
	kernel sparse.Kernel

	exactRows, blocks   float64
	idleBlocks          float64 // are laid out, but never evolved
	steps, order        float64
	digits, blockDigits float64

	columns float64 // the coefficients of one block
	power   float64 // the degree of the matrix's entries
	half    float64 // the diagonals on either side of its main one
	band    float64 // the width of the matrix that acts on a block's coefficients
}

// priceAtEffort takes no account of the weights of the probes.
func (e *octaveEvolver) priceAtEffort(system int, kernel sparse.Kernel) engine.Price {
	// A small heap doubles between collections. A large one is mostly bundles, and has less garbage than that.
	const mostGarbageBytes = 48 << 20
	p := e.newPricer(system, kernel)
	held := p.heldBytes()
	seconds := p.solvingSeconds() + p.balls()*ballSeconds(e.effort.Bits+2*p.columns)
	seconds += p.exactRows*e.rowSeconds() + held*secondsPerFreshByte
	return engine.Price{Seconds: seconds, Bytes: held + min(held, mostGarbageBytes)}
}

func (e *octaveEvolver) newPricer(system int, kernel sparse.Kernel) octavePricer {
	p := octavePricer{
		octaveEvolver: e,
		steps:         e.steps(system),
		order:         float64(e.effort.Order),
		columns:       float64(e.effort.Degree + 1),
		power:         float64(e.Model.Guess().RowDegree()),
		half:          max(1, e.HalfWidth),
	}
	p.band = 2*p.power + 4*p.half - 1
	p.exactRows, p.blocks = e.layout(system)
	edges := e.effort.Edges(int(e.Rows(system)), 0)
	p.idleBlocks = max(0, max(1, e.Smooth.Sides(system))*float64(len(edges))-p.blocks)

	p.digits, p.kernel = solverArithmetic(e.effort.Bits, kernel)
	p.blockDigits = p.digits
	if p.kernel != sparse.BigFloat { // A block does without the digits of its junctions.
		p.blockDigits = max(4, p.digits-e.effort.JunctionBits/digitBits)
	}
	return p
}

// solvingSeconds counts complex products for each of order/2 poles. A product with a real number counts half.
func (p octavePricer) solvingSeconds() float64 {
	const (
		triesPerStep = 1.35
		tunedShare   = 0.52 // that is left by sums which skip zeros and carry once
		rowShare     = 0.25
	)
	checking := p.order / p.columns * (p.power + 2*p.half) / 2
	columnStep := 1.5*p.band + 4*p.half + checking + 6
	columnFactors := p.band*p.band/6 + 1.3*p.band + 13
	perColumn := triesPerStep*p.steps*columnStep + factorizations*columnFactors

	rowStep := 3*p.half + 8
	rowFactors := p.half*p.half + 3*p.half + 12
	perRow := rowShare * (p.steps*rowStep + factorizations*rowFactors)

	perPole := p.blocks * p.columns * perColumn * complexProductSeconds(p.kernel, p.blockDigits)
	perPole += p.exactRows * perRow * complexProductSeconds(p.kernel, p.digits)
	if p.kernel != sparse.BigFloat {
		perPole *= tunedShare
	}
	return perPole * p.order / 2
}

// balls counts the operations of all but the solves. The systems share the cost of the scheme.
func (p octavePricer) balls() float64 {
	const (
		perUnknown      = 190 // to set it up
		perUnknownStep  = 5
		perFamily       = 23 // of Hahn polynomials, for each column of an idle block
		perPairOfOrders = 240
		builtShare      = 0.9
	)
	diagonals := 2*p.half + 1
	multiplying := 1.5 * (p.power + 1) * diagonals * (4*p.half + 1)
	shifting := 4 * math.Pow(diagonals, 3)
	perColumn := builtShare * (multiplying + 2*p.power*p.band + shifting + perUnknown)
	building := (p.blocks*perColumn+p.idleBlocks*diagonals*perFamily)*p.columns + perUnknown*p.exactRows

	stepping := perUnknownStep * p.steps * (p.blocks*p.columns + p.exactRows)
	scheme := perPairOfOrders * p.order * p.order / float64(p.Systems)
	reading := denseOutputBalls(float64(p.Outputs), float64(len(p.times)), p.steps, p.order)
	return building + stepping + scheme + reading
}

// heldBytes counts bundles, which hold one entry for all the poles, and the numbers of the scheme and the outputs.
func (p octavePricer) heldBytes() float64 {
	const slack, ballsPerBundle = 1.25, 3
	bundles := p.blocks*p.columns*(p.band+2) + p.exactRows*(2*p.half+5)
	bundleBytes := p.order / 2 * 8 * (p.blockDigits - 1)
	if p.kernel == sparse.BigFloat {
		bundleBytes = p.order * (100 + 4*p.digits)
	}
	numbers := 2*p.order*p.order + 3*float64(len(p.times))*float64(p.Outputs)
	bytes := bundles * (slack*bundleBytes + ballsPerBundle*ballBytes(p.digits/2))
	return bytes + numbers*schemeNumberBytes(p.effort.Bits, p.order)
}

package route

import (
	"context"
	"math"
	"sync"

	"github.com/bsyk-exact/bsyk/bigmath"
	"github.com/bsyk-exact/bsyk/internal/kernels/limbs"
	"github.com/bsyk-exact/bsyk/observables/internal/engine"
	"github.com/bsyk-exact/bsyk/observables/internal/problem"
	"github.com/bsyk-exact/bsyk/observables/internal/pruned"
	"github.com/bsyk-exact/bsyk/sparse"
	"github.com/bsyk-exact/bsyk/taylor"
)

// seriesEvolver applies the Taylor series. A system yields its moments.
type seriesEvolver struct {
	*goal
	steps  float64 // a guess
	series func() (*taylor.Series, error)
}

func newSeriesEvolver(g *goal) evolver {
	tolerance := g.tolerance()
	stepAge := g.stepAge()
	ceiling := func(n float64) float64 { return g.Moments.GuessCeiling(stepAge + math.Log2(n)) }
	steps := taylor.Steps(g.meanSteps(g.latest()), func(n float64) float64 { return ceiling(n) - tolerance })
	series := func() (*taylor.Series, error) {
		return taylor.NewSeries(g.Model.MostMoves(g.Sizes), g.Model.Times(g.times), taylor.Goal{
			Bits:      bigmath.Prec(g.bits + g.LostBits),
			Tolerance: tolerance,
			Bound:     g.Moments.All,
			Ceiling:   ceiling,
			First:     g.choice.First,
			Last:      g.choice.Last,
		})
	}
	return &seriesEvolver{g, steps, sync.OnceValues(series)}
}

// stepAge is the binary logarithm of the moves that a single fermion makes in one step.
func (g *goal) stepAge() float64 { return g.guess.SiteMoves() - g.guess.MostMoves(g.Sizes) }

func (e *seriesEvolver) evolve(ctx context.Context, system int, run engine.Run) ([]bigmath.Ball, error) {
	series, err := e.series()
	if err != nil {
		return nil, err
	}
	if run.Resume == nil && e.planPruning(run.Kernel).Seconds < e.wholePrice(system, run.Kernel).Seconds {
		*run.Storage = tieredStorage
	}
	if e.Halves != nil && (*run.Storage == tieredStorage || *run.Storage == prunedStorage) {
		*run.Storage = tieredStorage
		return e.prunedMoments(ctx, series, system, run.Run)
	}
	whole := e.Build(system, bigmath.Prec(e.precision())+64)
	return series.Moments(ctx, whole, bigmath.Prec(e.bits+e.LostBits), run.Run)
}

func (e *seriesEvolver) outputs(moments []bigmath.Ball) (func(time int) []bigmath.Ball, error) {
	series, err := e.series()
	if err != nil {
		return nil, err
	}
	ceilings := e.Moments.Ceilings(moments[len(moments)-e.Outputs:])
	if e.Halves == nil || e.Halves.NormRatios == nil {
		return series.Evaluate(moments, ceilings).At, nil
	}
	comb := pruned.NewComb(series, moments, ceilings, e.Halves.NormRatios)
	times := e.needs(e.times).Times
	return func(time int) []bigmath.Ball { return comb.At(time, times[time].Tolerance) }, nil
}

func (e *seriesEvolver) Terms() (first, last int, err error) {
	series, err := e.series()
	if err == nil {
		first, last = series.Terms()
	}
	return first, last, err
}

// The rest of this file guesses costs.

const (
	// Past either of these, products fall back to big.Float.
	mostTunedTerms = limbs.MaxStencilTerms
	mostTunedBits  = limbs.MaxStencilBits

	ballsPerMoment = 18
)

func (e *seriesEvolver) precision() float64 {
	return e.bits + e.LostBits + float64(taylor.GuardBits(min(e.steps, taylor.MaxSteps)))
}

func (e *seriesEvolver) outline() engine.Outline {
	terms := min(e.steps, 2*math.Sqrt(e.steps*e.bits)+10)
	perOutput := terms*ballSeconds(e.precision()) + e.keptMoments()*secondsPerSkip
	return engine.Outline{
		Feasible:      e.steps < 0.9*taylor.MaxSteps,
		Precision:     e.precision(),
		Threads:       e.Lines,
		FinishSeconds: float64(len(e.times)) * float64(e.Outputs) * perOutput,
	}
}

func (e *seriesEvolver) Price(system int, kernel sparse.Kernel) engine.Price {
	whole := e.wholePrice(system, kernel)
	if plan := e.planPruning(kernel); plan.Seconds < whole.Seconds {
		plan.UsesDoubles = len(plan.Words) > 0
		return plan.Price
	}
	return whole
}

// wholePrice is that of taking every step on every row.
func (e *seriesEvolver) wholePrice(system int, kernel sparse.Kernel) engine.Price {
	rows := e.Rows(system)
	outputs := float64(e.Outputs)
	length := math.Ceil(e.precision() / limbBits)
	rowSeconds, rowBytes := e.rowPrices(kernel, length)
	setup := e.setupPrice(rows, rowBytes, length)

	kept := e.keptMoments()
	multiplied := min(rows, math.Sqrt(rows*e.bits))
	if e.Halves != nil && e.Halves.FullLength { // The probe is spread over the whole grid.
		multiplied = rows
	}
	probing := e.Probed * (rows*secondsPerProbeEntry + multiplied*length*length*secondsPerLimbPair)
	dots := kept * (outputs*ballsPerMoment*ballSeconds(e.precision()) + probing)
	stepping := e.steps * (rows*rowSeconds + secondsPerStep)
	if e.ActiveShare != nil && e.ActiveShare(system) < 1 {
		share := e.ActiveShare(system) * e.meanSteps(e.times[0]) / e.steps
		stepping *= share
		dots *= share
	}
	return engine.Price{
		Seconds:  setup.Seconds + dots + stepping,
		Shortest: setup.Seconds + dots,
		Bytes:    setup.Bytes + rows*rowBytes + 3*kept*outputs*ballBytes(length),
	}
}

// setupPrice is that of the matrix and the probes, beside a vector with so many bytes and limbs in a row.
func (e *seriesEvolver) setupPrice(rows, rowBytes, length float64) engine.Price {
	const ballsPerProbeEntry, ballsPerChainProbeEntry, bytesPerSignedTerm, bytesPerTableEntry = 4, 30, 90, 200
	entryBytes := e.guess.MostMoves(e.Sizes) / 4
	probeSeconds := rows * e.Probed * ballSeconds(e.precision())
	price := engine.Price{Seconds: secondsPerSystem, Bytes: rows * e.Probed * 2 * ballBytes(length)}
	if e.Method == problem.Chain {
		entries := float64(e.Model.N) * e.Shape.Terms
		price.Seconds += ballsPerChainProbeEntry*probeSeconds + entries*secondsPerTableEntry
		price.Bytes += entries * bytesPerTableEntry
	} else { // A band is built row by row, and stored.
		price.Seconds += ballsPerProbeEntry*probeSeconds + rows*(1.3*e.rowSeconds()+e.startSeconds()+length*secondsPerStoredLimb)
		price.Bytes += rows * (4*rowBytes + e.Shape.Terms*(80+entryBytes) + 2*ballBytes(length))
	}
	if e.Signed {
		price.Seconds += rows * e.Shape.Terms * secondsPerSignedTerm
		price.Bytes += rows * e.Shape.Terms * (bytesPerSignedTerm + entryBytes)
	}
	return price
}

// rowPrices gives the time of one step of one row, and its memory, in numbers of so many limbs.
func (e *seriesEvolver) rowPrices(kernel sparse.Kernel, length float64) (seconds, bytes float64) {
	terms := e.Shape.Terms
	if e.Method == problem.Chain { // At q = 2, moving a row costs more than its few terms do.
		const leastTerms = 6
		terms = max(terms, leastTerms)
	} else { // The terms of a sector are counted with both signs, which not all rows have.
		terms *= 0.65
	}
	entryBits := e.guess.MostMoves(e.Sizes)
	if digits := math.Ceil(entryBits / limbBits); digits > 1 {
		terms *= digits * 2 // more products, and the slower routine
		if e.Method == problem.Chain {
			terms *= digits / 2
		}
	}
	if kernel == sparse.BigFloat || terms > mostTunedTerms || entryBits > mostTunedBits {
		seconds = e.Shape.Terms * termSeconds(sparse.BigFloat, length) * (1 + entryBits/500)
		return seconds, 2*ballBytes(length) + e.Shape.Terms*(60+entryBits/8)
	}
	return terms * termSeconds(kernel, length), 8 * (length + 1)
}

// keptMoments guesses how many moments matter to one of the times.
func (e *seriesEvolver) keptMoments() float64 {
	width := 2 * math.Sqrt(e.steps*(e.bits+e.Moments.All.Log2()))
	return min(e.steps, e.steps*(1-math.Exp2(e.times[0].Log2()-e.latest().Log2()))+width) + 1
}

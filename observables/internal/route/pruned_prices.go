package route

import (
	"math"
	"slices"

	"github.com/bsyk-exact/bsyk/internal/calibration"
	"github.com/bsyk-exact/bsyk/internal/kernels/doubles"
	"github.com/bsyk-exact/bsyk/internal/kernels/limbs"
	"github.com/bsyk-exact/bsyk/observables/internal/engine"
	"github.com/bsyk-exact/bsyk/observables/internal/pruned"
	"github.com/bsyk-exact/bsyk/observables/internal/pruned/influence"
	"github.com/bsyk-exact/bsyk/observables/internal/pruned/lattice"
	"github.com/bsyk-exact/bsyk/sparse"
)

// pruningPlan is a way to prune, with its price.
type pruningPlan struct {
	engine.Price
	pruned.Precision
	hasPilots bool
	mesh      int // for the pruning by influence, or 0
}

// planPruning finds the cheapest tiers. Its price is infinite where pruning cannot serve.
func (e *seriesEvolver) planPruning(kernel sparse.Kernel) pruningPlan {
	best := pruningPlan{Price: engine.Price{Seconds: math.Inf(1)}}
	if e.Halves == nil {
		return best
	}
	p := pruningPricer{seriesEvolver: e, kernel: kernel, needs: e.needs(e.sampledTimes()), life: e.life(0)}
	p.byNorms = p.life
	precisions := p.needs.Precisions()
	if kernel == sparse.Portable && !doubles.IsFast() {
		precisions = []pruned.Precision{{Limbs: p.needs.Limbs()}}
	}
	best.Precision = precisions[0]
	if _, isTuned := prunedPrices[kernel]; !isTuned || best.Limbs > limbs.MaxLimbs {
		return best
	}
	for _, precision := range precisions {
		if precision.Tiers() == 1 {
			best = cheaper(best, p.plan(precision, false))
		}
	}
	if e.pilotFactor() == 0 {
		return best
	}
	for _, p.mesh = range append([]int{0}, p.meshes()...) {
		p.life = e.life(p.mesh)
		for _, precision := range precisions {
			best = cheaper(best, p.plan(precision, true))
		}
	}
	return best
}

func cheaper(first, second pruningPlan) pruningPlan {
	if second.Seconds < first.Seconds {
		return second
	}
	return first
}

// pruningPricer has what the prices of all the plans share.
type pruningPricer struct {
	*seriesEvolver
	kernel sparse.Kernel
	needs  pruned.Needs
	mesh   int
	life   life
	// byNorms is the life without pruning by influence, which a pilot does not do.
	byNorms life
}

// meshes lists those that may pay. On a very large grid they are coarser, to save memory. The bound runs away on one
// whose pieces are only a few moves long.
func (p *pruningPricer) meshes() []int {
	const finest, largeGrid, fewestMoves = 32, 1e5, 6
	reach := p.guess.RowDegree() - 1
	if !p.needs.MayForgo(reach) {
		return nil
	}
	mesh := int(finest * max(1, math.Sqrt(float64(p.Model.N)/largeGrid)))
	mesh = max(mesh, fewestMoves*reach)
	return []int{mesh, 3 * mesh / 2}
}

const (
	influenceBytesPerSite = 4000
	// A pilot takes so many times as long for a point as a tier of one word does.
	pilotSlowdown = 2.2
	// A pilot keeps so many times the scaled points, as its bits count for more.
	pilotPointsPerPoint = 4
	// pilotGain is what remains of the points that norms keep on a large grid, once the values are known.
	pilotGain = 0.65
	// copies counts a vector, the one before, part of the next, and the slack of the heap.
	copies = 4
	// pointsPerLine is what starting on a line costs, in each tier.
	pointsPerLine = 30
	// spillingSlowdown is for moving points between tiers.
	spillingSlowdown = 1.15
)

func (p *pruningPricer) plan(precision pruned.Precision, hasPilots bool) pruningPlan {
	n := float64(p.Model.N)
	vectors := float64(len(p.Halves.Regions))
	pointSeconds, pointBytes, threadBytes := p.pointPrices(precision)
	lines := p.life.lines * float64(precision.Tiers())
	stepping := (p.life.meanPoints() + pointsPerLine*lines) * p.life.steps * pointSeconds
	if precision.Tiers() > 1 {
		stepping *= spillingSlowdown
	}
	serial := p.setupSeconds(precision)
	peak := slices.Max(p.life.points[:])
	moments := p.keptMoments() * float64(p.Outputs)
	bytes := copies*peak*pointBytes + threadBytes + n*p.Halves.Terms*64 + 3*moments*ballBytes(p.precision()/limbBits)

	if hasPilots {
		serial += p.pilotSeconds()
		bytes += p.pilotBytes(p.pilotFactor(), precision.Tiers() > 1)
	}
	if hasPilots && p.mesh == 0 {
		largeness := n / (n + 20*p.bits)
		stepping *= 1 - (1-pilotGain)*largeness
	}
	var influence engine.Price
	if p.mesh > 0 {
		influence = p.influencePrice()
		bytes += influence.Bytes + n*influenceBytesPerSite
		bytes += copies * peak * pointBytes // Its blobs are twice as large halfway as on the average.
	}

	// Every sweep visits the empty lines too.
	sweeps := p.steps / p.pace() / p.sweepSteps(len(precision.Words) > 0)
	shared := influence.Seconds + sweeps*n/2*vectors*secondsPerLine
	threads := pruned.UsefulThreads(p.life.meanPoints()/vectors, precision)
	price := engine.Price{
		Seconds:     serial + shared + stepping,
		Shortest:    serial + (shared+stepping)/calibration.Speedup(threads),
		Bytes:       bytes,
		ThreadBytes: threadBytes,
	}
	return pruningPlan{price, precision, hasPilots, p.mesh}
}

// setupSeconds is for the tables of the matrix, the vectors at the start, and the moments.
func (p *pruningPricer) setupSeconds(precision pruned.Precision) float64 {
	const ballsPerSite, ballsPerTerm, bitsPerBall = 40, 0.3, 80
	terms := max(p.Halves.Terms, p.moveSites()*p.moveSites()) // A tiny region has few terms, but as many tables.
	perSite := ballsPerSite + terms*(ballsPerTerm+p.guess.MostMoves(p.Sizes)/bitsPerBall)
	moments := p.keptMoments()*float64(p.Outputs) + p.steps
	seconds := secondsPerSystem + (float64(p.Model.N)*perSite+moments*ballsPerMoment)*ballSeconds(p.precision())
	if p.mesh == 0 {
		filled := float64(len(p.Halves.Regions)-1) * p.Rows(0)
		seconds += filled * secondsPerBuiltPoint * max(1, float64(precision.Limbs*precision.Limbs)/9)
	}
	return seconds
}

// pilotSeconds is for both pilots of a system.
func (p *pruningPricer) pilotSeconds() float64 {
	const termsThatDoubleIt = 130
	factor := p.pilotFactor()
	rows := p.byNorms.rows(p.byNorms.steps) / math.Pow(factor, 3)
	lines := float64(p.Model.N) / 2 / factor
	lineSteps := lines * p.steps / factor * float64(len(p.Halves.Regions))
	building := lines * secondsPerPilotLine * (1 + p.Halves.Terms/termsThatDoubleIt)
	return building + lineSteps*secondsPerPilotLineStep + pilotSlowdown*rows*p.wordSeconds(1)
}

// influencePrice is that of finding the bounds, and of keeping them for each sweep.
func (p *pruningPricer) influencePrice() engine.Price {
	const stepsPerSweep, bytesPerNode = 16, 200
	region := p.Halves.Regions[0]
	reach := p.guess.RowDegree() - 1
	controls, nodes := influence.Size(lattice.Grid{A: region, B: p.Model.N - region}, reach, p.mesh, p.steps)
	vectors := float64(len(p.Halves.Regions))
	neighbours := float64(p.needs.Neighbours)
	sweeps := p.steps / p.pace() / stepsPerSweep * float64(reach+1) / 4
	return engine.Price{
		Seconds: vectors*nodes*(secondsPerNode+neighbours*secondsPerNeighbour) + float64(p.Model.N)*secondsPerBoundSite,
		Bytes:   4*controls*vectors*sweeps + 4*controls*(bytesPerNode+8*neighbours),
	}
}

// pilotBytes is the memory of the vectors that a pilot keeps. To draw tubes it keeps one for each sweep. Its sweeps
// deepen at first and then stay at eight steps, so late times keep many. Each also leaves part of its slabs unused.
func (p *pruningPricer) pilotBytes(factor float64, drawsTubes bool) float64 {
	const deepest, shallowSweeps, pointBytes, unusedPerLine = 8, 32, 16, 2000
	kept := float64(copies)
	if drawsTubes {
		steps := p.byNorms.steps / factor
		kept = min(steps+1, steps/deepest+shallowSweeps)
	}
	points := min(p.Rows(0), pilotPointsPerPoint*slices.Max(p.byNorms.points[:])) / (factor * factor)
	lines := float64(p.Model.N) / 2 / factor
	return kept * float64(len(p.Halves.Regions)) * (points*pointBytes + lines*unusedPerLine)
}

// pointPrices gives what all the tiers take for a point that is kept, and the memory of a thread.
func (p *pruningPricer) pointPrices(precision pruned.Precision) (seconds, bytes, threadBytes float64) {
	// The inner products between two tiers cost about so many steps of the coarser one.
	shadowSweeps := 2 * p.denseShare()
	if p.Halves.FullLength {
		shadowSweeps = 0
	}
	share := 1.0
	for tier, words := range precision.Words {
		seconds += share * p.wordSeconds(words)
		bytes += share * 8 * float64(words+1)
		threadBytes += max(3<<20, float64(p.needs.Neighbours)*float64(words)*100e3)
		if tier+1 < precision.Tiers() {
			share = p.tubeShare(words)
			seconds += share * shadowSweeps * p.wordSeconds(1)
			bytes += share * 8 * float64(words+1)
		}
	}
	if precision.Limbs > 0 {
		const openLines = 120 // of all levels and probes, at q = 4
		limbBytes := 8 * float64(precision.Limbs+1)
		seconds += share * p.limbSeconds(precision.Limbs)
		bytes += share * limbBytes
		threadBytes += openLines * p.reach() / 2 * float64(p.Model.N-p.Halves.Regions[0]+64) * limbBytes
	}
	return seconds, bytes, threadBytes
}

// denseShare is the part of the steps at which most moments are taken. A comb spares those of late times, which
// are later for more bits.
func (p *pruningPricer) denseShare() float64 {
	const combAgePerBit = 0.07
	if p.mesh == 0 || p.Halves.NormRatios == nil {
		return 1
	}
	return min(1, combAgePerBit*p.bits/math.Exp2(p.guess.Age(p.latest())))
}

// tubeShare is the part of the kept points that numbers of some words leave to a finer tier. A tube has an area in
// proportion to its bits and to the sites, which grows a little with more times, and gains a rim during each sweep.
func (p *pruningPricer) tubeShare(words doubles.Words) float64 {
	const margin, rim, areaForOneTime, areaPerDoubling, mostTimes = 8, 160, 0.3, 0.08, 16
	bitsAndSites := (max(0, p.needs.Lacking(words)) + margin) * 2 * p.sites()
	area := areaForOneTime + areaPerDoubling*math.Log2(float64(min(len(p.times), mostTimes)))
	area *= bitsAndSites + rim*math.Sqrt(bitsAndSites)
	return min(1, area*float64(len(p.Halves.Regions))/p.life.meanPoints())
}

func (p *pruningPricer) wordSeconds(words doubles.Words) float64 {
	seconds := float64(p.needs.Neighbours) * prunedPrices[p.kernel].words[words-1] * 1e-9
	if !p.Halves.Quartic {
		seconds += p.Halves.Terms * secondsPerCoefficient / p.sweepSteps(true)
	}
	return seconds
}

// sweepSteps is how many steps share the building of their coefficients.
func (p *pruningPricer) sweepSteps(hasWords bool) float64 {
	return float64(pruned.SweepDepth(p.Model.N/2, p.guess.RowDegree()-1, hasWords))
}

func (p *pruningPricer) limbSeconds(count int) float64 {
	const productsPerBit = 2.3 // the area of the inner products, for each bit and each site
	prices := prunedPrices[p.kernel]
	set := instructionSets[p.kernel]
	length := float64(count)
	shiftBits := p.guess.MostMoves(p.Sizes)

	terms := 0.6*p.Halves.Terms + 1
	if p.Halves.Quartic && count <= limbs.QuarticLimbs(set) && shiftBits <= float64(limbs.QuarticBits(set)) {
		terms *= prices.quartic
	}
	if words := shiftBits / limbs.CoefficientBits; words > 1 { // more products, and in the end the slower routine
		terms *= 2 * words * words * min(3, words)
	}

	vectors := float64(len(p.Halves.Regions))
	points := p.life.meanPoints()
	multiplied := min(1, p.Rows(0)*-math.Expm1(-productsPerBit*p.bits/float64(p.Model.N))/points) / vectors / vectors
	pairs := min(1, p.keptMoments()/p.pace()/p.life.steps) * float64(p.Outputs) * multiplied * p.denseShare()

	nanoseconds := terms*(prices.term+prices.limb*length) + pairs*prices.limbPair*length*length
	if count > limbs.RegisterLimbs(set) {
		nanoseconds *= prices.slower
	}
	return nanoseconds * 1e-9
}

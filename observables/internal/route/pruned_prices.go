package route

import (
	"math"
	"slices"

	"github.com/bsyk-exact/bsyk/internal/kernels/doubles"
	"github.com/bsyk-exact/bsyk/internal/kernels/limbs"
	"github.com/bsyk-exact/bsyk/observables/internal/clock"
	"github.com/bsyk-exact/bsyk/observables/internal/engine"
	"github.com/bsyk-exact/bsyk/observables/internal/pruned"
	"github.com/bsyk-exact/bsyk/observables/internal/pruned/influence"
	"github.com/bsyk-exact/bsyk/observables/internal/pruned/lattice"
	"github.com/bsyk-exact/bsyk/sparse"
)

// life guesses how many points of all the vectors are kept, at even intervals up to the step at which none is left.
type life struct {
	steps  float64
	points [12]float64
}

const (
	blobPerBit   = 3.0  // the area around the middle that is always kept, for each bit and each site
	lobe         = 0.17 // the area, as a part of the grid, that an early vector adds to that
	lobeLifetime = 1.3  // the age at which that starts to fall
	lobePerSites = 3.0  // the area that a larger region adds for good, for the part of all sites by which it is larger
	frontSpeed   = 1.4  // in points a step and for each site of a move
)

// life takes the mesh of the pruning by influence, or 0 for none.
func (e *seriesEvolver) life(mesh int) life {
	l := life{steps: e.livingSteps(mesh)}
	n := float64(e.Model.N)
	region := float64(e.Halves.Regions[0])
	blob := blobPerBit * e.bits / math.Sqrt(region*(n-region))
	agePerStep := math.Exp2(e.stepAge())
	for i := range l.points {
		step := (float64(i) + 0.5) / float64(len(l.points)) * l.steps
		area := blob + lobe*min(1, math.Exp(lobeLifetime-step*agePerStep))
		reached := frontSpeed * step * e.HalfWidth / float64(e.Lines) / (n - region)
		for vector, size := range e.Halves.Regions {
			share := -math.Expm1(-area - lobePerSites*(float64(size)-region)/n)
			if vector == 0 {
				share = min(share, reached)
			}
			points := share * e.Rows(0)
			if mesh > 0 {
				points = 1 / math.Hypot(1/points, 1/e.influentialPoints(mesh, step))
			}
			l.points[i] += points
		}
	}
	return l
}

// livingSteps guesses how many steps count in full, before the vectors dwindle.
//
// A norm starts at 2^(c/2), so pruning by norms keeps the vector for a good part of the terms past the mean, however
// early the time. That part grows at the earliest times, when every term is smaller by about the same factor. Pruning
// by influence knows that little of the norm reaches a fixed probe, and ends with the Poisson weights.
func (e *seriesEvolver) livingSteps(mesh int) float64 {
	const leastTail, mostTail, tailBesideProbe = 0.55, 0.9, 0.5
	const oneSweep = 16
	mean := e.meanSteps(e.latest())
	switch {
	case e.Halves.FullLength && mesh > 0:
		return min(e.steps, mean+math.Sqrt(2*mean*e.bits)+oneSweep)
	case e.Halves.FullLength:
		return mean + tailBesideProbe*(e.steps-mean)
	case mesh > 0:
		return (mean + leastTail*(e.steps-mean)) / 2
	}
	earliness := math.Log(e.steps / mean)
	tail := max(leastTail, mostTail*(1-3/(4+earliness)))
	return (mean + tail*(e.steps-mean)) / 2
}

// influentialPoints guesses how many points of a vector matter at a step, by the bound on their influence. They form a
// blob for each time that is still to come, with an area in proportion to the sites and to the bits, of which the bound
// adds some. Where times are close their blobs merge.
func (e *seriesEvolver) influentialPoints(mesh int, step float64) float64 {
	const areaPerBit, lostPerMesh, leastSpread, spreadPerAge, blobsPerWidth = 0.85, 4.5, 0.1, 0.3, 0.25
	region := float64(e.Halves.Regions[0])
	sites := math.Sqrt(region * (float64(e.Model.N) - region))
	bits := e.bits + lostPerMesh*float64(mesh)
	isPast := func(t clock.Time) bool { return 2*e.meanSteps(t) < step*e.pace() }
	times := max(1, len(slices.DeleteFunc(slices.Clone(e.sampledTimes()), isPast)))
	blobs := min(float64(times), 1+blobsPerWidth*math.Sqrt(sites/bits))
	spread := min(1, max(leastSpread, spreadPerAge*math.Exp2(e.guess.Age(e.latest()))))
	return areaPerBit * sites * bits * blobs * spread
}

// meshes lists those that may pay. On a very large grid they are coarser, to save memory.
func (e *seriesEvolver) meshes() []int {
	const finest, largeGrid = 32, 1e5
	mesh := int(finest * max(1, math.Sqrt(float64(e.Model.N)/largeGrid)))
	return []int{mesh, 3 * mesh / 2}
}

// rows is the points computed up to a step.
func (l life) rows(step float64) float64 {
	rows := 0.0
	interval := l.steps / float64(len(l.points))
	for i, points := range l.points {
		rows += points * max(0, min(interval, step-float64(i)*interval))
	}
	return rows
}

func (l life) meanPoints() float64 { return l.rows(l.steps) / l.steps }

// doneAfter is the finished fraction of the work.
func (l life) doneAfter(step float64) float64 { return l.rows(step) / l.rows(l.steps) }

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
	for _, p.mesh = range append([]int{0}, e.meshes()...) {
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

const (
	influenceBytesPerSite = 4000
	// A pilot takes so many times as long for a point as a tier of one word does.
	pilotSlowdown = 12
	// A pilot keeps so many times the scaled points, as its bits count for more.
	pilotPointsPerPoint = 4
	// pilotGain is what remains of the work on a large grid once the values are known.
	pilotGain = 0.65
	// copies counts a vector, the one before, part of the next, and the slack of the heap.
	copies = 4
)

func (p *pruningPricer) plan(precision pruned.Precision, hasPilots bool) pruningPlan {
	n := float64(p.Model.N)
	vectors := float64(len(p.Halves.Regions))
	rows := p.life.rows(p.life.steps)
	lines := min(p.linesPerStep()*p.life.steps, rows/4) * float64(precision.Tiers())
	pointSeconds, pointBytes, threadBytes := p.pointPrices(precision)

	ball := ballSeconds(p.precision())
	moments := p.keptMoments() * float64(p.Outputs)
	seconds := secondsPerSystem + n*(p.Halves.Terms+10*vectors)*ball + (moments+p.steps)*ballsPerMoment*ball
	seconds += (vectors - 1) * p.Rows(0) * secondsPerBuiltPoint * max(1, float64(precision.Limbs*precision.Limbs)/9)
	stepping := (rows+8*lines)*pointSeconds + lines*secondsPerLine
	peak := slices.Max(p.life.points[:])
	bytes := copies*peak*pointBytes + threadBytes + n*p.Halves.Terms*64 + 3*moments*ballBytes(p.precision()/limbBits)

	if hasPilots {
		factor := p.pilotFactor()
		largeness := n / (n + 20*p.bits)
		stepping *= 1 - (1-pilotGain)*largeness
		pilotRows := p.byNorms.rows(p.byNorms.steps) / math.Pow(factor, 2.5)
		stepping += pilotSlowdown*pilotRows*p.wordSeconds(1) + n/factor/2*secondsPerPilotLine
		bytes += p.pilotBytes(factor, precision.Tiers() > 1)
	}
	if p.mesh > 0 {
		influence := p.influencePrice()
		seconds += influence.Seconds
		bytes += influence.Bytes + n*influenceBytesPerSite
		bytes += copies * peak * pointBytes // Its blobs are twice as large halfway as on the average.
	}
	price := engine.Price{Seconds: seconds + stepping, Bytes: bytes, ThreadBytes: threadBytes}
	return pruningPlan{price, precision, hasPilots, p.mesh}
}

// linesPerStep counts those of all the vectors. Pruning by influence empties most, and an empty line costs little.
func (p *pruningPricer) linesPerStep() float64 {
	const linesPerRoot, costOfEmpty = 4, 0.15
	vectors := float64(len(p.Halves.Regions))
	all := float64(p.Model.N) / 2 * vectors
	if p.mesh == 0 {
		return all
	}
	occupied := min(all, linesPerRoot*math.Sqrt(vectors*p.life.meanPoints()))
	return occupied + costOfEmpty*(all-occupied)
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
		Seconds: vectors * nodes * (secondsPerNode + neighbours*secondsPerNeighbour),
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
		reach := p.HalfWidth / float64(p.Lines) / 2
		threadBytes += openLines * reach * float64(p.Model.N-p.Halves.Regions[0]+64) * limbBytes
	}
	return seconds, bytes, threadBytes
}

// denseShare is the part of the steps at which most moments are taken. A comb spares those of late times.
func (p *pruningPricer) denseShare() float64 {
	const combAge = 4
	if p.mesh == 0 || p.Halves.NormRatios == nil {
		return 1
	}
	return min(1, combAge/math.Exp2(p.guess.Age(p.latest())))
}

// tubeShare is the part of the kept points that numbers of some words leave to a finer tier. A tube has an area in
// proportion to its bits and to the sites, which grows a little with more times, and gains a rim during each sweep.
func (p *pruningPricer) tubeShare(words doubles.Words) float64 {
	const margin, rim, areaForOneTime, areaPerDoubling, mostTimes = 8, 160, 0.3, 0.08, 16
	region := float64(p.Halves.Regions[0])
	bitsAndSites := (max(0, p.needs.Lacking(words)) + margin) * 2 * math.Sqrt(region*(float64(p.Model.N)-region))
	area := areaForOneTime + areaPerDoubling*math.Log2(float64(min(len(p.times), mostTimes)))
	area *= bitsAndSites + rim*math.Sqrt(bitsAndSites)
	return min(1, area*float64(len(p.Halves.Regions))/p.life.meanPoints())
}

func (p *pruningPricer) wordSeconds(words doubles.Words) float64 {
	seconds := float64(p.needs.Neighbours) * prunedPrices[p.kernel].words[words-1] * 1e-9
	if !p.Halves.Quartic {
		seconds += p.Halves.Terms * secondsPerCoefficient / p.sweepSteps()
	}
	return seconds
}

// sweepSteps is how many steps in words share the building of their coefficients.
func (p *pruningPricer) sweepSteps() float64 {
	return float64(pruned.SweepDepth(p.Model.N/2, p.guess.RowDegree()-1, true))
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

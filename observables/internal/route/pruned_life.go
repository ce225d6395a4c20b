package route

import (
	"math"
	"slices"

	"github.com/bsyk-exact/bsyk/taylor"
)

// This file guesses how much of the grid the pruned chain keeps, and for how long. Its constants are fitted to counts
// of the points in some hundred runs.

// life guesses how many points of all the vectors are kept, at even intervals up to the step at which none is left.
type life struct {
	steps  float64
	points [12]float64
	lines  float64 // that hold any, on the average
}

const (
	blobPerBit   = 3.0  // the area around the middle that is always kept, for each bit and each site
	lobe         = 0.17 // the area, as a part of the grid, that an early vector adds to that
	lobeLifetime = 1.3  // the age at which that starts to fall
	lobePerSites = 3.0  // the area that a larger region adds for good, for the part of all sites by which it is larger
	frontSpeed   = 1.4  // in points a step and for each site of a move
	lostPerMesh  = 4.0  // the bits by which the bound on influence is too high

	// The next are values of mixedAge, in a Page curve. By the first it has turned, and by the second the
	// norm of a lopsided region has left all but the corner of the short strings.
	turningAge, corneredAge = 0.3, 0.125
	cornerPerBit            = 10 // the points of that corner, for each site of a move
)

// life takes the mesh of the pruning by influence, or 0 for none.
func (e *seriesEvolver) life(mesh int) life {
	const linesPerRoot = 0.9
	l := life{steps: e.livingSteps(mesh)}
	samples := float64(len(l.points))
	vectors := float64(len(e.Halves.Regions))
	occupied := float64(e.Model.N) / 2 * vectors
	if mesh > 0 {
		occupied = min(occupied, vectors*linesPerRoot*math.Sqrt(e.sites()*e.boundBits(mesh)))
	}
	for i := range l.points {
		step := (float64(i) + 0.5) / samples * l.steps
		points := e.bulkPoints(mesh, step)
		lines := occupied
		if mesh == 0 || points == 0 {
			lines = min(lines, points/4)
		}
		if e.isLopsided() {
			corner := min(e.Rows(0), cornerPerBit*e.bits*e.moveSites())
			points += corner
			lines += math.Sqrt(corner)
		}
		l.points[i] = points
		l.lines += lines / samples
	}
	return l
}

// sites is the geometric mean of those in the region and the rest.
func (e *seriesEvolver) sites() float64 {
	return math.Sqrt(e.region() * (float64(e.Model.N) - e.region()))
}

func (e *seriesEvolver) region() float64 { return float64(e.Halves.Regions[0]) }

func (e *seriesEvolver) moveSites() float64 { return float64(e.guess.RowDegree()) }

// reach is how many lines a move can cross.
func (e *seriesEvolver) reach() float64 { return e.HalfWidth / float64(e.Lines) }

func (e *seriesEvolver) boundBits(mesh int) float64 { return e.bits + lostPerMesh*float64(mesh) }

// isLopsided reports a Page curve whose region is so far below a half that long strings add nothing to its plateau.
func (e *seriesEvolver) isLopsided() bool {
	return e.Halves.FullLength && float64(e.Model.N)/2-e.region() > e.bits
}

// mixedAge counts the moves of an age that change a size, over the sites of a move.
func (e *seriesEvolver) mixedAge(age float64) float64 {
	return age * e.guess.MixingShare() / e.moveSites()
}

// bulkPoints counts those of all the vectors at a step, apart from the corner of a lopsided region.
func (e *seriesEvolver) bulkPoints(mesh int, step float64) (total float64) {
	age := step * math.Exp2(e.stepAge())
	if e.isLopsided() && e.mixedAge(age) > corneredAge {
		return 0
	}
	n := float64(e.Model.N)
	area := blobPerBit*e.bits/e.sites() + lobe*min(1, math.Exp(lobeLifetime-age))
	reached := frontSpeed * step * e.reach() / (n - e.region())
	influential := math.Inf(1)
	if mesh > 0 {
		influential = e.influentialPoints(mesh, step)
	}
	for vector, size := range e.Halves.Regions {
		share := -math.Expm1(-area - lobePerSites*(float64(size)-e.region())/n)
		if vector == 0 {
			share = min(share, reached)
		}
		total += 1 / math.Hypot(1/(share*e.Rows(0)), 1/influential)
	}
	return total
}

// livingSteps guesses how many steps count in full, before the vectors dwindle.
//
// A norm starts at 2^(c/2), so pruning by norms keeps the vector for a good part of the terms past the mean, however
// early the time. That part grows at the earliest times, when every term is smaller by about the same factor. Pruning
// by influence ends with the Poisson weights. Before a Page curve turns, its moments fall so fast that those well
// before the mean weigh most.
func (e *seriesEvolver) livingSteps(mesh int) float64 {
	const leastTail, mostTail, tailBesideProbe = 0.55, 0.9, 0.5
	const tailBitsPerMesh, tailPerSites, earlierPerSites = 15, 0.45, 1.5
	mean := e.meanSteps(e.latest())
	withinBits := func(mean, bits float64) float64 { return taylor.Steps(mean, func(float64) float64 { return bits }) }
	switch {
	case e.Halves.FullLength && mesh > 0:
		if e.mixedAge(math.Exp2(e.guess.Age(e.latest()))) < turningAge {
			mean *= 1 - earlierPerSites*e.guess.MixingShare()*e.region()/float64(e.Model.N)
		}
		return min(e.steps, withinBits(mean, e.bits))
	case e.Halves.FullLength:
		return mean + tailBesideProbe*(e.steps-mean)
	case mesh > 0:
		larger := float64(slices.Max(e.Halves.Regions)) - e.region()
		tail := leastTail + tailPerSites*larger/float64(e.Model.N)
		return min(mean+tail*(e.steps-mean), withinBits(mean, e.bits+tailBitsPerMesh*float64(mesh))) / 2
	}
	earliness := math.Log(e.steps / mean)
	tail := max(leastTail, mostTail*(1-3/(4+earliness)))
	return (mean + tail*(e.steps-mean)) / 2
}

// influentialPoints guesses how many points of a vector matter at a step, by the bound on their influence. They form a
// blob for each time that is still to come, with an area in proportion to the sites and to the bits. Where times are
// close their blobs merge. An early blob is thin, unless so many bits need moves that cross most of the grid.
func (e *seriesEvolver) influentialPoints(mesh int, step float64) float64 {
	const areaPerBit, areaBesideProbe, spreadPerAge, spreadPerCrossing, blobsPerWidth = 0.85, 0.45, 0.48, 0.07, 0.12
	times, latestAge := 0.0, 0.0
	sampled := e.sampledTimes()
	for i, t := range sampled {
		age := math.Exp2(e.guess.Age(t))
		isPast := 2*e.meanSteps(t) < step*e.pace() && i < len(sampled)-1
		isCornered := e.isLopsided() && e.mixedAge(age) > turningAge
		if !isPast && !isCornered {
			times++
			latestAge = age
		}
	}

	bits := e.boundBits(mesh)
	blobs := min(times, 1+blobsPerWidth*math.Sqrt(e.sites()/bits))
	crossing := e.bits * math.Sqrt(2*e.reach()) / e.sites()
	spread := min(1, spreadPerAge*latestAge+spreadPerCrossing*crossing*crossing)
	area := areaPerBit
	if e.Halves.FullLength {
		area = areaBesideProbe * math.Pow(2*e.region()/float64(e.Model.N), 0.75)
	}
	return area * e.sites() * bits * blobs * spread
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

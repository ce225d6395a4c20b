package saddle

import (
	"cmp"
	"math"
	"slices"
)

// gathering collects the distinct saddles at one age that have a positive determinant.
type gathering struct {
	*Problem
	age   float64
	roots []root
}

// unstable is the index of a root whose determinant is not positive.
const unstable = -1

// add returns the index of the root that it reaches from a start. If that is unstable, it adds those that split off.
func (g *gathering) add(start [3]float64) (index int, ok bool) {
	r, ok := g.solve(g.standard(start), g.age)
	switch {
	case !ok:
		return 0, false
	case r.determinant > 0:
		return g.keep(r), true
	case !g.hasSplitOff(r):
		g.split(r)
	}
	return unstable, true
}

// hasSplitOff reports whether a saddle is known that is lower than a root, and less symmetric.
func (g *gathering) hasSplitOff(r root) bool {
	return slices.ContainsFunc(g.roots, func(known root) bool {
		return len(known.keptBy) < len(r.keptBy) && known.density < r.density+densityNoise
	})
}

// lowest is the least density so far.
func (g *gathering) lowest() float64 {
	lowest := math.Inf(1)
	for _, r := range g.roots {
		lowest = min(lowest, r.density)
	}
	return lowest
}

func (g *gathering) keep(r root) (index int) {
	r.middle = g.standard(r.middle)
	index = slices.IndexFunc(g.roots, func(known root) bool { return distance(known.middle, r.middle) < samePoint })
	if index < 0 {
		g.roots = append(g.roots, r)
		return len(g.roots) - 1
	}
	return index
}

// split looks for the saddles that have split off a symmetric one. They lie along a valley that starts in its softest
// direction, and that may bend sharply. So it walks along the floor of that valley until the slope there changes sign.
func (g *gathering) split(r root) {
	const firstReach, longestStride, mostTries, furthest = 1e-5, 0.3, 150, 1
	soft := softestDirection(r, r.keptBy)
	floor, heading := r.middle, soft
	reach, stride := 0.0, longestStride
	firstSlope := 0.0
	for try := 0; try < mostTries && reach < furthest; try++ {
		step := max(firstReach, stride*reach)
		next := floor
		for i := range next {
			next[i] += step * heading[i]
		}
		residual, ok := g.settle(&next, r.keptBy)
		slope := dot(rough, residual, soft)
		isPast := ok && slope*firstSlope < 0
		if isPast && g.keepIfStable(next) {
			return
		}
		if !ok || isPast {
			stride /= 3
			continue
		}
		firstSlope = cmp.Or(firstSlope, slope)
		for i := range heading {
			heading[i] = (next[i] - floor[i]) / step
		}
		floor = next
		reach += step
		stride = min(1.5*stride, longestStride)
	}
}

func (g *gathering) keepIfStable(start [3]float64) bool {
	found, ok := g.solve(start, g.age)
	if !ok || !(found.determinant > 0) {
		return false
	}
	g.keep(found)
	return true
}

// softestDirection is a unit vector found by inverse iteration. It breaks the given symmetries, if any.
func softestDirection(r root, broken []symmetry) [3]float64 {
	soft := [3]float64{1, -0.7, 0.4} // in no special direction
	inverse := r.jacobian.inverseRows(rough)
	for range 8 {
		soft = applyRows(rough, inverse, soft)
		if len(broken) > 0 {
			kept := project(rough, broken, soft)
			for i := range soft {
				soft[i] -= kept[i]
			}
		}
		length := math.Sqrt(dot(rough, soft, soft))
		for i := range soft {
			soft[i] /= length
		}
	}
	return soft
}

// settle moves a point, only in the directions that some symmetries keep, until the residual has no part in those.
func (g *gathering) settle(m *[3]float64, directions []symmetry) (residual [3]float64, ok bool) {
	const mostRounds, converged = 12, 1e-9
	for range mostRounds {
		s, _, ok := g.shootRoughly(*m, nil, g.age)
		if !ok {
			break
		}
		kept, jacobian := s.within(rough, directions)
		next := stepBack(*m, applyRows(rough, jacobian.inverseRows(rough), kept))
		moved := distance(*m, next)
		*m = next
		if moved < converged {
			return s.residual, true
		}
	}
	return residual, false
}

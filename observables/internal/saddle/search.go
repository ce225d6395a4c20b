package saddle

import (
	"cmp"
	"math"
	"slices"
)

// This file finds saddles in float64, by Newton's method. It affects no digit of a saddle, but decides which is taken.

var rough arithmetic[float64] = floats{}

// root is a saddle that is a path of the walk.
type root struct {
	middle [3]float64
	// keptBy lists the symmetries that leave it as it is.
	keptBy      []symmetry
	density     float64
	determinant float64
	jacobian    matrix[float64]
}

func byDensity(a, b root) int { return cmp.Compare(a.density, b.density) }

// samePoint is the relative distance within which two middles count as one.
const samePoint = 1e-5

// densityNoise is more than the error of a density in float64.
const densityNoise = 1e-12

// distance is relative, since a late saddle has a tiny x and a tiny w.
func distance(m, n [3]float64) float64 {
	x, z := max(m[0], n[0]), max(m[1], n[1])
	return max(math.Abs(m[0]-n[0])/x, math.Abs(m[1]-n[1])/z, math.Abs(m[2]-n[2])/min(x, z))
}

// shootRoughly fails if the path strays far from those of the walk. It also returns how far it strays at all.
//
// The walk's vectors have no negative entry, so its means have x ≥ |w| and |z| ≤ 1.
func (p *Problem) shootRoughly(middle [3]float64, keptBy []symmetry, age float64) (
	s shot[float64], strayed float64, ok bool,
) {
	const tolerance, far, largestX = 1e-14, 0.5, 3
	isNear := func(m []float64) bool {
		strayed = max(strayed, math.Abs(m[2])-m[0], math.Abs(m[1])-1)
		return strayed < far && m[0] < largestX
	}
	steps := p.steps(age)
	var ends [][]float64
	for _, direction := range directionsOf(keptBy) {
		end := startOf(rough, p.varied, middle)
		if !p.varied.Rough(end, constantsOf(rough, p.couplings, age, direction, steps), steps, tolerance, isNear) {
			return s, 0, false
		}
		ends = append(ends, end)
	}
	return newShot(rough, p, middle, age, ends), strayed, true
}

// solve keeps the symmetries of its start. It refuses a root that is unstable even among the points with those
// symmetries: that is the barrier between two branches.
func (p *Problem) solve(m [3]float64, age float64) (root, bool) {
	const mostRounds, freeRounds, slowest, converged, noisy, offPath = 60, 6, 0.9, 1e-8, 1e-5, 1e-4
	keptBy := p.symmetriesKeeping(m)
	m = project(rough, keptBy, m)
	previous := math.Inf(1)
	for round := range mostRounds {
		s, strayed, ok := p.shootRoughly(m, keptBy, age)
		if !ok {
			break
		}
		residual, jacobian := s.within(rough, keptBy)
		next := stepBack(m, applyRows(rough, jacobian.inverseRows(rough), residual))
		moved := distance(m, next)
		if moved < converged || moved < noisy && moved > slowest*previous {
			return p.newRoot(next, s), strayed < offPath && jacobian.determinant(rough) > 0
		}
		if math.IsNaN(moved) || round >= freeRounds && moved > slowest*previous {
			break
		}
		m = next
		previous = moved
	}
	return root{}, false
}

// stepBack shortens a step of Newton's method that would change x or z by more than half.
func stepBack(m, step [3]float64) [3]float64 {
	const most = 0.5
	length := max(math.Abs(step[0])/m[0], math.Abs(step[1])/m[1], math.Abs(step[2])/min(m[0], m[1]))
	for i := range m {
		m[i] -= step[i] * min(1, most/length)
	}
	return m
}

func (p *Problem) symmetriesKeeping(m [3]float64) []symmetry {
	moves := func(s symmetry) bool { return distance(m, image(rough, s, m)) > samePoint }
	keptBy := slices.DeleteFunc(slices.Clone(p.symmetries), moves)
	if len(keptBy) == 2 { // They are no group without their product.
		return p.symmetries
	}
	return keptBy
}

func (p *Problem) newRoot(m [3]float64, s shot[float64]) root {
	r := root{keptBy: p.symmetriesKeeping(m), density: s.density(rough, p), jacobian: s.jacobian}
	r.determinant = s.determinant(rough)
	r.middle = project(rough, r.keptBy, m)
	return r
}

// standard picks among the images of a point the one with z ≥ x, and then w ≥ 0. A late saddle then waits beside the
// fixed point z = 1, where a float64 holds its tiny x and w to full precision.
func (p *Problem) standard(m [3]float64) [3]float64 {
	best := m
	for _, s := range p.symmetries {
		other := image(rough, s, m)
		if other[1] > best[1] || other[1] == best[1] && other[2] > best[2] {
			best = other
		}
	}
	return best
}

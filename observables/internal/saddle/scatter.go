package saddle

import (
	"math"
	"slices"
)

// scatter looks for branches that no known one leads to. It starts from a guess at the latest branch, and from points
// between the two fixed points, x = 1 and z = 1.
func (g *gathering) scatter() {
	const high = 0.95
	starts := [][3]float64{g.frozenMiddle()}
	for _, low := range []float64{0.05, 0.2, 0.5} {
		for _, start := range [][3]float64{{low, high, 0}, {high, low, 0}} {
			if g.kind != AC {
				start[2] = low / 2
			}
			start = g.standard(start)
			if !slices.Contains(starts, start) {
				starts = append(starts, start)
			}
		}
	}
	for _, start := range starts {
		g.keepIfStable(start)
	}
}

// frozenMiddle has the means in the middle of a path whose field stays at that of z = 1, which is A = Z/2.
//
// The latest branch tends to it as q grows. The field is then so steep in z that Newton's method needs such a start.
func (g *gathering) frozenMiddle() [3]float64 {
	share := toFloat(g.share)
	age := g.age
	if first := g.couplings[0]; first.Q == 2 { // Its terms do not move m.
		age *= 1 - toFloat(first.Weight)
	}
	half := age / 2
	switch g.kind {
	case AC:
		return [3]float64{share / math.Cosh(half), 1 - share + share*math.Tanh(half), 0}
	case AD:
		x := math.Exp(-half)
		return [3]float64{x, 1, (2*share - 1) * x}
	}
	// A path of the Page curve is one half of a path of S_AC that is twice as long.
	x := share / math.Cosh(age)
	return [3]float64{x * math.Cosh(half), 1 - share + share*math.Tanh(age), x * math.Sinh(half)}
}

// probe looks for the close rivals of the lowest saddle, on which a step along a branch may have landed instead.
func (g *gathering) probe() {
	const softDeterminant, nearHalf = 0.25, 0.45
	if len(g.roots) == 0 || !g.scrambles() {
		return
	}
	lowest := slices.MinFunc(g.roots, byDensity)
	if lowest.determinant < softDeterminant && !lowest.isWaiting() {
		g.probeValley(lowest)
	}
	if !g.isHalf() && toFloat(g.share) > nearHalf {
		g.probePartner(lowest)
	}
}

// probeValley starts on both sides of a soft saddle. Near the end of a line of jumps, two branches coexist only between
// two rungs. Both lie in one valley, and from further out in it Newton's method reaches the outermost.
func (g *gathering) probeValley(r root) {
	soft := softestDirection(r, nil)
	size := min(r.middle[0], r.middle[1])
	for _, reach := range []float64{-0.5, -0.15, 0.15, 0.5} {
		start := r.middle
		for i := range start {
			start[i] += reach * size * soft[i]
		}
		g.keepIfStable(start)
	}
}

// probePartner starts from what would be a symmetric partner if the halves were equal. It is lower if it has z > x.
func (g *gathering) probePartner(r root) {
	if r.middle[0] > r.middle[1] {
		g.keepIfStable(image(rough, hadamard, r.middle))
	}
}

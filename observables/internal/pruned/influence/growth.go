package influence

import (
	"math"
	"slices"

	"github.com/bsyk-exact/bsyk/observables/internal/pruned/lattice"
)

// # The growth of a spline
//
// Let Z = 2^φ for a spline φ. At a point p, (PZ)/Z is the sum of the entries of P times 2^(φ(p + m) − φ(p)), over the
// moves m = (k, l). By Taylor's theorem and 2|kl| ≤ k² + l², that exponent is at most
//
//	k·∂φ/∂a + l·∂φ/∂b + k²·α + l²·β,
//
// where 2α bounds ∂²φ/∂a² + |∂²φ/∂a∂b| from above on the pieces around p, and 2β likewise. These are the bends.
//
// On a piece, each slope of φ is a mean of its nine slopes at the nodes, with the weights that give φ itself. So is
// any plane, such as those of the rates. The logarithm of a sum of powers is convex in their exponents. So the
// logarithm of (PZ)/Z at p is at most the same mean of nine numbers: the growth at each node, which is that logarithm
// for the node's own rates and slopes.
//
// The nodes are below 2^25 in size, and so are rounded by less than 2^−25. With a reach of at most 16, that changes a
// bend times k² by about 2^−18 if the other axis has just one site, and otherwise by less. With the errors of exp2 and
// log2, and the rounding of a slab's rise, a step errs by less than 2^−17, which slack covers.

const (
	// MostReach is the longest move along an axis that the proof covers.
	MostReach = 16
	mostValue = 1 << 24
	slack     = 0x1p-16
	// These bound what the slope and the bend of one axis add to an exponent, so that no power underflows. A product of
	// two with a rate may, but loses nothing beside the rate of staying, which is at least 2^−300.
	mostRise, mostBending = 300, 30
)

// grower finds the growth of splines. It works on whole rows, so that the processor can overlap many nodes.
type grower struct {
	mesh
	*rates
	// bends holds α and β for each piece, and then for the nodes that it starts with.
	bends   [2]table
	scratch table
	// overSpans has, for each node along b, the inverse of the distance between those on either side.
	overSpans []float64

	// inputs are those of the latest growth of each node. A mended spline leaves most of them as they were.
	inputs [][]input
	growth table
	// powers has, along a and along b and for each k from −reach to reach, a row of 2^(k·slope + k²·bend).
	powers [2]table
	extra  []float64 // scratch space for a row
}

// input has the slopes and the bends of a node, along a and along b.
type input struct{ slopes, bends [2]float64 }

func newGrower(m mesh, r *rates) *grower {
	g := &grower{mesh: m, rates: r, scratch: m.newPieces(), growth: m.newNodes()}
	for axis := range 2 {
		g.bends[axis] = m.newPieces()
		g.powers[axis] = newTable(2*r.reach+1, m.b.nodes())
		add(g.powers[axis], 1)
	}
	g.extra = make([]float64, m.b.nodes())
	for j := range m.b.nodes() {
		before, after := m.b.around(j)
		g.overSpans = append(g.overSpans, 1/(m.b.places[after]-m.b.places[before]))
	}
	unknown := input{slopes: [2]float64{math.NaN()}}
	for range m.a.nodes() {
		g.inputs = append(g.inputs, slices.Repeat([]input{unknown}, m.b.nodes()))
	}
	return g
}

// grow returns the growth at each node. The table lasts until the next call.
func (g *grower) grow(nodes table) table {
	g.findBends(nodes)
	for _, bends := range g.bends {
		g.spread(bends)
	}
	for i := range nodes {
		changed := g.findInputs(nodes, i)
		if !changed.IsEmpty() {
			g.growRow(i, changed)
		}
	}
	return g.growth
}

// findBends uses that the second derivatives on a piece are means of the second differences of its nodes.
func (g *grower) findBends(nodes table) {
	for p := range g.a.pieces {
		overA := 1 / g.a.length(p)
		for q := range g.b.pieces {
			overB := 1 / g.b.length(q)
			x, y, z := nodes[2*p][2*q:][:3], nodes[2*p+1][2*q:][:3], nodes[2*p+2][2*q:][:3]
			alongA := larger(larger(x[0]-2*y[0]+z[0], x[1]-2*y[1]+z[1]), larger(x[2]-2*y[2]+z[2], 0))
			alongB := larger(larger(x[0]-2*x[1]+x[2], y[0]-2*y[1]+y[2]), larger(z[0]-2*z[1]+z[2], 0))
			twist := 2 * overA * overB * larger(twistOf(x, y), twistOf(y, z))
			g.bends[0][p][q] = alongA*overA*overA + twist
			g.bends[1][p][q] = alongB*overB*overB + twist
		}
	}
}

func twistOf(x, y []float64) float64 {
	return larger(math.Abs(x[0]-x[1]-y[0]+y[1]), math.Abs(x[1]-x[2]-y[1]+y[2]))
}

// spread makes the bend of a piece serve the two nodes along each axis that it starts with. Those are also on the
// piece before, and no move is longer than a piece. So it takes the largest from two pieces before to one after.
func (g *grower) spread(bends table) {
	last := len(bends) - 1
	for p, row := range g.scratch {
		w, x, y, z := bends[max(0, p-2)], bends[max(0, p-1)], bends[p], bends[min(p+1, last)]
		for q := range row {
			row[q] = larger(larger(w[q], x[q]), larger(y[q], z[q]))
		}
	}
	for p, row := range g.scratch {
		for q := range row {
			bends[p][q] = larger(larger(row[max(0, q-2)], row[max(0, q-1)]), larger(row[q], row[min(q+1, len(row)-1)]))
		}
	}
}

// findInputs spans the nodes of a row whose inputs have changed. The slope at a node is that of the straight line
// through the nodes on either side. At a knot it serves both pieces, since the node lies on that line.
func (g *grower) findInputs(nodes table, i int) lattice.Stretch {
	up, down := g.a.around(i)
	overSpan := 1 / (g.a.places[down] - g.a.places[up])
	row, inputs := nodes[i], g.inputs[i]
	before, after := nodes[up][:len(row)], nodes[down][:len(row)]
	p := min(i/2, g.a.pieces-1)
	alphas, betas := g.bends[0][p], g.bends[1][p]

	changed := lattice.Stretch{Low: len(row)}
	for j := range row {
		left, right := max(0, j-1), min(j+1, len(row)-1)
		q := min(j/2, len(alphas)-1)
		slopeA := (after[j] - before[j]) * overSpan
		slopeB := (row[right] - row[left]) * g.overSpans[j]
		in := &inputs[j]
		if in.slopes[0] != slopeA || in.slopes[1] != slopeB || in.bends[0] != alphas[q] || in.bends[1] != betas[q] {
			in.slopes[0] = slopeA
			in.slopes[1] = slopeB
			in.bends[0] = alphas[q]
			in.bends[1] = betas[q]
			changed = lattice.Stretch{Low: min(changed.Low, j), High: j + 1}
		}
	}
	return changed
}

// growRow makes the growth infinite if some input is past the limits of the proof.
func (g *grower) growRow(i int, s lattice.Stretch) {
	sums := g.growth[i][s.Low:s.High]
	inputs := g.inputs[i][s.Low:s.High]
	if !g.findPowers(0, inputs) || !g.findPowers(1, inputs) {
		add(table{sums}, math.Inf(1))
		return
	}

	clear(sums)
	for index, m := range g.moves {
		entries := g.entries[index][i][s.Low:][:len(sums)]
		alongA, alongB := g.powers[0][g.reach+m.a][:len(sums)], g.powers[1][g.reach+m.b][:len(sums)]
		for j := range sums {
			sums[j] += entries[j] * alongA[j] * alongB[j]
		}
	}
	for j, sum := range sums {
		if sum <= math.MaxFloat64 {
			sums[j] = log2(sum) + slack
		}
	}
}

// findPowers reports whether the slopes and the bends along an axis are within the limits of the proof.
func (g *grower) findPowers(axis int, inputs []input) bool {
	reach := g.reach
	steepest := mostRise / float64(reach)
	sharpest := min(1, mostBending/float64(reach*reach))
	powers := g.powers[axis]
	extra := g.extra[:len(inputs)]
	firstUp, firstDown := powers[reach+1][:len(inputs)], powers[reach-1][:len(inputs)]
	for j := range inputs {
		slope, bend := inputs[j].slopes[axis], inputs[j].bends[axis]
		if !(math.Abs(slope) <= steepest && bend <= sharpest) {
			return false
		}
		bent := 1 + bend // at least 2^bend, as the bend is between 0 and 1
		rise := exp2(slope)
		extra[j] = 1
		firstUp[j] = bent * rise
		firstDown[j] = bent / rise
	}

	// The ratio of the power at k to the one before grows by bent² = firstUp·firstDown each time.
	for k := 2; k <= reach; k++ {
		up, down := powers[reach+k][:len(inputs)], powers[reach-k][:len(inputs)]
		lastUp, lastDown := powers[reach+k-1][:len(inputs)], powers[reach-k+1][:len(inputs)]
		for j := range extra {
			extra[j] *= firstUp[j] * firstDown[j]
			up[j] = lastUp[j] * firstUp[j] * extra[j]
			down[j] = lastDown[j] * firstDown[j] * extra[j]
		}
	}
	return true
}

// larger is quicker than the built-in function, which also orders zeros and passes on what is not a number.
func larger(x, y float64) float64 {
	if x > y {
		return x
	}
	return y
}

package influence

import (
	"math"

	"github.com/bsyk-exact/bsyk/observables/internal/pruned/lattice"
)

// axis cuts the numbers from 0 to some count of sites into pieces, for a quadratic spline with a continuous slope.
//
//	knots       0─────────k₁──────────────k₂───────────────────k₃
//	nodes       0    1    2       3       4         5          6
//	controls    0    1            2                 3          4
//
// The controls are free. The node at an inner knot lies on the straight line between the controls on either side.
// At the part u of a piece, the spline is the mean of its three nodes with the weights (1 − u)², 2u(1 − u) and u².
type axis struct {
	pieces int
	knots  []int
	places []float64 // of the nodes
	blends []blend   // for each whole number
}

// blend says how a point mixes three nodes.
type blend struct {
	first   int
	weights [3]float64
}

func (b *blend) of(nodes []float64) float64 {
	nodes = nodes[b.first:][:3]
	return b.weights[0]*nodes[0] + b.weights[1]*nodes[1] + b.weights[2]*nodes[2]
}

// growthPerPiece, in lengths of the first, makes pieces grow as the square root of their place. A logarithm of chances
// bends most sharply where few sites are taken, with a second derivative of about 1 over their number.
const growthPerPiece = 1.0 / 8

// guessPieces is about how many newAxis makes.
func guessPieces(sites, first int) float64 {
	return (math.Sqrt(1+2*growthPerPiece*float64(sites)/float64(first)) - 1) / growthPerPiece
}

// newAxis makes no piece shorter than the first, unless there is only one.
func newAxis(sites, first int) axis {
	x := axis{knots: []int{0}}
	for end := 0; end < sites; x.pieces++ {
		length := int(float64(first) * (1 + growthPerPiece*float64(x.pieces)))
		end += length
		if sites-end < max(first, length/2) {
			end = sites
		}
		x.knots = append(x.knots, end)
	}

	x.places = []float64{0}
	for piece := range x.pieces {
		from, to := float64(x.knots[piece]), float64(x.knots[piece+1])
		x.places = append(x.places, (from+to)/2, to)
		points := x.points(piece)
		for point := points.Low; point < points.High; point++ {
			u := (float64(point) - from) / (to - from)
			x.blends = append(x.blends, blend{2 * piece, [3]float64{(1 - u) * (1 - u), 2 * u * (1 - u), u * u}})
		}
	}
	return x
}

func (x axis) controls() int { return x.pieces + 2 }

func (x axis) nodes() int { return len(x.places) }

func (x axis) length(piece int) float64 { return float64(x.knots[piece+1] - x.knots[piece]) }

// points spans the whole numbers of a piece. A knot belongs to the piece that it starts, if there is one.
func (x axis) points(piece int) lattice.Stretch {
	s := lattice.Stretch{Low: x.knots[piece], High: x.knots[piece+1]}
	if piece == x.pieces-1 {
		s.High++
	}
	return s
}

// around names the nodes on either side of one. At an end, it is one of them itself.
func (x axis) around(node int) (before, after int) { return max(0, node-1), min(node+1, 2*x.pieces) }

// nodeOf finds the node that equals a control.
func (x axis) nodeOf(control int) int { return min(max(0, 2*control-1), 2*x.pieces) }

// parents names the two controls of which a node is a mean. They may be the same.
func (x axis) parents(node int) (first, second int) {
	switch node {
	case 0:
		return 0, 0
	case 2 * x.pieces:
		return x.pieces + 1, x.pieces + 1
	}
	return (node + 1) / 2, node/2 + 1
}

// partOf says how far an inner knot's node lies from the node before it to the one after.
func (x axis) partOf(node int) float64 {
	return (x.places[node] - x.places[node-1]) / (x.places[node+1] - x.places[node-1])
}

// expand finds the nodes of a spline on the axis.
func (x axis) expand(nodes, controls []float64) {
	nodes[0] = controls[0]
	nodes[1] = controls[1]
	for c := 2; c <= x.pieces; c++ {
		nodes[2*c-2] = controls[c-1] + x.partOf(2*c-2)*(controls[c]-controls[c-1])
		nodes[2*c-1] = controls[c]
	}
	nodes[2*x.pieces] = controls[x.pieces+1]
}

// table has a row for each control, piece or node along a, and in that an entry for each along b.
type table [][]float64

func newTable(rows, columns int) table {
	entries := make([]float64, rows*columns)
	t := make(table, rows)
	for i := range t {
		t[i] = entries[i*columns:][:columns]
	}
	return t
}

// mesh is the two axes of a spline on the grid, which along each is a spline of that axis.
type mesh struct{ a, b axis }

func (m mesh) newControls() table { return newTable(m.a.controls(), m.b.controls()) }

func (m mesh) newPieces() table { return newTable(m.a.pieces, m.b.pieces) }

func (m mesh) newNodes() table { return newTable(m.a.nodes(), m.b.nodes()) }

// expand finds the nodes of a spline on the grid.
func (m mesh) expand(nodes, controls table) {
	for c, row := range controls {
		m.b.expand(nodes[m.a.nodeOf(c)], row)
	}
	for i := 2; i < len(nodes)-1; i += 2 {
		part := m.a.partOf(i)
		row := nodes[i]
		before, after := nodes[i-1][:len(row)], nodes[i+1][:len(row)]
		for j := range row {
			row[j] = before[j] + part*(after[j]-before[j])
		}
	}
}

// at evaluates a spline.
func (m mesh) at(nodes table, a, b int) float64 {
	alongA, alongB := &m.a.blends[a], &m.b.blends[b]
	rows := nodes[alongA.first:][:3]
	weights := &alongA.weights
	return weights[0]*alongB.of(rows[0]) + weights[1]*alongB.of(rows[1]) + weights[2]*alongB.of(rows[2])
}

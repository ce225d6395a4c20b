package influence

import (
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/bsyk-exact/bsyk/internal/checks/thorough"
	"github.com/bsyk-exact/bsyk/observables/internal/pruned/lattice"
	"github.com/bsyk-exact/bsyk/observables/internal/pruned/lattice/latticetest"
)

// plainError is more than the plain sums of these tests err by.
const plainError = 1e-11

// logs is a function on the grid, by its binary logarithms.
type logs func(a, b int) float64

func logOf(n *big.Int) float64 {
	x, _ := n.Float64()
	return math.Log2(x)
}

// stepPlainly is the logarithm of PZ at a point.
func stepPlainly(w latticetest.Walk, z logs, a, b int) float64 {
	terms := []float64{logOf(new(big.Int).Add(w.Shift, &w.Diagonal[(a+b)/2])) + z(a, b)}
	for _, t := range w.Terms {
		rate := logOf(&w.ATables[t.ATable][a]) + logOf(&w.BTables[t.BTable][b])
		if !math.IsInf(rate, -1) {
			terms = append(terms, rate+z(a+t.AStep, b+t.BStep))
		}
	}
	largest := slices.Max(terms)
	if math.IsInf(largest, -1) {
		return largest
	}
	sum := 0.0
	for _, term := range terms {
		sum += math.Exp2(term - largest)
	}
	return largest + math.Log2(sum) - logOf(w.Shift)
}

func eachPoint(g lattice.Grid, visit func(a, b int)) {
	for line := range g.Lines() {
		for a := g.Points(line).Low; a < g.Points(line).High; a++ {
			visit(a, g.Size(line)-a)
		}
	}
}

// leap always takes one move, wherever that stays on the grid. The bound on its growth has nothing to spare.
func leap(g lattice.Grid, m move) latticetest.Walk {
	table := func(sites, step int) []big.Int {
		entries := make([]big.Int, sites+1)
		for i := max(0, -step); i <= min(sites, sites-step); i++ {
			entries[i].SetInt64(1)
		}
		return entries
	}
	w := latticetest.Stay(g, 1, table(g.A, m.a), table(g.B, m.b), big.NewInt(1))
	w.Terms[0] = lattice.Term{AStep: m.a, BStep: m.b}
	return w
}

// checkGrowth returns the most by which the bound is above the truth, at the points where that is not zero.
func checkGrowth(t *testing.T, w latticetest.Walk, m mesh, controls table) (excess float64) {
	t.Helper()
	nodes := m.newNodes()
	m.expand(nodes, controls)
	g := newGrower(m, newRates(m, w.Matrix, w.Shift))
	g.grow(m.newNodes()) // What it remembers of another spline must not count.
	growth := g.grow(nodes)
	z := func(a, b int) float64 { return m.at(nodes, a, b) }
	eachPoint(w.Grid, func(a, b int) {
		truth := stepPlainly(w, z, a, b) - z(a, b)
		bound := m.at(growth, a, b)
		if bound < truth-plainError {
			t.Fatalf("at (%d, %d), the moves %v grow by %v, and not by %v", a, b, g.moves, truth, bound)
		}
		if !math.IsInf(truth, -1) {
			excess = max(excess, bound-truth)
		}
	})
	return excess
}

func controlsOf(m mesh, f func(a, b float64) float64) table {
	controls := m.newControls()
	for i, row := range controls {
		for j := range row {
			row[j] = f(m.a.places[m.a.nodeOf(i)], m.b.places[m.b.nodeOf(j)])
		}
	}
	return controls
}

var leaps = []move{{2, 0}, {-2, 0}, {0, 2}, {0, -2}, {1, 1}, {1, -1}, {3, -1}, {-3, 1}, {-1, -3}, {2, 2}}

func TestTheGrowthOfAPlaneIsExact(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	g := lattice.Grid{A: 20, B: 15}
	m := mesh{newAxis(g.A, 4), newAxis(g.B, 4)}
	for _, move := range leaps {
		slopeA, slopeB := random.NormFloat64()*9, random.NormFloat64()*9
		plane := controlsOf(m, func(a, b float64) float64 { return slopeA*a + slopeB*b })
		if excess := checkGrowth(t, leap(g, move), m, plane); excess > 2*slack {
			t.Errorf("the move %v has %g bits too many", move, excess)
		}
	}
}

// Each needs another part of the bends.
func TestTheGrowthOfACurvedSplineIsBounded(t *testing.T) {
	g := lattice.Grid{A: 30, B: 25, Parity: 1}
	m := mesh{newAxis(g.A, 3), newAxis(g.B, 3)}
	for _, move := range leaps {
		w := leap(g, move)
		for _, size := range []float64{-0.1, 0.1} {
			checkGrowth(t, w, m, controlsOf(m, func(a, _ float64) float64 { return size * a * a }))
			checkGrowth(t, w, m, controlsOf(m, func(_, b float64) float64 { return size * b * b }))
			checkGrowth(t, w, m, controlsOf(m, func(a, b float64) float64 { return size * a * b }))
			for _, kink := range []float64{9, 11, 13} {
				checkGrowth(t, w, m, controlsOf(m, func(a, _ float64) float64 { return size * max(a, kink) }))
				checkGrowth(t, w, m, controlsOf(m, func(_, b float64) float64 { return size * max(b, kink) }))
			}
		}
	}
}

// The spline bends on a single piece, and is otherwise straight. Moves into that piece from either side must feel it.
func TestABendReachesThePiecesBeside(t *testing.T) {
	g := lattice.Grid{A: 22, B: 22}
	m := mesh{newAxis(g.A, 4), newAxis(g.B, 4)}
	for _, step := range []int{-4, 4} {
		for piece := range m.a.pieces {
			kink := m.a.places[2*piece+1]
			checkGrowth(t, leap(g, move{step, 0}), m, controlsOf(m, func(a, _ float64) float64 { return max(a, kink) }))
			checkGrowth(t, leap(g, move{0, step}), m, controlsOf(m, func(_, b float64) float64 { return max(b, kink) }))
		}
	}
}

// One entry stands out from the rest, and the flat spline adds nothing to hide it.
func TestEveryEntryOfTheMatrixCounts(t *testing.T) {
	for parity := range 2 {
		g := lattice.Grid{A: 10, B: 7, Parity: parity}
		m := mesh{newAxis(g.A, 3), newAxis(g.B, 3)}
		for line := range g.Lines() {
			w := leap(g, move{})
			w.Shift = big.NewInt(1000)
			w.Diagonal = slices.Repeat([]big.Int{*big.NewInt(-999)}, g.Lines())
			w.Diagonal[line] = *big.NewInt(-1)
			checkGrowth(t, w, m, m.newControls())
		}
		for a := range g.A + 1 {
			w := leap(g, move{})
			w.ATables[0][a].SetInt64(1000)
			checkGrowth(t, w, m, m.newControls())
		}
	}
}

// Each spline follows a flat one, and the first four leave some nodes with all their inputs but one.
func TestARememberedGrowthIsThatOfAFreshStart(t *testing.T) {
	random := rand.New(rand.NewPCG(8, 8))
	w := leap(lattice.Grid{A: 24, B: 24}, move{2, -2})
	m := mesh{newAxis(w.A, 3), newAxis(w.B, 3)}
	rates := newRates(m, w.Matrix, w.Shift)
	used := newGrower(m, rates)
	nodes := m.newNodes()
	for _, f := range []func(a, b float64) float64{
		func(a, _ float64) float64 { return a },
		func(_, b float64) float64 { return b },
		func(a, _ float64) float64 { return max(a, 12) },
		func(_, b float64) float64 { return max(b, 12) },
		func(_, _ float64) float64 { return random.Float64() },
	} {
		used.grow(m.newNodes())
		m.expand(nodes, controlsOf(m, f))
		if !slices.EqualFunc(used.grow(nodes), newGrower(m, rates).grow(nodes), slices.Equal) {
			t.Error("the growth depends on the spline before")
		}
	}
}

func TestTheGrowthOfAnySplineIsBounded(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	for trial := range thorough.Pick(60, 400) {
		g := lattice.Grid{A: 1 + random.IntN(30), B: 1 + random.IntN(30), Parity: random.IntN(2)}
		counts := [][]int{{2}, {4}, {6}, {2, 4}}[random.IntN(4)]
		w := latticetest.Flips(g, latticetest.PowerOfThree(random.Int64N(2)*90), counts...)
		if trial%3 == 0 {
			w = leap(g, leaps[random.IntN(len(leaps))])
		}
		finest := reachOf(w.Matrix) + random.IntN(4)
		m := mesh{newAxis(g.A, finest), newAxis(g.B, finest)}
		slopeA, slopeB := random.NormFloat64()*4, random.NormFloat64()*4
		roughness := []float64{0, 0.1, 2}[random.IntN(3)]
		checkGrowth(t, w, m, controlsOf(m, func(a, b float64) float64 {
			return slopeA*a + slopeB*b + roughness*random.NormFloat64()
		}))
	}
}

// Some power would underflow or overflow.
func TestPastItsLimitsTheGrowthIsInfinite(t *testing.T) {
	g := lattice.Grid{A: 12, B: 12}
	m := mesh{newAxis(g.A, 3), newAxis(g.B, 3)}
	w := leap(g, move{3, -1})
	for name, f := range map[string]func(a, b float64) float64{
		"steep": func(a, b float64) float64 { return -400*a - 1000*b },
		"bent":  func(a, _ float64) float64 { return 2 * a * a },
	} {
		nodes := m.newNodes()
		m.expand(nodes, controlsOf(m, f))
		growth := newGrower(m, newRates(m, w.Matrix, w.Shift)).grow(nodes)
		if !math.IsInf(growth[3][3], 1) {
			t.Errorf("a %s spline grows by %g", name, growth[3][3])
		}
	}
}

func TestPowersAndLogarithmsKeepTheirBounds(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 3))
	for range 20_000 {
		x := (2*random.Float64() - 1) * []float64{1, 1000}[random.IntN(2)]
		power := math.Exp2(x)
		if math.Abs(exp2(x)/power-1) > 0x1p-31 || math.Abs(log2(power)-x) > 0x1p-28 {
			t.Fatalf("2^%v is %v, and its logarithm %v", x, exp2(x), log2(power))
		}
	}
}

// Outside its domain exp2 gives any number, and a sum without the floor could underflow.
func TestATinyRateKeepsItsFloor(t *testing.T) {
	for _, log := range []float64{-301, -1100, logOfZero} {
		if got := powerAbove(log); got != 0x1p-300 {
			t.Errorf("2^%g is bounded by %g", log, got)
		}
	}
}

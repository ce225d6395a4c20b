package pruned

import (
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/bsyk-exact/bsyk/bigmath"
	"github.com/bsyk-exact/bsyk/internal/kernels/doubles"
	"github.com/bsyk-exact/bsyk/internal/kernels/simd"
	"github.com/bsyk-exact/bsyk/observables/internal/pruned/lattice"
)

// fine is far more than any tier of these tests has.
const fine = bigmath.Prec(320)

var (
	onlyLimbs = Precision{Limbs: 2}
	allTiers  = Precision{[]doubles.Words{1, 2}, 3}
	// precisions has every list of tiers that a state may have.
	precisions = []Precision{
		{Words: []doubles.Words{1}},
		{Words: []doubles.Words{2}},
		{Words: []doubles.Words{1, 2}},
		onlyLimbs,
		{[]doubles.Words{1}, 4},
		{[]doubles.Words{2}, 3},
		allTiers,
	}
)

// bitsOf is the length of a tier's numbers.
func (p Precision) bitsOf(tier int) float64 {
	if tier == len(p.Words) {
		return 52 * float64(p.Limbs)
	}
	return 53 * float64(p.Words[tier])
}

func choose(n, k int) *big.Int {
	if k > n {
		return new(big.Int)
	}
	return new(big.Int).Binomial(int64(n), int64(k))
}

// flips is the walk that flips `count` of A + B coins at a time, at the given rate for each choice of them.
func flips(grid lattice.Grid, count int, rate *big.Int) (m lattice.Matrix, shift *big.Int) {
	table := func(sites, down, up int, factor *big.Int) []big.Int {
		entries := make([]big.Int, sites+1)
		for s := range entries {
			entries[s].Mul(choose(s, down), choose(sites-s, up))
			entries[s].Mul(&entries[s], factor)
		}
		return entries
	}
	weights := func(sites int) []bigmath.Ball {
		balls := []bigmath.Ball{bigmath.Int(1)}
		for s := range sites {
			balls = append(balls, fine.QuoInt(fine.MulInt(balls[s], int64(sites-s)), int64(s+1)))
		}
		return balls
	}

	m = lattice.Matrix{Grid: grid, Weights: lattice.Product{A: weights(grid.A), B: weights(grid.B)}}
	for inA := range count + 1 {
		inB := count - inA
		for downA := range inA + 1 {
			for downB := range inB + 1 {
				index := len(m.Terms)
				term := lattice.Term{AStep: inA - 2*downA, BStep: inB - 2*downB, ATable: index, BTable: index}
				m.Terms = append(m.Terms, term)
				m.ATables = append(m.ATables, table(grid.A, downA, inA-downA, rate))
				m.BTables = append(m.BTables, table(grid.B, downB, inB-downB, big.NewInt(1)))
			}
		}
	}
	total := new(big.Int).Mul(choose(grid.A+grid.B, count), rate)
	m.Diagonal = slices.Repeat([]big.Int{*new(big.Int).Neg(total)}, grid.Lines())
	return m, total.Add(total, new(big.Int).Rsh(total, 2))
}

type point struct{ a, b int }

// entry multiplies the midpoints of a Product.
func entry(v lattice.Product, p point) bigmath.Ball {
	if p.a >= len(v.A) || p.b >= len(v.B) {
		return bigmath.Ball{}
	}
	return fine.Mul(bigmath.Exact(v.A[p.a].Mid()), bigmath.Exact(v.B[p.b].Mid()))
}

// trueRow gives the entries of P that a point takes from.
func trueRow(s *System, shift *big.Int, p point) map[point]bigmath.Ball {
	counts := map[point]*big.Int{p: new(big.Int).Add(shift, &s.Diagonal[(p.a+p.b)/2])}
	for _, t := range s.Terms {
		ways := new(big.Int).Mul(&s.ATables[t.ATable][p.a], &s.BTables[t.BTable][p.b])
		from := point{p.a + t.AStep, p.b + t.BStep}
		if counts[from] != nil {
			ways.Add(ways, counts[from])
		}
		if ways.Sign() > 0 {
			counts[from] = ways
		}
	}
	row := map[point]bigmath.Ball{}
	for from, count := range counts {
		row[from] = fine.Quo(fine.BigInt(count), fine.BigInt(shift))
	}
	return row
}

// trueMoments takes every step on every point, in balls, from the midpoints.
func trueMoments(s System, goal Goal) (moments []bigmath.Ball) {
	x := map[point]bigmath.Ball{}
	rows := map[point]map[point]bigmath.Ball{}
	for a := range s.A + 1 {
		for b := (a + s.Parity) % 2; b <= s.B; b += 2 {
			x[point{a, b}] = entry(s.Vectors[0], point{a, b})
			rows[point{a, b}] = trueRow(&s, goal.Shift, point{a, b})
		}
	}
	for n := 0; n <= goal.Last; n++ {
		for o := 0; n >= goal.First && o < len(s.Outputs); o++ {
			moments = append(moments, trueProduct(&s, s.Outputs[o], x))
		}
		next := map[point]bigmath.Ball{}
		for p, row := range rows {
			for from, chance := range row {
				next[p] = fine.Add(next[p], fine.Mul(chance, x[from]))
			}
		}
		x = next
	}
	return moments
}

func trueProduct(s *System, output Output, x map[point]bigmath.Ball) (sum bigmath.Ball) {
	for p, value := range x {
		ofY := p
		if output.Swapped {
			ofY = point{p.b, p.a}
		}
		weighted := fine.Mul(value, entry(s.Weights, p))
		sum = fine.Add(sum, fine.Mul(weighted, entry(s.Vectors[output.Vector], ofY)))
	}
	return sum
}

// randomSide falls steadily, has some zeros, and may end early.
func randomSide(random *rand.Rand, sites int) (values []bigmath.Ball) {
	slope := random.Int64N(12)
	for s := 0; s <= sites && (s == 0 || random.IntN(20) > 0); s++ {
		third := fine.Rat(big.NewRat(min(3, random.Int64N(30)), 9))
		values = append(values, bigmath.Exact(third.Mid()).Scale(10-slope*int64(s)))
	}
	return values
}

// testCase is a goal for a system, with the guesses that a pilot would make.
type testCase struct {
	System
	Goal
	tubes func(vector, tier, step int) tube // nil for none
	depth func(steps int) int               // nil for the usual one
}

func randomCase(random *rand.Rand) testCase {
	grid := lattice.Grid{A: 2 + random.IntN(8), B: 2 + random.IntN(8), Parity: random.IntN(2)}
	if random.IntN(2) == 0 {
		grid.B = grid.A
	}
	rate := new(big.Int).Exp(big.NewInt(3), big.NewInt([]int64{0, 0, 30, 100}[random.IntN(4)]), nil)
	var c testCase
	c.Matrix, c.Shift = flips(grid, 2+2*random.IntN(2), rate)
	for range 2 {
		c.Vectors = append(c.Vectors, lattice.Product{A: randomSide(random, grid.A), B: randomSide(random, grid.B)})
	}
	isSquare := grid.A == grid.B
	c.Outputs = []Output{{0, isSquare}, {1, isSquare && random.IntN(2) == 0}, {0, false}}

	c.Last = 2 * random.IntN(15)
	c.First = random.IntN(c.Last+1) / (1 + random.IntN(3))
	c.GuessNorm = func(int, float64) float64 { return 40 }
	first := 1 + random.IntN(3)
	growth := 2 + random.IntN(4)
	if random.IntN(2) == 0 {
		c.depth = func(steps int) int { return first + steps/growth }
	}
	return c
}

// aim sets the tolerance of some times that weigh all the moments of a short series.
func (c *testCase) aim(tolerance float64) {
	c.Times = nil
	for _, mean := range []float64{-3, 1, 2, 3, 4, 5} {
		c.Times = append(c.Times, Time{mean, tolerance})
	}
}

// withFixedProbe turns the second vector into a probe. The truth is that of the system before.
func (c testCase) withFixedProbe() (probed testCase, truth []bigmath.Ball) {
	c.Outputs = []Output{{Vector: 1}}
	truth = trueMoments(c.System, c.Goal)
	weigh := func(values, weights []bigmath.Ball) (weighted []bigmath.Ball) {
		for i, value := range values {
			weighted = append(weighted, fine.Mul(value, weights[i]))
		}
		return weighted
	}
	c.Probe = &lattice.Product{A: weigh(c.Vectors[1].A, c.Weights.A), B: weigh(c.Vectors[1].B, c.Weights.B)}
	c.Vectors = c.Vectors[:1]
	c.Outputs = []Output{{}}
	return c, truth
}

func emptyTubes(int, int, int) tube { return func(int) lattice.Stretch { return lattice.Stretch{} } }

// misplacedTubes keep only an edge, and the finer the tier the more of it.
func misplacedTubes(_, tier, _ int) tube {
	return func(line int) lattice.Stretch { return lattice.Stretch{Low: 2*line - tier, High: math.MaxInt32} }
}

// randomTubes differ for each vector, tier, step and line. Now and then there is none.
func randomTubes(vector, tier, step int) tube {
	if (vector+tier+step)%5 == 0 {
		return nil
	}
	return func(line int) lattice.Stretch {
		random := rand.New(rand.NewPCG(uint64(line), uint64(9*step+3*tier+vector)))
		return lattice.Stretch{Low: line - random.IntN(line+2), High: line + random.IntN(line+4)}
	}
}

var poorTubes = []func(vector, tier, step int) tube{emptyTubes, misplacedTubes, randomTubes}

var oneThread = lattice.Hardware{Set: simd.All()[len(simd.All())-1], Threads: 1}

func randomHardware(random *rand.Rand) lattice.Hardware {
	return lattice.Hardware{Set: simd.All()[random.IntN(len(simd.All()))], Threads: 1}
}

// guide puts the guesses of a case in place of those of an evolution.
func (c *testCase) guide(e *evolution) {
	if c.tubes != nil {
		e.tubeAt = c.tubes
	}
	if c.depth != nil {
		e.effort.depth = c.depth
	}
}

// start returns the evolution at step 0.
func (c testCase) start(t *testing.T, hardware lattice.Hardware) *evolution {
	t.Helper()
	effort, err := planEffort(t.Context(), &c.System, c.Goal, c.Precision, hardware)
	if err != nil {
		t.Fatal(err)
	}
	e := newEvolution(&c.System, c.Goal, effort, c.Precision, hardware)
	c.guide(e)
	if err := e.findInfluences(t.Context(), nil, 0); err != nil {
		t.Fatal(err)
	}
	e.build()
	return e
}

func (e *evolution) finish() []bigmath.Ball {
	for !e.isDone() {
		e.advance()
	}
	return e.moments
}

func checkEncloses(t *testing.T, what string, got, truth []bigmath.Ball) {
	t.Helper()
	if len(got) != len(truth) {
		t.Fatalf("%s: %d moments, want %d", what, len(got), len(truth))
	}
	for i := range got {
		if !got[i].Overlaps(truth[i]) {
			t.Fatalf("%s: moment %d is %v, and misses %v", what, i, got[i], truth[i])
		}
	}
}

// checkTight allows the steps and the sums to cost some bits. Beside that, a moment may lose what is far below 1.
func checkTight(t *testing.T, what string, got []bigmath.Ball, bits float64) {
	t.Helper()
	const lost, negligible = 24, -400
	for i, moment := range got {
		if moment.Rad().Log2() > max(negligible, moment.Abs().Log2()+lost-bits) {
			t.Fatalf("%s: moment %d is %v, too wide for %g bits", what, i, moment, bits)
		}
	}
}

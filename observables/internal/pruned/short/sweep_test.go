package short

import (
	"bytes"
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"reflect"
	"testing"

	"github.com/bsyk-exact/bsyk/bigmath"
	"github.com/bsyk-exact/bsyk/internal/kernels/doubles"
	"github.com/bsyk-exact/bsyk/internal/kernels/simd"
	"github.com/bsyk-exact/bsyk/observables/internal/pruned/lattice"
	"github.com/bsyk-exact/bsyk/observables/internal/pruned/lattice/latticetest"
)

// never is a cutoff that nothing is below, and always one that everything is.
const never, always = -1 << 40, 1 << 40

var (
	bothWords = []doubles.Words{1, 2}
	oneThread = lattice.Hardware{Set: simd.Portable, Threads: 1}
)

func exactly(x doubles.Number) *big.Float {
	sum := latticetest.NewFloat().Add(big.NewFloat(x.High), big.NewFloat(x.Low))
	if x.IsZero() {
		return sum
	}
	return sum.SetMantExp(sum, int(x.Exponent))
}

func (v *Vector) exactly() latticetest.Vector {
	return latticetest.Collect(v.program.Grid, v.Stretch, func(line, a int) *big.Float {
		return exactly(v.Read(nil, line, lattice.Stretch{Low: a, High: a + 1})[0])
	})
}

// stored multiplies the factors as they are stored, without rounding.
func (p *Program) stored(f *Factors) latticetest.Vector {
	return latticetest.Collect(p.Grid, p.Points, func(line, a int) *big.Float {
		i, j := p.aPlace(a), p.bPlace(line, a)
		x := exactly(numberAt(f.words.A, i, int64(f.aExponents[i])))
		return x.Mul(x, exactly(numberAt(f.words.B, j, int64(f.bExponents[j]))))
	})
}

func (p *Program) vectorOf(v lattice.Product) *Vector {
	built, _ := p.Start(p.Store(v), never, 1)
	return built
}

// request has one probe, which is wanted at every level.
func (p *Program) request(from *Vector, depth int, probe *Vector, cutoff int64) Sweep {
	probes := []Probe{{latticetest.Ask(depth, cutoff), probe}}
	return Sweep{From: from, Depth: depth, Weights: p.Weights(), Probes: probes, Hardware: oneThread}
}

// sweepAllPlainly never tries the fast way.
func (p *Program) sweepAllPlainly(request Sweep) Result {
	s := p.newSweep(request)
	s.allocate(0, p.Lines())
	var found []findings
	for _, t := range s.cutTiles() {
		found = append(found, s.sweepPlainly(t))
	}
	return s.finish(found)
}

func (p *Program) bothWays(request Sweep) []Result {
	return []Result{p.Sweep(request), p.sweepAllPlainly(request)}
}

// countTiles counts those of a sweep, and those in which the fast way gives up at first.
func (p *Program) countTiles(request Sweep) (all, failed int) { return p.countTilesAt(request, 0) }

func (p *Program) countTilesAt(request Sweep, drop float64) (all, failed int) {
	s := p.newSweep(request)
	s.allocate(0, p.Lines())
	for _, t := range s.cutTiles() {
		all++
		if _, ok := new(tileSweeper).sweep(s, t, drop); !ok {
			failed++
		}
	}
	return all, failed
}

// truth is what a sweep should find.
type truth struct {
	*Program
	request  Sweep
	last     latticetest.Vector
	products [][]*big.Float
}

func (p *Program) truthOf(walk latticetest.Walk, request Sweep) truth {
	levels := walk.Levels(request.From.exactly(), request.Depth)
	want := truth{Program: p, request: request, last: levels[request.Depth]}
	weights := p.stored(request.Weights)
	for _, probe := range request.Probes {
		y := probe.Vector.exactly()
		var products []*big.Float
		for _, x := range levels {
			products = append(products, weights.Inner(y, probe.Swapped, x))
		}
		want.products = append(want.products, products)
	}
	return want
}

func (want truth) eachProduct(got Result, visit func(level int, ball bigmath.Ball, truth *big.Float)) {
	for i, probe := range want.request.Probes {
		for level, product := range want.products[i] {
			if probe.Wanted[level] {
				visit(level, got.Products[i][level], product)
			}
		}
	}
}

func (want truth) check(t *testing.T, got Result) {
	t.Helper()
	want.eachProduct(got, func(level int, ball bigmath.Ball, product *big.Float) {
		latticetest.CheckEncloses(t, latticetest.Drifted(ball, latticetest.Times(want.StepDrift(), level)), product)
	})
	if !want.request.OnlyProbes {
		x := got.Vector.exactly()
		latticetest.CheckDrift(t, x, want.last, latticetest.Times(want.StepDrift(), want.request.Depth))
		want.stored(want.weights).CheckSquares(t, got.Squares, x)
	}
}

func (want truth) checkTight(t *testing.T, got Result) {
	t.Helper()
	const lostBits = 12
	want.eachProduct(got, func(_ int, ball bigmath.Ball, product *big.Float) {
		latticetest.CheckTight(t, ball, product, int64(want.words)*doubles.WordBits-lostBits)
	})
}

// The rates give shifts on either side of one word, and near the longest. Each program serves several sweeps of
// different depths, so that its rings and its pool are stale.
func TestSweepsEncloseTheTruth(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	failures := map[int64]int{}
	for trial := range 72 {
		walk := latticetest.RandomWalk(random, 0, 0, 26, 28, 31, 125)
		if !Serves(walk.Matrix, walk.Shift) {
			t.Fatalf("a shift of %d bits is not served", walk.Shift.BitLen())
		}
		p := Compile(walk.Matrix, walk.Shift, bothWords[trial%2])
		spread := []int64{6, 300, 3000}[trial%3]
		randomVector := func() *Vector { return p.vectorOf(latticetest.RandomProduct(random, p.Grid, spread)) }
		for round := range 3 {
			request := Sweep{From: randomVector(), Depth: random.IntN(5), Weights: p.Weights(), OnlyProbes: round == 1}
			request.Hardware = latticetest.RandomHardware(random)
			skips := random.IntN(2) == 0
			for _, y := range []*Vector{randomVector(), randomVector(), p.Ones()} {
				question := latticetest.RandomQuestion(random, p.Grid, request.Depth, never, 0)
				if skips {
					question = latticetest.RandomQuestion(random, p.Grid, request.Depth, 0, 6*spread)
				}
				request.Probes = append(request.Probes, Probe{question, y})
			}
			if round == 2 {
				request.Weights = p.Store(latticetest.RandomProduct(random, p.Grid, spread))
			}

			want := p.truthOf(walk, request)
			for _, got := range p.bothWays(request) {
				want.check(t, got)
				if !skips && spread < 100 {
					want.checkTight(t, got)
				}
				if got.Vector != nil {
					got.Vector.Release()
				}
			}
			_, failed := p.countTiles(request)
			failures[spread] += failed
			request.From.Release()
		}
	}
	if failures[6] > 0 || failures[3000] < 20 {
		t.Errorf("the fast way gave up so often, for each spread of the exponents: %v", failures)
	}
}

// misgauge makes a point zero, and moves its gauge by some bits.
func (v *Vector) misgauge(line, a int, bits int64) {
	l := &v.lines[line]
	l.set(a, doubles.Number{Exponent: l.number(a).Exponent + bits})
}

// A gauge that is too high lets a word fall, and one that is too low lets it rise. In one step, nothing else does.
func TestAnyGaugeIsRight(t *testing.T) {
	g := lattice.Grid{A: 9, B: 9}
	for _, power := range []int64{0, 130} {
		walk := latticetest.Flips(g, latticetest.PowerOfThree(power), 4)
		for _, words := range bothWords {
			p := Compile(walk.Matrix, walk.Shift, words)
			for _, bits := range []int64{-3000, -1100, -700, -500, -150, 150, 350, 500, 1000, 1500, 3000} {
				for _, line := range []int{1, g.Lines() - 2} { // The first is checked on the way, the other at the end.
					x := p.vectorOf(latticetest.Uniform(g, 1.1))
					x.misgauge(line, g.Points(line).Low+1, bits)
					for i, set := range simd.All() {
						request := p.request(x, 1, p.Ones(), []int64{always, never}[(i+line)%2])
						request.Set = set
						if _, failed := p.countTiles(request); (failed > 0) != (bits <= -500 || bits >= 500) {
							t.Fatalf("a gauge that is off by %d bits fails %d tiles", bits, failed)
						}
						p.truthOf(walk, request).check(t, p.Sweep(request))
					}
				}
			}
		}
	}
}

// Beside so large a shift all moves are rare, and the front of a single point falls by 60 bits a step.
func TestASteepFrontStaysOnTheFastWay(t *testing.T) {
	const depth = 8
	walk := latticetest.Flips(lattice.Grid{A: 24, B: 24}, big.NewInt(1), 4)
	walk.Shift.Lsh(walk.Shift, 60)
	for _, words := range bothWords {
		p := Compile(walk.Matrix, walk.Shift, words)
		corner := p.vectorOf(latticetest.NewProduct(p.Grid, func(site int) bigmath.Ball {
			if site != 1 {
				return bigmath.Ball{}
			}
			return bigmath.Int(1)
		}))
		request := p.request(corner, depth, p.Ones(), never)
		_, failedAtFirst := p.countTiles(request)
		_, failedWhenLowered := p.countTilesAt(request, p.drops()[1])
		if failedAtFirst == 0 || failedWhenLowered > 0 {
			t.Errorf("%d tiles fail at first, and %d with lower gauges", failedAtFirst, failedWhenLowered)
		}
		p.truthOf(walk, request).check(t, p.Sweep(request))
	}
}

func TestTheConstantsMeetTheProof(t *testing.T) {
	raisedTerms := math.Ldexp(doubles.MaxTerms, leastScale+windowAndShift)
	if raisedTerms > 0x1p-114 || mostProduct < windowAndShift || mostProduct > 1022 {
		t.Errorf("raised terms err by %g, and lowered ones pass 2^(%d − S)", raisedTerms, mostProduct)
	}
}

func TestALongShiftIsNotServed(t *testing.T) {
	walk := latticetest.Flips(lattice.Grid{A: 4, B: 4}, big.NewInt(1), 4)
	longest := new(big.Int).Lsh(big.NewInt(1), MaxShiftBits-1)
	if !Serves(walk.Matrix, longest) || Serves(walk.Matrix, longest.Lsh(longest, 1)) {
		t.Errorf("the limit is not %d bits", MaxShiftBits)
	}
}

// checkAgree compares in two words, since long floats would be slow on a large grid.
func checkAgree(t *testing.T, p *Program, fast, plain Result, depth int) {
	t.Helper()
	drift := latticetest.Times(p.StepDrift(), 2*depth)
	most := math.Exp2(drift.Log2())
	for line := range p.Lines() {
		s := plain.Vector.Stretch(line)
		if fast.Vector.Stretch(line) != s {
			t.Fatalf("line %d keeps %v, and not %v", line, fast.Vector.Stretch(line), s)
		}
		want := plain.Vector.Read(nil, line, s)
		for i, x := range fast.Vector.Read(nil, line, s) {
			if x.IsZero() && want[i].IsZero() {
				continue
			}
			scale := math.Ldexp(1, int(x.Exponent-want[i].Exponent))
			difference := (x.High*scale - want[i].High) + (x.Low*scale - want[i].Low)
			if !(math.Abs(difference) <= most*want[i].High) {
				t.Fatalf("line %d has %v at a = %d, and not %v", line, x, s.Low+i, want[i])
			}
		}
	}
	for level, ball := range fast.Products[0] {
		if !latticetest.Drifted(ball, drift).Overlaps(plain.Products[0][level]) {
			t.Fatalf("level %d has the product %v, and not %v", level, ball, plain.Products[0][level])
		}
	}
}

func TestManyTilesAgreeWithThePlainWayAndOnAllHardware(t *testing.T) {
	for _, c := range []struct {
		grid  lattice.Grid
		count int
		power int64
		words doubles.Words
		depth int
	}{
		{lattice.Grid{A: 800, B: 12}, 2, 0, 2, 3},
		{lattice.Grid{A: 12, B: 800, Parity: 1}, 4, 0, 1, 4},
		{lattice.Grid{A: 790, B: 8}, 6, 0, 2, 2},
		{lattice.Grid{A: 72, B: 72}, 8, 30, 2, 4},
	} {
		walk := latticetest.Flips(c.grid, latticetest.PowerOfThree(c.power), c.count)
		for _, hasCliff := range []bool{false, true} {
			t.Run(fmt.Sprintf("%d coins, cliff %t", c.count, hasCliff), func(t *testing.T) {
				p := Compile(walk.Matrix, walk.Shift, c.words)
				request := p.largeRequest(c.depth, hasCliff)
				all, failed := p.countTiles(request)
				if all < 2 || (failed > 0) != hasCliff {
					t.Fatalf("%d of %d tiles fail", failed, all)
				}
				first := p.Sweep(request)
				checkAgree(t, p, first, p.sweepAllPlainly(request), c.depth)

				want := latticetest.Written(t, first.Vector.Save)
				for i, set := range simd.All() {
					request.Hardware = lattice.Hardware{Set: set, Threads: 2 + i}
					got := p.Sweep(request)
					isSame := got.Squares == first.Squares && reflect.DeepEqual(got.Products, first.Products)
					if !isSame || !bytes.Equal(latticetest.Written(t, got.Vector.Save), want) {
						t.Fatalf("%v gives other bits", request.Hardware)
					}
					got.Vector.Release()
				}

				request.Spent = []*Vector{request.From, request.Probes[0].Vector}
				request.Threads = 1
				p.pool = lattice.NewPool[float64](p.Grid, int(p.words)+1) // So the result takes what is released.
				spending := p.Sweep(request)
				isSame := reflect.DeepEqual(spending.Products, first.Products)
				if !isSame || !bytes.Equal(latticetest.Written(t, spending.Vector.Save), want) {
					t.Fatal("releasing the vectors on the way gives other bits")
				}
			})
		}
	}
}

// largeRequest starts from a sloping vector with holes, and with gaps that the steps cannot close.
func (p *Program) largeRequest(depth int, hasCliff bool) Sweep {
	random := rand.New(rand.NewPCG(2, 2))
	x := p.vectorOf(latticetest.NewProduct(p.Grid, func(site int) bigmath.Ball {
		if site%7 == 5 || site%200 > 120 && site%200 < 170 {
			return bigmath.Ball{}
		}
		return bigmath.Exact(big.NewFloat(1 + random.Float64())).Scale(int64(-2 * site))
	}))
	if hasCliff {
		const line = 20
		x.Add(line, x.Stretch(line).Low+1, []doubles.Number{{High: 1.5, Exponent: 5000}})
	}
	request := p.request(x, depth, x, never)
	request.Probes[0].Swapped = p.A == p.B
	return request
}

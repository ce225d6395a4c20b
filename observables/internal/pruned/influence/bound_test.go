package influence

import (
	"context"
	"errors"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/bsyk-exact/bsyk/bigmath"
	"github.com/bsyk-exact/bsyk/internal/checks/thorough"
	"github.com/bsyk-exact/bsyk/observables/internal/pruned/lattice"
	"github.com/bsyk-exact/bsyk/observables/internal/pruned/lattice/latticetest"
)

func logAt(v lattice.Product, a, b int) float64 {
	if a >= len(v.A) || b >= len(v.B) {
		return math.Inf(-1)
	}
	return v.A[a].Abs().Log2() + v.B[b].Abs().Log2()
}

func (r Request) walk() latticetest.Walk { return latticetest.Walk{Matrix: r.Matrix, Shift: r.Shift} }

// highestSource is the logarithm of what the sources ask of a point.
func (r Request) highestSource(step, a, b int) float64 {
	highest := math.Inf(-1)
	for _, s := range r.Sources {
		highest = max(highest, s.Scales[step]+logAt(s.Vector, a, b))
	}
	return highest
}

// leastPlainly is the plain twin of Find. It gives the least Z at each step.
func (r Request) leastPlainly() []table {
	least := make([]table, len(r.Sources[0].Scales))
	for step := range slices.Backward(least) {
		least[step] = newTable(r.Matrix.A+1, r.Matrix.B+1)
		later := func(a, b int) float64 { return least[step+1][a][b] }
		eachPoint(r.Matrix.Grid, func(a, b int) {
			least[step][a][b] = r.highestSource(step, a, b)
			if step+1 < len(least) {
				least[step][a][b] = max(least[step][a][b], stepPlainly(r.walk(), later, a, b))
			}
		})
	}
	return least
}

func randomRequest(random *rand.Rand) Request {
	g := lattice.Grid{A: 1 + random.IntN(24), B: 1 + random.IntN(24), Parity: random.IntN(2)}
	w := latticetest.Flips(g, big.NewInt(1), 2+2*random.IntN(2))
	if random.IntN(3) == 0 {
		w = leap(g, leaps[random.IntN(len(leaps))])
	}
	r := Request{Matrix: w.Matrix, Shift: w.Shift, Finest: 3 + random.IntN(20)}
	last := random.IntN(14)
	for step := range last + 1 {
		r.Steps = append(r.Steps, step)
	}
	for range 1 + random.IntN(2) {
		scales := make([]float64, last+1)
		spread := float64(random.IntN(20))
		for n := range scales {
			scales[n] = spread * random.NormFloat64()
		}
		r.Sources = append(r.Sources, Source{latticetest.RandomProduct(random, g, random.Int64N(20)), scales})
	}
	return r
}

// This checks the two inequalities themselves, at every step, before anything is rounded up.
func TestEverySlabIsASupersolution(t *testing.T) {
	random := rand.New(rand.NewPCG(4, 4))
	checked := 0
	trials := thorough.Pick(60, 300)
	for range trials {
		r := randomRequest(random)
		d := r.descent()
		for d.step() > 0 && d.advance() {
			checkSlab(t, r, d)
			checked++
		}
	}
	if checked < trials {
		t.Errorf("only %d slabs were within range", checked)
	}
}

func (r Request) descent() *descent {
	return newDescent(mesh{newAxis(r.Matrix.A, r.Finest), newAxis(r.Matrix.B, r.Finest)}, r)
}

// advanceTo takes a slab with a proposal that nothing has guided.
func (d *descent) advanceTo(proposal func(a, b float64) float64) bool {
	d.start, d.end = d.end, d.start
	d.slabs++
	d.end.controls = controlsOf(d.mesh, proposal)
	d.liftEnd()
	d.measureEnd()
	return d.makeUp(d.findLack())
}

// leapRequest has a source of ones.
func leapRequest(m move, scales []float64) Request {
	w := leap(lattice.Grid{A: 8, B: 8}, m)
	sources := []Source{{latticetest.Uniform(w.Grid, 1), scales}}
	return Request{Matrix: w.Matrix, Shift: w.Shift, Sources: sources, Steps: []int{0}, Finest: 24}
}

// The planes turn from slab to slab, so the growth is at times largest at the start, and at times at the end.
func TestAnyProposalIsMadeASupersolution(t *testing.T) {
	random := rand.New(rand.NewPCG(6, 6))
	for _, move := range leaps {
		r := leapRequest(move, slices.Repeat([]float64{-1000}, 60))
		for d := r.descent(); d.step() > 0; {
			slopeA, slopeB := random.NormFloat64(), random.NormFloat64()
			if !d.advanceTo(func(a, b float64) float64 { return slopeA*a + slopeB*b }) {
				t.Fatal("a plane is out of range")
			}
			checkSlab(t, r, d)
		}
	}
}

func TestEveryEndOfASlabMustBeInRange(t *testing.T) {
	for name, c := range map[string]struct{ start, end, lack float64 }{
		"the start":        {2 * mostValue, 0, 0},
		"the end":          {0, 2 * mostValue, 0},
		"the measured end": {0, -0x1p60, 0x1p60},
	} {
		d := leapRequest(move{}, []float64{0}).descent()
		d.start.controls = controlsOf(d.mesh, func(_, _ float64) float64 { return c.start })
		d.end.controls = controlsOf(d.mesh, func(_, _ float64) float64 { return c.end })
		if d.makeUp(c.lack) {
			t.Errorf("%s counts as within range", name)
		}
	}
}

// The two slabs have a peak at each step in turn, which no straight line between their ends shows.
func TestTheEndsOfSlabsAreAboveEveryScale(t *testing.T) {
	const last, slabSteps = 7, 4
	for peak := range last + 1 {
		scales := make([]float64, last+1)
		scales[peak] = 8
		ends := endsAbove(scales, slabSteps)
		slab := (last - peak) / slabSteps
		part := float64((last-peak)%slabSteps) / slabSteps
		if got := (1-part)*ends[slab] + part*ends[slab+1]; got < scales[peak] {
			t.Errorf("step %d has only %g", peak, got)
		}
	}
}

func TestAFieldIsRoundedUp(t *testing.T) {
	random := rand.New(rand.NewPCG(7, 7))
	for range 10 {
		r := randomRequest(random)
		bound, err := Find(t.Context(), r)
		if err != nil {
			t.Fatal(err)
		}
		for d := r.descent(); d.step() > 0 && d.advance(); {
			for step := max(0, d.step()); step < d.step()+d.slabSteps; step++ {
				checkRoundedUp(t, d, bound.At(step), step)
			}
		}
	}
}

// checkRoundedUp wants the whole bit to spare that the rounding of values may need.
func checkRoundedUp(t *testing.T, d *descent, field *Field, step int) {
	t.Helper()
	part := float64(step-d.step()) / float64(d.slabSteps)
	eachPoint(lattice.Grid{A: len(d.a.blends) - 1, B: len(d.b.blends) - 1}, func(a, b int) {
		spline := (1-part)*d.at(d.end.nodes, a, b) + part*d.at(d.start.nodes, a, b)
		least := spline + field.weightsA[a] + field.weightsB[b] + 0.999
		if got := field.Exponent(a, b); float64(got) < least {
			t.Fatalf("at step %d, (%d, %d) has 2^%d and needs 2^%v", step, a, b, got, least)
		}
	})
}

// The scale vanishes beside the exponent of the source, and yet lifts the truth above that power of two.
func TestAValueThatRoundsToAWholeNumberIsBounded(t *testing.T) {
	const exponent, scale, nearlyOne = 1 << 20, 0x1p-36, 1 - 0x1p-45
	r := leapRequest(move{}, []float64{scale})
	r.Matrix.Weights = latticetest.Uniform(r.Matrix.Grid, nearlyOne)
	r.Sources[0].Vector = latticetest.NewProduct(r.Matrix.Grid, func(int) bigmath.Ball {
		return bigmath.Exact(big.NewFloat(nearlyOne)).Scale(exponent / 2)
	})
	bound, err := Find(t.Context(), r)
	if err != nil {
		t.Fatal(err)
	}
	if got := bound.At(0).Exponent(0, 0); got != exponent+1 {
		t.Errorf("got 2^%d for just above 2^%d", got, exponent)
	}
}

func TestNoPieceIsShorterThanAMove(t *testing.T) {
	r := leapRequest(move{3, -1}, []float64{0})
	r.Finest = 1
	bound, err := Find(t.Context(), r)
	if err != nil || bound.a.length(0) < 3 {
		t.Errorf("got the knots %v and %v", bound.a.knots, err)
	}
}

func checkSlab(t *testing.T, r Request, d *descent) {
	t.Helper()
	const rounding = 1e-7 // of values near the floor
	start, end := d.newNodes(), d.newNodes()
	d.expand(start, d.start.controls)
	d.expand(end, d.end.controls)
	at := func(step int) logs {
		part := float64(step-d.step()) / float64(d.slabSteps)
		return func(a, b int) float64 { return (1-part)*d.at(end, a, b) + part*d.at(start, a, b) }
	}
	for step := max(0, d.step()); step <= d.step()+d.slabSteps; step++ {
		eachPoint(r.Matrix.Grid, func(a, b int) {
			needed := r.highestSource(step, a, b)
			if step < d.step()+d.slabSteps {
				needed = max(needed, stepPlainly(r.walk(), at(step+1), a, b))
			}
			if got := at(step)(a, b); got < needed-rounding {
				t.Fatalf("at step %d, (%d, %d) has %v and needs %v", step, a, b, got, needed)
			}
		})
	}
}

// checkAbove returns the fields.
func checkAbove(t *testing.T, r Request, least []table) []*Field {
	t.Helper()
	bound, err := Find(t.Context(), r)
	if err != nil {
		t.Fatal(err)
	}
	var fields []*Field
	for _, step := range r.Steps {
		field := bound.At(step)
		if field == nil {
			continue
		}
		fields = append(fields, field)
		eachPoint(r.Matrix.Grid, func(a, b int) {
			truth := least[step][a][b] + logAt(r.Matrix.Weights, a, b)
			if got := field.Exponent(a, b); float64(got) < truth {
				t.Fatalf("at step %d, (%d, %d) has 2^%d and needs 2^%v", step, a, b, got, truth)
			}
		})
	}
	return fields
}

func TestTheBoundIsAboveTheLeast(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 5))
	found := 0
	trials := thorough.Pick(40, 200)
	for range trials {
		r := randomRequest(random)
		found += len(checkAbove(t, r, r.leastPlainly()))
	}
	if found < 3*trials {
		t.Errorf("only %d steps have a bound", found)
	}
}

// All its numbers are just below a power of two, so no rounding up is to spare.
func TestTheBoundOnAConstantIsTight(t *testing.T) {
	g := lattice.Grid{A: 5, B: 5}
	w := leap(g, move{})
	w.Weights = latticetest.Uniform(g, 7.99)
	r := Request{Matrix: w.Matrix, Shift: w.Shift, Steps: []int{0, 1, 2}, Finest: 4}
	r.Sources = []Source{{latticetest.Uniform(g, 7.99), []float64{0.99, 0.99, 0.99}}}
	for _, field := range checkAbove(t, r, r.leastPlainly()) {
		if got := field.Exponent(2, 2); got > 15 {
			t.Errorf("got 2^%d for less than 2^13", got)
		}
	}
}

// edgeToEdge asks for the paths that end without heads among the A coins, after a Poisson number of steps.
func edgeToEdge(coins, finest int) Request {
	w := latticetest.Flips(lattice.Grid{A: coins, B: coins}, big.NewInt(1), 4)
	ones := latticetest.Uniform(w.Grid, 1)
	mean := float64(coins) / 3
	scales := make([]float64, coins)
	for n := range scales {
		logFactorial, _ := math.Lgamma(float64(n) + 1)
		scales[n] = (float64(n)*math.Log(mean) - mean - logFactorial) * math.Log2E
	}
	source := Source{lattice.Product{A: []bigmath.Ball{bigmath.Int(1)}, B: ones.B}, scales}
	return Request{Matrix: w.Matrix, Shift: w.Shift, Sources: []Source{source}, Steps: []int{0}, Finest: finest}
}

func TestTheBitsLostGoByTheMesh(t *testing.T) {
	const coins, finest, bitsPerLength = 100, 16, 6
	r := edgeToEdge(coins, finest)
	least := r.leastPlainly()
	field := checkAbove(t, r, least)[0]
	got, truth := math.Inf(-1), math.Inf(-1)
	for a := 0; a <= coins; a += 2 {
		got = max(got, float64(field.Exponent(a, 0)))
		truth = max(truth, least[0][a][0]+logAt(r.Matrix.Weights, a, 0))
	}
	if got > truth+bitsPerLength*finest {
		t.Errorf("the opposite edge has 2^%g, and needs only 2^%g", got, truth)
	}
}

func TestASplineOutOfRangeBoundsNothing(t *testing.T) {
	unknown := bigmath.Ball{}.Widen(lattice.Unbounded)
	for name, change := range map[string]func(*Request){
		"a huge scale":      func(r *Request) { r.Sources[0].Scales[0] = 2 * mostValue },
		"not a number":      func(r *Request) { r.Sources[0].Scales[0] = math.NaN() },
		"an unknown part":   func(r *Request) { r.Sources[0].Vector.A[0] = unknown },
		"an unknown weight": func(r *Request) { r.Matrix.Weights.B[0] = unknown },
		"a long move":       func(r *Request) { r.Matrix.Terms[0].AStep = MostReach + 2 },
		"no source":         func(r *Request) { r.Sources = nil },
	} {
		// Neither a low scale nor a sound source that comes later may hide the fault.
		r := leapRequest(move{}, []float64{-1 << 40})
		r.Sources = append(r.Sources, Source{latticetest.Uniform(r.Matrix.Grid, 1), []float64{0}})
		change(&r)
		bound, err := Find(t.Context(), r)
		if err != nil || bound.At(0) != nil {
			t.Errorf("%s: got a bound, or %v", name, err)
		}
	}
}

func TestFindStopsWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Find(ctx, edgeToEdge(10, 3)); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

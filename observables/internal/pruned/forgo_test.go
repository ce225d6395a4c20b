package pruned

import (
	"errors"
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/bsyk-exact/bsyk/bigmath"
	"github.com/bsyk-exact/bsyk/internal/checks/thorough"
	"github.com/bsyk-exact/bsyk/observables/internal/pruned/lattice"
	"github.com/bsyk-exact/bsyk/taylor"
)

// stillPoint is onePoint on a grid that has room for a mesh. The other points start at zero, and stay so.
func stillPoint(x, y bigmath.Ball) testCase {
	c := onePoint(one, x, y)
	c.Grid = lattice.Grid{A: 1, B: 1}
	c.Weights = lattice.Product{A: []bigmath.Ball{one, one}, B: []bigmath.Ball{one, one}}
	c.Diagonal = make([]big.Int, 2)
	c.Last = 80
	c.Mesh = 1
	c.depth = func(int) int { return 4 }
	return c
}

func (e *evolution) forgoAllOf(index int) {
	e.forgo(e.vectors[index], e.influences[index], math.MaxInt32)
}

// The two vectors differ so much that neither's influence would serve for the other.
func TestWhatIsForgoneIsBounded(t *testing.T) {
	for _, size := range []int64{-40, 40} {
		for _, precision := range []Precision{onlyLimbs, precisions[0], allTiers} {
			for _, forgone := range [][]int{{0}, {1}, {0, 0}} {
				c := stillPoint(one.Scale(size), one.Scale(-size))
				c.Precision = precision
				c.GuessNorm = func(int, float64) float64 { return 40 }
				e := c.start(t, oneThread)
				for range 6 {
					e.advance()
				}
				for _, index := range forgone {
					e.forgoAllOf(index)
				}
				what := fmt.Sprint("without ", forgone, " in tiers ", precision)
				checkAllAreOne(t, what+", resumed", c.resume(t, saved(t, e)).finish(), -200)
				checkAllAreOne(t, what, e.finish(), -200)
			}
		}
	}
}

func TestAResumedStateKeepsItsScales(t *testing.T) {
	c := stillPoint(one, one)
	c.aim(-30)
	e := c.start(t, oneThread)
	e.forgoAllOf(0)
	state := saved(t, e)
	c.aim(-300)
	for _, c.Mesh = range []int{0, 1} {
		checkAllAreOne(t, fmt.Sprint("with the mesh ", c.Mesh), c.resume(t, state).finish(), -200)
	}
}

func TestWhatIsForgoneAllowsForTheDrift(t *testing.T) {
	forgoneWith := func(drift float64) bigmath.Mag {
		e := stillPoint(one, one).start(t, oneThread)
		e.drifts[0] = bigmath.MagOf(drift)
		e.forgoAllOf(0)
		return e.vectors[0].forgone
	}
	if forgoneWith(0.3).Less(forgoneWith(0).Mul(bigmath.MagOf(math.Exp(0.3)))) {
		t.Error("the exact point may be larger than the stored one")
	}
}

func TestAScaleIsRoundedDown(t *testing.T) {
	e := evolution{scales: [][]float64{{2.9}}}
	if got := e.lostByInfluence(0, 0, bigmath.Pow2(0)).Log2(); got < -2.9 {
		t.Errorf("got 2^%g", got)
	}
}

// A positive tolerance forgoes absurdly much, and a poor mesh must only cost points.
func TestMomentsAreEnclosedWithAnyMesh(t *testing.T) {
	random := rand.New(rand.NewPCG(12, 12))
	lossy := 0
	trials := thorough.Pick(24, 90)
	for trial := range trials {
		c := randomCase(random)
		truth := trueMoments(c.System, c.Goal)
		if trial%3 == 0 {
			c, truth = c.withFixedProbe()
		}
		c.Mesh = 1 + random.IntN(6)
		c.aim(keepAll)
		c.Precision = precisions[random.IntN(len(precisions))]
		c.tubes = poorTubes[random.IntN(len(poorTubes))]

		// The scales have the tolerance keepAll in them, and pruning by norms takes nothing.
		e := c.start(t, randomHardware(random))
		for !e.isDone() {
			for index, v := range e.vectors {
				e.forgo(v, e.influences[index], -keepAll+random.Int64N(100)-20)
			}
			e.advance()
		}
		checkEncloses(t, fmt.Sprint("trial ", trial), e.moments, truth)
		last := len(truth) - 1
		if e.moments[last].Mid().Sign() > 0 && !e.vectors[0].forgone.IsZero() {
			lossy++
		}
	}
	if lossy < trials/6 {
		t.Errorf("only %d runs lost something, but not all", lossy)
	}
}

// Each vector has all its weight at one corner, so it meets the other only with its axes swapped.
func TestAPartnerIsSwappedForItsInfluence(t *testing.T) {
	c := stillPoint(one, one)
	c.Parity = 1
	c.Diagonal = make([]big.Int, 1)
	corner := lattice.Product{A: []bigmath.Ball{one.Scale(-60), one}, B: []bigmath.Ball{one, one.Scale(-60)}}
	c.Vectors = []lattice.Product{corner}
	c.Outputs = []Output{{Swapped: false}, {Swapped: true}}
	sources := c.start(t, oneThread).sourcesOf(0)
	if sources[0].Vector.A[1].Abs().Log2() != 0 || sources[1].Vector.B[1].Abs().Log2() != 0 {
		t.Errorf("got the sources %v and %v", sources[0].Vector, sources[1].Vector)
	}
}

func TestDamagedScalesAreRefused(t *testing.T) {
	c := stillPoint(one, one)
	e := c.start(t, oneThread)
	for name, change := range map[string]func(*stateRecord){
		"no scales":    func(r *stateRecord) { r.Scales = nil },
		"a scale less": func(r *stateRecord) { r.Scales[0] = r.Scales[0][1:] },
		"not a number": func(r *stateRecord) { r.Scales[0][3] = math.NaN() },
		"an output":    func(r *stateRecord) { r.Scales = append(r.Scales, r.Scales[0]) },
		"a loss less":  func(r *stateRecord) { r.Forgone = r.Forgone[1:] },
	} {
		if _, err := c.tryResume(t, rewritten(t, e, change)); !errors.Is(err, taylor.ErrState) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

// The weights are small, so the probe is far below its y.
func TestAProbeIsNeitherWeightedNorSwappedForItsInfluence(t *testing.T) {
	c := stillPoint(one, one)
	c.Weights = lattice.Product{A: []bigmath.Ball{one.Scale(-40), one}, B: []bigmath.Ball{one.Scale(-40), one}}
	c.Probe = &lattice.Product{A: []bigmath.Ball{one.Scale(40)}, B: []bigmath.Ball{one.Scale(-40)}}
	c.Vectors = c.Vectors[:1]
	c.Outputs = []Output{{Swapped: true}}
	y := c.start(t, oneThread).sourcesOf(0)[0].Vector
	if !y.A[0].Overlaps(one.Scale(80)) || !y.B[0].Overlaps(one) {
		t.Errorf("got the source %v", y)
	}
}

func TestAStateWithoutScalesGainsThem(t *testing.T) {
	c := stillPoint(one, one)
	c.Mesh = 0
	e := c.start(t, oneThread)
	e.advance()
	c.Mesh = 1
	resumed := c.resume(t, saved(t, e))
	resumed.forgoAllOf(0)
	if resumed.vectors[0].forgone.IsZero() {
		t.Fatal("nothing is forgone")
	}
	checkAllAreOne(t, "resumed twice", c.resume(t, saved(t, resumed)).finish(), -200)
}

// A state with such scales could not be read again.
func TestWildGuessesAreNotTakenForScales(t *testing.T) {
	c := stillPoint(one, one)
	e := c.start(t, oneThread)
	e.effort.values[0][0] = math.NaN()
	e.influences = nil
	if err := e.findInfluences(t.Context(), nil, 0); err != nil {
		t.Fatal(err)
	}
	checkAllAreOne(t, "resumed", c.resume(t, saved(t, e)).finish(), 80)
}

func TestAPointIsBelowThePowerOfItsExponent(t *testing.T) {
	for _, precision := range precisions {
		c := stillPoint(bigmath.Int(7), one)
		c.Precision = precision
		e := c.start(t, oneThread)
		if got := e.vectors[0].parts()[e.finest()].Exponent(0, 0); got != 3 {
			t.Errorf("the tiers %v have 2^%d above 7", precision, got)
		}
	}
}

package pruned_test

import (
	"math"
	"math/big"
	"slices"
	"testing"

	"github.com/bsyk-exact/bsyk/bigmath"
	"github.com/bsyk-exact/bsyk/internal/checks/thorough"
	"github.com/bsyk-exact/bsyk/internal/kernels/doubles"
	"github.com/bsyk-exact/bsyk/observables/internal/clock"
	"github.com/bsyk-exact/bsyk/observables/internal/engine"
	"github.com/bsyk-exact/bsyk/observables/internal/near"
	"github.com/bsyk-exact/bsyk/observables/internal/problem"
	"github.com/bsyk-exact/bsyk/observables/internal/pruned"
	"github.com/bsyk-exact/bsyk/observables/internal/route"
	"github.com/bsyk-exact/bsyk/observables/internal/walk"
	"github.com/bsyk-exact/bsyk/sparse"
	"github.com/bsyk-exact/bsyk/taylor"
)

const (
	prec = bigmath.Prec(400)
	// pilotFactor leaves the pilots of these small systems large enough to be of use.
	pilotFactor = 4
)

var (
	oneWord    = pruned.Precision{Words: []doubles.Words{1}}
	twoWords   = pruned.Precision{Words: []doubles.Words{1, 2}}
	threeTiers = pruned.Precision{Words: []doubles.Words{1, 2}, Limbs: 3}
)

// pilotedCase is a real problem in tiers that route would choose only for a far larger one.
type pilotedCase struct {
	problem problem.Problem
	time    string
	bits    float64
	pruned.Precision
	stepsInLimbs int
	mesh         int
}

func (c pilotedCase) times() []clock.Time {
	time, _ := clock.Parse(c.time)
	return []clock.Time{time}
}

func (c pilotedCase) route(method string) engine.Route {
	choice := engine.Choice{Method: method, Exponential: route.Taylor}
	return route.Offer{Problem: c.problem}.Routes(c.times(), engine.Accuracy{Bits: c.bits}, choice)[0]
}

func (c pilotedCase) goal(t *testing.T, r *problem.Reduction, system int) pruned.Goal {
	goal := pruned.Goal{
		Shift:     r.Model.MostMoves(r.Sizes),
		Precision: c.Precision,
		Mesh:      c.mesh,
		Sparse:    r.Halves.NormRatios != nil,
		Pilots:    r.Halves.Pilots(system, pilotFactor),
	}
	var err error
	goal.First, goal.Last, err = c.route(problem.Chain).Terms()
	if err != nil {
		t.Fatal(err)
	}
	shift := prec.BigInt(goal.Shift).Abs().Log2()
	mean, _ := new(big.Rat).Mul(r.Model.Times(c.times())[0], new(big.Rat).SetInt(goal.Shift)).Float64()
	goal.Times = []pruned.Time{{Mean: math.Log2(mean), Tolerance: -c.bits - 1}}
	guess := r.Model.Guess()
	goal.GuessNorm = func(vector int, steps float64) float64 {
		return guess.Norm(r.Halves.Regions[vector], guess.SiteMoves()-shift+math.Log2(steps))
	}
	return goal
}

func add(sum, terms []bigmath.Ball) []bigmath.Ball {
	if sum == nil {
		return terms
	}
	for i, term := range terms {
		sum[i] = prec.Add(sum[i], term)
	}
	return sum
}

func values(t *testing.T, r engine.Route, sum []bigmath.Ball) (balls []bigmath.Ball) {
	at, err := r.Values(sum)
	if err != nil {
		t.Fatal(err)
	}
	for _, value := range at(0) {
		balls = append(balls, near.Prec(prec).Ball(value))
	}
	return balls
}

func (c pilotedCase) bySectors(t *testing.T) []bigmath.Ball {
	r := c.route(problem.Sectors)
	kernels := sparse.Kernels()
	run := taylor.Run{Hardware: sparse.Hardware{Kernel: kernels[len(kernels)-1], Threads: 1}}
	var sum []bigmath.Ball
	for system := range r.Outline().Systems {
		result, err := r.Evolve(t.Context(), system, engine.Run{Run: run, Storage: new("")})
		if err != nil {
			t.Fatal(err)
		}
		sum = add(sum, result)
	}
	return values(t, r, sum)
}

// census is that of all the systems together.
func (c pilotedCase) census(t *testing.T) pruned.Census {
	r := c.problem.(problem.Evolving).Reductions(c.times()[0], c.bits)[0]
	total := pruned.Census{Points: make([]int, c.Tiers())}
	for system := range r.Systems {
		census := pruned.TakeCensus(t, r.Halves.Build(system, prec), c.goal(t, r, system), c.stepsInLimbs)
		total.Moments = add(total.Moments, census.Moments)
		for tier, points := range census.Points {
			total.Points[tier] += points
		}
	}
	return total
}

// check compares with the sectors, and returns the census.
func (c pilotedCase) check(t *testing.T) pruned.Census {
	t.Helper()
	return c.checkAgainst(t, c.bySectors(t))
}

func (c pilotedCase) checkAgainst(t *testing.T, truth []bigmath.Ball) pruned.Census {
	t.Helper()
	const slack = 6 // bits
	total := c.census(t)
	for i, got := range values(t, c.route(problem.Chain), total.Moments) {
		if !got.Overlaps(truth[i]) || got.Rad().Max(truth[i].Rad()).Log2() > slack-c.bits {
			t.Errorf("value %d is %v, against %v", i, got, truth[i])
		}
	}
	return total
}

func TestPilotsDrawTubesThatAreSmallAndEnough(t *testing.T) {
	quartic := walk.Model{N: 500, Q: 4}
	mix := quartic.WithCouplings([]walk.Coupling{{Q: 2}, {Q: 4}})
	halves := problem.Entropies(quartic, 250, 250, 250)
	for name, c := range map[string]struct {
		pilotedCase
		isQuick bool
	}{
		"equal halves":    {pilotedCase{halves, "1", 120, threeTiers, 0, 0}, true},
		"an older state":  {pilotedCase{halves, "1", 120, threeTiers, 16, 0}, false},
		"unequal halves":  {pilotedCase{problem.Entropies(quartic, 200, 200, 200), "1", 64, twoWords, 0, 0}, true},
		"general regions": {pilotedCase{problem.Entropies(quartic, 240, 200, 120), "1", 64, twoWords, 0, 0}, false},
		"page":            {pilotedCase{problem.Page(quartic, 200), "1", 120, threeTiers, 0, 0}, true},
		"q = 6": {
			pilotedCase{problem.Entropies(walk.Model{N: 600, Q: 6}, 300, 300, 300), "20", 64, twoWords, 0, 0}, false,
		},
		"a mix": {pilotedCase{problem.Entropies(mix, 250, 250, 250), "0.2", 64, twoWords, 0, 0}, false},
	} {
		t.Run(name, func(t *testing.T) {
			if !c.isQuick {
				thorough.Only(t)
			}
			points := c.check(t).Points
			finest := points[len(points)-1]
			if finest == 0 || 3*finest > slices.Max(points) {
				t.Errorf("the tiers have %v points", points)
			}
		})
	}
}

func TestALateTimeLeavesOutMostMoments(t *testing.T) {
	halves := problem.Entropies(walk.Model{N: 240, Q: 4}, 120, 120, 120)
	c := pilotedCase{problem: halves, time: "40", bits: 30, Precision: oneWord}
	moments := c.check(t).Moments
	computed := 0
	for _, moment := range moments {
		if moment.Mid().Sign() != 0 {
			computed++
		}
	}
	if 8*computed > len(moments) {
		t.Errorf("it computes %d of %d moments", computed, len(moments))
	}
}

func TestInfluenceLeavesFewPointsAndEnough(t *testing.T) {
	quartic := walk.Model{N: 1600, Q: 4}
	mix := quartic.WithCouplings([]walk.Coupling{{Q: 2}, {Q: 4}})
	for name, c := range map[string]struct {
		problem problem.Problem
		time    string
		isQuick bool
	}{
		"equal halves":    {problem.Entropies(quartic, 800, 800, 800), "0.2", true},
		"unequal halves":  {problem.Entropies(quartic, 640, 640, 640), "0.2", false},
		"general regions": {problem.Entropies(quartic, 760, 640, 380), "0.2", false},
		"a mix":           {problem.Entropies(mix, 800, 800, 800), "0.03", false},
	} {
		t.Run(name, func(t *testing.T) {
			if !c.isQuick {
				thorough.Only(t)
			}
			piloted := pilotedCase{problem: c.problem, time: c.time, bits: 24, Precision: oneWord}
			byNorms := piloted.census(t)
			piloted.mesh = 20
			byInfluence := piloted.checkAgainst(t, values(t, piloted.route(problem.Chain), byNorms.Moments))
			if byInfluence.Points[0] > byNorms.Points[0]*3/4 {
				t.Errorf("it keeps %d points, and by norms alone %d", byInfluence.Points[0], byNorms.Points[0])
			}
		})
	}
}

// The sites of a string forget far more slowly than they move, which the guesses at the norms must allow for.
func TestAMixOfMostlyHopsIsSummedInOneRound(t *testing.T) {
	mix := walk.Model{N: 600, Q: 4}.WithCouplings([]walk.Coupling{{Q: 2}, {Q: 4}})
	pilotedCase{problem: problem.Entropies(mix, 300, 300, 300), time: "1", bits: 24, Precision: oneWord}.check(t)
}

package route

import (
	"math"
	"testing"

	"github.com/bsyk-exact/bsyk/bigmath"
	"github.com/bsyk-exact/bsyk/internal/checks/thorough"
	"github.com/bsyk-exact/bsyk/observables/internal/clock"
	"github.com/bsyk-exact/bsyk/observables/internal/engine"
	"github.com/bsyk-exact/bsyk/observables/internal/near"
	"github.com/bsyk-exact/bsyk/observables/internal/problem"
	"github.com/bsyk-exact/bsyk/observables/internal/walk"
)

var lateOctaves = engine.Choice{Method: problem.Octaves, Exponential: Eigen}

func echoing(n, q int, correlation, noise string) walk.Model {
	r, _ := bigmath.ParseDecimal(correlation)
	kappa, _ := bigmath.ParseDecimal(noise)
	return walk.Model{N: n, Q: q}.WithEcho(r, kappa)
}

func plainOTOC(n, q, a, b, shared int) problem.Problem {
	return problem.OTOC(walk.Model{N: n, Q: q}, a, b, shared, false, false)
}

// lateValues runs a late route by hand, and returns its values at all its times.
func lateValues(
	t *testing.T, p problem.Problem, times []clock.Time, bits float64, choice engine.Choice,
) (values []near.Number) {
	t.Helper()
	accuracy := engine.Accuracy{Bits: bits + Offer{p}.Needs(times[0]).Bits, Decay: 1}
	routes := Offer{p}.Routes(times, accuracy, choice)
	if len(routes) == 0 {
		t.Fatalf("%s is not offered %+v", p.Name(), choice)
	}
	pairs, err := routes[0].Evolve(t.Context(), 0, engine.Run{Run: testRun})
	if err != nil {
		t.Fatal(p.Name(), err)
	}
	at, _ := routes[0].Values(pairs)
	for time := range times {
		values = append(values, at(time)...)
	}
	return values
}

// Each must have its bits in the first round, also where it lies far below the slowest mode.
func TestTheLateOctavesAgreeWithTheEigenvectors(t *testing.T) {
	const bits, prec = 24, near.Prec(200)
	var several problem.Set
	several.Add(plainOTOC(120, 4, 1, 1, 0))
	several.Add(plainOTOC(120, 4, 7, 1, 1))
	half, _ := bigmath.ParseDecimal("0.5")
	mix := walk.Model{N: 120}.WithCouplings([]walk.Coupling{{Q: 2, SigmaJ: half}, {Q: 4, SigmaJ: half}})

	tests := []struct {
		problem problem.Problem
		times   []clock.Time
	}{
		{several.Problems[0], parseTimes("150", "1e4")},
		{plainOTOC(140, 4, 2, 2, 0), parseTimes("50", "1e3")},
		{problem.EchoOTOC(echoing(200, 4, "0.9", "1"), 3, 1, 0), parseTimes("200")},
		{problem.EchoOTOC(echoing(120, 4, "1", "0.001"), 1, 1, 0), parseTimes("300")},

		{problem.EchoOTOC(echoing(120, 4, "0.99", "0"), 1, 1, 0), parseTimes("300")},
		{problem.EchoOTOC(echoing(140, 4, "0.7", "0"), 2, 2, 0), parseTimes("100")},
		{problem.EchoOTOC(echoing(140, 4, "1", "1e-9"), 3, 2, 1), parseTimes("200", "1e9")},
		{problem.EchoOTOC(echoing(394, 8, "0.99", "0.001"), 1, 1, 0), parseTimes("2e5")},
		{problem.EchoOTOC(echoing(224, 6, "0.9999", "0"), 1, 1, 0), parseTimes("3e3")},
		{problem.EchoSize(echoing(200, 4, "1", "1e-400"), 1), parseTimes("300")},
		{problem.EchoSize(echoing(200, 4, "0.999", "0.01"), 2), parseTimes("300")},
		{problem.EchoOTOC(echoing(120, 4, "1", "0"), 1, 1, 0), parseTimes("200")},
		{problem.EchoOTOC(echoing(200, 4, "1", "1"), 1, 100, 0), parseTimes("100")},
		{problem.EchoSize(echoing(200, 4, "1", "1"), 3), parseTimes("100")},
		{problem.Size(walk.Model{N: 224, Q: 6}, 1), parseTimes("1e3")},
		{problem.OTOC(mix, 1, 1, 1, true, false), parseTimes("100")},
		{plainOTOC(122, 4, 61, 1, 0), parseTimes("1e6")},
		{plainOTOC(120, 4, 119, 119, 118), parseTimes("200")},
		{plainOTOC(140, 4, 3, 2, 1), parseTimes("300")},
		{plainOTOC(180, 4, 3, 3, 0), parseTimes("300")},
		{plainOTOC(224, 6, 1, 1, 0), parseTimes("3e3")},
		{plainOTOC(226, 6, 3, 1, 0), parseTimes("3e3")},
		{plainOTOC(302, 6, 2, 2, 0), parseTimes("2e3")},
		{plainOTOC(300, 6, 3, 2, 0), parseTimes("2e3")},
		{plainOTOC(394, 8, 1, 1, 0), parseTimes("2e5")},
		{plainOTOC(610, 10, 1, 1, 0), parseTimes("1e7")},
	}
	for _, test := range tests[:thorough.Pick(4, len(tests))] {
		truth := lateValues(t, test.problem, test.times, 60, engine.Choice{Method: problem.Sectors, Exponential: Eigen})
		for i, value := range lateValues(t, test.problem, test.times, bits, lateOctaves) {
			got, want := prec.Ball(value), prec.Ball(truth[i])
			if !got.Overlaps(want) || got.Rad().Log2() > want.Abs().Log2()-bits+6 {
				t.Errorf("%s, value %d: %v against %v", test.problem.Name(), i, got, want)
			}
		}
	}
}

func TestThePriceOfTheLateOctavesFollowsTheDepth(t *testing.T) {
	const n = 1_000_000
	offer := func(p problem.Problem, time string) engine.Route {
		return Offer{p}.Routes(parseTimes(time), engine.Accuracy{Bits: 100, Decay: 1}, lateOctaves)[0]
	}
	seconds := func(a int) float64 {
		return offer(problem.EchoOTOC(echoing(n, 4, "1", "0.1"), a, 1, 0), "1e4").Price(0, fastestKernel).Seconds
	}
	if !(seconds(1) > 0 && seconds(41) > 10*seconds(1)) {
		t.Errorf("one site costs %g s, and 41 cost %g s", seconds(1), seconds(41))
	}

	// Only even strings have a plateau that can be written.
	for size, want := range map[int]bool{1: false, 2: true} {
		if offer(plainOTOC(n, 4, size, size, 0), "1e30").Outline().Feasible != want {
			t.Errorf("for strings of %d sites, feasible at t = 1e30 is not %t", size, want)
		}
	}
}

func TestTheLateOctavesAreNotOfferedWithoutTheirProof(t *testing.T) {
	const n = 1_000_000
	for why, p := range map[string]problem.Problem{
		"signs in the middle rows":   plainOTOC(60, 4, 1, 1, 0),
		"a mirror that folds badly":  plainOTOC(n, 8, 1, 1, 0),
		"a plateau in a wide band":   plainOTOC(n+2, 8, 2, 2, 0),
		"no mirror in a wide band":   plainOTOC(n, 10, 1, 1, 0),
		"no mixing":                  plainOTOC(n, 2, 1, 1, 0),
		"a great loss without noise": problem.EchoOTOC(echoing(n, 4, "0.9", "0"), 1, 1, 0),
		"no jumps":                   problem.EchoOTOC(echoing(n, 4, "0", "1"), 3, 1, 0),
		"a string that never moves":  problem.EchoOTOC(echoing(200, 4, "1", "1"), 200, 1, 1),
		"a size in a wide band":      problem.Size(walk.Model{N: n + 2, Q: 8}, 1),
	} {
		if len(Offer{p}.Routes(parseTimes("1e4"), engine.Accuracy{Bits: 30}, lateOctaves)) > 0 {
			t.Errorf("they are offered with %s", why)
		}
	}
}

// The scaling function is a closed form, which shares nothing with the route. Its z is N·exp(−4t/3)/8 at q = 4.
func TestALateOTOCMeetsItsScalingFunction(t *testing.T) {
	thorough.Only(t)
	const prec = bigmath.Prec(64)
	sites := int64(1e12)
	if sites > math.MaxInt {
		t.Skip("so many sites need 64 bits")
	}
	scaling := problem.Scaling{A: 1, B: 1, Growth: 2}
	logZ := func(p bigmath.Prec) bigmath.Ball {
		return p.Sub(p.Log(bigmath.Int(sites/8)), p.QuoInt(bigmath.Int(4*1000), 3))
	}
	want := prec.MulInt(scaling.At(t.Context(), prec, logZ), scaling.Sign())

	value := lateValues(t, plainOTOC(int(sites), 4, 1, 1, 0), parseTimes("1000"), 24, lateOctaves)[0]
	got := near.Prec(prec).Ball(value)
	// They differ by some t/N.
	if prec.Sub(got, want).Abs().Log2() > want.Abs().Log2()-20 {
		t.Errorf("%v against %v", got, want)
	}
}

// A guess that is far too low costs a second round, which no estimate includes.
func TestTheDecayOfShortStringsIsGuessedClosely(t *testing.T) {
	const mostBitsOff = 30
	bySectors := engine.Choice{Method: problem.Sectors, Exponential: Eigen}
	for time, p := range map[string]problem.Problem{
		"100":   plainOTOC(600, 4, 5, 4, 1),
		"2000":  plainOTOC(600, 6, 4, 3, 1),
		"80000": plainOTOC(600, 8, 3, 4, 1),
	} {
		times := parseTimes(time)
		truth := -lateValues(t, p, times, 200, bySectors)[0].Log2()
		guess := Offer{p}.Needs(times[0]).Decay
		if math.Abs(guess-truth) > mostBitsOff {
			t.Errorf("%s has fallen by %.0f bits, and is guessed to have by %.0f", p.Name(), truth, guess)
		}
	}
}

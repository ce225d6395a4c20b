package route

import (
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/bsyk-exact/bsyk/bigmath"
	"github.com/bsyk-exact/bsyk/observables/internal/clock"
	"github.com/bsyk-exact/bsyk/observables/internal/engine"
	"github.com/bsyk-exact/bsyk/observables/internal/near"
	"github.com/bsyk-exact/bsyk/observables/internal/problem"
	"github.com/bsyk-exact/bsyk/observables/internal/walk"
	"github.com/bsyk-exact/bsyk/sparse"
	"github.com/bsyk-exact/bsyk/taylor"
)

var testRun = taylor.Run{Hardware: sparse.Hardware{Kernel: sparse.Kernels()[len(sparse.Kernels())-1], Threads: 1}}

func parseTimes(texts ...string) []clock.Time {
	times := make([]clock.Time, len(texts))
	for i, text := range texts {
		times[i], _ = clock.Parse(text)
	}
	return times
}

// enclosures runs a route by hand, and returns its outputs at all its times.
func enclosures(t *testing.T, offered engine.Route, storage string) (outputs []bigmath.Ball) {
	t.Helper()
	r := offered.(route)
	var sum []bigmath.Ball
	for system := range r.goal.Systems {
		result, err := r.Evolve(t.Context(), system, engine.Run{Run: testRun, Storage: new(storage)})
		if err != nil {
			t.Fatal(r.problem.Name(), err)
		}
		if sum == nil {
			sum = make([]bigmath.Ball, len(result))
		}
		for i, term := range result {
			sum[i] = bigmath.Prec(400).Add(sum[i], term)
		}
		if len(sum) == 0 {
			sum = nil
		}
	}
	at, err := r.allOutputs(sum)
	if err != nil {
		t.Fatal(r.problem.Name(), err)
	}
	for time := range r.goal.times {
		outputs = append(outputs, at(time)...)
	}
	return outputs
}

func accurate(t *testing.T, p problem.Problem, times []clock.Time) []bigmath.Ball {
	t.Helper()
	truth := enclosures(t, Offer{p}.Routes(times, engine.Accuracy{Bits: 200}, engine.Choice{Exponential: Taylor})[0], "")
	for _, x := range truth {
		if x.Rad().Log2()-max(0, x.Abs().Log2()) > -190 {
			t.Fatalf("%s: %v is not accurate", p.Name(), x)
		}
	}
	return truth
}

func randomProblem(random *rand.Rand, largestN int) problem.Evolving {
	n := 4 + 2*random.IntN(largestN/2-1)
	m := walk.Model{N: n, Q: min(n, []int{2, 4, 4, 4, 6, 8, n - 2, n}[random.IntN(8)])}
	if m.Q > 16 {
		m.Q = 4
	}
	if random.IntN(2) == 0 {
		m.SigmaJ, _ = bigmath.ParseDecimal("0.25")
	}
	a, c := 1+random.IntN(n-1), 1+random.IntN(n-1)
	least, nearHalf := max(0, a+c-n), n/2-random.IntN(2)
	shared := least + random.IntN(min(a, c)-least+1)
	return []problem.Problem{
		problem.Entropies(m, a, a, a), problem.Entropies(m, nearHalf, nearHalf, nearHalf), problem.Entropies(m, a, c, shared),
		problem.OTOC(m, a, c, shared, false, false), problem.Size(m, a),
	}[random.IntN(5)].(problem.Evolving)
}

// With a few bits asked for, tails and dropped sectors are as large as they can be, and no guard bit hides them.
func TestCoarseEnclosuresHoldTheTruthAndAreTight(t *testing.T) {
	random, dropping := rand.New(rand.NewPCG(3, 4)), 0
	for trial := range 250 {
		largestN, choice := 16, engine.Choice{}
		if trial%2 == 0 {
			largestN, choice.Exponential = 40, Taylor
		}
		p, times := randomProblem(random, largestN), parseTimes("0.01", "0.3", "2", "7", "25")[trial%5:]
		if p.Constant() {
			continue
		}
		truth, bits := accurate(t, p, times), float64(random.IntN(30))
		for _, r := range (Offer{p}).Routes(times, engine.Accuracy{Bits: bits}, choice) {
			if _, late := r.(lateRoute); late {
				continue
			} else if r.(route).goal.Dropped != nil {
				dropping++
			}
			for i, got := range enclosures(t, r, "") {
				if !got.Overlaps(truth[i]) || got.Rad().Log2()-max(0, truth[i].Abs().Log2()) > 6-bits {
					t.Fatalf("%s by %+v at %g bits: %v against %v", p.Name(), r.Outline().Choice, bits, got, truth[i])
				}
			}
		}
	}
	if dropping == 0 {
		t.Error("no case dropped a sector")
	}
}

// The sectors are computed to many bits, so the bound on the dropped ones is all that reaches the truth.
func TestEveryCountOfSectorsEnclosesTheTruth(t *testing.T) {
	for _, c := range [][5]int{{12, 4, 6, 6, 6}, {10, 2, 5, 4, 1}, {12, 6, 7, 3, 3}} {
		m := walk.Model{N: c[0], Q: c[1]}
		p, times := problem.Entropies(m, c[2], c[3], c[4]), parseTimes("0.01", "3", "40")
		truth := accurate(t, p, times)
		for count := 1; count <= c[3]; count++ {
			choice := engine.Choice{Method: problem.Sectors, Exponential: Taylor, Systems: count * m.Stride()}
			for i, got := range enclosures(t, Offer{p}.Routes(times, engine.Accuracy{Bits: 100}, choice)[0], "") {
				if !got.Overlaps(truth[i]) {
					t.Errorf("%s with %d sectors: %v misses %v", p.Name(), count, got, truth[i])
				}
			}
		}
	}
}

// The truth comes from the sectors. A negative number of bits asks for an error larger than the value.
func TestPruningEnclosesTheTruthHoweverCoarse(t *testing.T) {
	random, lost := rand.New(rand.NewPCG(5, 6)), 0
	for trial := range 150 {
		p, times := randomProblem(random, 36), parseTimes("1e-30", "0.3", "2", "7", "25")[trial%5:]
		if p.Constant() || !strings.HasPrefix(p.Name(), "entropy") {
			continue
		}
		truth := enclosures(t, Offer{p}.Routes(times, engine.Accuracy{Bits: 200}, engine.Choice{Method: problem.Sectors, Exponential: Taylor})[0], "")
		for _, bits := range []float64{-40, -25, -15, -5, 5, 100} {
			r := Offer{p}.Routes(times, engine.Accuracy{Bits: 100}, engine.Choice{Method: problem.Chain, Exponential: Taylor})[0].(route)
			r.Terms() // the series is now planned, and stays accurate
			r.goal.bits, r.goal.LostBits = bits, 100-bits
			for i, got := range enclosures(t, r, prunedStorage) {
				if !got.Overlaps(truth[i]) || got.Rad().Log2()-max(0, truth[i].Abs().Log2()) > 6-bits {
					t.Fatalf("%s at %g bits: %v against %v", p.Name(), bits, got, truth[i])
				}
				if !bigmath.Exact(got.Mid()).Widen(truth[i].Abs().Scale(-3)).Overlaps(truth[i]) {
					lost++
				}
			}
		}
	}
	if lost < 100 {
		t.Errorf("only %d values lost much to pruning", lost)
	}
}

func TestLargeRegionsArePrunedAndThinOnesAreNot(t *testing.T) {
	// The first case is the one that verify counts on.
	for c, want := range map[[2]int]bool{{600, 300}: true, {2000, 600}: true, {2000, 2}: false} {
		region := c[1]
		p := problem.Entropies(walk.Model{N: c[0], Q: 4}, region, region, region)
		e := Offer{p}.Routes(parseTimes("0.001", "0.7", "6"), engine.Accuracy{Bits: 122}, engine.Choice{Method: problem.Chain, Exponential: Taylor})[0].(route).evolver.(*seriesEvolver)
		for _, kernel := range []sparse.Kernel{sparse.Portable, sparse.AVX2, sparse.AVX512, sparse.BigFloat} {
			if got := e.Price(0, kernel) != e.wholePrice(0, kernel); got != (want && kernel != sparse.BigFloat) {
				t.Errorf("a region of %d sites on %s: pruned is %t", region, kernel, got)
			}
		}
	}
}

func TestTheLateRouteBoundsTheSectorsThatItDrops(t *testing.T) {
	p, times := problem.Entropies(walk.Model{N: 12, Q: 4}, 6, 6, 6).(problem.Evolving), parseTimes("12")
	truth := p.Values(200, near.OfEach(accurate(t, p, times)))
	late := Offer{p}.Routes(times, engine.Accuracy{Bits: 100}, engine.Choice{Exponential: Eigen})[0].(lateRoute)
	late.Reduction = late.WithSystems(3 * late.Model.Stride())
	pairs, err := late.Evolve(t.Context(), 0, engine.Run{})
	if err != nil {
		t.Fatal(err)
	}
	at, _ := late.Values(pairs)
	for i, got := range at(0) {
		if ball := near.Prec(200).Ball(got); !ball.Overlaps(near.Prec(200).Ball(truth[i])) || ball.Sign() == 0 {
			t.Errorf("value %d: %v against %v", i, ball, near.Prec(200).Ball(truth[i]))
		}
	}
}

package observables

import (
	"math/big"
	"math/bits"
	"math/rand/v2"
	"testing"

	"github.com/bsyk-exact/bsyk/bigmath"
	"github.com/bsyk-exact/bsyk/taylor"
)

// stringMoments returns μ_0 … μ_last of both outputs exactly, by walking on all 2^N strings with the given shift.
func stringMoments(p entropyProblem, shift *big.Int, last int) [][2]*big.Rat {
	all, inC := uint(1)<<p.N-1, uint(1)<<p.c-1
	inA := (uint(1)<<p.a - 1) << (p.c - p.overlap)
	x := make([]big.Int, all+1)
	for s := range inC + 1 {
		x[s].SetInt64(1)
	}
	var moments [][2]*big.Rat
	for scale := big.NewInt(1); len(moments) <= last; scale.Mul(scale, shift) {
		var sums [2]big.Int
		next := make([]big.Int, len(x))
		for s := range all + 1 {
			for i, region := range []uint{inA, all &^ inA} {
				if s&^region == 0 {
					sums[i].Add(&sums[i], &x[s])
				}
			}
			next[s].Mul(&x[s], shift)
			for move := range all + 1 {
				if bits.OnesCount(move) == p.Q && bits.OnesCount(move&s)%2 == 1 {
					next[s].Add(&next[s], &x[s^move]).Sub(&next[s], &x[s])
				}
			}
		}
		x, moments = next, append(moments, [2]*big.Rat{new(big.Rat).SetFrac(&sums[0], scale), new(big.Rat).SetFrac(&sums[1], scale)})
	}
	return moments
}

func TestMomentBoundsHoldOnAllStrings(t *testing.T) {
	const n, last = 8, 9
	for q := 2; q <= n; q += 2 {
		for _, r := range [][3]int{{1, 1, 1}, {2, 2, 2}, {3, 3, 3}, {4, 4, 4}, {5, 3, 1}, {7, 1, 0}} {
			p := entropyProblem{Model{N: n, Q: q}, r[0], r[1], r[2]}
			moments, bounds := stringMoments(p, p.mostMoves(p.reachable(sizeRange{0, p.c})), last), p.momentBounds(true)
			for end := 0; end < last; end += 2 {
				ceilings := bounds.ceilings([]bigmath.Ball{bigmath.Prec(64).Rat(moments[end][0]), bigmath.Prec(64).Rat(moments[end][1])})
				for step := end; step <= last; step++ {
					for i, moment := range moments[step] {
						if !(bigmath.Ball{}).Widen(ceilings[i]).Contains(moment) || !(bigmath.Ball{}).Widen(bounds.all).Contains(moment) {
							t.Fatalf("%s: moment %d of output %d passes its bound from step %d", p.name(), step, i, end)
						}
					}
				}
			}
		}
	}
}

// enclosuresOf runs a batch by hand and returns its outputs at its one time.
func enclosuresOf(t *testing.T, b *batch) []bigmath.Ball {
	t.Helper()
	total := &partSum{prec: bigmath.Prec(b.evolver.precision()) + 64}
	for part := range b.reduction.parts {
		if b.reduction.rows(part) > 0 {
			run := taylor.Run{}
			run.Kernel, run.Threads = "portable", 1
			result, err := b.evolver.evolve(t.Context(), part, run)
			if err != nil {
				t.Fatal(b.problem.name(), err)
			}
			total.add(result)
		}
	}
	at, err := b.outputs(total.sum)
	if err != nil {
		t.Fatal(b.problem.name(), err)
	}
	return at(0)
}

// With a few bits asked for, tails and dropped sectors are as large as they can be, and no guard bit hides them.
func TestCoarseEnclosuresHoldTheFineOnes(t *testing.T) {
	random, dropping := rand.New(rand.NewPCG(3, 4)), 0
	sigma, _ := bigmath.ParseDecimal("1")
	times, _ := ParseTimes("0.01", "0.3", "1", "3")
	for range 80 {
		n := 4 + 2*random.IntN(7)
		m := Model{N: n, Q: min(n, []int{2, 4, 4, 6, n - 2, n}[random.IntN(6)]), SigmaJ: sigma}
		a, c := 1+random.IntN(n-1), 1+random.IntN(n-1)
		shared := max(max(0, a+c-n), min(a, c)-random.IntN(3))
		p, err := []Observable{Bipartition{a}, Regions{a, c, shared}, OTOC{P: shared, N: a - shared, M: c - shared}}[random.IntN(3)].problem(m)
		if err != nil {
			t.Fatal(err)
		}
		if p.constant() {
			continue
		}
		time, coarse := times[random.IntN(len(times)):][:1], float64(2+random.IntN(10))
		fine := enclosuresOf(t, candidates(p, nil, time, 150, Options{Method: Chain, Exponential: Taylor})[0])
		for _, b := range candidates(p, nil, time, coarse, Options{}) {
			if b.reduction.dropped != nil {
				dropping++
			}
			for i, got := range enclosuresOf(t, b) {
				if !got.Overlaps(fine[i]) || fine[i].Rad().Log2() > -100 || got.Rad().Log2() > 6-coarse+max(0, got.Abs().Log2()) {
					t.Errorf("%s at t=%v by %s to %g bits: %v against %v", p.name(), time[0], b.route("portable"), coarse, got, fine[i])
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
	for _, p := range []entropyProblem{{Model{N: 12, Q: 4}, 6, 6, 6}, {Model{N: 10, Q: 2}, 5, 4, 1}, {Model{N: 12, Q: 6}, 7, 3, 3}} {
		for _, time := range times(t, "0.01", "3", "40") {
			at := []Time{time}
			truth := enclosuresOf(t, candidates(p, nil, at, 150, Options{Method: Chain, Exponential: Taylor})[0])
			for count := 1; count <= p.c; count++ {
				b := &batch{problem: p, times: at, bits: 100, reduction: p.bySectors(time, count)}
				b.useExponential(Taylor)
				for i, got := range enclosuresOf(t, b) {
					if !got.Overlaps(truth[i]) {
						t.Errorf("%s at t=%v with %d sectors: %v misses %v", p.name(), time, count, got, truth[i])
					}
				}
			}
		}
	}
}

package octave

import (
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/bsyk-exact/bsyk/bigmath"
	"github.com/bsyk-exact/bsyk/internal/checks/thorough"
	"github.com/bsyk-exact/bsyk/observables/internal/near"
	"github.com/bsyk-exact/bsyk/sparse"
)

// fading starts from the first power of 1 − 2s/n, which tends to zero, or from the second, which tends to 1/n.
func (g growth) fading(mirrored bool, probed ...int) Fading {
	return Fading{System: g.system(mirrored, probed...), Settles: !mirrored || g.power == 2}
}

func (g growth) lateRun(f Fading, times []*big.Rat, tolerance float64) *lateRun {
	goal := LateGoal{Goal: g.goal(tolerance), Slowest: fine.BigInt(g.siteMoves()).Abs().Log2()}
	goal.Floors = slices.Repeat([]float64{math.Inf(-1)}, len(times))
	return f.newRun(times, goal, fastest)
}

// distances are those of the probes from their limit, by plain steps on every row.
func (g growth) distances(t *testing.T, f Fading, times []*big.Rat, tolerance float64) []bigmath.Ball {
	t.Helper()
	limit := fine.Rat(big.NewRat(int64(g.power-1), int64(g.n)))
	truth := onEveryRow(t, f.System, times, g.goal(tolerance))
	for i := range truth {
		truth[i] = fine.Sub(truth[i], limit)
	}
	return truth
}

func ballOf(x near.Number) bigmath.Ball { return near.Prec(fine).Ball(x) }

func TestLateValuesMeetTheirGoalOnEveryRow(t *testing.T) {
	const tolerance = -30
	for trial := range thorough.Pick(4, 8) {
		g := growth{60 + 2*(trial/2%2), 4, 1 + trial%2}
		f := g.fading(trial < 4, 0, g.n/2-1)
		times := g.times(0.01, 5, 50)
		truth := g.distances(t, f, times, -130)
		values, err := g.lateRun(f, times, tolerance).values(t.Context())
		if err != nil {
			t.Fatal(err)
		}
		for i, value := range values {
			got := ballOf(value)
			if !got.Overlaps(truth[i]) || got.Rad().Log2() > truth[i].Abs().Log2()+tolerance+4 {
				t.Errorf("%+v, value %d: %v against %v", g, i, got, truth[i])
			}
		}
	}
}

// The gain is bounded at the usual effort, on all rows. The values then come from blocks that are far too short.
func TestALowDegreeAndAWrongRateEncloseTheLateTruth(t *testing.T) {
	random := rand.New(rand.NewPCG(7, 8))
	informative := 0
	all := 0
	for trial := range thorough.Pick(3, 9) {
		g := growth{400 + 2*random.IntN(100), 4, 1 + trial%2}
		f := g.fading(trial%3 < 2, 0, 19, 20, g.n/3, g.n/2-1)
		times := g.times(0.3, 4, 9)
		truth := g.distances(t, f, times, -60)

		l := g.lateRun(f, times, -10)
		l.end = g.times(40)[0]
		rate := fine.Mul(fine.BigInt(g.siteMoves()), bigmath.Exact(big.NewFloat(0.8+0.3*random.Float64())))
		bound, err := l.certify(t.Context(), survey{rate: bigmath.Exact(rate.Mid()), peak: 24}, 0)
		if err != nil {
			t.Fatal(err)
		}
		degree := 6 + random.IntN(24)
		l.effortFor = func(Goal) Effort { return coarse(g, degree) }
		shifted, err := l.refine(t.Context(), bound, 10)
		if err != nil {
			t.Fatal(err)
		}
		for i, value := range l.unshifted(bound, shifted) {
			all++
			got := ballOf(value)
			if !got.Overlaps(truth[i]) {
				t.Fatalf("%+v at the degree %d, value %d: %v misses %v", g, degree, i, got, truth[i])
			}
			if got.Rad().Less(unbounded) {
				informative++
			}
		}
	}
	if informative < all/2 {
		t.Errorf("only %d of %d enclosures are bounded", informative, all)
	}
}

// tabled is a tridiagonal system that starts from the given values, and has a probe on its first row.
func tabled(rows [][3]int64, start ...int64) System {
	matrix := &sparse.IntBand{Size: len(rows), Offsets: []int{-1, 0, 1}, Row: func(dst []big.Int, i int) {
		for d := range dst {
			dst[d].SetInt64(rows[i][d])
		}
	}}
	return System{
		Matrix: matrix,
		Start:  func(row int) *big.Rat { return big.NewRat(start[row], 1) },
		Probes: []sparse.Vector{{{Index: 0, Value: bigmath.Int(1)}}},
	}
}

// runUntil has one time, and ends there.
func runUntil(f Fading, end *big.Rat) *lateRun {
	goal := LateGoal{Goal: Goal{Tolerance: -60, Rate: 4, Norm: 4, HalfWidth: 1}}
	l := f.newRun([]*big.Rat{end}, goal, fastest)
	l.end = end
	return l
}

func exp(x *big.Rat) bigmath.Ball { return fine.Exp(fine.Rat(x)) }

// The first row of this pair is exp(−2t), and its one difference has the largest start that any can.
func swappingPair() Fading {
	return Fading{System: tabled([][3]int64{{0, -1, 1}, {1, -1, 0}}, 1, -1), Settles: true}
}

// With the exact gain, nothing is to spare in a ceiling or a tail.
func TestTheCeilingAndTheTailHoldAtAnyRate(t *testing.T) {
	for _, rate := range []int64{-1, 0, 1, 2, 20} {
		for _, end := range []*big.Rat{big.NewRat(1, 100), big.NewRat(36, 100), big.NewRat(4, 1)} {
			l := runUntil(swappingPair(), end)
			l.times = []*big.Rat{big.NewRat(1, 1000), end}
			gain := exp(new(big.Rat).Mul(end, big.NewRat(max(0, rate-2), 1))).Abs()
			g := growthBound{rate: bigmath.Int(rate), gain: gain, peak: math.Ceil(gain.Log2())}
			refined, err := l.refine(t.Context(), g, 0.5*g.peak-20)
			if err != nil {
				t.Fatal(err)
			}
			for _, shifted := range [][][]bigmath.Ball{l.ceilings(g), refined} {
				for n, value := range l.unshifted(g, shifted) {
					truth := exp(new(big.Rat).Mul(l.times[n], big.NewRat(-2, 1)))
					if !ballOf(value).Overlaps(truth) {
						t.Errorf("at the rate %d, up to %v: %v misses %v", rate, end, ballOf(value), truth)
					}
				}
			}
		}
	}
}

// At worst, every stretch starts from F times the norm of the one before, and reaches the gain at once.
func TestATailAllowsForEveryStretch(t *testing.T) {
	const gain, end = 256, 6.25
	l := runUntil(swappingPair(), new(big.Rat).SetFloat64(end))
	g := growthBound{rate: bigmath.Int(1), gain: bigmath.MagOf(gain)}
	fall := math.Exp(-end)
	worst := 2 * gain * (1 - fall) * gain / (1 - gain*fall)
	got := l.tail(g, l.Probes[0], l.end)
	if got.Less(bigmath.MagOf(worst)) || !got.Less(bigmath.MagOf(2*worst)) {
		t.Errorf("2^%g against 2^%g", got.Log2(), math.Log2(worst))
	}
}

// The bound knows the system only by its gain G up to the horizon T. So it must allow for a value that is
// G·exp(−rT) there, and grows by G in each later stretch before it falls back.
func TestTimesPastTheHorizonAreBounded(t *testing.T) {
	horizon := big.NewRat(10, 1)
	f := Fading{System: tabled([][3]int64{{0, -1, 0}}, 1)}
	l := f.newRun([]*big.Rat{big.NewRat(1e9, 1)}, LateGoal{Horizon: horizon}, fastest)
	for gainBits, worstBits := range map[int64]float64{8: 17 - 10*math.Log2E, 20: 1e8} {
		g := growthBound{rate: bigmath.Int(1), gain: bigmath.Pow2(gainBits)}
		got := l.pastHorizon(g)[0].Log2()
		if got < worstBits-1e-6 {
			t.Errorf("a gain of 2^%d gives 2^%g, below 2^%g", gainBits, got, worstBits)
		}
	}

	g := growth{60, 4, 2}
	times := g.times(5, 40, 60)
	settling := g.fading(true, 0)
	truth := g.distances(t, settling, times, -130)
	goal := g.lateRun(settling, times, -20).LateGoal
	goal.Horizon = times[1]
	values, err := settling.Values(t.Context(), times, goal, fastest)
	if err != nil || len(values) != len(times) {
		t.Fatalf("got %d values, and the error %v", len(values), err)
	}
	for i, value := range values {
		got := ballOf(value)
		if !got.Overlaps(truth[i]) || got.Rad().Log2() > -10 {
			t.Errorf("value %d: %v against %v", i, got, truth[i])
		}
	}
}

func TestTheRadiusOfALateProbeIsEnclosed(t *testing.T) {
	for _, settles := range []bool{false, true} {
		f := swappingPair()
		f.Settles = settles
		f.Probes[0][0].Value = widened(bigmath.Int(1), 8)
		l := runUntil(f, big.NewRat(20, 1))
		l.times = []*big.Rat{big.NewRat(1, 1)}
		g := growthBound{rate: bigmath.Int(2), gain: exp(big.NewRat(40, 1)).Abs()}
		if settles {
			g.gain = bigmath.Pow2(0)
		}
		shifted, err := l.refine(t.Context(), g, -30)
		if err != nil || !shifted[0][0].Overlaps(bigmath.Int(1)) {
			t.Errorf("%v misses 1, with the error %v", shifted, err)
		}
	}
}

// An error in the start grows with the shift. A polynomial that is rounded coarsely keeps its radius too.
func TestATraceHoldsTheErrorsThatGrow(t *testing.T) {
	end := big.NewRat(5, 1)
	truth := exp(big.NewRat(10, 1))
	for _, isStartWide := range []bool{true, false} {
		l := runUntil(Fading{System: tabled([][3]int64{{0, -1, 0}}, 1)}, end)
		s := l.newStepper(l.scaled(-16), -100, bigmath.Int(3))
		s.gain = truth.Abs()
		if isStartWide {
			s.error = s.store([][]bigmath.Ball{{widened(bigmath.Int(1).Scale(-16), 8)}})
		} else {
			s.scheme.Prec = 40
		}
		traced, err := s.follow(t.Context(), func() {})
		if err != nil {
			t.Fatal(err)
		}
		traced.prec = fine
		got := traced.shiftedAt(0, end).Scale(16)
		if !got.Overlaps(truth) {
			t.Errorf("%v misses %v", got, truth)
		}
	}
}

// The start is scaled to below the machine's last digit, so all of it is an error, which then grows.
func TestTheGainReachesTheValues(t *testing.T) {
	l := runUntil(Fading{System: tabled([][3]int64{{0, -1, 0}}, 1)}, big.NewRat(20, 1))
	l.effortFor = func(g Goal) Effort {
		g.Tolerance = -8
		return g.Effort()
	}
	truth := exp(big.NewRat(380, 1))
	g := growthBound{rate: bigmath.Int(20), gain: truth.Abs(), peak: 200}
	shifted, err := l.refine(t.Context(), g, 740)
	if err != nil || !shifted[0][0].Overlaps(truth) {
		t.Errorf("%v misses %v, with the error %v", shifted, truth, err)
	}
}

// A shift by zero only squeezes the equations, which must leave the bound on their residual as it is.
func TestSqueezedEquationsHaveTheSameResidual(t *testing.T) {
	g := growth{600, 4, 1}
	residuals := func(isSqueezed bool) (bits []float64) {
		s := NewPlan(g.times(1), -30, coarse(g, 5)).newStepper(g.system(true, 0), fastest.Kernel)
		s.step += 8
		if isSqueezed {
			s.setRate(bigmath.Ball{})
		}
		s.loadPoles()
		if isSqueezed && s.squeeze < 4 {
			t.Fatal("the step is too short to be squeezed")
		}
		for _, r := range s.regions {
			r.beginStep()
			moved := s.solve(r)
			if !r.isBlock() { // Exact rows have no highest degrees, so their solution is spoilt instead.
				s.set(r.w[0], s.zero)
			}
			bits = append(bits, s.residual(r, moved).Log2())
		}
		return bits[1:] // The middle block holds a line exactly.
	}
	squeezed := residuals(true)
	for i, plain := range residuals(false) {
		if math.Abs(squeezed[i]-plain) > 0.5 {
			t.Errorf("region %d: 2^%g against 2^%g", i+1, squeezed[i], plain)
		}
	}
}

func TestTheMiddleOfAnOddMirrorIsExactlyZero(t *testing.T) {
	g := growth{62, 4, 1}
	values, err := g.lateRun(g.fading(true, 15), g.times(100), -30).values(t.Context())
	if err != nil || !values[0].IsZero() {
		t.Errorf("got %v, with the error %v", values, err)
	}
}

package octave

import (
	"bytes"
	"encoding/gob"
	"errors"
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/bsyk-exact/bsyk/bigmath"
	"github.com/bsyk-exact/bsyk/internal/checks/thorough"
	"github.com/bsyk-exact/bsyk/sparse"
	"github.com/bsyk-exact/bsyk/taylor"
)

const fine = bigmath.Prec(400)

var fastest = sparse.Hardware{Kernel: sparse.Kernels()[len(sparse.Kernels())-1], Threads: 1}

// growth is a walk on the odd sizes up to n, with moves of q sites, that starts from a power of 1 − 2s/n.
type growth struct{ n, q, power int }

func (g growth) matrix() *sparse.IntBand {
	half := g.q/2 - 1
	m := &sparse.IntBand{Size: g.n / 2}
	for offset := -half; offset <= half; offset++ {
		m.Offsets = append(m.Offsets, offset)
	}
	m.Row = func(dst []big.Int, row int) {
		for d := range dst {
			dst[d].SetInt64(0)
		}
		for s, i := int64(2*row+1), 1; i < g.q; i += 2 {
			ways := new(big.Int).Binomial(s, int64(i))
			ways.Mul(ways, new(big.Int).Binomial(int64(g.n)-s, int64(g.q-i)))
			dst[half+g.q/2-i].Add(&dst[half+g.q/2-i], ways)
			dst[half].Sub(&dst[half], ways)
		}
	}
	return m
}

func (g growth) system(mirrored bool, probed ...int) System {
	s := System{Matrix: g.matrix(), Degree: g.q, StartDegree: g.power, Start: func(row int) *big.Rat {
		x := big.NewRat(1, 1)
		for range g.power {
			x.Mul(x, big.NewRat(int64(g.n-4*row-2), int64(g.n)))
		}
		return x
	}}
	if mirrored {
		s.Mirror = 1 - 2*(g.power%2)
	}
	for _, row := range probed {
		s.Probes = append(s.Probes, sparse.Vector{{Index: row, Value: bigmath.Int(1)}})
	}
	return s
}

// siteMoves is the rate at which the first row moves.
func (g growth) siteMoves() *big.Int { return new(big.Int).Binomial(int64(g.n-1), int64(g.q-1)) }

func (g growth) times(ages ...float64) (times []*big.Rat) {
	for _, age := range ages {
		time := new(big.Rat).SetFloat64(age)
		times = append(times, time.Quo(time, new(big.Rat).SetInt(g.siteMoves())))
	}
	return times
}

func (g growth) goal(tolerance float64) Goal {
	moves := fine.BigInt(g.siteMoves()).Abs().Log2()
	return Goal{
		Tolerance: tolerance,
		Rate:      moves + math.Log2(float64(g.q-2)),
		Norm:      moves + math.Log2(float64(g.n)),
		HalfWidth: g.q/2 - 1,
		Sharpness: g.power,
	}
}

// onEveryRow evolves a system on all its rows.
func onEveryRow(t *testing.T, s System, times []*big.Rat, goal Goal) []bigmath.Ball {
	t.Helper()
	whole := taylor.System{Matrix: s.Matrix, Probes: s.Probes}
	for row := range s.Matrix.Size {
		whole.Start = append(whole.Start, sparse.Entry{Index: row, Value: fine.Rat(s.Start(row))})
	}
	exponential := taylor.NewPade(times, taylor.PadeGoal{Tolerance: goal.Tolerance, Rate: goal.Rate, Norm: goal.Norm})
	truth, err := exponential.Values(t.Context(), whole, taylor.Run{Hardware: fastest})
	if err != nil {
		t.Fatal(err)
	}
	return truth
}

func evolve(t *testing.T, p *Plan, s System, run taylor.Run) []bigmath.Ball {
	t.Helper()
	values, err := p.Values(t.Context(), s, run)
	if err != nil {
		t.Fatal(err)
	}
	return values
}

// coarse is an effort for a small system, with blocks that are far too short.
func coarse(g growth, degree int) Effort {
	e := g.goal(-30).Effort()
	e.Degree = degree
	e.ExactRows = 20 * g.q / 4
	return e
}

func TestALowDegreeEnclosesTheTruthOnEveryRow(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	informative := 0
	all := 0
	for trial := range thorough.Pick(5, 18) {
		g := growth{600 + 2*random.IntN(400), []int{4, 4, 8}[trial%3], 1 + random.IntN(3)}
		effort := coarse(g, 3+random.IntN(10))
		rows := []int{0, g.n / 4, g.n/2 - 1, random.IntN(g.n / 2)}
		for _, edge := range effort.Edges(g.n/2, 0) {
			rows = append(rows, edge-1, edge, g.n/2-edge)
		}
		s := g.system(trial%2 == 0, rows...)
		times := g.times(0.01, 0.4, 1.7)
		truth := onEveryRow(t, s, times, g.goal(-50))
		run := taylor.Run{Hardware: sparse.Hardware{Kernel: sparse.Kernels()[trial%len(sparse.Kernels())]}}
		for i, got := range evolve(t, NewPlan(times, -30, effort), s, run) {
			all++
			if !got.Overlaps(truth[i]) {
				row := rows[i%len(rows)]
				t.Fatalf("%+v at the degree %d, row %d: %v misses %v", g, effort.Degree, row, got, truth[i])
			}
			if got.Rad().Log2() < -3 {
				informative++
			}
		}
	}
	if informative < all/2 {
		t.Errorf("only %d of %d enclosures say anything", informative, all)
	}
}

func TestTheEffortMeetsItsGoalOnEveryKernel(t *testing.T) {
	for i, kernel := range sparse.Kernels() {
		if kernel != fastest.Kernel && !thorough.Wanted() {
			continue
		}
		g := growth{14_000, 4, 1 + i%2}
		s := g.system(i < 3, 0, 1, 500, g.n/2-1)
		times := g.times(1e-20, 0.5, 3, 7)
		goal := g.goal(-30)
		if goal.Effort().Edges(g.n/2, 0) == nil {
			t.Fatal("the system is too small to have blocks")
		}
		truth := onEveryRow(t, s, times, g.goal(-45))
		run := taylor.Run{Hardware: sparse.Hardware{Kernel: kernel}}
		for i, got := range evolve(t, NewPlan(times, goal.Tolerance, goal.Effort()), s, run) {
			if !got.Overlaps(truth[i]) || got.Rad().Log2() > goal.Tolerance {
				t.Errorf("%s: %v against %v", kernel, got, truth[i])
			}
		}
	}
}

func TestTheSmallestSystemWithBlocksMeetsItsGoal(t *testing.T) {
	for _, q := range []int{4, 8} {
		g := growth{q: q, power: 1}
		g.n = 6 * growth{1000, q, 1}.goal(-30).Effort().ExactRows
		goal := g.goal(-30)
		if len(goal.Effort().Edges(g.n/2, 0)) != 1 {
			t.Fatalf("%d rows have other blocks than the middle one, or none", g.n/2)
		}
		s := g.system(true, 0, g.n/4)
		times := g.times(0.5, 7)
		truth := onEveryRow(t, s, times, g.goal(-45))
		for i, got := range evolve(t, NewPlan(times, goal.Tolerance, goal.Effort()), s, taylor.Run{Hardware: fastest}) {
			if !got.Overlaps(truth[i]) || got.Rad().Log2() > goal.Tolerance {
				t.Errorf("q = %d: %v against %v", q, got, truth[i])
			}
		}
	}
}

func TestThreadsChangeNothing(t *testing.T) {
	g := growth{40_000, 4, 1}
	plan := NewPlan(g.times(0.5, 4), -30, coarse(g, 12))
	s := g.system(false, 0, 9000, g.n/2-1)
	alone := evolve(t, plan, s, taylor.Run{Hardware: fastest})

	lent := 0
	run := taylor.Run{Hardware: fastest, MoreThreads: func(int) int {
		lent++
		return 1
	}}
	run.Threads = 2
	for i, got := range evolve(t, plan, s, run) {
		if got.Mid().Cmp(alone[i].Mid()) != 0 || got.Rad() != alone[i].Rad() || got.Rad().Log2() > -3 {
			t.Errorf("%v on one thread, and %v on several", alone[i], got)
		}
	}
	if lent != 2 {
		t.Errorf("%d threads were borrowed", lent)
	}
}

func TestAHighOrderLosesNothingLateInAStep(t *testing.T) {
	g := growth{12, 4, 1}
	goal := g.goal(-float64(thorough.Pick(150, 350)))
	plan := NewPlan(g.times(0.1, 0.2, 0.3, 0.4, 0.5, 0.6), goal.Tolerance, goal.Effort())
	for _, got := range evolve(t, plan, g.system(false, 0), taylor.Run{Hardware: fastest}) {
		if got.Rad().Log2() > goal.Tolerance {
			t.Errorf("%v is too wide", got)
		}
	}
}

// All rows are exact, so a step that is too long is the only error. A start or a probe may also have a radius.
func TestLongStepsAndRadiiAreEnclosed(t *testing.T) {
	g := growth{40, 4, 1}
	s := g.system(false, 0)
	times := g.times(0.3, 3, 9, 30)
	truth := onEveryRow(t, s, times, g.goal(-150))
	effort := g.goal(-30).Effort()
	effort.FirstStep += 3
	check := func(what string, got []bigmath.Ball) {
		for i := range got {
			if !got[i].Overlaps(truth[i]) {
				t.Errorf("with %s, %v misses %v", what, got[i], truth[i])
			}
		}
	}
	check("long steps", evolve(t, NewPlan(times, 0, effort), s, taylor.Run{}))
	check("an early end", evolve(t, NewPlan(times, -8, g.goal(-100).Effort()), s, taylor.Run{}))
	s.Probes[0][0].Value = widened(bigmath.Int(1), 8)
	check("a wide probe", evolve(t, NewPlan(times, -60, g.goal(-60).Effort()), s, taylor.Run{}))

	reader := NewPlan(times, -60, g.goal(-60).Effort()).newStepper(g.system(false, 0), fastest.Kernel)
	reader.regions[0].valueForms = map[int]form{0: reader.newForm(widened(bigmath.Int(1), 50), single(0))}
	for len(reader.pending()) > 0 {
		reader.advance()
	}
	check("a wide reading of a row", reader.values)

	for _, afterAStep := range []bool{false, true} {
		stepper := NewPlan(times, -60, g.goal(-60).Effort()).newStepper(g.system(false, 0), fastest.Kernel)
		o := outcome{next: [][]bigmath.Ball{stepper.start(stepper.regions[0])}}
		if afterAStep {
			o = stepper.compute()
		}
		for n, x := range o.next[0] {
			o.next[0][n] = widened(x, 8)
		}
		if afterAStep {
			stepper.take(o)
		} else {
			stepper.error = stepper.store(o.next)
		}
		for len(stepper.pending()) > 0 {
			stepper.advance()
		}
		check("a wide vector", stepper.values)
	}
}

func TestAStationaryVectorEndsTheSteps(t *testing.T) {
	g, steps := growth{40, 4, 2}, 0
	plan := NewPlan(g.times(1e30), -40, g.goal(-40).Effort())
	late := evolve(t, plan, g.system(false, 0), taylor.Run{Progress: func(float64) { steps++ }})
	limit := big.NewRat(1, 40) // the mean of d² over all odd strings
	if !late[0].Contains(limit) || late[0].Rad().Log2() > -38 || steps > 100 {
		t.Errorf("%v after %d steps", late[0], steps)
	}
}

// evolveAndSave also returns runs that resume before the last step.
func evolveAndSave(t *testing.T, p *Plan, s System) (values []bigmath.Ball, resume func() taylor.Run) {
	t.Helper()
	var state bytes.Buffer
	keepLast := func(_ bool, write func(*gob.Encoder) error) error {
		state.Reset()
		return write(gob.NewEncoder(&state))
	}
	values = evolve(t, p, s, taylor.Run{Hardware: fastest, Checkpoint: keepLast})
	return values, func() taylor.Run { return taylor.Run{Resume: gob.NewDecoder(bytes.NewReader(state.Bytes()))} }
}

func TestAStateWithoutBlocksGoesOnWithoutThem(t *testing.T) {
	g := growth{400, 4, 1}
	s := g.system(true, 0)
	withBlocks := NewPlan(g.times(0.5, 2), -30, coarse(g, 4))
	whole, resume := evolveAndSave(t, withBlocks.withExactRows(g.n), s)
	for i, got := range evolve(t, withBlocks, s, resume()) {
		if !got.Overlaps(whole[i]) || got.Rad().Log2() > -30 {
			t.Errorf("%v goes on as %v", whole[i], got)
		}
	}
}

func TestAStateContinuesOnlyItsOwnSystem(t *testing.T) {
	g := growth{800, 4, 1}
	s := g.system(true, 0)
	plan := NewPlan(g.times(0.5, 2), -30, coarse(g, 9))
	whole, resume := evolveAndSave(t, plan, s)
	for i, got := range evolve(t, plan, s, resume()) {
		if !got.Overlaps(whole[i]) || math.Abs(got.Rad().Log2()-whole[i].Rad().Log2()) > 0.01 {
			t.Errorf("%v goes on as %v", whole[i], got)
		}
	}
	loose := plan.Loosened(-10, coarse(g, 4))
	for i, got := range evolve(t, loose, s, resume()) {
		if !got.Overlaps(whole[i]) || math.Abs(got.Rad().Log2()-whole[i].Rad().Log2()) > 0.01 {
			t.Errorf("under a looser plan, %v goes on as %v", whole[i], got)
		}
	}
	other := growth{800, 4, 3}.system(true, 0)
	if _, err := plan.Values(t.Context(), other, resume()); !errors.Is(err, taylor.ErrState) {
		t.Errorf("another start takes the state: %v", err)
	}
}

// widened moves a ball's midpoint by 2^−bits of it, and widens it just enough.
func widened(x bigmath.Ball, bits int64) bigmath.Ball {
	shift := bigmath.Exact(x.Mid()).Scale(-bits)
	return fine.Add(x, shift).Widen(shift.Abs())
}

// Every row loses weight at a hundredth of its moves, so an error that is 2^(0.014·row) times larger matters no more.
func TestRowsThatCannotMatterAreLeftOut(t *testing.T) {
	g := growth{40_000, 4, 0}
	s := g.system(false, 0)
	plain := g.matrix()
	s.Matrix.Row = func(dst []big.Int, row int) {
		plain.Row(dst, row)
		for d, factor := range []int64{99, 100, 99} {
			dst[d].Mul(&dst[d], big.NewInt(factor))
		}
	}
	s.Importance = func(row int) bigmath.Mag { return bigmath.Pow2(-int64(14 * row / 1000)) }
	times := g.times(0.001, 0.03)
	goal := g.goal(-20)
	goal.Rate = goal.Rate + math.Log2(100)
	goal.Norm = goal.Norm + math.Log2(100)
	stepper := NewPlan(times, goal.Tolerance, goal.Effort()).newStepper(s, fastest.Kernel)
	for len(stepper.pending()) > 0 {
		stepper.advance()
	}
	goal.Tolerance = -30
	for i, truth := range onEveryRow(t, s, times, goal) {
		got := stepper.values[i]
		if !got.Overlaps(truth) || got.Rad().Log2() > -19 || !stepper.regions[0].idle {
			t.Errorf("%v against %v", got, truth)
		}
	}
}

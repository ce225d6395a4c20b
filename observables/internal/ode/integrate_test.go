package ode

import (
	"context"
	"errors"
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/bsyk-exact/bsyk/bigmath"
)

const precise = bigmath.Prec(600)

var usual = Effort{WholeBits: 8, Bits: 100}

func balls(values ...float64) (exact []bigmath.Ball) {
	for _, x := range values {
		exact = append(exact, bigmath.Exact(big.NewFloat(x)))
	}
	return exact
}

// cubicDecay is u′ = −2c·u³.
func cubicDecay() *Field {
	f := NewField()
	u, c := f.Unknown(), f.Constant()
	cube := f.Sum(Term{1, f.Sum(Term{1, u, u}), u})
	f.SetRate(u, Term{-2, c, cube})
	return f
}

// growth is u′ = 3c·u.
func growth() *Field {
	f := NewField()
	u, c := f.Unknown(), f.Constant()
	f.SetRate(u, Term{3, c, u})
	return f
}

// blowUp is u′ = c·u².
func blowUp() *Field {
	f := NewField()
	u, c := f.Unknown(), f.Constant()
	f.SetRate(u, Term{1, f.Sum(Term{1, c, u}), u})
	return f
}

// solved has an equation of one unknown u and one constant c. Its solution and the tangent of that depend on u and c·t.
type solved struct {
	name     string
	field    func() *Field
	solution func(u, ct bigmath.Ball) (value, tangent bigmath.Ball)
}

var equations = []solved{
	{"growth", growth, func(u, ct bigmath.Ball) (value, tangent bigmath.Ball) {
		factor := precise.Exp(precise.MulInt(ct, 3))
		return precise.Mul(u, factor), factor
	}},
	{"blow-up", blowUp, func(u, ct bigmath.Ball) (value, tangent bigmath.Ball) {
		factor := precise.Quo(bigmath.Int(1), precise.Sub(bigmath.Int(1), precise.Mul(u, ct)))
		return precise.Mul(u, factor), precise.Pow(factor, 2)
	}},
	{"cubic decay", cubicDecay, func(u, ct bigmath.Ball) (value, tangent bigmath.Ball) {
		square := precise.Add(bigmath.Int(1), precise.Mul(precise.Pow(u, 2), ct.Scale(2)))
		factor := precise.Quo(bigmath.Int(1), precise.Sqrt(square))
		return precise.Mul(u, factor), precise.Pow(factor, 3)
	}},
}

func (e solved) withTangent() *Field {
	f := e.field()
	f.AddTangents(1)
	return f
}

func (e solved) isEnclosed(end []bigmath.Ball, u, c bigmath.Ball, steps int) bool {
	value, tangent := e.solution(u, precise.MulInt(c, int64(steps)))
	return end[0].Overlaps(value) && end[1].Overlaps(tangent)
}

func integrate(t *testing.T, f *Field, start, constants []bigmath.Ball, steps int, effort Effort) *Path {
	t.Helper()
	path, err := f.Integrate(t.Context(), start, constants, steps, effort)
	if err != nil {
		t.Fatal(err)
	}
	return path
}

// corners has the two ends of a ball, and its midpoint.
func corners(x bigmath.Ball) []bigmath.Ball {
	middle := bigmath.Exact(x.Mid())
	return []bigmath.Ball{precise.Sub(middle, x.Rad().Ball()), middle, precise.Add(middle, x.Rad().Ball())}
}

func TestEndHoldsTheSolutionTightlyAtAnyEffort(t *testing.T) {
	const steps, mostLostBits = 4, 12
	random := rand.New(rand.NewPCG(4, 4))
	for _, e := range equations {
		for _, bits := range []int{0, 1, 2, 5, 13, 14, 40, 100, 400} {
			u := precise.QuoInt(bigmath.Int(random.Int64N(2000)-1000), 1001)
			c := precise.QuoInt(bigmath.Int(1+random.Int64N(100)), 1001)
			effort := Effort{WholeBits: random.IntN(60), Bits: bits}
			path := integrate(t, e.withTangent(), []bigmath.Ball{u, bigmath.Int(1)}, []bigmath.Ball{c}, steps, effort)
			end := path.End(bigmath.Mag{}, 0)
			if !e.isEnclosed(end, u, c, steps) {
				t.Errorf("%s at %+v: %v misses the solution", e.name, effort, end)
			}
			if bits > mostLostBits && end[1].Rad().Log2() > float64(mostLostBits-bits) {
				t.Errorf("%s at %+v: %v is wide", e.name, effort, end)
			}
		}
	}
}

func TestEndHoldsEveryStartInABox(t *testing.T) {
	const steps = 2
	random := rand.New(rand.NewPCG(5, 5))
	for _, e := range equations {
		for range 40 {
			// A radius is often zero, so that each source of error gets to dominate. So is a midpoint.
			oftenZero := func(scale float64) float64 { return float64(random.IntN(2)) * random.Float64() * scale }
			u := balls(oftenZero(1))[0].Widen(bigmath.MagOf(oftenZero(0.2)))
			c := balls(oftenZero(0.1))[0].Widen(bigmath.MagOf(oftenZero(0.02)))
			margin := bigmath.MagOf(oftenZero(0.2))
			path := integrate(t, e.withTangent(), []bigmath.Ball{u, bigmath.Int(1)}, []bigmath.Ball{c}, steps, usual)
			end := path.End(margin, 1)
			if !end[0].Rad().Less(bigmath.Pow2(2)) {
				t.Errorf("%s from %v with %v: %v is wide", e.name, u, c, end)
			}
			for _, start := range corners(u.Widen(margin)) {
				for _, constant := range corners(c) {
					if !e.isEnclosed(end, start, constant, steps) {
						t.Errorf("%s from %v with %v: %v misses the solution", e.name, start, constant, end)
					}
				}
			}
		}
	}
}

func TestEndIsUnboundedIfAStartBlowsUp(t *testing.T) {
	end := integrate(t, blowUp(), balls(0), balls(1), 1, usual).End(bigmath.MagOf(1), 1)
	if !math.IsInf(end[0].Rad().Log2(), 1) {
		t.Errorf("the end is %v", end)
	}
}

func TestAnEmptyRateKeepsItsUnknown(t *testing.T) {
	f := NewField()
	f.SetRate(f.Unknown())
	third := big.NewRat(1, 3)
	for steps := range 3 {
		end := integrate(t, f, []bigmath.Ball{precise.Rat(third)}, nil, steps, usual).End(bigmath.Mag{}, 0)
		if !end[0].Contains(third) || end[0].Rad().Log2() > -float64(usual.Bits) {
			t.Errorf("after %d steps it is %v", steps, end)
		}
	}
}

// Rounding alone never makes this defect count, so the test spoils a step and records by how much.
func TestEndCountsTheDefectOfAnUnknown(t *testing.T) {
	f := growth()
	path := integrate(t, f, balls(0), balls(0), 1, usual)
	path.end[0] = bigmath.Int(1)
	path.steps[0].defects[f.unknowns[0]] = bigmath.MagOf(1)
	end := path.End(bigmath.Mag{}, 0)
	if !end[0].Contains(new(big.Rat)) {
		t.Errorf("%v misses 0", end)
	}
}

func TestLargeNumbersAreRefused(t *testing.T) {
	starts := []bigmath.Ball{
		bigmath.Int(1 << 26), bigmath.Int(1).Scale(64), bigmath.Int(1).Scale(1e6), bigmath.MagOf(math.Inf(1)).Ball(),
	}
	for _, start := range starts {
		for steps := range 2 {
			_, err := growth().Integrate(t.Context(), []bigmath.Ball{start}, balls(0), steps, usual)
			if !errors.Is(err, ErrEffort) {
				t.Errorf("%d steps from %v give the error %v", steps, start, err)
			}
		}
	}
	if _, err := growth().Integrate(t.Context(), balls(1), balls(1), 7, usual); !errors.Is(err, ErrEffort) {
		t.Errorf("e^21 gives the error %v", err)
	}

	heavy := NewField()
	heavy.Sum(Term{1 << 25, One, One}, Term{-1 << 25, One, One})
	if _, err := heavy.Integrate(t.Context(), nil, nil, 1, usual); !errors.Is(err, ErrEffort) {
		t.Errorf("large factors give the error %v", err)
	}
}

func TestIntegrateStopsWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := growth().Integrate(ctx, balls(1), balls(0.1), 1, usual); !errors.Is(err, context.Canceled) {
		t.Errorf("the error is %v", err)
	}
}

func TestRoughMatchesIntegrate(t *testing.T) {
	const steps = 5
	always := func([]float64) bool { return true }
	for _, e := range equations {
		f := e.withTangent()
		unknowns := []float64{0.7, 1}
		want := integrate(t, f, balls(unknowns...), balls(0.08), steps, usual).Computed()
		if !f.Rough(unknowns, []float64{0.08}, steps, 1e-15, always) {
			t.Fatalf("%s gives up", e.name)
		}
		for i, x := range unknowns {
			if !(math.Abs(x-want[i].Float64()) < 1e-13) {
				t.Errorf("%s: got %v, want %v", e.name, x, want[i])
			}
		}
	}
}

func TestRoughGivesUp(t *testing.T) {
	isBelowTwo := func(u []float64) bool { return !(u[0] >= 2) }
	if blowUp().Rough([]float64{30}, []float64{0.1}, 1, 1e-13, func([]float64) bool { return true }) {
		t.Error("it goes through a pole")
	}
	for _, start := range []float64{1.9, math.NaN()} { // It grows too large, or is no number.
		if blowUp().Rough([]float64{start}, []float64{0.1}, 1, 1e-13, isBelowTwo) {
			t.Errorf("it goes on from %v", start)
		}
	}
}

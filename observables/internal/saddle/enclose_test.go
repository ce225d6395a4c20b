package saddle

import (
	"errors"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/bsyk-exact/bsyk/bigmath"
)

const precise = bigmath.Prec(400)

func oneCoupling(q int) []Coupling { return []Coupling{{q, big.NewRat(1, 1)}} }

func exact(x float64) bigmath.Ball { return bigmath.Exact(big.NewFloat(x)) }

// The problems that several tests share, so that each climbs its ladder once.
var (
	halvesAC  = New(AC, big.NewRat(1, 2), oneCoupling(4))
	halvesAD  = New(AD, big.NewRat(1, 2), oneCoupling(4))
	quarterAC = New(AC, big.NewRat(1, 4), oneCoupling(4))
	quarterAD = New(AD, big.NewRat(1, 4), oneCoupling(4))
	mixedPage = New(Page, big.NewRat(1, 3), []Coupling{{2, big.NewRat(1, 3)}, {6, big.NewRat(2, 3)}})
)

func rootsOf(t *testing.T, p *Problem, age float64) []root {
	t.Helper()
	roots, err := p.rootsAt(t.Context(), age)
	if err != nil || len(roots) == 0 {
		t.Fatalf("no root at the age %v: %v", age, err)
	}
	return roots
}

func proofOf(t *testing.T, p *Problem, r root, age bigmath.Ball, bits int) proof {
	t.Helper()
	proved, err := p.prove(t.Context(), r, age, bits)
	if err != nil {
		t.Fatalf("at the age %v: %v", age, err)
	}
	return proved
}

// numbers lists what a proof encloses.
func (p proof) numbers(problem *Problem) []bigmath.Ball {
	numbers := []bigmath.Ball{p.density(p.balls, problem), p.determinant(p.balls)}
	numbers = append(numbers, p.middle[:]...)
	numbers = append(numbers, p.input...)
	return append(numbers, p.output...)
}

func checkOverlaps(t *testing.T, got, want []bigmath.Ball) {
	t.Helper()
	for i := range want {
		if !got[i].Overlaps(want[i]) {
			t.Errorf("number %d is %v, which misses %v", i, got[i], want[i])
			return
		}
	}
}

func TestAPoorProofFailsOrHoldsThePreciseSaddle(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for _, p := range []*Problem{halvesAC, halvesAD, quarterAC, quarterAD, mixedPage} {
		age := 0.2 + random.Float64()
		r := rootsOf(t, p, age)[0]
		want := proofOf(t, p, r, exact(age), 100).numbers(p)

		proved := 0
		for try := range 24 {
			bits := 2 * try // from the centre of the search
			var shift [3]bigmath.Ball
			if try%2 == 1 { // or many bits from a poor centre
				bits = 70
				for i := range shift {
					shift[i] = exact(random.NormFloat64()).Scale(-int64(try))
				}
			}
			v := p.newProver(r, exact(age))
			v.move(balls{precise}, shift)
			got, err := v.enclose(t.Context(), bits)
			if errors.Is(err, ErrNoSaddle) {
				continue
			}
			if err != nil {
				t.Fatal(err)
			}
			checkOverlaps(t, got.numbers(p), want)
			proved++
		}
		if proved < 8 || proved == 24 {
			t.Errorf("%d of 24 proofs hold at the age %v", proved, age)
		}
	}
}

func TestAProofHoldsAtEveryAgeInItsBall(t *testing.T) {
	const age, radius = 0.75, 0x1p-20
	r := rootsOf(t, quarterAD, age)[0]
	all := proofOf(t, quarterAD, r, exact(age).Widen(bigmath.MagOf(radius)), 40)
	for _, end := range []float64{age - radius, age + radius} {
		one := proofOf(t, quarterAD, r, exact(end), 60)
		checkOverlaps(t, all.numbers(quarterAD), one.numbers(quarterAD))
		if !all.holds(one) || one.holds(all) {
			t.Errorf("the box of all ages is %v, and that of one %v", all.middle, one.middle)
		}
	}
}

func TestContractionTakesTheSumOfARow(t *testing.T) {
	a := balls{precise}
	identity := [3][3]bigmath.Ball{unitVector(a, 0), unitVector(a, 1), unitVector(a, 2)}
	for radius, want := range map[float64]bool{0.16: true, 0.17: false} {
		jacobian := matrix[bigmath.Ball](identity)
		for column := range jacobian {
			jacobian[column][2] = jacobian[column][2].Widen(bigmath.MagOf(radius))
		}
		if contracts(a, identity, jacobian) != want {
			t.Errorf("with the radius %v it contracts: %t", radius, !want)
		}
	}
}

func TestABoxNeedsContractionAndATrace(t *testing.T) {
	r := rootsOf(t, quarterAC, 1)[0]
	box := proofOf(t, quarterAC, r, exact(1), 30)
	v := quarterAC.newProver(r, exact(1))
	inverse := v.roughInverse()
	if !v.holdsOneSaddle(box.balls, box.shot, inverse) {
		t.Fatal("the true box is refused")
	}

	singular := box.shot
	singular.jacobian[0][0] = singular.jacobian[0][0].Widen(bigmath.MagOf(10))
	traceless := box.shot
	traceless.trace = traceless.trace.Widen(traceless.trace.Abs())
	if v.holdsOneSaddle(box.balls, singular, inverse) || v.holdsOneSaddle(box.balls, traceless, inverse) {
		t.Error("a spoilt box is taken")
	}
}

func TestFalseSymmetriesAreRefused(t *testing.T) {
	spoilers := map[string]func(v *prover){
		"a symmetry left out": func(v *prover) { v.keptBy = []symmetry{reversal} },
		"x apart from z":      func(v *prover) { v.centre[0] = precise.Add(v.centre[0], exact(1e-20)) },
		"w apart from 0":      func(v *prover) { v.centre[2] = exact(1e-20) },
	}
	r := rootsOf(t, halvesAC, 1)[0]
	for name, spoil := range spoilers {
		v := halvesAC.newProver(r, exact(1))
		spoil(v)
		if _, err := v.enclose(t.Context(), 40); !errors.Is(err, ErrNoSaddle) {
			t.Errorf("%s gives the error %v", name, err)
		}
	}
}

func TestAProofDoesNotLeaveItsRoot(t *testing.T) {
	r := rootsOf(t, quarterAC, 1)[0]
	r.middle[0] *= 1.05
	if _, err := quarterAC.prove(t.Context(), r, exact(1), 40); !errors.Is(err, ErrNoSaddle) {
		t.Errorf("the error is %v", err)
	}
}

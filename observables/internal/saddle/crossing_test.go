package saddle

import (
	"errors"
	"math/big"
	"testing"

	"github.com/bsyk-exact/bsyk/bigmath"
)

// transitionBetween searches a short stretch, which must have exactly one.
func transitionBetween(t *testing.T, p *Problem, early, late float64) Transition {
	t.Helper()
	before := sample{rootsOf(t, p, early)[0], early}
	after := sample{rootsOf(t, p, late)[0], late}
	found, err := p.transitionsBetween(t.Context(), before, after)
	if err != nil || len(found) != 1 {
		t.Fatalf("%d transitions, with the error %v", len(found), err)
	}
	return found[0]
}

// The references come from a separate program, and are times of 3/2 of the age.
func TestTheAgesOfTransitionsAreEnclosed(t *testing.T) {
	cases := []struct {
		problem     *Problem
		early, late float64
		order       int
		time        string
	}{
		{halvesAC, 3.08, 3.11, 1, "4.645108932141"},
		{halvesAD, 1.57, 1.6, 2, "2.373211482024"},
	}
	for _, c := range cases {
		transition := transitionBetween(t, c.problem, c.early, c.late)
		if transition.Order != c.order {
			t.Errorf("the order is %d, want %d", transition.Order, c.order)
		}
		coarse, coarseErr := c.problem.Age(t.Context(), transition, 10)
		fine, fineErr := c.problem.Age(t.Context(), transition, 70)
		if err := errors.Join(coarseErr, fineErr); err != nil {
			t.Fatal(err)
		}
		want, _ := new(big.Rat).SetString(c.time)
		want.Mul(want, big.NewRat(2, 3))
		if !fine.Widen(bigmath.MagOf(1e-12)).Contains(want) || fine.Rad().Log2() > -70 || !coarse.Overlaps(fine) {
			t.Errorf("the age is %v, and coarsely %v, for the time %s", fine, coarse, c.time)
		}

		beside := exact(fine.Float64() + 0x1p-29).Widen(bigmath.Pow2(-30))
		if err := c.problem.proveCrossing(t.Context(), transition, beside, 50); !errors.Is(err, ErrNoSaddle) {
			t.Errorf("a ball beside the transition gives the error %v", err)
		}
	}
}

func TestSignsOnAnotherBranchProveNoZero(t *testing.T) {
	const age = 3.1
	roots := rootsOf(t, halvesAC, age)
	ages := exact(age).Widen(bigmath.Pow2(-30))
	whole := gap{saddles: []proof{proofOf(t, halvesAC, roots[0], ages, 40)}}
	same := []proof{proofOf(t, halvesAC, roots[0], exact(age), 40)}
	other := []proof{proofOf(t, halvesAC, roots[1], exact(age), 40)}

	below, above := exact(-1), exact(1)
	if !whole.hasZeroBetween(gap{below, same}, gap{above, same}) {
		t.Error("a true crossing is refused")
	}
	if whole.hasZeroBetween(gap{below, other}, gap{above, same}) {
		t.Error("the early sign is taken from another branch")
	}
	if whole.hasZeroBetween(gap{below, same}, gap{above, other}) {
		t.Error("the late sign is taken from another branch")
	}
}

func TestAnUnstableSaddleOvertakesNone(t *testing.T) {
	const age = 1.7 // past the split
	stable := sample{rootsOf(t, halvesAD, age)[0], age}
	symmetric, ok := halvesAD.solve(project(rough, halvesAD.symmetries, stable.middle), age)
	if !ok || symmetric.determinant >= 0 {
		t.Fatal("no unstable saddle is found")
	}
	unstable := sample{symmetric, age}
	for _, transition := range []Transition{{1, stable, unstable}, {1, unstable, stable}} {
		if _, err := halvesAD.gapAt(t.Context(), transition, exact(age), 30); !errors.Is(err, ErrNoSaddle) {
			t.Errorf("the error is %v", err)
		}
	}
}

// Just past the split, Newton's method may land on either saddle of the pair.
func TestAMirrorImageIsNoJump(t *testing.T) {
	p := New(AD, big.NewRat(2, 5), []Coupling{{Q: 4, Weight: big.NewRat(1, 1)}})
	found, err := p.Transitions(t.Context(), 100)
	if err != nil || len(found) != 1 || found[0].Order != 2 {
		t.Errorf("got %d transitions and %v, want one split", len(found), err)
	}
}

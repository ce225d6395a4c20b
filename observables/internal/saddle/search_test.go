package saddle

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/bsyk-exact/bsyk/internal/checks/thorough"
)

// evenMix gives each q the same weight.
func evenMix(qs ...int) []Coupling {
	var couplings []Coupling
	for _, q := range qs {
		couplings = append(couplings, Coupling{q, big.NewRat(1, int64(len(qs)))})
	}
	return couplings
}

func lowestFound(t *testing.T, p *Problem, age float64) root {
	t.Helper()
	roots, err := p.rootsAt(t.Context(), age)
	if err != nil || len(roots) == 0 {
		t.Fatalf("kind %d, share %v, %v, age %g: no saddle, %v", p.kind, p.share, p.couplings, age, err)
	}
	return roots[0]
}

// The two searches shoot other paths over other rungs, so one does not lose a branch where the other does.
func TestThePageCurveIsHalfOfSACAtTwiceTheAge(t *testing.T) {
	for _, c := range []struct {
		q           int
		part        *big.Rat
		first, last float64
	}{
		{4, big.NewRat(499, 1000), 1.53, 1.57},     // Three branches lie between two rungs.
		{4, big.NewRat(4983, 10000), 1.534, 1.535}, // The jump is about to end.
		{6, big.NewRat(2, 5), 1.6, 1.8},
	} {
		page := New(Page, c.part, evenMix(c.q))
		ac := New(AC, c.part, evenMix(c.q))
		points := thorough.Pick(5, 20)
		for i := range points + 1 {
			age := c.first + (c.last-c.first)*float64(i)/float64(points)
			got := 2 * lowestFound(t, page, age).density
			want := lowestFound(t, ac, 2*age).density
			if math.Abs(got-want) > densityNoise {
				t.Errorf("q = %d, part %v, age %g: got %g, and S_AC is %g", c.q, c.part, age, got, want)
			}
		}
	}
}

func TestNoRandomStartFindsALowerSaddle(t *testing.T) {
	const starts = 20
	random := rand.New(rand.NewPCG(1, 2))
	models := [][]Coupling{evenMix(4), evenMix(6), evenMix(8), evenMix(2, 4), evenMix(2, 8)}
	reached := 0
	for range thorough.Pick(3, 10) {
		part := big.NewRat(50-random.Int64N(4)*random.Int64N(8), 100)
		p := New(Kind(random.IntN(3)), part, models[random.IntN(len(models))])
		age := 1 + 5*random.Float64()
		lowest := lowestFound(t, p, age)
		for range starts {
			x := random.Float64()
			z := math.Sqrt(random.Float64())
			r, ok := p.solve([3]float64{x, z, (2*random.Float64() - 1) * x * z}, age)
			if !ok || r.determinant <= 0 {
				continue
			}
			reached++
			if r.density < lowest.density-densityNoise {
				t.Errorf("kind %d, part %v, %v, age %g: %v is lower than %v", p.kind, part, p.couplings, age, r, lowest)
			}
		}
	}
	if reached < starts/2 {
		t.Errorf("only %d starts reached a saddle", reached)
	}
}

func TestTheLadderReachesThePlateau(t *testing.T) {
	const age = 60
	problems := []*Problem{New(AD, big.NewRat(1, 1_000_000), evenMix(4))}
	if thorough.Wanted() {
		// Their latest branches are not connected with the first.
		problems = append(problems, New(AC, big.NewRat(1, 2), evenMix(32)), New(AD, big.NewRat(2, 5), evenMix(2, 16)))
	}
	for _, p := range problems {
		got := lowestFound(t, p, age).density
		want := p.Plateau(64).Density.Float64()
		if math.Abs(got-want) > 1e-10 {
			t.Errorf("kind %d, share %v, %v: got %g, want %g", p.kind, p.share, p.couplings, got, want)
		}
	}
}

func TestABranchAboveThePlateauDoesNotStandInForALostOne(t *testing.T) {
	const age = 7
	p := New(AC, big.NewRat(1, 2), evenMix(8))
	rungs, err := p.rungsAround(t.Context(), age)
	if err != nil {
		t.Fatal(err)
	}
	symmetric, ok := p.solve([3]float64{0.5, 0.5, 0}, age)
	if !ok || symmetric.determinant <= 0 {
		t.Fatalf("the first branch has ended: %v", symmetric)
	}
	for i := range rungs {
		rungs[i].branches = []branch{{root: symmetric}}
	}
	if roots, _ := p.rootsAt(t.Context(), age); len(roots) > 0 {
		t.Errorf("took %v", roots)
	}
}

// Here the jump of S_AC has only just become a split, and the new branch leaves very steeply.
func TestASteepBranchIsNoJump(t *testing.T) {
	thorough.Only(t)
	p := New(AC, big.NewRat(1, 2), []Coupling{{2, big.NewRat(1, 10)}, {4, big.NewRat(9, 10)}})
	found, err := p.Transitions(t.Context(), 100)
	if err != nil || len(found) != 1 || found[0].Order != 2 {
		t.Errorf("found %v, %v", found, err)
	}
}

package saddle

import (
	"math"
	"math/big"
	"testing"

	"github.com/bsyk-exact/bsyk/bigmath"
)

// preciseShot shoots from any middle. With no symmetries it integrates both halves.
func preciseShot(t *testing.T, p *Problem, middle [3]float64, keptBy []symmetry) shot[bigmath.Ball] {
	t.Helper()
	const age, bits = 0.7, 60
	v := p.newProver(root{middle: middle, keptBy: keptBy}, exact(age))
	halves, err := v.integrate(t.Context(), p.varied, bits)
	if err != nil {
		t.Fatal(err)
	}
	s := v.shotOver(v.arithmetic(bits), halves, bigmath.Mag{})
	if largest(s.residual).Log2() > 10 || s.residual[0].Rad().Log2() > -bits/2 {
		t.Fatalf("the residual is %v", s.residual)
	}
	return s
}

func TestTheMirrorImageIsTheWayBack(t *testing.T) {
	middle := [3]float64{0.3, 0.8, 0}
	for _, p := range []*Problem{quarterAC, mixedPage} {
		checkOverlaps(t, preciseShot(t, p, middle, []symmetry{reversal}).input, preciseShot(t, p, middle, nil).input)
	}
}

func TestExactlyItsSymmetriesCommuteWithAResidual(t *testing.T) {
	middle := [3]float64{0.3, 0.8, 0.1}
	for _, kind := range []Kind{AC, AD, Page} {
		for _, part := range []*big.Rat{big.NewRat(1, 2), big.NewRat(2, 3)} {
			p := New(kind, part, mixedPage.couplings)
			residual := preciseShot(t, p, middle, nil).residual
			claimed := map[symmetry]bool{}
			for _, s := range p.symmetries {
				claimed[s] = true
			}
			for _, s := range []symmetry{reversal, hadamard, both} {
				ofImage := preciseShot(t, p, image(rough, s, middle), nil).residual
				if overlap(ofImage, image(balls{precise}, s, residual)) != claimed[s] {
					t.Errorf("kind %d of %v: %+v is claimed: %t", kind, part, s, claimed[s])
				}
			}
		}
	}
}

// plainF follows a path from its start to its end, with no tangents, and gives F.
func plainF(t *testing.T, p *Problem, start [3]float64, age float64) (f [3]float64) {
	t.Helper()
	const steps = 16
	end := startOf(rough, p.plain, start)
	constants := constantsOf(rough, p.couplings, 2*age, 1, steps)
	if !p.plain.Rough(end, constants, steps, 1e-16, func([]float64) bool { return true }) {
		t.Fatal("the path does not converge")
	}

	g := end[firstOfG:]
	for inside, share := range shares(rough, p) {
		left := [2]float64{g[0] + float64(inside)*g[2], g[1] + float64(inside)*g[3]}
		right := map[Kind][2]float64{AC: {1, float64(inside)}, AD: {1, float64(1 - inside)}, Page: left}[p.kind]
		weight := share / (left[0]*right[0] + left[1]*right[1])
		f[0] += weight * (left[1]*right[0] + left[0]*right[1])
		f[1] += weight * (left[0]*right[0] - left[1]*right[1])
		f[2] += weight * (left[1]*right[0] - left[0]*right[1])
	}
	return f
}

func TestASaddleAndItsDeterminantMatchAShotFromTheStart(t *testing.T) {
	const age, change = 0.9, 1e-5
	for _, p := range []*Problem{quarterAC, quarterAD, mixedPage} {
		proved := proofOf(t, p, rootsOf(t, p, age)[0], exact(age), 60)
		start := [3]float64{proved.input[0].Float64(), proved.input[1].Float64(), proved.input[2].Float64()}
		if f := plainF(t, p, start, age); !(distance(f, start) < 1e-12) {
			t.Errorf("kind %d: the path starts at %v, but F is %v", p.kind, start, f)
		}

		var jacobian matrix[float64]
		for axis := range jacobian {
			above, below := start, start
			above[axis] += change
			below[axis] -= change
			high, low := plainF(t, p, above, age), plainF(t, p, below, age)
			for i, entry := range unitVector(rough, axis) {
				jacobian[axis][i] = entry - (high[i]-low[i])/(2*change)
			}
		}
		got := proved.determinant(proved.balls).Float64()
		if want := jacobian.determinant(rough); !(math.Abs(got-want) < 1e-8) {
			t.Errorf("kind %d: the determinant is %v, want %v", p.kind, got, want)
		}
	}
}

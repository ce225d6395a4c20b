package eigen

import (
	"math/big"
	"testing"

	"github.com/bsyk-exact/bsyk/bigmath"
	"github.com/bsyk-exact/bsyk/sparse"
)

// leaky is a walk with steps of up to so many rows, at the rate up^n for n rows up and 1 down. It loses weight at the
// rate 1 in the first row, and at the rate loss in the others.
func leaky(rows, half int, up, loss int64) *sparse.IntBand {
	m := &sparse.IntBand{Size: rows}
	for offset := -half; offset <= half; offset++ {
		m.Offsets = append(m.Offsets, offset)
	}
	m.Row = func(dst []big.Int, i int) {
		leaving := big.NewInt(loss)
		if i == 0 {
			leaving.SetInt64(1)
		}
		for d, offset := range m.Offsets {
			dst[d].SetInt64(0)
			if offset != 0 && i+offset >= 0 && i+offset < rows {
				dst[d].Exp(big.NewInt(up), big.NewInt(int64(max(0, offset))), nil)
			}
			leaving.Add(leaving, &dst[d])
		}
		dst[half].Neg(leaving)
	}
	return m
}

// byPowers approximates the profile by many steps of the walk.
func byPowers(m *sparse.IntBand) []float64 {
	const steps, pace = 4000, 256
	shares := make([]float64, m.Size)
	shares[0] = 1
	row := make([]big.Int, len(m.Offsets))
	rates := make([][]float64, m.Size)
	for i := range rates {
		m.Row(row, i)
		for d := range row {
			rates[i] = append(rates[i], float64(row[d].Int64())/pace)
		}
	}
	for range steps {
		next := make([]float64, m.Size)
		total := 0.0
		for i, share := range shares {
			next[i] += share
			total += share
			for d, offset := range m.Offsets {
				if rates[i][d] != 0 {
					next[i+offset] += share * rates[i][d]
					total += share * rates[i][d]
				}
			}
		}
		for i := range shares {
			shares[i] = next[i] / total
		}
	}
	return shares
}

func holds(x bigmath.Ball, truth float64) bool {
	return x.Overlaps(bigmath.Exact(big.NewFloat(truth)).Widen(bigmath.MagOf(truth * 1e-11)))
}

func TestProfilesHoldTheTruthAtAnyEffort(t *testing.T) {
	const size = 16
	for _, c := range []struct {
		half     int
		up, loss int64
	}{{1, 1, 8}, {1, 5, 12}, {1, 2, 100}, {2, 2, 20}} {
		m := leaky(size, c.half, c.up, c.loss)
		truth := byPowers(m)
		for _, rows := range []int{2, 3, 6, size} {
			for _, bits := range []int{3, 6, 9, 14, 22, 30} {
				profile, err := Head{Matrix: m, Rows: rows, Loss: big.NewInt(c.loss)}.Profile(t.Context(), bits)
				if err != nil || profile == nil && rows == size && bits > 6 {
					t.Fatalf("%+v, %d rows, %d bits: no profile (%v)", c, rows, bits, err)
				}
				if profile == nil {
					continue
				}
				rest := 0.0
				for _, share := range truth[rows:] {
					rest += share
				}
				if profile.Rest.Less(bigmath.MagOf(rest * (1 - 1e-9))) {
					t.Errorf("%+v, %d rows, %d bits: the rest is %g, past its bound", c, rows, bits, rest)
				}
				for i, share := range profile.Shares {
					isLoose := rows == size && bits > 6 && share.Rad().Log2() > share.Abs().Log2()+9-float64(bits)
					if !holds(share, truth[i]) || isLoose {
						t.Errorf("%+v, %d rows, %d bits: share %d is %v, not %g", c, rows, bits, i, share, truth[i])
					}
				}
			}
		}
	}
}

func TestAProfileNeedsItsEigenvalueInTheBracket(t *testing.T) {
	m := leaky(16, 1, 5, 12)
	a, _ := Negate(t.Context(), []*sparse.IntBand{m})
	rate, _ := NewSolver(a, 1).Enclose(t.Context(), 0, 60)
	e := elimination{Head: Head{Matrix: m, Rows: 16}, a: a, prec: 100}
	for step := int64(-2); step <= 2; step += 2 {
		guess := e.prec.Add(midpoint(rate), bigmath.Int(step).Scale(-10))
		isProved := e.profile(t.Context(), guess, bigmath.Pow2(-10)) != nil
		if isProved != (step == 0) {
			t.Errorf("a guess that is %d margins off: proved is %v", step, isProved)
		}
	}
}

func TestTheTailIsEliminatedWithAllItsReturns(t *testing.T) {
	m := leaky(16, 2, 2, 20)
	a, _ := Negate(t.Context(), []*sparse.IntBand{m})
	whole := elimination{Head: Head{Rows: 16}, a: a, prec: 100}
	head := elimination{Head: Head{Rows: 3, Loss: big.NewInt(20)}, a: a, prec: 100}
	x := bigmath.Int(5)
	if !whole.eliminate(t.Context(), x) || !head.eliminate(t.Context(), x) {
		t.Fatal("a pivot is not positive")
	}
	for i := range 3 {
		if !head.at(i, i).Overlaps(*whole.at(i, i)) || head.at(i, i).Rad().Log2() > 1 {
			t.Errorf("pivot %d is %v, against %v", i, head.at(i, i), whole.at(i, i))
		}
	}
}

// Little comes back from a tail that fades fast, so the eigenvalue is known far better than the tail's share is small.
func TestAShareAllowsForTheTail(t *testing.T) {
	m := leaky(16, 1, 2, 100)
	profile, err := Head{Matrix: m, Rows: 2, Loss: big.NewInt(100)}.Profile(t.Context(), 15)
	if err != nil || profile == nil || !holds(profile.Shares[0], byPowers(m)[0]) {
		t.Errorf("got %v (%v)", profile, err)
	}
}

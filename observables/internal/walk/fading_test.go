package walk

import (
	"math"
	"math/big"
	"testing"

	"github.com/bsyk-exact/bsyk/bigmath"
	"github.com/bsyk-exact/bsyk/observables/internal/octave"
)

func withEcho(m Model, correlation, noise string) Model {
	r, _ := bigmath.ParseDecimal(correlation)
	kappa, _ := bigmath.ParseDecimal(noise)
	return m.WithEcho(r, kappa)
}

// mostInflow is the largest (K + rate)·U of any row. It reads U = 2^(slope·(s − a)) off the importance.
func mostInflow(b Sector, f octave.Fading, a int, rate float64) (most float64) {
	const far = 1 << 24
	slope := (1 - f.Importance(far).Log2()) / float64(b.Size(far)-a)
	m := b.Matrix()
	entries := make([]big.Int, len(m.Offsets))
	for row := range m.Size {
		m.Row(entries, row)
		sum := rate
		for d, offset := range m.Offsets {
			entry, _ := entries[d].Float64()
			if offset != 0 {
				entry = math.Abs(entry)
			}
			sum += entry * math.Exp2(slope*float64(offset*b.model.Stride()))
		}
		if sum > 0 {
			most = max(most, sum*math.Exp2(slope*float64(b.Size(row)-a)))
		}
	}
	return most
}

func TestTheInflowIsBoundedInEveryRow(t *testing.T) {
	half, _ := bigmath.ParseDecimal("0.5")
	mix := Model{N: 1200}.WithCouplings([]Coupling{{2, half}, {4, half}, {6, half}})
	bounded := 0
	for _, m := range []Model{
		withEcho(Model{N: 3000, Q: 4}, "1", "0.02"),
		withEcho(Model{N: 3000, Q: 4}, "1", "0.0001"),
		withEcho(Model{N: 3000, Q: 4}, "0.9", "0.03"),
		withEcho(Model{N: 3000, Q: 4}, "0.9", "0.0001"),
		withEcho(Model{N: 2000, Q: 6}, "1", "0.004"),
		withEcho(mix, "0.5", "1"),
	} {
		for k, a := range []int{1, 2, 7} {
			b := m.Sector(k, a, m.AllSizes()).Moving()
			f := b.weighed(octave.System{}, a)
			for _, sites := range []float64{1, 10} {
				rate := sites * m.siteMoves().Float64()
				bound := f.Inflow(bigmath.MagOf(rate)).Log2()
				truth := math.Log2(mostInflow(b, f, a, rate))
				if bound < truth {
					t.Errorf("%s, sector %d, at %g sites: 2^%g is below 2^%g", m.Name(), k, sites, bound, truth)
				}
				if !math.IsInf(bound, 1) {
					bounded++
				}
			}
		}
	}
	if bounded < 20 {
		t.Errorf("only %d inflows are bounded", bounded)
	}
}

func TestOnlyTheEndsOfAFadingSectorHaveSigns(t *testing.T) {
	const signedRows = 16
	for _, q := range []int{4, 6, 8, 14, 16} {
		const sectors = 20
		m := withEcho(Model{N: 2 * ((sectors+1)*(q*q+1) + 1), Q: q}, "1", "100")
		if !m.CanFade(1, 1, sectors) {
			t.Fatalf("%s cannot fade", m.Name())
		}
		matrix := m.Sector(sectors-1, 1, m.AllSizes()).Matrix()
		entries := make([]big.Int, len(matrix.Offsets))
		for row := signedRows; row < matrix.Size-signedRows; row++ {
			matrix.Row(entries, row)
			for d, offset := range matrix.Offsets {
				if offset != 0 && entries[d].Sign() < 0 {
					t.Fatalf("%s has a negative entry in row %d", m.Name(), row)
				}
			}
		}
	}
}

// keepsWeight reports whether every row of a sector adds up to zero.
func keepsWeight(b Sector) bool {
	matrix := b.Matrix()
	entries := make([]big.Int, len(matrix.Offsets))
	for row := range matrix.Size {
		matrix.Row(entries, row)
		var sum big.Int
		for d := range entries {
			sum.Add(&sum, &entries[d])
		}
		if sum.Sign() != 0 {
			return false
		}
	}
	return true
}

func TestASectorSettlesOnlyIfItKeepsItsWeight(t *testing.T) {
	const sectors = 2
	plain := Model{N: 200, Q: 4}
	for _, m := range []Model{plain, withEcho(plain, "0.99", "0"), withEcho(plain, "1", "1e-9")} {
		for k := range sectors {
			b := m.Sector(k, 1, m.AllSizes()).Moving()
			settles := b.Fading(octave.System{}, 1, sectors).Settles
			if settles != keepsWeight(b) {
				t.Errorf("%s, sector %d: settles is %t", m.Name(), k, settles)
			}
		}
	}
}

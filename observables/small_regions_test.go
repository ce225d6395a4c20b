package observables

import (
	"reflect"
	"testing"

	"github.com/bsyk-exact/bsyk/bigmath"
	"github.com/bsyk-exact/bsyk/internal/checks/thorough"
)

// At two digits, 12,000 sites are enough for an entropy to have blocks.
func TestOctavesServeASmallRegionBesideAnyOther(t *testing.T) {
	cases := []struct {
		n, q       int
		observable Observable
	}{
		{12_000, 4, Regions{1, 300, 1}},
		{12_000, 4, Page{2}},
		{8, 4, Bipartition{4}},
		{12, 6, Page{6}},
		{30, 6, Page{6}},
		{32, 6, Page{28}},
		{600, 2, Page{8}},
		{600, 2, Mutual{Regions{3, 250, 1}}},
		{600, 6, Mutual{Regions{598, 350, 349}}},
		// The rest are for a thorough run.
		{12_000, 4, Regions{2, 6000, 1}},
		{12_000, 4, Regions{11_900, 1, 0}},
		{30_002, 6, Page{4}},
		{30_000, 4, Mutual{Regions{2, 1000, 0}}},
	}
	for _, c := range cases[:thorough.Pick(9, len(cases))] {
		m := Model{N: c.n, Q: c.q}
		m.SigmaJ, _ = bigmath.ParseDecimal("0.25")
		query := Query{m, c.observable, times(t, "0.01", "0.1")}
		digits := 2
		if c.n < 1000 {
			digits = 20
		}
		want := compute(t, query, Options{Digits: digits, Method: Sectors})
		got := compute(t, query, Options{Digits: digits, Method: Octaves})
		if !reflect.DeepEqual(got, want) {
			t.Errorf("%+v:\ngot  %v\nwant %v", query, got, want)
		}
	}
}

// At infinite N a string that has moved never returns. So with p = e^(−2t/3), one pair has the purity (1 + p²)/2.
// A move turns a fermion into three at random sites. The chance y that one at a random site ends within a given half
// therefore obeys y′ = (2/3)(y³ − y), so y² = p²/(p² + 3). It is p/2 more in its own half, and p/2 less in the other.
func TestSmallRegionsMeetTheirLimitsAtTheLargestN(t *testing.T) {
	m := Model{N: LargestN, Q: 4}
	at := times(t, "0", "1.5", "inf")
	const prec = bigmath.Prec(100)
	one := bigmath.Int(1)
	p := prec.Exp(one.Neg())
	round := func(x bigmath.Ball) string {
		text, _ := x.Round(5)
		return text
	}

	purity := prec.Add(one, prec.Mul(p, p)).Scale(-1)
	page := compute(t, Query{m, Page{2}, at}, Options{Digits: 5})
	want := [][]string{{"0"}, {round(prec.Log(purity).Neg())}, {"6.9315e-01"}}
	if !reflect.DeepEqual(page, want) {
		t.Errorf("the Page curve is %v, want %v", page, want)
	}

	mean := prec.Quo(p, prec.Sqrt(prec.Add(prec.Mul(p, p), bigmath.Int(3))))
	inC := round(prec.Log(prec.Add(one, prec.Sub(mean, p.Scale(-1)))))
	inD := round(prec.Log(prec.Add(one, prec.Add(mean, p.Scale(-1)))))
	got := compute(t, Query{m, Mutual{Regions{1, LargestN / 2, 0}}, at[:2]}, Options{Digits: 5})
	if got[0][3] != "0" || got[1][3] != inC || got[1][4] != inD {
		t.Errorf("the informations are %v, want %s and %s", got, inC, inD)
	}
}

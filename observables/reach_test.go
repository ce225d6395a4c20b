package observables

import (
	"errors"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"

	"github.com/bsyk-exact/bsyk/bigmath"
	"github.com/bsyk-exact/bsyk/internal/checks/thorough"
)

func randomShortObservable(random *rand.Rand, n int) Observable {
	small := func() int { return random.IntN(min(3, n/3+1)) }
	return []Observable{
		OTOC{P: small(), N: small(), M: small(), Anticommutator: true},
		OTOC{N: n - 2, M: 1},
		OTOC{P: 1, N: n/2 - 1},
		Size{random.IntN(n + 1)},
		Bipartition{small()},
		Regions{n - 1, 2, 1},
	}[random.IntN(6)]
}

func TestOctavesAgreeWithEveryRow(t *testing.T) {
	random := rand.New(rand.NewPCG(7, 7))
	for i := range thorough.Pick(5, 16) {
		m := Model{N: 12_000 + 2*random.IntN(1000), Q: []int{4, 4, 6, 2}[i%4]}
		m.SigmaJ, _ = bigmath.ParseDecimal("0.25")
		if m.Q == 6 {
			m.N *= 2
		} else if i%8 == 0 {
			m.N, m.Q = 12+2*i, 8
		}
		query := Query{m, randomShortObservable(random, m.N), times(t, "0.01", "0.4", "1.5")}
		if _, size := query.Observable.(Size); size && m.Q == 2 {
			continue
		}
		want := compute(t, query, Options{Digits: 3, Method: Sectors})
		got := compute(t, query, Options{Digits: 3, Method: Octaves})
		if !reflect.DeepEqual(got, want) {
			t.Fatalf("%+v:\ngot  %v\nwant %v", query, got, want)
		}
	}
}

func TestEigenvectorsAgreeWithTheSeries(t *testing.T) {
	random := rand.New(rand.NewPCG(8, 8))
	for range thorough.Pick(18, 70) {
		m := randomModel(random)
		m.SigmaJ, _ = bigmath.ParseDecimal("0.25")
		observable := []Observable{
			randomShortObservable(random, m.N),
			randomRegions(random, m.N),
			SizeDistribution{random.IntN(m.N + 1)},
		}[random.IntN(3)]
		if m.N > 2 {
			query := Query{m, observable, times(t, "0.3", "9", "150")[random.IntN(3):]}
			digits := []int{1, 3, 30}[random.IntN(3)]
			want := compute(t, query, Options{Digits: digits, Exponential: Taylor})
			got := compute(t, query, Options{Digits: digits, Exponential: Eigen})
			if !reflect.DeepEqual(got, want) {
				t.Fatalf("%+v:\ngot  %v\nwant %v", query, got, want)
			}
		}
	}
}

// The long values come from all eigenpairs at 160 digits, by another program. The others follow from the plateau.
func TestLateTimesAndPlateaus(t *testing.T) {
	xy := OTOC{N: 1, M: 1}
	for _, c := range []struct {
		query  Query
		digits int
		want   string
	}{
		{Query{Model{N: 100, Q: 4}, xy, times(t, "1e8")}, 30, "-2.55346244107211354527038258698e-27238175"},
		{Query{Model{N: 8, Q: 4}, xy, times(t, "1e9")}, 30, "-3.18343038531840322452426796048e-101787770"},
		// −1 + 2/N is a tie. F_xy nears it from below, and F_xx from above.
		{Query{Model{N: 256, Q: 2}, xy, times(t, "1e4")}, 6, "-9.92188e-01"},
		{Query{Model{N: 256, Q: 2}, OTOC{P: 1}, times(t, "1e30")}, 6, "-9.92187e-01"},
		{Query{Model{N: 250, Q: 4}, Size{1}, times(t, "1e30")}, 2, "1.2e+02"},
		{Query{Model{N: 250, Q: 4}, Size{249}, times(t, "1e30")}, 2, "1.3e+02"},
		{Query{Model{N: LargestN, Q: 2}, Bipartition{1}, times(t, "1e30")}, 5, "6.9315e-01"},
		{Query{Model{N: 10, Q: 4}, Bipartition{3}, times(t, "1e30")}, 11, "2.0317023498e+00"},
		{Query{Model{N: LargestN, Q: 4}, xy, times(t, "inf")}, 5, "0"},
		{Query{Model{N: LargestN, Q: 4}, Bipartition{1}, times(t, "inf")}, 5, "6.9315e-01"},
	} {
		cost, _ := Estimate([]Query{c.query}, Options{Digits: c.digits})
		got := compute(t, c.query, Options{Digits: c.digits})[0][0]
		if got != c.want || cost.Seconds > 1 {
			t.Errorf("%+v: got %s for about %g s, want %s", c.query, got, cost.Seconds, c.want)
		}
	}
}

func TestAValueTooSmallToWriteNamesItsTimeOrIsBounded(t *testing.T) {
	for _, late := range []string{"1e10", "1e400"} {
		query := Query{Model{N: 20, Q: 4}, OTOC{N: 1, M: 1}, times(t, "1", late)}
		_, err := Compute(t.Context(), []Query{query}, Options{})
		refusal, ok := errors.AsType[*InputError](err)
		if !ok || refusal.Value != query.Times[1].String() || !strings.Contains(refusal.Reason, "too small") {
			t.Errorf("t = %s: %v", late, err)
		}
		negligible, _ := bigmath.ParseDecimal("1e-20")
		got := compute(t, query, Options{Digits: 3, Negligible: negligible})
		if got[0][0] == "~0" || got[1][0] != "~0" {
			t.Errorf("t = %s beside 1e-20: %v", late, got)
		}
	}
}

func TestOnlyShortThingsPassMaxN(t *testing.T) {
	if LargestN == MaxN {
		t.Skip("an int has 32 bits")
	}
	long := []Observable{Bipartition{201}, Regions{201, LargestN / 2, 0}, Page{202}}
	for _, observable := range append(long, OTOC{N: 201, M: 201}, SizeDistribution{1}) {
		_, err := Estimate([]Query{{Model{N: LargestN, Q: 4}, observable, times(t, "1")}}, Options{})
		if refusal, ok := errors.AsType[*InputError](err); !ok || refusal.Parameter != "N" {
			t.Errorf("%+v: %v", observable, err)
		}
	}
}

// P(5) tends to 63/128, a tie, and has no part in the slowest mode.
func TestATieInADistributionIsDecided(t *testing.T) {
	at := func(time string, opts Options) string {
		return compute(t, Query{Model{N: 10, Q: 4}, SizeDistribution{1}, times(t, time)}, opts)[0][5]
	}
	late := at("1e6", Options{Digits: 6})
	early := at("100", Options{Digits: 6, Exponential: Taylor})
	if late != early {
		t.Errorf("P(5) is %s at a late time, and %s while it nears that", late, early)
	}
}

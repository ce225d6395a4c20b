package observables

import (
	"errors"
	"math/rand/v2"
	"reflect"
	"strconv"
	"testing"

	"github.com/bsyk-exact/bsyk/bigmath"
	"github.com/bsyk-exact/bsyk/internal/checks/thorough"
)

func echoOf(t *testing.T, correlation, noise string) Echo {
	t.Helper()
	r, _ := bigmath.ParseDecimal(correlation)
	kappa, _ := bigmath.ParseDecimal(noise)
	echo, err := NewEcho(r, kappa)
	if err != nil {
		t.Fatal(err)
	}
	return echo
}

func mixOf(t *testing.T, text string) Mix {
	t.Helper()
	mix, err := ParseMix(text)
	if err != nil {
		t.Fatal(err)
	}
	return mix
}

// randomMixed may have a single coupling.
func randomMixed(t *testing.T, random *rand.Rand) Model {
	n := 6 + 2*random.IntN(4)
	text := ""
	for _, q := range random.Perm(min(4, n/2-1))[:1+random.IntN(2)] {
		text += "," + strconv.Itoa(2*q+2) + ":0." + strconv.Itoa(1+random.IntN(5))
	}
	return Model{N: n, Mix: mixOf(t, text[1:])}
}

func TestExtensionsAgreeOnEveryRoute(t *testing.T) {
	random := rand.New(rand.NewPCG(9, 9))
	for i := range thorough.Pick(9, 42) {
		m := randomMixed(t, random)
		at := times(t, "1e-9", "0.3", "4", "20")[random.IntN(4):]
		digits := []int{3, 30}[i%2]
		routes := append(everyRoute(random, digits), Options{Digits: digits, Exponential: Eigen})
		var observable Observable
		switch i % 3 {
		case 0:
			observable = Page{2 * random.IntN(m.N/2+1)}
		case 1:
			observable = Mutual{randomRegions(random, m.N)}
		default:
			m.Echo = echoOf(t, []string{"0", "0.7", "1"}[random.IntN(3)], []string{"0", "0.1"}[random.IntN(2)])
			observable = []Observable{
				OTOC{P: random.IntN(3), N: random.IntN(3), M: random.IntN(3)},
				Size{random.IntN(m.N + 1)},
			}[random.IntN(2)]
		}
		checkRoutesAgree(t, Query{m, observable, at}, routes)
	}
}

func TestPlateausOfMixesAreTheirLateValues(t *testing.T) {
	random := rand.New(rand.NewPCG(10, 10))
	for i := range thorough.Pick(9, 45) {
		m := randomMixed(t, random)
		observable := []Observable{
			Page{2 * random.IntN(m.N/2+1)},
			Mutual{randomRegions(random, m.N)},
			Size{random.IntN(m.N + 1)},
		}[i%3]
		query := Query{m, observable, times(t, "2e5", "inf")}
		got := compute(t, query, Options{Digits: 20, Method: Sectors, Exponential: Pade})
		if !reflect.DeepEqual(got[0], got[1]) {
			t.Errorf("%+v of %+v: %v", observable, m, got)
		}
	}
}

func TestALargePageCurveIsPrunedToTheSameDigits(t *testing.T) {
	query := Query{Model{N: 400, Q: 4}, Page{150}, times(t, "0.01", "1", "7")}
	chain := compute(t, query, Options{Method: Chain})
	sectors := compute(t, query, Options{Method: Sectors})
	if !reflect.DeepEqual(chain, sectors) {
		t.Errorf("%v against %v", chain, sectors)
	}
}

func TestNoisyOctavesAgreeWithEveryRow(t *testing.T) {
	echoes := [][2]string{{"0.9", "0.01"}, {"0.99", "0"}, {"1", "1e-4"}, {"0.2", "0.5"}, {"0", "0"}}
	for i, echo := range echoes[:thorough.Pick(1, len(echoes))] {
		mix := mixOf(t, []string{"4:0.2", "2:0.3,4:0.2"}[i%2])
		m := Model{N: 12_000, Mix: mix, Echo: echoOf(t, echo[0], echo[1])}
		query := Query{m, OTOC{N: 1 + i%2, M: 1}, times(t, "0.1", "1")}
		got := compute(t, query, Options{Digits: 4, Method: Octaves})
		want := compute(t, query, Options{Digits: 4, Method: Sectors, Exponential: Taylor})
		if !reflect.DeepEqual(got, want) {
			t.Errorf("%+v: %v against %v", query, got, want)
		}
	}
}

func TestAPerfectEchoAndASingleCouplingChangeNoDigit(t *testing.T) {
	const one = "1.00000000000000000000000000000e+00"
	at := times(t, "0", "0.5", "300", "inf")
	plain := Model{N: 30, Q: 6}
	plain.SigmaJ, _ = bigmath.ParseDecimal("0.1")
	dressed := Model{N: 30, Mix: mixOf(t, "6:0.1"), Echo: echoOf(t, "1", "0")}
	for _, observable := range []Observable{OTOC{P: 1, N: 1, M: 2}, Size{3}, SizeDistribution{2}} {
		got := compute(t, Query{dressed, observable, at}, Options{})
		for i, want := range compute(t, Query{plain, observable, at}, Options{}) {
			echo := got[i][len(want):] // A distribution has no such column.
			if !reflect.DeepEqual(got[i][:len(want)], want) || len(echo) > 0 && echo[0] != one {
				t.Errorf("%+v at t = %v: %v against %v", observable, at[i], got[i], want)
			}
		}
	}
}

func TestEveryPartOfAnEchoIsPartOfTheIdentity(t *testing.T) {
	for _, observable := range []Observable{OTOC{N: 1, M: 1}, Size{1}, SizeDistribution{1}} {
		seen := map[string]bool{}
		for _, echo := range []Echo{
			{}, echoOf(t, "0", "0"), echoOf(t, "0.5", "0"), echoOf(t, "0.5", "0.5"), echoOf(t, "1", "0.5"),
		} {
			r, err := newRequest([]Query{{Model{N: 10, Q: 4, Echo: echo}, observable, times(t, "1")}}, Options{})
			if err != nil || seen[r.fingerprint()] {
				t.Fatalf("%T with %+v shares a checkpoint, or: %v", observable, echo, err)
			}
			seen[r.fingerprint()] = true
		}
	}
}

// I_AC ends at ln(1 + (1·1)/(2^(N−1) − 2) + (2·2)/2^(N−1)), which is 5/2^(N−1) to 300 digits.
func TestATinyMutualInformationKeepsItsDigits(t *testing.T) {
	got := compute(t, Query{Model{N: 1000, Q: 4}, Mutual{Regions{2, 2, 0}}, times(t, "1e5", "inf")}, Options{})
	want, _ := bigmath.Int(5).Scale(-999).Round(30)
	if got[0][3] != want || got[1][3] != want {
		t.Errorf("got %s and %s, want %s", got[0][3], got[1][3], want)
	}
}

func TestAnEchoIsRefusedWhereItMeansNothing(t *testing.T) {
	m := Model{N: 10, Q: 4, Echo: echoOf(t, "0.9", "0")}
	for _, query := range []Query{
		{m, Bipartition{2}, times(t, "1")},
		{m, OTOC{P: 1, Anticommutator: true}, times(t, "1")},
	} {
		_, err := Estimate([]Query{query}, Options{})
		if _, refused := errors.AsType[*InputError](err); !refused {
			t.Errorf("%+v: %v", query, err)
		}
	}
}

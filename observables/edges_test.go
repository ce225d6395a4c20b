package observables

import (
	"errors"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/bsyk-exact/bsyk/bigmath"
	"github.com/bsyk-exact/bsyk/internal/checks/thorough"
	"github.com/bsyk-exact/bsyk/observables/internal/near"
)

func refusalOf(t *testing.T, query Query, opts Options) string {
	t.Helper()
	_, err := Compute(t.Context(), []Query{query}, opts)
	refusal, ok := errors.AsType[*InputError](err)
	if !ok {
		t.Fatalf("%+v is not refused: %v", query, err)
	}
	return refusal.Error()
}

func TestAWeakCouplingLeavesThePlateauOfTheOthers(t *testing.T) {
	weak := Query{Model{N: 24, Mix: mixOf(t, "4:1e-20,6:1")}, OTOC{N: 1, M: 1}, times(t, "1e12")}
	without := Query{Model{N: 24, Q: 6}, OTOC{N: 1, M: 1}, times(t, "inf")}
	got := compute(t, weak, Options{Digits: 4})[0]
	want := compute(t, without, Options{Digits: 4})[0]
	if !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestOnlyAProvedValueIsSaidToBeTooSmall(t *testing.T) {
	for n, isEstimate := range map[int]bool{20: false, 1_000_000: true} {
		text := refusalOf(t, Query{Model{N: n, Q: 4}, OTOC{N: 1, M: 1}, times(t, "1e30")}, Options{})
		if !strings.Contains(text, "too small") || strings.Contains(text, "estimated") != isEstimate {
			t.Errorf("N = %d: %s", n, text)
		}
	}
}

// For N → ∞ the strings of s sites add (N·e^(−t/3))^s/s! at q = 4, and so do their complements.
func TestTheFormFactorAtTheLargestN(t *testing.T) {
	if LargestN == MaxN {
		t.Skip("an int has 32 bits")
	}
	m := Model{N: LargestN, Q: 4}
	got := compute(t, Query{m, FormFactor{}, times(t, "120")}, Options{Digits: 8})[0][0]
	const p = bigmath.Prec(100)
	want, _ := p.Exp(p.MulInt(p.Exp(bigmath.Int(-40)), int64(LargestN))).Scale(1).Round(8)
	if got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	for _, early := range []string{"0", "1", "50"} {
		text := refusalOf(t, Query{m, FormFactor{}, times(t, early)}, Options{})
		if !strings.HasPrefix(text, "t "+early+": a value is above") {
			t.Error(text)
		}
	}
}

// F over the echo tends to ±7/8.
func TestATieOfAQuotientIsDecided(t *testing.T) {
	m := Model{N: 16, Q: 2, Echo: echoOf(t, "0.9", "0.1")}
	for _, otoc := range []OTOC{{N: 1, M: 1}, {P: 1}} {
		got := compute(t, Query{m, otoc, times(t, "3", "1e6")}, Options{Digits: 2})
		if got[1][2] != got[0][2] {
			t.Errorf("%+v: %v while it nears the tie, and later %v", otoc, got[0], got[1])
		}
	}
}

func TestTheClosedFormThatBreaksTiesAgreesWithTheRoutes(t *testing.T) {
	random := rand.New(rand.NewPCG(24, 3))
	for range 20 {
		echo := echoOf(t, []string{"0", "0.6", "1"}[random.IntN(3)], []string{"0", "0.3"}[random.IntN(2)])
		m := Model{N: 2 + 2*random.IntN(8), Q: 2, Echo: echo}
		query := Query{m, OTOC{P: random.IntN(2), N: random.IntN(m.N / 2), M: random.IntN(m.N/2 + 1)}, times(t, "0.7")}
		p, _ := query.problem()
		got, err := p.Exact(t.Context(), query.Times[0].exact, near.Rounding{Digits: 40})
		want := compute(t, query, Options{Digits: 40})[0]
		if err != nil || !slices.Equal(got, want) {
			t.Errorf("%+v: got %v (%v), want %v", query, got, err, want)
		}
	}
}

// The mean tends to 250 and the variance to 125, which are ties at one digit and at two.
func TestATieOfTheSizeIsDecidedOnTheOctaves(t *testing.T) {
	for _, c := range []struct{ initial, digits int }{{1, 1}, {499, 1}, {2, 1}, {1, 2}}[:thorough.Pick(2, 4)] {
		query := Query{Model{N: 500, Q: 4}, Size{c.initial}, times(t, "1000")}
		got := compute(t, query, Options{Digits: c.digits, Method: Octaves, Exponential: Eigen})[0]
		want := compute(t, query, Options{Digits: c.digits, Method: Sectors})[0]
		if !slices.Equal(got, want) {
			t.Errorf("%+v: got %v, want %v", c, got, want)
		}
	}
}

func TestTheLateOctavesGiveTheMomentsOfTheSize(t *testing.T) {
	for _, echo := range []Echo{{}, echoOf(t, "1", "2")}[:thorough.Pick(1, 2)] {
		query := Query{Model{N: 500, Q: 4, Echo: echo}, Size{3}, times(t, "12")}
		got := compute(t, query, Options{Digits: 8, Method: Octaves, Exponential: Eigen})[0]
		want := compute(t, query, Options{Digits: 8, Method: Sectors})[0]
		if !slices.Equal(got, want) {
			t.Errorf("%+v: got %v, want %v", query, got, want)
		}
	}
}

func TestTheEndOfAnEchoIsWhereItsLateTimesGo(t *testing.T) {
	random := rand.New(rand.NewPCG(24, 4))
	for range thorough.Pick(60, 400) {
		m := Model{N: 4 + 2*random.IntN(5)}
		m.Q = 2 + 2*random.IntN(m.N/2)
		m.SigmaJ, _ = bigmath.ParseDecimal("9")
		if m.Q > 2 && m.Q < m.N && random.IntN(4) == 0 {
			m = Model{N: m.N, Mix: mixOf(t, "2:1,4:2")}
		}
		echo := [][2]string{{"1", "0.013"}, {"0.83", "0"}, {"0.61", "0.7"}, {"0", "0.013"}}[random.IntN(4)]
		m.Echo = echoOf(t, echo[0], echo[1])
		a := random.IntN(m.N + 1)
		shared := random.IntN(a + 1)
		observable := []Observable{
			OTOC{P: shared, N: a - shared, M: random.IntN(m.N - a + 1)}, Size{a}, SizeDistribution{a},
		}[random.IntN(3)]
		checkEnd(t, Query{m, observable, times(t, "1e6", "inf")})
	}
}

// checkEnd compares a late time with the limit, in which a value that fades is 0.
func checkEnd(t *testing.T, query Query) {
	t.Helper()
	got := compute(t, query, Options{Digits: 23})
	for i, late := range got[0] {
		_, exponent, _ := strings.Cut(late, "e-")
		if len(exponent) > 2 {
			late = "0"
		}
		if got[1][i] != late {
			t.Errorf("%+v: the limit is %v, and a late time has %v", query, got[1], got[0])
			return
		}
	}
}

func TestTheEndOfAnEchoNeedsOnlyShortStrings(t *testing.T) {
	noisy := Model{N: 300, Q: 4, Echo: echoOf(t, "1", "2")}
	checkEnd(t, Query{noisy, Size{2}, times(t, "1e4", "inf")})
	checkEnd(t, Query{noisy, OTOC{P: 1, N: 1, M: 1}, times(t, "1e8", "inf")})

	// Without noise a string and its complement mix too late to be seen, but an even B cannot tell them apart.
	decorrelated := Model{N: 400, Q: 4, Echo: echoOf(t, "0.1", "0")}
	checkEnd(t, Query{decorrelated, OTOC{N: 1, M: 2}, times(t, "1e9", "inf")})

	query := Query{Model{N: MaxN, Q: 4, Echo: echoOf(t, "1", "1e-12")}, OTOC{N: 1, M: 1}, times(t, "1", "inf")}
	text := refusalOf(t, query, Options{})
	if !strings.Contains(text, "F_over_echo") {
		t.Error(text)
	}
}

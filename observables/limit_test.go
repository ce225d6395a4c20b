package observables

import (
	"context"
	"errors"
	"math"
	"strconv"
	"testing"

	"github.com/bsyk-exact/bsyk/bigmath"
)

func limitAt(t *testing.T, query LimitQuery, time string, digits int) string {
	t.Helper()
	query.Time = times(t, time)[0]
	value, err := LargeN(t.Context(), query, digits)
	if err != nil {
		t.Fatalf("%+v: %v", query, err)
	}
	return value
}

func TestLimitEdges(t *testing.T) {
	for _, c := range []struct {
		limit      Limit
		lbar       int
		time, want string
	}{
		{LimitXX, 0, "0", "1.000e+00"}, {LimitXX, 0, "inf", "-1.000e+00"}, {LimitXX, 0, "1e1000", "-1.000e+00"},
		{LimitXY, 0, "3", "-1.000e+00"}, {LimitEntropy, 0, "1", "0"}, {LimitEntropy, 5, "0", "0"},
		{LimitEntropy, 1, "1e-1000", "3.333e-1001"}, {LimitEntropy, 1, "1e1000", "6.931e-01"},
		{LimitEntropy, 2, "inf", "1.386e+00"}, {LimitScaling, 0, "inf", "0"},
	} {
		got := limitAt(t, LimitQuery{Limit: c.limit, Model: Model{N: 100, Q: 4}, Lbar: c.lbar}, c.time, 4)
		if got != c.want {
			t.Errorf("%+v: got %s", c, got)
		}
	}
}

func TestLimitsAreWhatTheSolverTendsTo(t *testing.T) {
	sigma, _ := bigmath.ParseDecimal("0.3")
	cases := []struct {
		limit      Limit
		observable Observable
		time       string
	}{
		{LimitXX, OTOC{P: 1}, "0.7"},
		{LimitXY, OTOC{N: 1, M: 1}, "0.7"},
		{LimitEntropy, Bipartition{2}, "0.7"},
		{LimitScaling, OTOC{N: 1, M: 1}, "5"},
	}
	for _, model := range []Model{{N: 4000, Q: 4}, {N: 4000, Q: 2}, {N: 4000, Q: 4, SigmaJ: sigma}} {
		for _, c := range cases {
			if c.limit == LimitScaling && model.Q == 2 {
				continue
			}
			finiteText := compute(t, Query{model, c.observable, times(t, c.time)}, Options{Digits: 8})[0][0]
			limitText := limitAt(t, LimitQuery{Limit: c.limit, Model: model, Lbar: 2}, c.time, 8)
			finite, _ := strconv.ParseFloat(finiteText, 64)
			value, _ := strconv.ParseFloat(limitText, 64)
			if math.Abs(finite-value) > 15/float64(model.N) {
				t.Errorf("%s, %+v: the limit is %g, the solver gives %g", c.limit, model, value, finite)
			}
		}
	}
}

// The values are from mpmath's hyperu at 60 digits.
func TestScalingOfAnyStrings(t *testing.T) {
	for _, c := range []struct {
		q          int
		strings    OTOC
		time, want string
	}{
		{4, OTOC{N: 1, M: 2}, "11", "-3.21287049119136e-01"},
		{4, OTOC{N: 1, M: 3}, "11", "2.40590752696365e-01"},
		{4, OTOC{N: 3, M: 1}, "11", "2.40590752696365e-01"},
		{4, OTOC{P: 2}, "11", "1.35436983963572e-01"},
		{4, OTOC{P: 1, N: 1, M: 7}, "6", "-9.14584940237197e-01"},
		{4, OTOC{N: 2, M: 5}, "100000", "-9.77008451107503e-57902"},
		{4, OTOC{N: 200, M: 199}, "8", "-2.15356825257406e-124"},
		{4, OTOC{P: 100, N: 100, M: 100}, "3", "1.51615078950221e-02"},
		{4, OTOC{N: 200, M: 2}, "12", "-1.42069474481152e-04"},
		{6, OTOC{N: 3, M: 1}, "80", "8.69910849031374e-01"},
		{6, OTOC{N: 6, M: 2}, "80", "6.28636157448113e-01"},
		{4, OTOC{}, "1e100", "1.00000000000000e+00"},
		{4, OTOC{M: 2}, "inf", "-1.00000000000000e+00"},
		{4, OTOC{N: 2, M: 3}, "inf", "0"},
	} {
		query := LimitQuery{Limit: LimitScaling, Model: Model{N: 1e6, Q: c.q}, OTOC: &c.strings}
		got := limitAt(t, query, c.time, 15)
		if got != c.want {
			t.Errorf("%+v: got %s", c, got)
		}
	}
}

// Shared sites leave a term of the order of exp(−γt), which is 2e-5 here.
func TestScalingOfAnyStringsIsWhatTheSolverTendsTo(t *testing.T) {
	model := Model{N: 1e9, Q: 4}
	for strings, tolerance := range map[OTOC]float64{{N: 2, M: 1}: 1e-7, {P: 1, N: 1}: 1e-4} {
		finiteText := compute(t, Query{model, strings, times(t, "16")}, Options{Digits: 9})[0][0]
		limitText := limitAt(t, LimitQuery{Limit: LimitScaling, Model: model, OTOC: &strings}, "16", 9)
		finite, _ := strconv.ParseFloat(finiteText, 64)
		value, _ := strconv.ParseFloat(limitText, 64)
		if math.Abs(finite-value) > tolerance {
			t.Errorf("%+v: the limit is %g, the solver gives %g", strings, value, finite)
		}
	}
}

func TestLimitRefusals(t *testing.T) {
	late, _ := ParseTime("1e9")
	for _, query := range []LimitQuery{
		{Limit: "zz", Model: Model{Q: 4}},
		{Limit: LimitXX, Model: Model{Q: 6}},
		{Limit: LimitEntropy, Model: Model{Q: 4}, Lbar: -1},
		{Limit: LimitScaling, Model: Model{Q: 4}},
		{Limit: LimitScaling, Model: Model{N: 8, Q: 2}},
		{Limit: LimitScaling, Model: Model{N: 8, Q: 4}, Time: late},
		{Limit: LimitXX, Model: Model{Q: 4}, OTOC: &OTOC{P: 1}},
		{Limit: LimitScaling, Model: Model{N: 8, Q: 4}, OTOC: &OTOC{P: 3, N: 3, M: 3}},
		{Limit: LimitScaling, Model: Model{N: 8, Q: 4}, OTOC: &OTOC{P: -1, N: 3, M: 3}},
		{Limit: LimitScaling, Model: Model{N: 8, Q: 4}, OTOC: &OTOC{P: 1, Anticommutator: true}},
		{Limit: LimitScaling, Model: Model{N: 800, Q: 4}, OTOC: &OTOC{P: 1, M: 200}},
		{Limit: LimitScaling, Model: Model{N: 8, Q: 4}, OTOC: &OTOC{P: 2}, Time: times(t, "1e8")[0]},
	} {
		_, err := LargeN(t.Context(), query, 10)
		if _, ok := errors.AsType[*InputError](err); !ok {
			t.Errorf("%+v: got %v", query, err)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err := LargeN(ctx, LimitQuery{Limit: LimitScaling, Model: Model{N: 8, Q: 4}}, 10)
	if !errors.Is(err, context.Canceled) {
		t.Errorf("cancelled: got %v", err)
	}
}

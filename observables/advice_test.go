package observables

import (
	"strings"
	"testing"
	"time"
)

func TestARefusalNamesTheLimitOnlyWhereItServes(t *testing.T) {
	ask := func(n, q int, observable Observable, at string) Query {
		times, _ := ParseTimes("0", at, "inf")
		return Query{Model{N: n, Q: q}, observable, times}
	}
	half := ask(2000, 4, Bipartition{1000}, "5")
	for i, c := range []struct {
		want    string
		queries []Query
	}{
		{"limit density --lbar N/2", []Query{ask(100, 4, Bipartition{50}, "5"), half}},
		{"limit density --lbar 3N/4", []Query{ask(2000, 2, Mutual{Bipartition{1500}}, "5")}},
		{"limit density --lbar N/100", []Query{ask(100_000, 4, Bipartition{1000}, "5")}},
		{"limit page --region N/3", []Query{ask(4000, 6, Page{1332}, "5")}},
		{"limit density", []Query{ask(2000, 4, Bipartition{777}, "5")}},
		{"limit density", []Query{ask(2000, 4, Bipartition{3}, "5"), half}},
		{"", []Query{ask(2000, 4, Bipartition{1990}, "5")}},
		{"", []Query{ask(1_000_000, 4, Bipartition{300}, "5")}},
		{"", []Query{ask(2000, 34, Bipartition{1000}, "5")}},
		{"", []Query{ask(2000, 4, Bipartition{1000}, "151")}},
		{"", []Query{ask(2000, 4, Regions{1000, 500, 200}, "5")}},
		{"", []Query{half, ask(1_000_000, 4, OTOC{P: 1}, "5")}},
	} {
		got := limitCommand(c.queries)
		if got != c.want {
			t.Errorf("case %d: got %q, want %q", i, got, c.want)
		}
	}

	echoing := half
	echoing.Model.Echo.given = true
	for _, c := range []struct {
		query   Query
		options Options
		advised bool
	}{
		{half, Options{MaxTime: time.Nanosecond}, true},
		{half, Options{MaxMemory: 1000}, true},
		{half, Options{Digits: -1}, false},
		{echoing, Options{MaxTime: time.Nanosecond}, false},
		{ask(2001, 4, Bipartition{1000}, "5"), Options{}, false},
	} {
		_, err := Compute(t.Context(), []Query{c.query}, c.options)
		if err == nil || strings.HasSuffix(err.Error(), "use limit density --lbar N/2") != c.advised {
			t.Errorf("%+v is refused with: %v", c.options, err)
		}
	}
}

func TestARefusalForMemoryNamesAMethodThatFits(t *testing.T) {
	queries := []Query{{Model{N: 400_000, Q: 12}, Regions{4, 7, 2}, times(t, "7")}}
	bytesBy := func(method Method) int64 {
		cost, err := Estimate(queries, Options{Digits: 40, Threads: 1, Method: method})
		if err != nil {
			t.Fatal(err)
		}
		return int64(cost.Bytes)
	}
	lean, fast := bytesBy(Sectors), bytesBy("")
	if lean >= fast {
		t.Fatalf("the sectors need %d bytes, and the fastest route %d", lean, fast)
	}
	for limit, wanted := range map[int64]bool{(lean + fast) / 2: true, lean / 2: false} {
		_, err := Compute(t.Context(), queries, Options{Digits: 40, Threads: 1, MaxMemory: limit})
		if err == nil || strings.Contains(err.Error(), "--method sectors") != wanted {
			t.Errorf("within %d bytes: %v", limit, err)
		}
	}
}

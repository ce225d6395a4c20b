package main

import (
	"slices"
	"strings"
	"testing"
)

func TestALargerDrawOnlyAddsRequests(t *testing.T) {
	few := draw(7, 40)
	if !slices.Equal(few, draw(7, 90)[:40]) || slices.Equal(few, draw(8, 40)) {
		t.Error("the requests must depend on the seed, and not on the count")
	}
}

func TestEachPartOfTheGoalCanBeMissed(t *testing.T) {
	// For 100 MiB, sbatch asks for 456.
	took := func(seconds, mebibytes float64) trial {
		cost := estimate{Seconds: 2, Bytes: 100 << 20}
		return trial{outcome: finished, estimate: cost, seconds: seconds, bytes: mebibytes * (1 << 20)}
	}
	good := slices.Repeat([]trial{took(3.9, 450)}, 20)
	for name, c := range map[string]struct {
		more []trial
		want bool
	}{
		"one far":        {[]trial{took(7.9, 1)}, true},
		"two far":        {[]trial{took(4.1, 1), took(0.9, 1)}, false},
		"brief ones":     {[]trial{took(0.4, 1), took(0.4, 1)}, true},
		"too slow":       {[]trial{took(8.1, 1)}, false},
		"brief but huge": {[]trial{took(0.1, 460)}, false},
		"a failure":      {[]trial{{outcome: failed}}, false},
		"a refusal":      {[]trial{{outcome: refused}}, true},
	} {
		got := summarize(slices.Concat(good, c.more)).meetsGoal()
		if got != c.want {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
	if summarize(nil).meetsGoal() {
		t.Error("a survey that ran nothing meets the goal")
	}
}

func TestAFitTakesTheMedianOfEachKind(t *testing.T) {
	var trials []trial
	add := func(estimated, ratio float64, routes ...string) {
		cost := estimate{Seconds: estimated, Routes: routes}
		trials = append(trials, trial{outcome: finished, estimate: cost, seconds: ratio * estimated})
	}
	for _, ratio := range []float64{0.1, 1.4, 1.5, 1.6, 90} {
		add(1, ratio, "chain/taylor/avx2", "exact")
		add(1, 7, "chain/taylor/avx2", "sectors/pade/avx2")
		add(0.1, 7, "chain/taylor/avx2")
	}
	add(1, 3, "exact")

	var said strings.Builder
	source := string(fittedSource(fit(&said, map[string]float64{"chain/taylor": 2, "exact": 1}, trials)))
	if !strings.Contains(source, "\t\"chain/taylor\": 3.00,\n\t\"exact\": 1.00,\n") {
		t.Errorf("got %s", source)
	}
	if !strings.Contains(said.String(), "exact stays at 1.00: too few runs (1)") {
		t.Errorf("a factor stays in silence: %s", said.String())
	}
}

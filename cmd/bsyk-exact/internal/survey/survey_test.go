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

func TestAFitIgnoresAnOutlier(t *testing.T) {
	source := string(fittedSource(map[string][]float64{"b": {9, 1.5, 1.4}, "a": {0.5, 2}}))
	if !strings.Contains(source, "\t\"a\": 1.00,\n\t\"b\": 1.50,\n") {
		t.Errorf("got %s", source)
	}
}

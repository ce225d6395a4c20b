package main

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"
)

// The goal, for the runs that take over countedSeconds.
const (
	countedSeconds = 0.5
	closeRatio     = 2
	closeShare     = 0.95
	worstRatio     = 4
)

// summary sorts the trials into the lists of the report, each with its most telling first.
type summary struct {
	drawn, counted int
	ran            []trial // by their share of the memory
	far            []trial // of those counted, the ones that are not within closeRatio
	refused        []trial
	failed         []trial

	tooSlow, tooLarge int // past worstRatio, and past the memory
}

func summarize(trials []trial) summary {
	s := summary{drawn: len(trials)}
	for _, t := range trials {
		switch t.outcome {
		case refused:
			s.refused = append(s.refused, t)
		case failed:
			s.failed = append(s.failed, t)
		case finished, stopped:
			s.addRun(t)
		}
	}
	slices.SortStableFunc(s.ran, func(a, b trial) int { return cmp.Compare(b.memoryShare(), a.memoryShare()) })
	slices.SortStableFunc(s.far, func(a, b trial) int { return cmp.Compare(b.timeRatio(), a.timeRatio()) })
	slices.SortStableFunc(s.refused, func(a, b trial) int { return cmp.Compare(a.looks, b.looks) })
	return s
}

func (s *summary) addRun(t trial) {
	s.ran = append(s.ran, t)
	if t.memoryShare() > 1 {
		s.tooLarge++
	}
	if t.seconds <= countedSeconds {
		return
	}
	s.counted++
	if math.Abs(math.Log(t.timeRatio())) > math.Log(closeRatio) {
		s.far = append(s.far, t)
	}
	if t.timeRatio() > worstRatio {
		s.tooSlow++
	}
}

func (s summary) shareClose() float64 {
	return float64(s.counted-len(s.far)) / float64(max(1, s.counted))
}

func (s summary) meetsGoal() bool {
	return s.shareClose() >= closeShare && s.tooSlow+s.tooLarge+len(s.failed) == 0
}

func (s summary) print(w io.Writer) {
	fmt.Fprintf(w, "%d drawn, %d refused, %d failed, %d run, %d for over %g s\n",
		s.drawn, len(s.refused), len(s.failed), len(s.ran), s.counted, countedSeconds)
	fmt.Fprintf(w, "within a factor of %d of the estimate: %.1f%% (goal: %.0f%%)\n",
		closeRatio, 100*s.shareClose(), 100*closeShare)
	fmt.Fprintf(w, "over %d times the estimate: %d\n", worstRatio, s.tooSlow)
	fmt.Fprintf(w, "past the memory that sbatch would ask for: %d\n", s.tooLarge)

	const fewLargest, fewRefused = 3, 15
	largest := s.ran[:min(len(s.ran), max(fewLargest, s.tooLarge))]
	withShare := func(t trial) string { return fmt.Sprintf("%3.0f%% %s", 100*t.memoryShare(), t.comparison()) }
	withReason := func(t trial) string { return t.words + ": " + t.reason }
	printList(w, "Far off (the ratio, then measured for estimated; > was stopped)", s.far, trial.comparison)
	printList(w, "The largest shares of the memory that sbatch would ask for", largest, withShare)
	printList(w, "Failed", s.failed, withReason)
	printList(w, "The cheapest-looking that are refused", s.refused[:min(len(s.refused), fewRefused)], withReason)
}

func printList(w io.Writer, title string, trials []trial, spell func(trial) string) {
	if len(trials) > 0 {
		fmt.Fprintf(w, "\n%s:\n", title)
	}
	for _, t := range trials {
		fmt.Fprintln(w, spell(t))
	}
}

package calibration

import (
	"testing"
	"time"
)

// The clocks here are imitations, of a machine that takes three times as long as the reference.
func TestASlowdownSurvivesBadClocks(t *testing.T) {
	steady := func(rounds int) time.Duration { return 3 * referenceRound * time.Duration(rounds) }
	trial := 0
	busy := func(rounds int) time.Duration {
		trial++
		if trial%10 == 3 {
			return steady(rounds)
		}
		return steady(rounds) + 20*time.Millisecond
	}
	coarse := func(rounds int) time.Duration { return steady(rounds).Truncate(steady(1 << 14)) }

	for name, c := range map[string]struct {
		clock func(int) time.Duration
		want  float64
	}{
		"steady":  {steady, 3},
		"busy":    {busy, 3},
		"coarse":  {coarse, 3},
		"stopped": {func(int) time.Duration { return 0 }, 1},
		"absurd":  {func(int) time.Duration { return time.Hour }, MostSlowdown},
	} {
		got := slowdown(c.clock)
		if got != c.want {
			t.Errorf("%s: got %g, want %g", name, got, c.want)
		}
	}
}

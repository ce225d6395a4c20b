package pade

import (
	"context"
	"errors"
	"math"
	"math/big"
	"slices"
	"testing"
)

// scripted is a stepper whose trials have given errors. Its first step has the length 1.
type scripted struct {
	errors []float64 // the last one repeats
	noise  float64
	left   int64

	step         float64
	tried, taken []float64
}

func (s *scripted) LogStep() float64       { return s.step }
func (s *scripted) SetLogStep(log float64) { s.step = log }
func (s *scripted) Left() *big.Rat         { return big.NewRat(s.left, 1) }

func (s *scripted) Try(ctx context.Context) (Trial, error) {
	trial := Trial{Error: s.errors[min(len(s.tried), len(s.errors)-1)], Noise: s.noise}
	trial.Take = func() { s.taken = append(s.taken, s.step) }
	s.tried = append(s.tried, s.step)
	return trial, ctx.Err()
}

func TestTheControllerChoosesEachLength(t *testing.T) {
	const quiet, far = -1000, 1000
	near := func(a, b float64) bool { return math.Abs(a-b) < 1e-9 }
	leaping := func(c *Controller) { c.GrowthInNoise = 6 }
	for _, test := range []struct {
		name    string
		errors  []float64
		noise   float64
		left    int64
		adjust  func(*Controller)
		lengths []float64 // that are tried, and then the next one
	}{
		{"within the slack", []float64{3}, quiet, far, nil, []float64{0, 0}},
		{"too long", []float64{10, 0}, quiet, far, nil, []float64{0, -1.35, -1.35}},
		{"hopeless", []float64{math.Inf(1)}, quiet, far, nil, []float64{0, -3, -6, -6}},
		{"at the shortest", []float64{50}, quiet, far, func(c *Controller) { c.Shortest = -2 }, []float64{0, -2, -2}},
		{"drowned", []float64{10}, 11, far, nil, []float64{0, 0}},
		{"growing in noise", []float64{10}, 11, far, leaping, []float64{0, 6}},
		{"leaping only to the end", []float64{10}, 11, 16, leaping, []float64{0, 4.1}},
		{"not leaping once shortened", []float64{20, 0}, 11, far, leaping, []float64{0, -2.65, -2.65}},
		{"too short", []float64{-10}, quiet, far, nil, []float64{0, 1}},
		{"hardly too short", []float64{-2}, quiet, far, nil, []float64{0, 0}},
		{"exact", []float64{math.Inf(-1)}, quiet, far, nil, []float64{0, 2}},
		{"at the longest", []float64{-10}, quiet, far, func(c *Controller) { c.Longest = 0.5 }, []float64{0, 0.5}},
		{"just worth factoring", []float64{-10}, quiet, 5, nil, []float64{0, 1}},
		{"not worth factoring", []float64{-10}, quiet, 3, nil, []float64{0, 0}},
		{"past the end", []float64{-10}, quiet, -far, nil, []float64{0, 0}},
	} {
		c := Controller{Order: 10, Shortest: -20, Longest: 20, MostShrinking: 3, MostRetries: 2, FactorizationSteps: 2}
		if test.adjust != nil {
			test.adjust(&c)
		}
		s := &scripted{errors: test.errors, noise: test.noise, left: test.left}
		if err := c.Advance(t.Context(), s); err != nil {
			t.Fatal(err)
		}

		if !slices.Equal(s.taken, s.tried[len(s.tried)-1:]) {
			t.Errorf("%s: took %v of %v", test.name, s.taken, s.tried)
		}
		if got := append(s.tried, s.step); !slices.EqualFunc(got, test.lengths, near) {
			t.Errorf("%s: the lengths are %v, want %v", test.name, got, test.lengths)
		}
	}
}

func TestAFailedTrialIsNotTaken(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	s := &scripted{errors: []float64{0}}
	err := (Controller{Order: 10}).Advance(ctx, s)
	if !errors.Is(err, context.Canceled) || s.taken != nil {
		t.Errorf("took %v, with the error %v", s.taken, err)
	}
}

func TestStepsAreRoundedDownToFiveBits(t *testing.T) {
	for log, want := range map[float64]string{0: "1", 0.99: "31/16", -3.5: "11/128", 10.1: "1088"} {
		if got := Length(StepNear(log)).RatString(); got != want {
			t.Errorf("2^%g becomes %s, want %s", log, got, want)
		}
	}
}

func TestFractionsReachTheEndOfAStepAndNoFurther(t *testing.T) {
	times := []*big.Rat{big.NewRat(2, 1), big.NewRat(4, 1), big.NewRat(5, 1)}
	got := NewScheme(Poles(2), 64).Fractions(times, big.NewRat(1, 1), times[1])
	if len(got) != 2 || !got[0].Contains(big.NewRat(1, 3)) || !got[1].Contains(big.NewRat(1, 1)) {
		t.Errorf("got %v, want 1/3 and 1", got)
	}
}

func TestPolesGiveTheIdealDefect(t *testing.T) {
	for _, order := range []int{2, 4, 16, 48, 144} {
		gain := math.Exp2(NewScheme(Poles(order), 64).DefectGain.Log2())
		if math.Abs(gain-float64(order+1)) > 1e-6 {
			t.Errorf("order %d: 1 + ‖π‖ = %g", order, gain)
		}
	}
}

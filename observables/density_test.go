package observables

import (
	"encoding/csv"
	"math"
	"math/big"
	"os"
	"slices"
	"strconv"
	"testing"

	"github.com/bsyk-exact/bsyk/bigmath"
	"github.com/bsyk-exact/bsyk/internal/checks/thorough"
)

// limitCase is the entropies of a part of N, or its Page curve, in one model.
type limitCase struct {
	*Densities
	t      *testing.T
	model  Model
	part   *big.Rat
	isPage bool
}

func newLimitCase(t *testing.T, mix string, part *big.Rat, isPage bool) limitCase {
	t.Helper()
	parsed, err := ParseMix(mix)
	if err != nil {
		t.Fatal(err)
	}
	c := limitCase{t: t, model: Model{Mix: parsed}, part: part, isPage: isPage}
	build := EntropyDensities
	if isPage {
		build = PageDensities
	}
	if c.Densities, err = build(c.model, part); err != nil {
		t.Fatal(err)
	}
	return c
}

func (c limitCase) time(t float64) Time {
	text := strconv.FormatFloat(t, 'f', -1, 64)
	if math.IsInf(t, 1) {
		text = "inf"
	}
	time, err := ParseTime(text)
	if err != nil {
		c.t.Fatal(err)
	}
	return time
}

func (c limitCase) balls(texts []string) []bigmath.Ball {
	var balls []bigmath.Ball
	for _, text := range texts {
		value, _, err := big.ParseFloat(text, 10, uint(limitPrec), big.ToNearestEven)
		if err != nil {
			c.t.Fatal(err)
		}
		balls = append(balls, bigmath.Exact(value))
	}
	return balls
}

const limitPrec bigmath.Prec = 256

// terms has s and s0 for each entropy.
func (c limitCase) terms(t float64, digits int) (densities, constants []bigmath.Ball) {
	texts, err := c.At(c.t.Context(), c.time(t), digits)
	if err != nil {
		c.t.Fatalf("%v, part %v: %v", c.model.Mix, c.part, err)
	}
	values := c.balls(texts)
	if c.isPage {
		return values[:1], values[1:]
	}
	return values[:2], values[3:]
}

func (c limitCase) transitions(digits int) []Transition {
	found, err := c.Transitions(c.t.Context(), digits)
	if err != nil {
		c.t.Fatalf("%v, part %v: %v", c.model.Mix, c.part, err)
	}
	return found
}

func (c limitCase) timeOf(transition Transition) float64 {
	return c.balls([]string{transition.Time})[0].Float64()
}

func TestDensitiesMatchTheReference(t *testing.T) {
	const digits = 27
	file, err := os.Open("testdata/densities.csv")
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	records, err := csv.NewReader(file).ReadAll()
	if err != nil || len(records) < 2 {
		t.Fatalf("%d lines, %v", len(records), err)
	}

	places := map[string]int{"s_AC": 0, "s_AD": 1, "s0_AC": 3, "s0_AD": 4, "s": 0, "s0": 1}
	var c limitCase
	var values []string
	for i, record := range records[1:] {
		previous := records[i]
		if !slices.Equal(record[:3], previous[:3]) {
			part, _ := new(big.Rat).SetString(record[1])
			c = newLimitCase(t, record[2], part, record[0] == "page")
		}
		if !slices.Equal(record[:4], previous[:4]) {
			time, _ := ParseTime(record[3])
			if values, err = c.At(t.Context(), time, digits); err != nil {
				t.Fatal(record, err)
			}
		}
		want, _ := c.balls(record[5:])[0].Round(digits)
		if got := values[places[record[4]]]; got != want {
			t.Errorf("%v: got %s", record, got)
		}
	}
}

func TestEqualHalvesHaveTwoTransitions(t *testing.T) {
	got := newLimitCase(t, "4:1/6", big.NewRat(1, 2), false).transitions(13)
	want := []Transition{{"S_AC", 1, "4.645108932141e+00"}, {"S_AD", 2, "2.373211482024e+00"}}
	if !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestTimesBesideATransitionTakeTheRightBranch(t *testing.T) {
	cases := []limitCase{newLimitCase(t, "4:1/6", big.NewRat(1, 2), false)}
	if thorough.Wanted() {
		cases = append(cases, newLimitCase(t, "4:1/6", big.NewRat(499, 1000), true))
	}
	for _, c := range cases {
		transitions := c.transitions(10)
		if len(transitions) != len(c.kinds) {
			t.Errorf("%v, part %v: transitions %v", c.model.Mix, c.part, transitions)
		}
		for entropy, transition := range transitions {
			if transition.Order == 1 {
				c.checkJump(entropy, c.timeOf(transition))
			} else {
				c.checkSplit(entropy, c.timeOf(transition))
			}
		}
	}
}

// besideTransition is the distance in time at which the branch is tested.
const besideTransition = 0.01

// checkJump continues each side as a cubic. The two must meet at the transition, and each be the higher one past it.
func (c limitCase) checkJump(entropy int, at float64) {
	const step = besideTransition / 4
	var nearest, meeting, past [2]float64
	for side, direction := range []float64{-1, 1} {
		var s [4]float64
		for i := range s {
			densities, _ := c.terms(at+direction*step*float64(i+1), 12)
			s[i] = densities[entropy].Float64()
		}
		nearest[side] = s[0]
		meeting[side] = 4*s[0] - 6*s[1] + 4*s[2] - s[3]
		past[side] = 10*s[0] - 20*s[1] + 15*s[2] - 4*s[3]
	}
	excess := min(past[0]-nearest[1], past[1]-nearest[0])
	if math.Abs(meeting[0]-meeting[1]) > excess/20 || excess < 1e-6 {
		c.t.Errorf("%v, part %v: at t = %g the sides reach %v, and pass each other by %g",
			c.model.Mix, c.part, at, meeting, excess)
	}
}

// checkSplit uses Landau's theory. Two saddles split off, with twice the determinant that the one had as long before.
// So s0 changes by ½·ln 2 − ln 2.
func (c limitCase) checkSplit(entropy int, at float64) {
	_, before := c.terms(at-besideTransition, 6)
	_, after := c.terms(at+besideTransition, 6)
	change := after[entropy].Float64() - before[entropy].Float64()
	if math.Abs(change+math.Ln2/2) > 0.04 {
		c.t.Errorf("%v, part %v: s0 changes by %g across t = %g", c.model.Mix, c.part, change, at)
	}
}

func TestSmallPartsMeetTheLimitOfAFixedRegion(t *testing.T) {
	const divisor = 100_000
	for _, q := range []int{2, 4} {
		c := newLimitCase(t, strconv.Itoa(q)+":1/6", big.NewRat(1, divisor), false)
		sigmaJ, _ := bigmath.ParseFraction("1/6")
		for _, at := range []float64{0.5, 3}[:thorough.Pick(1, 2)] {
			query := LimitQuery{Limit: LimitEntropy, Model: Model{Q: q, SigmaJ: sigmaJ}, Lbar: 1, Time: c.time(at)}
			want, err := LargeN(t.Context(), query, 10)
			if err != nil {
				t.Fatal(err)
			}
			densities, _ := c.terms(at, 8)
			got := divisor * densities[0].Float64()
			if math.Abs(got/c.balls([]string{want})[0].Float64()-1) > 3.0/divisor {
				t.Errorf("q = %d, t = %g: a site has the entropy %g, want %s", q, at, got, want)
			}
		}
	}
}

func TestLateTimesMeetTheHaarValue(t *testing.T) {
	const n = 400
	for _, lbar := range []int{n / 2, n / 4}[:thorough.Pick(1, 2)] {
		c := newLimitCase(t, "4:1/6", big.NewRat(int64(lbar), n), false)
		haar, err := Haar(t.Context(), n, lbar, Parity, 15)
		if err != nil {
			t.Fatal(err)
		}
		for _, at := range []float64{math.Inf(1), 40}[:thorough.Pick(1, 2)] {
			densities, constants := c.terms(at, 12)
			for i, want := range c.balls(haar[:2]) {
				got := n*densities[i].Float64() + constants[i].Float64()
				if math.Abs(got-want.Float64()) > 1e-8 {
					t.Errorf("lbar = %d, t = %g: entropy %d is %.12g, want %s", lbar, at, i, got, haar[i])
				}
			}
		}
	}
}

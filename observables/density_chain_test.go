package observables

import (
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/bsyk-exact/bsyk/internal/checks/thorough"
)

// rests has S − N·s − s0 for each entropy, at N and at 2N.
func (c limitCase) rests(n int, t float64, digits int) (rests [2][]float64) {
	densities, constants := c.terms(t, digits)
	for i, n := range []int{n, 2 * n} {
		model := c.model
		model.N = n
		sites := n * int(c.part.Num().Int64()) / int(c.part.Denom().Int64())
		query := Query{Model: model, Observable: Bipartition{sites}, Times: []Time{c.time(t)}}
		if c.isPage {
			query.Observable = Page{sites}
		}
		result, err := Compute(c.t.Context(), []Query{query}, Options{Digits: digits, Threads: 1})
		if err != nil {
			c.t.Fatal(err)
		}
		for j, entropy := range c.balls(result.Values[0][0][:len(densities)]) {
			limit := limitPrec.Add(limitPrec.MulInt(densities[j], int64(n)), constants[j])
			rests[i] = append(rests[i], limitPrec.Sub(entropy, limit).Float64())
		}
	}
	return rests
}

func (c limitCase) checkRestsHalve(n int, t float64) {
	const tolerance = 0.5 // for the next order. A wrong s0 gives the ratio 1, and a wrong s gives 1/2.
	// The rests die as exp(−2t/3), and that of the Page curve twice as fast.
	digits := 10
	switch {
	case math.IsInf(t, 1):
	case c.isPage:
		digits += int(t / 1.7)
	default:
		digits += int(t / 3.4)
	}
	rests := c.rests(n, t, digits)
	for i, rest := range rests[0] {
		if !(math.Abs(rest/rests[1][i]-2) < tolerance) {
			c.t.Errorf("%v, part %v, t = %g: the rest of %s is %g at N = %d, and %g at twice that",
				c.model.Mix, c.part, t, entropyNames[c.kinds[i]], rest, n, rests[1][i])
		}
	}
}

// isClear reports whether a time is away from the transitions, so that one saddle outweighs all others.
func (c limitCase) isClear(n int, t float64, transitions []Transition) bool {
	const clearance = 1.5
	isNear := func(transition Transition) bool { return math.Abs(t-c.timeOf(transition)) < clearance }

	// Equal halves are a transition too. Beside them, the other side's saddle adds a term that does not die with t.
	part, _ := c.part.Float64()
	imbalance := math.Abs(1-2*part) * float64(n) / 2 * math.Ln2
	return !slices.ContainsFunc(transitions, isNear) && (imbalance == 0 || imbalance > 4*t/3+10)
}

func TestTheRestHalvesWhenNDoubles(t *testing.T) {
	thorough.Only(t)
	const n, earliest = 300, 0.5
	random := rand.New(rand.NewPCG(3, 4))
	// The next order grows as q²t/N, so a larger q must stop earlier at this N.
	models := []struct {
		mix    string
		latest float64
	}{{"4:1/6", 40}, {"2:1/6", 40}, {"6:1/6", 15}, {"8:1/6", 8}, {"2:1/12+4:1/12", 40}, {"4:1/12+6:1/12", 15}}
	for _, model := range models {
		for _, isPage := range []bool{false, true} {
			c := newLimitCase(t, model.mix, big.NewRat(2+random.Int64N(7), 10), isPage)
			transitions := c.transitions(2)
			at := 0.0
			for at == 0 || !c.isClear(n, at, transitions) {
				at = math.Round(100*earliest*math.Pow(model.latest/earliest, random.Float64())) / 100
			}
			t.Logf("%s, part %v, t = %g", model.mix, c.part, at)
			c.checkRestsHalve(n, at)
		}
	}
}

// Random parts seldom have the partners that equal halves have.
func TestTheRestOfEqualHalvesHalvesInEachPhase(t *testing.T) {
	for _, isPage := range []bool{false, true} {
		c := newLimitCase(t, "4:1/6", big.NewRat(1, 2), isPage)
		for _, at := range []float64{1, 7, 20}[:thorough.Pick(2, 3)] {
			c.checkRestsHalve(300, at)
		}
	}
}

func TestThePlateauIsThatOfTheChain(t *testing.T) {
	const n = 400
	for _, part := range []*big.Rat{big.NewRat(1, 2), big.NewRat(3, 10)} {
		for _, isPage := range []bool{false, true} {
			newLimitCase(t, "2:1/6", part, isPage).checkRestsHalve(n, math.Inf(1))

			// With scrambling, the rest is exponentially small.
			for _, mix := range []string{"4:1/6", "6:1/6", "2:1/6+4:1/6"} {
				rests := newLimitCase(t, mix, part, isPage).rests(n, math.Inf(1), 20)
				if max(slices.Max(rests[1]), -slices.Min(rests[1])) > 1e-15 {
					t.Errorf("%s, part %v: the rests are %g", mix, part, rests[1])
				}
			}
		}
	}
}

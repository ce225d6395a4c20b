package validation

import (
	"fmt"
	"math"
	"strconv"

	"github.com/bsyk-exact/bsyk/bigmath"
	"github.com/bsyk-exact/bsyk/observables"
)

func limitChecks(deep bool) []check {
	n, plateau, gain := 1000, 100, 0.0 // gain is the digits that a larger N adds to an error of order 1/N
	if deep {
		n, plateau, gain = 100_000, 400, 2
	}
	regionN := min(n, 10_000) // entropies at N = 10^6 take gigabytes
	const t = 0.5
	xx, xy, region := observables.OTOC{P: 1}, observables.OTOC{N: 1, M: 1, Anticommutator: true}, observables.Bipartition{Lbar: 3}
	// Each deviation from a limit must fall tenfold from N to 10 N. The next order spoils that ratio by O(1/N), so it
	// has log10 N digits, less nextOrder for the size of that term.
	const nextOrder = 1.5
	falls := func(what, limit string, n int, deviation func(a *audit, n int) float64) check {
		required := math.Round(math.Log10(float64(n))) - nextOrder
		return digitCheck(fmt.Sprintf("%s, N = %d and %d", what, n, 10*n), "a 1/N approach to "+limit, required, func(a *audit) {
			a.agree(fromFloat(deviation(a, n)/deviation(a, 10*n)), bigmath.Int(10))
		})
	}
	at := strconv.FormatFloat(t, 'g', -1, 64)
	return []check{
		digitCheck(fmt.Sprintf("entropies at t = 200 and inf, N = %d", plateau), "the Haar plateau within each parity", 38,
			func(a *audit) { a.plateau(plateau) }),
		digitCheck(fmt.Sprintf("the rate at which S_AD nears its plateau, N = %d", 2*plateau), "2/3 - 4/N", 1.3,
			func(a *audit) { a.approach(2 * plateau) }),
		falls("F_xx", "-1 + 2 exp(-2t/3)", n, func(a *audit, n int) float64 {
			return a.value(n, 4, xx, at, 0).Float64() + 1 - 2*math.Exp(-2*t/3)
		}),
		falls("N (1 + F_xy)", "2 exp(4t/3) - 2 exp(-2t/3)", n, func(a *audit, n int) float64 {
			return float64(n)*a.value(n, 4, xy, at, 1).Float64() - 2*(math.Exp(4*t/3)-math.Exp(-2*t/3))
		}),
		falls("S_AC at q = 4", "lbar ln(2/(1 + exp(-2t/3)))", regionN, func(a *audit, n int) float64 {
			return a.value(n, 4, region, at, 0).Float64() - 3*math.Log(2/(1+math.Exp(-2*t/3)))
		}),
		falls("S_AC at q = 2", "lbar ln(2/(1 + exp(-4t)))", regionN, func(a *audit, n int) float64 {
			return a.value(n, 2, region, at, 0).Float64() - 3*math.Log(2/(1+math.Exp(-4*t)))
		}),
		digitCheck(fmt.Sprintf("F_xy while it scrambles, N = %d", 10*n), "Tricomi's function", 2.5+gain, func(a *audit) { a.scrambling(10 * n) }),
		scalingCheck(4, deep), scalingCheck(6, deep),
	}
}

// scalingCheck holds the octaves against the closed form, which they meet to about ln(N)/N.
func scalingCheck(q int, deep bool) check {
	n := min(observables.LargestN, 1_000_000_000_000)
	if deep {
		n = observables.LargestN
	}
	digits := math.Round(math.Log10(float64(n)))
	return digitCheck(fmt.Sprintf("F_xy by octaves, N = %.0e, q = %d", float64(n), q), "the scaling function", digits-3, func(a *audit) {
		s, model := about(n, q, observables.OTOC{N: 1, M: 1}), observables.Model{N: n, Q: q}
		var times []string
		for _, share := range []float64{0.8, 0.9, 1.05} {
			times = append(times, strconv.FormatFloat(share*model.ScramblingTime(), 'g', 3, 64))
		}
		values, _ := a.solve(s, observables.Options{Digits: int(digits), Method: observables.Octaves}, times...)
		for i, text := range times {
			t, _ := observables.ParseTime(text)
			want, err := observables.LargeN(a.ctx, observables.LimitQuery{Limit: observables.LimitScaling, Model: model, Time: t}, int(digits)+2)
			a.require(err)
			a.agree(number(values[i][0]), number(want))
		}
	})
}

func (a *audit) plateau(n int) {
	for _, lbar := range []int{3, 10} {
		for i, want := range a.haar(n, lbar, observables.Parity, identityDigits) {
			for _, t := range []string{"200", "inf"} {
				a.agree(a.value(n, 4, observables.Bipartition{Lbar: lbar}, t, i), number(want))
			}
		}
	}
}

// approach measures the decay rate between two late times. Nearly equal eigenvalues add a term of order 1/t to it.
func (a *audit) approach(n int) {
	const p = identityPrec
	region := observables.Bipartition{Lbar: 3}
	end := a.value(n, 4, region, "inf", 1)
	ratio := p.Quo(p.Sub(end, a.value(n, 4, region, "90", 1)), p.Sub(end, a.value(n, 4, region, "100", 1)))
	a.agree(p.QuoInt(p.Log(ratio), 10), fromFloat(2.0/3-4/float64(n)))
}

// scrambling compares F_xy with −U(1/2, 1, 1/x)/√x = −∫ exp(−u²)/√(π(1 + x·u²)) du, where x = 8·exp(4t/3)/N.
// The integrand is smooth and falls fast, so the trapezoid rule is ample.
func (a *audit) scrambling(n int) {
	const step, reach = 0.001, 7000
	t := math.Round(0.75 * math.Log(float64(n)))
	x, integral := 8*math.Exp(4*t/3)/float64(n), 0.0
	for i := -reach; i <= reach; i++ {
		u := step * float64(i)
		integral += step * math.Exp(-u*u) / math.Sqrt(math.Pi*(1+x*u*u))
	}
	a.agree(a.value(n, 4, observables.OTOC{N: 1, M: 1}, strconv.Itoa(int(t)), 0), fromFloat(-integral))
}

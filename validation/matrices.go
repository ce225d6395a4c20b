package validation

import (
	"cmp"
	"math"
	"strconv"

	"github.com/bsyk-exact/bsyk/bigmath"
	"github.com/bsyk-exact/bsyk/observables"
	"github.com/bsyk-exact/bsyk/validation/internal/definition"
)

// The most agreement that a float64 oracle can show, and the least that its rounding errors may leave.
const oracleDigits, oracleDigitsRequired = 16, 11

// smallModel is a model at one time, as the solver and as the definition take it.
type smallModel struct {
	n, q         int
	sigmaJ, time string // an empty sigmaJ is the default
}

func (m smallModel) values(a *audit, observable observables.Observable, options observables.Options) []string {
	sigmaJ, err := bigmath.ParseDecimal(cmp.Or(m.sigmaJ, "0"))
	a.require(err)
	return a.values(subject{m.n, m.q, observable, sigmaJ}, options, m.time)
}

func (m smallModel) definition() definition.Model {
	variance := math.Pow(float64(m.n), float64(1-m.q))
	if m.sigmaJ != "" {
		variance *= number(m.sigmaJ).Float64() * math.Gamma(float64(m.q))
	}
	return definition.Model{N: m.n, Q: m.q, Variance: variance}
}

// comparison is an audit of one small model against its averaged dynamics in float64.
type comparison struct {
	smallModel
	audit   *audit
	average *definition.Average
}

// expect compares the values of an observable with want by each route. All of them are of order 1.
func (c comparison) expect(observable observables.Observable, routes []observables.Options, want ...float64) {
	for _, options := range routes {
		options.Digits = oracleDigits + 2 // so that our rounding does not count
		got := c.values(c.audit, observable, options)
		for i, value := range want {
			c.audit.record(digitsOnScale(number(got[i]), fromFloat(value), bigmath.Pow2(0), oracleDigits))
		}
	}
}

// operators compares every OTOC of a string of a fermions, and its size.
func (c comparison) operators(a int) {
	operator := c.average.Operator(definition.Span(0, a))
	for p := 0; p <= a; p++ {
		for m := 0; a+m <= c.n; m++ {
			b := definition.Overlapping(a, p+m, p)
			routes := allRoutes
			if m > 1 { // Padé costs more to set up than all the rest
				routes = taylorRoutes
			}
			c.expect(observables.OTOC{P: p, N: a - p, M: m, Anticommutator: true}, routes, operator.OTOC(b), operator.Anticommutator(b))
		}
	}
	sizes, mean, square := operator.Sizes(), 0.0, 0.0
	for s, weight := range sizes {
		mean, square = mean+float64(s)*weight, square+float64(s*s)*weight
	}
	c.expect(observables.SizeDistribution{Initial: a}, []observables.Options{bySectors}, sizes...)
	c.expect(observables.Size{Initial: a}, []observables.Options{bySectors, byPade}, mean, square-mean*mean)
}

// regions compares the entropies of an input region of a sites with every output region. The oracle takes each
// region as it is, so this also tests the symmetries by which the solver picks the smaller side.
func (c comparison) regions(a int) {
	region := c.average.Region(definition.Span(0, a))
	for p := 0; p <= a; p++ {
		for rest := 0; a+rest <= c.n; rest++ {
			output := definition.Overlapping(a, p+rest, p)
			ac, ad := -math.Log(region.Purity(output)), -math.Log(region.Purity(definition.Span(0, c.n)&^output))
			i3 := float64(c.n)/2*math.Ln2 - ac - ad
			c.expect(observables.Regions{A: a, C: p + rest, Overlap: p}, taylorRoutes, ac, ad, i3)
			if p == a && rest == 0 {
				c.expect(observables.Bipartition{Lbar: c.n - a}, taylorRoutes, ac, ad, i3)
			}
		}
	}
}

func matrixChecks(deep bool) []check {
	groups := []struct {
		name   string
		models []smallModel
	}{
		{"q = 2", []smallModel{{4, 2, "", "0.4"}, {6, 2, "", "0.1"}, {8, 2, "", "0.07"}}},
		{"q = 4", []smallModel{{4, 4, "", "5"}, {6, 4, "", "3"}, {8, 4, "", "1.5"}}},
		{"q = 6", []smallModel{{6, 6, "", "700"}, {8, 6, "", "300"}}},
		{"sigma_J = 0.3", []smallModel{{4, 2, "0.3", "1"}, {6, 4, "0.3", "2"}, {6, 6, "0.3", "20"}}},
	}
	var checks []check
	for _, group := range groups {
		where := ", " + group.name + ", N <= " + strconv.Itoa(group.models[len(group.models)-1].n)
		checks = append(checks,
			matrixCheck("OTOCs, anticommutators and sizes"+where, "traces of Majorana matrices", group.models, deep, comparison.operators),
			matrixCheck("entropies of general regions"+where, "the doubled state in Majorana matrices", group.models, deep, comparison.regions))
	}
	return checks
}

// matrixCheck compares strings or regions of every size. At N = 8 only a deep check has time for all of them.
func matrixCheck(what, against string, models []smallModel, deep bool, compare func(comparison, int)) check {
	return digitCheck(what, against, oracleDigitsRequired, func(a *audit) {
		for _, m := range models {
			c := comparison{m, a, m.definition().At(number(m.time).Float64())}
			for size := range m.n + 1 {
				if deep || m.n < 8 || size == 3 || size == 4 {
					compare(c, size)
				}
			}
		}
	})
}

package figures

import (
	"math"
	"strconv"

	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/chart"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/tableplot"
	"github.com/bsyk-exact/bsyk/observables"
)

const (
	free        = 2
	interacting = 4
)

var (
	xx = observables.OTOC{P: 1}
	xy = observables.OTOC{N: 1, M: 1, RescaledLog: true}

	symbol   = tableplot.Symbol
	timeAxis = axis(symbol("t"))
	lbarAxis = axis(symbol("lbar"))
	symbolXX = chart.Italic("F" + chart.Sub("x,x"))
	symbolXY = chart.Italic("F" + chart.Sub("x,y"))
	largeN   = symbol("N") + " → ∞"
)

// All returns every figure, the paper's first and in its order. Quick ones have smaller N.
func All(quick bool) []Figure {
	pick := func(small, large []int) []int {
		if quick {
			return small
		}
		return large
	}
	decades := pick([]int{100, 1000, 10_000}, []int{100, 1000, 10_000, 100_000, 1_000_000})
	growing := pick([]int{50, 100, 200, 400}, []int{50, 100, 200, 400, 800, 1600})
	sweep := pick([]int{20, 40, 60, 100}, []int{50, 100, 200, 400})
	halves := pick([]int{100, 200, 400, 800}, []int{100, 200, 400, 1000, 2000, 4000})
	limitSteps := 14
	if quick {
		limitSteps = 7
	}
	return []Figure{
		singleOTOCs(decades), lyapunov(decades), lateOTOCs(decades),
		entropiesInTime("entropy-time", interacting, growing, 20),
		entropiesBySize(sweep), crossedEntropy(sweep[2]),
		freeOTOCs(),
		entropiesInTime("free-entropy-time", free, []int{20, 50, 100, 200, 400}, 2),
		freeEntropiesBySize(sweep[2]),
		equalBipartition(halves), transitions(halves, limitSteps),
		{Name: "cancellation", cancellationAt: pick([]int{20, 40, 60, 80}, []int{20, 40, 60, 80, 100, 120, 140, 160})},
	}
}

func axis(label string) chart.Axis { return chart.Axis{Label: label} }

func setting(name string, value int) string { return tableplot.Setting(name, strconv.Itoa(value)) }

func at(t float64) observables.Time {
	time, err := observables.ParseTime(strconv.FormatFloat(t, 'g', 10, 64))
	if err != nil {
		panic(err) // the definitions hold only ordinary times
	}
	return time
}

func timeOf(s sample) float64 { return s.time.Float64() }

// inTime follows a quantity from start to stop.
func inTime(n, q int, observable observables.Observable, quantity string, start, stop float64) curve {
	const steps = 200
	c := curve{label: setting("N", n), source: solver, quantity: quantity, x: timeOf}
	shown := subject{observables.Model{N: n, Q: q}, observable}
	for i := range steps + 1 {
		t := start + (stop-start)*float64(i)/steps
		c.samples = append(c.samples, sample{shown, at(t)})
	}
	return c
}

// bySize follows an entropy over every bipartition.
func bySize(n, q int, quantity string, t float64) curve {
	c := curve{label: tableplot.Setting("t", at(t).String()), source: solver, quantity: quantity}
	c.x = func(s sample) float64 { return float64(s.lbar()) }
	for lbar := range n + 1 {
		shown := subject{observables.Model{N: n, Q: q}, observables.Bipartition{Lbar: lbar}}
		c.samples = append(c.samples, sample{shown, at(t)})
	}
	return c
}

// family draws a curve in a new colour for each parameter.
func family[Parameter any](parameters []Parameter, draw func(Parameter) curve) []curve {
	curves := make([]curve, len(parameters))
	for i, parameter := range parameters {
		curves[i] = draw(parameter)
		curves[i].colour = i + 1
	}
	return curves
}

func (c curve) named(label string) curve {
	c.label = label
	return c
}

func (c curve) drawn(style chart.Style) curve {
	c.style = style
	return c
}

func (c curve) showing(y func(sample, float64) float64) curve {
	c.y = y
	return c
}

// reference takes the same samples from another source, as a black dashed line.
func (c curve) reference(from source, label string) curve {
	c.source = from
	c.label = label
	c.style = chart.Dashed
	c.colour = 0
	return c
}

// maxEntropy is (N/2)·ln 2.
func (s sample) maxEntropy() float64 { return float64(s.model.N) / 2 * math.Ln2 }

func last(sizes []int) int { return sizes[len(sizes)-1] }

package figures

import (
	"context"
	"fmt"
	"math"
	"math/big"
	"slices"

	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/chart"
	"github.com/bsyk-exact/bsyk/observables"
)

// window is the times around the transition of one entropy of equal halves.
type window struct {
	entropy, density string
	order            int // of the derivative that jumps
	start, stop      float64
	crowding         float64 // the power that draws the points of the limit towards the transition
}

var windows = []window{{"S_AC", "s_AC", 1, 3, 7, 2}, {"S_AD", "s_AD", 2, 1, 4, 1.5}}

// derivatives are those of the two panels of a window.
func (w window) derivatives() []int { return []int{0, w.order} }

// transitions has two panels for each entropy: its density, and the derivative that jumps at infinite N.
// The limit takes so many steps on each side of a transition.
func transitions(sizes []int, limitSteps int) Figure {
	f := Figure{Name: "transitions", columns: 2}
	f.limits = func(ctx context.Context) ([][]curve, error) { return limitsOfHalves(ctx, limitSteps) }
	for _, w := range windows {
		perSite := symbol(w.entropy) + " / " + symbol("N")
		labels := []string{perSite, "slope of " + perSite, "second derivative of " + perSite}
		for _, derivative := range w.derivatives() {
			curves := family(sizes, func(n int) curve {
				c := inTime(n, interacting, observables.Bipartition{Lbar: n / 2}, w.entropy, w.start, w.stop)
				c.derivative = derivative
				return c.showing(func(_ sample, v float64) float64 { return v / float64(n) })
			})
			f.panels = append(f.panels, panel{titleOfHalves, timeAxis, axis(labels[derivative]), curves})
		}
	}
	return f
}

// limitsOfHalves gives each panel the limit before its transition, the limit after it, and a mark at its time.
func limitsOfHalves(ctx context.Context, steps int) (panels [][]curve, err error) {
	densities, err := observables.EntropyDensities(observables.Model{Q: interacting}, big.NewRat(1, 2))
	if err != nil {
		return nil, err
	}
	found, err := densities.Transitions(ctx, Digits)
	if err != nil {
		return nil, err
	}

	for _, w := range windows {
		i := slices.IndexFunc(found, func(t observables.Transition) bool { return t.Entropy == w.entropy })
		if i < 0 {
			return nil, fmt.Errorf("no transition of %s was found", w.entropy)
		}
		// At the transition itself no single saddle is the lowest, so each side stops just short of it.
		const margin = 0.002
		critical := chart.Parse(found[i].Time).Float()
		before, err := w.limit(ctx, densities, critical-margin, w.start, steps)
		if err != nil {
			return nil, err
		}
		after, err := w.limit(ctx, densities, critical+margin, w.stop, steps)
		if err != nil {
			return nil, err
		}

		for _, derivative := range w.derivatives() {
			before.derivative = derivative
			after.derivative = derivative
			mark, err := w.mark(ctx, found[i].Time, before, after)
			if err != nil {
				return nil, err
			}
			panels = append(panels, []curve{before, after, mark})
		}
	}
	return panels, nil
}

// limit computes the density on one side of a transition. Its steps are shortest near it, where the slope changes most.
func (w window) limit(
	ctx context.Context, densities *observables.Densities, near, far float64, steps int,
) (curve, error) {
	c := curve{label: largeN, style: chart.Dashed, source: density, quantity: w.density, x: timeOf}
	for i := range steps + 1 {
		share := math.Pow(float64(i)/float64(steps), w.crowding)
		t := at(near + (far-near)*share)
		values, err := densities.At(ctx, t, Digits)
		if err != nil {
			return c, err
		}
		c.samples = append(c.samples, sample{subject{model: observables.Model{Q: interacting}}, t})
		c.values = append(c.values, values[place[w.entropy]])
	}
	return c, nil
}

// mark is an upright line at the time of a transition, from the least value of the limit to its greatest.
func (w window) mark(ctx context.Context, time string, sides ...curve) (curve, error) {
	low := math.Inf(1)
	high := math.Inf(-1)
	for _, side := range sides {
		line, _, err := side.trace(ctx, nil)
		if err != nil {
			return curve{}, err
		}
		for _, y := range line.Y {
			low = min(low, y.Float())
			high = max(high, y.Float())
		}
	}

	t, err := observables.ParseTime(time)
	end := sample{sides[0].samples[0].subject, t}
	return curve{
		label: fmt.Sprintf("transition of %s,  %s = %.4f", symbol(w.entropy), symbol("t"), t.Float64()),
		style: chart.Dotted, source: transition, quantity: w.density, x: timeOf,
		samples: []sample{end, end}, values: []string{"", ""}, heights: []float64{low, high},
	}, err
}

// differentiate takes, at each point, a derivative of the polynomial through it and its four neighbours. At an end
// they all lie on one side, so that a jump just past the end is not smoothed.
func differentiate(xs, ys []float64, order int) []float64 {
	const points = 5
	derivatives := make([]float64, len(xs))
	for i, x := range xs {
		first := min(max(0, i-points/2), len(xs)-points)
		nodes := xs[first : first+points]
		divided := slices.Clone(ys[first : first+points])
		for width := 1; width < points; width++ {
			for k := points - 1; k >= width; k-- {
				divided[k] = (divided[k] - divided[k-1]) / (nodes[k] - nodes[k-width])
			}
		}

		// Horner's rule on Newton's form carries the value and its two derivatives.
		var sums [3]float64
		for k := points - 1; k >= 0; k-- {
			sums[2] = sums[2]*(x-nodes[k]) + 2*sums[1]
			sums[1] = sums[1]*(x-nodes[k]) + sums[0]
			sums[0] = sums[0]*(x-nodes[k]) + divided[k]
		}
		derivatives[i] = sums[order]
	}
	return derivatives
}

package tableplot

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/chart"
	"github.com/bsyk-exact/bsyk/observables"
)

var errSlow = errors.New("it would take too long for a plot; the command limit computes it")

// densitySource is the part of observables.Densities that a trace needs.
type densitySource interface {
	At(ctx context.Context, t observables.Time, digits int) ([]string, error)
	Seconds(t observables.Time, digits int) (float64, error)
}

// point holds the densities at one time, which lies at a fraction of the way along the curve.
type point struct {
	fraction, t float64
	values      []string
}

func (p point) density(column string) chart.Value { return chart.Parse(p.values[densityPlace[column]]) }

// gauge tells how far a density may stray from a straight line before its panel would show that.
type gauge struct {
	column    string
	log       bool
	tolerance float64 // in the units of height
}

func (g gauge) height(y chart.Value) float64 {
	if g.log {
		return y.Abs().Log10()
	}
	return y.Float()
}

// tracer samples densities from early times to late, and closely only where they bend. So few points show a kink
// sharply, and a trace that is cut short is still right as far as it goes.
type tracer struct {
	source densitySource
	times  stretch
	gauges []gauge
	points []point
}

// trace returns an error if the points stop before the last time.
func trace(ctx context.Context, source densitySource, times stretch, gauges []gauge) ([]point, error) {
	const pieces = 6
	times, cut := affordable(source, times)
	if times.first >= times.last {
		return nil, cut
	}
	t := tracer{source: source, times: times, gauges: gauges}
	for k := range pieces + 1 {
		end, err := t.pointAt(ctx, float64(k)/pieces)
		if err == nil {
			err = t.reach(ctx, end)
		}
		if err != nil {
			return t.points, err
		}
	}
	return t.points, cut
}

// affordable shortens a stretch to the times that are cheap, and says why if it did.
func affordable(source densitySource, times stretch) (stretch, error) {
	const mostSeconds, shrink = 0.2, 0.9
	var cut error
	for ; times.last > times.first && times.last > math.SmallestNonzeroFloat64/(1-shrink); times.last *= shrink {
		last, err := exactTime(times.last)
		seconds := 0.0
		if err == nil {
			seconds, err = source.Seconds(last, densityDigits)
		}
		if err == nil && seconds <= mostSeconds {
			break
		}
		if err != nil {
			cut = err
		} else if cut == nil {
			cut = errSlow
		}
	}
	return times, cut
}

// reach extends the points up to an end, halving the way while its middle is off the straight line.
func (t *tracer) reach(ctx context.Context, end point) error {
	const shortest = 1.0 / 200
	if len(t.points) == 0 {
		t.points = []point{end}
		return nil
	}
	if len(t.points) > referencePoints {
		return errSlow
	}
	start := t.points[len(t.points)-1]
	middle, err := t.pointAt(ctx, (start.fraction+end.fraction)/2)
	if err != nil {
		return err
	}

	// The middle is drawn too, which leaves a half of its distance from the line at a kink, and a quarter elsewhere.
	bends := func(g gauge) bool {
		straight := (g.height(start.density(g.column)) + g.height(end.density(g.column))) / 2
		return math.Abs(g.height(middle.density(g.column))-straight) > 2*g.tolerance
	}
	if end.fraction-middle.fraction < shortest || !slices.ContainsFunc(t.gauges, bends) {
		t.points = append(t.points, middle, end)
		return nil
	}
	if err := t.reach(ctx, middle); err != nil {
		return err
	}
	return t.reach(ctx, end)
}

// pointAt returns as soon as the context ends, although a search for saddles notices that only between its steps.
func (t *tracer) pointAt(ctx context.Context, fraction float64) (point, error) {
	p := point{fraction: fraction, t: t.times.at(fraction)}
	time, err := exactTime(p.t)
	if err != nil {
		return p, err
	}
	var values []string
	done := make(chan error, 1)
	go func() {
		var err error
		values, err = t.source.At(ctx, time, densityDigits)
		done <- err
	}()

	select {
	case err = <-done:
		p.values = values
	case <-ctx.Done():
	}
	if ctx.Err() != nil {
		return p, context.Cause(ctx)
	}
	return p, err
}

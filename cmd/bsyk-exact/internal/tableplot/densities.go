package tableplot

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/big"
	"slices"
	"time"

	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/chart"
	"github.com/bsyk-exact/bsyk/internal/tables/quantity"
	"github.com/bsyk-exact/bsyk/observables"
)

const (
	densityDigits = 8
	maxDensities  = 3 // each model and part of N needs its own search for saddles
	// A point may stray from a straight line by this share of the data's height, which is about a line's width.
	densityTolerance = 0.004
)

// densityPatience bounds the time that a plot spends on densities, since that of a search cannot be foreseen.
var densityPatience = 3 * time.Second

// densityPlace is where observables.Densities puts the limit of each column over N.
var densityPlace = map[string]int{"S_AC": 0, "S_AD": 1, "I3": 2, "S": 0}

// largeRegion is the series that share a density: those of one model and one part of N, whatever their N.
type largeRegion struct {
	model  observables.Model
	part   *big.Rat
	series []*series
}

// addDensities draws N·s beside the entropies of large regions. It leaves out the constant s0, which diverges at one
// kind of transition and jumps at the other. Whatever it cannot draw gets a note.
func (l *layout) addDensities(ctx context.Context, views []view, curves map[string][]reference) {
	views = slices.DeleteFunc(slices.Clone(views), func(v view) bool {
		_, hasDensity := densityPlace[v.column]
		return !hasDensity || v.anchors != nil
	})
	regions := l.largeRegions()
	if len(views) == 0 || len(regions) == 0 {
		return
	}
	if len(regions) > maxDensities {
		const note = "the curve of infinite N is drawn for the first %d of %d regions and models"
		l.notes = append(l.notes, fmt.Sprintf(note, maxDensities, len(regions)))
		regions = regions[:maxDensities]
	}

	ctx, cancel := context.WithTimeoutCause(ctx, densityPatience, errSlow)
	defer cancel()
	for _, region := range regions {
		var gauges []gauge
		for _, v := range views {
			g := l.gaugeOf(region, v)
			if g.tolerance > 0 {
				gauges = append(gauges, g)
			} else {
				l.noteMissing(region, "is not drawn for "+v.column, errFlat)
			}
		}
		points := l.traceDensity(ctx, region, gauges)
		for _, g := range gauges {
			curves[g.column] = append(curves[g.column], l.densityCurves(region, g.column, points)...)
		}
	}
}

var errFlat = errors.New("the data change too little")

func (l *layout) isPageCurve() bool { return l.kind != nil && l.kind.Values[0].Name == "S" }

// newDensities gives those of the Page curve or of a bipartition, whichever the table has.
func (l *layout) newDensities(model observables.Model, part *big.Rat) (*observables.Densities, error) {
	if l.isPageCurve() || l.distinct[quantity.PageDensities.Part.Name] != nil {
		return observables.PageDensities(model, part)
	}
	return observables.EntropyDensities(model, part)
}

// largeRegions are those that the limit at a fixed lbar leaves: each side has more than a tenth of a large N.
func (l *layout) largeRegions() (regions []*largeRegion) {
	if l.axis != "t" || l.kind != quantity.Bipartition && !l.isPageCurve() {
		return nil
	}
	for _, s := range l.series {
		model := l.model(s.rows[0])
		size := l.integer(s.rows[0], l.kind.Label.Columns[0].Name)
		side := min(size, model.N-size)
		times := l.timesOf(s)
		if model.N < largeN || side <= model.N/smallRegion || times.first >= times.last {
			continue
		}
		part := big.NewRat(int64(side), int64(model.N))
		model.N = 0
		i := slices.IndexFunc(regions, func(r *largeRegion) bool { return r.model == model && r.part.Cmp(part) == 0 })
		if i < 0 {
			regions = append(regions, &largeRegion{model, part, []*series{s}})
		} else {
			regions[i].series = append(regions[i].series, s)
		}
	}
	return regions
}

// gaugeOf has no tolerance if the data of a region are so flat that their panel could show the rounding of a density.
func (l *layout) gaugeOf(region *largeRegion, v view) gauge {
	g := gauge{column: v.column, log: v.scale == Log}
	low := math.Inf(1)
	high := math.Inf(-1)
	for _, s := range region.series {
		for _, r := range s.rows {
			y := g.height(chart.Parse(l.cell(r, v.column)).Times(1 / float64(l.integer(r, "N"))))
			if math.Abs(y) < math.Inf(1) {
				low = min(low, y)
				high = max(high, y)
			}
		}
	}

	rounding := math.Pow(10, 1-densityDigits)
	if !g.log {
		rounding *= max(math.Abs(low), math.Abs(high))
	}
	tolerance := densityTolerance * (high - low)
	if tolerance > rounding {
		g.tolerance = tolerance
	}
	return g
}

// traceDensity returns the points as far as they can be computed, and notes why the rest are missing.
func (l *layout) traceDensity(ctx context.Context, region *largeRegion, gauges []gauge) []point {
	if len(gauges) == 0 {
		return nil
	}
	densities, err := l.newDensities(region.model, region.part)
	var points []point
	if err == nil {
		points, err = trace(ctx, densities, l.timesOf(region.series...), gauges)
	}

	switch {
	case len(points) < 2:
		l.noteMissing(region, "is not drawn", err)
		return nil
	case err != nil:
		l.noteMissing(region, fmt.Sprintf("stops at t = %.4g", points[len(points)-1].t), err)
	}
	return points
}

func (l *layout) noteMissing(region *largeRegion, what string, why error) {
	note := fmt.Sprintf("the curve of infinite N for %s of the sites %s: %v", region.part.RatString(), what, why)
	l.notes = append(l.notes, note)
}

// densityCurves has one for each N, or one for all if the values are scaled by N.
func (l *layout) densityCurves(region *largeRegion, column string, points []point) (curves []reference) {
	label := Symbol("N") + " → ∞"
	most := 1
	if !l.style.ScaleByN {
		label = Symbol("N") + " × density at " + label
		most = maxReferences
	}
	drawn := map[int]bool{}
	for _, s := range region.series {
		n := l.integer(s.rows[0], "N")
		if points == nil || drawn[n] || len(drawn) == most {
			continue
		}
		drawn[n] = true
		curve := reference{Curve: chart.Curve{Label: label, Style: chart.DashDotted}}
		for _, p := range points {
			curve.Add(chart.Float(p.t), p.density(column).Times(float64(n)))
			curve.rows = append(curve.rows, s.rows[0])
		}
		curves = append(curves, curve)
	}
	return curves
}

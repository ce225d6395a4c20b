package tableplot

import (
	"context"
	"math"
	"slices"
	"strconv"

	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/chart"
	"github.com/bsyk-exact/bsyk/internal/tables/quantity"
	"github.com/bsyk-exact/bsyk/observables"
)

const (
	visibleDigits   = 20 // more than a float64 coordinate holds
	referencePoints = 80
	maxReferences   = 8  // of one kind; more would bury the data
	smallRegion     = 10 // the limit at fixed lbar is drawn where N is at least this many times lbar
	largeN          = 100
)

// reference is a curve before any scaling, with a row of the table for the model of each point.
type reference struct {
	chart.Curve
	rows []row
}

func (r *reference) add(source row, x chart.Value, value string) {
	r.Add(x, chart.Parse(value))
	r.rows = append(r.rows, source)
}

// place scales a reference as the data are. One with a single point against time is a horizontal line.
func (l *layout) place(r reference, v view) chart.Curve {
	curve := chart.Curve{Label: r.Label, Style: r.Style}
	for i, y := range r.Y {
		if v.scale == Log {
			y = y.Abs()
		}
		curve.Add(l.scaledX(r.rows[i], r.X[i]), l.scaledY(r.rows[i], v.column, y))
	}
	if l.axis == "t" && len(r.Y) == 1 {
		curve.X = nil
	}
	return curve
}

// referenceDigits rounds references as the data are. An axis stretches to fill its panel, so with fewer digits or with
// more, a curve that has reached its reference would be drawn far from it.
func (l *layout) referenceDigits() int { return min(l.digits, visibleDigits) }

// references returns the Haar values, plateaus and large-N limits that belong beside each value column.
// A point that a formula does not cover is left out.
func (l *layout) references(ctx context.Context, views []view) map[string][]reference {
	curves := map[string][]reference{}
	if l.style.NoOverlays || l.isParametric() || l.distinct["ensemble"] != nil || l.distinct["limit"] != nil {
		return curves
	}
	limits := map[observables.LimitQuery]bool{}
	regions := map[[3]string]*series{} // the first series of each region
	for _, s := range slices.Backward(l.series) {
		regions[s.region()] = s
	}

	for _, s := range l.series {
		first := len(regions) <= maxReferences && regions[s.region()] == s
		if first && l.distinct["region"] != nil && !l.distinct["t"][infinity] {
			curves["S"] = append(curves["S"], l.pagePlateau(ctx, s))
		}
		if first && l.distinct["lbar"] != nil {
			for i, curve := range l.haar(ctx, s) {
				column := quantity.Bipartition.Values[i].Name
				curves[column] = append(curves[column], curve)
			}
		}
		query, column := l.limitOf(s)
		if column != "" && !limits[query] && len(limits) < maxReferences {
			limits[query] = true
			curves[column] = append(curves[column], l.limit(ctx, s, query))
		}
	}
	l.addDensities(ctx, views, curves)
	return curves
}

// region is all that a Haar value or the end of a Page curve can depend on.
func (s *series) region() [3]string {
	return [3]string{s.setting["N"], s.setting["lbar"] + s.setting["region"], s.setting["q"]}
}

// haar uses the ensemble that keeps fermion parity, as the model does.
func (l *layout) haar(ctx context.Context, s *series) (curves [3]reference) {
	for _, r := range l.sample(s) {
		n := l.integer(r, "N")
		lbar := l.integer(r, "lbar")
		values, _ := observables.Haar(ctx, n, lbar, observables.Parity, l.referenceDigits())
		for i, value := range values {
			curves[i].Label = "Haar"
			curves[i].Style = chart.Dashed
			curves[i].add(r, chart.Parse(l.cell(r, l.axis)), value)
		}
	}
	return curves
}

// pagePlateau is the exact end of a Page curve.
func (l *layout) pagePlateau(ctx context.Context, s *series) reference {
	curve := reference{Curve: chart.Curve{Label: Setting("t", infinity), Style: chart.Dashed}}
	ends, _ := l.rowsAt(ctx, l.sample(s), infinity, l.referenceDigits())
	for _, r := range ends {
		curve.add(r, chart.Parse(l.cell(r, l.axis)), l.cell(r, "S"))
	}
	return curve
}

// sample picks the rows at which a reference that does not depend on time is drawn.
func (l *layout) sample(s *series) (rows []row) {
	const most = 500
	points := min(len(s.rows), most)
	if l.axis == "t" {
		points = 1
	}
	for k := range points {
		rows = append(rows, s.rows[k*(len(s.rows)-1)/max(1, points-1)])
	}
	return rows
}

// limitOf returns the limit that a series approaches and its column, which is empty if there is none.
func (l *layout) limitOf(s *series) (query observables.LimitQuery, column string) {
	query.Model = l.model(s.rows[0])
	if query.Model.Q == 0 || query.Model.Echo != (observables.Echo{}) {
		return query, ""
	}
	n := query.Model.N
	lbar := l.integer(s.rows[0], "lbar")
	lbar = min(lbar, n-lbar)
	if !l.style.ScaleByN { // unscaled, one curve serves every N
		query.Model.N = 0
	}

	pnm := s.setting["p"] + "," + s.setting["n"] + "," + s.setting["m"]
	switch {
	case l.axis != "t" || len(s.rows) < 2:
	case pnm == "0,1,1" && query.Model.Q >= 4 && n >= largeN:
		query.Limit = observables.LimitScaling
		query.Model.N = n
		column = "F"
	case query.Model.Q > 4:
	case pnm == "1,0,0":
		query.Limit = observables.LimitXX
		column = "F"
	case pnm == "0,1,1":
		query.Limit = observables.LimitXY
		column = "F"
	case lbar > 0 && lbar <= n/smallRegion:
		query.Limit = observables.LimitEntropy
		query.Lbar = lbar
		column = "S_AC"
	}
	return query, column
}

// limit samples a limit evenly over the finite times of a series.
func (l *layout) limit(ctx context.Context, s *series, query observables.LimitQuery) reference {
	curve := reference{Curve: chart.Curve{Label: Symbol("N") + " → ∞", Style: chart.DashDotted}}
	if query.Limit == observables.LimitScaling {
		curve.Label = "scaling function"
		curve.Style = chart.Dashed
	}

	times := l.timesOf(s)
	for k := 0; k <= referencePoints && times.first < times.last; k++ {
		t := times.at(float64(k) / referencePoints)
		var err error
		if query.Time, err = exactTime(t); err == nil {
			value, _ := observables.LargeN(ctx, query, l.referenceDigits())
			curve.add(s.rows[0], chart.Float(t), value)
		}
	}
	return curve
}

// stretch is a part of the time axis. It is empty unless first < last.
type stretch struct {
	first, last float64
	log         bool
}

// timesOf spans the times that the axis can show.
func (l *layout) timesOf(all ...*series) stretch {
	times := stretch{first: math.Inf(1), log: l.log}
	for _, s := range all {
		for _, r := range s.rows {
			t := chart.Parse(l.cell(r, "t")).Float()
			if !math.IsInf(t, 0) && (t > 0 || !l.log) {
				times.first = min(times.first, t)
				times.last = max(times.last, t)
			}
		}
	}
	return times
}

// at is the time at a fraction of the way along the axis.
func (s stretch) at(fraction float64) float64 {
	if s.log {
		return math.Pow(s.first, 1-fraction) * math.Pow(s.last, fraction)
	}
	return s.first + fraction*(s.last-s.first)
}

func exactTime(t float64) (observables.Time, error) {
	return observables.ParseTime(strconv.FormatFloat(t, 'g', -1, 64))
}

package tableplot

import (
	"context"
	"math"
	"slices"
	"strconv"

	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/chart"
	"github.com/bsyk-exact/bsyk/internal/quantity"
	"github.com/bsyk-exact/bsyk/observables"
)

const (
	visibleDigits   = 20 // more than a float64 coordinate holds
	referencePoints = 80
	maxReferences   = 8  // of one kind; more would bury the data
	smallRegion     = 10 // the limit at fixed lbar is drawn where N is at least this many times lbar
	largeN          = 100
)

// references returns the Haar values, plateaus and large-N limits that belong beside each value column.
// A point that a formula does not cover is left out.
//
// They are rounded as the data are. An axis stretches to fill its panel, so with fewer digits or with more, a curve
// that has reached its reference would be drawn far from it.
func (l layout) references(ctx context.Context, all []*series) map[string][]chart.Curve {
	curves := map[string][]chart.Curve{}
	if l.distinct["ensemble"] != nil || l.distinct["limit"] != nil {
		return curves
	}
	limits, regions := map[observables.LimitQuery]bool{}, map[[2]string]*series{} // the first series of each N and region
	for _, s := range slices.Backward(all) {
		regions[s.region()] = s
	}
	for _, s := range all {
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
		if query, column := l.limitOf(s); column != "" && !limits[query] && len(limits) < maxReferences {
			limits[query] = true
			curves[column] = append(curves[column], l.limit(ctx, s, query))
		}
	}
	return curves
}

func (s *series) region() [2]string {
	return [2]string{s.setting["N"], s.setting["lbar"] + s.setting["region"]}
}

// sizes returns the N of a row, and the size in another column.
func (l layout) sizes(s *series, r row, column string) (n, size int) {
	cell := func(name string) string {
		if name == l.axis {
			return r.cell
		}
		return s.setting[name]
	}
	n, _ = strconv.Atoi(cell("N"))
	if size, _ = strconv.Atoi(cell(column)); cell(column) == half {
		size = n / 2
	}
	return n, size
}

// haar uses the ensemble that keeps fermion parity, as the model does.
func (l layout) haar(ctx context.Context, s *series) (curves [3]chart.Curve) {
	for _, r := range l.sample(s) {
		n, lbar := l.sizes(s, r, "lbar")
		values, _ := observables.Haar(ctx, n, lbar, observables.Parity, l.digits)
		for i, value := range values {
			curves[i].Add(r.x, chart.Parse(value))
		}
	}
	for i := range curves {
		if curves[i].Label, curves[i].Style = "Haar", chart.Dashed; l.axis == "t" {
			curves[i].X = nil
		}
	}
	return curves
}

// modelOf leaves out N. It has no q if the series has a mix, or a setting that is not valid.
func modelOf(s *series) (model observables.Model) {
	model.Q, _ = strconv.Atoi(s.setting["q"])
	for _, option := range quantity.ModelOptions {
		if text, ok := s.setting[option.Name]; ok && option.Set(&model, text) != nil {
			return observables.Model{}
		}
	}
	return model
}

// pagePlateau is the exact end of a Page curve.
func (l layout) pagePlateau(ctx context.Context, s *series) chart.Curve {
	curve := chart.Curve{Label: Setting("t", infinity), Style: chart.Dashed}
	end, _ := observables.ParseTimes(infinity)
	for _, r := range l.sample(s) {
		query := observables.Query{Model: modelOf(s), Times: end}
		n, region := l.sizes(s, r, "region")
		query.Model.N, query.Observable = n, observables.Page{Region: region}
		if result, err := observables.Compute(ctx, []observables.Query{query}, observables.Options{Digits: l.digits}); err == nil {
			curve.Add(r.x, chart.Parse(result.Values[0][0][0]))
		}
	}
	if l.axis == "t" {
		curve.X = nil
	}
	return curve
}

// sample picks the rows at which a reference that does not depend on time is drawn.
func (l layout) sample(s *series) (rows []row) {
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
func (l layout) limitOf(s *series) (query observables.LimitQuery, column string) {
	if query.Model = modelOf(s); query.Model.Q == 0 || query.Model.Echo != (observables.Echo{}) {
		return query, ""
	}
	n, lbar := l.sizes(s, s.rows[0], "lbar")
	lbar = min(lbar, n-lbar)
	switch pnm := s.setting["p"] + "," + s.setting["n"] + "," + s.setting["m"]; {
	case l.axis != "t" || query.Model.Q > 4 || len(s.rows) < 2:
	case pnm == "1,0,0":
		query.Limit, column = observables.LimitXX, "F"
	case pnm == "0,1,1" && query.Model.Q == 4 && n >= largeN:
		query.Limit, query.Model.N, column = observables.LimitScaling, n, "F"
	case pnm == "0,1,1":
		query.Limit, column = observables.LimitXY, "F"
	case lbar > 0 && lbar <= n/smallRegion:
		query.Limit, query.Lbar, column = observables.LimitEntropy, lbar, "S_AC"
	}
	return query, column
}

// limit samples a limit evenly over the finite times of a series.
func (l layout) limit(ctx context.Context, s *series, query observables.LimitQuery) chart.Curve {
	curve := chart.Curve{Label: Symbol("N") + " → ∞", Style: chart.DashDotted}
	if query.Limit == observables.LimitScaling {
		curve.Label, curve.Style = "scaling function", chart.Dashed
	}
	first, last := math.Inf(1), 0.0
	for _, r := range s.rows {
		if t := r.x.Float(); !math.IsInf(t, 0) && (t > 0 || !l.log) {
			first, last = min(first, t), max(last, t)
		}
	}
	for k := 0; k <= referencePoints && first < last; k++ {
		fraction := float64(k) / referencePoints
		t := first + fraction*(last-first)
		if l.log {
			t = math.Pow(first, 1-fraction) * math.Pow(last, fraction)
		}
		var err error
		if query.Time, err = observables.ParseTime(strconv.FormatFloat(t, 'g', -1, 64)); err == nil {
			value, _ := observables.LargeN(ctx, query, l.digits)
			curve.Add(chart.Float(t), chart.Parse(value))
		}
	}
	return curve
}

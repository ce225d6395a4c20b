package tableplot

import (
	"context"
	"errors"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/chart"
	"github.com/bsyk-exact/bsyk/observables"
)

// densitiesIn draws a table with no limit on the time, and returns the curves of infinite N in its first panel.
func densitiesIn(t *testing.T, style Style, csv string) (curves []chart.Curve, notes string) {
	t.Helper()
	defer func(usual time.Duration) { densityPatience = usual }(densityPatience)
	densityPatience = math.MaxInt64
	figure, err := drawIn(t, 12, style, csv)
	if err != nil {
		t.Fatal(err)
	}
	isOther := func(c chart.Curve) bool { return c.Style != chart.DashDotted }
	return slices.DeleteFunc(figure.Panels[0].Curves, isOther), strings.Join(figure.Notes, "\n")
}

func TestLargeRegionsHaveTheirDensityBesideThem(t *testing.T) {
	// The chain gives S_AC = 7195.217164 at N = 10^5 and t = 1, which is within 1 of N·s.
	const halves = "N,q,lbar,t,S_AC 100000,4,50000,0,0 100000,4,50000,1,7195.2 100,4,50,0,0 100,4,50,1,6.8"
	const perSite = 0.071952
	for _, c := range []struct {
		style Style
		csv   string
		ends  []float64
	}{
		{Style{}, halves, []float64{1e5 * perSite, 100 * perSite}},
		{Style{ScaleByN: true}, halves, []float64{perSite}},
		{Style{NoOverlays: true}, halves, nil},
		{Style{Y: Start}, halves, nil},
		{Style{}, "N,q,lbar,t,S_AC 40,4,20,0,0 40,4,20,1,2.5", nil},
		{Style{}, "N,q,region,t,S 200,4,10,0,0 200,4,10,1,1", nil},
	} {
		curves, notes := densitiesIn(t, c.style, c.csv)
		if len(curves) != len(c.ends) || notes != "" {
			t.Fatalf("%+v, %s: got %d curves and the notes %q", c.style, c.csv, len(curves), notes)
		}
		for i, curve := range curves {
			end := curve.Y[len(curve.Y)-1].Float()
			if !(math.Abs(end/c.ends[i]-1) < 1e-4) {
				t.Errorf("%+v: curve %d ends at %g, want %g", c.style, i, end, c.ends[i])
			}
		}
	}

	curves, _ := densitiesIn(t, Style{}, "N,q,region,t,S 200,2,150,0,0 200,2,150,0.2,6")
	times, _ := observables.ParseTimes("0.2")
	query := observables.Query{
		Model: observables.Model{N: 200, Q: 2}, Observable: observables.Page{Region: 150}, Times: times,
	}
	result, err := observables.Compute(t.Context(), []observables.Query{query}, observables.Options{Digits: 5})
	if err != nil {
		t.Fatal(err)
	}
	gap := curves[0].Y[len(curves[0].Y)-1].Float() - chart.Parse(result.Values[0][0][0]).Float()
	if !(math.Abs(gap) < 0.2) {
		t.Errorf("the Page curve is %g from its limit", gap)
	}
}

func TestADensityThatIsLeftOutGetsANote(t *testing.T) {
	many := "N,q,region,t,S"
	for _, region := range []string{"30", "34", "40", "50"} {
		for _, rest := range []string{",0,0", ",0.01,0.3", ",0.02,0.6", ",0.03,0.9"} {
			many += " 100,2," + region + rest
		}
	}
	for _, c := range []struct {
		csv, note string
		curves    int
	}{
		{"N,q,lbar,t,S_AC 100,40,50,0,0 100,40,50,1,1", "is not drawn: q 40: must be at most", 0},
		{"N,q,lbar,t,S_AC 100,4,50,1000,1 100,4,50,2000,2", "is not drawn: t ", 0},
		{"N,q,lbar,t,S_AC 100,4,50,1,6.8 100,4,50,1.0000001,6.8000007", "change too little", 0},
		{many, "the first 3 of 4", 3},
	} {
		curves, notes := densitiesIn(t, Style{}, c.csv)
		if len(curves) != c.curves || !strings.Contains(notes, c.note) {
			t.Errorf("%s: got %d curves and the notes %q", c.csv, len(curves), notes)
		}
	}
}

// kinked rises until t = 4.6 and is level afterwards. It fails after one time, and refuses those after another.
type kinked struct{ failsAfter, refusesAfter float64 }

var (
	errFailed  = errors.New("no saddle")
	errRefused = errors.New("too late")
)

func (k kinked) At(_ context.Context, t observables.Time, _ int) ([]string, error) {
	if t.Float64() > k.failsAfter {
		return nil, errFailed
	}
	return []string{strconv.FormatFloat(min(t.Float64(), 4.6), 'g', -1, 64)}, nil
}

func (k kinked) Seconds(t observables.Time, _ int) (float64, error) {
	if t.Float64() > k.refusesAfter {
		return 0, errRefused
	}
	return 0, nil
}

func TestATraceFollowsAKinkWithFewPointsAsFarAsItCan(t *testing.T) {
	const tolerance = 0.02
	gauges := []gauge{{column: "S", tolerance: tolerance}}
	for _, c := range []struct {
		source      kinked
		err         error
		least, most float64
	}{
		{kinked{12, 12}, nil, 12, 12},
		{kinked{7, 12}, errFailed, 5, 7},
		{kinked{12, 7}, errRefused, 6, 7},
	} {
		points, err := trace(t.Context(), c.source, stretch{last: 12}, gauges)
		end := points[len(points)-1].t
		if err != c.err || end < c.least || end > c.most || len(points) > 25 {
			t.Errorf("%v: %d points end at %g, with %v", c.source, len(points), end, err)
		}
		for i, b := range points[1:] {
			a := points[i]
			rise := b.density("S").Float() - a.density("S").Float()
			cutOff := 4.6 - a.density("S").Float() - rise*(4.6-a.t)/(b.t-a.t)
			if a.t >= b.t || a.t < 4.6 && b.t > 4.6 && cutOff > 2*tolerance {
				t.Errorf("%v: the step from %g to %g cuts %g off the kink", c.source, a.t, b.t, cutOff)
			}
		}
	}

	ctx, cancel := context.WithCancelCause(t.Context())
	cancel(errSlow)
	points, err := trace(ctx, kinked{12, 12}, stretch{last: 12}, gauges)
	if points != nil || err != errSlow {
		t.Errorf("with no time left there are %d points, and %v", len(points), err)
	}
}

func TestTablesOfDensitiesHaveTheirOwnRoles(t *testing.T) {
	for _, c := range []struct {
		csv, x, y      string
		panels, curves int
	}{
		{"limit,q,lbar_over_N,t,s_AC,s_AD,i3,s0_AC,s0_AD density,4,0.5,0,0,1,0,0,0 density,4,0.5,1,1,2,3,4,5",
			"t", "s_AC", 5, 1},
		{"limit,q,region_over_N,t,s,s0 page,4,0.5,0,0,0 page,4,0.5,1,1,1 page,4,1/3,0,0,0 page,4,1/3,1,2,2",
			"t", "s", 2, 2},
		{"limit,q,region_over_N,t,s,s0 page,4,0.5,1,1,1 page,4,1/3,1,2,2", "region_over_N", "s", 2, 1},
		{"limit,q,lbar_over_N,entropy,order,t transitions,4,0.5,S_AC,1,4.6 transitions,4,0.5,S_AD,2,2.3 " +
			"transitions,4,0.4,S_AD,2,2.4", "lbar_over_N", "t", 1, 2},
		{"limit,q,lbar_over_N,entropy,order,t", "lbar_over_N", "t", 1, 0},
	} {
		figure := draw(t, c.csv)
		p := figure.Panels[0]
		hasAxes := p.X.Label == Symbol(c.x) && p.Y.Label == Symbol(c.y)
		if !hasAxes || len(figure.Panels) != c.panels || len(p.Curves) != c.curves || figure.Notes != nil {
			t.Errorf("%s: got %+v", c.csv, figure)
		}
	}

	figure, err := drawIn(t, 12, Style{Y: Plateau}, "limit,q,region_over_N,t,s page,4,0.25,0,0 page,4,0.25,1,0.05")
	if err != nil {
		t.Fatal(err)
	}
	plateau := figure.Panels[0].Curves[0].Y[0].Float()
	if !(math.Abs(plateau-math.Ln2/8) < 1e-10) {
		t.Errorf("a quarter of the sites ends at %g", plateau)
	}
}

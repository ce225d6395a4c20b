package bench

import (
	"fmt"
	"slices"

	"github.com/bsyk-exact/bsyk/benchmarks"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/chart"
	"github.com/bsyk-exact/bsyk/internal/units"
)

// benchFigure has a row of panels for each kind of problem: time, memory and correct digits by N, then time by digits.
func benchFigure(report benchmarks.Report) chart.Figure {
	hardware := report.Hardware
	title := fmt.Sprintf("%s, %s, kernel %s", hardware.Processor, units.Count(hardware.Threads, "thread"),
		hardware.Kernel)
	figure := chart.Figure{Columns: 3, Title: title}
	hasOtherDigits := func(r benchmarks.Result) bool { return r.Digits != report.Digits }
	if slices.ContainsFunc(report.Results, hasOtherDigits) {
		figure.Columns++
	}

	for _, kind := range []string{"entropy", "otoc"} {
		if slices.ContainsFunc(report.Results, func(r benchmarks.Result) bool { return r.Kind == kind }) {
			figure.Panels = append(figure.Panels, panelsOf(report, kind)[:figure.Columns]...)
		}
	}
	return figure
}

// panelsOf draws the four panels of one kind of problem.
func panelsOf(report benchmarks.Report, kind string) []chart.Panel {
	size := chart.Axis{Label: chart.Italic("N"), Log: true}
	seconds := chart.Axis{Label: "seconds", Log: true}
	digits := chart.Axis{Label: "correct digits", Min: -1, Max: float64(report.Digits + 2)}
	title := fmt.Sprintf("%s, %s asked", kind, units.Count(report.Digits, "digit"))
	time := chart.Panel{Title: title, X: size, Y: seconds}
	memory := chart.Panel{Title: title, X: size, Y: chart.Axis{Label: "peak MiB", Log: true}}
	correct := chart.Panel{Title: title, X: size, Y: digits}

	n := mostContestedSize(report, kind)
	byDigits := chart.Panel{
		Title: fmt.Sprintf("%s, N = %d", kind, n),
		X:     chart.Axis{Label: "digits asked", Log: true},
		Y:     seconds,
	}

	for _, r := range report.Results {
		if r.Kind != kind || r.Status != benchmarks.Done {
			continue
		}
		if r.N == n {
			addBenchPoint(&byDigits, r.Solver, r.Digits, r.Seconds)
		}
		if r.Digits != report.Digits {
			continue
		}
		addBenchPoint(&time, r.Solver, r.N, r.Seconds)
		if r.PeakBytes > 0 && !r.PeakIsBound {
			addBenchPoint(&memory, r.Solver, r.N, float64(r.PeakBytes)/mebibyte)
		}
		if r.CorrectDigits != nil {
			addBenchPoint(&correct, r.Solver, r.N, float64(*r.CorrectDigits))
		} else if r.CertifiedDigits > 0 {
			addBenchPoint(&correct, r.Solver, r.N, float64(r.CertifiedDigits))
		}
	}
	return []chart.Panel{time, memory, correct, byDigits}
}

// mostContestedSize is the N with the most finished runs at other precisions, and the largest such.
func mostContestedSize(report benchmarks.Report, kind string) (best int) {
	finished := map[int]int{}
	for _, r := range report.Results {
		if r.Kind == kind && r.Status == benchmarks.Done && r.Digits != report.Digits {
			finished[r.N]++
			if finished[r.N] >= finished[best] {
				best = r.N
			}
		}
	}
	return best
}

func addBenchPoint(panel *chart.Panel, solver string, x int, y float64) {
	i := slices.IndexFunc(panel.Curves, func(c chart.Curve) bool { return c.Label == solver })
	if i < 0 {
		i = len(panel.Curves)
		panel.Curves = append(panel.Curves, chart.Curve{Label: solver, Style: chart.LinePoints})
	}
	panel.Curves[i].Add(chart.Float(float64(x)), chart.Float(y))
}

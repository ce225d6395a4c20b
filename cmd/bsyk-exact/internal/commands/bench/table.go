package bench

import (
	"cmp"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/bsyk-exact/bsyk/benchmarks"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/cmdline"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/program"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/table"
	"github.com/bsyk-exact/bsyk/internal/units"
)

const (
	noFigure = "-"
	mebibyte = 1 << 20
)

func writeBenchTable(w io.Writer, report benchmarks.Report) error {
	h := report.Hardware
	lines := []string{
		fmt.Sprintf("%s %s, level %s, timeout %g s\n",
			program.Name, program.Version(), report.Level, report.TimeoutSeconds),
		fmt.Sprintf("%s, %s, %s, kernel %s, %s, %s\n",
			h.Processor, units.Count(h.Cores, "core"), units.Count(h.Threads, "thread"), h.Kernel, h.System, h.Go),
		solverSection(report),
		resultSection(report),
		growthSection(report),
		winSection(report),
	}

	_, err := io.WriteString(w, strings.Join(lines, ""))
	return err
}

// section is a table under a title. Its first row is the header.
func section(title string, rows [][]string) string {
	if len(rows) == 1 {
		rows = [][]string{{"none"}}
	}
	for _, row := range rows {
		for i, cell := range row {
			row[i] = cmdline.OneLine(cell)
		}
	}
	return "\n" + title + "\n" + table.Align(rows)
}

func solverSection(report benchmarks.Report) string {
	rows := [][]string{{"solver", "start-up", "method"}}
	for _, s := range report.Solvers {
		method := cmp.Or(s.Method, "skipped: "+s.Absent)
		rows = append(rows, []string{s.Name, measuredText("%.3f s", s.StartUpSeconds), method})
	}
	return section("Solvers. Every time includes start-up, and none includes compiling.", rows)
}

func resultSection(report benchmarks.Report) string {
	rows := [][]string{
		{"problem", "N", "digits", "solver", "seconds", "ratio", "CPU s", "peak MiB", "certified", "correct", "note"},
	}
	for _, r := range report.Results {
		if r.Status != benchmarks.Skipped {
			rows = append(rows, resultRow(r))
		}
	}

	const title = "Results. The ratio is a solver's time over ours. After a timeout, larger problems are left out."
	return section(title, rows)
}

func resultRow(r benchmarks.Result) []string {
	seconds := measuredText("%.3f", r.Seconds)
	if r.Status != benchmarks.Done {
		seconds = string(r.Status)
	}
	correct := noFigure
	if r.CorrectDigits != nil {
		correct = strconv.Itoa(*r.CorrectDigits)
	}

	ratio := measuredText("%.2f", r.Ratio)
	cpuSeconds := measuredText("%.3f", r.CPUSeconds)
	certified := measuredText("%.0f", float64(r.CertifiedDigits))
	return append(runCells(r), seconds, ratio, cpuSeconds, peakText(r), certified, correct, r.Note)
}

// runCells names the problem and the solver of a run.
func runCells(r benchmarks.Result) []string {
	return []string{r.Kind, strconv.Itoa(r.N), strconv.Itoa(r.Digits), r.Solver}
}

func growthSection(report benchmarks.Report) string {
	rows := [][]string{{"problem", "solver", "grows as", "between"}}
	for _, g := range report.Growth {
		between := fmt.Sprintf("N = %d and %d, at %d digits", g.From.N, g.To.N, g.To.Digits)
		if g.In == "digits" {
			between = fmt.Sprintf("%d and %d digits, at N = %d", g.From.Digits, g.To.Digits, g.To.N)
		}
		rows = append(rows, []string{g.To.Kind, g.Solver, fmt.Sprintf("%s^%.2f", g.In, g.Exponent), between})
	}
	return section("Growth of the time, less start-up, between a solver's two largest problems.", rows)
}

// winSection lists the runs that had a correct digit sooner, or in clearly less memory, than ours had all of them.
func winSection(report benchmarks.Report) string {
	rows := [][]string{{"problem", "N", "digits", "solver", "correct", "advantage"}}
	var own benchmarks.Result
	for _, r := range report.Results {
		if r.Solver == benchmarks.Own {
			own = r
			continue
		}
		wins := advantages(r, own)
		if len(wins) > 0 {
			rows = append(rows, append(runCells(r), strconv.Itoa(*r.CorrectDigits), strings.Join(wins, "; ")))
		}
	}
	return section("Where another solver wins.", rows)
}

func advantages(r, own benchmarks.Result) (wins []string) {
	const clearly = 0.8 // resident sizes vary by a tenth from run to run
	switch {
	case r.CorrectDigits == nil || *r.CorrectDigits == 0:
		return nil
	case own.Status != benchmarks.Done:
		return []string{"it finished"}
	case r.Ratio < 1:
		wins = append(wins, fmt.Sprintf("%.2f of our time", r.Ratio))
	}

	if !own.PeakIsBound && r.PeakBytes > 0 && float64(r.PeakBytes) < clearly*float64(own.PeakBytes) {
		wins = append(wins, fmt.Sprintf("%s MiB against %s", peakText(r), peakText(own)))
	}
	return wins
}

func peakText(r benchmarks.Result) string {
	text := measuredText("%.0f", float64(r.PeakBytes)/mebibyte)
	if r.PeakIsBound {
		return "<=" + text
	}
	return text
}

// measuredText writes a measurement, where zero stands for none.
func measuredText(format string, x float64) string {
	if x == 0 {
		return noFigure
	}
	return fmt.Sprintf(format, x)
}

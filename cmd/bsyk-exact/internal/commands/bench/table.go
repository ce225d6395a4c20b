package bench

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"strconv"
	"strings"
	"text/tabwriter"

	"github.com/bsyk-exact/bsyk/benchmarks"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/cmdline"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/program"
)

const noFigure = "-"

// benchSection is a table with a title. Its first row is the header.
type benchSection struct {
	title string
	rows  [][]string
}

func (s *benchSection) add(cells ...string) { s.rows = append(s.rows, cells) }

func writeBenchTable(w io.Writer, report benchmarks.Report) error {
	var text bytes.Buffer
	h := report.Hardware
	fmt.Fprintf(&text, "%s %s, level %s, timeout %g s\n%s, %d cores, %d threads, kernel %s, %s, %s\n",
		program.Name, program.Version(), report.Level, report.TimeoutSeconds, h.Processor, h.Cores, h.Threads, h.Kernel, h.System, h.Go)
	for _, section := range []benchSection{solverSection(report), resultSection(report), growthSection(report), winSection(report)} {
		fmt.Fprintf(&text, "\n%s\n", section.title)
		if len(section.rows) == 1 {
			section.rows = [][]string{{"none"}}
		}
		columns := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
		for _, row := range section.rows {
			for i, cell := range row {
				row[i] = cmdline.OneLine(cell)
			}
			fmt.Fprintln(columns, strings.TrimRight(strings.Join(row, "\t"), "\t"))
		}
		if err := columns.Flush(); err != nil {
			return err
		}
	}
	_, err := text.WriteTo(w)
	return err
}

func solverSection(report benchmarks.Report) benchSection {
	section := benchSection{title: "Solvers. Every time includes start-up, and none includes compiling."}
	section.add("solver", "start-up", "method")
	for _, s := range report.Solvers {
		section.add(s.Name, measuredText("%.3f s", s.StartUpSeconds), cmp.Or(s.Method, "skipped: "+s.Absent))
	}
	return section
}

func resultSection(report benchmarks.Report) benchSection {
	section := benchSection{title: "Results. The ratio is a solver's time over ours. After a timeout, larger problems are left out."}
	section.add("problem", "N", "digits", "solver", "seconds", "ratio", "CPU s", "peak MiB", "certified", "correct", "note")
	for _, r := range report.Results {
		if r.Status == benchmarks.Skipped {
			continue
		}
		seconds, memory, correct := measuredText("%.3f", r.Seconds), peakText(r), noFigure
		if r.Status != benchmarks.Done {
			seconds = string(r.Status)
		}
		if r.CorrectDigits != nil {
			correct = strconv.Itoa(*r.CorrectDigits)
		}
		section.add(r.Kind, strconv.Itoa(r.N), strconv.Itoa(r.Digits), r.Solver, seconds, measuredText("%.2f", r.Ratio),
			measuredText("%.3f", r.CPUSeconds), memory, measuredText("%.0f", float64(r.CertifiedDigits)), correct, r.Note)
	}
	return section
}

func growthSection(report benchmarks.Report) benchSection {
	section := benchSection{title: "Growth of the time, less start-up, between a solver's two largest problems."}
	section.add("problem", "solver", "grows as", "between")
	for _, g := range report.Growth {
		between := fmt.Sprintf("N = %d and %d, at %d digits", g.From.N, g.To.N, g.To.Digits)
		if g.In == "digits" {
			between = fmt.Sprintf("%d and %d digits, at N = %d", g.From.Digits, g.To.Digits, g.To.N)
		}
		section.add(g.To.Kind, g.Solver, fmt.Sprintf("%s^%.2f", g.In, g.Exponent), between)
	}
	return section
}

// winSection lists the runs that had a correct digit sooner, or in clearly less memory, than ours had all of them.
func winSection(report benchmarks.Report) benchSection {
	section := benchSection{title: "Where another solver wins."}
	section.add("problem", "N", "digits", "solver", "correct", "advantage")
	var own benchmarks.Result
	for _, r := range report.Results {
		if r.Solver == benchmarks.Own {
			own = r
		} else if wins := advantages(r, own); len(wins) > 0 {
			section.add(r.Kind, strconv.Itoa(r.N), strconv.Itoa(r.Digits), r.Solver, strconv.Itoa(*r.CorrectDigits), strings.Join(wins, "; "))
		}
	}
	return section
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
	text := measuredText("%.0f", float64(r.PeakBytes)/(1<<20))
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

package compare

import (
	"slices"
	"strconv"

	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/cmdline"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/program"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/table"
	"github.com/bsyk-exact/bsyk/internal/tables/quantity"
	"github.com/bsyk-exact/bsyk/internal/units"
	"github.com/bsyk-exact/bsyk/observables"
	"github.com/bsyk-exact/bsyk/validation/baseline"
)

// listedRows is the most rows that the text report lists.
const listedRows = 100

// comparisonHeader is what a JSON report says besides its table.
type comparisonHeader struct {
	program.Stamp
	Passed          bool              `json:"passed"`
	Verdict         string            `json:"verdict"`
	Compared        int               `json:"rows_compared"`
	Failed          int               `json:"rows_failed"`
	Missing         int               `json:"rows_missing"`
	NotFinite       int               `json:"not_finite_without_reference"`
	ReferenceDigits int               `json:"reference_digits"`
	Worst           map[string]string `json:"worst"`
	FirstFailure    map[string]string `json:"first_failure"`
	Notes           []string          `json:"notes"`
	Unchecked       []string          `json:"not_compared"`
	Hints           []string          `json:"hints"`
}

// reportLayout is a report and the parameters that its rows have.
type reportLayout struct {
	*baseline.Report
	parameters []string
}

func newReportLayout(report *baseline.Report) reportLayout {
	// Only the columns of the options can come and go between rows, so one sample for each setting shows them all.
	options := func(m observables.Model) observables.Model {
		m.N = 0
		m.Q = 0
		return m
	}
	samples := slices.Clone(report.Missing[:min(1, len(report.Missing))])
	for i, row := range report.Rows {
		if i == 0 || options(row.Point.Model) != options(report.Rows[i-1].Point.Model) {
			samples = append(samples, row.Point)
		}
	}

	if len(report.NotFinite) > 0 {
		samples = append(samples, report.NotFinite[0].Point)
	}
	layout := reportLayout{Report: report}
	for _, name := range quantity.ParameterColumns() {
		if slices.ContainsFunc(samples, func(p baseline.Point) bool { return p.Parameter(name) != "" }) {
			layout.parameters = append(layout.parameters, name)
		}
	}
	return layout
}

func (l reportLayout) label(line string, point baseline.Point) []string {
	label := append(make([]string, 0, len(l.parameters)+6), line) // with room for the rest of a record
	for _, name := range l.parameters {
		label = append(label, point.Parameter(name))
	}
	return label
}

func (l reportLayout) columns() []string {
	return slices.Concat([]string{"line"}, l.parameters, []string{"column", "value", "reference", "digits", "status"})
}

func (l reportLayout) record(row baseline.Row, column int) []string {
	cell := row.Cells[column]
	return append(l.label(strconv.Itoa(row.Line), row.Point),
		l.Columns[column], cell.Value, cell.Reference, correctDigits(cell), passOrFail(cell.Passed))
}

// table has a row for each value judged, and then one for each missing row.
func (l reportLayout) table() table.Table {
	return table.Table{Columns: l.columns(), Rows: func(yield func([]string) bool) {
		for _, row := range l.Rows {
			for column := range row.Cells {
				if !yield(l.record(row, column)) {
					return
				}
			}
		}
		for _, stray := range l.NotFinite {
			label := l.label(strconv.Itoa(stray.Line), stray.Point)
			if !yield(append(label, stray.Column, stray.Value, "", "0.0", passOrFail(false))) {
				return
			}
		}
		for _, point := range l.Missing {
			if !yield(append(l.label("", point), "", "", "", "", "missing")) {
				return
			}
		}
	}}
}

func (l reportLayout) header(args cmdline.Arguments) comparisonHeader {
	h := comparisonHeader{
		Stamp:           program.NewStamp(args),
		Passed:          l.Passed(),
		Verdict:         l.Verdict(),
		Compared:        len(l.Rows),
		Failed:          l.Failures(),
		Missing:         len(l.Missing),
		NotFinite:       len(l.NotFinite),
		ReferenceDigits: l.ReferenceDigits,
		// An empty list is to be written as [], and not as null.
		Notes:     append([]string{}, l.Notes...),
		Unchecked: append([]string{}, l.Unchecked...),
		Hints:     append([]string{}, l.Hints...),
	}
	worst, column := l.Worst()
	if worst >= 0 {
		h.Worst = l.object(l.Rows[worst], column)
	}
	first := l.FirstFailure()
	if first >= 0 {
		row := l.Rows[first]
		failed := slices.IndexFunc(row.Cells, func(c baseline.Cell) bool { return !c.Passed })
		h.FirstFailure = l.object(row, failed)
	}
	return h
}

func (l reportLayout) object(row baseline.Row, column int) map[string]string {
	object := map[string]string{}
	record := l.record(row, column)
	for i, name := range l.columns() {
		object[name] = record[i]
	}
	return object
}

// text lists every row of a short table, and the first failures of a long one.
func (l reportLayout) text() (text string) {
	var listed [][]string
	for _, row := range l.Rows {
		if len(listed) == listedRows || len(l.Rows) > listedRows && row.Passed() {
			continue
		}
		words := l.label(strconv.Itoa(row.Line), row.Point)
		for _, cell := range row.Cells {
			words = append(words, correctDigits(cell))
		}
		listed = append(listed, append(words, passOrFail(row.Passed())))
	}
	if listed != nil {
		header := append([]string{"line"}, l.parameters...)
		for _, name := range l.Columns {
			header = append(header, name+" digits")
		}
		text = table.Align(slices.Insert(listed, 0, append(header, "status")))
	}

	if len(listed) < len(l.Rows) {
		text += units.Count(len(l.Rows)-len(listed), "row") + " not listed; --format csv lists all\n"
	}
	return text + l.Report.String() + "\n"
}

func correctDigits(cell baseline.Cell) string { return strconv.FormatFloat(cell.Digits, 'f', 1, 64) }

func passOrFail(passed bool) string {
	if passed {
		return "pass"
	}
	return "fail"
}

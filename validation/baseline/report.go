package baseline

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
)

// Report is the outcome of a comparison. Any text from the tables in it is a plain number or is quoted.
type Report struct {
	Kind            string   // what the table holds, in words
	Columns         []string // the values compared
	Rows            []Row    // in the candidate's order
	Missing         []Point  // rows of a stored reference that the candidate lacks; each is a failure
	ReferenceDigits int
	Notes           []string // what was assumed, ignored or left unchecked
}

// Row is a row of the candidate.
type Row struct {
	Line  int
	Point Point
	Cells []Cell // one for each of Report.Columns
}

// Cell is one value and its verdict.
type Cell struct {
	Value, Reference string
	// Digits is −log10 of the relative error, or of the absolute one where the reference is 0, kept within
	// 0 and Report.ReferenceDigits. It is approximate, and plays no part in the verdict.
	Digits float64
	Passed bool
}

// Passed reports whether every value of the row is within the tolerance.
func (r Row) Passed() bool {
	return !slices.ContainsFunc(r.Cells, func(c Cell) bool { return !c.Passed })
}

// Passed reports whether every row passed and none is missing.
func (r *Report) Passed() bool { return len(r.Missing) == 0 && r.Failures() == 0 }

// Failures counts the rows that fail.
func (r *Report) Failures() (count int) {
	for _, row := range r.Rows {
		if !row.Passed() {
			count++
		}
	}
	return count
}

// Worst returns the indices of the value with the fewest correct digits, among those that fail if any do.
// Both are −1 if there are no rows.
func (r *Report) Worst() (row, column int) {
	row, column = -1, -1
	worst := Cell{Digits: math.Inf(1), Passed: true}
	for i := range r.Rows {
		for j, cell := range r.Rows[i].Cells {
			if worst.Passed && !cell.Passed || worst.Passed == cell.Passed && cell.Digits < worst.Digits {
				row, column, worst = i, j, cell
			}
		}
	}
	return row, column
}

// FirstFailure returns the index of the failing row with the smallest N, and the earliest time there, or −1.
func (r *Report) FirstFailure() int {
	first := -1
	for i, row := range r.Rows {
		if !row.Passed() && (first < 0 || precedes(row.Point, r.Rows[first].Point)) {
			first = i
		}
	}
	return first
}

func precedes(a, b Point) bool {
	return cmp.Or(cmp.Compare(a.Model.N, b.Model.N), cmp.Compare(a.Time.Float64(), b.Time.Float64())) < 0
}

// String sums the report up in a few lines.
func (r *Report) String() string {
	var lines []string
	add := func(format string, args ...any) { lines = append(lines, fmt.Sprintf(format, args...)) }
	for _, note := range r.Notes {
		add("note: %s", note)
	}
	if i, j := r.Worst(); i >= 0 {
		add("fewest correct digits: %s", r.fewestDigits())
		row := r.Rows[i]
		add("worst: line %d, %v: %s is %s, reference %s", row.Line, row.Point, r.Columns[j], row.Cells[j].Value, row.Cells[j].Reference)
	}
	if i := r.FirstFailure(); i >= 0 {
		add("first failure: line %d, %v", r.Rows[i].Line, r.Rows[i].Point)
	}
	if len(r.Missing) > 0 {
		add("missing: %d of the reference's rows, first %v; --subset allows that", len(r.Missing), r.Missing[0])
	}
	verdict := "FAIL"
	if r.Passed() {
		verdict = "PASS"
	}
	add("%s: %d of %d rows of %s within tolerance", verdict, len(r.Rows)-r.Failures(), len(r.Rows)+len(r.Missing), r.Kind)
	return strings.Join(lines, "\n")
}

func (r *Report) fewestDigits() string {
	words := make([]string, len(r.Columns))
	for j, name := range r.Columns {
		fewest := math.Inf(1)
		for _, row := range r.Rows {
			fewest = min(fewest, row.Cells[j].Digits)
		}
		words[j] = fmt.Sprintf("%s %.1f", name, fewest)
	}
	return strings.Join(words, ", ")
}

func (r *Report) note(format string, args ...any) {
	r.Notes = append(r.Notes, fmt.Sprintf(format, args...))
}

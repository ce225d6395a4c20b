package baseline

import (
	"cmp"
	"fmt"
	"iter"
	"math"
	"slices"
	"strings"

	"github.com/bsyk-exact/bsyk/internal/units"
)

// Report is the outcome of a comparison. Any text from the tables in it is a plain number or is quoted.
type Report struct {
	Kind            string   // what the table holds, in words
	Columns         []string // the values compared
	Rows            []Row    // in the candidate's order
	Missing         []Point  // rows of a stored reference that the candidate lacks; each is a failure
	ReferenceDigits int
	Notes           []string // what was assumed, ignored or left unchecked
	Unchecked       []string // what either table holds that was not compared, in a few words each
	NotFinite       []Stray  // each is a failure
	Hints           []string // other conventions under which failing values agree

	strict  bool
	excused int // rows of a stored reference that Options.Subset let the candidate lack
}

// Stray is a NaN or an infinity in a row or a column that a stored reference lacks.
type Stray struct {
	Line          int
	Point         Point
	Column, Value string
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
	// 0 and Report.ReferenceDigits. It is approximate, and has no bearing on the verdict.
	Digits float64
	Passed bool
}

// Passed reports whether every value of the row is within the tolerance.
func (r Row) Passed() bool {
	return !slices.ContainsFunc(r.Cells, func(c Cell) bool { return !c.Passed })
}

// Passed reports whether every row passed, none is missing, no value is NaN and,
// under Options.Strict, nothing is unchecked.
func (r *Report) Passed() bool {
	return len(r.Missing)+len(r.NotFinite)+r.Failures() == 0 && !(r.strict && len(r.Unchecked) > 0)
}

// judgedRows yields each row of the candidate with its row of the report, or nil if the reference lacks it.
func (r *Report) judgedRows(candidate *Table) iter.Seq2[row, *Row] {
	return func(yield func(row, *Row) bool) {
		pending := r.Rows
		for _, source := range candidate.rows {
			var judged *Row
			if len(pending) > 0 && pending[0].Line == source.line && pending[0].Point == source.point {
				judged = &pending[0]
				pending = pending[1:]
			}
			if !yield(source, judged) {
				return
			}
		}
	}
}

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
				row, column = i, j
				worst = cell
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

	i, j := r.Worst()
	if i >= 0 {
		add("fewest correct digits: %s", r.fewestDigits())
		row := r.Rows[i]
		add("worst: line %d, %v: %s is %s, reference %s",
			row.Line, row.Point, r.Columns[j], row.Cells[j].Value, row.Cells[j].Reference)
	}
	failure := r.FirstFailure()
	if failure >= 0 {
		add("first failure: line %d, %v", r.Rows[failure].Line, r.Rows[failure].Point)
	}
	if len(r.Missing) > 0 {
		add("missing: %d of the reference's rows, first %v; --subset allows that", len(r.Missing), r.Missing[0])
	}
	if len(r.NotFinite) > 0 {
		first := r.NotFinite[0]
		add("not finite: line %d, %v: %s is %s", first.Line, first.Point, first.Column, first.Value)
	}

	for _, hint := range r.Hints {
		add("hint: %s", hint)
	}
	return strings.Join(append(lines, r.Verdict()), "\n")
}

// Verdict is one line that starts with PASS or FAIL, and says what failed and what was not compared.
func (r *Report) Verdict() string {
	var clauses []string
	count := func(n int, noun, rest string) {
		if n > 0 {
			clauses = append(clauses, fmt.Sprintf("%s %s", units.Count(n, noun), rest))
		}
	}
	failures := r.Failures()
	if failures > 0 {
		clauses = append(clauses, fmt.Sprintf("%d of %d rows of %s outside tolerance", failures, len(r.Rows), r.Kind))
	}
	count(len(r.Missing), "row", "of the reference missing")
	count(len(r.NotFinite), "value", "not finite where the reference has none")
	if r.strict && len(r.Unchecked) > 0 {
		clauses = append(clauses, "--strict allows nothing unchecked")
	}

	verdict := "FAIL: "
	unchecked := slices.Clone(r.Unchecked)
	if r.Passed() {
		verdict = "PASS: "
		clauses = []string{fmt.Sprintf("%d of %[1]d rows of %s within tolerance", len(r.Rows), r.Kind)}
	}
	if r.excused > 0 {
		excused := fmt.Sprintf("%s of the reference, by --subset", units.Count(r.excused, "row"))
		unchecked = append(unchecked, excused)
	}
	if len(unchecked) > 0 {
		clauses = append(clauses, "not compared: "+strings.Join(unchecked, "; "))
	}
	return verdict + strings.Join(clauses, "; ")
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

// leaveOut records something that was not compared: briefly for the verdict, and in full as a note.
func (r *Report) leaveOut(brief, note string) {
	r.Unchecked = append(r.Unchecked, brief)
	r.Notes = append(r.Notes, note)
}

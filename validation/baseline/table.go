// Package baseline compares the results of another solver with proved values, or with a stored table.
//
// In a test, call Check. For a file of results, call Read and then Compare, as "bsyk-exact compare" does.
// docs/compare.md describes the files that are understood and the rule for passing.
package baseline

import (
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"

	"github.com/bsyk-exact/bsyk/observables"
	"github.com/bsyk-exact/bsyk/validation/baseline/internal/schema"
	"github.com/bsyk-exact/bsyk/validation/baseline/internal/sheet"
)

// Format supplies what a file does not say. The zero value suits a file with a full header.
type Format struct {
	// Columns names the columns in order, in place of any header. An unknown name skips its column.
	Columns []string
	// Parameters gives every row a parameter, by the name of its column, as in {"N": "100"}.
	// It is an error if the table has no such parameter, or a column that disagrees.
	Parameters map[string]string
	// Defaults is like Parameters, but is used only where the table lacks a column that it needs.
	Defaults map[string]string
	// MaxMemory, in bytes, refuses a table estimated to need more. Zero sets no limit.
	MaxMemory int64
}

// Table is the rows of one kind of result: OTOCs, entropies, Haar entropies, sizes or size distributions.
type Table struct {
	kind         *schema.Kind
	columns      []string // of values
	hasErrors    bool
	rows         []row
	notes        []string
	unterminated bool
}

type row struct {
	line           int
	point          Point
	values, errors []string // clean numbers, one for each column; an error is "" if there is none
}

// Read reads delimited text or JSON. What it cannot read beyond doubt it refuses, with the line and the cause.
func Read(r io.Reader, format Format) (*Table, error) {
	s, err := sheet.Read(r, sheet.Layout{Score: schema.Score, Columns: format.Columns, MaxMemory: format.MaxMemory})
	if errors.Is(err, sheet.ErrNoHeader) {
		return nil, fmt.Errorf("%w (t, and F, S_AC, S_AD, I3, mean or the like); add a header, "+
			"or give the columns and parameters as in --columns t,F -N 100 --pnm xy", err)
	} else if err != nil {
		return nil, err
	}
	given := map[string]string{}
	maps.Copy(given, format.Defaults)
	maps.Copy(given, format.Parameters)
	columns, err := schema.Identify(s.Header, func(name string) bool { return given[name] != "" })
	if err != nil {
		return nil, err
	}
	var numeric []int
	for name, i := range columns.Index {
		if name != "ensemble" {
			numeric = append(numeric, i)
		}
	}
	if err := s.CleanNumbers(slices.Sorted(slices.Values(numeric))); err != nil {
		return nil, err
	}
	t := &Table{kind: columns.Kind, columns: columns.Values, notes: s.Notes, unterminated: s.Unterminated}
	if n := len(columns.Ignored); n > 0 {
		t.notes = append(t.notes, fmt.Sprintf("columns ignored (%d): %.20q", n, columns.Ignored[:min(n, 10)]))
	}
	points := pointReader{sheet: s, Schema: columns, fixed: format.Parameters, given: given}
	assumed, err := points.prepare()
	if err != nil {
		return nil, err
	}
	t.notes = append(t.notes, assumed...)
	return t, t.fill(s, &points)
}

func (t *Table) fill(s *sheet.Sheet, points *pointReader) error {
	t.rows = make([]row, len(s.Rows))
	for i, source := range s.Rows {
		point, err := points.read(source)
		if err != nil {
			return err
		}
		cells := make([]string, 2*len(t.columns))
		t.rows[i] = row{source.Line, point, cells[:len(t.columns)], cells[len(t.columns):]}
		for j, name := range t.columns {
			if cells[j] = source.Cells[points.Index[name]]; cells[j] == "" {
				cells[j] = "nan"
			}
			if k, ok := points.Index[schema.ErrorOf(name)]; ok {
				t.hasErrors, t.rows[i].errors[j] = true, source.Cells[k]
				// Any other cell that is cut short fails, but an error that loses its exponent would excuse anything.
				if s.Unterminated && i == len(s.Rows)-1 && k == len(s.Header)-1 && i > 0 &&
					len(source.Cells[k]) < len(s.Rows[i-1].Cells[k]) {
					return s.CellError(source, k, "the file may be cut short; if it is whole, end the line")
				}
			}
		}
	}
	return nil
}

// ReadTimes reads one time a line, or the column t of a table, from any file that Read could decode.
func ReadTimes(r io.Reader) ([]observables.Time, error) {
	s, err := sheet.Read(r, sheet.Layout{Score: schema.ScoreTimes, Fallback: []string{"t"}})
	if err != nil {
		return nil, err
	}
	isTime := func(cell string) bool { return schema.Name(cell) == "t" }
	column := slices.IndexFunc(s.Header, isTime)
	if column < 0 || slices.ContainsFunc(s.Header[column+1:], isTime) {
		return nil, errors.New("exactly one column must be named t")
	}
	if err := s.CleanNumbers([]int{column}); err != nil {
		return nil, err
	}
	times := make([]observables.Time, len(s.Rows))
	for i, row := range s.Rows {
		if times[i], err = observables.ParseTime(row.Cells[column]); err != nil {
			return nil, s.CellError(row, column, reason(err))
		}
	}
	return times, nil
}

// reason is what an error says is allowed, without the parameter and value.
func reason(err error) string {
	if input, ok := errors.AsType[*observables.InputError](err); ok {
		return input.Reason
	}
	return err.Error()
}

// Package baseline compares the results of another solver with proved values, or with a stored table.
//
// In a test, call Check. For a file of results, call Read and then Compare, as "bsyk-exact compare" does.
// docs/compare.md describes the files that are understood and the rule for passing.
package baseline

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/bsyk-exact/bsyk/internal/number"
	"github.com/bsyk-exact/bsyk/internal/sheet"
	"github.com/bsyk-exact/bsyk/observables"
	"github.com/bsyk-exact/bsyk/validation/baseline/internal/schema"
)

// Format supplies what a file does not say. The zero value suits a file with a full header.
type Format struct {
	// Columns names the columns in order, in place of any header. An unknown name skips its column, and "-"
	// does so without a note.
	Columns []string
	// Parameters gives every row a parameter, by the name of its column, as in {"N": "100"}.
	// It is an error if the table has no such parameter, or a column that disagrees.
	Parameters map[string]string
	// Defaults is like Parameters, but is used only where the table lacks a column that it needs.
	Defaults map[string]string
	// MaxMemory, in bytes, refuses a table estimated to need more. Zero sets no limit.
	MaxMemory int64
}

// Table is the rows of one kind of result, such as OTOCs, entropies, Haar entropies or sizes.
type Table struct {
	kind         *schema.Kind
	columns      []string // of values
	hasErrors    bool
	rows         []row
	notes        []string
	skipped      []string // what the file holds that was not read
	unterminated bool
	factor       number.Decimal // what a hint multiplies the values by; zero stands for 1
}

type row struct {
	line           int
	point          Point
	values, errors []string // clean numbers, one for each column; an error is "" if there is none
}

// Read reads delimited text, JSON or NumPy arrays, plain or in gzip.
// What it cannot read beyond doubt it refuses, with the line and the cause.
func Read(r io.Reader, format Format) (*Table, error) {
	s, err := sheet.Read(r, sheet.Layout{Score: schema.Score, Known: schema.Known, Columns: format.Columns, MaxMemory: format.MaxMemory})
	if errors.Is(err, sheet.ErrNoHeader) {
		return nil, fmt.Errorf("%w (t, and F, S_AC, S_AD, I3, mean or the like); add a header, "+
			"or give the columns and parameters as in --columns t,F -N 100 --pnm xy", err)
	} else if err != nil {
		return nil, err
	}
	views, err := schema.Views(s.Header)
	if err != nil {
		return nil, err
	}
	if len(views) == 1 {
		return readView(s, views[0], format)
	}
	var all *Table
	for _, view := range views {
		t, err := readView(s.Clone(), view, format)
		switch {
		case err != nil:
			return nil, err
		case all == nil:
			all = t
		case !slices.Equal(t.columns, all.columns):
			return nil, fmt.Errorf("one pair of operators has the values %v and another %v; skip some with --columns", all.columns, t.columns)
		default:
			all.rows, all.hasErrors = append(all.rows, t.rows...), all.hasErrors || t.hasErrors
		}
	}
	slices.SortStableFunc(all.rows, func(a, b row) int { return cmp.Compare(a.line, b.line) })
	return all, nil
}

// readView reads the table under one view of the header. It changes the sheet.
func readView(s *sheet.Sheet, view schema.View, format Format) (*Table, error) {
	points := pointReader{sheet: s, fixed: map[string]string{}, given: map[string]string{}}
	maps.Copy(points.fixed, format.Parameters)
	for name, value := range view.Parameters {
		if cmp.Or(points.fixed[name], value) != value {
			return nil, errors.New("--pnm contradicts the operators in a column's name, such as F_xy")
		}
		points.fixed[name] = value
	}
	maps.Copy(points.given, format.Defaults)
	maps.Copy(points.given, points.fixed)
	var err error
	points.Schema, err = schema.Identify(view.Header, func(name string) bool {
		return points.given[name] != "" || name == "a" && s.Sets("a") && s.Sets("overlap")
	})
	if err != nil {
		return nil, err
	}
	t := &Table{kind: points.Kind, columns: points.Values, unterminated: s.Unterminated}
	lastColumn := len(s.Header) - 1
	if t.notes, err = points.prepare(); err != nil {
		return nil, err
	}
	t.skipped = slices.Concat(s.Skipped, ignoredColumns(s, view.Header, points.Ignored))
	var numeric []int
	for name, i := range points.Index {
		if option, _ := modelOption(name); name != "ensemble" && !option.IsText {
			numeric = append(numeric, i)
		}
	}
	if err := s.CleanNumbers(slices.Sorted(slices.Values(numeric))); err != nil {
		return nil, err
	}
	return t, t.fill(s, &points, lastColumn)
}

// ignoredColumns describes the columns that were not understood. An index or an empty column without a name is none.
func ignoredColumns(s *sheet.Sheet, header []string, ignored []int) []string {
	var names []string
	for _, i := range ignored {
		if name := strings.TrimSpace(header[i]); name != "" && name != schema.Skip {
			names = append(names, fmt.Sprintf("%.20q", name))
		} else if name == "" && i > 0 && slices.ContainsFunc(s.Rows, func(r sheet.Row) bool { return r.Cells[i] != "" }) {
			names = append(names, strconv.Itoa(i+1))
		}
	}
	if names == nil {
		return nil
	}
	const listed = 10
	text := plural(len(names), "column") + " " + strings.Join(names[:min(len(names), listed)], ", ")
	if len(names) > listed {
		text += fmt.Sprintf(" and %d more", len(names)-listed)
	}
	return []string{text}
}

func (t *Table) fill(s *sheet.Sheet, points *pointReader, lastColumn int) error {
	t.rows = make([]row, len(s.Rows))
	for i, source := range s.Rows {
		d, err := points.read(source)
		if err != nil {
			return err
		}
		cells := make([]string, 2*len(t.columns))
		t.rows[i] = row{source.Line, d.Point, cells[:len(t.columns)], cells[len(t.columns):]}
		for j, name := range t.columns {
			if cells[j] = source.Cells[points.Index[name]]; cells[j] == "" {
				cells[j] = "nan"
			}
			if k, ok := points.Index[schema.ErrorOf(name)]; ok {
				t.hasErrors, t.rows[i].errors[j] = true, source.Cells[k]
				// Any other cell that is cut short fails, but an error that loses its exponent would excuse anything.
				if s.Unterminated && i == len(s.Rows)-1 && k == lastColumn && i > 0 &&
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
	isTime := func(cell string) bool { return schema.Name(cell) == "t" }
	s, err := sheet.Read(r, sheet.Layout{Score: schema.ScoreTimes, Known: isTime, Fallback: []string{"t"}})
	if err != nil {
		return nil, err
	}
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

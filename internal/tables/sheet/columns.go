package sheet

import (
	"fmt"
	"slices"
	"strings"

	"github.com/bsyk-exact/bsyk/internal/units"
)

// column is an array of an npz file or a member of a JSON object: a list of cells, or one cell for every row.
type column struct {
	name   string
	cells  []string
	isList bool
}

// knows reports whether the caller has a use for column i out of count, under its own name or the one that Columns
// gives it. The other columns need not be readable.
func (l Layout) knows(name string, i, count int) bool {
	if len(l.Columns) == count {
		name = l.Columns[i]
	}
	return l.Known(name)
}

// spread turns columns into rows, and repeats a single cell in every row. The lists that the caller knows must be of
// one length; any other list that does not fit is left unread.
func (l Layout) spread(columns []column) ([][]string, error) {
	model := column{cells: []string{""}}
	for i, c := range columns {
		if !c.isList || !l.knows(c.name, i, len(columns)) {
			continue
		}
		if model.isList && len(c.cells) != len(model.cells) {
			return nil, fmt.Errorf("%.20q has %s and %.20q has %d; "+
				"each needs one for every row, or a single number",
				model.name, units.Count(len(model.cells), "value"), c.name, len(c.cells))
		}
		model = c
	}
	if err := l.CheckSize(len(model.cells), len(columns)); err != nil {
		return nil, err
	}
	rows := make([][]string, len(model.cells))
	for i := range rows {
		rows[i] = make([]string, len(columns))
		for j, c := range columns {
			switch {
			case !c.isList:
				rows[i][j] = c.cells[0]
			case len(c.cells) == len(rows):
				rows[i][j] = c.cells[i]
			default:
				rows[i][j] = Unread
			}
		}
	}
	return rows, nil
}

// Unread stands for a list or an array that is no column of the table.
const Unread = "[...]"

func unreadColumn(name string) column { return column{name: name, cells: []string{Unread}} }

// assembleColumns makes a sheet of columns.
func (l Layout) assembleColumns(columns []column) (*File, error) {
	rows, err := l.spread(columns)
	if err != nil {
		return nil, err
	}
	header := make([]string, len(columns))
	for i, c := range columns {
		header[i] = c.name
	}
	return l.assemble(header, rows)
}

// replaced makes a comment of the names that Columns replaces, since a name such as F_xx says more than F.
func (l Layout) replaced(header []string, line int) []Comment {
	if l.Columns == nil || header == nil {
		return nil
	}
	var names []string
	unnamed := len(header) - len(l.Columns) // an index
	for i, name := range header {
		if unnamed < 0 || i < unnamed || l.Columns[i-unnamed] != Skip {
			names = append(names, name)
		}
	}
	return []Comment{{Line: line, Text: strings.Join(names, " "), Place: InHeader}}
}

// assemble makes a sheet of rows from JSON or from arrays. A pandas index, which is a first column without a name,
// need not be listed in Columns.
func (l Layout) assemble(header []string, rows [][]string) (*File, error) {
	if len(rows) == 0 {
		return nil, &HeaderOnlyError{header}
	}
	s := &Sheet{Header: header, Rows: make([]Row, len(rows))}
	switch {
	case l.Columns != nil && len(header) == len(l.Columns)+1 && header[0] == "":
		s.Header = slices.Concat([]string{""}, l.Columns)
	case l.Columns != nil:
		s.Header = l.Columns
	case header == nil && l.Fallback == nil:
		return nil, ErrNoHeader
	case header == nil:
		s.Header = l.Fallback
	}
	for i, cells := range rows {
		if len(cells) != len(s.Header) {
			return nil, fmt.Errorf("row %d: expected %s and found %d",
				i+1, units.Count(len(s.Header), "cell"), len(cells))
		}
		s.Rows[i] = Row{i + 1, cells}
	}
	return &File{Sheets: []*Sheet{s}, Comments: l.replaced(header, 0)}, nil
}

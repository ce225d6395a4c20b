// Package sheet finds the header and the rows in a table as people save it. It knows no physics.
// Each line that is not blank becomes a header, a row, a comment or an entry of Skipped, or else the file is refused.
package sheet

import (
	"errors"
	"io"
	"slices"

	"golang.org/x/text/encoding/charmap"
)

const (
	maxPreamble = 1000 // lines searched for a header
	maxFolds    = 100  // line breaks within one quoted cell
)

// ErrNoHeader means that no line names the columns.
var ErrNoHeader = errors.New("no line names the columns")

var errNoRows = errors.New("the file has no rows")

// HeaderOnlyError refuses a file that names its columns and has no rows.
type HeaderOnlyError struct{ Header []string }

func (*HeaderOnlyError) Error() string { return errNoRows.Error() }

// File is all that a file holds.
type File struct {
	Sheets       []*Sheet // one for each header; at least one
	Comments     []Comment
	Skipped      []string // what was passed over that might have been data
	Unterminated bool     // the last row has no line end, so it may be cut short

	CodePageGuessed bool // the text is not Unicode, and was read as Windows-1252
}

// Sheet is a header and at least one row of as many cells.
type Sheet struct {
	Header []string
	Rows   []Row
}

// Comment is text that stands beside the table. Only the caller can tell whether it bears on the rows.
type Comment struct {
	Line  int // 0 in JSON, where it stands above all rows
	Text  string
	Place Place
}

// Place is where a comment stands.
type Place int

// The places.
const (
	OwnLine  Place = iota
	AfterRow       // on the line of a row
	InHeader       // it is the names that Layout.Columns replaces
)

// Skip is the name of a column that is left out on purpose.
const Skip = "-"

// Clone returns a sheet whose cells can be changed alone.
func (s *Sheet) Clone() *Sheet {
	clone := &Sheet{Header: slices.Clone(s.Header), Rows: make([]Row, len(s.Rows))}
	for i, row := range s.Rows {
		clone.Rows[i] = Row{row.Line, slices.Clone(row.Cells)}
	}
	return clone
}

// Row is the cells of a line, counted from 1. In JSON and arrays it is the rows that are counted.
type Row struct {
	Line  int
	Cells []string
}

// Layout is what the caller knows of the columns.
type Layout struct {
	// Score is 0 if the cells cannot be the header, and otherwise counts the names that it knows.
	Score func(cells []string) int
	// Known reports whether a name is of use. In JSON and npz, other members need not fit the table.
	Known func(name string) bool
	// Columns, if set, replaces the header.
	Columns []string
	// Fallback, if set, names the columns of a file without a header.
	Fallback  []string
	MaxMemory int64
}

// Read reads delimited text, JSON or NumPy arrays, plain or in gzip.
func Read(r io.Reader, layout Layout) (*File, error) {
	data, err := unpack(r, layout)
	switch {
	case err != nil:
		return nil, err
	case hasMark(data, npyMark):
		return readNPY(data, layout)
	case hasMark(data, zipMark):
		return readNPZ(data, layout)
	}
	text, err := decode(data)
	if err != nil {
		return nil, err
	}
	file, err := readText(text, layout)
	if err != nil {
		return nil, err
	}
	file.CodePageGuessed = detect(data) == charmap.Windows1252
	return file, nil
}

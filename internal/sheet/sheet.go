// Package sheet finds the header and the rows in a table as people save it. It knows no physics.
// A line that looks like data is a row or an error. So is any line below the header but a comment or a blank row.
package sheet

import (
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"
)

const (
	maxPreamble = 1000 // lines searched for a header
	maxFolds    = 100  // line breaks within one quoted cell
)

// ErrNoHeader means that no line names the columns.
var ErrNoHeader = errors.New("no line names the columns")

var errNoRows = errors.New("the file has no rows")

// Sheet is a header and at least one row of as many cells.
type Sheet struct {
	Header       []string
	Rows         []Row
	Skipped      []string // what was passed over that might have been data
	Unterminated bool     // the last row has no line end, so it may be cut short
	settings     map[string][]setting
}

// Clone returns a sheet whose cells can be changed alone.
func (s *Sheet) Clone() *Sheet {
	clone := *s
	clone.Rows = make([]Row, len(s.Rows))
	for i, row := range s.Rows {
		clone.Rows[i] = Row{row.Line, slices.Clone(row.Cells)}
	}
	return &clone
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
func Read(r io.Reader, layout Layout) (*Sheet, error) {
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
	return readText(text, layout)
}

func readText(text string, layout Layout) (*Sheet, error) {
	if strings.Count(text, "\n") > maxLines {
		return nil, fmt.Errorf("the file has more than %d lines, the limit; split it", maxLines)
	}
	lines := strings.Split(text, "\n")
	if first := nextRow(lines, 0); first < len(lines) && jsonStart.MatchString(lines[first]) {
		if layout.MaxMemory > 0 && int64(strings.Count(text, ","))*2*bytesPerCell > layout.MaxMemory {
			return nil, errMemory // each value is held twice: parsed, and as a cell
		}
		clear(lines[:first]) // comments or a fence
		return readJSON(strings.TrimRight(strings.Join(lines, "\n"), "`\n "), layout)
	}
	if i := slices.IndexFunc(lines, func(line string) bool { return len(line) > maxLine }); i >= 0 {
		return nil, tooLong(i + 1)
	}
	if nextRow(lines, 0) == len(lines) {
		return nil, errNoRows
	}
	p := parser{lines: lines, headerLine: -1}
	if err := p.findColumns(layout); err != nil {
		return nil, err
	}
	cells := int64(len(lines)) * int64(len(p.Header))
	if layout.MaxMemory > 0 && cells*bytesPerCell+int64(len(text))*bytesPerByte > layout.MaxMemory {
		return nil, errMemory
	}
	p.settings = findSettings(lines)
	return &p.Sheet, p.readRows()
}

type parser struct {
	Sheet
	lines      []string
	headerLine int // an index into lines, as is first; -1 if there is none
	first      int // where the rows start
	delimiter  byte
	indexed    bool // rows start with a row number that the header does not name, as R writes them
}

// nextRow returns the first line from start on that is neither blank nor a comment.
func nextRow(lines []string, start int) int {
	for ; start < len(lines); start++ {
		if _, isComment := uncomment(lines[start]); !isComment && !isBlank(lines[start]) {
			break
		}
	}
	return start
}

func fits(line string, delimiter byte, width int) bool {
	cells, _ := splitRow(line, delimiter, width)
	return len(cells) == width
}

// splitRow is split without the empty cells and the comment that may follow a row of so many cells.
func splitRow(line string, delimiter byte, width int) ([]string, bool) {
	if i := strings.IndexByte(line, '#'); i > 0 && (line[i-1] == ' ' || line[i-1] == '\t') && !spreadsheetError.MatchString(line[i:]) {
		cells, closed := split(line[:i], delimiter)
		if cells = trimEmpty(cells, width); closed && (len(cells) == width || delimiter == blanks && strings.HasPrefix(line[i:], "# ")) {
			return cells, true
		}
	}
	cells, closed := split(line, delimiter)
	return trimEmpty(cells, width), closed
}

func (p *parser) readRows() error {
	p.Rows = make([]Row, 0, len(p.lines)-p.first)
	commented, start := 0, p.first
	if p.headerLine >= 0 {
		start = p.headerLine + 1
	}
	for i := start; i < len(p.lines); i++ {
		line := p.lines[i]
		if text, isComment := uncomment(line); isComment {
			if looksLikeRow(text) && fits(text, p.delimiter, len(p.Header)) {
				commented++
			}
			continue
		}
		if i < p.first || isBlank(line) || p.headerLine >= 0 && line == p.lines[p.headerLine] { // joined files repeat the header
			continue
		}
		row, last, err := p.record(i)
		if err != nil {
			return err
		}
		p.Rows, p.Unterminated, i = append(p.Rows, row), last == len(p.lines)-1, last
	}
	if commented > 0 {
		p.Skipped = append(p.Skipped, fmt.Sprintf("comments that look like rows (%d)", commented))
	}
	if len(p.Rows) == 0 {
		return errNoRows
	}
	return nil
}

// record reads the row that starts at a line, and returns the line where it ends.
func (p *parser) record(start int) (row Row, last int, err error) {
	width := len(p.Header)
	if p.indexed {
		width++
	}
	for last = start; last < min(len(p.lines), start+maxFolds); last++ {
		cells, closed := splitRow(strings.Join(p.lines[start:last+1], "\n"), p.delimiter, width)
		if closed && len(cells) != width {
			return row, last, p.widthError(start, len(cells), width)
		} else if closed {
			return Row{start + 1, cells[width-len(p.Header):]}, last, nil
		}
	}
	return row, last, fmt.Errorf("line %d: a quote is not closed", start+1)
}

// touching matches two numbers of a fixed-width format with no space between them.
var touching = regexp.MustCompile(`\.\d+([EeDd][+-]\d+)?-?\d*\.\d`)

func (p *parser) widthError(i, got, want int) error {
	hint := ""
	switch {
	case got < want && touching.MatchString(p.lines[i]):
		hint = "; two numbers touch, so widen the columns"
	case got < want && i == p.first && p.headerLine < 0:
		hint = "; a title must start with #"
	case got < want && nextRow(p.lines, i+1) == len(p.lines):
		hint = "; is the file cut short? A footer must start with #"
	case got > want && p.delimiter == ',':
		hint = "; decimal commas need quotes, or semicolons between the columns"
	}
	return fmt.Errorf("line %d, %.40q: expected %d cells and found %d%s", i+1, p.lines[i], want, got, hint)
}

package sheet

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/bsyk-exact/bsyk/internal/units"
)

func readText(text string, layout Layout) (*File, error) {
	if strings.Count(text, "\n") > maxLines {
		return nil, fmt.Errorf("the file has more than %d lines, the limit; split it", maxLines)
	}

	lines := strings.Split(text, "\n")
	first := nextRow(lines, 0)
	if first == len(lines) {
		return nil, errNoRows
	}
	if jsonStart.MatchString(lines[first]) {
		return readCommentedJSON(lines, first, layout)
	}
	for i, line := range lines {
		if len(line) > maxLine {
			return nil, tooLong(i + 1)
		}
	}

	p := parser{layout: layout, lines: lines, headerLine: -1, textSize: int64(len(text))}
	if err := p.findColumns(); err != nil {
		return nil, err
	}
	if err := p.readLines(); err != nil {
		return nil, err
	}
	return &p.File, nil
}

// readCommentedJSON reads JSON that starts at the line first, below any comments or a Markdown fence.
func readCommentedJSON(lines []string, first int, layout Layout) (*File, error) {
	var comments []Comment
	for _, line := range lines[:first] {
		if text, isComment := uncomment(line); isComment {
			comments = append(comments, Comment{Text: text})
		}
	}

	clear(lines[:first])
	text := strings.TrimRight(strings.Join(lines, "\n"), "`\n ")
	// Each value is held twice: parsed, and as a cell.
	if layout.MaxMemory > 0 && int64(strings.Count(text, ","))*2*bytesPerCell > layout.MaxMemory {
		return nil, errMemory
	}

	file, err := readJSON(text, layout)
	if err != nil {
		return nil, err
	}
	file.Comments = append(comments, file.Comments...)
	return file, nil
}

// parser reads delimited text. Its fields from header on describe the rows that it has reached.
type parser struct {
	File
	layout        Layout
	lines         []string
	textSize      int64
	commentedRows int

	header        []string
	headerComment string // what follows the names on their line
	rows          []Row
	headerLine    int // an index into lines, as is first; -1 if there is none
	first         int // where the rows start
	delimiter     byte
	indexed       bool // rows start with a row number that the header does not name, as R writes them
}

// nextRow returns the first line from start on that is neither blank nor a comment.
func nextRow(lines []string, start int) int {
	for ; start < len(lines); start++ {
		_, isComment := uncomment(lines[start])
		if !isComment && !isBlank(lines[start]) {
			break
		}
	}
	return start
}

func fits(line string, delimiter byte, width int) bool {
	cells, _, _ := splitRow(line, delimiter, width)
	return len(cells) == width
}

// commentMark returns the place of a # that may start a comment at the end of a line, or -1.
func commentMark(line string) int {
	i := strings.IndexByte(line, '#')
	if i > 0 && (line[i-1] == ' ' || line[i-1] == '\t') && !spreadsheetError.MatchString(line[i:]) {
		return i
	}
	return -1
}

// splitRow is split without the empty cells that may follow a row of so many cells, and with its comment apart.
func splitRow(line string, delimiter byte, width int) (cells []string, comment string, closed bool) {
	i := commentMark(line)
	if i >= 0 {
		cells, closed = split(line[:i], delimiter)
		cells = trimEmpty(cells, width)
		if closed && (len(cells) == width || delimiter == blanks && strings.HasPrefix(line[i:], "# ")) {
			return cells, line[i+1:], true
		}
	}
	cells, closed = split(line, delimiter)
	return trimEmpty(cells, width), "", closed
}

// readLines gives every line of the file its one use.
func (p *parser) readLines() error {
	if err := p.checkMemory(); err != nil {
		return err
	}
	for i := 0; i < len(p.lines); i++ {
		text, isComment := uncomment(p.lines[i])
		var err error
		switch {
		case isBlank(p.lines[i]):
		case i == p.headerLine:
			p.keepHeaderComment(i, p.headerComment)
		case len(p.Sheets)+len(p.rows) > 0 && p.isLaterHeader(i):
			err = p.followHeader(i)
		case isComment:
			p.keepComment(i, text)
		case i >= p.first:
			i, err = p.readRow(i)
		case p.headerLine >= 0 && i > p.headerLine:
			p.skip(i, "the row of units on")
		default: // a title, which noteTitles has listed
		}
		if err != nil {
			return err
		}
	}

	p.closeSheet()
	if p.commentedRows > 0 {
		p.Skipped = append(p.Skipped, fmt.Sprintf("comments that look like rows (%d)", p.commentedRows))
	}
	if len(p.Sheets) == 0 {
		return errNoRows
	}
	return nil
}

func (p *parser) checkMemory() error {
	cells := int64(len(p.lines)) * int64(len(p.header))
	if p.layout.MaxMemory > 0 && cells*bytesPerCell+p.textSize*bytesPerByte > p.layout.MaxMemory {
		return errMemory
	}
	return nil
}

// skip lists a line that is passed over.
func (p *parser) skip(i int, what string) {
	p.Skipped = append(p.Skipped, fmt.Sprintf("%s line %d, %.40q", what, i+1, p.lines[i]))
}

func (p *parser) keepComment(i int, text string) {
	if i > p.headerLine && looksLikeRow(text) && fits(text, p.delimiter, len(p.header)) {
		p.commentedRows++
	}
	p.Comments = append(p.Comments, Comment{Line: i + 1, Text: text})
}

// closeSheet ends the rows under the present header.
func (p *parser) closeSheet() {
	if len(p.rows) > 0 {
		p.Sheets = append(p.Sheets, &Sheet{Header: p.header, Rows: p.rows})
	} else if p.headerLine >= 0 {
		p.skip(p.headerLine, "the header without rows on")
	}
	p.rows = nil
}

// readRow reads the row that starts at a line, and returns the line where it ends.
func (p *parser) readRow(start int) (last int, err error) {
	width := len(p.header)
	if p.indexed {
		width++
	}

	for last = start; last < min(len(p.lines), start+maxFolds); last++ {
		cells, comment, closed := splitRow(strings.Join(p.lines[start:last+1], "\n"), p.delimiter, width)
		if !closed {
			continue
		}
		if len(cells) != width {
			return last, p.widthError(start, len(cells), width)
		}
		if comment != "" {
			p.Comments = append(p.Comments, Comment{Line: start + 1, Text: comment, Place: AfterRow})
		}
		p.rows = append(p.rows, Row{start + 1, slices.Clip(cells[width-len(p.header):])})
		p.Unterminated = last == len(p.lines)-1
		return last, nil
	}
	return last, fmt.Errorf("line %d: a quote is not closed", start+1)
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
	return fmt.Errorf("line %d, %.40q: expected %s and found %d%s",
		i+1, p.lines[i], units.Count(want, "cell"), got, hint)
}

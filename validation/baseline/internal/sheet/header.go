package sheet

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
)

// findColumns finds the header, the first row and the delimiter.
func (p *parser) findColumns(layout Layout) error {
	optional := layout.Columns != nil || layout.Fallback != nil
	p.findHeader(layout.Score, optional)
	if p.headerLine < 0 {
		if !optional {
			return ErrNoHeader
		}
		p.Header, p.first = layout.Fallback, p.skipTitles(layout.Columns == nil)
	}
	if layout.Columns != nil {
		p.Header = layout.Columns
	}
	if p.first == len(p.lines) {
		return errNoRows
	}
	if err := p.noteTitles(); err != nil {
		return err
	}
	return p.chooseDelimiter()
}

// findHeader prefers a line as wide as the row below it, then the one with most known names, then the later one.
// An optional header must be that wide and above all rows, or a comment that mentions t would pass for one.
func (p *parser) findHeader(score func([]string) int, optional bool) {
	best := 0
	for i, line := range p.lines[:min(len(p.lines), maxPreamble)] {
		text, isComment := uncomment(line)
		if (best > 0 || optional) && !isComment && looksLikeRow(text) {
			return
		}
		for _, delimiter := range delimiters {
			cells, _ := split(text, delimiter)
			cells = trimEmpty(cells, 1)
			rank := score(cells)
			if rank == 0 {
				continue
			}
			below := nextRow(p.lines, i+1)
			if below < len(p.lines) && unitsRow.MatchString(p.lines[below]) {
				below = nextRow(p.lines, below+1)
			}
			if below < len(p.lines) && looksLikeRow(p.lines[below]) && fits(p.lines[below], delimiter, len(cells)) {
				rank += maxLine
			} else if optional && (isComment || delimiter == blanks) {
				continue
			}
			if rank > best || rank == best && i > p.headerLine {
				best, p.Header, p.headerLine, p.first, p.delimiter = rank, cells, i, below, delimiter
			}
		}
	}
}

// unitsRow matches cells such as "-", "[1/J]" and "(nats)", and no number.
var unitsRow = regexp.MustCompile(`^(?:[\s,;|"-]|\[[^\]\d]*(?:1/[^\]]*)?\]|\([^)\d]*(?:1/[^)]*)?\))+$`)

// skipTitles returns the first row of a file without a header. In a bare list, a line with a digit is a row:
// it is more likely a mistyped number than a title.
func (p *parser) skipTitles(bare bool) int {
	for i := nextRow(p.lines, 0); i < len(p.lines); i = nextRow(p.lines, i+1) {
		if looksLikeRow(p.lines[i]) || bare && strings.ContainsAny(p.lines[i], "0123456789") {
			return i
		}
	}
	return nextRow(p.lines, 0)
}

func (p *parser) noteTitles() error {
	end := p.first
	if p.headerLine >= 0 {
		end = p.headerLine
	}
	start := nextRow(p.lines, 0)
	if start < end {
		p.Notes = append(p.Notes, fmt.Sprintf("the text from line %d was taken for a title: %.40q", start+1, p.lines[start]))
	}
	for i := start; i < end; i = nextRow(p.lines, i+1) {
		if cells, _ := splitRow(p.lines[i], p.delimiter, 0); len(cells) == len(p.Header) && looksLikeRow(p.lines[i]) {
			return fmt.Errorf("line %d looks like a row, but the header is on line %d; move it, or start it with #", i+1, end+1)
		}
	}
	return nil
}

// chooseDelimiter keeps the header's delimiter if it suits the first row. A header that was typed as a comment
// often has another.
func (p *parser) chooseDelimiter() error {
	row, width := p.lines[p.first], len(p.Header)
	if p.headerLine >= 0 && p.delimiter != ',' && width > 1 {
		cells, _ := splitRow(row, p.delimiter, width)
		p.indexed = len(cells) == width+1 && (cells[0] == "0" || cells[0] == "1") && p.countsUp(cells[0])
	}
	if p.headerLine >= 0 {
		if _, isComment := uncomment(p.lines[p.headerLine]); !isComment && width > 1 || fits(row, p.delimiter, width) {
			return nil
		}
	}
	p.delimiter = blanks
	for _, delimiter := range delimiters {
		if strings.Contains(row, string(delimiter)) && fits(row, delimiter, width) {
			p.delimiter = delimiter
			break
		}
	}
	// One column of 0,5 and 1,5 is also two columns, unless a header or a row without a comma says otherwise.
	if width == 1 && p.headerLine < 0 && p.delimiter == blanks && p.allHaveCommas() {
		return fmt.Errorf("line %d, %.40q: the comma may be a decimal mark or part two columns; "+
			"write one number a line with a decimal point, or add a header", p.first+1, row)
	}
	return nil
}

func (p *parser) countsUp(start string) bool {
	next, _ := strconv.Atoi(start)
	for i := p.first; i < len(p.lines); i, next = nextRow(p.lines, i+1), next+1 {
		if cells, _ := split(p.lines[i], p.delimiter); cells[0] != strconv.Itoa(next) {
			return false
		}
	}
	return true
}

func (p *parser) allHaveCommas() bool {
	for i := p.first; i < len(p.lines); i = nextRow(p.lines, i+1) {
		if text, _, _ := strings.Cut(p.lines[i], "#"); !strings.Contains(text, ",") || strings.Contains(text, `"`) {
			return false
		}
	}
	return true
}

package sheet

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// findColumns finds the header, the first row and the delimiter.
func (p *parser) findColumns() error {
	layout := p.layout
	p.findHeader()
	if p.headerLine < 0 && !layout.needsNoHeader() {
		return ErrNoHeader
	}
	if p.headerLine < 0 {
		p.header = layout.Fallback
		p.first = p.skipTitles(len(layout.Columns))
	}
	if layout.Columns != nil {
		p.Comments = layout.replaced(p.header, p.headerLine+1)
		p.header = layout.Columns
	}

	if p.first == len(p.lines) {
		return &HeaderOnlyError{p.header}
	}
	if err := p.noteTitles(); err != nil {
		return err
	}
	return p.chooseDelimiter()
}

func (l Layout) needsNoHeader() bool { return l.Columns != nil || l.Fallback != nil }

// findHeader takes the best line above the rows, and of equally good ones the last.
func (p *parser) findHeader() {
	best := 0
	for i, line := range p.lines[:min(len(p.lines), maxPreamble)] {
		text, isComment := uncomment(line)
		if (best > 0 || p.layout.needsNoHeader()) && !isComment && looksLikeRow(text) {
			return
		}
		if best > 0 && !isComment && p.isRowOfText(text) {
			return
		}
		for _, delimiter := range delimiters {
			cells, rank := p.rankHeader(i, delimiter)
			if rank > best || rank == best && rank > 0 && i > p.headerLine {
				best = rank
				p.header = cells
				p.delimiter = delimiter
				p.headerLine = i
				_, p.headerComment = p.splitHeader(i, delimiter)
				p.first = p.rowBelow(i)
			}
		}
	}
}

// rankHeader prefers a line as wide as the row below it, and then the one with the best score. It gives 0 to no header.
// If the file may have none, a candidate must also hold no number and, if it is a comment or split at blanks, be that
// wide. Otherwise a comment that mentions t, or a row with a label, would pass for one.
func (p *parser) rankHeader(i int, delimiter byte) (cells []string, rank int) {
	_, isComment := uncomment(p.lines[i])
	cells, _ = p.splitHeader(i, delimiter)
	rank = p.layout.Score(cells)
	if rank == 0 || p.layout.needsNoHeader() && slices.ContainsFunc(cells, IsNumber) {
		return nil, 0
	}

	below := p.rowBelow(i)
	cells = trimEmpty(cells, p.filled(below, delimiter))
	switch {
	case below < len(p.lines) && looksLikeRow(p.lines[below]) && fits(p.lines[below], delimiter, len(cells)):
		return cells, rank + maxLine // outranks any score
	case p.layout.needsNoHeader() && (isComment || delimiter == blanks):
		return nil, 0
	}
	return cells, rank
}

// splitHeader cuts a line into names and the comment that may follow them. A name may hold a # too, as "run #2" does,
// so the width of the row below decides. If that allows both readings, a comment needs a space after its mark.
func (p *parser) splitHeader(i int, delimiter byte) (names []string, comment string) {
	text, _ := uncomment(p.lines[i])
	whole, _ := split(text, delimiter)
	mark := commentMark(text)
	if mark < 0 {
		return whole, ""
	}

	names, closed := split(text[:mark], delimiter)
	width := p.filled(p.rowBelow(i), delimiter)
	names = trimEmpty(names, width)
	namesFit := closed && len(names) == width && names[width-1] != ""
	if !namesFit || len(whole) == width && !strings.HasPrefix(text[mark:], "# ") {
		return whole, ""
	}
	return names, text[mark+1:]
}

// keepHeaderComment records the comment on a header's line, if there is one. It counts as if it stood above the header.
func (p *parser) keepHeaderComment(i int, comment string) {
	if comment != "" {
		p.Comments = append(p.Comments, Comment{Line: i + 1, Text: comment})
	}
}

// rowBelow returns the first row under a header, past any row of units.
func (p *parser) rowBelow(header int) int {
	below := nextRow(p.lines, header+1)
	if below < len(p.lines) && unitsRow.MatchString(p.lines[below]) {
		return nextRow(p.lines, below+1)
	}
	return below
}

// isRowOfText reports a line that has the delimiters of the header found so far, and a number in a cell of its own.
// Its words may name columns, as those of a command line do, but it is no better header.
func (p *parser) isRowOfText(line string) bool {
	cells, _ := split(line, p.delimiter)
	hasWidth := len(cells) > 2 && len(cells) == len(p.header)
	return p.delimiter != blanks && hasWidth && slices.ContainsFunc(cells, IsNumber)
}

// filled counts the cells of a line up to the last that is not empty, since the last columns may have no name.
func (p *parser) filled(i int, delimiter byte) int {
	if i == len(p.lines) {
		return 1
	}
	cells, _, _ := splitRow(p.lines[i], delimiter, 1)
	return len(cells)
}

// unitsRow matches cells such as "-", "[1/J]" and "(nats)", and no number.
var unitsRow = regexp.MustCompile(`^(?:[\s,;|"-]|\[[^\]\d]*(?:1/[^\]]*)?\]|\([^)\d]*(?:1/[^)]*)?\))+$`)

// skipTitles returns the first row of a file without a header. Any line there could be data, so a line counts as a
// title only if it has no number, or if it is mostly words, starts with a word and has another width than the columns.
// In a bare list, for which width is 0, a line with a digit is a row: it is more likely a mistyped number than a title.
func (p *parser) skipTitles(width int) int {
	isNumeric := numeric(numberWithin)
	for i := nextRow(p.lines, 0); i < len(p.lines); i = nextRow(p.lines, i+1) {
		line := p.lines[i]
		all := words(line)
		numbers := count(all, isNumeric)
		isData := numbers > 0 && (isNumeric(all[0]) || 2*numbers >= len(all) || p.hasWidth(i, width))
		if isData || width == 0 && strings.ContainsAny(line, "0123456789") {
			return i
		}
	}
	return nextRow(p.lines, 0)
}

// noteTitles refuses data above the header: a line that is mostly numbers, or as wide as the header with a number first
// or in half its cells.
func (p *parser) noteTitles() error {
	start := nextRow(p.lines, 0)
	isNumeric := numeric(numberStart)
	for i := start; i < p.headerLine; i = nextRow(p.lines, i+1) {
		all := words(p.lines[i])
		numbers := count(all, isNumeric)
		couldBeRow := numbers > 0 && fits(p.lines[i], p.delimiter, len(p.header))
		halfNumbers := 2*numbers >= len(all) && len(all) >= len(p.header)
		if 2*numbers > len(all) || couldBeRow && (isNumeric(all[0]) || halfNumbers) {
			return fmt.Errorf("line %d looks like a row, but the header is on line %d; move it, or start it with #",
				i+1, p.headerLine+1)
		}
	}

	if start < p.headerLine || p.headerLine < 0 && start < p.first {
		p.Skipped = append(p.Skipped, fmt.Sprintf("the title from line %d, %.40q", start+1, p.lines[start]))
	}
	return nil
}

// chooseDelimiter keeps the header's delimiter if it suits the first row. A header that was typed as a comment
// often has another.
func (p *parser) chooseDelimiter() error {
	row := p.lines[p.first]
	width := len(p.header)
	if p.headerLine >= 0 && p.delimiter != ',' && width > 1 {
		cells, _, _ := splitRow(row, p.delimiter, width)
		p.indexed = len(cells) == width+1 && (cells[0] == "0" || cells[0] == "1") && p.countsUp(cells[0])
	}
	if p.headerLine >= 0 {
		_, isComment := uncomment(p.lines[p.headerLine])
		if !isComment && width > 1 || fits(row, p.delimiter, width) {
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

// countsUp reports whether the first cells of the rows count up from start, as row numbers do.
func (p *parser) countsUp(start string) bool {
	next, _ := strconv.Atoi(start)
	for i := p.first; i < len(p.lines); i = nextRow(p.lines, i+1) {
		cells, _ := split(p.lines[i], p.delimiter)
		if cells[0] != strconv.Itoa(next) {
			return false
		}
		next++
	}
	return true
}

func (p *parser) allHaveCommas() bool {
	for i := p.first; i < len(p.lines); i = nextRow(p.lines, i+1) {
		text, _, _ := strings.Cut(p.lines[i], "#")
		if !strings.Contains(text, ",") || strings.Contains(text, `"`) {
			return false
		}
	}
	return true
}

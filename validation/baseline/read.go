package baseline

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/bsyk-exact/bsyk/internal/tables/saved"
	"github.com/bsyk-exact/bsyk/internal/tables/schema"
	"github.com/bsyk-exact/bsyk/internal/tables/sheet"
	"github.com/bsyk-exact/bsyk/internal/units"
)

// Read reads delimited text, JSON or NumPy arrays, plain or in gzip.
// What it cannot read beyond doubt it refuses, with the line and the cause.
func Read(r io.Reader, format Format) (*Table, error) {
	options := saved.Options{Columns: format.Columns, Given: format.given(), MaxMemory: format.MaxMemory}
	file, err := saved.ReadBlocks(r, options)
	if errors.Is(err, saved.ErrNoHeader) {
		return nil, fmt.Errorf("%w; add a header, "+
			"or give the columns and parameters as in --columns t,F -N 100 --pnm xy", err)
	}
	if err != nil {
		return nil, err
	}

	var parts []*Table
	for _, block := range file.Blocks {
		part, err := readBlock(block, format)
		if err != nil && block.Rows[0].Line > file.Blocks[0].Rows[0].Line && !strings.HasPrefix(err.Error(), "line ") {
			return nil, fmt.Errorf("under the header above line %d: %w", block.Rows[0].Line, err)
		}
		if err != nil {
			return nil, err
		}
		parts = append(parts, part)
	}
	if file.Unterminated {
		if err := checkLastError(file.Blocks); err != nil {
			return nil, err
		}
	}

	t, err := join(parts)
	if err != nil {
		return nil, err
	}
	t.skipped = slices.Concat(file.Unread, t.skipped)
	t.unterminated = file.Unterminated
	return t, nil
}

// readBlock reads the rows under one header. It changes the block.
func readBlock(b *saved.Block, format Format) (*Table, error) {
	if b.Refusal != nil {
		return nil, b.Refusal
	}
	points, err := newPointReader(b, format)
	if err != nil {
		return nil, err
	}
	if err := b.CleanNumbers(points.numericColumns()); err != nil {
		return nil, err
	}

	t := &Table{kind: b.Kind, columns: b.Values, notes: points.notes(), skipped: ignoredColumns(b)}
	t.hasErrors = slices.ContainsFunc(b.Values, func(name string) bool { return b.Has(schema.ErrorOf(name)) })
	t.rows = make([]row, len(b.Rows))
	for i, source := range b.Rows {
		point, err := points.read(source)
		if err != nil {
			return nil, err
		}
		t.rows[i] = newRow(b, source, point)
	}
	return t, nil
}

func newRow(b *saved.Block, source sheet.Row, point Point) row {
	width := len(b.Values)
	cells := make([]string, 2*width)
	r := row{line: source.Line, point: point, values: cells[:width:width], errors: cells[width:]}
	for j, name := range b.Values {
		r.values[j] = cmp.Or(source.Cells[b.Index[name]], "nan")
		if k, ok := b.Index[schema.ErrorOf(name)]; ok {
			r.errors[j] = source.Cells[k]
		}
	}
	return r
}

// checkLastError refuses a file without a last line end if its last cell is a standard error that looks cut short.
// Any other cell that is cut short fails, but an error that loses its exponent would excuse anything.
func checkLastError(blocks []*saved.Block) error {
	lastRow := func(b *saved.Block) sheet.Row { return b.Rows[len(b.Rows)-1] }
	lastLine := lastRow(blocks[len(blocks)-1]).Line
	for _, b := range blocks {
		last := lastRow(b)
		if last.Line != lastLine || len(b.Rows) == 1 {
			continue
		}
		above := b.Rows[len(b.Rows)-2]
		for _, name := range b.Values {
			k, ok := b.Index[schema.ErrorOf(name)]
			if ok && k == b.Width-1 && len(last.Cells[k]) < len(above.Cells[k]) {
				return b.CellError(last, k, "the file may be cut short; if it is whole, end the line")
			}
		}
	}
	return nil
}

// ignoredColumns describes the columns that were not understood.
func ignoredColumns(b *saved.Block) []string {
	var names []string
	for _, i := range b.Ignored {
		name := strings.TrimSpace(b.Header[i])
		if name != "" {
			names = append(names, fmt.Sprintf("%.20q", name))
		} else {
			names = append(names, strconv.Itoa(i+1))
		}
	}
	if names == nil {
		return nil
	}

	const listed = 10
	text := units.Plural(len(names), "column") + " " + strings.Join(names[:min(len(names), listed)], ", ")
	if len(names) > listed {
		text += fmt.Sprintf(" and %d more", len(names)-listed)
	}
	return []string{text}
}

package saved

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/bsyk-exact/bsyk/internal/tables/number"
	"github.com/bsyk-exact/bsyk/internal/tables/quantity"
	"github.com/bsyk-exact/bsyk/internal/tables/schema"
	"github.com/bsyk-exact/bsyk/internal/tables/sheet"
	"github.com/bsyk-exact/bsyk/observables"
)

// Table is a whole file as one table. Its columns and parameters are spelt as this program writes them, and its numbers
// as number.Clean does, with every digit kept. A cell is empty if it was, or if its block lacks the column.
type Table struct {
	sheet.Sheet
	Types  []schema.Type
	Own    []string // the columns that no command prints, which keep the user's names
	Unread []string // the lines and comments that were not used, in a few words each
}

// Read reads a file as ReadBlocks does, and joins its blocks.
func Read(r io.Reader, options Options) (*Table, error) {
	file, err := ReadBlocks(r, options)
	if err != nil {
		return nil, err
	}

	t := &Table{Unread: file.Unread}
	for _, b := range file.Blocks {
		t.dropMisfits(b)
		if err := t.add(b); err != nil {
			return nil, err
		}
	}
	if file.codePageGuessed {
		t.noteCodePage()
	}

	if err := t.fill(options.MaxMemory); err != nil {
		return nil, err
	}
	if err := t.cleanNumbers(); err != nil {
		return nil, err
	}
	if err := t.respellRows(); err != nil {
		return nil, err
	}
	if len(file.Blocks) > 1 {
		t.mergeBlocks(len(file.Blocks[0].Rows))
	}
	return t, nil
}

// dropMisfits lists as unread the members of a JSON or npz file that have no value for each row.
func (t *Table) dropMisfits(b *Block) {
	var kept []int
	for _, i := range b.Ignored {
		isMisfit := slices.ContainsFunc(b.Rows, func(row sheet.Row) bool { return row.Cells[i] == sheet.Unread })
		if isMisfit {
			t.Unread = append(t.Unread, fmt.Sprintf("%.40q, which has no value for each row", b.Header[i]))
		} else {
			kept = append(kept, i)
		}
	}
	b.Ignored = kept
}

// names returns the name of each column of a block in the joined table, or "" if the column says nothing.
func (b *Block) names() []string {
	names := make([]string, len(b.Header))
	for name, i := range b.Index {
		names[i] = name
	}
	for _, i := range b.Ignored {
		names[i] = strings.TrimSpace(b.Header[i])
		if names[i] == "" {
			names[i] = fmt.Sprintf("column %d", i+1)
		}
	}
	return names
}

// add appends the rows of a block, and any columns that are new.
func (t *Table) add(b *Block) error {
	names := b.names()
	places := make([]int, len(names))
	seen := map[string]bool{}
	for i, name := range names {
		if name == "" {
			continue
		}
		if seen[name] {
			return fmt.Errorf("two columns are named %.40q", name)
		}
		seen[name] = true
		if !slices.Contains(t.Header, name) {
			t.Header = append(t.Header, name)
		}
		places[i] = slices.Index(t.Header, name)
	}

	for _, row := range b.Rows {
		cells := make([]string, len(t.Header))
		for i, name := range names {
			if name != "" {
				cells[places[i]] = row.Cells[i]
			}
		}
		t.Rows = append(t.Rows, sheet.Row{Line: row.Line, Cells: cells})
	}
	return nil
}

// fill gives the rows of earlier blocks an empty cell in the columns of later ones.
func (t *Table) fill(maxMemory int64) error {
	if err := (sheet.Layout{MaxMemory: maxMemory}).CheckSize(len(t.Rows), len(t.Header)); err != nil {
		return err
	}
	for i, row := range t.Rows {
		t.Rows[i].Cells = append(row.Cells, make([]string, len(t.Header)-len(row.Cells))...)
	}
	return nil
}

// cleanNumbers finds the type of each column, and respells the numbers. A user's own column holds numbers if it can.
func (t *Table) cleanNumbers() error {
	var numeric []int
	_, isOfDensities := quantity.DensityTableOf(t.Header)
	for i, name := range t.Header {
		kind, known := schema.TypeIn(t.Header, name)
		if !known {
			t.Own = append(t.Own, name)
		}
		isText := func(row sheet.Row) bool { return row.Cells[i] != "" && !sheet.IsNumber(row.Cells[i]) }
		isStrict := schema.IsValue(name) || slices.Contains(quantity.ParameterColumns(), name) || name == "rate" ||
			isOfDensities && known
		switch {
		case !isStrict && slices.ContainsFunc(t.Rows, isText):
			kind = schema.Text
		case !known:
			kind = schema.Number
		}
		t.Types = append(t.Types, kind)
		if kind == schema.Integer {
			t.resolveSizes(i)
			if err := t.refuseGrouping(i); err != nil {
				return err
			}
		}
		if kind != schema.Text {
			numeric = append(numeric, i)
		}
	}
	return t.CleanNumbers(numeric)
}

// resolveSizes turns sizes such as N/4 and half into numbers.
func (t *Table) resolveSizes(column int) {
	n := slices.Index(t.Header, "N")
	for _, label := range quantity.SizeLabels() {
		if n < 0 || label.Columns[0].Name != t.Header[column] {
			continue
		}
		for _, row := range t.Rows {
			fermions, _ := number.Whole(row.Cells[n])
			size, ok := quantity.SizeInN(row.Cells[column], fermions, label.Step)
			if ok && fermions > 0 {
				row.Cells[column] = strconv.Itoa(size)
			}
		}
	}
}

func (t *Table) respellRows() error {
	spell := respellerOf(t.Header)
	for _, row := range t.Rows {
		for i, cell := range row.Cells {
			if cell == "" || t.Types[i] == schema.Text && t.Header[i] != quantity.Mix.Name {
				continue
			}
			spelt, err := spell(t.Header[i], cell)
			if err != nil {
				return t.CellError(row, i, err.Error())
			}
			row.Cells[i] = spelt
		}
	}
	return nil
}

// respell gives equal parameters equal cells. A number must be clean.
func respell(name, cell string) (string, error) {
	if name == "t" {
		t, err := observables.ParseTime(cell)
		if err != nil {
			return "", errors.New("must be a time from 0 up, or inf")
		}
		return t.String(), nil
	}
	kind, _ := schema.TypeOf(name)
	if kind == schema.Integer {
		return respellWhole(cell)
	}
	for _, option := range quantity.ModelOptions {
		if option.Name != name {
			continue
		}
		var model observables.Model
		if err := option.Set(&model, cell); err != nil {
			return "", err
		}
		return option.Text(model), nil
	}
	return cell, nil
}

func respellWhole(cell string) (string, error) {
	whole, ok := number.Whole(cell)
	if !ok {
		return "", errors.New("must be a whole number")
	}
	return strconv.Itoa(whole), nil
}

package saved

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/bsyk-exact/bsyk/internal/tables/number"
	"github.com/bsyk-exact/bsyk/internal/tables/quantity"
	"github.com/bsyk-exact/bsyk/internal/tables/schema"
	"github.com/bsyk-exact/bsyk/internal/tables/sheet"
)

// Block is the rows under one header, and for one pair of operators if the header has several.
// Every parameter that the file gives for these rows has a column.
type Block struct {
	*sheet.Sheet
	// Schema says where the columns are. Its Ignored are those that say something, under a name that it has no use for.
	// Its Kind is nil if the block is not the table of one observable, and then Refusal says why.
	schema.Schema
	Refusal error

	Width          int      // of the file's rows; the columns from here on were added
	FromComments   []string // the parameters that comments set
	NamesOperators bool     // p, n and m are implied by a name such as F_xx
}

// blocksOf returns a block for each of the tables that a sheet holds side by side.
func blocksOf(s *sheet.Sheet, said claims, given map[string]string) ([]*Block, error) {
	views, err := schema.Views(s.Header)
	if err != nil {
		return nil, err
	}
	var blocks []*Block
	for _, view := range views {
		b := &Block{Sheet: s, Width: len(s.Header)}
		if len(views) > 1 {
			b.Sheet = s.Clone()
		}
		b.identify(view.Header, func(name string) bool {
			byComments := name == "a" && said.sets("a") && said.sets("overlap") ||
				name == "ensemble" && said.sets(name)
			return given[name] != "" || view.Parameters[name] != "" || byComments
		})
		b.dropSilentColumns(view.Header)
		b.splitOperators()
		if err := b.addOperators(view.Parameters); err != nil {
			return nil, err
		}
		if err := b.addSettings(said); err != nil {
			return nil, err
		}
		blocks = append(blocks, b)
	}
	return blocks, nil
}

// identify names the columns. Outside an observable's table nothing but case tells N from n, C from c and S from s.
func (b *Block) identify(header []string, given func(string) bool) {
	b.Schema, b.Refusal = schema.Identify(header, given)
	if b.Refusal == nil {
		return
	}

	b.Schema = schema.Schema{Index: map[string]int{}}
	for i, cell := range header {
		name := cell
		if _, exact := schema.TypeIn(header, cell); !exact {
			name = cmp.Or(schema.Name(cell), strings.ToLower(cell))
		}
		// As in an observable's table, n counts the fermions if it cannot belong to p, n and m.
		if name == "n" && !slices.ContainsFunc(header, isSizeOrOperator) {
			name = "N"
		}
		if _, known := schema.TypeIn(header, name); known && !b.Has(name) {
			b.Index[name] = i
		} else {
			b.Ignored = append(b.Ignored, i)
		}
	}
}

func isSizeOrOperator(cell string) bool { return cell == "N" || strings.EqualFold(cell, "m") }

// Has reports whether the block has a column.
func (b *Block) Has(name string) bool {
	_, ok := b.Index[name]
	return ok
}

// pandasIndex is the name that pandas gives to a column that it read without one.
var pandasIndex = regexp.MustCompile(`^Unnamed: \d+(\.\d+)?$`)

// dropSilentColumns takes from Ignored the columns that say nothing: those skipped on purpose, and those without a name
// that are empty or, at the start, hold row numbers.
func (b *Block) dropSilentColumns(header []string) {
	isUnnamed := func(name string) bool { return strings.TrimSpace(name) == "" || pandasIndex.MatchString(name) }
	isRowNumber := func(cell string) bool {
		_, whole := number.Whole(cell)
		return whole
	}

	firstNamed := slices.IndexFunc(header, func(name string) bool { return !isUnnamed(name) })
	b.Ignored = slices.DeleteFunc(b.Ignored, func(i int) bool {
		if !isUnnamed(header[i]) {
			return strings.TrimSpace(header[i]) == sheet.Skip
		}
		return !slices.ContainsFunc(b.Rows, func(row sheet.Row) bool {
			return row.Cells[i] != "" && !(i < firstNamed && isRowNumber(row.Cells[i]))
		})
	})
}

// FindIgnored returns the place in Ignored of the column with a name, or −1.
func (b *Block) FindIgnored(name string) int {
	return slices.IndexFunc(b.Ignored, func(i int) bool {
		return strings.EqualFold(strings.TrimSpace(b.Header[i]), name)
	})
}

// addColumn appends a parameter. Its title is what an error calls it.
func (b *Block) addColumn(name, title string, cell func(sheet.Row) string) {
	for i, row := range b.Rows {
		b.Rows[i].Cells = append(slices.Clip(row.Cells), cell(row))
	}
	b.Index[name] = len(b.Header)
	b.Header = append(slices.Clip(b.Header), title)
}

// operators names the columns p, n and m.
var operators = quantity.Names(quantity.OTOC.Label.Columns)

// splitTuple cuts a value such as xx, 0,2,2 or (0, 2, 2) into the cells of a label's columns.
func splitTuple(label quantity.Label, text string) []string {
	return label.Split(strings.Trim(strings.ReplaceAll(text, " ", ""), "()[]"))
}

// splitOperators makes p, n and m of a column named pnm. It stays an unknown column unless every cell is such a tuple.
func (b *Block) splitOperators() {
	label := quantity.OTOC.Label
	found := b.FindIgnored(label.Flag)
	if found < 0 || b.Kind == nil || b.Kind.Kind != quantity.OTOC || slices.ContainsFunc(operators, b.Has) {
		return
	}

	column := b.Ignored[found]
	for _, row := range b.Rows {
		if len(splitTuple(label, row.Cells[column])) != len(operators) {
			return
		}
	}
	for i, name := range operators {
		b.addColumn(name, b.Header[column], func(row sheet.Row) string {
			return splitTuple(label, row.Cells[column])[i]
		})
	}
	b.Ignored = slices.Delete(b.Ignored, found, found+1)
}

// addOperators makes columns of the operators that a name such as F_xx implies, or checks the columns that are there.
func (b *Block) addOperators(implied map[string]string) error {
	if implied == nil {
		return nil
	}
	b.NamesOperators = true
	for _, name := range operators {
		column, inFile := b.Index[name]
		if !inFile {
			b.addColumn(name, name, func(sheet.Row) string { return implied[name] })
			continue
		}
		for _, row := range b.Rows {
			if !sameValue(name, row.Cells[column], implied[name]) {
				reason := fmt.Sprintf("%s was also given as %q, by a column's name", name, implied[name])
				return b.CellError(row, column, reason)
			}
		}
	}
	return nil
}

// takes reports whether a comment may set a parameter of the block.
func (b *Block) takes(name string) bool {
	if b.Kind == nil {
		return len(name) > 1 || name == "N" || name == "q" || name == "t"
	}
	return slices.Contains(b.Kind.Parameters, name)
}

// addSettings makes columns of the parameters that only comments set. Alone, p, n or m is likely something else.
func (b *Block) addSettings(said claims) error {
	lastLine := b.Rows[len(b.Rows)-1].Line
	isSet := func(name string) bool { return said.settingAt(name, lastLine) != nil }
	isOpen := func(name string) bool { return !b.Has(name) && !isSet(name) }
	for _, name := range quantity.ParameterColumns() {
		isAlone := slices.Contains(operators, name) && slices.ContainsFunc(operators, isOpen)
		if b.Has(name) || !isSet(name) || !b.takes(name) || isAlone || said.neverSets(name) {
			continue
		}
		first := b.Rows[0].Line
		if said.settingAt(name, first) == nil {
			return fmt.Errorf("line %d: the comment on line %d sets %s, but none above this row does",
				first, said.settings[name][0].line, name)
		}
		b.addColumn(name, "# "+name, func(row sheet.Row) string {
			setting := said.settingAt(name, row.Line)
			setting.isUsed = true
			return setting.value
		})
		b.FromComments = append(b.FromComments, name)
	}
	return nil
}

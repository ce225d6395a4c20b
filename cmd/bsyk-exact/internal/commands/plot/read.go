package plot

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/cmdline"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/figures"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/fit"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/machine"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/program"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/table"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/tableplot"
	"github.com/bsyk-exact/bsyk/internal/tables/number"
	"github.com/bsyk-exact/bsyk/internal/tables/quantity"
	"github.com/bsyk-exact/bsyk/internal/tables/saved"
	"github.com/bsyk-exact/bsyk/internal/tables/schema"
	"github.com/bsyk-exact/bsyk/internal/tables/sheet"
	"github.com/bsyk-exact/bsyk/observables"
)

// savedTable has its cells spelt as the program writes them, whatever has saved it since.
type savedTable struct {
	table.Table
	digits  int      // of its longest value
	ignored []string // the names of columns that were left out
}

var errNoValues = errors.New("no line names a column that can be drawn, such as F, S_AC or rate")

// read warns of all that it leaves out. The user's own columns that are named count as values.
func read(r io.Reader, named []string) (savedTable, error) {
	source, err := saved.Read(r, saved.Options{Wanted: named, MaxMemory: machine.Memory()})
	if errors.Is(err, saved.ErrNoHeader) {
		return savedTable{}, errNoValues
	} else if err != nil {
		return savedTable{}, err
	}
	isValue := func(name string) bool {
		return tableplot.RoleOf(source.Header, name) == tableplot.Value || slices.Contains(named, name)
	}

	if !slices.ContainsFunc(source.Header, isValue) && len(source.Own) == 0 &&
		!slices.Equal(source.Header, figures.CancellationColumns) {
		return savedTable{}, errNoValues
	}
	n := slices.Index(source.Header, "N")
	if n >= 0 && isFit(source.Header) { // fits over all N
		source.Rows = slices.DeleteFunc(source.Rows, func(row sheet.Row) bool { return row.Cells[n] == "" })
	}

	numberBlocks(source)
	var t savedTable
	kept := t.chooseColumns(source.Header)
	if err := t.takeRows(source, kept, isValue); err != nil {
		return t, err
	}
	for _, unread := range source.Unread {
		program.Warn("ignored: " + unread)
	}
	return t, nil
}

func isFit(header []string) bool { return slices.Contains(header, tableplot.FittedValue) }

// chooseColumns returns the places of the columns that a plot may use.
func (t *savedTable) chooseColumns(header []string) (kept []int) {
	for i, name := range header {
		switch {
		case isFit(header) && slices.Contains(fit.MethodColumns, name): // expected, so worth no warning
		case name == tableplot.FitParameter && !isFit(header):
			t.ignored = append(t.ignored, name)
		default:
			kept = append(kept, i)
			t.Columns = append(t.Columns, name)
		}
	}
	return kept
}

// takeRows keeps some columns of the rows, and refuses the cells that cannot be drawn.
func (t *savedTable) takeRows(source *saved.Table, kept []int, isValue func(string) bool) error {
	rows := make([][]string, len(source.Rows))
	t.digits = 1
	for _, column := range kept {
		name := source.Header[column]
		holdsValues := isValue(name)
		if source.Types[column] != schema.Text {
			dropImaginaryParts(source, column)
		}
		for i, row := range source.Rows {
			cell, err := drawable(name, row.Cells[column])
			if err != nil {
				return source.CellError(row, column, err.Error())
			}
			rows[i] = append(rows[i], cell)
			if holdsValues {
				t.digits = max(t.digits, number.Length(cell))
			}
		}
	}

	t.Rows = slices.Values(rows)
	t.digits = min(t.digits, observables.MaxDigits)
	return nil
}

// dropImaginaryParts warns if a column has any.
func dropImaginaryParts(source *saved.Table, column int) {
	found := false
	for _, row := range source.Rows {
		if number.IsComplex(row.Cells[column]) {
			row.Cells[column] = number.RealPart(row.Cells[column])
			found = true
		}
	}
	if found {
		program.Warn(fmt.Sprintf("only the real part of %.40q is drawn", source.Header[column]))
	}
}

// words holds all that the columns of text may say.
var words = map[string][]string{
	"ensemble": cmdline.Choices(observables.Unitary, observables.Parity),
	"limit": append(
		cmdline.Choices(observables.LimitXX, observables.LimitXY, observables.LimitEntropy, observables.LimitScaling),
		quantity.EntropyDensities.Limit, quantity.PageDensities.Limit, quantity.TransitionsLimit),
	"parity":               {"even", "odd"},
	tableplot.FitParameter: strings.Fields("lambda c t_half tau a b slope offset"),
	"entropy":              {"S_AC", "S_AD", "S"},
}

// drawable returns a cell as a plot needs it.
func drawable(column, cell string) (string, error) {
	switch {
	case words[column] != nil:
		i := slices.IndexFunc(words[column], func(word string) bool { return strings.EqualFold(word, cell) })
		if i < 0 {
			return "", errors.New("must be " + cmdline.Either(words[column]))
		}
		return words[column][i], nil
	case cell == "" && slices.Contains([]string{"t", "N", "index"}, column):
		return "", errors.New("must not be empty")
	}
	return cell, nil
}

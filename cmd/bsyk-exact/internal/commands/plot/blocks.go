package plot

import (
	"slices"
	"strconv"
	"strings"

	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/chart"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/tableplot"
	"github.com/bsyk-exact/bsyk/internal/tables/saved"
	"github.com/bsyk-exact/bsyk/internal/tables/schema"
	"github.com/bsyk-exact/bsyk/internal/tables/sheet"
)

// run is the rows of one curve since it last started again.
type run struct {
	number   int
	lastTime float64
	times    map[string]bool
}

// numberBlocks adds a column that tells apart the curves which nothing else does, such as runs with different seeds.
// A curve starts again where a time repeats, or where time goes back after a blank line, a comment or a header.
func numberBlocks(source *saved.Table) {
	timeColumn := slices.Index(source.Header, "t")
	if timeColumn < 0 || slices.Contains(source.Header, tableplot.Block) || tableplot.HoldsTransitions(source.Header) {
		return
	}
	curveOf := curveKeys(source, timeColumn)
	runs := map[string]*run{}
	numbers := make([]int, len(source.Rows))
	firstRows := map[[2]string][]string{}
	isNeeded := false
	for i, row := range source.Rows {
		curve := curveOf(row)
		if runs[curve] == nil {
			runs[curve] = &run{number: 1, times: map[string]bool{}}
		}
		r := runs[curve]
		cell := row.Cells[timeColumn]
		time := chart.Parse(cell).Float()
		followsGap := i > 0 && row.Line > source.Rows[i-1].Line+1
		goesBack := followsGap && time < r.lastTime
		if goesBack || r.times[cell] {
			r.number++
			clear(r.times)
		}
		r.times[cell] = true
		r.lastTime = time
		numbers[i] = r.number
		// A row that is only written twice needs no curve of its own.
		first, repeats := firstRows[[2]string{curve, cell}]
		if !repeats {
			firstRows[[2]string{curve, cell}] = row.Cells
		}
		isNeeded = isNeeded || goesBack || repeats && !slices.Equal(first, row.Cells)
	}

	if !isNeeded {
		return
	}
	source.Header = append(source.Header, tableplot.Block)
	source.Types = append(source.Types, schema.Integer)
	for i, row := range source.Rows {
		source.Rows[i].Cells = append(row.Cells, strconv.Itoa(numbers[i]))
	}
}

// curveKeys returns a function that is the same for the rows of one curve. These agree in their parameters, in the
// user's own columns whose cells repeat, and in which values they have.
func curveKeys(source *saved.Table, timeColumn int) func(sheet.Row) string {
	isSetting := make([]bool, len(source.Header))
	for i, name := range source.Header {
		role := tableplot.RoleOf(source.Header, name)
		isSetting[i] = role == tableplot.Parameter || role == tableplot.Unknown && mostlyRepeats(source.Rows, i)
	}
	return func(row sheet.Row) string {
		var key strings.Builder
		for i, cell := range row.Cells {
			if isSetting[i] && i != timeColumn {
				key.WriteString(cell)
			} else if cell == "" {
				key.WriteString("-")
			}
			key.WriteByte(0)
		}
		return key.String()
	}
}

func mostlyRepeats(rows []sheet.Row, column int) bool {
	distinct := map[string]bool{}
	for _, row := range rows {
		distinct[row.Cells[column]] = true
	}
	return len(distinct) <= len(rows)/2
}

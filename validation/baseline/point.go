package baseline

import (
	"slices"
	"strconv"
	"strings"

	"github.com/bsyk-exact/bsyk/internal/quantity"
	"github.com/bsyk-exact/bsyk/observables"
)

// Point is the parameters of a row.
type Point struct {
	Model      observables.Model
	Observable observables.Observable
	Time       observables.Time
	Size       int                  // s, in a size distribution
	Ensemble   observables.Ensemble // set only in a Haar table, which has no time and no q
}

// Label spells the parameters other than the time, as in "N=100 q=4 lbar=50".
func (p Point) Label() string {
	words, cells := p.parameters()
	for i, cell := range cells {
		words[i] += "=" + cell
	}
	return strings.Join(words, " ")
}

// String spells all the parameters.
func (p Point) String() string {
	if p.Ensemble != "" {
		return p.Label()
	}
	return p.Label() + " t=" + p.Time.String()
}

// Parameter spells the parameter with this column name. It is "" if the point has none.
func (p Point) Parameter(name string) string {
	if name == "t" && p.Ensemble == "" {
		return p.Time.String()
	}
	if names, cells := p.parameters(); slices.Contains(names, name) {
		return cells[slices.Index(names, name)]
	}
	return ""
}

// parameters returns the columns that the point has besides t, and its cells in them.
func (p Point) parameters() (names, cells []string) {
	names, cells = quantity.ModelCells(p.Model)
	add := func(name, cell string) { names, cells = append(names, name), append(cells, cell) }
	if kind, label := quantity.Of(p.Observable); kind != nil {
		for i, column := range kind.Label.Columns {
			add(column.Name, strconv.Itoa(label[i]))
		}
		if kind.RowForEachSize {
			add(quantity.SizeColumn, strconv.Itoa(p.Size))
		}
	}
	if p.Ensemble != "" {
		add("ensemble", string(p.Ensemble))
		return slices.Delete(names, 1, 2), slices.Delete(cells, 1, 2) // without q
	}
	return names, cells
}

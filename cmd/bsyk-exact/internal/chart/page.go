package chart

import (
	"cmp"
	"image/color"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Lengths are in points.
const (
	smallText = 10.5
	largeText = 12 // the library's size for titles and axis labels
	border    = 6
)

// The box that holds the data, in a grid and in a figure of one column.
var gridBox, loneBox = vg.Point{X: 215, Y: 170}, vg.Point{X: 320, Y: 210}

// page is a figure laid out.
type page struct {
	size    vg.Point
	title   string
	plots   [][]*plot.Plot // by rows; the last is filled up with nil
	tiles   draw.Tiles
	legends []legend // one for each panel, unless they share one
	shared  legend
}

func newPage(f Figure) (p page) {
	if len(f.Panels) == 0 {
		f.Panels = []Panel{{}}
	}
	columns, box := min(len(f.Panels), cmp.Or(max(0, f.Columns), 3)), gridBox
	if columns == 1 {
		box = loneBox
	}
	colours, rows := newPalette(f.Panels), (len(f.Panels)-1)/columns+1
	plots, tile := make([]*plot.Plot, rows*columns), box
	for i, panel := range f.Panels {
		plots[i] = newPlot(panel, colours, box)
		// A tile is larger than the box by what the title and the axes take from it.
		needed := box.Scale(2).Sub(plots[i].DataCanvas(draw.NewCanvas(nil, box.X, box.Y)).Size())
		tile = vg.Point{X: max(tile.X, needed.X), Y: max(tile.Y, needed.Y)}
	}
	p.plots = slices.Collect(slices.Chunk(plots, columns))
	p.tiles = draw.Tiles{Rows: rows, Cols: columns, PadX: 2 * border, PadY: border, PadLeft: border, PadRight: border, PadTop: border}
	p.size.X = vg.Length(columns) * (tile.X + p.tiles.PadX)

	first := colours.entries(f.Panels[0].Curves)
	if slices.ContainsFunc(f.Panels, func(p Panel) bool { return !slices.Equal(colours.entries(p.Curves), first) }) {
		for i, panel := range f.Panels {
			p.legends = append(p.legends, newLegend(colours.entries(panel.Curves), tile.X))
			p.tiles.PadY = max(p.tiles.PadY, p.legends[i].height+border)
		}
	} else {
		p.shared = newLegend(first, p.size.X-2*border)
	}
	if p.title = shorten(f.Title, largeText, p.size.X-2*border); p.title != "" {
		p.tiles.PadTop += largeText + border
	}
	p.tiles.PadBottom = p.tiles.PadY + p.shared.height
	p.size.Y = p.tiles.PadTop + vg.Length(rows)*(tile.Y+p.tiles.PadY) + p.shared.height
	return p
}

func (p page) draw(c draw.Canvas) {
	c.SetColor(color.White)
	c.Fill(c.Rectangle.Path())
	c.FillText(plot.New().Title.TextStyle, vg.Point{X: c.Center().X, Y: c.Max.Y - border/2}, p.title)
	tiles := slices.Concat(plot.Align(p.plots, p.tiles, c)...)
	for i, panel := range slices.Concat(p.plots...) {
		if panel != nil {
			panel.Draw(tiles[i])
		}
	}
	for i, l := range p.legends {
		l.drawBelow(tiles[i])
	}
	p.shared.drawBelow(draw.Crop(c, 0, 0, p.tiles.PadBottom, 0))
}

package chart

import (
	"image/color"
	"slices"

	"gonum.org/v1/plot/vg"
)

// Lengths are in points.
const (
	smallText = 10.5
	largeText = 12
	border    = 6
	titleRow  = 19
	belowAxis = 36 // tick labels and the axis label
	rightRoom = 16 // half of the last tick label
)

// page is a figure laid out.
type page struct {
	width, height vg.Length
	title         label
	rows          [][]frame
	legend        legend // if the panels share it
}

func newPage(f Figure) page {
	if len(f.Panels) == 0 {
		f.Panels = []Panel{{}}
	}
	columns := min(len(f.Panels), 3)
	if f.Columns > 0 {
		columns = min(len(f.Panels), f.Columns)
	}
	size := vg.Point{X: 215, Y: 170}
	if columns == 1 {
		size = vg.Point{X: 320, Y: 210}
	}
	colours := newPalette(f.Panels)
	shared := !slices.ContainsFunc(f.Panels, func(p Panel) bool {
		return !slices.Equal(colours.entries(p.Curves), colours.entries(f.Panels[0].Curves))
	})
	var p page
	for panels := range slices.Chunk(f.Panels, columns) {
		var row []frame
		width := vg.Length(2 * border)
		for _, panel := range panels {
			next := newFrame(panel, colours, size)
			if !shared {
				next.legend = newLegend(colours.entries(panel.Curves), size.X+rightRoom)
			}
			row, width = append(row, next), width+next.width()
		}
		p.rows, p.width, p.height = append(p.rows, row), max(p.width, width), p.height+rowHeight(row)
	}
	if shared {
		p.legend = newLegend(colours.entries(f.Panels[0].Curves), p.width-2*border)
	}
	p.title = typesetWithin(f.Title, largeText, p.width-2*border)
	p.height += 2*border + p.title.row() + p.legend.height()
	return p
}

// row is the height that a title takes.
func (l label) row() vg.Length {
	if len(l.runs) == 0 {
		return 0
	}
	return titleRow
}

func headroom(row []frame) vg.Length {
	room := vg.Length(border)
	for _, f := range row {
		room = max(room, f.title.row())
	}
	return room
}

func rowHeight(row []frame) (height vg.Length) {
	for _, f := range row {
		height = max(height, f.size.Y+belowAxis+f.legend.height())
	}
	return headroom(row) + height
}

func (p page) draw(to pen) {
	to.SetColor(color.White)
	to.Fill(to.Rectangle.Path())
	top := p.height - border
	to.write(p.title, vg.Point{X: p.width / 2, Y: top - largeText}, centred)
	top -= p.title.row()
	for _, row := range p.rows {
		left := vg.Length(border)
		for _, f := range row {
			f.draw(to, vg.Point{X: left + f.leftRoom, Y: top - headroom(row) - f.size.Y})
			left += f.width()
		}
		top -= rowHeight(row)
	}
	p.legend.draw(to, vg.Point{X: p.width / 2, Y: top})
}

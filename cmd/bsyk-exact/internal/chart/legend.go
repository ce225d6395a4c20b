package chart

import (
	"image/color"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Both sets of colours suit colour-blind readers: Okabe and Ito's for a few series, and viridis for many.
var (
	distinctColours = []color.RGBA{
		{0, 114, 178, 255}, {230, 159, 0, 255}, {0, 158, 115, 255}, {213, 94, 0, 255},
		{86, 180, 233, 255}, {204, 121, 167, 255}, {110, 110, 110, 255},
	}
	rampColours = []color.RGBA{
		{68, 1, 84, 255}, {65, 68, 135, 255}, {42, 120, 142, 255}, {34, 168, 132, 255}, {122, 209, 81, 255}, {216, 210, 25, 255},
	}
	black   = color.RGBA{A: 255}
	markers = []draw.GlyphDrawer{draw.CircleGlyph{}, draw.BoxGlyph{}, draw.PyramidGlyph{}, draw.RingGlyph{}, draw.SquareGlyph{}, draw.TriangleGlyph{}}
)

// look is all that decides how a curve appears.
type look struct {
	style  Style
	colour color.RGBA
	marker int
}

// palette numbers the series of a figure in order of appearance.
type palette map[string]int

func (c Curve) series() string {
	if c.Series == "" && !c.Style.broken() {
		return c.Label
	}
	return c.Series
}

func (c Curve) black() bool { return c.Style.broken() && c.Series == "" }

func newPalette(panels []Panel) palette {
	p := palette{}
	for _, panel := range panels {
		for _, c := range panel.Curves {
			if _, seen := p[c.series()]; !seen && !c.black() {
				p[c.series()] = len(p)
			}
		}
	}
	return p
}

func (p palette) look(c Curve) look {
	index := p[c.series()]
	l := look{style: c.Style, marker: index % len(markers)}
	switch {
	case c.black():
		l.colour = black
	case len(p) <= len(distinctColours):
		l.colour = distinctColours[index]
	default:
		l.colour = ramp(float64(index) / float64(len(p)-1))
	}
	return l
}

func ramp(fraction float64) color.RGBA {
	position := fraction * float64(len(rampColours)-1)
	i := min(int(position), len(rampColours)-2)
	a, b, share := rampColours[i], rampColours[i+1], position-float64(i)
	mix := func(x, y uint8) uint8 { return uint8(float64(x) + share*(float64(y)-float64(x))) }
	return color.RGBA{mix(a.R, b.R), mix(a.G, b.G), mix(a.B, b.B), 255}
}

func (l look) line() draw.LineStyle {
	dashes := map[Style][]vg.Length{Dashed: {4.5, 3}, Dotted: {1.2, 2.2}, DashDotted: {6, 2.2, 1.2, 2.2}}[l.style]
	if l.style.broken() {
		return draw.LineStyle{Color: l.colour, Width: 1.1, Dashes: dashes}
	}
	return draw.LineStyle{Color: l.colour, Width: 1.4}
}

func (l look) glyph() draw.GlyphStyle {
	return draw.GlyphStyle{Color: l.colour, Radius: 2.4, Shape: markers[l.marker]}
}

// entry is one item of a legend.
type entry struct {
	text string
	look look
}

const (
	maxEntries = 18 // of unbroken curves; more are sampled evenly, which the ramp of colours makes readable
	swatch     = 22
	legendRow  = 14
	legendGap  = 14
)

// entries lists each label once, in black if it stands for several colours.
func (p palette) entries(curves []Curve) []entry {
	var all []entry
	place := map[string]int{}
	for _, c := range curves {
		if i, seen := place[c.Label]; seen && all[i].look.colour != p.look(c).colour {
			all[i].look.colour = black
		} else if !seen && c.Label != "" {
			place[c.Label] = len(all)
			all = append(all, entry{c.Label, p.look(c)})
		}
	}
	unbroken := slices.DeleteFunc(slices.Clone(all), func(e entry) bool { return e.look.style.broken() })
	broken := slices.DeleteFunc(all, func(e entry) bool { return !e.look.style.broken() })
	return append(sample(unbroken), sample(broken)...)
}

func sample(all []entry) []entry {
	if len(all) <= maxEntries {
		return all
	}
	kept := make([]entry, maxEntries/2)
	for i := range kept {
		kept[i] = all[i*(len(all)-1)/(len(kept)-1)]
	}
	return kept
}

// legend is entries set in columns.
type legend struct {
	entries []entry
	labels  []label
	widths  []vg.Length // of the columns
}

// newLegend uses as few rows as fit the room.
func newLegend(entries []entry, room vg.Length) legend {
	l := legend{entries: entries}
	for _, e := range entries {
		l.labels = append(l.labels, typesetWithin(e.text, smallText, room-swatch-legendGap))
	}
	for rows := 1; rows <= len(entries); rows++ {
		l.widths = make([]vg.Length, (len(entries)+rows-1)/rows)
		for i, text := range l.labels {
			l.widths[i/l.rows()] = max(l.widths[i/l.rows()], swatch+text.width+legendGap)
		}
		if l.width() <= room {
			break
		}
	}
	return l
}

func (l legend) rows() int {
	if len(l.entries) == 0 {
		return 0
	}
	return (len(l.entries) + len(l.widths) - 1) / len(l.widths)
}

func (l legend) height() vg.Length { return vg.Length(l.rows()) * legendRow }

func (l legend) width() (sum vg.Length) {
	for _, width := range l.widths {
		sum += width
	}
	return sum - legendGap
}

// draw hangs the legend from the middle of its top edge.
func (l legend) draw(p pen, top vg.Point) {
	x := top.X - l.width()/2
	for i, e := range l.entries {
		row := i % l.rows()
		if row == 0 && i > 0 {
			x += l.widths[i/l.rows()-1]
		}
		y := top.Y - (vg.Length(row)+0.5)*legendRow
		if e.look.style != Points {
			p.StrokeLine2(e.look.line(), x, y, x+swatch-3, y)
		}
		if e.look.style.marked() {
			p.DrawGlyphNoClip(e.look.glyph(), vg.Point{X: x + (swatch-3)/2.0, Y: y})
		}
		p.write(l.labels[i], vg.Point{X: x + swatch, Y: y - 0.3*smallText}, flushLeft)
	}
}

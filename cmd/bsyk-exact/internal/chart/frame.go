package chart

import (
	"math"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// frame is a panel laid out.
type frame struct {
	panel          Panel
	colours        palette
	size           vg.Point // of the box that holds the data
	leftRoom       vg.Length
	x, y           scale
	xTicks, yTicks []tick
	title          label
	legend         legend
}

var axisLine = draw.LineStyle{Color: black, Width: 0.7}

func newFrame(panel Panel, colours palette, size vg.Point) frame {
	var xs, ys []Value
	for _, c := range panel.Curves {
		xs, ys = append(xs, c.X...), append(ys, c.Y...)
	}
	f := frame{panel: panel, colours: colours, size: size, x: newScale(panel.X, xs), y: newScale(panel.Y, ys)}
	for count := 8; count >= 2; count-- {
		if f.xTicks = f.x.ticks(count); !f.crowded() {
			break
		}
	}
	f.yTicks = f.y.ticks(7)
	for _, t := range f.yTicks {
		f.leftRoom = max(f.leftRoom, typeset(t.text, smallText).width)
	}
	f.leftRoom += 2*largeText + 2
	f.title = typesetWithin(panel.Title, largeText, size.X+rightRoom)
	return f
}

// crowded reports whether two labels on the x axis come too close.
func (f frame) crowded() bool {
	end := vg.Length(math.Inf(-1))
	for _, t := range f.xTicks {
		if t.text == "" {
			continue
		}
		middle, half := f.size.X*vg.Length(f.x.fraction(t.at)), typeset(t.text, smallText).width/2
		if middle-half < end+smallText/2 {
			return true
		}
		end = middle + half
	}
	return false
}

func (f frame) width() vg.Length { return f.leftRoom + f.size.X + rightRoom }

// draw puts the lower left corner of the box at corner.
func (f frame) draw(p pen, corner vg.Point) {
	p.Rectangle = vg.Rectangle{Min: corner, Max: corner.Add(f.size)}
	for _, broken := range []bool{false, true} { // references lie on top, where they stay visible
		for _, c := range f.panel.Curves {
			if c.Style.broken() == broken {
				f.drawCurve(p, c)
			}
		}
	}
	p.SetLineStyle(axisLine)
	p.Stroke(p.Rectangle.Path())
	f.drawTicks(p)
	middle := p.Center()
	p.write(f.title, vg.Point{X: p.Min.X, Y: p.Max.Y + 6}, flushLeft)
	p.write(typesetWithin(f.panel.X.Label, largeText, f.size.X), vg.Point{X: middle.X, Y: p.Min.Y - 28}, centred)
	p.writeUpwards(typesetWithin(f.panel.Y.Label, largeText, f.size.Y+2*border), vg.Point{X: p.Min.X - f.leftRoom + largeText, Y: middle.Y})
	f.legend.draw(p, vg.Point{X: middle.X, Y: p.Min.Y - belowAxis})
}

func (t tick) length() vg.Length {
	if t.text == "" {
		return 2
	}
	return 4
}

func (f frame) drawTicks(p pen) {
	for _, t := range f.xTicks {
		x, text := p.X(f.x.fraction(t.at)), typeset(t.text, smallText)
		p.StrokeLine2(axisLine, x, p.Min.Y, x, p.Min.Y+t.length())
		p.StrokeLine2(axisLine, x, p.Max.Y, x, p.Max.Y-t.length())
		p.write(text, vg.Point{X: min(x, p.Max.X+rightRoom-text.width/2), Y: p.Min.Y - 13}, centred)
	}
	for _, t := range f.yTicks {
		y := p.Y(f.y.fraction(t.at))
		p.StrokeLine2(axisLine, p.Min.X, y, p.Min.X+t.length(), y)
		p.StrokeLine2(axisLine, p.Max.X, y, p.Max.X-t.length(), y)
		p.write(typeset(t.text, smallText), vg.Point{X: p.Min.X - 4, Y: y - 0.3*smallText}, flushRight)
	}
}

func (f frame) drawCurve(p pen, c Curve) {
	look := f.colours.look(c)
	for _, piece := range f.pieces(p, c) {
		if c.Style != Points {
			p.StrokeLines(look.line(), p.ClipLinesXY(piece)...)
		}
		if c.Style.marked() || len(piece) == 1 { // a line through one point would not show
			for _, point := range piece {
				p.DrawGlyph(look.glyph(), point)
			}
		}
	}
}

// pieces places the points of a curve, split where one cannot be shown, without those too close to tell apart.
func (f frame) pieces(p pen, c Curve) (pieces [][]vg.Point) {
	const tooClose = 0.2
	joined := false
	for i, value := range c.Y {
		y, shown := f.y.coordinate(value)
		point := vg.Point{Y: p.Y(f.y.fraction(y))}
		if len(c.X) == 0 && shown {
			pieces = append(pieces, []vg.Point{{X: p.Min.X, Y: point.Y}, {X: p.Max.X, Y: point.Y}})
		}
		if i >= len(c.X) {
			continue
		}
		x, xShown := f.x.coordinate(c.X[i])
		if !shown || !xShown {
			joined = false
			continue
		}
		point.X = p.X(f.x.fraction(x))
		if !joined {
			pieces, joined = append(pieces, []vg.Point{point}), true
			continue
		}
		piece := &pieces[len(pieces)-1]
		if step := point.Sub((*piece)[len(*piece)-1]); step.Dot(step) > tooClose*tooClose {
			*piece = append(*piece, point)
		}
	}
	return pieces
}

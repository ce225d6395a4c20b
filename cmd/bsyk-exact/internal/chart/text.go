package chart

import (
	"image/color"
	"math"
	"strings"
	"sync"
	"unicode"

	xfont "golang.org/x/image/font"
	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/font/liberation"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Markup is made of Unicode noncharacters, which no text holds. Each switches its effect on or off.
const (
	subMark    = '\uFDD0'
	supMark    = '\uFDD1'
	italicMark = '\uFDD2'
	barMark    = '\uFDD3'
)

// Sub lowers text.
func Sub(text string) string { return string(subMark) + text + string(subMark) }

// Sup raises text.
func Sup(text string) string { return string(supMark) + text + string(supMark) }

// Italic slants text.
func Italic(text string) string { return string(italicMark) + text + string(italicMark) }

// Bar draws a line over text.
func Bar(text string) string { return string(barMark) + text + string(barMark) }

var fonts = sync.OnceValue(func() *font.Cache { return font.NewCache(liberation.Collection()) })

// run is a stretch of text in one face.
type run struct {
	text   string
	face   font.Face
	rise   vg.Length
	barred bool
}

// label is a typeset line of text.
type label struct {
	runs  []run
	width vg.Length
}

func typeset(text string, size vg.Length) label {
	var l label
	on := map[rune]bool{}
	start := 0
	for i, r := range text {
		if subMark <= r && r <= barMark {
			l.add(text[start:i], size, on)
			on[r], start = !on[r], i+len(string(r))
		}
	}
	l.add(text[start:], size, on)
	return l
}

func (l *label) add(text string, size vg.Length, on map[rune]bool) {
	if text == "" {
		return
	}
	r := run{barred: on[barMark]}
	switch {
	case on[supMark]:
		r.rise, size = 0.38*size, 0.75*size
	case on[subMark]:
		r.rise, size = -0.2*size, 0.75*size
	}
	wanted := font.Font{Typeface: "Liberation", Variant: "Serif"}
	if on[italicMark] {
		wanted.Style = xfont.StyleItalic
	}
	r.face = fonts().Lookup(wanted, size)
	r.text = strings.Map(func(c rune) rune {
		if glyph, err := r.face.Face.GlyphIndex(nil, c); err != nil || glyph == 0 || !unicode.IsPrint(c) {
			return '?'
		}
		return c
	}, text)
	l.runs = append(l.runs, r)
	l.width += r.face.Width(r.text)
}

// typesetWithin shortens text that is wider than room.
func typesetWithin(text string, size, room vg.Length) label {
	const longest = 400 // more characters than any line holds
	runes := []rune(text)
	l := typeset(string(runes[:min(len(runes), longest)]), size)
	for n := min(len(runes), longest); l.width > room && n > 0; n-- {
		l = typeset(string(runes[:n-1])+"…", size)
	}
	return l
}

// pen is a canvas that can write labels.
type pen struct {
	draw.Canvas
	format Format
}

// Where a label lies along its baseline, as the fraction of it before the anchor.
const (
	flushLeft  = 0
	centred    = 0.5
	flushRight = 1
)

func (p pen) write(l label, at vg.Point, align vg.Length) {
	p.SetColor(color.Black)
	at.X -= align * l.width
	for _, r := range l.runs {
		origin, width := vg.Point{X: at.X, Y: at.Y + r.rise}, r.face.Width(r.text)
		if p.format != PNG {
			p.Fill(r.outline(origin))
		}
		if p.format != PDF {
			p.FillString(r.face, origin, r.text)
		}
		if size := r.face.Font.Size; r.barred {
			y := origin.Y + 0.82*size
			p.StrokeLine2(draw.LineStyle{Color: color.Black, Width: size / 20}, at.X+size/10, y, at.X+width+size/10, y)
		}
		at.X += width
	}
}

// writeUpwards centres a label that reads from bottom to top.
func (p pen) writeUpwards(l label, at vg.Point) {
	p.Push()
	defer p.Pop()
	p.Translate(at)
	p.Rotate(math.Pi / 2)
	p.write(l, vg.Point{}, centred)
}

// outline traces the glyphs of a run.
func (r run) outline(origin vg.Point) (path vg.Path) {
	em := fixed.Int26_6(r.face.Face.UnitsPerEm())
	scale := r.face.Font.Size / vg.Length(em)
	for i, c := range r.text {
		glyph, _ := r.face.Face.GlyphIndex(nil, c) // add has checked it
		segments, _ := r.face.Face.LoadGlyph(nil, glyph, em, nil)
		left := origin.X + r.face.Width(r.text[:i]+string(c)) - r.face.Width(string(c))
		var last vg.Point
		for _, segment := range segments {
			var to [3]vg.Point
			for j, arg := range segment.Args {
				to[j] = vg.Point{X: left + scale*vg.Length(arg.X), Y: origin.Y - scale*vg.Length(arg.Y)}
			}
			last = trace(&path, segment.Op, last, to)
		}
	}
	return path
}

// trace extends path by one segment and returns where it ends.
func trace(path *vg.Path, op sfnt.SegmentOp, from vg.Point, to [3]vg.Point) vg.Point {
	switch op {
	case sfnt.SegmentOpMoveTo:
		path.Move(to[0])
	case sfnt.SegmentOpLineTo:
		path.Line(to[0])
	case sfnt.SegmentOpQuadTo: // PDF has only cubics
		control := to[0].Scale(2)
		path.CubeTo(from.Add(control).Scale(1.0/3), to[1].Add(control).Scale(1.0/3), to[1])
		return to[1]
	case sfnt.SegmentOpCubeTo:
		path.CubeTo(to[0], to[1], to[2])
		return to[2]
	}
	return to[0]
}

package chart

import (
	"bytes"
	"errors"
	"io"
	"path/filepath"
	"strings"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgpdf"
	"gonum.org/v1/plot/vg/vgsvg"
)

// Format is a type of picture, spelt as its extension.
type Format string

// The formats.
const (
	PNG Format = "png"
	SVG Format = "svg"
	PDF Format = "pdf"
)

const dotsPerInch = 170

var errFormat = errors.New("the name must end in .png, .svg or .pdf")

// FormatOf returns the format that the extension of path asks for.
func FormatOf(path string) (Format, error) {
	format := Format(strings.ToLower(strings.TrimPrefix(filepath.Ext(path), ".")))
	if format != PNG && format != SVG && format != PDF {
		return "", errFormat
	}
	return format, nil
}

// Write draws the figure.
func (f Figure) Write(w io.Writer, format Format) error {
	page := newPage(f)
	var canvas vg.CanvasWriterTo
	switch format {
	case PNG:
		canvas = vgimg.PngCanvas{Canvas: vgimg.NewWith(vgimg.UseWH(page.width, page.height), vgimg.UseDPI(dotsPerInch))}
	case SVG:
		canvas = vgsvg.New(page.width, page.height)
	case PDF:
		canvas = vgpdf.New(page.width, page.height)
	default:
		return errFormat
	}
	page.draw(pen{Canvas: draw.New(canvas), format: format})
	var picture bytes.Buffer
	if _, err := canvas.WriteTo(&picture); err != nil {
		return err
	}
	data := picture.Bytes()
	if format == SVG { // the outlines show; the text is there to be searched and selected
		data = bytes.ReplaceAll(data, []byte("<text "), []byte(`<text opacity="0" `))
	}
	_, err := w.Write(data)
	return err
}

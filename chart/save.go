package chart

import (
	"bytes"
	"image/color"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgpdf"
	"gonum.org/v1/plot/vg/vgsvg"

	"github.com/crudevol/crudevol/internal/support/atomicfile"
)

// Figure is a [*plot.Plot] or [Panels].
type Figure interface{ Draw(draw.Canvas) }

// Panels is plots one above the other, with their axes aligned.
type Panels []*plot.Plot

// Draw draws the panels on a canvas.
func (ps Panels) Draw(c draw.Canvas) {
	var column [][]*plot.Plot
	for _, p := range ps {
		column = append(column, []*plot.Plot{p})
	}
	tiles := draw.Tiles{Rows: len(ps), Cols: 1, PadY: panelGap}
	for i, row := range plot.Align(column, tiles, c) {
		ps[i].Draw(row[0])
	}
}

// Format is a kind of image file.
type Format int

// The formats. In SVG every label stays text, and in PDF those in Western European letters.
// PNG and PDF have Latin, Greek and Cyrillic letters, and show any other as a question mark.
const (
	PNG Format = iota // at 150 dots an inch
	SVG
	PDF
)

// The sizes of a figure. One without a unit is in points.
const (
	savedWidth     = 9 * vg.Inch
	minSavedHeight = 4 * vg.Inch
	minSide        = 2 * vg.Inch  // leaves room for the axes and the legend
	maxSide        = 60 * vg.Inch // bounds the memory of a PNG
	inchesPerPanel = 1.7
	panelGap       = 8
	margin         = 8
	pngDotsPerInch = 150
)

// Save writes a figure to the named file, whose extension gives the format: .png, .svg or
// .pdf. It is nine inches wide, and the file is replaced atomically.
func Save(name string, f Figure) error {
	format, err := formatOf(name)
	if err != nil {
		return err
	}
	var file bytes.Buffer
	if err := Write(&file, f, format, savedWidth, savedHeight(f)); err != nil {
		return err
	}
	return atomicfile.Write(name, file.Bytes())
}

// formatOf returns the format that a file's extension stands for.
func formatOf(name string) (Format, error) {
	switch strings.ToLower(filepath.Ext(name)) {
	case ".png":
		return PNG, nil
	case ".svg":
		return SVG, nil
	case ".pdf":
		return PDF, nil
	default:
		return 0, argumentError("the name %q must end in .png, .svg or .pdf", name)
	}
}

// savedHeight returns the height that [Save] gives a figure, which grows with its panels.
func savedHeight(f Figure) vg.Length {
	panels, ok := f.(Panels)
	if !ok {
		return minSavedHeight
	}
	height := vg.Length(len(panels)) * inchesPerPanel * vg.Inch
	return min(max(minSavedHeight, height), maxSide)
}

// Write writes a figure in a format, at a width and a height of 2 to 60 inches.
func Write(w io.Writer, f Figure, format Format, width, height vg.Length) error {
	if w == nil || isEmpty(f) {
		return argumentError("the writer or the figure is nil or empty")
	}
	fits := min(width, height) >= minSide && max(width, height) <= maxSide
	if !fits {
		return argumentError("the width and the height must each be from 2 to 60 inches, as 9*vg.Inch is")
	}
	canvas, err := newCanvas(format, width, height)
	if err != nil {
		return err
	}

	page := draw.New(canvas)
	page.SetColor(color.White)
	page.Fill(page.Path())
	f.Draw(draw.Crop(page, margin, -margin, margin, -margin))

	_, err = canvas.WriteTo(w)
	return err
}

// isEmpty reports whether a figure, or any panel of it, has nothing to draw.
func isEmpty(f Figure) bool {
	switch f := f.(type) {
	case nil:
		return true
	case *plot.Plot:
		return f == nil
	case Panels:
		return len(f) == 0 || slices.Contains(f, nil)
	default:
		return false
	}
}

// newCanvas returns a blank canvas that writes the given format.
func newCanvas(format Format, width, height vg.Length) (vg.CanvasWriterTo, error) {
	switch format {
	case PNG:
		image := vgimg.NewWith(vgimg.UseWH(width, height), vgimg.UseDPI(pngDotsPerInch))
		return textCanvas{CanvasWriterTo: vgimg.PngCanvas{Canvas: image}}, nil
	case SVG:
		return vgsvg.New(width, height), nil
	case PDF:
		return textCanvas{CanvasWriterTo: vgpdf.New(width, height), onlyWindows1252: true}, nil
	default:
		return nil, argumentError("the format must be PNG, SVG or PDF")
	}
}

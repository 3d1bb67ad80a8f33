package chart

import (
	"bytes"
	"fmt"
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

	"github.com/crudevol/crudevol"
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
	for i, row := range plot.Align(column, draw.Tiles{Rows: len(ps), Cols: 1, PadY: 8}, c) {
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

// Save writes a figure to the named file, whose extension gives the format: .png, .svg or
// .pdf. It is nine inches wide, and the file is replaced atomically.
func Save(name string, f Figure) error {
	format := slices.Index([]string{".png", ".svg", ".pdf"}, strings.ToLower(filepath.Ext(name)))
	if format < 0 {
		return fmt.Errorf("chart: %w: the name %q must end in .png, .svg or .pdf", crudevol.ErrArgument, name)
	}
	height := 4 * vg.Inch
	if panels, ok := f.(Panels); ok {
		height = min(max(height, vg.Length(len(panels))*1.7*vg.Inch), largest)
	}
	var file bytes.Buffer
	if err := Write(&file, f, Format(format), 9*vg.Inch, height); err != nil {
		return err
	}
	return atomicfile.Write(name, file.Bytes())
}

const largest = 60 * vg.Inch

// Write writes a figure in a format, at a width and a height of 2 to 60 inches.
func Write(w io.Writer, f Figure, format Format, width, height vg.Length) error {
	panels, stacked := f.(Panels)
	if p, single := f.(*plot.Plot); w == nil || f == nil || single && p == nil || stacked && (len(panels) == 0 || slices.Contains(panels, nil)) {
		return fmt.Errorf("chart: %w: the writer or the figure is nil or empty", crudevol.ErrArgument)
	}
	if !(min(width, height) >= 2*vg.Inch && max(width, height) <= largest) {
		return fmt.Errorf("chart: %w: the width and the height must each be from 2 to 60 inches, as 9*vg.Inch is", crudevol.ErrArgument)
	}
	var canvas vg.CanvasWriterTo
	switch format {
	case PNG:
		canvas = lettering{CanvasWriterTo: vgimg.PngCanvas{Canvas: vgimg.NewWith(vgimg.UseWH(width, height), vgimg.UseDPI(150))}}
	case SVG:
		canvas = vgsvg.New(width, height)
	case PDF:
		canvas = lettering{CanvasWriterTo: vgpdf.New(width, height), western: true}
	default:
		return fmt.Errorf("chart: %w: the format must be PNG, SVG or PDF", crudevol.ErrArgument)
	}
	const margin = 8
	whole := draw.New(canvas)
	whole.SetColor(color.White)
	whole.Fill(whole.Path())
	f.Draw(draw.Crop(whole, margin, -margin, margin, -margin))
	_, err := canvas.WriteTo(w)
	return err
}

package chart

import (
	"image/color"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/crudevol/crudevol/internal/support/text"
)

const opaque = 0xff

// The colours of Okabe and Ito (2008), without the yellow that is lost on white.
var (
	blue      = color.NRGBA{R: 0x00, G: 0x72, B: 0xb2, A: opaque}
	vermilion = color.NRGBA{R: 0xd5, G: 0x5e, B: 0x00, A: opaque}
	green     = color.NRGBA{R: 0x00, G: 0x9e, B: 0x73, A: opaque}
	purple    = color.NRGBA{R: 0xcc, G: 0x79, B: 0xa7, A: opaque}
	orange    = color.NRGBA{R: 0xe6, G: 0x9f, B: 0x00, A: opaque}
	skyBlue   = color.NRGBA{R: 0x56, G: 0xb4, B: 0xe9, A: opaque}
	black     = color.NRGBA{R: 0x00, G: 0x00, B: 0x00, A: opaque}
)

// palette gives the order in which series take the colours.
var palette = []color.NRGBA{blue, vermilion, green, purple, orange, skyBlue, black}

// grey is for what stands behind the data.
var grey = color.NRGBA{R: 0x99, G: 0x99, B: 0x99, A: opaque}

// The widths of lines, in points.
const (
	outlineWidth    = 0.3 // around the bars of a histogram
	seriesWidth     = 0.8 // thin enough for thousands of days
	curveWidth      = 1.5 // of a smooth function
	legendLineWidth = 2   // thick enough for the colour to show
)

// The sizes of letters and of the gaps around them, in points.
const (
	titleSize     = 12
	axisLabelSize = 9.5
	tickLabelSize = 8.5
	legendSize    = 9

	titlePadding     = 6
	axisLabelPadding = 4
	tickLength       = 4
	legendPadding    = 3
	legendLineLength = 16
	legendGap        = 10 // between the data and the legend
)

// solidLine returns the usual line in the given colour.
func solidLine(c color.NRGBA) draw.LineStyle {
	return draw.LineStyle{Color: c, Width: seriesWidth}
}

// seriesLine returns the style of line i of a chart. Each time the colours run out they begin
// again, with longer dashes.
func seriesLine(i int) draw.LineStyle {
	const dash = 2
	style := solidLine(palette[i%len(palette)])
	repeats := vg.Length(i / len(palette))
	if repeats > 0 {
		style.Dashes = []vg.Length{dash * repeats, dash}
	}
	return style
}

// overlaidLine returns the style of line i of n that share a plot. The first is the widest.
func overlaidLine(i, n int) draw.LineStyle {
	const widest, thinnest = 1.5, 0.6
	style := seriesLine(i)
	if n > 1 {
		style.Width = widest - (widest-thinnest)*vg.Length(i)/vg.Length(n-1)
	}
	return style
}

// headroom is the share of a plot's height that is free above the data, and again below.
const headroom = 0.05

// withHeadroom is a scale that keeps a strip free above and below the data, so that a line along
// a bound, such as a weight of 1, stands clear of the frame.
type withHeadroom struct{ scale plot.Normalizer }

// Normalize implements [plot.Normalizer].
func (h withHeadroom) Normalize(low, high, x float64) float64 {
	return headroom + (1-2*headroom)*h.scale.Normalize(low, high, x)
}

// tint returns a colour mixed with white. A strength of 0 is white, and 1 the colour itself.
func tint(c color.NRGBA, strength float64) color.NRGBA {
	const white = 255
	mix := func(v uint8) uint8 { return uint8(white - strength*float64(white-v)) }
	return color.NRGBA{R: mix(c.R), G: mix(c.G), B: mix(c.B), A: opaque}
}

func sansSerif(size vg.Length) font.Font {
	return font.Font{Typeface: "Liberation", Variant: "Sans", Size: size}
}

// newPlot returns an empty plot in the package's style.
func newPlot(title, xLabel, yLabel string) *plot.Plot {
	p := plot.New()
	p.Title.Text = text.Printable(title)
	p.Title.TextStyle.Font = sansSerif(titleSize)
	p.Title.Padding = titlePadding

	styleAxis(&p.X, xLabel)
	styleAxis(&p.Y, yLabel)
	p.Y.Scale = withHeadroom{scale: plot.LinearScale{}}
	p.Y.Tick.Marker = headroomTicks{}

	p.Legend.TextStyle.Font = sansSerif(legendSize)
	p.Legend.Top = true
	p.Legend.Padding = legendPadding
	p.Legend.ThumbnailWidth = legendLineLength

	gridColour := tint(grey, 0.3)
	grid := plotter.NewGrid()
	grid.Vertical.Color = gridColour
	grid.Horizontal.Color = gridColour
	p.Add(grid, legendSpacer{})
	return p
}

func styleAxis(axis *plot.Axis, label string) {
	axis.Label.Text = text.Printable(label)
	axis.Label.TextStyle.Font = sansSerif(axisLabelSize)
	axis.Label.Padding = axisLabelPadding
	axis.Tick.Label.Font = sansSerif(tickLabelSize)
	axis.Tick.Length = tickLength
	axis.Tick.Marker = roundTicks{}
}

// legendSpacer keeps a strip at the right of a plot free for whatever its legend holds.
type legendSpacer struct{}

// Plot draws nothing.
func (legendSpacer) Plot(draw.Canvas, *plot.Plot) {}

// GlyphBoxes claims a box as wide as the legend at the right edge of the data, for which the plot
// then makes room.
func (legendSpacer) GlyphBoxes(p *plot.Plot) []plot.GlyphBox {
	legendWidth := max(p.Legend.Rectangle(draw.Canvas{}).Size().X, 0)
	strip := vg.Rectangle{Max: vg.Point{X: legendWidth + legendGap, Y: 1}}
	return []plot.GlyphBox{{X: 1, Y: 0.5, Rectangle: strip}}
}

// addLegend adds an entry to the legend, unless the name is empty. It shortens a long name.
func addLegend(p *plot.Plot, name string, thumbnail plot.Thumbnailer) {
	const (
		maxLetters = 36
		ellipsis   = "..."
	)
	if name == "" {
		return
	}
	letters := []rune(text.Printable(name))
	label := string(letters)
	if len(letters) > maxLetters {
		label = string(letters[:maxLetters-len(ellipsis)]) + ellipsis
	}
	p.Legend.Add(label, thumbnail)
}

// addLine draws a line through the points.
func addLine(p *plot.Plot, name string, points plotter.XYs, style draw.LineStyle) {
	p.Add(&plotter.Line{XYs: points, LineStyle: style})
	style.Width = legendLineWidth
	addLegend(p, name, &plotter.Line{LineStyle: style})
}

// addBand shades the area between two lines.
func addBand(p *plot.Plot, name string, lower, upper plotter.XYs, shade color.Color) {
	// The outline runs along the lower line, and back along the upper.
	outline := slices.Concat(lower, upper)
	slices.Reverse(outline[len(lower):])

	band := &plotter.Polygon{XYs: []plotter.XYs{outline}, Color: shade}
	p.Add(band)
	addLegend(p, name, band)
}

// addPoints draws a dot at each point.
func addPoints(p *plot.Plot, name string, points plotter.XYs, c color.Color, radius vg.Length) {
	dots := &plotter.Scatter{
		XYs:        points,
		GlyphStyle: draw.GlyphStyle{Color: c, Radius: radius, Shape: draw.CircleGlyph{}},
	}
	p.Add(dots)
	addLegend(p, name, dots)
}

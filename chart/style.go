package chart

import (
	"image/color"
	"math"
	"strconv"
	"time"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/crudevol/crudevol/internal/support/text"
)

// palette is that of Okabe and Ito (2008), without the yellow that is lost on white.
var palette = []color.NRGBA{
	{0x00, 0x72, 0xb2, 0xff}, {0xd5, 0x5e, 0x00, 0xff}, {0x00, 0x9e, 0x73, 0xff}, {0xcc, 0x79, 0xa7, 0xff},
	{0xe6, 0x9f, 0x00, 0xff}, {0x56, 0xb4, 0xe9, 0xff}, {0x00, 0x00, 0x00, 0xff},
}

var grey = color.NRGBA{0x99, 0x99, 0x99, 0xff}

// lineStyle returns that of the i'th line. Dashes take over when the colours run out.
func lineStyle(i int) draw.LineStyle {
	style := draw.LineStyle{Color: palette[i%len(palette)], Width: 0.8}
	if round := vg.Length(i / len(palette)); round > 0 {
		style.Dashes = []vg.Length{2 * round, 2}
	}
	return style
}

// tint returns a colour mixed with white.
func tint(c color.NRGBA, strength float64) color.NRGBA {
	mix := func(v uint8) uint8 { return uint8(255 - strength*float64(255-v)) }
	return color.NRGBA{mix(c.R), mix(c.G), mix(c.B), 0xff}
}

func newPlot(title, x, y string) *plot.Plot {
	p := plot.New()
	sans := func(size vg.Length) font.Font { return font.Font{Typeface: "Liberation", Variant: "Sans", Size: size} }
	p.Title.Text, p.Title.TextStyle.Font, p.Title.Padding = text.Printable(title), sans(12), 6
	p.X.Label.Text, p.Y.Label.Text = text.Printable(x), text.Printable(y)
	for _, axis := range []*plot.Axis{&p.X, &p.Y} {
		axis.Label.TextStyle.Font, axis.Tick.Label.Font, axis.Label.Padding, axis.Tick.Length = sans(9.5), sans(8.5), 4, 4
		axis.Tick.Marker = roundTicks{}
	}
	p.Legend.TextStyle.Font, p.Legend.Top, p.Legend.Padding, p.Legend.ThumbnailWidth = sans(9), true, 3, 16
	grid := plotter.NewGrid()
	grid.Vertical.Color, grid.Horizontal.Color = tint(grey, 0.3), tint(grey, 0.3)
	p.Add(grid, legendRoom{})
	return p
}

// legendRoom keeps a strip at the right of a plot free for whatever its legend holds.
type legendRoom struct{}

func (legendRoom) Plot(draw.Canvas, *plot.Plot) {}

func (legendRoom) GlyphBoxes(p *plot.Plot) []plot.GlyphBox {
	width := max(p.Legend.Rectangle(draw.Canvas{}).Size().X, 0)
	return []plot.GlyphBox{{X: 1, Y: 0.5, Rectangle: vg.Rectangle{Max: vg.Point{X: width + 10, Y: 1}}}}
}

func addLine(p *plot.Plot, name string, xys plotter.XYs, style draw.LineStyle) {
	p.Add(&plotter.Line{XYs: xys, LineStyle: style})
	style.Width = 2 // so that the colour shows
	addLegend(p, name, &plotter.Line{LineStyle: style})
}

func addLegend(p *plot.Plot, name string, thumbnail plot.Thumbnailer) {
	const longest = 36
	if label := []rune(text.Printable(name)); len(label) > longest {
		p.Legend.Add(string(label[:longest-3])+"...", thumbnail)
	} else if name != "" {
		p.Legend.Add(string(label), thumbnail)
	}
}

// addBand shades the area between two lines.
func addBand(p *plot.Plot, name string, lower, upper plotter.XYs, shade color.Color) {
	ring := append(plotter.XYs(nil), lower...)
	for k := range upper {
		ring = append(ring, upper[len(upper)-1-k])
	}
	band := &plotter.Polygon{XYs: []plotter.XYs{ring}, Color: shade}
	p.Add(band)
	addLegend(p, name, band)
}

func addPoints(p *plot.Plot, name string, xys plotter.XYs, c color.Color, radius vg.Length) {
	points := &plotter.Scatter{XYs: xys, GlyphStyle: draw.GlyphStyle{Color: c, Radius: radius, Shape: draw.CircleGlyph{}}}
	p.Add(points)
	addLegend(p, name, points)
}

// roundTicks marks an axis at up to eight multiples of 1, 2 or 5 times a power of ten.
type roundTicks struct{}

func (roundTicks) Ticks(from, to float64) (ticks []plot.Tick) {
	step := math.Pow10(int(math.Floor(math.Log10((to - from) / 8))))
	for _, factor := range []float64{2, 2.5, 2} {
		if (to-from)/step > 8 {
			step *= factor
		}
	}
	for k := 0.0; k <= 8 && (math.Ceil(from/step)+k)*step <= to+1e-9*step; k++ {
		value := (math.Ceil(from/step) + k) * step
		ticks = append(ticks, plot.Tick{Value: value, Label: strconv.FormatFloat(value, 'g', 9, 64)})
	}
	return ticks
}

// LogScale gives each plot a logarithmic vertical axis, so that a few spikes do not flatten
// the rest. It leaves a plot alone unless its values are positive and span a factor of 20.
func LogScale(plots ...*plot.Plot) {
	for _, p := range plots {
		if p != nil && p.Y.Min > 0 && p.Y.Max > 20*p.Y.Min {
			p.Y.Scale, p.Y.Tick.Marker = plot.LogScale{}, decadeTicks{}
		}
	}
}

// decadeTicks marks a logarithmic axis at powers of ten, and at three times those if they are few.
type decadeTicks struct{}

func (decadeTicks) Ticks(from, to float64) (ticks []plot.Tick) {
	decades := math.Log10(to / from)
	for power := int(math.Floor(math.Log10(from))); math.Pow10(power) <= to; power += 1 + int(decades/6) {
		for _, factor := range []float64{1, 3} {
			if value := factor * math.Pow10(power); value >= from && value <= to && (factor == 1 || decades < 3.5) {
				ticks = append(ticks, plot.Tick{Value: value, Label: strconv.FormatFloat(value, 'g', 6, 64)})
			}
		}
	}
	return ticks
}

// dateTicks marks an axis of Unix times at up to ten whole years, months or days.
type dateTicks struct{}

func (dateTicks) Ticks(from, to float64) (ticks []plot.Tick) {
	const day = 24 * 60 * 60
	first := time.Unix(int64(from), 0).UTC()
	mark := func(t time.Time, layout string) {
		if x := float64(t.Unix()); x >= from && x <= to {
			ticks = append(ticks, plot.Tick{Value: x, Label: t.Format(layout)})
		}
	}
	if days := int((to-from)/day/6) + 1; days < 20 {
		for k := range 8 {
			mark(first.Truncate(day*time.Second).AddDate(0, 0, k*days), time.DateOnly)
		}
		return ticks
	}
	months := 1
	for _, longer := range []int{2, 3, 6, 12, 24, 60, 120, 240, 600, 1200, 12000} {
		if (to-from)/(30.4*day*float64(months)) > 10 {
			months = longer
		}
	}
	layout := "2006"
	if months < 12 {
		layout = "2006-01"
	}
	start := (12*first.Year() + int(first.Month()) - 1) / months * months
	for k := range 12 {
		mark(time.Date(0, time.Month(1+start+k*months), 1, 0, 0, 0, 0, time.UTC), layout)
	}
	return ticks
}

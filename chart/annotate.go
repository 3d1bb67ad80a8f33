package chart

import (
	"math"
	"strings"
	"time"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/crudevol/crudevol/internal/support/text"
)

// plotsOf returns the plots of a figure. One that is nil or of another package has none, so that
// a chart can be annotated before its error is looked at.
func plotsOf(f Figure) Panels {
	if isEmpty(f) {
		return nil
	}
	switch f := f.(type) {
	case *plot.Plot:
		return Panels{f}
	case Panels:
		return f
	default:
		return nil
	}
}

// Subtitle adds a line beneath a figure's title, for what the data do not tell: the model, the
// asset or the level, as in "1% VaR of WTI, under GJR with t errors". A long one is wrapped.
// Like the other annotations, it does nothing to a nil figure.
func Subtitle(f Figure, subtitle string) {
	plots := plotsOf(f)
	if len(plots) == 0 || subtitle == "" {
		return
	}
	title := &plots[0].Title
	title.Text = strings.TrimPrefix(title.Text+"\n"+wrap(text.Printable(subtitle)), "\n")
}

// wrap breaks a text between words, into lines that fit the width of a saved figure.
func wrap(s string) string {
	const maxLetters = 100
	var lines []string
	for _, word := range strings.Fields(s) {
		last := len(lines) - 1
		if last >= 0 && len([]rune(lines[last]+" "+word)) <= maxLetters {
			lines[last] += " " + word
		} else {
			lines = append(lines, word)
		}
	}
	return strings.Join(lines, "\n")
}

// NamePeriod says what a period is, such as "day" or "month", on the axes that speak of one:
// "% a period" becomes "% a month", and "Periods ahead" becomes "Months ahead".
func NamePeriod(f Figure, period string) {
	if period == "" {
		return
	}
	period = text.Printable(period)
	letters := []rune(period)
	capitalized := strings.ToUpper(string(letters[0])) + string(letters[1:])
	names := strings.NewReplacer("a period", "a "+period, "Period", capitalized)
	for _, p := range plotsOf(f) {
		p.X.Label.Text = names.Replace(p.X.Label.Text)
		p.Y.Label.Text = names.Replace(p.Y.Label.Text)
	}
}

// Level is a constant to draw beside a series, such as the 1:1 hedge or the OLS ratio.
type Level struct {
	Name  string
	Value float64
}

// AddLevels draws a horizontal reference line at each level in every panel, each with its own
// dashes, and widens the axis to show it. The first panel's legend names them. A level that is
// not finite, or not positive on a logarithmic axis, is left out.
func AddLevels(f Figure, levels ...Level) {
	dashes := [][]vg.Length{{6, 3}, {1.2, 2}, {6, 2, 1.2, 2}}
	for i, p := range plotsOf(f) {
		for k, level := range levels {
			drawable := math.Abs(level.Value) <= maxValue && (level.Value > 0 || !isLogarithmic(p))
			if !drawable {
				continue
			}
			style := solidLine(black)
			style.Dashes = dashes[k%len(dashes)]
			p.Add(horizontalLine{y: level.Value, style: style})
			if i == 0 {
				addLegend(p, level.Name, &plotter.Line{LineStyle: style})
			}
		}
	}
}

// AddDivider draws a dashed vertical line at a date in every panel, such as the first day out of sample.
// The first panel's legend names it. A panel whose dates do not reach so far is left alone.
func AddDivider(f Figure, name string, date time.Time) {
	style := solidLine(black)
	style.Dashes = []vg.Length{2, 3} // so that a spike on that very date shows through
	x := float64(date.Unix())
	for _, p := range plotsOf(f) {
		if x < p.X.Min || x > p.X.Max {
			continue
		}
		p.Add(verticalLine{x: x, style: style})
		addLegend(p, name, &plotter.Line{LineStyle: style})
		name = ""
	}
}

// horizontalLine runs across the data, whatever range they come to have.
type horizontalLine struct {
	y     float64
	style draw.LineStyle
}

// Plot implements [plot.Plotter].
func (l horizontalLine) Plot(c draw.Canvas, p *plot.Plot) {
	if l.y < p.Y.Min || l.y > p.Y.Max {
		return
	}
	y := c.Y(p.Y.Norm(l.y))
	c.StrokeLine2(l.style, c.Min.X, y, c.Max.X, y)
}

// DataRange implements [plot.DataRanger]. It claims no range of time.
func (l horizontalLine) DataRange() (xMin, xMax, yMin, yMax float64) {
	return math.Inf(1), math.Inf(-1), l.y, l.y
}

// verticalLine runs from the bottom of a plot to its top.
type verticalLine struct {
	x     float64
	style draw.LineStyle
}

// Plot implements [plot.Plotter].
func (l verticalLine) Plot(c draw.Canvas, p *plot.Plot) {
	x := c.X(p.X.Norm(l.x))
	if c.ContainsX(x) {
		c.StrokeLine2(l.style, x, c.Min.Y, x, c.Max.Y)
	}
}

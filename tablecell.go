package crudevol

import (
	"strconv"

	"github.com/crudevol/crudevol/internal/support/table"
	"github.com/crudevol/crudevol/internal/support/text"
)

// Cell is one entry of a [Table]: a text, a number or a missing value, perhaps with significance
// stars and a second figure in brackets. The zero value is an empty cell.
type Cell struct{ cell table.Cell }

// TextCell returns a cell that is text in every format, whatever it holds.
func TextCell(s string) Cell {
	return Cell{cell: table.Cell{Figure: table.Figure{Kind: table.Text, Shown: s}}}
}

// MissingCell returns a cell whose value does not exist. It prints as a dash.
func MissingCell() Cell {
	return Cell{cell: table.Cell{Figure: table.Figure{Kind: table.Missing, Shown: text.Missing}}}
}

// NumberCell returns x, shown with a fixed number of decimals. NaN and infinity are missing values.
func NumberCell(x float64, decimals int) Cell { return FormattedCell(x, fixed(x, decimals)) }

// IntCell returns a whole number.
func IntCell(n int) Cell { return FormattedCell(float64(n), strconv.Itoa(n)) }

// PercentCell returns a share, shown in percent: 0.25 prints as 25%, and is 0.25 in CSV.
func PercentCell(share float64, decimals int) Cell {
	return FormattedCell(share, fixed(100*share, decimals)+"%")
}

// FormattedCell returns x, shown in a format of your own, such as "1,250" or "<0.001". CSV has x itself.
func FormattedCell(x float64, shown string) Cell {
	if notFinite(x) {
		return MissingCell()
	}
	return Cell{cell: table.Cell{Figure: table.Figure{Kind: table.Number, Shown: shown, Value: x}}}
}

func fixed(x float64, decimals int) string {
	const maxDecimals = 30
	return strconv.FormatFloat(x, 'f', min(max(decimals, 0), maxDecimals), 64)
}

// WithStars returns c marked by a p-value: *** below 0.01, ** below 0.05 and * below 0.1.
func (c Cell) WithStars(p float64) Cell {
	c.cell.Tested, c.cell.Stars = true, 0
	for _, level := range [table.MaxStars]float64{0.1, 0.05, 0.01} {
		if p < level {
			c.cell.Stars++
		}
	}
	return c
}

// WithBeneath returns c with a figure in brackets on the line beneath, such as its t-ratio.
func (c Cell) WithBeneath(figure Cell) Cell {
	c.cell.Bracket, c.cell.Beside = figure.cell.Figure, false
	return c
}

// WithBeside returns c with a figure in brackets on the same line, such as its p-value.
func (c Cell) WithBeside(figure Cell) Cell {
	c.cell.Bracket, c.cell.Beside = figure.cell.Figure, true
	return c
}

// Value returns the cell's number with every digit, and whether it holds one.
func (c Cell) Value() (float64, bool) { return c.cell.Value, c.cell.Kind == table.Number }

// String returns the cell as it is shown, on one line.
func (c Cell) String() string { return c.cell.String() }

package layout

import (
	"github.com/crudevol/crudevol/dataset/internal/cell"
	"github.com/crudevol/crudevol/dataset/internal/grid"
)

// barNames are the columns of a price bar, in their usual order.
var barNames = []string{"Open", "High", "Low", "Close", "Volume"}

// barPrices is how many of those columns are prices.
const barPrices = 4

// bar holds the prices of one period.
type bar struct{ open, high, low, close float64 }

// isConsistent reports whether the high and low enclose the open and close.
func (b bar) isConsistent() bool {
	return b.high >= max(b.open, b.close) && b.low <= min(b.open, b.close)
}

// nameBars names the columns of a file without headings if the first four
// behave as the open, high, low and close of a bar do.
func (l *Layout) nameBars(body []grid.Row) {
	var columns []int
	for _, c := range l.Blocks[0].Values {
		if mostCells(body, c, cell.IsNumber) {
			columns = append(columns, c)
		}
	}
	if len(columns) < barPrices {
		return
	}
	if !behaveAsBars(body, columns, '.') && !behaveAsBars(body, columns, ',') {
		return
	}

	for k := range min(len(columns), len(barNames)) {
		l.Names[columns[k]] = barNames[k]
	}
}

// behaveAsBars reports whether most rows are bars under a decimal mark, and nearly all of those consistent.
func behaveAsBars(body []grid.Row, columns []int, mark byte) bool {
	const minConsistentPercent = 90

	var bars, consistent int
	var rose, fell bool
	for _, row := range body {
		b, ok := readBar(row, columns, mark)
		if !ok {
			continue
		}
		bars++
		if b.isConsistent() {
			consistent++
		}
		rose = rose || b.close > b.open
		fell = fell || b.close < b.open
	}

	// Four markets at different levels could be consistent too, but would not cross.
	crosses := rose && fell
	return crosses && 2*bars > len(body) && 100*consistent >= minConsistentPercent*bars
}

// readBar reads the first four of some columns as a bar.
func readBar(row grid.Row, columns []int, mark byte) (bar, bool) {
	var prices [barPrices]float64
	for k := range prices {
		x, ok := cell.Number(row.Cell(columns[k]), mark)
		if !ok {
			return bar{}, false
		}
		prices[k] = x
	}
	return bar{open: prices[0], high: prices[1], low: prices[2], close: prices[3]}, true
}

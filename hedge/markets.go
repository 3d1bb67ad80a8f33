package hedge

import (
	"fmt"
	"slices"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/support/text"
)

// MarketsTable sets the comparisons of several markets side by side, as Table 9 of Chang, McAleer and
// Tansuchat (2011) has Brent beside WTI. It has a row for each hedge that any of them names.
func MarketsTable(markets ...*Comparison) (*crudevol.Table, error) {
	if len(markets) == 0 || slices.Contains(markets, nil) {
		return nil, fmt.Errorf("hedge: %w: there is no comparison, or one is nil; get each from Compare",
			crudevol.ErrArgument)
	}
	t := crudevol.NewTable("In-sample hedges, by market", "Hedge")
	for _, figure := range comparisonColumns {
		for _, c := range markets {
			t.Columns = append(t.Columns, crudevol.Column{Name: c.Spot + "/" + c.Futures, Group: figure})
		}
	}

	addRow := func(label string, cellsOf func(*Comparison) []crudevol.Cell) {
		var cells []crudevol.Cell
		for figure := range comparisonColumns {
			for _, c := range markets {
				cells = append(cells, cellsOf(c)[figure])
			}
		}
		t.AddRow(label, cells...)
	}
	addRow("Unhedged", (*Comparison).unhedgedCells)
	for _, name := range hedgeNames(markets) {
		addRow(name, func(c *Comparison) []crudevol.Cell { return c.cellsOf(name) })
	}

	for _, c := range markets {
		t.Notes = append(t.Notes, text.Printable(c.Spot+"/"+c.Futures)+": "+c.sample()+".")
	}
	t.Notes = append(t.Notes, inSampleCaveat, effectivenessCaveat)
	return t, nil
}

// hedgeNames returns the name of each hedge once, in the order in which they first appear.
func hedgeNames(markets []*Comparison) []string {
	var names []string
	for _, c := range markets {
		for _, h := range c.Hedges {
			if !slices.Contains(names, h.Name) {
				names = append(names, h.Name)
			}
		}
	}
	return names
}

// cellsOf returns the figures of the named hedge, which are missing if the comparison lacks it.
func (c *Comparison) cellsOf(name string) []crudevol.Cell {
	for _, h := range c.Hedges {
		if h.Name == name {
			return h.cells()
		}
	}
	return slices.Repeat([]crudevol.Cell{crudevol.MissingCell()}, len(comparisonColumns))
}

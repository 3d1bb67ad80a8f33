package layout

import (
	"fmt"

	"github.com/crudevol/crudevol/dataset/internal/grid"
	"github.com/crudevol/crudevol/dataset/internal/words"
)

// SymbolCheck makes sure that rows which are read one at a time are one series.
// A contract may follow another of its market, but none may come back.
type SymbolCheck struct{ columns []symbolColumn }

type symbolColumn struct {
	index   int
	label   words.Label
	current string
	past    map[string]bool
}

// NewSymbolCheck returns a check on the columns of symbols and contracts, if the first rows have any.
func (l *Layout) NewSymbolCheck(head []grid.Row) *SymbolCheck {
	check := &SymbolCheck{}
	for c, name := range l.Names {
		label := words.LabelOf(name)
		isSymbol := label == words.Symbol || label == words.Contract
		if isSymbol && c != l.Blocks[0].Date && !anyCell(head, c, isDecimalNumber) {
			check.columns = append(check.columns, symbolColumn{index: c, label: label, past: map[string]bool{}})
		}
	}
	return check
}

// Row returns an error if a row of data belongs to another series than the rows before it.
func (s *SymbolCheck) Row(row grid.Row) error {
	for k := range s.columns {
		c := &s.columns[k]
		symbol := row.Cell(c.index)
		if symbol == c.current || symbol == "" {
			continue
		}
		isOtherMarket := c.current != "" && marketOf(symbol, c.label) != marketOf(c.current, c.label)
		if isOtherMarket || c.past[symbol] {
			return fmt.Errorf("%v follows %s, and a feed is one series; give each symbol a file of its own",
				excerpt(row, c.index), words.Quote(c.current))
		}
		c.past[symbol] = true
		c.current = symbol
	}
	return nil
}

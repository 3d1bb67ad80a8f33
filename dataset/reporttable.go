package dataset

import (
	"strings"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/support/text"
)

// Table returns a row for each note: its text, how many dates it concerns, and the first and last of them.
func (r Report) Table() *crudevol.Table {
	t := crudevol.NewTable("Notes on the data", "Finding", "Columns", "Dates", "First", "Last")
	t.Columns[1].Left = true
	for _, n := range r {
		cells := []crudevol.Cell{crudevol.TextCell(strings.Join(n.Columns, ", "))}
		if len(n.Dates) > 0 {
			first, last := text.Date(n.Dates[0]), text.Date(n.Dates[len(n.Dates)-1])
			cells = append(cells, crudevol.IntCell(len(n.Dates)), crudevol.TextCell(first), crudevol.TextCell(last))
		}
		t.AddRow(n.Text, cells...)
	}
	return t
}

package cli

import (
	"fmt"
	"slices"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/support/text"
)

// Fit is one column of a table of estimates.
type Fit struct {
	Name string
	crudevol.Outcome

	// Extra goes at the foot of the column, below the information criteria.
	Extra []Cell
}

// Cell is an entry in a table of estimates.
type Cell struct {
	Row  string // the row's label
	Text string
}

// Notes returns a line for each warning of the fit, or one that says why it failed.
func (f Fit) Notes() string {
	if f.Err != nil {
		return LeftOut(f.Name, f.Err)
	}
	var notes string
	for _, warning := range f.Estimate.Warnings {
		notes += fmt.Sprintf("%s: %s.\n", f.Name, text.Printable(warning.Message))
	}
	return notes
}

// LeftOut returns the line that says why a table lacks a model.
func LeftOut(name string, err error) string {
	return fmt.Sprintf("%s is left out: %v\n", name, err)
}

// Estimates prints fits side by side, a column each, with the t ratio beside each estimate.
func (p *Program) Estimates(fits []Fit) {
	header := []string{"Estimate (robust t)"}
	table := labeledRows{columns: len(fits)}
	var notes string
	for column, f := range fits {
		header = append(header, f.Name)
		notes += f.Notes()
		if f.Err == nil {
			table.merge(column, 0, f.paramCells())
		}
	}
	// The summaries go below the parameters of all the fits.
	for column, f := range fits {
		if f.Err == nil {
			table.merge(column, len(table.rows), f.summaryCells())
		}
	}

	p.Table(header, table.rows)
	if notes != "" {
		p.Print(notes)
	}
}

func (f Fit) paramCells() []Cell {
	var cells []Cell
	for _, param := range f.Estimate.Params {
		tRatio := text.Missing
		if param.HasStdErr {
			tRatio = fmt.Sprintf("%.1f", param.T)
		}
		cells = append(cells, Cell{Row: param.Name, Text: fmt.Sprintf("%.4f %7s", param.Value, "("+tRatio+")")})
	}
	return cells
}

func (f Fit) summaryCells() []Cell {
	cells := []Cell{
		{Row: "Log-likelihood", Text: fmt.Sprintf("%.2f", f.Estimate.LogLik)},
		{Row: "AIC", Text: fmt.Sprintf("%.2f", f.Estimate.AIC)},
		{Row: "BIC", Text: fmt.Sprintf("%.2f", f.Estimate.BIC)},
	}
	return append(cells, f.Extra...)
}

// labeledRows is a table whose columns need not have the same rows.
type labeledRows struct {
	columns int
	rows    [][]string // each is a label, then a cell for each column
}

// merge puts the cells of one column in the rows with their labels. A cell with a new label gets
// a new row below that of the cell before it, or at insertAt if it is the first.
func (t *labeledRows) merge(column, insertAt int, cells []Cell) {
	for _, cell := range cells {
		i := slices.IndexFunc(t.rows, func(row []string) bool { return row[0] == cell.Row })
		if i < 0 {
			i = insertAt
			row := make([]string, 1+t.columns)
			row[0] = cell.Row
			t.rows = slices.Insert(t.rows, i, row)
		}
		t.rows[i][1+column] = cell.Text
		insertAt = i + 1
	}
}

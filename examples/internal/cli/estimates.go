package cli

import (
	"fmt"
	"slices"
	"strings"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/support/text"
)

// Fit is one column of a table of estimates.
type Fit struct {
	Name string
	crudevol.Outcome

	// Extra goes at the foot of the column, below the observations.
	Extra []Cell
}

// Cell is an entry in a table of estimates.
type Cell struct {
	Row   string // the row's label
	Value crudevol.Cell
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

// Estimates prints and saves fits side by side, a column each, with the t-ratio beneath each estimate.
func (p *Program) Estimates(name string, fits []Fit) {
	var headings, failures []string
	estimates := make([]*crudevol.Estimate, len(fits))
	for column, f := range fits {
		headings = append(headings, f.Name)
		if f.Err != nil {
			failures = append(failures, strings.TrimSpace(f.Notes()))
			continue
		}
		estimates[column] = f.Estimate
	}
	if len(failures) == len(fits) {
		p.Print(strings.Join(failures, "\n"))
		return
	}

	t, err := crudevol.SideBySide(crudevol.TRatios, estimates, headings...)
	if err != nil {
		p.Unavailable(err)
		return
	}
	addExtraRows(t, fits)
	t.Notes = append(t.Notes, failures...)
	p.Tabulate(name, t)
}

// addExtraRows adds a row for each label among the fits' Extra cells.
func addExtraRows(t *crudevol.Table, fits []Fit) {
	var labels []string
	var rows [][]crudevol.Cell
	for column, f := range fits {
		for _, cell := range f.Extra {
			if !slices.Contains(labels, cell.Row) {
				labels = append(labels, cell.Row)
				rows = append(rows, make([]crudevol.Cell, len(fits)))
			}
			rows[slices.Index(labels, cell.Row)][column] = cell.Value
		}
	}
	for i, label := range labels {
		t.AddRow(label, rows[i]...)
	}
}

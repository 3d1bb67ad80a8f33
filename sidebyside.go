package crudevol

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/crudevol/crudevol/internal/support/text"
)

// Beneath says what a table has in brackets beneath each estimate.
type Beneath int

// The choices. Both rest on the standard errors of Bollerslev and Wooldridge (1992).
const (
	TRatios   Beneath = iota // robust t-ratios
	StdErrors                // robust standard errors
)

func (b Beneath) check() error {
	if b != TRatios && b != StdErrors {
		return fmt.Errorf("crudevol: %w: Beneath is %d: use TRatios or StdErrors", ErrArgument, b)
	}
	return nil
}

// column returns a column of estimates.
func (b Beneath) column(name string) Column {
	if b == StdErrors {
		return Column{Name: name, Bracket: "s.e."}
	}
	return Column{Name: name, Bracket: "t"}
}

func (b Beneath) legend() string {
	what := "t-ratios"
	if b == StdErrors {
		what = "standard errors"
	}
	return "Robust " + what + " are in brackets. Significant at *** 1%, ** 5%, * 10%."
}

// cell returns an estimate with its stars and its figure beneath.
func (b Beneath) cell(p Param) Cell {
	estimate := coefficientCell(p.Value)
	switch {
	case p.Fixed:
		return estimate.WithBeneath(fixedCell())
	case !p.HasStdErr:
		return estimate.WithBeneath(MissingCell())
	case b == StdErrors:
		return estimate.WithStars(p.P).WithBeneath(coefficientCell(p.StdErr))
	}
	return estimate.WithStars(p.P).WithBeneath(NumberCell(p.T, 2))
}

// coefficientCell shows four decimals, or an exponent if those would be fewer than two digits or too many.
func coefficientCell(x float64) Cell {
	const smallest, largest = 1e-3, 1e6
	if x != 0 && (math.Abs(x) < smallest || math.Abs(x) >= largest) {
		return FormattedCell(x, strconv.FormatFloat(x, 'e', 2, 64))
	}
	return NumberCell(x, 4)
}

// SideBySide returns a table with a column for each estimate and a row for each parameter that any
// of them has. Below come the log-likelihood, AIC, BIC, persistence and observations, and the notes
// have each fit's model and warnings. A nil estimate, of a fit that failed, gets an empty column.
//
// The names head the columns, one for each estimate. Without them the models or the assets do, or
// numbers if neither tells the columns apart.
//
// The row of a parameter that runs from one asset to another says which way. So BEKK's A[i,j], from
// i to j, never shares a row with VARMA-GARCH's, from j to i.
func SideBySide(beneath Beneath, estimates []*Estimate, names ...string) (*Table, error) {
	if err := beneath.check(); err != nil {
		return nil, err
	}
	if !slices.ContainsFunc(estimates, func(e *Estimate) bool { return e != nil }) {
		return nil, fmt.Errorf("crudevol: %w: there is no estimate to put in a table", ErrArgument)
	}
	if len(names) == 0 {
		names = defaultHeadings(estimates)
	}
	if len(names) != len(estimates) {
		return nil, fmt.Errorf("crudevol: %w: %s for %s: give one for each, or none",
			ErrArgument, text.Count(len(names), "name"), text.Count(len(estimates), "estimate"))
	}

	t := NewTable("", "Parameter")
	t.Notes = []string{beneath.legend()}
	params := alignedRows{columns: len(estimates), cells: map[string][]Cell{}}
	for column, e := range estimates {
		t.Columns = append(t.Columns, beneath.column(names[column]))
		if e != nil {
			params.merge(column, e, beneath)
			t.Notes = append(t.Notes, e.columnNotes(names[column])...)
		}
	}
	for _, label := range params.labels {
		t.AddRow(label, params.cells[label]...)
	}
	addFitRows(t, estimates)
	return t, nil
}

// defaultHeadings returns the shortest descriptions that tell the estimates apart.
func defaultHeadings(estimates []*Estimate) []string {
	var models, assets, both, numbers []string
	for i, e := range estimates {
		numbers = append(numbers, fmt.Sprintf("(%d)", i+1))
		if e == nil {
			continue
		}
		model, _, _ := strings.Cut(e.Model, ", ")
		asset := strings.Join(e.Assets, "/")
		models = append(models, model)
		assets = append(assets, asset)
		both = append(both, model+" "+asset)
	}
	for _, headings := range [][]string{models, assets, both} {
		if len(headings) == len(estimates) && allDiffer(headings) {
			return headings
		}
	}
	return numbers
}

// columnNotes says what the column with the given heading holds, and what is doubtful in it.
func (e *Estimate) columnNotes(heading string) []string {
	const maxAssetsNamed = 4
	assets := text.Count(len(e.Assets), "asset")
	if len(e.Assets) > 0 && len(e.Assets) <= maxAssetsNamed {
		assets = text.Printable(joinWithAnd(e.Assets))
	}
	prefix := text.Printable(heading) + ": "
	model := fmt.Sprintf("%s%s, for %s.", prefix, text.Printable(e.Model), assets)
	notes := []string{model}
	for _, note := range append(e.directionNotes(), e.cautions()...) {
		notes = append(notes, prefix+note)
	}
	return notes
}

// alignedRows holds the parameters of several fits, a row for each label.
type alignedRows struct {
	columns int
	labels  []string
	cells   map[string][]Cell
}

// merge fills one column. A parameter that no earlier fit has gets a row below the one before it.
func (r *alignedRows) merge(column int, e *Estimate, beneath Beneath) {
	next := 0
	for k, place := range e.places() {
		label := e.Params[k].Name
		if place.crossesAssets() {
			label += ": " + e.direction(place)
		}
		if r.cells[label] == nil {
			r.cells[label] = make([]Cell, r.columns)
			r.labels = slices.Insert(r.labels, next, label)
			next++
		} else {
			next = max(next, slices.Index(r.labels, label)+1)
		}
		r.cells[label][column] = beneath.cell(e.Params[k])
	}
}

// addFitRows adds a panel that says how well each model fits.
func addFitRows(t *Table, estimates []*Estimate) {
	addRow := func(label string, cell func(*Estimate) Cell) {
		cells := slices.Repeat([]Cell{MissingCell()}, len(estimates))
		for column, e := range estimates {
			if e != nil {
				cells[column] = cell(e)
			}
		}
		t.AddRow(label, cells...)
	}

	t.AddPanel("")
	addRow("Log-likelihood", func(e *Estimate) Cell { return NumberCell(e.LogLik, 2) })
	if slices.ContainsFunc(estimates, func(e *Estimate) bool { return e != nil && e.explainsMoreThanReturns() }) {
		addRow("Log-likelihood of the returns", func(e *Estimate) Cell { return NumberCell(e.ReturnsLogLik, 2) })
	}
	addRow("AIC", func(e *Estimate) Cell { return NumberCell(e.AIC, 2) })
	addRow("BIC", func(e *Estimate) Cell { return NumberCell(e.BIC, 2) })
	addRow("Persistence", func(e *Estimate) Cell { return NumberCell(e.Persistence, 4) })
	addRow("Observations", func(e *Estimate) Cell { return IntCell(e.Observations) })
	if slices.ContainsFunc(estimates, func(e *Estimate) bool { return e != nil && !e.Converged }) {
		addRow("Converged", (*Estimate).convergedCell)
	}
}

// convergedCell is yes or no, and 1 or 0 in CSV, where the notes are absent.
func (e *Estimate) convergedCell() Cell {
	if e.Converged {
		return FormattedCell(1, "yes")
	}
	return FormattedCell(0, "NO")
}

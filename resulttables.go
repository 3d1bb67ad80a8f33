package crudevol

import (
	"fmt"
	"math"
	"slices"

	"github.com/crudevol/crudevol/internal/support/text"
)

// paramCell returns a parameter or its standard error, as the tables of one fit show it.
func paramCell(x float64) Cell {
	const decimals = 6
	return FormattedCell(x, text.Number(x, decimals))
}

// Table returns the summary table, with a row for each parameter. If any runs from one asset to
// another, a last column says which way. See also [Estimate.ByEquation] and [SideBySide].
func (e *Estimate) Table() *Table {
	if e == nil {
		return &Table{Notes: []string{e.String()}}
	}
	t := NewTable(e.title(), "Parameter", "Estimate", "Robust s.e.", "t", "p")
	places := e.places()
	if slices.ContainsFunc(places, paramPlace.crossesAssets) {
		t.Columns = append(t.Columns, Column{Name: "Direction", Left: true})
	}
	for k, p := range e.Params {
		cells := p.cells()
		if places[k].crossesAssets() {
			cells = append(cells, TextCell(e.direction(places[k])))
		}
		t.AddRow(p.Name, cells...)
	}
	t.Notes = append(e.directionNotes(), e.cautions()...)
	return t
}

func (e *Estimate) title() string {
	title := fmt.Sprintf("%s\n%d observations, log-likelihood %.3f, AIC %.3f, BIC %.3f\n",
		text.Printable(e.Model), e.Observations, e.LogLik, e.AIC, e.BIC)
	if e.explainsMoreThanReturns() {
		title += fmt.Sprintf("Log-likelihood of the returns alone %.3f\n", e.ReturnsLogLik)
	}
	return title + fmt.Sprintf("Persistence %.6f", e.Persistence)
}

func (e *Estimate) explainsMoreThanReturns() bool {
	return e.ReturnsLogLik != 0 && e.ReturnsLogLik != e.LogLik
}

// cautions returns a note for a fit that did not converge, and one for each warning.
func (e *Estimate) cautions() []string {
	var notes []string
	if !e.Converged {
		notes = append(notes, fmt.Sprintf("Not converged: the scaled gradient is still %.1e.", e.Gradient))
	}
	for _, w := range e.Warnings {
		notes = append(notes, fmt.Sprintf("Warning: %s.", text.Printable(w.Message)))
	}
	return notes
}

// cells returns the parameter's estimate, standard error, t-ratio and p-value.
func (p Param) cells() []Cell {
	switch {
	case p.Fixed:
		return []Cell{paramCell(p.Value), fixedCell(), MissingCell(), MissingCell()}
	case p.HasStdErr:
		return []Cell{paramCell(p.Value), paramCell(p.StdErr), NumberCell(p.T, 2), NumberCell(p.P, 4)}
	}
	return []Cell{paramCell(p.Value), MissingCell(), MissingCell(), MissingCell()}
}

// fixedCell stands for the standard error of a fixed parameter. It is a missing value, so that
// its column stays numeric in CSV.
func fixedCell() Cell {
	c := MissingCell()
	c.cell.Shown = "fixed"
	return c
}

// Table returns the standard errors and the 95% intervals.
func (b *Bootstrap) Table() *Table {
	if b == nil {
		return &Table{Notes: []string{b.String()}}
	}
	title := fmt.Sprintf("%s\n%d replicates of the %s", text.Printable(b.Model), b.Replicates, b.Method)
	t := NewTable(title, "Parameter", "Estimate", "Bootstrap s.e.", "2.5%", "97.5%")
	for _, p := range b.Params {
		t.AddRow(p.Name, p.cells()...)
	}
	if slices.ContainsFunc(b.Params, func(p BootstrapParam) bool { return isOffDiagonalOfA(p.Name) }) {
		t.Notes = append(t.Notes, bothDirectionsNote)
	}
	if len(b.Failures) > 0 {
		first := b.Failures[0]
		t.Notes = append(t.Notes, fmt.Sprintf("Left out: %d that failed. The first was replicate %d: %s.",
			len(b.Failures), first.Replicate, text.Printable(fmt.Sprint(first.Err))))
	}
	return t
}

// cells returns the parameter's estimate, standard error and interval.
func (p BootstrapParam) cells() []Cell {
	const coverage = 0.95
	cells := []Cell{paramCell(p.Value), paramCell(p.StdErr)}
	lower, upper, err := p.Interval(coverage)
	if err != nil {
		return append(cells, MissingCell(), MissingCell())
	}
	return append(cells, paramCell(lower), paramCell(upper))
}

// Table returns the ranking, with how far each model lies behind the best.
func (s *Selection[M]) Table() *Table {
	if s == nil {
		return &Table{Notes: []string{s.String()}}
	}
	t := NewTable("", "Model", "Parameters", "Log-likelihood", s.Criterion.String(), "Behind")
	for _, c := range s.Candidates {
		value := s.Criterion.value(c.Outcome)
		if math.IsInf(value, 1) {
			t.Notes = append(t.Notes, fmt.Sprintf("Left out: %s.", text.Printable(fmt.Sprint(c.Err))))
			continue
		}
		behind := value - s.Criterion.value(s.Candidates[0].Outcome)
		t.AddRow(c.Estimate.Model,
			IntCell(c.Estimate.Estimated),
			NumberCell(c.Estimate.LogLik, 2),
			NumberCell(value, 2),
			NumberCell(behind, 2))
	}
	return t
}

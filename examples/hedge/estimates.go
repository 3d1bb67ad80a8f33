package main

import (
	"slices"
	"strings"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/examples/internal/cli"
	"github.com/crudevol/crudevol/stattest"
)

const (
	ownPersistenceHeading = "alpha + beta"
	ownPersistenceNote    = "alpha + beta is of a series' own lags alone. With spillovers only the persistence " +
		"says whether shocks die out."
)

// printFits prints a row for each model, after the estimates that the flags ask for. It saves them all.
func (m *market) printFits() {
	m.Heading(m.titled("Models"))
	for _, f := range m.successes() {
		m.report(m.printEstimates, "estimates-"+f.name, f.Estimate.Table(), nil)
		equations, err := f.equations()
		m.report(m.paper, "equations-"+f.name, equations, err)
		if f.substitute != nil {
			coefficients, err := f.substitute()
			m.report(m.paper || m.printEstimates, "substituted", coefficients.Table(m.returns.Names...), err)
		}
	}
	sideBySide, err := m.sideBySide()
	m.report(false, "estimates", sideBySide, err)
	m.report(m.paper || m.printEstimates, "spillovers", m.spilloverTable(), nil)
	m.Tabulate(m.fileName("models"), m.modelTable())
}

// report saves a table and, if it is wanted, prints it or why there is none.
func (m *market) report(wanted bool, name string, table *crudevol.Table, err error) {
	if err == nil {
		m.SaveTable(m.fileName(name), table)
	}
	if wanted {
		m.Show(table, err)
		m.Print("")
	}
}

// equations returns the estimates as the paper's Tables 4 to 8 have them: a row for each asset, with its α + β.
func (f fitted) equations() (*crudevol.Table, error) {
	table, err := f.Estimate.ByEquation(crudevol.TRatios)
	if err != nil {
		return nil, err
	}
	table.Columns = append(table.Columns, crudevol.Column{Name: ownPersistenceHeading})
	rows := table.Panels[0].Rows
	for i, cell := range f.ownPersistence() {
		rows[i] = append(rows[i], cell)
	}
	if len(f.Estimate.Spillovers) > 0 {
		table.Notes = append(table.Notes, ownPersistenceNote)
	}
	return table, nil
}

// ownPersistence returns the α + β of spot and of futures.
func (f fitted) ownPersistence() []crudevol.Cell {
	own, err := f.model.OwnPersistence()
	if err != nil {
		return []crudevol.Cell{crudevol.MissingCell(), crudevol.MissingCell()}
	}
	return []crudevol.Cell{crudevol.NumberCell(own[spot], 4), crudevol.NumberCell(own[futures], 4)}
}

// sideBySide returns all the estimates in one table, with a column for each model.
func (m *market) sideBySide() (*crudevol.Table, error) {
	var estimates []*crudevol.Estimate
	var names []string
	for _, f := range m.successes() {
		estimates = append(estimates, f.Estimate)
		names = append(names, f.name)
	}
	return crudevol.SideBySide(crudevol.TRatios, estimates, names...)
}

// modelTable returns how well each model fits, and how long its shocks last.
func (m *market) modelTable() *crudevol.Table {
	table := crudevol.NewTable("", "Model", "Log-likelihood", "AIC", "Persistence")
	table.Columns = append(table.Columns,
		crudevol.Column{Name: m.summary.Spot, Group: ownPersistenceHeading},
		crudevol.Column{Name: m.summary.Futures, Group: ownPersistenceHeading},
		crudevol.Column{Name: "AIC/T"})
	table.Notes = []string{ownPersistenceNote}
	for _, f := range m.fits {
		notes := cli.Fit{Name: f.name, Outcome: f.Outcome}.Notes()
		table.Notes = slices.AppendSeq(table.Notes, strings.Lines(notes))
		if f.Err != nil {
			continue
		}
		est := f.Estimate
		cells := []crudevol.Cell{
			crudevol.NumberCell(est.LogLik, 2),
			crudevol.NumberCell(est.AIC, 2),
			crudevol.NumberCell(est.Persistence, 6),
		}
		cells = append(cells, f.ownPersistence()...)
		cells = append(cells, crudevol.NumberCell(est.AIC/float64(est.Observations), 4))
		table.AddRow(f.name, cells...)
	}
	return table
}

// spilloverTable tests each direction of each model that has spillovers.
func (m *market) spilloverTable() *crudevol.Table {
	table := crudevol.NewTable("Wald tests of no spillover of volatility",
		"Model", "From", "To", "Statistic", "Degrees of freedom", "p")
	for _, f := range m.successes() {
		for _, spillover := range f.Estimate.Spillovers {
			from, to := m.returns.Name(spillover.From), m.returns.Name(spillover.To)
			about := f.name + ", from " + from + " to " + to + ": "
			test, err := stattest.Spillover(f.Estimate, spillover.From, spillover.To)
			if err != nil {
				table.Notes = append(table.Notes, about+err.Error()+".")
				continue
			}
			table.AddRow(f.name, crudevol.TextCell(from), crudevol.TextCell(to),
				crudevol.NumberCell(test.Statistic, 2).WithStars(test.P),
				crudevol.IntCell(test.DF),
				crudevol.NumberCell(test.P, 4))
			if test.Note != "" {
				table.Notes = append(table.Notes, about+test.Note+".")
			}
		}
	}
	table.Notes = slices.Insert(table.Notes, 0, "Rejected at *** 1%, ** 5%, * 10%.")
	return table
}

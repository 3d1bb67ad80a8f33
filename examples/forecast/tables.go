package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/support/text"
)

// printNext prints each model's forecast at a few steps ahead.
func (s *study) printNext() {
	steps := slices.DeleteFunc([]int{1, 2, 3, 5, 10, 20, 60, 120}, func(step int) bool { return step >= s.horizon })
	steps = append(steps, s.horizon)

	table := crudevol.NewTable("", "Model", "In the set")
	for _, step := range steps {
		table.Columns = append(table.Columns, crudevol.Column{Name: fmt.Sprint(s.period(), " ", step)})
	}
	table.Columns = append(table.Columns, crudevol.Column{Name: "Together"})
	for _, t := range s.ranking() {
		cells := []crudevol.Cell{yesOrNo(t.inSet)}
		for _, step := range steps {
			cells = append(cells, amountCell(t.next.StdDev(step-1, 0)))
		}
		table.AddRow(t.name, append(cells, amountCell(t.total))...)
	}
	table.Notes = []string{fmt.Sprintf("Standard deviations in %s, from fits to the last %d returns.",
		s.unit(), s.lastWindow().Len())}
	s.Heading("The volatility to come")
	s.Tabulate("next", table)
}

func yesOrNo(yes bool) crudevol.Cell {
	if yes {
		return crudevol.TextCell("yes")
	}
	return crudevol.TextCell("no")
}

func amountCell(x float64) crudevol.Cell { return crudevol.FormattedCell(x, text.Number(x, 3)) }

func (s *study) printComparison() {
	window := fmt.Sprintf("the last %d returns", s.plan.Window)
	if s.plan.Expanding {
		window = "all the returns so far"
	}
	s.Heading("Which models forecast best")
	table := s.set.Table()
	table.Notes = append(table.Notes,
		fmt.Sprintf("The loss is %s of the next %s's variance, against the %s.",
			strings.ToUpper(s.loss), s.period(), s.proxyName()),
		fmt.Sprintf("Each model is fitted every %s to %s, with -errors %s.",
			s.input.Periods(s.plan.Refit), window, s.errors))
	s.Tabulate("confidence-set", table)
	s.Print("")
	s.Tabulate("spa", s.spa.Table())
}

func (s *study) proxyName() string {
	if s.realized != "" {
		return "realized variance"
	}
	return "squared return"
}

func (s *study) methodName() string {
	if s.tail == tailModels {
		return "the model's own distribution"
	}
	return "filtered historical simulation"
}

func (s *study) printBacktests() {
	table := crudevol.NewTable("", "Model", "Breaches", "Rate", "Tick loss")
	for _, test := range []string{"Kupiec", "Christoffersen", "Dynamic quantile", "Shortfall"} {
		table.Columns = append(table.Columns, crudevol.Column{Name: test, Group: "p-value"})
	}
	for k, alpha := range alphas {
		table.AddPanel(fmt.Sprintf("%s VaR: %.1f expected", percent(alpha), alpha*float64(len(s.proxy))))
		for _, t := range s.ranking() {
			table.AddRow(t.name, t.backtests[k].cells()...)
		}
	}
	table.Notes = []string{
		fmt.Sprintf("A %ser's VaR for one %s, by %s. A small p-value rejects it.", s.side, s.period(), s.methodName()),
		"Kupiec tests the rate, Christoffersen and the dynamic quantile also whether breaches can be foreseen,",
		"and Shortfall whether the losses beyond the VaR were larger than expected. That needs five breaches.",
	}
	s.Heading("Backtests of the value at risk")
	s.Tabulate("backtests", table)
}

func (b backtest) cells() []crudevol.Cell {
	shortfall := crudevol.MissingCell()
	if b.Shortfall != nil {
		shortfall = crudevol.NumberCell(*b.Shortfall, 3)
	}
	return []crudevol.Cell{
		crudevol.IntCell(b.Breaches),
		crudevol.PercentCell(b.Rate, 2),
		crudevol.FormattedCell(b.TickLoss, text.Number(b.TickLoss, 4)),
		crudevol.NumberCell(b.Kupiec, 3),
		crudevol.NumberCell(b.Christoffersen, 3),
		crudevol.NumberCell(b.DynamicQuantile, 3),
		shortfall,
	}
}

// printTroubles lists the models that were left out, the refits that failed and the last fits' warnings.
func (s *study) printTroubles() {
	var lines []string
	for _, o := range s.leftOut {
		lines = append(lines, fmt.Sprintf("%s is left out: %s", o.Model, o.Reason))
	}
	for _, t := range s.trials {
		if failures := t.record.Failures; len(failures) > 0 {
			lines = append(lines, fmt.Sprintf("%s carried on through %s, the last %v",
				t.name, text.Count(len(failures), "failure"), failures[len(failures)-1]))
		}
		for _, warning := range t.warnings() {
			lines = append(lines, fmt.Sprintf("%s, last fit: %s", t.name, warning))
		}
	}
	if len(lines) > 0 {
		s.Heading("About the fits")
	}
	for _, line := range lines {
		s.Print(text.Printable(line))
	}
}

func (t *trial) warnings() (lines []string) {
	for _, warning := range t.estimate.Warnings {
		lines = append(lines, fmt.Sprint(warning))
	}
	return lines
}

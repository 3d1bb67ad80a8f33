package main

import (
	"context"
	"fmt"
	"slices"
	"time"

	"gonum.org/v1/gonum/stat"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/chart"
	"github.com/crudevol/crudevol/examples/internal/cli"
	"github.com/crudevol/crudevol/hedge"
	"github.com/crudevol/crudevol/stattest"
)

// followDependence gives Figure 2: the correlation of the benchmark and of the normal GAS copula, with
// the realized one if there is any, and the benchmark's tail dependence.
func (s *study) followDependence(context.Context) error {
	var correlations []chart.Series
	for _, f := range s.forecasting.benchmarkAnd(normalGASKey) {
		correlation, err := s.correlation(f)
		if err != nil {
			return err
		}
		correlations = append(correlations, s.series(f.copula.name+" copula", correlation))
	}
	benchmark := s.forecasting.benchmark()
	s.showBreaks("correlation", correlations[0])
	s.drawCorrelations(correlations)
	s.drawTailDependence(s.series(benchmark.copula.name+" copula", benchmark.dependence.Lower))

	if s.realizedCorrelation != nil {
		correlations = append(correlations, s.series("realized", s.realizedCorrelation))
	}
	s.File("correlation.csv", cli.CSV(correlations...))
	return nil
}

// correlation returns the linear correlation of the returns under a model, in each period of the sample.
func (s *study) correlation(f *fitted) ([]float64, error) {
	path, err := f.model.Filter(s.all)
	if err != nil {
		return nil, err
	}
	correlations, err := stattest.Correlations(path)
	if err != nil {
		return nil, err
	}
	return correlations.Values[0], nil
}

// showBreaks prints the structural breaks in the mean of some measure, and returns their rows.
func (s *study) showBreaks(measure string, series chart.Series) (rows []int) {
	const significance = 0.01
	s.Heading("Breaks in the " + measure + " under the " + series.Name)
	r := crudevol.Returns{Dates: series.Dates, Names: []string{"the " + measure}, Values: [][]float64{series.Values}}
	breaks, err := stattest.FindBreaks(r, significance)
	if err != nil {
		s.Unavailable(err)
		return nil
	}
	table := breaks.Table()
	table.Notes = append(table.Notes, "So smooth a series nearly always shows breaks: read the dates as a description.")
	s.Tabulate(measure+"-breaks", table)
	for _, b := range breaks {
		rows = append(rows, b.Row)
	}
	return rows
}

// followBenefit gives Figure 3: the diversification benefit over the whole sample, under the benchmark
// and under the normal copulas.
func (s *study) followBenefit(ctx context.Context) error {
	benefits, err := s.benefits(s.forecasting.benchmarkAnd(normalGASKey, normalKey))
	if err != nil {
		return err
	}
	benchmark := s.forecasting.benchmark()
	correlation, err := s.correlation(benchmark)
	if err != nil {
		return err
	}
	columns := []chart.Series{
		s.series("correlation", correlation),
		s.series("tail dependence", benchmark.dependence.Lower),
		s.series("benefit", benefits[0].Values),
	}

	breakRows := s.showBreaks("benefit", benefits[0])
	s.Heading(fmt.Sprintf("The diversification benefit in the %s tail", percentage(s.alpha)))
	s.Tabulate("benefit", s.meansTable(benefits[0].Name, columns, benefits[1:]))
	band := s.showConstantBenefit(ctx)

	s.drawBenefits(band, breakRows, benefits)
	s.File("benefit.csv", cli.CSV(columns...))
	s.File("benefit-by-copula.csv", cli.CSV(benefits...))
	return nil
}

// percentage formats a probability such as 0.05 as 5%.
func percentage(probability float64) string { return fmt.Sprintf("%.4g%%", 100*probability) }

// benefits returns the benefit under each of the models.
func (s *study) benefits(models []*fitted) ([]chart.Series, error) {
	var benefits []chart.Series
	for _, f := range models {
		path, err := f.model.Filter(s.all)
		if err != nil {
			return nil, err
		}
		benefit, err := hedge.DiversificationBenefit(path, equalWeights, s.alpha)
		if err != nil {
			return nil, err
		}
		benefits = append(benefits, s.series(f.copula.name+" copula", benefit))
	}
	return benefits, nil
}

// showConstantBenefit prints and returns the band in which the benefit would lie if it never changed.
func (s *study) showConstantBenefit(ctx context.Context) chart.Band {
	const coverage = 0.9
	s.Heading("A constant benefit")
	band, err := hedge.BenefitBand(ctx, s.all, equalWeights, s.alpha, coverage, s.Progress())
	if err != nil {
		s.Unavailable(err)
		return chart.Band{}
	}

	table := crudevol.NewTable("", "Tail", "Benefit", "Lower", "Upper")
	table.AddRow(percentage(s.alpha),
		crudevol.NumberCell(band.Level, 3), crudevol.NumberCell(band.Lower, 3), crudevol.NumberCell(band.Upper, 3))
	table.Notes = []string{fmt.Sprintf("The band holds %s of the benefits in samples of %d independent normal returns.",
		percentage(coverage), s.all.Len())}
	if inTail := s.alpha * float64(s.all.Len()); inTail < fewInTail {
		table.Notes = append(table.Notes, fmt.Sprintf("Thin: only %.1f returns of each lie in the tail.", inTail))
	}
	s.Tabulate("constant-benefit", table)
	return chart.Band(band)
}

// meansTable has the means in each quarter or year of the benchmark's measures, and of the other models' benefits.
func (s *study) meansTable(benchmark string, measures, otherBenefits []chart.Series) *crudevol.Table {
	table := crudevol.NewTable("", "Period")
	for _, measure := range measures {
		table.Columns = append(table.Columns, crudevol.Column{Name: measure.Name, Group: benchmark})
	}
	for _, other := range otherBenefits {
		table.Columns = append(table.Columns, crudevol.Column{Name: "benefit", Group: other.Name})
	}
	table.Columns = append(table.Columns, crudevol.Column{Name: "Returns"})

	for start := 0; start < s.all.Len(); {
		label := periodLabel(s.all, start)
		end := start + 1
		for end < s.all.Len() && periodLabel(s.all, end) == label {
			end++
		}

		var cells []crudevol.Cell
		for _, column := range slices.Concat(measures, otherBenefits) {
			cells = append(cells, crudevol.NumberCell(stat.Mean(column.Values[start:end], nil), 3))
		}
		table.AddRow(label, append(cells, crudevol.IntCell(end-start))...)
		start = end
	}
	return table
}

// periodLabel names the quarter of period t, its year in a long sample, or its block of rows in an undated one.
func periodLabel(r crudevol.Returns, t int) string {
	const (
		rowsPerBlock      = 125 // half a year
		maxYearsByQuarter = 12
		monthsPerQuarter  = 3
	)
	if len(r.Dates) == 0 {
		return fmt.Sprint("from row ", t-t%rowsPerBlock)
	}
	date := r.Dates[t]
	years := r.Dates[r.Len()-1].Year() - r.Dates[0].Year()
	if years > maxYearsByQuarter {
		return fmt.Sprint(date.Year())
	}
	quarter := 1 + int(date.Month()-time.January)/monthsPerQuarter
	return fmt.Sprintf("%d Q%d", date.Year(), quarter)
}

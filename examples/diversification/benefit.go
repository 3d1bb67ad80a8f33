package main

import (
	"context"
	"fmt"
	"time"

	"gonum.org/v1/gonum/stat"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/chart"
	"github.com/crudevol/crudevol/examples/internal/cli"
	"github.com/crudevol/crudevol/hedge"
	"github.com/crudevol/crudevol/stattest"
)

// followBenefit shows the benchmark's correlation, tail dependence and diversification benefit
// over the whole sample.
func (s *study) followBenefit(ctx context.Context) error {
	f := s.benchmark()
	path, err := f.model.Filter(s.all)
	if err != nil {
		return err
	}
	correlations, err := stattest.Correlations(path)
	if err != nil {
		return err
	}
	breakRows := s.printBreaks(f, correlations)
	benefits, err := s.benefits(f)
	if err != nil {
		return err
	}

	columns := []chart.Series{
		s.series("correlation", correlations.Values[0]),
		s.series("tail dependence", f.dependence.Lower),
		s.series("benefit", benefits[0].Values),
	}
	s.Heading("The diversification benefit under the " + f.copulaName + " model")
	s.printMeans(columns)
	band := s.printConstantBenefit(ctx)

	s.Chart("correlation")(chart.Correlation(path))
	s.Chart("tail-dependence")(chart.TailDependence(s.series(f.copulaName+" copula", f.dependence.Lower)))
	s.Chart("benefit")(chart.Benefit(band, breakRows, benefits...))
	s.File("benefit.csv", cli.CSV(columns...))
	return nil
}

// series gives values the dates of the whole sample.
func (s *study) series(name string, values []float64) chart.Series {
	return chart.Series{Name: name, Dates: s.all.Dates, Values: values}
}

// printBreaks prints the structural breaks in a model's correlation, and returns their rows.
func (s *study) printBreaks(f fitted, correlations crudevol.Returns) (rows []int) {
	const significance = 0.01
	s.Heading("Breaks in the correlation of the " + f.copulaName + " model")
	breaks, err := stattest.FindBreaks(correlations, significance)
	s.Result("breaks")(breaks, err)
	s.Print("So smooth a series nearly always shows breaks: read the dates as a description.")
	for _, b := range breaks {
		rows = append(rows, b.Row)
	}
	return rows
}

// benefits returns the benefit under the benchmark, and then under the constant normal copula
// if that is another model.
func (s *study) benefits(benchmark fitted) ([]chart.Series, error) {
	models := []fitted{benchmark}
	if normal := s.fits[0]; normal.model != benchmark.model {
		models = append(models, normal)
	}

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
		benefits = append(benefits, s.series(f.copulaName+" copula", benefit))
	}
	return benefits, nil
}

// printConstantBenefit prints and returns the band in which the benefit would lie if it never changed.
func (s *study) printConstantBenefit(ctx context.Context) chart.Band {
	const coverage = 0.9
	band, err := hedge.BenefitBand(ctx, s.all, equalWeights, s.alpha, coverage, s.Progress())
	if err != nil {
		s.Unavailable(err)
	} else {
		s.Printf("A constant benefit would be %.3f, within %.3f to %.3f nine times in ten.",
			band.Level, band.Lower, band.Upper)
	}
	return chart.Band(band)
}

// printMeans prints the means of the series in each quarter or year.
func (s *study) printMeans(columns []chart.Series) {
	table := crudevol.NewTable("", "Period", "Correlation", "Tail dependence", "Benefit")
	for start := 0; start < s.all.Len(); {
		label := periodLabel(s.all, start)
		end := start + 1
		for end < s.all.Len() && periodLabel(s.all, end) == label {
			end++
		}

		var means []crudevol.Cell
		for _, column := range columns {
			means = append(means, crudevol.NumberCell(stat.Mean(column.Values[start:end], nil), 3))
		}
		table.AddRow(label, means...)
		start = end
	}
	s.Tabulate("benefit", table)
}

// periodLabel names the quarter of day t, its year in a long sample, or its block of rows in an undated one.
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

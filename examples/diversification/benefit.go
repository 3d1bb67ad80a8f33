package main

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/chart"
	"github.com/crudevol/crudevol/examples/internal/cli"
	"github.com/crudevol/crudevol/hedge"
	"github.com/crudevol/crudevol/stattest"
)

// follow shows the correlation, the tails and the benefit over the whole sample.
func (s *study) follow() error {
	series := func(name string, values []float64) chart.Series {
		return chart.Series{Name: name, Dates: s.all.Dates, Values: values}
	}
	f := s.benchmark()
	path, err := f.model.Filter(s.all)
	if err != nil {
		return err
	}
	correlation, err := stattest.Correlations(path)
	if err != nil {
		return err
	}
	s.Heading("Breaks in the correlation of the " + f.copula + " model")
	breaks, err := stattest.FindBreaks(correlation, 0.01)
	s.Show(breaks, err)
	s.Print("So smooth a series nearly always shows breaks: read the dates as a description.")

	var benefits []chart.Series
	for _, own := range slices.CompactFunc([]fitted{f, s.fits[0]}, func(a, b fitted) bool { return a.model == b.model }) {
		path, err := own.model.Filter(s.all)
		if err != nil {
			return err
		}
		benefit, err := hedge.DiversificationBenefit(path, halves, s.alpha)
		if err != nil {
			return err
		}
		benefits = append(benefits, series(own.copula+" copula", benefit))
	}
	columns := []chart.Series{series("correlation", correlation.Values[0]), series("tail dependence", f.dependence.Lower), series("benefit", benefits[0].Values)}
	s.Heading("The diversification benefit under the " + f.copula + " model")
	s.printMeans(columns)
	band, err := hedge.BenefitBand(s.ctx, s.all, halves, s.alpha, 0.9, s.Progress())
	if err != nil {
		s.Show(nil, err)
	} else {
		s.Print(fmt.Sprintf("A constant benefit would be %.3f, within %.3f to %.3f nine times in ten.", band.Level, band.Lower, band.Upper))
	}

	var rows []int
	for _, b := range breaks {
		rows = append(rows, b.Row)
	}
	s.Chart("correlation")(chart.Correlation(path))
	s.Chart("tail-dependence")(chart.TailDependence(series(f.copula+" copula", f.dependence.Lower)))
	s.Chart("benefit")(chart.Benefit(chart.Band(band), rows, benefits...))
	s.File("benefit.csv", cli.CSV(columns...))
	return nil
}

// printMeans prints the means of the series in each stretch of time.
func (s *study) printMeans(columns []chart.Series) {
	label := func(t int) string { return stretch(s.all, t) }
	var rows [][]string
	for from, to := 0, 1; to <= s.all.Len(); to++ {
		if to < s.all.Len() && label(to) == label(from) {
			continue
		}
		row := []string{label(from)}
		for _, c := range columns {
			row = append(row, fmt.Sprintf("%.3f", stat.Mean(c.Values[from:to], nil)))
		}
		rows, from = append(rows, row), to
	}
	s.Table([]string{"Period", "Correlation", "Tail dependence", "Benefit"}, rows)
}

// stretch names the quarter of a period, or its year in a long sample.
func stretch(r crudevol.Returns, t int) string {
	if len(r.Dates) == 0 {
		return fmt.Sprint("from row ", t/125*125)
	}
	if r.Dates[r.Len()-1].Year()-r.Dates[0].Year() > 12 {
		return fmt.Sprint(r.Dates[t].Year())
	}
	return fmt.Sprintf("%d Q%d", r.Dates[t].Year(), (r.Dates[t].Month()+2)/3)
}

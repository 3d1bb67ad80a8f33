package main

import (
	"fmt"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/crudevol/crudevol/chart"
	"github.com/crudevol/crudevol/examples/internal/cli"
)

func (s *study) series(name string, values []float64) chart.Series {
	return chart.Series{Name: name, Dates: s.outOfSample().Dates, Values: values}
}

// draw saves the charts, and the forecasts behind them as CSV.
func (s *study) draw() {
	best := s.best()
	size := "size of the return"
	if s.realized != "" {
		size = "realized volatility"
	}
	outcome := s.series(size, squareRoots(s.proxy))
	forecast := s.series(best.name, squareRoots(best.variances))
	s.chart("volatility", best.name)(
		chart.Against("Volatility as forecast", "Volatility, % a period", outcome, forecast))

	tail := best.record.Tails[0]
	gains := s.series("The "+s.side+"er's gain", best.record.Returns)
	subject := fmt.Sprintf("%ser's %s VaR, %s, %s", s.side, percent(tail.Alpha), best.name, s.methodName())
	s.chart("value-at-risk", subject)(chart.ValueAtRisk(gains, tail.VaR))

	const shown = 60 // past returns in the fan chart
	s.chart("next", best.name)(chart.Fan(s.returns.Values[0][s.returns.Len()-shown:], best.next, 0))
	s.drawSavings()

	columns := []chart.Series{s.series("return", s.outOfSample().Values[0]), outcome}
	for _, t := range s.trials {
		columns = append(columns, s.series(t.name+" volatility", squareRoots(t.variances)))
		for _, tail := range t.record.Tails {
			columns = append(columns, s.series(t.name+" VaR "+percent(tail.Alpha), tail.VaR))
			columns = append(columns, s.series(t.name+" ES "+percent(tail.Alpha), tail.ES))
		}
	}
	s.File("forecasts.csv", cli.CSV(columns...))
}

// drawSavings draws the benchmark's loss less that of its best rivals, added up. It shows whether a model
// gained steadily, or on a few days.
func (s *study) drawSavings() {
	const rivals = 3
	benchmark := s.trials[0]
	var savings []chart.Series
	for _, t := range s.ranking() {
		if t != benchmark && len(savings) < rivals {
			saved := floats.SubTo(make([]float64, len(t.losses)), benchmark.losses, t.losses)
			savings = append(savings, s.series(t.name, floats.CumSum(saved, saved)))
		}
	}
	unit := strings.ToUpper(s.loss) + " saved so far"
	s.chart("losses", "a line rises while its model does better")(
		chart.Lines("Forecasts against those of "+benchmark.name, unit, savings...))
}

// chart is Chart with a subtitle that names the price and a subject.
func (s *study) chart(name, subject string) func(chart.Figure, error) {
	return func(figure chart.Figure, err error) {
		chart.Subtitle(figure, s.returns.Name(0)+": "+subject)
		s.Chart(name)(figure, err)
	}
}

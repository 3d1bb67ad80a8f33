package main

import (
	"cmp"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/chart"
	"github.com/crudevol/crudevol/examples/internal/cli"
	"github.com/crudevol/crudevol/hedge"
	"github.com/crudevol/crudevol/internal/support/text"
	"github.com/crudevol/crudevol/stattest"
)

// statistic formats the test of Diebold and Mariano, starred if it rejects at 5%.
func statistic(first, second []float64) string {
	if floats.Distance(first, second, 1) < 1e-4*floats.Norm(first, 1) { // within the error of quadrature
		return "same "
	}
	switch test, err := stattest.DieboldMariano(first, second); {
	case err != nil:
		return text.Missing
	case test.Rejects(0.05):
		return fmt.Sprintf("%.2f*", test.Statistic)
	default:
		return fmt.Sprintf("%.2f ", test.Statistic)
	}
}

func (s *study) compareForecasts() error {
	scores := func(f fitted) []float64 { return f.dependence.LogProb[s.early.Len():] }
	for _, empirical := range []bool{false, true} {
		group, header := s.group(empirical), []string{"Copula", "Log-likelihood"}
		var rows [][]string
		for i, f := range group {
			row := []string{f.copula, fmt.Sprintf("%.2f", floats.Sum(scores(f)))}
			for _, other := range group[:i] {
				row = append(row, statistic(scores(f), scores(other)))
			}
			if rows = append(rows, row); i > 0 {
				header = append(header, group[i-1].copula)
			}
		}
		s.Heading("Table 3: the copulas out of sample, with " + laws(empirical) + " laws")
		s.Table(header, rows)
	}
	s.Print("A positive t statistic favours the row over the column; * marks one significant at 5%.")
	return nil
}

// later returns a model's path over the returns that it was not fitted to.
func (s *study) later(f fitted) (*crudevol.Path, error) {
	whole, err := f.model.Filter(s.all)
	if err != nil {
		return nil, err
	}
	var laws []crudevol.Law
	for t := s.early.Len(); t < whole.Len(); t++ {
		laws = append(laws, whole.Law(t))
	}
	return crudevol.NewPath(laws, nil, nil)
}

// testQuantiles judges the forecasts of the portfolio's quantiles, by the moving copulas and
// the constant normal one.
func (s *study) testQuantiles() error {
	levels, r, benchmark := []float64{0.01, 0.05, 0.1, 0.9, 0.95, 0.99}, s.all.Slice(s.early.Len(), s.all.Len()), s.benchmark()
	y := chart.Series{Name: "Half of each", Dates: r.Dates, Values: make([]float64, r.Len())}
	floats.Scale(0.5, floats.AddTo(y.Values, r.Values[0], r.Values[1]))
	tested := append([]fitted{benchmark}, slices.DeleteFunc(slices.Clone(s.fits), func(f fitted) bool {
		return f.model == benchmark.model || !f.moving() && f.copula != "Normal" || f.model.Empirical && f.copula != benchmark.copula
	})...)
	header, best := []string{"Quantile"}, make([][]float64, len(levels))
	for _, alpha := range levels {
		header = append(header, fmt.Sprint(alpha))
	}
	var rows [][]string
	settings, _ := crudevol.NewSettings(s.Progress())
	advance := settings.Counter("quantiles", len(tested)*len(levels))
	for i, f := range tested {
		path, err := s.later(f)
		if err != nil {
			return err
		}
		block := [][]string{{fmt.Sprintf("%s, %s, %s", f.copula, f.margins, laws(f.model.Empirical))}, {"  share below"}, {"  p of DQ"}, {"  tick loss"}, {"  t against the first"}}
		for k, alpha := range levels {
			risk, err := hedge.ValueAtRisk(path, halves, alpha)
			if err = cmp.Or(err, s.ctx.Err()); err != nil {
				return err
			}
			losses, _ := stattest.TickLoss(y.Values, risk, alpha)
			dq, err := stattest.DynamicQuantile(y.Values, risk, alpha)
			var below float64
			for t, v := range y.Values {
				if v < -risk[t] {
					below++
				}
			}
			if i == 0 {
				best[k] = losses
			}
			if i == 0 && alpha == 0.05 {
				s.Chart("value-at-risk")(chart.ValueAtRisk(y, risk))
			}
			for j, cell := range []string{cli.Figure(below/float64(r.Len()), nil), cli.Figure(dq.P, err), cli.Figure(stat.Mean(losses, nil), nil), statistic(losses, best[k])} {
				block[1+j] = append(block[1+j], cell)
			}
			advance()
		}
		rows = append(rows, block[:min(4+i, 5)]...)
	}
	s.Heading("Table 4: quantiles of the portfolio out of sample")
	s.Table(header, rows)
	s.Print("A small p of the dynamic quantile test rejects the forecasts. A positive t says that they lose to the first.")
	return nil
}

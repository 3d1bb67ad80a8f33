package main

import (
	"context"
	"fmt"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/chart"
	"github.com/crudevol/crudevol/examples/internal/cli"
	"github.com/crudevol/crudevol/hedge"
	"github.com/crudevol/crudevol/stattest"
)

// quantileLevels are the probabilities of the quantiles that are tested, and drawnLevel that of the one in the chart.
var quantileLevels = []float64{0.01, 0.05, 0.1, 0.9, 0.95, 0.99}

const drawnLevel = 0.05

// quantileScore is how well one model forecast one quantile of the portfolio.
type quantileScore struct {
	shareBelow float64   // the share of days on which the return fell below the quantile
	dqPValue   string    // of the dynamic quantile test, formatted, or missing if it cannot be run
	tickLosses []float64 // by day
}

// testQuantiles judges the forecasts of the portfolio's quantiles out of sample.
func (s *study) testQuantiles(ctx context.Context) error {
	models := s.quantileModels()
	scores, err := s.scoreQuantiles(ctx, models)
	if err != nil {
		return err
	}

	header := []string{"Quantile"}
	for _, alpha := range quantileLevels {
		header = append(header, fmt.Sprint(alpha))
	}
	var rows [][]string
	for i, f := range models {
		title := fmt.Sprintf("%s, %s, %s", f.copulaName, f.marginName, lawName(f.model.Empirical))
		rows = append(rows, []string{title})
		rows = append(rows, scoreRows(scores[i])...)
		if i > 0 {
			rows = append(rows, comparisonRow(scores[i], scores[0]))
		}
	}
	s.Heading("Table 4: quantiles of the portfolio out of sample")
	s.Table(header, rows)
	s.Print("A small p of the dynamic quantile test rejects the forecasts. " +
		"A positive t says that they lose to the first.")
	return nil
}

// quantileModels returns the benchmark, and then the time-varying copulas and the constant normal
// one. With empirical distributions it takes only the benchmark's copula.
func (s *study) quantileModels() []fitted {
	benchmark := s.benchmark()
	models := []fitted{benchmark}
	for _, f := range s.fits {
		wantedCopula := f.isTimeVarying() || f.copulaName == "Normal"
		wantedLaw := !f.model.Empirical || f.copulaName == benchmark.copulaName
		if wantedCopula && wantedLaw && f.model != benchmark.model {
			models = append(models, f)
		}
	}
	return models
}

// scoreQuantiles returns the scores by model and level, and draws the first model's value at risk.
func (s *study) scoreQuantiles(ctx context.Context, models []fitted) ([][]quantileScore, error) {
	settings, err := crudevol.NewSettings(s.Progress())
	if err != nil {
		return nil, err
	}
	advance := settings.Counter("quantiles", len(models)*len(quantileLevels))

	portfolio := equallyWeighted(s.outOfSample)
	scores := make([][]quantileScore, len(models))
	for i, f := range models {
		path, err := s.outOfSamplePath(f)
		if err != nil {
			return nil, err
		}
		for _, alpha := range quantileLevels {
			valueAtRisk, err := hedge.ValueAtRisk(path, equalWeights, alpha)
			if err != nil {
				return nil, err
			}
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			if i == 0 && alpha == drawnLevel {
				s.Chart("value-at-risk")(chart.ValueAtRisk(portfolio, valueAtRisk))
			}
			scores[i] = append(scores[i], scoreQuantile(portfolio.Values, valueAtRisk, alpha))
			advance()
		}
	}
	return scores, nil
}

// equallyWeighted returns the returns of holding half of each of two assets.
func equallyWeighted(r crudevol.Returns) chart.Series {
	values := make([]float64, r.Len())
	floats.AddTo(values, r.Values[0], r.Values[1])
	floats.Scale(0.5, values)
	return chart.Series{Name: "Half of each", Dates: r.Dates, Values: values}
}

// outOfSamplePath returns a model's path over the returns that it was not fitted to.
func (s *study) outOfSamplePath(f fitted) (*crudevol.Path, error) {
	whole, err := f.model.Filter(s.all)
	if err != nil {
		return nil, err
	}
	var laws []crudevol.Law
	for t := s.inSample.Len(); t < whole.Len(); t++ {
		laws = append(laws, whole.Law(t))
	}
	return crudevol.NewPath(laws, nil, nil)
}

func scoreQuantile(returns, valueAtRisk []float64, alpha float64) quantileScore {
	var daysBelow float64
	for t, y := range returns {
		if y < -valueAtRisk[t] {
			daysBelow++
		}
	}
	losses, _ := stattest.TickLoss(returns, valueAtRisk, alpha) // ValueAtRisk has checked its arguments
	dq, dqErr := stattest.DynamicQuantile(returns, valueAtRisk, alpha)
	return quantileScore{
		shareBelow: daysBelow / float64(len(returns)),
		dqPValue:   cli.NumberOrMissing(dq.P, dqErr).String(),
		tickLosses: losses,
	}
}

// scoreRows returns a model's rows of the table, with a column for each level.
func scoreRows(scores []quantileScore) [][]string {
	shares := []string{"  share below"}
	pValues := []string{"  p of DQ"}
	losses := []string{"  tick loss"}
	for _, score := range scores {
		shares = append(shares, fmt.Sprintf("%.4f", score.shareBelow))
		pValues = append(pValues, score.dqPValue)
		losses = append(losses, fmt.Sprintf("%.4f", stat.Mean(score.tickLosses, nil)))
	}
	return [][]string{shares, pValues, losses}
}

// comparisonRow tests a model's tick losses against the benchmark's, at each level.
func comparisonRow(scores, benchmark []quantileScore) []string {
	row := []string{"  t against the first"}
	for k, score := range scores {
		row = append(row, dieboldMarianoCell(score.tickLosses, benchmark[k].tickLosses))
	}
	return row
}

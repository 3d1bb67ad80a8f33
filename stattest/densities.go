package stattest

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/numeric/vec"
	"github.com/crudevol/crudevol/internal/support/text"
)

// DensityScore is how well one model forecast the density of some observations.
type DensityScore struct {
	Name   string
	LogLik float64 // the sum of the log densities
	Rank   int     // by LogLik, with 1 for the best

	// Against has a test against each earlier model, in their order. A positive statistic favours
	// this one. It is the zero Result if the two forecast alike.
	Against []Result
}

// DensityScores is a comparison of density forecasts. Printing it gives a triangle of tests.
type DensityScores []DensityScore

// CompareDensities ranks models by their log-likelihood out of sample, and tests each pair for equal
// predictive ability: it is [DieboldMariano] of the log densities (Giacomini and White 2006; Diks,
// Panchenko and van Dijk 2010). Each series of logDensities is one model's log density at each
// observation, such as the LogProb of a copula's Dependence. The options go to each test.
func CompareDensities(logDensities crudevol.Returns, opts ...Option) (DensityScores, error) {
	if _, err := newSettings(opts); err != nil {
		return nil, err
	}
	if err := logDensities.Validate(); err != nil {
		return nil, fmt.Errorf("stattest: %w", err)
	}

	scores := make(DensityScores, logDensities.Dim())
	for i, own := range logDensities.Values {
		scores[i] = DensityScore{Name: logDensities.Name(i), LogLik: vec.Sum(own), Rank: 1}
		for j, earlier := range logDensities.Values[:i] {
			test, err := compareUnlessAlike(own, earlier, opts)
			if err != nil {
				return nil, fmt.Errorf("%w (%q against %q)", err, logDensities.Name(i), logDensities.Name(j))
			}
			scores[i].Against = append(scores[i].Against, test)
		}
	}
	for i := range scores {
		for _, other := range scores {
			if other.LogLik > scores[i].LogLik {
				scores[i].Rank++
			}
		}
	}
	return scores, nil
}

// compareUnlessAlike is DieboldMariano, but gives the zero Result for two series that differ by no more
// than the error of a quadrature. The test ignores scale, and would find even that significant.
func compareUnlessAlike(first, second []float64, opts []Option) (Result, error) {
	const relativeError = 1e-4
	if floats.Distance(first, second, 1) <= relativeError*floats.Norm(first, 1) {
		return Result{}, nil
	}
	return DieboldMariano(first, second, opts...)
}

// String returns the table.
func (ds DensityScores) String() string { return ds.Table().String() }

// Table returns a row for each model, with its tests against those above it.
func (ds DensityScores) Table() *crudevol.Table {
	if len(ds) == 0 {
		return emptyTable("no scores")
	}
	t := crudevol.NewTable("", "Model", "Log-likelihood", "Rank")
	for _, d := range ds[:len(ds)-1] {
		t.Columns = append(t.Columns, crudevol.Column{Name: d.Name, Group: "t against"})
	}

	var tests []Result
	for _, d := range ds {
		cells := []crudevol.Cell{crudevol.NumberCell(d.LogLik, 2), crudevol.IntCell(d.Rank)}
		for _, test := range d.Against {
			cells = append(cells, test.tRatioCell())
		}
		t.AddRow(d.Name, cells...)
		tests = append(tests, d.Against...)
	}

	note := "A positive t favours the row over the column."
	if i := slices.IndexFunc(tests, Result.wasRun); i >= 0 {
		note += fmt.Sprintf(" Equal accuracy over %s is rejected at *** 1%%, ** 5%%, * 10%%.",
			text.Count(tests[i].Observations, "forecast"))
	}
	if slices.Contains(tests, Result{}) {
		note += " A dash marks two models that forecast alike."
	}
	t.Notes = []string{note}
	return t
}

func (r Result) wasRun() bool { return r.Test != "" }

// tRatioCell is statisticCell with the two decimals of a t-ratio.
func (r Result) tRatioCell() crudevol.Cell {
	if !r.wasRun() {
		return crudevol.MissingCell()
	}
	return crudevol.NumberCell(r.Statistic, 2).WithStars(r.P)
}

package stattest

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/crudevol/crudevol/internal/numeric/lsq"
	"github.com/crudevol/crudevol/stattest/internal/nulllaw"
)

// DFGLS is the Dickey-Fuller GLS test of Elliott, Rothenberg and Stock (1996), which has more power
// than [ADF] against a root near 1. It estimates the Constant or the Trend from
//
//	x[0], x[1] − a·x[0], x[2] − a·x[1], …
//
// with a = 1 − 7/T for a constant and 1 − 13.5/T for a trend, takes that out of x, and applies ADF
// without terms. A low value says that x is stationary. The gain in power is lost if x begins far
// from its mean.
//
// The lags are chosen as for ADF, on the series detrended by least squares (Perron and Qu 2007). The
// p-value is from a simulation and allows for the sample size.
func DFGLS(x []float64, d Deterministic, opts ...Option) (Result, error) {
	return runTest(d.dfgls, x, opts)
}

func (d Deterministic) dfgls(s series, set settings) (Result, error) {
	const name = "DF-GLS"
	if d == None {
		return Result{}, argumentError("DF-GLS needs a term to estimate; use Constant or Trend, or ADF with None")
	}
	y, terms, err := d.detrend(name, s)
	if err != nil {
		return Result{}, err
	}
	lags, err := dickeyFuller{series: s, levels: y, changes: differences(y)}.chooseLags(name, set)
	if err != nil {
		return Result{}, err
	}

	if err := s.detrendByGLS(name, y, terms); err != nil {
		return Result{}, err
	}
	regression := dickeyFuller{series: s, levels: y, changes: differences(y)}
	return regression.test(name, d, lags, &nulllaw.DFGLS[terms-1]) // the tables begin at one term
}

// detrendByGLS takes the GLS fit of one or two deterministic terms out of y, which is made from the series.
func (s series) detrendByGLS(test string, y []float64, terms int) error {
	// The alternatives 1 + c/T at which the best test has a power of a half.
	const cConstant, cTrend = -7, -13.5
	c := float64(cConstant)
	if terms > 1 {
		c = cTrend
	}
	a := 1 + c/float64(len(y))

	columns := lsq.TrendColumns(terms, len(y))
	var quasiDifferences [][]float64
	for _, x := range append(columns, y) {
		quasi := slices.Clone(x)
		floats.AddScaled(quasi[1:], -a, x[:len(x)-1])
		quasiDifferences = append(quasiDifferences, quasi)
	}
	f, err := s.factor(test, quasiDifferences...)
	if err != nil {
		return err
	}
	subtractFit(y, f.Regress(), columns)
	return nil
}

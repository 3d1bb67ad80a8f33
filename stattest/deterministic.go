package stattest

import (
	"fmt"

	"gonum.org/v1/gonum/floats"

	"github.com/crudevol/crudevol/internal/numeric/lsq"
)

// Deterministic says which terms a regression has besides the series themselves.
type Deterministic int

// The deterministic cases, in the order of Johansen (1995). The restricted ones
// are for [Johansen] alone.
const (
	None               Deterministic = iota // no terms
	RestrictedConstant                      // a constant inside the cointegrating relations only
	Constant                                // a constant
	RestrictedTrend                         // a constant, and a linear trend inside the relations only
	Trend                                   // a constant and a linear trend
)

// String names the case.
func (d Deterministic) String() string {
	switch d {
	case None:
		return "no constant"
	case RestrictedConstant:
		return "restricted constant"
	case Constant:
		return "constant"
	case RestrictedTrend:
		return "restricted trend"
	case Trend:
		return "constant and trend"
	}
	return fmt.Sprintf("Deterministic(%d)", int(d))
}

// terms returns the number of terms in a regression of one series.
func (d Deterministic) terms(test string) (int, error) {
	switch d {
	case None:
		return 0, nil
	case Constant:
		return 1, nil
	case Trend:
		return 2, nil
	}
	return 0, argumentError("%s has no case %q; use Constant or Trend", test, d)
}

// detrend returns the residuals of the series on the deterministic terms, and the number of terms.
func (d Deterministic) detrend(test string, s series) (residuals []float64, terms int, err error) {
	terms, err = d.terms(test)
	if err != nil {
		return nil, 0, err
	}
	if terms == 0 {
		return s.x, 0, nil
	}
	columns := lsq.TrendColumns(terms, len(s.x))
	residuals = s.centred()
	f, err := s.factor(test, append(columns, residuals)...)
	if err != nil {
		return nil, 0, err
	}
	subtractFit(residuals, f.Regress(), columns)
	return residuals, terms, nil
}

// subtractFit turns y into the residuals of its regression on the columns.
func subtractFit(y []float64, fit lsq.Regression, columns [][]float64) {
	for j, b := range fit.Coefficients {
		floats.AddScaled(y, -b, columns[j])
	}
}

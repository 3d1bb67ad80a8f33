package stattest

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/numeric/lsq"
	"github.com/crudevol/crudevol/internal/numeric/vec"
	"github.com/crudevol/crudevol/internal/support/text"
)

// series is finite data that vary, scaled so that no power of them overflows.
type series struct {
	name     string    // empty for a bare slice
	x        []float64 // the data over two to the power of the exponent
	exponent int
}

const (
	// minLength is the fewest values of which anything is computed.
	minLength = 4

	// minRange is the range below which scaled data differ by little more than rounding.
	minRange = 1e-12
)

// newSeries checks x and scales a copy of it.
func newSeries(name string, x []float64) (series, error) {
	s := series{name: name, x: x}
	for t, v := range x {
		if !vec.IsFinite(v) {
			return s, dataError("%v is %v at row %d: values must be finite; drop that period", s, v, t)
		}
	}
	if len(x) < minLength {
		return s, dataError("%v has %s, too few for any statistic; use a longer sample", s, text.Count(len(x), "value"))
	}

	s.x, s.exponent = lsq.Rescale(x)
	if floats.Max(s.x)-floats.Min(s.x) < minRange {
		return s, dataError("%v is constant, at %g; use a series that varies", s, x[0])
	}
	return s, nil
}

// String names the series in a message.
func (s series) String() string {
	if s.name == "" {
		return "the series"
	}
	return text.Printable(s.name)
}

// checkLength returns an error unless the series has the n values that a test needs.
func (s series) checkLength(n int, test string, lags int) error {
	if len(s.x) >= n {
		return nil
	}
	advice := "use a longer sample"
	if lags > 1 {
		test += " with " + text.Count(lags, "lag")
		advice += " or fewer lags"
	}
	return dataError("%v has %d values and %s needs %d; %s", s, len(s.x), test, n, advice)
}

// factor returns the triangular factor of a least-squares regression made from the series.
// The last column is the dependent variable.
func (s series) factor(test string, columns ...[]float64) (*lsq.Factor, error) {
	f := lsq.New(columns...)
	if f.Dependent() >= 0 {
		return nil, dataError("%v follows an exact pattern, which makes the regression of %s collinear; "+
			"use a series with noise in it", s, test)
	}
	return f, nil
}

// centred returns the series less its mean.
func (s series) centred() []float64 {
	e := slices.Clone(s.x)
	floats.AddConst(-vec.Mean(e), e)
	floats.AddConst(-vec.Mean(e), e) // what rounding left of a large mean
	return e
}

func squares(x []float64) []float64 {
	return floats.MulTo(make([]float64, len(x)), x, x)
}

func differences(x []float64) []float64 {
	return floats.SubTo(make([]float64, len(x)-1), x[1:], x[:len(x)-1])
}

// seriesTest is a test of one series.
type seriesTest func(series, settings) (Result, error)

// runTest applies a test to a bare slice.
func runTest(test seriesTest, x []float64, opts []Option) (Result, error) {
	set, err := newSettings(opts)
	if err != nil {
		return Result{}, err
	}
	s, err := newSeries("", x)
	if err != nil {
		return Result{}, err
	}
	return test(s, set)
}

// runTests applies each test to each series.
func runTests(all []series, set settings, tests ...seriesTest) (Results, error) {
	var results Results
	for _, s := range all {
		for _, test := range tests {
			r, err := test(s, set)
			if err != nil {
				return nil, err
			}
			r.Series = s.name
			results = append(results, r)
		}
	}
	return results, nil
}

// valuesOrLevels checks r and returns it, or with levels the Returns whose values are r's levels.
func valuesOrLevels(r crudevol.Returns, levels bool) (crudevol.Returns, error) {
	if levels && len(r.Levels) > 0 {
		r = crudevol.Returns{Dates: r.Dates, Names: r.Names, Values: r.Levels}
		if err := r.Validate(); err != nil {
			return r, fmt.Errorf("stattest: in the Levels: %w", err)
		}
		return r, nil
	}
	if err := r.Validate(); err != nil {
		return r, fmt.Errorf("stattest: %w", err)
	}
	if levels {
		return r, dataError("the returns have no Levels; set them to the log prices")
	}
	return r, nil
}

// seriesOf returns the series of the values or the levels of r.
func seriesOf(r crudevol.Returns, levels bool) ([]series, error) {
	r, err := valuesOrLevels(r, levels)
	if err != nil {
		return nil, err
	}
	all := make([]series, r.Dim())
	for i, x := range r.Values {
		all[i], err = newSeries(r.Name(i), x)
		if err != nil {
			return nil, err
		}
	}
	return all, nil
}

// seriesAndSettings returns the series of r's values, and the settings.
func seriesAndSettings(r crudevol.Returns, opts []Option) ([]series, settings, error) {
	set, err := newSettings(opts)
	if err != nil {
		return nil, set, err
	}
	all, err := seriesOf(r, false)
	return all, set, err
}

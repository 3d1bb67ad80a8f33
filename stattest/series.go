package stattest

import (
	"fmt"
	"math"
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

// minLength is the fewest values of which anything is computed.
const minLength = 4

func newSeries(name string, x []float64) (series, error) {
	s := series{name: name, x: x}
	if t := slices.IndexFunc(x, func(v float64) bool { return math.IsNaN(v) || math.IsInf(v, 0) }); t >= 0 {
		return s, fmt.Errorf("stattest: %w: %v is %v at row %d: values must be finite; drop that period", crudevol.ErrData, s, x[t], t)
	}
	if len(x) < minLength {
		return s, fmt.Errorf("stattest: %w: %v has %s, too few for any statistic; use a longer sample", crudevol.ErrData, s, text.Count(len(x), "value"))
	}
	if s.x, s.exponent = lsq.Rescale(x); floats.Max(s.x)-floats.Min(s.x) < 1e-12 {
		return s, fmt.Errorf("stattest: %w: %v is constant, at %g; use a series that varies", crudevol.ErrData, s, x[0])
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

// need reports whether the series has the n values that a test needs.
func (s series) need(n int, test string, lags int) error {
	if len(s.x) >= n {
		return nil
	}
	advice := "use a longer sample"
	if lags > 1 {
		test, advice = test+" with "+text.Count(lags, "lag"), advice+" or fewer lags"
	}
	return fmt.Errorf("stattest: %w: %v has %d values and %s needs %d; %s", crudevol.ErrData, s, len(s.x), test, n, advice)
}

// factor returns the triangle of a regression made from the series.
func (s series) factor(test string, columns ...[]float64) (*lsq.Factor, error) {
	f := lsq.New(columns...)
	if f.Dependent() >= 0 {
		return nil, fmt.Errorf("stattest: %w: %v follows an exact pattern, which makes the regression of %s collinear; use a series with noise in it",
			crudevol.ErrData, s, test)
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

func squares(x []float64) []float64 { return floats.MulTo(make([]float64, len(x)), x, x) }

func differences(x []float64) []float64 {
	return floats.SubTo(make([]float64, len(x)-1), x[1:], x[:len(x)-1])
}

// test is a test of one series.
type test func(series, settings) (Result, error)

// run applies the test to a bare slice.
func (t test) run(x []float64, opts []Option) (Result, error) {
	set, err := newSettings(opts)
	if err != nil {
		return Result{}, err
	}
	s, err := newSeries("", x)
	if err != nil {
		return Result{}, err
	}
	return t(s, set)
}

// runAll applies each test to each series.
func runAll(all []series, set settings, tests ...test) (Results, error) {
	var out Results
	for _, s := range all {
		for _, t := range tests {
			r, err := t(s, set)
			if err != nil {
				return nil, err
			}
			r.Series = s.name
			out = append(out, r)
		}
	}
	return out, nil
}

// choose returns r, or Returns whose values are r's levels, after checking it.
func choose(r crudevol.Returns, levels bool) (crudevol.Returns, error) {
	if !levels || len(r.Levels) == 0 {
		if err := r.Validate(); err != nil {
			return r, fmt.Errorf("stattest: %w", err)
		}
		if levels {
			return r, fmt.Errorf("stattest: %w: the returns have no Levels; set them to the log prices", crudevol.ErrData)
		}
		return r, nil
	}
	r = crudevol.Returns{Dates: r.Dates, Names: r.Names, Values: r.Levels}
	if err := r.Validate(); err != nil {
		return r, fmt.Errorf("stattest: in the Levels: %w", err)
	}
	return r, nil
}

// split returns the series of the values or the levels of r.
func split(r crudevol.Returns, levels bool) ([]series, error) {
	r, err := choose(r, levels)
	if err != nil {
		return nil, err
	}
	all := make([]series, r.Dim())
	for i, x := range r.Values {
		if all[i], err = newSeries(r.Name(i), x); err != nil {
			return nil, err
		}
	}
	return all, nil
}

// prepare returns the series of r's values, and the settings.
func prepare(r crudevol.Returns, opts []Option) ([]series, settings, error) {
	set, err := newSettings(opts)
	if err != nil {
		return nil, set, err
	}
	all, err := split(r, false)
	return all, set, err
}

package coint

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/crudevol/crudevol/internal/numeric/lsq"
)

// design holds the columns of the regression.
type design struct {
	free, restricted []column // the deterministic terms
	levels           []column // y[t-1]
	lagged           []column // Δy[t-1], Δy[t-2] and so on
	changes          []column // Δy[t]
	exponents        []int    // the power of two by which each series is divided
}

// column is a column of the regression, with the series that an error should name for it.
type column struct {
	values []float64
	series int
}

// labelColumns labels values that run through dim series again and again.
func labelColumns(values [][]float64, dim int) []column {
	columns := make([]column, len(values))
	for j, v := range values {
		columns[j] = column{values: v, series: j % dim}
	}
	return columns
}

func newDesign(levels [][]float64, lags int, c Case) (design, error) {
	if err := validate(levels, lags, c); err != nil {
		return design{}, err
	}
	dim := len(levels)
	rows := len(levels[0]) - 1 - lags

	d := design{exponents: make([]int, dim)}
	scaled := make([][]float64, dim)
	changes := make([][]float64, dim)
	for i := range levels {
		scaled[i], d.exponents[i] = lsq.Rescale(levels[i])
		changes[i] = differences(scaled[i])
		d.changes = append(d.changes, column{values: changes[i][lags:], series: i})
	}
	d.levels = labelColumns(lsq.Lags(rows, 1, scaled...), dim)
	d.lagged = labelColumns(lsq.Lags(rows, lags, changes...), dim)

	const trend = 1 // its position among the terms, after the constant
	free, restricted := c.Terms()
	terms := lsq.TrendColumns(free+restricted, rows)
	if len(terms) > trend {
		floats.AddConst(float64(lags-1), terms[trend]) // the index of the lagged level
	}
	d.free = labelColumns(terms[:free], 1)
	d.restricted = labelColumns(terms[free:], 1)
	return d, nil
}

// differences returns y[t+1] − y[t].
func differences(y []float64) []float64 {
	n := len(y) - 1
	return floats.SubTo(make([]float64, n), y[1:], y[:n])
}

// validate checks that the model exists and can be fitted to the levels.
func validate(levels [][]float64, lags int, c Case) error {
	if len(levels) == 0 || lags < 0 || c < None || c > Trend {
		return fmt.Errorf("there is no model of %d series with %d lags in case %d", len(levels), lags, int(c))
	}

	n := len(levels[0])
	for i, y := range levels {
		if len(y) != n {
			return fmt.Errorf("series %d has %d levels but the first has %d: all must cover the same periods",
				i, len(y), n)
		}
		for t, v := range y {
			if math.IsNaN(v) || math.IsInf(v, 0) {
				return fmt.Errorf("series %d is %v at row %d: levels must be finite; drop that period", i, v, t)
			}
		}
	}

	// The first test keeps MinLength from overflowing.
	if lags >= n || n < MinLength(len(levels), lags, c) {
		return fmt.Errorf("%d periods are too few for %d series with %d lags; use fewer lags or a longer sample",
			n, len(levels), lags)
	}
	return nil
}

// factor returns the QR triangle of the groups of columns, in the order given.
func factor(groups ...[]column) (*lsq.Factor, error) {
	all := slices.Concat(groups...)
	values := make([][]float64, len(all))
	for j, c := range all {
		values[j] = c.values
	}

	f := lsq.New(values...)
	dependent := f.Dependent()
	if dependent >= 0 {
		return nil, CollinearError{Series: all[dependent].series}
	}
	return f, nil
}

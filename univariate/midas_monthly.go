package univariate

import (
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/engine/margin"
)

// AddMonthlyVolatility returns r with one more regressor, of the given name, for [GARCHMIDAS]: on each
// day, the root mean square of the asset's returns in the last calendar month that has any before
// the day's own. The first month has none before it, and is left out. r must have dates.
func AddMonthlyVolatility(r crudevol.Returns, asset int, name string) (crudevol.Returns, error) {
	if err := r.Validate(); err != nil {
		return crudevol.Returns{}, fmt.Errorf("univariate: %w", err)
	}
	if asset < 0 || asset >= r.Dim() {
		return crudevol.Returns{}, fmt.Errorf("univariate: %w: there is no asset %d among %d",
			crudevol.ErrArgument, asset, r.Dim())
	}

	var values []float64
	var lastMonth float64
	first, monthStart := 0, 0 // where the second month and the current one begin
	for t, date := range r.Dates {
		if !sameMonth(date, r.Dates[monthStart]) {
			lastMonth = math.Sqrt(margin.MeanSquare(r.Values[asset][monthStart:t]))
			monthStart = t
		}
		if monthStart == 0 {
			first++
		} else {
			values = append(values, lastMonth)
		}
	}
	if len(values) == 0 {
		return crudevol.Returns{}, fmt.Errorf("univariate: %w: monthly volatility needs dates in at least two months; "+
			"GARCHMIDAS without a Regressor needs none", crudevol.ErrData)
	}

	out := r.Slice(first, r.Len())
	out.Regressors = append(slices.Clip(out.Regressors), crudevol.Regressor{Name: name, Values: values})
	if err := out.Validate(); err != nil {
		return crudevol.Returns{}, fmt.Errorf("univariate: %w", err)
	}
	return out, nil
}

func sameMonth(a, b time.Time) bool { return a.Year() == b.Year() && a.Month() == b.Month() }

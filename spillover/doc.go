// Package spillover measures how volatility and losses pass from one market to another.
//
//   - [ImpulseResponse] traces what one shock does to later variances and covariances.
//   - [DieboldYilmaz] gives the connectedness table, and [RollingDieboldYilmaz] its course over time.
//   - [CoVaR] gives one asset's value at risk while another is in distress.
//
// They take any model or path. Each result has a method Table, and a function in package chart.
// The test that a model has no spillover is in package stattest.
package spillover

import (
	"context"
	"fmt"
	"strconv"
	"time"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/support/text"
)

// dataError returns a [crudevol.ErrData] with the given reason.
func dataError(format string, args ...any) error {
	return fmt.Errorf("spillover: %w: %s", crudevol.ErrData, fmt.Sprintf(format, args...))
}

// argumentError returns a [crudevol.ErrArgument] with the given reason.
func argumentError(format string, args ...any) error {
	return fmt.Errorf("spillover: %w: %s", crudevol.ErrArgument, fmt.Sprintf(format, args...))
}

// newSettings checks what every long call takes.
func newSettings(ctx context.Context, opts []crudevol.Option) (crudevol.Settings, error) {
	if ctx == nil {
		return crudevol.Settings{}, argumentError("the context is nil")
	}
	settings, err := crudevol.NewSettings(opts...)
	if err != nil {
		return settings, fmt.Errorf("spillover: %w", err)
	}
	return settings, nil
}

// maxHorizon bounds the periods ahead of a response or a variance decomposition.
const maxHorizon = 10_000

func checkHorizon(horizon int) error {
	if horizon < 1 || horizon > maxHorizon {
		return argumentError("the horizon is %d: it must be from 1 to %d", horizon, maxHorizon)
	}
	return nil
}

// assetNames returns a name for each of dim assets. names may be nil.
func assetNames(names []string, dim int) []string {
	all := make([]string, dim)
	for i := range all {
		all[i] = crudevol.Returns{Names: names}.Name(i)
	}
	return all
}

// periodLabel returns the date of period t, or its number if it has none.
func periodLabel(dates []time.Time, t int) string {
	if t < len(dates) {
		return text.Date(dates[t])
	}
	return strconv.Itoa(t)
}

// numberCell shows a figure in the units of the data, whatever those are.
func numberCell(x float64) crudevol.Cell {
	const decimals = 3
	return crudevol.FormattedCell(x, text.Number(x, decimals))
}

// emptyTable is the table of a result that no function of this package gave.
func emptyTable() *crudevol.Table { return &crudevol.Table{Notes: []string{"no result"}} }

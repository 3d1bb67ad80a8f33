package dataset

import (
	"fmt"
	"slices"
	"time"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/futures"
	"github.com/crudevol/crudevol/internal/support/text"
)

// Dummy returns a regressor that is 1 on the dates from one day to another, both included, and otherwise 0.
// A zero time leaves that end open. Give it the Dates of some returns and append it to their Regressors,
// or the dates of a forecast and pass it to [crudevol.WithRegressors].
//
// The dates of a crisis are known only afterwards. Its dummy describes a sample, but in a backtest it looks ahead.
func Dummy(name string, dates []time.Time, from, to time.Time) (crudevol.Regressor, error) {
	if len(dates) == 0 {
		return crudevol.Regressor{}, badData("Dummy needs dates, and got none")
	}
	first, last := calendarDay(from), calendarDay(to)
	if !to.IsZero() && last.Before(first) {
		return crudevol.Regressor{}, badArgument("the dummy from %s to %s ends before it starts",
			text.Date(from), text.Date(to))
	}

	values := make([]float64, len(dates))
	for t, day := range calendarDays(dates) {
		if !day.Before(first) && (to.IsZero() || !day.After(last)) {
			values[t] = 1
		}
	}
	return crudevol.Regressor{Name: name, Values: values}, nil
}

// DaysToExpiry returns a regressor that holds the calendar days from each date to the last trading day of
// the contract's front month, which is 0 on that day. It is used as a [Dummy] is. Volatility that rises as
// expiry nears (Samuelson 1965) gives it a negative coefficient in the variance.
func DaysToExpiry(name string, dates []time.Time, contract futures.Contract) (crudevol.Regressor, error) {
	if len(dates) == 0 {
		return crudevol.Regressor{}, badData("DaysToExpiry needs dates, and got none")
	}
	days := calendarDays(dates)
	last := slices.MaxFunc(days, time.Time.Compare)
	expiries, err := contract.Expiries(slices.MinFunc(days, time.Time.Compare), last, 0)
	if err != nil {
		return crudevol.Regressor{}, fmt.Errorf("dataset: DaysToExpiry: %w", err)
	}

	values := make([]float64, len(days))
	for t, day := range days {
		front, _ := slices.BinarySearchFunc(expiries, day, func(e futures.Expiry, day time.Time) int {
			return e.LastTrade.Compare(day)
		})
		values[t] = float64(wholeDays(day, expiries[front].LastTrade))
	}
	return crudevol.Regressor{Name: name, Values: values}, nil
}

package hedge

import (
	"cmp"
	"fmt"
	"math"
	"time"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/futures"
	"github.com/crudevol/crudevol/internal/support/text"
)

// Exposure is a purchase or a sale to come, whose price is not fixed yet.
type Exposure struct {
	// Dates and Prices are the daily spot prices, oldest first, in money per Unit. NaN marks a missing
	// one. The order is for the last date, and no later price of a curve is looked at.
	Dates  []time.Time
	Prices []float64

	Unit futures.Unit

	// Quantity is in Units. It is negative for a purchase to come, as in [Position], and positive
	// for a sale.
	Quantity float64

	// It is priced at the average spot price of the trading days from From to To. For one pricing day
	// give the same date in both, or leave From zero. Days that have passed count at their known prices.
	From, To time.Time

	// Fuel converts between Unit and the contracts' units, where one is of volume and the other of
	// mass or energy.
	Fuel futures.Fuel

	Name string // optional, for messages and tables
}

// Side says which way an exposure faces.
type Side int

// The sides.
const (
	Buy    Side = iota + 1 // a purchase, which loses if prices rise
	Sell                   // a sale, which loses if they fall
	Spread                 // both, which loses if the margin between them narrows
)

// String returns "buy", "sell" or "spread".
func (s Side) String() string {
	switch s {
	case Buy:
		return "buy"
	case Sell:
		return "sell"
	case Spread:
		return "spread"
	}
	return fmt.Sprintf("Side(%d)", int(s))
}

// MarshalText writes the side's name, and nothing for the zero value.
func (s Side) MarshalText() ([]byte, error) {
	if s == 0 {
		return nil, nil
	}
	return []byte(s.String()), nil
}

// UnmarshalText reads what MarshalText writes.
func (s *Side) UnmarshalText(name []byte) error {
	for side := range Spread + 1 {
		written, _ := side.MarshalText()
		if string(written) == string(name) {
			*s = side
			return nil
		}
	}
	return fmt.Errorf("hedge: %w: %q is not buy, sell or spread", crudevol.ErrArgument, name)
}

// sideOf returns the side of a quantity.
func sideOf(quantity float64) Side {
	if quantity < 0 {
		return Buy
	}
	return Sell
}

func (e Exposure) name() string { return text.Printable(cmp.Or(e.Name, "spot")) }

// calendarDay returns midnight UTC of the day that t shows in its own zone.
func calendarDay(t time.Time) time.Time {
	const secondsPerDay = 24 * 60 * 60
	if t.Location() == time.UTC && t.Unix()%secondsPerDay == 0 && t.Nanosecond() == 0 {
		return t // as nearly every date is already
	}
	year, month, day := t.Date()
	return time.Date(year, month, day, 0, 0, 0, 0, time.UTC)
}

// maxMagnitude is far beyond any real price or quantity, and keeps their squares finite.
const maxMagnitude = 1e15

// check reports whether everything but the pricing days is usable.
func (e Exposure) check() error {
	if err := cmp.Or(e.Unit.Validate(), e.Fuel.Validate()); err != nil {
		return err
	}
	if e.Quantity == 0 || !(math.Abs(e.Quantity) < maxMagnitude) {
		return fmt.Errorf("%w: the Quantity is %v: give what you will sell, or minus what you will buy",
			crudevol.ErrArgument, e.Quantity)
	}
	if len(e.Dates) != len(e.Prices) || len(e.Dates) == 0 {
		return fmt.Errorf("%w: there are %d dates and %d prices: an order needs a spot price for each date",
			crudevol.ErrData, len(e.Dates), len(e.Prices))
	}
	var before time.Time
	for t, date := range e.Dates {
		day := calendarDay(date)
		if t > 0 && !day.After(before) {
			return fmt.Errorf("%w: %s at row %d follows %s: give one price a day, oldest first",
				crudevol.ErrData, text.Date(date), t, text.Date(e.Dates[t-1]))
		}
		if math.Abs(e.Prices[t]) > maxMagnitude {
			return fmt.Errorf("%w: the price is %v on %s; mark a missing one by NaN",
				crudevol.ErrData, e.Prices[t], text.Date(date))
		}
		before = day
	}
	return nil
}

// maxYearsAhead is how far ahead an exposure may be priced. No history is long enough to judge more.
const maxYearsAhead = 10

// pricingPeriod returns From and To as days, if the period has not ended.
func (e Exposure) pricingPeriod() (from, to time.Time, err error) {
	if e.To.IsZero() {
		return from, to, fmt.Errorf("%w: To is not set: give the last day on which it is priced", crudevol.ErrArgument)
	}
	to = calendarDay(e.To)
	from = to
	if !e.From.IsZero() {
		from = calendarDay(e.From)
	}
	today := calendarDay(e.Dates[len(e.Dates)-1])
	switch {
	case from.After(to):
		err = fmt.Errorf("%w: From, %s, is after To, %s", crudevol.ErrArgument, text.Date(from), text.Date(to))
	case !to.After(today):
		err = fmt.Errorf("%w: it is priced by %s, and the spot prices run to %s, so nothing is left to hedge; "+
			"for an order of an earlier day, end the prices there",
			crudevol.ErrArgument, text.Date(to), text.Date(today))
	case to.After(today.AddDate(maxYearsAhead, 0, 0)):
		err = fmt.Errorf("%w: To, %s, is more than %d years after the last price, of %s",
			crudevol.ErrArgument, text.Date(to), maxYearsAhead, text.Date(today))
	}
	return from, to, err
}

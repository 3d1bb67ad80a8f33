package futures

import (
	"fmt"
	"slices"
	"time"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/support/text"
)

// Expiry is a delivery month with the last day on which its contract trades.
type Expiry struct {
	Delivery  Month
	LastTrade time.Time
}

// Calendar says on which days a contract trades, and when each month of it expires. It never changes.
type Calendar struct {
	closed func() holidays

	// rule gives the last trading day of every month that is not listed. Without it only the
	// listed months exist.
	rule   func(delivery Month) day
	listed []Expiry // in order
}

// NewCalendar returns the calendar of a contract that has only the given months, and trades on
// every weekday but the holidays. The months must reach from before the first price to beyond the
// end of any hedge.
func NewCalendar(expiries []Expiry, closed []time.Time) (*Calendar, error) {
	days := make(holidays, len(closed))
	for i, date := range closed {
		days[i] = dayOf(date)
	}
	slices.Sort(days)
	if len(expiries) == 0 {
		return nil, fmt.Errorf("futures: %w: a calendar needs at least one expiry", crudevol.ErrArgument)
	}
	base := Calendar{closed: func() holidays { return days }}
	return base.With(expiries)
}

// With returns a calendar that has the given last trading days in place of c's own. It serves
// where an exchange departed from its rule, as NYMEX sometimes did before 2013 near Thanksgiving
// and Christmas.
func (c *Calendar) With(expiries []Expiry) (*Calendar, error) {
	if c == nil || c.closed == nil {
		return nil, fmt.Errorf("futures: %w: the calendar is empty; make one with NewCalendar", crudevol.ErrArgument)
	}
	given, err := sortedExpiries(expiries)
	if err != nil {
		return nil, fmt.Errorf("futures: %w", err)
	}
	merged := slices.Clone(given)
	for _, old := range c.listed {
		if _, replaced := findExpiry(given, old.Delivery); !replaced {
			merged = append(merged, old)
		}
	}
	slices.SortFunc(merged, byDelivery)
	changed := &Calendar{closed: c.closed, rule: c.rule, listed: merged}
	if err := changed.checkOrder(); err != nil {
		return nil, fmt.Errorf("futures: %w", err)
	}
	return changed, nil
}

func byDelivery(a, b Expiry) int { return a.Delivery.Compare(b.Delivery) }

func findExpiry(sorted []Expiry, delivery Month) (int, bool) {
	return slices.BinarySearchFunc(sorted, Expiry{Delivery: delivery}, byDelivery)
}

// sortedExpiries returns a copy in order of delivery, if each month is valid and is there once.
func sortedExpiries(expiries []Expiry) ([]Expiry, error) {
	sorted := slices.SortedFunc(slices.Values(expiries), byDelivery)
	for i, e := range sorted {
		if err := e.Delivery.validate(); err != nil {
			return nil, err
		}
		if i > 0 && e.Delivery == sorted[i-1].Delivery {
			return nil, fmt.Errorf("%w: %v has two last trading days", crudevol.ErrArgument, e.Delivery)
		}
		if e.LastTrade.IsZero() {
			return nil, fmt.Errorf("%w: %v has no last trading day", crudevol.ErrArgument, e.Delivery)
		}
		sorted[i].LastTrade = dayOf(e.LastTrade).time()
	}
	return sorted, nil
}

// checkOrder reports whether each listed month expires after the month before and before the next.
func (c *Calendar) checkOrder() error {
	for i, e := range c.listed {
		var neighbours []Expiry
		if c.rule != nil {
			before, _ := c.expiry(e.Delivery.Add(-1))
			after, _ := c.expiry(e.Delivery.Add(1))
			neighbours = []Expiry{before, after}
		} else if i > 0 {
			neighbours = []Expiry{c.listed[i-1]}
		}
		for _, other := range neighbours {
			if other.LastTrade.Compare(e.LastTrade) != other.Delivery.Compare(e.Delivery) {
				return fmt.Errorf("%w: %v expires on %s and %v on %s: a later month must expire later",
					crudevol.ErrArgument,
					e.Delivery, text.Date(e.LastTrade), other.Delivery, text.Date(other.LastTrade))
			}
		}
	}
	return nil
}

// expiry returns that of a month, and whether the contract has the month.
func (c *Calendar) expiry(delivery Month) (Expiry, bool) {
	if i, isListed := findExpiry(c.listed, delivery); isListed {
		return c.listed[i], true
	}
	if c.rule == nil {
		return Expiry{}, false
	}
	return Expiry{Delivery: delivery, LastTrade: c.rule(delivery).time()}, true
}

// lastMonth returns the furthest delivery month that the calendar knows.
func (c *Calendar) lastMonth() Month {
	if c.rule != nil {
		return Month{Year: lastYear, Month: time.December}
	}
	return c.listed[len(c.listed)-1].Delivery
}

// firstCandidate returns a month that is no later than the nearest contract's on a day.
func (c *Calendar) firstCandidate(d day) Month {
	if c.rule != nil {
		return MonthOf(d.time()).Add(-1)
	}
	return c.listed[0].Delivery
}

package hedge

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/futures"
	"github.com/crudevol/crudevol/hedge/internal/traded"
	"github.com/crudevol/crudevol/internal/support/text"
)

// pricing is the days over which an exposure is priced.
type pricing struct {
	from, to time.Time

	toCome []time.Time // the trading days after the order, up to the last pricing day
	window traded.Window

	// The pricing days that have passed, and the sum of their prices.
	fixedDays int
	fixedSum  float64
}

// openShare returns the share of the exposure whose price is not fixed yet.
func (p pricing) openShare() float64 {
	return float64(p.window.Days()) / float64(p.window.Days()+p.fixedDays)
}

// average returns the price over all the pricing days, given that over those to come.
func (p pricing) average(open float64) float64 {
	return (p.fixedSum + open*float64(p.window.Days())) / float64(p.window.Days()+p.fixedDays)
}

// maxStaleness is how long before the last spot price the last day with futures prices may lie.
const maxStaleness = 7 * 24 * time.Hour

// pricing finds the pricing days on a curve's calendar.
func (m *market) pricing() (pricing, error) {
	from, to, err := m.exposure.pricingPeriod()
	if err != nil {
		return pricing{}, err
	}
	if err := m.checkCurrent(); err != nil {
		return pricing{}, err
	}
	p := pricing{from: from, to: to}
	calendar := m.likeliestCalendar()
	for day := calendar.AddTradingDays(m.today(), 1); !day.After(to); day = calendar.AddTradingDays(day, 1) {
		p.toCome = append(p.toCome, day)
	}
	p.window = traded.Window{Last: len(p.toCome)}
	p.window.First = 1 + slices.IndexFunc(p.toCome, func(day time.Time) bool { return !day.Before(from) })
	if p.window.First == 0 {
		if err := m.moveToTradingDay(&p); err != nil {
			return pricing{}, err
		}
	}

	e := m.exposure
	for t := len(e.Dates) - 1; t >= 0 && !calendarDay(e.Dates[t]).Before(from); t-- {
		if !math.IsNaN(e.Prices[t]) && !calendarDay(e.Dates[t]).After(m.today()) {
			p.fixedDays++
			p.fixedSum += e.Prices[t]
		}
	}
	if p.fixedDays > 0 {
		m.note(PartlyPriced, "%d of the %d pricing days have passed, at an average of %s, so only the rest is hedged",
			p.fixedDays, p.fixedDays+p.window.Days(), formatPrice(p.fixedSum/float64(p.fixedDays)))
	}
	return p, nil
}

// moveToTradingDay prices an exposure whose period has no trading day on the last one before it.
func (m *market) moveToTradingDay(p *pricing) error {
	if len(p.toCome) == 0 {
		return fmt.Errorf("%w: the futures do not trade again by %s, so nothing can be hedged",
			crudevol.ErrArgument, text.Date(p.to))
	}
	p.window.First = p.window.Last
	m.note(DateMoved, "the futures do not trade on %s, so it is taken to be priced on %s",
		text.Date(p.to), text.Date(p.toCome[len(p.toCome)-1]))
	return nil
}

// checkCurrent reports whether the last row is near enough to the last spot date to stand for it.
func (m *market) checkCurrent() error {
	last := calendarDay(m.exposure.Dates[len(m.exposure.Dates)-1])
	if last.Sub(m.today()) > maxStaleness {
		return fmt.Errorf("%w: %s runs to %s, but the last day on which the futures have a price too is %s; "+
			"bring both up to date, or end both there",
			crudevol.ErrData, m.exposure.name(), text.Date(last), text.Date(m.today()))
	}
	if last.After(m.today()) {
		m.note(DateMoved, "%s lacks a spot or a futures price, so the order rests on the prices of %s",
			text.Date(last), text.Date(m.today()))
	}
	return nil
}

// likeliestCalendar returns the contract whose trading days have lately been most like the market's
// rows. Brent trades on American holidays, but they are no pricing days of an American spot price.
func (m *market) likeliestCalendar() futures.Contract {
	recent := m.dates[max(len(m.dates)-recentRows, 0):]
	byMismatches := func(a, b traded.Quotes) int {
		return cmp.Compare(mismatches(a.Contract, recent), mismatches(b.Contract, recent))
	}
	return slices.MinFunc(m.quotes, byMismatches).Contract
}

// mismatches counts the days, over the span of some ascending dates, that are among them or are
// trading days of a contract, but not both.
func mismatches(c futures.Contract, dates []time.Time) int {
	count := 0
	for day := dates[0]; len(dates) > 0; day = day.AddDate(0, 0, 1) {
		isListed := day.Equal(dates[0])
		if isListed {
			dates = dates[1:]
		}
		if isListed != c.IsTradingDay(day) {
			count++
		}
	}
	return count
}

package futures

import (
	"fmt"
	"math"
	"strings"
	"time"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/support/text"
)

// Contract is a futures contract. It is quoted in money per Unit, and one of it is for Size units.
type Contract struct {
	Symbol string
	Size   float64
	Unit   Unit

	// Calendar gives the trading days and the expiries. If it is nil, the symbol must be that of a
	// built-in contract, whose calendar then serves.
	Calendar *Calendar `json:"-"`
}

var (
	crudeCalendar   = &Calendar{closed: newYorkHolidays, rule: crudeLastTrade}
	productCalendar = &Calendar{closed: newYorkHolidays, rule: productLastTrade}
	gasCalendar     = &Calendar{closed: newYorkHolidays, rule: gasLastTrade}
	brentCalendar   = &Calendar{closed: iceHolidays, rule: brentLastTrade}
)

// The built-in contracts, all quoted in US dollars.
var (
	// CL is NYMEX light sweet crude oil (WTI).
	CL = Contract{Symbol: "CL", Size: 1000, Unit: Barrel, Calendar: crudeCalendar}

	// HO is NYMEX New York Harbor ultra-low sulphur diesel, which was heating oil until 2013.
	HO = Contract{Symbol: "HO", Size: 42_000, Unit: Gallon, Calendar: productCalendar}

	// RB is NYMEX RBOB gasoline.
	RB = Contract{Symbol: "RB", Size: 42_000, Unit: Gallon, Calendar: productCalendar}

	// NG is NYMEX Henry Hub natural gas.
	NG = Contract{Symbol: "NG", Size: 10_000, Unit: MMBtu, Calendar: gasCalendar}

	// BRN is ICE Brent crude oil.
	BRN = Contract{Symbol: "BRN", Size: 1000, Unit: Barrel, Calendar: brentCalendar}
)

// Lookup returns the built-in contract with a symbol, in either case.
func Lookup(symbol string) (Contract, error) {
	for _, c := range []Contract{CL, HO, RB, NG, BRN} {
		if strings.EqualFold(c.Symbol, strings.TrimSpace(symbol)) {
			return c, nil
		}
	}
	return Contract{}, fmt.Errorf("futures: %w: %q is not a built-in contract: those are CL, HO, RB, NG and BRN",
		crudevol.ErrArgument, symbol)
}

// String returns the symbol.
func (c Contract) String() string { return text.Printable(c.Symbol) }

// Validate reports whether the contract has a symbol, a positive size, a unit and a calendar.
func (c Contract) Validate() error {
	if c.Symbol == "" {
		return fmt.Errorf("futures: %w: the contract has no symbol; use one such as futures.CL", crudevol.ErrArgument)
	}
	if !(c.Size > 0) || math.IsInf(c.Size, 1) {
		return c.fail(fmt.Errorf("%w: the size is %v: it must be positive", crudevol.ErrArgument, c.Size))
	}
	if err := c.Unit.Validate(); err != nil {
		return c.fail(err)
	}
	_, err := c.calendar()
	return err
}

func (c Contract) fail(err error) error { return fmt.Errorf("futures: %v: %w", c, err) }

func (c Contract) calendar() (*Calendar, error) {
	if c.Calendar != nil && c.Calendar.closed != nil {
		return c.Calendar, nil
	}
	builtIn, err := Lookup(c.Symbol)
	if err != nil || builtIn.Calendar == nil {
		return nil, c.fail(fmt.Errorf("%w: its last trading days are unknown; set Calendar, from NewCalendar",
			crudevol.ErrArgument))
	}
	return builtIn.Calendar, nil
}

// holidays returns the contract's holidays, or none if it has no calendar.
func (c Contract) holidays() holidays {
	calendar, err := c.calendar()
	if err != nil {
		return nil
	}
	return calendar.closed()
}

// LastTrade returns the last day on which the contract for a delivery month trades.
//
// The built-in rules give the exchanges' dates from 2013 on. A few earlier ones near Thanksgiving
// and Christmas were a day off the rule: see [Calendar.With].
func (c Contract) LastTrade(delivery Month) (time.Time, error) {
	calendar, err := c.calendar()
	if err != nil {
		return time.Time{}, err
	}
	if err := delivery.validate(); err != nil {
		return time.Time{}, c.fail(err)
	}
	expiry, exists := calendar.expiry(delivery)
	if !exists {
		return time.Time{}, c.fail(fmt.Errorf("%w: its calendar has no %v contract", crudevol.ErrArgument, delivery))
	}
	return expiry.LastTrade, nil
}

// Expiries returns the contracts that are the nearest on some day from one date to another, and
// then up to extra more. A contract is the nearest until its last trading day is over, so
// Expiries(day, day, 3) names the four nearest contracts of a day.
func (c Contract) Expiries(from, to time.Time, extra int) ([]Expiry, error) {
	calendar, err := c.calendar()
	if err != nil {
		return nil, err
	}
	if err := checkSpan(from, to); err != nil {
		return nil, c.fail(err)
	}
	first, last := dayOf(from), dayOf(to)
	var expiries []Expiry
	beyond := 0 // how many of them trade on the last day
	for m := calendar.firstCandidate(first); m.Compare(calendar.lastMonth()) <= 0; m = m.Add(1) {
		expiry, exists := calendar.expiry(m)
		if !exists || dayOf(expiry.LastTrade) < first {
			continue
		}
		expiries = append(expiries, expiry)
		if dayOf(expiry.LastTrade) >= last {
			beyond++
		}
		if beyond > max(extra, 0) {
			break
		}
	}
	if beyond == 0 {
		return nil, c.fail(fmt.Errorf("%w: its calendar ends with %v, which no longer trades on %s; add later months",
			crudevol.ErrArgument, calendar.lastMonth(), text.Date(to)))
	}
	return expiries, nil
}

func checkSpan(from, to time.Time) error {
	if dayOf(to) < dayOf(from) {
		return fmt.Errorf("%w: %s is before %s", crudevol.ErrArgument, text.Date(to), text.Date(from))
	}
	if from.Year() < firstYear || to.Year() >= lastYear {
		return fmt.Errorf("%w: %s to %s is not within the years %d to %d",
			crudevol.ErrArgument, text.Date(from), text.Date(to), firstYear, lastYear-1)
	}
	return nil
}

// IsTradingDay reports whether the contract has a settlement on a day.
func (c Contract) IsTradingDay(date time.Time) bool { return c.holidays().isOpen(dayOf(date)) }

// AddTradingDays returns the n'th trading day after a date, or before it if n is negative.
func (c Contract) AddTradingDays(date time.Time, n int) time.Time {
	return c.holidays().add(dayOf(date), n).time()
}

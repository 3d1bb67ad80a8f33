package crudevol

import (
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/crudevol/crudevol/internal/support/text"
)

// Prices holds the prices of one or more assets at the same times, oldest first. Its methods
// copy them into [Returns], one fewer than the prices, with the levels that a VECM needs.
// For prices in files, or with gaps, use package dataset.
type Prices struct {
	Dates  []time.Time // optional; ascending
	Names  []string    // optional; one per asset
	Values [][]float64 // Values[asset][t]
}

// NewPrices returns the given series, one per asset, without copying them.
func NewPrices(assets ...[]float64) Prices { return Prices{Values: assets} }

// LogReturns returns 100·ln(p[t]/p[t-1]) for each asset, with 100·ln p[t] as the levels.
// The prices must be positive.
func (p Prices) LogReturns() (Returns, error) {
	change := func(previous, price float64) float64 { return 100 * (math.Log(price) - math.Log(previous)) }
	return p.relativeReturns(change)
}

// SimpleReturns returns 100·(p[t]/p[t-1] − 1) for each asset. It is otherwise like
// [Prices.LogReturns], levels included.
func (p Prices) SimpleReturns() (Returns, error) {
	change := func(previous, price float64) float64 { return 100 * ((price - previous) / previous) }
	return p.relativeReturns(change)
}

// Differences returns p[t] − p[t-1] for each asset, in the prices' own units, with the prices
// as the levels. They may have any sign.
func (p Prices) Differences() (Returns, error) {
	if err := p.check(); err != nil {
		return Returns{}, fmt.Errorf("crudevol: %w", err)
	}
	change := func(previous, price float64) float64 { return price - previous }
	level := func(price float64) float64 { return price }
	return p.returns(change, level)
}

// relativeReturns takes a kind of return that needs positive prices.
func (p Prices) relativeReturns(change func(previous, price float64) float64) (Returns, error) {
	if err := p.check(); err != nil {
		return Returns{}, fmt.Errorf("crudevol: %w", err)
	}
	notPositive := func(price float64) bool { return price <= 0 }
	if err := p.refuse(notPositive, "returns in percent need positive prices; use Differences"); err != nil {
		return Returns{}, fmt.Errorf("crudevol: %w", err)
	}
	level := func(price float64) float64 { return 100 * math.Log(price) }
	return p.returns(change, level)
}

// returns takes the changes and the levels of prices that have been checked.
func (p Prices) returns(change func(previous, price float64) float64, level func(float64) float64) (Returns, error) {
	r := Returns{Names: slices.Clone(p.Names)}
	if len(p.Dates) > 0 {
		r.Dates = slices.Clone(p.Dates[1:])
	}
	for _, prices := range p.Values {
		changes := make([]float64, len(prices)-1)
		levels := make([]float64, len(prices)-1)
		for t, price := range prices[1:] {
			changes[t] = change(prices[t], price)
			levels[t] = level(price)
		}
		r.Values = append(r.Values, changes)
		r.Levels = append(r.Levels, levels)
	}
	if err := r.Validate(); err != nil { // a change may have overflowed
		return Returns{}, fmt.Errorf("crudevol: %w", err)
	}
	return r, nil
}

// series returns the prices in the shape of returns, for the checks and the wording that they share.
func (p Prices) series() Returns { return Returns{Dates: p.Dates, Names: p.Names, Values: p.Values} }

// check reports whether there are two or more finite prices of each asset, with dates and names to match.
func (p Prices) check() error {
	s := p.series()
	for i, prices := range p.Values {
		if len(prices) != s.Len() {
			return fmt.Errorf("%w: %s has %d prices but %s has %d: every series must cover the same times",
				ErrData, text.Printable(s.Name(i)), len(prices), text.Printable(s.Name(0)), s.Len())
		}
	}
	if s.Len() < 2 {
		return fmt.Errorf("%w: a return needs two prices, and there are %d", ErrData, s.Len())
	}
	if len(p.Dates) != 0 && len(p.Dates) != s.Len() {
		return fmt.Errorf("%w: %d dates for %d prices", ErrData, len(p.Dates), s.Len())
	}
	if err := s.checkShape(); err != nil {
		return err
	}
	if err := s.checkDates(); err != nil {
		return err
	}
	return p.refuse(notFinite, "prices must be finite; drop that time from every series")
}

// refuse returns an error about the first bad price, if there is one.
func (p Prices) refuse(isBad func(price float64) bool, advice string) error {
	s := p.series()
	for i, prices := range p.Values {
		if t := slices.IndexFunc(prices, isBad); t >= 0 {
			return fmt.Errorf("%w: %s is %v %s: %s", ErrData, text.Printable(s.Name(i)), prices[t], s.When(t), advice)
		}
	}
	return nil
}

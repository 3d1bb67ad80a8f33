package hedge

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/futures"
	"github.com/crudevol/crudevol/hedge/internal/traded"
	"github.com/crudevol/crudevol/internal/support/text"
)

// market is an exposure's spot prices lined up with the curves that can hedge it. Its rows are the
// days that have a spot price and a price on some curve.
type market struct {
	exposure Exposure
	dates    []time.Time
	spot     []float64
	quotes   []traded.Quotes // in money per unit of the exposure
	notes    []Note
}

func newMarket(e Exposure, curves []futures.Curve) (*market, error) {
	if err := e.check(); err != nil {
		return nil, err
	}
	if err := checkCurves(curves); err != nil {
		return nil, err
	}
	m := &market{exposure: e}
	for t, price := range e.Prices {
		if !math.IsNaN(price) {
			m.dates = append(m.dates, calendarDay(e.Dates[t]))
			m.spot = append(m.spot, price)
		}
	}
	var refusals []error
	for _, curve := range curves {
		quotes, err := m.align(curve)
		if err != nil {
			refusals = append(refusals, err)
			_, why, _ := strings.Cut(err.Error(), ": ") // after the kind of error
			m.note(CurveLeftOut, "%v is left out: %s", curve.Contract, why)
			continue
		}
		if err := m.checkScale(quotes); err != nil {
			return nil, err
		}
		m.quotes = append(m.quotes, quotes)
	}
	if len(m.quotes) == 0 {
		return nil, errors.Join(refusals...)
	}
	m.dropUnquotedDays()
	return m, m.checkDaily()
}

func checkCurves(curves []futures.Curve) error {
	if len(curves) == 0 {
		return fmt.Errorf("%w: there is no futures curve to hedge with", crudevol.ErrArgument)
	}
	for i, curve := range curves {
		if err := curve.Validate(); err != nil {
			return fmt.Errorf("curve %d: %w", i, err)
		}
		isSame := func(other futures.Curve) bool { return other.Contract.Symbol == curve.Contract.Symbol }
		if slices.ContainsFunc(curves[:i], isSame) {
			return fmt.Errorf("%w: two curves are of %v; put a contract's months in the rows of one curve",
				crudevol.ErrArgument, curve.Contract)
		}
	}
	return nil
}

// align returns a curve's prices on the market's days, in money per unit of the exposure.
func (m *market) align(curve futures.Curve) (traded.Quotes, error) {
	e, contract := m.exposure, curve.Contract
	perContractUnit, err := futures.Convert(1, contract.Unit, e.Unit, e.Fuel)
	if err != nil {
		return traded.Quotes{}, fmt.Errorf(
			"%w: %s is in %s and %v in %s, and to convert them takes the fuel's density or heat content",
			crudevol.ErrArgument, e.name(), e.Unit.Plural(), contract, contract.Unit.Plural())
	}
	q := traded.Quotes{Contract: contract, Size: contract.Size * perContractUnit}
	for range curve.Prices {
		q.Prices = append(q.Prices, slices.Repeat([]float64{math.NaN()}, len(m.dates)))
	}
	t, shared := 0, 0
	for row, date := range curve.Dates {
		day := calendarDay(date)
		for t < len(m.dates) && m.dates[t].Before(day) {
			t++
		}
		if t == len(m.dates) || !m.dates[t].Equal(day) {
			continue
		}
		for rank, prices := range curve.Prices {
			q.Prices[rank][t] = prices[row] / perContractUnit
		}
		if q.Depth(t) > 0 {
			shared++
		}
	}
	if shared == 0 {
		return q, fmt.Errorf("%w: %v has prices from %s to %s, and %s has none on those days", crudevol.ErrData,
			contract, text.Date(curve.Dates[0]), text.Date(curve.Dates[len(curve.Dates)-1]), e.name())
	}
	return q, nil
}

// dropUnquotedDays removes the days on which no curve has a price.
func (m *market) dropUnquotedDays() {
	kept := 0
	for t := range m.dates {
		if !slices.ContainsFunc(m.quotes, func(q traded.Quotes) bool { return q.Depth(t) > 0 }) {
			continue
		}
		m.dates[kept], m.spot[kept] = m.dates[t], m.spot[t]
		for _, q := range m.quotes {
			for _, prices := range q.Prices {
				prices[kept] = prices[t]
			}
		}
		kept++
	}
	m.dates, m.spot = m.dates[:kept], m.spot[:kept]
	for _, q := range m.quotes {
		for rank := range q.Prices {
			q.Prices[rank] = q.Prices[rank][:kept]
		}
	}
}

// recentRows is how many of the last rows the checks of scale and spacing look at.
const recentRows = 250

// checkDaily refuses weekly or monthly prices, as an order counts its days in rows.
func (m *market) checkDaily() error {
	const maxUsualGap = 2.5 // days, on average; those of trading days are 1.45
	var gaps []float64
	for t := max(len(m.dates)-recentRows, 1); t < len(m.dates); t++ {
		gaps = append(gaps, m.dates[t].Sub(m.dates[t-1]).Hours()/24)
	}
	if usual := median(gaps); usual > maxUsualGap {
		return fmt.Errorf("%w: the days that %s shares with the futures are about %.0f days apart: "+
			"an order needs daily prices of both", crudevol.ErrData, m.exposure.name(), usual)
	}
	return nil
}

// median returns zero for no values. It sorts them.
func median(values []float64) float64 {
	if len(values) == 0 {
		return 0
	}
	slices.Sort(values)
	return traded.Quantile(values, 0.5)
}

func (m *market) today() time.Time { return m.dates[len(m.dates)-1] }

// history returns the rows with the days to come, for a window.
func (m *market) history(toCome []time.Time, w traded.Window) (*traded.History, error) {
	if needed := w.MinRows(); len(m.dates) < needed {
		return nil, fmt.Errorf("%w: %s and the futures share %d days of prices, and a hedge of %s needs %d",
			crudevol.ErrData, m.exposure.name(), len(m.dates), text.Count(w.Last, "trading day"), needed)
	}
	h := &traded.History{Dates: slices.Concat(m.dates, toCome), Spot: m.spot, Window: w}
	for _, q := range m.quotes {
		chain, err := h.NewChain(q)
		if err != nil {
			return nil, err
		}
		m.noteCalendar(chain)
		h.Chains = append(h.Chains, chain)
	}
	return h, nil
}

// noteCalendar warns of a calendar that seems to lack the earlier months: its first is the nearest for
// more than twice as long as any other.
func (m *market) noteCalendar(chain *traded.ContractChain) {
	const leastGap = 31 * 24 * time.Hour
	longest := leastGap
	for i, expiry := range chain.Expiries[1:] {
		longest = max(longest, expiry.LastTrade.Sub(chain.Expiries[i].LastTrade))
	}
	first, start := chain.Expiries[0], m.dates[chain.Start]
	if first.LastTrade.Sub(start) > 2*longest {
		m.note(ShortCalendar, "the calendar of %v begins with %v, so the nearest prices from %s to %s are all taken "+
			"to be that month's; if nearer months traded then, list them, or their rolls count as gains",
			chain.Contract, first.Delivery, text.Date(start), text.Date(first.LastTrade))
	}
}

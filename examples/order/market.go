package main

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/crudevol/crudevol/dataset"
	"github.com/crudevol/crudevol/futures"
	"github.com/crudevol/crudevol/hedge"
	"github.com/crudevol/crudevol/internal/support/text"
)

// market is the prices as they were read. They may run beyond the day of the order.
type market struct {
	spots     []*spotPrices
	contracts []*futuresPrices
	today     time.Time // the day of the order
	dataNotes dataset.Report
}

// spotPrices is one -spot.
type spotPrices struct {
	name   string
	source source
	dates  []time.Time // those that have a price
	prices []float64
	fuel   futures.Fuel

	quote      futures.PriceUnit
	quoteBasis string // how the quote is known
}

// futuresPrices is one contract of -futures.
type futuresPrices struct {
	source source
	curve  futures.Curve // in dollars per the contract's unit
	quote  futures.PriceUnit
}

// load gets the prices, and fills in what the flags leave open.
func (j *job) load() error {
	if j.isSimulated() {
		j.simulate()
	} else if err := j.readFiles(); err != nil {
		return err
	}
	if err := j.matchDeals(); err != nil {
		return err
	}
	if err := j.settleUnits(); err != nil {
		return err
	}
	if err := j.findToday(); err != nil {
		return err
	}
	return j.settlePeriods()
}

// simulate takes the simulated market. By default an airline buys its jet fuel.
func (j *job) simulate() {
	const defaultGallons = 4_200_000
	table, curves := dataset.SampleFutures()
	for i, curve := range curves { // each fuel is quoted as its futures are
		quote := futures.PriceUnit{Per: curve.Contract.Unit}
		spot := &spotPrices{name: strings.TrimPrefix(table.Names[i], "simulated_"), quote: quote}
		spot.setPrices(table.Dates, table.Values[i], j.historyFrom)
		j.spots = append(j.spots, spot)
		j.contracts = append(j.contracts, &futuresPrices{curve: curve, quote: quote})
	}
	if len(j.deals) == 0 {
		j.deals = []deal{{side: hedge.Buy, quantity: defaultGallons, unit: futures.Gallon}}
	}
	for i := range j.deals {
		j.deals[i].fuel = cmp.Or(j.deals[i].fuel, j.spots[0].name)
	}
}

// setPrices keeps the days that have a price, from a first one on.
func (s *spotPrices) setPrices(dates []time.Time, prices []float64, first time.Time) {
	for t, date := range dates {
		if !math.IsNaN(prices[t]) && !date.Before(first) {
			s.dates = append(s.dates, date)
			s.prices = append(s.prices, prices[t])
		}
	}
}

// rowsTo returns how many of the prices are of a day or earlier.
func (s *spotPrices) rowsTo(day time.Time) int {
	n, _ := slices.BinarySearchFunc(s.dates, day.AddDate(0, 0, 1), time.Time.Compare)
	return n
}

func (m *market) spot(name string) *spotPrices {
	for _, s := range m.spots {
		if strings.EqualFold(s.name, name) {
			return s
		}
	}
	return nil
}

func (m *market) fuelNames() []string {
	var names []string
	for _, s := range m.spots {
		names = append(names, s.name)
	}
	return names
}

func (m *market) curves() []futures.Curve {
	var curves []futures.Curve
	for _, c := range m.contracts {
		curves = append(curves, c.curve)
	}
	return curves
}

// matchDeals gives each deal its spot price, and leaves only the prices that a deal needs.
func (j *job) matchDeals() error {
	for i := range j.deals {
		d := &j.deals[i]
		if d.fuel == "" && len(j.spots) == 1 {
			d.fuel = j.spots[0].name
		}
		spot := j.spot(d.fuel)
		if spot == nil {
			names := j.fuelNames()
			return fmt.Errorf(`-%v %s must name one of the fuels %q, as -%[1]v "%[2]s of %[4]s"; `+
				"-spot NAME=FILE gives a fuel its name", d.side, d.amount(), names, text.Printable(names[0]))
		}
		d.fuel = spot.name
	}
	isUnused := func(s *spotPrices) bool { return j.firstDealOf(s) < 0 }
	unused := slices.IndexFunc(j.spots, isUnused)
	if unused >= 0 && !j.isSimulated() {
		return fmt.Errorf("-spot gives prices of %q, which no -buy or -sell names", j.spots[unused].name)
	}
	j.spots = slices.DeleteFunc(j.spots, isUnused)
	return nil
}

// warnOfLags tells of a spot price whose dates seem to be a day off those of the futures that hedge it.
func (j *job) warnOfLags() {
	for _, s := range j.spots {
		chosen := j.order.Parts[j.firstDealOf(s)].Curves[0].Contract.Symbol
		curve := j.curveOf(chosen)
		n := s.rowsTo(j.today)
		both, err := dataset.Join(
			&dataset.Table{Dates: s.dates[:n], Names: []string{s.name}, Values: [][]float64{s.prices[:n]}},
			&dataset.Table{Dates: curve.Dates, Names: []string{chosen + " futures"}, Values: curve.Prices[:1]},
		)
		if err != nil { // the order has its own checks of the dates
			continue
		}
		for _, note := range both.Report().Of(dataset.NoteLag) {
			j.Caution(note.Text + "\nHere, add -shift FILE=1 or -shift FILE=-1, for the file whose dates are wrong")
		}
	}
}

// curveOf returns the curve of one of the contracts.
func (m *market) curveOf(symbol string) futures.Curve {
	hasSymbol := func(c *futuresPrices) bool { return c.curve.Contract.Symbol == symbol }
	return m.contracts[slices.IndexFunc(m.contracts, hasSymbol)].curve
}

// firstDealOf returns the index of the first deal in a fuel, or -1.
func (j *job) firstDealOf(s *spotPrices) int {
	return slices.IndexFunc(j.deals, func(d deal) bool { return d.fuel == s.name })
}

// maxStaleDays is how many days the last price of a fuel may lie before the day that is asked for.
const maxStaleDays = 7

// findToday sets the day of the order: the last, up to -as-of, on which every fuel has a price.
func (j *job) findToday() error {
	wanted := j.asOf
	for _, s := range j.spots {
		if len(s.dates) == 0 {
			return fmt.Errorf("%q has no prices: check -spot and -history-from", s.name)
		}
		last := s.dates[len(s.dates)-1]
		if j.asOf.IsZero() && last.After(wanted) {
			wanted = last
		}
	}
	for back := range maxStaleDays + 1 {
		j.today = wanted.AddDate(0, 0, -back)
		lacksToday := func(s *spotPrices) bool { return !slices.ContainsFunc(s.dates, j.today.Equal) }
		if !slices.ContainsFunc(j.spots, lacksToday) {
			return nil
		}
	}
	var spans []string
	for _, s := range j.spots {
		spans = append(spans, fmt.Sprintf("%q runs from %s to %s",
			s.name, text.Date(s.dates[0]), text.Date(s.dates[len(s.dates)-1])))
	}
	return fmt.Errorf("no day in the week to %s has a price of each fuel: %s; give -as-of a day that has",
		text.Date(wanted), strings.Join(spans, ", and "))
}

// settlePeriods gives each deal its pricing days, which must not all have passed.
func (j *job) settlePeriods() error {
	const maxYearsAhead = 10
	nextMonth := futures.MonthOf(j.today).Add(1)
	lacksPeriod := func(d deal) bool { return d.when.isZero() }
	if !j.when.isZero() && !slices.ContainsFunc(j.deals, lacksPeriod) {
		return errors.New("-when has no use, as each -buy and -sell has its own period")
	}
	if j.when.isZero() && j.isSimulated() {
		j.when = monthPeriod(nextMonth)
	}
	for i := range j.deals {
		d := &j.deals[i]
		if d.when.isZero() {
			d.when = j.when
		}
		switch {
		case d.when.isZero():
			return fmt.Errorf("say when the fuel is priced, as -when %s for that month's average or -when %s for a day",
				nextMonth.First().Format("2006-01"), text.Date(nextMonth.Last()))
		case !d.when.last.After(j.today):
			return fmt.Errorf("the prices run to %s, so it is too late to hedge a deal to %v: "+
				"give a later -when, or -as-of for the order of an earlier day", text.Date(j.today), d)
		case d.when.last.After(j.today.AddDate(maxYearsAhead, 0, 0)):
			return fmt.Errorf("%s is more than %d years after the last price, of %s: check -when",
				text.Date(d.when.last), maxYearsAhead, text.Date(j.today))
		}
	}
	return nil
}

// exposure returns a deal with its prices up to today, in dollars per the unit of its quantity.
func (j *job) exposure(d deal) (hedge.Exposure, error) {
	spot := j.spot(d.fuel)
	factor, err := spot.dollarsPer(d.unit)
	if err != nil {
		return hedge.Exposure{}, err
	}
	n := spot.rowsTo(j.today)
	prices := make([]float64, n)
	for t := range prices {
		prices[t] = factor * spot.prices[t]
	}
	return hedge.Exposure{
		Name: d.fuel, Dates: spot.dates[:n], Prices: prices, Fuel: spot.fuel,
		Quantity: d.signedQuantity(), Unit: d.unit, From: d.when.first, To: d.when.last,
	}, nil
}

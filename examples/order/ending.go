package main

import (
	"fmt"

	"gonum.org/v1/gonum/stat"

	"github.com/crudevol/crudevol/hedge"
	"github.com/crudevol/crudevol/internal/support/text"
)

// ending is how an order of the past turned out. Its prices are per the order's unit.
type ending struct {
	Unhedged  float64 `json:"unhedged_price"`
	Futures   float64 `json:"futures_gain"` // in dollars, before costs
	Effective float64 `json:"effective_price"`
}

// printEnding follows an order of -as-of through the later prices of the files.
func (j *job) printEnding() {
	if j.asOf.IsZero() {
		return
	}
	j.Heading("How it ended")
	e, err := j.follow()
	if err != nil {
		j.Unavailable(inFlags(err))
		return
	}
	j.ending = &e

	o := j.order
	price := priceFormat(max(-o.Low, o.High))
	place := "within"
	if e.Effective < o.Low || e.Effective > o.High {
		place = "OUTSIDE"
	}
	j.Printf("Unhedged it came to %s per %v. The futures made %s, and cost %s to trade.",
		price(e.Unhedged), o.Unit, dollars(e.Futures, 0), dollars(j.tradingCost(), 0))
	j.Printf("So hedged it came to %s, against a budget of %s, and %s the range.",
		price(e.Effective), price(o.Price), place)
}

// follow makes the trades at their days' closing prices, and the deals at their average spot prices.
func (j *job) follow() (ending, error) {
	var receipts float64
	for _, d := range j.deals {
		price, err := j.averagePrice(d)
		if err != nil {
			return ending{}, err
		}
		receipts += d.signedQuantity() * price
	}
	var gain float64
	for _, t := range j.allTrades() {
		price, err := j.curveOf(t.Contract.Symbol).Price(t.Date, t.Delivery)
		if err != nil {
			return ending{}, err
		}
		gain += float64(t.Sell) * t.Contract.Size * price
	}

	sold := j.order.Quantity
	if j.order.Side == hedge.Buy {
		sold = -sold
	}
	return ending{Unhedged: receipts / sold, Futures: gain, Effective: (receipts + gain - j.tradingCost()) / sold}, nil
}

// averagePrice returns the mean spot price of a deal's pricing days, in dollars per its unit. A period
// without a price takes the last before it.
func (j *job) averagePrice(d deal) (float64, error) {
	spot := j.spot(d.fuel)
	if last := spot.dates[len(spot.dates)-1]; last.Before(d.when.last) {
		return 0, fmt.Errorf("the prices of %q end on %s, before its pricing does", d.fuel, text.Date(last))
	}
	end := spot.rowsTo(d.when.last)
	start := min(spot.rowsTo(d.when.first.AddDate(0, 0, -1)), end-1)
	factor, err := spot.dollarsPer(d.unit)
	return factor * stat.Mean(spot.prices[start:end], nil), err
}

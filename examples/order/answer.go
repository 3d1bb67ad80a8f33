package main

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/crudevol/crudevol/dataset"
	"github.com/crudevol/crudevol/hedge"
	"github.com/crudevol/crudevol/internal/support/text"
)

// printAnswer prints all that a trader needs in at most ten lines, and then any warnings.
func (j *job) printAnswer() {
	o := j.order
	if j.isSimulated() {
		j.Print("These prices are SIMULATED, not market data. Run with -help to use your own files.")
	}
	j.Print(orderWords(o.Legs))
	line := func(label, format string, args ...any) { j.Printf("  %-11s%s", label, fmt.Sprintf(format, args...)) }
	line("Why", "on the prices of %s, as you will %s", text.Date(o.Date), j.dealWords())

	what, verb, worse := "a price of", "get", "less"
	switch o.Side {
	case hedge.Buy:
		verb, worse = "pay", "more"
	case hedge.Spread:
		what = "a margin (sales less purchases) of"
	}
	price := priceFormat(max(-o.Low, o.High))
	line("Budget", "%s %s per %v, or %s in all", what, price(o.Price), o.Unit, dollars(o.Budget, 0))
	line("Range", "from %s to %s per %v, nine times in ten", price(o.Low), price(o.High), o.Unit)
	line("Risk", "a %.3g%% chance to %s at least %s %s than the budget (VaR); if so, %s %s on average (ES)",
		100*o.Alpha, verb, roughDollars(o.Hedged.VaR), worse, roughDollars(o.Hedged.ES), worse)
	line("Unhedged", "those amounts would be %s and %s", roughDollars(o.Unhedged.VaR), roughDollars(o.Unhedged.ES))
	line("Cash", "a %.3g%% chance that margin calls take at least %s before the end, besides the initial margin",
		100*o.Alpha, roughDollars(o.Margin.VaR))
	line("Later", "%s", laterWords(o.Later))
	if j.cost > 0 {
		line("Costs", "%s on top, to open and close it all", dollars(j.tradingCost(), 0))
	}

	for _, note := range o.Notes {
		j.Printf("Note: %s.", text.Printable(note.Message))
	}
	for _, note := range j.dataNotes.Of(dataset.NoteRollDays) {
		j.Caution(flagWords.Replace(note.Text) + "\nHere, check the symbol in -futures")
	}
}

// orderWords returns such as "Buy 88 HO March 2026, buy 16 HO April 2026".
func orderWords(legs []hedge.Leg) string {
	var words []string
	for _, leg := range legs {
		if leg.Sell != 0 {
			words = append(words, leg.String())
		}
	}
	if len(words) == 0 {
		return "Trade nothing: the hedge comes to less than half a contract"
	}
	return strings.NewReplacer(", Buy", ", buy", ", Sell", ", sell").Replace(strings.Join(words, ", "))
}

// dealWords says what is hedged, or how many deals if they do not fit a line.
func (j *job) dealWords() string {
	o := j.order
	switch {
	case len(j.deals) == 1:
		return j.deals[0].String()
	case o.Side == hedge.Spread:
		return fmt.Sprintf("make the %d deals below; the margin is per %v of the first", len(j.deals), o.Unit)
	}
	return fmt.Sprintf("%v %s %s in the %d deals below",
		o.Side, formatQuantity(o.Quantity), o.Unit.Plural(), len(j.deals))
}

func laterWords(trades []hedge.Trade) string {
	if len(trades) == 0 {
		return "there is nothing more to trade"
	}
	first, last := text.Date(trades[0].Date), text.Date(trades[len(trades)-1].Date)
	if first == last {
		return "close the hedge on " + last
	}
	for _, t := range trades {
		if t.Roll {
			return fmt.Sprintf("roll it first on %s, and close it by %s, as the schedule says", text.Date(t.Date), last)
		}
	}
	return fmt.Sprintf("close the hedge in steps from %s to %s, as the schedule says", first, last)
}

// tradingCost returns what the order and its later trades cost, in dollars.
func (j *job) tradingCost() float64 {
	var contracts float64
	for _, t := range j.allTrades() {
		contracts += math.Abs(float64(t.Sell))
	}
	return j.cost * contracts
}

// allTrades returns today's trades and then the later ones.
func (j *job) allTrades() []hedge.Trade {
	var trades []hedge.Trade
	for _, leg := range j.order.Legs {
		if leg.Sell != 0 {
			trade := hedge.Trade{Date: j.order.Date, Contract: leg.Contract, Delivery: leg.Delivery, Sell: leg.Sell}
			trades = append(trades, trade)
		}
	}
	return append(trades, j.order.Later...)
}

// dollars returns such as "$1,250" or "-$37.63".
func dollars(amount float64, decimals int) string {
	digits, isNegative := strings.CutPrefix(text.Grouped(amount, decimals), "-")
	if isNegative {
		return "-$" + digits
	}
	return "$" + digits
}

// roughDollars rounds an uncertain amount to three digits.
func roughDollars(amount float64) string {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(amount, 'g', 3, 64), 64)
	return dollars(rounded, 0)
}

// priceFormat returns the format of prices like a given one: two decimals for a barrel, four for a gallon.
func priceFormat(like float64) func(price float64) string {
	const small = 10
	decimals := 2
	if math.Abs(like) < small {
		decimals = 4
	}
	return func(price float64) string { return dollars(price, decimals) }
}

// formatQuantity shows decimals only where a quantity has them.
func formatQuantity(quantity float64) string {
	return strings.TrimSuffix(text.Grouped(quantity, 3), ".000")
}

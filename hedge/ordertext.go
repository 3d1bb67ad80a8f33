package hedge

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/crudevol/crudevol/internal/support/text"
)

// priceDecimals returns the decimals in which a price is usually quoted: two for a barrel, and
// four for a gallon.
func priceDecimals(price float64) int {
	const small = 10
	if math.Abs(price) < small {
		return 4
	}
	return 2
}

func formatPrice(price float64) string { return text.Grouped(price, priceDecimals(price)) }

// formatMoney rounds an uncertain amount to three digits.
func formatMoney(amount float64) string {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(amount, 'g', 3, 64), 64)
	return text.Grouped(rounded, 0)
}

// tradeWords returns such as "Buy 97".
func tradeWords(sell int) string {
	verb, contracts := tradeOf(sell)
	return fmt.Sprintf("%s %d", verb, contracts)
}

// String returns such as "Buy 97 HO March 2026".
func (l Leg) String() string {
	if l.Sell == 0 {
		return fmt.Sprintf("No %v %v", l.Contract, l.Delivery)
	}
	return fmt.Sprintf("%s %v %v", tradeWords(l.Sell), l.Contract, l.Delivery)
}

// String returns such as "2026-02-02: Sell 5 HO March 2026".
func (t Trade) String() string {
	return fmt.Sprintf("%s: %s %v %v", text.Date(t.Date), tradeWords(t.Sell), t.Contract, t.Delivery)
}

// String returns the Summary, the Reasons and the Schedule.
func (o *Order) String() string {
	if o == nil || len(o.Parts) == 0 {
		return "no order"
	}
	return o.Summary() + "\n" + o.Reasons() + "\n" + o.Schedule()
}

// Summary returns the answer in a few lines: the legs, the budget price, the risk and any notes.
func (o *Order) Summary() string {
	if o == nil {
		return "no order"
	}
	var b strings.Builder
	for _, leg := range o.Legs {
		price := "last at " + formatPrice(leg.Price) + " per " + leg.Contract.Unit.String()
		if !leg.Quoted {
			price = "its price is not in the curve"
		}
		fmt.Fprintf(&b, "%v (exactly %.2f; %s)\n", leg, math.Abs(leg.Exact), price)
	}

	what, worse := "Budget price", "less"
	switch o.Side {
	case Buy:
		worse = "more"
	case Spread:
		what = "Budget margin"
	}
	decimals := priceDecimals(o.Price)
	fmt.Fprintf(&b, "%s %s per %v, and from %s to %s nine times in ten: %s in all\n",
		what, text.Grouped(o.Price, decimals), o.Unit, text.Grouped(o.Low, decimals), text.Grouped(o.High, decimals),
		text.Grouped(o.Budget, 0))
	fmt.Fprintf(&b, "With a chance of %.3g%% you %s at least %s %s than that (VaR), and then on average %s %s (ES)\n",
		100*o.Alpha, o.Side.verb(), formatMoney(o.Hedged.VaR), worse, formatMoney(o.Hedged.ES), worse)
	fmt.Fprintf(&b, "Unhedged, those amounts would be %s and %s\n",
		formatMoney(o.Unhedged.VaR), formatMoney(o.Unhedged.ES))
	fmt.Fprintf(&b, "With that chance margin calls take at least %s before the end, besides the initial margin\n",
		formatMoney(o.Margin.VaR))
	for _, note := range o.Notes {
		fmt.Fprintf(&b, "Note: %s.\n", text.Printable(note.Message))
	}
	return b.String()
}

func (s Side) verb() string {
	if s == Buy {
		return "pay"
	}
	return "get"
}

// label names the i'th part.
func (p Part) label(i int) string {
	if p.Name == "" {
		return fmt.Sprintf("exposure %d", i)
	}
	return text.Printable(p.Name)
}

// Reasons returns each exposure as it was understood, with the record of each curve.
func (o *Order) Reasons() string {
	if o == nil {
		return "no order"
	}
	var parts []string
	for _, p := range o.Parts {
		prices := fmt.Sprintf("Spot was %s per %v on %s, and the budget price is %s\n",
			formatPrice(p.Spot), p.Unit, text.Date(o.Date), formatPrice(p.Price))
		parts = append(parts, p.description()+"\n"+prices+p.curvesTable().String())
	}
	return strings.Join(parts, "\n") + scoreLegend + "\n"
}

func (p Part) description() string {
	what := text.Grouped(p.Quantity, 0) + " " + p.Unit.Plural()
	if p.Name != "" {
		what += " of " + text.Printable(p.Name)
	}
	when := fmt.Sprintf("on %s, in %s", text.Date(p.To), text.Count(p.Horizon, "trading day"))
	if p.PricingDays > 1 {
		when = fmt.Sprintf("at the average of %d trading days from %s to %s",
			p.PricingDays, text.Date(p.From), text.Date(p.To))
	}
	return fmt.Sprintf("To %v %s, priced %s", p.Side, what, when)
}

// Schedule returns the table of the Later trades.
func (o *Order) Schedule() string { return o.ScheduleTable().String() }

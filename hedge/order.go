package hedge

import (
	"fmt"
	"time"

	"github.com/crudevol/crudevol/futures"
)

// Order is a hedge that can be traded, with the price that it locks. Printing it gives the answer
// first and then the reasons. Money is in the currency of the prices, before commissions.
type Order struct {
	Legs []Leg // what to trade now

	// Price is the budget price per Unit: the effective price to expect, which is the spot price on
	// the pricing days less the futures' gain. Low to High holds 90% of effective prices. For a
	// Spread all three are of the margin: the sales less the purchases.
	Price, Low, High float64

	Date     time.Time // the day of the prices that it rests on
	Side     Side
	Quantity float64 // how many Units the price is for, which is positive
	Unit     futures.Unit
	Budget   float64 // Price times Quantity

	// Hedged and Unhedged are how much worse than the Budget it may turn out, with the Legs and
	// without: more paid by a buyer, and less got by a seller. Alpha is their tail probability.
	Hedged, Unhedged Loss
	Alpha            float64

	// Margin is the most cash that the futures may have lost at any close before the end, which
	// margin calls take long before the exposure makes it good. The broker's initial margin comes on top.
	Margin Loss

	// Later lists the trades that follow the Legs, in order: any rolls, and the closing of the hedge
	// on its pricing days.
	Later []Trade

	Parts []Part // one for each exposure
	Notes []Note
}

// Leg is contracts of one delivery month to trade now.
type Leg struct {
	Contract futures.Contract
	Delivery futures.Month
	Sell     int     // negative: buy
	Exact    float64 // before rounding

	// Price is the month's last, per unit of the contract. If Quoted is false the curve has none,
	// and it is that of the month before.
	Price  float64
	Quoted bool

	LastTrade time.Time
}

// Trade is contracts to trade at the close of a later day.
type Trade struct {
	Date     time.Time
	Contract futures.Contract
	Delivery futures.Month
	Sell     int  // negative: buy
	Roll     bool // it is half of a change from one month to another, and not the end of a hedge
}

// Loss is an amount of money that may be lost. A loss is positive.
type Loss struct {
	VaR float64 // the value at risk: it is exceeded with probability Alpha
	ES  float64 // the expected shortfall: the mean loss when that happens
}

// Part is the reasons for the hedge of one exposure.
type Part struct {
	Name     string
	Side     Side
	Quantity float64 // positive
	Unit     futures.Unit

	From, To    time.Time
	PricingDays int // the trading days between them, those that have passed included
	Horizon     int // the trading days from the order to the last of them

	Spot  float64 // today's
	Price float64 // the budget price

	// Curves ranks the curves that could be used: first those that are, and then the rest by their Score.
	Curves []CurveRecord
}

// CurveRecord is how orders like this one did with one curve alone, out of sample, over about the
// last six years.
type CurveRecord struct {
	Contract futures.Contract

	// Ratio is the futures in this order for each unit of the exposure, in the same unit. It is zero
	// for a curve that was not chosen.
	Ratio float64

	// Score is 1 − mean(effective − budget)² / mean(change in spot)², over Orders days.
	Score  float64
	Orders int
}

// Note is something to know about an order that is nonetheless usable.
type Note struct {
	Kind    NoteKind
	Message string
}

// String returns the message.
func (n Note) String() string { return n.Message }

// NoteKind classifies notes.
type NoteKind int

// The kinds of note.
const (
	CurveLeftOut   NoteKind = iota + 1 // a curve could not be used
	DateMoved                          // the order or its pricing day is not on the date given
	PartlyPriced                       // some of the pricing days have passed
	UnitsInDoubt                       // the prices lie unusually far apart, or are unusually high
	ShortCurve                         // the curve ends before the exposure does, so the hedge must be rolled
	FrontMonthOnly                     // the curve has one month, so the slope and some past gains are unknown
	ThinRecord                         // the range and the risk rest on few independent holdings
	WeakHedge                          // the futures take away little of the risk
	Rounded                            // whole contracts are far from the exact hedge
	UnusualBasis                       // the budget price lies far from the spot price
	RefitFailed                        // a strategy or a model carried on through a failed fit
	ShortCalendar                      // the prices begin long before the first month of the contract's calendar
)

func (m *market) note(kind NoteKind, format string, args ...any) {
	m.notes = append(m.notes, Note{Kind: kind, Message: fmt.Sprintf(format, args...)})
}

// Noted reports whether the order has a note of the given kind.
func (o *Order) Noted(kind NoteKind) bool {
	for _, n := range o.Notes {
		if n.Kind == kind {
			return true
		}
	}
	return false
}

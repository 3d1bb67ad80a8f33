package futures

import (
	"fmt"
	"time"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/support/text"
)

// RollDays is how many trading days before its last a contract is left, to stay clear of delivery
// and of the thin market before it.
const RollDays = 3

// RollDay returns the day at whose close a position leaves a contract at the latest.
func (c Contract) RollDay(e Expiry) time.Time { return c.AddTradingDays(e.LastTrade, -RollDays) }

// Holding is a stretch of a position in which it holds one delivery month, from one close to another.
type Holding struct {
	Delivery    Month
	From, To    time.Time
	Entry, Exit float64 // the month's prices on those days
}

// Position is a long position of one unit, as the months that it held in turn.
type Position []Holding

// Gain returns what the position earned per unit. A short position earns the opposite.
func (p Position) Gain() float64 {
	var gain float64
	for _, h := range p {
		gain += h.Exit - h.Entry
	}
	return gain
}

// Rolled returns the position that holds the nearest contract from the close of one day to the
// close of another, and changes to the next [RollDays] trading days before its last. It is an
// error if the curve lacks a price that it needs, as one of the front month alone does at a roll.
func (c Curve) Rolled(from, to time.Time) (Position, error) { return c.position(from, to, 1) }

// Matched returns the position that holds, from the close of one day to the close of another, the
// first contract that still trades [RollDays] trading days after the end. While the curve does
// not reach that contract it holds the furthest that has a price, and rolls it.
func (c Curve) Matched(from, to time.Time) (Position, error) {
	return c.position(from, to, len(c.Prices))
}

// position follows one that goes no further out than the given number of contracts.
func (c Curve) position(from, to time.Time, depth int) (Position, error) {
	if err := c.Validate(); err != nil {
		return nil, err
	}
	if dayOf(to) <= dayOf(from) {
		return nil, c.Contract.fail(fmt.Errorf("%w: a position from %s cannot end on %s",
			crudevol.ErrArgument, text.Date(from), text.Date(to)))
	}
	var position Position
	for start := dayOf(from); start < dayOf(to); {
		holding, err := c.hold(start, dayOf(to), depth)
		if err != nil {
			return nil, err
		}
		position = append(position, holding)
		start = dayOf(holding.To)
	}
	return position, nil
}

// hold returns the holding that begins on a day, in a position that lasts until end.
func (c Curve) hold(start, end day, depth int) (Holding, error) {
	t, hasDay := c.row(start)
	if hasDay {
		depth = min(depth, c.depth(t))
	}
	listed, err := c.Contract.Expiries(start.time(), start.time(), depth)
	if err != nil {
		return Holding{}, err
	}
	var holding Holding
	for k, expiry := range listed {
		rollDay := c.lastRowBy(dayOf(c.Contract.RollDay(expiry)), end)
		if rollDay <= start {
			continue // too near its end to be opened
		}
		holding = Holding{Delivery: expiry.Delivery, From: start.time(), To: min(rollDay, end).time()}
		if rollDay >= end || k+1 >= depth {
			break
		}
	}
	if holding.From.IsZero() {
		return Holding{}, c.Contract.fail(fmt.Errorf("%w: no month of its calendar can be held after %s",
			crudevol.ErrData, text.Date(start.time())))
	}
	if holding.Entry, err = c.price(holding.From, holding.Delivery); err != nil {
		return Holding{}, err
	}
	holding.Exit, err = c.price(holding.To, holding.Delivery)
	return holding, err
}

// lastRowBy moves a roll that is due before the end back to a day that the curve has.
func (c Curve) lastRowBy(rollDay, end day) day {
	t, hasDay := c.row(rollDay)
	if hasDay || t == 0 || rollDay >= end {
		return rollDay
	}
	return dayOf(c.Dates[t-1])
}

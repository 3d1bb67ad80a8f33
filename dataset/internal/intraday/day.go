package intraday

import (
	"math"
	"time"
)

// Hours is a trading session and the grid laid over it.
type Hours struct {
	Zone        *time.Location
	Open, Close time.Duration // on the clock; Open is negative if it falls on the day before
	Step        time.Duration
}

// session is the trading hours of one date, as instants.
type session struct {
	date        time.Time
	open, close time.Time
}

func (h Hours) sessionOn(date time.Time) session {
	return session{
		date:  date,
		open:  wallClock(date, h.Open, h.Zone),
		close: wallClock(date, h.Close, h.Zone),
	}
}

// interval returns the number, from 1, of the session's interval that ends at
// t or next after it. The open itself belongs to the first.
func (h Hours) interval(s session, t time.Time) int {
	stepsRoundedUp := (t.Sub(s.open) + h.Step - 1) / h.Step
	return max(int(stepsRoundedUp), 1)
}

// wallClock returns the instant at which the clocks of a zone show a time on a date.
func wallClock(date time.Time, sinceMidnight time.Duration, zone *time.Location) time.Time {
	year, month, day := date.Date()
	seconds := int(sinceMidnight / time.Second)
	nanoseconds := int(sinceMidnight % time.Second)
	return time.Date(year, month, day, 0, 0, seconds, nanoseconds, zone)
}

// Day is one session of one asset, reduced to its grid.
type Day struct {
	Date        time.Time
	Intervals   int
	NonPositive bool // some price was zero or less

	firstPrice float64
	lastPrices []float64 // of the intervals that have a price, in order
	priced     []int32   // the numbers of those intervals, from 1; nil if all have one
}

// PricedIntervals returns the number of intervals in which there was a price.
func (d *Day) PricedIntervals() int { return len(d.lastPrices) }

// Coverage returns the share of the intervals in which there was a price.
func (d *Day) Coverage() float64 {
	return float64(d.PricedIntervals()) / float64(d.Intervals)
}

// AppendReturns appends the log return of each interval to dst, in percent. An
// interval without a price keeps the one before, so its return is zero.
func (d *Day) AppendReturns(dst []float64) []float64 {
	start := len(dst)
	dst = append(dst, make([]float64, d.Intervals)...)
	returns := dst[start:]

	previous := d.firstPrice
	for k, price := range d.lastPrices {
		i := k
		if d.priced != nil {
			i = int(d.priced[k]) - 1
		}
		returns[i] = 100 * (math.Log(price) - math.Log(previous))
		previous = price
	}
	return dst
}

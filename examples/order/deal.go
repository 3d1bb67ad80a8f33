package main

import (
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/crudevol/crudevol/futures"
	"github.com/crudevol/crudevol/hedge"
	"github.com/crudevol/crudevol/internal/support/text"
)

// deal is one -buy or -sell: fuel whose price is not fixed yet.
type deal struct {
	side     hedge.Side
	quantity float64 // positive
	unit     futures.Unit
	fuel     string // the name of its spot price; it may be left out if there is only one
	when     period // -when stands in if it is zero
}

var (
	// dealPattern matches NUMBER UNIT [of NAME] [in PERIOD].
	dealPattern = regexp.MustCompile(`^([\d.,_]+(?:[eE]\d+)?) *(\pL.*?)(?: of (.+?))?(?: (?:in|on) (\d\S*))?$`)

	// numberPattern allows commas only between thousands, so that a decimal comma is not misread.
	numberPattern = regexp.MustCompile(`^(?:[1-9]\d{0,2}(?:[,_]\d{3})+|\d+)(?:\.\d+)?(?:[eE]\d+)?$`)
)

func parseDeal(side hedge.Side, value string) (deal, error) {
	value = strings.Join(strings.Fields(value), " ")
	if strings.HasPrefix(value, "-") {
		return deal{}, errors.New("give the amount without a sign: -buy and -sell tell the side")
	}
	match := dealPattern.FindStringSubmatch(value)
	if match == nil {
		return deal{}, errors.New(`give a number and its unit, as 4200000gal, 100000bbl or "9,000 tonnes in 2026-03"`)
	}
	number, unit, fuel, when := match[1], match[2], match[3], match[4]

	d := deal{side: side, fuel: fuel}
	var err error
	d.quantity, err = strconv.ParseFloat(strings.NewReplacer(",", "", "_", "").Replace(number), 64)
	if err != nil || d.quantity == 0 || !numberPattern.MatchString(number) {
		return deal{}, fmt.Errorf("%q is no amount above zero: write it as 4200000, 4,200,000 or 1500.5", number)
	}
	d.unit, err = futures.ParseUnit(unit)
	if err != nil {
		return deal{}, fmt.Errorf("%q is no unit: give gal, bbl, litres, m3, tonnes, MMBtu, therms or GJ, "+
			`and then any "of NAME" and "in 2026-03"`, unit)
	}
	if when != "" {
		d.when, err = parsePeriod(when)
	}
	return d, err
}

// amount returns such as "4,200,000 gallons".
func (d deal) amount() string { return formatQuantity(d.quantity) + " " + d.unit.Plural() }

// String returns such as "buy 4,200,000 gallons of jet at the average price of March 2026".
func (d deal) String() string {
	return fmt.Sprintf("%v %s of %s %v", d.side, d.amount(), text.Printable(d.fuel), d.when)
}

// signedQuantity is negative for a purchase.
func (d deal) signedQuantity() float64 {
	if d.side == hedge.Buy {
		return -d.quantity
	}
	return d.quantity
}

// period is the days over which a deal is priced, both included.
type period struct{ first, last time.Time }

func monthPeriod(m futures.Month) period { return period{first: m.First(), last: m.Last()} }

// parsePeriod reads a day, a month, or two of them with ".." between.
func parsePeriod(value string) (period, error) {
	start, end, isRange := strings.Cut(value, "..")
	if !isRange {
		end = start
	}
	from, startIsValid := parseDayOrMonth(start)
	to, endIsValid := parseDayOrMonth(end)
	if !startIsValid || !endIsValid {
		return period{}, errors.New("write a day as 2026-03-10, a month as 2026-03, and a range as 2026-03..2026-06")
	}
	if to.last.Before(from.first) {
		return period{}, errors.New("the period ends before it starts")
	}
	return period{first: from.first, last: to.last}, nil
}

func parseDayOrMonth(value string) (p period, ok bool) {
	day, err := time.Parse(time.DateOnly, value)
	if err == nil {
		return period{first: day, last: day}, true
	}
	day, err = time.Parse("2006-01", value)
	return monthPeriod(futures.MonthOf(day)), err == nil
}

func (p period) isZero() bool { return p.last.IsZero() }

// String returns such as "at the average price of March 2026".
func (p period) String() string {
	firstMonth, lastMonth := futures.MonthOf(p.first), futures.MonthOf(p.last)
	isWholeMonths := p.first.Equal(firstMonth.First()) && p.last.Equal(lastMonth.Last())
	switch {
	case p.first.Equal(p.last):
		return "at the price of " + text.Date(p.last)
	case !isWholeMonths:
		return fmt.Sprintf("at the average price from %s to %s", text.Date(p.first), text.Date(p.last))
	case firstMonth == lastMonth:
		return fmt.Sprintf("at the average price of %v", firstMonth)
	}
	return fmt.Sprintf("in all, spread evenly from %v to %v", firstMonth, lastMonth)
}

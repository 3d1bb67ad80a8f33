package dataset

import (
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/crudevol/crudevol/dataset/internal/words"
	"github.com/crudevol/crudevol/futures"
	"github.com/crudevol/crudevol/internal/support/text"
)

// maxCurveDepth is how many contracts a curve may have: twenty years of months,
// which is more than any exchange lists.
const maxCurveDepth = 240

// quote is one price of one contract.
type quote struct {
	column   *curveColumn
	date     time.Time
	price    float64
	delivery futures.Month // zero for a nearest contract
	place    int           // 1 for the front month
}

// place puts each price of the columns where it belongs in the curve.
func (b *curveBuilder) place(columns []curveColumn) (futures.Curve, error) {
	var quotes []quote
	for i := range columns {
		more, err := b.quotesOf(&columns[i])
		if err != nil {
			return futures.Curve{}, err
		}
		quotes = append(quotes, more...)
	}
	if len(quotes) == 0 {
		return futures.Curve{}, badData("%v has no prices", columns[0])
	}
	slices.SortStableFunc(quotes, func(x, y quote) int { return x.date.Compare(y.date) })

	if columns[0].label.isDated() {
		placed, err := b.placeDeliveries(quotes)
		if err != nil {
			return futures.Curve{}, err
		}
		return b.fill(placed)
	}
	if columns[0].label.place != 1 {
		return futures.Curve{}, badData("the nearest contract found is %v, which is not the front month; "+
			"add that, or name the columns with WithNearest", columns[0])
	}
	b.noteNearest(columns)
	return b.fill(quotes)
}

// quotesOf returns the prices of a column, oldest first.
func (b *curveBuilder) quotesOf(c *curveColumn) ([]quote, error) {
	table := c.source.table
	if isIntraday(table.Dates) {
		return nil, badData("%v has several prices a day, and a curve has one; use Resample(Daily), then Curve", c)
	}
	id, err := b.resolveDay(*c)
	if err != nil {
		return nil, err
	}

	var quotes []quote
	for _, row := range table.rowsWithValue(c.index) {
		q := quote{column: c, date: calendarDay(table.Dates[row]), price: c.values()[row], place: id.place}
		last := len(quotes) - 1
		switch {
		case id.place > 0:
		case last >= 0 && quotes[last].price == q.price: // carried forward, perhaps for years
			q.delivery = quotes[last].delivery
		default:
			q.delivery = id.deliveryOn(q.date)
		}
		quotes = append(quotes, q)
	}
	return quotes, nil
}

// resolveDay returns the contract of a column. One that is named by a whole date
// is the contract that expires then, or else that of the month which starts then.
func (b *curveBuilder) resolveDay(c curveColumn) (contractID, error) {
	id := c.label.contractID
	if id.day == 0 {
		return id, nil
	}
	date := time.Date(id.year, id.month, id.day, 0, 0, 0, 0, time.UTC)
	nearest, err := b.contract.Expiries(date, date, 0)
	if err == nil && nearest[0].LastTrade.Equal(date) && id.day != 1 {
		id.year, id.month = nearest[0].Delivery.Year, nearest[0].Delivery.Month
		return id, nil
	}
	if id.day != 1 {
		return id, badData("%v is neither the first of a month nor a last trading day of %v; "+
			"name it by its delivery month, such as 2025-12", c, b.contract)
	}
	return id, nil
}

// deliveryOn returns the month that a name means on a date. A year of two digits
// is the nearest such. One of one digit is the next such, unless the last was
// delivered within a year: so CLZ5 is December 2015 in 2014, and December 2025 in 2024.
func (id contractID) deliveryOn(date time.Time) futures.Month {
	const decade, century = 10, 100

	period, earliest := century, date.Year()-century/2
	switch id.yearDigits {
	case longYearDigits:
		return futures.Month{Year: id.year, Month: id.month}
	case 1:
		period, earliest = decade, date.Year()
		if id.month > date.Month() {
			earliest--
		}
	}
	ahead := ((id.year-earliest)%period + period) % period
	return futures.Month{Year: earliest + ahead, Month: id.month}
}

// placeDeliveries gives each price its contract's place on its day, and leaves
// out those after the last trading day. The quotes are in order of date.
func (b *curveBuilder) placeDeliveries(quotes []quote) ([]quote, error) {
	expiries, err := b.contract.Expiries(quotes[0].date, quotes[len(quotes)-1].date, maxCurveDepth)
	if err != nil {
		return nil, fmt.Errorf("dataset: %w", err)
	}
	index := make(map[futures.Month]int, len(expiries))
	for i, e := range expiries {
		index[e.Delivery] = i
	}

	var placed, late []quote
	nearest := 0
	for _, q := range quotes {
		for expiries[nearest].LastTrade.Before(q.date) {
			nearest++
		}
		i, isListed := index[q.delivery]
		q.place = i - nearest + 1
		switch {
		case isListed && q.place >= 1 && q.place <= maxCurveDepth:
			placed = append(placed, q)
		case q.delivery.Compare(expiries[nearest].Delivery) < 0:
			late = append(late, q)
		default:
			return nil, badData("%v is taken as %v, which %v does not list on %s; check the name and the calendar",
				q.column, q.delivery, b.contract, text.Date(q.date))
		}
	}
	if len(placed) == 0 {
		return nil, badData("every price is after its contract's last trading day, as that of %v for %v on %s; "+
			"check the names and the contract", late[0].column, late[0].delivery, text.Date(late[0].date))
	}
	b.noteDeliveries(placed)
	b.noteLate(late)
	b.noteEarlyEnds(placed, expiries[:nearest])
	return placed, nil
}

// fill returns the curve of quotes that are in order of date.
func (b *curveBuilder) fill(quotes []quote) (futures.Curve, error) {
	curve := futures.Curve{Contract: b.contract}
	depth := 0
	for i, q := range quotes {
		depth = max(depth, q.place)
		if i == 0 || !q.date.Equal(quotes[i-1].date) {
			curve.Dates = append(curve.Dates, q.date)
		}
	}
	for range depth {
		curve.Prices = append(curve.Prices, slices.Repeat([]float64{math.NaN()}, len(curve.Dates)))
	}

	t := 0
	origins := make([]*curveColumn, depth) // of the latest price at each place
	for _, q := range quotes {
		if !q.date.Equal(curve.Dates[t]) {
			t++
		}
		k := q.place - 1
		earlier := curve.Prices[k][t]
		if isPresent(earlier) && earlier != q.price {
			return futures.Curve{}, badData("one contract has two prices on %s: %v as %v, and %v as %v; keep one",
				text.Date(q.date), earlier, origins[k], q.price, q.column)
		}
		curve.Prices[k][t] = q.price
		origins[k] = q.column
	}
	return curve, nil
}

// noteNearest says which columns were taken, unless the caller named them.
func (b *curveBuilder) noteNearest(columns []curveColumn) {
	if len(b.settings.curve.nearest) > 0 {
		return
	}
	columns = slices.CompactFunc(slices.Clone(columns), func(x, y curveColumn) bool {
		return x.label.place == y.label.place
	})
	last := columns[len(columns)-1]
	depth := last.label.place
	what := words.Quote(columns[0].name) + " taken as the front month"
	if depth > 1 {
		what += fmt.Sprintf(", and so on to %s as contract %d", words.Quote(last.name), depth)
	}
	b.addNote(NoteAssumed, what)

	if depth > len(columns) {
		b.addNote(NoteMissing, fmt.Sprintf("only %d of the nearest %d contracts are there; "+
			"a position cannot hold the others", len(columns), depth))
	}
}

// noteDeliveries says how the names of the first and the last month were taken.
func (b *curveBuilder) noteDeliveries(quotes []quote) {
	byDelivery := func(x, y quote) int { return x.delivery.Compare(y.delivery) }
	first, last := slices.MinFunc(quotes, byDelivery), slices.MaxFunc(quotes, byDelivery)
	what := fmt.Sprintf("%s taken as %v", words.Quote(first.column.name), first.delivery)
	if last.delivery != first.delivery {
		what += fmt.Sprintf(", and so on to %s as %v", words.Quote(last.column.name), last.delivery)
	}
	b.addNote(NoteAssumed, what)
}

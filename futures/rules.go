package futures

import "time"

// The exchanges' rules for the last trading day.

// crudeLastTrade is 3 business days before the 25th of the month before delivery, or before the
// last business day before it if the 25th is none.
func crudeLastTrade(delivery Month) day {
	business := newYorkHolidays()
	twentyFifth := dayOf(delivery.Add(-1).First()) + 24
	return business.add(business.onOrBefore(twentyFifth), -3)
}

// productLastTrade is the last business day of the month before delivery.
func productLastTrade(delivery Month) day {
	return newYorkHolidays().add(dayOf(delivery.First()), -1)
}

// gasLastTrade is 3 business days before the first day of the delivery month.
func gasLastTrade(delivery Month) day {
	return newYorkHolidays().add(dayOf(delivery.First()), -3)
}

// firstMonthAheadBrent is the first Brent contract that expired at the end of a month.
var firstMonthAheadBrent = Month{Year: 2016, Month: time.March}

// brentLastTrade is the last London business day of the second month before delivery, or the
// one before if that is the last of the year. For earlier contracts it is the business day
// before the 15th day before the delivery month, or before the last business day before that.
func brentLastTrade(delivery Month) day {
	business := londonHolidays()
	if delivery.Compare(firstMonthAheadBrent) < 0 {
		return business.add(business.onOrBefore(dayOf(delivery.First())-15), -1)
	}
	expiring := delivery.Add(-2)
	last := business.onOrBefore(dayOf(expiring.Last()))
	if expiring.Month == time.December {
		return business.add(last, -1)
	}
	return last
}

package cell

import (
	"math"
	"strconv"
	"strings"
	"time"
)

// The ranges in which a number is taken as a date. Outside them it is more likely something else.
const (
	firstSerial, lastSerial  = 10_000, 73_050 // a spreadsheet's days, 1927 to 2099
	firstMonth, endMonth     = 1e5, 1e6       // yyyymm
	firstCompact, endCompact = 1e7, 1e8       // yyyymmdd
	firstSeconds, endSeconds = 1e8, 5e9       // Unix seconds, 1973 to 2128
	firstSecondsLen          = 9              // the digits in firstSeconds
	firstMillisecondsLen     = firstSecondsLen + 3
)

// NumericDate reads a number that is known to stand for a date: 20240131, 202401,
// 202401311430, a spreadsheet's serial number, or Unix time in seconds,
// milliseconds, microseconds or nanoseconds. Serial numbers count from 1904
// if from1904 is set.
func NumericDate(s string, from1904 bool) (Stamp, bool) {
	if !allDigits(s) {
		return parseDecimalDate(s, from1904)
	}

	switch len(s) {
	case len("yyyymm"):
		stamp := parseCompactMonth(s)
		return stamp, stamp.exists()
	case compactDateLen:
		stamp := parseCompactDate(s)
		return stamp, stamp.exists()
	case len("yyyymmddhhmmss"):
		return Date(s[:compactDateLen] + " " + s[compactDateLen:])
	case len("yyyymmddhhmm"): // or Unix milliseconds before 2001
		stamp, ok := Date(s[:compactDateLen] + " " + s[compactDateLen:] + "00")
		if ok {
			return stamp, true
		}
	}

	n, err := strconv.ParseInt(s, 10, 64)
	digits := len(strings.TrimLeft(s, "0")) // at most 19, if there is no error
	if err == nil && digits >= firstMillisecondsLen {
		return fromTime(Unix, fromUnixTicks(n, digits))
	}
	return parseDecimalDate(s, from1904)
}

// fromUnixTicks reads Unix time in the unit that its count of digits suggests:
// milliseconds from 12 digits, microseconds from 15 and nanoseconds from 18.
func fromUnixTicks(ticks int64, digits int) time.Time {
	decimals := (digits - firstSecondsLen) / 3 * 3
	nanosecondsPerTick := int64(math.Pow10(9 - decimals))
	ticksPerSecond := int64(time.Second) / nanosecondsPerTick

	seconds := ticks / ticksPerSecond
	nanoseconds := ticks % ticksPerSecond * nanosecondsPerTick
	return time.Unix(seconds, nanoseconds).UTC()
}

// parseDecimalDate reads a number that may have a fraction or an exponent, and tells its meaning by its size.
func parseDecimalDate(s string, from1904 bool) (Stamp, bool) {
	x, ok := Number(strings.Replace(s, ",", ".", 1), '.')
	if !ok || !isDigit(s[0]) || !isDigit(s[len(s)-1]) { // a date has no sign or unit
		return Stamp{}, false
	}

	switch {
	case x >= firstSerial && x <= lastSerial:
		return fromTime(Serial, FromSerial(x, from1904))
	case x >= firstSeconds && x < endSeconds:
		microseconds := int64(math.Round(x * 1e6))
		return fromTime(Unix, time.UnixMicro(microseconds).UTC())
	case x >= firstMonth && x < endMonth && x == math.Trunc(x): // 202401.0
		stamp := parseCompactMonth(strconv.Itoa(int(x)))
		return stamp, stamp.exists()
	case x >= firstCompact && x < endCompact && x == math.Trunc(x): // 20240131.0
		stamp := parseCompactDate(strconv.Itoa(int(x)))
		return stamp, stamp.exists()
	}
	return Stamp{}, false
}

// FromSerial returns the time that a spreadsheet means by a count of days, to
// the millisecond. It holds from March 1900.
func FromSerial(days float64, from1904 bool) time.Time {
	const millisecondsPerDay = 86400e3

	epoch := time.Date(1899, time.December, 30, 0, 0, 0, 0, time.UTC)
	if from1904 {
		epoch = time.Date(1904, time.January, 1, 0, 0, 0, 0, time.UTC)
	}
	whole, fraction := math.Modf(days)
	sinceMidnight := time.Duration(math.Round(fraction*millisecondsPerDay)) * time.Millisecond
	return epoch.AddDate(0, 0, int(whole)).Add(sinceMidnight)
}

// fromTime returns the stamp of a time in UTC. Only Unix time says that it is in UTC.
func fromTime(spelling Spelling, t time.Time) (Stamp, bool) {
	year, month, day := t.Date()
	sinceMidnight := t.Sub(time.Date(year, month, day, 0, 0, 0, 0, time.UTC))

	stamp := unambiguous(spelling, newDay(year, int(month), day))
	stamp.Clock = Clock{
		Given: sinceMidnight != 0 || spelling == Unix,
		Zoned: spelling == Unix,
		Since: sinceMidnight,
	}
	return stamp, stamp.exists()
}

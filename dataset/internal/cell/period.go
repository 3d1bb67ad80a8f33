package cell

import (
	"regexp"
	"strings"
	"time"

	"github.com/crudevol/crudevol/dataset/internal/words"
)

// The spellings of quarters and weeks. T is for trimestre, and K for kwartaal or kvartal.
var (
	yearThenQuarter = regexp.MustCompile(`(?i)^(\d{4})[-/ :._]{0,3}(?:(?:Q|Qtr|T|K) ?0?([1-4])|([1-4])Q)$`)
	quarterThenYear = regexp.MustCompile(
		`(?i)^(?:(?:Q|Qtr|T|K) ?([1-4])[-/ '._]{1,3}|Q([1-4])|([1-4])[QT][-/ '._]{0,3})(\d{4}|\d\d)$`)
	isoWeek = regexp.MustCompile(`^(\d{4})[- ]?W(\d\d)$`)
)

const monthsInQuarter = 3

// parsePeriod reads a quarter, as 2024Q1, Q1 2024 or 1Q24, or a week, as 2024-W05.
// The stamp is the period's first day, and is zero if s is neither.
func parsePeriod(s string) Stamp {
	const longest = len("Qtr 1 - 2024")
	if len(s) > longest || !strings.ContainsAny(s, "QqTKW") {
		return Stamp{}
	}
	if match := yearThenQuarter.FindStringSubmatch(s); match != nil {
		return quarterStamp(match[1], match[2]+match[3])
	}
	if match := quarterThenYear.FindStringSubmatch(s); match != nil {
		return quarterStamp(match[4], match[1]+match[2]+match[3])
	}
	if match := isoWeek.FindStringSubmatch(s); match != nil {
		return weekStamp(parseDigits(match[1]), parseDigits(match[2]))
	}
	return Stamp{}
}

func quarterStamp(year, quarter string) Stamp {
	firstMonth := monthsInQuarter*(parseDigits(quarter)-1) + 1
	return unambiguous(Period, newDay(parseYear(year), firstMonth, 1))
}

// weekStamp returns the Monday of a week of ISO 8601, whose first week has 4 January.
func weekStamp(year, week int) Stamp {
	fourth := time.Date(year, time.January, 4, 0, 0, 0, 0, time.UTC)
	sinceMonday := (int(fourth.Weekday()) + 6) % 7
	monday := fourth.AddDate(0, 0, 7*(week-1)-sinceMonday)
	if _, got := monday.ISOWeek(); got != week {
		return Stamp{}
	}
	return unambiguous(Period, newDay(monday.Year(), int(monday.Month()), monday.Day()))
}

// parseCompactMonth reads yyyymm, in the years in which six digits are seldom anything else.
func parseCompactMonth(s string) Stamp {
	const firstYear, lastYear = 1850, 2099
	year := parseDigits(s[:fullYearLen])
	if !inRange(year, firstYear, lastYear) {
		return Stamp{}
	}
	return unambiguous(Monthly, newDay(year, parseDigits(s[fullYearLen:]), 1))
}

// MonthOf returns the month, 1 to 12, that a cell gives as 3, 03, M03, Mar or 3月, or else 0.
func MonthOf(s string) int {
	s = strings.TrimSuffix(words.Fold(s), ".")
	n := parseTwoDigits(strings.TrimSuffix(strings.TrimPrefix(s, "m"), "月"))
	if inRange(n, 1, 12) {
		return n
	}
	return monthNumber(s)
}

package cell

import (
	"strings"
	"time"
)

// Clock is a time of day as written.
type Clock struct {
	Given  bool          // the cell has a time of day
	Zoned  bool          // it names its zone or offset
	Since  time.Duration // since midnight
	Offset time.Duration // ahead of UTC, if Zoned
}

// TimeOfDay reads 9:30, 09:30:00.250 or 4:00 PM, with an offset or zone if any.
func TimeOfDay(s string) (Clock, bool) {
	colon := strings.IndexByte(s, ':')
	if colon < 1 || colon > len("hh") || len(s) < colon+len(":mm") {
		return Clock{}, false
	}
	hour := parseDigits(s[:colon])

	rest := s[colon:]
	minute := parseDigits(rest[1:len(":mm")])
	rest = rest[len(":mm"):]

	second := 0
	if len(rest) >= len(":ss") && rest[0] == ':' {
		second = parseDigits(rest[1:len(":ss")])
		rest = rest[len(":ss"):]
	}
	return newClock(hour, minute, second, rest)
}

// CompactTime reads 93000 or 093000 as 09:30:00, and 0930 as 09:30.
func CompactTime(s string) (Clock, bool) {
	n := parseDigits(s)
	if n == invalid || len(s) > len("hhmmss") {
		return Clock{}, false
	}

	second := 0
	if len(s) > len("hhmm") {
		second = n % 100
		n /= 100
	}
	hour, minute := n/100, n%100
	return newClock(hour, minute, second, "")
}

// newClock checks a time of day and reads what follows its seconds: a fraction,
// AM or PM, and a zone, each of which may be absent.
func newClock(hour, minute, second int, rest string) (Clock, bool) {
	fraction, rest := cutFraction(rest)
	rest = strings.TrimLeft(rest, " ")

	if startsWithAMOrPM(rest) {
		if hour < 0 || hour > 12 {
			return Clock{}, false
		}
		hour %= 12
		if rest[0] == 'P' || rest[0] == 'p' {
			hour += 12
		}
		rest = strings.TrimLeft(rest[len("PM"):], " ")
	}

	clock := Clock{
		Given: true,
		Zoned: rest != "",
		Since: time.Duration(hour*3600+minute*60+second)*time.Second + fraction,
	}
	ok := inRange(hour, 0, 23) && inRange(minute, 0, 59) && inRange(second, 0, 59)
	if ok && clock.Zoned {
		clock.Offset, ok = parseOffset(rest)
	}
	return clock, ok
}

// inRange reports whether low <= n <= high.
func inRange(n, low, high int) bool { return n >= low && n <= high }

// cutFraction removes a leading fraction of a second, as .250.
func cutFraction(s string) (fraction time.Duration, rest string) {
	if len(s) < 2 || s[0] != '.' || !isDigit(s[1]) {
		return 0, s
	}
	rest = s[1:]
	for unit := time.Second / 10; rest != "" && isDigit(rest[0]); unit /= 10 {
		fraction += time.Duration(rest[0]-'0') * unit
		rest = rest[1:]
	}
	return fraction, rest
}

func startsWithAMOrPM(s string) bool {
	if len(s) < len("PM") {
		return false
	}
	return (s[1] == 'M' || s[1] == 'm') && strings.IndexByte("AaPp", s[0]) >= 0
}

// zoneHours returns how many hours a zone is ahead of UTC, by its abbreviation.
// CST is Chicago's. Abbreviations with no leading meaning, as IST, are not known.
func zoneHours(abbreviation string) (hours int, known bool) {
	switch abbreviation {
	case "Z", "UTC", "GMT":
		return 0, true
	case "BST", "CET":
		return 1, true
	case "CEST", "EET":
		return 2, true
	case "EEST", "MSK":
		return 3, true
	case "SGT", "HKT":
		return 8, true
	case "JST":
		return 9, true
	case "EDT":
		return -4, true
	case "EST", "CDT":
		return -5, true
	case "CST", "MDT":
		return -6, true
	case "MST", "PDT":
		return -7, true
	case "PST":
		return -8, true
	}
	return 0, false
}

// maxOffsetHours is how far the farthest time zone is from UTC.
const maxOffsetHours = 14

// parseOffset reads Z, +01, -05:00, GMT+0100 or a zone's abbreviation.
func parseOffset(s string) (time.Duration, bool) {
	if hours, known := zoneHours(s); known {
		return time.Duration(hours) * time.Hour, true
	}

	s = strings.TrimPrefix(s, "GMT")
	s = strings.TrimPrefix(s, "UTC")
	s = strings.TrimSuffix(s, " UTC")
	if len(s) < len("+h") || (s[0] != '+' && s[0] != '-') {
		return 0, false
	}

	hours, minutes := parseHoursAndMinutes(s[1:])
	offset := time.Duration(hours*60+minutes) * time.Minute
	if s[0] == '-' {
		offset = -offset
	}
	return offset, inRange(hours, 0, maxOffsetHours) && inRange(minutes, 0, 59)
}

// parseHoursAndMinutes reads 05:30, 0530 or 05.
func parseHoursAndMinutes(s string) (hours, minutes int) {
	if before, after, found := strings.Cut(s, ":"); found {
		return parseTwoDigits(before), parseTwoDigits(after)
	}
	if len(s) == len("hhmm") {
		return parseTwoDigits(s[:2]), parseTwoDigits(s[2:])
	}
	return parseTwoDigits(s), 0
}

// cutClock splits a stamp into its date and its time of day, if it has one.
func cutClock(s string) (date string, clock Clock, ok bool) {
	if isCompactStamp(s) {
		clock, ok = parseCompactClock(s[compactDateLen+1:])
		return s[:compactDateLen], clock, ok
	}

	colon := strings.IndexByte(s, ':')
	if colon < 0 {
		return s, Clock{}, true
	}
	gap := strings.LastIndexAny(s[:colon], " T_") // -1 if the time stands alone
	clock, ok = TimeOfDay(s[gap+1:])
	date = strings.TrimRight(s[:max(gap, 0)], " ,")
	return date, clock, ok
}

// isCompactStamp reports whether s starts as 20240131 143000 or 20240131T143000 does.
func isCompactStamp(s string) bool {
	const length = len("yyyymmddThhmmss")
	if len(s) < length {
		return false
	}
	gap := s[compactDateLen]
	return (gap == ' ' || gap == 'T') && allDigits(s[:compactDateLen]) && allDigits(s[compactDateLen+1:length])
}

// parseCompactClock reads hhmmss and what follows. More digits are a fraction of a second.
func parseCompactClock(s string) (Clock, bool) {
	hour := parseDigits(s[0:2])
	minute := parseDigits(s[2:4])
	second := parseDigits(s[4:6])

	rest := s[len("hhmmss"):]
	if rest != "" && allDigits(rest) {
		rest = "." + rest
	}
	return newClock(hour, minute, second, rest)
}

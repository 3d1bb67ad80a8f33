package cell

import (
	"strings"
	"time"
)

// Clock is a time of day as written.
type Clock struct {
	Given  bool
	Zoned  bool          // it names its zone or offset
	Since  time.Duration // since midnight
	Offset time.Duration // ahead of UTC, if Zoned
}

// TimeOfDay reads 9:30, 09:30:00.250 or 4:00 PM, with an offset or zone if any.
func TimeOfDay(s string) (Clock, bool) {
	colon := strings.IndexByte(s, ':')
	if colon < 1 || colon > 2 || len(s) < colon+3 {
		return Clock{}, false
	}
	hour, minute, second, rest := atoi(s[:colon]), atoi(s[colon+1:colon+3]), 0, s[colon+3:]
	if len(rest) >= 3 && rest[0] == ':' {
		second, rest = atoi(rest[1:3]), rest[3:]
	}
	return finishClock(hour, minute, second, rest)
}

// CompactTime reads 93000 or 093000 as 09:30:00, and 0930 as 09:30.
func CompactTime(s string) (Clock, bool) {
	switch n := atoi(s); {
	case n < 0 || len(s) > 6:
		return Clock{}, false
	case len(s) <= 4:
		return finishClock(n/100, n%100, 0, "")
	default:
		return finishClock(n/10000, n/100%100, n%100, "")
	}
}

// finishClock reads what follows the seconds.
func finishClock(hour, minute, second int, rest string) (Clock, bool) {
	var fraction time.Duration
	if len(rest) > 1 && rest[0] == '.' && isDigit(rest[1]) {
		rest = rest[1:]
		for unit := time.Second / 10; rest != "" && isDigit(rest[0]); unit, rest = unit/10, rest[1:] {
			fraction += time.Duration(rest[0]-'0') * unit
		}
	}
	if rest = strings.TrimLeft(rest, " "); len(rest) >= 2 && (rest[1] == 'M' || rest[1] == 'm') && strings.IndexByte("AaPp", rest[0]) >= 0 {
		if hour < 0 || hour > 12 {
			return Clock{}, false
		}
		if hour %= 12; rest[0] == 'P' || rest[0] == 'p' {
			hour += 12
		}
		rest = strings.TrimLeft(rest[2:], " ")
	}
	c := Clock{Given: true, Zoned: rest != ""}
	c.Since = time.Duration(hour*3600+minute*60+second)*time.Second + fraction
	ok := hour >= 0 && hour < 24 && minute >= 0 && minute < 60 && second >= 0 && second < 60
	if ok && c.Zoned {
		c.Offset, ok = offset(rest)
	}
	return c, ok
}

// offset reads Z, +01, -05:00, GMT+0100 or a zone's abbreviation. CST is
// Chicago's; abbreviations with no leading meaning are not known.
func offset(s string) (time.Duration, bool) {
	for _, zone := range [...]struct {
		name  string
		hours time.Duration
	}{
		{"Z", 0}, {"UTC", 0}, {"GMT", 0}, {"BST", 1}, {"CET", 1}, {"CEST", 2}, {"EET", 2}, {"EEST", 3}, {"MSK", 3},
		{"SGT", 8}, {"HKT", 8}, {"JST", 9}, {"EST", -5}, {"EDT", -4}, {"CST", -6}, {"CDT", -5}, {"MST", -7}, {"MDT", -6},
		{"PST", -8}, {"PDT", -7},
	} {
		if s == zone.name {
			return zone.hours * time.Hour, true
		}
	}
	s = strings.TrimSuffix(strings.TrimPrefix(strings.TrimPrefix(s, "GMT"), "UTC"), " UTC")
	if len(s) < 2 || s[0] != '+' && s[0] != '-' {
		return 0, false
	}
	hours, minutes, found := strings.Cut(s[1:], ":")
	if !found {
		if minutes = "0"; len(hours) == 4 {
			hours, minutes = hours[:2], hours[2:]
		}
	}
	h, m := small(hours), small(minutes)
	d := time.Duration(h*60+m) * time.Minute
	if s[0] == '-' {
		d = -d
	}
	return d, h >= 0 && h <= 14 && m >= 0 && m < 60
}

// cutClock splits a stamp into its date and its time of day, if it has one.
func cutClock(s string) (date string, c Clock, ok bool) {
	if len(s) >= 15 && (s[8] == ' ' || s[8] == 'T') && allDigits(s[:8]) && allDigits(s[9:15]) { // 20240131 143000
		rest := s[15:]
		if rest != "" && allDigits(rest) {
			rest = "." + rest
		}
		c, ok = finishClock(atoi(s[9:11]), atoi(s[11:13]), atoi(s[13:15]), rest)
		return s[:8], c, ok
	}
	colon := strings.IndexByte(s, ':')
	if colon < 0 {
		return s, Clock{}, true
	}
	start := strings.LastIndexAny(s[:colon], " T_") + 1
	c, ok = TimeOfDay(s[start:])
	return strings.TrimRight(s[:max(start-1, 0)], " ,"), c, ok
}

package workbook

import (
	"strings"
	"time"

	"github.com/crudevol/crudevol/dataset/internal/cell"
)

// lastSerialDay is the serial number of the end of 2200.
const lastSerialDay = 109_939

// formatNumber writes a cell's number as its format means it: as a number, a
// time of day, a date, or a date with its time.
func formatNumber(x float64, isDate, from1904 bool) string {
	inRange := x >= 0 && x <= lastSerialDay // false for NaN
	if !isDate || !inRange {
		return cell.Exact(x)
	}

	t := cell.FromSerial(x, from1904)
	midnight := t.Truncate(24 * time.Hour)
	switch {
	case x < 1:
		return t.Format("15:04:05.999")
	case t.Equal(midnight):
		return t.Format(time.DateOnly)
	}
	return t.Format("2006-01-02 15:04:05.999")
}

// showsDate reports whether a number format shows a date or time. A workbook's
// own definition wins over the predefined format of the same number.
func showsDate(id int, customIsDate map[int]bool) bool {
	if isDate, isCustom := customIsDate[id]; isCustom {
		return isDate
	}
	return isBuiltInDate(id)
}

// builtInDateFormats are the predefined number formats that show a date or time.
var builtInDateFormats = []struct{ first, last int }{
	{first: 14, last: 22},
	{first: 27, last: 36}, // East Asian
	{first: 45, last: 47},
	{first: 50, last: 58}, // East Asian
	{first: 71, last: 81}, // Thai
}

// isBuiltInDate reports whether a predefined number format shows a date or time.
func isBuiltInDate(id int) bool {
	for _, ids := range builtInDateFormats {
		if id >= ids.first && id <= ids.last {
			return true
		}
	}
	return false
}

// isDateFormat reports whether a format code shows a date or time: it has the
// letters of one, and no placeholder for a digit.
func isDateFormat(code string) bool {
	code = strings.ToLower(code)
	if strings.Contains(code, "standard") { // General, as some languages store it
		return false
	}

	hasDateLetter := false
	for i := 0; i < len(code); i++ {
		switch code[i] {
		case '\\', '_', '*': // the next character is literal
			i++
		case '"', '[': // literal text, or a colour, locale or condition
			length := enclosedLength(code[i:])
			if length < 0 {
				return false
			}
			i += length + 1 // to the closing mark
		case '#', '?':
			return false
		case '0':
			isFractionOfSecond := hasDateLetter && strings.Contains(code[:i], "s.")
			if !isFractionOfSecond {
				return false
			}
		case 'd', 'm', 'y', 'h', 's':
			hasDateLetter = true
		}
	}
	return hasDateLetter
}

// enclosedLength returns how many bytes stand between the quotation mark or
// bracket that starts s and the one that closes it, or -1 if none does.
func enclosedLength(s string) int {
	if s[0] == '[' {
		return strings.IndexByte(s[1:], ']')
	}
	return strings.IndexByte(s[1:], '"')
}

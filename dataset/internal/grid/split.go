package grid

import (
	"strings"

	"github.com/crudevol/crudevol/dataset/internal/cell"
)

// splitCells appends the cells of a line, stopping one past [MaxColumns]. It
// reports whether the line ends inside quotation marks.
//
// encoding/csv would not do: it knows neither runs of spaces nor spaces around
// quoted cells, and in its lenient mode one stray mark swallows the file.
func splitCells(cells []string, text string, separator byte) (_ []string, unclosed bool) {
	if separator == ' ' {
		text = strings.ReplaceAll(text, "\t", " ")
	}
	for more := true; more && len(cells) <= MaxColumns; {
		text = strings.TrimLeft(text, " ")
		if separator == ' ' && text == "" {
			break
		}
		if strings.HasPrefix(text, `="`) { // how exports keep a spreadsheet from converting a cell
			text = text[1:]
		}

		var quoted, unquoted string
		if strings.HasPrefix(text, `"`) {
			quoted, text, unclosed = cutQuoted(text[1:])
			if unclosed {
				return cells, true
			}
		}
		unquoted, text, more = strings.Cut(text, string(separator))
		cells = append(cells, Trim(quoted+unquoted))
	}
	return rejoinDates(cells, separator), false
}

// cutQuoted returns what precedes and what follows the closing quotation mark.
// A doubled mark stands for one, and closes nothing.
func cutQuoted(text string) (quoted, rest string, unclosed bool) {
	const doubled = `""`

	end := 0
	for {
		distance := strings.IndexByte(text[end:], '"')
		if distance < 0 {
			return "", "", true
		}
		end += distance
		if !strings.HasPrefix(text[end:], doubled) {
			return strings.ReplaceAll(text[:end], doubled, `"`), text[end+1:], false
		}
		end += len(doubled)
	}
}

// looksLikeData reports whether a line looks like a row of its own: a date or number, and then a number.
func looksLikeData(text string, separator byte) bool {
	cells, _ := splitCells(nil, text, separator)
	if len(cells) < 2 || !cell.IsNumber(cells[1]) {
		return false
	}
	return isDate(cells[0]) || cell.IsNumber(cells[0])
}

func isDate(s string) bool {
	_, ok := cell.Date(s)
	return ok
}

// rejoinDates puts together, in place, the unquoted dates that hold the separator:
// Jan 31, 2024 between commas, or 2024-01-31 16:00 between spaces.
func rejoinDates(cells []string, separator byte) []string {
	if separator != ' ' && separator != ',' {
		return cells
	}

	rejoined := cells[:0]
	for len(cells) > 0 {
		var joined string
		var used int
		if separator == ',' {
			joined, used = joinAcrossComma(cells)
		} else {
			joined, used = joinAcrossSpaces(cells)
		}
		rejoined = append(rejoined, joined)
		cells = cells[used:]
	}
	return rejoined
}

// joinAcrossComma returns the first cell, with the second if they are as "Jan 31" and "2024".
func joinAcrossComma(cells []string) (joined string, used int) {
	first := cells[0]
	if len(cells) < 2 || len(cells[1]) != len("2024") || !couldBeMonthAndDay(first) {
		return first, 1
	}

	joined = first + ", " + cells[1]
	stamp, ok := cell.Date(joined)
	if ok && stamp.Spelling == cell.Named {
		return joined, 2
	}
	return first, 1
}

// couldBeMonthAndDay is a quick test that spares most cells from being parsed as dates.
func couldBeMonthAndDay(s string) bool {
	if len(s) < len("May 1") {
		return false
	}
	startsWithLetter := s[0] > '9'
	return startsWithLetter && !strings.ContainsAny(s, "-/")
}

// maxDateWords is the most cells that spaces cut a date into: Wed Jan 31 2024 4:00 PM EST.
const maxDateWords = 7

// joinAcrossSpaces returns the first cell, with as many more as make one date.
func joinAcrossSpaces(cells []string) (joined string, used int) {
	for n := min(len(cells), maxDateWords); n > 1; n-- {
		last := cells[n-1]
		if cell.IsMissing(last) || isSignedValue(last) {
			continue
		}
		joined = strings.Join(cells[:n], " ")
		stamp, ok := cell.Date(joined)
		if ok && isMeantAsOneDate(stamp, cells[:n]) {
			return joined, n
		}
	}
	return cells[0], 1
}

// isSignedValue reports whether a cell that is not empty is a value such as -05, and not an offset such as -05:00.
func isSignedValue(s string) bool {
	return (s[0] == '+' || s[0] == '-') && !strings.Contains(s, ":")
}

// isMeantAsOneDate reports whether cells that parse as a date together were meant as one.
func isMeantAsOneDate(stamp cell.Stamp, cells []string) bool {
	const yearLen = len("2024")
	first, last := cells[0], cells[len(cells)-1]

	if stamp.Clock.Given {
		// In "20240131 143000" the second number may be a value.
		return len(first) != len("20240131") || !cell.IsNumber(cells[1])
	}
	if isDate(first) {
		return false
	}
	if stamp.Spelling != cell.Named && stamp.Spelling != cell.Monthly {
		return !cell.IsNumber(first) && !cell.IsNumber(last) // a date with its weekday
	}
	if stamp.ShortYear {
		return false
	}

	// In "Jan 2024 75" the last number is a price.
	startsWithYear := len(first) == yearLen && cell.IsNumber(first)
	endsWithYear := len(last) >= yearLen
	return len(cells) < 3 || startsWithYear || endsWithYear
}

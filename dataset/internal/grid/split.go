package grid

import (
	"strings"

	"github.com/crudevol/crudevol/dataset/internal/cell"
)

// separators are tried in this order: the earlier ones do not occur inside
// numbers and dates, as the later ones do.
const separators = "\t;|, "

// IsSeparator reports whether r can separate cells.
func IsSeparator(r rune) bool { return strings.ContainsRune(separators, r) }

// findSeparator returns the separator that makes the lines into dates and
// numbers, or failing that into numbers alone.
func findSeparator(lines []string) byte {
	var dated, numeric [len(separators)]int
	mostDated, mostNumeric := 0, 0
	for i := range len(separators) {
		for _, text := range lines {
			dates, numbers, missing := census(text, separators[i])
			if dates > 0 && numbers+missing > 0 {
				dated[i]++
			}
			if dates+numbers > 1 {
				numeric[i]++
			}
		}
		mostDated, mostNumeric = max(mostDated, dated[i]), max(mostNumeric, numeric[i])
	}
	scores, best := dated, mostDated
	if 4*mostDated < mostNumeric {
		scores, best = numeric, mostNumeric
	}
	for i, score := range scores {
		if 2*score > best && !isOneColumn(lines, separators[i], mostDated) {
			return separators[i]
		}
	}
	// No separator gives rows of data: one column, or a header alone.
	for i := range len(separators) - 2 {
		if len(lines) > 0 && strings.IndexByte(lines[len(lines)-1], separators[i]) >= 0 {
			return separators[i]
		}
	}
	if best > 0 {
		return '\t'
	}
	return ','
}

// isOneColumn reports whether splitting would only cut single numbers, as
// 0,125 or 1 234 under one heading.
func isOneColumn(lines []string, separator byte, dated int) bool {
	if dated > 0 || separator != ',' && separator != ' ' || strings.IndexByte(lines[0], separator) >= 0 {
		return false
	}
	for _, text := range lines[1:] {
		if text = Trim(text); !cell.IsNumber(text) && !cell.IsMissing(text) {
			return false
		}
	}
	return true
}

// census counts the kinds of cell at the start of a line.
func census(text string, separator byte) (dates, numbers, missing int) {
	cells, _ := split(nil, text[:min(len(text), 2000)], separator)
	for _, s := range cells {
		if cell.IsMissing(s) {
			missing++
		} else if cell.IsNumber(s) {
			numbers++
		} else if _, ok := cell.Date(s); ok {
			dates++
		}
	}
	return dates, numbers, missing
}

// isData reports whether a line looks like a row of its own.
func isData(text string, separator byte) bool {
	cells, _ := split(nil, text, separator)
	if len(cells) < 2 || !cell.IsNumber(cells[1]) {
		return false
	}
	_, date := cell.Date(cells[0])
	return date || cell.IsNumber(cells[0])
}

// split appends the cells of a line, stopping one past [MaxColumns]. It reports
// whether the line ends inside quotation marks.
//
// encoding/csv would not do: it knows neither runs of spaces nor spaces around
// quoted cells, and in its lenient mode one stray mark swallows the file.
func split(cells []string, text string, separator byte) (_ []string, open bool) {
	if separator == ' ' {
		text = strings.ReplaceAll(text, "\t", " ")
	}
	for more := true; more && len(cells) <= MaxColumns; {
		text = strings.TrimLeft(text, " ")
		if separator == ' ' && text == "" {
			break
		}
		var quoted, field string
		if strings.HasPrefix(text, `="`) { // how exports keep a spreadsheet from converting a cell
			text = text[1:]
		}
		if strings.HasPrefix(text, `"`) {
			if quoted, text, open = cutQuoted(text[1:]); open {
				return cells, true
			}
		}
		field, text, more = strings.Cut(text, string(separator))
		cells = append(cells, Trim(quoted+field))
	}
	return rejoinDates(cells, separator), false
}

// cutQuoted returns what precedes and what follows the closing quotation mark.
func cutQuoted(text string) (quoted, rest string, open bool) {
	for end := 0; ; end += 2 {
		i := strings.IndexByte(text[end:], '"')
		if i < 0 {
			return "", "", true
		}
		if end += i; !strings.HasPrefix(text[end:], `""`) {
			return strings.ReplaceAll(text[:end], `""`, `"`), text[end+1:], false
		}
	}
}

// rejoinDates puts together the unquoted dates that hold the separator:
// Jan 31, 2024 between commas, or 2024-01-31 16:00 between spaces.
func rejoinDates(cells []string, separator byte) []string {
	if separator != ' ' && separator != ',' {
		return cells
	}
	out := cells[:0]
	for i := 0; i < len(cells); {
		joined, n := longestDate(cells[i:], separator)
		out, i = append(out, joined), i+n
	}
	return out
}

// longestDate returns the first cell, with as many more as make one date.
func longestDate(cells []string, separator byte) (string, int) {
	first := cells[0]
	if separator == ',' {
		if len(cells) > 1 && len(cells[1]) == 4 && first != "" && first[0] > '9' && len(first) >= 5 && !strings.ContainsAny(first, "-/") {
			if s, ok := cell.Date(first + ", " + cells[1]); ok && s.Spelling == cell.Named {
				return first + ", " + cells[1], 2
			}
		}
		return first, 1
	}
	for n := min(len(cells), 7); n > 1; n-- {
		if last := cells[n-1]; cell.IsMissing(last) || strings.IndexByte("+-", last[0]) >= 0 && !strings.Contains(last, ":") {
			continue // a value, not an offset
		}
		joined := strings.Join(cells[:n], " ")
		if s, ok := cell.Date(joined); ok && isSpacedDate(s, cells[:n]) {
			return joined, n
		}
	}
	return first, 1
}

// isSpacedDate reports whether cells that parse as a date together were meant as one.
func isSpacedDate(s cell.Stamp, cells []string) bool {
	if s.Clock.Given {
		return len(cells[0]) != 8 || !cell.IsNumber(cells[1])
	}
	if _, whole := cell.Date(cells[0]); whole {
		return false
	}
	if s.Spelling == cell.Named || s.Spelling == cell.Monthly {
		// In "Jan 2024 75" the last number is a price.
		return !s.ShortYear && (len(cells) < 3 || len(cells[len(cells)-1]) >= 4 || len(cells[0]) == 4 && cell.IsNumber(cells[0]))
	}
	return !cell.IsNumber(cells[0]) && !cell.IsNumber(cells[len(cells)-1]) // with a weekday
}

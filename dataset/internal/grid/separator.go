package grid

import (
	"slices"
	"strings"

	"github.com/crudevol/crudevol/dataset/internal/cell"
)

// The separators are tried in this order: the first three do not occur inside
// numbers and dates, as commas and spaces do.
const (
	unambiguousSeparators = "\t;|"
	separators            = unambiguousSeparators + ", "
)

// IsSeparator reports whether r can separate cells.
func IsSeparator(r rune) bool { return strings.ContainsRune(separators, r) }

// findSeparator returns the separator that makes the lines into dates and
// numbers, or failing that into numbers alone.
func findSeparator(lines []string) byte {
	// Lines without dates decide only if they outnumber those with dates by this factor.
	const undatedFactor = 4

	dated := make([]int, len(separators))
	numeric := make([]int, len(separators))
	for i := range len(separators) {
		dated[i], numeric[i] = countDataLines(lines, separators[i])
	}
	hasDates := slices.Max(dated) > 0

	scores := dated
	if undatedFactor*slices.Max(dated) < slices.Max(numeric) {
		scores = numeric
	}
	best := slices.Max(scores)

	// The first separator that does more than half as well as the best is taken.
	for i, score := range scores {
		if 2*score <= best {
			continue
		}
		if hasDates || !isOneColumn(lines, separators[i]) {
			return separators[i]
		}
	}
	return fallbackSeparator(lines, best > 0)
}

// fallbackSeparator serves when no separator gives rows of data: the file has one
// column, or a header alone. numbersSplit says that a comma or space would cut its numbers.
func fallbackSeparator(lines []string, numbersSplit bool) byte {
	if len(lines) > 0 {
		lastLine := lines[len(lines)-1]
		for _, separator := range []byte(unambiguousSeparators) {
			if strings.IndexByte(lastLine, separator) >= 0 {
				return separator
			}
		}
	}
	if numbersSplit {
		return '\t'
	}
	return ','
}

// countDataLines counts the lines that a separator makes into a date with values,
// and those that it makes into several numbers or dates.
func countDataLines(lines []string, separator byte) (dated, numeric int) {
	for _, text := range lines {
		kinds := countCellKinds(text, separator)
		if kinds.dates > 0 && kinds.numbers+kinds.missing > 0 {
			dated++
		}
		if kinds.dates+kinds.numbers > 1 {
			numeric++
		}
	}
	return dated, numeric
}

// cellKinds counts the cells of a line by what they hold.
type cellKinds struct{ dates, numbers, missing int }

// countCellKinds looks at the start of a line.
func countCellKinds(text string, separator byte) cellKinds {
	const sampleBytes = 2000
	cells, _ := splitCells(nil, text[:min(len(text), sampleBytes)], separator)

	var kinds cellKinds
	for _, s := range cells {
		switch {
		case cell.IsMissing(s):
			kinds.missing++
		case cell.IsNumber(s):
			kinds.numbers++
		case isDate(s):
			kinds.dates++
		}
	}
	return kinds
}

// isOneColumn reports whether splitting would only cut single numbers, as
// 0,125 or 1 234 under one heading.
func isOneColumn(lines []string, separator byte) bool {
	if separator != ',' && separator != ' ' {
		return false
	}
	if strings.IndexByte(lines[0], separator) >= 0 { // there are several headings
		return false
	}
	for _, text := range lines[1:] {
		s := Trim(text)
		if !cell.IsNumber(s) && !cell.IsMissing(s) {
			return false
		}
	}
	return true
}

package layout

import (
	"slices"

	"github.com/crudevol/crudevol/dataset/internal/cell"
	"github.com/crudevol/crudevol/dataset/internal/grid"
)

// topRows is how far down a heading is looked for.
const topRows = 100

// sampleRows returns the rows that show the layout: the top ones, and then those
// from where the values begin, which in a young series may be years later. It
// says how many it omitted between them.
func (l *Layout) sampleRows(rows []grid.Row) (sample []grid.Row, omitted int) {
	top := min(len(rows), topRows)
	omitted = slices.IndexFunc(rows[top:], l.hasMoreThanDate)
	if omitted == none {
		omitted = 0
	}
	end := min(len(rows), omitted+grid.HeadRows)
	return slices.Concat(rows[:top], rows[top+omitted:end]), omitted
}

// hasMoreThanDate reports whether a row is anything but a date without values.
// A single cell counts, as it may be a value that could pass for a date.
func (l *Layout) hasMoreThanDate(row grid.Row) bool {
	first := slices.IndexFunc(row.Cells, func(s string) bool { return !l.IsMissing(s) })
	if len(row.Cells) == 1 || hasNumberOutside(row, first) {
		return true
	}
	return first != none && !l.isDate(row.Cells[first])
}

// likelyDateColumn returns the column with the most dates, or none. It serves to
// find where the data start, and need not be the column that dates them.
func (l *Layout) likelyDateColumn(sample []grid.Row) int {
	const strayDates = 2 // as many as the titles of a file without dates may have

	var numeric []grid.Row
	for _, row := range sample {
		if hasNumber(row) {
			numeric = append(numeric, row)
		}
	}

	best, dates := l.columnWithMostDates(sample, numeric)
	if 2*dates >= len(numeric) {
		return best
	}
	serial := l.numericDateColumn(numeric)
	if serial != none {
		return serial
	}
	if dates > strayDates {
		return best // so that the cells which are not dates get an error
	}
	return none
}

// columnWithMostDates counts the dates in the numeric rows of a sample. Bare numbers
// count only under a heading of dates, and lose a tie to written dates.
func (l *Layout) columnWithMostDates(sample, numeric []grid.Row) (best, most int) {
	top := sample[:min(len(sample), topRows)]
	writtenDates := func(c int) int { return countCells(numeric, c, isWrittenDate) }

	best = none
	for c := range widestRow(sample) {
		isDate := isWrittenDate
		if anyCell(top, c, l.announcesDates) {
			isDate = l.isDate
		}
		dates := countCells(numeric, c, isDate)
		winsTie := dates == most && dates > 0 && writtenDates(c) > writtenDates(best)
		if dates > most || winsTie {
			best, most = c, dates
		}
	}
	return best, most
}

// What it takes for bare numbers without a heading to be read as dates.
const (
	minNumericDates       = 3
	minSerialRows         = 10 // a few prices near 40,000 could pass for serial dates
	minNumericDatePercent = 80 // of the rows
	stepsPerReversal      = 20 // steps one way for each step the other way
)

// numericDateColumn returns the first column after any symbols if it holds whole numbers
// that make dates and run one way, as no price does for long. Otherwise it returns none.
func (l *Layout) numericDateColumn(rows []grid.Row) int {
	if len(rows) < minNumericDates {
		return none
	}
	middle := rows[len(rows)/2]
	c := slices.IndexFunc(middle.Cells, cell.IsNumber)
	if !hasNumberOutside(middle, c) {
		return none
	}

	dates := 0
	var ofOneSymbol []float64 // the dates of the rows that begin as the middle one does
	for _, row := range rows {
		stamp, isDate := l.parseDate(row.Cell(c))
		x, isNumber := cell.Number(row.Cell(c), '.')
		couldBePrice := stamp.Spelling == cell.Serial && (stamp.Clock.Given || len(rows) < minSerialRows)
		if !isDate || !isNumber || couldBePrice {
			continue
		}
		dates++
		if row.Cell(c-1) == middle.Cell(c-1) {
			ofOneSymbol = append(ofOneSymbol, x)
		}
	}

	isEnough := len(ofOneSymbol) >= minNumericDates && 100*dates >= minNumericDatePercent*len(rows)
	if isEnough && runsOneWay(ofOneSymbol) {
		return c
	}
	return none
}

// runsOneWay reports whether nearly all the changes in x have the same sign.
func runsOneWay(x []float64) bool {
	var rises, falls int
	for i := 1; i < len(x); i++ {
		switch {
		case x[i] > x[i-1]:
			rises++
		case x[i] < x[i-1]:
			falls++
		}
	}
	return stepsPerReversal*min(rises, falls) <= max(rises, falls)
}

// firstDataRow returns the index of the first row of data, or none.
func (l *Layout) firstDataRow(sample []grid.Row, date int) int {
	if date == none {
		return l.firstUndatedRow(sample)
	}
	start := l.nextDatedRow(sample, 0, date)
	if start == none {
		return none
	}
	start = l.skipExportDetails(sample, start, date)

	for start > 0 && l.isIncompleteData(sample, start-1, date) {
		start--
	}
	return start
}

// isDatedRow reports whether a row has a date in its place and a number elsewhere.
func (l *Layout) isDatedRow(row grid.Row, date int) bool {
	return l.isDate(row.Cell(date)) && hasNumberOutside(row, date)
}

// nextDatedRow returns the index of the first such row from an index on, or none.
func (l *Layout) nextDatedRow(sample []grid.Row, from, date int) int {
	for i := from; i < len(sample); i++ {
		if l.isDatedRow(sample[i], date) {
			return i
		}
	}
	return none
}

// skipExportDetails returns the true start of the data. Details of the export, such
// as its date and a count of rows, can pass for a row of data. A heading of dates
// soon after gives them away, unless it repeats one above them.
func (l *Layout) skipExportDetails(sample []grid.Row, start, date int) int {
	const maxDetailRows = 8

	for i := start + 1; i < min(len(sample), start+maxDetailRows); i++ {
		row := sample[i]
		if l.isDatedRow(row, date) {
			return start
		}
		if !l.announcesDates(row.Cell(date)) || repeatsOneOf(row, sample[:start]) {
			continue
		}
		next := l.nextDatedRow(sample, i, date)
		if next == none {
			return start
		}
		return next
	}
	return start
}

// isIncompleteData reports whether row i, just above the data, belongs to them
// although it has no values, or a mistyped date or value.
func (l *Layout) isIncompleteData(sample []grid.Row, i, date int) bool {
	row := sample[i]
	if !l.isDate(row.Cell(date)) {
		return hasNumberOutside(row, date) && (looksLikeDate(row.Cell(date)) || isFormulaError(row.Cell(date)))
	}
	if i > 0 {
		return true
	}

	// The file's first row may be a title that begins with a date.
	for c, s := range row.Cells {
		if c != date && l.isWords(s) {
			return false
		}
	}
	return true
}

// firstUndatedRow returns the index of the first row of data in a file without dates, or none.
func (l *Layout) firstUndatedRow(sample []grid.Row) int {
	start := slices.IndexFunc(sample, func(row grid.Row) bool {
		if !hasNumber(row) {
			return false
		}
		typical := sample[len(sample)/2]
		return !slices.ContainsFunc(row.Cells, l.isText) || haveNumbersInSamePlaces(row, typical)
	})

	// Below a heading, rows with a missing or mistyped value are data too.
	for start > 1 {
		width := len(sample[start].Cells)
		previous, heading := sample[start-1].Cells, sample[start-2].Cells
		if len(previous) != width || len(heading) != width || slices.ContainsFunc(previous, l.isWords) {
			break
		}
		start--
	}
	return start
}

func haveNumbersInSamePlaces(a, b grid.Row) bool {
	return slices.EqualFunc(a.Cells, b.Cells, func(x, y string) bool { return cell.IsNumber(x) == cell.IsNumber(y) })
}

package layout

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/crudevol/crudevol/dataset/internal/cell"
	"github.com/crudevol/crudevol/dataset/internal/grid"
	"github.com/crudevol/crudevol/dataset/internal/words"
)

// labelColumn is a column that may tell series apart.
type labelColumn struct {
	index  int
	label  words.Label // NoLabel for text under any other heading
	cells  []string    // by row
	groups partition

	leadsRuns bool // it stands before the dates, and each of its labels has its rows together
}

// labelColumns returns the columns of a block that may be labels, likeliest first.
func (l *Layout) labelColumns(block Block, rows []grid.Row) []labelColumn {
	head := rows[:min(len(rows), topRows)]

	var columns []labelColumn
	for _, c := range slices.Concat(block.Values, block.OtherDates) {
		label := l.labelOf(head, c)
		if label == words.NoLabel && !l.couldLabel(head, c, slices.Contains(block.OtherDates, c)) {
			continue
		}
		cells := labelCells(rows, c, label)
		groups := groupLabels(cells)
		columns = append(columns, labelColumn{
			index:     c,
			label:     label,
			cells:     cells,
			groups:    groups,
			leadsRuns: c < block.Date && slices.IsSorted(groups.group),
		})
	}

	rank := func(c labelColumn) words.Label { return cmp.Or(c.label, words.Unit+1) }
	slices.SortStableFunc(columns, func(a, b labelColumn) int { return cmp.Compare(rank(a), rank(b)) })
	return columns
}

// labelOf returns the label that column c is headed as, unless it holds prices, as one under "Crude" may.
func (l *Layout) labelOf(rows []grid.Row, c int) words.Label {
	label := words.LabelOf(l.Names[c])
	switch {
	case words.DatePartOf(l.Names[c]) == words.Month:
		return words.Contract
	case words.DatePartOf(l.Names[c]) == words.Year:
		return words.ContractYear
	case (label == words.Market || label == words.Place) && !l.isText(rows[0].Cell(c)):
		return words.NoLabel
	case anyCell(rows, c, isDecimalNumber):
		return words.NoLabel
	}
	return label
}

func isDecimalNumber(s string) bool { return strings.ContainsAny(s, ".,e") && cell.IsNumber(s) }

// couldLabel reports whether a column holds dates that are no time stamps, or has words
// in every row and no heading that says they are a figure.
func (l *Layout) couldLabel(rows []grid.Row, c int, holdsDates bool) bool {
	if holdsDates {
		first, _ := l.parseDate(rows[0].Cell(c))
		return first.Clock.Since == 0
	}
	isLabel := func(s string) bool { return l.isText(s) || isWrittenDate(s) }
	return words.RoleOf(l.Names[c]) == words.Unknown && countCells(rows, c, isLabel) == len(rows)
}

// labelCells returns a column's cells. A symbol that is written once holds for the rows below it.
func labelCells(rows []grid.Row, c int, label words.Label) []string {
	cells := make([]string, len(rows))
	for i, row := range rows {
		cells[i] = row.Cell(c)
		if cells[i] == "" && label.OfMarket() && i > 0 {
			cells[i] = cells[i-1]
		}
	}
	return cells
}

// groupLabels groups the cells that are one label, though typed in another case, with
// other spaces or with a full stop.
func groupLabels(cells []string) partition {
	folded := map[string]string{}
	return partitionBy(len(cells), func(i int) string {
		key, isKnown := folded[cells[i]]
		if !isKnown {
			key = strings.TrimSuffix(words.Fold(cells[i]), ".")
			folded[cells[i]] = key
		}
		return key
	})
}

// namesMarkets reports whether a column names several markets, and not the contracts of one.
func (c labelColumn) namesMarkets() bool {
	if c.label > words.Contract || (c.label == words.NoLabel && isWrittenDate(c.cells[0])) {
		return false
	}
	markets := map[string]bool{}
	for _, label := range c.distinctCells() {
		markets[marketOf(label, c.label)] = true
	}
	delete(markets, "")
	return len(markets) > 1
}

// stacksMarkets reports whether a column under an unknown heading names several
// markets: by where it stands, or because each of its labels is a fuel.
func (c labelColumn) stacksMarkets() bool {
	isNoFuel := func(label string) bool { return !words.NamesFuel(label) }
	return (c.leadsRuns || !slices.ContainsFunc(c.distinctCells(), isNoFuel)) && c.namesMarkets()
}

// distinctCells returns the first cell of each group.
func (c labelColumn) distinctCells() []string {
	var cells []string
	for i, group := range c.groups.group {
		if int(group) == len(cells) {
			cells = append(cells, c.cells[i])
		}
	}
	return cells
}

// lacksYears reports whether a column has contract months alone, as 12, Dec or Z.
func (c labelColumn) lacksYears() bool {
	return c.label == words.Contract && (len(c.cells[0]) == 1 || cell.MonthOf(c.cells[0]) != 0)
}

// monthInDigits matches a contract's month as 2512 or 202512, or its last day as 20251119.
var monthInDigits = regexp.MustCompile(`^(?:\d\d(?:0[1-9]|1[012])|(?:19|20)\d\d(?:0[1-9]|1[012])(?:[0-3]\d)?)$`)

// marketOf returns a label without what it says of a contract's month.
func marketOf(s string, label words.Label) string {
	root, isCode := words.ContractRoot(s)
	if isCode {
		return root
	}
	if label == words.Symbol && wholeNumber(s) >= 0 && !monthInDigits.MatchString(s) {
		return s // a series' number
	}
	if cell.IsNumber(s) || (label == words.Contract && strings.ContainsFunc(s, isDigit)) {
		return ""
	}
	return cell.WithoutMonth(s)
}

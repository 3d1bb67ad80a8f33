package dataset

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"

	"github.com/crudevol/crudevol/dataset/internal/words"
	"github.com/crudevol/crudevol/internal/support/text"
)

// curveColumn is a column that holds the prices of a contract.
type curveColumn struct {
	source *curveSource
	index  int
	label  contractLabel
	name   string // the heading, sheet or file that gave the label
}

func (c curveColumn) heading() string   { return c.source.table.Names[c.index] }
func (c curveColumn) values() []float64 { return c.source.table.Values[c.index] }
func (c curveColumn) isEmpty() bool     { return !slices.ContainsFunc(c.values(), isPresent) }

// String names the column for a message, with its file.
func (c curveColumn) String() string {
	where := words.Quote(c.heading())
	if c.source.sheet != "" {
		where += " on sheet " + words.Quote(c.source.sheet)
	}
	if c.source.file != "" {
		where += " in " + text.Printable(filepath.Base(c.source.file))
	}
	return where
}

// chooseColumns returns the columns of the curve: at least one, and either all dated or none.
func (b *curveBuilder) chooseColumns() ([]curveColumn, error) {
	if len(b.settings.curve.nearest) > 0 {
		return b.namedColumns()
	}

	var columns []curveColumn
	for _, source := range b.sources {
		found, err := b.columnsOf(source)
		if err != nil {
			return nil, err
		}
		columns = append(columns, found...)
	}
	columns = slices.DeleteFunc(columns, curveColumn.isEmpty)
	if len(columns) == 0 {
		return b.frontMonthColumn()
	}

	columns = b.preferOwn(columns)
	if countsFromZero(columns) {
		return nil, badData("%v may be the front month or what is left of this one; "+
			"name the nearest contracts among %s with WithNearest", columns[0], b.allHeadings())
	}
	takeLettersAsPlaces(columns)
	columns = b.keepOneForm(columns)
	slices.SortStableFunc(columns, func(x, y curveColumn) int { return cmp.Compare(x.label.place, y.label.place) })
	return columns, nil
}

// namedColumns returns those of WithNearest, from each table that has them.
func (b *curveBuilder) namedColumns() ([]curveColumn, error) {
	var columns []curveColumn
	for k, name := range b.settings.curve.nearest {
		label := contractLabel{contractID: contractID{place: k + 1}}
		before := len(columns)
		for _, source := range b.sources {
			if len(words.Find(name, source.table.Names, source.table.aliases)) == 0 {
				continue
			}
			found, err := source.table.findColumns(name)
			if err != nil {
				return nil, err
			}
			isTaken := func(c curveColumn) bool { return c.source == source && c.index == found[0] }
			if slices.ContainsFunc(columns, isTaken) {
				return nil, badArgument("WithNearest names %s twice", words.Quote(name))
			}
			columns = append(columns, curveColumn{source: source, index: found[0], label: label, name: name})
		}
		if len(columns) == before {
			return nil, badArgument("WithNearest: no column %s; the columns are %s", words.Quote(name), b.allHeadings())
		}
	}
	return columns, nil
}

func (b *curveBuilder) allHeadings() string {
	var headings []string
	for _, source := range b.sources {
		for _, name := range source.table.Names {
			if !slices.Contains(headings, name) {
				headings = append(headings, name)
			}
		}
	}
	return words.QuoteAll(headings)
}

// columnsOf returns the price of each contract that a table's headings name, or
// else that of the contract which its sheet or file is named after.
func (b *curveBuilder) columnsOf(source *curveSource) ([]curveColumn, error) {
	place := b.sourceLabel(source)
	var candidates []curveColumn
	for c := range source.table.Names {
		column := b.labelColumn(source, c)
		isOfOtherSource := place.label.isRival && !column.label.isOwn
		if column.label.hasContract() && column.label.mayBePrice() && !isOfOtherSource {
			column.label.isOwn = column.label.isOwn || place.label.isOwn
			candidates = append(candidates, column)
		}
	}
	if len(candidates) > 0 {
		return onePriceEach(candidates)
	}
	if !place.label.hasContract() || place.label.isOther || b.isNamedAfterItsDates(place) {
		return nil, nil
	}

	prices := priceColumns(source.table)
	if len(prices) != 1 {
		return nil, badData("the price of %s could be any of %s; choose one with WithColumns",
			words.Quote(place.name), words.QuoteAll(source.table.Names))
	}
	place.index = prices[0]
	if b.labelColumn(source, place.index).label.isOther {
		return nil, nil
	}
	return []curveColumn{place}, nil
}

func priceColumns(t *Table) []int {
	return words.Prices(t.Names, func(c int) bool { return !slices.ContainsFunc(t.Values[c], isPresent) })
}

// labelColumn reads a column's heading, with the other headings above it if it needs them.
func (b *curveBuilder) labelColumn(source *curveSource, c int) curveColumn {
	t := source.table
	column := curveColumn{source: source, index: c, name: t.Names[c], label: b.names.parse(t.Names[c])}
	role := words.RoleOf(column.name)
	isNoPrice := role != words.Unknown && !role.IsPrice()
	if column.label.isOther || column.label.hasCode || isNoPrice || c >= len(t.aliases) {
		return column
	}

	isUsable := column.label.hasContract() && column.label.mayBePrice()
	for _, alias := range t.aliases[c] {
		label := b.names.parse(alias)
		switch {
		case !label.hasContract():
		case label.isOther && !column.label.isOwn:
			column.label.isOther = true
		case label.hasCode && label.mayBePrice() && !isUsable:
			label.rest = column.label.rest
			return curveColumn{source: source, index: c, name: alias, label: label}
		}
	}
	return column
}

// onePriceEach keeps the best of the columns of each contract, as the settlement before the close.
func onePriceEach(candidates []curveColumn) ([]curveColumn, error) {
	var order []contractID
	groups := map[contractID][]curveColumn{}
	for _, c := range candidates {
		id := c.label.contractID
		if groups[id] == nil {
			order = append(order, id)
		}
		groups[id] = append(groups[id], c)
	}

	var columns []curveColumn
	for _, id := range order {
		group := groups[id]
		slices.SortStableFunc(group, func(x, y curveColumn) int { return cmp.Compare(x.rank(), y.rank()) })
		if len(group) > 1 && group[0].rank() == group[1].rank() && !group[0].isEmpty() {
			return nil, badData("%v and %v are prices of the same contract; keep one with WithColumns or Select",
				group[0], group[1])
		}
		columns = append(columns, group[0])
	}
	return columns, nil
}

// rank orders the columns of one contract, best first.
func (c curveColumn) rank() int {
	const (
		unnamedField = int(words.Price) + 1 + iota
		unknownField
		step // more than any of those
	)
	rank := int(words.RoleOf(c.label.field()))
	switch {
	case len(c.label.rest) == 0:
		rank = unnamedField
	case !c.label.isPlain():
		rank = unknownField
	}
	if !c.label.isOwn {
		rank += step
	}
	if c.isEmpty() {
		rank += 2 * step
	}
	return rank
}

// preferOwn leaves out the columns that name no commodity, if others name the curve's.
func (b *curveBuilder) preferOwn(columns []curveColumn) []curveColumn {
	isOwn := func(c curveColumn) bool { return c.label.isOwn }
	if !slices.ContainsFunc(columns, isOwn) {
		return columns
	}
	return b.keep(columns, isOwn, "as other names have the symbol")
}

// countsFromZero reports whether the names are M0, M1, … or F0, F1, …, and so no delivery months.
func countsFromZero(columns []curveColumn) bool {
	first := columns[0].label
	isZero := first.isDated() && first.yearDigits == 1 && first.year == 0 && !first.hasCode
	isUnlike := func(c curveColumn) bool { return c.label.placeIfAlike == 0 || c.label.month != first.month }
	return isZero && len(columns) > 1 && !slices.ContainsFunc(columns[1:], isUnlike)
}

// takeLettersAsPlaces reads M1, M2, … or F1, F2, … as the nearest contracts, if the names are all such.
func takeLettersAsPlaces(columns []curveColumn) {
	hasFront := false
	for _, c := range columns {
		if c.label.placeIfAlike == 0 || c.label.month != columns[0].label.month {
			return
		}
		hasFront = hasFront || c.label.placeIfAlike == 1
	}
	if !hasFront {
		return
	}
	for i := range columns {
		columns[i].label.contractID = contractID{place: columns[i].label.placeIfAlike}
	}
}

// keepOneForm keeps the nearest contracts or the dated ones, whichever are more.
func (b *curveBuilder) keepOneForm(columns []curveColumn) []curveColumn {
	dated := 0
	for _, c := range columns {
		if c.label.isDated() {
			dated++
		}
	}
	useDated := 2*dated > len(columns)
	isOfForm := func(c curveColumn) bool { return c.label.isDated() == useDated }
	return b.keep(columns, isOfForm, "as a curve is made of nearest contracts or of delivery months, not both")
}

// keep returns the columns that pass a test, and notes the others with the reason.
func (b *curveBuilder) keep(columns []curveColumn, test func(curveColumn) bool, reason string) []curveColumn {
	var kept []curveColumn
	var others []string
	for _, c := range columns {
		if test(c) {
			kept = append(kept, c)
		} else {
			others = append(others, c.name)
		}
	}
	if len(others) > 0 {
		b.report = append(b.report, plainNote(NoteSkipped, others, "left out, "+reason))
	}
	return kept
}

// frontMonthColumn returns the one series that can be the commodity's, where no name gives a contract.
func (b *curveBuilder) frontMonthColumn() ([]curveColumn, error) {
	var own, unnamed []curveColumn
	for _, source := range b.sources {
		place := b.sourceLabel(source).label
		for _, c := range priceColumns(source.table) {
			column := b.labelColumn(source, c)
			label := column.label
			column.label = contractLabel{contractID: contractID{place: 1}}
			switch {
			case label.isOther || label.hasContract() || column.isEmpty():
			case label.isOwn && label.isPlain():
				own = append(own, column)
			case !place.isOther:
				unnamed = append(unnamed, column)
			}
		}
	}
	if len(own) == 0 {
		own = unnamed
	}
	if len(own) != 1 {
		example := fmt.Sprintf("%[1]v1, %[1]vZ25 or \"Dec 25\"", b.contract)
		return nil, badData("no column, sheet or file is named as a contract of %v, such as %s, and spot prices "+
			"and other commodities are left alone; name the nearest contracts among %s with WithNearest%s",
			b.contract, example, b.allHeadings(), b.unread())
	}
	return own, nil
}

// unread returns the end of an error: why a file or sheet was not read, if one was not.
func (b *curveBuilder) unread() string {
	if len(b.report) == 0 {
		return ""
	}
	return " (" + b.report[0].Text + ")"
}

package layout

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/crudevol/crudevol/dataset/internal/words"
)

// A long table stacks several series in the same columns, and has columns of
// labels, such as a symbol and a contract month, that say whose each row is.

// series is one of those that a block holds. The only series of a block has no name.
type series struct {
	name    string   // its labels, as "CL Dec 25"
	aliases []string // other names for the whole of it
	parts   []string // the labels of that name, if there are several, and its unit
	rows    []int32  // of the block
}

// partition puts rows into groups, which are numbered in the order of their first rows.
type partition struct {
	group []int32 // by row
	count int
}

// partitionBy groups n rows by a key.
func partitionBy[K comparable](n int, key func(row int) K) partition {
	numbers := map[K]int32{}
	group := make([]int32, n)
	for i := range group {
		k := key(i)
		number, seen := numbers[k]
		if !seen {
			number = int32(len(numbers))
			numbers[k] = number
		}
		group[i] = number
	}
	return partition{group: group, count: len(numbers)}
}

// split returns the groups of rows that are together in both p and q.
func (p partition) split(q partition) partition {
	type pair struct{ p, q int32 }
	return partitionBy(len(p.group), func(i int) pair { return pair{p: p.group[i], q: q.group[i]} })
}

// keyFinder chooses the columns of labels that tell the series of a block apart.
type keyFinder struct {
	days, times partition
	keys        []labelColumn
	series      partition // under those keys
}

// minSharedPercent is how many of the rows a column of unknown meaning must tell
// from others of their time. A few are more likely corrections, with a remark.
const minSharedPercent = 10

// try makes a column a key if it tells series apart that the keys so far do not.
func (f *keyFinder) try(c labelColumn) {
	finer := f.series.split(c.groups)
	if finer.count > f.series.count && f.separates(c, finer) {
		f.keys = append(f.keys, c)
		f.series = finer
	}
}

// separates reports whether the finer groups that a column makes are series.
// Contracts that only follow one another are not: they make a nearby series.
func (f *keyFinder) separates(c labelColumn, finer partition) bool {
	rows := len(finer.group)
	sharedTimes := f.times.split(finer).count - f.times.split(f.series).count
	switch {
	case c.label == words.NoLabel && len(f.keys) == 0 && 2*finer.count <= rows && c.stacksMarkets():
		return true
	case c.label == words.NoLabel:
		return 100*sharedTimes >= minSharedPercent*rows && 2*finer.count <= rows
	case c.label == words.Identifier: // which may be each row's own
		return sharedTimes > 0 && 2*finer.count <= rows
	case sharedTimes > 0:
		return true
	case c.label == words.ContractYear:
		return slices.ContainsFunc(f.keys, labelColumn.lacksYears)
	}
	sharedDays := f.days.split(finer).count - f.days.split(f.series).count
	return sharedDays >= finer.count || (len(f.keys) == 0 && c.namesMarkets())
}

// findSeries sets the series of a block, whose rows have the given days and times.
func (l *Layout) findSeries(b *blockData, dayOf, timeOf func(row int) instant) {
	columns := l.labelColumns(b.block, b.rows)
	varies := func(c labelColumn) bool { return c.groups.count > 1 }
	b.series[0].aliases = constantLabels(columns)
	if !slices.ContainsFunc(columns, varies) {
		return
	}

	n := len(b.rows)
	finder := keyFinder{
		days:   partitionBy(n, dayOf),
		times:  partitionBy(n, timeOf),
		series: partition{group: make([]int32, n), count: 1},
	}
	for _, c := range columns {
		finder.try(c)
	}
	l.noteRolls(b, columns, finder.series)
	if len(finder.keys) == 0 {
		return
	}

	b.series = nameSeries(finder.series, finder.keys, columns)
	for _, c := range columns {
		describesSeries := finder.series.split(c.groups).count == finder.series.count
		if c.label != words.NoLabel && describesSeries {
			b.labels = append(b.labels, c.index)
		}
	}
	var headings []string
	for _, key := range finder.keys {
		b.labels = append(b.labels, key.index)
		headings = append(headings, l.Name(key.index))
	}
	b.addNote(notef(Adjusted, "a long table: its rows split into %d series by %s",
		len(b.series), words.QuoteAll(headings)))
}

// constantLabels returns the symbols and units that all rows share.
func constantLabels(columns []labelColumn) []string {
	isOther := func(c labelColumn) bool {
		return c.groups.count > 1 || (!c.label.OfMarket() && c.label != words.Unit)
	}
	return labelsOfRow(slices.DeleteFunc(slices.Clone(columns), isOther), 0)
}

// checkOneSymbol makes sure that a block without dates, which cannot be split, holds one market.
func (l *Layout) checkOneSymbol(b *blockData) error {
	for _, c := range l.labelColumns(b.block, b.rows) {
		if c.label == words.Symbol && c.namesMarkets() {
			return fmt.Errorf("column %s names several symbols, and there are no dates to match their rows by; "+
				"add the dates, or give each symbol a column", l.quotedName(c.index))
		}
	}
	return nil
}

// noteRolls notes the first column by which a series passes from one contract to another.
func (l *Layout) noteRolls(b *blockData, columns []labelColumn, all partition) {
	for _, c := range columns {
		namesContracts := c.label == words.Symbol || words.LabelOf(l.Names[c.index]).OfContract()
		if namesContracts && all.split(c.groups).count > all.count {
			b.addNote(notef(Assumed, "the contracts in column %s follow one another, and are read as one series, "+
				"whose price jumps at each roll", l.quotedName(c.index)))
			return
		}
	}
}

// nameSeries returns a series for each group, named by the keys. The other columns
// give aliases, alone if they tell the same groups apart, and else before the name.
func nameSeries(groups partition, keys, columns []labelColumn) []series {
	all := make([]series, groups.count)
	for i, group := range groups.group {
		all[group].rows = append(all[group].rows, int32(i))
	}

	var synonyms, prefixes, units []labelColumn
	for _, c := range columns {
		switch {
		case c.label == words.Unit && groups.split(c.groups).count == groups.count:
			units = append(units, c)
		case c.groups.count == 1 && c.label == words.Symbol:
			prefixes = append(prefixes, c)
		case c.groups.count == groups.count && groups.split(c.groups).count == groups.count:
			synonyms = append(synonyms, c)
		}
	}

	for k := range all {
		s := &all[k]
		first := s.rows[0]
		parts := labelsOfRow(keys, first)
		s.name = cmp.Or(strings.Join(parts, " "), "unlabelled")
		if len(parts) > 1 {
			s.parts = parts
		}
		s.parts = append(s.parts, labelsOfRow(units, first)...)
		s.aliases = slices.DeleteFunc(labelsOfRow(synonyms, first), func(alias string) bool { return alias == s.name })
		for _, prefix := range labelsOfRow(prefixes, first) {
			s.aliases = append(s.aliases, prefix+" "+s.name)
		}
	}
	return all
}

// labelsOfRow returns the labels that a row has in some columns. A month's number and its year make one.
func labelsOfRow(columns []labelColumn, row int32) []string {
	var labels []string
	for k, c := range columns {
		s := tidyHeading(c.cells[row])
		month := 0
		if c.label == words.ContractYear && k > 0 && columns[k-1].label == words.Contract {
			month = wholeNumber(columns[k-1].cells[row])
		}
		switch {
		case month > 0 && isYear(s):
			labels[len(labels)-1] = fmt.Sprintf("%s-%02d", s, month)
		case s != "":
			labels = append(labels, s)
		}
	}
	return labels
}

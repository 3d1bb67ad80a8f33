package dataset

import (
	"regexp"
	"slices"

	"github.com/crudevol/crudevol/dataset/internal/words"
	"github.com/crudevol/crudevol/futures"
)

// inCents matches a title that gives cents without a quantity, as "Prices in cents" or "Unit: cents".
var inCents = regexp.MustCompile(`(?i)(?:\bin |\(|: ?)(?:US )?cents\b`)

// unitOfTitle returns the unit that the text above a table gives, if it gives one and no more.
func unitOfTitle(title string) (unit futures.PriceUnit, known bool) {
	if otherMoney.MatchString(title) {
		return futures.PriceUnit{}, false
	}
	unit, known = ParsePriceUnit(title)
	if !known || (unit.Per == 0 && !inCents.MatchString(title)) {
		return futures.PriceUnit{}, false
	}

	isOtherQuantity := func(match []string) bool { return quantityIn(match) != unit.Per }
	mentions := slices.Concat(centsPer.FindAllStringSubmatch(title, -1), dollarsPer.FindAllStringSubmatch(title, -1))
	if slices.ContainsFunc(mentions, isOtherQuantity) || (unit.Cents && dollarsWord.MatchString(title)) {
		return futures.PriceUnit{}, false
	}
	return unit, true
}

// takeUnitsFromTitles gives the prices of a table that was just read the unit that the title
// above each names, unless their own headings say as much or otherwise.
func (t *Table) takeUnitsFromTitles(titles []string) {
	t.facts = make([]columnFacts, len(t.Names))
	for start := 0; start < len(titles); {
		end := start + 1
		for end < len(titles) && titles[end] == titles[start] {
			end++
		}
		unit, known := unitOfTitle(titles[start])
		if known {
			t.takeUnit(unit, indices(end)[start:])
		}
		start = end
	}
}

// takeUnit gives a title's unit to those of some columns that are open to it.
func (t *Table) takeUnit(unit futures.PriceUnit, columns []int) {
	columns = slices.DeleteFunc(columns, func(c int) bool {
		own, known := t.unitOf(c)
		speaksForItself := own.Per != 0 || (known && own.Cents != unit.Cents) || otherMoney.MatchString(t.Names[c])
		return speaksForItself || words.RoleOf(t.Names[c]) == words.Statistic
	})
	for _, c := range columns {
		t.setUnit(c, unit)
	}
	what := "taken to be in " + describeUnit(unit) + ", as a line above the table says"
	t.events = append(t.events, event{kind: NoteAssumed, columns: columns, what: what})
}

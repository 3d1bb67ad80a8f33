package dataset

import (
	"cmp"
	"fmt"
	"regexp"
	"strings"

	"github.com/crudevol/crudevol/dataset/internal/words"
	"github.com/crudevol/crudevol/futures"
)

// The spellings of a price's unit. Case alone tells "USd", for cents, from "USD".
const (
	centsPattern   = `¢|\b(?:USd|USX|(?i:US ?c|cents?|cts))\b`
	dollarsPattern = `\$|\b(?i:USD|dollars?|dols)\b`
	perPattern     = `\.?\s*(?:/|(?i:per|a)\s)\s*(?i:US )?(\pL[\pL\d]*)(?: (\pL+))?`
)

var (
	centsWord   = regexp.MustCompile(centsPattern)
	dollarsWord = regexp.MustCompile(dollarsPattern)
	centsPer    = regexp.MustCompile(`(?:` + centsPattern + `|\b(?i:c|ct)\b)` + perPattern)
	dollarsPer  = regexp.MustCompile(`(?:` + dollarsPattern + `)` + perPattern)
	centsGallon = regexp.MustCompile(`(?i)\bcpg\b`)
	perCent     = regexp.MustCompile(`(?i)\bper cent\b`)
)

// otherMoney matches the cents and dollars of other countries, and the euro and the pound.
var otherMoney = regexp.MustCompile(
	`(?:[€£]|\b(?i:eur|euro|cad|cdn|can|canadian|aud|australian|nzd|sgd|hkd))` +
		`[ -]?(?:[$¢]|(?i:cents?|cts?|c|dollars?)\b)|\b(?:C|CA|A|AU|S|NZ|HK|R)\$|[€£]|\b(?:EUR|GBP|CAD) ?/`)

// ParsePriceUnit finds the unit of a price in a heading such as "WTI (Dollars per Barrel)",
// "ULSD c/gal" or "USD/MT", and reports whether there is one. If the heading names only dollars or
// cents, as "USd" does, Per is zero. Other currencies are not recognized.
func ParsePriceUnit(heading string) (futures.PriceUnit, bool) {
	heading = strings.ReplaceAll(heading, "_", " ")
	heading = perCent.ReplaceAllString(heading, "%")
	heading = otherMoney.ReplaceAllString(heading, " ")
	if centsGallon.MatchString(heading) {
		return futures.PriceUnit{Per: futures.Gallon, Cents: true}, true
	}
	per := quantityIn(centsPer.FindStringSubmatch(heading))
	if per != 0 || centsWord.MatchString(heading) {
		return futures.PriceUnit{Per: per, Cents: true}, true
	}
	per = quantityIn(dollarsPer.FindStringSubmatch(heading))
	return futures.PriceUnit{Per: per}, dollarsWord.MatchString(heading)
}

// quantityIn returns the unit that the one or two words matched by perPattern name, or zero.
func quantityIn(match []string) futures.Unit {
	if match == nil {
		return 0
	}
	first, second := strings.ToLower(match[1]), strings.ToLower(match[2])
	switch first + " " + second {
	case "million btu":
		return futures.MMBtu
	case "metric tonne", "metric tonnes":
		return futures.Tonne
	}
	if first == "b" { // as OPEC writes it
		return futures.Barrel
	}
	for _, name := range []string{first + " " + second, first} {
		unit, err := futures.ParseUnit(name)
		if err == nil {
			return unit
		}
	}
	return 0
}

// describeUnit returns such as "cents per gallon", or "cents" if that is all that is known.
func describeUnit(unit futures.PriceUnit) string {
	switch {
	case unit.Per != 0:
		return unit.String()
	case unit.Cents:
		return "cents"
	}
	return "dollars"
}

// unitOf returns the unit of column c: the one that it was given, or else what its headings say.
func (t *Table) unitOf(c int) (unit futures.PriceUnit, known bool) {
	facts := t.factsOf(c)
	if facts.hasUnit {
		return facts.unit, true
	}
	headings := []string{t.Names[c]}
	if c < len(t.aliases) {
		headings = append(headings, t.aliases[c]...)
	}
	for _, heading := range headings {
		said, ok := ParsePriceUnit(heading)
		if ok {
			unit.Per = cmp.Or(unit.Per, said.Per)
			unit.Cents = unit.Cents || said.Cents
			known = true
		}
	}
	if known && unit.Per == 0 {
		unit.Per = loneQuantity(headings[1:])
	}
	return unit, known
}

// loneQuantity returns the unit that is the whole of a heading, or zero. A long table
// may have "USD" in one column and "BBL" in another.
func loneQuantity(headings []string) futures.Unit {
	for _, heading := range headings {
		unit, err := futures.ParseUnit(heading)
		if err == nil {
			return unit
		}
	}
	return 0
}

// PriceUnit returns how a column is quoted, and whether that is known: from its headings or else
// the titles above them, read as by [ParsePriceUnit], or from [Table.QuotedIn]. It outlasts renaming
// and joining. A name that [Table.Select] would refuse has none.
func (t *Table) PriceUnit(column string) (futures.PriceUnit, bool) {
	if t.check() != nil {
		return futures.PriceUnit{}, false
	}
	found, err := t.findColumns(column)
	if err != nil {
		return futures.PriceUnit{}, false
	}
	return t.unitOf(found[0])
}

// QuotedIn returns the table with the named columns, or all if none is named, known to be in a
// unit, whatever their headings say. No price changes. Per may be zero.
func (t *Table) QuotedIn(unit futures.PriceUnit, columns ...string) (*Table, error) {
	out, found, err := t.copyForUnit(unit, columns)
	if err != nil {
		return nil, err
	}
	for _, c := range found {
		out.setUnit(c, unit)
	}
	return out, nil
}

// ConvertPrices returns the table with the named columns, or all if none is named, converted to a
// unit. If to.Per is zero, only cents and dollars are converted. The fuel matters only between
// volume, mass and energy. A column whose own unit is not known is an error. Names stay as they are.
func (t *Table) ConvertPrices(to futures.PriceUnit, fuel futures.Fuel, columns ...string) (*Table, error) {
	out, found, err := t.copyForUnit(to, columns)
	if err != nil {
		return nil, err
	}
	for _, c := range found {
		if err := out.convertColumn(c, to, fuel); err != nil {
			return nil, err
		}
	}
	return out, nil
}

// copyForUnit checks the arguments of a call about units, and returns a copy of the table with
// the columns concerned.
func (t *Table) copyForUnit(unit futures.PriceUnit, names []string) (*Table, []int, error) {
	if err := t.check(); err != nil {
		return nil, nil, err
	}
	if unit.Per != 0 {
		if err := unit.Per.Validate(); err != nil {
			return nil, nil, fmt.Errorf("dataset: %w", err)
		}
	}
	out := t.copyColumns(t.allColumns())
	if len(names) == 0 {
		return out, t.allColumns(), nil
	}
	columns, err := t.findColumns(names...)
	return out, columns, err
}

func (t *Table) setUnit(c int, unit futures.PriceUnit) {
	t.facts[c].unit = unit
	t.facts[c].hasUnit = true
}

// convertColumn converts column c in place.
func (t *Table) convertColumn(c int, to futures.PriceUnit, fuel futures.Fuel) error {
	from, known := t.unitOf(c)
	if !known || (from.Per == 0 && to.Per != 0) {
		return badData("the headings of %s do not give its whole unit; state it with QuotedIn", words.Quote(t.Names[c]))
	}
	to.Per = cmp.Or(to.Per, from.Per)
	if to == from {
		return nil
	}

	// Any quantity will do where only cents and dollars differ.
	wholeFrom := futures.PriceUnit{Per: cmp.Or(from.Per, futures.Barrel), Cents: from.Cents}
	wholeTo := futures.PriceUnit{Per: cmp.Or(to.Per, futures.Barrel), Cents: to.Cents}
	factor, err := futures.ConvertPrice(1, wholeFrom, wholeTo, fuel)
	if err != nil {
		return fmt.Errorf("dataset: %s: %w", words.Quote(t.Names[c]), err)
	}
	for row := range t.Values[c] {
		t.Values[c][row] *= factor
	}
	t.setUnit(c, to)
	what := "converted from " + describeUnit(from) + " to " + describeUnit(to)
	t.events = append(t.events, event{kind: NoteAdjusted, columns: []int{c}, what: what})
	return t.checkColumn(c)
}

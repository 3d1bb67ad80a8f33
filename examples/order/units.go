package main

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/crudevol/crudevol/dataset"
	"github.com/crudevol/crudevol/futures"
	"github.com/crudevol/crudevol/hedge"
	"github.com/crudevol/crudevol/internal/support/text"
)

// namedValues holds the values of a flag that is written [NAME=]VALUE.
type namedValues []namedValue

// namedValue is for every fuel or contract if it has no name.
type namedValue struct{ name, value string }

func (v *namedValues) add(given string) error {
	name, value, isNamed := strings.Cut(given, "=")
	if !isNamed {
		name, value = "", given
	}
	if value == "" {
		return errors.New("the value is missing")
	}
	if v.own(name) != "" {
		return errors.New("it is given twice: put NAME= before each value")
	}
	*v = append(*v, namedValue{name: name, value: value})
	return nil
}

func (v *namedValues) own(name string) string {
	for _, given := range *v {
		if strings.EqualFold(given.name, name) {
			return given.value
		}
	}
	return ""
}

// of returns the value for a name, or else the one for all, or else "".
func (v *namedValues) of(name string) string { return cmp.Or(v.own(name), v.own("")) }

// checkNames refuses a value that would go unused.
func (v *namedValues) checkNames(flag string, names []string) error {
	for _, given := range *v {
		isGiven := func(name string) bool { return strings.EqualFold(name, given.name) }
		if given.name != "" && !slices.ContainsFunc(names, isGiven) {
			return fmt.Errorf("%s names %q, which is none of %q", flag, given.name, names)
		}
	}
	return nil
}

func parseQuote(flag, value string) (futures.PriceUnit, error) {
	quote, ok := dataset.ParsePriceUnit(value)
	namesQuantity := strings.Contains(value, "/") || strings.Contains(value, " per ")
	if !ok || (namesQuantity && quote.Per == 0) {
		return quote, fmt.Errorf("%s %q: give cents, dollars, or such as cents/gal, USD/gal, USD/bbl or USD/tonne; "+
			"other currencies must be converted first", flag, value)
	}
	return quote, nil
}

// checkAgreement refuses a flag that contradicts a heading.
func checkAgreement(flag string, stated, heading futures.PriceUnit) error {
	quantitiesDiffer := stated.Per != 0 && heading.Per != 0 && stated.Per != heading.Per
	if quantitiesDiffer || stated.Cents != heading.Cents {
		return fmt.Errorf("the heading says %s, and %s says %s: correct the one that is wrong",
			heading, flag, stated)
	}
	return nil
}

// setQuote takes the unit of the prices from their heading and from -spot-unit.
func (s *spotPrices) setQuote(heading futures.PriceUnit, isInHeading bool, flagValue string) error {
	if isInHeading {
		s.quote, s.quoteBasis = heading, "as the heading says"
	}
	if flagValue == "" {
		return nil
	}
	stated, err := parseQuote("-spot-unit", flagValue)
	if err != nil {
		return err
	}
	s.quote = futures.PriceUnit{Per: cmp.Or(stated.Per, heading.Per), Cents: stated.Cents}
	s.quoteBasis = "as -spot-unit says"
	if isInHeading {
		return checkAgreement("-spot-unit", stated, heading)
	}
	return nil
}

// checkHeadings refuses a -futures-unit that a file contradicts in every heading with a unit. Some of
// them may be of other commodities, so one that agrees is enough. A folder is judged by its prices alone.
func (c *futuresPrices) checkHeadings() error {
	var contradiction error
	for _, heading := range c.source.headingUnits() {
		contradiction = checkAgreement("-futures-unit", c.quote, heading)
		if contradiction == nil {
			break
		}
	}
	return contradiction
}

// headingUnits returns the units in a file's headings, and none for what cannot be read as one table.
func (s source) headingUnits() []futures.PriceUnit {
	table, err := dataset.ReadFile(s.path, s.layout.Options...)
	if err != nil {
		return nil
	}
	var units []futures.PriceUnit
	for _, name := range table.Names {
		if unit, ok := table.PriceUnit(name); ok {
			units = append(units, unit)
		}
	}
	return units
}

// fuelOf returns what -density and -heat-content say of a fuel or a contract.
func (o *options) fuelOf(name string) (fuel futures.Fuel, err error) {
	if value := o.densities.of(name); value != "" {
		fuel.Density, err = strconv.ParseFloat(value, 64)
		if err != nil || fuel.Density == 0 || fuel.Validate() != nil {
			return fuel, fmt.Errorf("-density %q: give kilograms a litre, such as 0.8 for jet fuel", value)
		}
	}
	if value := o.heatContents.of(name); value != "" {
		fuel.HeatContent, err = strconv.ParseFloat(value, 64)
		if err != nil || fuel.HeatContent == 0 || fuel.Validate() != nil {
			return fuel, fmt.Errorf("-heat-content %q: give MMBtu a barrel, such as 5.8 for crude oil", value)
		}
	}
	return fuel, nil
}

// settleUnits gives each spot price its fuel and its whole unit.
func (j *job) settleUnits() error {
	names := j.fuelNames()
	for _, c := range j.contracts {
		names = append(names, c.curve.Contract.Symbol)
	}
	err := cmp.Or(
		j.spotUnits.checkNames("-spot-unit", j.fuelNames()),
		j.densities.checkNames("-density", names),
		j.heatContents.checkNames("-heat-content", names),
	)
	if err != nil {
		return err
	}
	for _, s := range j.spots {
		s.fuel, err = j.fuelOf(s.name)
		if err != nil {
			return err
		}
		if err := s.assumeQuantityUnit(j.deals[j.firstDealOf(s)].unit); err != nil {
			return err
		}
	}
	return nil
}

// assumeQuantityUnit takes prices of no stated quantity to be per the unit of a deal. It does so only
// for the units of the futures themselves, which lie so far apart that a mistake shows in the prices.
func (s *spotPrices) assumeQuantityUnit(unit futures.Unit) error {
	if s.quote.Per != 0 {
		return nil
	}
	if !slices.Contains([]futures.Unit{futures.Gallon, futures.Barrel, futures.MMBtu}, unit) {
		return fmt.Errorf("the amount is in %s, and nothing says what the prices of %q are for: "+
			"add -spot-unit, as -spot-unit USD/gal or -spot-unit \"USD/%v\"", unit.Plural(), s.name, unit)
	}
	s.quote.Per = unit
	s.quoteBasis = "ASSUMED from the amount; if not, add -spot-unit"
	return nil
}

// dollarsPer returns the factor that turns the prices into dollars per a unit.
func (s *spotPrices) dollarsPer(unit futures.Unit) (float64, error) {
	factor, err := futures.ConvertPrice(1, s.quote, futures.PriceUnit{Per: unit}, s.fuel)
	if err != nil {
		return 0, fmt.Errorf("the amount is in %s, and the prices of %q in %s\nHere, %s",
			unit.Plural(), s.name, s.quote, fuelRemedy)
	}
	return factor, nil
}

// checkUnits refuses an order whose prices are unlikely to be in the units that they were taken in.
func (j *job) checkUnits() error {
	if j.trustUnits {
		return nil
	}
	for _, note := range j.order.Notes {
		if note.Kind == hedge.UnitsInDoubt {
			return fmt.Errorf("%s\nHere, %s; if the units are right, add -trust-units",
				text.Printable(note.Message), unitRemedy)
		}
	}
	return nil
}

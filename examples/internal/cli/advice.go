package cli

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/crudevol/crudevol/dataset"
	"github.com/crudevol/crudevol/futures"
	"github.com/crudevol/crudevol/internal/support/text"
)

// optionFlags gives the flag for each option of package dataset that an error may suggest.
var optionFlags = []struct{ option, flag, value string }{
	{option: "WithDateOrder", flag: "-date-order", value: "dmy or -date-order mdy"},
	{option: "WithDecimalMark", flag: "-decimal", value: ". or -decimal ,"},
	{option: "WithSheet", flag: "-sheet", value: "SHEET"},
	{option: "WithDateColumn", flag: "-date-column", value: "COLUMN"},
	{option: "WithEncoding", flag: "-encoding", value: "ENCODING"},
	{option: `WithMissing("0")`, flag: "-missing", value: "0"},
	{option: `WithMissing("-999")`, flag: "-missing", value: "-999"},
	{option: "WithMissing", flag: "-missing", value: "MARK"},
}

// Advise adds the flag that stands for the library call that an error suggests.
func Advise(err error) error { return advise(err, "") }

// advise is Advise for an error in reading the source, whose flags need not concern the others.
func (s *source) advise(err error) error { return advise(err, s.label()) }

func advise(err error, label string) error {
	for _, hint := range optionFlags {
		if !strings.Contains(err.Error(), hint.option) {
			continue
		}
		remedy := hint.flag + " " + hint.value
		if label != "" {
			remedy += fmt.Sprintf(" (for this file alone, put %s= before the value)", label)
		}
		return fmt.Errorf("%w\nHere, add %s", err, remedy)
	}
	var nonPositive *dataset.NonPositiveError
	if errors.As(err, &nonPositive) {
		return fmt.Errorf("%w\nHere, add -differences, or leave that day out with -skip %s",
			err, nonPositive.Date.Format(time.DateOnly))
	}
	return err
}

// checkContents returns an error if a source holds something other than prices. With
// -differences, values that look like returns may be a spread, and get only a warning later.
func (p *Prices) checkContents(table *dataset.Table, s *source) error {
	report := table.Report()
	zeros := report.Of(dataset.NoteZeroMark)
	if len(zeros) > 0 {
		return s.advise(errors.New(zeros[0].Text))
	}
	returns := report.Of(dataset.NoteReturns)
	if len(returns) > 0 && !p.Differences {
		return fmt.Errorf("%vHere, give a file or column of prices in place of %s", returns, text.Printable(s.file))
	}
	return nil
}

// reconcileUnits converts the prices as -convert asks. If the answer depends on their units, it
// also converts known cents to dollars, and refuses prices that only seem to be in cents.
func (p *Prices) reconcileUnits(prices *dataset.Table, sources []*source) (*dataset.Table, error) {
	if p.program.IsSet("convert") {
		return p.convert(prices)
	}
	if !p.ComparesLevels {
		return prices, nil
	}
	for _, note := range prices.UnitReport().Of(dataset.NoteCents) {
		name := note.Columns[0]
		_, isKnown := prices.PriceUnit(name)
		if !isKnown {
			return nil, fmt.Errorf("%s\nHere, add -unit %s=cents, or -unit %[2]s=dollars if those are not cents",
				note.Text, labelOf(name, prices, sources))
		}
		var err error
		prices, err = prices.ConvertPrices(futures.PriceUnit{}, futures.Fuel{}, name)
		if err != nil {
			return nil, err
		}
	}
	return prices, nil
}

func (p *Prices) convert(prices *dataset.Table) (*dataset.Table, error) {
	converted, err := prices.ConvertPrices(p.convertTo, futures.Fuel{Density: p.density})
	switch {
	case err == nil:
		return converted, nil
	case strings.Contains(err.Error(), "QuotedIn"):
		return nil, fmt.Errorf("%w\nHere, add -unit FILE=UNIT, as -unit 1=USD/gal -unit 2=USD/bbl", err)
	case strings.Contains(err.Error(), "density"):
		return nil, fmt.Errorf("%w\nHere, add -convert-density, as -convert-density 0.85", err)
	}
	return nil, err
}

// labelOf returns what stands in a flag for the source of a column.
func labelOf(column string, prices *dataset.Table, sources []*source) string {
	i := slices.Index(prices.Names, column)
	if i < 0 || i >= len(sources) {
		return "FILE"
	}
	return sources[i].label()
}

// warnOfDoubts gives the flag for each finding that may make the results wrong.
func (p *Prices) warnOfDoubts(prices *dataset.Table, report dataset.Report, sources []*source) {
	for _, note := range report.Of(dataset.NoteLag, dataset.NoteLead) {
		leader, follower := labelOf(note.Columns[0], prices, sources), labelOf(note.Columns[1], prices, sources)
		if note.Kind == dataset.NoteLead && leader != "spot" { // a spot price may follow futures, but not lead them
			continue
		}
		p.program.Caution(fmt.Sprintf("%s\nHere, add -shift %s=1 or -shift %s=-1, for the file whose dates are wrong",
			note.Text, leader, follower))
	}
	sampling := report.Of(dataset.NoteSampling)
	if len(sampling) > 0 {
		p.program.Caution(sampling[0].Text + "\nHere, " + p.samplingRemedy(sampling[0]))
	}
	for _, note := range report.Of(dataset.NoteReturns) {
		p.program.Caution(note.Text + "\nHere, give prices, unless this is a spread")
	}
	if p.ComparesLevels {
		p.warnOfUnits(prices, sources)
	}
}

// warnOfUnits names the differences in units that are left, or that cannot be ruled out.
func (p *Prices) warnOfUnits(prices *dataset.Table, sources []*source) {
	for _, note := range prices.UnitReport() {
		remedy := "give each quantity in the unit that its own price is for, or put the prices in one unit " +
			"with -convert and, where no heading gives theirs, -unit"
		if strings.Contains(note.Text, "cents per gallon against") {
			label := labelOf(note.Columns[0], prices, sources)
			remedy = fmt.Sprintf("add -unit %s=cents, or -unit %[1]s=dollars if those are not cents", label)
		}
		p.program.Caution(note.Text + "\nHere, " + remedy)
	}

	var inCents, unknown string
	for _, name := range prices.Names {
		unit, isKnown := prices.PriceUnit(name)
		if unit.Cents {
			inCents = name
		} else if !isKnown {
			unknown = name
		}
	}
	if inCents != "" && unknown != "" {
		p.program.Caution(fmt.Sprintf("%q is in cents, and %q is taken to be so too\n"+
			"Here, add -unit %s=cents to confirm it, or -unit %[3]s=dollars",
			inCents, unknown, labelOf(unknown, prices, sources)))
	}
}

// samplingRemedy says what to do about averages beside last prices.
func (p *Prices) samplingRemedy(note dataset.Note) string {
	switch {
	case strings.Contains(note.Text, "AveragePrice"):
		return "use -resample " + resampleAverage
	case strings.Contains(note.Text, "LastPrice"):
		return "use -resample " + resampleLast
	}
	return fmt.Sprintf("give daily prices in place of %s, with -period %s -resample %s",
		text.Printable(note.Columns[0]), p.Frequency.Period(), resampleAverage)
}

package cli

import (
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/dataset"
	"github.com/crudevol/crudevol/futures"
	"github.com/crudevol/crudevol/internal/support/text"
)

// Prices holds the flags that say how to turn price files into returns.
type Prices struct {
	From, To    time.Time
	Differences bool

	// ComparesLevels is for a program to set before Load if its answer depends on the prices'
	// units, as a count of contracts does. Load then converts cents to dollars, or stops.
	ComparesLevels bool

	// Frequency is that of the prices, once they are loaded. Its Period is what to call one
	// step: "day", "week" or "month".
	Frequency dataset.Frequency

	program   *Program
	fileFlags []*fileFlag
	period    dataset.Frequency // of -period, or zero
	sampling  dataset.Sampling  // of -resample, or zero
	skipped   []dayRange
	convertTo futures.PriceUnit
	density   float64
}

// dayRange is the days from first to last, both included.
type dayRange struct{ first, last time.Time }

// NewPrices adds those flags to the program.
func NewPrices(program *Program) *Prices {
	p := &Prices{program: program}
	flags := program.Flags
	flags.Func("from", "use prices from this `DATE`, as 1997-11-04", setDate(&p.From))
	flags.Func("to", "use prices up to this `DATE`", setDate(&p.To))
	program.Repeatable("skip", "leave out these `DAYS`, as 2020-04-20 or 2020-04-20..2020-04-22, with commas between",
		p.addSkipped)
	flags.BoolVar(&p.Differences, "differences", false,
		"use price differences instead of log returns, as negative prices need")

	p.addPeriodFlags()
	p.addFileFlags()
	flags.Func("convert", "convert all prices to this `UNIT`, such as USD/bbl; see also -unit", p.setConvertTo)
	flags.Float64Var(&p.density, "convert-density", 0,
		"the fuel weighs this many `KG` a litre, for -convert between tonnes and volumes")
	return p
}

// setDate returns the handler of a flag that takes a date.
func setDate(dst *time.Time) func(string) error {
	return func(value string) error {
		date, err := time.Parse(time.DateOnly, value)
		if err != nil {
			return errors.New("write a date as 2009-11-04")
		}
		*dst = date
		return nil
	}
}

func (p *Prices) addSkipped(list string) error {
	for item := range strings.SplitSeq(list, ",") {
		first, last, isRange := strings.Cut(strings.TrimSpace(item), "..")
		if !isRange {
			last = first
		}
		var days dayRange
		if err := setDate(&days.first)(first); err != nil {
			return err
		}
		if err := setDate(&days.last)(last); err != nil {
			return err
		}
		if days.last.Before(days.first) {
			return errors.New("the range ends before it starts")
		}
		p.skipped = append(p.skipped, days)
	}
	return nil
}

func (p *Prices) setConvertTo(value string) (err error) {
	p.convertTo, err = parseUnit(value)
	return err
}

// Periods returns such as "1 day" or "5 weeks", for the prices that were loaded.
func (p *Prices) Periods(n int) string { return text.Count(n, p.Frequency.Period()) }

// Load reads the sources, each FILE or FILE:COLUMN, or the simulated sample if
// there are none. It prints what the user should know about the prices, and
// returns them with their returns. Prices that do not go together are an error
// that names the flag to add.
func (p *Prices) Load(names ...string) (*dataset.Table, crudevol.Returns, error) {
	sources, err := p.newSources(names)
	if err != nil {
		return nil, crudevol.Returns{}, err
	}
	prices, err := p.join(sources)
	if err != nil {
		return nil, crudevol.Returns{}, err
	}
	p.Frequency = prices.Frequency()
	p.program.period = p.Frequency.Period()

	p.program.differences = p.Differences
	toReturns, kind := prices.LogReturns, "log returns, in percent"
	if p.Differences {
		toReturns, kind = prices.Differences, "price differences"
	}
	r, err := toReturns()
	if err != nil {
		return nil, r, Advise(err)
	}

	if len(sources) == 0 {
		p.program.simulated = true
		p.program.Print("These prices are SIMULATED, not market data. Run with -help to use your own files.")
	}
	assets := text.Printable(strings.Join(r.Names, ", "))
	if p.Frequency != dataset.Daily && p.Frequency != 0 {
		assets += " (" + p.Frequency.String() + ")"
	}
	p.program.Printf("%d %s, of %s", r.Len(), kind, assets)
	report := prices.Report()
	p.program.Notes(report)
	p.warnOfDoubts(prices, report, sources)
	return prices, r, nil
}

// join reads the sources into one table, as the flags ask.
func (p *Prices) join(sources []*source) (*dataset.Table, error) {
	tables, err := p.readAndMend(sources)
	if err != nil {
		return nil, err
	}
	if err := p.cut(tables); err != nil {
		return nil, err
	}
	for i, s := range sources {
		if err := p.checkContents(tables[i], s); err != nil {
			return nil, err
		}
	}
	prices, err := p.joinTables(tables)
	if err != nil {
		return nil, err
	}
	return p.reconcileUnits(prices, sources)
}

// readAndMend returns a table for each source, with the dates of -shift and the unit of -unit.
func (p *Prices) readAndMend(sources []*source) ([]*dataset.Table, error) {
	if len(sources) == 0 {
		if p.program.IsSet("shift") || p.program.IsSet("unit") {
			return nil, errors.New("-shift and -unit are for files of your own")
		}
		return []*dataset.Table{dataset.Sample()}, nil
	}
	if err := checkShifts(sources); err != nil {
		return nil, err
	}

	tables, err := readAll(sources)
	if err != nil {
		return nil, err
	}
	for i, s := range sources {
		if s.shift != 0 {
			tables[i], err = tables[i].Shift(s.shift)
		}
		if err == nil && s.hasUnit {
			tables[i], err = tables[i].QuotedIn(s.unit)
		}
		if err != nil {
			return nil, err
		}
	}
	return tables, nil
}

// cut keeps, in place, the rows of each table that -from, -to and -skip leave.
func (p *Prices) cut(tables []*dataset.Table) error {
	if !p.To.IsZero() && p.To.Before(p.From) {
		return errors.New("-to is before -from")
	}
	for i, all := range tables {
		if len(all.Dates) == 0 {
			return fmt.Errorf("the prices of %q have no dates, and cannot be joined", all.Names[0])
		}
		tables[i] = all.Between(p.From, p.To)
		if tables[i].Len() == 0 {
			return fmt.Errorf("no prices of %q lie between -from and -to: they run from %s to %s",
				all.Names[0], text.Date(all.Dates[0]), text.Date(all.Dates[all.Len()-1]))
		}
	}
	return p.Skip(tables)
}

// Skip takes the days of -skip out of each table, in place.
func (p *Prices) Skip(tables []*dataset.Table) error {
	for _, days := range p.skipped {
		var dropped int
		for i, table := range tables {
			kept, err := table.Without(days.first, days.last)
			if err != nil {
				return err
			}
			dropped += table.Len() - kept.Len()
			tables[i] = kept
		}
		if dropped == 0 {
			p.program.Caution(fmt.Sprintf("-skip leaves nothing out from %s to %s, where no price is dated",
				text.Date(days.first), text.Date(days.last)))
		}
	}
	return nil
}

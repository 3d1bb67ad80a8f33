package cli

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/dataset"
	"github.com/crudevol/crudevol/internal/support/text"
)

// Prices holds the flags that say how to turn price files into returns.
type Prices struct {
	From, To    time.Time
	Differences bool

	// Options are for reading a file.
	Options []dataset.Option

	program *Program
}

// NewPrices adds those flags to the program.
func NewPrices(program *Program) *Prices {
	p := &Prices{program: program}
	flags := program.Flags
	flags.Func("from", "use prices from this `DATE`, as 1997-11-04", setDate(&p.From))
	flags.Func("to", "use prices up to this `DATE`", setDate(&p.To))
	flags.BoolVar(&p.Differences, "differences", false,
		"use price differences instead of log returns, as negative prices need")

	flags.Func("sheet", "read this `SHEET` of a workbook", p.addOption(dataset.WithSheet))
	flags.Func("date-column", "take the dates from this `COLUMN`, if a file has several",
		p.addOption(dataset.WithDateColumn))
	flags.Func("encoding", "the `ENCODING` of a text file, as windows-1251, if the guess is wrong",
		p.addOption(dataset.WithEncoding))
	flags.Func("missing", "one more `MARK` of a missing price", p.addMissingMark)
	flags.Func("date-order", "the `ORDER` of dates such as 01/02/03, if a file leaves it open: dmy, mdy or ymd",
		p.setDateOrder)
	flags.Func("decimal", "the decimal `MARK`, if a file leaves it open: . or ,", p.setDecimalMark)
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

// addOption returns the handler of a flag whose value goes to an option as it is.
func (p *Prices) addOption(option func(string) dataset.Option) func(string) error {
	return func(value string) error {
		p.Options = append(p.Options, option(value))
		return nil
	}
}

func (p *Prices) addMissingMark(mark string) error {
	p.Options = append(p.Options, dataset.WithMissing(mark))
	return nil
}

func (p *Prices) setDateOrder(value string) error {
	var order dataset.DateOrder
	switch value {
	case "dmy":
		order = dataset.DayFirst
	case "mdy":
		order = dataset.MonthFirst
	case "ymd":
		order = dataset.YearFirst
	default:
		return errors.New("give dmy, mdy or ymd")
	}
	p.Options = append(p.Options, dataset.WithDateOrder(order))
	return nil
}

func (p *Prices) setDecimalMark(mark string) error {
	if mark != "." && mark != "," {
		return errors.New("give . or ,")
	}
	p.Options = append(p.Options, dataset.WithDecimalMark(rune(mark[0])))
	return nil
}

// Load reads the sources, each FILE or FILE:COLUMN, or the simulated sample if
// there are none. It prints what the user should know about the prices, and
// returns them with their returns.
func (p *Prices) Load(sources ...string) (*dataset.Table, crudevol.Returns, error) {
	prices, err := p.join(sources)
	if err != nil {
		return nil, crudevol.Returns{}, Advise(err)
	}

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
		p.program.Print("These prices are SIMULATED, not market data. Run with -help to use your own files.")
	}
	p.program.Printf("%d %s, of %s", r.Len(), kind, text.Printable(strings.Join(r.Names, ", ")))
	p.program.Notes(prices.Report())
	return prices, r, nil
}

// Notes prints what the user should know about the data, even if the report is not shown.
func (p *Program) Notes(report dataset.Report) {
	if len(report) == 0 {
		return
	}
	p.Heading("About the data")
	p.Print(report.String())
	if p.Quiet {
		p.Warn(strings.TrimSpace(report.String()))
	}
}

// join reads the sources into one table, and cuts it to the dates of -from and -to.
func (p *Prices) join(sources []string) (*dataset.Table, error) {
	if !p.To.IsZero() && p.To.Before(p.From) {
		return nil, errors.New("-to is before -from")
	}
	tables := make([]*dataset.Table, len(sources))
	for i, source := range sources {
		table, err := p.read(source)
		if err != nil {
			return nil, err
		}
		tables[i] = table
	}
	if len(tables) == 0 {
		tables = append(tables, dataset.Sample())
	}

	all, err := dataset.Join(tables...)
	if err != nil {
		return nil, err
	}
	prices := all.Between(p.From, p.To)
	if prices.Len() == 0 && all.Len() > 0 {
		return nil, fmt.Errorf("no prices lie between -from and -to: they run from %s to %s",
			all.Dates[0].Format(time.DateOnly), all.Dates[all.Len()-1].Format(time.DateOnly))
	}
	return prices, nil
}

// maxHeadingLength is the longest heading of a column, in bytes, that serves as an asset's name.
const maxHeadingLength = 16

// read returns the one column of a source.
func (p *Prices) read(source string) (*dataset.Table, error) {
	file, column := splitSource(source)
	if column != "" {
		return dataset.ReadFile(file, append(slices.Clip(p.Options), dataset.WithColumns(column))...)
	}
	whole, err := dataset.ReadFile(file, p.Options...)
	if err != nil {
		return nil, err
	}
	price, err := whole.Price()
	if err != nil {
		return nil, fmt.Errorf("%w\nHere, write the column after the file: %s:COLUMN", err, file)
	}
	if len(whole.Names) == 1 && len(price.Names[0]) <= maxHeadingLength {
		return price, nil
	}
	// A heading such as Close, or a whole sentence, names an asset less well than its file does.
	return price.Rename(strings.TrimSuffix(filepath.Base(file), filepath.Ext(file)))
}

// splitSource splits FILE:COLUMN at the colon that leaves a file that exists, since
// either part may hold colons of its own.
func splitSource(source string) (file, column string) {
	for end := len(source); end > 0; end = strings.LastIndex(source[:end], ":") {
		if _, err := os.Stat(source[:end]); err == nil {
			return source[:end], strings.TrimPrefix(source[end:], ":")
		}
	}
	// There is no such file. A colon after one letter marks a Windows drive, not a column.
	if end := strings.LastIndex(source, ":"); end > 1 {
		return source[:end], source[end+1:]
	}
	return source, ""
}

// optionFlags gives the flag for each option of package dataset that an error may suggest.
var optionFlags = []struct{ option, flag string }{
	{option: "WithDateOrder", flag: "-date-order dmy or -date-order mdy"},
	{option: "WithDecimalMark", flag: "-decimal . or -decimal ,"},
	{option: "WithSheet", flag: "-sheet SHEET"},
	{option: "WithDateColumn", flag: "-date-column COLUMN"},
	{option: "WithEncoding", flag: "-encoding ENCODING"},
	{option: "WithMissing", flag: "-missing MARK"},
}

// Advise adds the flag that stands for the library call that an error suggests.
func Advise(err error) error {
	var nonPositive *dataset.NonPositiveError
	if errors.As(err, &nonPositive) {
		return fmt.Errorf("%w\nHere, add -differences, or leave that day out with -from or -to", err)
	}
	for _, hint := range optionFlags {
		if strings.Contains(err.Error(), hint.option) {
			return fmt.Errorf("%w\nHere, add %s", err, hint.flag)
		}
	}
	return err
}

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
	p, flags := &Prices{program: program}, program.Flags
	word := func(name, usage string, option func(string) dataset.Option) {
		flags.Func(name, usage, func(s string) error { p.Options = append(p.Options, option(s)); return nil })
	}
	word("sheet", "read this `SHEET` of a workbook", dataset.WithSheet)
	word("date-column", "take the dates from this `COLUMN`, if a file has several", dataset.WithDateColumn)
	word("encoding", "the `ENCODING` of a text file, as windows-1251, if the guess is wrong", dataset.WithEncoding)
	word("missing", "one more `MARK` of a missing price", func(s string) dataset.Option { return dataset.WithMissing(s) })
	date := func(dst *time.Time) func(string) error {
		return func(s string) (err error) {
			if *dst, err = time.Parse(time.DateOnly, s); err != nil {
				return errors.New("write a date as 2009-11-04")
			}
			return nil
		}
	}
	flags.Func("from", "use prices from this `DATE`, as 1997-11-04", date(&p.From))
	flags.Func("to", "use prices up to this `DATE`", date(&p.To))
	flags.BoolVar(&p.Differences, "differences", false, "use price differences instead of log returns, as negative prices need")
	flags.Func("date-order", "the `ORDER` of dates such as 01/02/03, if a file leaves it open: dmy, mdy or ymd", func(s string) error {
		i := slices.Index([]string{"dmy", "mdy", "ymd"}, s)
		if i < 0 {
			return errors.New("give dmy, mdy or ymd")
		}
		p.Options = append(p.Options, dataset.WithDateOrder([]dataset.DateOrder{dataset.DayFirst, dataset.MonthFirst, dataset.YearFirst}[i]))
		return nil
	})
	flags.Func("decimal", "the decimal `MARK`, if a file leaves it open: . or ,", func(s string) error {
		if s != "." && s != "," {
			return errors.New("give . or ,")
		}
		p.Options = append(p.Options, dataset.WithDecimalMark(rune(s[0])))
		return nil
	})
	return p
}

// Load reads the sources, each FILE or FILE:COLUMN, or the simulated sample if
// there are none. It prints what the user should know about the prices, and
// returns them with their returns.
func (p *Prices) Load(sources ...string) (*dataset.Table, crudevol.Returns, error) {
	prices, err := p.join(sources)
	if err != nil {
		return nil, crudevol.Returns{}, Advise(err)
	}
	take, kind := prices.LogReturns, "log returns, in percent"
	if p.program.differences = p.Differences; p.Differences {
		take, kind = prices.Differences, "price differences"
	}
	r, err := take()
	if err != nil {
		return nil, r, Advise(err)
	}
	if len(sources) == 0 {
		p.program.Print("These prices are SIMULATED, not market data. Run with -help to use your own files.")
	}
	p.program.Print(fmt.Sprintf("%d %s, of %s", r.Len(), kind, text.Printable(strings.Join(r.Names, ", "))))
	p.program.Notes(prices.Report())
	return prices, r, nil
}

// Notes prints what the user should know about the data, even if the report is not shown.
func (p *Program) Notes(report dataset.Report) {
	if len(report) == 0 {
		return
	}
	p.Heading("About the data")
	if p.Print(report.String()); p.Quiet {
		p.Warn(strings.TrimSpace(report.String()))
	}
}

func (p *Prices) join(sources []string) (*dataset.Table, error) {
	if !p.To.IsZero() && p.To.Before(p.From) {
		return nil, errors.New("-to is before -from")
	}
	tables := make([]*dataset.Table, len(sources))
	for i, source := range sources {
		var err error
		if tables[i], err = p.read(source); err != nil {
			return nil, err
		}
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

// read returns the one column of a source.
func (p *Prices) read(source string) (*dataset.Table, error) {
	file, column := split(source)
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
	if len(whole.Names) == 1 && len(price.Names[0]) <= 16 {
		return price, nil
	}
	// A heading such as Close, or a whole sentence, names an asset less well than its file does.
	return price.Rename(strings.TrimSuffix(filepath.Base(file), filepath.Ext(file)))
}

// split parts FILE:COLUMN at the colon that leaves a file that exists, since
// either part may hold colons of its own.
func split(source string) (file, column string) {
	for end := len(source); end > 0; end = strings.LastIndex(source[:end], ":") {
		if _, err := os.Stat(source[:end]); err == nil {
			return source[:end], strings.TrimPrefix(source[end:], ":")
		}
	}
	if end := strings.LastIndex(source, ":"); end > 1 {
		return source[:end], source[end+1:]
	}
	return source, ""
}

// Advise adds the flag that stands for the library call that an error suggests.
func Advise(err error) error {
	var nonPositive *dataset.NonPositiveError
	if errors.As(err, &nonPositive) {
		return fmt.Errorf("%w\nHere, add -differences, or leave that day out with -from or -to", err)
	}
	for _, hint := range [][2]string{
		{"WithDateOrder", "-date-order dmy or -date-order mdy"}, {"WithDecimalMark", "-decimal . or -decimal ,"}, {"WithSheet", "-sheet SHEET"},
		{"WithDateColumn", "-date-column COLUMN"}, {"WithEncoding", "-encoding ENCODING"}, {"WithMissing", "-missing MARK"},
	} {
		if strings.Contains(err.Error(), hint[0]) {
			return fmt.Errorf("%w\nHere, add %s", err, hint[1])
		}
	}
	return err
}

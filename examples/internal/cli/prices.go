package cli

import (
	"errors"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/dataset"
)

// Prices holds the flags that say how to turn price files into returns.
type Prices struct {
	From, To    time.Time
	Differences bool

	options []dataset.Option
}

// NewPrices adds those flags to a set.
func NewPrices(flags *flag.FlagSet) *Prices {
	p := new(Prices)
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
		p.options = append(p.options, dataset.WithDateOrder([]dataset.DateOrder{dataset.DayFirst, dataset.MonthFirst, dataset.YearFirst}[i]))
		return nil
	})
	flags.Func("decimal", "the decimal `MARK`, if a file leaves it open: . or ,", func(s string) error {
		if s != "." && s != "," {
			return errors.New("give . or ,")
		}
		p.options = append(p.options, dataset.WithDecimalMark(rune(s[0])))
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
		return nil, crudevol.Returns{}, advise(err)
	}
	take, kind := prices.LogReturns, "log returns, in percent"
	if p.Differences {
		take, kind = prices.Differences, "price differences"
	}
	r, err := take()
	if err != nil {
		return nil, r, advise(err)
	}
	if len(sources) == 0 {
		fmt.Println("These prices are SIMULATED, not market data. Run with -help to use your own files.")
	}
	fmt.Printf("%d %s, of %s\n", r.Len(), kind, strings.Join(r.Names, ", "))
	if report := prices.Report(); len(report) > 0 {
		Heading("About the data")
		fmt.Print(report)
	}
	return prices, r, nil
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
		return dataset.ReadFile(file, append(slices.Clip(p.options), dataset.WithColumns(column))...)
	}
	whole, err := dataset.ReadFile(file, p.options...)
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

// advise adds the flag that stands for the library call that an error suggests.
func advise(err error) error {
	var nonPositive *dataset.NonPositiveError
	switch {
	case errors.As(err, &nonPositive):
		return fmt.Errorf("%w\nHere, add -differences, or leave that day out with -from or -to", err)
	case strings.Contains(err.Error(), "WithDateOrder"):
		return fmt.Errorf("%w\nHere, add -date-order dmy or -date-order mdy", err)
	case strings.Contains(err.Error(), "WithDecimalMark"):
		return fmt.Errorf("%w\nHere, add -decimal . or -decimal ,", err)
	}
	return err
}

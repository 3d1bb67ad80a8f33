package cli

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/crudevol/crudevol/dataset"
)

// The values of -resample.
const (
	resampleLast    = "last"
	resampleAverage = "average"
)

func (p *Prices) addPeriodFlags() {
	flags := p.program.Flags
	flags.Func("period", "join the prices by this `PERIOD`, wherever in it they are dated: "+
		"day, week, month, quarter or year", p.setPeriod)
	flags.Func("resample", "make one price of those in a period in this `WAY`: last or average; "+
		"without -period, that of the rarest prices", p.setResample)
}

func (p *Prices) setPeriod(word string) error {
	for f := dataset.Daily; f <= dataset.Yearly; f++ {
		if word == f.Period() || word == f.String() {
			p.period = f
			return nil
		}
	}
	return errors.New("give day, week, month, quarter or year")
}

func (p *Prices) setResample(way string) error {
	switch way {
	case resampleLast:
		p.sampling = dataset.LastPrice
	case resampleAverage:
		p.sampling = dataset.AveragePrice
	default:
		return errors.New("give last or average; -period sets how often")
	}
	return nil
}

// joinTables joins by date, or by period if a flag asks for that.
func (p *Prices) joinTables(tables []*dataset.Table) (*dataset.Table, error) {
	frequencies := make([]dataset.Frequency, len(tables))
	for i, table := range tables {
		frequencies[i] = table.Frequency()
	}
	if p.period == 0 && p.sampling == 0 {
		return joinByDate(tables, frequencies)
	}

	rarest := max(slices.Max(frequencies), dataset.Daily)
	period := p.period
	if period == 0 {
		period = rarest
		if slices.Min(frequencies) == rarest && rarest == dataset.Daily {
			return nil, errors.New("the prices are all daily, so -resample needs -period week or -period month")
		}
	}

	sampling := p.sampling
	if sampling == 0 {
		isMixed := rarest > dataset.Daily && slices.Min(frequencies) != rarest
		if isMixed && period >= rarest {
			return nil, fmt.Errorf("some of the prices are %v, and the others must be made like them\nHere, %s",
				rarest, periodRemedy(frequencies))
		}
		sampling = dataset.LastPrice
	}
	return dataset.JoinByPeriod(period, sampling, tables...)
}

// joinByDate is [dataset.Join], with an error for tables that need to be joined by period.
func joinByDate(tables []*dataset.Table, frequencies []dataset.Frequency) (*dataset.Table, error) {
	prices, err := dataset.Join(tables...)
	if err != nil {
		if strings.Contains(err.Error(), "JoinByPeriod") {
			err = fmt.Errorf("%w\nHere, %s", err, periodRemedy(frequencies))
		}
		return nil, err
	}
	mismatch := prices.Report().Of(dataset.NoteFrequency)
	if len(mismatch) > 0 {
		return nil, fmt.Errorf("%vHere, %s", mismatch, periodRemedy(frequencies))
	}
	return prices, nil
}

// periodRemedy names the flags that join tables of the given frequencies.
func periodRemedy(frequencies []dataset.Frequency) string {
	rarest := slices.Max(frequencies)
	switch {
	case slices.Contains(frequencies, 0):
		return "add -period with a period in which every file has a price, and -resample last or -resample average"
	case rarest == dataset.Daily && slices.Contains(frequencies, dataset.Intraday):
		return "add -period day, which takes each day's last price"
	case rarest == dataset.Daily:
		return "keep to the years in which all are daily with -from and -to, or add -period week or -period month"
	case slices.Min(frequencies) == rarest:
		return "add -period " + rarest.Period()
	}
	return fmt.Sprintf("add -period %s -resample average if the %v prices are averages, as the EIA's are, "+
		"or -period %[1]s -resample last if they are closes", rarest.Period(), rarest)
}

package main

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/crudevol/crudevol/dataset"
	"github.com/crudevol/crudevol/examples/internal/cli"
	"github.com/crudevol/crudevol/futures"
	"github.com/crudevol/crudevol/internal/support/text"
)

// source is where some prices are. It is zero for simulated ones.
type source struct {
	path, columns string
	layout        cli.Layout
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

// parseSource reads PATH[:COLUMNS]. Either part may hold colons of its own.
func parseSource(value string) source {
	path, columns := cli.SplitSource(value)
	return source{path: path, columns: columns}
}

// parseNamedSource reads [NAME=]PATH[:COLUMNS]. A file's own name may hold an =, as CL=F.csv does.
func parseNamedSource(value string) (name string, s source) {
	whole := parseSource(value)
	name, rest, isNamed := strings.Cut(value, "=")
	if !isNamed || exists(whole.path) {
		return "", whole
	}
	return name, parseSource(rest)
}

func (s source) String() string {
	switch {
	case s.path == "":
		return "SIMULATED"
	case s.columns == "":
		return text.Printable(s.path)
	}
	return text.Printable(s.path + ":" + s.columns)
}

// readFiles reads each -spot and -futures.
func (j *job) readFiles() error {
	if err := cmp.Or(j.listSpots(), j.listContracts()); err != nil {
		return err
	}
	if err := j.addLayouts(); err != nil {
		return err
	}
	if err := j.readSpots(); err != nil {
		return err
	}
	for _, c := range j.contracts {
		if err := j.readCurve(c); err != nil {
			return fmt.Errorf("-futures %v=%v: %w", c.curve.Contract, c.source, err)
		}
	}
	return nil
}

// listSpots names each fuel as the flag does, or else after its column or its file.
func (j *job) listSpots() error {
	for _, value := range j.spotFlags {
		name, s := parseNamedSource(value)
		if len(j.spotFlags) == 1 {
			name = cmp.Or(name, j.deals[0].fuel)
		}
		name = cmp.Or(name, s.columns, strings.TrimSuffix(filepath.Base(s.path), filepath.Ext(s.path)))
		if j.spot(name) != nil {
			return fmt.Errorf("two of -spot are called %q: give each its own name, as -spot NAME=FILE", name)
		}
		j.spots = append(j.spots, &spotPrices{name: name, source: s})
	}
	return nil
}

func (j *job) listContracts() error {
	var listed []string
	for _, value := range j.futuresFlags {
		symbols, s := parseNamedSource(value)
		for symbol := range strings.SplitSeq(symbols, ",") {
			symbol = strings.TrimSpace(symbol)
			if !j.isContract(symbol) {
				return fmt.Errorf("-futures %s must begin with the contract, as -futures HO=%v: CL is WTI crude, "+
					"BRN Brent, HO diesel, RB gasoline and NG natural gas; for another, add -size and -expiries",
					text.Printable(value), s)
			}
			contract, err := j.contract(symbol)
			if err != nil {
				return err
			}
			if slices.Contains(listed, contract.Symbol) {
				return fmt.Errorf("-futures gives %v twice: put its files in one folder, and name that", contract)
			}
			listed = append(listed, contract.Symbol)
			j.contracts = append(j.contracts, &futuresPrices{source: s, curve: futures.Curve{Contract: contract}})
		}
	}
	return cmp.Or(
		j.futuresUnits.checkNames("-futures-unit", listed),
		j.sizes.checkNames("-size", listed),
		j.expiries.checkNames("-expiries", listed),
	)
}

// addLayouts gives each source its share of flags such as -sheet. The first spot price and the first
// futures lead the list, as those flags call them spot and futures.
func (j *job) addLayouts() error {
	sources := []*source{&j.spots[0].source, &j.contracts[0].source}
	for _, s := range j.spots[1:] {
		sources = append(sources, &s.source)
	}
	for _, c := range j.contracts[1:] {
		sources = append(sources, &c.source)
	}
	var paths []string
	for _, s := range sources {
		paths = append(paths, s.path)
	}
	layouts, err := j.files.Layouts(paths...)
	for i, layout := range layouts {
		sources[i].layout = layout
	}
	return err
}

// readSpots reads each -spot, without the days of -skip. An order uses no day that lacks a spot price.
func (j *job) readSpots() (err error) {
	tables := make([]*dataset.Table, len(j.spots))
	for i, s := range j.spots {
		tables[i], err = s.source.readDailyPrice()
		if err != nil {
			return fmt.Errorf("-spot %v: %w", s.source, err)
		}
	}
	if err := j.files.Skip(tables); err != nil {
		return err
	}
	for i, s := range j.spots {
		if err := j.takeSpot(s, tables[i]); err != nil {
			return fmt.Errorf("-spot %v: %w", s.source, err)
		}
	}
	return nil
}

// readDailyPrice returns the one price of a source, with the dates of -shift.
func (s source) readDailyPrice() (*dataset.Table, error) {
	options := s.layout.Options
	if s.columns != "" {
		options = append(options, dataset.WithColumns(s.columns))
	}
	table, err := dataset.ReadFile(s.path, options...)
	if err != nil {
		return nil, err
	}
	table, err = table.Price()
	if err != nil {
		return nil, fmt.Errorf("%w\nHere, write the column after the file: %v:COLUMN", err, s)
	}
	if len(table.Dates) == 0 {
		return nil, errors.New("the prices have no dates; name their column with -date-column")
	}
	if table.Frequency() == dataset.Intraday {
		table, err = table.Resample(dataset.Daily)
		if err != nil {
			return nil, err
		}
	}
	return table.Shift(s.layout.Shift)
}

// takeSpot keeps a fuel's prices, their unit, and the notes on those that the order uses.
func (j *job) takeSpot(s *spotPrices, table *dataset.Table) error {
	report := table.Between(j.historyFrom, j.asOf).Report()
	if zeros := report.Of(dataset.NoteZeroMark); len(zeros) > 0 {
		return errors.New(zeros[0].Text)
	}
	j.dataNotes = append(j.dataNotes, report...)
	s.setPrices(table.Dates, table.Values[0], j.historyFrom)
	heading, isInHeading := table.PriceUnit(table.Names[0])
	return s.setQuote(heading, isInHeading, j.spotUnits.of(s.name))
}

func (j *job) readCurve(c *futuresPrices) error {
	contract := c.curve.Contract
	var options []dataset.Option
	if c.source.columns != "" {
		options = append(options, dataset.WithNearest(strings.Split(c.source.columns, ",")...))
	}
	c.quote = futures.PriceUnit{Per: contract.Unit}
	if stated := j.futuresUnits.of(contract.Symbol); stated != "" {
		quote, err := parseQuote("-futures-unit", stated)
		if err != nil {
			return err
		}
		c.quote = futures.PriceUnit{Per: cmp.Or(quote.Per, contract.Unit), Cents: quote.Cents}
		if err := c.checkHeadings(); err != nil {
			return err
		}
		fuel, err := j.fuelOf(contract.Symbol)
		if err != nil {
			return err
		}
		options = append(options, dataset.WithQuote(c.quote, fuel))
	}
	curve, report, err := c.source.readCurve(contract, options)
	if err != nil {
		return err
	}
	c.curve = curve
	j.dataNotes = append(j.dataNotes, cli.NotesBetween(report, j.historyFrom, j.asOf)...)
	return nil
}

// readCurve returns the curve of a source, with the dates of -shift. The dates move first, as they
// decide which month is the nearest.
func (s source) readCurve(contract futures.Contract, options []dataset.Option) (futures.Curve, dataset.Report, error) {
	if s.layout.Shift == 0 {
		return dataset.ReadCurve(s.path, contract, slices.Concat(s.layout.Options, options)...)
	}
	table, err := dataset.ReadFile(s.path, s.layout.Options...)
	if err != nil {
		return futures.Curve{}, nil, fmt.Errorf("-shift needs the futures in one table: %w", err)
	}
	table, err = table.Shift(s.layout.Shift)
	if err != nil {
		return futures.Curve{}, nil, err
	}
	return table.Curve(contract, options...)
}

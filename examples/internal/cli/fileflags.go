package cli

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/crudevol/crudevol/dataset"
	"github.com/crudevol/crudevol/futures"
)

// source is a file of prices, with what the flags say about it.
type source struct {
	file, column string
	labels       []string // what may stand for it in a flag's FILE=VALUE; the last is the best to suggest

	options    []dataset.Option
	sheet      string
	sheetIsOwn bool // the sheet was named for this file, and not for all
	shift      int
	unit       futures.PriceUnit
	hasUnit    bool
}

// label returns what to suggest for the FILE of FILE=VALUE.
func (s *source) label() string { return s.labels[len(s.labels)-1] }

// fileFlag is a flag that concerns every file, or one if its value is written FILE=VALUE.
type fileFlag struct {
	name   string
	adds   bool // several values add up
	apply  func(s *source, value string) error
	values []string
}

// addFileFlag adds such a flag to the program. A value for every file is checked at once.
func (p *Prices) addFileFlag(f *fileFlag, usage string) {
	p.fileFlags = append(p.fileFlags, f)
	p.program.Repeatable(f.name, usage, func(value string) error {
		f.values = append(f.values, value)
		if strings.Contains(value, "=") {
			return nil
		}
		return f.apply(&source{}, value)
	})
}

func (p *Prices) addFileFlags() {
	p.addFileFlag(&fileFlag{name: "sheet", apply: setSheet},
		"read this sheet of the workbooks that have it, as `[FILE=]SHEET`. Here and in other flags, FILE= gives a\n"+
			"value to one file: write its name, its place (1, 2) or its flag (spot, futures)")
	p.addFileFlag(&fileFlag{name: "date-column", apply: addOption(dataset.WithDateColumn)},
		"take the dates from this column, if a file has several, as `[FILE=]COLUMN`")
	p.addFileFlag(&fileFlag{name: "encoding", apply: addOption(dataset.WithEncoding)},
		"the encoding of a text file, such as windows-1251, if the guess is wrong, as `[FILE=]ENCODING`")
	p.addFileFlag(&fileFlag{name: "missing", adds: true, apply: addMissingMark},
		"one more mark of a missing price, such as 0, as `[FILE=]MARK`")
	p.addFileFlag(&fileFlag{name: "date-order", apply: setDateOrder},
		"the order of dates such as 01/02/03, if a file leaves it open, as `[FILE=]ORDER`: dmy, mdy or ymd")
	p.addFileFlag(&fileFlag{name: "decimal", apply: setDecimalMark},
		"the decimal mark, if a file leaves it open, as `[FILE=]MARK`: . or ,")
	p.addFileFlag(&fileFlag{name: "shift", apply: setShift},
		"date a file's prices N trading days, weeks or months later, or earlier if N is negative, as `FILE=N`")
	p.addFileFlag(&fileFlag{name: "unit", apply: setUnit},
		"what prices are quoted in, if no heading says, as `[FILE=]UNIT`: cents, dollars, cents/gal, USD/bbl, ...")
}

func setSheet(s *source, name string) error {
	if name == "" {
		return errors.New("give the name of a sheet")
	}
	s.sheet = name
	return nil
}

// addOption returns the handler of a flag whose value goes to an option as it is.
func addOption(option func(string) dataset.Option) func(*source, string) error {
	return func(s *source, value string) error {
		s.options = append(s.options, option(value))
		return nil
	}
}

func addMissingMark(s *source, mark string) error {
	s.options = append(s.options, dataset.WithMissing(mark))
	return nil
}

func setDateOrder(s *source, value string) error {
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
	s.options = append(s.options, dataset.WithDateOrder(order))
	return nil
}

func setDecimalMark(s *source, mark string) error {
	if mark != "." && mark != "," {
		return errors.New("give . or ,")
	}
	s.options = append(s.options, dataset.WithDecimalMark(rune(mark[0])))
	return nil
}

func setShift(s *source, value string) error {
	n, err := strconv.Atoi(value)
	if err != nil {
		return errors.New("give a file and a whole number, as 2=1 or prices.csv=-1")
	}
	s.shift = n
	return nil
}

func setUnit(s *source, value string) (err error) {
	s.unit, err = parseUnit(value)
	s.hasUnit = true
	return err
}

// parseUnit reads the unit of a price from a flag.
func parseUnit(value string) (futures.PriceUnit, error) {
	unit, ok := dataset.ParsePriceUnit(value)
	namesQuantity := strings.Contains(value, "/") || strings.Contains(strings.TrimSpace(value), " per ")
	if !ok || strings.Contains(value, "=") || (namesQuantity && unit.Per == 0) {
		return unit, errors.New("give cents or dollars, or a unit such as cents/gal, USD/bbl, USD/tonne or USD/MMBtu")
	}
	return unit, nil
}

// roles are the flags that name the first and the second file, in a program that has them.
var roles = []string{"spot", "futures"}

// newSources returns a source for each FILE or FILE:COLUMN, with its share of the flags.
func (p *Prices) newSources(names []string) ([]*source, error) {
	sources := make([]*source, len(names))
	for i, name := range names {
		s := &source{}
		s.file, s.column = SplitSource(name)
		s.labels = []string{name, s.file, filepath.Base(s.file), strconv.Itoa(i + 1)}
		if i < len(roles) && p.program.Flags.Lookup(roles[i]) != nil {
			s.labels = append(s.labels, roles[i])
		}
		sources[i] = s
	}

	for _, f := range p.fileFlags {
		for _, s := range sources {
			if err := f.applyTo(s, sources); err != nil {
				return nil, err
			}
		}
	}
	return sources, nil
}

// applyTo gives a source its own values of the flag, or else those for every file.
func (f *fileFlag) applyTo(s *source, all []*source) error {
	var own, common []string
	for _, given := range f.values {
		label, value := splitLabel(given, all)
		if label == "" {
			common = append(common, value)
		} else if slices.Contains(s.labels, label) {
			own = append(own, value)
		}
	}

	if !f.adds {
		own, common = slices.Compact(own), slices.Compact(common)
		if len(own) > 1 || len(common) > 1 {
			return fmt.Errorf("-%s is given twice for one file (%q): give each file its own, as -%[1]s %[3]s=VALUE",
				f.name, f.values, s.label())
		}
		if len(own) > 0 {
			common = nil
		}
	}
	for _, value := range slices.Concat(common, own) {
		if err := f.apply(s, value); err != nil {
			return fmt.Errorf("-%s %q: %w; before an = goes a file's name or place", f.name, value, err)
		}
	}
	if f.name == "sheet" {
		s.sheetIsOwn = len(own) > 0
	}
	return nil
}

// splitLabel splits FILE=VALUE after the longest label of any source, since either part may hold
// an = of its own. Without such a label it is all a value.
func splitLabel(given string, sources []*source) (label, value string) {
	value = given
	for _, s := range sources {
		for _, candidate := range s.labels {
			rest, ok := strings.CutPrefix(given, candidate+"=")
			if ok && len(candidate) > len(label) {
				label, value = candidate, rest
			}
		}
	}
	return label, value
}

// FileOptions returns the options for reading each of some files that do not go through Load,
// such as files of returns or ticks. A flag that only Load obeys is then an error.
func (p *Prices) FileOptions(files ...string) ([][]dataset.Option, error) {
	for _, name := range []string{"period", "resample", "skip", "shift", "unit", "convert"} {
		if p.program.IsSet(name) {
			return nil, fmt.Errorf("-%s is for prices that are joined, and does not apply to this input", name)
		}
	}
	layouts, err := p.Layouts(files...)
	options := make([][]dataset.Option, len(layouts))
	for i, layout := range layouts {
		options[i] = layout.Options
	}
	return options, err
}

// Layout is what the flags say of a file that a program reads itself.
type Layout struct {
	Options []dataset.Option
	Shift   int // for [dataset.Table.Shift]
}

// Layouts is FileOptions for a program that obeys -shift.
func (p *Prices) Layouts(files ...string) ([]Layout, error) {
	sources, err := p.newSources(files)
	if err != nil {
		return nil, err
	}
	if err := checkShifts(sources); err != nil {
		return nil, err
	}
	layouts := make([]Layout, len(sources))
	for i, s := range sources {
		layouts[i] = Layout{Options: s.readOptions(s.sheet), Shift: s.shift}
	}
	return layouts, nil
}

// checkShifts refuses a -shift that moves no file against another.
func checkShifts(sources []*source) error {
	movesOtherwise := func(s *source) bool { return s.shift != sources[0].shift }
	if len(sources) > 1 && sources[0].shift != 0 && !slices.ContainsFunc(sources, movesOtherwise) {
		return fmt.Errorf("-shift would move every file alike: name one, as -shift %s=%d",
			sources[1].label(), sources[0].shift)
	}
	return nil
}

// readOptions returns the source's options, with a sheet unless that is "".
func (s *source) readOptions(sheet string) []dataset.Option {
	options := slices.Clone(s.options)
	if sheet != "" {
		options = append(options, dataset.WithSheet(sheet))
	}
	return options
}

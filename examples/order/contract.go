package main

import (
	"cmp"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"time"

	"github.com/crudevol/crudevol/examples/internal/cli"
	"github.com/crudevol/crudevol/futures"
	"github.com/crudevol/crudevol/hedge"
	"github.com/crudevol/crudevol/internal/support/text"
)

func (o *options) addContractFlags(p *cli.Program) {
	p.Repeatable("size", "the size of a contract that is not built in, or another size of one that is, as\n"+
		"`SYMBOL=AMOUNT`: G=100t, HO=4200gal. Its prices are per that unit", withSymbol(o.sizes.add))
	p.Repeatable("expiries", "a contract's last trading days, as `SYMBOL=FILE`. The file has lines such as\n"+
		"2026-03,2026-03-12 and holiday,2026-04-03", withSymbol(o.expiries.add))
}

// withSymbol refuses a value that names no contract.
func withSymbol(add func(string) error) func(string) error {
	return func(value string) error {
		if strings.Index(value, "=") < 1 {
			return errors.New("begin with the contract's symbol and =")
		}
		return add(value)
	}
}

// isContract reports whether a symbol is built in, or a flag describes it.
func (o *options) isContract(symbol string) bool {
	_, err := futures.Lookup(symbol)
	return err == nil || o.sizes.own(symbol) != "" || o.expiries.own(symbol) != ""
}

// contract returns that of a symbol, as -size and -expiries have it.
func (o *options) contract(symbol string) (futures.Contract, error) {
	size, path := o.sizes.own(symbol), o.expiries.own(symbol)
	c, err := futures.Lookup(symbol)
	if err != nil {
		c = futures.Contract{Symbol: strings.ToUpper(symbol)}
		if size == "" || path == "" {
			return c, fmt.Errorf("%v is not built in, so it needs both -size %[1]v=AMOUNT and -expiries %[1]v=FILE", c)
		}
	}
	if size != "" {
		amount, err := parseDeal(hedge.Buy, size)
		if err != nil || amount.fuel != "" || !amount.when.isZero() {
			return c, fmt.Errorf("-size %v=%s: give a number and its unit, as 100t or 500bbl", c, text.Printable(size))
		}
		c.Size, c.Unit = amount.quantity, amount.unit
	}
	if path != "" {
		c.Calendar, err = readCalendar(path, c.Calendar)
		if err != nil {
			return c, fmt.Errorf("-expiries %v=%s: %w", c, text.Printable(path), err)
		}
	}
	return c, nil
}

// readCalendar returns the calendar of a file, or a built-in one with the file's corrections.
func readCalendar(path string, builtIn *futures.Calendar) (*futures.Calendar, error) {
	content, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	expiries, holidays, err := parseCalendar(string(content))
	switch {
	case err != nil:
		return nil, err
	case builtIn == nil:
		return futures.NewCalendar(expiries, holidays)
	case len(holidays) > 0:
		return nil, errors.New("a built-in contract has its own holidays: leave them out, or use another symbol")
	}
	return builtIn.With(expiries)
}

// parseCalendar reads lines of a delivery month and its last trading day, or of "holiday" and a day.
// A first line without digits is a heading.
func parseCalendar(content string) (expiries []futures.Expiry, holidays []time.Time, err error) {
	const byteOrderMark = "\uFEFF"
	reader := csv.NewReader(strings.NewReader(strings.TrimPrefix(content, byteOrderMark)))
	reader.FieldsPerRecord = 2
	for isFirst := true; ; isFirst = false {
		cells, err := reader.Read()
		if errors.Is(err, io.EOF) {
			return expiries, holidays, nil
		}
		if err != nil {
			return nil, nil, fmt.Errorf("%w; write each line as 2026-03,2026-03-12", err)
		}
		what, when := strings.TrimSpace(cells[0]), strings.TrimSpace(cells[1])
		month, monthErr := time.Parse("2006-01", what)
		day, dayErr := time.Parse(time.DateOnly, when)
		switch {
		case cmp.Or(monthErr, dayErr) == nil:
			expiries = append(expiries, futures.Expiry{Delivery: futures.MonthOf(month), LastTrade: day})
		case dayErr == nil && strings.EqualFold(what, "holiday"):
			holidays = append(holidays, day)
		case !isFirst || strings.ContainsAny(what+when, "0123456789"):
			line, _ := reader.FieldPos(0)
			return nil, nil, fmt.Errorf("line %d has %q: write it as 2026-03,2026-03-12 or holiday,2026-04-03",
				line, cells)
		}
	}
}

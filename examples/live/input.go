package main

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/crudevol/crudevol"
)

// The words that the input may hold besides prices.
const (
	confirmWord = "confirm"
	undoWord    = "undo"
)

// quote is one day's prices.
type quote struct {
	Date   time.Time
	Prices [assets]float64
}

// splitLine returns the fields of a line.
func splitLine(line string) []string {
	isSeparator := func(r rune) bool { return strings.ContainsRune(",; \t", r) }
	return strings.FieldsFunc(line, isSeparator)
}

// parseQuote reads a date and two prices, and whether they are confirmed.
func parseQuote(line string) (q quote, confirmed bool, err error) {
	fields := splitLine(line)
	confirmed = len(fields) == 2+assets && strings.EqualFold(fields[1+assets], confirmWord)
	if len(fields) != 1+assets && !confirmed {
		return q, false, fmt.Errorf("%.60q is not a date and two prices, as in 2025-01-02,61.20,61.45", line)
	}
	q.Date, err = time.Parse(time.DateOnly, fields[0])
	if err != nil {
		return q, false, fmt.Errorf("%.60q is not a date such as 2025-01-02", fields[0])
	}
	for i, field := range fields[1 : 1+assets] {
		price, err := strconv.ParseFloat(field, 64)
		if err != nil || !(price > 0) || math.IsInf(price, 1) {
			return q, false, fmt.Errorf("%.60q is not a positive price", field)
		}
		q.Prices[i] = price
	}
	return q, confirmed, nil
}

// quoteOf returns the prices at which an observation ends.
func quoteOf(obs crudevol.Observation) quote {
	q := quote{Date: obs.Date}
	for i := range q.Prices {
		q.Prices[i] = priceAt(obs.Levels[i])
	}
	return q
}

// since returns the observation whose returns run from the last one to q.
func (q quote) since(last crudevol.Observation) crudevol.Observation {
	obs := crudevol.Observation{Date: q.Date}
	for i, price := range q.Prices {
		level := levelOf(price)
		obs.Values = append(obs.Values, level-last.Levels[i])
		obs.Levels = append(obs.Levels, level)
	}
	return obs
}

// String gives the prices and the date.
func (q quote) String() string {
	return fmt.Sprintf("%.6g and %.6g on %s", q.Prices[spot], q.Prices[futures], q.Date.Format(time.DateOnly))
}

// levelOf returns the level of a price: its logarithm in percent, whose changes are the returns.
func levelOf(price float64) float64 { return 100 * math.Log(price) }

// priceAt is the inverse of levelOf.
func priceAt(level float64) float64 { return math.Exp(level / 100) }

// lineReader reads on a goroutine of its own, so that a wait for the next line can be interrupted.
type lineReader struct {
	lines   chan string
	scanner *bufio.Scanner // belongs to that goroutine until lines is closed
}

func readLines(ctx context.Context, r io.Reader) lineReader {
	const byteOrderMark = "\ufeff"
	lines := make(chan string)
	scanner := bufio.NewScanner(r)
	go func() {
		defer close(lines)
		for scanner.Scan() {
			select {
			case lines <- strings.TrimPrefix(scanner.Text(), byteOrderMark):
			case <-ctx.Done():
				return
			}
		}
	}()
	return lineReader{lines: lines, scanner: scanner}
}

// next waits for a line. It reports false once the input or ctx has ended.
func (r lineReader) next(ctx context.Context) (line string, ok bool) {
	select {
	case line, ok = <-r.lines:
		return line, ok
	case <-ctx.Done():
		return "", false
	}
}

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
	"github.com/crudevol/crudevol/chart"
	"github.com/crudevol/crudevol/examples/internal/cli"
	"github.com/crudevol/crudevol/hedge"
	"github.com/crudevol/crudevol/internal/support/text"
)

// service turns lines of prices into hedge ratios.
type service struct {
	*cli.Program
	options
	state crudevol.State

	ratios  chart.Series // all that were printed
	refused int          // the lines that could not be used
}

// serve prints the ratio to hold now, and a new one after each line, until the input or ctx ends.
func (s *service) serve(ctx context.Context) error {
	s.ratios = chart.Series{Name: "ratio"}
	s.Heading("The hedge to hold for " + text.Count(s.horizon, "day"))
	s.Print("After           Spot   Futures  Volatility   Ratio")
	if err := s.printRatio(); err != nil {
		return err
	}

	input := readLines(ctx, s.In)
	for number := 1; ; number++ {
		line, ok := input.next(ctx)
		if !ok {
			break
		}
		if err := s.handleLine(number, line); err != nil {
			return err
		}
	}

	s.Chart("ratio")(chart.HedgeRatios(s.ratios))
	s.File("ratio.csv", cli.CSV(s.ratios))
	if s.refused > 0 {
		return fmt.Errorf("%s could not be used; the state holds all the others", text.Count(s.refused, "line"))
	}
	select {
	case <-ctx.Done(): // an interrupt is how a service ends
		return nil
	default:
		return input.scanner.Err()
	}
}

// handleLine takes in one line, and saves the state before it gives the new ratio. A bad line is
// reported and counted, and does not stop the service.
func (s *service) handleLine(number int, line string) error {
	isBlank := strings.TrimSpace(line) == ""
	isHeader := number == 1 && strings.HasPrefix(strings.ToLower(line), "date")
	if isBlank || isHeader {
		return nil
	}
	if err := update(s.state, line); err != nil {
		s.refused++
		s.Warn(fmt.Sprintf("line %d is refused: %v", number, err))
		return nil
	}
	if err := crudevol.SaveStateFile(s.stateFile, s.state); err != nil {
		return err
	}
	return s.printRatio()
}

// printRatio prints the last prices, the next day's volatility of spot, and the ratio to hold.
func (s *service) printRatio() error {
	path, err := hedge.HorizonPathFrom(s.state, s.horizon)
	if err != nil {
		return err
	}
	ratios, err := hedge.OptimalRatio(path, spot, futures)
	if err != nil {
		return err
	}

	ratio := ratios[0]
	last := s.state.Last()
	s.ratios.Dates = append(s.ratios.Dates, last.Date)
	s.ratios.Values = append(s.ratios.Values, ratio)

	volatility := math.Sqrt(s.state.Law().Cov(spot, spot))
	s.Printf("%-10s  %8.2f  %8.2f  %9.2f%%  %6.3f",
		text.Date(last.Date), priceAt(last.Levels[spot]), priceAt(last.Levels[futures]), volatility, ratio)
	return nil
}

// levelOf returns the level of a price: its logarithm in percent, whose changes are the returns.
func levelOf(price float64) float64 { return 100 * math.Log(price) }

// priceAt is the inverse of levelOf.
func priceAt(level float64) float64 { return math.Exp(level / 100) }

// update turns a line of prices into returns since the last ones. After an error the state
// is as it was.
func update(state crudevol.State, line string) error {
	isSeparator := func(r rune) bool { return strings.ContainsRune(",; \t", r) }
	fields := strings.FieldsFunc(line, isSeparator)
	if len(fields) != 1+assets {
		return fmt.Errorf("%.60q is not a date and two prices, as in 2025-01-02,61.20,61.45", line)
	}
	date, err := time.Parse(time.DateOnly, fields[0])
	if err != nil {
		return fmt.Errorf("%.60q is not a date such as 2025-01-02", fields[0])
	}

	obs := crudevol.Observation{Date: date}
	lastLevels := state.Last().Levels
	for i, field := range fields[1:] {
		price, err := strconv.ParseFloat(field, 64)
		if err != nil || !(price > 0) {
			return fmt.Errorf("%.60q is not a positive price", field)
		}
		level := levelOf(price)
		obs.Values = append(obs.Values, level-lastLevels[i])
		obs.Levels = append(obs.Levels, level)
	}
	return state.Update(obs)
}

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

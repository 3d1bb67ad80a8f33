// Live keeps a hedge up to date as a service would. It fits a model once, saves its state,
// loads that again, and then takes in one day's prices at a time without refitting.
package main

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/chart"
	"github.com/crudevol/crudevol/examples/internal/cli"
	"github.com/crudevol/crudevol/hedge"
	"github.com/crudevol/crudevol/internal/support/text"
	"github.com/crudevol/crudevol/multivariate"
)

const help = `
Usage: live [-state FILE] [-spot FILE[:COLUMN] -futures FILE[:COLUMN]] [flags] < PRICES

Reads lines such as "2025-01-02,61.20,61.45" (date, spot, futures) and prints the hedge
ratio after each. If the state file exists it carries on from there. Otherwise it first
fits a model to the history, or without files to simulated prices.`

func main() { cli.Main(run) }

func run(ctx context.Context, p *cli.Program) error {
	file := p.Flags.String("state", "", "keep the state in this `FILE` (default: one that is removed at the end)")
	spot := p.Flags.String("spot", "", "the history of spot prices, as `FILE[:COLUMN]`")
	futures := p.Flags.String("futures", "", "the history of futures prices, as `FILE[:COLUMN]`")
	horizon := p.Flags.Int("horizon", 1, "hold the hedge for this many `DAYS`")
	input := cli.NewPrices(p)
	rest, err := p.Parse(help)
	switch {
	case err != nil:
		return err
	case len(rest) > 0 || (*spot == "") != (*futures == ""):
		return errors.New("name the history with both -spot and -futures, and give new prices on standard input")
	case input.Differences:
		return errors.New("this example keeps log returns, so it takes no -differences")
	case *file == "":
		dir, err := os.MkdirTemp("", "live")
		if err != nil {
			return err
		}
		defer func() { _ = os.RemoveAll(dir) }()
		*file = filepath.Join(dir, "state.json")
	}
	if _, err := os.Stat(*file); !errors.Is(err, os.ErrNotExist) {
		p.Print("Carrying on from " + *file + ", without a new fit.")
	} else if err := begin(ctx, input, *file, slices.DeleteFunc([]string{*spot, *futures}, func(s string) bool { return s == "" })); err != nil {
		return err
	}
	state, err := crudevol.LoadStateFile(*file)
	if err != nil {
		return err
	}
	if len(state.Last().Levels) != 2 {
		return fmt.Errorf("%s does not hold the last prices of a spot and a futures", *file)
	}
	return follow(ctx, p, state, *file, *horizon)
}

// begin fits the model to the history, and saves its state.
func begin(ctx context.Context, input *cli.Prices, file string, sources []string) error {
	_, r, err := input.Load(sources...)
	if err != nil {
		return err
	}
	m := &multivariate.DCC{Mean: multivariate.VECM(1)}
	if _, err := m.Fit(ctx, r); err != nil {
		return err
	}
	state, err := crudevol.StateAfter(m, r)
	if err != nil {
		return err
	}
	return crudevol.SaveStateFile(file, state)
}

// follow takes in each line, and saves the state before it gives the new ratio.
func follow(ctx context.Context, p *cli.Program, state crudevol.State, file string, horizon int) error {
	ratios := chart.Series{Name: "ratio"}
	show := func() error {
		path, err := hedge.HorizonPathFrom(state, horizon)
		if err != nil {
			return err
		}
		ratio, err := hedge.OptimalRatio(path, 0, 1)
		if last := state.Last(); err == nil {
			ratios.Dates, ratios.Values = append(ratios.Dates, last.Date), append(ratios.Values, ratio[0])
			p.Print(fmt.Sprintf("%-10s  %8.2f  %8.2f  %9.2f%%  %6.3f",
				text.Date(last.Date), math.Exp(last.Levels[0]/100), math.Exp(last.Levels[1]/100), math.Sqrt(state.Law().Cov(0, 0)), ratio[0]))
		}
		return err
	}
	p.Heading("The hedge to hold for " + text.Count(horizon, "day"))
	p.Print("After           Spot   Futures  Volatility   Ratio")
	err, refused := show(), 0
	lines, failure := readLines(ctx, p.In)
	for number := 1; err == nil; number++ {
		var line string
		var open bool
		select {
		case line, open = <-lines:
		case <-ctx.Done():
		}
		if !open {
			break
		}
		if strings.TrimSpace(line) == "" || number == 1 && strings.HasPrefix(strings.ToLower(line), "date") {
			continue
		}
		if bad := update(state, line); bad != nil {
			refused++
			p.Warn(fmt.Sprintf("line %d is refused: %v", number, bad))
		} else if err = crudevol.SaveStateFile(file, state); err == nil {
			err = show()
		}
	}
	if err != nil {
		return err
	}
	p.Chart("ratio")(chart.HedgeRatios(ratios))
	if p.File("ratio.csv", cli.CSV(ratios)); refused > 0 {
		return fmt.Errorf("%s could not be used; the state holds all the others", text.Count(refused, "line"))
	}
	select {
	case <-ctx.Done(): // an interrupt is how a service ends
		return nil
	default:
		return failure()
	}
}

// readLines reads apart from the caller, who can then be interrupted. failure returns the
// reader's error once the lines have ended.
func readLines(ctx context.Context, r io.Reader) (lines chan string, failure func() error) {
	lines, scanner := make(chan string), bufio.NewScanner(r)
	go func() {
		defer close(lines)
		for scanner.Scan() {
			select {
			case lines <- strings.TrimPrefix(scanner.Text(), "\ufeff"):
			case <-ctx.Done():
				return
			}
		}
	}()
	return lines, scanner.Err
}

// update turns a line of prices into returns since the last ones. After an error the state
// is as it was.
func update(state crudevol.State, line string) (err error) {
	fields := strings.FieldsFunc(line, func(r rune) bool { return strings.ContainsRune(",; \t", r) })
	if len(fields) != 3 {
		return fmt.Errorf("%.60q is not a date and two prices, as in 2025-01-02,61.20,61.45", line)
	}
	var obs crudevol.Observation
	if obs.Date, err = time.Parse(time.DateOnly, fields[0]); err != nil {
		return fmt.Errorf("%.60q is not a date such as 2025-01-02", fields[0])
	}
	for i, last := range state.Last().Levels {
		price, err := strconv.ParseFloat(fields[1+i], 64)
		if err != nil || !(price > 0) {
			return fmt.Errorf("%.60q is not a positive price", fields[1+i])
		}
		level := 100 * math.Log(price)
		obs.Values, obs.Levels = append(obs.Values, level-last), append(obs.Levels, level)
	}
	return state.Update(obs)
}

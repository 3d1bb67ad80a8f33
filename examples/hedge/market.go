package main

import (
	"context"
	"fmt"
	"io"
	"slices"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/examples/internal/cli"
	"github.com/crudevol/crudevol/hedge"
	"github.com/crudevol/crudevol/internal/support/text"
)

// pair says which of the study's prices are a market's.
type pair struct{ spot, futures int }

// market is a spot price with its futures, and gathers their results.
type market struct {
	*study
	number int // from 1

	returns crudevol.Returns
	valued  hedge.Position // the position of the flags, at this market's last prices

	fits        []fitted
	comparison  *hedge.Comparison
	summary     summary
	leftOut     []string              // a note for each hedge that has no next ratio
	writeRatios func(io.Writer) error // as CSV by date: the backtest's if there is one, or else those in the sample
}

// sources returns the price files, or none for the simulated prices, and each market's among them.
// A lone -spot or -futures serves every market.
func (o *options) sources(p *cli.Program) (files []string, markets []pair) {
	count := max(len(o.spotFiles), len(o.futuresFiles))
	if count == 0 {
		return nil, []pair{{spot: spot, futures: futures}}
	}
	first := 0
	if count > 1 && o.format != formatText {
		first = count - 1
		p.Warn(fmt.Sprintf("Warning: -format %s holds one market, so only the last of the %d is used; "+
			"without it, -out writes each one's files", o.format, count))
	}

	for i := first; i < count; i++ {
		earlier := files
		column := func(given []string) int {
			file := given[min(i, len(given)-1)]
			if at := slices.Index(earlier, file); at >= 0 {
				return at
			}
			files = append(files, file)
			return len(files) - 1
		}
		columns := pair{spot: column(o.spotFiles), futures: column(o.futuresFiles)}
		if !slices.Contains(markets, columns) {
			markets = append(markets, columns)
		}
	}
	return files, markets
}

func (s *study) newMarket(number int, columns pair) *market {
	r := s.allReturns.Select(columns.spot, columns.futures)
	m := &market{study: s, number: number, returns: r, valued: s.position}

	last := cli.Complete(s.prices).Observation(r.Len()) // there is one price more than returns
	m.valued.SpotPrice = last.Values[columns.spot]
	m.valued.FuturesPrice = last.Values[columns.futures]
	m.summary = summary{
		Spot:      r.Name(spot),
		Futures:   r.Name(futures),
		Simulated: len(s.spotFiles) == 0,
		Returns:   r.Len(),
		Period:    s.input.Frequency.Period(),
		Horizon:   s.plan.Horizon,
		Side:      s.plan.Side.String(),
	}
	return m
}

// solve fits the models, compares their hedges in the sample, and finds the ratios to hold next.
func (m *market) solve(ctx context.Context) error {
	err := m.fitModels(ctx)
	if err == nil {
		err = m.findNextHedges()
	}
	if err == nil {
		err = m.compare()
	}
	if err != nil && len(m.markets) > 1 {
		return fmt.Errorf("%s: %w", m.name(), err)
	}
	return err
}

// name returns such as "wti hedged with cl1".
func (m *market) name() string {
	return text.Printable(m.summary.Spot) + " hedged with " + text.Printable(m.summary.Futures)
}

// titled adds the market's name to a title, if there are several.
func (m *market) titled(title string) string {
	if len(m.markets) == 1 {
		return title
	}
	return title + ", " + m.name()
}

// fileName adds the market's number to the name of a file, if there are several.
func (m *market) fileName(stem string) string {
	if len(m.markets) == 1 {
		return stem
	}
	return fmt.Sprintf("%s-%d", stem, m.number)
}

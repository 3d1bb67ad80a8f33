package dataset

import (
	"fmt"
	"math"
	"slices"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/dataset/internal/words"
)

// LogReturns returns 100·ln(p[t]/p[t-1]) for each column, with 100·ln p[t] as
// the levels. Each return is dated by the day it ends on.
//
// Only the rows in which every column has a price are used, so that the
// returns of all assets cover the same periods; [Table.Report] lists the
// others. A price of zero or less is a [*NonPositiveError].
func (t *Table) LogReturns() (crudevol.Returns, error) {
	return t.returns(logReturns)
}

// SimpleReturns returns 100·(p[t]/p[t-1] - 1) for each column. It is otherwise
// like [Table.LogReturns], levels included.
func (t *Table) SimpleReturns() (crudevol.Returns, error) {
	return t.returns(simpleReturns)
}

// Differences returns p[t] - p[t-1] for each column, in the prices' own units,
// with the prices as the levels. It uses the same rows as [Table.LogReturns],
// and accepts prices of any sign: see [Table.Report] for zeros that mark holidays.
func (t *Table) Differences() (crudevol.Returns, error) {
	return t.returns(differences)
}

// returnKind is a way to turn prices into returns and levels.
type returnKind struct {
	name          string // for messages
	needsPositive bool   // prices of zero or less are an error
	change        func(previous, price float64) float64
	level         func(price float64) float64
}

var (
	logReturns = returnKind{
		name:          "log returns",
		needsPositive: true,
		change:        func(previous, price float64) float64 { return 100 * (math.Log(price) - math.Log(previous)) },
		level:         logLevel,
	}
	simpleReturns = returnKind{
		name:          "simple returns",
		needsPositive: true,
		change:        func(previous, price float64) float64 { return 100 * ((price - previous) / previous) },
		level:         logLevel,
	}
	differences = returnKind{
		name:   "differences",
		change: func(previous, price float64) float64 { return price - previous },
		level:  func(price float64) float64 { return price },
	}
)

func logLevel(price float64) float64 { return 100 * math.Log(price) }

// series returns the change to each price after the first, and that price's level.
func (k returnKind) series(prices []float64) (changes, levels []float64) {
	changes = make([]float64, len(prices)-1)
	levels = make([]float64, len(prices)-1)
	for i, price := range prices[1:] {
		changes[i] = k.change(prices[i], price)
		levels[i] = k.level(price)
	}
	return changes, levels
}

// returns takes one kind of return between successive complete rows.
func (t *Table) returns(kind returnKind) (crudevol.Returns, error) {
	rows, err := t.requireCompleteRows(2)
	if err != nil {
		return crudevol.Returns{}, err
	}
	if kind.needsPositive {
		advise := func(row, c int) string { return t.positivePriceAdvice(kind, row, c) }
		if err := t.checkPositivePrices(rows, advise); err != nil {
			return crudevol.Returns{}, err
		}
	}

	prices := t.copyRows(rows)
	r := crudevol.Returns{Names: prices.Names}
	if prices.hasDates() {
		r.Dates = prices.Dates[1:]
	}
	for _, column := range prices.Values {
		changes, levels := kind.series(column)
		r.Values = append(r.Values, changes)
		r.Levels = append(r.Levels, levels)
	}
	return validated(r)
}

// AsReturns takes the columns as returns already, in the rows where all of
// them have a value.
//
// If some columns hold realized variances, name them: one for each of the
// other columns, in the same order. They become [crudevol.Returns.Realized].
// [Table.ReturnsReport] tells whether the others look like prices.
func (t *Table) AsReturns(realized ...string) (crudevol.Returns, error) {
	rows, err := t.requireCompleteRows(1)
	if err != nil {
		return crudevol.Returns{}, err
	}
	variances, err := t.findColumns(realized...)
	if err != nil {
		return crudevol.Returns{}, err
	}
	assets := slices.DeleteFunc(t.allColumns(), func(c int) bool { return slices.Contains(variances, c) })
	if len(variances) != 0 && len(variances) != len(assets) {
		return crudevol.Returns{}, badArgument("AsReturns got %s for %s (%s); Select the columns first",
			words.Count(len(variances), "realized variance"),
			words.Count(len(assets), "asset"),
			words.QuoteAll(pick(t.Names, assets)))
	}
	if err := t.checkPositiveVariances(rows, variances); err != nil {
		return crudevol.Returns{}, err
	}

	kept := t.copyRows(rows)
	return validated(crudevol.Returns{
		Dates:    kept.Dates,
		Names:    pick(t.Names, assets),
		Values:   kept.copyColumns(assets).Values,
		Realized: kept.copyColumns(variances).Values,
	})
}

// validated returns r, or the error of its Validate method as this package's.
func validated(r crudevol.Returns) (crudevol.Returns, error) {
	if err := r.Validate(); err != nil {
		return crudevol.Returns{}, fmt.Errorf("dataset: %w", err)
	}
	return r, nil
}

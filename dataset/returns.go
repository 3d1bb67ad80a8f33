package dataset

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/dataset/internal/words"
	"github.com/crudevol/crudevol/internal/support/text"
)

// LogReturns returns 100·ln(p[t]/p[t-1]) for each column, with 100·ln p[t] as
// the levels. Each return is dated by the day it ends on.
//
// Only the rows in which every column has a price are used, so that the
// returns of all assets cover the same periods; [Table.Report] lists the
// others. A price of zero or less is a [*NonPositiveError].
func (t *Table) LogReturns() (crudevol.Returns, error) {
	return t.returns("log returns", func(from, to float64) (change, level float64) {
		return 100 * (math.Log(to) - math.Log(from)), 100 * math.Log(to)
	})
}

// SimpleReturns returns 100·(p[t]/p[t-1] - 1) for each column. It is otherwise
// like [Table.LogReturns], levels included.
func (t *Table) SimpleReturns() (crudevol.Returns, error) {
	return t.returns("simple returns", func(from, to float64) (change, level float64) {
		return 100 * ((to - from) / from), 100 * math.Log(to)
	})
}

// Differences returns p[t] - p[t-1] for each column, in the prices' own units,
// with the prices as the levels. It uses the same rows as [Table.LogReturns],
// and accepts prices of any sign.
func (t *Table) Differences() (crudevol.Returns, error) {
	return t.returns("", func(from, to float64) (change, level float64) { return to - from, to })
}

// returns applies step to successive complete rows. A kind of return that
// needs positive prices gives its name.
func (t *Table) returns(positive string, step func(from, to float64) (change, level float64)) (crudevol.Returns, error) {
	rows, err := t.usable(2)
	if err != nil {
		return crudevol.Returns{}, err
	}
	if positive != "" {
		advice := positive + " need positive prices; use Differences"
		if slices.ContainsFunc(t.Values, looksLikeReturns) {
			advice += ", or AsReturns if these are returns already"
		}
		if err := t.checkPositive(rows, upTo(len(t.Names)), advice); err != nil {
			return crudevol.Returns{}, err
		}
	}
	prices := t.rows(rows)
	r := crudevol.Returns{Names: prices.Names}
	if len(prices.Dates) > 0 {
		r.Dates = prices.Dates[1:]
	}
	for _, p := range prices.Values {
		changes, levels := make([]float64, len(p)-1), make([]float64, len(p)-1)
		for i := range changes {
			changes[i], levels[i] = step(p[i], p[i+1])
		}
		r.Values, r.Levels = append(r.Values, changes), append(r.Levels, levels)
	}
	return validated(r)
}

// AsReturns takes the columns as returns already, in the rows where all of
// them have a value.
//
// If some columns hold realized variances, name them: one for each of the
// other columns, in the same order. They become [crudevol.Returns.Realized].
func (t *Table) AsReturns(realized ...string) (crudevol.Returns, error) {
	rows, err := t.usable(1)
	if err != nil {
		return crudevol.Returns{}, err
	}
	variances, err := t.find(realized...)
	if err != nil {
		return crudevol.Returns{}, err
	}
	assets := slices.DeleteFunc(upTo(len(t.Names)), func(c int) bool { return slices.Contains(variances, c) })
	if len(variances) != 0 && len(variances) != len(assets) {
		return crudevol.Returns{}, badArgument(fmt.Sprintf("AsReturns got %s for %s (%s); Select the columns first",
			words.Count(len(variances), "realized variance"), words.Count(len(assets), "asset"), words.QuoteAll(pick(t.Names, assets))))
	}
	if err := t.checkVariances(rows, variances); err != nil {
		return crudevol.Returns{}, err
	}
	kept := t.rows(rows)
	r := crudevol.Returns{Dates: kept.Dates, Names: pick(t.Names, assets), Values: kept.columns(assets).Values}
	r.Realized = kept.columns(variances).Values
	return validated(r)
}

// AttachRealized returns r with the realized variances in a table, matched by
// date. The table has a column for each asset of r, in the same order and in
// the returns' units squared: multiply variances of decimal returns by 10,000
// to go with returns in percent.
//
// Returns without a variance on their date are left out. The report lists
// them, and says so if the units appear to differ.
func AttachRealized(r crudevol.Returns, variances *Table) (crudevol.Returns, Report, error) {
	if _, err := validated(r); err != nil {
		return crudevol.Returns{}, nil, err
	}
	if err := variances.checkDated("AttachRealized"); err != nil {
		return crudevol.Returns{}, nil, err
	}
	if len(r.Dates) == 0 {
		return crudevol.Returns{}, nil, badData("AttachRealized needs dates, and the returns have none")
	}
	if len(variances.Names) != r.Dim() {
		return crudevol.Returns{}, nil, badArgument(fmt.Sprintf("AttachRealized got %s for %s; Select one for each",
			words.Count(len(variances.Names), "column"), words.Count(r.Dim(), "asset")))
	}
	if variances.intraday() || (&Table{Dates: r.Dates}).intraday() {
		return crudevol.Returns{}, nil, badData("AttachRealized matches calendar days, and some day has several rows; use Realize for intraday prices")
	}
	known := variances.rows(variances.complete())
	days, knownDays := joinKeys(r.Dates, false), joinKeys(known.Dates, false)
	kept, lost := match(days, knownDays)
	used, _ := match(knownDays, days)
	if len(kept) == 0 {
		return crudevol.Returns{}, nil, badData("the returns and the realized variances have no date in common")
	}
	if err := known.checkVariances(used, upTo(r.Dim())); err != nil {
		return crudevol.Returns{}, nil, err
	}

	out := crudevol.Returns{Dates: pick(r.Dates, kept), Names: slices.Clone(r.Names), Realized: known.rows(used).Values}
	out.Values = (&Table{Values: r.Values}).rows(kept).Values
	out.Levels = (&Table{Values: r.Levels}).rows(kept).Values
	var report Report
	if lost != nil {
		report = append(report, datedNote(NoteLost, nil, pick(days, lost), "left out for want of a realized variance"))
	}
	for i, values := range out.Values {
		var squares, total float64
		for k, x := range values {
			squares, total = squares+x*x, total+out.Realized[i][k]
		}
		if ratio := total / squares; ratio < 0.05 || ratio > 20 {
			report = append(report, plainNote(NoteOutlier, known.Names[i:i+1],
				fmt.Sprintf("on average %.2g times the squared returns of %s; check its units", ratio, text.Printable(r.Name(i)))))
		}
	}
	return out, report, nil
}

// usable returns the complete rows, of which there must be at least n.
func (t *Table) usable(n int) ([]int, error) {
	if err := t.check(); err != nil {
		return nil, err
	}
	rows := t.complete()
	if len(rows) >= n {
		return rows, nil
	}
	var causes []string
	for _, e := range t.events {
		if e.kind == NoteMissing {
			causes = append(causes, e.what)
		}
	}
	if t.Len() > 0 {
		causes = append(causes, words.List(len(t.Names), 12, t.describeColumn)+"; choose other columns or dates")
	}
	return nil, badData(strings.Join(append([]string{fmt.Sprintf("the table has %s with a value in every column and needs %d",
		words.Count(len(rows), "row"), n)}, causes...), ": "))
}

// describeColumn says how many values a column has, and when.
func (t *Table) describeColumn(c int) string {
	filled := slices.DeleteFunc(upTo(t.Len()), func(row int) bool { return !present(t.Values[c][row]) })
	s := text.Printable(t.Names[c]) + " has " + words.Count(len(filled), "value")
	if len(filled) > 1 && len(t.Dates) > 0 {
		s += " from " + text.Date(t.Dates[filled[0]]) + " to " + text.Date(t.Dates[filled[len(filled)-1]])
	}
	return s
}

// checkPositive reports the earliest price of zero or less.
func (t *Table) checkPositive(rows, columns []int, advice string) error {
	for _, row := range rows {
		for _, c := range columns {
			if p := t.Values[c][row]; p <= 0 {
				err := &NonPositiveError{Column: t.Names[c], Row: row, Price: p, advice: advice}
				if len(t.Dates) > 0 {
					err.Date = t.Dates[row]
				}
				return err
			}
		}
	}
	return nil
}

func (t *Table) checkVariances(rows, columns []int) error {
	for _, row := range rows {
		for _, c := range columns {
			if x := t.Values[c][row]; x <= 0 {
				return badData(fmt.Sprintf("%s is %v %s: a realized variance must be positive; mark it as missing",
					text.Printable(t.Names[c]), x, t.when(row)))
			}
		}
	}
	return nil
}

// looksLikeReturns reports whether values change sign too often to be prices.
func looksLikeReturns(values []float64) bool {
	var n, flips int
	last := 0.0
	for _, x := range values {
		if present(x) && x != 0 {
			if x*last < 0 {
				flips++
			}
			n, last = n+1, x
		}
	}
	return flips > 4 && 4*flips > n
}

func validated(r crudevol.Returns) (crudevol.Returns, error) {
	if err := r.Validate(); err != nil {
		return crudevol.Returns{}, fmt.Errorf("dataset: %w", err)
	}
	return r, nil
}

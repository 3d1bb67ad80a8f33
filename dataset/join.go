package dataset

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/crudevol/crudevol/dataset/internal/words"
)

// Join returns the columns of all the tables, side by side, on the dates that
// they all have. The dates lost are in the result's [Table.Report]. A name
// that is already taken gets a number: Close, Close_2.
//
// Join prices, then take returns. Each return then covers the same days for
// every asset, even where one market was shut.
func Join(tables ...*Table) (*Table, error) {
	if len(tables) == 0 {
		return nil, badArgument("Join needs at least one table")
	}
	keys := make([][]time.Time, len(tables))
	intraday := false
	for _, t := range tables {
		if err := t.checkDated("Join"); err != nil {
			return nil, err
		}
		intraday = intraday || t.intraday()
	}
	for k, t := range tables {
		if intraday && !t.intraday() && !slices.ContainsFunc(t.Dates, hasClock) && t.Len() > 0 {
			return nil, badData(fmt.Sprintf("%s is daily and cannot be joined with intraday prices; use Resample(Daily) on those first",
				words.QuoteAll(t.Names)))
		}
		keys[k] = joinKeys(t.Dates, intraday)
	}
	shared := keys[0]
	for _, dates := range keys[1:] {
		rows, _ := match(shared, dates)
		shared = pick(shared, rows)
	}
	if len(shared) == 0 {
		return nil, badData("the tables have no date in common: " + describeSpans(tables))
	}

	out := &Table{Dates: shared}
	for k, t := range tables {
		rows, others := match(keys[k], shared)
		part := t.columns(upTo(len(t.Names)))
		part.recordLost(others, keys[k])
		for _, e := range part.events {
			for i := range e.columns {
				e.columns[i] += len(out.Names)
			}
			out.events = append(out.events, e)
		}
		out.Names = append(out.Names, part.Names...)
		out.aliases = append(out.aliases, part.aliases...)
		out.Values = append(out.Values, t.rows(rows).Values...)
	}
	out.Names = words.Distinct(out.Names)
	return out, nil
}

// recordLost notes the values in the given rows as lost in a join.
func (t *Table) recordLost(rows []int, dates []time.Time) {
	for c, values := range t.Values {
		var lost []time.Time
		for _, row := range rows {
			if present(values[row]) {
				lost = append(lost, dates[row])
			}
		}
		if lost != nil {
			t.events = append(t.events, event{kind: NoteLost, columns: []int{c}, dates: lost, what: "lost in the join"})
		}
	}
}

func hasClock(t time.Time) bool {
	h, m, s := t.Clock()
	return h != 0 || m != 0 || s != 0
}

// joinKeys returns what dates are matched by: instants or calendar days.
func joinKeys(dates []time.Time, intraday bool) []time.Time {
	keys := make([]time.Time, len(dates))
	for i, d := range dates {
		if keys[i] = d.UTC(); !intraday {
			keys[i] = day(d)
		}
	}
	return keys
}

// match splits the indices of a into those whose date is in b and the others.
// Both must ascend.
func match(a, b []time.Time) (found, others []int) {
	j := 0
	for i, d := range a {
		for j < len(b) && b[j].Before(d) {
			j++
		}
		if j < len(b) && b[j].Equal(d) {
			found = append(found, i)
		} else {
			others = append(others, i)
		}
	}
	return found, others
}

func describeSpans(tables []*Table) string {
	spans := make([]string, len(tables))
	for k, t := range tables {
		if spans[k] = words.Quote(t.Names[0]) + " has no rows"; t.Len() > 0 {
			spans[k] = words.Quote(t.Names[0]) + " runs from " + t.span()
		}
	}
	return strings.Join(spans, "; ")
}

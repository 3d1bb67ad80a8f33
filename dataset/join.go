package dataset

import (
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
//
// Tables that do not go together are joined all the same, so read the report: it has a
// [NoteFrequency] if they need [JoinByPeriod], a [NoteLag] if one seems to be misdated, and a
// [NoteCents] if one is in cents and another in dollars.
func Join(tables ...*Table) (*Table, error) {
	if len(tables) == 0 {
		return nil, badArgument("Join needs at least one table")
	}
	for _, t := range tables {
		if err := t.checkDated("Join"); err != nil {
			return nil, err
		}
	}

	keys, err := joinKeys(tables)
	if err != nil {
		return nil, err
	}
	shared := commonDates(keys)
	mismatch := describeMismatch(tables)
	if len(shared) == 0 && mismatch != "" {
		return nil, badData("the tables have no date in common: %s: %s", describeDateRanges(tables), mismatch)
	}
	if len(shared) == 0 {
		return nil, badData("the tables have no date in common: %s", describeDateRanges(tables))
	}

	out := &Table{Dates: shared}
	for k, t := range tables {
		kept, lost := matchDates(keys[k], shared)
		part := t.copyColumns(t.allColumns())
		part.recordLostInJoin(lost, keys[k])
		out.appendColumns(part.copyRows(kept))
	}
	out.Names = words.Distinct(out.Names)
	if mismatch != "" {
		out.recordJointEvent(NoteFrequency, mismatch)
	}
	return out, nil
}

// joinKeys returns, for each table, what its rows are matched by: instants if
// any table is intraday, and otherwise calendar days.
func joinKeys(tables []*Table) ([][]time.Time, error) {
	byInstant := slices.ContainsFunc(tables, func(t *Table) bool { return isIntraday(t.Dates) })

	keys := make([][]time.Time, len(tables))
	for k, t := range tables {
		switch {
		case !byInstant:
			keys[k] = calendarDays(t.Dates)
		case isDaily(t.Dates):
			return nil, badData(
				"%s is daily and cannot be joined with intraday prices; use Resample(Daily) on those first, "+
					"or JoinByPeriod",
				words.QuoteAll(t.Names))
		default:
			keys[k] = inUTC(t.Dates)
		}
	}
	return keys, nil
}

// commonDates returns the dates that are in every one of the ascending lists.
func commonDates(lists [][]time.Time) []time.Time {
	common := lists[0]
	for _, dates := range lists[1:] {
		rows, _ := matchDates(common, dates)
		common = pick(common, rows)
	}
	return common
}

// recordLostInJoin records, for each column, the values in the given rows as lost.
func (t *Table) recordLostInJoin(rows []int, dates []time.Time) {
	for c, values := range t.Values {
		var lost []time.Time
		for _, row := range rows {
			if isPresent(values[row]) {
				lost = append(lost, dates[row])
			}
		}
		t.recordDatedEvent(NoteLost, []int{c}, lost, "lost in the join")
	}
}

// appendColumns moves the columns and events of part to the right of t's own.
// The two must have the same rows, and part must not be used again.
func (t *Table) appendColumns(part *Table) {
	offset := len(t.Names)
	for _, e := range part.events {
		for i := range e.columns {
			e.columns[i] += offset
		}
		t.events = append(t.events, e)
	}
	var firstOrigin int
	for _, facts := range t.facts {
		firstOrigin = max(firstOrigin, facts.origin+1)
	}
	for c := range part.Names {
		facts := part.factsOf(c)
		facts.origin += firstOrigin
		t.facts = append(t.facts, facts)
	}
	t.Names = append(t.Names, part.Names...)
	t.aliases = append(t.aliases, part.aliases...)
	t.Values = append(t.Values, part.Values...)
}

// describeDateRanges says when each table starts and ends.
func describeDateRanges(tables []*Table) string {
	ranges := make([]string, len(tables))
	for k, t := range tables {
		name := words.Quote(t.Names[0])
		if t.Len() == 0 {
			ranges[k] = name + " has no rows"
		} else {
			ranges[k] = name + " runs from " + t.describeDates()
		}
	}
	return strings.Join(ranges, "; ")
}

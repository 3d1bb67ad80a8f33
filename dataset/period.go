package dataset

import (
	"fmt"
	"slices"
	"time"

	"github.com/crudevol/crudevol/dataset/internal/words"
)

// JoinByPeriod is [Join] with a row for each day, week, month, quarter or year that all the
// tables have, wherever in it their dates lie: the 1st, the 15th and the month's end meet, as do
// Monday and Friday. A row takes the latest of those dates.
//
// A table with several prices in a period gives their last or their average. Daily tables are
// sampled on the days that they share, and an intraday table gives each day's last price to a
// longer period. Beside a table of frequency f, a first or last period that daily prices cover
// only in part is left out. A table whose periods are longer than f's is an error.
//
// The report has a [NoteSampling] if the other way of sampling fits clearly better.
func JoinByPeriod(f Frequency, by Sampling, tables ...*Table) (*Table, error) {
	if err := checkJoinByPeriod(f, by, tables); err != nil {
		return nil, err
	}
	out, err := joinByPeriod(f, by, tables)
	if err != nil {
		return nil, err
	}
	out.recordBetterSampling(f, by, tables)

	isNotDaily := func(t *Table) bool { return t.Frequency() != Daily }
	if f > Daily && !slices.ContainsFunc(tables, isNotDaily) {
		daily, err := Join(tables...)
		if err != nil {
			return nil, err
		}
		out.carryLags(daily)
	}
	return out, nil
}

func checkJoinByPeriod(f Frequency, by Sampling, tables []*Table) error {
	if len(tables) == 0 {
		return badArgument("JoinByPeriod needs at least one table")
	}
	if by != LastPrice && by != AveragePrice {
		return badArgument("JoinByPeriod got the sampling %d: use LastPrice or AveragePrice", by)
	}
	for _, t := range tables {
		if err := t.checkResample("JoinByPeriod", f); err != nil {
			return err
		}
		s := spacingOf(t.datesWithValue())
		if s.days > frequencies[f].maxDays {
			return badData("%s %v, and cannot give a price for each %s; join by a longer period",
				words.QuoteAll(t.Names), s, f.Period())
		}
	}
	return nil
}

func joinByPeriod(f Frequency, by Sampling, tables []*Table) (*Table, error) {
	parts, err := samplePeriods(f, by, tables)
	if err != nil {
		return nil, err
	}
	keys := make([][]time.Time, len(parts))
	for k, part := range parts {
		keys[k] = f.periodStarts(part.Dates)
	}
	shared := commonDates(keys)
	if len(shared) == 0 {
		return nil, badData("the tables have no %s in common: %s", f.Period(), describeDateRanges(tables))
	}

	out := &Table{Dates: slices.Clone(shared)}
	for k, part := range parts {
		kept, lost := matchDates(keys[k], shared)
		for row, date := range pick(part.Dates, kept) {
			if date.After(out.Dates[row]) {
				out.Dates[row] = date
			}
		}
		part.recordLostInJoin(lost, part.Dates)
		out.appendColumns(part.copyRows(kept))
	}
	out.Names = words.Distinct(out.Names)
	out.recordEvent(NoteAdjusted, "joined by "+f.Period()+": "+words.Count(out.Len(), f.Period()))
	out.recordUnlikeDating(f, tables)
	return out, nil
}

// samplePeriods returns copies of the tables with at most one row in each period.
func samplePeriods(f Frequency, by Sampling, tables []*Table) ([]*Table, error) {
	parts := make([]*Table, len(tables))
	for k, t := range tables {
		parts[k] = t.copyColumns(t.allColumns())
		if f > Daily && isIntraday(t.Dates) {
			parts[k], _ = parts[k].lastOfPeriods(Daily)
		}
	}
	if f > Daily {
		if err := keepSharedDays(parts); err != nil {
			return nil, err
		}
	}

	hasWholePeriods := slices.ContainsFunc(tables, func(t *Table) bool { return t.Frequency() == f })
	for k, part := range parts {
		starts := f.periodStarts(part.Dates)
		if len(slices.Compact(starts)) == part.Len() {
			part.Dates = calendarDays(part.Dates)
			continue
		}
		if hasWholePeriods && part.Frequency() == Daily {
			part = part.withoutPartPeriods(f)
		}
		sampled, err := part.sample(f, by)
		if err != nil {
			return nil, err
		}
		parts[k] = sampled
	}
	return parts, nil
}

// keepSharedDays cuts the daily tables, in place, to the days on which they all have a full row.
func keepSharedDays(tables []*Table) error {
	var daily []int
	var days [][]time.Time
	for k, t := range tables {
		if t.Frequency() == Daily {
			daily = append(daily, k)
			days = append(days, calendarDays(pick(t.Dates, t.completeRows())))
		}
	}
	if len(daily) < 2 {
		return nil
	}
	shared := commonDates(days)
	if len(shared) == 0 {
		return badData("the daily tables have no date in common: %s", describeDateRanges(tables))
	}
	for _, k := range daily {
		own := calendarDays(tables[k].Dates)
		kept, lost := matchDates(own, shared)
		tables[k].recordLostInJoin(lost, own)
		tables[k] = tables[k].copyRows(kept)
	}
	return nil
}

// withoutPartPeriods returns a daily table without its first or last period, if it lacks
// trading days at that period's start or end.
func (t *Table) withoutPartPeriods(f Frequency) *Table {
	dates := calendarDays(t.datesWithValue())
	first := dates[0]
	last := dates[len(dates)-1]
	whole := dayRange{first: first, last: last}
	if hasTradingDay(f.periodStart(first), first.AddDate(0, 0, -1)) {
		whole.first = f.periodEnd(first).AddDate(0, 0, 1)
	}
	if hasTradingDay(last.AddDate(0, 0, 1), f.periodEnd(last)) {
		whole.last = f.periodStart(last).AddDate(0, 0, -1)
	}

	start, end := whole.bounds(t.Dates)
	out := t.copyRows(indices(end)[start:])
	start, end = whole.bounds(dates)
	lost := slices.Concat(dates[:start], dates[end:])
	out.recordDatedEvent(NoteLost, out.allColumns(), lost, "left out as only part of a "+f.Period())
	return out
}

// hasTradingDay reports whether markets are open on any day from first to last.
func hasTradingDay(first, last time.Time) bool {
	for day := first; !day.After(last); day = day.AddDate(0, 0, 1) {
		if !isMarketClosed(day) {
			return true
		}
	}
	return false
}

// recordUnlikeDating records that tables of frequency f, dated in different ways, were taken as alike.
func (t *Table) recordUnlikeDating(f Frequency, tables []*Table) {
	whole := slices.DeleteFunc(slices.Clone(tables), func(part *Table) bool { return part.Frequency() != f })
	if f == Daily || len(whole) < 2 {
		return
	}
	missesFirst := func(other *Table) bool { return missEachOther(f, whole[0].Dates, other.Dates) }
	if slices.ContainsFunc(whole[1:], missesFirst) {
		t.recordJointEvent(NoteAssumed, "prices dated on different days of the "+f.Period()+" are taken as alike; "+
			"if one holds averages and another closes, correlations and hedge ratios come out too low")
	}
}

// minSamplingGain is how much higher a correlation the other way of sampling must give. Of one
// random walk, the changes in averages and in closes have a correlation of only about 0.6.
const minSamplingGain = 0.15

// recordBetterSampling records it if the other way of sampling makes a sampled table move far
// more closely with one that has frequency f already.
func (t *Table) recordBetterSampling(f Frequency, by Sampling, tables []*Table) {
	var whole, sampled []int // the first column of each such table
	offset := 0
	for _, part := range tables {
		if part.Frequency() == f {
			whole = append(whole, offset)
		} else {
			sampled = append(sampled, offset)
		}
		offset += len(part.Names)
	}
	if len(whole) == 0 || len(sampled) == 0 {
		return
	}

	otherWay, name := AveragePrice, "average (AveragePrice)"
	if by == AveragePrice {
		otherWay, name = LastPrice, "last price (LastPrice)"
	}
	other, err := joinByPeriod(f, otherWay, tables)
	if err != nil {
		return // there is nothing to compare with
	}
	now := t.movesOf(whole[0], sampled[0]).correlation(0)
	then := other.movesOf(whole[0], sampled[0]).correlation(0)
	if then > minSameGoodCorrelation && then > now+minSamplingGain {
		t.recordJointEvent(NoteSampling, fmt.Sprintf("%s moves more closely with each %s's %s of %s: "+
			"a correlation of %.2f against %.2f", words.Quote(t.Names[whole[0]]), f.Period(), name,
			words.Quote(t.Names[sampled[0]]), then, now))
	}
}

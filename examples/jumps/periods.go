package main

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/support/text"
	"github.com/crudevol/crudevol/jump"
)

// crises are the paper's sub-periods, each with the date that begins it.
var crises = []struct{ date, event string }{
	{date: "1990-08-02", event: "Invasion of Kuwait and Gulf War"},
	{date: "1991-03-01"},
	{date: "2001-09-11", event: "September 11 to the Iraq War"},
	{date: "2003-03-20", event: "Invasion of Iraq"},
	{date: "2003-05-02"},
}

// crisisDates returns the dates of the crises as -breaks takes them.
func crisisDates() string {
	var dates []string
	for _, crisis := range crises {
		dates = append(dates, crisis.date)
	}
	return strings.Join(dates, ",")
}

func parseBreaks(list string) ([]time.Time, error) {
	if list == "" {
		return nil, nil
	}
	var breaks []time.Time
	for word := range strings.SplitSeq(list, ",") {
		date, err := time.Parse(time.DateOnly, strings.TrimSpace(word))
		if err != nil {
			return nil, fmt.Errorf("-breaks has %q: write dates as 2001-09-11, with commas between", word)
		}
		breaks = append(breaks, date)
	}
	return breaks, nil
}

// breaksOrQuarters returns the breaks or, if none lies within the sample, dates that cut it in four.
func breaksOrQuarters(r crudevol.Returns, breaks []time.Time) []time.Time {
	n := r.Len()
	isWithin := func(date time.Time) bool { return date.After(r.Dates[0]) && !date.After(r.Dates[n-1]) }
	if slices.ContainsFunc(breaks, isWithin) {
		return breaks
	}
	return []time.Time{r.Dates[n/4], r.Dates[n/2], r.Dates[3*n/4]}
}

// printPeriods prints the paper's Table 6: how the two prices move and jump together, in the whole
// sample and in each sub-period.
func (s *study) printPeriods() {
	table := s.periods.Table()
	if slices.ContainsFunc(s.periods, func(p jump.SubPeriod) bool { return eventOf(p) != "" }) {
		table.Columns = append(table.Columns, crudevol.Column{Name: "Event", Left: true})
		rows := table.Panels[0].Rows
		for i, period := range s.periods {
			rows[i] = append(rows[i], crudevol.TextCell(eventOf(period)))
		}
	}
	table.Notes = append(table.Notes, "The intensity is in jumps a "+s.input.Frequency.Period()+".")
	s.Heading("Sub-periods")
	s.Tabulate("sub-periods", table)
}

// eventOf names the crisis within which a sub-period lies, if there is one.
func eventOf(period jump.SubPeriod) string {
	from, to := text.Date(period.From), text.Date(period.To) // in this form dates sort as text does
	for i, crisis := range crises[:len(crises)-1] {
		if crisis.date <= from && to < crises[i+1].date {
			return crisis.event
		}
	}
	return ""
}

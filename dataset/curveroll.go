package dataset

import (
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/crudevol/crudevol/dataset/internal/words"
	"github.com/crudevol/crudevol/futures"
	"github.com/crudevol/crudevol/internal/support/text"
)

// A curve shows its own roll days. On such a day the first contract continues
// yesterday's second, and each spread between neighbours continues the next one
// out; on any other day each continues itself. One day seldom settles which, so
// the evidence is added up over months, for the calendar and for its rivals.
const (
	rollDepth    = 4  // how many contracts are looked at
	maxRollGap   = 4  // calendar days between two rows that are compared
	scaleWindow  = 60 // rows that share an estimate of the usual change
	maxRollShift = 10 // trading days by which a rival schedule is early or late

	maxDayEvidence = 4.0  // so that no single month raises the alarm
	alarmEvidence  = 20.0 // the log-likelihood ratio by which a rival must beat the calendar
)

// rollEvidence holds, for each trading day, the log-likelihood ratio of a roll since the day before against none.
type rollEvidence struct {
	dates  []time.Time
	ratios []float64 // 0 where the prices say nothing
}

func newRollEvidence(curve futures.Curve) rollEvidence {
	var rows []int
	for t, date := range curve.Dates {
		if isPresent(curve.Prices[0][t]) && curve.Contract.IsTradingDay(date) {
			rows = append(rows, t)
		}
	}
	prices := pickRows(curve.Prices[:min(len(curve.Prices), rollDepth)], rows)
	e := rollEvidence{dates: pick(curve.Dates, rows), ratios: make([]float64, len(rows))}

	e.add(prices[0], prices[1])
	for k := 0; k+2 < len(prices); k++ {
		e.add(spread(prices[k], prices[k+1]), spread(prices[k+1], prices[k+2]))
	}
	for t, ratio := range e.ratios {
		e.ratios[t] = max(-maxDayEvidence, min(ratio, maxDayEvidence))
	}
	return e
}

func spread(near, far []float64) []float64 {
	differences := make([]float64, len(near))
	for t := range near {
		differences[t] = far[t] - near[t]
	}
	return differences
}

// add weighs whether a series continues itself or the next one out.
func (e rollEvidence) add(series, next []float64) {
	for start := 1; start < len(series); start += scaleWindow {
		end := min(start+scaleWindow, len(series))
		scale := medianChange(series[max(end-scaleWindow-1, 0):end])
		for t := start; t < end; t++ {
			ratio := logDensity((series[t]-next[t-1])/scale) - logDensity((series[t]-series[t-1])/scale)
			isNextDay := !e.dates[t].After(e.dates[t-1].AddDate(0, 0, maxRollGap))
			if isNextDay && !math.IsNaN(ratio) && !math.IsInf(ratio, 0) {
				e.ratios[t] += ratio
			}
		}
	}
}

// medianChange returns the median size of the changes that are not zero, or NaN if there are none.
func medianChange(series []float64) float64 {
	const roundingError = 1e-9

	var sizes []float64
	for t := 1; t < len(series); t++ {
		size := math.Abs(series[t] - series[t-1])
		if size > roundingError {
			sizes = append(sizes, size)
		}
	}
	if len(sizes) == 0 {
		return math.NaN()
	}
	return median(sizes)
}

// logDensity is that of a change in units of the median change, less a constant:
// Student's t with 3 degrees of freedom, whose median size is 0.765.
func logDensity(change float64) float64 {
	const nu, medianSize = 3, 0.765
	x := change * medianSize
	return -(nu + 1) / 2 * math.Log1p(x*x/nu)
}

// rowAfter returns the first row after a day, and whether the rows enclose the day.
func (e rollEvidence) rowAfter(day time.Time) (int, bool) {
	t, _ := slices.BinarySearchFunc(e.dates, day.AddDate(0, 0, 1), time.Time.Compare)
	return t, t > 0 && t < len(e.dates)
}

// rollSchedule is a rival to the calendar.
type rollSchedule struct {
	description string
	lastDay     func(futures.Expiry) time.Time // of the front month, in place of the calendar's
}

// rivalSchedules returns the other built-in calendars, and the contract's own moved by some days.
func rivalSchedules(contract futures.Contract) []rollSchedule {
	var rivals []rollSchedule
	for days := 1; days <= maxRollShift; days++ {
		count := words.Count(days, "trading day")
		rivals = append(rivals,
			shiftedSchedule(contract, -days, count+" before"),
			shiftedSchedule(contract, days, count+" after"))
	}
	return append(rivals,
		contractSchedule(futures.CL, "CL"),
		contractSchedule(futures.HO, "HO and RB"),
		contractSchedule(futures.NG, "NG"),
		contractSchedule(futures.BRN, "BRN"))
}

func shiftedSchedule(contract futures.Contract, days int, when string) rollSchedule {
	return rollSchedule{
		description: fmt.Sprintf("about %s the calendar of %v", when, contract),
		lastDay:     func(e futures.Expiry) time.Time { return contract.AddTradingDays(e.LastTrade, days) },
	}
}

// contractSchedule rolls on the other contract's last trading day that is nearest to each expiry.
func contractSchedule(other futures.Contract, name string) rollSchedule {
	const halfMonth = 15 // days
	lastDay := func(e futures.Expiry) time.Time {
		from := e.LastTrade.AddDate(0, 0, -halfMonth)
		next, err := other.Expiries(from, from, 0)
		if err != nil {
			return e.LastTrade
		}
		return next[0].LastTrade
	}
	return rollSchedule{description: "on the days of " + name, lastDay: lastDay}
}

// rollFinding is a run of months in which the prices favour a rival.
type rollFinding struct {
	rival    rollSchedule
	evidence float64
	rolls    []time.Time // the rival's first day of each new front month
}

// strongestRun returns the run of months in which a rival beats the calendar by most.
func (e rollEvidence) strongestRun(rival rollSchedule, expiries []futures.Expiry) rollFinding {
	var best rollFinding
	run := rollFinding{rival: rival}
	for _, expiry := range expiries {
		own, hasOwn := e.rowAfter(expiry.LastTrade)
		other, hasOther := e.rowAfter(rival.lastDay(expiry))
		if !hasOwn || !hasOther || own == other {
			continue
		}
		run.evidence += e.ratios[other] - e.ratios[own]
		run.rolls = append(run.rolls, e.dates[other])
		if run.evidence <= 0 {
			run = rollFinding{rival: rival}
		}
		if run.evidence > best.evidence {
			best = run
		}
	}
	return best
}

// checkRollDays warns if a curve of nearest contracts rolls on other days than its calendar.
func (b *curveBuilder) checkRollDays(curve futures.Curve) {
	if len(curve.Prices) < 2 {
		return
	}
	expiries, err := b.contract.Expiries(curve.Dates[0], curve.Dates[len(curve.Dates)-1], 0)
	if err != nil {
		b.addNote(NoteRollDays, "the roll days cannot be checked: "+err.Error())
		return
	}

	evidence := newRollEvidence(curve)
	var best rollFinding
	for _, rival := range rivalSchedules(b.contract) {
		finding := evidence.strongestRun(rival, expiries)
		if finding.evidence > best.evidence {
			best = finding
		}
	}
	if best.evidence < alarmEvidence {
		return
	}

	what := fmt.Sprintf("from %s to %s the prices seem to roll %s, so that some belong to other months than "+
		"the calendar says and gains across a roll are wrong; check the contract, use prices that keep each month "+
		"to its last trading day, or give the contract the prices' own Calendar",
		text.Date(best.rolls[0]), text.Date(best.rolls[len(best.rolls)-1]), best.rival.description)
	note := plainNote(NoteRollDays, b.subject(), what)
	note.Dates = best.rolls
	b.report = append(b.report, note)
}

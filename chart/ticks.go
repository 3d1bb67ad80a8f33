package chart

import (
	"math"
	"strconv"
	"time"

	"gonum.org/v1/plot"
)

// numberTick returns a tick labelled with its value, to few enough digits to hide rounding errors.
func numberTick(value float64, digits int) plot.Tick {
	return plot.Tick{Value: value, Label: strconv.FormatFloat(value, 'g', digits, 64)}
}

// roundTicks marks an axis at multiples of 1, 2 or 5 times a power of ten, in up to eight steps.
type roundTicks struct{}

// Ticks implements [plot.Ticker].
func (roundTicks) Ticks(from, to float64) []plot.Tick {
	const (
		maxSteps = 8
		digits   = 9
		rounding = 1e-9 // of a step, so that a tick at the very end is kept
	)
	span := to - from
	power := int(math.Floor(math.Log10(span / maxSteps)))
	step := math.Pow10(power)
	for _, factor := range []float64{2, 2.5, 2} { // from 1 to 2, 5 and 10
		if span/step > maxSteps {
			step *= factor
		}
	}

	var ticks []plot.Tick
	firstMultiple := math.Ceil(from / step)
	for k := range maxSteps + 1 {
		value := (firstMultiple + float64(k)) * step
		if value <= to+rounding*step {
			ticks = append(ticks, numberTick(value, digits))
		}
	}
	return ticks
}

// headroomTicks is roundTicks that reach into the headroom, so that values up to 0.99 have a tick at 1.
type headroomTicks struct{}

// Ticks implements [plot.Ticker].
func (headroomTicks) Ticks(from, to float64) []plot.Tick {
	reach := headroom * (to - from)
	return roundTicks{}.Ticks(from-reach, to+reach)
}

// LogScale gives each plot a logarithmic vertical axis, labelled as one, so that a few spikes do not
// flatten the rest. It leaves a plot alone unless its values are positive and span a factor of 20.
func LogScale(plots ...*plot.Plot) {
	const minFactor = 20
	for _, p := range plots {
		if p != nil && !isLogarithmic(p) && p.Y.Min > 0 && p.Y.Max > minFactor*p.Y.Min {
			p.Y.Scale = withHeadroom{scale: plot.LogScale{}}
			p.Y.Tick.Marker = decadeTicks{}
			p.Y.Label.Text += "\n(log scale)"
		}
	}
}

func isLogarithmic(p *plot.Plot) bool {
	scale := p.Y.Scale
	if padded, ok := scale.(withHeadroom); ok {
		scale = padded.scale
	}
	_, ok := scale.(plot.LogScale)
	return ok
}

// decadeTicks marks a logarithmic axis at powers of ten, and at three times those if they are few.
type decadeTicks struct{}

// Ticks implements [plot.Ticker].
func (decadeTicks) Ticks(from, to float64) []plot.Tick {
	const (
		fewDecades = 3.5
		maxPowers  = 6 // beyond so many, some are skipped
		digits     = 6
	)
	decades := math.Log10(to / from)
	factors := []float64{1}
	if decades < fewDecades {
		factors = []float64{1, 3}
	}
	firstPower := int(math.Floor(math.Log10(from)))
	stride := 1 + int(decades/maxPowers)

	var ticks []plot.Tick
	for power := firstPower; math.Pow10(power) <= to; power += stride {
		for _, factor := range factors {
			value := factor * math.Pow10(power)
			if from <= value && value <= to {
				ticks = append(ticks, numberTick(value, digits))
			}
		}
	}
	return ticks
}

const (
	secondsPerDay   = 24 * 60 * 60
	secondsPerMonth = 30.4 * secondsPerDay
	monthsPerYear   = 12
)

// An axis of dates has about so many steps between its ticks. Labels of days are the wider.
const (
	maxDaySteps   = 6
	maxMonthSteps = 10
)

// dateTicks marks an axis of Unix times at up to ten whole years, months or days.
type dateTicks struct{}

// Ticks implements [plot.Ticker].
func (dateTicks) Ticks(from, to float64) []plot.Tick {
	dates, layout := tickDates(time.Unix(int64(from), 0).UTC(), to-from)
	var ticks []plot.Tick
	for _, date := range dates {
		x := float64(date.Unix())
		if from <= x && x <= to {
			ticks = append(ticks, plot.Tick{Value: x, Label: date.Format(layout)})
		}
	}
	return ticks
}

// tickDates returns evenly spaced dates that cover the given seconds from start, perhaps with
// some outside them, and the layout of their labels.
func tickDates(start time.Time, seconds float64) (dates []time.Time, layout string) {
	const (
		tooManyDays = 20 // from this step on, ticks go by months
		ends        = 2  // further dates, so that they reach past both ends
	)
	days := int(seconds/secondsPerDay/maxDaySteps) + 1
	if days < tooManyDays {
		midnight := start.Truncate(secondsPerDay * time.Second)
		for k := range maxDaySteps + ends {
			dates = append(dates, midnight.AddDate(0, 0, k*days))
		}
		return dates, time.DateOnly
	}

	// Months are counted from January of year 0, so that ticks fall on round months and years.
	months := monthStep(seconds)
	startMonth := monthsPerYear*start.Year() + int(start.Month()-time.January)
	firstMonth := startMonth / months * months
	for k := range maxMonthSteps + ends {
		month := time.January + time.Month(firstMonth+k*months)
		dates = append(dates, time.Date(0, month, 1, 0, 0, 0, 0, time.UTC))
	}
	if months < monthsPerYear {
		return dates, "2006-01"
	}
	return dates, "2006"
}

// monthStep returns the least round number of months that covers the seconds in maxMonthSteps steps.
func monthStep(seconds float64) int {
	months := 1
	for _, longer := range []int{2, 3, 6, 12, 24, 60, 120, 240, 600, 1200, 12000} {
		steps := seconds / (secondsPerMonth * float64(months))
		if steps > maxMonthSteps {
			months = longer
		}
	}
	return months
}

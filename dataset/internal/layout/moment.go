package layout

import (
	"math"
	"time"

	"github.com/crudevol/crudevol/dataset/internal/cell"
)

// moment is when a row is stamped. It takes 16 bytes, as every row of a file has one.
type moment struct {
	sinceMidnight time.Duration
	day           int32 // from 1970, as written
	offsetMinutes int16 // ahead of UTC
	zoned         bool
}

// unsettledDay is the day of a moment until the order of day and month is known.
const unsettledDay = math.MinInt32

const (
	oneDay        = 24 * time.Hour
	secondsPerDay = int64(oneDay / time.Second)
)

// momentOf returns the moment of a stamp, whose day may be unsettled.
func momentOf(stamp cell.Stamp) moment {
	m := moment{
		sinceMidnight: stamp.Clock.Since,
		day:           unsettledDay,
		offsetMinutes: int16(stamp.Clock.Offset / time.Minute),
		zoned:         stamp.Clock.Zoned,
	}
	if stamp.IsUnambiguous() {
		date, _ := stamp.Day(cell.Unsettled)
		m.setDate(date)
	}
	return m
}

func (m *moment) setDate(date time.Time) { m.day = int32(date.Unix() / secondsPerDay) }

func (m moment) hasTimeOfDay() bool { return m.sinceMidnight != 0 }

// midnight returns the start of the day as written, taken as UTC.
func (m moment) midnight() instant { return instant(m.day) * instant(oneDay) }

// exact returns the time, in UTC if the stamp has an offset.
func (m moment) exact() instant {
	return m.midnight() + instant(m.sinceMidnight-time.Duration(m.offsetMinutes)*time.Minute)
}

func (m moment) weekday() time.Weekday { return m.midnight().time().Weekday() }

// instant is a time in nanoseconds from 1970, which reach to every year that a cell can have.
type instant int64

func (i instant) time() time.Time { return time.Unix(0, int64(i)).UTC() }

package dataset

import (
	"cmp"
	"time"
	_ "time/tzdata" // so that zones have names on machines without a database of them

	"github.com/crudevol/crudevol/dataset/internal/intraday"
	"github.com/crudevol/crudevol/dataset/internal/words"
)

// Session is the part of each day that [Realize] measures, and how. The zero
// value is the session of Avdulaj and Barunik (2015): 09:30 to 16:00 in New
// York, Monday to Friday, every five minutes.
type Session struct {
	// Zone is the market's time zone, as "Europe/London". The session follows
	// its daylight saving. The default is "America/New_York".
	Zone string

	// Open and Close are times on the clock, as 9*time.Hour + 30*time.Minute.
	// Unless Open is before Close, the session opens on the day before its
	// date. If both are zero the session is the whole day in Zone, or 09:30 to
	// 16:00 if Zone is empty too.
	Open, Close time.Duration

	// Step is the spacing of the grid, a second or more. The default is five minutes.
	Step time.Duration

	// MinCoverage is the share of a day's intervals in which each asset must
	// have a price for the day to count. The default, 0.8, drops half days.
	MinCoverage float64

	// Holidays are the days to drop; see [QuietDays].
	Holidays []time.Time

	// Weekends keeps the sessions dated Saturday or Sunday.
	Weekends bool
}

// The defaults of a [Session].
const (
	defaultZone     = "America/New_York"
	defaultOpen     = 9*time.Hour + 30*time.Minute
	defaultClose    = 16 * time.Hour
	defaultStep     = 5 * time.Minute
	defaultCoverage = 0.8
)

func (s Session) minCoverage() float64 { return cmp.Or(s.MinCoverage, defaultCoverage) }

// hours checks the session and returns its hours, with the defaults filled in.
func (s Session) hours() (intraday.Hours, error) {
	if !isTimeOfDay(s.Open) || s.Open == oneDay || !isTimeOfDay(s.Close) {
		return intraday.Hours{}, badArgument("a Session from %v to %v: give times of day, as 16*time.Hour",
			s.Open, s.Close)
	}
	isShare := s.MinCoverage >= 0 && s.MinCoverage <= 1 // false for NaN
	if !isShare {
		return intraday.Hours{}, badArgument("Session.MinCoverage is %v: it must be a share from 0 to 1", s.MinCoverage)
	}

	opens, closes := s.openAndClose()
	step := cmp.Or(s.Step, defaultStep)
	maxStep := (closes - opens) / 2
	if step < time.Second || step > maxStep {
		return intraday.Hours{}, badArgument("Session.Step is %v: it must be from a second to half the session, %v",
			step, maxStep)
	}

	zone, err := loadZone("Session.Zone", cmp.Or(s.Zone, defaultZone))
	if err != nil {
		return intraday.Hours{}, err
	}
	return intraday.Hours{Zone: zone, Open: opens, Close: closes, Step: step}, nil
}

// openAndClose returns the session's ends as times since the midnight that
// starts its date. The open is negative if it falls on the day before.
func (s Session) openAndClose() (opens, closes time.Duration) {
	switch {
	case s.Open == 0 && s.Close == 0 && s.Zone == "":
		return defaultOpen, defaultClose
	case s.Close == 0:
		return s.Open, oneDay
	case s.Open >= s.Close:
		return s.Open - oneDay, s.Close
	}
	return s.Open, s.Close
}

// isTimeOfDay reports whether d is a whole number of seconds from 00:00 to 24:00.
func isTimeOfDay(d time.Duration) bool {
	return d >= 0 && d <= oneDay && d%time.Second == 0
}

// loadZone returns the time zone that a field names. It refuses "Local", which
// would make results depend on the machine.
func loadZone(field, name string) (*time.Location, error) {
	zone, err := time.LoadLocation(name)
	if err != nil || name == "Local" {
		return nil, badArgument(`%s is %s: give the name of a time zone, as "America/New_York" or "UTC"`,
			field, words.Quote(name))
	}
	return zone, nil
}

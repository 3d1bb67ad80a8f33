package dataset

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"strings"
	"time"
	_ "time/tzdata" // so that zones have names on machines without a database of them

	"github.com/crudevol/crudevol/dataset/internal/grid"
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

const defaultCoverage = 0.8

func (s Session) hours() (intraday.Hours, error) {
	const whole = 24 * time.Hour
	h := intraday.Hours{Open: s.Open, Close: s.Close, Step: cmp.Or(s.Step, 5*time.Minute)}
	switch {
	case s.Open < 0 || s.Open >= whole || s.Close < 0 || s.Close > whole || s.Open%time.Second != 0 || s.Close%time.Second != 0:
		return h, badArgument(fmt.Sprintf("a Session from %v to %v: give times of day, as 16*time.Hour", s.Open, s.Close))
	case !(s.MinCoverage >= 0 && s.MinCoverage <= 1):
		return h, badArgument(fmt.Sprintf("Session.MinCoverage is %v: it must be a share from 0 to 1", s.MinCoverage))
	case s.Open == 0 && s.Close == 0 && s.Zone == "":
		h.Open, h.Close = 9*time.Hour+30*time.Minute, 16*time.Hour
	case s.Close == 0:
		h.Close = whole
	case s.Open >= s.Close:
		h.Open -= whole
	}
	if h.Step < time.Second || h.Step > (h.Close-h.Open)/2 {
		return h, badArgument(fmt.Sprintf("Session.Step is %v: it must be from a second to half the session, %v", h.Step, (h.Close-h.Open)/2))
	}
	var err error
	h.Zone, err = loadZone("Session.Zone", cmp.Or(s.Zone, "America/New_York"))
	return h, err
}

func loadZone(field, name string) (*time.Location, error) {
	zone, err := time.LoadLocation(name)
	if err != nil || name == "Local" { // which would make results depend on the machine
		return nil, badArgument(fmt.Sprintf(`%s is %s: give the name of a time zone, as "America/New_York" or "UTC"`, field, words.Quote(name)))
	}
	return zone, nil
}

// Stamps is what the time stamps of a [Feed] mark.
type Stamps int

// The kinds of stamp.
const (
	Ticks     Stamps = iota + 1 // the moment of each price
	BarStarts                   // the start of each bar, as most vendors have it
	BarEnds                     // the end of each bar
)

// Feed is one asset's intraday bars or ticks: a text file in any layout that
// [ReadFile] reads, of any size, oldest or newest first.
type Feed struct {
	// Name is the asset's name. The default is the file's, without its extension.
	Name string

	// File is the name of the file. Set this or Reader.
	File   string
	Reader io.Reader

	// Zone is the time zone of stamps that carry no offset. There is no
	// default: a wrong guess would measure the wrong hours.
	Zone string

	// Stamps is what the stamps mark. By default a file with an open or a close
	// holds bars stamped at their start, and any other holds ticks.
	Stamps Stamps

	// Bar is the length of a bar. The default is the shortest time between two
	// of the first thousand rows.
	Bar time.Duration

	// Options are for reading the file. [WithColumns] names the price, or the
	// open and the close.
	Options []Option
}

func (f Feed) name(i int) string {
	if f.Name != "" || f.File == "" {
		return cmp.Or(f.Name, fmt.Sprint("asset ", i))
	}
	base := strings.TrimSuffix(filepath.Base(f.File), ".gz")
	return cmp.Or(strings.TrimSuffix(base, filepath.Ext(base)), base)
}

// source checks a feed and prepares to read it from r.
func (f Feed) source(r io.Reader) (intraday.Source, error) {
	s, err := newSettings(f.Options)
	if err != nil {
		return intraday.Source{}, err
	}
	if f.Stamps < 0 || f.Stamps > BarEnds || f.Bar < 0 {
		return intraday.Source{}, badArgument(fmt.Sprintf("a Feed with Stamps %d and Bar %v: use Ticks, BarStarts or BarEnds, and a positive length", f.Stamps, f.Bar))
	}
	source := intraday.Source{Options: s.layout, Stamps: intraday.Stamps(f.Stamps), Bar: f.Bar}
	if f.Zone != "" {
		if source.Zone, err = loadZone("Feed.Zone", f.Zone); err != nil {
			return intraday.Source{}, err
		}
	}
	var origin int64
	seeker, rewinds := r.(io.Seeker)
	if rewinds {
		origin, err = seeker.Seek(0, io.SeekCurrent) // fails on a pipe
		source.Rewinds = err == nil
	}
	rewinds = source.Rewinds
	source.Scan = func() (*grid.Scanner, error) {
		if rewinds {
			if _, err := seeker.Seek(origin, io.SeekStart); err != nil {
				return nil, err
			}
		}
		in, format, err := grid.Open(r, 0)
		if err != nil {
			return nil, err
		}
		if format != grid.Text {
			return nil, errors.New("intraday prices are read from text, gzipped or not; unpack an archive, or save a workbook as CSV")
		}
		return grid.NewScanner(in, s.encoding, s.layout.Separator)
	}
	return source, nil
}

package dataset

import (
	"net/http"
	"net/url"
	"slices"
	"time"

	"golang.org/x/text/encoding"

	"github.com/crudevol/crudevol/dataset/internal/cell"
	"github.com/crudevol/crudevol/dataset/internal/grid"
	"github.com/crudevol/crudevol/dataset/internal/layout"
	"github.com/crudevol/crudevol/dataset/internal/words"
	"github.com/crudevol/crudevol/internal/support/text"
)

// Option settles something that a file leaves open, or changes how a download
// is made. Most files need none: an error names the one that is wanted. A call
// ignores the options that do not concern it.
type Option func(*settings) error

// settings holds what the options of one call have set.
type settings struct {
	// For reading a file.
	layout    layout.Options
	sheet     string
	encoding  encoding.Encoding
	inArchive bool // the file was unpacked from a zip archive

	curve curveSettings

	// For a download.
	client   *http.Client
	baseURL  *url.URL
	from, to time.Time // calendar days; zero for an open end
	retries  int
}

// newSettings applies the options to the defaults, in order.
func newSettings(opts []Option) (settings, error) {
	s := settings{retries: defaultRetries}
	for i, opt := range opts {
		if opt == nil {
			return settings{}, badArgument("option %d is nil", i)
		}
		if err := opt(&s); err != nil {
			return settings{}, err
		}
	}
	return s, nil
}

// DateOrder is the order of day, month and year in dates such as 01/02/03.
type DateOrder int

// The orders for [WithDateOrder].
const (
	DayFirst   DateOrder = iota + 1 // 31/01/2024
	MonthFirst                      // 01/31/2024
	YearFirst                       // 24/01/31
)

// WithDateOrder gives the order of day and month, for a file in which no date
// shows it. Dates that can be read only one way, as 2024-01-31, are unaffected.
func WithDateOrder(order DateOrder) Option {
	return func(s *settings) error {
		if order < DayFirst || order > YearFirst {
			return badArgument("WithDateOrder(%d): use DayFirst, MonthFirst or YearFirst", order)
		}
		s.layout.Order = cell.Order(order)
		return nil
	}
}

// WithDecimalMark gives the decimal mark, '.' or ',', for a file in which no
// number shows it. The other may then separate thousands.
func WithDecimalMark(mark rune) Option {
	return func(s *settings) error {
		if mark != '.' && mark != ',' {
			return badArgument("WithDecimalMark(%q): use '.' or ','", mark)
		}
		s.layout.Mark = byte(mark)
		return nil
	}
}

// WithSeparator gives the character between cells: ',', ';', '\t', '|', or ' '
// for any run of spaces.
func WithSeparator(separator rune) Option {
	return func(s *settings) error {
		if !grid.IsSeparator(separator) {
			return badArgument(`WithSeparator(%q): use ',', ';', '\t', '|' or ' '`, separator)
		}
		s.layout.Separator = byte(separator)
		return nil
	}
}

// WithEncoding names the encoding of a text file that has no byte-order mark,
// such as "windows-1251" or "shift_jis".
func WithEncoding(name string) Option {
	return func(s *settings) error {
		named := grid.Encoding(name)
		if named == nil {
			return badArgument(`WithEncoding(%s): unknown; use a name such as "windows-1252"`, words.Quote(name))
		}
		s.encoding = named
		return nil
	}
}

// WithSheet names the sheet of a workbook to read, or the file in a zip archive.
// The default is the first visible sheet that holds a table of prices.
func WithSheet(name string) Option {
	return func(s *settings) error {
		if name == "" {
			return badArgument("WithSheet needs a name")
		}
		s.sheet = name
		return nil
	}
}

// WithDateColumn names the column that dates the rows. A column without a
// heading goes by its place, from "column1".
func WithDateColumn(name string) Option {
	return func(s *settings) error {
		if name == "" {
			return badArgument("WithDateColumn needs a name")
		}
		s.layout.DateColumn = name
		return nil
	}
}

// WithColumns reads only the named columns, so that a bad cell elsewhere does
// no harm. They may be on any sheet of a workbook. In a long table a name is a
// symbol's price ("WTI"), one of its columns ("WTI Open"), or a column of every
// symbol ("Close"). In a [Feed] it names the price, or the open and the close
// of a bar.
func WithColumns(names ...string) Option {
	names = slices.Clone(names)
	return func(s *settings) error {
		if len(names) == 0 {
			return badArgument("WithColumns needs a name")
		}
		s.layout.Columns = names
		return nil
	}
}

// WithEveningOpen says whether daily bars are stamped at their session's open on
// the evening before, and so belong to the next trading day. If so, every stamp
// from noon on is moved, or every date in a file without times. By default evening
// stamps are moved if they fall on Sundays and not on Fridays.
func WithEveningOpen(opensNextDay bool) Option {
	return func(s *settings) error {
		s.layout.Evening = layout.EveningClosesSameDay
		if opensNextDay {
			s.layout.Evening = layout.EveningOpensNextDay
		}
		return nil
	}
}

// WithMissing adds to the marks of a missing value, as "closed" or "-999".
func WithMissing(marks ...string) Option {
	marks = slices.Clone(marks)
	return func(s *settings) error {
		for _, mark := range marks {
			s.layout.Missing = append(s.layout.Missing, grid.Trim(mark))
		}
		return nil
	}
}

// WithRange limits a download to the days from one date to another, both
// included. A zero time leaves that end open.
func WithRange(from, to time.Time) Option {
	first := calendarDay(from)
	last := calendarDay(to)
	return func(s *settings) error {
		if !last.IsZero() && last.Before(first) {
			return badArgument("WithRange(%s, %s) ends before it starts", text.Date(first), text.Date(last))
		}
		s.from = first
		s.to = last
		return nil
	}
}

// WithHTTPClient makes a download use the given client. If that has no Timeout,
// a request ends after 30 seconds of silence or two minutes in all, as by default.
func WithHTTPClient(client *http.Client) Option {
	return func(s *settings) error {
		if client == nil {
			return badArgument("WithHTTPClient got nil")
		}
		s.client = client
		return nil
	}
}

// WithBaseURL sends a download to a mirror or a test server. The service's
// usual path is added to the address.
func WithBaseURL(address string) Option {
	return func(s *settings) error {
		u, err := url.Parse(address)
		if err != nil || !isBaseURL(u) {
			// The address is not shown: it may hold a password.
			return badArgument("WithBaseURL needs an http or https address without a query")
		}
		s.baseURL = u
		return nil
	}
}

// isBaseURL reports whether a service's path and query can be added to u.
func isBaseURL(u *url.URL) bool {
	isHTTP := u.Scheme == "http" || u.Scheme == "https"
	return isHTTP && u.Host != "" && u.RawQuery == ""
}

const (
	defaultRetries = 3
	maxRetries     = 10
)

// WithRetries sets how often a download repeats a request that failed for a
// passing reason, from 0 to 10. The default is 3.
func WithRetries(n int) Option {
	return func(s *settings) error {
		if n < 0 || n > maxRetries {
			return badArgument("WithRetries(%d): the count must be from 0 to %d", n, maxRetries)
		}
		s.retries = n
		return nil
	}
}

package dataset

import (
	"fmt"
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

type settings struct {
	layout   layout.Options
	sheet    string
	encoding encoding.Encoding

	client   *http.Client
	base     *url.URL
	from, to time.Time
	retries  int
}

func newSettings(opts []Option) (settings, error) {
	s := settings{retries: defaultRetries}
	for i, opt := range opts {
		if opt == nil {
			return settings{}, badArgument(fmt.Sprintf("option %d is nil", i))
		}
		if err := opt(&s); err != nil {
			return settings{}, err
		}
	}
	return s, nil
}

// require returns an error about an option unless ok.
func require(ok bool, complaint string) error {
	if ok {
		return nil
	}
	return badArgument(complaint)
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
		s.layout.Order = cell.Order(order)
		return require(order >= DayFirst && order <= YearFirst, fmt.Sprintf("WithDateOrder(%d): use DayFirst, MonthFirst or YearFirst", order))
	}
}

// WithDecimalMark gives the decimal mark, '.' or ',', for a file in which no
// number shows it. The other may then separate thousands.
func WithDecimalMark(mark rune) Option {
	return func(s *settings) error {
		s.layout.Mark = byte(mark)
		return require(mark == '.' || mark == ',', fmt.Sprintf("WithDecimalMark(%q): use '.' or ','", mark))
	}
}

// WithSeparator gives the character between cells: ',', ';', '\t', '|', or ' '
// for any run of spaces.
func WithSeparator(separator rune) Option {
	return func(s *settings) error {
		s.layout.Separator = byte(separator)
		return require(grid.IsSeparator(separator), fmt.Sprintf(`WithSeparator(%q): use ',', ';', '\t', '|' or ' '`, separator))
	}
}

// WithEncoding names the encoding of a text file that has no byte-order mark,
// such as "windows-1251" or "shift_jis".
func WithEncoding(name string) Option {
	return func(s *settings) error {
		s.encoding = grid.Encoding(name)
		return require(s.encoding != nil, fmt.Sprintf(`WithEncoding(%s): unknown; use a name such as "windows-1252"`, words.Quote(name)))
	}
}

// WithSheet names the sheet of a workbook to read. The default is the first
// visible sheet that holds a table of prices.
func WithSheet(name string) Option {
	return func(s *settings) error { s.sheet = name; return require(name != "", "WithSheet needs a name") }
}

// WithDateColumn names the column that dates the rows. A column without a
// heading goes by its place, from "column1".
func WithDateColumn(name string) Option {
	return func(s *settings) error {
		s.layout.DateColumn = name
		return require(name != "", "WithDateColumn needs a name")
	}
}

// WithColumns reads only the named columns, so that a bad cell elsewhere does
// no harm. In a [Feed] it names the price, or the open and the close of a bar.
func WithColumns(names ...string) Option {
	names = slices.Clone(names)
	return func(s *settings) error {
		s.layout.Columns = names
		return require(len(names) > 0, "WithColumns needs a name")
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
	return func(s *settings) error {
		s.from, s.to = day(from), day(to)
		return require(s.to.IsZero() || !s.to.Before(s.from), fmt.Sprintf("WithRange(%s, %s) ends before it starts", text.Date(s.from), text.Date(s.to)))
	}
}

// WithHTTPClient makes a download use the given client. The default gives each
// request two minutes.
func WithHTTPClient(client *http.Client) Option {
	return func(s *settings) error { s.client = client; return require(client != nil, "WithHTTPClient got nil") }
}

// WithBaseURL sends a download to a mirror or a test server. The service's
// usual path is added to the address.
func WithBaseURL(address string) Option {
	return func(s *settings) error {
		u, err := url.Parse(address)
		s.base = u
		// The address is not shown: it may hold a password.
		return require(err == nil && (u.Scheme == "http" || u.Scheme == "https") && u.Host != "" && u.RawQuery == "",
			"WithBaseURL needs an http or https address without a query")
	}
}

const defaultRetries, maxRetries = 3, 10

// WithRetries sets how often a download repeats a request that failed for a
// passing reason, from 0 to 10. The default is 3.
func WithRetries(n int) Option {
	return func(s *settings) error {
		s.retries = n
		return require(n >= 0 && n <= maxRetries, fmt.Sprintf("WithRetries(%d): the count must be from 0 to %d", n, maxRetries))
	}
}

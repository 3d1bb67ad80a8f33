package dataset

import (
	"errors"
	"fmt"
	"time"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/dataset/internal/layout"
	"github.com/crudevol/crudevol/internal/support/text"
)

// NonPositiveError reports a price of zero or less where a ratio of prices is
// needed, as WTI's of 20 April 2020. [Table.Differences] accepts such prices.
// It wraps [crudevol.ErrData].
type NonPositiveError struct {
	Column string
	Row    int       // counting from zero
	Date   time.Time // zero in a table without dates
	Price  float64

	advice string // what needs positive prices, and what to use instead
}

// Error names the column, the price and the date.
func (e *NonPositiveError) Error() string {
	when := fmt.Sprintf("at row %d", e.Row)
	if !e.Date.IsZero() {
		when = "on " + text.Date(e.Date)
	}
	return fmt.Sprintf("dataset: %s is %v %s: %s", text.Printable(e.Column), e.Price, when, e.advice)
}

// Unwrap returns [crudevol.ErrData].
func (e *NonPositiveError) Unwrap() error { return crudevol.ErrData }

// badData returns an error that wraps [crudevol.ErrData].
func badData(format string, args ...any) error {
	return fmt.Errorf("dataset: %w: %s", crudevol.ErrData, fmt.Sprintf(format, args...))
}

// badArgument returns an error that wraps [crudevol.ErrArgument].
func badArgument(format string, args ...any) error {
	return fmt.Errorf("dataset: %w: %s", crudevol.ErrArgument, fmt.Sprintf(format, args...))
}

// fileError wraps an error met in reading a file, whose name may be empty. It
// is a bad argument if an option does not fit the file, and otherwise bad data.
func fileError(name string, err error) error {
	kind := crudevol.ErrData
	var optionErr *layout.OptionError
	if errors.As(err, &optionErr) {
		kind = crudevol.ErrArgument
	}

	if name == "" {
		return fmt.Errorf("dataset: %w: %w", kind, err)
	}
	return fmt.Errorf("dataset: %w: %s: %w", kind, text.Printable(name), err)
}

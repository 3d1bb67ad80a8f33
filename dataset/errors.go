package dataset

import (
	"fmt"
	"time"

	"github.com/crudevol/crudevol"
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

	advice string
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

func badData(message string) error {
	return fmt.Errorf("dataset: %w: %s", crudevol.ErrData, message)
}

func badArgument(message string) error {
	return fmt.Errorf("dataset: %w: %s", crudevol.ErrArgument, message)
}

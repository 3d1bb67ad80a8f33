package futures

import (
	"cmp"
	"fmt"
	"time"

	"github.com/crudevol/crudevol"
)

// Month is the month in which a contract is delivered.
type Month struct {
	Year  int
	Month time.Month
}

// MonthOf returns the month that holds a day.
func MonthOf(day time.Time) Month { return Month{Year: day.Year(), Month: day.Month()} }

// String returns such as "March 2026".
func (m Month) String() string { return fmt.Sprintf("%v %d", m.Month, m.Year) }

// Add returns the month n later.
func (m Month) Add(n int) Month { return MonthOf(m.First().AddDate(0, n, 0)) }

// Compare returns -1 if m is before other, +1 if it is after, and 0 if they are the same.
func (m Month) Compare(other Month) int {
	return cmp.Or(cmp.Compare(m.Year, other.Year), cmp.Compare(m.Month, other.Month))
}

// First returns the first day of the month.
func (m Month) First() time.Time { return time.Date(m.Year, m.Month, 1, 0, 0, 0, 0, time.UTC) }

// Last returns the last day of the month.
func (m Month) Last() time.Time { return m.First().AddDate(0, 1, -1) }

const monthLayout = "2006-01"

// MarshalText writes such as "2026-03", and nothing for the zero value.
func (m Month) MarshalText() ([]byte, error) {
	if m == (Month{}) {
		return nil, nil
	}
	return []byte(m.First().Format(monthLayout)), m.validate()
}

// UnmarshalText reads what MarshalText writes.
func (m *Month) UnmarshalText(text []byte) error {
	if len(text) == 0 {
		*m = Month{}
		return nil
	}
	first, err := time.Parse(monthLayout, string(text))
	if err != nil {
		return fmt.Errorf("futures: %w: %q is not a month such as 2026-03", crudevol.ErrArgument, text)
	}
	*m = MonthOf(first)
	return nil
}

func (m Month) validate() error {
	if m.Month < time.January || m.Month > time.December || m.Year < firstYear || m.Year > lastYear {
		return fmt.Errorf("%w: month %d of the year %d is not one from %d to %d",
			crudevol.ErrArgument, int(m.Month), m.Year, firstYear, lastYear)
	}
	return nil
}

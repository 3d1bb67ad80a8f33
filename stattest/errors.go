package stattest

import (
	"fmt"

	"github.com/crudevol/crudevol"
)

// dataError returns an error that wraps [crudevol.ErrData].
func dataError(format string, args ...any) error {
	return fmt.Errorf("stattest: %w: %s", crudevol.ErrData, fmt.Sprintf(format, args...))
}

// argumentError returns an error that wraps [crudevol.ErrArgument].
func argumentError(format string, args ...any) error {
	return fmt.Errorf("stattest: %w: %s", crudevol.ErrArgument, fmt.Sprintf(format, args...))
}

package chart

import (
	"fmt"

	"github.com/crudevol/crudevol"
)

// dataError returns a [crudevol.ErrData] with the given reason.
func dataError(format string, args ...any) error {
	return fmt.Errorf("chart: %w: %s", crudevol.ErrData, fmt.Sprintf(format, args...))
}

// argumentError returns a [crudevol.ErrArgument] with the given reason.
func argumentError(format string, args ...any) error {
	return fmt.Errorf("chart: %w: %s", crudevol.ErrArgument, fmt.Sprintf(format, args...))
}

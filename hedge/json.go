package hedge

import (
	"log/slog"

	"github.com/crudevol/crudevol/internal/support/jsonform"
	"github.com/crudevol/crudevol/internal/support/text"
)

// MarshalJSON encodes the fields. Err keeps its message, and what [errors.Is] finds of the
// library's errors.
func (f Failure) MarshalJSON() ([]byte, error) { return jsonform.Marshal(f) }

// UnmarshalJSON decodes what MarshalJSON wrote.
func (f *Failure) UnmarshalJSON(data []byte) error { return jsonform.Unmarshal(data, f) }

// MarshalJSON encodes the fields, with the type of Path.
func (c Candidate) MarshalJSON() ([]byte, error) { return jsonform.Marshal(c) }

// UnmarshalJSON decodes what MarshalJSON wrote.
func (c *Candidate) UnmarshalJSON(data []byte) error { return jsonform.Unmarshal(data, c) }

// LogValue gives package slog the row, the date if there is one, and the error.
func (f Failure) LogValue() slog.Value {
	attrs := []slog.Attr{slog.Int("row", f.Row)}
	if !f.Date.IsZero() {
		attrs = append(attrs, slog.String("date", text.Date(f.Date)))
	}
	return slog.GroupValue(append(attrs, slog.Any("error", f.Err))...)
}

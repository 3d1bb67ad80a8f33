package dataset

import (
	"encoding/json"
	"fmt"
	"slices"
	"time"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/futures"
	"github.com/crudevol/crudevol/internal/numeric/sym"
	"github.com/crudevol/crudevol/internal/support/archive"
	"github.com/crudevol/crudevol/internal/support/jsonform"
)

func init() { archive.Register(&Realized{}) }

// realizedFields is a Realized without its methods.
type realizedFields Realized

// realizedJSON is a Realized in JSON.
type realizedJSON struct {
	realizedFields
	Cov [][]float64 // for each day, the lower triangle by rows
}

// MarshalJSON encodes the fields, and as Cov the lower triangle of each day's covariances, by rows.
func (r Realized) MarshalJSON() ([]byte, error) {
	return json.Marshal(realizedJSON{realizedFields: realizedFields(r), Cov: r.cov})
}

// UnmarshalJSON decodes what MarshalJSON wrote.
func (r *Realized) UnmarshalJSON(data []byte) error {
	if err := jsonform.CheckTarget(r); err != nil {
		return fmt.Errorf("dataset: %w: %w", crudevol.ErrFormat, err)
	}
	var form realizedJSON
	if err := json.Unmarshal(data, &form); err != nil {
		return err
	}
	misfits := func(day []float64) bool { return len(day) != sym.Size(form.Returns.Dim()) }
	if len(form.Cov) > 0 && (len(form.Cov) != form.Returns.Len() || slices.ContainsFunc(form.Cov, misfits)) {
		return fmt.Errorf("dataset: %w: the realized covariances do not match the returns", crudevol.ErrFormat)
	}
	*r = Realized(form.realizedFields)
	r.cov = form.Cov
	return nil
}

// tableJSON is a Table in JSON.
type tableJSON struct {
	Dates   []time.Time
	Names   []string
	Values  [][]float64
	Aliases [][]string
	Facts   []factsJSON
	Events  []eventJSON
	Err     error
}

// factsJSON is a columnFacts in JSON.
type factsJSON struct {
	Origin  int
	Unit    futures.PriceUnit
	HasUnit bool
}

// eventJSON is an event in JSON.
type eventJSON struct {
	Kind    NoteKind
	Columns []int
	Dates   []time.Time
	Source  string
	What    string
	IsJoint bool
}

// MarshalJSON encodes the fields, with "NaN" for a missing value, and what the table knows of its
// headings, its units and its reading.
func (t Table) MarshalJSON() ([]byte, error) {
	form := tableJSON{Dates: t.Dates, Names: t.Names, Values: t.Values, Aliases: t.aliases, Err: t.err}
	for _, f := range t.facts {
		form.Facts = append(form.Facts, factsJSON{Origin: f.origin, Unit: f.unit, HasUnit: f.hasUnit})
	}
	for _, e := range t.events {
		form.Events = append(form.Events, eventJSON{
			Kind: e.kind, Columns: e.columns, Dates: e.dates, Source: e.source, What: e.what, IsJoint: e.isJoint,
		})
	}
	return jsonform.Marshal(form)
}

// UnmarshalJSON decodes what MarshalJSON wrote.
func (t *Table) UnmarshalJSON(data []byte) error {
	if err := jsonform.CheckTarget(t); err != nil {
		return fmt.Errorf("dataset: %w: %w", crudevol.ErrFormat, err)
	}
	form := tableJSON{Dates: t.Dates, Names: t.Names, Values: t.Values}
	if err := jsonform.Unmarshal(data, &form); err != nil {
		return err
	}
	decoded := Table{Dates: form.Dates, Names: form.Names, Values: form.Values, aliases: form.Aliases, err: form.Err}
	for _, f := range form.Facts {
		decoded.facts = append(decoded.facts, columnFacts{origin: f.Origin, unit: f.Unit, hasUnit: f.HasUnit})
	}
	for _, e := range form.Events {
		if len(e.Columns) > 0 && slices.Min(e.Columns) < 0 {
			return fmt.Errorf("dataset: %w: an event of the table names a negative column", crudevol.ErrFormat)
		}
		decoded.events = append(decoded.events, event{
			kind: e.Kind, columns: e.Columns, dates: e.Dates, source: e.Source, what: e.What, isJoint: e.IsJoint,
		})
	}
	*t = decoded
	return nil
}

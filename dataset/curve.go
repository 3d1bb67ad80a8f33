package dataset

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/crudevol/crudevol/dataset/internal/words"
	"github.com/crudevol/crudevol/futures"
)

// curveSettings holds the options that concern a curve.
type curveSettings struct {
	nearest []string
	quote   *futures.PriceUnit // nil unless the caller gives one
	fuel    futures.Fuel
}

// WithNearest names the columns that hold a curve's nearest contracts, the
// front month first, where their headings do not tell.
func WithNearest(columns ...string) Option {
	columns = slices.Clone(columns)
	return func(s *settings) error {
		if len(columns) == 0 {
			return badArgument("WithNearest needs a name")
		}
		s.curve.nearest = columns
		return nil
	}
}

// WithQuote says how a curve's prices are quoted, such as in cents a gallon, so
// that they are converted to dollars per the contract's unit, which a zero Per
// stands for. The fuel matters only between volume, mass and energy.
func WithQuote(quote futures.PriceUnit, fuel futures.Fuel) Option {
	return func(s *settings) error {
		s.curve.quote = &quote
		s.curve.fuel = fuel
		return nil
	}
}

// Curve returns the futures curve of a contract from the table's columns, which
// it tells by their names, as [ReadCurve] does.
func (t *Table) Curve(contract futures.Contract, opts ...Option) (futures.Curve, Report, error) {
	return NewCurve([]*Table{t}, contract, opts...)
}

// NewCurve is [Table.Curve] for several tables, whose dates may differ. To give
// a table of one contract its month, take its [Table.Price] and use
// [Table.Rename], with a name such as "CLZ25".
func NewCurve(tables []*Table, contract futures.Contract, opts ...Option) (futures.Curve, Report, error) {
	b, err := newCurveBuilder(contract, opts)
	if err != nil {
		return futures.Curve{}, nil, err
	}
	if len(tables) == 0 {
		return futures.Curve{}, nil, badArgument("NewCurve needs at least one table")
	}
	for _, t := range tables {
		if err := t.checkDated("Curve"); err != nil {
			return futures.Curve{}, nil, err
		}
		b.sources = append(b.sources, &curveSource{table: t})
	}
	return b.build()
}

// curveBuilder makes one curve.
type curveBuilder struct {
	contract futures.Contract
	settings settings
	names    vocabulary
	sources  []*curveSource
	report   Report
}

func newCurveBuilder(contract futures.Contract, opts []Option) (*curveBuilder, error) {
	s, err := newSettings(opts)
	if err != nil {
		return nil, err
	}
	if err := contract.Validate(); err != nil {
		return nil, fmt.Errorf("dataset: %w", err)
	}
	return &curveBuilder{contract: contract, settings: s, names: vocabularyOf(contract)}, nil
}

func (b *curveBuilder) build() (futures.Curve, Report, error) {
	columns, err := b.chooseColumns()
	if err != nil {
		return futures.Curve{}, nil, err
	}
	b.noteReading(columns)

	curve, err := b.place(columns)
	if err != nil {
		return futures.Curve{}, nil, err
	}
	if err := b.convert(curve, columns); err != nil {
		return futures.Curve{}, nil, err
	}
	if err := curve.Validate(); err != nil {
		return futures.Curve{}, nil, fmt.Errorf("dataset: %w", err)
	}

	b.inspect(curve)
	b.noteMarks(columns)
	if !columns[0].label.isDated() {
		b.checkRollDays(curve)
	}
	return curve, b.report, nil
}

// convert turns the curve's prices into dollars per the contract's unit.
func (b *curveBuilder) convert(curve futures.Curve, columns []curveColumn) error {
	own := futures.PriceUnit{Per: b.contract.Unit}
	if b.settings.curve.quote == nil {
		return checkStatedUnits(columns, own)
	}
	quote := *b.settings.curve.quote
	quote.Per = cmp.Or(quote.Per, own.Per)
	if quote == own {
		return nil
	}

	factor, err := futures.ConvertPrice(1, quote, own, b.settings.curve.fuel)
	if err != nil {
		return fmt.Errorf("dataset: WithQuote: %w", err)
	}
	for _, prices := range curve.Prices {
		for t := range prices {
			prices[t] *= factor
		}
	}
	b.addNote(NoteAdjusted, fmt.Sprintf("prices converted from %v to %v", quote, own))
	return nil
}

// checkStatedUnits refuses a column whose heading gives another unit than the contract's.
func checkStatedUnits(columns []curveColumn, own futures.PriceUnit) error {
	for _, c := range columns {
		stated, _ := c.source.table.unitOf(c.index)
		stated.Per = cmp.Or(stated.Per, own.Per)
		if stated != own {
			return badData("%s seems to be in %v, and the contract is quoted in %v; say which it is with WithQuote",
				words.Quote(c.heading()), stated, own)
		}
	}
	return nil
}

// subject is what the notes on the whole curve are about.
func (b *curveBuilder) subject() []string { return []string{b.contract.Symbol} }

func (b *curveBuilder) addNote(kind NoteKind, what string) {
	b.report = append(b.report, plainNote(kind, b.subject(), what))
}

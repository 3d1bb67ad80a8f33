package crudevol

import (
	"fmt"
	"math"
	"slices"
	"sort"
	"time"

	"gonum.org/v1/gonum/mat"

	"github.com/crudevol/crudevol/internal/numeric/vec"
	"github.com/crudevol/crudevol/internal/support/text"
)

// Returns holds the returns of one or more assets over the same periods,
// oldest first, in any units. The library never changes one.
//
// Slice, Between and Select share memory with their receiver. If one of them
// is misused it gives empty Returns that remember the mistake, and Validate,
// like every function that takes Returns, reports it.
type Returns struct {
	Dates    []time.Time // optional; the end of each period, ascending
	Names    []string    // optional; one per asset
	Values   [][]float64 // Values[asset][t]
	Levels   [][]float64 // optional; the level each return ends at, in the returns' units
	Realized [][]float64 // optional; realized variances, in the returns' units squared

	// Regressors are optional, and belong to no one asset. Row t holds what was known before return t.
	Regressors []Regressor `json:",omitempty"`

	err error
}

// NewReturns returns the given series, one per asset, without copying them.
func NewReturns(assets ...[]float64) Returns {
	return Returns{Values: assets}
}

// FromMatrix copies a matrix with a row per period and a column per asset.
func FromMatrix(m mat.Matrix) Returns {
	dense, isDense := m.(*mat.Dense)
	if m == nil || (isDense && dense == nil) {
		return Returns{err: fmt.Errorf("%w: FromMatrix got a nil matrix", ErrArgument)}
	}
	_, assets := m.Dims()
	values := make([][]float64, assets)
	for i := range values {
		values[i] = mat.Col(nil, i, m)
	}
	return Returns{Values: values}
}

// Matrix copies the values into a matrix with a row per period and a column
// per asset.
func (r Returns) Matrix() (*mat.Dense, error) {
	if err := r.Validate(); err != nil {
		return nil, err
	}
	m := mat.NewDense(r.Len(), r.Dim(), nil)
	for i, values := range r.Values {
		m.SetCol(i, values)
	}
	return m, nil
}

// Len returns the number of periods.
func (r Returns) Len() int {
	if len(r.Values) == 0 {
		return 0
	}
	return len(r.Values[0])
}

// Dim returns the number of assets.
func (r Returns) Dim() int { return len(r.Values) }

// Name returns the name of asset i, or "asset i" if it has none.
func (r Returns) Name(i int) string {
	if i >= 0 && i < len(r.Names) && r.Names[i] != "" {
		return r.Names[i]
	}
	return fmt.Sprintf("asset %d", i)
}

// When describes period t for a message: "on 2020-04-20", or "at row 17",
// counting from zero, if there are no dates.
func (r Returns) When(t int) string {
	if t >= 0 && t < len(r.Dates) {
		return "on " + text.Date(r.Dates[t])
	}
	return fmt.Sprintf("at row %d", t)
}

// Slice returns periods i to j-1.
func (r Returns) Slice(i, j int) Returns {
	if err := r.checkShape(); err != nil {
		return Returns{err: err}
	}
	if i < 0 || j < i || j > r.Len() {
		return Returns{err: fmt.Errorf("%w: Slice(%d, %d) of %d returns", ErrArgument, i, j, r.Len())}
	}
	out := Returns{
		Names:      r.Names,
		Values:     sliceEach(r.Values, i, j),
		Levels:     sliceEach(r.Levels, i, j),
		Realized:   sliceEach(r.Realized, i, j),
		Regressors: sliceRegressors(r.Regressors, i, j),
	}
	if len(r.Dates) > 0 {
		out.Dates = r.Dates[i:j:j]
	}
	return out
}

// sliceEach returns elements i to j-1 of each column, without room to append over those that follow.
func sliceEach(columns [][]float64, i, j int) [][]float64 {
	var out [][]float64
	for _, column := range columns {
		out = append(out, column[i:j:j])
	}
	return out
}

// Between returns the periods dated from one date to another, both included.
// A zero time leaves that end open.
func (r Returns) Between(from, to time.Time) Returns {
	if err := r.checkShape(); err != nil {
		return Returns{err: err}
	}
	if len(r.Dates) != r.Len() {
		return Returns{err: fmt.Errorf("%w: Between needs dates and these returns have none; use Slice", ErrData)}
	}
	if !to.IsZero() && to.Before(from) {
		err := fmt.Errorf("%w: Between(%s, %s) ends before it starts", ErrArgument, text.Date(from), text.Date(to))
		return Returns{err: err}
	}
	if err := r.checkDates(); err != nil {
		return Returns{err: err}
	}

	start := sort.Search(r.Len(), func(t int) bool { return !r.Dates[t].Before(from) })
	end := sort.Search(r.Len(), func(t int) bool { return !to.IsZero() && r.Dates[t].After(to) })
	return r.Slice(start, end)
}

// Select returns the given assets, in the order given, with all the regressors.
func (r Returns) Select(assets ...int) Returns {
	if err := r.checkShape(); err != nil {
		return Returns{err: err}
	}
	for _, i := range assets {
		if i < 0 || i >= r.Dim() {
			return Returns{err: fmt.Errorf("%w: Select(%d) of %d assets", ErrArgument, i, r.Dim())}
		}
	}
	return Returns{
		Dates:      r.Dates,
		Names:      pick(r.Names, assets),
		Values:     pick(r.Values, assets),
		Levels:     pick(r.Levels, assets),
		Realized:   pick(r.Realized, assets),
		Regressors: r.Regressors,
	}
}

// pick returns the elements of s at the given indices, or nil if s is empty.
func pick[E string | []float64](s []E, indices []int) []E {
	if len(s) == 0 {
		return nil
	}
	out := make([]E, len(indices))
	for k, i := range indices {
		out[k] = s[i]
	}
	return out
}

// Validate reports whether r is usable: not empty, every part of the same
// size, dates ascending, values and regressors finite. Levels and realized variances are
// checked further by the models that read them.
func (r Returns) Validate() error {
	if err := r.checkShape(); err != nil {
		return err
	}
	if r.Len() == 0 {
		return fmt.Errorf("%w: there are no returns", ErrData)
	}
	if err := r.checkDates(); err != nil {
		return err
	}
	for i, values := range r.Values {
		if !vec.Finite(values) {
			t := slices.IndexFunc(values, notFinite)
			return fmt.Errorf("%w: %s is %v %s: returns must be finite; drop that period",
				ErrData, text.Printable(r.Name(i)), values[t], r.When(t))
		}
	}
	return r.checkRegressors(ErrData)
}

// notFinite reports whether x is NaN or infinite.
func notFinite(x float64) bool { return !(math.Abs(x) <= math.MaxFloat64) }

// checkDates reports the first date that is not later than the one before it.
func (r Returns) checkDates() error {
	var lastSecond int64
	for t := range r.Dates {
		// Comparing whole seconds is quicker than After, and settles nearly every case.
		second := r.Dates[t].Unix()
		if second <= lastSecond && t > 0 && !r.Dates[t].After(r.Dates[t-1]) {
			return fmt.Errorf("%w: %s at row %d follows %s: dates must ascend without repeats",
				ErrData, text.Date(r.Dates[t]), t, text.Date(r.Dates[t-1]))
		}
		lastSecond = second
	}
	return nil
}

// checkShape reports a mistake that r remembers, or parts of r that differ in size.
func (r Returns) checkShape() error {
	if r.err != nil {
		return r.err
	}
	if len(r.Names) != 0 && len(r.Names) != r.Dim() {
		return fmt.Errorf("%w: %d names for %d assets", ErrData, len(r.Names), r.Dim())
	}
	if err := r.checkColumns("returns", r.Values); err != nil {
		return err
	}
	if err := r.checkColumns("levels", r.Levels); err != nil {
		return err
	}
	if err := r.checkColumns("realized variances", r.Realized); err != nil {
		return err
	}
	if len(r.Dates) != 0 && len(r.Dates) != r.Len() {
		return fmt.Errorf("%w: %d dates for %d returns", ErrData, len(r.Dates), r.Len())
	}
	return r.checkRegressorLengths()
}

// checkColumns checks that one part of r is absent, or has a full column for each asset.
func (r *Returns) checkColumns(what string, columns [][]float64) error {
	if len(columns) != 0 && len(columns) != r.Dim() {
		return fmt.Errorf("%w: %d columns of %s for %d assets", ErrData, len(columns), what, r.Dim())
	}
	for i, column := range columns {
		if len(column) != r.Len() {
			return fmt.Errorf("%w: %s has %d %s but %s has %d returns: every series must cover the same periods",
				ErrData, text.Printable(r.Name(i)), len(column), what, text.Printable(r.Name(0)), r.Len())
		}
	}
	return nil
}

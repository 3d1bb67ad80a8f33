// Package regress is what the mean and the variance equations share of their regressors: the sum
//
//	Σ Coef·x[t]
//
// over named series x, whose row t is known before return t.
package regress

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/numeric/vec"
	"github.com/crudevol/crudevol/internal/support/text"
)

// maxTerms keeps absurd models from exhausting memory.
const maxTerms = 100

// Term is one regressor of an equation.
type Term struct {
	Name    string
	Coef    float64
	Average float64 // of the regressor, in the sample that was fitted
}

// Terms are the regressors of one equation.
type Terms []Term

// Row is one period's regressors.
type Row = []crudevol.RegressorValue

// Find returns the named regressor's value in a row, and whether it has one.
func Find(row Row, name string) (value float64, ok bool) {
	for _, x := range row {
		if x.Name == name {
			return x.Value, true
		}
	}
	return 0, false
}

// Sum returns Σ Coef·x for a row that has every term's regressor.
func (ts Terms) Sum(row Row) float64 {
	var sum float64
	for _, term := range ts {
		x, _ := Find(row, term.Name)
		sum += term.Coef * x
	}
	return sum
}

// AtAverages returns Σ Coef·Average.
func (ts Terms) AtAverages() float64 {
	var sum float64
	for _, term := range ts {
		sum += term.Coef * term.Average
	}
	return sum
}

// Names returns the regressors' names.
func (ts Terms) Names() (names []string) {
	for _, term := range ts {
		names = append(names, term.Name)
	}
	return names
}

// Coefs returns the coefficients.
func (ts Terms) Coefs() (coefs []float64) {
	for _, term := range ts {
		coefs = append(coefs, term.Coef)
	}
	return coefs
}

// Union returns the names of every list, each once and in the order in which they first appear.
func Union(lists ...[]string) (names []string) {
	for _, name := range slices.Concat(lists...) {
		if !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	return names
}

// List returns names as they stand in a model's title.
func List(names []string) string { return text.Printable(strings.Join(names, " + ")) }

// CheckNames reports whether each term has a name of its own. field is the public model's, for the error.
func (ts Terms) CheckNames(field string) error {
	if len(ts) > maxTerms {
		return fmt.Errorf("%w: %s has %d terms, and the limit is %d", crudevol.ErrParams, field, len(ts), maxTerms)
	}
	names := ts.Names()
	for k, name := range names {
		if name == "" || !utf8.ValidString(name) {
			return fmt.Errorf("%w: %s[%d] is named %q: give it the Name of one of the returns' Regressors",
				crudevol.ErrParams, field, k, name)
		}
		if slices.Contains(names[:k], name) {
			return fmt.Errorf("%w: %s names %q twice", crudevol.ErrParams, field, name)
		}
	}
	return nil
}

// Validate is CheckNames for terms that have values, which must be finite.
func (ts Terms) Validate(field string) error {
	for k, term := range ts {
		if !vec.Finite([]float64{term.Coef, term.Average}) {
			return fmt.Errorf("%w: %s[%d] has a Coef of %v and an Average of %v: both must be finite",
				crudevol.ErrParams, field, k, term.Coef, term.Average)
		}
	}
	return ts.CheckNames(field)
}

// Column is a regressor in a sample.
type Column struct {
	Values       []float64
	Mean, StdDev float64
}

// ColumnOf returns the named regressor of r, which [Terms.CheckSample] has found there.
func ColumnOf(r crudevol.Returns, name string) Column {
	values, _ := r.Regressor(name)
	c := Column{Values: values, Mean: vec.Mean(values)}
	var squares float64
	for _, x := range values {
		squares += (x - c.Mean) * (x - c.Mean)
	}
	c.StdDev = math.Sqrt(squares / float64(len(values)))
	return c
}

// Centred returns the values less their mean, in a new slice.
func (c Column) Centred() []float64 {
	centred := make([]float64, len(c.Values))
	vec.Affine(centred, -c.Mean, 1, c.Values)
	return centred
}

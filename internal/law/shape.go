// Package law connects the laws of package dist to models: as parameters to
// estimate, and as the conditional laws that make up a path.
package law

import (
	"fmt"
	"slices"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/dist"
	"github.com/crudevol/crudevol/internal/mle"
)

// Family is a kind of error law.
type Family int

// The families of package dist.
const (
	Normal Family = iota
	StudentT
)

// The range in which degrees of freedom are estimated. At the top of it the law
// is normal for every practical purpose, so that the t nests the normal.
const (
	minNu = 2.01
	maxNu = 1e6
)

// Shape is an error law with its parameters as a list.
type Shape struct {
	Family Family
	Values []float64
}

// ShapeOf returns a copy of d. A nil d is the normal law, and a nil pointer the
// zero value of its type.
func ShapeOf(d dist.Law) Shape {
	switch d := d.(type) {
	case dist.StudentT:
		return Shape{StudentT, []float64{d.Nu}}
	case *dist.StudentT:
		return ShapeOf(orZero(d))
	}
	return Shape{}
}

func orZero[L dist.Law](p *L) (zero L) {
	if p == nil {
		return zero
	}
	return *p
}

// Dist returns the law as users hold it.
func (s Shape) Dist() dist.Law {
	if s.Family == StudentT {
		return &dist.StudentT{Nu: s.Values[0]}
	}
	return &dist.Normal{}
}

// Replace returns what a model's Dist field becomes after a fit: a new law if
// there were parameters to estimate, so that two models given one law do not
// overwrite each other's.
func (s Shape) Replace(old dist.Law) dist.Law {
	if s.Family == Normal {
		return old
	}
	return s.Dist()
}

// With returns the law with its parameters taken from the end of x.
func (s Shape) With(x []float64) Shape {
	return Shape{s.Family, slices.Clone(x[len(x)-len(s.Values):])}
}

// String describes the law for a model's title.
func (s Shape) String() string { return s.Dist().String() + " errors" }

// Layout returns the law's parameters, labelled with the given assets.
func (s Shape) Layout(sample mle.Sample, assets ...int) mle.Layout {
	var l mle.Layout
	if s.Family == StudentT {
		l.Params = append(l.Params, mle.Param{
			Name: sample.ParamName("nu", 1, assets...), Lower: minNu, Upper: maxNu, Null: maxNu, Reciprocal: true,
		})
	}
	return l
}

// Start returns parameters typical of daily returns.
func (s Shape) Start() []float64 {
	if s.Family == StudentT {
		return []float64{7}
	}
	return nil
}

// Nested returns the next simpler family, if there is one.
func (s Shape) Nested() (Shape, bool) { return Shape{}, s.Family != Normal }

// Nu returns the degrees of freedom of an elliptical law, or 0 for the normal.
func (s Shape) Nu() float64 {
	if s.Family == StudentT {
		return s.Values[0]
	}
	return 0
}

func checkPoint(x []float64, dim int) error {
	if len(x) != dim {
		return fmt.Errorf("crudevol: %w: %d values for a law of %d assets", crudevol.ErrArgument, len(x), dim)
	}
	if i := slices.IndexFunc(x, func(v float64) bool { return v-v != 0 }); i >= 0 {
		return fmt.Errorf("crudevol: %w: value %d is %v", crudevol.ErrArgument, i, x[i])
	}
	return nil
}

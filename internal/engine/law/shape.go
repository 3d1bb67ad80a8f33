// Package law connects the laws of package dist to models: as parameters to
// estimate, and as the conditional laws that make up a path.
package law

import (
	"fmt"
	"slices"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/dist"
	"github.com/crudevol/crudevol/internal/engine/mle"
)

// Family is a kind of error law.
type Family int

// The families of package dist.
const (
	Normal Family = iota
	StudentT
	SkewT
	GED
)

// maxNu is the most degrees of freedom that are estimated. The law is then normal
// for every practical purpose, so that the t nests the normal.
const maxNu = 1e6

var degrees = mle.Param{Name: "nu", Lower: 2.01, Upper: maxNu, Null: maxNu, Reciprocal: true}

// families says how to estimate each family.
var families = [...]struct {
	params []mle.Param
	start  []float64 // typical of daily returns
	nests  Family
	dist   func(x []float64) dist.Law
}{
	Normal:   {dist: func([]float64) dist.Law { return &dist.Normal{} }},
	StudentT: {[]mle.Param{degrees}, []float64{7}, Normal, func(x []float64) dist.Law { return &dist.StudentT{Nu: x[0]} }},
	SkewT: {
		[]mle.Param{degrees, mle.Bounded("lambda", -0.995, 0.995)}, []float64{7, 0}, StudentT,
		func(x []float64) dist.Law { return &dist.SkewT{Nu: x[0], Lambda: x[1]} },
	},
	GED: {
		[]mle.Param{{Name: "nu", Lower: 0.3, Upper: 50, Null: 2, Reciprocal: true}}, []float64{1.4}, Normal,
		func(x []float64) dist.Law { return &dist.GED{Nu: x[0]} },
	},
}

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
	case dist.SkewT:
		return Shape{SkewT, []float64{d.Nu, d.Lambda}}
	case dist.GED:
		return Shape{GED, []float64{d.Nu}}
	case *dist.StudentT:
		return ShapeOf(orZero(d))
	case *dist.SkewT:
		return ShapeOf(orZero(d))
	case *dist.GED:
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
func (s Shape) Dist() dist.Law { return families[s.Family].dist(s.Values) }

// Replace returns what a model's Dist field becomes after a fit: a new law if
// there were parameters to estimate, so that two models given one law do not
// overwrite each other's.
func (s Shape) Replace(old dist.Law) dist.Law {
	if s.Family == Normal {
		return old
	}
	return s.Dist()
}

// At returns the law with the parameters at the end of x, which it shares.
func (s Shape) At(x []float64) Shape { return Shape{s.Family, x[len(x)-len(s.Values):]} }

// With is At with a copy of them.
func (s Shape) With(x []float64) Shape { return Shape{s.Family, slices.Clone(s.At(x).Values)} }

// String describes the law for a model's title.
func (s Shape) String() string { return s.Dist().String() + " errors" }

// Layout returns the law's parameters, labelled with the given assets.
func (s Shape) Layout(sample mle.Sample, assets ...int) mle.Layout {
	l := mle.Layout{Params: slices.Clone(families[s.Family].params)}
	for k, p := range l.Params {
		l.Params[k].Name = sample.ParamName(p.Name, 1, assets...)
	}
	if s.Family == GED {
		l.Rough = append(l.Rough, func(x []float64) bool { return x[0] < 1.7 })
	}
	return l
}

// Unset reports whether the law has parameters, and has been given none.
func (s Shape) Unset() bool { return len(s.Values) > 0 && s.Values[0] == 0 }

// Start returns parameters typical of daily returns.
func (s Shape) Start() []float64 { return slices.Clone(families[s.Family].start) }

// Nested returns the next simpler family, if there is one.
func (s Shape) Nested() (Shape, bool) {
	simpler := families[s.Family].nests
	return Shape{simpler, families[simpler].start}, s.Family != Normal
}

// Elliptical reports whether the law has a form for several assets.
func (s Shape) Elliptical() bool { return s.Family == Normal || s.Family == StudentT }

// Nu returns the degrees of freedom of a t law, or 0 for another.
func (s Shape) Nu() float64 {
	if s.Family == StudentT || s.Family == SkewT {
		return s.Values[0]
	}
	return 0
}

// CheckPoint reports whether x is a finite point of a law of dim assets.
func CheckPoint(x []float64, dim int) error {
	if len(x) != dim {
		return fmt.Errorf("crudevol: %w: %d values for a law of %d assets", crudevol.ErrArgument, len(x), dim)
	}
	if i := slices.IndexFunc(x, func(v float64) bool { return v-v != 0 }); i >= 0 {
		return fmt.Errorf("crudevol: %w: value %d is %v", crudevol.ErrArgument, i, x[i])
	}
	return nil
}

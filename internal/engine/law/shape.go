// Package law connects the distributions (laws) of package dist to models: as parameters to
// estimate, and as the conditional distributions that make up a path.
package law

import (
	"fmt"
	"slices"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/dist"
	"github.com/crudevol/crudevol/internal/engine/mle"
)

// Family is a kind of error distribution.
type Family int

// The families of package dist.
const (
	Normal Family = iota
	StudentT
	SkewT
	GED
)

// maxNu is the most degrees of freedom that are estimated. The distribution is then normal
// for every practical purpose, so that the t nests the normal.
const maxNu = 1e6

// The positions of a distribution's parameters.
const (
	atNu = iota
	atLambda
)

// roughGEDNu is the ν below which the GED's density has a kink at zero, or as good as one.
const roughGEDNu = 1.7

// The bounds keep each distribution clear of where it degenerates: a t has no variance at ν = 2,
// and a skewed t only one side at |λ| = 1.
var (
	studentNu  = mle.Param{Name: "nu", Lower: 2.01, Upper: maxNu, Null: maxNu, Reciprocal: true}
	skewLambda = mle.Bounded("lambda", -0.995, 0.995)
	gedNu      = mle.Param{Name: "nu", Lower: 0.3, Upper: 50, Null: 2, Reciprocal: true}
)

// familySpec says how to estimate a family.
type familySpec struct {
	params []mle.Param
	start  []float64 // typical of daily returns
	nests  Family    // the next simpler family
	dist   func(x []float64) dist.Law
	mirror func(x []float64) dist.Law // the distribution of −z; nil if the family is symmetric
}

var families = [...]familySpec{
	Normal: {
		dist: func([]float64) dist.Law { return &dist.Normal{} },
	},
	StudentT: {
		params: []mle.Param{studentNu},
		start:  []float64{7},
		nests:  Normal,
		dist:   func(x []float64) dist.Law { return &dist.StudentT{Nu: x[atNu]} },
	},
	SkewT: {
		params: []mle.Param{studentNu, skewLambda},
		start:  []float64{7, 0},
		nests:  StudentT,
		dist:   func(x []float64) dist.Law { return &dist.SkewT{Nu: x[atNu], Lambda: x[atLambda]} },
		mirror: func(x []float64) dist.Law { return dist.SkewT{Nu: x[atNu], Lambda: -x[atLambda]} },
	},
	GED: {
		params: []mle.Param{gedNu},
		start:  []float64{1.4},
		nests:  Normal,
		dist:   func(x []float64) dist.Law { return &dist.GED{Nu: x[atNu]} },
	},
}

// Shape is a distribution of errors, of zero mean and unit variance, with its parameters as a list.
type Shape struct {
	Family Family
	Values []float64
}

// ShapeOf returns a copy of d. A nil d is the normal distribution, and a nil pointer the
// zero value of its type.
func ShapeOf(d dist.Law) Shape {
	switch d := d.(type) {
	case dist.StudentT:
		return Shape{Family: StudentT, Values: []float64{d.Nu}}
	case dist.SkewT:
		return Shape{Family: SkewT, Values: []float64{d.Nu, d.Lambda}}
	case dist.GED:
		return Shape{Family: GED, Values: []float64{d.Nu}}
	case *dist.StudentT:
		return ShapeOf(orZero(d))
	case *dist.SkewT:
		return ShapeOf(orZero(d))
	case *dist.GED:
		return ShapeOf(orZero(d))
	}
	return Shape{}
}

// orZero returns *p, or the zero value if p is nil.
func orZero[L dist.Law](p *L) (zero L) {
	if p == nil {
		return zero
	}
	return *p
}

// Dist returns the distribution as users hold it.
func (s Shape) Dist() dist.Law { return families[s.Family].dist(s.Values) }

// Replace returns what a model's Dist field becomes after a fit: a new distribution if
// there were parameters to estimate, so that two models given one distribution do not
// overwrite each other's.
func (s Shape) Replace(old dist.Law) dist.Law {
	if s.Family == Normal {
		return old
	}
	return s.Dist()
}

// At returns the distribution with the parameters at the end of x, which it shares.
func (s Shape) At(x []float64) Shape {
	return Shape{Family: s.Family, Values: x[len(x)-len(s.Values):]}
}

// With is At with a copy of them.
func (s Shape) With(x []float64) Shape {
	return Shape{Family: s.Family, Values: slices.Clone(s.At(x).Values)}
}

// String describes the distribution for a model's title.
func (s Shape) String() string { return s.Dist().String() + " errors" }

// Layout returns the distribution's parameters, labelled with the given assets.
func (s Shape) Layout(sample mle.Sample, assets ...int) mle.Layout {
	l := mle.Layout{Params: slices.Clone(families[s.Family].params)}
	for k, p := range l.Params {
		l.Params[k].Name = sample.ParamName(p.Name, 1, assets...)
	}
	if s.Family == GED {
		l.HasKinks = append(l.HasKinks, func(x []float64) bool { return x[atNu] < roughGEDNu })
	}
	if s.Family == GED && sample.HasManyZeros(0) {
		l.Constraints = append(l.Constraints, noSpike(l.Params[atNu].Name, sample.Values[0]))
	}
	if s.Family == StudentT || s.Family == SkewT {
		l.Diagnostics = append(l.Diagnostics, heavyTails(l.Params[atNu].Name))
	}
	return l
}

// heavyTails returns the diagnostic that a t distribution's ν is near 2, where its variance,
// ν/(ν − 2) times its squared scale, becomes infinite.
func heavyTails(name string) mle.Diagnostic {
	const lowNu = 3
	return func(x []float64) (crudevol.Warning, bool) {
		nu := x[atNu]
		if nu >= lowNu {
			return crudevol.Warning{}, false
		}
		message := fmt.Sprintf("%s is %.2f, near the 2 at which a t distribution has no variance: variances are "+
			"%.1f times its squared scale, so they and their forecasts may be far above the sample's; "+
			"trust quantiles more, or fix %s higher", name, nu, nu/(nu-2), name)
		return crudevol.Warning{Kind: crudevol.HeavyTails, Params: []string{name}, Message: message}, true
	}
}

// Unset reports whether the distribution has parameters, and has been given none.
func (s Shape) Unset() bool { return len(s.Values) > 0 && s.Values[atNu] == 0 }

// Start returns parameters typical of daily returns.
func (s Shape) Start() []float64 { return slices.Clone(families[s.Family].start) }

// Nested returns the next simpler family, if there is one.
func (s Shape) Nested() (Shape, bool) {
	simpler := families[s.Family].nests
	return Shape{Family: simpler, Values: families[simpler].start}, s.Family != Normal
}

// Elliptical reports whether the distribution has a form for several assets.
func (s Shape) Elliptical() bool { return s.Family == Normal || s.Family == StudentT }

// Nu returns the degrees of freedom of a t distribution, or 0 for another.
func (s Shape) Nu() float64 {
	if s.Family == StudentT || s.Family == SkewT {
		return s.Values[atNu]
	}
	return 0
}

package mle

import (
	"math"
	"slices"

	"github.com/crudevol/crudevol"
)

// Param describes one parameter.
type Param struct {
	Name         string
	Lower, Upper float64

	// Scale is the size of a large change in the parameter. It carries the
	// units of the data, which keeps them out of the search.
	Scale float64

	// Origin is the value at which the optimizer's variable is zero. It serves a parameter whose
	// Scale is far less than its size.
	Origin float64

	// Alias is the parameter's name in a nested model that calls it otherwise.
	Alias string

	// Null is the value at which the model becomes one without the parameter.
	Null float64

	// Reciprocal has the optimizer work on 1/x instead, as suits degrees of
	// freedom. Scale is then not used.
	Reciprocal bool

	// Tie, if not nil, makes the parameter's units depend on later parameters.
	Tie *Tie

	// Even marks a parameter that enters only through its square, so that zero
	// is the edge of its range although it has no bound.
	Even bool

	// SignGroup, unless it is 0, is shared by parameters whose signs can all be reversed
	// without changing the likelihood. They must not be tied.
	SignGroup int
}

// Free returns a parameter without bounds.
func Free(name string, scale float64) Param {
	return Param{Name: name, Lower: math.Inf(-1), Upper: math.Inf(1), Scale: scale}
}

// Bounded returns a parameter of order one that lies from lower to upper.
func Bounded(name string, lower, upper float64) Param {
	return Param{Name: name, Lower: lower, Upper: upper, Scale: 1}
}

// Intercept returns the positive constant of a recursion for a variance that
// averages the given one.
func Intercept(name string, variance float64) Param {
	const minShare = 1e-9 // keeps every variance positive
	return Param{Name: name, Lower: minShare * variance, Upper: math.Inf(1), Scale: variance}
}

// Layout is a list of parameters with the conditions on them.
type Layout struct {
	Params      []Param
	Constraints []Constraint
	Persistence []Persistence
	Diagnostics []Diagnostic

	// HasKinks holds tests of whether the likelihood at x has kinks, or curvature
	// that is nearly as uneven, where a residual is zero.
	HasKinks []func(x []float64) bool

	// MeanParams is how many of the first parameters move the residuals.
	MeanParams int
}

// Join returns the layouts end to end.
func Join(layouts ...Layout) Layout {
	params := 0
	for _, part := range layouts {
		params += len(part.Params)
	}
	joined := Layout{Params: slices.Grow([]Param(nil), params)}
	for _, part := range layouts {
		joined.extend(part)
	}
	return joined
}

// extend appends part, whose conditions go on seeing only its own parameters.
func (l *Layout) extend(part Layout) {
	from := len(l.Params)
	to := from + len(part.Params)
	l.Params = append(l.Params, part.Params...)
	l.MeanParams += part.MeanParams

	for _, c := range part.Constraints {
		own := c.Eval
		c.Eval = func(x, grad []float64) float64 { return own(x[from:to], grad[from:to]) }
		l.Constraints = append(l.Constraints, c)
	}
	for _, diagnose := range part.Diagnostics {
		l.Diagnostics = append(l.Diagnostics, func(x []float64) (crudevol.Warning, bool) {
			return diagnose(x[from:to])
		})
	}
	for _, p := range part.Persistence {
		eval := func(x []float64) float64 { return p.Eval(x[from:to]) }
		l.Persistence = append(l.Persistence, Persistence{Of: p.Of, Eval: eval})
	}
	for _, isRough := range part.HasKinks {
		l.HasKinks = append(l.HasKinks, func(x []float64) bool { return isRough(x[from:to]) })
	}
}

// Names returns the parameters' names.
func (l Layout) Names() []string {
	names := make([]string, len(l.Params))
	for k, p := range l.Params {
		names[k] = p.Name
	}
	return names
}

// Index returns the position of the named parameter, or -1.
func (l Layout) Index(name string) int {
	for k := range l.Params { // by position, as a Param is large to copy
		if l.Params[k].Name == name {
			return k
		}
	}
	return -1
}

// Indices returns the position in l of each of other's parameters, or -1.
func (l Layout) Indices(other Layout) []int {
	out := make([]int, len(other.Params))
	for j, p := range other.Params {
		out[j] = l.Index(p.Name)
	}
	return out
}

// Embed returns the point of l at which it equals a model it nests: the
// parameters that the two share by name take their values from x, and the
// others their null values.
func (l Layout) Embed(nested Layout, x []float64) []float64 {
	out := make([]float64, len(l.Params))
	for k, p := range l.Params {
		out[k] = p.Null
	}
	l.Overlay(out, nested, x)
	return out
}

// Overlay copies into dst, a point of l, the parameters that it shares by name
// with x, a point of other.
func (l Layout) Overlay(dst []float64, other Layout, x []float64) {
	for k, j := range l.sources(other) {
		if j >= 0 {
			dst[k] = x[j]
		}
	}
}

// sources returns the position in other of each of l's parameters, by its name or its alias, or -1.
func (l Layout) sources(other Layout) []int {
	positions := make([]int, len(l.Params))
	for k := range l.Params {
		positions[k] = max(other.Index(l.Params[k].Name), other.Index(l.Params[k].Alias))
	}
	return positions
}

// Decay returns the layout of an exponentially weighted average, whose
// persistence is 1 whatever its parameter.
func Decay(name string) Layout {
	const minDecay = 0.01 // at zero one return of zero would leave no variance
	return Layout{
		Params:      []Param{Bounded(name, minDecay, crudevol.MaxPersistence)},
		Persistence: []Persistence{{Eval: func([]float64) float64 { return 1 }}},
		Diagnostics: []Diagnostic{ignoresReturns},
	}
}

// ignoresReturns is the diagnostic that a decay is so near 1 that the variance is as good as constant.
func ignoresReturns(x []float64) (crudevol.Warning, bool) {
	const maxDecay = 0.999
	message := "the decay is so near 1 that the variance hardly responds to returns, and would miss a storm; " +
		"fix it at a usual value, such as 0.94, or use GARCH"
	return crudevol.Warning{Kind: crudevol.DegenerateVariance, Message: message}, x[0] > maxDecay
}

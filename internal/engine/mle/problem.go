// Package mle is the one estimation driver. A model hands it a kernel, a layout
// of parameters and some starts; it owns scaling, fixed parameters, the search,
// the test of convergence, standard errors and warnings.
//
// Kernels and starts use the parameters as users see them, in the units of the
// data. Only the optimizer sees them scaled.
package mle

import (
	"math"
	"slices"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// Kernel is a log-likelihood on one sample. It owns its scratch space, so it
// allocates nothing after its first calls and is not safe for concurrent use.
type Kernel interface {
	// Eval returns the log-likelihood at x, and stores the gradient in grad
	// unless that is nil. Outside the model's domain the result is not finite.
	Eval(x, grad []float64) float64

	// Scores stores in dst[k][t] the derivative in x[k] of observation t's
	// log-likelihood.
	Scores(x []float64, dst [][]float64)
}

// Param describes one parameter.
type Param struct {
	Name         string
	Lower, Upper float64

	// Scale is the size of a large change in the parameter. It carries the
	// units of the data, which keeps them out of the search.
	Scale float64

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
	return Param{Name: name, Lower: 1e-9 * variance, Upper: math.Inf(1), Scale: variance}
}

// Constraint is a smooth function of the parameters that must not be negative.
type Constraint struct {
	// Eval returns the value and stores the gradient in grad, which arrives
	// zeroed. It must be safe for concurrent use.
	Eval func(x, grad []float64) float64

	// Binding is the warning to give if the estimate lies on the constraint.
	// A constraint on persistence has none: see [Persistence].
	Binding string
}

// Persistence is one measure of how long shocks last, which the layout's
// constraints hold to at most [crudevol.MaxPersistence].
type Persistence struct {
	Of   string // what persists, such as "the variance"; empty if the measure is fixed at 1
	Eval func(x []float64) float64
}

// Layout is a list of parameters with the conditions on them.
type Layout struct {
	Params      []Param
	Constraints []Constraint
	Persistence []Persistence

	// Rough holds tests of whether the likelihood at x has kinks, or curvature
	// that is nearly as uneven, where a residual is zero.
	Rough []func(x []float64) bool

	// MeanParams is how many of the first parameters move the residuals.
	MeanParams int
}

// Join returns the layouts end to end.
func Join(layouts ...Layout) Layout {
	var out Layout
	for _, l := range layouts {
		from, to := len(out.Params), len(out.Params)+len(l.Params)
		out.Params = append(out.Params, l.Params...)
		for _, c := range l.Constraints {
			eval := c.Eval
			c.Eval = func(x, grad []float64) float64 { return eval(x[from:to], grad[from:to]) }
			out.Constraints = append(out.Constraints, c)
		}
		for _, p := range l.Persistence {
			out.Persistence = append(out.Persistence, Persistence{p.Of, func(x []float64) float64 { return p.Eval(x[from:to]) }})
		}
		for _, rough := range l.Rough {
			out.Rough = append(out.Rough, func(x []float64) bool { return rough(x[from:to]) })
		}
		out.MeanParams += l.MeanParams
	}
	return out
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
	return slices.IndexFunc(l.Params, func(p Param) bool { return p.Name == name })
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
	for k, p := range l.Params {
		if j := max(other.Index(p.Name), other.Index(p.Alias)); j >= 0 {
			dst[k] = x[j]
		}
	}
}

// Linear returns the constraint constant + weights·x ≥ 0. The weights may be
// fewer than the parameters.
func Linear(constant float64, weights []float64, binding string) Constraint {
	return Constraint{Binding: binding, Eval: func(x, grad []float64) float64 {
		sum := constant
		for k, w := range weights {
			sum += w * x[k]
			grad[k] = w
		}
		return sum
	}}
}

// Decay returns the layout of an exponentially weighted average, whose
// persistence is 1 whatever its parameter.
func Decay(name string) Layout {
	return Layout{
		Params:      []Param{Bounded(name, 0.01, crudevol.MaxPersistence)},
		Persistence: []Persistence{{Eval: func([]float64) float64 { return 1 }}},
	}
}

// SumNotNegative adds the constraint x[i] + x[j] ≥ 0.
func (l *Layout) SumNotNegative(i, j int) {
	weights := make([]float64, max(i, j)+1)
	weights[i], weights[j] = 1, 1
	l.Constraints = append(l.Constraints, Linear(0, weights, l.Params[i].Name+" + "+l.Params[j].Name+" is on its bound of zero"))
}

// Moduli returns the constraints that hold a matrix's eigenvalues within a
// radius, given the modulus of each rank. The largest modulus has a kink where
// two tie, so the second largest is constrained too.
func Moduli(radius float64, binding string, modulus func(x []float64, rank int, grad []float64) float64) []Constraint {
	constraints := make([]Constraint, 2)
	for rank := range constraints {
		constraints[rank] = Constraint{Binding: binding, Eval: func(x, grad []float64) float64 {
			slack := radius - modulus(x, rank, grad)
			vec.Affine(grad, 0, -1, grad)
			return slack
		}}
	}
	return constraints
}

// Cap adds a measure of persistence to l, with the constraint that caps it.
// persistence returns the measure and stores its gradient in grad, which
// arrives zeroed.
func (l *Layout) Cap(of string, persistence func(x, grad []float64) float64) {
	l.Persistence = append(l.Persistence, Persistence{of, func(x []float64) float64 {
		return persistence(x, make([]float64, len(x)))
	}})
	l.Constraints = append(l.Constraints, Constraint{Eval: func(x, grad []float64) float64 {
		slack := crudevol.MaxPersistence - persistence(x, grad)
		vec.Affine(grad, 0, -1, grad)
		return slack
	}})
}

// Problem is a likelihood to maximize. It keeps its kernels between calls, and
// must not be used by two calls at once.
type Problem struct {
	Layout
	Observations int
	NewKernel    func(space *vec.Space) Kernel

	// Sharing says that a kernel uses the workers that its space allows.
	Sharing bool

	objectives []*objective
}

// share returns how many goroutines should share some tasks, each with a kernel of its own.
// That is one if the kernel shares out its own work, which takes far less memory.
func (p *Problem) share(d *Driver, tasks int) int {
	if p.Sharing {
		p.objective(0).space.Workers = d.Workers
		return 1
	}
	return max(min(d.Workers, tasks), 1)
}

// workers is share for tasks of some evaluations each, and makes the kernels.
func (p *Problem) workers(d *Driver, tasks, evaluations int) int {
	workers := p.share(d, tasks)
	if tasks*evaluations*p.Observations*max(len(p.Params), 4) < 1e5 { // sooner done than another kernel is made
		workers = 1
	}
	p.objective(workers - 1)
	return workers
}

// release gives up the kernels' memory. They are made again if they are needed.
func (p *Problem) release() {
	for _, o := range p.objectives {
		o.space.Release()
	}
	p.objectives = nil
}

// Kernel returns a kernel for use between searches, as in choosing starts.
func (p *Problem) Kernel() Kernel { return p.objective(0).kernel }

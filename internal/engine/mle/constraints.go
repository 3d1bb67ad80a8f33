package mle

import (
	"github.com/crudevol/crudevol"
)

// Constraint is a smooth function of the parameters that must not be negative.
type Constraint struct {
	// Eval returns the value and stores the gradient in grad, which arrives
	// zeroed. It must be safe for concurrent use.
	Eval func(x, grad []float64) float64

	// Binding is the warning to give if the estimate lies on the constraint.
	// A constraint on persistence has none: see [Persistence].
	Binding string

	// Kind is the kind of that warning. Zero stands for [crudevol.OnBound].
	Kind crudevol.WarningKind

	// Safeguard marks a constraint that keeps estimates sound, though the model is defined beyond it.
	// It gives way, with its warning, to fixed parameters that cannot meet it.
	Safeguard bool

	// Costly marks a constraint that takes a pass over the sample. The optimizer is given it
	// only if a search without it ends beyond it.
	Costly bool
}

// Persistence is one measure of how long shocks last, which the layout's
// constraints hold to at most [crudevol.MaxPersistence].
type Persistence struct {
	Of   string // what persists, such as "the variance"; empty if the measure is fixed at 1
	Eval func(x []float64) float64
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

// SumNotNegative adds the constraint x[i] + x[j] ≥ 0.
func (l *Layout) SumNotNegative(i, j int) {
	weights := make([]float64, max(i, j)+1)
	weights[i] = 1
	weights[j] = 1
	warning := l.Params[i].Name + " + " + l.Params[j].Name + " is on its bound of zero"
	l.Constraints = append(l.Constraints, Linear(0, weights, warning))
}

// Modulus returns the modulus of a matrix's eigenvalue of the given rank, where 0 is the
// largest, and stores its gradient in the parameters x in grad.
type Modulus = func(x []float64, rank int, grad []float64) float64

// EigenvalueConstraints returns the constraints that hold a matrix's eigenvalues within a radius. The
// largest modulus has a kink where two tie, so the second largest is constrained too.
func EigenvalueConstraints(radius float64, binding string, modulus Modulus) []Constraint {
	constraints := make([]Constraint, 2)
	for rank := range constraints {
		constraints[rank] = Constraint{Binding: binding, Eval: func(x, grad []float64) float64 {
			slack := radius - modulus(x, rank, grad)
			negate(grad)
			return slack
		}}
	}
	return constraints
}

// CapPersistence adds a measure of persistence to l, with the constraint that caps it.
// persistence returns the measure and stores its gradient in grad, which
// arrives zeroed.
func (l *Layout) CapPersistence(of string, persistence func(x, grad []float64) float64) {
	l.Persistence = append(l.Persistence, Persistence{Of: of, Eval: func(x []float64) float64 {
		return persistence(x, make([]float64, len(x)))
	}})
	l.Constraints = append(l.Constraints, Constraint{Eval: func(x, grad []float64) float64 {
		slack := crudevol.MaxPersistence - persistence(x, grad)
		negate(grad)
		return slack
	}})
}

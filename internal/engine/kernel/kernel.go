// Package kernel holds the stages that likelihood kernels are assembled from.
// Returns pass through a mean equation to residuals, a recursion to variances,
// and a density to the log-likelihood.
//
// Each stage works on whole series, indexed [asset][t], and differentiates in
// two ways:
//
//   - A gradient runs backwards through the stages, by each one's adjoint (reverse
//     mode), at a cost that does not grow with the number of parameters. The
//     derivative of the log-likelihood in h is named gh.
//   - A score runs forwards for one parameter, by each stage's tangent (forward
//     mode). The movement of h is named dh, and a nil one stands for zeros.
//
// Throughout, x holds parameters, e residuals, h variances or packed covariances,
// and ℓ is a period's log density.
package kernel

import "github.com/crudevol/crudevol/internal/numeric/vec"

// NoParam is the parameter index of a direction that moves only a stage's inputs.
const NoParam = -1

// Likelihood is the log-likelihood of residuals. Value comes first, and its
// arguments must stay as they are for one call of Gradient or many of Score.
type Likelihood interface {
	// Value returns the log-likelihood, which is not finite outside the domain.
	Value(x []float64, e [][]float64) float64

	// Gradient stores the derivatives in the parameters and, unless ge is nil,
	// in the residuals.
	Gradient(grad []float64, ge [][]float64)

	// Score stores each period's derivative when parameter k moves by one and
	// the residuals by de, which may be nil.
	Score(dst []float64, k int, de [][]float64)
}

// Residuals says how the residuals that a Likelihood is given will be used.
type Residuals int

// Each use promises more than the one before.
const (
	MovingResiduals Residuals = iota // derivatives in them may be asked for
	GivenResiduals                   // none will be
	FixedResiduals                   // nor will they differ from one Value to the next
)

// Expecter is a Likelihood that is quicker if it knows that use before its first Value.
type Expecter interface{ Expect(use Residuals) }

// Expect tells l of the use, if it is an Expecter.
func Expect(l Likelihood, use Residuals) {
	if expecter, ok := l.(Expecter); ok {
		expecter.Expect(use)
	}
}

// loading is the part of an Expecter that knows when the residuals must be prepared.
type loading struct {
	use    Residuals
	loaded bool
}

func (l *loading) Expect(use Residuals) { l.use = use }

// needsLoading reports whether this Value must prepare its residuals, and takes it that it will.
func (l *loading) needsLoading() bool {
	needed := !l.loaded
	l.loaded = l.use == FixedResiduals
	return needed
}

// Variances is a recursion from residuals to their variances. Run comes first, as Value does
// for a Likelihood, and its arguments stay as they are for the calls that follow, so the stage
// may keep them. No method allocates: each result is the stage's own memory, which the next
// call of that method overwrites.
//
// For h[t+1] = f(x, e[t], h[t]) from h[0] = Σ e²/n, the other two passes are
//
//	Adjoint, from the last period back:
//		grad  += gh[t+1]·∂f/∂x
//		ge[t] += gh[t+1]·∂f/∂e
//		gh[t] += gh[t+1]·∂f/∂h
//	and then, through h[0], for every t:
//		ge[t] += gh[0]·2·e[t]/n
//
//	Tangent, from dh[0] = 2·Σ e·de/n:
//		dh[t+1] = ∂f/∂x[k] + ∂f/∂e·de[t] + ∂f/∂h·dh[t]
type Variances interface {
	// Run returns the variances. x begins with the recursion's parameters, and those of the
	// errors' distribution may follow.
	Run(x []float64, e [][]float64) [][]float64

	// Adjoint takes a function's partial derivatives in the variances, which it
	// may overwrite, and adds their effect to grad and, unless it is nil, ge.
	// grad is indexed as x is.
	Adjoint(gh [][]float64, grad []float64, ge [][]float64)

	// Tangent returns how the variances move when x[k] moves by one or, if k is
	// NoParam, the residuals move by de. k may be a parameter of the distribution,
	// on which most recursions do not depend. de, or any series of it, may be nil.
	Tangent(k int, de [][]float64) [][]float64
}

// RealizedVariances is a Variances that also explains realized variances, whose
// log-likelihood is part of the model's. Adjoint adds that part's derivatives too.
type RealizedVariances interface {
	Variances

	// Measure returns that part for the last Run.
	Measure() float64

	// AddMeasureScore adds each period's derivative of it in the direction of the
	// last Tangent.
	AddMeasureScore(dst []float64)
}

// measure returns v's Measure, or zero if v is not a RealizedVariances.
func measure(v Variances) float64 {
	if m, ok := v.(RealizedVariances); ok {
		return m.Measure()
	}
	return 0
}

// addMeasureScore calls v's AddMeasureScore, if v is a RealizedVariances.
func addMeasureScore(dst []float64, v Variances) {
	if m, ok := v.(RealizedVariances); ok {
		m.AddMeasureScore(dst)
	}
}

// AddChainRule adds Σ g[i][t]·d[i][t] to dst[t], which is the chain rule for each period's score.
func AddChainRule(dst []float64, g, d [][]float64) {
	for i, series := range d {
		if series != nil {
			vec.AddMul(dst, 1, g[i], series)
		}
	}
}

// moves reports whether the direction d moves asset i.
func moves(d [][]float64, i int) bool { return d != nil && d[i] != nil }

// copyRows copies into each series of dst, which may be nil, the same series of src.
func copyRows(dst, src [][]float64) {
	for i, series := range dst {
		copy(series, src[i])
	}
}

// keepWhereNegative sets dst[t] to x[t]·1{e[t] < 0}.
func keepWhereNegative(dst, x, e []float64) { vec.TwoSided(dst, x, e, 1, 0) }

// LocalIndex returns parameter k's index among the n that start at offset, or NoParam.
func LocalIndex(k, offset, n int) int {
	if k < offset || k >= offset+n {
		return NoParam
	}
	return k - offset
}

// Asset returns the part of a direction or gradient that belongs to asset i.
func Asset(series [][]float64, i int) [][]float64 {
	if series == nil {
		return nil
	}
	return series[i : i+1]
}

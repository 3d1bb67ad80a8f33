package copula

import (
	"fmt"
	"math"
	"slices"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/copula/internal/pair"
	"github.com/crudevol/crudevol/internal/engine/kernel"
	"github.com/crudevol/crudevol/internal/engine/law"
	"github.com/crudevol/crudevol/internal/engine/margin"
	"github.com/crudevol/crudevol/internal/engine/mean"
	"github.com/crudevol/crudevol/internal/engine/mle"
	"github.com/crudevol/crudevol/internal/numeric/special"
	"github.com/crudevol/crudevol/internal/numeric/vec"
	"github.com/crudevol/crudevol/internal/support/text"
)

// marginStage is the kernel stage from a margin's parameters x to the normal scores y of its
// standardized residuals z. With F and f the distribution function and density of z,
//
//	y     = sign·Φ⁻¹(F(z))
//	∂y/∂z = sign·f(z)/φ(y)
//
// The stage gives its whole Jacobian, so the adjoint of x[j] is the dot product of gy and row j.
type marginStage struct {
	margin.Model
	sample    mle.Sample
	sign      float64   // −1 if the copula reflects this asset, and 1 if not
	family    pair.Kind // of the copula
	empirical bool

	residuals    *mean.Residuals
	standardized *kernel.Standardized

	// These are at the parameters of the last run.
	x, z, y []float64
	sorted  []float64   // z in ascending order, if empirical
	dydx    [][]float64 // nil until jacobian is called
}

func newMarginStage(m margin.Model, sample mle.Sample, family pair.Kind, sign float64, empirical bool) *marginStage {
	space := vec.NewSpace(sample.Len())
	residuals := mean.NewResiduals(m.Mean, sample.Returns, space)
	variances := m.Vol.NewKernel(space, m.Shape)
	return &marginStage{
		Model:        m,
		sample:       sample,
		family:       family,
		sign:         sign,
		empirical:    empirical,
		residuals:    residuals,
		standardized: kernel.NewStandardized(1, space, variances, m.VarianceParams(), nil),
		y:            make([]float64, sample.Len()),
	}
}

// run sets z and y at the parameters x, of which those of the mean come first.
func (m *marginStage) run(x []float64) {
	e := m.residuals.Run(x)
	z, _ := m.standardized.Standardize(x[m.residuals.Params():], e)

	m.x = x
	m.z = z[0]
	m.dydx = nil
	if m.empirical {
		m.sorted = slices.Sorted(slices.Values(m.z))
	}
	m.scoresUnder(m.y, m.Shape.At(x))
}

// scoresUnder stores the normal scores that z would have under the given distribution of errors.
func (m *marginStage) scoresUnder(dst []float64, shape law.Shape) {
	distribution := newMarginal(shape, m.sorted, m.family)
	for t, z := range m.z {
		dst[t] = m.sign * distribution.observedScore(z)
	}
}

// jacobian returns ∂y/∂x, indexed [parameter][t]. It is nil for an empirical margin, as ranks have
// no derivative.
func (m *marginStage) jacobian() [][]float64 {
	if m.dydx != nil || m.empirical {
		return m.dydx
	}
	m.dydx = vec.Rows(len(m.x), len(m.y))
	shape := m.Shape.With(m.x)

	dydz := m.dydz(shape)
	for j, row := range m.dydx {
		dzdx := m.dzdx(j)
		if dzdx != nil {
			vec.Mul(row, dydz, dzdx)
		}
	}

	// F has no closed derivative in the distribution's own parameters, which come last in x.
	shapeRows := m.dydx[len(m.x)-len(shape.Values):]
	shiftedY := dydz // whose storage is free now
	shape.Differences(func(k int, weight float64) {
		m.scoresUnder(shiftedY, shape)
		vec.AddScaled(shapeRows[k], weight, shiftedY)
	})
	return m.dydx
}

// dydz returns each period's ∂y/∂z, which is zero where y is clamped.
func (m *marginStage) dydz(shape law.Shape) []float64 {
	distribution := newParametric(shape)
	slopes := make([]float64, len(m.y))
	for t, z := range m.z {
		switch {
		case m.isCut(t):
		case shape.Family == law.Normal:
			slopes[t] = m.sign
		default:
			slopes[t] = m.sign * math.Exp(distribution.logProb(z)) / special.NormalDensity(m.y[t])
		}
	}
	return slopes
}

// isCut reports whether period t's normal score is held at its limit.
func (m *marginStage) isCut(t int) bool {
	size := math.Abs(m.y[t])
	return size == pair.MaxScore || size == m.family.ScoreLimit()
}

// cutWarnings returns a warning if a normal score is held at its limit, and otherwise none.
func (m *marginStage) cutWarnings() []crudevol.Warning {
	for t, z := range m.z {
		if m.isCut(t) {
			message := fmt.Sprintf("the residual of %s %s is %.3g standard deviations, which its margin all but "+
				"rules out: the copula takes its probability as 1e-89, so the log-likelihood is not exact; "+
				"give the margin a Student t distribution", text.Printable(m.sample.Name(0)), m.sample.When(t), z)
			return []crudevol.Warning{{Kind: crudevol.ExtremeResidual, Message: message}}
		}
	}
	return nil
}

// dzdx returns each period's ∂z/∂x[j], or nil if that parameter does not move z.
func (m *marginStage) dzdx(j int) []float64 {
	var dz [][]float64
	meanParams := m.residuals.Params()
	if j < meanParams {
		dz, _ = m.standardized.Tangent(kernel.NoParam, m.residuals.Tangent(j))
	} else {
		dz, _ = m.standardized.Tangent(j-meanParams, nil)
	}
	return dz[0]
}

package multivariate

import (
	"fmt"
	"math"

	"github.com/crudevol/crudevol/internal/engine/kernel"
	"github.com/crudevol/crudevol/internal/engine/mean"
	"github.com/crudevol/crudevol/internal/engine/mle"
	"github.com/crudevol/crudevol/internal/numeric/sym"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// maxAssetsForErrors is the most assets whose correlations get standard errors.
// The covariance of the estimates grows as the fourth power of it.
const maxAssetsForErrors = 50

// momentsHaveErrors reports whether the correlations of the sample get standard errors.
func momentsHaveErrors(d *mle.Driver, s mle.Sample) bool {
	return !d.NoStdErrors && s.Dim() <= maxAssetsForErrors
}

// tangentWatcher is shown how z moves with each parameter of the mean and the margins in turn, if
// the moments have standard errors. A nil series does not move.
type tangentWatcher func(dz [][]float64)

// fittedMargins is what the standardized residuals z of a fitted model depend on.
type fittedMargins struct {
	driver *mle.Driver
	sample mle.Sample
	mean   mean.Equation
	cov    correlated
	steps  []*mle.Step    // which estimated the mean and the margins
	watch  tangentWatcher // may be nil

	standardized *standardization // nil if the returns have yet to be taken to z
}

// correlationMoments describes correlations that are taken from the mean outer product of z.
//
// The estimate ρ makes m = z₁z₂ − ρ(z₁² + z₂²)/2 average zero. Under DCC m is
// autocorrelated: to first order its conditional mean follows d[t] = a·m[t−1] +
// b·d[t−1], so its sum is that of the surprises m − d times (1 − b)/(1 − a − b).
type correlationMoments struct {
	target Matrix  // the mean outer product
	a, b   float64 // zero for constant correlations

	// rescale, if it is not nil, turns z into the series that the target is the mean product of.
	rescale func(z [][]float64) [][]float64
}

// longRunFactor returns (1 − b)/(1 − a − b), for shocks that last no longer than the sample.
func (c correlationMoments) longRunFactor(periods float64) float64 {
	if c.a == 0 {
		return 1
	}
	return (1 - c.b) / max(1-c.a-c.b, 1/periods)
}

// steps returns a step for each correlation, with the sampling error of the earlier
// steps that z depends on.
func (c correlationMoments) steps(margins fittedMargins) []*mle.Step {
	d := margins.driver
	s := margins.sample
	packed := sym.Pack(c.target)
	sym.Normalize(packed, s.Dim())
	rho := belowDiagonal(packed, s.Dim())
	params := correlationLayout(s).Params
	if !momentsHaveErrors(d, s) {
		why := fmt.Sprintf("the correlations of more than %d assets get no standard errors", maxAssetsForErrors)
		return []*mle.Step{d.StepWithoutStdErrors(params, rho, why)}
	}

	periods := float64(s.Len())
	longRun := c.longRunFactor(periods)
	space := vec.NewSpace(s.Len())
	defer space.Release()
	z, slopes := margins.momentSlopes(space, rho)
	if c.rescale != nil {
		z, _ = toUnitMeanSquares(space, c.rescale(z))
	}
	steps := make([]*mle.Step, len(rho))
	expected := space.Row()
	for k, at := range sym.OffDiagonalPairs(s.Dim()) {
		// This weight makes the scores those of a normal likelihood, so that all three
		// kinds of standard error agree under normality.
		weight := 1 / (longRun * (1 - rho[k]*rho[k]) * (1 - rho[k]*rho[k]))
		scores := weightedMoment(z[at.I], z[at.J], rho[k], weight)
		c.subtractExpected(scores, expected)
		steps[k] = d.MomentStep(params[k], rho[k], scores, periods*weight/longRun)
	}
	margins.passOnErrors(steps, rho, slopes, longRun)
	return steps
}

// weightedMoment returns weight·m for each period.
func weightedMoment(z1, z2 []float64, rho, weight float64) []float64 {
	m := make([]float64, len(z1))
	for from, to := range vec.Chunks(len(m)) {
		part, first, second := m[from:to], z1[from:], z2[from:]
		vec.AddMul(part, weight, first, second)
		vec.AddMul(part, -weight*rho/2, first, first)
		vec.AddMul(part, -weight*rho/2, second, second)
	}
	return m
}

// subtractExpected turns m into its surprises m − d. scratch is as long as m, and begins with a zero.
func (c correlationMoments) subtractExpected(m, scratch []float64) {
	copy(scratch[1:], m)
	vec.Recur(scratch, c.b)
	vec.AddScaled(m, -c.a, scratch)
}

// passOnErrors has the step of each correlation in rho inherit the sampling error of the margins' steps.
func (f fittedMargins) passOnErrors(moments []*mle.Step, rho []float64, slopes [][]float64, longRun float64) {
	layout := mle.Join(f.mean.Layout(f.sample), f.cov.layout(f.sample))
	for _, earlier := range f.steps {
		position := layout.Indices(earlier.Layout)
		for k, moment := range moments {
			weight := 1 / (longRun * (1 - rho[k]*rho[k]))
			moment.AddSamplingError(earlier, func(_, j int) float64 {
				p := position[j]
				movesZ := p >= 0 && p < len(slopes)
				if !movesZ {
					return 0
				}
				return weight * weight * slopes[p][k]
			})
		}
	}
}

// momentSlopes returns z scaled to mean squares of one, and in slopes[p][k] the derivative
// of pair k's Σ m in parameter p of the mean and the margins.
func (f fittedMargins) momentSlopes(space *vec.Space, rho []float64) (z, slopes [][]float64) {
	x, stages := f.cov.marginValues(), f.standardized
	if stages == nil {
		stages = f.cov.standardize(space, f.sample, f.mean, x)
	}
	residuals, standardized := stages.residuals, stages.margins
	z, scale := toUnitMeanSquares(space, stages.z)

	meanParams := residuals.Params()
	slopes = vec.Rows(meanParams+len(x), len(rho))
	for p, slope := range slopes {
		var dz [][]float64
		if p < meanParams {
			dz, _ = standardized.Tangent(kernel.NoParam, residuals.Tangent(p))
		} else {
			dz, _ = standardized.Tangent(p-meanParams, nil)
		}
		addMomentSlopes(slope, z, dz, scale, rho)
		if f.watch != nil {
			f.watch(dz)
		}
	}
	return z, slopes
}

// toUnitMeanSquares returns a copy of each series times the scale that makes its mean square one.
func toUnitMeanSquares(space *vec.Space, series [][]float64) (scaled [][]float64, scale []float64) {
	scaled = space.Scratch(len(series))
	scale = make([]float64, len(series))
	for i, s := range series {
		scale[i] = math.Sqrt(float64(len(s)) / vec.Dot(s, s))
		vec.Affine(scaled[i], 0, scale[i], s)
	}
	return scaled, scale
}

// addMomentSlopes adds to each pair's slope how its Σ m moves when z[i] moves by scale[i]·dz[i]:
//
//	dm = dz₁·(z₂ − ρz₁) + dz₂·(z₁ − ρz₂)
func addMomentSlopes(slope []float64, z, dz [][]float64, scale, rho []float64) {
	for i, move := range dz {
		if move == nil {
			continue
		}
		withOwn := vec.Dot(move, z[i])
		for j := range z {
			if j == i {
				continue
			}
			k := belowIndex(i, j)
			slope[k] += scale[i] * (vec.Dot(move, z[j]) - rho[k]*withOwn)
		}
	}
}

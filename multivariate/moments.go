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

// correlationSteps returns a step for each correlation that a fitted CCC or DCC
// took from the mean outer product of z, with the sampling error of the earlier
// steps that z depends on.
//
// The estimate ρ makes m = z₁z₂ − ρ(z₁² + z₂²)/2 average zero. Under DCC m is
// autocorrelated: to first order its conditional mean follows d[t] = A·m[t−1] +
// B·d[t−1], so its sum is that of the surprises m − d times (1 − B)/(1 − A − B).
func correlationSteps(f fit, out outcome, earlier []*mle.Step) []*mle.Step {
	c, s := out.cov.(correlated), f.sample
	d, dynamic := c.corr.(dcc)
	target := d.qBar
	if !dynamic {
		target = c.corr.(ccc).corr
	}
	packed := sym.Pack(target)
	sym.Normalize(packed, s.Dim())
	rho, params := belowDiagonal(packed, s.Dim()), ccc{dim: s.Dim()}.layout(s).Params
	if f.NoStdErrors || s.Dim() > maxAssetsForErrors {
		return []*mle.Step{f.Omitted(params, rho, fmt.Sprintf("the correlations of more than %d assets get no standard errors", maxAssetsForErrors))}
	}

	periods := float64(s.Len())
	memory := (1 - d.b) / max(1-d.a-d.b, 1/periods)
	if d.a == 0 {
		memory = 1
	}
	z, slopes := correlationSlopes(c, out.mean, s, rho)
	layout := mle.Join(out.mean.Layout(s), c.layout(s))
	steps, expected := make([]*mle.Step, len(rho)), make([]float64, s.Len())
	for k, at := range sym.Below(s.Dim()) {
		// This weight makes the scores those of a normal likelihood, so that all three
		// kinds of standard error agree under normality.
		weight := 1 / (memory * (1 - rho[k]*rho[k]) * (1 - rho[k]*rho[k]))
		scores := make([]float64, s.Len())
		vec.AddMul(scores, weight, z[at.I], z[at.J])
		vec.AddMul(scores, -weight*rho[k]/2, z[at.I], z[at.I])
		vec.AddMul(scores, -weight*rho[k]/2, z[at.J], z[at.J])
		copy(expected[1:], scores)
		vec.Recur(expected, d.b)
		vec.AddScaled(scores, -d.a, expected)
		steps[k] = f.Moment(params[k], rho[k], scores, periods*weight/memory)
	}
	for _, step := range earlier {
		index := layout.Indices(step.Layout)
		for k, moment := range steps {
			weight := 1 / (memory * (1 - rho[k]*rho[k]))
			moment.Inherit(step, func(_, j int) float64 {
				if index[j] < 0 || index[j] >= len(slopes) {
					return 0
				}
				return weight * weight * slopes[index[j]][k]
			})
		}
	}
	return steps
}

// correlationSlopes returns z scaled to mean squares of one, and the derivative of
// each pair's Σ m in each parameter of the mean and the margins.
func correlationSlopes(c correlated, eq mean.Equation, s mle.Sample, rho []float64) (z, slopes [][]float64) {
	space := vec.NewSpace(s.Len())
	defer space.Release()
	residuals, standardized, x := mean.NewResiduals(eq, s.Returns, space), c.standardized(space, nil), c.marginValues()
	raw, _ := standardized.Standardize(x, residuals.Run(eq.Values()))
	z, scale := vec.Rows(s.Dim(), s.Len()), make([]float64, s.Dim())
	for i, series := range raw {
		scale[i] = math.Sqrt(float64(len(series)) / vec.Dot(series, series))
		vec.Affine(z[i], 0, scale[i], series)
	}
	slopes = vec.Rows(residuals.Params()+len(x), len(rho))
	for p, slope := range slopes {
		var dz [][]float64
		if p < residuals.Params() {
			dz, _ = standardized.Tangent(kernel.None, residuals.Tangent(p))
		} else {
			dz, _ = standardized.Tangent(p-residuals.Params(), nil)
		}
		for i, d := range dz {
			if d == nil {
				continue
			}
			own := vec.Dot(d, z[i])
			for j := range z {
				if k := sym.Index(i, j) - max(i, j); j != i {
					slope[k] += scale[i] * (vec.Dot(d, z[j]) - rho[k]*own)
				}
			}
		}
	}
	return z, slopes
}

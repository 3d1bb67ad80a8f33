package univariate

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/crudevol/crudevol/internal/engine/law"
	"github.com/crudevol/crudevol/internal/engine/margin"
	"github.com/crudevol/crudevol/internal/engine/mle"
	"github.com/crudevol/crudevol/internal/numeric/lsq"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// FirstSteps returns the regression, and then sigmaU.
func (eq har) FirstSteps(d *mle.Driver, s mle.Sample) []*mle.Step {
	u := eq.residuals()
	variance := margin.MeanSquare(u[eq.order():])
	k := len(eq.sample.design)
	scores := vec.Rows(k, len(u))
	for i, column := range eq.sample.design {
		vec.AddMul(scores[i], 1/variance, column, u)
	}

	var cov mat.Dense
	cov.Scale(variance, eq.sample.inverse)
	regression := d.LeastSquaresStep(mle.LeastSquares{
		Layout:       eq.regressionLayout(s),
		Coefficients: append([]float64{eq.omega}, eq.beta...),
		Scores:       scores,
		Cov:          eq.sample.restricted(&cov),
		OuterCov:     eq.sample.restricted(inverseOuterProduct(scores)),
	})
	return []*mle.Step{regression, eq.sigmaUStep(d, s, regression)}
}

// inverseOuterProduct returns (S·S′)⁻¹ for the rows of S.
func inverseOuterProduct(rows [][]float64) *mat.Dense {
	root := lsq.Invert(lsq.New(rows...).R)
	var inverse mat.Dense
	inverse.Mul(root, root.T())
	return &inverse
}

// restricted returns the rows of a covariance V of the coefficients or, if they are restricted,
// of V − V·c·c′·V/(c′·V·c).
func (s *harSample) restricted(cov *mat.Dense) [][]float64 {
	rows := make([][]float64, len(s.design))
	for i := range rows {
		rows[i] = mat.Row(nil, i, cov)
	}
	if s.capped == nil {
		return rows
	}
	direction := times(cov, s.capped)
	for i, row := range rows {
		vec.AddScaled(row, -direction[i]/vec.Dot(s.capped, direction), direction)
	}
	if len(rows) == 2 { // the restriction leaves a single beta nothing but rounding
		rows[1][1] = 0
	}
	return rows
}

// regressionLayout names omega and beta, and gives their persistence.
func (eq har) regressionLayout(s mle.Sample) mle.Layout {
	l := mle.Layout{Params: []mle.Param{mle.Free(s.ParamName("omega", firstLag, onlyAsset), 1)}}
	appendLags(&l, s, "beta", eq.beta, math.Inf(-1), math.Inf(1))
	l.Persistence = []mle.Persistence{{
		Of:   s.Describe("the variance", onlyAsset),
		Eval: func([]float64) float64 { return eq.Persistence(law.Shape{}) },
	}}
	return l
}

// sigmaUStep returns the step of sigmaU. With w for the residual in logarithms, and in the plain
// form for ln x − ln E x, a period's score is w²/sigmaU³ − 1/sigmaU, less sigmaU/4 in the plain form.
func (eq har) sigmaUStep(d *mle.Driver, s mle.Sample, regression *mle.Step) *mle.Step {
	sigma := eq.sigmaU
	cube := sigma * sigma * sigma
	n := float64(s.Len() - eq.order())
	w := eq.residuals()
	constant, information := -1/sigma, 2*n/(sigma*sigma)
	byFitted := make([]float64, len(w)) // the score's derivative in the fitted value, which in logarithms sums to zero
	if !eq.log {
		expected := make([]float64, len(w))
		eq.expectedX(expected)
		clear(eq.logRatios(w, expected)[:eq.order()])
		constant -= sigma / 4
		information += n
		for t, x := range expected {
			byFitted[t] = -2 * w[t] / (cube * x) * indicator(x > eq.floor)
		}
	}

	scores := make([]float64, len(w))
	vec.Fill(scores[eq.order():], constant)
	vec.AddMul(scores, 1/cube, w, w)
	step := d.MomentStep(mle.Free(s.ParamName("sigma_u", firstLag, onlyAsset), 1), sigma, scores, information)
	step.AddSamplingError(regression, func(_, j int) float64 { return vec.Dot(byFitted, eq.sample.design[j]) })
	return step
}

// Shifted moves omega, a beta or sigmaU, counted in that order.
func (eq har) Shifted(k int, delta float64) margin.Volatility {
	x := slices.Concat([]float64{eq.omega}, eq.beta, []float64{eq.sigmaU})
	x[k] += delta
	last := len(x) - 1
	eq.omega, eq.beta, eq.sigmaU = x[0], x[1:last], x[last]
	return eq
}

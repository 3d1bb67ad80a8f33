package copula

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// TimeVarying reports whether the copula's parameter moves from period to period, as under [GAS].
// The residuals are then not independent over time, and [Joint.Bootstrap] does not apply.
func (m *Joint) TimeVarying() bool { return m.hasGAS() }

// CopulaEstimate returns the copula's part of est, which m's latest Fit returned for r. Its
// log-likelihood, AIC and BIC are those of the copula alone, by which copulas of the same margins are
// compared, and its robust standard errors still include the error of the margins. Its
// persistence is the Beta of a [GAS], and otherwise zero.
func (m *Joint) CopulaEstimate(est *crudevol.Estimate, r crudevol.Returns) (*crudevol.Estimate, error) {
	var logProbs []float64
	err := m.eachPeriod(r, func(_ int, l *jointLaw, y []float64) {
		logProbs = append(logProbs, l.copula().logProb(y))
	})
	if err != nil {
		return nil, err
	}
	h := m.withDefaults(r.Dim()).Copula.handle()
	values := h.values()
	if est == nil || est.Observations != r.Len() || !endsWithValues(est.Params, values) {
		const why = "the estimate is not that of this model's latest Fit to these returns"
		return nil, wrapJointError(fmt.Errorf("%w: %s", crudevol.ErrArgument, why))
	}

	part := estimateFrom(est, len(est.Params)-len(values))
	part.Model = h.String()
	part.Persistence = h.gas.beta
	part.LogLik = vec.Sum(logProbs)
	part.ReturnsLogLik = part.LogLik
	k := float64(part.Estimated)
	part.AIC = 2*k - 2*part.LogLik
	part.BIC = k*math.Log(float64(r.Len())) - 2*part.LogLik
	return part, nil
}

// endsWithValues reports whether the last parameters have the given values.
func endsWithValues(params []crudevol.Param, values []float64) bool {
	first := len(params) - len(values)
	hasValue := func(p crudevol.Param, value float64) bool { return p.Value == value }
	return first >= 0 && slices.EqualFunc(params[first:], values, hasValue)
}

// estimateFrom returns a copy of est without the parameters before first, or the warnings about those alone.
func estimateFrom(est *crudevol.Estimate, first int) *crudevol.Estimate {
	part := &crudevol.Estimate{
		Params:          slices.Clone(est.Params[first:]),
		Assets:          slices.Clone(est.Assets),
		Observations:    est.Observations,
		HessianCov:      trailingBlock(est.HessianCov, first),
		OuterProductCov: trailingBlock(est.OuterProductCov, first),
		RobustCov:       trailingBlock(est.RobustCov, first),
		Converged:       est.Converged,
		Gradient:        est.Gradient,
		Iterations:      est.Iterations,
		Evaluations:     est.Evaluations,
	}
	for _, p := range part.Params {
		if !p.Fixed {
			part.Estimated++
		}
	}

	isKept := func(name string) bool {
		_, ok := part.Param(name)
		return ok
	}
	for _, warning := range est.Warnings {
		if len(warning.Params) == 0 || slices.ContainsFunc(warning.Params, isKept) {
			part.Warnings = append(part.Warnings, warning)
		}
	}
	return part
}

// trailingBlock returns a copy of the rows and columns of cov from first on, or nil if it has none.
func trailingBlock(cov *mat.SymDense, first int) *mat.SymDense {
	if cov == nil || cov.SymmetricDim() <= first {
		return nil
	}
	block := mat.NewSymDense(cov.SymmetricDim()-first, nil)
	block.CopySym(cov.SliceSym(first, cov.SymmetricDim()))
	return block
}

package mle

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/numeric/vec"
	"github.com/crudevol/crudevol/internal/support/text"
	"github.com/crudevol/crudevol/optimize"
)

// Report returns the estimate that the steps add up to, and uses them up. If one of them did not
// converge, it also returns [crudevol.ErrNotConverged].
func (d *Driver) Report(model string, observations int, logLik float64, steps ...*Step) (*crudevol.Estimate, error) {
	est := &crudevol.Estimate{
		Model:         model,
		Assets:        d.assets,
		Observations:  observations,
		LogLik:        logLik,
		ReturnsLogLik: logLik,
		Converged:     true,
		Warnings:      slices.Clone(d.doubts),
		Evaluations:   int(d.shared.evaluations.Load()),
	}
	var err error
	for _, s := range steps {
		s.addTo(est)
		if est.Converged && s.climb.Status != optimize.Converged {
			est.Converged = false
			err = d.notConverged(s.climb)
		}
	}
	CountParams(est, 0)
	if !d.NoStdErrors {
		addStdErrors(est, steps)
	}

	for _, s := range steps {
		if s.space != nil {
			s.space.Release()
		}
	}
	return est, err
}

// addTo adds the step's parameters, diagnostics and warnings to est.
func (s *Step) addTo(est *crudevol.Estimate) {
	est.Params = slices.Grow(est.Params, len(s.Params))
	for k, p := range s.Params {
		est.Params = append(est.Params, crudevol.Param{Name: p.Name, Value: s.X[k], P: 1, Fixed: s.fixed[k]})
		if !s.fixed[k] {
			est.Estimated++
		}
	}
	est.Persistence = max(est.Persistence, s.persistence)
	est.Gradient = max(est.Gradient, s.climb.Gradient)
	est.Iterations += s.climb.Iterations
	est.Warnings = append(est.Warnings, s.warnings...)
}

// notConverged returns the error for a climb that did not converge, with advice that suits the options.
func (d *Driver) notConverged(climb optimize.Result) error {
	advice := "try a longer sample or a smaller model"
	switch {
	case climb.Status == optimize.IterationLimit && d.MaxIterations != 0:
		advice = "raise WithMaxIterations, or " + advice
	case len(d.doubts) > 0:
		advice = text.Printable(d.doubts[0].Message)
	case d.WarmStart:
		advice = "the current parameters may not suit these returns or their units; fit without WithWarmStart"
	default:
		advice += ", or search further by WithStarts"
	}
	return fmt.Errorf("%w: the best climb %v after %d steps, with a scaled gradient of %.1e; %s",
		crudevol.ErrNotConverged, climb.Status, climb.Iterations, climb.Gradient, advice)
}

// CountParams counts estimated parameters that est does not list, and sets its
// information criteria.
func CountParams(est *crudevol.Estimate, unlisted int) {
	est.Estimated += unlisted
	k := float64(est.Estimated)
	est.AIC = 2*k - 2*est.LogLik
	est.BIC = k*math.Log(float64(est.Observations)) - 2*est.LogLik
}

// addStdErrors sets the estimate's three covariance matrices, and the standard errors from them.
func addStdErrors(est *crudevol.Estimate, steps []*Step) {
	n := len(est.Params)
	last := steps[len(steps)-1]
	if last.omitted {
		n -= len(last.X)
	}
	est.HessianCov = mat.NewSymDense(n, nil)
	est.OuterProductCov = mat.NewSymDense(n, nil)
	est.RobustCov = mat.NewSymDense(n, nil)

	if last.outerProduct != nil {
		last.setCovarianceBlocks(est, 0)
		last.setSandwich(est)
		return
	}

	// Of each parameter that has a standard error: its influence, and its position in est.
	var influences [][]float64
	var positions []int
	offset := 0
	for _, s := range steps {
		s.setCovarianceBlocks(est, offset)
		for i, has := range s.hasStdErr {
			if has {
				influences = append(influences, s.influence()[i])
				positions = append(positions, offset+i)
			}
		}
		offset += len(s.X)
	}

	products := make([]float64, len(positions)*len(positions))
	vec.Gram(products, influences)
	for row, i := range positions {
		for column, j := range positions[:row+1] {
			est.RobustCov.SetSym(i, j, products[row*len(positions)+column])
		}
		setStdErr(est, i)
	}
}

// setSandwich sets the robust covariance H⁻¹·(Σ scores·scores′)·H⁻¹, and the standard errors, of an
// estimate whose only step has kept that sum in place of its scores.
func (s *Step) setSandwich(est *crudevol.Estimate) {
	half := vec.Rows(len(s.X), len(s.X))
	vec.AddCombinations(half, s.hessianInverse, s.outerProduct)
	for i, has := range s.hasStdErr {
		if !has {
			continue
		}
		for j, other := range s.hasStdErr[:i+1] {
			if other {
				est.RobustCov.SetSym(i, j, vec.Dot(half[i], s.hessianInverse[j]))
			}
		}
		setStdErr(est, i)
	}
}

// setCovarianceBlocks fills in the step's diagonal block, which begins at offset, of the
// covariances by the Hessian and by the outer product.
func (s *Step) setCovarianceBlocks(est *crudevol.Estimate, offset int) {
	for i := range s.hasStdErr {
		for j := range i + 1 {
			if s.hasStdErr[i] && s.hasStdErr[j] {
				est.HessianCov.SetSym(offset+i, offset+j, s.hessianInverse[i][j])
				est.OuterProductCov.SetSym(offset+i, offset+j, s.outerInverse[i][j])
			}
		}
	}
}

// setStdErr sets parameter i's standard errors, t statistic and two-sided p-value.
func setStdErr(est *crudevol.Estimate, i int) {
	variance := est.RobustCov.At(i, i)
	if variance <= 0 || math.IsNaN(variance) {
		return
	}
	p := &est.Params[i]
	p.HasStdErr = true
	p.StdErr = math.Sqrt(variance)
	p.HessianStdErr = math.Sqrt(est.HessianCov.At(i, i))
	p.OuterProductStdErr = math.Sqrt(est.OuterProductCov.At(i, i))
	p.T = p.Value / p.StdErr
	p.P = math.Erfc(math.Abs(p.T) / math.Sqrt2)
}

package mle

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/numeric/vec"
	"github.com/crudevol/crudevol/optimize"
)

// Report returns the estimate that the steps add up to, and uses them up. If one of them did not
// converge, it also returns [crudevol.ErrNotConverged].
func (d *Driver) Report(model string, observations int, logLik float64, steps ...*Step) (*crudevol.Estimate, error) {
	est := &crudevol.Estimate{
		Model: model, Assets: d.assets, Observations: observations, LogLik: logLik, ReturnsLogLik: logLik,
		Converged: true, Evaluations: int(d.shared.evaluations.Load()),
	}
	var err error
	for _, s := range steps {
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
		if s.climb.Status != optimize.Converged && err == nil {
			est.Converged = false
			advice := "try a longer sample or a smaller model"
			switch {
			case s.climb.Status == optimize.IterationLimit && d.MaxIterations != 0:
				advice = "raise WithMaxIterations, or " + advice
			case d.WarmStart:
				advice = "the current parameters may not suit these returns or their units; fit without WithWarmStart"
			default:
				advice += ", or search further by WithStarts"
			}
			err = fmt.Errorf("%w: the best climb %v after %d steps, with a scaled gradient of %.1e; %s",
				crudevol.ErrNotConverged, s.climb.Status, s.climb.Iterations, s.climb.Gradient, advice)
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

// CountParams counts estimated parameters that est does not list, and sets its
// information criteria.
func CountParams(est *crudevol.Estimate, unlisted int) {
	est.Estimated += unlisted
	k := float64(est.Estimated)
	est.AIC, est.BIC = 2*k-2*est.LogLik, k*math.Log(float64(est.Observations))-2*est.LogLik
}

func addStdErrors(est *crudevol.Estimate, steps []*Step) {
	n := len(est.Params)
	if last := steps[len(steps)-1]; last.omitted {
		n -= len(last.X)
	}
	est.HessianCov, est.OuterProductCov, est.RobustCov = mat.NewSymDense(n, nil), mat.NewSymDense(n, nil), mat.NewSymDense(n, nil)
	var influences [][]float64 // of the parameters that have a standard error
	var places []int
	offset := 0
	for _, s := range steps {
		for i, known := range s.known {
			if !known {
				continue
			}
			influences, places = append(influences, s.influence()[i]), append(places, offset+i)
			for j, known := range s.known[:i+1] {
				if known {
					est.HessianCov.SetSym(offset+i, offset+j, s.inverse[i][j])
					est.OuterProductCov.SetSym(offset+i, offset+j, s.outerInv[i][j])
				}
			}
		}
		offset += len(s.X)
	}
	products := make([]float64, len(places)*len(places))
	vec.Gram(products, influences)
	for row, i := range places {
		for column, j := range places[:row+1] {
			est.RobustCov.SetSym(i, j, products[row*len(places)+column])
		}
		if p, variance := &est.Params[i], est.RobustCov.At(i, i); variance > 0 {
			p.HasStdErr = true
			p.StdErr = math.Sqrt(variance)
			p.HessianStdErr = math.Sqrt(est.HessianCov.At(i, i))
			p.OuterProductStdErr = math.Sqrt(est.OuterProductCov.At(i, i))
			p.T = p.Value / p.StdErr
			p.P = math.Erfc(math.Abs(p.T) / math.Sqrt2)
		}
	}
}

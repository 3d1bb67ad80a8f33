package modeltest

import (
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// honest checks that failure and doubt are reported.
func honest(f *Fitted) error {
	const gradientTol = 1e-5 // of a fit that has converged
	if !f.estimate.Converged || f.estimate.Gradient > gradientTol {
		return fmt.Errorf("a fit succeeded with a gradient of %g", f.estimate.Gradient)
	}
	if err := f.checkAll(reportsNonConvergence, warnsOnUnsuitableData); err != nil {
		return err
	}
	return f.wellFormed(f.estimate)
}

// reportsNonConvergence cuts a fit short.
func reportsNonConvergence(f *Fitted) error {
	m := f.Truth()
	est, err := m.Fit(f.ctx, f.sample, crudevol.WithMaxIterations(1))
	switch {
	case !errors.Is(err, crudevol.ErrNotConverged):
		return fmt.Errorf("a fit cut short gives the error %q, want ErrNotConverged", fmt.Sprint(err))
	case est == nil || est.Converged || !strings.Contains(est.String(), "Not converged"):
		return fmt.Errorf("a fit cut short gives the estimate %v", est)
	case !reflect.DeepEqual(m, f.Truth()):
		return errors.New("a failed fit changed the model")
	}
	return f.wellFormed(est)
}

// warnsOnUnsuitableData fits returns that drive estimates to the edges of their range.
func warnsOnUnsuitableData(f *Fitted) error {
	withoutClustering := func(t int) float64 { return 1 / f.path.StdDev(t, 0) }
	growing := func(t int) float64 { return math.Exp(6 * float64(t) / float64(f.sample.Len())) }
	withoutTails := func(t int) float64 { return 1 / (math.Abs(f.sample.Values[0][t]) + 0.1*f.path.StdDev(t, 0)) }

	warned, err := f.warnsOnAny(withoutClustering, growing)
	if err != nil || warned {
		return err
	}
	warned, err = f.warnsOnAny(withoutTails)
	if err != nil || warned {
		return err
	}
	return errors.New("data that the model does not describe gave no warning")
}

// warnsOnAny fits the sample under each rescaling, checks the estimates, and reports whether any warned.
func (f *Fitted) warnsOnAny(scales ...func(t int) float64) (bool, error) {
	warned := false
	for _, scale := range scales {
		m := f.New()
		r := rescaled(f.sample, scale)
		est, err := m.Fit(f.ctx, r)
		if err == nil {
			err = sameLogLik(m, r, est)
		}
		if err != nil && !errors.Is(err, crudevol.ErrNotConverged) {
			return false, err
		}
		if err := f.wellFormed(est); err != nil {
			return false, err
		}
		warned = warned || len(est.Warnings) > 0
	}
	return warned, nil
}

// wellFormed checks that an estimate's numbers exist, or are declared missing
// with a reason.
func (f *Fitted) wellFormed(est *crudevol.Estimate) error {
	numbers := []float64{est.LogLik, est.Persistence, est.Gradient}
	for i, p := range est.Params {
		numbers = append(numbers, p.Value, p.StdErr, p.T, p.P, p.HessianStdErr, p.OuterProductStdErr)
		if !stdErrAccountedFor(est, i) {
			return fmt.Errorf("the standard error of %s is not accounted for:\n%v", p.Name, est)
		}
	}
	if !vec.Finite(numbers) || strings.Contains(est.String(), "NaN") {
		return fmt.Errorf("the estimate is not finite:\n%v", est)
	}

	k := float64(est.Estimated)
	aic := 2*k - 2*est.LogLik
	bic := k*math.Log(float64(est.Observations)) - 2*est.LogLik
	if !within(math.Abs(est.AIC-aic)+math.Abs(est.BIC-bic), 0, 1e-9) {
		return fmt.Errorf("the information criteria are wrong:\n%v", est)
	}
	return f.checkPersistence(est)
}

// stdErrAccountedFor reports whether parameter i has the standard error that the robust
// covariance gives, or has none because it is fixed or named in a warning.
func stdErrAccountedFor(est *crudevol.Estimate, i int) bool {
	p := est.Params[i]
	namesIt := func(w crudevol.Warning) bool { return slices.Contains(w.Params, p.Name) }
	explained := p.HasStdErr || p.Fixed || slices.ContainsFunc(est.Warnings, namesIt)
	flagAgrees := p.HasStdErr == (p.StdErr > 0)
	return explained && flagAgrees && math.Sqrt(est.RobustCov.At(i, i)) == p.StdErr
}

// checkPersistence checks that the persistence keeps to its cap, with a warning just when it is there.
func (f *Fitted) checkPersistence(est *crudevol.Estimate) error {
	if f.Integrated && est.Persistence == 1 {
		return nil
	}
	if est.Converged && est.Persistence > crudevol.MaxPersistence+1e-9 {
		return fmt.Errorf("the persistence exceeds its cap:\n%v", est)
	}
	atCap := est.Persistence > crudevol.MaxPersistence-1e-8
	if atCap != est.Warned(crudevol.PersistenceAtCap) {
		return fmt.Errorf("the warning and the persistence disagree:\n%v", est)
	}
	return nil
}

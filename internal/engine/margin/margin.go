// Package margin joins a mean equation, a variance equation and an error law
// into the model of one asset, and fits it. Package univariate supplies the
// variance equations; models of several assets reach their margins' workings
// through here, which keeps those out of the public API.
package margin

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/engine/kernel"
	"github.com/crudevol/crudevol/internal/engine/law"
	"github.com/crudevol/crudevol/internal/engine/mean"
	"github.com/crudevol/crudevol/internal/engine/mle"
	"github.com/crudevol/crudevol/internal/engine/stepper"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// Volatility is a variance equation with its orders and any parameters it has
// been given. It never changes.
type Volatility interface {
	// String names the equation and its orders.
	String() string

	// Check reports whether the orders can be fitted.
	Check() error

	// Values returns the parameters, which are zeros if it has been given none.
	Values() []float64

	// With returns the equation with the parameters at the front of x, and the
	// presample values that the residuals e give.
	With(x, e []float64) Volatility

	// Recursion returns the stepper, if the parameters are valid under the law.
	Recursion(shape law.Shape) (stepper.Covariance, error)

	// Persistence returns the persistence of valid parameters.
	Persistence(shape law.Shape) float64

	// Layout describes the parameters, followed by the law's.
	Layout(s mle.Sample, shape law.Shape) mle.Layout

	// NewKernel returns the kernel stage.
	NewKernel(space *vec.Space, shape law.Shape) kernel.Variances

	// Nested returns the equations that are one step simpler.
	Nested() []Volatility

	// Starts returns parameters to try on residuals of the given variance, in
	// groups that each cover a region where the likelihood may peak.
	Starts(variance float64) [][][]float64
}

// Binder is a Volatility that realized variances drive. Its kernel is a
// [kernel.Measuring] and its stepper a [stepper.Measured].
type Binder interface {
	// Bind returns the equation with the realized variances of r, which NewKernel
	// and Starts need. Nested and With keep them.
	Bind(r crudevol.Returns) (Volatility, error)
}

// Model is the model of one asset.
type Model struct {
	Mean  mean.Equation
	Vol   Volatility
	Shape law.Shape
}

// Handle is a public model's contents, and the way to change them.
type Handle struct {
	Model
	Store func(Model)

	// Err says why the public model cannot be used at all.
	Err error
}

// Sealed is a handle that package univariate can hand out without making its contents public.
type Sealed struct{ handle Handle }

// Seal is the inverse of [Open].
func Seal(h Handle) Sealed { return Sealed{handle: h} }

// Parts is any type defined as [Sealed], as univariate.Parts is.
type Parts interface{ ~struct{ handle Handle } }

// Open returns the handle in what univariate.PartsOf gives.
func Open[P Parts](parts P) Handle { return Sealed(parts).handle }

// String returns the model's title.
func (m Model) String() string { return fmt.Sprintf("%v, %v, %v", m.Vol, m.Mean, m.Shape) }

// Layout describes the parameters: the mean's, the variance's and the law's.
func (m Model) Layout(s mle.Sample) mle.Layout {
	return mle.Join(m.Mean.Layout(s), m.Vol.Layout(s, m.Shape))
}

// Values returns the parameters in the order of Layout.
func (m Model) Values() []float64 {
	return append(append(m.Mean.Values(), m.Vol.Values()...), m.Shape.Values...)
}

// VarianceParams returns the number of parameters after the mean's.
func (m Model) VarianceParams() int { return len(m.Vol.Values()) + len(m.Shape.Values) }

func (m Model) fitted() bool {
	return slices.ContainsFunc(m.Vol.Values(), func(v float64) bool { return v != 0 })
}

// With returns the model at the parameters x, started up from the returns r.
func (m Model) With(x []float64, r crudevol.Returns) Model {
	eq, rest := m.Mean.With(x)
	space := vec.NewSpace(r.Len())
	defer space.Release()
	e := mean.NewResiduals(eq, r, space).Run(x)[0]
	return Model{eq, m.Vol.With(rest, e), m.Shape.With(rest)}
}

// Measured reports whether realized variances drive the model.
func (m Model) Measured() bool {
	_, ok := m.Vol.(Binder)
	return ok
}

// Bind returns the model ready to make kernels for r, a valid series of one asset.
func (m Model) Bind(r crudevol.Returns) (Model, error) {
	var err error
	if b, ok := m.Vol.(Binder); ok {
		m.Vol, err = b.Bind(r)
	}
	return m, err
}

// Measure returns the part of the log-likelihood that is due to realized variances,
// given the residuals. The model must be bound, and have parameters.
func (m Model) Measure(e [][]float64) float64 {
	if !m.Measured() {
		return 0
	}
	space := vec.NewSpace(len(e[0]))
	defer space.Release()
	k := m.Vol.NewKernel(space, m.Shape).(kernel.Measuring)
	k.Run(m.Vol.Values(), e)
	return k.Measure()
}

// ReturnsLogLik returns the rest of the log-likelihood of r, given the whole.
func (m Model) ReturnsLogLik(whole float64, r crudevol.Returns) float64 {
	if !m.Measured() {
		return whole
	}
	return whole - m.Measure(m.Mean.Residuals(r, m.Values()))
}

// Likelihood returns the likelihood of the residuals. The model must be bound.
func (m Model) Likelihood(space *vec.Space) kernel.Likelihood {
	return kernel.NewUnivariate(m.Vol.NewKernel(space, m.Shape), m.Shape.Family, space)
}

// Problem returns the likelihood of the sample, to which the model must be bound.
func (m Model) Problem(s mle.Sample) *mle.Problem {
	return &mle.Problem{Layout: m.Layout(s), Observations: s.Len(), NewKernel: func(space *vec.Space) mle.Kernel {
		l := m.Likelihood(space)
		k := mean.NewKernel(m.Mean, s.Returns, space, l)
		if m.Mean.Constant() {
			return kernel.Fuse(k, l, s, len(m.Mean.Values()))
		}
		return k
	}}
}

// checkSize keeps absurd orders from exhausting memory.
func (m Model) checkSize() error {
	const most = 300
	if n := len(m.Vol.Values()); n > most {
		return fmt.Errorf("%w: the variance equation has %d parameters, and the limit is %d", crudevol.ErrParams, n, most)
	}
	return mean.CheckOrders(m.Mean.Orders())
}

// Check reports whether the model's orders can be fitted.
func (m Model) Check() error { return cmp.Or(m.checkSize(), m.Vol.Check()) }

// Recursion returns the variance's stepper, if every part of the model is valid.
func (m Model) Recursion() (stepper.Covariance, error) {
	if !m.fitted() {
		return nil, fmt.Errorf("%w: call Fit, or set its fields", crudevol.ErrNotFitted)
	}
	if err := m.checkSize(); err != nil {
		return nil, err
	}
	if err := m.Mean.Validate(); err != nil {
		return nil, err
	}
	if err := m.Shape.Dist().Validate(); err != nil {
		return nil, err
	}
	return m.Vol.Recursion(m.Shape)
}

func (h Handle) name() string {
	if h.Vol == nil {
		return "univariate"
	}
	return "univariate: " + h.Vol.String()
}

// Stepper returns the model's Filter, LogLik and Forecast.
func (h Handle) Stepper() stepper.Model {
	out := stepper.Model{Name: h.name(), Err: h.Err}
	if h.Err == nil {
		var cov stepper.Covariance
		if cov, out.Err = h.Recursion(); out.Err == nil {
			out.Recursion = stepper.NewMoments(h.Mean, cov, h.Shape)
		}
	}
	return out
}

// Persistence returns the persistence of the variance.
func (h Handle) Persistence() (float64, error) {
	if err := h.Stepper().Check(); err != nil {
		return 0, err
	}
	return h.Vol.Persistence(h.Shape), nil
}

// Fit is the public model's Fit.
func (h Handle) Fit(ctx context.Context, r crudevol.Returns, opts []crudevol.Option) (*crudevol.Estimate, error) {
	est, err := h.fit(ctx, r, opts)
	if err != nil {
		err = fmt.Errorf("%s: %w", h.name(), err)
	}
	return est, err
}

func (h Handle) fit(ctx context.Context, r crudevol.Returns, opts []crudevol.Option) (*crudevol.Estimate, error) {
	if h.Err != nil {
		return nil, h.Err
	}
	if err := h.Check(); err != nil {
		return nil, err
	}
	if r.Dim() > 1 {
		return nil, fmt.Errorf("%w: the returns have %d assets but the model takes one; choose it with Select", crudevol.ErrData, r.Dim())
	}
	d, s, err := mle.Begin(ctx, r, opts)
	if err != nil {
		return nil, err
	}
	if h.Model, err = h.Bind(r); err != nil {
		return nil, err
	}
	if err := d.Check(s, h.Layout(s)); err != nil {
		return nil, err
	}
	solution, err := h.Solve(d, s)
	if err != nil {
		return nil, err
	}
	step, err := d.Examine(solution)
	if err != nil {
		return nil, err
	}
	est, err := d.Report(h.String(), s.Len(), solution.Best().LogLik, step)
	fitted := h.With(step.X, r)
	if est.ReturnsLogLik = fitted.ReturnsLogLik(est.LogLik, r); err == nil {
		h.Store(fitted)
	}
	return est, err
}

// MeanSquare returns s², from which the variance equations start.
func MeanSquare(e []float64) float64 { return vec.Dot(e, e) / float64(len(e)) }

package multivariate

import (
	"math"

	"github.com/crudevol/crudevol/internal/engine/kernel"
	"github.com/crudevol/crudevol/internal/engine/law"
	"github.com/crudevol/crudevol/internal/engine/mle"
	"github.com/crudevol/crudevol/internal/engine/stepper"
	"github.com/crudevol/crudevol/internal/numeric/lanes"
	"github.com/crudevol/crudevol/internal/numeric/sym"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// correctedDCC is the correlation equation of Aielli (2013). Its parameters are a and b, and then
// the correlations of QBar if those are free.
type correctedDCC struct{ dcc }

// maxAssetsWithFreeTarget is the most assets whose QBar is estimated by maximum likelihood. The
// mean of uu′ is consistent too, but a few large returns in a row can decide it.
const maxAssetsWithFreeTarget = 4

func (d correctedDCC) targetsCorrelations() bool {
	return d.composite || d.dim > maxAssetsWithFreeTarget
}

func (d correctedDCC) layout(s mle.Sample) mle.Layout {
	if d.targetsCorrelations() {
		return d.dcc.layout(s)
	}
	return mle.Join(d.dcc.layout(s), correlationLayout(s))
}

func (d correctedDCC) values() []float64 {
	if d.targetsCorrelations() {
		return d.dcc.values()
	}
	var check checker // a QBar that is missing counts as zeros
	return append(d.dcc.values(), correlationsOf(check.symmetric("QBar", d.qBar, d.dim), d.dim)...)
}

// correlationsOf returns those below the diagonal of a packed covariance matrix, which it overwrites.
func correlationsOf(cov []float64, dim int) []float64 {
	sym.Normalize(cov, dim)
	return belowDiagonal(cov, dim)
}

// explore takes DCC's starts, with the correlations of z.
func (d correctedDCC) explore(e explorer) error {
	if d.targetsCorrelations() {
		return d.dcc.explore(e)
	}
	rho := correlationsOf(e.Covariance(), d.dim)
	return e.climbFromBestOf(mle.RegimeStarts(func(a, b float64) []float64 {
		return append([]float64{dccA: a, dccB: b}, rho...)
	}))
}

// stretched offers none, as the generated kernel is not corrected.
func (correctedDCC) stretched([][]float64, law.Family, *vec.Space) *lanes.StretchRun { return nil }

const correctedAndAsymmetric = "Corrected and Asymmetric exclude each other"

func (d correctedDCC) String() string { return "Corrected " + d.dcc.String() }

func (d correctedDCC) blank(dim int) correlation {
	return correctedDCC{dcc: dcc{public: d.public, dim: dim, asymmetric: d.asymmetric, composite: d.composite}}
}

func (d correctedDCC) prepare(driver *mle.Driver, s mle.Sample, joint bool) (correlation, error) {
	var check checker
	check.require(!d.asymmetric, correctedAndAsymmetric)
	if check.err != nil {
		return nil, check.err
	}
	prepared, err := d.dcc.prepare(driver, s, joint)
	return correctedDCC{dcc: prepared.(dcc)}, err
}

// secondStep leaves QBar to the likelihood, as it depends on a and b.
func (d correctedDCC) secondStep(_ *mle.Driver, z mle.Sample) (secondStep, error) {
	_, err := meanProductsWithFixed(z.Values, d.fixed)
	return secondStep{corr: d, rest: d}, err
}

// rescaled returns u = √q·z.
func (d correctedDCC) rescaled(z [][]float64) [][]float64 {
	u := vec.Rows(len(z), len(z[0]))
	for i, series := range z {
		q := 1.0
		for t, value := range series {
			u[i][t] = math.Sqrt(q) * value
			q = 1 - d.a - d.b + d.a*u[i][t]*u[i][t] + d.b*q
		}
	}
	return u
}

func (d correctedDCC) with(x []float64, z [][]float64) correlation {
	d.dcc = d.withValues(x)
	d.nBar = nil
	if !d.targetsCorrelations() {
		d.qBar = sym.Correlations(x[dccB+1:], d.dim)
		return d
	}
	qBar, _ := meanProductsWithFixed(d.rescaled(z), d.fixed) // recursion refuses one that is not valid
	sym.Normalize(qBar, d.dim)
	d.qBar = sym.Unpack(qBar, d.dim)
	return d
}

func (d correctedDCC) momentSteps(margins fittedMargins) []*mle.Step {
	if !d.targetsCorrelations() {
		return nil
	}
	return correlationMoments{target: d.qBar, a: d.a, b: d.b, rescale: d.rescaled}.steps(margins)
}

func (d correctedDCC) wholeLogLik(driver *mle.Driver, z [][]float64, best mle.Peak, shape law.Shape) (float64, error) {
	if !d.composite {
		return best.LogLik, nil
	}
	recursion, err := d.with(best.X, z).recursion()
	if err != nil {
		return 0, err
	}
	return steppedLogLik(driver, recursion, z, shape.At(best.X).Nu())
}

func (d correctedDCC) likelihood(space *vec.Space, family law.Family) kernel.Likelihood {
	if d.chain != nil {
		return newComposite(d.chain, space, correctedDCC{dcc: dcc{dim: pairDim, composite: true}}, family)
	}
	free := !d.targetsCorrelations()
	return kernel.Corrected{Dim: d.dim, Space: space, Family: family, Free: free, Pins: d.fixed}.New()
}

func (d correctedDCC) recursion() (stepper.Covariance, error) {
	var check checker
	check.require(!d.asymmetric, correctedAndAsymmetric)
	if check.err != nil {
		return nil, check.err
	}
	plain, err := d.dcc.recursion()
	if err != nil {
		return nil, err
	}
	return correctedStepper{dccStepper: plain.(dccStepper)}, nil
}

// correctedStepper advances Q[t] = (1 − a − b)·QBar + a·uu′ + b·Q[t-1], where u = √diag(Q[t-1])·z.
type correctedStepper struct{ dccStepper }

func (s correctedStepper) Step(memory, z []float64) {
	_, q, u := s.parts(memory)
	for i := range z {
		u[i] = math.Sqrt(q[sym.Index(i, i)]) * z[i]
	}
	vec.Affine(q, 0, s.b, q)
	vec.AddScaled(q, 1, s.intercept)
	for i := range u {
		vec.AddScaled(sym.Row(q, i), s.a*u[i], u)
	}
	s.normalize(memory)
}

// Expect replaces uu′ by its mean, which is Q itself.
func (s correctedStepper) Expect(memory []float64) {
	_, q, _ := s.parts(memory)
	vec.Affine(q, 0, s.a+s.b, q)
	vec.AddScaled(q, 1, s.intercept)
	s.normalize(memory)
}

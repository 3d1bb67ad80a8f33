package multivariate

import (
	"slices"

	"github.com/crudevol/crudevol/internal/engine/kernel"
	"github.com/crudevol/crudevol/internal/engine/law"
	"github.com/crudevol/crudevol/internal/engine/mle"
	"github.com/crudevol/crudevol/internal/engine/stepper"
	"github.com/crudevol/crudevol/internal/numeric/sym"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// ccc is the correlation equation of CCC. Its parameters are the correlations
// below the diagonal.
type ccc struct {
	correlationDefaults
	public *CCC

	dim  int
	corr Matrix
}

func (ccc) String() string                 { return "CCC" }
func (c ccc) assets() int                  { return c.dim }
func (ccc) persistence() float64           { return 0 }
func (ccc) layout(s mle.Sample) mle.Layout { return correlationLayout(s) }

func (c ccc) blank(dim int) correlation {
	return ccc{public: c.public, dim: dim}
}

func (c ccc) prepare(*mle.Driver, mle.Sample, bool) (correlation, error) {
	return c, nil
}

func (c ccc) values() []float64 {
	return belowDiagonal(sym.Pack(c.corr), c.dim)
}

func (c ccc) with(x []float64, _ [][]float64) correlation {
	c.corr = sym.Correlations(x, c.dim)
	return c
}

func (c ccc) likelihood(space *vec.Space, family law.Family) kernel.Likelihood {
	return kernel.NewConstantCorrelation(family, c.dim, space)
}

// secondStep takes the correlations from z, which leaves the optimizer only the distribution.
func (c ccc) secondStep(d *mle.Driver, z mle.Sample) (secondStep, error) {
	products, err := meanProductsWithFixed(z.Values, fixedCorrelations(d, z))
	if err != nil {
		return secondStep{}, err
	}
	sym.Normalize(products, c.dim)
	rho := belowDiagonal(products, c.dim)
	return secondStep{corr: c, moments: rho, rest: knownCorrelations{dim: c.dim, rho: rho}}, nil
}

func (c ccc) momentSteps(margins fittedMargins) []*mle.Step {
	return correlationMoments{target: c.corr}.steps(margins)
}

func (c ccc) recursion() (stepper.Covariance, error) {
	var check checker
	corr := check.correlation("Corr", c.corr, c.dim)
	return constantStepper(corr), check.err
}

// knownCorrelations is ccc with nothing left to estimate but the distribution.
type knownCorrelations struct {
	structureDefaults
	dim int
	rho []float64
}

func (knownCorrelations) String() string               { return "Constant correlations" }
func (knownCorrelations) layout(mle.Sample) mle.Layout { return mle.Layout{} }
func (knownCorrelations) explore(e explorer) error     { return e.climbWithoutParams() }

func (k knownCorrelations) likelihood(space *vec.Space, family law.Family) kernel.Likelihood {
	return kernel.WithFixedParams(kernel.NewConstantCorrelation(family, k.dim, space), k.rho)
}

// constantStepper is the stepper of a packed matrix that never moves.
type constantStepper []float64

func (s constantStepper) Start() []float64  { return slices.Clone(s) }
func (constantStepper) Step(_, _ []float64) {}
func (constantStepper) Expect([]float64)    {}

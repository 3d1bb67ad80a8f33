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
	dim  int
	corr Matrix
}

func (ccc) String() string                    { return "CCC" }
func (c ccc) assets() int                     { return c.dim }
func (ccc) blank(dim int) (covariance, error) { return ccc{dim: dim}, nil }
func (c ccc) values() []float64               { return belowDiagonal(sym.Pack(c.corr), c.dim) }
func (ccc) persistence() float64              { return 0 }
func (ccc) nested() []structure               { return nil }
func (ccc) explore(explorer) error            { return nil }

func (c ccc) with(x []float64, _ [][]float64) covariance {
	return ccc{c.dim, sym.Correlations(x, c.dim)}
}

func (c ccc) layout(s mle.Sample) (l mle.Layout) {
	for _, at := range sym.Below(c.dim) {
		l.Params = append(l.Params, correlationParam(s, at))
	}
	return l
}

func correlationParam(s mle.Sample, at sym.Pair) mle.Param {
	p := mle.Bounded(s.ParamName("rho", 1, at.J, at.I), -1+1e-12, 1-1e-12)
	p.Alias = s.ParamName("rho", 1, at.I, at.J)
	return p
}

func (c ccc) likelihood(space *vec.Space, family law.Family) kernel.Likelihood {
	return kernel.NewConstant(family, c.dim, space)
}

func (c ccc) second(d *mle.Driver, z mle.Sample) (structure, []float64, error) {
	m, err := heldCorrelations(z.Values, pins(d, z))
	sym.Normalize(m, c.dim)
	rho := belowDiagonal(m, c.dim)
	return knownCorrelations{c.dim, rho}, rho, err
}

// knownCorrelations is ccc with nothing left to estimate but the law.
type knownCorrelations struct {
	dim int
	rho []float64
}

func (knownCorrelations) String() string               { return "Constant correlations" }
func (knownCorrelations) layout(mle.Sample) mle.Layout { return mle.Layout{} }
func (knownCorrelations) nested() []structure          { return nil }
func (knownCorrelations) explore(e explorer) error     { return e.begin(nil) }

func (k knownCorrelations) likelihood(space *vec.Space, family law.Family) kernel.Likelihood {
	return kernel.Given(kernel.NewConstant(family, k.dim, space), k.rho)
}

func (c ccc) recursion() (stepper.Covariance, error) {
	var check checker
	corr := check.correlation("Corr", c.corr, c.dim)
	return fixedMatrix(corr), check.err
}

// fixedMatrix is the stepper of a matrix that never moves.
type fixedMatrix []float64

func (m fixedMatrix) Start() []float64  { return slices.Clone(m) }
func (fixedMatrix) Step(_, _ []float64) {}
func (fixedMatrix) Expect([]float64)    {}

package multivariate

import (
	"fmt"
	"slices"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/engine/bekkform"
	"github.com/crudevol/crudevol/internal/engine/kernel"
	"github.com/crudevol/crudevol/internal/engine/law"
	"github.com/crudevol/crudevol/internal/engine/mean"
	"github.com/crudevol/crudevol/internal/engine/mle"
	"github.com/crudevol/crudevol/internal/numeric/sym"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// maxAssetsWithOneIndicator is the most assets for which the expected nn′ is a single integral.
const maxAssetsWithOneIndicator = 5

// asymmetricBEKK is the covariance equation of BEKK with the term G′·nn′·G.
type asymmetricBEKK struct {
	bekk
	g      Matrix
	single bool // whether one indicator serves all the assets
}

func (b asymmetricBEKK) String() string {
	name := "Asymmetric " + b.bekk.String()
	if b.single {
		name += " with a single indicator"
	}
	return name
}

func (b asymmetricBEKK) bind(crudevol.Returns) (covariance, error) { return b, nil }

func (b asymmetricBEKK) shape() bekkform.Asymmetric {
	return bekkform.Asymmetric{Symmetric: b.bekk.shape(), SingleIndicator: b.single}
}

// checkIndicator requires an indicator that dim assets can have.
func (b asymmetricBEKK) checkIndicator(check *checker, dim int) {
	check.require(!b.single || dim <= maxAssetsWithOneIndicator,
		fmt.Sprintf("SingleIndicator takes at most %d assets; for more leave it out", maxAssetsWithOneIndicator))
}

func (b asymmetricBEKK) blank(dim int) (covariance, error) {
	var check checker
	b.checkForm(&check, dim)
	b.checkIndicator(&check, dim)
	return asymmetricBEKK{bekk: bekk{public: b.public, form: b.form, dim: dim}, single: b.single}, check.err
}

// checked returns a copy whose matrices all have their size, and the first fault in them.
func (b asymmetricBEKK) checked() (asymmetricBEKK, error) {
	var check checker
	b.bekk, check.err = b.bekk.checked()
	b.checkIndicator(&check, b.dim)
	b.g = check.matrix("G", b.g, b.dim, b.dim)
	check.require(b.form == Full || isDiagonal(b.g), "only the form Full has elements off the diagonal of G")
	for i := range b.g {
		check.require(b.form != Scalar || b.g[i][i] == b.g[0][0],
			"the form Scalar needs G to be a multiple of the identity")
	}
	return b, check.err
}

func (b asymmetricBEKK) values() []float64 {
	sized, _ := b.checked()
	return b.shape().Values(sized.c, sized.a, sized.b, sized.g)
}

func (b asymmetricBEKK) with(x []float64, e [][]float64) covariance {
	b.c, b.a, b.b = b.bekk.shape().Matrices(x)
	b.g = b.shape().G(x)
	b.start = meanOuterProduct(e)
	return b
}

func (b asymmetricBEKK) store(m *Mean, fitted mean.Equation) {
	b.bekk.store(m, fitted)
	b.public.G = b.g
}

func (b asymmetricBEKK) persistence() float64 { return b.shape().Persistence(b.values()) }

func (b asymmetricBEKK) layout(s mle.Sample) mle.Layout {
	l := b.shape().Layout(s)
	for i := range b.dim {
		l.WarnOfDecay(s, i, func(x []float64) float64 { return b.longRunVariance(x, i) })
	}
	return l
}

// longRunVariance returns asset i's unconditional variance at the parameters x, with nn′ as half of ee′.
func (b asymmetricBEKK) longRunVariance(x []float64, i int) float64 {
	if b.form == Full {
		return fixedPoint(b.shape().Coefficients().Transition(x))[sym.Index(i, i)]
	}
	b.c, b.a, b.b = b.bekk.shape().Matrices(x)
	g := b.shape().G(x)[i][i]
	return vec.Dot(b.c[i], b.c[i]) / (1 - b.a[i][i]*b.a[i][i] - b.b[i][i]*b.b[i][i] - kernel.FallShare*g*g)
}

func (b asymmetricBEKK) likelihood(space *vec.Space, family law.Family) kernel.Likelihood {
	return kernel.Vech{
		Dim:             b.dim,
		Space:           space,
		Family:          family,
		Coefficients:    b.shape().Coefficients(),
		HalfBefore:      true,
		SingleIndicator: b.single,
	}.New()
}

func (b asymmetricBEKK) lanes(eq mean.Equation, family law.Family, s mle.Sample) mle.Lanes {
	return b.shape().Lanes(eq, family, s.Values)
}

func (b asymmetricBEKK) spillovers(s mle.Sample) []crudevol.Spillover {
	spillovers := b.bekk.spillovers(s)
	for k, spillover := range spillovers {
		spillovers[k].Params = append(spillover.Params, s.ParamName("G", 1, spillover.From, spillover.To))
	}
	return spillovers
}

func (b asymmetricBEKK) nested() []structure {
	nested := []structure{bekk{form: b.form, dim: b.dim}}
	if b.form != Scalar {
		nested = append(nested, asymmetricBEKK{bekk: bekk{form: b.form + 1, dim: b.dim}, single: b.single})
	}
	return nested
}

func (b asymmetricBEKK) explore(e explorer) error { return b.shape().Explore(e) }

// normalize chooses the signs of A, B, G and the columns of C.
func (b asymmetricBEKK) normalize(x []float64, s mle.Sample, d *mle.Driver) {
	b.shape().NormalizeSigns(x, b.layout(s), d)
}

// estimate takes two steps under a single indicator, whose likelihood jumps wherever the mean takes a
// residual across zero: the mean by least squares, and then the rest.
func (b asymmetricBEKK) estimate(f fit) (outcome, error) {
	if !b.single || len(f.mean.Values()) == 0 {
		return f.inOneStep()
	}
	leastSquares := model{mean: f.mean, cov: constantCovariance{dim: b.dim}}
	solution, err := leastSquares.solveFrom(f.Driver, f.sample, f.mean.Values)
	if err != nil {
		return outcome{}, fmt.Errorf("the mean: %w", err)
	}
	first, err := f.StepAtBest(solution)
	if err != nil {
		return outcome{}, err
	}
	fitted, _ := f.mean.With(solution.Best().X)

	f.sample, err = f.sample.Replace(fitted.Residuals(f.sample.Returns, fitted.Values()))
	if err != nil {
		return outcome{}, fmt.Errorf("the residuals of the mean: %w", err)
	}
	f.mean, err = ZeroMean().equation(b.dim)
	if err != nil {
		return outcome{}, err
	}
	f.Driver = f.WithoutSolutions() // as they are of the returns
	out, err := f.inOneStep()
	out.mean = fitted
	out.steps = slices.Insert(out.steps, 0, first)
	return out, err
}

// beginsWithRace is false, as every start is made from a peak of a nested form.
func (asymmetricBEKK) beginsWithRace() bool { return false }

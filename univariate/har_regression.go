package univariate

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/engine/law"
	"github.com/crudevol/crudevol/internal/engine/margin"
	"github.com/crudevol/crudevol/internal/numeric/lsq"
	"github.com/crudevol/crudevol/internal/numeric/vec"
	"github.com/crudevol/crudevol/internal/support/text"
)

var (
	_ margin.Binder  = har{}
	_ margin.TwoStep = har{}
)

// harSample is the data that a HAR equation is bound to, with its regression. That leaves out the
// first periods, whose means reach before the sample.
type harSample struct {
	*realizedSample
	v       []float64
	design  [][]float64 // the constant, and the means of the past v
	inverse *mat.Dense  // (X′X)⁻¹
	capped  []float64   // the c of the restriction c·(omega, beta) = 1 that holds the persistence, or nil
}

// Bind takes the first step of the fit: least squares, and then sigmaU.
func (eq har) Bind(r crudevol.Returns) (margin.Volatility, error) {
	if len(r.Realized) > 0 && eq.sample != nil && eq.sample.holds(r.Realized[onlyAsset]) {
		return eq, nil
	}
	data, err := newRealizedSample(r)
	if err != nil {
		return eq, err
	}
	const periodsPerCoefficient = 5
	name := text.Printable(r.Name(onlyAsset))
	need := eq.order() + periodsPerCoefficient*(1+len(eq.lags))
	if r.Len() < need {
		return eq, fmt.Errorf("%w: the sample is too short: %d returns of %s, and the model needs at least %d",
			crudevol.ErrData, r.Len(), name, need)
	}

	eq.sample = &harSample{realizedSample: data, v: data.logX}
	eq.startRealized = math.Exp(vec.Mean(data.logX))
	eq.floor = 0
	if !eq.log {
		eq.sample.v = data.x
		eq.startRealized = vec.Mean(data.x)
		eq.floor = slices.Min(data.x)
	}
	eq.sample.design = eq.design()
	if !eq.regress() {
		return eq, fmt.Errorf("%w: the realized variance of %s follows its own means exactly, or leaves two of "+
			"them alike; check the series", crudevol.ErrData, name)
	}
	eq.capPersistence()
	eq.sigmaU = eq.estimateSigmaU()
	return eq, nil
}

// design returns the constant and the means in every period.
func (eq har) design() [][]float64 {
	v := eq.sample.v
	padded := append(slices.Repeat([]float64{eq.toV(eq.startRealized)}, eq.order()), v...)
	columns := vec.Rows(1+len(eq.lags), len(v))
	vec.Fill(columns[0], 1)

	sum := make([]float64, len(v))
	summed := 0
	for i, lag := range eq.lags {
		for ; summed < lag; summed++ {
			vec.AddScaled(sum, 1, padded[eq.order()-1-summed:])
		}
		vec.Affine(columns[1+i], 0, 1/float64(lag), sum)
	}
	return columns
}

// regress sets omega and beta, and reports whether the data determine them.
func (eq *har) regress() bool {
	var columns [][]float64
	for _, column := range append(slices.Clip(eq.sample.design), eq.sample.v) {
		columns = append(columns, column[eq.order():])
	}
	factor := lsq.New(columns...)
	if factor.Dependent() >= 0 {
		return false
	}
	b := factor.Regress().Coefficients
	root := lsq.Invert(factor.R.Slice(0, len(b), 0, len(b)))
	eq.sample.inverse = new(mat.Dense)
	eq.sample.inverse.Mul(root, root.T())

	eq.omega, eq.beta = b[0], b[1:]
	return true
}

// capPersistence holds a regression that would explode at the cap.
func (eq *har) capPersistence() {
	const rounding = 1e-10
	if eq.Persistence(law.Shape{}) > crudevol.MaxPersistence {
		eq.restrict()
	}
	if eq.Persistence(law.Shape{}) > crudevol.MaxPersistence+rounding {
		eq.shrink()
	}
}

// shrink scales beta down until the persistence is at its cap, and estimates omega again. It serves
// where another root than the restricted one is beyond the cap, as in the first days of a crash.
func (eq *har) shrink() {
	const halvings = 45
	whole := slices.Clone(eq.beta)
	low, high := 0.0, 1.0
	for range halvings {
		factor := (low + high) / 2
		vec.Affine(eq.beta, 0, factor, whole)
		if eq.Persistence(law.Shape{}) > crudevol.MaxPersistence {
			high = factor
		} else {
			low = factor
		}
	}
	vec.Affine(eq.beta, 0, low, whole)
	eq.omega += vec.Mean(eq.residuals()[eq.order():])
}

// restrict moves the coefficients b to the least squares estimates that have the cap as an inverse root:
//
//	b += (X′X)⁻¹c·(1 − c·b)/(c′(X′X)⁻¹c)
func (eq *har) restrict() {
	b := append([]float64{eq.omega}, eq.beta...)
	c := make([]float64, len(b))
	for i, lag := range eq.lags {
		for age := 1; age <= lag; age++ {
			c[1+i] += math.Pow(crudevol.MaxPersistence, -float64(age)) / float64(lag)
		}
	}
	direction := times(eq.sample.inverse, c)
	vec.AddScaled(b, (1-vec.Dot(c, b))/vec.Dot(c, direction), direction)
	eq.omega, eq.beta = b[0], b[1:]
	eq.sample.capped = c
}

// times returns the product of a matrix and a vector.
func times(m *mat.Dense, v []float64) []float64 {
	product := make([]float64, len(v))
	for i := range product {
		product[i] = vec.Dot(m.RawRowView(i), v)
	}
	return product
}

// fitted stores omega + Σ beta·mean for every period.
func (eq har) fitted(dst []float64) {
	vec.Fill(dst, eq.omega)
	for i, beta := range eq.beta {
		vec.AddScaled(dst, beta, eq.sample.design[1+i])
	}
}

// expectedX stores E x for every period.
func (eq har) expectedX(dst []float64) {
	eq.fitted(dst)
	if eq.log {
		vec.Affine(dst, eq.sigmaU*eq.sigmaU/2, 1, dst)
		vec.Exp(dst, dst)
		return
	}
	for t, v := range dst {
		if v < eq.floor {
			dst[t] = eq.floor
		}
	}
}

// residuals returns those of the regression, which are zero in the periods that it leaves out.
func (eq har) residuals() []float64 {
	u := make([]float64, len(eq.sample.v))
	eq.fitted(u)
	vec.Affine(u, 0, -1, u)
	vec.AddScaled(u, 1, eq.sample.v)
	clear(u[:eq.order()])
	return u
}

// logRatios stores ln x − ln E x for every period, and returns it. Its mean is −sigmaU²/2.
func (eq har) logRatios(dst, expectedX []float64) []float64 {
	vec.Log(dst, expectedX)
	vec.Affine(dst, 0, -1, dst)
	vec.AddScaled(dst, 1, eq.sample.logX)
	return dst
}

// estimateSigmaU maximizes the likelihood of ln x in the periods of the regression. In the plain
// form that makes sigmaU² + sigmaU⁴/4 the mean of (ln x − ln E x)².
func (eq har) estimateSigmaU() float64 {
	if eq.log {
		return math.Sqrt(margin.MeanSquare(eq.residuals()[eq.order():]))
	}
	ratios := make([]float64, len(eq.sample.v))
	eq.expectedX(ratios)
	meanSquare := margin.MeanSquare(eq.logRatios(ratios, ratios)[eq.order():])
	return math.Sqrt(2 * meanSquare / (1 + math.Sqrt(1+meanSquare)))
}

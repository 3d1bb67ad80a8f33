package law

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/dist"
	"github.com/crudevol/crudevol/internal/numeric/special"
	"github.com/crudevol/crudevol/internal/numeric/sym"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// Elliptical is the multivariate normal or Student t distribution with a given mean and
// covariance.
type Elliptical struct {
	dim     int
	nu      float64   // 0 for the normal
	moments []float64 // the mean, then the packed covariance
}

// stackMoments is room on the stack for the moments of up to four assets, so that their
// LogProb and Rand allocate nothing.
const stackMoments = 16

// NewElliptical returns a distribution whose moments are yet to be set.
func NewElliptical(dim int, nu float64) *Elliptical {
	return &Elliptical{dim: dim, nu: nu, moments: make([]float64, dim+sym.Size(dim))}
}

// Dim returns the number of assets.
func (l *Elliptical) Dim() int { return l.dim }

// Mean returns the expected return of asset i.
func (l *Elliptical) Mean(i int) float64 { return l.moments[:l.dim][i] }

// Cov returns the covariance of assets i and j.
func (l *Elliptical) Cov(i, j int) float64 { return l.moments[l.dim:][sym.Index(i, j)] }

// SetMoments moves the distribution to the given mean and packed covariance.
func (l *Elliptical) SetMoments(mean, cov []float64) {
	copy(l.moments[:l.dim], mean)
	copy(l.moments[l.dim:], cov)
}

// LogProb returns the log density at x.
func (l *Elliptical) LogProb(x []float64) (float64, error) {
	if err := CheckPoint(x, l.dim); err != nil {
		return 0, err
	}
	var buffer [stackMoments]float64
	z, factor, err := l.factorize(buffer[:0])
	if err != nil {
		return 0, err
	}

	// z turns from the mean into the solution of factor·z = x − mean, by forward substitution.
	var squaredDistance, logDet float64
	for i := range z {
		row := sym.Row(factor, i)
		z[i] = (x[i] - z[i] - vec.Dot(row[:i], z)) / row[i]
		squaredDistance += z[i] * z[i]
		logDet += 2 * math.Log(row[i])
	}

	n := float64(l.dim)
	if l.nu == 0 {
		return -(n*math.Log(2*math.Pi) + logDet + squaredDistance) / 2, nil
	}
	constant, _ := special.StudentConstant(l.nu, l.dim)
	return constant - logDet/2 - (l.nu+n)/2*math.Log1p(squaredDistance/(l.nu-2)), nil
}

// Rand draws one return per asset into dst.
func (l *Elliptical) Rand(dst []float64, rng *rand.Rand) error {
	if err := CheckDraw(dst, l.dim, rng); err != nil {
		return err
	}
	var buffer [stackMoments]float64
	mean, factor, err := l.factorize(buffer[:0])
	if err != nil {
		return err
	}

	// A t variate is a normal one times a scale that all the assets share.
	scale := 1.0
	if l.nu != 0 {
		chiSquared := distuv.ChiSquared{K: l.nu, Src: rng}.Rand()
		scale = math.Sqrt((l.nu - 2) / chiSquared)
	}
	for i := range dst {
		dst[i] = scale * rng.NormFloat64()
	}

	// From the last asset back, as each row of the factor needs the draws before it.
	for i := l.dim - 1; i >= 0; i-- {
		dst[i] = mean[i] + vec.Dot(sym.Row(factor, i), dst)
	}
	return nil
}

// factorize returns copies of the mean and of the covariance's Cholesky factor,
// in buffer if they fit.
func (l *Elliptical) factorize(buffer []float64) (mean, factor []float64, err error) {
	buffer = append(buffer, l.moments...)
	mean = buffer[:l.dim]
	factor = buffer[l.dim:]
	positiveDefinite := sym.Cholesky(factor, l.dim)
	if !positiveDefinite {
		return nil, nil, fmt.Errorf("%w: the covariance matrix is not positive definite", crudevol.ErrParams)
	}
	return mean, factor, nil
}

// Clone returns a copy.
func (l *Elliptical) Clone() crudevol.Law {
	return &Elliptical{dim: l.dim, nu: l.nu, moments: slices.Clone(l.moments)}
}

// Project returns the distribution of a portfolio, which is of the same family.
func (l *Elliptical) Project(weights []float64) PortfolioDist {
	mean, sd := Moments(l, weights)
	if l.nu == 0 {
		return Affine{Shift: mean, Scale: sd, Z: dist.Normal{}}
	}
	return Affine{Shift: mean, Scale: sd, Z: dist.StudentT{Nu: l.nu}}
}

// Tail returns a quantile of a portfolio's return, and the mean below it.
func (l *Elliptical) Tail(weights []float64, alpha float64) (quantile, mean float64, err error) {
	return Tail(l, weights, alpha)
}

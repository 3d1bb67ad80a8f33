package hedge

import (
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/engine/law"
	"github.com/crudevol/crudevol/internal/numeric/sym"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// semidefiniteTolerance is how far rounding may take a correlation beyond ±1.
const semidefiniteTolerance = 1e-9

// datedPath is a path that knows the date of each period.
type datedPath interface {
	Dates() []time.Time
}

// lawPath is a path that knows the whole distribution of each period, and not only its covariance.
type lawPath interface {
	Law(t int) crudevol.Law
}

// checkPath checks that a path has periods, and that its matrices are symmetric.
func checkPath(path crudevol.CovPath) error {
	if path == nil || path.Len() < 1 || path.Dim() < 1 {
		return fmt.Errorf("%w: the path is nil or empty", crudevol.ErrArgument)
	}
	return law.CheckSymmetric(path)
}

// withPeriod puts the date or the row of period t before an error, if there is one.
func withPeriod(path crudevol.CovPath, t int, err error) error {
	if err == nil {
		return nil
	}
	when := crudevol.Returns{Dates: datesOf(path)}.When(t)
	return fmt.Errorf("%s: %w", when, err)
}

// datesOf returns the dates of a path, or nil if it has none.
func datesOf(path crudevol.CovPath) []time.Time {
	if dated, ok := path.(datedPath); ok {
		return dated.Dates()
	}
	return nil
}

// lawAt returns the distribution of period t. A path that gives only covariances is taken as
// normal with a mean of zero.
func lawAt(path crudevol.CovPath, t int) (crudevol.Law, error) {
	laws, ok := path.(lawPath)
	if !ok {
		cov, err := covarianceAt(path, t)
		if err != nil {
			return nil, err
		}
		return normalLaw(path.Dim(), nil, cov), nil
	}

	l := laws.Law(t)
	if l == nil || l.Dim() != path.Dim() {
		return nil, fmt.Errorf("%w: the path's law is nil, or of another number of assets", crudevol.ErrData)
	}
	return l, nil
}

// normalLaw returns the normal distribution with the given moments. A nil mean is zero.
func normalLaw(dim int, mean, packedCov []float64) crudevol.Law {
	const normal = 0 // in place of the degrees of freedom of a Student t
	l := law.NewElliptical(dim, normal)
	l.SetMoments(mean, packedCov)
	return l
}

// covarianceAt returns the packed covariance matrix of period t, if it is positive semi-definite.
func covarianceAt(path crudevol.CovPath, t int) ([]float64, error) {
	dim := path.Dim()
	cov := make([]float64, sym.Size(dim))
	for m, at := range sym.Pairs(dim) {
		cov[m] = path.Cov(t, at.I, at.J)
	}
	if !vec.Finite(cov) || !isSemidefinite(cov, dim) {
		return nil, fmt.Errorf("%w: the covariances are not finite, or not those of a covariance matrix",
			crudevol.ErrData)
	}
	return cov, nil
}

// isSemidefinite reports whether a packed matrix has a Cholesky factor once its diagonal is
// raised by a rounding error.
func isSemidefinite(packed []float64, dim int) bool {
	raised := slices.Clone(packed)
	for i := range dim {
		diagonal := sym.Index(i, i)
		raised[diagonal] = packed[diagonal]*(1+semidefiniteTolerance) + math.SmallestNonzeroFloat64
	}
	return sym.Cholesky(raised, dim)
}

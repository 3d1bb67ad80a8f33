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

func checkPath(path crudevol.CovPath) error {
	if path == nil || path.Len() < 1 || path.Dim() < 1 {
		return fmt.Errorf("%w: the path is nil or empty", crudevol.ErrArgument)
	}
	return nil
}

// atPeriod names a period of a path in an error.
func atPeriod(path crudevol.CovPath, t int, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%s: %w", crudevol.Returns{Dates: datesOf(path)}.When(t), err)
}

// datesOf returns the dates of a path that has them.
func datesOf(path crudevol.CovPath) []time.Time {
	if dated, ok := path.(interface{ Dates() []time.Time }); ok {
		return dated.Dates()
	}
	return nil
}

func lawOf(path crudevol.CovPath, t int) (crudevol.Law, error) {
	if own, ok := path.(interface{ Law(t int) crudevol.Law }); ok {
		if l := own.Law(t); l != nil && l.Dim() == path.Dim() {
			return l, nil
		}
		return nil, fmt.Errorf("%w: the path's law is nil, or of another number of assets", crudevol.ErrData)
	}
	cov, err := covariance(path, t)
	l := law.NewElliptical(path.Dim(), 0)
	l.SetMoments(nil, cov)
	return l, err
}

// covariance returns that of a period, packed, if it is positive semi-definite.
func covariance(path crudevol.CovPath, t int) ([]float64, error) {
	dim := path.Dim()
	cov := make([]float64, sym.Size(dim))
	for m, at := range sym.Pairs(dim) {
		cov[m] = path.Cov(t, at.I, at.J)
	}
	widened := slices.Clone(cov)
	for i := range dim {
		widened[sym.Index(i, i)] = cov[sym.Index(i, i)]*(1+1e-9) + math.SmallestNonzeroFloat64
	}
	if !vec.Finite(cov) || !sym.Cholesky(widened, dim) {
		return nil, fmt.Errorf("%w: the covariances are not finite, or not those of a covariance matrix", crudevol.ErrData)
	}
	return cov, nil
}

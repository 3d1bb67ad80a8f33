package law

import (
	"fmt"
	"math"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/numeric/sym"
)

// CheckSymmetric returns an error unless every matrix of a caller's own path is symmetric, but for
// rounding. A [*crudevol.Path] holds distributions, whose covariances are so by definition.
func CheckSymmetric(path crudevol.CovPath) error {
	if _, holdsLaws := path.(*crudevol.Path); holdsLaws {
		return nil
	}
	pairs := sym.OffDiagonalPairs(path.Dim())
	for t := range path.Len() {
		for _, at := range pairs {
			if !isSymmetricAt(path, t, at.I, at.J) {
				return fmt.Errorf("%w: the path is not symmetric: Cov(%d, %d, %d) is %g but Cov(%d, %d, %d) is %g; "+
					"fill in both triangles of each matrix", crudevol.ErrData,
					t, at.I, at.J, path.Cov(t, at.I, at.J), t, at.J, at.I, path.Cov(t, at.J, at.I))
			}
		}
	}
	return nil
}

// isSymmetricAt reports whether two mirrored covariances agree. Two that are both NaN do.
func isSymmetricAt(path crudevol.CovPath, t, i, j int) bool {
	const tolerance = 1e-6 // in the correlation, which allows for matrices worked out in float32

	lower, upper := path.Cov(t, i, j), path.Cov(t, j, i)
	if lower == upper || math.IsNaN(lower) && math.IsNaN(upper) {
		return true
	}
	return math.Abs(lower-upper) <= tolerance*math.Sqrt(path.Cov(t, i, i))*math.Sqrt(path.Cov(t, j, j))
}

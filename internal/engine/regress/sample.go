package regress

import (
	"fmt"
	"math"
	"slices"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/numeric/vec"
	"github.com/crudevol/crudevol/internal/support/text"
)

// The limits on a regressor in a sample.
const (
	// Within these standard deviations, its coefficient's scale and square stay finite and positive.
	minStdDev = 1e-30
	maxStdDev = 1e30

	// roundingShare times its mean is what rounding can leave of a constant.
	roundingShare = 1e-10

	// minUnexplained is the share of its variance that the others must leave unexplained.
	minUnexplained = 1e-10
)

// CheckSample reports whether the valid returns r have every term's regressor, and whether their
// coefficients can be told from each other and from a constant.
func (ts Terms) CheckSample(r crudevol.Returns) error {
	var basis [][]float64
	for _, term := range ts {
		if _, err := r.Regressor(term.Name); err != nil {
			return err
		}
		column := ColumnOf(r, term.Name)
		if err := column.checkVaries(term.Name, r); err != nil {
			return err
		}

		direction := column.Centred()
		if orthogonalize(direction, basis) < minUnexplained {
			return fmt.Errorf("%w: the regressor %s is a linear combination of a constant and %s; drop one of them",
				crudevol.ErrData, text.Printable(term.Name), List(ts[:len(basis)].Names()))
		}
		basis = append(basis, direction)
	}
	return nil
}

// checkVaries reports whether the column varies, on a scale that can be fitted.
func (c Column) checkVaries(name string, r crudevol.Returns) error {
	name = text.Printable(name)
	switch {
	case !(c.StdDev < maxStdDev):
		largest := max(slices.Max(c.Values), -slices.Min(c.Values))
		t := slices.IndexFunc(c.Values, func(x float64) bool { return math.Abs(x) == largest })
		return fmt.Errorf("%w: the regressor %s is %g %s: values that large cannot be fitted; correct or rescale them",
			crudevol.ErrData, name, c.Values[t], r.When(t))
	case c.StdDev <= roundingShare*math.Abs(c.Mean):
		return fmt.Errorf("%w: the regressor %s is constant, at %g, so its effect cannot be estimated; "+
			"drop it, or use a sample in which it changes", crudevol.ErrData, name, c.Values[0])
	case c.StdDev < minStdDev:
		return fmt.Errorf("%w: the regressor %s varies by less than 1e-30; rescale it", crudevol.ErrData, name)
	}
	return nil
}

// orthogonalize takes from v its parts along an orthonormal basis, and scales what is left to a length
// of one. It returns the share of v's squares that was left.
func orthogonalize(v []float64, basis [][]float64) float64 {
	before := vec.Dot(v, v)
	for _, u := range basis {
		vec.AddScaled(v, -vec.Dot(u, v), u)
	}
	after := vec.Dot(v, v)
	vec.Affine(v, 0, 1/math.Sqrt(after), v)
	return after / before
}

// LeastSquares returns the coefficients of y on the terms' regressors and a constant, in a sample that
// CheckSample accepts, and the variance of what they explain.
func (ts Terms) LeastSquares(y []float64, r crudevol.Returns) (coefs []float64, explained float64) {
	// With X = Q·R for an orthonormal Q, the coefficients solve R·b = Q′y.
	var columns, basis [][]float64
	for _, term := range ts {
		centred := ColumnOf(r, term.Name).Centred()
		direction := slices.Clone(centred)
		orthogonalize(direction, basis)
		columns = append(columns, centred)
		basis = append(basis, direction)
	}

	coefs = make([]float64, len(ts))
	for k, q := range slices.Backward(basis) {
		along := vec.Dot(q, y)
		explained += along * along / float64(len(y))
		for j := k + 1; j < len(coefs); j++ {
			along -= coefs[j] * vec.Dot(q, columns[j])
		}
		coefs[k] = along / vec.Dot(q, columns[k])
	}
	return coefs, explained
}

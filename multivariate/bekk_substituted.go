package multivariate

import (
	"fmt"

	"gonum.org/v1/gonum/floats"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/support/text"
)

// Substituted is a diagonal [BEKK] multiplied out, which makes it a diagonal VECH. Each variance and
// covariance has an equation like that of GARCH(1,1):
//
//	H[t][i][j] = Omega[i][j] + Alpha[i][j]·e[t-1][i]·e[t-1][j] + Beta[i][j]·H[t-1][i][j]
//
// These are the substituted coefficients in Table 8 of Chang, McAleer and Tansuchat (2011).
type Substituted struct{ Omega, Alpha, Beta Matrix }

// Substituted returns Omega = CC′, Alpha[i][j] = A[i][i]·A[j][j] and Beta[i][j] = B[i][i]·B[j][j].
// The form must be Diagonal or Scalar.
func (m *BEKK) Substituted() (Substituted, error) {
	if _, err := m.Persistence(); err != nil {
		return Substituted{}, err
	}
	if m.Asymmetric {
		return Substituted{}, fmt.Errorf("multivariate: %w: substituted coefficients are those of the symmetric BEKK; "+
			"fit it without Asymmetric", crudevol.ErrArgument)
	}
	if m.Form == Full {
		return Substituted{}, fmt.Errorf("multivariate: %w: in the full BEKK each element depends on all the others; "+
			"substituted coefficients need the Form Diagonal or Scalar", crudevol.ErrArgument)
	}

	var s Substituted
	dim := len(m.C)
	for i := range dim {
		omega := make([]float64, dim)
		alpha := make([]float64, dim)
		beta := make([]float64, dim)
		for j := range dim {
			omega[j] = floats.Dot(m.C[i], m.C[j])
			alpha[j] = diagonalElement(m.A, i) * diagonalElement(m.A, j)
			beta[j] = diagonalElement(m.B, i) * diagonalElement(m.B, j)
		}
		s.Omega = append(s.Omega, omega)
		s.Alpha = append(s.Alpha, alpha)
		s.Beta = append(s.Beta, beta)
	}
	return s, nil
}

// Table returns a row for each variance and covariance. Assets without a name are numbered.
func (s Substituted) Table(names ...string) *crudevol.Table {
	const decimals = 4
	if !s.isSquare() {
		return &crudevol.Table{Notes: []string{"no coefficients"}}
	}
	t := crudevol.NewTable("Diagonal BEKK, substituted coefficients",
		"Equation", "omega", "alpha", "beta", "alpha + beta")
	assets := crudevol.Returns{Names: names}
	for i := range s.Omega {
		for j := i; j < len(s.Omega); j++ {
			label := "Variance of " + assets.Name(i)
			if j != i {
				label = "Covariance of " + assets.Name(i) + " and " + assets.Name(j)
			}
			t.AddRow(label,
				crudevol.FormattedCell(s.Omega[i][j], text.Number(s.Omega[i][j], decimals)),
				crudevol.NumberCell(s.Alpha[i][j], decimals),
				crudevol.NumberCell(s.Beta[i][j], decimals),
				crudevol.NumberCell(s.Alpha[i][j]+s.Beta[i][j], decimals))
		}
	}
	t.Notes = []string{"Each is omega + alpha × the last product of residuals + beta × its own last value."}
	return t
}

// isSquare reports whether the three matrices are square, of one size and not empty.
func (s Substituted) isSquare() bool {
	dim := len(s.Omega)
	for _, matrix := range []Matrix{s.Omega, s.Alpha, s.Beta} {
		if len(matrix) != dim {
			return false
		}
		for _, row := range matrix {
			if len(row) != dim {
				return false
			}
		}
	}
	return dim > 0
}

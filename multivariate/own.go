package multivariate

import "github.com/crudevol/crudevol/univariate"

// OwnPersistence returns the persistence of each asset's margin: α + β for GARCH(1,1).
func (m *CCC) OwnPersistence() ([]float64, error) {
	if _, err := m.Persistence(); err != nil {
		return nil, err
	}
	return marginPersistence(m.Margins)
}

// OwnPersistence returns the persistence of each asset's margin: α + β for GARCH(1,1).
func (m *DCC) OwnPersistence() ([]float64, error) {
	if _, err := m.Persistence(); err != nil {
		return nil, err
	}
	return marginPersistence(m.Margins)
}

func marginPersistence(margins []univariate.Model) ([]float64, error) {
	own := make([]float64, len(margins))
	for i, margin := range margins {
		var err error
		own[i], err = margin.Persistence()
		if err != nil {
			return nil, err
		}
	}
	return own, nil
}

// OwnPersistence returns each asset's α + β: the diagonal of Σ (A + C/2 + B). It leaves out what
// comes back through the other assets, so only [VARMAGARCH.Persistence] says whether shocks die out.
func (m *VARMAGARCH) OwnPersistence() ([]float64, error) {
	if _, err := m.Persistence(); err != nil {
		return nil, err
	}
	own := make([]float64, len(m.W))
	addDiagonals := func(weight float64, lags []Matrix) {
		for _, matrix := range lags {
			for i, row := range matrix {
				own[i] += weight * row[i]
			}
		}
	}
	addDiagonals(1, m.A)
	addDiagonals(1, m.B)
	if m.Asymmetric {
		addDiagonals(0.5, m.C)
	}
	return own, nil
}

// OwnPersistence returns each asset's α + β, which is A[i][i]² + B[i][i]². In the full form that leaves
// out what comes back through the other assets, so only [BEKK.Persistence] says whether shocks die out.
func (m *BEKK) OwnPersistence() ([]float64, error) {
	if _, err := m.Persistence(); err != nil {
		return nil, err
	}
	own := make([]float64, len(m.C))
	for i := range own {
		a, b := diagonalElement(m.A, i), diagonalElement(m.B, i)
		own[i] = a*a + b*b
	}
	return own, nil
}

// diagonalElement returns element [i][i] of a matrix. A nil one is zeros.
func diagonalElement(m Matrix, i int) float64 {
	if len(m) == 0 {
		return 0
	}
	return m[i][i]
}

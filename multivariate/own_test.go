package multivariate_test

import (
	"testing"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/testing/testkit"
	"github.com/crudevol/crudevol/multivariate"
	"github.com/crudevol/crudevol/univariate"
)

func diagonalByHand() *multivariate.BEKK {
	return &multivariate.BEKK{
		Form: multivariate.Diagonal,
		C:    multivariate.Matrix{{0.3, 0}, {0.2, 0.1}},
		A:    multivariate.Matrix{{0.3, 0}, {0, 0.2}},
		B:    multivariate.Matrix{{0.9, 0}, {0, 0.95}},
	}
}

func TestOwnPersistence(t *testing.T) {
	corr := multivariate.Matrix{{1, 0.5}, {0.5, 1}}
	margins := []univariate.Model{
		&univariate.GARCH{Omega: 0.1, Alpha: []float64{0.1}, Beta: []float64{0.8}},
		&univariate.GARCH{Omega: 0.1, Alpha: []float64{0.0425}, Beta: []float64{0.9}},
	}
	for name, m := range map[string]interface{ OwnPersistence() ([]float64, error) }{
		"CCC":  &multivariate.CCC{Margins: margins, Corr: corr},
		"DCC":  &multivariate.DCC{Margins: margins, A: 0.01, B: 0.98, QBar: corr},
		"BEKK": diagonalByHand(),
		"VARMA-AGARCH": &multivariate.VARMAGARCH{
			Asymmetric: true, W: []float64{0.1, 0.1}, Corr: corr,
			A: []multivariate.Matrix{{{0.05, 0.01}, {0.02, 0.0425}}},
			C: []multivariate.Matrix{{{0.1, 0}, {0, 0}}},
			B: []multivariate.Matrix{{{0.8, 0.01}, {0, 0.9}}},
		},
	} {
		own := testkit.Try(m.OwnPersistence()).Must(t)
		testkit.Near(t, name+", first", own[0], 0.9, 1e-12)
		testkit.Near(t, name+", second", own[1], 0.9425, 1e-12)
	}
	if _, err := new(multivariate.DCC).OwnPersistence(); err == nil {
		t.Error("a model without parameters has a persistence")
	}
}

func TestSubstitutedCoefficientsGiveTheSameCovariances(t *testing.T) {
	m := diagonalByHand()
	r := crudevol.NewReturns([]float64{1.5, 0, 1}, []float64{-2, 1, 0})
	path := testkit.Try(m.Filter(r)).Must(t)
	s := testkit.Try(m.Substituted()).Must(t)
	for i := range 2 {
		for j := range 2 {
			next := s.Omega[i][j] + s.Alpha[i][j]*r.Values[i][0]*r.Values[j][0] + s.Beta[i][j]*path.Cov(0, i, j)
			testkit.Near(t, "the next covariance", next, path.Cov(1, i, j), 1e-12)
		}
	}
	if label := s.Table("wti").Panels[0].Rows[1][0].String(); label != "Covariance of wti and asset 1" {
		t.Errorf("the second row is %q", label)
	}

	m.Form = multivariate.Full
	_, err := m.Substituted()
	testkit.Refused(t, err, crudevol.ErrArgument, "Diagonal or Scalar")
}

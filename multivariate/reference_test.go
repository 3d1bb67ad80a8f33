package multivariate

import (
	"encoding/json"
	"fmt"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/numeric/sym"
	"github.com/crudevol/crudevol/internal/numeric/vec"
	"github.com/crudevol/crudevol/internal/testing/testkit"
	"github.com/crudevol/crudevol/univariate"
)

// reference is the best fit that a separate implementation found from many starts.
type reference struct {
	Data      testkit.Data
	Model     string
	LogLik    float64
	Params    json.RawMessage
	MeanRatio float64   `json:"mean_ratio"`
	FirstCov  []float64 `json:"first_cov"`
	LastCov   []float64 `json:"last_cov"`
}

func TestReference(t *testing.T) {
	for _, ref := range testkit.Cases[reference](t, "testdata/reference.json") {
		t.Run(fmt.Sprint(ref.Model, ref.Data.Columns), func(t *testing.T) {
			t.Parallel()
			r := ref.Data.Returns(t)
			m := ref.model(t, r)
			ref.checkAtParams(t, m, r)
			if testing.Short() {
				return
			}
			est := testkit.Fit(t, m, r)
			if est.LogLik < ref.LogLik-0.01 {
				t.Errorf("Fit reaches %.4f, want at least %.4f", est.LogLik, ref.LogLik)
			}
		})
	}
}

func decode[T any](t *testing.T, content []byte, dst *T) {
	t.Helper()
	if err := json.Unmarshal(content, dst); err != nil {
		t.Fatal(err)
	}
}

func (ref reference) checkAtParams(t *testing.T, m crudevol.Model, r crudevol.Returns) {
	logLik, err := m.LogLik(r)
	if err != nil {
		t.Fatal(err)
	}
	testkit.Near(t, "the log-likelihood", logLik, ref.LogLik, 1e-6)
	path := testkit.Try(m.Filter(r)).Must(t)
	for k, at := range sym.Pairs(2) {
		testkit.Near(t, "the first covariance", path.Cov(0, at.I, at.J), ref.FirstCov[k], 1e-8)
		testkit.Near(t, "the last covariance", path.Cov(r.Len()-1, at.I, at.J), ref.LastCov[k], 1e-8)
	}
	ratios := make([]float64, r.Len())
	for day := range ratios {
		ratios[day] = path.Cov(day, 0, 1) / path.Cov(day, 1, 1)
	}
	testkit.Near(t, "the mean hedge ratio", stat.Mean(ratios, nil), ref.MeanRatio, 1e-8)
}

// model returns the model at the reference's parameters, started up from r.
func (ref reference) model(t *testing.T, r crudevol.Returns) crudevol.Model {
	switch ref.Model {
	case "ccc", "dcc":
		return ref.correlationModel(t, r)
	case "varma_garch", "varma_agarch":
		var p struct {
			Mu, W, C []float64
			A, B     Matrix
			Rho      float64
		}
		decode(t, ref.Params, &p)
		s := moments(r, p.Mu)
		m := &VARMAGARCH{
			Mean: Mean{Mu: p.Mu}, W: p.W, A: []Matrix{p.A}, B: []Matrix{p.B},
			Corr: Matrix{{1, p.Rho}, {p.Rho, 1}}, StartVariances: of(s[0][0], s[1][1]),
		}
		if ref.Model == "varma_agarch" {
			m.Asymmetric = true
			m.C = []Matrix{diagonal(p.C...)}
		}
		return m
	}
	var p struct {
		Mu      []float64
		C, A, B Matrix
	}
	decode(t, ref.Params, &p)
	m := &BEKK{Mean: Mean{Mu: p.Mu}, C: p.C, A: p.A, B: p.B, StartCov: moments(r, p.Mu)}
	switch ref.Model {
	case "bekk_scalar":
		m.Form = Scalar
	case "bekk_diagonal":
		m.Form = Diagonal
	}
	return m
}

func (ref reference) correlationModel(t *testing.T, r crudevol.Returns) crudevol.Model {
	var p struct {
		Margins   []struct{ Mu, Omega, Alpha, Beta float64 }
		Rho, A, B float64
	}
	decode(t, ref.Params, &p)
	constant := &CCC{Corr: Matrix{{1, p.Rho}, {p.Rho, 1}}}
	for i, g := range p.Margins {
		constant.Margins = append(constant.Margins, &univariate.GARCH{
			Mean: univariate.Mean{Mu: g.Mu}, Omega: g.Omega, Alpha: of(g.Alpha), Beta: of(g.Beta),
			StartVariance: moments(r.Select(i), of(g.Mu))[0][0],
		})
	}
	if ref.Model == "ccc" {
		return constant
	}
	z, err := testkit.Try(constant.Filter(r)).Must(t).Standardize(r)
	if err != nil {
		t.Fatal(err)
	}
	return &DCC{Margins: constant.Margins, A: p.A, B: p.B, QBar: moments(z, of(0, 0))}
}

// moments returns the mean outer product of r about mu.
func moments(r crudevol.Returns, mu []float64) Matrix {
	e := vec.Rows(r.Dim(), r.Len())
	for i, y := range r.Values {
		vec.Affine(e[i], -mu[i], 1, y)
	}
	return sym.Unpack(sym.MeanProducts(e), r.Dim())
}

// The figures are those of rmgarch 1.4-2, whose start-up differs a little.
func TestDCCOfDowStocks(t *testing.T) {
	if testing.Short() {
		t.Skip("a long fit")
	}
	m := &DCC{}
	est := testkit.Fit(t, m, dow29(t))
	t.Logf("a %.5f, b %.5f, log-likelihood %.1f", m.A, m.B, est.LogLik)
	testkit.Near(t, "a", m.A, 0.0063, 0.001)
	testkit.Near(t, "b", m.B, 0.9652, 0.005)
}

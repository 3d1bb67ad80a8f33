package multivariate

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/crudevol/crudevol/internal/kernel"
	"github.com/crudevol/crudevol/internal/stepper"
	"github.com/crudevol/crudevol/internal/sym"
	"github.com/crudevol/crudevol/internal/whiten"
)

// dcc is the correlation equation of DCC.
type dcc struct {
	dim        int
	asymmetric bool
	a, b, g    float64
	qBar, nBar Matrix

	pins []kernel.Pin
}

func (d dcc) String() string {
	if d.asymmetric {
		return "Asymmetric DCC"
	}
	return "DCC"
}

func (d dcc) assets() int { return d.dim }

func (d dcc) blank(dim int) (covariance, error) { return dcc{dim: dim, asymmetric: d.asymmetric}, nil }

func (d dcc) persistence() float64 { return d.a + d.b + d.g*d.delta() }

// delta returns the largest eigenvalue of QBar⁻¹·NBar.
func (d dcc) delta() float64 {
	if !d.asymmetric {
		return 0
	}
	w := whiten.New(sym.Pack(d.qBar), d.dim)
	ratio := w.Cov(mat.NewDense(d.dim, d.dim, slices.Concat(d.nBar...)))
	var eigen mat.EigenSym
	if !eigen.Factorize(mat.NewSymDense(d.dim, ratio.RawMatrix().Data), false) {
		return math.Inf(1)
	}
	return slices.Max(eigen.RawValues())
}

func (d dcc) recursion() (stepper.Covariance, error) {
	var c checker
	s := dccStepper{dim: d.dim, a: d.a, b: d.b, g: d.g, qBar: c.covariance("QBar", d.qBar, d.dim), nBar: c.symmetric("NBar", d.nBar, d.dim)}
	c.require(d.a >= 0 && d.b >= 0 && d.g >= 0, fmt.Sprintf("A is %v, B %v and G %v: none may be negative", d.a, d.b, d.g))
	c.require(d.asymmetric || d.g == 0, "G is given but Asymmetric is not set")
	c.require(!d.asymmetric || isDefinite(s.nBar, d.dim), "NBar is not positive definite")
	if c.err != nil {
		return nil, c.err
	}
	return s, stepper.CheckPersistence(d.persistence(), true, "")
}

// dccStepper's memory is the next correlation matrix, then Q.
type dccStepper struct {
	dim        int
	a, b, g    float64
	qBar, nBar []float64
}

func (s dccStepper) Start() []float64 {
	memory := slices.Concat(s.qBar, s.qBar)
	sym.Normalize(memory, s.dim)
	return memory
}

func (s dccStepper) Step(memory, z []float64) {
	corr, q := memory[:len(s.qBar)], memory[len(s.qBar):]
	for m, at := range sym.Pairs(s.dim) {
		zi, zj := z[at.I], z[at.J]
		q[m] = s.next(m, q[m], zi*zj, min(zi, 0)*min(zj, 0))
	}
	copy(corr, q)
	sym.Normalize(corr, s.dim)
}

// Expect replaces zz′ and nn′ by their means under the current correlations. The
// second is the same for every elliptical law.
func (s dccStepper) Expect(memory []float64) {
	corr, q := memory[:len(s.qBar)], memory[len(s.qBar):]
	for m, rho := range corr {
		rho = min(max(rho, -1), 1)
		q[m] = s.next(m, q[m], rho, (rho*math.Acos(-rho)+math.Sqrt(1-rho*rho))/(2*math.Pi))
	}
	copy(corr, q)
	sym.Normalize(corr, s.dim)
}

func (s dccStepper) next(m int, q, product, negatives float64) float64 {
	return (1-s.a-s.b)*s.qBar[m] + s.a*product + s.b*q + s.g*(negatives-s.nBar[m])
}

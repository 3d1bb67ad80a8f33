package multivariate

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/crudevol/crudevol/internal/engine/kernel"
	"github.com/crudevol/crudevol/internal/engine/stepper"
	"github.com/crudevol/crudevol/internal/numeric/sym"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// dcc is the correlation equation of DCC.
type dcc struct {
	dim        int
	asymmetric bool
	a, b, g    float64
	qBar, nBar Matrix

	composite bool

	// These are set for a fit.
	pins  []kernel.Pin
	chain []int // the order in which a composite likelihood pairs the assets
}

func (d dcc) String() string {
	name := "DCC"
	if d.asymmetric {
		name = "Asymmetric DCC"
	}
	if d.composite {
		name += " by composite likelihood"
	}
	return name
}

func (d dcc) assets() int { return d.dim }

func (d dcc) blank(dim int) (covariance, error) {
	return dcc{dim: dim, asymmetric: d.asymmetric, composite: d.composite}, nil
}

func (d dcc) persistence() float64 { return d.a + d.b + d.g*d.delta() }

// delta returns the largest eigenvalue of QBar⁻¹·NBar.
func (d dcc) delta() float64 {
	if !d.asymmetric {
		return 0
	}
	w := sym.NewWhitening(sym.Pack(d.qBar), d.dim)
	ratio := w.Cov(mat.NewDense(d.dim, d.dim, slices.Concat(d.nBar...)))
	var eigen mat.EigenSym
	if !eigen.Factorize(mat.NewSymDense(d.dim, ratio.RawMatrix().Data), false) {
		return math.Inf(1)
	}
	return slices.Max(eigen.RawValues())
}

func (d dcc) recursion() (stepper.Covariance, error) {
	var c checker
	s := dccStepper{dim: d.dim, a: d.a, b: d.b, g: d.g, qBar: c.covariance("QBar", d.qBar, d.dim)}
	nBar := c.symmetric("NBar", d.nBar, d.dim)
	c.require(d.a >= 0 && d.b >= 0 && d.g >= 0, fmt.Sprintf("A is %v, B %v and G %v: none may be negative", d.a, d.b, d.g))
	c.require(d.asymmetric || d.g == 0, "G is given but Asymmetric is not set")
	c.require(!d.asymmetric || isDefinite(nBar, d.dim), "NBar is not positive definite")
	if c.err != nil {
		return nil, c.err
	}
	s.constant = make([]float64, len(nBar))
	vec.AddScaled(s.constant, 1-d.a-d.b, s.qBar)
	vec.AddScaled(s.constant, -d.g, nBar)
	return s, stepper.CheckPersistence(d.persistence(), true, "")
}

// dccStepper's memory is the next correlation matrix, Q, and scratch space for a
// number per asset.
type dccStepper struct {
	dim      int
	a, b, g  float64
	qBar     []float64
	constant []float64 // (1 − a − b)·QBar − g·NBar
}

func (s dccStepper) parts(memory []float64) (corr, q, scratch []float64) {
	size := len(s.qBar)
	return memory[:size], memory[size : 2*size], memory[2*size:]
}

func (s dccStepper) Start() []float64 {
	memory := slices.Concat(s.qBar, s.qBar, make([]float64, s.dim))
	s.normalize(memory)
	return memory
}

func (s dccStepper) Step(memory, z []float64) {
	_, q, falls := s.parts(memory)
	vec.Affine(q, 0, s.b, q)
	vec.AddScaled(q, 1, s.constant)
	for i, v := range z {
		vec.AddScaled(sym.Row(q, i), s.a*v, z)
		if falls[i] = min(v, 0); s.g != 0 {
			vec.AddScaled(sym.Row(q, i), s.g*falls[i], falls)
		}
	}
	s.normalize(memory)
}

// Expect replaces zz′ and nn′ by their means under the current correlations. The
// second is the same for every elliptical law.
func (s dccStepper) Expect(memory []float64) {
	corr, q, _ := s.parts(memory)
	for m, rho := range corr {
		rho = min(max(rho, -1), 1)
		if q[m] = s.constant[m] + s.a*rho + s.b*q[m]; s.g != 0 {
			q[m] += s.g * (rho*math.Acos(-rho) + math.Sqrt(1-rho*rho)) / (2 * math.Pi)
		}
	}
	s.normalize(memory)
}

// normalize sets the correlations from Q.
func (s dccStepper) normalize(memory []float64) {
	corr, q, scale := s.parts(memory)
	for i := range scale {
		scale[i] = 1 / math.Sqrt(q[sym.Index(i, i)])
	}
	sym.Scale(corr, q, scale)
	for i := range scale {
		corr[sym.Index(i, i)] = 1
	}
}

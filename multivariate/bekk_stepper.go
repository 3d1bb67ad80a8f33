package multivariate

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/engine/stepper"
	"github.com/crudevol/crudevol/internal/numeric/sym"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// bekk is the covariance equation of BEKK.
type bekk struct {
	form           Form
	dim            int
	c, a, b, start Matrix
}

func (b bekk) String() string {
	switch b.form {
	case Diagonal:
		return "Diagonal BEKK"
	case Scalar:
		return "Scalar BEKK"
	}
	return "BEKK"
}

func (b bekk) assets() int { return b.dim }

func (b bekk) blank(dim int) (covariance, error) {
	var c checker
	c.require(b.form >= Full && b.form <= Scalar, "Form is not Full, Diagonal or Scalar")
	c.require(b.form != Full || dim <= maxSpilling, tooManySpillovers)
	return bekk{form: b.form, dim: dim}, c.err
}

// checked returns a copy whose matrices all have their size.
func (b bekk) checked() (bekk, error) {
	_, err := b.blank(b.dim)
	c, n := checker{err}, b.dim
	b.c, b.a, b.b = c.matrix("C", b.c, n, n), c.matrix("A", b.a, n, n), c.matrix("B", b.b, n, n)
	for _, at := range sym.Below(n) {
		c.require(b.c[at.J][at.I] == 0, "C is not lower triangular")
		c.require(b.form != Scalar || b.a[at.I][at.I] == b.a[0][0] && b.b[at.I][at.I] == b.b[0][0],
			"the form Scalar needs A and B to be multiples of the identity")
	}
	c.require(b.form == Full || isDiagonal(b.a) && isDiagonal(b.b), "only the form Full has elements off the diagonals of A and B")
	if len(b.start) > 0 {
		b.start = sym.Unpack(c.covariance("StartCov", b.start, n), n)
	}
	return b, c.err
}

func (b bekk) recursion() (stepper.Covariance, error) {
	b, err := b.checked()
	if err != nil {
		return nil, err
	}
	if err := stepper.CheckPersistence(b.persistence(), len(b.start) > 0, "StartCov"); err != nil {
		return nil, err
	}
	if len(b.start) == 0 {
		b.start = b.unconditional()
	}
	if first := b.Start()[:sym.Size(b.dim)]; !isDefinite(first, b.dim) {
		return nil, fmt.Errorf("%w: C, A and B give a covariance that is not positive definite", crudevol.ErrParams)
	}
	return b, nil
}

// unconditional solves H = CC′ + A′HA + B′HB, or returns zeros.
func (b bekk) unconditional() Matrix {
	size := sym.Size(b.dim)
	system, intercept := b.shape().Coefficients().Transition(b.values())
	vec.Affine(system, 0, -1, system)
	for m := range size {
		system[m*size+m]++
	}
	h := make([]float64, size)
	var lu mat.LU
	lu.Factorize(mat.NewDense(size, size, system))
	// The condition number reflects the assets' units, so its warning means nothing.
	_ = lu.SolveVecTo(mat.NewVecDense(size, h), false, mat.NewVecDense(size, intercept))
	return sym.Unpack(h, b.dim)
}

// parts returns the memory's next covariance and its scratch space.
func (b bekk) parts(memory []float64) (h, last, news, column []float64) {
	size := sym.Size(b.dim)
	return memory[:size], memory[size:][:size], memory[2*size:][:size], memory[3*size:]
}

func (b bekk) Start() []float64 {
	memory := slices.Concat(sym.Pack(b.start), make([]float64, 2*sym.Size(b.dim)+b.dim))
	b.Expect(memory)
	return memory
}

func (b bekk) Step(memory, e []float64) {
	_, _, news, _ := b.parts(memory)
	for m, at := range sym.Pairs(b.dim) {
		news[m] = e[at.I] * e[at.J]
	}
	b.advance(memory)
}

func (b bekk) Expect(memory []float64) {
	h, _, news, _ := b.parts(memory)
	copy(news, h)
	b.advance(memory)
}

func (b bekk) advance(memory []float64) {
	h, last, news, column := b.parts(memory)
	copy(last, h)
	for m, at := range sym.Pairs(b.dim) {
		h[m] = vec.Dot(b.c[at.I], b.c[at.J])
	}
	addSandwich(h, b.a, news, column)
	addSandwich(h, b.b, last, column)
}

// addSandwich adds A′XA to dst, both packed. column is scratch space.
func addSandwich(dst []float64, a Matrix, x, column []float64) {
	for j := range a {
		clear(column)
		for k := range a {
			for l := range a {
				column[k] += x[sym.Index(k, l)] * a[l][j]
			}
		}
		for i := j; i < len(a); i++ {
			for k := range a {
				dst[sym.Index(i, j)] += a[k][i] * column[k]
			}
		}
	}
}

package multivariate

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/crudevol/crudevol/internal/engine/stepper"
	"github.com/crudevol/crudevol/internal/numeric/sym"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// varma is the covariance equation of VARMA-GARCH.
type varma struct {
	dim                        int
	asymmetric, full, negative bool

	w       []float64
	a, c, b []Matrix
	corr    Matrix
	start   []float64
}

// withDefaults returns v with the orders that empty slices stand for.
func (v varma) withDefaults() varma {
	if len(v.a)+len(v.b) == 0 {
		v.a, v.b = make([]Matrix, 1), make([]Matrix, 1)
	}
	if v.asymmetric && len(v.c) == 0 {
		v.c = make([]Matrix, len(v.a))
	}
	return v
}

func (v varma) String() string {
	name := "VARMA-GARCH"
	if v.asymmetric {
		name = "VARMA-AGARCH"
	}
	name += fmt.Sprintf("(%d,%d)", len(v.a), len(v.b))
	switch {
	case v.full && v.negative:
		name += " with full asymmetry and negative spillovers"
	case v.full:
		name += " with full asymmetry"
	case v.negative:
		name += " with negative spillovers"
	}
	return name
}

func (v varma) assets() int { return v.dim }

// sized returns the structure with the given orders and no parameters.
func (v varma) sized(dim, p, q int) varma {
	return varma{
		dim: dim, asymmetric: v.asymmetric, full: v.full && v.asymmetric, negative: v.negative,
		a: make([]Matrix, p), b: make([]Matrix, q),
	}.withDefaults()
}

func (v varma) blank(dim int) (covariance, error) {
	var c checker
	c.require(len(v.a) > 0, "A is empty, so nothing would move the variances; give it a length")
	c.require(v.asymmetric || !v.full, "FullAsymmetry needs Asymmetric")
	c.require(!v.asymmetric || len(v.c) == len(v.a), "C must have as many lags as A")
	c.require(dim <= maxSpilling, tooManySpillovers)
	c.require(max(len(v.a), len(v.b)) <= 20, "A and B may have at most 20 lags")
	return v.sized(dim, len(v.a), len(v.b)), c.err
}

// checked returns a copy whose matrices all have their size.
func (v varma) checked() (varma, error) {
	_, err := v.blank(v.dim)
	c, n := checker{err}, v.dim
	c.require(v.asymmetric || len(v.c) == 0, "C is given but Asymmetric is not set")
	if c.err != nil {
		return v, c.err
	}
	lags := func(name string, in []Matrix) (out []Matrix) {
		for i, m := range in {
			out = append(out, c.matrix(fmt.Sprintf("%s[%d]", name, i), m, n, n))
		}
		return out
	}
	v.w, v.a, v.c, v.b = c.vector("W", v.w, n), lags("A", v.a), lags("C", v.c), lags("B", v.b)
	v.corr = sym.Unpack(c.correlation("Corr", v.corr, n), n)
	c.require(slices.Min(v.w) > 0, "W must be positive")
	for k := range n * n {
		i, j := k/n, k%n
		for _, m := range slices.Concat(v.a, v.b) {
			c.require(m[i][j] >= 0 || v.negative && i != j, "A and B must not be negative, except off the diagonal with NegativeSpillovers")
		}
		for lag, m := range v.c {
			c.require(m[i][j] == 0 || v.full || i == j, "C must be diagonal without FullAsymmetry")
			c.require(v.a[lag][i][j]+m[i][j] >= 0 || v.negative && i != j, "A + C must not be negative, except off the diagonal with NegativeSpillovers")
		}
	}
	if len(v.start) > 0 {
		v.start = c.vector("StartVariances", v.start, n)
		c.require(slices.Min(v.start) > 0, "StartVariances must be positive")
	}
	return v, c.err
}

func (v varma) recursion() (stepper.Covariance, error) {
	v, err := v.checked()
	if err != nil {
		return nil, err
	}
	if err := stepper.CheckPersistence(v.persistence(), len(v.start) > 0, "StartVariances"); err != nil {
		return nil, err
	}
	if len(v.start) == 0 { // solve h = W + Σ (A + C/2 + B)·h
		v.start = make([]float64, v.dim)
		var lu mat.LU
		lu.Factorize(mat.NewDense(v.dim, v.dim, v.weights().shortfall(1, v.values())))
		// The condition number reflects the assets' units, so its warning means nothing.
		_ = lu.SolveVecTo(mat.NewVecDense(v.dim, v.start), false, mat.NewVecDense(v.dim, v.w))
	}
	return v, nil
}

// The memory is the next covariance, then for each asset its past e², their
// negative parts and its past h, newest first.
func (v varma) lags(memory []float64, i int) (squares, negatives, variances []float64) {
	p, o, q := len(v.a), len(v.c), len(v.b)
	own := memory[sym.Size(v.dim)+i*(p+o+q):]
	return own[:p], own[p:][:o], own[p+o:][:q]
}

func (v varma) Start() []float64 {
	memory := make([]float64, sym.Size(v.dim)+v.dim*(len(v.a)+len(v.c)+len(v.b)))
	for i, s2 := range v.start {
		squares, negatives, variances := v.lags(memory, i)
		vec.Fill(squares, s2)
		vec.Fill(negatives, s2/2)
		vec.Fill(variances, s2)
	}
	v.predict(memory)
	return memory
}

func (v varma) Step(memory, e []float64) {
	for i, x := range e {
		v.push(memory, i, x*x, min(x, 0)*x)
	}
	v.predict(memory)
}

func (v varma) Expect(memory []float64) {
	for i := range v.dim {
		h := memory[sym.Index(i, i)]
		v.push(memory, i, h, h/2)
	}
	v.predict(memory)
}

func (v varma) push(memory []float64, i int, square, negative float64) {
	squares, negatives, variances := v.lags(memory, i)
	vec.Push(squares, square)
	vec.Push(negatives, negative)
	vec.Push(variances, memory[sym.Index(i, i)])
}

func (v varma) predict(memory []float64) {
	for i, h := range v.w {
		for j := range v.dim {
			squares, negatives, variances := v.lags(memory, j)
			for lag, a := range v.a {
				h += a[i][j] * squares[lag]
			}
			for lag, c := range v.c {
				h += c[i][j] * negatives[lag]
			}
			for lag, b := range v.b {
				h += b[i][j] * variances[lag]
			}
		}
		row := sym.Row(memory, i)
		row[i] = h
		for j := range i { // a variance that is not positive is the state's to report
			row[j] = v.corr[i][j] * math.Sqrt(max(h*memory[sym.Index(j, j)], 0))
		}
	}
}

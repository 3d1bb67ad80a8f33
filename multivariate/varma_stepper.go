package multivariate

import (
	"math"

	"github.com/crudevol/crudevol/internal/engine/stepper"
	"github.com/crudevol/crudevol/internal/numeric/sym"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

func (v varma) recursion() (stepper.Covariance, error) {
	v, err := v.checked()
	if err != nil {
		return nil, err
	}
	hasStart := len(v.start) > 0
	if err := stepper.CheckPersistence(v.persistence(), hasStart, "StartVariances"); err != nil {
		return nil, err
	}
	if !hasStart {
		v.start = v.unconditional()
	}
	return varmaStepper{dim: v.dim, w: v.w, a: v.a, c: v.c, b: v.b, corr: v.corr, start: v.start}, nil
}

// unconditional returns the h for which h = W + Σ (A + C/2 + B)·h, or zeros if there is none.
func (v varma) unconditional() []float64 {
	return solveLinear(v.transition().subtractedFrom(1, v.values()), v.w)
}

// varmaStepper advances h[t] = W + Σ A·e² + Σ C·1{e<0}·e² + Σ B·h over the lags. Its memory
// is the next covariance, packed, and then each asset's history.
type varmaStepper struct {
	dim     int
	w       []float64
	a, c, b []Matrix
	corr    Matrix
	start   []float64
}

// history returns asset i's past e², 1{e<0}·e² and h, newest first.
func (s varmaStepper) history(memory []float64, i int) (squares, negatives, variances []float64) {
	p := len(s.a)
	o := len(s.c)
	q := len(s.b)
	own := memory[sym.Size(s.dim)+i*(p+o+q):]
	return own[:p], own[p:][:o], own[p+o:][:q]
}

func (s varmaStepper) Start() []float64 {
	perAsset := len(s.a) + len(s.c) + len(s.b)
	memory := make([]float64, sym.Size(s.dim)+s.dim*perAsset)
	for i, h := range s.start {
		squares, negatives, variances := s.history(memory, i)
		vec.Fill(squares, h)
		vec.Fill(negatives, h/2)
		vec.Fill(variances, h)
	}
	s.predict(memory)
	return memory
}

func (s varmaStepper) Step(memory, e []float64) {
	for i, ei := range e {
		s.push(memory, i, ei*ei, min(ei, 0)*ei)
	}
	s.predict(memory)
}

// Expect replaces e² by its mean h, and the negative part by half of that.
func (s varmaStepper) Expect(memory []float64) {
	for i := range s.dim {
		h := memory[sym.Index(i, i)]
		s.push(memory, i, h, h/2)
	}
	s.predict(memory)
}

// push adds a period to asset i's history.
func (s varmaStepper) push(memory []float64, i int, square, negative float64) {
	squares, negatives, variances := s.history(memory, i)
	vec.Push(squares, square)
	vec.Push(negatives, negative)
	vec.Push(variances, memory[sym.Index(i, i)])
}

// predict sets the next covariance from the histories.
func (s varmaStepper) predict(memory []float64) {
	for i, h := range s.w {
		for j := range s.dim {
			squares, negatives, variances := s.history(memory, j)
			for lag, a := range s.a {
				h += a[i][j] * squares[lag]
			}
			for lag, c := range s.c {
				h += c[i][j] * negatives[lag]
			}
			for lag, b := range s.b {
				h += b[i][j] * variances[lag]
			}
		}

		row := sym.Row(memory, i)
		row[i] = h
		for j := range i {
			// A variance that is not positive is the state's to report.
			product := max(h*memory[sym.Index(j, j)], 0)
			row[j] = s.corr[i][j] * math.Sqrt(product)
		}
	}
}

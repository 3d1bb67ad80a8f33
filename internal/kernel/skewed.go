package kernel

import (
	"math"

	"github.com/crudevol/crudevol/internal/law"
	"github.com/crudevol/crudevol/internal/special"
	"github.com/crudevol/crudevol/internal/vec"
)

// skewed is the density of Hansen's skewed t, whose parameters are ν and λ. It is
// b times the Student t density of u = (b·z + a)/(1 ± λ).
type skewed struct {
	t *Radial

	// Each period's derivatives in ν, beyond the t density's own, and in λ.
	inNu, inLambda []float64
}

func newSkewed(n int) *skewed {
	return &skewed{NewRadial(law.StudentT, 1, n), make([]float64, n), make([]float64, n)}
}

func (s *skewed) value(x, e, h, ge, gh []float64) float64 {
	nu, lambda := x[len(x)-2], x[len(x)-1]
	constant, slope := special.StudentConstant(nu, 1)
	aLambda := 4 * math.Exp(constant) * (nu - 2) / (nu - 1)
	a := aLambda * lambda
	aNu := a * (slope + 1/((nu-2)*(nu-1)))
	b := math.Sqrt(1 + 3*lambda*lambda - a*a)
	bNu, bLambda := -a*aNu/b, (3*lambda-a*aLambda)/b

	n := len(e)
	q, w, h, ge, gh := s.t.Q[:n], s.t.W[:n], h[:n], ge[:n], gh[:n]
	inNu, inLambda := s.inNu[:n], s.inLambda[:n]
	stretch := [2]float64{1 / (1 + lambda), 1 / (1 - lambda)} // by the sign bit
	for t, v := range e {
		ge[t] = 1 / math.Sqrt(h[t])
		shifted := b*v*ge[t] + a
		gh[t] = shifted * stretch[math.Float64bits(shifted)>>63]
		q[t] = gh[t] * gh[t]
	}
	sum := s.t.Value(x[:len(x)-1]) + float64(n)*math.Log(b) - vec.SumLog(h)/2
	logNu, logLambda := bNu/b, bLambda/b
	for t, v := range e {
		scale, u := ge[t], gh[t]
		z, g := v*scale, -w[t]*u*stretch[math.Float64bits(u)>>63]
		ge[t], gh[t] = g*b*scale, -0.5*(g*b*z+1)*scale*scale
		inNu[t], inLambda[t] = logNu+g*(bNu*z+aNu), logLambda+g*(bLambda*z+aLambda-math.Abs(u))
	}
	return sum
}

func (s *skewed) Gradient(grad []float64) {
	last := len(grad) - 1
	s.t.Gradient(grad[:last])
	grad[last-1] += vec.Sum(s.inNu)
	grad[last] = vec.Sum(s.inLambda)
}

func (s *skewed) Score(dst []float64, k, params int) {
	s.t.Score(dst, k, params-1)
	switch k {
	case params - 2:
		vec.AddScaled(dst, 1, s.inNu)
	case params - 1:
		copy(dst, s.inLambda)
	}
}

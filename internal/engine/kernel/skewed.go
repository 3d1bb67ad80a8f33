package kernel

import (
	"math"

	"github.com/crudevol/crudevol/internal/numeric/special"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// skewed is the density of Hansen's skewed t, whose parameters are ν and λ. It is
// b times the Student t density of u = (b·z + a)/(1 ± λ).
type skewed struct {
	t *Radial

	// These are of the last value. The slopes of a and b are in ν and in λ.
	e, h, ge       []float64
	sums           vec.DensitySums
	b              float64
	aSlope, bSlope [2]float64
}

func (s *skewed) value(x, e, h, ge, gh []float64) float64 {
	s.e, s.h, s.ge = e, h, ge
	return single(s, x, e, h, ge, gh)
}

func (s *skewed) distances() []float64 { return s.t.Q }

func (s *skewed) density(x []float64) vec.Density {
	nu, lambda := x[len(x)-2], x[len(x)-1]
	constant, slope := special.StudentConstant(nu, 1)
	aLambda := 4 * math.Exp(constant) * (nu - 2) / (nu - 1)
	a := aLambda * lambda
	aNu := a * (slope + 1/((nu-2)*(nu-1)))
	b := math.Sqrt(1 + 3*lambda*lambda - a*a)
	s.b = b
	s.aSlope, s.bSlope = [2]float64{aNu, aLambda}, [2]float64{-a * aNu / b, (3*lambda - a*aLambda) / b}

	d := s.t.density(x[:len(x)-1])
	d.Shift, d.Scale, d.Below, d.Above = a, b, 1/(1-lambda), 1/(1+lambda)
	return d
}

func (s *skewed) total(sums vec.DensitySums) float64 {
	s.sums = sums
	return s.t.sum(sums.Weighted) + float64(len(s.t.Q))*math.Log(s.b)
}

func (s *skewed) Gradient(grad []float64) {
	own := grad[len(grad)-2:]
	s.t.Gradient(own[:1])
	own[1] = -s.sums.GU
	for i := range own {
		own[i] += s.bSlope[i]*(float64(len(s.t.Q))/s.b+s.sums.GZ) + s.aSlope[i]*s.sums.G
	}
}

// Score recovers the derivative in a from that in e, which is b/√h times it.
func (s *skewed) Score(dst []float64, k, params int) {
	s.t.Score(dst, k, params-1)
	i := Local(k, params-2, 2)
	if i == None {
		return
	}
	var buffers [2][256]float64
	for from := 0; from < len(dst); from += len(buffers[0]) {
		part := dst[from:min(from+len(buffers[0]), len(dst))]
		root, factor := buffers[0][:len(part)], buffers[1][:len(part)]
		vec.Sqrt(root, s.h[from:])
		vec.Sqrt(factor, s.t.Q[from:])
		vec.Affine(factor, s.aSlope[i], -float64(i), factor)
		vec.Mul(factor, factor, root)
		vec.AddScaled(factor, s.bSlope[i], s.e[from:])
		vec.AddMul(part, 1/s.b, factor, s.ge[from:])
		vec.Affine(part, s.bSlope[i]/s.b, 1, part)
	}
}

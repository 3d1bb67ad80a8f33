package kernel

import (
	"math"

	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// skewT is the density of the skewed t distribution of Hansen (1994), whose parameters are ν
// and λ. With z = e/√h and c for the constant of Student's t, it is b times the t density of
//
//	u = (b·z + a)/(1 ± λ),   a = 4λc·(ν − 2)/(ν − 1),   b = √(1 + 3λ² − a²)
//
// where the sign is that of u. With g = ∂ℓ/∂a, the derivative in p, which is ν or λ, is
//
//	∂ℓ/∂p = (1/b + g·z)·∂b/∂p + g·∂a/∂p + that of the t density for ν, or −g·|u| for λ
type skewT struct {
	student *Radial

	// These are of the last value.
	e, h, ge       []float64
	sums           vec.DensitySums
	b              float64
	aSlope, bSlope [skewTParams]float64 // the derivatives of a and b
}

// The places of skewT's parameters, which are the model's last.
const (
	atNu = iota
	atLambda
	skewTParams
)

func (s *skewT) value(x, e, h, ge, gh []float64) float64 {
	s.e, s.h, s.ge = e, h, ge
	return vectorValue(s, x, e, h, ge, gh)
}

func (s *skewT) distances() []float64 { return s.student.Q }

func (s *skewT) constants(x []float64) vec.Density {
	own := x[len(x)-skewTParams:]
	nu, lambda := own[atNu], own[atLambda]
	d := s.student.constants(own[:atLambda])
	logC, logCSlope := s.student.c, s.student.cSlope
	aLambda := 4 * math.Exp(logC) * (nu - 2) / (nu - 1)
	a := aLambda * lambda
	aNu := a * (logCSlope + 1/((nu-2)*(nu-1)))
	b := math.Sqrt(1 + 3*lambda*lambda - a*a)

	s.b = b
	s.aSlope = [skewTParams]float64{atNu: aNu, atLambda: aLambda}
	s.bSlope = [skewTParams]float64{atNu: -a * aNu / b, atLambda: (3*lambda - a*aLambda) / b}

	d.Shift, d.Scale = a, b
	d.Below = 1 / (1 - lambda)
	d.Above = 1 / (1 + lambda)
	return d
}

func (s *skewT) total(sums vec.DensitySums) float64 {
	s.sums = sums
	return s.student.sum(sums.Weighted) + float64(len(s.student.Q))*math.Log(s.b)
}

func (s *skewT) Gradient(grad []float64) {
	own := grad[len(grad)-skewTParams:]
	s.student.Gradient(own[:atLambda])
	own[atLambda] = -s.sums.GU
	gb := float64(len(s.student.Q))/s.b + s.sums.GZ
	for i := range own {
		own[i] += s.bSlope[i]*gb + s.aSlope[i]*s.sums.G
	}
}

// Score recovers g from ge = g·b/√h, so that the part beyond the t density's is
//
//	(∂b/∂p + ge·(e·∂b/∂p + √h·(∂a/∂p − |u|·1{p is λ})))/b
func (s *skewT) Score(dst []float64, k, params int) {
	s.student.Score(dst, k, params-1) // without λ, ν is last
	p := LocalIndex(k, params-skewTParams, skewTParams)
	if p == NoParam {
		return
	}
	isLambda := 0.0
	if p == atLambda {
		isLambda = 1
	}

	var sdBuffer, factorBuffer [scoreChunk]float64
	for from := 0; from < len(dst); from += scoreChunk {
		chunk := dst[from:min(from+scoreChunk, len(dst))]
		sd := sdBuffer[:len(chunk)]
		factor := factorBuffer[:len(chunk)] // of ge
		vec.Sqrt(sd, s.h[from:])
		vec.Sqrt(factor, s.student.Q[from:]) // |u|
		vec.Affine(factor, s.aSlope[p], -isLambda, factor)
		vec.Mul(factor, factor, sd)
		vec.AddScaled(factor, s.bSlope[p], s.e[from:])
		vec.AddMul(chunk, 1/s.b, factor, s.ge[from:])
		vec.Affine(chunk, s.bSlope[p]/s.b, 1, chunk)
	}
}

package pair

import (
	"math"

	"github.com/crudevol/crudevol/internal/engine/kernel"
	"github.com/crudevol/crudevol/internal/engine/law"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// ellipticalKernel is the likelihood of a constant normal or t copula: the joint density of
// variates z of unit variance, over their marginal densities. For the normal z is the normal score
// y. For the t it is scale·x, with x the t variate of y and scale = √((ν − 2)/ν).
//
//	L = joint(z) − Σ margin(z[i]²)
//
// A margin's derivative in z[i] is −W·z[i], so the adjoint is
//
//	gz[i] = ∂joint/∂z[i] + W·z[i]
//	gy[i] = gz[i]·scale·∂x[i]/∂y[i]
//	∂L/∂ν = ∂joint/∂ν + Σ (gz[i]·∂z[i]/∂ν − ∂margin/∂ν)
//
// The normal has gy = gz.
type ellipticalKernel struct {
	variates *variates // nil for the normal
	joint    kernel.Likelihood
	margins  []*kernel.Radial

	// These are set by Value.
	numParams int
	nu, scale float64
	z         [][]float64

	gz, dz  [][]float64 // the adjoint and the tangent of z
	scratch []float64
}

func newEllipticalKernel(kind Kind, dim int, space *vec.Space) *ellipticalKernel {
	k := &ellipticalKernel{gz: space.Rows(dim), dz: space.Rows(dim), scratch: space.Row()}
	family := law.Normal
	if kind == StudentT {
		family = law.StudentT
		k.variates = newVariates(dim, space.Len)
		k.z = space.Rows(dim)
	}

	k.joint = kernel.NewConstantCorrelation(family, dim, space)
	for range dim {
		k.margins = append(k.margins, kernel.NewRadial(family, 1, space))
	}
	return k
}

func (k *ellipticalKernel) isStudent() bool { return k.variates != nil }

func (k *ellipticalKernel) Value(params []float64, y [][]float64) float64 {
	k.numParams = len(params)
	if k.isStudent() {
		k.setStudentZ(y, params[len(params)-1])
	} else {
		k.z = y
	}

	var logLik float64
	for i, margin := range k.margins {
		vec.Mul(margin.Q, k.z[i], k.z[i])
		logLik -= margin.Value(params)
	}
	return logLik + k.joint.Value(params, k.z)
}

// setStudentZ sets z = scale·x.
func (k *ellipticalKernel) setStudentZ(y [][]float64, nu float64) {
	k.nu = nu
	k.scale = math.Sqrt((nu - 2) / nu)
	k.variates.run(y, nu)
	for i, z := range k.z {
		vec.Affine(z, 0, k.scale, k.variates.x[i])
	}
}

// addDzdNu adds ∂z[i]/∂ν = scale·∂x[i]/∂ν + z[i]/(ν·(ν − 2)) to dst.
func (k *ellipticalKernel) addDzdNu(dst []float64, i int) {
	vec.AddScaled(dst, k.scale, k.variates.dxdNu[i])
	vec.AddScaled(dst, 1/(k.nu*(k.nu-2)), k.z[i])
}

func (k *ellipticalKernel) Gradient(grad []float64, gy [][]float64) {
	k.joint.Gradient(grad, k.gz)
	for i, margin := range k.margins {
		vec.AddMul(k.gz[i], 1, margin.W, k.z[i])
		if k.isStudent() {
			grad[len(grad)-1] += k.nuGradient(i)
		}
	}
	if gy != nil {
		k.setGy(gy)
	}
}

// nuGradient returns series i's term of ∂L/∂ν.
func (k *ellipticalKernel) nuGradient(i int) float64 {
	var marginGrad [1]float64
	k.margins[i].Gradient(marginGrad[:])

	dzdNu := k.scratch
	clear(dzdNu)
	k.addDzdNu(dzdNu, i)
	return vec.Dot(k.gz[i], dzdNu) - marginGrad[0]
}

// setGy carries the adjoint from z back to the normal scores.
func (k *ellipticalKernel) setGy(gy [][]float64) {
	if !k.isStudent() {
		for i, gz := range k.gz {
			copy(gy[i], gz)
		}
		return
	}

	k.variates.setDxdy()
	for i, gz := range k.gz {
		clear(gy[i])
		vec.AddMul(gy[i], k.scale, gz, k.variates.dxdy[i])
	}
}

func (k *ellipticalKernel) Score(dst []float64, param int, dy [][]float64) {
	dz := k.tangent(param, dy)
	k.joint.Score(dst, param, dz)

	for i, change := range dz {
		if change == nil {
			continue
		}
		margin := k.margins[i]
		margin.Score(k.scratch, param, k.numParams)
		vec.AddScaled(dst, -1, k.scratch)

		vec.Mul(k.scratch, margin.W, k.z[i])
		vec.AddMul(dst, 1, k.scratch, change)
	}
}

// tangent returns the change in z when a parameter moves by one and the normal scores by dy. A nil
// result or row means no change.
func (k *ellipticalKernel) tangent(param int, dy [][]float64) [][]float64 {
	if !k.isStudent() {
		return dy
	}
	movesNu := param == k.numParams-1
	movesY := dy != nil
	if !movesNu && !movesY {
		return nil
	}

	if movesY {
		k.variates.setDxdy()
	}
	for i, dz := range k.dz {
		clear(dz)
		if movesNu {
			k.addDzdNu(dz, i)
		}
		if movesY && dy[i] != nil {
			vec.AddMul(dz, k.scale, k.variates.dxdy[i], dy[i])
		}
	}
	return k.dz
}

package vec

import "math"

// Cells lists the parts of a mixture of bivariate normal distributions. Cell c has the
// mean (I[c]·θ₀, J[c]·θ₁) and the covariance H + (I[c]·D₀₀, Root[c]·D₀₁, J[c]·D₁₁), packed.
type Cells struct {
	I, J, Root []float64
	Live       []float64 // 1, or 0 for a cell that does not count
}

// MixturePoint is where a mixture is evaluated: at the residuals E, with the θ, H and D of
// [Cells]. The assembly reads the fields in this order.
type MixturePoint struct {
	E, Theta [2]float64
	H, D     [3]float64
	Shift    float64 // added to every exponent
}

// MixtureSums are sums over the cells. With V a cell's covariance, u = V⁻¹(E − mean)
// and f = exp(Shift − u′Vu/2)/√|V|, each is Σ f·weight times what its name says.
// The assembly writes the fields in this order.
type MixtureSums struct {
	Density [4]float64 // 1, under each of four lists of weights; the rest use the first
	U       [2]float64
	G       [3]float64 // uu′ − V⁻¹, packed
	CountU  [2]float64 // I·u₀ and J·u₁
	CountG  [3]float64 // I·G₀₀, Root·G₀₁ and J·G₁₁
}

// Mixture stores in s what the density of a mixture and its gradient are made of.
func Mixture(s *MixtureSums, cells *Cells, weights *[4][]float64, at *MixturePoint) {
	*s = MixtureSums{}
	n := vectorLen(len(cells.I))
	if n > 0 {
		mixtureVector(cells.I[:n], cells.J[:n], cells.Root[:n], cells.Live[:n],
			weights[0][:n], weights[1][:n], weights[2][:n], weights[3][:n], &at.E[0], &s.Density[0])
	}
	for c := n; c < len(cells.I); c++ {
		if cells.Live[c] == 0 {
			continue
		}
		i, j, root := cells.I[c], cells.J[c], cells.Root[c]

		// The cell's density f, from d = E − mean and u = V⁻¹d.
		d0 := at.E[0] - i*at.Theta[0]
		d1 := at.E[1] - j*at.Theta[1]
		v00 := at.H[0] + i*at.D[0]
		v01 := at.H[1] + root*at.D[1]
		v11 := at.H[2] + j*at.D[2]
		invDet := 1 / (v00*v11 - v01*v01)
		u0 := (v11*d0 - v01*d1) * invDet
		u1 := (v00*d1 - v01*d0) * invDet
		f := math.Exp(at.Shift-(u0*d0+u1*d1)/2) * math.Sqrt(invDet)
		for k, list := range weights {
			s.Density[k] += f * list[c]
		}

		// The parts of the gradient in the mean.
		w := f * weights[0][c]
		s.U[0] += w * u0
		s.U[1] += w * u1
		s.CountU[0] += i * w * u0
		s.CountU[1] += j * w * u1

		// The parts of the gradient in the covariance.
		g00 := w * (u0*u0 - v11*invDet)
		g01 := w * (u0*u1 + v01*invDet)
		g11 := w * (u1*u1 - v00*invDet)
		s.G[0] += g00
		s.G[1] += g01
		s.G[2] += g11
		s.CountG[0] += i * g00
		s.CountG[1] += root * g01
		s.CountG[2] += j * g11
	}
}

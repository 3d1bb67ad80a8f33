package kernel

import "github.com/crudevol/crudevol/internal/numeric/vec"

// firstOrder is the recursion of GARCH(1,1) and GJR(1,1), in one loop forwards and one back.
// Nearly every fit begins with it. With s² for the mean of e², it is
//
//	h[t+1] = ω + (α + γ·1{e[t] < 0})·e[t]² + β·h[t],   h[0] = ω + (α + γ/2 + β)·s²
//
// and its adjoint is
//
//	gh[t] += β·gh[t+1]
//	ge[t] += 2·(α + γ·1{e[t] < 0})·e[t]·gh[t+1] + 2·(α + γ/2 + β)·e[t]·gh[0]/n
type firstOrder struct {
	asymmetric bool // whether there is a γ
	coef       vec.Threshold
	e          []float64
	meanSquare float64 // s²
	h, dh      [][]float64
}

// The places of a firstOrder's parameters.
const (
	atOmega = iota
	atAlpha
	atGamma
	atBeta
	maxFirstOrderParams

	atSymmetricBeta = atGamma // the place of β without γ
)

func newFirstOrder(space *vec.Space, asymmetric bool) *firstOrder {
	return &firstOrder{asymmetric: asymmetric, h: space.Scratch(1), dh: space.Scratch(1)}
}

// coefficients takes them from the front of x.
func (k *firstOrder) coefficients(x []float64) vec.Threshold {
	if k.asymmetric {
		return vec.Threshold{Omega: x[atOmega], Alpha: x[atAlpha], Gamma: x[atGamma], Beta: x[atBeta]}
	}
	return vec.Threshold{Omega: x[atOmega], Alpha: x[atAlpha], Beta: x[atSymmetricBeta]}
}

// persistence returns α + γ/2 + β, the weight of s² in the first variance.
func persistence(c vec.Threshold) float64 { return c.Alpha + c.Gamma/2 + c.Beta }

// firstVariance returns h[0], which is linear in the coefficients c.
func (k *firstOrder) firstVariance(c vec.Threshold) float64 {
	return c.Omega + persistence(c)*k.meanSquare
}

func (k *firstOrder) Run(x []float64, e [][]float64) [][]float64 {
	k.coef = k.coefficients(x)
	k.e = e[0]
	k.meanSquare = vec.Dot(k.e, k.e) / float64(len(k.e))
	k.h[0][0] = k.firstVariance(k.coef)
	k.coef.Run(k.h[0], k.e)
	return k.h
}

func (k *firstOrder) Adjoint(gh [][]float64, grad []float64, ge [][]float64) {
	dst := k.dh[0] // the loop writes ge even if nobody wants it
	if ge != nil {
		dst = ge[0]
	}
	sums := k.coef.Adjoint(gh[0], dst, k.h[0], k.e)
	gh0 := gh[0][0]
	k.addGradient(grad, sums, gh0)
	if ge != nil {
		vec.AddScaled(ge[0], 2*gh0*persistence(k.coef)/float64(len(k.e)), k.e)
	}
}

// addGradient adds to grad the derivatives in the coefficients: sums through the later
// periods, and the effect of the derivative gh0 in the first variance.
func (k *firstOrder) addGradient(grad []float64, sums vec.Threshold, gh0 float64) {
	grad[atOmega] += sums.Omega + gh0
	grad[atAlpha] += sums.Alpha + gh0*k.meanSquare
	beta := atSymmetricBeta
	if k.asymmetric {
		grad[atGamma] += sums.Gamma + gh0*k.meanSquare/2
		beta = atBeta
	}
	grad[beta] += sums.Beta + gh0*k.meanSquare
}

// Tangent runs dh[t+1] = β·dh[t] + the direct movement of h[t+1].
func (k *firstOrder) Tangent(param int, de [][]float64) [][]float64 {
	var dx [maxFirstOrderParams]float64
	if LocalIndex(param, 0, len(dx)) != NoParam {
		dx[param] = 1
	}
	dCoef := k.coefficients(dx[:])
	alpha, gamma, beta := k.coef.Alpha, k.coef.Gamma, k.coef.Beta

	dh := k.dh[0]
	dh[0] = k.firstVariance(dCoef)
	later := dh[1:]
	switch {
	case moves(de, 0):
		dh[0] = 2 * persistence(k.coef) * vec.Dot(de[0], k.e) / float64(len(dh))
		vec.Mul(later, de[0], k.e)
		vec.TwoSided(later, later, k.e, 2*(alpha+gamma), 2*alpha)
		vec.Recur(dh, beta)
	case dCoef.Beta != 0: // β moves
		copy(later, k.h[0])
		vec.Recur(dh, beta)
	default: // dh follows the recursion itself, with dω, dα and dγ for its coefficients
		dCoef.Beta = beta
		dCoef.Run(dh, k.e)
	}
	return k.dh
}

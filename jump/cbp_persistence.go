package jump

import (
	"github.com/crudevol/crudevol/internal/numeric/recur"
	"github.com/crudevol/crudevol/internal/numeric/spectral"
	"github.com/crudevol/crudevol/internal/numeric/sym"
)

// The state of the recursion for the expected covariance is H, packed, and then the variance J
// of each asset's jumps.
const (
	stateJ    = packedSize
	stateSize = stateJ + 2
)

// transition is the matrix of that recursion, or the derivatives in it, row by row.
type transition [stateSize * stateSize]float64

func cell(to, from int) int { return to*stateSize + from }

// transition returns that matrix. K holds the products of Eta² and the mean square of a jump:
//
//	H ← (A + B)·H + A·J,  J ← K·(diag H + J)
func (c cbpShape) transition(x []float64) transition {
	split := c.diffusionParams()
	form, coef := c.coefficients(x[:split])
	terms, _ := form.Terms()
	j := jumpsAt(x[split:])

	var m transition
	m.addDiffusion(terms, coef)
	eachCellOfK(func(asset, eta, at int) {
		m[at] += j.meanSquare(asset) * j.eta[eta] * j.eta[eta]
	})
	return m
}

// persistence returns the spectral radius of the recursion, and stores its gradient in grad
// unless that is nil.
func (c cbpShape) persistence(x, grad []float64) float64 {
	m := c.transition(x)
	if grad == nil {
		return spectral.Modulus(m[:], stateSize, 0, nil)
	}

	split := c.diffusionParams()
	form, coef := c.coefficients(x[:split])
	terms, _ := form.Terms()
	j := jumpsAt(x[split:])
	var g transition
	radius := spectral.Modulus(m[:], stateSize, 0, g[:])
	g.diffusionAdjoint(terms, coef)
	form.Adjoint(coef, x, nil, grad[:split], nil)
	gJumps := grad[split:]
	eachCellOfK(func(asset, eta, at int) {
		factor := 2 * g[at] * j.eta[eta]
		gJumps[atEta+eta] += factor * j.meanSquare(asset)
		gJumps[atThetas+asset] += factor * j.eta[eta] * j.theta[asset]
		gJumps[atDeltas+asset] += factor * j.eta[eta] * j.delta[asset]
	})
	return radius
}

// meanSquare returns θ² + δ², the mean square of one of an asset's jumps.
func (j *jumps) meanSquare(asset int) float64 {
	return j.theta[asset]*j.theta[asset] + j.delta[asset]*j.delta[asset]
}

// addDiffusion adds A and B, which are coef's Input and Feedback.
func (m *transition) addDiffusion(terms []recur.Term, coef recur.Coef) {
	for k, term := range terms {
		m[cell(term.To, term.From)] += coef.Feedback[k]
		for _, at := range cellsOfA(term) {
			m[at] += coef.Input[k]
		}
	}
}

// diffusionAdjoint is the adjoint of addDiffusion: it stores in g the derivatives in A and B.
func (m *transition) diffusionAdjoint(terms []recur.Term, g recur.Coef) {
	clear(g.All)
	for k, term := range terms {
		g.Feedback[k] = m[cell(term.To, term.From)]
		for _, at := range cellsOfA(term) {
			g.Input[k] += m[at]
		}
	}
}

// cellsOfA returns the cells that a term of A enters. A squared residual is H's element plus J.
func cellsOfA(term recur.Term) []int {
	if term.From == at10 {
		return []int{cell(term.To, at10)}
	}
	asset := term.From / at11
	return []int{cell(term.To, term.From), cell(term.To, stateJ+asset)}
}

// eachCellOfK visits the cells through which Eta[eta] moves the variance of an asset's jumps.
func eachCellOfK(visit func(asset, eta, at int)) {
	for asset := range 2 {
		for _, eta := range [...]int{asset, common, common + 1} {
			from := etaAsset(eta)
			visit(asset, eta, cell(stateJ+asset, sym.Index(from, from)))
			visit(asset, eta, cell(stateJ+asset, stateJ+from))
		}
	}
}

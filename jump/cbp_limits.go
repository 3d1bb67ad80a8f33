package jump

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/engine/mle"
	"github.com/crudevol/crudevol/internal/numeric/sym"
)

// diffusionFloor returns the safeguard that an asset's diffusion variance stays above a share of the
// sample's. With c its intercept and b the weight of its own last value, it never falls below
// c/(1 − b). For the full BEKK form that leaves out what B passes between the assets.
func (c cbpShape) diffusionFloor(s mle.Sample, asset int) mle.Constraint {
	floor := staleVarianceShare * s.Variance[asset]
	own := sym.Index(asset, asset)
	split := c.diffusionParams()
	return mle.Constraint{
		Eval: func(x, grad []float64) float64 {
			form, coef := c.coefficients(x[:split])
			slack := coef.Const[own]/floor - 1
			_, g := c.coefficients(x[:split])
			clear(g.All)
			g.Const[own] = 1 / floor
			_, terms := form.Terms()
			for k, term := range terms {
				if term.To == own && term.From == own {
					slack += coef.Feedback[k]
					g.Feedback[k] = 1
				}
			}
			form.Adjoint(g, x, nil, grad[:split], nil)
			return slack
		},
		Binding: s.Describe("the diffusion's variance", asset) +
			" is held at its floor, below which it would fit a spike to the zeros",
		Kind:      crudevol.ManyZeros,
		Safeguard: true,
	}
}

// determinantFloor is diffusionFloor for both assets together, as on a short or a stale sample the diffusion
// can shrink onto a line through a few returns. For a diagonal form and the sample's covariance S it holds
// up the determinant of the level to which H tends if the last two residuals are zero:
//
//	M = (C + A∘B∘B∘S)/(1 − B),   element by element
func (c cbpShape) determinantFloor(s mle.Sample) mle.Constraint {
	cov := sym.MeanProducts(twoMeans.Residuals(s.Returns, s.Mean))
	floor := staleVarianceShare * staleVarianceShare * determinant(cov)
	split := c.diffusionParams()
	return mle.Constraint{
		Eval: func(x, grad []float64) float64 {
			form, coef := c.coefficients(x[:split])
			var level, room [packedSize]float64
			for m, b := range coef.Feedback {
				room[m] = max(1-b, 1-crudevol.MaxPersistence)
				level[m] = (coef.Const[m] + coef.Input[m]*b*b*cov[m]) / room[m]
			}

			_, g := c.coefficients(x[:split])
			size := determinant(cov)
			gLevel := [packedSize]float64{at00: level[at11], at10: -2 * level[at10], at11: level[at00]}
			for m, b := range coef.Feedback {
				g.Const[m] = gLevel[m] / (size * room[m])
				g.Input[m] = g.Const[m] * b * b * cov[m]
				g.Feedback[m] = g.Const[m] * (2*coef.Input[m]*b*cov[m] + level[m])
			}
			form.Adjoint(g, x, nil, grad[:split], nil)
			return (determinant(level[:]) - floor) / size
		},
		Binding: "the diffusion's correlation is held at its limit, beyond which it would fit a spike " +
			"to a few returns",
		Kind:      crudevol.DegenerateVariance,
		Safeguard: true,
	}
}

// longRunVariance returns the variance, jumps included, to which an asset's forecasts tend, or +Inf if
// there is none. It leaves out the means' part in the squared returns, and the jumps' covariance.
func (c cbpShape) longRunVariance(x []float64, asset int) float64 {
	split := c.diffusionParams()
	_, coef := c.coefficients(x[:split])
	j := jumpsAt(x[split:])
	constant := mat.NewVecDense(stateSize, nil)
	for m, value := range coef.Const {
		constant.SetVec(m, value)
	}
	for i := range 2 {
		constant.SetVec(stateJ+i, j.meanSquare(i)*(j.lambda[i]+j.lambda[common]))
	}

	// The state solves (I − M)·state = constant.
	m := c.transition(x)
	system := mat.NewDense(stateSize, stateSize, m[:])
	system.Scale(-1, system)
	for i := range stateSize {
		system.Set(i, i, 1+system.At(i, i))
	}
	var state mat.VecDense
	if err := state.SolveVec(system, constant); err != nil {
		return math.Inf(1)
	}
	return state.AtVec(sym.Index(asset, asset)) + state.AtVec(stateJ+asset)
}

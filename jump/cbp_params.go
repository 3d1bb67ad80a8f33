package jump

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/crudevol/crudevol/internal/engine/bekkform"
	"github.com/crudevol/crudevol/internal/engine/kernel"
	"github.com/crudevol/crudevol/internal/engine/mle"
	"github.com/crudevol/crudevol/internal/numeric/recur"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// cbpMeans is the number of means, which are CBP-GARCH's first parameters. Those of H follow.
const cbpMeans = 2

// The places of the jumps' parameters, which come last.
const (
	atThetas  = 0
	atDeltas  = 2
	atCorr    = 4
	atLambdas = 5
	atEta     = 8
)

// How many parameters the jumps have.
const (
	noJumps       = 0
	constantJumps = atEta
	movingJumps   = atEta + 4
)

// The kinds of jump, in the order of their intensities.
const (
	firstOnly = iota
	secondOnly
	common
	jumpKinds
)

// etaKind returns the kind of jump whose intensity Eta[i] enters.
func etaKind(i int) int { return min(i, common) }

// etaAsset returns the asset whose squared return Eta[i] weighs.
func etaAsset(i int) int { return i % 2 }

// maxResponse is the most jumps that Fit lets one return add to an intensity. It keeps
// every sum within poisson.MaxCount.
const maxResponse = 50

// jumps are the parameters of the jumps.
type jumps struct {
	theta, delta [2]float64
	rho          float64
	lambda       [3]float64
	eta          [4]float64
}

// jumpsAt returns those at the front of x, and zeros for any beyond its end.
func jumpsAt(x []float64) jumps {
	var all [movingJumps]float64
	copy(all[:], x)
	return jumps{
		theta:  [2]float64(all[atThetas:]),
		delta:  [2]float64(all[atDeltas:]),
		rho:    all[atCorr],
		lambda: [jumpKinds]float64(all[atLambdas:]),
		eta:    [4]float64(all[atEta:]),
	}
}

// cbpShape is which parameters a model has.
type cbpShape struct {
	form       Form
	jumpParams int // noJumps, constantJumps or movingJumps

	// semiDefinite holds the C, A and B of DiagonalVECH positive semi-definite.
	semiDefinite bool
}

// with returns the shape with another number of the jumps' parameters.
func (c cbpShape) with(jumpParams int) cbpShape {
	c.jumpParams = jumpParams
	return c
}

func (m *CBPGARCH) shape() cbpShape {
	if m.ConstantIntensity {
		return cbpShape{form: m.Form, jumpParams: constantJumps}
	}
	return cbpShape{form: m.Form, jumpParams: movingJumps}
}

func (c cbpShape) String() string {
	form := c.form.String()
	if c.semiDefinite {
		form += " of semi-definite matrices"
	}
	switch c.jumpParams {
	case noJumps:
		return form + " without jumps"
	case constantJumps:
		return "CBP-GARCH, " + form + ", constant intensities"
	}
	return "CBP-GARCH, " + form + ", moving intensities"
}

func (c cbpShape) bekk() bekkform.Shape {
	if c.form == FullBEKK {
		return bekkform.Shape{Form: bekkform.Full, Dim: 2}
	}
	return bekkform.Shape{Form: bekkform.Diagonal, Dim: 2}
}

// diffusionParams returns the number of H's parameters: those of C, A and B.
func (c cbpShape) diffusionParams() int { return packedSize + 2*c.paramsOfA() }

// paramsOfA returns the number of parameters in A. B has as many.
func (c cbpShape) paramsOfA() int {
	switch c.form {
	case FullBEKK:
		return 4
	case DiagonalVECH:
		return packedSize
	default:
		return 2
	}
}

func (c cbpShape) vech(space *vec.Space) kernel.Vech {
	if c.form == DiagonalVECH {
		return kernel.Vech{Dim: 2, Space: space, Coefficients: elementwise{}}
	}
	return kernel.Vech{Dim: 2, Space: space, Coefficients: c.bekk().Coefficients()}
}

// coefficients returns the linear recursion on packed matrices that H's parameters give.
func (c cbpShape) coefficients(x []float64) (kernel.Coefficients, recur.Coef) {
	form := c.vech(nil).Coefficients
	feed, back := form.Terms()
	coef := recur.NewCoef(packedSize, feed, back)
	form.Set(coef, x, nil)
	return form, coef
}

// values returns the parameters in the kernel's order.
func (m *CBPGARCH) values() []float64 {
	ofJumps := slices.Concat(m.Theta[:], m.Delta[:], []float64{m.Rho}, m.Lambda[:], m.Eta[:])
	return slices.Concat(m.Mu[:], m.diffusionValues(), ofJumps[:m.shape().jumpParams])
}

func (m *CBPGARCH) diffusionValues() []float64 {
	if m.Form != DiagonalVECH {
		return m.shape().bekk().Values(toRows(m.C), toRows(m.A), toRows(m.B))
	}
	c := pack(m.C)
	a := pack(m.A)
	b := pack(m.B)
	return slices.Concat(c[:], a[:], b[:])
}

// set is the inverse of values.
func (m *CBPGARCH) set(x []float64) {
	m.Mu = [cbpMeans]float64(x)
	x = x[cbpMeans:]
	if m.Form == DiagonalVECH {
		m.C = unpack([packedSize]float64(x[vechC:]))
		m.A = unpack([packedSize]float64(x[vechA:]))
		m.B = unpack([packedSize]float64(x[vechB:]))
	} else {
		c, a, b := m.shape().bekk().Matrices(x)
		m.C = fromRows(c)
		m.A = fromRows(a)
		m.B = fromRows(b)
	}

	j := jumpsAt(x[m.shape().diffusionParams():])
	m.Theta, m.Delta, m.Rho = j.theta, j.delta, j.rho
	m.Lambda, m.Eta = j.lambda, j.eta
}

// layout describes the parameters after the means.
func (c cbpShape) layout(s mle.Sample) mle.Layout {
	diffusion := c.bekk().Layout(s)
	if c.form == DiagonalVECH {
		diffusion = vechLayout(s, c.semiDefinite)
	}
	l := mle.Join(diffusion, mle.Layout{Params: allJumpParams(s)[:c.jumpParams]})
	if c.jumpParams == movingJumps {
		l.CapPersistence("the covariance with its jumps", c.persistence)
	}
	for asset := range 2 {
		l.WarnOfDecay(s, asset, func(x []float64) float64 { return c.longRunVariance(x, asset) })
		if s.HasManyZeros(asset) {
			l.Constraints = append(l.Constraints, c.diffusionFloor(s, asset))
		}
	}
	if c.form != FullBEKK && (s.IsShort() || s.HasManyZeros(0) || s.HasManyZeros(1)) {
		l.Constraints = append(l.Constraints, c.determinantFloor(s))
	}
	return l
}

// allJumpParams describes the parameters of jumps with moving intensities.
func allJumpParams(s mle.Sample) []mle.Param {
	params := make([]mle.Param, movingJumps)
	params[atCorr] = mle.Bounded("rho", -1, 1)
	params[atLambdas+common] = mle.Bounded("lambda_common", 0, maxIntensity)
	for i, variance := range s.Variance {
		name := func(symbol string) string { return s.ParamName(symbol, 1, i) }
		sd := math.Sqrt(variance)
		params[atThetas+i] = mle.Free(name("theta"), sd)
		params[atDeltas+i] = mle.Param{Name: name("delta"), Upper: math.Inf(1), Scale: sd}
		params[atLambdas+i] = mle.Bounded(name("lambda"), 0, maxIntensity)

		largestReturn := floats.Norm(s.Values[i], math.Inf(1))
		bound := min(math.Sqrt(maxResponse)/largestReturn, 1/sd)
		eta := mle.Param{Name: name("eta"), Lower: -bound, Upper: bound, Scale: 1 / sd, Even: true}
		params[atEta+i] = eta
		eta.Name = name("eta_common")
		params[atEta+common+i] = eta
	}
	return params
}

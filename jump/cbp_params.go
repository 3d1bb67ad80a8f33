package jump

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/crudevol/crudevol/internal/engine/bekkform"
	"github.com/crudevol/crudevol/internal/engine/kernel"
	"github.com/crudevol/crudevol/internal/engine/mle"
	"github.com/crudevol/crudevol/internal/numeric/recur"
	"github.com/crudevol/crudevol/internal/numeric/spectral"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// The parameters of CBP-GARCH are the two means, those of H, and then these.
const (
	atThetas  = 0
	atDeltas  = 2
	atCorr    = 4
	atLambdas = 5
	atEta     = 8
	allJumps  = 12
)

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
	var all [allJumps]float64
	copy(all[:], x)
	return jumps{[2]float64(all[atThetas:]), [2]float64(all[atDeltas:]), all[atCorr], [3]float64(all[atLambdas:]), [4]float64(all[atEta:])}
}

// cbpShape is which parameters a model has.
type cbpShape struct {
	form       Form
	jumpParams int // 0 without jumps, atEta with constant intensities, or allJumps
	// guarded holds the C, A and B of DiagonalVECH positive semi-definite.
	guarded bool
}

// with returns the shape with another number of the jumps' parameters.
func (c cbpShape) with(jumpParams int) cbpShape {
	c.jumpParams = jumpParams
	return c
}

func (m *CBPGARCH) shape() cbpShape {
	if m.ConstantIntensity {
		return cbpShape{form: m.Form, jumpParams: atEta}
	}
	return cbpShape{form: m.Form, jumpParams: allJumps}
}

func (c cbpShape) String() string {
	form := c.form.String()
	if c.guarded {
		form += " of semi-definite matrices"
	}
	switch c.jumpParams {
	case 0:
		return form + " without jumps"
	case atEta:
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

func (c cbpShape) diffusionParams() int { return [...]int{7, 11, 9}[c.form] }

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
	coef := recur.NewCoef(3, feed, back)
	form.Set(coef, x, nil)
	return form, coef
}

func (m *CBPGARCH) values() []float64 {
	c, a, b := pack(m.C), pack(m.A), pack(m.B)
	diffusion := slices.Concat(c[:], a[:], b[:])
	if rows := func(x [2][2]float64) [][]float64 { return [][]float64{x[0][:], x[1][:]} }; m.Form != DiagonalVECH {
		diffusion = m.shape().bekk().Values(rows(m.C), rows(m.A), rows(m.B))
	}
	own := slices.Concat(m.Theta[:], m.Delta[:], []float64{m.Rho}, m.Lambda[:], m.Eta[:])
	return slices.Concat(m.Mu[:], diffusion, own[:m.shape().jumpParams])
}

// set is the inverse of values.
func (m *CBPGARCH) set(x []float64) {
	m.Mu, x = [2]float64(x), x[2:]
	m.C, m.A, m.B = unpack([3]float64(x)), unpack([3]float64(x[3:])), unpack([3]float64(x[6:]))
	if fixed := func(x [][]float64) [2][2]float64 { return [2][2]float64{[2]float64(x[0]), [2]float64(x[1])} }; m.Form != DiagonalVECH {
		c, a, b := m.shape().bekk().Matrices(x)
		m.C, m.A, m.B = fixed(c), fixed(a), fixed(b)
	}
	j := jumpsAt(x[m.shape().diffusionParams():])
	m.Theta, m.Delta, m.Rho, m.Lambda, m.Eta = j.theta, j.delta, j.rho, j.lambda, j.eta
}

// layout describes the parameters after the means.
func (c cbpShape) layout(s mle.Sample) mle.Layout {
	l := c.bekk().Layout(s)
	if c.form == DiagonalVECH {
		l = vechLayout(s, c.guarded)
	}
	own := make([]mle.Param, allJumps)
	own[atCorr], own[atLambdas+2] = mle.Bounded("rho", -1, 1), mle.Bounded("lambda_common", 0, maxIntensity)
	for i, variance := range s.Variance {
		sd, name := math.Sqrt(variance), func(symbol string) string { return s.ParamName(symbol, 1, i) }
		own[atThetas+i], own[atDeltas+i] = mle.Free(name("theta"), sd), mle.Param{Name: name("delta"), Upper: math.Inf(1), Scale: sd}
		own[atLambdas+i] = mle.Bounded(name("lambda"), 0, maxIntensity)
		eta := min(math.Sqrt(maxResponse)/floats.Norm(s.Values[i], math.Inf(1)), 1/sd)
		for k, symbol := range []string{"eta", "eta_common"} {
			own[atEta+2*k+i] = mle.Param{Name: name(symbol), Lower: -eta, Upper: eta, Scale: 1 / sd, Even: true}
		}
	}
	l = mle.Join(l, mle.Layout{Params: own[:c.jumpParams]})
	if c.jumpParams == allJumps {
		l.Cap("the covariance with its jumps", c.persistence)
	}
	return l
}

// persistence returns the spectral radius of the recursion for H and the variances J
// of the jumps, and stores its gradient in grad unless that is nil:
//
//	H ← (A + B)·H + A·J,  J ← K·(diag H + J)
func (c cbpShape) persistence(x, grad []float64) float64 {
	const n = 5
	split := c.diffusionParams()
	form, coef := c.coefficients(x[:split])
	terms, _ := form.Terms()
	j := jumpsAt(x[split:])

	// Each visit is to the cells of the matrix that a coefficient of A, or of K, enters.
	ofA := func(t recur.Term) []int {
		if t.From == 1 {
			return []int{t.To*n + 1}
		}
		return []int{t.To*n + t.From, t.To*n + 3 + t.From/2}
	}
	eachK := func(visit func(to, eta, cell int)) {
		for to, etas := range [2][3]int{{0, 2, 3}, {1, 2, 3}} {
			for _, eta := range etas {
				visit(to, eta, (3+to)*n+2*(eta%2))
				visit(to, eta, (3+to)*n+3+eta%2)
			}
		}
	}
	size := func(i int) float64 { return j.theta[i]*j.theta[i] + j.delta[i]*j.delta[i] }
	var m, slopes [n * n]float64
	for k, t := range terms {
		m[t.To*n+t.From] += coef.Back[k]
		for _, cell := range ofA(t) {
			m[cell] += coef.Feed[k]
		}
	}
	eachK(func(to, eta, cell int) { m[cell] += size(to) * j.eta[eta] * j.eta[eta] })
	if grad == nil {
		return spectral.Modulus(m[:], n, 0, nil)
	}

	radius := spectral.Modulus(m[:], n, 0, slopes[:])
	clear(coef.All)
	for k, t := range terms {
		coef.Back[k] = slopes[t.To*n+t.From]
		for _, cell := range ofA(t) {
			coef.Feed[k] += slopes[cell]
		}
	}
	form.Adjoint(coef, x, nil, grad[:split], nil)
	eachK(func(to, eta, cell int) {
		c := 2 * slopes[cell] * j.eta[eta]
		grad[split+atEta+eta] += c * size(to)
		grad[split+atThetas+to] += c * j.eta[eta] * j.theta[to]
		grad[split+atDeltas+to] += c * j.eta[eta] * j.delta[to]
	})
	return radius
}

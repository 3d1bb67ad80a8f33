package jump

import (
	"math"

	"github.com/crudevol/crudevol/internal/engine/kernel"
	"github.com/crudevol/crudevol/internal/numeric/recur"
	"github.com/crudevol/crudevol/internal/numeric/vec"
	"github.com/crudevol/crudevol/jump/internal/poisson"
)

// The parameters of ARJI after those of its mean. A constant intensity ends before atRho.
const (
	atTheta = iota + 3
	atDelta
	atLambda0
	atRho
	atGamma
	arjiParams
)

// arjiKernel is the likelihood of ARJI's residuals.
type arjiKernel struct {
	x        [arjiParams]float64
	variance kernel.Variances
	periods  []arjiPeriod
	gh       [][]float64
	floor    float64 // of h

	weight, scale, exponent []float64 // of each count in one period
}

// arjiPeriod is a period's intensity and expected count of jumps, with the partial
// derivatives of its log density and of that count.
type arjiPeriod struct {
	lambda, count  float64
	density, jumps partials
}

type partials struct{ e, h, lambda, theta, delta float64 }

func (p *partials) along(d *partials) float64 {
	return p.e*d.e + p.h*d.h + p.lambda*d.lambda + p.theta*d.theta + p.delta*d.delta
}

func newARJIKernel(space *vec.Space, variance float64) *arjiKernel {
	one, rows := []recur.Term{{Lag: 1}}, vec.Rows(3, poisson.MaxCount+16)
	return &arjiKernel{
		variance: kernel.NewThreshold(1, space, one, nil, one), periods: make([]arjiPeriod, space.Len), gh: space.Rows(1), floor: collapsed * variance,
		weight: rows[0], scale: rows[1], exponent: rows[2],
	}
}

func (k *arjiKernel) Value(x []float64, e [][]float64) (sum float64) {
	copy(k.x[:], x)
	h := k.variance.Run(x[:atTheta], e)[0]
	lambda0, rho, gamma := k.x[atLambda0], k.x[atRho], k.x[atGamma]
	lambda := lambda0 / (1 - rho)
	for t, v := range e[0] {
		p := &k.periods[t]
		p.lambda = lambda
		var logProb float64
		ok := lambda > 0 && h[t] >= k.floor && poisson.Converge(lambda, func(n int) (ratio float64) {
			logProb, ratio = k.mix(p, v, h[t], max((n+3)&^3, 16))
			return ratio
		})
		if !ok {
			return math.NaN()
		}
		sum += logProb
		lambda = lambda0 + rho*lambda + gamma*(p.count-lambda)
	}
	return sum - float64(len(h))*math.Log(2*math.Pi)/2
}

// mix sums over n counts. The derivative of the log density is the posterior mean
// of that of each term, and the derivative of the expected count its posterior
// covariance with the count.
func (k *arjiKernel) mix(p *arjiPeriod, e, h float64, n int) (logProb, ratio float64) {
	theta, delta, lambda := k.x[atTheta], k.x[atDelta], p.lambda
	weight, scale, exponent := k.weight[:n], k.scale[:n], k.exponent[:n]
	poisson.Probabilities(weight, lambda)
	for j := range scale {
		scale[j] = h + float64(j)*delta*delta
	}
	vec.InvSqrt(scale, scale)
	e += lambda * theta
	top := math.Inf(-1)
	for j, s := range scale {
		z := (e - float64(j)*theta) * s
		if exponent[j] = -z * z / 2; exponent[j] > top && weight[j] > 0 {
			top = exponent[j]
		}
	}
	for j, v := range exponent {
		exponent[j] = min(v-top, 0)
	}
	vec.Exp(exponent, exponent)

	// Posterior moments of 1, of u = (e − mean)/variance and of g = u² − 1/variance,
	// each times 1, j and j².
	var one, u, g [3]float64
	for count, s := range scale {
		j, w := float64(count), weight[count]*s*exponent[count]
		own := (e - j*theta) * s * s
		wu, wg := w*own, w*(own*own-s*s)
		one[0], one[1], one[2] = one[0]+w, one[1]+j*w, one[2]+j*j*w
		u[0], u[1], u[2] = u[0]+wu, u[1]+j*wu, u[2]+j*j*wu
		g[0], g[1], g[2] = g[0]+wg, g[1]+j*wg, g[2]+j*j*wg
	}
	total := one[0]
	moment := func(power int) partials {
		return partials{
			e: -u[power] / total, h: g[power] / (2 * total), lambda: (one[power+1]/lambda - one[power] - theta*u[power]) / total,
			theta: (u[power+1] - lambda*u[power]) / total, delta: delta * g[power+1] / total,
		}
	}
	d, m, count := moment(0), moment(1), one[1]/total
	p.count, p.density = count, d
	p.jumps = partials{m.e - count*d.e, m.h - count*d.h, m.lambda - count*d.lambda, m.theta - count*d.theta, m.delta - count*d.delta}
	return top + math.Log(total), math.Exp(top) * total / scale[0]
}

func (k *arjiKernel) Gradient(grad []float64, ge [][]float64) {
	rho, gamma := k.x[atRho], k.x[atGamma]
	var g [arjiParams]float64
	var next float64 // the total derivative in the next period's λ
	for t := len(k.periods) - 1; t >= 0; t-- {
		p, inCount := &k.periods[t], gamma*next
		g[atLambda0] += next
		g[atRho] += next * p.lambda
		g[atGamma] += next * (p.count - p.lambda)
		g[atTheta] += p.density.theta + inCount*p.jumps.theta
		g[atDelta] += p.density.delta + inCount*p.jumps.delta
		if k.gh[0][t] = p.density.h + inCount*p.jumps.h; ge != nil {
			ge[0][t] = p.density.e + inCount*p.jumps.e
		}
		next = p.density.lambda + inCount*p.jumps.lambda + (rho-gamma)*next
	}
	g[atLambda0] += next / (1 - rho)
	g[atRho] += next * k.periods[0].lambda / (1 - rho)
	copy(grad, g[:])
	k.variance.Adjoint(k.gh, grad, ge)
}

func (k *arjiKernel) Score(dst []float64, param int, de [][]float64) {
	var dx [arjiParams]float64
	if param != kernel.None {
		dx[param] = 1
	}
	rho, gamma := k.x[atRho], k.x[atGamma]
	dh := k.variance.Tangent(kernel.Local(param, 0, atTheta), de)[0]
	d := partials{theta: dx[atTheta], delta: dx[atDelta], lambda: (dx[atLambda0] + dx[atRho]*k.periods[0].lambda) / (1 - rho)}
	for t := range k.periods {
		if dh != nil {
			d.h = dh[t]
		}
		if de != nil && de[0] != nil {
			d.e = de[0][t]
		}
		p := &k.periods[t]
		dst[t] = p.density.along(&d)
		d.lambda = dx[atLambda0] + dx[atRho]*p.lambda + dx[atGamma]*(p.count-p.lambda) + (rho-gamma)*d.lambda + gamma*p.jumps.along(&d)
	}
}

package jump

import (
	"math"

	"github.com/crudevol/crudevol/internal/engine/kernel"
	"github.com/crudevol/crudevol/internal/numeric/recur"
	"github.com/crudevol/crudevol/internal/numeric/vec"
	"github.com/crudevol/crudevol/jump/internal/poisson"
)

// The places of ARJI's parameters after those of its mean. A constant intensity ends before atRho.
const (
	atOmega = iota
	atAlpha
	atBeta
	atTheta
	atDelta
	atLambda0
	atRho
	atGamma
	arjiParams
)

const (
	// simdWidth is the number of counts or cells that the vector loops take at a time.
	simdWidth = 4

	// minCounts is the fewest counts that the kernel sums over.
	minCounts = 16
)

// roundUpToSIMD returns the least multiple of simdWidth that is at least n.
func roundUpToSIMD(n int) int { return (n + simdWidth - 1) &^ (simdWidth - 1) }

// arjiKernel is the log-likelihood of ARJI's residuals. With ℓ for a period's log density and
// n̂ for its expected count, both functions of e, h, λ, θ and δ, it runs forwards by
//
//	λ[t+1] = λ₀ + ρ·λ[t] + γ·(n̂[t] − λ[t]),   λ[0] = λ₀/(1 − ρ)
//
// and its adjoint, the total derivative gλ in the intensity, runs backwards by
//
//	gλ[t] = ∂ℓ[t]/∂λ + (γ·∂n̂[t]/∂λ + ρ − γ)·gλ[t+1]
type arjiKernel struct {
	x        [arjiParams]float64
	variance kernel.Variances
	periods  []arjiPeriod
	gh       [][]float64
	minH     float64

	// For each count of one period: its prior probability, one over the residual's standard
	// deviation, and the exponential in its normal density.
	prior, invSD, exponential []float64
}

// arjiPeriod is a period's intensity and expected count of jumps, with the partial
// derivatives of its log density and of that count.
type arjiPeriod struct {
	lambda, count      float64
	ofDensity, ofCount partials
}

// partials holds a derivative in, or a movement of, each thing that a period's density depends on.
type partials struct{ e, h, lambda, theta, delta float64 }

// along returns the derivative in the direction d.
func (p *partials) along(d *partials) float64 {
	return p.e*d.e + p.h*d.h + p.lambda*d.lambda + p.theta*d.theta + p.delta*d.delta
}

func newARJIKernel(space *vec.Space, sampleVariance float64) *arjiKernel {
	oneLag := []recur.Term{{Lag: 1}}
	rows := vec.Rows(3, poisson.MaxCount+minCounts)
	return &arjiKernel{
		variance:    kernel.NewThreshold(1, space, oneLag, nil, oneLag),
		periods:     make([]arjiPeriod, space.Len),
		gh:          space.Rows(1),
		minH:        minVarianceShare * sampleVariance,
		prior:       rows[0],
		invSD:       rows[1],
		exponential: rows[2],
	}
}

func (k *arjiKernel) Value(x []float64, e [][]float64) float64 {
	copy(k.x[:], x)
	h := k.variance.Run(x[:atTheta], e)[0]
	lambda0, rho, gamma := k.x[atLambda0], k.x[atRho], k.x[atGamma]

	var sum float64
	lambda := lambda0 / (1 - rho)
	for t, residual := range e[0] {
		p := &k.periods[t]
		p.lambda = lambda
		inDomain := lambda > 0 && h[t] >= k.minH
		if !inDomain {
			return math.NaN()
		}
		var logProb float64
		converged := poisson.Converge(lambda, func(n int) (ratio float64) {
			logProb, ratio = k.sumCounts(p, residual, h[t], max(roundUpToSIMD(n), minCounts))
			return ratio
		})
		if !converged {
			return math.NaN()
		}
		sum += logProb
		lambda = lambda0 + rho*lambda + gamma*(p.count-lambda)
	}
	return sum - float64(len(h))*math.Log(2*math.Pi)/2
}

// setTerms fills prior, invSD and exponential for n counts, given the uncompensated residual
// e + λθ. Against underflow it takes the largest exponent out of the exponentials, and returns it.
func (k *arjiKernel) setTerms(e, h, lambda float64, n int) (largest float64) {
	theta, delta := k.x[atTheta], k.x[atDelta]
	prior, invSD, exponent := k.prior[:n], k.invSD[:n], k.exponential[:n]
	poisson.Probabilities(prior, lambda)
	for j := range invSD {
		invSD[j] = h + float64(j)*delta*delta
	}
	vec.InvSqrt(invSD, invSD)

	largest = math.Inf(-1)
	for j, s := range invSD {
		z := (e - float64(j)*theta) * s
		exponent[j] = -z * z / 2
		if exponent[j] > largest && prior[j] > 0 {
			largest = exponent[j]
		}
	}
	for j, v := range exponent {
		exponent[j] = min(v-largest, 0)
	}
	vec.Exp(exponent, exponent)
	return largest
}

// moments holds the sums over the counts j of something times 1, j and j².
type moments struct{ zeroth, first, second float64 }

func (m moments) plus(j, v float64) moments {
	return moments{zeroth: m.zeroth + v, first: m.first + j*v, second: m.second + j*j*v}
}

// sumCounts fills in p from n counts. It returns the log density without its constant, and the
// ratio that [poisson.Converge] asks for.
//
// The derivative of the log density is the posterior mean of that of each term's logarithm, and
// the derivative of the expected count is its posterior covariance with the count.
func (k *arjiKernel) sumCounts(p *arjiPeriod, e, h float64, n int) (logProb, ratio float64) {
	theta, delta, lambda := k.x[atTheta], k.x[atDelta], p.lambda
	e += lambda * theta
	largest := k.setTerms(e, h, lambda, n)

	// Weighted moments of 1, of u = (e − mean)/variance and of g = u² − 1/variance.
	var one, u, g moments
	prior, invSD, exponential := k.prior[:n], k.invSD[:n], k.exponential[:n]
	for count, s := range invSD {
		j := float64(count)
		weight := prior[count] * s * exponential[count]
		uj := (e - j*theta) * s * s
		one = one.plus(j, weight)
		u = u.plus(j, weight*uj)
		g = g.plus(j, weight*(uj*uj-s*s))
	}

	total := one.zeroth
	count := one.first / total
	d := partials{
		e:      -u.zeroth / total,
		h:      g.zeroth / (2 * total),
		lambda: (one.first/lambda - one.zeroth - theta*u.zeroth) / total,
		theta:  (u.first - lambda*u.zeroth) / total,
		delta:  delta * g.first / total,
	}
	p.count = count
	p.ofDensity = d
	p.ofCount = partials{
		e:      -u.first/total - count*d.e,
		h:      g.first/(2*total) - count*d.h,
		lambda: (one.second/lambda-one.first-theta*u.first)/total - count*d.lambda,
		theta:  (u.second-lambda*u.first)/total - count*d.theta,
		delta:  delta*g.second/total - count*d.delta,
	}
	return largest + math.Log(total), math.Exp(largest) * total / invSD[0]
}

func (k *arjiKernel) Gradient(grad []float64, ge [][]float64) {
	rho, gamma := k.x[atRho], k.x[atGamma]
	var g [arjiParams]float64
	var gLambda float64 // the total derivative in the following period's λ
	for t := len(k.periods) - 1; t >= 0; t-- {
		p := &k.periods[t]
		gCount := gamma * gLambda
		g[atLambda0] += gLambda
		g[atRho] += gLambda * p.lambda
		g[atGamma] += gLambda * (p.count - p.lambda)
		g[atTheta] += p.ofDensity.theta + gCount*p.ofCount.theta
		g[atDelta] += p.ofDensity.delta + gCount*p.ofCount.delta
		k.gh[0][t] = p.ofDensity.h + gCount*p.ofCount.h
		if ge != nil {
			ge[0][t] = p.ofDensity.e + gCount*p.ofCount.e
		}
		gLambda = p.ofDensity.lambda + gCount*p.ofCount.lambda + (rho-gamma)*gLambda
	}

	// The first intensity is λ₀/(1 − ρ).
	g[atLambda0] += gLambda / (1 - rho)
	g[atRho] += gLambda * k.periods[0].lambda / (1 - rho)
	copy(grad, g[:])
	k.variance.Adjoint(k.gh, grad, ge)
}

func (k *arjiKernel) Score(dst []float64, param int, de [][]float64) {
	var dx [arjiParams]float64
	if param != kernel.NoParam {
		dx[param] = 1
	}
	rho, gamma := k.x[atRho], k.x[atGamma]
	dh := k.variance.Tangent(kernel.LocalIndex(param, 0, atTheta), de)[0]
	d := partials{
		theta:  dx[atTheta],
		delta:  dx[atDelta],
		lambda: (dx[atLambda0] + dx[atRho]*k.periods[0].lambda) / (1 - rho),
	}
	for t := range k.periods {
		if dh != nil {
			d.h = dh[t]
		}
		if de != nil && de[0] != nil {
			d.e = de[0][t]
		}
		p := &k.periods[t]
		dst[t] = p.ofDensity.along(&d)
		direct := dx[atLambda0] + dx[atRho]*p.lambda + dx[atGamma]*(p.count-p.lambda)
		d.lambda = direct + (rho-gamma)*d.lambda + gamma*p.ofCount.along(&d)
	}
}

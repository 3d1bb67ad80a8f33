package jump

import (
	"math"
	"math/rand/v2"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/engine/law"
	"github.com/crudevol/crudevol/internal/numeric/sym"
	"github.com/crudevol/crudevol/jump/internal/poisson"
)

// cbpLaw is a bivariate normal distribution with compensated, correlated Poisson jumps.
type cbpLaw struct {
	mu, theta, delta [2]float64
	h                [packedSize]float64
	lambda           [jumpKinds]float64
	rho              float64
}

func (l *cbpLaw) Dim() int             { return 2 }
func (l *cbpLaw) Mean(i int) float64   { return l.mu[i] }
func (l *cbpLaw) Cov(i, j int) float64 { return l.h[sym.Index(i, j)] + l.jumpCov(i, j) }

func (l *cbpLaw) Clone() crudevol.Law {
	clone := *l
	return &clone
}

// total returns the intensity of all of asset i's jumps.
func (l *cbpLaw) total(i int) float64 { return l.lambda[i] + l.lambda[common] }

// maxIntensity returns the larger of the two assets' total intensities.
func (l *cbpLaw) maxIntensity() float64 { return max(l.total(0), l.total(1)) }

// countCorr returns the correlation of the two assets' numbers of jumps.
func (l *cbpLaw) countCorr() float64 {
	if l.lambda[common] > 0 {
		return l.lambda[common] / (math.Sqrt(l.total(0)) * math.Sqrt(l.total(1)))
	}
	return 0
}

// jumpCov returns what the jumps add to the covariance of assets i and j.
func (l *cbpLaw) jumpCov(i, j int) float64 {
	if i == j {
		return l.total(i) * (l.theta[i]*l.theta[i] + l.delta[i]*l.delta[i])
	}
	return l.rho*l.delta[0]*l.delta[1]*poisson.RootProduct(l.lambda) + l.lambda[common]*l.theta[0]*l.theta[1]
}

// given returns the mean and the packed covariance of the returns given i and j jumps.
func (l *cbpLaw) given(i, j float64) (mean [2]float64, cov [packedSize]float64) {
	mean[0] = l.mu[0] + (i-l.total(0))*l.theta[0]
	mean[1] = l.mu[1] + (j-l.total(1))*l.theta[1]
	cov[at00] = l.h[at00] + i*l.delta[0]*l.delta[0]
	cov[at10] = l.h[at10] + l.rho*math.Sqrt(i*j)*l.delta[0]*l.delta[1]
	cov[at11] = l.h[at11] + j*l.delta[1]*l.delta[1]
	return mean, cov
}

// evidence is the density of one observation given each pair of counts below n, row
// by row, in units of exp(shift)/2π.
type evidence struct {
	n       int
	density []float64
	shift   float64
}

func (l *cbpLaw) evidence(x []float64, n int) evidence {
	ev := evidence{n: n, density: make([]float64, n*n), shift: math.Inf(-1)}
	var prior poisson.Table
	prior.Set(n, l.lambda)
	for c := range ev.density {
		i, j := c/n, c%n
		mean, cov := l.given(float64(i), float64(j))
		e0, e1 := x[0]-mean[0], x[1]-mean[1]
		det := determinant(cov[:])
		distance := (cov[at11]*e0*e0 - 2*cov[at10]*e0*e1 + cov[at00]*e1*e1) / det
		ev.density[c] = -(math.Log(det) + distance) / 2 // a logarithm until the shift is known
		if prior.P[prior.Index(i, j)] > 0 {
			ev.shift = max(ev.shift, ev.density[c])
		}
	}
	for c, v := range ev.density {
		ev.density[c] = math.Exp(min(v-ev.shift, 0))
	}
	return ev
}

// mixture returns the density under the given intensities, when each pair of counts is
// raised by di and dj.
func (ev evidence) mixture(lambda [3]float64, di, dj int) (sum float64) {
	var prior poisson.Table
	prior.Set(ev.n, lambda)
	for c, f := range ev.density {
		i, j := c/ev.n, c%ev.n
		sum += f * prior.P[prior.Index(i-di, j-dj)]
	}
	return sum
}

// observe returns the evidence of x with enough counts, and its density in those units.
func (l *cbpLaw) observe(x []float64) (ev evidence, density float64, err error) {
	if err := law.CheckPoint(x, 2); err != nil {
		return ev, 0, err
	}
	if !positiveDefinite(l.h[:]) {
		return ev, 0, errIndefinite
	}
	converged := poisson.Converge(l.maxIntensity(), func(n int) float64 {
		ev = l.evidence(x, n)
		density = ev.mixture(l.lambda, 0, 0)
		return density * math.Exp(ev.shift) * math.Sqrt(determinant(l.h[:]))
	})
	if !converged || !(density > 0) {
		return ev, 0, errTooMany
	}
	return ev, density, nil
}

var errIndefinite = invalid("the diffusion covariance is not positive definite")

func (l *cbpLaw) LogProb(x []float64) (float64, error) {
	ev, density, err := l.observe(x)
	if err != nil {
		return 0, err
	}
	return math.Log(density/(2*math.Pi)) + ev.shift, nil
}

func (l *cbpLaw) Rand(dst []float64, rng *rand.Rand) error {
	if err := law.CheckDraw(dst, 2, rng); err != nil {
		return err
	}
	both := drawCount(l.lambda[common], rng)
	i := both + drawCount(l.lambda[firstOnly], rng)
	j := both + drawCount(l.lambda[secondOnly], rng)
	mean, factor := l.given(i, j)
	ok := sym.Cholesky(factor[:], 2)
	if !ok {
		return errIndefinite
	}

	z0 := rng.NormFloat64()
	z1 := rng.NormFloat64()
	dst[0] = mean[0] + factor[at00]*z0
	dst[1] = mean[1] + factor[at10]*z0 + factor[at11]*z1
	return nil
}

// Project returns the distribution of a portfolio's return, or nil if that needs too many counts.
func (l *cbpLaw) Project(w []float64) law.PortfolioDist {
	n := poisson.Cut(l.maxIntensity(), negligible)
	if n > poisson.MaxCount {
		return nil
	}
	line := new(law.NormalMixture)
	var prior poisson.Table
	prior.Set(n, l.lambda)
	for i := range n {
		for j := range n {
			mean, cov := l.given(float64(i), float64(j))
			variance := w[0]*w[0]*cov[at00] + 2*w[0]*w[1]*cov[at10] + w[1]*w[1]*cov[at11]
			line.Add(prior.P[prior.Index(i, j)], w[0]*mean[0]+w[1]*mean[1], variance)
		}
	}
	return line
}

func (l *cbpLaw) Tail(weights []float64, alpha float64) (quantile, mean float64, err error) {
	return law.Tail(l, weights, alpha)
}

package jump

import (
	"math"
	"math/rand/v2"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/engine/law"
	"github.com/crudevol/crudevol/internal/numeric/sym"
	"github.com/crudevol/crudevol/jump/internal/poisson"
)

// cbpLaw is a bivariate normal law with compensated, correlated Poisson jumps.
type cbpLaw struct {
	mu, theta, delta [2]float64
	h, lambda        [3]float64
	rho              float64
}

func (l *cbpLaw) Dim() int             { return 2 }
func (l *cbpLaw) Mean(i int) float64   { return l.mu[i] }
func (l *cbpLaw) Cov(i, j int) float64 { return l.h[sym.Index(i, j)] + l.jumpCov(i, j) }
func (l *cbpLaw) Clone() crudevol.Law  { c := *l; return &c }

// total returns the intensity of all of asset i's jumps, and highest the larger.
func (l *cbpLaw) total(i int) float64 { return l.lambda[i] + l.lambda[2] }
func (l *cbpLaw) highest() float64    { return max(l.total(0), l.total(1)) }

func (l *cbpLaw) jumpCov(i, j int) float64 {
	if i == j {
		return l.total(i) * (l.theta[i]*l.theta[i] + l.delta[i]*l.delta[i])
	}
	return l.rho*l.delta[0]*l.delta[1]*poisson.RootProduct(l.lambda) + l.lambda[2]*l.theta[0]*l.theta[1]
}

// given returns the mean and the packed covariance of the returns given i and j jumps.
func (l *cbpLaw) given(i, j float64) (mean [2]float64, cov [3]float64) {
	d0, d1 := l.delta[0], l.delta[1]
	return [2]float64{l.mu[0] + (i-l.total(0))*l.theta[0], l.mu[1] + (j-l.total(1))*l.theta[1]},
		[3]float64{l.h[0] + i*d0*d0, l.h[1] + l.rho*math.Sqrt(i*j)*d0*d1, l.h[2] + j*d1*d1}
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
		mean, v := l.given(float64(c/n), float64(c%n))
		d0, d1, det := x[0]-mean[0], x[1]-mean[1], v[0]*v[2]-v[1]*v[1]
		ev.density[c] = -(math.Log(det) + (v[2]*d0*d0-2*v[1]*d0*d1+v[0]*d1*d1)/det) / 2
		if prior.P[prior.Index(c/n, c%n)] > 0 {
			ev.shift = max(ev.shift, ev.density[c])
		}
	}
	for c, v := range ev.density {
		ev.density[c] = math.Exp(min(v-ev.shift, 0))
	}
	return ev
}

// under returns the density under the given intensities, when each pair of counts is
// raised by di and dj.
func (ev evidence) under(lambda [3]float64, di, dj int) (sum float64) {
	var prior poisson.Table
	prior.Set(ev.n, lambda)
	for c, f := range ev.density {
		sum += f * prior.P[prior.Index(c/ev.n-di, c%ev.n-dj)]
	}
	return sum
}

// observe returns the evidence of x with enough counts, and its density in those units.
func (l *cbpLaw) observe(x []float64) (ev evidence, density float64, err error) {
	if err := law.CheckPoint(x, 2); err != nil {
		return ev, 0, err
	}
	if !definite(l.h[:]) {
		return ev, 0, errIndefinite
	}
	ok := poisson.Converge(l.highest(), func(n int) float64 {
		ev = l.evidence(x, n)
		density = ev.under(l.lambda, 0, 0)
		return density * math.Exp(ev.shift) * math.Sqrt(l.h[0]*l.h[2]-l.h[1]*l.h[1])
	})
	if !ok || !(density > 0) {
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
	common := drawCount(l.lambda[2], rng)
	mean, factor := l.given(common+drawCount(l.lambda[0], rng), common+drawCount(l.lambda[1], rng))
	if !sym.Cholesky(factor[:], 2) {
		return errIndefinite
	}
	z := rng.NormFloat64()
	dst[0], dst[1] = mean[0]+factor[0]*z, mean[1]+factor[1]*z+factor[2]*rng.NormFloat64()
	return nil
}

func (l *cbpLaw) Project(w []float64) law.Line {
	n := poisson.Cut(l.highest(), negligible)
	if n > poisson.MaxCount {
		return nil
	}
	line, prior := new(law.NormalMixture), poisson.Table{}
	prior.Set(n, l.lambda)
	for i := range n {
		for j := range n {
			mean, v := l.given(float64(i), float64(j))
			line.Add(prior.P[prior.Index(i, j)], w[0]*mean[0]+w[1]*mean[1], w[0]*w[0]*v[0]+2*w[0]*w[1]*v[1]+w[1]*w[1]*v[2])
		}
	}
	return line
}

func (l *cbpLaw) Tail(weights []float64, alpha float64) (quantile, mean float64, err error) {
	return law.Tail(l, weights, alpha)
}

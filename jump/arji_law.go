package jump

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/engine/law"
	"github.com/crudevol/crudevol/jump/internal/poisson"
)

// arjiLaw is a normal distribution with compensated Poisson jumps.
type arjiLaw struct{ mu, h, lambda, theta, delta float64 }

func (l *arjiLaw) Dim() int             { return 1 }
func (l *arjiLaw) Mean(int) float64     { return l.mu }
func (l *arjiLaw) Cov(_, _ int) float64 { return l.h + l.lambda*(l.theta*l.theta+l.delta*l.delta) }

func (l *arjiLaw) Clone() crudevol.Law {
	clone := *l
	return &clone
}

// given returns the mean and the variance of the residual given j jumps.
func (l *arjiLaw) given(j float64) (mean, variance float64) {
	return (j - l.lambda) * l.theta, l.h + j*l.delta*l.delta
}

// arjiPosterior is what a residual says about its period.
type arjiPosterior struct {
	logProb  float64 // the residual's log density
	expected float64 // the expected number of jumps
	probNone float64 // the probability of no jump
}

// posterior applies Bayes's rule to a residual. All is NaN if that needs too many counts.
func (l *arjiLaw) posterior(e float64) arjiPosterior {
	var buffer [poisson.MaxCount]float64
	var p arjiPosterior
	converged := poisson.Converge(l.lambda, func(n int) float64 {
		p = l.sumCounts(e, buffer[:n])
		return math.Exp(p.logProb)
	})
	if !converged {
		return arjiPosterior{logProb: math.NaN(), expected: math.NaN(), probNone: math.NaN()}
	}
	p.logProb -= math.Log(2*math.Pi*l.h) / 2
	return p
}

// sumCounts is posterior over as many counts as the scratch slice logTerms is long, with the
// density in units of 1/√(2πh).
func (l *arjiLaw) sumCounts(e float64, logTerms []float64) arjiPosterior {
	logPrior := -l.lambda
	for j := range logTerms {
		mean, variance := l.given(float64(j))
		logTerms[j] = logPrior - (math.Log(variance/l.h)+(e-mean)*(e-mean)/variance)/2
		logPrior += math.Log(l.lambda / float64(j+1))
	}

	var sum, countSum float64
	largest := slices.Max(logTerms)
	for j, logTerm := range logTerms {
		weight := math.Exp(logTerm - largest)
		sum += weight
		countSum += float64(j) * weight
	}
	return arjiPosterior{
		logProb:  largest + math.Log(sum),
		expected: countSum / sum,
		probNone: math.Exp(logTerms[0]-largest) / sum,
	}
}

func (l *arjiLaw) LogProb(x []float64) (float64, error) {
	if err := law.CheckPoint(x, 1); err != nil {
		return 0, err
	}
	logProb := l.posterior(x[0] - l.mu).logProb
	if math.IsNaN(logProb) {
		return 0, errTooMany
	}
	return logProb, nil
}

func (l *arjiLaw) Rand(dst []float64, rng *rand.Rand) error {
	if err := law.CheckDraw(dst, 1, rng); err != nil {
		return err
	}
	mean, variance := l.given(drawCount(l.lambda, rng))
	dst[0] = l.mu + mean + math.Sqrt(variance)*rng.NormFloat64()
	return nil
}

// Project returns the distribution of a position's return, or nil if that needs too many counts.
func (l *arjiLaw) Project(weights []float64) law.PortfolioDist {
	n := poisson.Cut(l.lambda, negligible)
	if n > poisson.MaxCount {
		return nil
	}
	prior := make([]float64, n)
	poisson.Probabilities(prior, l.lambda)

	w := weights[0]
	line := new(law.NormalMixture)
	for j, p := range prior {
		mean, variance := l.given(float64(j))
		line.Add(p, w*(l.mu+mean), w*w*variance)
	}
	return line
}

func (l *arjiLaw) Tail(weights []float64, alpha float64) (quantile, mean float64, err error) {
	return law.Tail(l, weights, alpha)
}

package jump

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/engine/law"
	"github.com/crudevol/crudevol/internal/engine/margin"
	"github.com/crudevol/crudevol/internal/engine/stepper"
	"github.com/crudevol/crudevol/internal/numeric/vec"
	"github.com/crudevol/crudevol/jump/internal/poisson"
	"github.com/crudevol/crudevol/univariate"
)

// arji is ARJI's stepper. Its memory is the next variance, h and λ.
type arji struct {
	omega, alpha, beta, theta, delta, lambda0, rho, gamma float64

	start float64
}

func (m *ARJI) equation() arji {
	return arji{m.Omega, m.Alpha, m.Beta, m.Theta, m.Delta, m.Lambda0, m.Rho, m.Gamma, m.StartVariance}
}

// withoutJumps returns a GARCH model with the same mean, and its handle.
func (m *ARJI) withoutJumps() (*univariate.GARCH, margin.Handle) {
	g := &univariate.GARCH{Mean: m.Mean}
	return g, margin.Open(univariate.PartsOf(g))
}

func (m *ARJI) stepper() stepper.Model {
	out := stepper.Model{Name: "jump: ARJI", Err: errNil}
	if m == nil {
		return out
	}
	a := m.equation()
	_, plain := m.withoutJumps()
	if out.Err = cmp.Or(plain.Err, a.validate(m.ConstantIntensity), plain.Mean.Validate()); out.Err == nil {
		out.Recursion = stepper.NewShaped(plain.Mean, a, a.law)
	}
	return out
}

func (a arji) values() []float64 {
	return []float64{a.omega, a.alpha, a.beta, a.theta, a.delta, a.lambda0, a.rho, a.gamma}
}

func (a arji) validate(constant bool) error {
	switch {
	case a == arji{}:
		return errNotFitted
	case !vec.Finite(append(a.values(), a.start)):
		return invalid("one of them is not finite")
	case a.omega <= 0 || min(a.alpha, a.beta, a.delta, a.lambda0, a.start) < 0:
		return invalid("Omega must be positive, and Alpha, Beta, Delta, Lambda0 and StartVariance not negative")
	case a.gamma < 0 || a.gamma > a.rho || a.rho >= 1:
		return invalid("the intensity needs 1 > Rho ≥ Gamma ≥ 0")
	case constant && a.rho != 0:
		return invalid("ConstantIntensity needs Rho and Gamma to be zero")
	case a.lambda0 > 100*(1-a.rho):
		return invalid("the mean intensity, Lambda0/(1 − Rho), must be at most 100")
	}
	return stepper.CheckPersistence(a.alpha+a.beta, a.start != 0, "StartVariance")
}

// jumpVariance returns what the jumps add to the variance at an intensity.
func (a arji) jumpVariance(lambda float64) float64 {
	return lambda * (a.theta*a.theta + a.delta*a.delta)
}

func (a arji) Start() []float64 {
	lambda := a.lambda0 / (1 - a.rho)
	h := a.omega + (a.alpha+a.beta)*a.start
	if a.start == 0 {
		h = (a.omega + a.alpha*a.jumpVariance(lambda)) / (1 - a.alpha - a.beta)
	}
	return []float64{h + a.jumpVariance(lambda), h, lambda}
}

func (a arji) Step(memory, e []float64) {
	// A density that cannot be summed gives NaN, which the state reports.
	_, expected, _ := (&arjiLaw{h: memory[1], lambda: memory[2], theta: a.theta, delta: a.delta}).posterior(e[0])
	a.advance(memory, e[0]*e[0], expected-memory[2])
}

func (a arji) Expect(memory []float64) { a.advance(memory, memory[0], 0) }

func (a arji) advance(memory []float64, square, surprise float64) {
	h := a.omega + a.alpha*square + a.beta*memory[1]
	lambda := max(a.lambda0+a.rho*memory[2]+a.gamma*surprise, 0)
	memory[0], memory[1], memory[2] = h+a.jumpVariance(lambda), h, lambda
}

// law counts the uncertainty of an ARMA mean as diffusion.
func (a arji) law(old crudevol.Law, mean, total, memory []float64) crudevol.Law {
	l, ok := old.(*arjiLaw)
	if !ok {
		l = new(arjiLaw)
	}
	*l = arjiLaw{mean[0], memory[1] + (total[0] - memory[0]), memory[2], a.theta, a.delta}
	return l
}

// arjiLaw is a normal law with compensated Poisson jumps.
type arjiLaw struct{ mu, h, lambda, theta, delta float64 }

func (l *arjiLaw) Dim() int             { return 1 }
func (l *arjiLaw) Mean(int) float64     { return l.mu }
func (l *arjiLaw) Cov(_, _ int) float64 { return l.h + l.lambda*(l.theta*l.theta+l.delta*l.delta) }
func (l *arjiLaw) Clone() crudevol.Law  { c := *l; return &c }

// given returns the mean and the variance of the residual given j jumps.
func (l *arjiLaw) given(j float64) (mean, variance float64) {
	return (j - l.lambda) * l.theta, l.h + j*l.delta*l.delta
}

// posterior returns the log density of a residual and, given that, the expected
// number of jumps and the probability of none.
func (l *arjiLaw) posterior(e float64) (logProb, expected, none float64) {
	var buffer [poisson.MaxCount]float64
	ok := poisson.Converge(l.lambda, func(n int) float64 {
		logs, logPrior := buffer[:n], -l.lambda
		for j := range logs {
			mean, variance := l.given(float64(j))
			logs[j] = logPrior - (math.Log(variance/l.h)+(e-mean)*(e-mean)/variance)/2
			logPrior += math.Log(l.lambda / float64(j+1))
		}
		var sum, counted float64
		top := slices.Max(logs)
		for j, v := range logs {
			weight := math.Exp(v - top)
			sum, counted = sum+weight, counted+float64(j)*weight
		}
		logProb, expected, none = top+math.Log(sum), counted/sum, math.Exp(logs[0]-top)/sum
		return math.Exp(logProb)
	})
	if !ok {
		return math.NaN(), math.NaN(), math.NaN()
	}
	return logProb - math.Log(2*math.Pi*l.h)/2, expected, none
}

func (l *arjiLaw) LogProb(x []float64) (float64, error) {
	if err := law.CheckPoint(x, 1); err != nil {
		return 0, err
	}
	logProb, _, _ := l.posterior(x[0] - l.mu)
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

func (l *arjiLaw) Project(weights []float64) law.Line {
	n := poisson.Cut(l.lambda, negligible)
	if n > poisson.MaxCount {
		return nil
	}
	line, prior, w := new(law.NormalMixture), make([]float64, n), weights[0]
	poisson.Probabilities(prior, l.lambda)
	for j, p := range prior {
		mean, variance := l.given(float64(j))
		line.Add(p, w*(l.mu+mean), w*w*variance)
	}
	return line
}

// negligible is the probability that a tail leaves out.
const negligible = 1e-15

func (l *arjiLaw) Tail(weights []float64, alpha float64) (quantile, mean float64, err error) {
	return law.Tail(l, weights, alpha)
}

package law

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/dist"
	"github.com/crudevol/crudevol/internal/numeric/vec"
	"github.com/crudevol/crudevol/internal/support/jsonform"
	"github.com/crudevol/crudevol/internal/support/lawjson"
)

// Regimes is the distribution of Mu + √Variances[k]·z for one asset, where the regime k is drawn
// with the given Probabilities.
type Regimes struct {
	Mu                       float64
	Probabilities, Variances []float64
	Z                        dist.Law
}

// Dim returns 1.
func (l *Regimes) Dim() int { return 1 }

// Mean returns Mu.
func (l *Regimes) Mean(int) float64 { return l.Mu }

// Cov returns the variance.
func (l *Regimes) Cov(_, _ int) float64 { return vec.Dot(l.Probabilities, l.Variances) }

// within returns the distribution given the regime.
func (l *Regimes) within(regime int) Scaled {
	return Scaled{Mu: l.Mu, Variance: l.Variances[regime], Z: l.Z}
}

// LogProb returns the log density at x.
func (l *Regimes) LogProb(x []float64) (float64, error) {
	total := math.Inf(-1)
	for k, p := range l.Probabilities {
		part := l.within(k)
		logProb, err := part.LogProb(x)
		if err != nil {
			return 0, err
		}
		total = logAddExp(total, logProb+math.Log(p))
	}
	return total, nil
}

// logAddExp returns ln(exp(a) + exp(b)).
func logAddExp(a, b float64) float64 {
	low, high := min(a, b), max(a, b)
	if math.IsInf(low, -1) {
		return high
	}
	return high + math.Log1p(math.Exp(low-high))
}

// Rand draws a return into dst.
func (l *Regimes) Rand(dst []float64, rng *rand.Rand) error {
	if err := CheckDraw(dst, 1, rng); err != nil {
		return err
	}
	u := rng.Float64()
	regime := 0
	for regime < len(l.Probabilities)-1 && u >= l.Probabilities[regime] {
		u -= l.Probabilities[regime]
		regime++
	}
	part := l.within(regime)
	return part.Rand(dst, rng)
}

// Clone returns a copy.
func (l *Regimes) Clone() crudevol.Law {
	return &Regimes{
		Mu:            l.Mu,
		Probabilities: slices.Clone(l.Probabilities),
		Variances:     slices.Clone(l.Variances),
		Z:             l.Z,
	}
}

// Project returns the distribution of a multiple of the return.
func (l *Regimes) Project(weights []float64) PortfolioDist {
	mixture := weightedMixture{weights: l.Probabilities}
	for k := range l.Probabilities {
		part := l.within(k)
		mixture.parts = append(mixture.parts, part.Project(weights))
	}
	return mixture
}

// Tail returns a quantile of a multiple of the return, and the mean below it.
func (l *Regimes) Tail(weights []float64, alpha float64) (quantile, mean float64, err error) {
	return Tail(l, weights, alpha)
}

// weightedMixture is the PortfolioDist of a draw from one of several, with the given probabilities.
type weightedMixture struct {
	weights []float64
	parts   []PortfolioDist
}

func (m weightedMixture) CDF(x float64) (p float64) {
	for k, part := range m.parts {
		p += m.weights[k] * part.CDF(x)
	}
	return p
}

func (m weightedMixture) LowerPartialMoment(x float64) (sum float64) {
	for k, part := range m.parts {
		sum += m.weights[k] * part.LowerPartialMoment(x)
	}
	return sum
}

// regimesKind is the kind of a Regimes in JSON.
const regimesKind = "regimes"

func init() { lawjson.Register(regimesKind, decodeRegimes) }

// regimesParams is the parameters of a Regimes in JSON.
type regimesParams struct {
	Probabilities, Variances []float64
	Dist                     dist.Law
}

// Describe returns what JSON keeps of l.
func (l *Regimes) Describe() (lawjson.Description, error) {
	params, err := jsonform.Marshal(regimesParams{Probabilities: l.Probabilities, Variances: l.Variances, Dist: l.Z})
	return lawjson.Description{Kind: regimesKind, Params: params}, err
}

// MarshalJSON encodes l as a path of one period.
func (l *Regimes) MarshalJSON() ([]byte, error) { return lawjson.Marshal(l) }

func decodeRegimes(_ *lawjson.Decoder, r lawjson.Record) (lawjson.Law, error) {
	const sumTolerance = 1e-6
	var p regimesParams
	if err := jsonform.Unmarshal(r.Params, &p); err != nil {
		return nil, err
	}
	switch {
	case p.Dist == nil:
		return nil, errors.New("it has no Dist")
	case len(p.Variances) == 0 || len(p.Variances) != len(p.Probabilities) || slices.Min(p.Variances) <= 0:
		return nil, errors.New("each regime needs a probability and a positive variance")
	case slices.Min(p.Probabilities) < 0 || math.Abs(vec.Sum(p.Probabilities)-1) > sumTolerance:
		return nil, errors.New("the regimes' Probabilities must not be negative, and must add up to 1")
	}
	return &Regimes{Mu: r.Mean[0], Probabilities: p.Probabilities, Variances: p.Variances, Z: p.Dist}, p.Dist.Validate()
}

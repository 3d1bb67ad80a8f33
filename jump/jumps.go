package jump

import (
	"fmt"
	"math"
	"time"

	"github.com/crudevol/crudevol"
)

// Counts describes one kind of jump, with an element for each period.
type Counts struct {
	// Intensity is the expected number before the period's return is seen.
	Intensity []float64

	// Prob is the probability of at least one, and Expected their expected number,
	// once it has been seen.
	Prob, Expected []float64
}

func (c *Counts) add(intensity, prob, expected float64) {
	c.Intensity = append(c.Intensity, intensity)
	c.Prob = append(c.Prob, clampProbability(prob))
	c.Expected = append(c.Expected, expected)
}

// Jumps is what an [ARJI] makes of each period of some returns.
type Jumps struct {
	Dates []time.Time // nil if the returns have none
	Counts

	// The two parts of the conditional variance.
	DiffusionVariance, JumpVariance []float64
}

// PairJumps is what a [CBPGARCH] makes of each period of some returns.
type PairJumps struct {
	Dates []time.Time // nil if the returns have none

	Own    [2]Counts // the jumps of each asset alone
	Common Counts    // those that hit both

	// BothProb is the probability, once the returns are seen, that each asset jumped
	// at least once, in common or by coincidence.
	BothProb []float64

	// CountCorr is the correlation of the two assets' numbers of jumps,
	// λ₃/√((λ₁ + λ₃)(λ₂ + λ₃)), or 0 without common jumps.
	CountCorr []float64

	// The two parts of the conditional covariance.
	DiffusionCov, JumpCov [][2][2]float64
}

// Jumps returns the intensity and the parts of the variance in each period of r, and
// how likely it is to have had a jump.
func (m *ARJI) Jumps(r crudevol.Returns) (*Jumps, error) {
	path, err := m.Filter(r)
	if err != nil {
		return nil, err
	}
	out := &Jumps{Dates: path.Dates()}
	for t, y := range r.Values[0] {
		l := path.Law(t).(*arjiLaw)
		posterior := l.posterior(y - l.mu)
		out.add(l.lambda, 1-posterior.probNone, posterior.expected)
		out.DiffusionVariance = append(out.DiffusionVariance, l.h)
		out.JumpVariance = append(out.JumpVariance, m.equation().jumpVariance(l.lambda))
	}
	return out, nil
}

// Jumps returns the intensities and the parts of the covariance in each period of r,
// and how likely it is to have had jumps of each kind.
func (m *CBPGARCH) Jumps(r crudevol.Returns) (*PairJumps, error) {
	path, err := m.Filter(r)
	if err != nil {
		return nil, err
	}
	out := &PairJumps{Dates: path.Dates()}
	for t := range r.Len() {
		l := path.Law(t).(*cbpLaw)
		returns := []float64{r.Values[0][t], r.Values[1][t]}
		if err := out.add(l, returns); err != nil {
			return nil, prefix("CBP-GARCH", fmt.Errorf("%s: %w", r.When(t), err))
		}
	}
	return out, nil
}

// add appends a period with the distribution l and the returns x, by Bayes's rule.
func (p *PairJumps) add(l *cbpLaw, x []float64) error {
	ev, density, err := l.observe(x)
	if err != nil {
		return err
	}

	// probNone returns the probability that there was no jump of the given kinds.
	probNone := func(kinds ...int) float64 {
		lambda := l.lambda
		prior := 1.0
		for _, kind := range kinds {
			lambda[kind] = 0
			prior *= math.Exp(-l.lambda[kind])
		}
		return prior * ev.mixture(lambda, 0, 0) / density
	}
	// expected returns the expected number of a kind of jump that adds di and dj to the assets' counts.
	expected := func(kind, di, dj int) float64 {
		return l.lambda[kind] * ev.mixture(l.lambda, di, dj) / density
	}
	p.Own[0].add(l.lambda[firstOnly], 1-probNone(firstOnly), expected(firstOnly, 1, 0))
	p.Own[1].add(l.lambda[secondOnly], 1-probNone(secondOnly), expected(secondOnly, 0, 1))
	p.Common.add(l.lambda[common], 1-probNone(common), expected(common, 1, 1))

	both := 1 - probNone(firstOnly, common) - probNone(secondOnly, common) + probNone(firstOnly, secondOnly, common)
	p.BothProb = append(p.BothProb, clampProbability(both))
	p.CountCorr = append(p.CountCorr, l.countCorr())

	jumpCov := [3]float64{l.jumpCov(0, 0), l.jumpCov(0, 1), l.jumpCov(1, 1)}
	p.DiffusionCov = append(p.DiffusionCov, unpack(l.h))
	p.JumpCov = append(p.JumpCov, unpack(jumpCov))
	return nil
}

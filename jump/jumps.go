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
	c.Intensity, c.Prob, c.Expected = append(c.Intensity, intensity), append(c.Prob, min(max(prob, 0), 1)), append(c.Expected, expected)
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
		_, expected, none := l.posterior(y - l.mu)
		out.add(l.lambda, 1-none, expected)
		out.DiffusionVariance, out.JumpVariance = append(out.DiffusionVariance, l.h), append(out.JumpVariance, m.equation().jumpVariance(l.lambda))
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
		if err := out.add(path.Law(t).(*cbpLaw), []float64{r.Values[0][t], r.Values[1][t]}); err != nil {
			return nil, prefix("CBP-GARCH", fmt.Errorf("%s: %w", r.When(t), err))
		}
	}
	return out, nil
}

func (p *PairJumps) add(l *cbpLaw, x []float64) error {
	ev, density, err := l.observe(x)
	if err != nil {
		return err
	}
	// none returns the probability that there was no jump of the given kinds.
	none := func(kinds ...int) float64 {
		rest, prior := l.lambda, 1.0
		for _, k := range kinds {
			rest[k], prior = 0, prior*math.Exp(-l.lambda[k])
		}
		return prior * ev.under(rest, 0, 0) / density
	}
	p.Own[0].add(l.lambda[0], 1-none(0), l.lambda[0]*ev.under(l.lambda, 1, 0)/density)
	p.Own[1].add(l.lambda[1], 1-none(1), l.lambda[1]*ev.under(l.lambda, 0, 1)/density)
	p.Common.add(l.lambda[2], 1-none(2), l.lambda[2]*ev.under(l.lambda, 1, 1)/density)
	p.BothProb = append(p.BothProb, min(max(1-none(0, 2)-none(1, 2)+none(0, 1, 2), 0), 1))
	var corr float64
	if l.lambda[2] > 0 {
		corr = l.lambda[2] / (math.Sqrt(l.total(0)) * math.Sqrt(l.total(1)))
	}
	p.CountCorr, p.DiffusionCov = append(p.CountCorr, corr), append(p.DiffusionCov, unpack(l.h))
	p.JumpCov = append(p.JumpCov, unpack([3]float64{l.jumpCov(0, 0), l.jumpCov(0, 1), l.jumpCov(1, 1)}))
	return nil
}

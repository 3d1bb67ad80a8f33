package copula

import (
	"time"

	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// Dependence describes the copula of two assets, with an element for each period.
type Dependence struct {
	Dates []time.Time // nil if the data have none

	// Param is the copula's first parameter: Rho, Theta or Upper.
	Param []float64

	// Tau is Kendall's rank correlation, and Lower and Upper the dependence of the tails.
	Tau, Lower, Upper []float64

	// LogProb is the copula's log density at the period's own observation. Its sum out
	// of sample is the score by which copulas are compared.
	LogProb []float64
}

// add appends a period that has the copula c and the normal scores y.
func (d *Dependence) add(c prepared, y []float64) {
	var tau float64
	if c.isGAS || len(d.Tau) == 0 {
		tau = c.Tau()
	} else {
		tau = d.Tau[0] // the same in every period, and it may take a quadrature
	}
	lower, upper := c.TailDependence()

	d.Param = append(d.Param, c.Params.First)
	d.Tau = append(d.Tau, tau)
	d.Lower = append(d.Lower, lower)
	d.Upper = append(d.Upper, upper)
	d.LogProb = append(d.LogProb, c.logProb(y))
}

func (h handle) dependence(u, v []float64) (*Dependence, error) {
	d := new(Dependence)
	if err := h.eachPeriod(u, v, d.add); err != nil {
		return nil, err
	}
	return d, nil
}

func (h handle) logLik(u, v []float64) (float64, error) {
	logProbs := make([]float64, 0, len(u))
	err := h.eachPeriod(u, v, func(c prepared, y []float64) {
		logProbs = append(logProbs, c.logProb(y))
	})
	if err != nil {
		return 0, err
	}
	return vec.Sum(logProbs), nil
}

// eachPeriod visits the copula of each pair of uniforms given those before it, with the pair's
// normal scores. It reuses y from one visit to the next.
func (h handle) eachPeriod(u, v []float64, visit func(c prepared, y []float64)) error {
	c, err := h.prepareFor(bivariate)
	if err != nil {
		return h.wrapError(err)
	}
	scores, err := normalScores([][]float64{u, v})
	if err != nil {
		return h.wrapError(err)
	}

	kappa := c.firstKappa()
	y := make([]float64, bivariate)
	for t := range u {
		y[0], y[1] = scores.Values[0][t], scores.Values[1][t]
		visit(c.withKappa(kappa), y)
		if c.isGAS {
			kappa = c.nextKappa(kappa, y[0], y[1])
		}
	}
	return nil
}

package copula

import (
	"context"
	"fmt"
	"time"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/copula/internal/pair"
)

// GAS moves the parameter of a family by its score (Creal, Koopman and Lucas 2013):
//
//	κ[t+1] = Omega + Beta·κ[t] + Alpha·s[t]/√I[t]
//
// where s is the derivative of the log density in the parameter, and I its Fisher
// information. The parameter is Rho = tanh(κ/2) for [Normal] and [StudentT], whose Nu
// stays constant, Theta = exp(κ) for [Clayton] and Theta = 1 + exp(κ) for [Gumbel]. Those
// may be [Rotated]. The information of the last two comes from quadrature. The parameter
// stops moving where κ leaves −12 to 12, or −16 to 6 for the last two.
//
// The zero value moves a normal copula.
type GAS struct {
	// Family's own Rho or Theta is the parameter of the first period. Fit estimates it
	// in place, as that of the constant copula.
	Family Family

	Omega, Alpha, Beta float64
}

func (c *GAS) handle() handle {
	if c == nil {
		return nilHandle
	}
	family := c.Family
	if family == nil {
		family = &Normal{}
	}
	h := family.handle()
	if h.err == nil && h.Kind > pair.Gumbel {
		h.err = invalid(fmt.Sprintf("GAS moves the normal, t, Clayton and Gumbel copulas, but not the %v", h.form))
	}
	h.driven, h.omega, h.alpha, h.beta = true, c.Omega, c.Alpha, c.Beta
	storeFamily := h.store
	h.store = func(f form) {
		storeFamily(f)
		*c = GAS{family, f.omega, f.alpha, f.beta}
	}
	return h
}

// Fit estimates the parameters from pairs of uniforms and stores them in c.
func (c *GAS) Fit(ctx context.Context, u, v []float64, opts ...crudevol.Option) (*crudevol.Estimate, error) {
	return c.handle().fit(ctx, [][]float64{u, v}, opts)
}

// LogLik returns the log-likelihood of pairs of uniforms.
func (c *GAS) LogLik(u, v []float64) (float64, error) { return c.handle().logLik(u, v) }

// Dependence returns the copula of each pair of uniforms given those before it.
func (c *GAS) Dependence(u, v []float64) (*Dependence, error) { return c.handle().filter(u, v, true) }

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

// add appends a period with its scores, or only their log density unless whole.
func (d *Dependence) add(c ready, y []float64, whole bool) {
	if d.LogProb = append(d.LogProb, c.logProb(y)); !whole {
		return
	}
	if len(d.Tau) > 0 && !c.driven {
		d.Tau = append(d.Tau, d.Tau[0]) // which may take a quadrature
	} else {
		d.Tau = append(d.Tau, c.Tau())
	}
	lower, upper := c.Tails()
	d.Param, d.Lower, d.Upper = append(d.Param, c.X[0]), append(d.Lower, lower), append(d.Upper, upper)
}

func (h handle) filter(u, v []float64, whole bool) (*Dependence, error) {
	c, err := h.open(2)
	if err != nil {
		return nil, h.fail(err)
	}
	y, err := scores([][]float64{u, v})
	if err != nil {
		return nil, h.fail(err)
	}
	d, kappa := new(Dependence), 0.0
	if c.driven {
		kappa = c.Kappa()
	}
	for t := range u {
		both := []float64{y.Values[0][t], y.Values[1][t]}
		if d.add(c.at(kappa), both, whole); c.driven {
			kappa = c.next(kappa, both)
		}
	}
	return d, nil
}

package copula

import (
	"context"

	"github.com/crudevol/crudevol"
)

// GAS is the generalized autoregressive score copula, which moves the parameter of a family
// by its score (Creal, Koopman and Lucas 2013):
//
//	κ[t+1] = Omega + Beta·κ[t] + Alpha·s[t]/√I[t]
//
// where s is the derivative of the log density in the parameter, and I its Fisher
// information. The parameter is Rho = tanh(κ/2) for [Normal] and [StudentT], whose Nu
// stays constant, Theta = exp(κ) for [Clayton] and Theta = 1 + exp(κ) for [Gumbel]. Those
// may be [Rotated]. The information of the last two comes from quadrature. The parameter
// stops moving where κ leaves −12 to 12, or −16 to 6 for the last two.
//
// Fit keeps to parameters with which the filter forgets its start on the sample: the mean of
// ln|Beta + Alpha·∂(s/√I)/∂κ| is negative (Blasques, Gorgi, Koopman and Wintenberger 2018).
// An estimate on that edge has the warning [crudevol.BarelyInvertible].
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
	if h.err == nil && !h.Kind.SupportsGAS() {
		h.err = invalidParams("GAS moves the normal, t, Clayton and Gumbel copulas, but not the %v", h.spec)
	}
	h.inner = append(h.inner, family)
	h.isGAS = true
	h.gas = gasParams{omega: c.Omega, alpha: c.Alpha, beta: c.Beta}

	storeFamily := h.store
	h.store = func(s spec) {
		storeFamily(s)
		*c = GAS{Family: family, Omega: s.gas.omega, Alpha: s.gas.alpha, Beta: s.gas.beta}
	}
	return h
}

// Fit estimates the parameters from pairs of uniforms and stores them in c.
func (c *GAS) Fit(ctx context.Context, u, v []float64, opts ...crudevol.Option) (*crudevol.Estimate, error) {
	return c.handle().fit(ctx, [][]float64{u, v}, opts)
}

// LogLik returns the log-likelihood of pairs of uniforms.
func (c *GAS) LogLik(u, v []float64) (float64, error) {
	return c.handle().logLik(u, v)
}

// Dependence returns the copula of each pair of uniforms given those before it.
func (c *GAS) Dependence(u, v []float64) (*Dependence, error) {
	return c.handle().dependence(u, v)
}

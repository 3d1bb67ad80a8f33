package pair

import (
	"math"

	"github.com/crudevol/crudevol/internal/numeric/special"
)

// Both elliptical copulas are written through the distribution of the second variate given the
// first. For the normal the variates are a and b themselves, and
//
//	b = ρ·a + √(1 − ρ²)·ε, with ε standard normal.
//
// For the t they are the t variates x and y that have those normal scores, and
//
//	y = ρ·x + √((ν + x²)(1 − ρ²)/(ν + 1))·ε, with ε a t variate of ν + 1 degrees of freedom.

// student holds the distributions of a t copula.
type student struct {
	nu          float64
	marginal    special.Student // of x and of y
	conditional special.Student // of ε

	// table takes the place of the marginal quantile if speed matters more than the last digits.
	table *Table
}

// variate returns the t variate that has the given normal score.
func (t *student) variate(score float64) float64 {
	if t.table != nil {
		return t.table.Variate(score)
	}
	return StudentVariate(t.marginal, score)
}

// conditionalScale returns the factor of ε, given that the first variate is x.
func (t *student) conditionalScale(x, rho float64) float64 {
	return math.Hypot(math.Sqrt(t.nu), x) * math.Sqrt((1-rho)*(1+rho)/(t.nu+1))
}

// Tabulated returns c with its t quantiles in a [Table].
func (c Copula) Tabulated() Copula {
	if c.Kind == StudentT {
		t := *c.t
		t.table = NewTable(c.t.variate, t.marginal.LogProb)
		c.t = &t
	}
	return c
}

// ellipticalLogProb returns the log of the second variate's conditional density over its marginal one.
func (c Copula) ellipticalLogProb(a, b float64) float64 {
	rho := c.Params.First
	if c.Kind == Normal {
		variance := (1 - rho) * (1 + rho)
		residual := b - rho*a
		return (b*b - residual*residual/variance - math.Log(variance)) / 2
	}

	x, y := c.t.variate(a), c.t.variate(b)
	scale := c.t.conditionalScale(x, rho)
	return c.t.conditional.LogProb((y-rho*x)/scale) - math.Log(scale) - c.t.marginal.LogProb(y)
}

// ellipticalConditional returns the distribution function of ε at the value that a and b imply.
func (c Copula) ellipticalConditional(a, b float64) float64 {
	rho := c.Params.First
	if c.Kind == Normal {
		return special.NormalCDF((b - rho*a) / math.Sqrt((1-rho)*(1+rho)))
	}

	x, y := c.t.variate(a), c.t.variate(b)
	return c.t.conditional.CDF((y - rho*x) / c.t.conditionalScale(x, rho))
}

// ellipticalQuantile returns the b at which ε has the normal score w.
func (c Copula) ellipticalQuantile(a, w float64) float64 {
	rho := c.Params.First
	if c.Kind == Normal {
		return rho*a + math.Sqrt((1-rho)*(1+rho))*w
	}

	x := c.t.variate(a)
	y := rho*x + c.t.conditionalScale(x, rho)*StudentVariate(c.t.conditional, w)
	return StudentScore(c.t.marginal, y)
}

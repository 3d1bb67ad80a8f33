package pair

import (
	"math"

	"github.com/crudevol/crudevol/internal/numeric/special"
)

// student holds the laws of a t copula: that of each variate, and that of one given
// the other.
type student struct {
	nu         float64
	own, given special.Student
	table      *Table // of variate, if speed matters more than the last digits
}

// Variate returns the t variate that has the score y.
func Variate(t special.Student, y float64) float64 {
	return math.Copysign(t.Quantile(special.NormalCDF(-math.Abs(y))), y)
}

// ScoreOf is the inverse of Variate.
func ScoreOf(t special.Student, x float64) float64 {
	return math.Copysign(Score(t.CDF(-math.Abs(x))), x)
}

func (t *student) variate(y float64) float64 {
	if t.table != nil {
		return t.table.At(y)
	}
	return Variate(t.own, y)
}

// Tabulated returns c with its t quantiles in a [Table].
func (c Copula) Tabulated() Copula {
	if c.Kind == StudentT {
		t := *c.t
		t.table = NewTable(c.t.variate, t.own.LogProb)
		c.t = &t
	}
	return c
}

// spread returns the scale of the second variate given that the first is x.
func (t *student) spread(x, rho float64) float64 {
	return math.Hypot(math.Sqrt(t.nu), x) * math.Sqrt((1-rho)*(1+rho)/(t.nu+1))
}

func (c Copula) ellipticalLogProb(a, b float64) float64 {
	rho := c.X[0]
	if c.Kind == Normal {
		open := (1 - rho) * (1 + rho)
		return (b*b - (b-rho*a)*(b-rho*a)/open - math.Log(open)) / 2
	}
	x, y := c.t.variate(a), c.t.variate(b)
	spread := c.t.spread(x, rho)
	return c.t.given.LogProb((y-rho*x)/spread) - math.Log(spread) - c.t.own.LogProb(y)
}

func (c Copula) ellipticalConditional(a, b float64) float64 {
	rho := c.X[0]
	if c.Kind == Normal {
		return special.NormalCDF((b - rho*a) / math.Sqrt((1-rho)*(1+rho)))
	}
	x := c.t.variate(a)
	return c.t.given.CDF((c.t.variate(b) - rho*x) / c.t.spread(x, rho))
}

func (c Copula) ellipticalInverse(a, w float64) float64 {
	rho := c.X[0]
	if c.Kind == Normal {
		return rho*a + math.Sqrt((1-rho)*(1+rho))*w
	}
	x := c.t.variate(a)
	return ScoreOf(c.t.own, rho*x+c.t.spread(x, rho)*Variate(c.t.given, w))
}

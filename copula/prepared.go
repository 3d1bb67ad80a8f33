package copula

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/crudevol/crudevol/copula/internal/pair"
	"github.com/crudevol/crudevol/internal/numeric/special"
	"github.com/crudevol/crudevol/internal/numeric/sym"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// prepared is a valid copula, with its constants worked out. Like package pair, it takes a uniform
// u as its normal score y = Φ⁻¹(u).
type prepared struct {
	spec

	// These serve more than two assets.
	cholesky []float64       // the packed factor L of the correlation matrix
	student  special.Student // the distribution of a t copula's variates
}

// prepare returns the copula prepared for use, if its parameters are valid.
func (s spec) prepare() (prepared, error) {
	if err := s.validate(); err != nil {
		return prepared{}, err
	}
	c := prepared{spec: s}
	c.Copula = s.Prepared()
	if s.dim == bivariate {
		return c, nil
	}

	packed := sym.Pack(s.corr)
	c.corr = sym.Unpack(packed, s.dim) // a copy that is exactly symmetric
	if !sym.Cholesky(packed, s.dim) {
		return prepared{}, invalidParams("Corr is not positive definite")
	}
	c.cholesky = packed
	if s.Kind == pair.StudentT {
		c.student = special.NewStudent(s.Params.Second)
	}
	return c, nil
}

// pairOf returns the copula of assets i and j alone, in that order.
func (c prepared) pairOf(i, j int) pair.Copula {
	if c.dim > bivariate {
		c.Params.First = c.corr[i][j]
		return c.Copula
	}
	if i > j {
		return c.Swapped()
	}
	return c.Copula
}

// firstKappa returns the κ of the first period, which is zero for a constant copula.
func (c prepared) firstKappa() float64 {
	if !c.isGAS {
		return 0
	}
	return c.Kappa()
}

// nextKappa returns a GAS copula's κ after a period with the normal scores a and b.
func (c prepared) nextKappa(kappa, a, b float64) float64 {
	return c.gas.omega + c.gas.beta*kappa + c.gas.alpha*c.ScaledScore(kappa, a, b)
}

// withKappa returns the copula of a period with the given κ. A constant copula ignores it.
func (c prepared) withKappa(kappa float64) prepared {
	if c.isGAS {
		c.Copula = c.WithKappa(kappa)
	}
	return c
}

// logProb returns the log density at the normal scores y.
func (c prepared) logProb(y []float64) float64 {
	if c.dim == bivariate {
		return c.LogProb(y[0], y[1])
	}
	_, logProb := c.rosenblatt(y)
	return logProb
}

// rosenblatt returns the Rosenblatt transform of the normal scores y, which is each one's
// distribution function given those before it, and their log density.
func (c prepared) rosenblatt(y []float64) (u []float64, logProb float64) {
	switch {
	case c.dim == bivariate:
		u = []float64{special.NormalCDF(y[0]), c.Conditional(y[0], y[1])}
		return u, c.LogProb(y[0], y[1])
	case c.Kind == pair.Normal:
		return c.normalRosenblatt(y)
	default:
		return c.studentRosenblatt(y)
	}
}

// normalRosenblatt solves L·z = y for z, whose elements are independent standard normal.
func (c prepared) normalRosenblatt(y []float64) (u []float64, logProb float64) {
	u = make([]float64, c.dim)
	z := make([]float64, c.dim)
	for i, x := range y {
		row := sym.Row(c.cholesky, i)
		z[i] = (x - vec.Dot(z[:i], row)) / row[i]

		u[i] = special.NormalCDF(z[i])
		logProb += (x*x - z[i]*z[i]) / 2
		logProb -= math.Log(row[i])
	}
	return u, logProb
}

// studentRosenblatt solves L·z = x for z, where x holds the t variates of y. Given the i elements
// before it, z[i] is a t variate of ν + i degrees of freedom times √((ν + Σ z[j]²)/(ν + i)).
func (c prepared) studentRosenblatt(y []float64) (u []float64, logProb float64) {
	nu := c.Params.Second
	u = make([]float64, c.dim)
	z := make([]float64, c.dim)
	for i, score := range y {
		x := pair.StudentVariate(c.student, score)
		row := sym.Row(c.cholesky, i)
		earlier := z[:i]
		z[i] = (x - vec.Dot(earlier, row)) / row[i]

		conditionalNu := nu + float64(i)
		conditional := special.NewStudent(conditionalNu)
		scale := math.Sqrt((nu + vec.Dot(earlier, earlier)) / conditionalNu)

		u[i] = conditional.CDF(z[i] / scale)
		logProb += conditional.LogProb(z[i] / scale)
		logProb -= math.Log(scale * row[i])
		logProb -= c.student.LogProb(x)
	}
	return u, logProb
}

// drawScores draws a normal score for each asset into y.
func (c prepared) drawScores(y []float64, rng *rand.Rand) {
	for i := range y {
		y[i] = rng.NormFloat64()
	}
	if c.dim == bivariate {
		y[1] = c.ConditionalQuantile(y[0], y[1])
		return
	}

	// Multiply by L in place: from the last row, as each reads only the elements up to its own.
	for i := c.dim - 1; i >= 0; i-- {
		y[i] = vec.Dot(sym.Row(c.cholesky, i), y)
	}
	if c.Kind == pair.StudentT {
		nu := c.Params.Second
		chiSquared := distuv.ChiSquared{K: nu, Src: rng}.Rand()
		scale := math.Sqrt(nu / chiSquared)
		for i, x := range y {
			y[i] = pair.StudentScore(c.student, scale*x)
		}
	}
}

package pair

import (
	"math"

	"github.com/crudevol/crudevol/internal/numeric/special"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// maxSeriesScore is the largest normal score that the Chebyshev series cover. One in 37,000 lies
// beyond it.
const maxSeriesScore = 4.2

// variates is the kernel stage from normal scores y to t variates x. With F and f the distribution
// function and density of the t,
//
//	x     = F⁻¹(Φ(y))
//	∂x/∂y = φ(y)/f(x)
//
// and ∂x/∂ν, which has no closed form, comes from a central difference.
//
// A quantile is slow to compute, and changes with every ν. But ln(x/y) is a smooth function of y²,
// so a few quantiles give a Chebyshev series that yields all the rest to about 1e-13.
type variates struct {
	// These are indexed [series][t].
	y     [][]float64
	x     [][]float64
	dxdNu [][]float64
	dxdy  [][]float64 // set only by setDxdy

	law       special.Student
	positions []float64 // of one series in the Chebyshev interval: 2·(y/maxSeriesScore)² − 1
}

func newVariates(dim, n int) *variates {
	return &variates{
		x:         vec.Rows(dim, n),
		dxdNu:     vec.Rows(dim, n),
		dxdy:      vec.Rows(dim, n),
		positions: make([]float64, n),
	}
}

// run sets x and ∂x/∂ν.
func (v *variates) run(y [][]float64, nu float64) {
	v.y = y
	v.law = special.NewStudent(nu)
	difference := newNuDifference(nu)

	var logRatioSeries, logSlopeSeries [vec.ChebyshevTerms]float64
	v.fitSeries(&logRatioSeries, &logSlopeSeries, &difference)

	for i, scores := range y {
		x, dxdNu := v.x[i], v.dxdNu[i]
		vec.Fill(v.positions, -1)
		vec.AddMul(v.positions, 2/(maxSeriesScore*maxSeriesScore), scores, scores)

		vec.Chebyshev(x, v.positions, &logRatioSeries)
		vec.Exp(x, x)
		vec.Mul(x, x, scores)

		// dxdNu holds ∂ln|x|/∂ν until it is multiplied by x.
		vec.Chebyshev(dxdNu, v.positions, &logSlopeSeries)
		for t, position := range v.positions {
			if position > 1 { // beyond the series
				x[t] = StudentVariate(v.law, scores[t])
				dxdNu[t] = difference.logSlope(scores[t])
			}
		}
		vec.Mul(dxdNu, dxdNu, x)
	}
}

// fitSeries fills two arrays of zeros with the Chebyshev coefficients of ln(x/y) and of ∂ln|x|/∂ν.
func (v *variates) fitSeries(logRatio, logSlope *[vec.ChebyshevTerms]float64, difference *nuDifference) {
	const weight = 2.0 / vec.ChebyshevTerms
	for node := range chebyshevAtNodes {
		polynomials := chebyshevAtNodes[node][:]
		position := polynomials[1] // as T₁ is the identity
		y := maxSeriesScore * math.Sqrt((position+1)/2)

		vec.AddScaled(logRatio[:], weight*math.Log(StudentVariate(v.law, y)/y), polynomials)
		vec.AddScaled(logSlope[:], weight*difference.logSlope(y), polynomials)
	}
	logRatio[0] /= 2
	logSlope[0] /= 2
}

// setDxdy sets ∂x/∂y, which only the standard errors of a two-step fit need.
func (v *variates) setDxdy() {
	for i, scores := range v.y {
		for t, y := range scores {
			v.dxdy[i][t] = special.NormalDensity(y) * math.Exp(-v.law.LogProb(v.x[i][t]))
		}
	}
}

// chebyshevAtNodes holds the Chebyshev polynomials at Chebyshev's nodes, indexed [node][degree].
var chebyshevAtNodes = tabulateChebyshev()

func tabulateChebyshev() (table [vec.ChebyshevTerms][vec.ChebyshevTerms]float64) {
	for node := range table {
		for degree := range table {
			angle := math.Pi * float64(degree) * (float64(node) + 0.5) / vec.ChebyshevTerms
			table[node][degree] = math.Cos(angle)
		}
	}
	return table
}

// nuDifference differentiates a t variate in ν by a central difference in 1/ν, in which the
// variate is smooth all the way to the normal distribution.
type nuDifference struct {
	fatter, thinner special.Student // at 1/ν + h and 1/ν − h
	width           float64         // 2h·ν², the step in ν to first order
}

func newNuDifference(nu float64) nuDifference {
	const step = 2e-5      // which balances truncation and rounding
	h := min(step, 0.5/nu) // so that 1/ν − h stays positive
	return nuDifference{
		fatter:  special.NewStudent(1 / (1/nu + h)),
		thinner: special.NewStudent(1 / (1/nu - h)),
		width:   2 * h * nu * nu,
	}
}

// logSlope returns ∂ln|x|/∂ν at the normal score y.
func (d *nuDifference) logSlope(y float64) float64 {
	return math.Log(StudentVariate(d.thinner, y)/StudentVariate(d.fatter, y)) / d.width
}

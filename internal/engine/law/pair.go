package law

import (
	"math"

	"github.com/crudevol/crudevol/dist"
	"github.com/crudevol/crudevol/internal/numeric/special"
)

// Pair is the joint distribution of two assets' returns, X and Y. Its arguments are finite.
type Pair interface {
	// Density returns that of X at x.
	Density(x float64) float64
	// Below returns P(X ≤ x).
	Below(x float64) float64
	// Conditional returns P(Y ≤ y | X = x).
	Conditional(x, y float64) float64
	// CDF returns P(X ≤ x, Y ≤ y).
	CDF(x, y float64) float64
}

// Pairer is a distribution that can give the Pair of two different assets.
type Pairer interface {
	// Pair returns that of asset i as X and asset j as Y, or nil if it has no method for them.
	Pair(i, j int) Pair
}

// cdfFunc is a distribution function.
type cdfFunc func(float64) float64

func (f cdfFunc) CDF(x float64) float64 { return f(x) }

// Invert returns the alpha quantile of a distribution function with about the given centre and
// standard deviation. It is NaN if that function is.
func Invert(cdf func(float64) float64, alpha, centre, sd float64) float64 {
	return solveQuantile(cdfFunc(cdf), alpha, centre, sd)
}

// pairTolerance is the absolute error allowed in a joint probability.
const pairTolerance = 1e-11

// ellipticalPair is a bivariate normal or Student t distribution.
type ellipticalPair struct {
	meanX, meanY, sdX, sdY, rho float64

	nu        float64 // 0 for the normal
	tolerance float64
}

func newEllipticalPair(meanX, meanY, varX, varY, cov float64) *ellipticalPair {
	const maxCorrelation = 1 - 1e-15 // leaves the conditional distribution a spread
	sdX, sdY := math.Sqrt(varX), math.Sqrt(varY)
	rho := min(max(cov/(sdX*sdY), -maxCorrelation), maxCorrelation)
	return &ellipticalPair{meanX: meanX, meanY: meanY, sdX: sdX, sdY: sdY, rho: rho, tolerance: pairTolerance}
}

// Pair returns the distribution of two assets, which is of the same family.
func (l *Elliptical) Pair(i, j int) Pair {
	p := newEllipticalPair(l.Mean(i), l.Mean(j), l.Cov(i, i), l.Cov(j, j), l.Cov(i, j))
	p.nu = l.nu
	return p
}

// unitCDF returns the distribution function at z of the normal, if nu is 0, or of the t of unit variance.
func unitCDF(z, nu float64) float64 {
	if nu == 0 {
		return special.NormalCDF(z)
	}
	p, _ := dist.StudentT{Nu: nu}.CDF(z)
	return p
}

func (p *ellipticalPair) standardize(x, y float64) (h, k float64) {
	return (x - p.meanX) / p.sdX, (y - p.meanY) / p.sdY
}

func (p *ellipticalPair) Density(x float64) float64 {
	h := (x - p.meanX) / p.sdX
	if p.nu == 0 {
		return special.NormalDensity(h) / p.sdX
	}
	logProb, _ := dist.StudentT{Nu: p.nu}.LogProb(h)
	return math.Exp(logProb) / p.sdX
}

func (p *ellipticalPair) Below(x float64) float64 { return unitCDF((x-p.meanX)/p.sdX, p.nu) }

// Conditional uses that, given h, the standardized Y has the mean ρh and the variance 1 − ρ². Under the t
// that variance is times (ν − 2 + h²)/(ν − 1), and there are ν + 1 degrees of freedom.
func (p *ellipticalPair) Conditional(x, y float64) float64 {
	h, k := p.standardize(x, y)
	z := (k - p.rho*h) / math.Sqrt(1-p.rho*p.rho)
	if p.nu == 0 {
		return special.NormalCDF(z)
	}
	return unitCDF(z*math.Sqrt((p.nu-1)/(p.nu-2+h*h)), p.nu+1)
}

// CDF integrates the derivative in the correlation sin θ, down from 1 (Plackett 1954; Genz 2004):
//
//	P = F(min(h, k)) − 1/2π · ∫ g((h − k)²/cos²θ + 2hk/(1 + sin θ)) dθ,   θ from asin ρ to π/2
//
// where g(q) is exp(−q/2) for the normal and (1 + q/(ν − 2))^(−ν/2) for the t.
func (p *ellipticalPair) CDF(x, y float64) float64 {
	const maxPanels = 60
	h, k := p.standardize(x, y)
	slope := func(theta float64) float64 {
		sin, cos := math.Sincos(theta)
		q := (h-k)*(h-k)/(cos*cos) + 2*h*k/(1+sin)
		if p.nu == 0 {
			return math.Exp(-q / 2)
		}
		return math.Exp(-p.nu / 2 * math.Log1p(q/(p.nu-2)))
	}
	integral := special.Integrate(slope, 0, p.tolerance, maxPanels, math.Asin(p.rho), math.Pi/2)
	return max(unitCDF(min(h, k), p.nu)-integral/(2*math.Pi), 0)
}

// PairMixture is the Pair of a draw from one of several.
type PairMixture struct{ parts []weightedPair }

type weightedPair struct {
	Pair
	weight float64
}

// AddNormal adds a normal part with the given means and packed covariance, unless its weight is negligible.
func (m *PairMixture) AddNormal(weight float64, mean [2]float64, cov [3]float64) {
	if weight > pairTolerance {
		part := newEllipticalPair(mean[0], mean[1], cov[0], cov[2], cov[1])
		part.tolerance /= weight
		m.parts = append(m.parts, weightedPair{Pair: part, weight: weight})
	}
}

// Pair returns the distribution of two assets, if every part gives one.
func (m *Mixture) Pair(i, j int) Pair {
	all := new(PairMixture)
	for _, part := range m.parts {
		pairer, ok := part.(Pairer)
		if !ok {
			return nil
		}
		pair := pairer.Pair(i, j)
		if pair == nil {
			return nil
		}
		all.parts = append(all.parts, weightedPair{Pair: pair, weight: 1 / float64(len(m.parts))})
	}
	return all
}

func (m *PairMixture) average(f func(Pair) float64) (sum float64) {
	for _, part := range m.parts {
		sum += part.weight * f(part.Pair)
	}
	return sum
}

// Density returns that of X at x.
func (m *PairMixture) Density(x float64) float64 {
	return m.average(func(p Pair) float64 { return p.Density(x) })
}

// Below returns P(X ≤ x).
func (m *PairMixture) Below(x float64) float64 {
	return m.average(func(p Pair) float64 { return p.Below(x) })
}

// Conditional returns P(Y ≤ y | X = x), in which each part counts by its density at x.
func (m *PairMixture) Conditional(x, y float64) float64 {
	return m.average(func(p Pair) float64 { return p.Density(x) * p.Conditional(x, y) }) / m.Density(x)
}

// CDF returns P(X ≤ x, Y ≤ y).
func (m *PairMixture) CDF(x, y float64) float64 {
	return m.average(func(p Pair) float64 { return p.CDF(x, y) })
}

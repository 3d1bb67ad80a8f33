package copula

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/engine/law"
)

// jointLaw is the distribution of the returns in one period of a Joint. It is a [law.Projector], a
// [law.Quantiler] and a [crudevol.TailLaw].
type jointLaw struct {
	*residualCopula
	kappa   float64
	moments []marginMoments
}

// marginMoments is the conditional mean and variance that a margin's model gives its return. They
// are the return's own unless the residuals are empirical, with other moments than 0 and 1.
type marginMoments struct {
	mean, variance float64
}

// copula returns the copula of this period.
func (l *jointLaw) copula() prepared { return l.withKappa(l.kappa) }

func (l *jointLaw) stdDev(i int) float64 { return math.Sqrt(l.moments[i].variance) }

// standardize returns the standardized residual of asset i's return x.
func (l *jointLaw) standardize(i int, x float64) float64 {
	return (x - l.moments[i].mean) / l.stdDev(i)
}

// unstandardize is the inverse of standardize.
func (l *jointLaw) unstandardize(i int, z float64) float64 {
	return l.moments[i].mean + l.stdDev(i)*z
}

func (l *jointLaw) Dim() int { return l.dim }

func (l *jointLaw) Clone() crudevol.Law {
	return &jointLaw{residualCopula: l.residualCopula, kappa: l.kappa, moments: slices.Clone(l.moments)}
}

func (l *jointLaw) Mean(i int) float64 { return l.unstandardize(i, l.margins[i].mean) }

func (l *jointLaw) Cov(i, j int) float64 {
	if i == j {
		return l.variance(i)
	}
	return l.correlation(l.kappa, i, j) * math.Sqrt(l.variance(i)*l.variance(j))
}

// variance returns that of asset i's return.
func (l *jointLaw) variance(i int) float64 { return l.moments[i].variance * l.margins[i].variance }

// LogProb adds the log densities of the margins and of the copula.
func (l *jointLaw) LogProb(x []float64) (float64, error) {
	if err := law.CheckPoint(x, l.dim); err != nil {
		return 0, err
	}

	var logProb float64
	y := make([]float64, l.dim)
	for i, margin := range l.margins {
		z := l.standardize(i, x[i])
		y[i] = margin.observedScore(z)
		logProb += margin.parametric.logProb(z)
		logProb -= math.Log(l.stdDev(i))
	}
	return logProb + l.copula().logProb(y), nil
}

func (l *jointLaw) Rand(dst []float64, rng *rand.Rand) error {
	if err := law.CheckDraw(dst, l.dim, rng); err != nil {
		return err
	}

	l.copula().drawScores(dst, rng)
	for i, margin := range l.margins {
		z := margin.exact().Variate(dst[i])
		dst[i] = l.unstandardize(i, z)
	}
	return nil
}

func (l *jointLaw) Tail(weights []float64, alpha float64) (quantile, mean float64, err error) {
	return law.Tail(l, weights, alpha)
}

func (l *jointLaw) Quantile(weights []float64, alpha float64) (float64, error) {
	return law.Quantile(l, weights, alpha)
}

// Project returns the distribution of a portfolio's return, or nil if it holds more than two assets.
func (l *jointLaw) Project(weights []float64) law.PortfolioDist {
	var held []int
	for i, weight := range weights {
		if weight != 0 {
			held = append(held, i)
		}
	}
	if len(held) > bivariate {
		return nil
	}
	if len(held) == bivariate {
		return l.portfolio(weights, held[0], held[1])
	}

	i := held[0]
	if l.margins[i].isEmpirical() {
		unheld := (i + 1) % l.dim // any other asset will do, at its weight of zero
		return l.portfolio(weights, i, unheld)
	}
	return law.Affine{
		Shift: weights[i] * l.moments[i].mean,
		Scale: weights[i] * l.stdDev(i),
		Z:     l.margins[i].parametric.law,
	}
}

// portfolio returns the distribution of a portfolio that holds only assets i and j.
func (l *jointLaw) portfolio(weights []float64, i, j int) *portfolio {
	p := &portfolio{
		copula:    l.tabulated().withKappa(l.kappa).pairOf(i, j),
		shift:     weights[i]*l.moments[i].mean + weights[j]*l.moments[j].mean,
		first:     position{weight: weights[i] * l.stdDev(i), residual: l.margins[i].tabulated()},
		second:    position{weight: weights[j] * l.stdDev(j), residual: l.margins[j].tabulated()},
		tolerance: parametricTolerance,
	}
	if l.margins[i].isEmpirical() {
		p.tolerance = empiricalTolerance
	}
	l.refineForHedge(p, i, j)
	if math.Abs(p.first.weight) > math.Abs(p.second.weight) {
		return p.swapped()
	}
	return p
}

// refineForHedge makes the integrals of a portfolio of assets i and j finer if its positions nearly
// cancel. Their errors are in proportion to the positions, and must be small beside what is left.
func (l *jointLaw) refineForHedge(p *portfolio, i, j int) {
	// These are shares of the positions' standard deviations that are left in the portfolio's.
	const (
		minUsualShare = 0.1
		minTableShare = 0.06
		minShare      = 1e-5 // below it rounding decides
	)
	a, b := p.first.weight, p.second.weight
	if a == 0 || b == 0 {
		return
	}
	variance := a*a + b*b + 2*a*b*l.correlation(l.kappa, i, j)
	share := math.Sqrt(max(variance, 0)) / (math.Abs(a) + math.Abs(b))

	p.tolerance *= min(max(share, minShare)/minUsualShare, 1)
	if share < minTableShare {
		p.copula = l.copula().pairOf(i, j)
		p.first.residual = l.margins[i].exact()
		p.second.residual = l.margins[j].exact()
	}
}

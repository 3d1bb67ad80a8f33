package copula

import (
	"math"
	"sync"

	"github.com/crudevol/crudevol/internal/numeric/sym"
)

// residualCopula is a copula with the distributions of its margins' standardized residuals: what all
// the periods of a Joint share. It finds the correlations of the residuals when they are first asked
// for, and is safe for concurrent use.
type residualCopula struct {
	prepared
	margins []*marginal

	// tabulated returns the copula for quadrature, where speed matters more than the last digits.
	tabulated func() prepared

	// fisherZ holds artanh of correlations. A constant copula has one for each pair of assets, in the
	// order of sym.OffDiagonalPairs. A GAS has one for each knot in κ, in which artanh is nearly a straight line.
	fisherZ []func() float64
}

// A GAS copula's correlation is interpolated through this many neighbouring knots, so far apart.
const (
	interpolationKnots = 6
	knotStep           = 0.5
)

func newResidualCopula(c prepared, margins []*marginal) *residualCopula {
	r := &residualCopula{prepared: c, margins: margins}
	r.tabulated = sync.OnceValue(r.tabulate)

	if c.isGAS {
		low, high := c.Kind.KappaRange()
		for kappa := low; kappa <= high; kappa += knotStep {
			r.fisherZ = append(r.fisherZ, r.lazyFisherZ(kappa, 0, 1))
		}
		return r
	}
	for _, at := range sym.OffDiagonalPairs(c.dim) {
		r.fisherZ = append(r.fisherZ, r.lazyFisherZ(0, at.J, at.I))
	}
	return r
}

func (r *residualCopula) tabulate() prepared {
	c := r.prepared
	c.Copula = c.Tabulated()
	return c
}

// lazyFisherZ returns a function that works out artanh of the correlation of assets i and j at κ,
// on its first call.
func (r *residualCopula) lazyFisherZ(kappa float64, i, j int) func() float64 {
	return sync.OnceValue(func() float64 {
		corr := r.integrateCorrelation(kappa, i, j)
		if r.margins[i].isEmpirical() {
			// Rough quantiles leave an error near 1e-3, which must not depend on the assets' order.
			corr = (corr + r.integrateCorrelation(kappa, j, i)) / 2
		}
		return math.Atanh(corr)
	})
}

// integrateCorrelation returns the correlation of two residuals, by quadrature. It takes their
// variances from the same nodes, so that what the rule misses of fat tails cancels.
func (r *residualCopula) integrateCorrelation(kappa float64, i, j int) float64 {
	const (
		nodeStep = 0.5
		maxCorr  = 1 - 1e-15 // whose artanh is finite
	)
	first, second := r.margins[i].tabulated(), r.margins[j].tabulated()
	c := r.tabulated().withKappa(kappa).pairOf(i, j)

	var meanX, meanY, meanXX, meanXY, meanYY float64
	c.EachNode(nodeStep, func(weight, a, b float64) {
		x, y := first.Variate(a), second.Variate(b)
		meanX += weight * x
		meanY += weight * y
		meanXX += weight * x * x
		meanXY += weight * x * y
		meanYY += weight * y * y
	})

	covariance := meanXY - meanX*meanY
	varianceX := meanXX - meanX*meanX
	varianceY := meanYY - meanY*meanY
	corr := covariance / math.Sqrt(varianceX*varianceY)
	return min(max(corr, -maxCorr), maxCorr)
}

// correlation returns that of two different assets in a period with the given κ.
func (r *residualCopula) correlation(kappa float64, i, j int) float64 {
	if r.isGAS {
		return math.Tanh(r.interpolateFisherZ(kappa))
	}
	// sym.OffDiagonalPairs lacks the diagonal element of each earlier row.
	earlierRows := max(i, j)
	return math.Tanh(r.fisherZ[sym.Index(i, j)-earlierRows]())
}

// interpolateFisherZ applies Lagrange's formula to the knots nearest to κ.
func (r *residualCopula) interpolateFisherZ(kappa float64) float64 {
	low, high := r.Kind.KappaRange()
	position := (min(max(kappa, low), high) - low) / knotStep

	// Half the knots lie on each side of the position, except near the ends of the range.
	first := int(position) - interpolationKnots/2 + 1
	first = min(max(first, 0), len(r.fisherZ)-interpolationKnots)
	end := first + interpolationKnots

	var sum float64
	for k := first; k < end; k++ {
		term := r.fisherZ[k]()
		for other := first; other < end; other++ {
			if other != k {
				term *= (position - float64(other)) / float64(k-other)
			}
		}
		sum += term
	}
	return sum
}

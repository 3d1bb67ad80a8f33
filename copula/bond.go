package copula

import (
	"math"
	"sync"

	"github.com/crudevol/crudevol/internal/numeric/sym"
)

// bond is a copula with the laws of its margins: what all the periods of a Joint share.
// It finds the correlations of the residuals when they are first asked for, and is safe
// for concurrent use.
type bond struct {
	ready
	margins []*marginal

	// quick is the copula for quadrature.
	quick func() ready

	// knots holds artanh of the correlation: of each pair of assets for a constant
	// copula, and at evenly spaced κ for a moving one, where it is nearly a straight line.
	knots []func() float64
}

// A moving copula's correlation is interpolated through this many knots, so far apart.
const (
	knotsUsed = 6
	knotStep  = 0.5
)

func newBond(c ready, margins []*marginal) *bond {
	b := &bond{ready: c, margins: margins, quick: sync.OnceValue(func() ready {
		c.Copula = c.Tabulated()
		return c
	})}
	add := func(kappa float64, i, j int) {
		b.knots = append(b.knots, sync.OnceValue(func() float64 {
			corr := b.integrate(kappa, i, j)
			if margins[i].sorted != nil { // rough quantiles leave an error near 1e-3, which must not depend on the order
				corr = (corr + b.integrate(kappa, j, i)) / 2
			}
			return math.Atanh(corr)
		}))
	}
	if !c.driven {
		for _, at := range sym.Below(c.dim) {
			add(0, at.J, at.I)
		}
		return b
	}
	for kappa, high := c.Kind.Range(); kappa <= high; kappa += knotStep {
		add(kappa, 0, 1)
	}
	return b
}

// integrate returns the correlation of two residuals. It takes their variances from the
// same nodes, so that what the rule misses of fat tails cancels.
func (b *bond) integrate(kappa float64, i, j int) float64 {
	first, second := b.margins[i].quick(), b.margins[j].quick()
	var sx, sy, xx, xy, yy float64
	b.quick().at(kappa).of(i, j).Each(0.5, func(weight, a, b float64) {
		x, y := first.At(a), second.At(b)
		sx, sy, xx, xy, yy = sx+weight*x, sy+weight*y, xx+weight*x*x, xy+weight*x*y, yy+weight*y*y
	})
	const edge = 1 - 1e-15
	return min(max((xy-sx*sy)/math.Sqrt((xx-sx*sx)*(yy-sy*sy)), -edge), edge)
}

// correlation returns that of two different assets in a period with the given κ.
func (b *bond) correlation(kappa float64, i, j int) float64 {
	if !b.driven {
		return math.Tanh(b.knots[sym.Index(i, j)-max(i, j)]())
	}
	low, high := b.Kind.Range()
	place := (min(max(kappa, low), high) - low) / knotStep
	first := min(max(int(place)-knotsUsed/2+1, 0), len(b.knots)-knotsUsed)
	var sum float64
	for k := first; k < first+knotsUsed; k++ { // Lagrange's formula
		term := b.knots[k]()
		for other := first; other < first+knotsUsed; other++ {
			if other != k {
				term *= (place - float64(other)) / float64(k-other)
			}
		}
		sum += term
	}
	return math.Tanh(sum)
}

package multivariate

import (
	"github.com/crudevol/crudevol/internal/engine/law"
	"github.com/crudevol/crudevol/internal/engine/mle"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

const (
	// typicalDelta stands for δ until there are residuals to compute it from. It is
	// that of one asset with a symmetric distribution.
	typicalDelta = 0.5

	// maxG is the largest g that the cap on persistence allows at that δ.
	maxG = 1 / typicalDelta

	// minAssetsToShare is the fewest assets whose likelihood is worth spreading over goroutines.
	minAssetsToShare = 10
)

func (dcc) targetsCorrelations() bool { return true }

// layoutNeedsResiduals is true with asymmetry, as the cap on persistence then needs δ.
func (d dcc) layoutNeedsResiduals() bool { return d.asymmetric }

func (d dcc) sharesWorkers() bool {
	return !d.composite && d.dim >= minAssetsToShare
}

func (d dcc) prepare(driver *mle.Driver, s mle.Sample, joint bool) (correlation, error) {
	d.fixed = fixedCorrelations(driver, s)
	if !d.composite {
		return d, nil
	}
	d.chain = s.CanonicalOrder()

	var check checker
	check.require(!joint, "Composite and Joint exclude each other")
	check.require(len(d.fixed) == 0, "a composite fit cannot hold a correlation fixed")
	return d, check.err
}

func (d dcc) secondStep(_ *mle.Driver, z mle.Sample) (secondStep, error) {
	targeted, err := d.withTargets(z.Values)
	return secondStep{corr: targeted, rest: targeted}, err
}

func (d dcc) momentSteps(margins fittedMargins) []*mle.Step {
	return correlationMoments{target: d.qBar, a: d.a, b: d.b}.steps(margins)
}

// layout caps the persistence a + b + δg.
func (d dcc) layout(mle.Sample) mle.Layout {
	l := mle.Layout{Params: []mle.Param{mle.Bounded("a", 0, 1), mle.Bounded("b", 0, 1)}}
	weights := []float64{1, 1}
	if d.asymmetric {
		delta := typicalDelta
		if d.nBar != nil {
			delta = d.delta()
		}
		l.Params = append(l.Params, mle.Bounded("g", 0, maxG))
		weights = append(weights, delta)
	}
	l.CapPersistence("the correlations", func(x, grad []float64) float64 {
		copy(grad, weights)
		return vec.Dot(weights, x)
	})
	return l
}

func (d dcc) simpler() []correlation {
	if !d.asymmetric {
		return nil
	}
	return []correlation{d.symmetric()}
}

// nested is simpler for the second of two steps, where d is the whole covariance equation.
func (d dcc) nested() []structure {
	if !d.asymmetric {
		return nil
	}
	return []structure{d.symmetric()}
}

// symmetric returns the equation without asymmetry, and without parameters.
func (d dcc) symmetric() dcc {
	return dcc{dim: d.dim, composite: d.composite, fixed: d.fixed, chain: d.chain}
}

// explore tries each regime of persistence. Where a is zero b has no effect, so a
// climb that ends there cannot see that another b would do better.
func (d dcc) explore(e explorer) error {
	starts := mle.RegimeStarts(func(a, b float64) []float64 {
		if d.asymmetric {
			return []float64{dccA: a / 2, dccB: b, dccG: a / 2}
		}
		return []float64{dccA: a, dccB: b}
	})
	return e.climbFromBestOf(starts)
}

// wholeLogLik replaces a composite likelihood by that of all the assets together.
func (d dcc) wholeLogLik(driver *mle.Driver, z [][]float64, best mle.Peak, shape law.Shape) (float64, error) {
	if !d.composite {
		return best.LogLik, nil
	}
	recursion, err := d.withValues(best.X).recursion()
	if err != nil {
		return 0, err
	}
	return steppedLogLik(driver, recursion, z, shape.At(best.X).Nu())
}

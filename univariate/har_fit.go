package univariate

import (
	"fmt"
	"math"
	"slices"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/engine/kernel"
	"github.com/crudevol/crudevol/internal/engine/law"
	"github.com/crudevol/crudevol/internal/engine/margin"
	"github.com/crudevol/crudevol/internal/engine/mle"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// Layout has the scale, whose units are the returns' variance over the realized one.
func (eq har) Layout(s mle.Sample, shape law.Shape) mle.Layout {
	typical := 1.0
	if len(s.Realized) > 0 {
		typical = s.Variance[onlyAsset] / vec.Mean(s.Realized[onlyAsset])
	}
	l := mle.Layout{
		Params:      []mle.Param{mle.Intercept(s.ParamName("scale", firstLag, onlyAsset), typical)},
		Diagnostics: []mle.Diagnostic{eq.warnOfFloor(s)},
	}
	return mle.Join(l, shape.Layout(s, onlyAsset))
}

// warnOfFloor returns the diagnostic that a negative coefficient can take the plain form to its floor.
func (eq har) warnOfFloor(s mle.Sample) mle.Diagnostic {
	return func([]float64) (crudevol.Warning, bool) {
		if eq.log || eq.omega > 0 && slices.Min(eq.weights()) >= 0 {
			return crudevol.Warning{}, false
		}
		message := fmt.Sprintf("least squares gives the constant or some past days a negative weight, so after a "+
			"spike %s can fall to its floor, the sample's least of %.3g; use Log",
			s.Describe("the expected realized variance", onlyAsset), eq.floor)
		return crudevol.Warning{Kind: crudevol.DegenerateVariance, Message: message}, true
	}
}

// Nested returns nil, as the regression is not part of the search.
func (har) Nested() []margin.Volatility { return nil }

// Starts returns the scale that makes the mean of h the given variance.
func (eq har) Starts(variance float64) [][][]float64 {
	return [][][]float64{{{variance / vec.Mean(eq.sample.x)}}}
}

// NewKernel does all that does not depend on the scale.
func (eq har) NewKernel(space *vec.Space, _ law.Shape) kernel.Variances {
	k := &harKernel{expectedX: space.Row(), h: space.Rows(1), dh: space.Rows(1)}
	eq.expectedX(k.expectedX)

	variance := eq.sigmaU * eq.sigmaU
	u := eq.logRatios(k.dh[0], k.expectedX)
	vec.Affine(u, variance/2, 1, u)
	k.measure = -(float64(len(u))*math.Log(2*math.Pi*variance) + vec.Dot(u, u)/variance) / 2
	return k
}

// harKernel is the [kernel.RealizedVariances] h = scale·E x. The likelihood of ln x is a constant.
type harKernel struct {
	expectedX []float64
	measure   float64
	h, dh     [][]float64
}

func (k *harKernel) Run(x []float64, _ [][]float64) [][]float64 {
	vec.Affine(k.h[0], 0, x[0], k.expectedX)
	return k.h
}

func (k *harKernel) Adjoint(gh [][]float64, grad []float64, _ [][]float64) {
	grad[0] += vec.Dot(gh[0], k.expectedX)
}

func (k *harKernel) Tangent(param int, _ [][]float64) [][]float64 {
	vec.Affine(k.dh[0], 0, indicator(param == 0), k.expectedX)
	return k.dh
}

func (k *harKernel) Measure() float64 { return k.measure }

func (*harKernel) AddMeasureScore([]float64) {}

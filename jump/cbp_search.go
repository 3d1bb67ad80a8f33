package jump

import (
	"math"
	"slices"

	"github.com/crudevol/crudevol/internal/engine/bekkform"
	"github.com/crudevol/crudevol/internal/engine/mle"
	"github.com/crudevol/crudevol/internal/numeric/sym"
	"github.com/crudevol/crudevol/internal/numeric/vec"
	"github.com/crudevol/crudevol/optimize"
)

// cbpFit is a shape with its sample. It is an [mle.Model].
type cbpFit struct {
	shape  cbpShape
	sample mle.Sample
}

func (f cbpFit) String() string        { return f.shape.String() }
func (f cbpFit) Problem() *mle.Problem { return f.shape.problem(f.sample) }

// Nested returns first the diagonal BEKK form, if f's is wider, and last the model with
// simpler jumps, if f has any.
func (f cbpFit) Nested() []mle.Submodel {
	var submodels []mle.Submodel
	add := func(shape cbpShape) {
		submodels = append(submodels, mle.Submodel{Model: cbpFit{shape: shape, sample: f.sample}})
	}
	if f.shape.form != DiagonalBEKK {
		add(cbpShape{form: DiagonalBEKK, jumpParams: f.shape.jumpParams})
	}
	switch f.shape.jumpParams {
	case movingJumps:
		add(f.shape.with(constantJumps))
	case constantJumps:
		add(f.shape.with(noJumps))
	}
	return submodels
}

// Explore climbs from the local maxima of the nested models.
func (f cbpFit) Explore(s *mle.Search) error {
	e := explorer{Search: s, shape: f.shape, sample: f.sample}
	var starts [][]float64
	if f.shape.form != DiagonalBEKK {
		starts = e.startsFromDiagonal(s.Nested[0])
	}
	if f.shape.jumpParams == noJumps {
		return e.exploreDiffusion(starts)
	}

	nested := s.Nested[len(s.Nested)-1]
	if len(starts) == 0 || f.shape.form == FullBEKK { // whose local maxima without jumps lie far apart
		starts = append(starts, e.startsFromSimplerJumps(nested)...)
	}
	keep := len(jumpStarts(f.sample))
	rounds := []optimize.Round{{Steps: 5, Keep: 2 * keep}, {Steps: 5, Keep: keep + 1}, {Steps: 10, Keep: keep - 1}}
	if err := s.Climb(starts, rounds); err != nil {
		return err
	}
	return climbFromNested(s, nested)
}

// explorer is a search in progress, and a [bekkform.Explorer] if it has no jumps.
type explorer struct {
	*mle.Search
	shape  cbpShape
	sample mle.Sample
}

func (e explorer) Start(own []float64) []float64 { return slices.Concat(e.sample.Mean, own) }
func (e explorer) Own(x []float64) []float64     { return x[cbpMeans:] }

func (e explorer) Covariance() []float64 {
	return sym.MeanProducts(twoMeans.Residuals(e.sample.Returns, e.sample.Mean))
}

// startsFromDiagonal returns the diagonal BEKK form's local maxima as starts of a wider one.
func (e explorer) startsFromDiagonal(diagonal *mle.Solution) [][]float64 {
	starts := e.StartsFrom(diagonal, maxLogLikGap)
	if e.shape.form == DiagonalVECH {
		for i, peak := range diagonal.Leading(len(starts), maxLogLikGap) {
			_, coef := cbpShape{}.coefficients(peak.X[cbpMeans:])
			copy(starts[i][cbpMeans:], coef.All)
		}
	}
	return starts
}

// exploreDiffusion searches a model without jumps.
func (e explorer) exploreDiffusion(starts [][]float64) error {
	if e.shape.form == DiagonalBEKK {
		starts = e.scalarStarts()
	}
	if err := e.ClimbAll(starts); err != nil {
		return err
	}
	if e.shape.form == DiagonalVECH {
		return nil
	}
	return e.shape.bekk().Explore(e)
}

// scalarStarts returns the best starts of the scalar BEKK form as starts of the diagonal one.
func (e explorer) scalarStarts() [][]float64 {
	groups := bekkform.Shape{Form: bekkform.Scalar, Dim: 2}.ScalarStarts(e.Covariance())
	for _, group := range groups {
		for i, x := range group {
			c, a, b := x[:packedSize], x[packedSize], x[packedSize+1]
			group[i] = e.Start(slices.Concat(c, []float64{a, a, b, b}))
		}
	}
	return e.Screen(groups, maxLogLikGap)
}

// startsFromSimplerJumps gives the leading local maxima of a simpler model what it lacks:
// jumps of each kind, or intensities that follow the returns.
func (e explorer) startsFromSimplerJumps(nested *mle.Solution) [][]float64 {
	const maxPeaks, maxGap = 3, 3 * maxLogLikGap // jumps can change the order of the peaks
	var starts [][]float64
	for _, peak := range nested.Leading(maxPeaks, maxGap) {
		if e.shape.jumpParams == movingJumps {
			x := e.Embed(nested.Layout, peak.X)
			e.addEtas(e.Own(x))
			starts = append(starts, x)
			continue
		}
		for _, start := range jumpStarts(e.sample) {
			x := e.Embed(nested.Layout, peak.X)
			e.addJumps(e.Own(x), start)
			starts = append(starts, x)
		}
	}
	return starts
}

// addEtas makes a share of each constant intensity follow the squared returns.
func (e explorer) addEtas(own []float64) {
	const (
		share     = 0.15
		minLambda = 0.01 // which keeps Eta off zero, where its slope vanishes
	)
	x := own[e.shape.diffusionParams():]
	lambda := x[atLambdas:atEta]
	for i := range e.shape.etas(x) {
		square := share * max(lambda[etaKind(i)], minLambda) / e.sample.Variance[etaAsset(i)]
		if etaKind(i) == common {
			square /= 2 // both assets contribute
		}
		x[atEta+i] = math.Sqrt(square)
	}
	vec.Affine(lambda, 0, 1-share, lambda)
}

// addJumps adds jumps of constant intensity, and shrinks C and A to leave room for them.
func (e explorer) addJumps(own []float64, start jumpStart) {
	const ownShare, commonShare = 0.3, 0.7 // of an asset's intensity
	cAndA := own[:packedSize+e.shape.paramsOfA()]
	vec.Affine(cAndA, 0, math.Sqrt(1-start.varianceShare), cAndA)

	x := own[e.shape.diffusionParams():]
	x[atCorr] = e.sample.Correlation()[0][1]
	for i, variance := range e.sample.Variance {
		x[atThetas+i], x[atDeltas+i] = start.size(variance)
		x[atLambdas+i] = ownShare * start.intensity
	}
	x[atLambdas+common] = commonShare * start.intensity
}

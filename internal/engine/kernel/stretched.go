package kernel

import (
	"math"

	"github.com/crudevol/crudevol/internal/engine/law"
	"github.com/crudevol/crudevol/internal/engine/mle"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// GARCHForm describes an ARMA mean with a variance of GARCH or GJR, for one asset.
type GARCHForm struct {
	Mean                  bool // whether μ is a parameter
	AR, MA                int  // the orders
	Alphas, Gammas, Betas int
	Family                law.Family
}

// stretched is the whole kernel of such a model with at most one lag of each kind. It takes the
// value, the gradient and the scores from a [vec.StretchedGARCH], which has the equations.
type stretched struct {
	recursion *vec.StretchedGARCH
	density   termDensity
	places    []int // of each parameter among the recursion's

	// The stages decide where the recursion's value is not finite, as its range is narrower.
	newStaged func() mle.Kernel
	staged    mle.Kernel
}

// termDensity is a density whose logarithm and derivatives are linear in a vec.Terms.
type termDensity interface {
	constants(x []float64) vec.Density
	weights() (value vec.TermWeights, slopes vec.ShapeWeights)
}

// InStretches returns the kernel of the model on the sample's one asset: in stretches if it can be
// taken so, and otherwise the one that staged makes.
func InStretches(form GARCHForm, s mle.Sample, space *vec.Space, staged func() mle.Kernel) mle.Kernel {
	density, shapes := newTermDensity(form.Family)
	oneLag := max(form.AR, form.MA, form.Alphas, form.Gammas, form.Betas) <= 1
	if density == nil || !oneLag || !vec.TakesStretches(s.Len()) {
		return staged()
	}
	arma := form.AR+form.MA > 0
	return &stretched{
		recursion: vec.NewStretchedGARCH(space, s.Values[0], s.Mean[0], s.Variance[0], arma, form.Gammas > 0),
		density:   density,
		places:    form.places(shapes),
		newStaged: staged,
	}
}

// newTermDensity returns the family's density and its number of parameters, or nil if it has no terms.
func newTermDensity(family law.Family) (density termDensity, shapes int) {
	switch family {
	case law.Normal:
		return &Radial{dim: 1}, 0
	case law.StudentT:
		return &Radial{dim: 1, student: true}, 1
	case law.SkewT:
		return &skewT{student: &Radial{dim: 1, student: true}}, skewTParams
	default:
		return nil, 0
	}
}

// places returns where the model's parameters are among those of a vec.StretchedGARCH.
func (f GARCHForm) places(shapes int) []int {
	has := [vec.GARCHParams]bool{
		vec.GARCHMu:               f.Mean,
		vec.GARCHPhi:              f.AR > 0,
		vec.GARCHTheta:            f.MA > 0,
		vec.GARCHOmega:            true,
		vec.GARCHAlpha:            f.Alphas > 0,
		vec.GARCHGamma:            f.Gammas > 0,
		vec.GARCHBeta:             f.Betas > 0,
		vec.GARCHShape + atNu:     shapes > atNu,
		vec.GARCHShape + atLambda: shapes > atLambda,
	}
	places := make([]int, 0, len(has))
	for place, present := range has {
		if present {
			places = append(places, place)
		}
	}
	return places
}

// moveTo sets the recursion's point, and returns the weights of the log-likelihood there.
func (k *stretched) moveTo(x []float64) (value vec.TermWeights) {
	point := &k.recursion.Point
	for i, place := range k.places {
		if place < vec.GARCHShape {
			point.Coefficients[place] = x[i]
		}
	}
	point.Density = k.density.constants(x)
	value, point.Shape = k.density.weights()
	return value
}

func (k *stretched) Eval(x, grad []float64) float64 {
	weights := k.moveTo(x)
	var slopes [vec.GARCHParams]float64
	var terms vec.Terms
	if grad == nil {
		terms = k.recursion.Value()
	} else {
		terms = k.recursion.Sum(&slopes)
	}
	logLik := weights.Of(&terms) - terms.LogDet/2
	if math.IsNaN(logLik) || math.IsInf(logLik, 0) {
		if k.staged == nil {
			k.staged = k.newStaged()
		}
		return k.staged.Eval(x, grad)
	}
	for i := range grad {
		grad[i] = slopes[k.places[i]]
	}
	return logLik
}

func (k *stretched) Scores(x []float64, dst [][]float64) {
	k.moveTo(x)
	k.recursion.Scores(k.places[:len(dst)], dst)
}

// GramOfScores makes the kernel an [mle.GramKernel].
func (k *stretched) GramOfScores(x, dst []float64) {
	k.moveTo(x)
	k.recursion.GramOfScores(k.places, dst)
}

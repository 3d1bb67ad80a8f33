package copula

import (
	"math"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/copula/internal/pair"
	"github.com/crudevol/crudevol/internal/engine/law"
	"github.com/crudevol/crudevol/internal/engine/mle"
	"github.com/crudevol/crudevol/internal/numeric/sym"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// The optimizer sees a copula as a vector. First come the parameters of dependence: ω, α and β under
// GAS, the correlations of more than two assets, or else the family's first parameter. The family's
// second parameter, if it has one, comes last.

// The bounds within which the optimizer searches. They keep clear of perfect dependence, where the
// density does not exist, and of the independence that Clayton's and Joe's formulas only approach.
const (
	maxFitRho          = 1 - 1e-9
	minFitClaytonTheta = 1e-6
	maxFitTheta        = 500
	minFitTail         = 1e-6
	maxFitTail         = 0.999
	maxFitAlpha        = 3
)

// typicalTheta is the scale on which the optimizer moves θ.
const typicalTheta = 4

// layout gives the names and bounds of the vector.
func (s spec) layout(sample mle.Sample) mle.Layout {
	var l mle.Layout
	switch {
	case s.isGAS:
		l = gasLayout()
	case s.dim > bivariate:
		for _, at := range sym.OffDiagonalPairs(s.dim) {
			name := sample.ParamName("rho", 1, at.J, at.I)
			l.Params = append(l.Params, rhoParam(name, sample.Values[at.I], sample.Values[at.J]))
		}
	case s.Kind.Elliptical():
		l.Params = []mle.Param{rhoParam("rho", sample.Values[0], sample.Values[1])}
	default:
		l.Params = archimedeanParams(s.Kind)
	}

	if s.Kind == pair.StudentT {
		nu := law.Shape{Family: law.StudentT}.Layout(sample)
		nu.Diagnostics = nil // a copula's ν has no effect on the variances
		return mle.Join(l, nu)
	}
	return l
}

// rhoParam describes the correlation of the normal scores a and b. The likelihood's peak is about
// 1 − ρ² wide, so near ±1 the optimizer must move ρ on that scale.
func rhoParam(name string, a, b []float64) mle.Param {
	const usualWidth = 0.01 // down to which a scale of one serves

	rho := vec.Dot(a, b) / math.Sqrt(vec.Dot(a, a)) / math.Sqrt(vec.Dot(b, b))
	p := mle.Bounded(name, -maxFitRho, maxFitRho)
	width := 1 - rho*rho
	if width < usualWidth {
		p.Origin = rho
		p.Scale = max(width, 1-maxFitRho)
	}
	return p
}

func gasLayout() mle.Layout {
	persistence := mle.Persistence{
		Of:   "the dependence",
		Eval: func(x []float64) float64 { return x[pair.BetaIndex] },
	}
	return mle.Layout{
		Params: []mle.Param{
			pair.OmegaIndex: mle.Free("omega", 1),
			pair.AlphaIndex: mle.Bounded("alpha", 0, maxFitAlpha),
			pair.BetaIndex:  mle.Bounded("beta", 0, crudevol.MaxPersistence),
		},
		Persistence: []mle.Persistence{persistence},
	}
}

// archimedeanParams describes the parameters of a constant Archimedean copula.
func archimedeanParams(kind pair.Kind) []mle.Param {
	switch kind {
	case pair.Clayton:
		return thetaParams(minFitClaytonTheta)
	case pair.Gumbel:
		return thetaParams(1)
	case pair.Frank:
		return thetaParams(-maxFitTheta)
	default:
		return []mle.Param{
			mle.Bounded("upper", minFitTail, maxFitTail),
			mle.Bounded("lower", minFitTail, maxFitTail),
		}
	}
}

func thetaParams(lowerBound float64) []mle.Param {
	return []mle.Param{{Name: "theta", Lower: lowerBound, Upper: maxFitTheta, Scale: typicalTheta}}
}

// values returns the parameters as the vector.
func (s spec) values() []float64 {
	var x []float64
	switch {
	case s.isGAS:
		x = []float64{s.gas.omega, s.gas.alpha, s.gas.beta}
	case s.dim > bivariate:
		for _, at := range sym.OffDiagonalPairs(s.dim) {
			x = append(x, s.corr[at.I][at.J])
		}
	default:
		x = []float64{s.Params.First}
	}

	if s.Kind.HasSecondParam() {
		x = append(x, s.Params.Second)
	}
	return x
}

// withValues is the inverse of values.
func (s spec) withValues(x []float64) spec {
	switch {
	case s.isGAS:
		s.gas = gasParams{omega: x[pair.OmegaIndex], alpha: x[pair.AlphaIndex], beta: x[pair.BetaIndex]}
	case s.dim > bivariate:
		s.corr = sym.Correlations(x, s.dim)
	default:
		s.Params.First = x[0]
	}

	if s.Kind.HasSecondParam() {
		s.Params.Second = x[len(x)-1]
	}
	return s
}

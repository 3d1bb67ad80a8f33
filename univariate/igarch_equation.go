package univariate

import (
	"fmt"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/engine/kernel"
	"github.com/crudevol/crudevol/internal/engine/law"
	"github.com/crudevol/crudevol/internal/engine/margin"
	"github.com/crudevol/crudevol/internal/engine/mle"
	"github.com/crudevol/crudevol/internal/engine/stepper"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// igarch is the variance equation of [IGARCH]. Its parameters have the places that they have in GARCH(1,1).
type igarch struct{ omega, alpha, startVariance float64 }

// asGARCH returns the equation with beta = 1 − alpha.
func (eq igarch) asGARCH() gjr {
	coefficients := lags{omega: eq.omega, alpha: []float64{eq.alpha}, beta: []float64{1 - eq.alpha}}
	return gjr{lags: coefficients, startVariance: eq.startVariance}
}

func (igarch) String() string                          { return "IGARCH" }
func (igarch) Check() error                            { return nil }
func (eq igarch) Values() []float64                    { return []float64{eq.omega, eq.alpha} }
func (igarch) Persistence(law.Shape) float64           { return 1 }
func (igarch) Nested() []margin.Volatility             { return nil }
func (eq igarch) reduce(law.Shape) margin.Volatility   { return eq.asGARCH() }
func (igarch) room(start []float64, _ float64) float64 { return start[garchOmega] }

func (igarch) With(x, e []float64) margin.Volatility {
	return igarch{omega: x[garchOmega], alpha: x[garchAlpha], startVariance: margin.MeanSquare(e)}
}

func (eq igarch) plusConstant(d float64) shiftable {
	eq.omega += d
	return eq
}

func (eq igarch) Recursion(shape law.Shape) (stepper.Covariance, error) {
	if !(eq.alpha >= 0 && eq.alpha <= 1) {
		return nil, fmt.Errorf("%w: Alpha is %v: it must be from 0 to 1", crudevol.ErrParams, eq.alpha)
	}
	return eq.asGARCH().Recursion(shape)
}

// Layout keeps the variance positive. The persistence is 1 whatever the parameters.
func (igarch) Layout(s mle.Sample, shape law.Shape) mle.Layout {
	own := mle.Layout{
		Params: []mle.Param{
			mle.Intercept(s.ParamName("omega", firstLag, onlyAsset), s.Variance[onlyAsset]),
			mle.Bounded(s.ParamName("alpha", firstLag, onlyAsset), 0, 1),
		},
		Persistence: []mle.Persistence{{Eval: func([]float64) float64 { return 1 }}},
	}
	return mle.Join(own, shape.Layout(s, onlyAsset))
}

// igarchStartAlphas are the start values of alpha, in groups from short memory to long.
var igarchStartAlphas = [][]float64{{0.7, 0.4}, {0.15, 0.07, 0.03}, {0.008}, {0}}

// Starts gives each alpha the omega at which the variance's floor, omega/alpha, is a share of the given one.
func (igarch) Starts(variance float64) [][][]float64 {
	const minAlpha = 1e-4 // for a slow trend, which has no floor
	var groups [][][]float64
	for _, alphas := range igarchStartAlphas {
		var group [][]float64
		for _, alpha := range alphas {
			floor := variance * (0.05 + alpha/2)
			group = append(group, []float64{floor * max(alpha, minAlpha), alpha})
		}
		groups = append(groups, group)
	}
	return groups
}

func (eq igarch) NewKernel(space *vec.Space, shape law.Shape) kernel.Variances {
	return eq.newShiftKernel(space, shape)
}

func (eq igarch) newShiftKernel(space *vec.Space, shape law.Shape) shiftKernel {
	return &igarchKernel{shiftKernel: eq.asGARCH().newShiftKernel(space, shape), dh: space.Rows(1)}
}

// igarchKernel is the kernel of GARCH(1,1), with the derivative in beta taken from that in alpha.
type igarchKernel struct {
	shiftKernel
	x, grad [garchParams]float64
	dh      [][]float64
}

func (k *igarchKernel) Run(x []float64, e [][]float64) [][]float64 {
	k.x = [garchParams]float64{garchOmega: x[garchOmega], garchAlpha: x[garchAlpha], garchBeta: 1 - x[garchAlpha]}
	return k.shiftKernel.Run(k.x[:], e)
}

func (k *igarchKernel) Adjoint(gh [][]float64, grad []float64, ge [][]float64) {
	clear(k.grad[:])
	k.shiftKernel.Adjoint(gh, k.grad[:], ge)
	grad[garchOmega] += k.grad[garchOmega]
	grad[garchAlpha] += k.grad[garchAlpha] - k.grad[garchBeta]
}

func (k *igarchKernel) Tangent(param int, de [][]float64) [][]float64 {
	switch param {
	case garchOmega:
		return k.shiftKernel.Tangent(param, de)
	case garchAlpha:
		clear(k.dh[0])
		addTangent(k.dh[0], 1, k.shiftKernel.Tangent(garchAlpha, de))
		addTangent(k.dh[0], -1, k.shiftKernel.Tangent(garchBeta, nil))
		return k.dh
	}
	return k.shiftKernel.Tangent(kernel.NoParam, de)
}

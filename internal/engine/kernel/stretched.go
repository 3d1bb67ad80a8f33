package kernel

import (
	"math"

	"github.com/crudevol/crudevol/internal/engine/mle"
	"github.com/crudevol/crudevol/internal/numeric/lanes"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// stretched is a model's whole kernel, where that is a generated recursion. It is an
// [mle.HessianKernel] and an [mle.GramKernel].
type stretched struct {
	*lanes.StretchRun

	// The stages decide where the recursion's value is not finite, as its range is narrower.
	newStaged func() mle.Kernel
	staged    mle.Kernel
}

// InStretches returns the kernel of a run whose data are loaded. staged makes a slower kernel of the same model.
func InStretches(run *lanes.StretchRun, staged func() mle.Kernel) mle.Kernel {
	return &stretched{StretchRun: run, newStaged: staged}
}

func (k *stretched) Eval(x, grad []float64) float64 { return k.EvalHessian(x, grad, nil) }

func (k *stretched) EvalHessian(x, grad, hessian []float64) float64 {
	logLik := k.StretchRun.Eval(x, grad, hessian)
	if vec.IsFinite(logLik) {
		return logLik
	}
	if k.staged == nil {
		k.staged = k.newStaged()
	}
	for i := range hessian {
		hessian[i] = math.NaN()
	}
	return k.staged.Eval(x, grad)
}

package univariate

import (
	"fmt"
	"math"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/engine/kernel"
	"github.com/crudevol/crudevol/internal/engine/law"
	"github.com/crudevol/crudevol/internal/engine/margin"
	"github.com/crudevol/crudevol/internal/engine/mle"
	"github.com/crudevol/crudevol/internal/engine/stepper"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// ewma is the variance equation of EWMA, and its own stepper.
type ewma struct{ decay, start float64 }

func (ewma) String() string                        { return "EWMA" }
func (ewma) Check() error                          { return nil }
func (w ewma) Values() []float64                   { return []float64{w.decay} }
func (ewma) With(x, e []float64) margin.Volatility { return ewma{x[0], margin.MeanSquare(e)} }
func (ewma) Persistence(law.Shape) float64         { return 1 }
func (ewma) Nested() []margin.Volatility           { return nil }
func (ewma) Starts(float64) [][][]float64          { return mle.DecayStarts() }
func (ewma) unconditional(law.Shape) float64       { return math.Inf(1) }
func (w ewma) steady() margin.Volatility           { return w }
func (w ewma) orders() (p, o, q int)               { return 1, 0, 1 }
func (w ewma) growth(_ int, z float64) float64     { return w.decay + (1-w.decay)*z*z }

func (w ewma) Recursion(law.Shape) (stepper.Covariance, error) {
	switch {
	case !(w.decay > 0 && w.decay < 1):
		return nil, fmt.Errorf("%w: Decay is %v: it must lie between 0 and 1", crudevol.ErrParams, w.decay)
	case !(w.start > 0):
		return nil, fmt.Errorf("%w: StartVariance is %v: it must be positive, as there is no unconditional variance to start from", crudevol.ErrParams, w.start)
	}
	return w, nil
}

func (w ewma) Start() []float64         { return []float64{w.start} }
func (w ewma) Step(memory, e []float64) { memory[0] = w.decay*memory[0] + (1-w.decay)*e[0]*e[0] }
func (ewma) Expect([]float64)           {}

func (ewma) Layout(s mle.Sample, shape law.Shape) mle.Layout {
	return mle.Join(mle.Decay(s.ParamName("decay", 1, 0)), shape.Layout(s, 0))
}

func (ewma) NewKernel(space *vec.Space, _ law.Shape) kernel.Variances {
	one := terms([]float64{0}, 0)
	return &ewmaKernel{garch: kernel.NewThreshold(1, space, one, nil, one), rest: space.Row()}
}

// ewmaKernel is that of GARCH(1,1) at omega = 0, alpha = 1 − decay and beta = decay.
type ewmaKernel struct {
	garch   kernel.Variances
	x, grad [3]float64
	rest    []float64
}

func (k *ewmaKernel) Run(x []float64, e [][]float64) [][]float64 {
	k.x = [3]float64{0, 1 - x[0], x[0]}
	return k.garch.Run(k.x[:], e)
}

func (k *ewmaKernel) Adjoint(gh [][]float64, grad []float64, ge [][]float64) {
	clear(k.grad[:])
	k.garch.Adjoint(gh, k.grad[:], ge)
	grad[0] += k.grad[2] - k.grad[1]
}

func (k *ewmaKernel) Tangent(param int, de [][]float64) [][]float64 {
	if param != 0 {
		return k.garch.Tangent(kernel.None, de)
	}
	copy(k.rest, k.garch.Tangent(1, nil)[0])
	dh := k.garch.Tangent(2, de)
	for t, v := range k.rest {
		dh[0][t] -= v
	}
	return dh
}

package univariate

import (
	"slices"

	"github.com/crudevol/crudevol/internal/engine/kernel"
	"github.com/crudevol/crudevol/internal/engine/law"
	"github.com/crudevol/crudevol/internal/engine/margin"
	"github.com/crudevol/crudevol/internal/engine/mle"
	"github.com/crudevol/crudevol/internal/engine/stepper"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// targeted is GARCH or GJR with the variance targeting of Engle and Mezrich (1996). Its parameters
// are theirs without omega, which makes the unconditional variance the mean squared residual s²:
//
//	omega = s²·(1 − persistence)
type targeted struct {
	free gjr

	// target is s² after With. Until then it is zero, and the equation keeps the omega that it was given.
	target float64
}

// withTargeting returns the equation with variance targeting, if that is asked for.
func (eq gjr) withTargeting(targeting bool) shiftable {
	if targeting {
		return targeted{free: eq}
	}
	return eq
}

// whole returns the equation with its omega.
func (eq targeted) whole(shape law.Shape) gjr {
	if eq.target > 0 {
		eq.free.omega = eq.target * (1 - eq.free.Persistence(shape))
	}
	return eq.free
}

// omegaWithGradient returns omega at the parameters x for the given target, and stores its gradient in grad.
func (eq targeted) omegaWithGradient(x []float64, shape law.Shape, target float64, grad []float64) float64 {
	whole := withOmega(0, x)
	gPersistence := make([]float64, len(whole))
	persistence := gjr{lags: eq.free.at(whole)}.persistenceWithGradient(shape.With(x), gPersistence)
	vec.Affine(grad, 0, -target, gPersistence[1:])
	return target * (1 - persistence)
}

// withOmega returns the parameters x of a targeted equation after the given omega.
func withOmega(omega float64, x []float64) []float64 { return append([]float64{omega}, x...) }

func (eq targeted) String() string                           { return eq.free.String() + " with variance targeting" }
func (eq targeted) Check() error                             { return eq.free.Check() }
func (eq targeted) Values() []float64                        { return eq.free.Values()[1:] }
func (eq targeted) Persistence(shape law.Shape) float64      { return eq.free.Persistence(shape) }
func (eq targeted) reduce(shape law.Shape) margin.Volatility { return eq.whole(shape) }
func (targeted) Targets() int                                { return 1 }
func (eq targeted) HasTargets() bool                         { return eq.target > 0 || eq.free.omega != 0 }

func (eq targeted) With(x, e []float64) margin.Volatility {
	return targeted{free: eq.free.With(withOmega(0, x), e).(gjr), target: margin.MeanSquare(e)}
}

func (eq targeted) Recursion(shape law.Shape) (stepper.Covariance, error) {
	return eq.whole(shape).Recursion(shape)
}

func (eq targeted) plusConstant(d float64) shiftable {
	eq.free.omega += d
	return eq
}

func (targeted) room(start []float64, variance float64) float64 {
	return variance * (1 - vec.Sum(start))
}

// Layout is that of the free equation without omega, on which none of its constraints depends.
func (eq targeted) Layout(s mle.Sample, shape law.Shape) mle.Layout {
	free := eq.free.Layout(s, shape)
	toFree := func(x []float64) []float64 {
		return withOmega(eq.omegaWithGradient(x, shape, s.Variance[onlyAsset], make([]float64, len(x))), x)
	}
	l := mapConditions(free, toFree, func(grad, gFree []float64) { vec.AddScaled(grad, 1, gFree[1:]) })
	l.Params = free.Params[1:]
	return l
}

func (eq targeted) Nested() []margin.Volatility {
	nested := eq.free.Nested()
	for i, simpler := range nested {
		nested[i] = targeted{free: simpler.(gjr)}
	}
	return nested
}

// Starts leaves out the slow trend, which would here be a constant variance.
func (eq targeted) Starts(variance float64) [][][]float64 {
	groups := eq.free.Starts(variance)
	groups = slices.DeleteFunc(groups, func(group [][]float64) bool { return vec.Sum(eq.free.at(group[0]).alpha) == 0 })
	for _, group := range groups {
		for i, start := range group {
			group[i] = start[1:]
		}
	}
	return groups
}

func (eq targeted) NewKernel(space *vec.Space, shape law.Shape) kernel.Variances {
	return eq.newShiftKernel(space, shape)
}

func (eq targeted) newShiftKernel(space *vec.Space, shape law.Shape) shiftKernel {
	params := eq.free.count() + len(shape.Values)
	return &targetedKernel{
		shiftKernel:  eq.free.newShiftKernel(space, shape),
		free:         eq.free,
		shape:        shape.With(shape.Values),
		x:            make([]float64, params),
		grad:         make([]float64, params),
		gPersistence: make([]float64, params),
		dh:           space.Rows(1),
	}
}

// targetedKernel is the free equation's kernel, with its derivatives taken on through omega:
//
//	dOmega = 2·(1 − persistence)·Σ e·de/n − s²·dPersistence
type targetedKernel struct {
	shiftKernel
	free  gjr
	shape law.Shape

	x, grad, gPersistence []float64 // in the free equation's parameters, and then the distribution's
	e                     []float64
	s2, persistence       float64
	dh                    [][]float64
}

func (k *targetedKernel) Run(x []float64, e [][]float64) [][]float64 {
	copy(k.x[1:], x)
	copy(k.shape.Values, k.shape.At(x).Values)
	k.free.lags = k.free.at(k.x)
	clear(k.gPersistence)
	k.persistence = k.free.persistenceWithGradient(k.shape, k.gPersistence)

	k.e = e[0]
	k.s2 = margin.MeanSquare(k.e)
	k.x[0] = k.s2 * (1 - k.persistence)
	return k.shiftKernel.Run(k.x, e)
}

// omegaByResiduals times e[t] is the derivative of omega in e[t].
func (k *targetedKernel) omegaByResiduals() float64 {
	return 2 * (1 - k.persistence) / float64(len(k.e))
}

func (k *targetedKernel) Adjoint(gh [][]float64, grad []float64, ge [][]float64) {
	clear(k.grad)
	k.shiftKernel.Adjoint(gh, k.grad, ge)
	gOmega := k.grad[0]
	vec.AddScaled(grad, 1, k.grad[1:])
	vec.AddScaled(grad, -gOmega*k.s2, k.gPersistence[1:])
	if ge != nil {
		vec.AddScaled(ge[0], gOmega*k.omegaByResiduals(), k.e)
	}
}

func (k *targetedKernel) Tangent(param int, de [][]float64) [][]float64 {
	var dOmega float64
	if param != kernel.NoParam {
		param++
		dOmega -= k.s2 * k.gPersistence[param]
	}
	if residualsMove(de) {
		dOmega += k.omegaByResiduals() * vec.Dot(k.e, de[0])
	}
	clear(k.dh[0])
	addTangent(k.dh[0], 1, k.shiftKernel.Tangent(param, de))
	addTangent(k.dh[0], dOmega, k.shiftKernel.Tangent(0, nil))
	return k.dh
}

package mle

import (
	"fmt"
	"math"
	"slices"

	"github.com/crudevol/crudevol/internal/numeric/lanes"
	"github.com/crudevol/crudevol/internal/numeric/vec"
	"github.com/crudevol/crudevol/internal/support/parallel"
)

// LaneKernel is a log-likelihood that is evaluated at several points at once, as a
// [lanes.Run] is. Like a Kernel, it is not safe for concurrent use.
type LaneKernel interface {
	// Eval stores the log-likelihood and the gradient at each of up to [lanes.Width] points. They
	// must not depend on the point's position or on the other points.
	Eval(x, grad [][]float64, values []float64)
}

// Lanes is a problem's offer of a LaneKernel. The zero value offers none.
type Lanes struct {
	// New is called at most once for each goroutine.
	New func() LaneKernel

	// MinPoints is the fewest climbs or points for which it is quicker than the Kernel: about
	// how many of the Kernel's evaluations one of its own costs. If that is more than
	// [lanes.Width], as it may be in plain Go, it is never used.
	MinPoints int

	// Information, if it is not nil, stores in dst, row by row, a quick approximation to one
	// observation's information at x. Climbs from many starts then begin with it, as the
	// scores could cost more than all their steps. It must be safe for concurrent use.
	Information func(x, dst []float64)
}

// takes reports whether the lanes are used for n points. That must not depend on how the
// points are shared among goroutines, as the two kernels differ by rounding.
func (l Lanes) takes(n int) bool {
	return l.New != nil && min(n, lanes.Width()) >= max(l.MinPoints, 1)
}

// HasLanes reports whether the problem offers a LaneKernel, so that its search can afford more starts.
func (p *Problem) HasLanes() bool { return p.Lanes.New != nil }

// batch is one goroutine's LaneKernel, made when it is first needed.
type batch struct {
	Lanes
	kernel LaneKernel
	x      [][]float64 // the parameters in each lane
}

func (b *batch) eval(x, grad [][]float64, values []float64) {
	if b.kernel == nil {
		b.kernel = b.New()
	}
	b.kernel.Eval(x, grad, values)
}

// BatchSize is the number of lanes, if they pay for so many climbs.
func (o *objective) BatchSize(climbs int) int {
	if !o.batch.takes(climbs) {
		return 0
	}
	return lanes.Width()
}

// EvalBatch is Eval with a point in each lane.
func (o *objective) EvalBatch(u, grad [][]float64, values []float64) {
	if o.batch.x == nil {
		o.batch.x = vec.Rows(lanes.Width(), len(o.x))
	}
	x := o.batch.x[:len(u)]
	for i := range x {
		o.scaling.toNatural(x[i], u[i])
	}
	o.batch.eval(x, grad, values)
	for i := range x {
		o.scaling.chainRule(grad[i], 1, 1/float64(o.observations), x[i])
		values[i] /= float64(o.observations)
	}
}

// evaluateInLanes returns the log-likelihood and its gradient at any number of points.
func (p *Problem) evaluateInLanes(d *Driver, x [][]float64) (values []float64, grad [][]float64, err error) {
	width := lanes.Width()
	values, grad = make([]float64, len(x)), vec.Rows(len(x), len(p.Params))
	batches := (len(x) + width - 1) / width
	workers := p.prepareWorkers(d, batches, max(p.Lanes.MinPoints, 1))
	err = parallel.For(d.ctx, workers, batches, func(worker, i int) error {
		from, to := i*width, min((i+1)*width, len(x))
		p.objectives[worker].batch.eval(x[from:to], grad[from:to], values[from:to])
		return nil
	})
	return values, grad, err
}

// negativeHessianInLanes is negativeHessian with the points of all the differences evaluated together.
func (d *Driver) negativeHessianInLanes(p *Problem, s *Step, free []int) ([][]float64, error) {
	var points [][]float64
	steps := make([]float64, len(s.X))
	for _, k := range free {
		steps[k] = p.Params[k].differenceStep(s.X[k], s.unit[k])
		above, below := slices.Clone(s.X), slices.Clone(s.X)
		above[k] += steps[k]
		below[k] -= steps[k]
		points = append(points, above, below)
	}
	values, grads, err := p.evaluateInLanes(d, points)
	if err != nil {
		return nil, err
	}

	normal := make([]float64, len(s.X))
	hessian := vec.Rows(len(s.X), len(s.X))
	for i, k := range free {
		lagrangian := func(x, grad []float64) (value float64) {
			switch x[k] {
			case points[2*i][k]:
				value = values[2*i]
				copy(grad, grads[2*i])
			case points[2*i+1][k]:
				value = values[2*i+1]
				copy(grad, grads[2*i+1])
			default: // the estimate itself, for a difference on one side
				value = p.Kernel().Eval(x, grad)
			}
			s.addConstraintSlopes(grad, x, normal, p.Observations)
			return value
		}
		differenceGradient(hessian[k], lagrangian, s.X, k, steps[k])
		negate(hessian[k])
	}
	return hessian, nil
}

// Zero stands, in the arguments of [WithZeros], for a parameter that the model does not have.
const Zero = -1

// WithZeros returns the LaneKernel of a model that restricts a larger one. The larger
// one's parameter j is the model's parameter from[j], or else 0. Several may be the same.
func WithZeros(larger LaneKernel, from []int) LaneKernel {
	rows := vec.Rows(2*lanes.MaxWidth, len(from))
	return &restricted{larger: larger, from: from, x: rows[:lanes.MaxWidth], grad: rows[lanes.MaxWidth:]}
}

type restricted struct {
	larger  LaneKernel
	from    []int
	x, grad [][]float64 // of the larger model
}

func (r *restricted) Eval(x, grad [][]float64, values []float64) {
	for lane := range x {
		for j, k := range r.from {
			if k != Zero {
				r.x[lane][j] = x[lane][k]
			}
		}
	}
	r.larger.Eval(r.x[:len(x)], r.grad[:len(x)], values)
	for lane := range x {
		clear(grad[lane])
		for j, k := range r.from {
			if k != Zero {
				grad[lane][k] += r.grad[lane][j]
			}
		}
	}
}

// CheckLanes returns an error unless the problem has a LaneKernel, and that gives the Kernel's
// log-likelihood and gradient at x, but for rounding. It is for tests.
func (p *Problem) CheckLanes(x []float64) error {
	const valueTol, slopeTol = 1e-12, 1e-9 // for each observation, in the optimizer's variables
	if p.Lanes.New == nil {
		return fmt.Errorf("the problem of %d parameters has no lanes", len(x))
	}
	values, grads := make([]float64, 1), vec.Rows(2, len(x))
	p.Lanes.New().Eval([][]float64{x}, grads[:1], values)
	want := p.Kernel().Eval(x, grads[1])

	periods := float64(p.Observations)
	if !(math.Abs(values[0]-want) <= valueTol*(periods+math.Abs(want))) {
		return fmt.Errorf("the lanes give the log-likelihood %v, and the kernel %v", values[0], want)
	}
	for k, param := range p.Params {
		size := periods/math.Abs(scaling(p.Params).slope(k, x)) + math.Abs(grads[1][k])
		if !(math.Abs(grads[0][k]-grads[1][k]) <= slopeTol*size) {
			return fmt.Errorf("the lanes give the slope %v in %s, and the kernel %v",
				grads[0][k], param.Name, grads[1][k])
		}
	}
	return nil
}

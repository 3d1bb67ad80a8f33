// Package mle is the one estimation driver. A model hands it a kernel, a layout
// of parameters and some starts; it owns scaling, fixed parameters, the search,
// the test of convergence, standard errors and warnings.
//
// Kernels and starts use the parameters as users see them, in the units of the
// data. Only the optimizer sees them scaled.
//
// A climb is one run of the optimizer from one start, and a peak is where it ends:
// a local maximum, if it converged. A [Step] is one stage of an estimator that has
// several, such as the margins or the correlations of DCC.
package mle

import (
	"github.com/crudevol/crudevol/internal/numeric/vec"
	"github.com/crudevol/crudevol/internal/support/parallel"
)

// Kernel is a log-likelihood on one sample. It owns its scratch space, so it
// allocates nothing after its first calls and is not safe for concurrent use.
type Kernel interface {
	// Eval returns the log-likelihood at x, and stores the gradient in grad
	// unless that is nil. Outside the model's domain the result is not finite.
	Eval(x, grad []float64) float64

	// Scores stores in dst[k][t] the derivative in x[k] of observation t's
	// log-likelihood.
	Scores(x []float64, dst [][]float64)
}

// GramKernel is a Kernel that can sum the outer products of its scores without storing them.
type GramKernel interface {
	// GramOfScores stores that sum at x in the square matrix dst.
	GramOfScores(x, dst []float64)
}

// HessianKernel is a Kernel that has analytic second derivatives.
type HessianKernel interface {
	// EvalHessian is Eval, and also stores the Hessian in the square matrix dst. That is NaN if it cannot be had.
	EvalHessian(x, grad, dst []float64) float64
}

// Problem is a likelihood to maximize. It keeps its kernels between calls, and
// must not be used by two calls at once.
type Problem struct {
	Layout
	Observations int
	NewKernel    func(space *vec.Space) Kernel

	// KernelIsParallel says that a kernel uses the workers that its space allows.
	KernelIsParallel bool

	// Lanes, if it is set, evaluates the same likelihood at several points at once.
	Lanes Lanes

	objectives []*objective
}

// SharedSpace returns a space whose kernels may use the driver's workers.
func (d *Driver) SharedSpace(periods int) *vec.Space {
	return &vec.Space{Len: periods, Workers: d.Workers, Team: parallel.TeamOf(d.ctx)}
}

// shareWorkers returns how many goroutines should share some tasks, each with a kernel of its
// own. That is one if the kernel shares out its own work, which takes far less memory.
func (p *Problem) shareWorkers(d *Driver, tasks int) int {
	if p.KernelIsParallel {
		space := p.objective(0).space
		space.Workers = d.Workers
		space.Team = parallel.TeamOf(d.ctx)
		return 1
	}
	return max(min(d.Workers, tasks), 1)
}

// prepareWorkers is shareWorkers for tasks of some evaluations each, and makes the kernels.
func (p *Problem) prepareWorkers(d *Driver, tasks, evaluations int) int {
	const (
		minParallelWork = 1e5 // less is sooner done than another kernel is made
		minCostInParams = 4   // an evaluation costs at least as much as with so many parameters
	)
	workers := p.shareWorkers(d, tasks)
	work := tasks * evaluations * p.Observations * max(len(p.Params), minCostInParams)
	if work < minParallelWork {
		workers = 1
	}
	p.objective(workers - 1)
	return workers
}

// release gives up the kernels' memory. They are made again if they are needed.
func (p *Problem) release() {
	for _, o := range p.objectives {
		o.space.Release()
	}
	p.objectives = nil
}

// IsShort is that of the [Sample].
func (p *Problem) IsShort() bool { return p.Observations < minLongSample }

// Kernel returns a kernel for use between searches, as in choosing starts.
func (p *Problem) Kernel() Kernel { return p.objective(0).kernel }

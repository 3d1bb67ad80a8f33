package mle

import (
	"math"
	"slices"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/numeric/sym"
	"github.com/crudevol/crudevol/internal/numeric/vec"
	"github.com/crudevol/crudevol/internal/support/parallel"
)

const (
	// maxUnit caps a parameter's natural size, in multiples of its scale.
	maxUnit = 10

	// minVariance is the normalized variance below which the binding constraints
	// determine a parameter, so that it has no standard error.
	minVariance = 1e-16

	// A finite difference steps by stepInUnits of a parameter's natural size, but for
	// a reciprocal parameter by at most maxRelativeStep of its value.
	stepInUnits     = 1e-5
	maxRelativeStep = 1e-4
)

// differentiate computes the step's scores, Hessian and their inverses.
//
// An estimate on a bound or a constraint is not asymptotically normal across it, so all
// is done on the directions that stay on them: the standard errors are those of the
// model with the binding restrictions imposed.
func (s *Step) differentiate(d *Driver, p *Problem, active activeSet, alone bool) error {
	periods := float64(p.Observations)
	free := active.freeParams()
	p.shareWorkers(d, 1)
	outerProduct := s.computeScores(p, alone)

	s.unit = make([]float64, len(s.X))
	for k := range s.unit {
		scale := math.Abs(scaling(s.Params).slope(k, s.X))
		s.unit[k] = min(math.Sqrt(periods/outerProduct[k][k]), maxUnit*scale)
	}

	hessian, err := d.negativeHessian(p, s, free)
	if err != nil {
		return err
	}
	freeKinked, _ := slices.BinarySearch(free, p.kinkedParams(s.X)) // they come first
	if freeKinked > 0 {
		smoothOverKinks(hessian, outerProduct, p.Kernel(), s.X, free[:freeKinked])
	}
	symmetrize(hessian)

	space := newSubspace(free, s.unit, periods, active.normals)
	var unidentified []int
	s.hessianInverse, unidentified = space.invert(hessian)
	var caveat string
	if s.flatnessSpreadsFromMean(unidentified) {
		freeOfMean, _ := slices.BinarySearch(free, s.MeanParams) // they come first
		givenMean := newSubspace(free[freeOfMean:], s.unit, periods, active.normals)
		inverse, stillUnidentified := givenMean.invert(hessian)
		if len(stillUnidentified) == 0 {
			space, s.hessianInverse, unidentified = givenMean, inverse, free[:freeOfMean]
			caveat = "; the other standard errors take the mean as given"
		}
	}
	s.outerInverse, _ = space.invert(outerProduct)
	s.hasStdErr = make([]bool, len(s.X))
	for _, k := range free {
		varies := s.hessianInverse[k][k] > minVariance*s.unit[k]*s.unit[k]/periods
		s.hasStdErr[k] = varies && !slices.Contains(unidentified, k)
	}
	if len(unidentified) > 0 {
		message := "the Hessian is singular: the data do not pin down " + s.names(unidentified) + caveat
		s.warn(crudevol.SingularHessian, unidentified, message)
	}
	return nil
}

// flatnessSpreadsFromMean reports whether the parameters along flat directions, which are in order, are
// both of the mean and not. Roots of the mean that nearly cancel then take the standard errors of the
// variances with them, although under symmetric errors the two parts are all but independent.
func (s *Step) flatnessSpreadsFromMean(unidentified []int) bool {
	return len(unidentified) > 0 && unidentified[0] < s.MeanParams && unidentified[len(unidentified)-1] >= s.MeanParams
}

// computeScores sets the step's scores, and returns the sum over periods of their outer product.
// A step that is alone keeps only that sum, if the kernel can give it.
func (s *Step) computeScores(p *Problem, alone bool) [][]float64 {
	n := len(s.X)
	products := make([]float64, n*n)
	if kernel, ok := p.Kernel().(GramKernel); ok && alone {
		kernel.GramOfScores(s.X, products)
		s.outerProduct = rowsOf(products, n)
		return s.outerProduct
	}

	s.space = vec.NewSpace(p.Observations)
	s.scores = s.space.Scratch(n)
	p.Kernel().Scores(s.X, s.scores)
	vec.Gram(products, s.scores)
	return rowsOf(products, n)
}

// rowsOf returns the rows of a square matrix of order n, which share its elements.
func rowsOf(square []float64, n int) [][]float64 {
	return slices.AppendSeq(make([][]float64, 0, n), slices.Chunk(square, n))
}

// symmetrize replaces a square matrix by the mean of itself and its transpose.
func symmetrize(a [][]float64) {
	for _, at := range sym.Pairs(len(a)) {
		a[at.I][at.J] = (a[at.I][at.J] + a[at.J][at.I]) / 2
		a[at.J][at.I] = a[at.I][at.J]
	}
}

// negativeHessian returns the negative Hessian of the Lagrangian in the free
// parameters. Unless the kernel has it, it is found by central differences of the analytic
// gradient. For T observations, constraints c and their multipliers λ, that gradient is
//
//	∇logLik + T·Σ λ[j]·∇c[j]
func (d *Driver) negativeHessian(p *Problem, s *Step, free []int) ([][]float64, error) {
	const evaluationsPerRow = 2
	if hessian := s.analyticNegativeHessian(p, free); hessian != nil {
		return hessian, nil
	}
	if p.Lanes.takes(evaluationsPerRow * len(free)) {
		return d.negativeHessianInLanes(p, s, free)
	}
	workers := p.prepareWorkers(d, len(free), evaluationsPerRow)
	hessian := vec.Rows(len(s.X), len(s.X))
	centre := p.besideKinks(s)
	err := parallel.For(d.ctx, workers, len(free), func(worker, i int) error {
		normal := make([]float64, len(s.X))
		lagrangian := func(x, grad []float64) float64 {
			value := p.objectives[worker].kernel.Eval(x, grad)
			s.addConstraintSlopes(grad, x, normal, p.Observations)
			return value
		}

		k := free[i]
		h := p.Params[k].differenceStep(s.X[k], s.unit[k])
		differenceGradient(hessian[k], lagrangian, centre, k, h)
		negate(hessian[k])
		return nil
	})
	return hessian, err
}

// analyticNegativeHessian is negativeHessian by the kernel's own second derivatives, or nil if it has none.
// Only the constraints that bind are differenced.
func (s *Step) analyticNegativeHessian(p *Problem, free []int) [][]float64 {
	kernel, ok := p.Kernel().(HessianKernel)
	if !ok {
		return nil
	}
	n := len(s.X)
	square := make([]float64, n*n)
	kernel.EvalHessian(s.X, nil, square)
	if !vec.Finite(square) {
		return nil
	}
	negate(square)
	hessian := rowsOf(square, n)
	if !anyBinds(s.climb.Multipliers) {
		return hessian
	}

	row, normal := make([]float64, n), make([]float64, n)
	ofConstraints := func(x, grad []float64) float64 {
		clear(grad)
		s.addConstraintSlopes(grad, x, normal, p.Observations)
		return 0
	}
	for _, k := range free {
		differenceGradient(row, ofConstraints, s.X, k, p.Params[k].differenceStep(s.X[k], s.unit[k]))
		vec.AddScaled(hessian[k], -1, row)
	}
	return hessian
}

// addConstraintSlopes turns the likelihood's gradient at x into the Lagrangian's. normal is scratch space.
func (s *Step) addConstraintSlopes(grad, x, normal []float64, observations int) {
	for j, lambda := range s.climb.Multipliers {
		if lambda > 0 {
			clear(normal)
			s.Constraints[j].Eval(x, normal)
			vec.AddScaled(grad, lambda*float64(observations), normal)
		}
	}
}

// differenceGradient stores in dst the derivative of an analytic gradient in x[k], by a
// central difference with the step h. If the function exists on only one side of x the
// difference is taken on that side, and if on neither dst is zero.
func differenceGradient(dst []float64, eval func(x, grad []float64) float64, x []float64, k int, h float64) {
	moved := slices.Clone(x)
	grad := make([]float64, len(x))
	var width float64
	clear(dst)
	for _, sign := range []float64{1, -1} {
		moved[k] = x[k] + sign*h
		value := eval(moved, grad)
		if !vec.IsFinite(value) || !vec.Finite(grad) {
			moved[k] = x[k]
			eval(moved, grad)
		}
		vec.AddScaled(dst, sign, grad)
		width += sign * (moved[k] - x[k])
	}
	if width > 0 {
		vec.Affine(dst, 0, 1/width, dst)
	}
}

// differenceStep returns the step of a finite difference at x, given the natural size of a change.
func (p Param) differenceStep(x, unit float64) float64 {
	if p.Reciprocal {
		return min(stepInUnits*unit, maxRelativeStep*x)
	}
	return stepInUnits * unit
}

func negate(x []float64) { vec.Affine(x, 0, -1, x) }

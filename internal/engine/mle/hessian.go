package mle

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/numeric/sym"
	"github.com/crudevol/crudevol/internal/numeric/vec"
	"github.com/crudevol/crudevol/internal/support/parallel"
)

// flat is the eigenvalue of the normalized Hessian below which a direction
// counts as not identified. Differencing leaves errors of about 1e-10.
const flat = 1e-8

// differentiate computes the step's scores, Hessian and their inverses.
//
// An estimate on an edge is not asymptotically normal across it, so all is done
// on the directions that stay on the edges: the standard errors are those of
// the model with the binding restrictions imposed.
func (s *Step) differentiate(d *Driver, p *Problem, e edges) error {
	n, periods := len(s.X), float64(p.Observations)
	p.share(d, 1)
	s.space = vec.NewSpace(p.Observations)
	s.scores = s.space.Rows(n)
	p.Kernel().Scores(s.X, s.scores)
	products := make([]float64, n*n)
	vec.Gram(products, s.scores)
	outer := slices.Collect(slices.Chunk(products, n))
	var free []int
	for k, held := range e.held {
		if !held {
			free = append(free, k)
		}
	}

	// unit[k] is the change in parameter k that moves one observation's
	// log-likelihood by about one, or less if the parameter hardly matters.
	unit := make([]float64, n)
	for k := range unit {
		unit[k] = min(math.Sqrt(periods/outer[k][k]), 10*math.Abs(scaling(s.Params).slope(k, s.X)))
	}
	s.unit = unit
	hessian, err := d.negativeHessian(p, s, free, unit)
	if err != nil {
		return err
	}

	if kinked, _ := slices.BinarySearch(free, p.kinked(s.X)); kinked > 0 {
		spanKinks(hessian, outer, p.Kernel(), s.X, free[:kinked])
	}
	for _, at := range sym.Below(n) {
		hessian[at.I][at.J] = (hessian[at.I][at.J] + hessian[at.J][at.I]) / 2
		hessian[at.J][at.I] = hessian[at.I][at.J]
	}

	space := newSubspace(free, unit, periods, e.normals)
	var lost []int
	s.inverse, lost = space.invert(hessian)
	s.outerInv, _ = space.invert(outer)
	s.known = make([]bool, n)
	for _, k := range free {
		s.known[k] = !slices.Contains(lost, k) && s.inverse[k][k] > 1e-16*unit[k]*unit[k]/periods
	}
	if len(lost) > 0 {
		s.warn(crudevol.SingularHessian, lost, "the Hessian is singular: the data do not pin down "+s.names(lost))
	}
	return nil
}

// negativeHessian returns the negative Hessian of the Lagrangian in the free
// parameters, by central differences of the analytic gradient.
func (d *Driver) negativeHessian(p *Problem, s *Step, free []int, unit []float64) ([][]float64, error) {
	workers := p.workers(d, len(free), 2)
	hessian := vec.Rows(len(s.X), len(s.X))
	err := parallel.For(d.ctx, workers, len(free), func(worker, i int) error {
		k, normal := free[i], make([]float64, len(s.X))
		lagrangian := func(x, grad []float64) float64 {
			value := p.objectives[worker].kernel.Eval(x, grad)
			for j, lambda := range s.climb.Multipliers {
				if lambda > 0 {
					clear(normal)
					p.Constraints[j].Eval(x, normal)
					vec.AddScaled(grad, lambda*float64(p.Observations), normal)
				}
			}
			return value
		}
		difference(hessian[k], lagrangian, s.X, k, p.Params[k], unit[k])
		vec.Affine(hessian[k], 0, -1, hessian[k])
		return nil
	})
	return hessian, err
}

// difference stores in dst the derivative of an analytic gradient in x[k], whose
// description is p and whose natural size is unit. If the function exists on
// only one side of x the difference is taken on that side, and if on neither
// dst is zero.
func difference(dst []float64, eval func(x, grad []float64) float64, x []float64, k int, p Param, unit float64) {
	h := p.nudge(x[k], unit)
	moved, grad := slices.Clone(x), make([]float64, len(x))
	var width float64
	clear(dst)
	for _, sign := range []float64{1, -1} {
		moved[k] = x[k] + sign*h
		if value := eval(moved, grad); value-value != 0 || !vec.Finite(grad) {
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

// nudge returns the step of a difference at x, given the natural size of a change.
func (p Param) nudge(x, unit float64) float64 {
	if p.Reciprocal {
		return min(1e-5*unit, 1e-4*x)
	}
	return 1e-5 * unit
}

// subspace is the set of directions in which an estimate is free to move, in
// coordinates that make an information matrix about the identity.
type subspace struct {
	free  []int
	scale []float64  // of each parameter
	basis *mat.Dense // orthonormal columns; nil if there are none
}

func newSubspace(free []int, unit []float64, periods float64, normals [][]float64) subspace {
	s := subspace{free: free, scale: make([]float64, len(unit))}
	vec.Affine(s.scale, 0, 1/math.Sqrt(periods), unit)

	// Gram-Schmidt on the normals and then the axes: what the axes add is the basis.
	var spanned [][]float64
	extend := func(v []float64) {
		whole := vec.Dot(v, v)
		for range 2 {
			for _, b := range spanned {
				vec.AddScaled(v, -vec.Dot(v, b), b)
			}
		}
		if rest := vec.Dot(v, v); rest > 1e-12*whole {
			vec.Affine(v, 0, 1/math.Sqrt(rest), v)
			spanned = append(spanned, v)
		}
	}
	for _, normal := range normals {
		v := make([]float64, len(free))
		for i, k := range free {
			v[i] = normal[k] * s.scale[k]
		}
		extend(v)
	}
	blocked := len(spanned)
	for i, axis := range vec.Rows(len(free), len(free)) {
		axis[i] = 1
		extend(axis)
	}
	if len(spanned) > blocked {
		s.basis = mat.NewDense(len(free), len(spanned)-blocked, nil)
		for j, b := range spanned[blocked:] {
			s.basis.SetCol(j, b)
		}
	}
	return s
}

// invert returns the inverse of an information matrix on the subspace, less any
// directions in which it is flat or negative, and the parameters that move
// along those.
func (s subspace) invert(information [][]float64) (inverse [][]float64, lost []int) {
	inverse = vec.Rows(len(information), len(information))
	if s.basis == nil {
		return inverse, nil
	}
	scaled := mat.NewDense(len(s.free), len(s.free), nil)
	for i, a := range s.free {
		for j, b := range s.free {
			scaled.Set(i, j, information[a][b]*s.scale[a]*s.scale[b])
		}
	}
	var half, reduced, vectors, directions mat.Dense
	half.Mul(scaled, s.basis)
	reduced.Mul(s.basis.T(), &half)
	raw := reduced.RawMatrix()
	var eigen mat.EigenSym
	if !vec.Finite(raw.Data) || !eigen.Factorize(mat.NewSymDense(raw.Rows, raw.Data), true) {
		return inverse, s.free
	}
	eigen.VectorsTo(&vectors)
	directions.Mul(s.basis, &vectors)

	values := eigen.RawValues()
	for i, a := range s.free {
		var share float64 // of parameter a that lies in flat directions
		for m, v := range directions.RawRowView(i) {
			if values[m] < flat {
				share += v * v
				continue
			}
			for j, b := range s.free {
				inverse[a][b] += v * directions.At(j, m) / values[m] * s.scale[a] * s.scale[b]
			}
		}
		if share > 1e-6 {
			lost = append(lost, a)
		}
	}
	return inverse, lost
}

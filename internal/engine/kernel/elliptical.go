package kernel

import (
	"slices"

	"github.com/crudevol/crudevol/internal/engine/law"
	"github.com/crudevol/crudevol/internal/numeric/sym"
	"github.com/crudevol/crudevol/internal/numeric/vec"
	"github.com/crudevol/crudevol/internal/support/parallel"
)

// Elliptical is the normal or Student t log density of several assets' residuals,
// given a series for each packed element of their covariance matrix.
type Elliptical struct {
	*Radial

	// GE and GH are set by Value: each period's partial derivatives in the
	// residuals and in the packed covariances.
	GE, GH [][]float64

	det []float64 // for two assets

	// For more, the periods are taken a stretch at a time, by workers with a sweeper each.
	density  vec.Density
	e, h     [][]float64
	sums     [][2]float64 // each stretch's Σ W·Q and Σ ln|H|
	sweepers []*sweeper
	task     func(worker, i int)
}

const (
	width   = len(vec.Block{})
	stretch = 8 * width
)

// sweeper holds a stretch of periods' matrices, each with its residuals as a last row.
type sweeper struct {
	*Elliptical
	matrices [][]vec.Block
	column   []vec.Block
	pivots   []float64
}

// NewElliptical returns the stage for dim assets.
func NewElliptical(family law.Family, dim int, space *vec.Space) *Elliptical {
	d := &Elliptical{Radial: NewRadial(family, dim, space), GE: space.Rows(dim), GH: space.Rows(sym.Size(dim))}
	if dim == 2 {
		d.det = space.Row()
	} else {
		d.sums, d.task = make([][2]float64, (space.Len+stretch-1)/stretch), d.stretch
	}
	return d
}

// Value returns the sum over the periods, or NaN if a determinant or a pivot is not positive.
func (d *Elliptical) Value(x []float64, e, h [][]float64) float64 {
	if d.density, d.e, d.h = d.Radial.density(x), e, h; d.dim == 2 {
		return d.sum(d.density.Pair(d.Q, d.det, d.GE, d.GH, e, h)) - vec.SumLog(d.det)/2
	}
	workers := min(max(d.space.Workers, 1), len(d.sums))
	for len(d.sweepers) < workers {
		size := sym.Size(d.dim + 1)
		matrices := slices.Collect(slices.Chunk(make([]vec.Block, size*stretch/width), size))
		d.sweepers = append(d.sweepers, &sweeper{Elliptical: d, matrices: matrices, column: make([]vec.Block, d.dim+1)})
	}
	parallel.Each(workers, len(d.sums), d.task)
	var weighted, logDet float64
	for _, sums := range d.sums {
		weighted, logDet = weighted+sums[0], logDet+sums[1]
	}
	return d.sum(weighted) - logDet/2
}

func (d *Elliptical) stretch(worker, i int) {
	var weighted float64
	s, from, to := d.sweepers[worker], i*stretch, min((i+1)*stretch, len(d.Q))
	s.pivots = s.pivots[:0]
	s.gather(0, d.h, from, to)
	s.gather(len(d.h), d.e, from, to)
	for t := from; t < to; t += width {
		weighted += s.block(s.matrices[(t-from)/width], d.Q[t:min(t+width, to)])
	}
	s.scatter(0, d.GH, from, to)
	s.scatter(len(d.h), d.GE, from, to)
	d.sums[i] = [2]float64{weighted, vec.SumLog(s.pivots)}
}

// block replaces a matrix and its residuals by the derivatives in them, stores q, and returns Σ W·Q.
func (s *sweeper) block(matrix []vec.Block, q []float64) (weighted float64) {
	u, corner := matrix[len(s.h):][:s.dim], &matrix[len(matrix)-1]
	*corner = vec.Block{}
	for k := range s.dim {
		s.sweep(matrix, k, len(q))
	}

	// The matrix now holds −H⁻¹, u = H⁻¹e and −q. The derivative in H is
	// (w·uu′ − H⁻¹)/2, and a packed element off the diagonal stands for two.
	var minusW vec.Block
	for t := range q {
		q[t], minusW[t] = -corner[t], -s.density.Weight(-corner[t])
		weighted -= minusW[t] * q[t]
	}
	vec.SubtractOuter(matrix, u, &minusW)
	for i := range u {
		own := &matrix[sym.Size(i)+i]
		for t, w := range &minusW {
			own[t] *= 0.5
			u[i][t] *= w
		}
	}
	return weighted
}

// sweep applies the sweep operator (Goodnight 1979) for row k, and notes the pivots.
// With that row cleared and −1 in the pivot's place, it is one update of rank one.
func (s *sweeper) sweep(matrix []vec.Block, k, periods int) {
	at := sym.Size(k)
	for i := range s.column {
		s.column[i], matrix[at] = matrix[at], vec.Block{}
		if at++; i >= k {
			at += i
		}
	}
	var inverse vec.Block
	s.pivots = append(s.pivots, s.column[k][:periods]...)
	for t, pivot := range s.column[k][:periods] {
		inverse[t], s.column[k][t] = 1/pivot, -1
	}
	vec.SubtractOuter(matrix, s.column, &inverse)
}

// gather and scatter copy between series and the matrices' elements from the first given.
// The last block may be short.
func (s *sweeper) gather(first int, series [][]float64, from, to int) {
	for m, v := range series {
		b := 0
		for v = v[from:to]; len(v) >= width; v, b = v[width:], b+1 {
			block := vec.Block(v)
			s.matrices[b][first+m] = block
		}
		if len(v) > 0 {
			last := s.matrices[b][first+m][:]
			clear(last[copy(last, v):])
		}
	}
}

func (s *sweeper) scatter(first int, series [][]float64, from, to int) {
	for m, v := range series {
		b := 0
		for v = v[from:to]; len(v) >= width; v, b = v[width:], b+1 {
			block := s.matrices[b][first+m]
			*(*vec.Block)(v) = block
		}
		if len(v) > 0 {
			copy(v, s.matrices[b][first+m][:])
		}
	}
}

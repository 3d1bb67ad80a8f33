package kernel

import (
	"github.com/crudevol/crudevol/internal/engine/law"
	"github.com/crudevol/crudevol/internal/numeric/sym"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// Elliptical is the normal or Student t log density of several assets' residuals,
// given a series for each packed element of their covariance matrix H. With u = H⁻¹e
// and W as in a Radial, it and its adjoint are
//
//	ℓ = radial(e′u) − ln|H|/2
//	ge = −W·u,   gH = (W·uu′ − H⁻¹)/2
//
// where a packed element off the diagonal counts twice.
type Elliptical struct {
	*Radial

	// GE and GH are set by Value: each period's partial derivatives in the
	// residuals and in the packed covariances.
	GE, GH [][]float64

	density vec.Density
	e, h    [][]float64

	det []float64 // |H|, for two assets

	// For more, the periods are taken a chunk at a time, by workers with a sweeper each.
	sums     []chunkSums
	sweepers []*sweeper
	task     func(worker, i int) // sumChunk, kept so that Value allocates nothing
}

// chunkSums are the sums over one chunk's periods.
type chunkSums struct {
	wq     float64 // Σ W·q
	logDet float64 // Σ ln|H|
}

const (
	// blockLen is the number of periods whose matrices are inverted side by side.
	blockLen = len(vec.Block{})

	// A chunk of periods is one worker's task.
	blocksPerChunk = 8
	chunkLen       = blocksPerChunk * blockLen
)

// NewElliptical returns the stage for dim assets.
func NewElliptical(family law.Family, dim int, space *vec.Space) *Elliptical {
	d := &Elliptical{Radial: NewRadial(family, dim, space), GE: space.Scratch(dim), GH: space.Scratch(sym.Size(dim))}
	if dim == 2 {
		d.det = space.Row()
		return d
	}
	chunks := (space.Len + chunkLen - 1) / chunkLen
	d.sums = make([]chunkSums, chunks)
	d.task = d.sumChunk
	return d
}

// Value returns the sum over the periods, or NaN if a determinant or a pivot is not positive.
func (d *Elliptical) Value(x []float64, e, h [][]float64) float64 {
	d.density = d.constants(x)
	d.e, d.h = e, h
	if d.dim == 2 {
		sumWQ := d.density.Bivariate(d.Q, d.det, d.GE, d.GH, e, h)
		return d.sum(sumWQ) - vec.SumLog(d.det)/2
	}

	workers := min(max(d.space.Workers, 1), len(d.sums))
	for len(d.sweepers) < workers {
		d.sweepers = append(d.sweepers, newSweeper(d.dim, blocksPerChunk, &d.density))
	}
	d.space.Each(len(d.sums), d.task)

	var total chunkSums
	for _, sums := range d.sums {
		total.wq += sums.wq
		total.logDet += sums.logDet
	}
	return d.sum(total.wq) - total.logDet/2
}

// sumChunk stores the sums and the derivatives of chunk i.
func (d *Elliptical) sumChunk(worker, i int) {
	from := i * chunkLen
	to := min(from+chunkLen, len(d.Q))
	lastRow := len(d.h) // where the residuals begin in a bordered matrix
	s := d.sweepers[worker]
	s.pivots = s.pivots[:0]
	s.gather(0, d.h, from, to)
	s.gather(lastRow, d.e, from, to)

	var sumWQ float64
	for t := from; t < to; t += blockLen {
		matrix := s.matrices[(t-from)/blockLen]
		sumWQ += s.differentiate(matrix, d.Q[t:min(t+blockLen, to)])
	}

	s.scatter(0, d.GH, from, to)
	s.scatter(lastRow, d.GE, from, to)
	d.sums[i] = chunkSums{wq: sumWQ, logDet: vec.SumLog(s.pivots)}
}

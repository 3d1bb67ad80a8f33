package kernel

import (
	"math"

	"github.com/crudevol/crudevol/internal/law"
	"github.com/crudevol/crudevol/internal/sym"
	"github.com/crudevol/crudevol/internal/vec"
)

// Elliptical is the normal or Student t log density of several assets' residuals,
// given a series for each packed element of their covariance matrix.
type Elliptical struct {
	*Radial

	// GE and GH are set by Value: each period's partial derivatives in the
	// residuals and in the packed covariances.
	GE, GH [][]float64

	det []float64 // for two assets

	// For more: a block of periods' matrices, each with its residuals as a last row.
	matrix, column []vec.Block
	pivots         []float64
}

// NewElliptical returns the stage for dim assets.
func NewElliptical(family law.Family, dim int, space *vec.Space) *Elliptical {
	d := &Elliptical{Radial: NewRadial(family, dim, space), GE: space.Rows(dim), GH: space.Rows(sym.Size(dim))}
	if dim == 2 {
		d.det = space.Row()
	} else {
		d.matrix, d.column, d.pivots = make([]vec.Block, sym.Size(dim+1)), make([]vec.Block, dim+1), make([]float64, 0, 1024+dim*len(vec.Block{}))
	}
	return d
}

// Value returns the sum over the periods, or NaN if a determinant or a pivot is not positive.
func (d *Elliptical) Value(x []float64, e, h [][]float64) float64 {
	density := d.density(x)
	if d.dim == 2 {
		return d.sum(density.Pair(d.Q, d.det, d.GE, d.GH, e, h)) - vec.SumLog(d.det)/2
	}
	var logDet, weighted float64
	d.pivots = d.pivots[:0]
	for from := 0; from < len(d.Q) && !math.IsNaN(logDet); from += len(vec.Block{}) {
		weighted += d.block(&density, e, h, from)
		if len(d.pivots) >= 1024 {
			logDet, d.pivots = logDet+vec.SumLog(d.pivots), d.pivots[:0]
		}
	}
	return d.sum(weighted) - (logDet+vec.SumLog(d.pivots))/2
}

// block does the periods that begin at from, and returns their Σ W·Q.
func (d *Elliptical) block(density *vec.Density, e, h [][]float64, from int) (weighted float64) {
	periods, size := min(len(vec.Block{}), len(d.Q)-from), len(h)
	u, corner := d.matrix[size:][:d.dim], &d.matrix[size+d.dim]
	gather(d.matrix, h, from)
	gather(u, e, from)
	*corner = vec.Block{}
	for k := range d.dim {
		d.sweep(k, periods)
	}

	// The matrix now holds −H⁻¹, u = H⁻¹e and −q. The derivative in H is
	// (w·uu′ − H⁻¹)/2, and a packed element off the diagonal stands for two.
	var minusW vec.Block
	for t, minusQ := range corner[:periods] {
		d.Q[from+t], minusW[t] = -minusQ, -density.Weight(-minusQ)
		weighted += minusW[t] * minusQ
	}
	vec.SubtractOuter(d.matrix, u, &minusW)
	for i := range u {
		own := &d.matrix[sym.Size(i)+i]
		for t, w := range &minusW {
			own[t] *= 0.5
			u[i][t] *= w
		}
	}
	scatter(d.GH, d.matrix, from)
	scatter(d.GE, u, from)
	return weighted
}

// sweep applies the sweep operator (Goodnight 1979) for row k, and notes the pivots.
// With that row cleared and −1 in the pivot's place, it is one update of rank one.
func (d *Elliptical) sweep(k, periods int) {
	at := sym.Size(k)
	for i := range d.column {
		d.column[i], d.matrix[at] = d.matrix[at], vec.Block{}
		if at++; i >= k {
			at += i
		}
	}
	var inverse vec.Block
	d.pivots = append(d.pivots, d.column[k][:periods]...)
	for t, pivot := range d.column[k][:periods] {
		inverse[t], d.column[k][t] = 1/pivot, -1
	}
	vec.SubtractOuter(d.matrix, d.column, &inverse)
}

// gather and scatter copy between blocks and series. The last block may be short.
func gather(blocks []vec.Block, series [][]float64, from int) {
	for m, s := range series {
		if s = s[from:]; len(s) >= len(blocks[m]) {
			block := vec.Block(s)
			blocks[m] = block
		} else {
			clear(blocks[m][copy(blocks[m][:], s):])
		}
	}
}

func scatter(series [][]float64, blocks []vec.Block, from int) {
	for m, s := range series {
		if block := blocks[m]; len(s)-from >= len(block) {
			*(*vec.Block)(s[from:]) = block
		} else {
			copy(s[from:], blocks[m][:])
		}
	}
}

package kernel

import (
	"slices"

	"github.com/crudevol/crudevol/internal/numeric/sym"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// sweeper inverts the covariance matrices of a chunk of periods for an Elliptical. Each is
// packed, and bordered by its residuals. Sweeping the rows of H turns
//
//	| H   e |          | −H⁻¹   u |
//	| e′  0 |   into   |  u′   −q |,   with u = H⁻¹e and q = e′u.
type sweeper struct {
	*Elliptical
	matrices [][]vec.Block // one for each block of periods
	column   []vec.Block   // the one being swept
	pivots   []float64     // whose product is that of the chunk's determinants
}

func newSweeper(d *Elliptical) *sweeper {
	size := sym.Size(d.dim + 1)
	memory := make([]vec.Block, size*blocksPerChunk)
	return &sweeper{
		Elliptical: d,
		matrices:   slices.Collect(slices.Chunk(memory, size)),
		column:     make([]vec.Block, d.dim+1),
	}
}

// differentiate replaces a block's H and e by the derivatives in them, stores q, and returns Σ W·q.
func (s *sweeper) differentiate(matrix []vec.Block, q []float64) (sumWQ float64) {
	u := matrix[len(s.h):][:s.dim]
	corner := &matrix[len(matrix)-1]
	*corner = vec.Block{}
	for k := range s.dim {
		s.sweep(matrix, k, len(q))
	}

	var minusW vec.Block
	for t := range q {
		distance := -corner[t]
		q[t] = distance
		minusW[t] = -s.density.Weight(distance)
		sumWQ -= minusW[t] * distance
	}

	// W·uu′ − H⁻¹ is gH off the diagonal, and twice gH on it.
	vec.SubtractOuter(matrix, u, &minusW)
	for i := range u {
		diagonal := &matrix[sym.Size(i)+i]
		for t, w := range &minusW {
			diagonal[t] *= 0.5
			u[i][t] *= w
		}
	}
	return sumWQ
}

// sweep applies the sweep operator (Goodnight 1979) for row k, and notes the pivots.
// With that row cleared and −1 in the pivot's place, it is one update of rank one.
func (s *sweeper) sweep(matrix []vec.Block, k, periods int) {
	// A packed column runs along row k as far as the diagonal, and then down the rows.
	at := sym.Size(k)
	for i := range s.column {
		s.column[i] = matrix[at]
		matrix[at] = vec.Block{}
		at++
		if i >= k {
			at += i
		}
	}

	var inverse vec.Block
	pivots := s.column[k][:periods]
	s.pivots = append(s.pivots, pivots...)
	for t, pivot := range pivots {
		inverse[t] = 1 / pivot
		pivots[t] = -1
	}
	vec.SubtractOuter(matrix, s.column, &inverse)
}

// gather copies some periods of the series into the matrices' elements from first on.
// A short last block is padded with zeros.
func (s *sweeper) gather(first int, series [][]float64, from, to int) {
	for m, whole := range series {
		rest := whole[from:to]
		b := 0
		for ; len(rest) >= blockLen; b++ {
			block := vec.Block(rest) // by way of a variable, the copy is inlined
			s.matrices[b][first+m] = block
			rest = rest[blockLen:]
		}
		if len(rest) > 0 {
			last := s.matrices[b][first+m][:]
			copied := copy(last, rest)
			clear(last[copied:])
		}
	}
}

// scatter is the inverse of gather.
func (s *sweeper) scatter(first int, series [][]float64, from, to int) {
	for m, whole := range series {
		rest := whole[from:to]
		b := 0
		for ; len(rest) >= blockLen; b++ {
			block := s.matrices[b][first+m]
			*(*vec.Block)(rest) = block
			rest = rest[blockLen:]
		}
		if len(rest) > 0 {
			copy(rest, s.matrices[b][first+m][:])
		}
	}
}

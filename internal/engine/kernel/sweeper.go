package kernel

import (
	"slices"

	"github.com/crudevol/crudevol/internal/numeric/sym"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// sweeper inverts the covariance matrices of blocks of periods, for a Radial density. Each is
// packed, and bordered by its residuals. Sweeping the rows of H turns
//
//	| H   e |          | −H⁻¹   u |
//	| e′  0 |   into   |  u′   −q |,   with u = H⁻¹e and q = e′u.
type sweeper struct {
	dim         int
	density     *vec.Density
	matrices    [][]vec.Block // one for each block of periods
	column      []vec.Block   // the one being swept
	blockPivots []vec.Block
	pivots      []float64 // whose product is that of the chunk's determinants
}

func newSweeper(dim, blocks int, density *vec.Density) *sweeper {
	size := sym.Size(dim + 1)
	memory := make([]vec.Block, size*blocks)
	return &sweeper{
		dim:         dim,
		density:     density,
		matrices:    slices.Collect(slices.Chunk(memory, size)),
		blockPivots: make([]vec.Block, dim),
		column:      make([]vec.Block, dim+1),
	}
}

// differentiate replaces a block's H and e by the derivatives in them, stores q, and returns Σ W·q.
func (s *sweeper) differentiate(matrix []vec.Block, q []float64) (sumWQ float64) {
	u := matrix[sym.Size(s.dim):][:s.dim]
	corner := &matrix[len(matrix)-1]
	*corner = vec.Block{}
	vec.Sweep(matrix, s.column, s.blockPivots)
	s.pivots = appendLive(s.pivots, s.blockPivots, len(q))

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
		diagonal, ge := &matrix[sym.Size(i)+i], &u[i]
		for t, w := range &minusW {
			diagonal[t] *= 0.5
			ge[t] *= w
		}
	}
	return sumWQ
}

// appendLive appends the first lanes of each block to a list.
func appendLive(list []float64, blocks []vec.Block, lanes int) []float64 {
	if lanes == blockLen {
		return append(list, vec.Flat(blocks)...)
	}
	for i := range blocks {
		list = append(list, blocks[i][:lanes]...)
	}
	return list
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

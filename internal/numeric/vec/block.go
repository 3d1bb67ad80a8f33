package vec

import "unsafe"

// Block is one element of the matrices of eight periods, which are worked on side by side.
type Block [blockLen]float64

const blockLen = 8

// Flat returns the numbers of the blocks as one series, in the same memory.
func Flat(blocks []Block) []float64 {
	return unsafe.Slice(&blocks[0][0], len(blocks)*blockLen)
}

// SubtractOuter takes scale·x·x′ from the symmetric matrices m, packed row by row.
func SubtractOuter(m, x []Block, scale *Block) {
	m = m[:len(x)*(len(x)+1)/2]
	if level != Plain && len(x) > 0 {
		subtractOuterVector(&m[0][0], &x[0][0], &scale[0], len(x))
		return
	}
	for i := range x {
		var weight Block
		for k, v := range &x[i] {
			weight[k] = scale[k] * v
		}
		for j := range x[:i+1] {
			element, other := &m[j], &x[j]
			for k, w := range &weight {
				element[k] -= w * other[k]
			}
		}
		m = m[i+1:] // on to the next row
	}
}

// Sweep applies the sweep operator (Goodnight 1979) for all but the last row of the packed matrices m,
// and stores the pivots. With a row cleared and −1 in the pivot's place, its sweep is one update of
// rank one. column is scratch space, with an element for each row.
func Sweep(m, column, pivots []Block) {
	n := len(column)
	m, pivots = m[:n*(n+1)/2], pivots[:n-1]
	if level != Plain {
		sweepVector(&m[0][0], &column[0][0], &pivots[0][0], n)
		return
	}
	for k := range pivots {
		// A packed column runs along row k as far as the diagonal, and then down the rows.
		at := k * (k + 1) / 2
		for i := range column {
			column[i] = m[at]
			m[at] = Block{}
			at++
			if i >= k {
				at += i
			}
		}

		var inverse Block
		for t, pivot := range &column[k] {
			pivots[k][t] = pivot
			inverse[t] = 1 / pivot
			column[k][t] = -1
		}
		SubtractOuter(m, column, &inverse)
	}
}

// OuterAdjoint adds to dst the derivatives in x, given those g in the packed products x[i]·x[j].
func OuterAdjoint(dst, g, x []Block) {
	dst, g = dst[:len(x)], g[:len(x)*(len(x)+1)/2]
	if level != Plain && len(x) > 0 {
		outerAdjointVector(&dst[0][0], &g[0][0], &x[0][0], len(x))
		return
	}
	for i := range x {
		var alongRow Block
		for j := range x[:i+1] {
			own, other, column := &x[i], &x[j], &dst[j]
			for k, slope := range &g[j] {
				alongRow[k] += slope * other[k]
				column[k] += slope * own[k]
			}
		}
		for k, sum := range &alongRow {
			dst[i][k] += sum
		}
		g = g[i+1:]
	}
}

// Shocks holds the discounted sum S of the past products of a vector x, less their mean, and its
// derivative in the discount b. All are symmetric matrices, packed row by row:
//
//	S[t+1] = x[t]·x[t]′ − Mean + b·S[t],   DS[t+1] = S[t] + b·DS[t]
type Shocks struct {
	S, DS []Block
	Mean  []float64
}

// ShockProducts are Σ g·S and Σ g·DS over the elements of some matrices g. The assembly writes them in this order.
type ShockProducts struct{ S, DS Block }

// Advance stores the products with g, and then moves on by a period.
func (s *Shocks) Advance(x []Block, b float64, g []Block, with *ShockProducts) {
	size := len(x) * (len(x) + 1) / 2
	sums, slopes, mean := s.S[:size], s.DS[:size], s.Mean[:size]
	g = g[:size]
	if level != Plain {
		advanceShocksVector(&sums[0][0], &slopes[0][0], &g[0][0], &x[0][0], &mean[0], &with.S[0], b, len(x))
		return
	}
	*with = ShockProducts{}
	m := 0
	for i := range x {
		for j := range x[:i+1] {
			sum, slope, centre := &sums[m], &slopes[m], mean[m]
			own, other := &x[i], &x[j]
			for k, weight := range &g[m] {
				with.S[k] += weight * sum[k]
				with.DS[k] += weight * slope[k]
				slope[k] = sum[k] + b*slope[k]
				sum[k] = own[k]*other[k] - centre + b*sum[k]
			}
			m++
		}
	}
}

// Combine sets the matrices dst, of n rows, to Mean + a·S.
func (s *Shocks) Combine(dst []Block, n int, a float64) {
	size := n * (n + 1) / 2
	dst = dst[:size]
	sums, mean := s.S[:size], s.Mean[:size]
	if level != Plain {
		combineShocksVector(&dst[0][0], &sums[0][0], &mean[0], a, n)
		return
	}
	for m, centre := range mean {
		element := &dst[m]
		for k, sum := range &sums[m] {
			element[k] = centre + a*sum
		}
	}
}

package vec

const numberBytes = 8

// StripLen is how many columns CombineRows takes at a time.
const StripLen = 16

// CombineRows sets dst[j] to Σ weights[k]·rows[k·stride + j], which is a vector times a small matrix. It is
// quickest if rows goes on for a StripLen after the last element that is needed.
func CombineRows(dst, weights, rows []float64, stride int) {
	const minProducts = 32 // fewer do not repay the call of the assembly
	if level == Plain || len(dst)*len(weights) < minProducts {
		combineRowsPlain(dst, weights, rows, stride)
		return
	}
	lastRow := (len(weights) - 1) * stride
	for from := 0; from < len(dst); from += StripLen {
		switch {
		case lastRow+from+StripLen > len(rows):
			combineRowsPlain(dst[from:], weights, rows[from:], stride)
			return
		case from+StripLen <= len(dst):
			combineRowsVector(weights, &rows[from], &dst[from], stride*numberBytes)
		default:
			var strip [StripLen]float64
			combineRowsVector(weights, &rows[from], &strip[0], stride*numberBytes)
			copy(dst[from:], strip[:])
		}
	}
}

// combineRowsPlain takes three columns at a time, so that three sums are under way.
func combineRowsPlain(dst, weights, rows []float64, stride int) {
	j := 0
	for ; j+3 <= len(dst); j += 3 {
		var s0, s1, s2 float64
		for k, w := range weights {
			three := rows[k*stride+j:][:3]
			s0 += w * three[0]
			s1 += w * three[1]
			s2 += w * three[2]
		}
		dst[j], dst[j+1], dst[j+2] = s0, s1, s2
	}
	for ; j < len(dst); j++ {
		var sum float64
		for k, w := range weights {
			sum += w * rows[k*stride+j]
		}
		dst[j] = sum
	}
}

// Strided is a small matrix, whose element (i, j) is Data[i·Stride + j].
type Strided struct {
	Rows, Columns, Stride int
	Data                  []float64
}

// PaddedLen returns the least number of columns, from n up, at which AddProduct is quickest.
func PaddedLen(n int) int {
	if level == Plain {
		return n
	}
	return (n + blockLen - 1) / blockLen * blockLen
}

// AddProduct adds left·right to a matrix whose rows begin a stride apart in dst. Neither factor may be
// empty, or overlap dst. The rows of dst may run into each other where those of right are padded with zeros.
// An infinite element of either factor may make any of dst NaN.
func AddProduct(dst []float64, stride int, left, right *Strided) {
	if level == Plain || right.Columns%blockLen != 0 {
		addProductPlain(dst, stride, left, right)
		return
	}

	// The assembly checks no bounds.
	_ = dst[(left.Rows-1)*stride+right.Columns-1]
	_ = left.Data[(left.Rows-1)*left.Stride+left.Columns-1]
	_ = right.Data[(left.Columns-1)*right.Stride+right.Columns-1]
	for from := 0; from < right.Columns; from += blockLen {
		addProductVector(left.row(0), &right.Data[from], &dst[from],
			left.Rows, left.Stride*numberBytes, right.Stride*numberBytes, stride*numberBytes)
	}
}

// addProductPlain takes two rows of right at a time, so that each sum is stored half as often.
func addProductPlain(dst []float64, stride int, left, right *Strided) {
	for k := 0; k < left.Columns; k += 2 {
		next := min(k+1, left.Columns-1)
		first := right.row(k)
		second := right.row(next)[:len(first)]
		for i := range left.Rows {
			weights, sums := left.row(i), dst[i*stride:][:len(first)]
			ofFirst, ofSecond := weights[k], weights[next]
			if next == k {
				ofSecond = 0
			}
			for j := range sums {
				sums[j] += ofFirst*first[j] + ofSecond*second[j]
			}
		}
	}
}

func (m *Strided) row(i int) []float64 { return m.Data[i*m.Stride:][:m.Columns] }

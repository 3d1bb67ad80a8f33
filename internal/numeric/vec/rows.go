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

func combineRowsPlain(dst, weights, rows []float64, stride int) {
	clear(dst)
	addCombinedRows(dst, weights, rows, stride)
}

// addCombinedRows takes three columns at a time, so that three sums are under way.
func addCombinedRows(dst, weights, rows []float64, stride int) {
	j := 0
	for ; j+3 <= len(dst); j += 3 {
		s0, s1, s2 := dst[j], dst[j+1], dst[j+2]
		for k, w := range weights {
			three := rows[k*stride+j:][:3]
			s0 += w * three[0]
			s1 += w * three[1]
			s2 += w * three[2]
		}
		dst[j], dst[j+1], dst[j+2] = s0, s1, s2
	}
	for ; j < len(dst); j++ {
		sum := dst[j]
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

func (m Strided) row(i int) []float64 { return m.Data[i*m.Stride:][:m.Columns] }

// AddProduct adds left·right to dst, which must overlap neither. None may be empty.
func AddProduct(dst, left, right Strided) {
	_, _, _ = dst.row(dst.Rows-1), left.row(dst.Rows-1), right.row(left.Columns-1) // the assembly checks no bounds
	from := 0
	for ; level != Plain && from+blockLen <= min(dst.Columns, right.Columns); from += blockLen {
		addProductVector(left.row(0), &right.Data[from], &dst.Data[from],
			dst.Rows, left.Stride*numberBytes, right.Stride*numberBytes, dst.Stride*numberBytes)
	}
	if from == dst.Columns {
		return
	}
	for i := range dst.Rows {
		addCombinedRows(dst.row(i)[from:], left.row(i), right.Data[from:], right.Stride)
	}
}

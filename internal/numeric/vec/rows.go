package vec

// StripLen is how many columns CombineRows takes at a time.
const StripLen = 16

// CombineRows sets dst[j] to Σ weights[k]·rows[k·stride + j], which is a vector times a small matrix. It is
// quickest if rows goes on for a StripLen after the last element that is needed.
func CombineRows(dst, weights, rows []float64, stride int) {
	const minProducts, numberBytes = 32, 8 // fewer do not repay the call of the assembly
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

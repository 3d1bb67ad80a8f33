package vec

// Block is one element of the matrices of eight periods, which are worked on side by side.
type Block [8]float64

// SubtractOuter takes scale·x·x′ from the symmetric matrices m, packed row by row.
func SubtractOuter(m, x []Block, scale *Block) {
	m = m[:len(x)*(len(x)+1)/2]
	if vectorized && len(x) > 0 {
		subtractOuterAVX2(&m[0][0], &x[0][0], &scale[0], len(x))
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

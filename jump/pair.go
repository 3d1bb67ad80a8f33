package jump

// The places of the elements of a packed symmetric 2×2 matrix.
const (
	at00 = iota
	at10
	at11
	packedSize
)

func pack(m [2][2]float64) [packedSize]float64 {
	return [packedSize]float64{at00: m[0][0], at10: m[1][0], at11: m[1][1]}
}

func unpack(m [packedSize]float64) [2][2]float64 {
	return [2][2]float64{{m[at00], m[at10]}, {m[at10], m[at11]}}
}

// determinant returns that of a packed matrix.
func determinant(m []float64) float64 { return m[at00]*m[at11] - m[at10]*m[at10] }

// positiveDefinite reports whether a packed matrix is so.
func positiveDefinite(m []float64) bool { return m[at00] > 0 && m[at00]*m[at11] > m[at10]*m[at10] }

func symmetric(m [2][2]float64) bool { return m[0][1] == m[1][0] }
func diagonal(m [2][2]float64) bool  { return m[0][1] == 0 && m[1][0] == 0 }

func toRows(m [2][2]float64) [][]float64 { return [][]float64{m[0][:], m[1][:]} }

func fromRows(rows [][]float64) [2][2]float64 {
	return [2][2]float64{[2]float64(rows[0]), [2]float64(rows[1])}
}

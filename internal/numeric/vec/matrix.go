package vec

// Matrix couples three series, or two if its last row and column are zero.
type Matrix [3][3]float64

// Transposed returns m′.
func (m *Matrix) Transposed() Matrix {
	return Matrix{
		{m[0][0], m[1][0], m[2][0]},
		{m[0][1], m[1][1], m[2][1]},
		{m[0][2], m[1][2], m[2][2]},
	}
}

// apply returns m·x.
func (m *Matrix) apply(x0, x1, x2 float64) (y0, y1, y2 float64) {
	return m[0][0]*x0 + m[0][1]*x1 + m[0][2]*x2,
		m[1][0]*x0 + m[1][1]*x1 + m[1][2]*x2,
		m[2][0]*x0 + m[2][1]*x1 + m[2][2]*x2
}

// times returns m·n.
func (m *Matrix) times(n *Matrix) (out Matrix) {
	for j := range out {
		out[0][j], out[1][j], out[2][j] = m.apply(n[0][j], n[1][j], n[2][j])
	}
	return out
}

// addOuter adds x·y′ to m.
func (m *Matrix) addOuter(x *[3]float64, y0, y1, y2 float64) {
	for i, v := range x {
		m[i][0] += v * y0
		m[i][1] += v * y1
		m[i][2] += v * y2
	}
}

// direction is the step in time from one period of a recursion to the next.
type direction int

const (
	forward  direction = 1
	backward direction = -1
)

// matrixPowers holds b, b² and so on, by which the assembly runs a recursion a vector of periods at a time.
type matrixPowers [wideLanes]Matrix

// set stores the powers that a series of n periods needs, and returns their address for the assembly.
func (p *matrixPowers) set(b *Matrix, n int) *float64 {
	p[0] = *b
	for i := 1; i < laneCount(n); i++ {
		p[i] = p[i-1].times(b)
	}
	return &p[0][0][0]
}

// Recur adds m·y[t−1] to y[t], for t rising from 1, where y is two series or, unless y2 is nil, three.
func (m *Matrix) Recur(y0, y1, y2 []float64) {
	n := vectorLen(len(y0))
	if n > 0 {
		var table matrixPowers
		weights := table.set(m, n)
		if y2 == nil {
			recur2Vector(y0[:n], y1, nil, weights)
		} else {
			recur3Vector(y0[:n], y1, y2, weights)
		}
	}
	m.recurFrom(y0, y1, y2, max(n-1, 0), forward)
}

// RecurBack adds m′·y[t+1] to y[t], for t falling. It is the transpose, or adjoint, of Recur.
func (m *Matrix) RecurBack(y0, y1, y2 []float64) {
	transposed := m.Transposed()
	rest := len(y0) - vectorLen(len(y0))
	if rest < len(y0) {
		var table matrixPowers
		weights := table.set(&transposed, len(y0))
		if y2 == nil {
			recurBack2Vector(y0[rest:], y1[rest:], nil, weights)
		} else {
			recurBack3Vector(y0[rest:], y1[rest:], y2[rest:], weights)
		}
	}
	transposed.recurFrom(y0, y1, y2, min(rest, len(y0)-1), backward)
}

// recurFrom runs the recursion on from a period that is finished.
func (m *Matrix) recurFrom(y0, y1, y2 []float64, finished int, dir direction) {
	if len(y0) == 0 {
		return
	}
	// As unsigned numbers, one comparison finds either end of the series.
	periods := uint(len(y0))
	step := int(dir)

	u0, u1 := y0[finished], y1[finished]
	if y2 == nil {
		for t := finished + step; uint(t) < periods; t += step {
			next0 := y0[t] + m[0][0]*u0 + m[0][1]*u1
			next1 := y1[t] + m[1][0]*u0 + m[1][1]*u1
			u0, u1 = next0, next1
			y0[t], y1[t] = u0, u1
		}
		return
	}

	u2 := y2[finished]
	for t := finished + step; uint(t) < periods; t += step {
		u0, u1, u2 = m.apply(u0, u1, u2)
		u0 += y0[t]
		u1 += y1[t]
		u2 += y2[t]
		y0[t], y1[t], y2[t] = u0, u1, u2
	}
}

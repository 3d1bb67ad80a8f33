package vec

// Matrix couples three series, or two if its last row and column are zero.
type Matrix [3][3]float64

// Transposed returns m′.
func (m *Matrix) Transposed() Matrix {
	return Matrix{{m[0][0], m[1][0], m[2][0]}, {m[0][1], m[1][1], m[2][1]}, {m[0][2], m[1][2], m[2][2]}}
}

func (m *Matrix) apply(x0, x1, x2 float64) (y0, y1, y2 float64) {
	return m[0][0]*x0 + m[0][1]*x1 + m[0][2]*x2, m[1][0]*x0 + m[1][1]*x1 + m[1][2]*x2, m[2][0]*x0 + m[2][1]*x1 + m[2][2]*x2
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

// scanTable holds, for each element of a matrix, the three vectors by which the
// assembly runs its recursion four periods at a time: within pairs of periods,
// between the two pairs, and from the period before them.
type scanTable [3][3][3][4]float64

func (s *scanTable) set(b *Matrix, back bool) *float64 {
	b2 := b.times(b)
	b3, b4 := b2.times(b), b2.times(&b2)
	for i := range b {
		for j, one := range b[i] {
			if two, three, four := b2[i][j], b3[i][j], b4[i][j]; back {
				s[i][j] = [3][4]float64{{one, 0, one, 0}, {two, one, 0, 0}, {four, three, two, one}}
			} else {
				s[i][j] = [3][4]float64{{0, one, 0, one}, {0, 0, one, two}, {one, two, three, four}}
			}
		}
	}
	return &s[0][0][0][0]
}

// Recur is the function Recur for two series or, unless y2 is nil, three.
func (m *Matrix) Recur(y0, y1, y2 []float64) {
	var table scanTable
	n := lanes(len(y0))
	if n > 0 && y2 == nil {
		recur2AVX2(y0[:n], y1, nil, table.set(m, false))
	} else if n > 0 {
		recur3AVX2(y0[:n], y1, y2, table.set(m, false))
	}
	m.carry(y0, y1, y2, max(n-1, 0), 1)
}

// RecurBack is the transpose of Recur.
func (m *Matrix) RecurBack(y0, y1, y2 []float64) {
	var table scanTable
	rest, b := len(y0)-lanes(len(y0)), m.Transposed()
	if rest < len(y0) && y2 == nil {
		recurBack2AVX2(y0[rest:], y1[rest:], nil, table.set(&b, true))
	} else if rest < len(y0) {
		recurBack3AVX2(y0[rest:], y1[rest:], y2[rest:], table.set(&b, true))
	}
	b.carry(y0, y1, y2, min(rest, len(y0)-1), -1)
}

// carry runs the recursion on from period t, which is finished.
func (m *Matrix) carry(y0, y1, y2 []float64, t, step int) {
	if len(y0) == 0 {
		return
	}
	u0, u1 := y0[t], y1[t]
	if y2 == nil {
		for t += step; uint(t) < uint(len(y0)); t += step {
			u0, u1 = y0[t]+m[0][0]*u0+m[0][1]*u1, y1[t]+m[1][0]*u0+m[1][1]*u1
			y0[t], y1[t] = u0, u1
		}
		return
	}
	u2 := y2[t]
	for t += step; uint(t) < uint(len(y0)); t += step {
		u0, u1, u2 = m.apply(u0, u1, u2)
		u0, u1, u2 = u0+y0[t], u1+y1[t], u2+y2[t]
		y0[t], y1[t], y2[t] = u0, u1, u2
	}
}

// Outer is the recursion of three series on the products v = (e₀², e₀e₁, e₁²) of two:
//
//	h[t+1] = Const + Feed·v[t] + Back·h[t]
type Outer struct {
	Const      [3]float64
	Feed, Back Matrix
}

// outerInput is what the assembly reads of an Outer.
type outerInput struct {
	Outer
	first [3]float64
	table scanTable
}

// Run sets the rest of h from its first period. If diagonal is set, both matrices
// must be so.
func (r *Outer) Run(h, e [][]float64, diagonal bool) {
	head := min(aligned, len(h[0])) - 1
	r.runPlain(h, e, 0, head)
	end := head + lanes(len(h[0])-1-head)
	if in := (outerInput{Outer: *r, first: [3]float64{h[0][head], h[1][head], h[2][head]}}); end > head && diagonal {
		outerDiagonalAVX2(e[0][head:end], e[1][head:], h[0][head+1:], h[1][head+1:], h[2][head+1:], &in.Const[0])
	} else if end > head {
		in.table.set(&r.Back, false)
		outerAVX2(e[0][head:end], e[1][head:], h[0][head+1:], h[1][head+1:], h[2][head+1:], &in.Const[0])
	}
	r.runPlain(h, e, end, len(h[0])-1)
}

// runPlain sets the periods of h after from, up to and including to.
func (r *Outer) runPlain(h, e [][]float64, from, to int) {
	e0, e1, h0, h1, h2 := e[0], e[1], h[0], h[1], h[2]
	u0, u1, u2 := h0[from], h1[from], h2[from]
	for t := from; t < to; t++ {
		v0, v1, v2 := r.Feed.apply(e0[t]*e0[t], e0[t]*e1[t], e1[t]*e1[t])
		u0, u1, u2 = r.Back.apply(u0, u1, u2)
		u0, u1, u2 = u0+(v0+r.Const[0]), u1+(v1+r.Const[1]), u2+(v2+r.Const[2])
		h0[t+1], h1[t+1], h2[t+1] = u0, u1, u2
	}
}

// Adjoint adds to ge the effect of a function's partial derivatives g in h. It returns the
// derivatives in the coefficients, of which only the diagonals count if diagonal is set,
// and the total ones in the first period of h.
func (r *Outer) Adjoint(g, ge, h, e [][]float64, diagonal bool) (d Outer, first [3]float64) {
	last := len(g[0]) - 1
	rest, feed, back := last-lanes(last), r.Feed.Transposed(), r.Back.Transposed()
	in := outerInput{Outer: Outer{Feed: feed, Back: back}}
	g0, g1, g2, e0, e1 := g[0], g[1], g[2], e[0], e[1]
	if rest < last {
		var sums [24]float64
		if diagonal {
			outerBackDiagonalAVX2(g0[rest+1:], g1[rest+1:], g2[rest+1:], ge[0][rest:], ge[1][rest:], h[0][rest:], h[1][rest:], h[2][rest:], e0[rest:], e1[rest:], &in.Const[0], &sums[0])
		} else {
			in.table.set(&back, true)
			outerBackAVX2(g0[rest+1:], g1[rest+1:], g2[rest+1:], ge[0][rest:], ge[1][rest:], h[0][rest:], h[1][rest:], h[2][rest:], e0[rest:], e1[rest:], &in.Const[0], &sums[0])
		}
		d.Const = [3]float64(sums[:])
		for i := range 3 {
			d.Feed[i], d.Back[i] = [3]float64(sums[3+3*i:]), [3]float64(sums[12+3*i:])
		}
		first = [3]float64(sums[21:])
	}
	for t := rest; ; t-- {
		l0, l1, l2 := back.apply(first[0], first[1], first[2])
		if first = [3]float64{l0 + g0[t], l1 + g1[t], l2 + g2[t]}; t == 0 {
			return d, first
		}
		y0, y1 := e0[t-1], e1[t-1]
		v0, v1, v2 := feed.apply(first[0], first[1], first[2])
		ge[0][t-1] += 2*v0*y0 + v1*y1
		ge[1][t-1] += v1*y0 + 2*v2*y1
		d.Const = [3]float64{d.Const[0] + first[0], d.Const[1] + first[1], d.Const[2] + first[2]}
		d.Feed.addOuter(&first, y0*y0, y0*y1, y1*y1)
		d.Back.addOuter(&first, h[0][t-1], h[1][t-1], h[2][t-1])
	}
}

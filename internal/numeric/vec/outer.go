package vec

// Outer is the recursion of three series on the outer product v = (e₀², e₀e₁, e₁²) of two,
// as in a bivariate BEKK or DCC model:
//
//	h[t+1] = Const + Input·v[t] + Feedback·h[t]
type Outer struct {
	Const           [3]float64
	Input, Feedback Matrix
}

// outerInput is what the assembly reads, in this order, to run an Outer.
type outerInput struct {
	Outer
	first [3]float64   // h in the period before the assembly's first
	table matrixPowers // of Feedback, unless that is diagonal
}

// outerOutput is what the assembly of the adjoint writes, in this order.
type outerOutput struct {
	grad  Outer
	total [3]float64 // the total derivatives in the earliest h that it reached
}

// Run sets the rest of h from its first period. If diagonal is set, both matrices
// must be so.
func (r *Outer) Run(h, e [][]float64, diagonal bool) {
	// The assembly sets the periods after start, up to and including end.
	last := len(h[0]) - 1
	start := min(laneCount(last)-1, last)
	end := start + vectorLen(last-start)

	r.runPlain(h, e, 0, start)
	if end > start {
		r.runVector(h, e, start, end, diagonal)
	}
	r.runPlain(h, e, end, last)
}

// runPlain sets the periods of h after from, up to and including to.
func (r *Outer) runPlain(h, e [][]float64, from, to int) {
	e0, e1 := e[0], e[1]
	h0, h1, h2 := h[0], h[1], h[2]
	u0, u1, u2 := h0[from], h1[from], h2[from]
	for t := from; t < to; t++ {
		fed0, fed1, fed2 := r.Input.apply(e0[t]*e0[t], e0[t]*e1[t], e1[t]*e1[t])
		u0, u1, u2 = r.Feedback.apply(u0, u1, u2)
		u0 += fed0 + r.Const[0]
		u1 += fed1 + r.Const[1]
		u2 += fed2 + r.Const[2]
		h0[t+1], h1[t+1], h2[t+1] = u0, u1, u2
	}
}

// runVector is runPlain in assembly.
func (r *Outer) runVector(h, e [][]float64, from, to int, diagonal bool) {
	in := outerInput{Outer: *r, first: [3]float64{h[0][from], h[1][from], h[2][from]}}
	e0, e1 := e[0][from:to], e[1][from:]
	h0, h1, h2 := h[0][from+1:], h[1][from+1:], h[2][from+1:]
	if diagonal {
		outerDiagonalVector(e0, e1, h0, h1, h2, &in.Const[0])
		return
	}
	in.table.set(&r.Feedback, len(e0))
	outerVector(e0, e1, h0, h1, h2, &in.Const[0])
}

// Adjoint adds to ge the effect of a function's partial derivatives g in h. With λ for the
// total derivatives in h,
//
//	λ[t] = g[t] + Feedback′·λ[t+1],   ge[t] += (∂v[t]/∂e[t])′·Input′·λ[t+1]
//
// It returns the derivatives in the coefficients, which are Σ λ[t+1], Σ λ[t+1]·v[t]′ and
// Σ λ[t+1]·h[t]′, and λ[0]. If diagonal is set, only the diagonals of the matrices count.
func (r *Outer) Adjoint(g, ge, h, e [][]float64, diagonal bool) (d Outer, lambda [3]float64) {
	transposed := Outer{Input: r.Input.Transposed(), Feedback: r.Feedback.Transposed()}
	last := len(g[0]) - 1
	rest := last - vectorLen(last) // the periods left to the plain loop
	if rest < last {
		out := transposed.adjointVector(g, ge, h, e, rest, diagonal)
		d, lambda = out.grad, out.total
	}

	g0, g1, g2 := g[0], g[1], g[2]
	e0, e1 := e[0], e[1]
	for t := rest; ; t-- {
		carried0, carried1, carried2 := transposed.Feedback.apply(lambda[0], lambda[1], lambda[2])
		lambda = [3]float64{carried0 + g0[t], carried1 + g1[t], carried2 + g2[t]}
		if t == 0 {
			return d, lambda
		}

		x0, x1 := e0[t-1], e1[t-1]
		gv0, gv1, gv2 := transposed.Input.apply(lambda[0], lambda[1], lambda[2])
		ge[0][t-1] += 2*gv0*x0 + gv1*x1
		ge[1][t-1] += gv1*x0 + 2*gv2*x1

		d.Const[0] += lambda[0]
		d.Const[1] += lambda[1]
		d.Const[2] += lambda[2]
		d.Input.addOuter(&lambda, x0*x0, x0*x1, x1*x1)
		d.Feedback.addOuter(&lambda, h[0][t-1], h[1][t-1], h[2][t-1])
	}
}

// adjointVector does the part of Adjoint that concerns the periods of g after from, in
// assembly. The matrices of r are already transposed.
func (r *Outer) adjointVector(g, ge, h, e [][]float64, from int, diagonal bool) (out outerOutput) {
	in := outerInput{Outer: *r}
	g0, g1, g2 := g[0][from+1:], g[1][from+1:], g[2][from+1:]
	ge0, ge1 := ge[0][from:], ge[1][from:]
	h0, h1, h2 := h[0][from:], h[1][from:], h[2][from:]
	e0, e1 := e[0][from:], e[1][from:]
	if diagonal {
		outerBackDiagonalVector(g0, g1, g2, ge0, ge1, h0, h1, h2, e0, e1, &in.Const[0], &out.grad.Const[0])
		return out
	}
	in.table.set(&r.Feedback, len(g0))
	outerBackVector(g0, g1, g2, ge0, ge1, h0, h1, h2, e0, e1, &in.Const[0], &out.grad.Const[0])
	return out
}

package kernel

import (
	"math"

	"github.com/crudevol/crudevol/internal/engine/law"
	"github.com/crudevol/crudevol/internal/numeric/sym"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// corrected is the likelihood of standardized residuals z under the corrected DCC of Aielli (2013).
// Its parameters are a, b and the distribution's. With q for an element of Q's diagonal,
//
//	q[t+1] = 1 − a − b + (a·z[t]² + b)·q[t],   q[0] = 1,   u = √q·z
//	Q[t+1] = (1 − a − b)·S + a·u[t]u[t]′ + b·Q[t],   Q[0] = S
//	ℓ = elliptical(u, Q) + Σ ln q/2
//
// where S is the mean of uu′ scaled to a diagonal of ones, and so moves with a and b. If S is free,
// its elements below the diagonal are instead parameters that follow b.
type corrected struct {
	density *Elliptical
	pairs   []sym.Pair
	pinned  []bool // by packed element
	free    bool

	x       []float64
	a, b    float64
	z       [][]float64
	q, dq   [][]float64 // packed
	s       []float64   // packed
	squares []float64   // Σ u², by asset

	u, du, roots [][]float64
	carry        [][]float64 // a·z² + b
	scratch      []float64
	space        *vec.Space
}

// The positions of the parameters.
const (
	correctedA = iota
	correctedB
	correctedS
)

// Corrected describes the likelihood of the corrected DCC.
type Corrected struct {
	Dim    int
	Space  *vec.Space
	Family law.Family

	Free bool  // whether S is among the parameters
	Pins []Pin // hold elements of an S that is not
}

// New returns the likelihood.
func (c Corrected) New() Likelihood {
	dim, space := c.Dim, c.Space
	size := sym.Size(dim)
	k := &corrected{
		density: NewElliptical(c.Family, dim, space),
		pairs:   sym.OffDiagonalPairs(dim),
		pinned:  make([]bool, size),
		q:       space.Rows(size),
		s:       make([]float64, size),
		squares: make([]float64, dim),
		u:       space.Rows(dim),
		roots:   space.Rows(dim),
		carry:   space.Rows(dim),
		scratch: space.Row(),
		space:   space,
		free:    c.Free,
	}
	for _, pin := range c.Pins {
		k.pinned[sym.Index(pin.I, pin.J)] = true
		k.s[sym.Index(pin.I, pin.J)] = pin.Corr
	}
	return k
}

func (k *corrected) Value(x []float64, z [][]float64) float64 {
	k.x, k.z = x, z
	k.a, k.b = x[correctedA], x[correctedB]
	var logJacobian float64
	for i := range z {
		q := k.q[sym.Index(i, i)]
		vec.Fill(k.carry[i], k.b)
		vec.AddMul(k.carry[i], k.a, z[i], z[i])
		vec.Fill(q, 1-k.a-k.b)
		q[0] = 1
		vec.RecurVarying(q, k.carry[i])

		vec.Sqrt(k.roots[i], q)
		vec.Mul(k.u[i], k.roots[i], z[i])
		k.squares[i] = vec.Dot(k.u[i], k.u[i])
		logJacobian += vec.SumLog(q) / 2
	}

	for n, at := range k.pairs {
		m := sym.Index(at.I, at.J)
		if k.free {
			k.s[m] = x[correctedS+n]
		} else if !k.pinned[m] {
			k.s[m] = vec.Dot(k.u[at.I], k.u[at.J]) / k.norm(at)
		}
		q := k.q[m]
		vec.Fill(q, (1-k.a-k.b)*k.s[m])
		q[0] = k.s[m]
		vec.AddMul(q[1:], k.a, k.u[at.I], k.u[at.J])
		vec.Recur(q, k.b)
	}
	return k.density.Value(x, k.u, k.q) + logJacobian
}

// norm returns what Σ u[i]·u[j] is divided by in S.
func (k *corrected) norm(at sym.Pair) float64 { return math.Sqrt(k.squares[at.I] * k.squares[at.J]) }

// earlier returns a series without its last period, to go with another without its first.
func earlier(series []float64) []float64 { return series[:len(series)-1] }

func (k *corrected) Gradient(grad []float64, gz [][]float64) {
	clear(grad)
	k.density.Gradient(grad)
	for n := range k.pairs {
		k.pairAdjoint(n, grad)
	}
	for i := range k.z {
		k.diagonalAdjoint(i, grad, gz)
	}
}

// pairAdjoint adds to grad and to the derivatives in u what acts through one element off Q's diagonal:
//
//	λ[t] = gQ[t] + b·λ[t+1],   gS = λ[0] + (1 − a − b)·Σ λ[t+1]
//	∂/∂a = Σ λ[t+1]·(u[i]·u[j] − S),   ∂/∂b = Σ λ[t+1]·(Q − S)
func (k *corrected) pairAdjoint(n int, grad []float64) {
	at := k.pairs[n]
	m := sym.Index(at.I, at.J)
	ui, uj := k.u[at.I], k.u[at.J]
	gi, gj := k.density.GE[at.I], k.density.GE[at.J]
	lambda := k.density.GH[m]
	vec.RecurBack(lambda, k.b)
	later := lambda[1:]
	sum := vec.Sum(later)

	vec.Mul(k.scratch, ui, uj)
	grad[correctedA] += vec.Dot(later, earlier(k.scratch)) - k.s[m]*sum
	grad[correctedB] += vec.Dot(later, earlier(k.q[m])) - k.s[m]*sum
	vec.AddMul(earlier(gi), k.a, later, uj)
	vec.AddMul(earlier(gj), k.a, later, ui)

	gs := lambda[0] + (1-k.a-k.b)*sum
	if k.free {
		grad[correctedS+n] = gs
	}
	if k.free || k.pinned[m] {
		return
	}
	vec.AddScaled(gi, gs/k.norm(at), uj)
	vec.AddScaled(gj, gs/k.norm(at), ui)
	vec.AddScaled(gi, -gs*k.s[m]/k.squares[at.I], ui)
	vec.AddScaled(gj, -gs*k.s[m]/k.squares[at.J], uj)
}

// diagonalAdjoint adds to grad, and stores in gz unless that is nil, what acts through asset i's q and u:
//
//	λ[t] = gq[t] + (1 + gu·u)/2q + (a·z² + b)·λ[t+1]
//	∂/∂a = Σ λ[t+1]·(u² − 1),   ∂/∂b = Σ λ[t+1]·(q − 1),   gz = (gu + 2a·λ[t+1]·u)·√q
func (k *corrected) diagonalAdjoint(i int, grad []float64, gz [][]float64) {
	m := sym.Index(i, i)
	u, gu, lambda := k.u[i], k.density.GE[i], k.density.GH[m]
	vec.Fill(k.scratch, 1)
	vec.AddMul(k.scratch, 1, gu, u)
	vec.Div(k.scratch, k.scratch, k.q[m])
	vec.AddScaled(lambda, 0.5, k.scratch)
	vec.RecurVaryingBack(lambda, k.carry[i])
	later := lambda[1:]
	sum := vec.Sum(later)

	vec.Mul(k.scratch, u, u)
	grad[correctedA] += vec.Dot(later, earlier(k.scratch)) - sum
	grad[correctedB] += vec.Dot(later, earlier(k.q[m])) - sum
	if gz != nil {
		vec.AddMul(earlier(gu), 2*k.a, later, u)
		vec.Mul(gz[i], gu, k.roots[i])
	}
}

func (k *corrected) Score(dst []float64, param int, dz [][]float64) {
	if k.dq == nil {
		k.dq, k.du = k.space.Rows(len(k.q)), k.space.Rows(len(k.u))
	}
	var da, db float64
	switch param {
	case correctedA:
		da = 1
	case correctedB:
		db = 1
	}

	k.density.Score(dst, param, len(k.x))
	for i := range k.z {
		k.diagonalTangent(i, da, db, dz)
		vec.AddScaled(dst, 0.5, k.scratch)
	}
	for n, at := range k.pairs {
		k.pairTangent(at, da, db, k.targetTangent(n, param))
	}
	AddChainRule(dst, k.density.GE, k.du)
	AddChainRule(dst, k.density.GH, k.dq)
}

// diagonalTangent stores asset i's dq and du, and leaves dq/q in the scratch space.
func (k *corrected) diagonalTangent(i int, da, db float64, dz [][]float64) {
	m := sym.Index(i, i)
	u, du, dq := k.u[i], k.du[i], k.dq[m]
	clear(du)
	if moves(dz, i) {
		vec.Mul(du, k.roots[i], dz[i])
	}
	dq[0] = 0
	vec.Affine(dq[1:], -da-db, db, earlier(k.q[m]))
	vec.AddMul(dq[1:], da, u, u)
	vec.AddMul(dq[1:], 2*k.a, u, du)
	vec.RecurVarying(dq, k.carry[i])

	vec.Div(k.scratch, dq, k.q[m])
	vec.AddMul(du, 0.5, k.scratch, u)
}

// targetTangent returns the movement of pair n's element of S.
func (k *corrected) targetTangent(n, param int) float64 {
	at := k.pairs[n]
	m := sym.Index(at.I, at.J)
	if k.free && param == correctedS+n {
		return 1
	}
	if k.free || k.pinned[m] {
		return 0
	}
	ui, uj := k.u[at.I], k.u[at.J]
	di, dj := k.du[at.I], k.du[at.J]
	growth := vec.Dot(di, ui)/k.squares[at.I] + vec.Dot(dj, uj)/k.squares[at.J]
	return (vec.Dot(di, uj)+vec.Dot(ui, dj))/k.norm(at) - k.s[m]*growth
}

// pairTangent stores the movement of one element off Q's diagonal.
func (k *corrected) pairTangent(at sym.Pair, da, db, ds float64) {
	m := sym.Index(at.I, at.J)
	ui, uj := k.u[at.I], k.u[at.J]
	di, dj := k.du[at.I], k.du[at.J]
	dq := k.dq[m]
	dq[0] = ds
	vec.Affine(dq[1:], (1-k.a-k.b)*ds-(da+db)*k.s[m], db, earlier(k.q[m]))
	vec.AddMul(dq[1:], da, ui, uj)
	vec.AddMul(dq[1:], k.a, di, uj)
	vec.AddMul(dq[1:], k.a, ui, dj)
	vec.Recur(dq, k.b)
}

package main

import "slices"

// The positions in an outerInput of package vec, in float64s.
const (
	atConst = 0
	atFeed  = atConst + matrixOrder
	atBack  = atFeed + matrixOrder*matrixOrder
	atFirst = atBack + matrixOrder*matrixOrder
	atTable = atFirst + matrixOrder
)

// defineOuters defines the kernels of vec.Outer, for full and for diagonal matrices.
func defineOuters() {
	defineOuter("outer", false)
	defineOuterBack("outerBack", false)
	defineOuter("outerDiagonal", true)
	defineOuterBack("outerBackDiagonal", true)
}

// defineOuter defines h[t] = Const + Input·v[t] + Feedback·h[t−1], for the outer product v of e.
// h begins one period after e.
func defineOuter(name string, diagonal bool) {
	k := kernel{name: name, signature: "(e0, e1, h0, h1, h2 []float64, in *float64)"}
	k.define(func() func() {
		e, h := k.numberedSeries("e", 2), k.numberedSeries("h", 3)
		recursion := readOuter(&k, diagonal)
		return func() {
			v := outerProduct(e[0].load(), e[1].load())
			setAll(h, recursion.next(recursion.applyFeed(v)))
		}
	})
}

// defineOuterBack defines the adjoint of defineOuter, with the equations of vec.Outer.Adjoint.
// Its input has the matrices transposed and Const zero, and it writes an outerOutput.
func defineOuterBack(name string, diagonal bool) {
	k := kernel{
		name:      name,
		signature: "(g0, g1, g2, ge0, ge1, h0, h1, h2, e0, e1 []float64, in, out *float64)",
		backward:  true,
		manySums:  true,
	}
	k.define(func() func() {
		g, ge := k.numberedSeries("g", 3), k.numberedSeries("ge", 2)
		h, e := k.numberedSeries("h", 3), k.numberedSeries("e", 2)
		recursion := readOuter(&k, diagonal)
		dConst := k.sums(matrixOrder)
		dFeed := k.sums(matrixOrder * matrixOrder)
		dBack := k.sums(matrixOrder * matrixOrder)
		for _, lambda := range recursion.last {
			k.result(lambda)
		}
		return func() {
			lambda := recursion.next(getAll(g))
			e0, e1 := e[0].load(), e[1].load()
			for i := range lambda {
				dConst[i].add(lambda[i])
			}
			v := outerProduct(e0, e1)
			recursion.forEachElement(func(i, j int) {
				dFeed[i*matrixOrder+j].addProduct(lambda[i], v[j])
				dBack[i*matrixOrder+j].addProduct(lambda[i], h[j].get())
			})

			gv := recursion.applyFeed(lambda)
			ge[0].set(fma(add(e0, e0), gv[0], fma(e1, gv[1], ge[0].get())))
			ge[1].set(fma(add(e1, e1), gv[2], fma(e0, gv[1], ge[1].get())))
		}
	})
}

// outerProduct returns ee′, packed.
func outerProduct(e0, e1 vector) []vector { return []vector{square(e0), mul(e0, e1), square(e1)} }

// outer is an outerInput as a kernel holds it.
type outer struct {
	diagonal bool
	constant []vector
	feed     [matrixOrder][matrixOrder]vector
	last     []vector // the latest value of each series

	// Feedback is applied by a scan for each series if it is diagonal, and else by one for all.
	scans []*scan
	joint *matrixScan
}

func readOuter(k *kernel, diagonal bool) *outer {
	in := pointer("in")

	o := &outer{diagonal: diagonal}
	o.forEachElement(func(i, j int) { o.feed[i][j] = hold(number(in, atFeed+i*matrixOrder+j)) })
	for i := range matrixOrder {
		o.constant = append(o.constant, hold(number(in, atConst+i)))
		if diagonal {
			s := k.scan(number(in, atBack+i*matrixOrder+i), number(in, atFirst+i))
			o.scans = append(o.scans, s)
			o.last = append(o.last, s.last)
		} else {
			o.last = append(o.last, number(in, atFirst+i))
		}
	}
	if !diagonal {
		o.joint = k.matrixScan(in.Offset(floatBytes*atTable), o.last)
	}
	return o
}

// forEachElement visits the elements of a matrix that count, a column at a time.
func (o *outer) forEachElement(visit func(i, j int)) {
	for j := range matrixOrder {
		for i := range matrixOrder {
			if i == j || !o.diagonal {
				visit(i, j)
			}
		}
	}
}

// applyFeed returns Const + Input·x.
func (o *outer) applyFeed(x []vector) []vector {
	out := slices.Clone(o.constant)
	o.forEachElement(func(i, j int) { out[i] = fma(x[j], o.feed[i][j], out[i]) })
	return out
}

// next returns the periods of y[t] = x[t] + Feedback·y[t∓1] that go with x.
func (o *outer) next(x []vector) []vector {
	if !o.diagonal {
		return o.joint.next(x)
	}
	y := make([]vector, len(x))
	for i, s := range o.scans {
		y[i] = s.next(x[i])
	}
	return y
}

package main

func defineArithmetic() {
	defineSum()
	defineDot()
	defineDots()
	defineAddScaled()
	defineAddFourScaled()
	defineAffine()
	defineAddMul()
	defineBinary("mul", mul)
	defineBinary("div", div)
	defineUnary("inv", inv)
	defineUnary("sqrt", sqrt)
	defineUnary("invSqrt", invSqrt)
	defineUnary("abs", abs)
	defineRecur(kernel{name: "recur"})
	defineRecur(kernel{name: "recurBack", backward: true})
}

// defineUnary defines dst[t] = f(x[t]).
func defineUnary(name string, f func(x vector) vector) {
	k := kernel{name: name, signature: "(dst, x []float64)"}
	k.define(func() func() {
		dst, x := k.series("dst"), k.series("x")
		return func() { dst.set(f(x.get())) }
	})
}

// defineBinary defines dst[t] = f(x[t], y[t]).
func defineBinary(name string, f func(x, y vector) vector) {
	k := kernel{name: name, signature: "(dst, x, y []float64)", unroll: 2}
	k.define(func() func() {
		dst := k.series("dst")
		x, y := k.series("x"), k.series("y")
		return func() { dst.set(f(x.get(), y.get())) }
	})
}

// defineSum defines Σ x[t].
func defineSum() {
	k := kernel{name: "sum", signature: "(x []float64) float64", unroll: 4}
	k.define(func() func() {
		x := k.series("x")
		sum := k.sum()
		return func() { sum.add(x.get()) }
	})
}

// defineDot defines Σ x[t]·y[t].
func defineDot() {
	k := kernel{name: "dot", signature: "(x, y []float64) float64", unroll: 8}
	k.define(func() func() {
		x, y := k.series("x"), k.series("y")
		sum := k.sum()
		return func() { sum.addProduct(x.get(), y.get()) }
	})
}

// defineDots defines the nine dot products of three series with three others, as a vec.Matrix.
func defineDots() {
	k := kernel{name: "dots", signature: "(x0, x1, x2, y0, y1, y2 []float64, out *float64)"}
	k.define(func() func() {
		xs := k.numberedSeries("x", matrixOrder)
		ys := k.numberedSeries("y", matrixOrder)
		sums := k.sums(matrixOrder * matrixOrder)
		return func() {
			x := []vector{xs[0].load(), xs[1].load(), xs[2].load()}
			for j := range ys {
				y := ys[j].load()
				for i := range x {
					sums[i*matrixOrder+j].addProduct(x[i], y)
				}
			}
		}
	})
}

// defineAddScaled defines dst[t] += c·x[t].
func defineAddScaled() {
	k := kernel{name: "addScaled", signature: "(dst []float64, c float64, x []float64)", unroll: 2}
	k.define(func() func() {
		dst := k.series("dst")
		c := scalar("c")
		x := k.series("x")
		return func() { dst.set(fma(c, x.get(), dst.get())) }
	})
}

// defineAddFourScaled defines dst[t] += Σ c[i]·xi[t].
func defineAddFourScaled() {
	const terms = 4
	k := kernel{name: "addFourScaled", signature: "(dst, x0, x1, x2, x3 []float64, c *float64)", unroll: 2}
	k.define(func() func() {
		dst, x := k.series("dst"), k.numberedSeries("x", terms)
		var c []vector
		for i := range terms {
			c = append(c, number(pointer("c"), i))
		}
		return func() {
			sum := dst.load()
			for i := range terms {
				addProductTo(sum, c[i], x[i].get())
			}
			dst.set(sum)
		}
	})
}

// defineAffine defines dst[t] = a + b·x[t].
func defineAffine() {
	k := kernel{name: "affine", signature: "(dst []float64, a, b float64, x []float64)", unroll: 2}
	k.define(func() func() {
		dst := k.series("dst")
		a, b := scalar("a"), scalar("b")
		x := k.series("x")
		return func() { dst.set(fma(b, x.get(), a)) }
	})
}

// defineAddMul defines dst[t] += c·x[t]·y[t].
func defineAddMul() {
	k := kernel{name: "addMul", signature: "(dst []float64, c float64, x, y []float64)", unroll: 2}
	k.define(func() func() {
		dst := k.series("dst")
		c := scalar("c")
		x, y := k.series("x"), k.series("y")
		return func() { dst.set(fma(mul(c, x.get()), y.get(), dst.get())) }
	})
}

// defineRecur defines y[t] += b·y[t∓1], with the name and direction of k.
func defineRecur(k kernel) {
	k.signature = "(y []float64, b float64)"
	k.define(func() func() {
		y := k.series("y")
		recursion := k.scan(scalar("b"), num(0))
		return func() { y.set(recursion.next(y.get())) }
	})
}

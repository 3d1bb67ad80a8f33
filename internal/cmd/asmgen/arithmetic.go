package main

// unary defines dst[t] = f(x[t]).
func unary(name string, f func(x v) v) {
	define(name, "(dst, x []float64)", kernel{}, func(k *kernel) func() {
		dst, x := k.series("dst"), k.series("x")
		return func() { dst.set(f(x.get())) }
	})
}

// pairwise defines dst[t] = f(x[t], y[t]).
func pairwise(name string, f func(x, y v) v) {
	define(name, "(dst, x, y []float64)", kernel{copies: 2}, func(k *kernel) func() {
		dst, x, y := k.series("dst"), k.series("x"), k.series("y")
		return func() { dst.set(f(x.get(), y.get())) }
	})
}

func arithmetic() {
	define("sum", "(x []float64) float64", kernel{copies: 4}, func(k *kernel) func() {
		x, sum := k.series("x"), k.sum()
		return func() { sum.take(x.get()) }
	})
	define("dot", "(x, y []float64) float64", kernel{copies: 8}, func(k *kernel) func() {
		x, y, sum := k.series("x"), k.series("y"), k.sum()
		return func() { sum.takeProduct(x.get(), y.get()) }
	})
	define("dots", "(x0, x1, x2, y0, y1, y2 []float64, out *float64)", kernel{}, func(k *kernel) func() {
		xs, ys, sums := k.several("x", 3), k.several("y", 3), k.sums(9)
		return func() {
			x := []v{hold(xs[0].get()), hold(xs[1].get()), hold(xs[2].get())}
			for j := range ys {
				y := hold(ys[j].get())
				for i := range x {
					sums[3*i+j].takeProduct(x[i], y)
				}
			}
		}
	})
	define("addScaled", "(dst []float64, c float64, x []float64)", kernel{copies: 2}, func(k *kernel) func() {
		dst, c, x := k.series("dst"), scalar("c"), k.series("x")
		return func() { dst.set(fma(c, x.get(), dst.get())) }
	})
	define("affine", "(dst []float64, a, b float64, x []float64)", kernel{copies: 2}, func(k *kernel) func() {
		dst, a, b, x := k.series("dst"), scalar("a"), scalar("b"), k.series("x")
		return func() { dst.set(fma(b, x.get(), a)) }
	})
	define("addMul", "(dst []float64, c float64, x, y []float64)", kernel{copies: 2}, func(k *kernel) func() {
		dst, c, x, y := k.series("dst"), scalar("c"), k.series("x"), k.series("y")
		return func() { dst.set(fma(mul(c, x.get()), y.get(), dst.get())) }
	})
	pairwise("mul", mul)
	pairwise("div", div)
	unary("inv", inv)
	unary("sqrt", sqrt)
	unary("invSqrt", func(x v) v { return inv(sqrt(x)) })
	unary("abs", abs)
	for i, name := range []string{"recur", "recurBack"} {
		define(name, "(y []float64, b float64)", kernel{backward: i == 1}, func(k *kernel) func() {
			y, s := k.series("y"), k.scan(scalar("b"), num(0))
			return func() { y.set(s.next(y.get())) }
		})
	}
}

package main

// mixture reads a MixturePoint through in, and writes a MixtureSums through out.
func mixture() {
	define("mixture", "(i, j, root, live, w0, w1, w2, w3 []float64, in, out *float64)", kernel{crowded: true}, func(k *kernel) func() {
		is, js, roots, live := k.series("i"), k.series("j"), k.series("root"), k.series("live")
		weights := []series{k.series("w0"), k.series("w1"), k.series("w2"), k.series("w3")}
		at := inputs(11)
		e, theta, h, d, shift := at[:2], at[2:4], at[4:7], at[7:10], at[10]
		density, u, g, countU, countG := k.sums(4), k.sums(2), k.sums(3), k.sums(2), k.sums(3)
		return func() {
			i, j, root := is.get(), js.get(), roots.get()
			d0, d1 := fnma(i, theta[0], e[0]), fnma(j, theta[1], e[1])
			v0, v1, v2 := fma(i, d[0], h[0]), fma(root, d[1], h[1]), fma(j, d[2], h[2])
			inverse := inv(fnma(v1, v1, mul(v0, v2)))
			v0, v1, v2 = mul(v0, inverse), mul(v1, inverse), mul(v2, inverse)
			u0, u1 := fnma(v1, d1, mul(v2, d0)), fnma(v1, d0, mul(v0, d1))
			f := mul(exp(fnma(fma(u0, d0, mul(u1, d1)), num(0.5), shift)), mul(sqrt(inverse), live.get()))
			for n, list := range weights {
				density[n].takeProduct(f, list.get())
			}
			w := mul(f, weights[0].get())
			weigh := func(x v, plain, counted *total, count v) {
				x = mul(w, x)
				plain.take(x)
				counted.takeProduct(x, count)
			}
			weigh(u0, u[0], countU[0], i)
			weigh(u1, u[1], countU[1], j)
			weigh(sub(square(u0), v2), g[0], countG[0], i)
			weigh(fma(u0, u1, v1), g[1], countG[1], root)
			weigh(sub(square(u1), v0), g[2], countG[2], j)
		}
	})
}

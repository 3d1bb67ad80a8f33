package main

func densities() {
	for i, name := range []string{"single", "singleFlat"} {
		define(name, "(q, ge, gh, e, h []float64, top, base, slope float64) float64", kernel{}, func(k *kernel) func() {
			qs, ge, gh, e, h := k.series("q"), k.series("ge"), k.series("gh"), k.series("e"), k.series("h")
			top, base, slope, sum := scalar("top"), scalar("base"), scalar("slope"), k.sum()
			return func() {
				inverse := inv(h.get())
				u := mul(inverse, e.get())
				q, weight := mul(u, e.get()), top
				if i == 0 {
					weight = div(top, fma(slope, q, base))
				}
				weighted := mul(weight, q)
				sum.take(weighted)
				qs.set(q)
				ge.set(neg(mul(weight, u)))
				gh.set(mul(fma(weighted, num(0.5), num(-0.5)), inverse))
			}
		})
	}
	define("pair", "(q, det, ge0, ge1, gh0, gh1, gh2, e0, e1, h0, h1, h2 []float64, top, base, slope float64) float64", kernel{}, func(k *kernel) func() {
		qs, dets, ge, gh, e, h := k.series("q"), k.series("det"), k.several("ge", 2), k.several("gh", 3), k.several("e", 2), k.several("h", 3)
		top, base, slope, sum := spill(scalar("top")), spill(scalar("base")), spill(scalar("slope")), k.sum()
		return func() {
			e0, e1, h0, h1, h2 := hold(e[0].get()), hold(e[1].get()), hold(h[0].get()), hold(h[1].get()), hold(h[2].get())
			det := fnma(h1, h1, mul(h0, h2))
			dets.set(det)
			inverse := inv(det)
			u0, u1 := mul(fnma(h1, e1, mul(h2, e0)), inverse), mul(fnma(h1, e0, mul(h0, e1)), inverse)
			q := fma(u0, e0, mul(u1, e1))
			qs.set(q)
			weight := div(top, fma(slope, q, base))
			sum.takeProduct(weight, q)
			w0, w1 := mul(weight, u0), mul(weight, u1)
			ge[0].set(neg(w0))
			ge[1].set(neg(w1))
			gh[0].set(mul(fnma(h2, inverse, mul(w0, u0)), num(0.5)))
			gh[1].set(fma(h1, inverse, mul(w0, u1)))
			gh[2].set(mul(fnma(h0, inverse, mul(w1, u1)), num(0.5)))
		}
	})
	define("skewed", "(q, ge, gh, e, h []float64, top, base, shift, scale, below, above float64) (weighted, shifts, gz, gu float64)", kernel{}, func(k *kernel) func() {
		qs, ge, gh, e, h := k.series("q"), k.series("ge"), k.series("gh"), k.series("e"), k.series("h")
		top, base, shift, scale := spill(scalar("top")), spill(scalar("base")), spill(scalar("shift")), spill(scalar("scale"))
		below, above, sums := spill(scalar("below")), scalar("above"), k.sums(4)
		return func() {
			root := inv(sqrt(h.get()))
			z := mul(root, e.get())
			u := fma(z, scale, shift)
			side := choose(u, below, above)
			u = mul(u, side)
			q := square(u)
			qs.set(q)
			weighted := div(mul(u, top), add(q, base))
			g := neg(mul(weighted, side))
			sums[0].takeProduct(weighted, u)
			sums[1].take(g)
			sums[2].takeProduct(g, z)
			sums[3].takeProduct(g, abs(u))
			g = mul(g, scale)
			ge.set(mul(g, root))
			gh.set(mul(fma(g, z, num(1)), mul(square(root), num(-0.5))))
		}
	})
}

package main

// A density takes a residual and its variance, adds to its totals, and returns q and
// the derivatives in the two. Its constants come from arg.
type density func(k *kernel, arg func(name string) v) func(e, h v) (q, ge, gh v)

func symmetric(flat bool) density {
	return func(k *kernel, arg func(string) v) func(e, h v) (q, ge, gh v) {
		top, base, sum := arg("top"), arg("base"), k.sum()
		return func(e, h v) (q, ge, gh v) {
			inverse := inv(h)
			u := mul(inverse, e)
			q = mul(u, e)
			if !flat {
				u = mul(u, div(top, add(q, base)))
			}
			weighted := mul(u, e)
			sum.take(weighted)
			return q, neg(u), mul(fma(weighted, num(0.5), num(-0.5)), inverse)
		}
	}
}

func skewed(k *kernel, arg func(string) v) func(e, h v) (q, ge, gh v) {
	top, base, shift, scale, below, above, sums := arg("top"), arg("base"), arg("shift"), arg("scale"), arg("below"), arg("above"), k.sums(4)
	return func(e, h v) (q, ge, gh v) {
		root := inv(sqrt(h))
		z := mul(root, e)
		u := fma(z, scale, shift)
		side := choose(u, below, above)
		u = mul(u, side)
		q = square(u)
		weighted := div(mul(u, top), add(q, base))
		g := neg(mul(weighted, side))
		sums[0].takeProduct(weighted, u)
		sums[1].take(g)
		sums[2].takeProduct(g, z)
		sums[3].takeProduct(g, abs(u))
		g = mul(g, scale)
		return q, mul(g, root), mul(fma(g, z, num(1)), mul(square(root), num(-0.5)))
	}
}

func spilled(name string) v { return spill(scalar(name)) }

func densities() {
	for _, d := range []struct {
		name, results string
		density       density
	}{
		{"normal", "weighted", symmetric(true)},
		{"student", "weighted", symmetric(false)},
		{"skewed", "weighted, shifts, gz, gu", skewed},
	} {
		const constants = "top, base, shift, scale, below, above float64"
		define(d.name, "(q, ge, gh, e, h []float64, "+constants+") ("+d.results+" float64)", kernel{}, func(k *kernel) func() {
			qs, ges, ghs, e, h, f := k.series("q"), k.series("ge"), k.series("gh"), k.series("e"), k.series("h"), d.density(k, spilled)
			return func() {
				q, ge, gh := f(hold(e.get()), h.get())
				qs.set(q)
				ges.set(ge)
				ghs.set(gh)
			}
		})
		define(d.name+"Threshold", "(q, gh, h, y []float64, mean, constant, falls, rises, back, first, "+constants+") (shift0, "+d.results+" float64)", kernel{}, func(k *kernel) func() {
			qs, ghs, hs, y, mean, total := k.series("q"), k.series("gh"), k.series("h"), k.series("y"), scalar("mean"), k.sum()
			next, f := k.thresholdScan(), d.density(k, spilled)
			return func() {
				h := next(sub(y.get(), mean))
				hs.set(h)
				q, ge, gh := f(sub(y.at(1), mean), h)
				if d.name != "normal" {
					qs.set(q)
				}
				ghs.set(gh)
				total.take(ge)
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
}

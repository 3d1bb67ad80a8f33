package main

func threshold() {
	define("twoSided", "(dst, x, sign []float64, below, above float64)", kernel{copies: 2}, func(k *kernel) func() {
		dst, x, sign, below, above := k.series("dst"), k.series("x"), k.series("sign"), scalar("below"), scalar("above")
		return func() { dst.set(mul(choose(sign.get(), below, above), x.get())) }
	})
	define("threshold", "(e, h []float64, constant, below, above, back, first float64)", kernel{}, func(k *kernel) func() {
		es, h, s := k.series("e"), k.series("h"), k.scan(scalar("back"), scalar("first"))
		constant, below, above := scalar("constant"), scalar("below"), scalar("above")
		return func() {
			e := hold(es.get())
			h.set(s.next(fma(choose(e, below, above), square(e), constant)))
		}
	})
	define("thresholdBack", "(gh, ge, h, e []float64, below, above, back float64) (constant, square, negative, lagged float64)", kernel{backward: true}, func(k *kernel) func() {
		g, ge, h, es, s := k.series("gh"), k.series("ge"), k.series("h"), k.series("e"), k.scan(scalar("back"), num(0))
		below, above, d := mul(scalar("below"), num(2)), mul(scalar("above"), num(2)), k.sums(4)
		return func() {
			e, total := hold(es.get()), s.next(g.get())
			weighted := mul(total, e)
			g.set(total)
			ge.set(fma(choose(e, below, above), weighted, ge.get()))
			d[0].take(total)
			d[1].takeProduct(weighted, e)
			d[2].takeProduct(weighted, atMost(e, num(0)))
			d[3].takeProduct(total, h.get())
		}
	})
}

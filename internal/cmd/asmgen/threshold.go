package main

// thresholdScan returns the step from residuals to the variances that follow them.
func (k *kernel) thresholdScan() func(e v) v {
	s, constant, falls, rises := k.scan(scalar("back"), scalar("first")), spilled("constant"), spilled("falls"), scalar("rises")
	return func(e v) v { return s.next(fma(choose(e, falls, rises), square(e), constant)) }
}

func threshold() {
	define("twoSided", "(dst, x, sign []float64, below, above float64)", kernel{copies: 2}, func(k *kernel) func() {
		dst, x, sign, below, above := k.series("dst"), k.series("x"), k.series("sign"), scalar("below"), scalar("above")
		return func() { dst.set(mul(choose(sign.get(), below, above), x.get())) }
	})
	define("threshold", "(e, h []float64, constant, falls, rises, back, first float64)", kernel{}, func(k *kernel) func() {
		e, h, next := k.series("e"), k.series("h"), k.thresholdScan()
		return func() { h.set(next(hold(e.get()))) }
	})
	define("thresholdBack", "(gh, ge, h, e []float64, falls, rises, back float64) (constant, square, negative, lagged float64)", kernel{backward: true}, func(k *kernel) func() {
		g, ge, h, es, s := k.series("gh"), k.series("ge"), k.series("h"), k.series("e"), k.scan(scalar("back"), num(0))
		falls, rises, d := mul(scalar("falls"), num(2)), mul(scalar("rises"), num(2)), k.sums(4)
		return func() {
			e, total := hold(es.get()), s.next(g.get())
			g.set(total)
			ge.set(fma(choose(e, falls, rises), thresholdSums(d, total, e, h.get()), ge.get()))
		}
	})
	define("thresholdTotals", "(gh, h, y []float64, mean, back float64) (constant, square, negative, lagged, all, falls, first float64)", kernel{backward: true}, func(k *kernel) func() {
		g, h, y, mean, s, d := k.series("gh"), k.series("h"), k.series("y"), scalar("mean"), k.scan(scalar("back"), num(0)), k.sums(6)
		k.result(s.last)
		return func() {
			e, total := sub(y.get(), mean), s.next(g.get())
			d[4].take(thresholdSums(d, total, e, h.get()))
			d[5].takeProduct(total, atMost(num(0), e))
		}
	})
}

// thresholdSums adds to the derivatives in the four coefficients, and returns total·e.
func thresholdSums(d []*total, total, e, h v) v {
	weighted := mul(total, e)
	d[0].take(total)
	d[1].takeProduct(weighted, e)
	d[2].takeProduct(weighted, atMost(num(0), e))
	d[3].takeProduct(total, h)
	return weighted
}

package main

// defineMixture defines the kernel of vec.Mixture. It reads a MixturePoint through in, and
// writes a MixtureSums through out.
func defineMixture() {
	k := kernel{
		name:      "mixture",
		signature: "(i, j, root, live, w0, w1, w2, w3 []float64, in, out *float64)",
		manySums:  true,
	}
	k.define(func() func() {
		is, js := k.series("i"), k.series("j")
		roots := k.series("root")
		live := k.series("live")
		weights := k.numberedSeries("w", 4)
		at := readMixturePoint()
		sums := newMixtureSums(&k)
		return func() {
			cell := at.cell(is.get(), js.get(), roots.get(), live.get())
			sums.add(cell, getAll(weights))
		}
	})
}

// mixturePoint holds the fields of a vec.MixturePoint.
type mixturePoint struct {
	e, theta, h, d []vector
	shift          vector
}

func readMixturePoint() mixturePoint {
	in := fields{next: pointer("in")}
	return mixturePoint{
		e:     in.read(2),
		theta: in.read(2),
		h:     in.read(3),
		d:     in.read(3),
		shift: in.read(1)[0],
	}
}

// mixtureCell is one normal distribution of the mixture, at the point.
type mixtureCell struct {
	i, j, root    vector
	v00, v01, v11 vector // the covariance V over its determinant
	u0, u1        vector // V⁻¹(E − mean)
	f             vector // the density
}

func (p mixturePoint) cell(i, j, root, live vector) mixtureCell {
	d0 := fnma(i, p.theta[0], p.e[0])
	d1 := fnma(j, p.theta[1], p.e[1])
	v00 := fma(i, p.d[0], p.h[0])
	v01 := fma(root, p.d[1], p.h[1])
	v11 := fma(j, p.d[2], p.h[2])
	invDet := inv(fnma(v01, v01, mul(v00, v11)))

	c := mixtureCell{i: i, j: j, root: root}
	c.v00 = mul(v00, invDet)
	c.v01 = mul(v01, invDet)
	c.v11 = mul(v11, invDet)
	c.u0 = fnma(c.v01, d1, mul(c.v11, d0))
	c.u1 = fnma(c.v01, d0, mul(c.v00, d1))

	q := fma(c.u0, d0, mul(c.u1, d1))
	exponent := fnma(q, num(0.5), p.shift)
	c.f = mul(exp(exponent), mul(sqrt(invDet), live))
	return c
}

// mixtureSums holds the fields of a vec.MixtureSums.
type mixtureSums struct{ density, u, g, countU, countG []*accumulator }

func newMixtureSums(k *kernel) mixtureSums {
	return mixtureSums{
		density: k.sums(4),
		u:       k.sums(2),
		g:       k.sums(3),
		countU:  k.sums(2),
		countG:  k.sums(3),
	}
}

func (s mixtureSums) add(c mixtureCell, weights []vector) {
	for n, weight := range weights {
		s.density[n].addProduct(c.f, weight)
	}

	w := mul(c.f, weights[0])
	addWeighted := func(x vector, plain, counted *accumulator, count vector) {
		x = mul(w, x)
		plain.add(x)
		counted.addProduct(x, count)
	}
	addWeighted(c.u0, s.u[0], s.countU[0], c.i)
	addWeighted(c.u1, s.u[1], s.countU[1], c.j)
	addWeighted(sub(square(c.u0), c.v11), s.g[0], s.countG[0], c.i)
	addWeighted(fma(c.u0, c.u1, c.v01), s.g[1], s.countG[1], c.root)
	addWeighted(sub(square(c.u1), c.v00), s.g[2], s.countG[2], c.j)
}

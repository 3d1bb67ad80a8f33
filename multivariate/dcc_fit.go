package multivariate

import (
	"github.com/crudevol/crudevol/internal/engine/kernel"
	"github.com/crudevol/crudevol/internal/engine/law"
	"github.com/crudevol/crudevol/internal/engine/mle"
	"github.com/crudevol/crudevol/internal/numeric/recur"
	"github.com/crudevol/crudevol/internal/numeric/sym"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// The parameters of DCC are a, b and, with asymmetry, g.

func (d dcc) values() []float64 {
	if d.asymmetric {
		return []float64{d.a, d.b, d.g}
	}
	return []float64{d.a, d.b}
}

func (d dcc) with(x []float64, z [][]float64) covariance {
	d.a, d.b, d.g = x[0], x[1], 0
	if d.asymmetric {
		d.g = x[2]
	}
	d, _ = d.targeted(z)
	return d
}

// targeted returns d with the QBar and NBar of z.
func (d dcc) targeted(z [][]float64) (dcc, error) {
	qBar, err := heldCorrelations(z, d.pins)
	d.qBar, d.nBar = sym.Unpack(qBar, d.dim), nil
	if d.asymmetric {
		falls := vec.Rows(d.dim, len(z[0]))
		for i, series := range z {
			for t, v := range series {
				falls[i][t] = min(v, 0)
			}
		}
		d.nBar = sym.Unpack(sym.MeanProducts(falls), d.dim)
	}
	return d, err
}

// prepared returns d with the correlations of QBar that WithFixed gives, or with
// its chain of pairs.
func (d dcc) prepared(driver *mle.Driver, s mle.Sample, joint bool) (dcc, error) {
	var c checker
	if d.pins = pins(driver, s); d.composite {
		d.chain = s.CanonicalOrder()
		c.require(!joint, "Composite and Joint exclude each other")
		c.require(len(d.pins) == 0, "a composite fit cannot hold a correlation fixed")
	}
	return d, c.err
}

func (d dcc) second(_ *mle.Driver, z mle.Sample) (structure, []float64, error) {
	d, err := d.targeted(z.Values)
	return d, nil, err
}

func (d dcc) layout(mle.Sample) mle.Layout {
	l := mle.Layout{Params: []mle.Param{mle.Bounded("a", 0, 1), mle.Bounded("b", 0, 1)}}
	weights := []float64{1, 1}
	if d.asymmetric {
		l.Params = append(l.Params, mle.Bounded("g", 0, 2))
		if weights = append(weights, 0.5); d.nBar != nil {
			weights[2] = d.delta()
		}
	}
	l.Cap("the correlations", func(x, grad []float64) float64 {
		copy(grad, weights)
		return vec.Dot(weights, x)
	})
	return l
}

func (d dcc) nested() []structure {
	if !d.asymmetric {
		return nil
	}
	return []structure{dcc{dim: d.dim, composite: d.composite, pins: d.pins, chain: d.chain}}
}

// explore tries each regime. Where a is zero b has no effect, so a climb that
// ends there cannot see that another b would do better.
func (d dcc) explore(e explorer) error {
	return e.screen(mle.RegimeStarts(func(news, memory float64) []float64 {
		if d.asymmetric {
			return []float64{news / 2, memory, news / 2}
		}
		return []float64{news, memory}
	}))
}

func (d dcc) likelihood(space *vec.Space, family law.Family) kernel.Likelihood {
	if d.chain != nil {
		return newComposite(d, space, family)
	}
	return kernel.Vech{
		Dim: d.dim, Space: space, Family: family, Correlation: true, Pins: d.pins,
		Coefficients: dccCoefficients{sym.Size(d.dim), d.asymmetric},
	}.New()
}

// dccCoefficients writes DCC as a linear recursion on packed matrices, whose
// inputs' presample values are QBar and NBar.
type dccCoefficients struct {
	size       int
	asymmetric bool
}

func (c dccCoefficients) Terms() (feed, back []recur.Term) {
	feed, back = recur.Own(c.size), recur.Own(c.size)
	for m := range c.falls() {
		feed = append(feed, recur.Term{To: m, From: c.size + m, Lag: 1})
	}
	return feed, back
}

// falls returns the number of inputs that are products of negative parts.
func (c dccCoefficients) falls() int {
	if c.asymmetric {
		return c.size
	}
	return 0
}

func (c dccCoefficients) Set(coef recur.Coef, x []float64, in []recur.Series) {
	for m := range c.size {
		coef.Const[m], coef.Feed[m], coef.Back[m] = (1-x[0]-x[1])*in[m].Pre, x[0], x[1]
	}
	for m := range c.falls() {
		coef.Const[m] -= x[2] * in[c.size+m].Pre
		coef.Feed[c.size+m] = x[2]
	}
}

func (c dccCoefficients) Adjoint(g recur.Coef, x []float64, in []recur.Series, grad []float64, gIn []recur.Series) {
	for m := range c.size {
		grad[0] += g.Feed[m] - g.Const[m]*in[m].Pre
		grad[1] += g.Back[m] - g.Const[m]*in[m].Pre
		gIn[m].Pre += g.Const[m] * (1 - x[0] - x[1])
	}
	for m := range c.falls() {
		grad[2] += g.Feed[c.size+m] - g.Const[m]*in[c.size+m].Pre
		gIn[c.size+m].Pre -= g.Const[m] * x[2]
	}
}

func (c dccCoefficients) Tangent(d recur.Coef, x []float64, in []recur.Series, k int, dIn []recur.Series) {
	var dx [3]float64
	if k = kernel.Local(k, 0, len(dx)); k != kernel.None {
		dx[k] = 1
	}
	for m := range c.size {
		d.Const[m] += (1-x[0]-x[1])*dIn[m].Pre - (dx[0]+dx[1])*in[m].Pre
		d.Feed[m] += dx[0]
		d.Back[m] += dx[1]
	}
	for m := range c.falls() {
		d.Const[m] -= x[2]*dIn[c.size+m].Pre + dx[2]*in[c.size+m].Pre
		d.Feed[c.size+m] += dx[2]
	}
}

package mean

import (
	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/engine/kernel"
	"github.com/crudevol/crudevol/internal/engine/mle"
	"github.com/crudevol/crudevol/internal/numeric/recur"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// Residuals is the kernel stage from returns to residuals. Run comes first; the
// other methods differentiate its last call.
type Residuals struct {
	eq     Equation
	y      [][]float64
	params int
	assets []int // of the parameters that are a Mu
	e, de  [][]float64
	minus  []float64 // −1 in every period: the derivative of y − Mu

	// For an equation with lags. The inputs are each asset's y less its centre,
	// then each cointegrating relation.
	system       *recur.System
	in, gIn, dIn []recur.Series
	gOut         []recur.Series
}

// NewResiduals returns the stage for the given returns, which eq is bound to.
func NewResiduals(eq Equation, data crudevol.Returns, space *vec.Space) *Residuals {
	dim := data.Dim()
	r := &Residuals{y: data.Values, params: len(eq.Values()), de: make([][]float64, dim), in: recur.NewSeries(dim, space), minus: space.Row()}
	r.eq, _ = eq.With(eq.Values())
	vec.Fill(r.minus, -1)
	for i, zero := range eq.Zero {
		if !zero {
			r.assets = append(r.assets, i)
		}
	}
	out := r.in
	if !eq.Constant() {
		for k, b := range eq.Relations {
			r.in = append(r.in, recur.Series{Pre: vec.Dot(b, eq.StartLevels), V: eq.spread(data.Levels, k)})
		}
		r.system = eq.system(space)
		r.gOut, r.dIn = make([]recur.Series, dim), make([]recur.Series, len(r.in))
		if !eq.Corrects() {
			r.gIn = recur.NewSeries(dim, space)
		}
		out = r.system.Out
	}
	for _, series := range out {
		r.e = append(r.e, series.V)
	}
	return r
}

// Residuals returns those of the returns that eq is bound to, at the parameters at the front of x.
func (eq Equation) Residuals(data crudevol.Returns, x []float64) [][]float64 {
	space, out := vec.NewSpace(data.Len()), vec.Rows(data.Dim(), data.Len())
	defer space.Release()
	for i, e := range NewResiduals(eq, data, space).Run(x) {
		copy(out[i], e)
	}
	return out
}

// system returns the equation solved for e.
func (eq Equation) system(space *vec.Space) *recur.System {
	var feed, back []recur.Term
	for i := range eq.Dim() {
		feed = append(feed, recur.Term{To: i, From: i})
	}
	for _, ar := range eq.AR {
		feed = append(feed, ar.Term)
	}
	for _, a := range eq.Loadings {
		feed = append(feed, recur.Term{To: a.To, From: eq.Dim() + a.From, Lag: 1})
	}
	for _, ma := range eq.MA {
		back = append(back, ma.Term)
	}
	system := recur.New(eq.Dim(), space, feed, back)
	vec.Fill(system.Coef.Feed[:eq.Dim()], 1)
	return system
}

// Params returns the number of parameters.
func (r *Residuals) Params() int { return r.params }

// lagged returns the system's coefficients for the parameters other than Mu,
// which enter it with their signs reversed.
func (r *Residuals) lagged(c recur.Coef) []float64 { return c.All[2*len(r.y):] }

// Run returns the residuals at the parameters at the front of x.
func (r *Residuals) Run(x []float64) [][]float64 {
	r.eq.set(x)
	for i, y := range r.y {
		vec.Affine(r.in[i].V, -r.eq.centre(i), 1, y)
	}
	if r.system != nil {
		for i, mu := range r.eq.Mu {
			r.system.Coef.Const[i] = r.eq.centre(i) - mu
		}
		vec.Affine(r.lagged(r.system.Coef), 0, -1, x[len(r.assets):])
		r.system.Run(r.in)
	}
	return r.e
}

// Adjoint turns a function's derivatives in the residuals, which it overwrites,
// into its gradient in the parameters.
func (r *Residuals) Adjoint(ge [][]float64, grad []float64) {
	if r.params == 0 {
		return
	}
	if r.system != nil {
		for i, g := range ge {
			r.gOut[i].V = g
		}
		r.system.Adjoint(r.gOut, r.gIn)
		vec.Affine(grad[len(r.assets):r.params], 0, -1, r.lagged(r.system.Delta))
	}
	for k, i := range r.assets {
		if r.gIn != nil {
			grad[k] = -vec.Sum(r.gIn[i].V)
		} else {
			grad[k] = -vec.Sum(ge[i])
		}
	}
}

// Tangent returns the derivative of the residuals in parameter k.
func (r *Residuals) Tangent(k int) [][]float64 {
	clear(r.de)
	if r.system == nil {
		r.de[r.assets[k]] = r.minus
		return r.de
	}
	clear(r.dIn)
	clear(r.system.Delta.All)
	switch {
	case k >= len(r.assets):
		r.lagged(r.system.Delta)[k-len(r.assets)] = -1
	case r.eq.Corrects():
		r.system.Delta.Const[r.assets[k]] = -1
	default:
		r.dIn[r.assets[k]].V = r.minus
	}
	for i, series := range r.system.Tangent(r.dIn, nil) {
		r.de[i] = series.V
	}
	return r.de
}

// whole is a model's kernel: its mean equation, then the likelihood of the
// residuals.
type whole struct {
	*Residuals
	likelihood kernel.Likelihood
	ge         [][]float64 // nil if the mean has no parameters
}

// NewKernel returns the kernel whose parameters are the equation's followed by
// the likelihood's.
func NewKernel(eq Equation, data crudevol.Returns, space *vec.Space, likelihood kernel.Likelihood) mle.Kernel {
	k := &whole{Residuals: NewResiduals(eq, data, space), likelihood: likelihood}
	if k.params > 0 {
		k.ge = space.Rows(data.Dim())
	}
	return k
}

func (k *whole) Eval(x, grad []float64) float64 {
	value := k.likelihood.Value(x[k.params:], k.Run(x))
	if grad != nil && value-value == 0 {
		k.likelihood.Gradient(grad[k.params:], k.ge)
		k.Adjoint(k.ge, grad)
	}
	return value
}

func (k *whole) Scores(x []float64, dst [][]float64) {
	k.Eval(x, nil)
	for j, score := range dst {
		if j < k.params {
			k.likelihood.Score(score, kernel.None, k.Tangent(j))
		} else {
			k.likelihood.Score(score, j-k.params, nil)
		}
	}
}

package mean

import (
	"math"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/engine/kernel"
	"github.com/crudevol/crudevol/internal/engine/mle"
	"github.com/crudevol/crudevol/internal/numeric/recur"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// Residuals is the kernel stage from returns to residuals. With c = μ, or 0 under error correction,
//
//	e[t] = (c − μ) + (y[t] − c) − Σ Φ·(y[t−lag] − c) − a·(b′p[t−1]) − Σ Θ·e[t−lag]
//
// Run comes first; the other methods differentiate its last call.
type Residuals struct {
	eq        Equation
	y         [][]float64
	params    int
	muAssets  []int // the asset of each parameter that is a Mu; these come first
	e, de     [][]float64
	minusOnes []float64 // the derivative of y − Mu in Mu, made by the first Tangent
	space     *vec.Space

	// The inputs are each asset's y − c, then each cointegrating relation b′p. Without lags there
	// is no system, and the inputs are the residuals.
	system       *recur.System
	in, gIn, dIn []recur.Series
	gOut         []recur.Series

	columns []column  // of the regressors and the premium, whose parameters come last
	dLevel  []float64 // scratch for their tangents
}

// NewResiduals returns the stage for the given returns, which eq is bound to.
func NewResiduals(eq Equation, data crudevol.Returns, space *vec.Space) *Residuals {
	params := eq.Values()
	private, _ := eq.With(params) // Run writes to it
	r := &Residuals{
		eq:     private,
		y:      data.Values,
		params: len(params),
		de:     make([][]float64, data.Dim()),
		in:     recur.NewSeries(data.Dim(), space),
		space:  space,
	}
	for i, zero := range eq.Zero {
		if !zero {
			r.muAssets = append(r.muAssets, i)
		}
	}

	out := r.in
	if eq.Moves() {
		r.addColumns(data, space)
	}
	if eq.HasLags() {
		r.addSystem(data, space)
		out = r.system.Out
	}
	for _, series := range out {
		r.e = append(r.e, series.Values)
	}
	return r
}

// addSystem makes the recursion of an equation with lags, and room for its derivatives.
func (r *Residuals) addSystem(data crudevol.Returns, space *vec.Space) {
	for k, b := range r.eq.Relations {
		r.in = append(r.in, recur.Series{Presample: vec.Dot(b, r.eq.StartLevels), Values: r.eq.spread(data.Levels, k)})
	}
	r.system = r.eq.system(space)
	r.gOut = make([]recur.Series, data.Dim())
	r.dIn = make([]recur.Series, len(r.in))
	if !r.eq.HasErrorCorrection() {
		r.gIn = recur.NewSeries(data.Dim(), space)
	}
}

// Residuals returns those of the returns that eq is bound to, at the parameters at the front of x.
func (eq Equation) Residuals(data crudevol.Returns, x []float64) [][]float64 {
	space := vec.NewSpace(data.Len())
	defer space.Release()

	out := vec.Rows(data.Dim(), data.Len())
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
	vec.Fill(system.Coef.Input[:eq.Dim()], 1)
	return system
}

// Params returns the number of parameters.
func (r *Residuals) Params() int { return r.params }

// lagged returns the system's coefficients for the parameters other than Mu, which enter it with
// their signs reversed. They follow each asset's constant and the unit weight of its y[t].
func (r *Residuals) lagged(c recur.Coef) []float64 { return c.All[2*len(r.y):] }

// Run returns the residuals at the parameters at the front of x.
func (r *Residuals) Run(x []float64) [][]float64 {
	r.eq.set(x)
	for i, y := range r.y {
		vec.Affine(r.in[i].Values, -r.eq.centre(i), 1, y)
	}
	if r.lagsLevel() {
		r.subtractColumns(x)
	}
	if r.system != nil {
		for i, mu := range r.eq.Mu {
			r.system.Coef.Const[i] = r.eq.centre(i) - mu
		}
		vec.Affine(r.lagged(r.system.Coef), 0, -1, x[len(r.muAssets):])
		r.system.Run(r.in)
	}
	if !r.lagsLevel() {
		r.subtractColumns(x)
	}
	return r.e
}

// Adjoint turns a function's derivatives in the residuals, which it overwrites,
// into its gradient in the parameters. That in a lag's coefficient is minus the system's, and
//
//	gMu = −Σ gIn[t]  if Mu enters through the input y − Mu of a system
//	gMu = −Σ ge[t]   otherwise, where a system has made ge the total derivatives
func (r *Residuals) Adjoint(ge [][]float64, grad []float64) {
	if r.params == 0 {
		return
	}
	if r.system != nil {
		for i, g := range ge {
			r.gOut[i].Values = g
		}
		r.system.Adjoint(r.gOut, r.gIn)
		vec.Affine(grad[len(r.muAssets):r.firstColumn()], 0, -1, r.lagged(r.system.Delta))
	}
	for k, i := range r.muAssets {
		grad[k] = -vec.Sum(r.levelAdjoint(ge, i))
	}
	for k, c := range r.columns {
		grad[r.firstColumn()+k] = -vec.Dot(r.levelAdjoint(ge, c.asset), c.values)
	}
}

// Tangent returns the derivative of the residuals in parameter k.
func (r *Residuals) Tangent(k int) [][]float64 {
	if k >= r.firstColumn() {
		c := r.columns[k-r.firstColumn()]
		return r.levelTangent(c.asset, 1, c.values)
	}
	if r.minusOnes == nil {
		r.minusOnes = r.space.Row()
		vec.Fill(r.minusOnes, -1)
	}
	clear(r.de)
	if r.system == nil {
		r.de[r.muAssets[k]] = r.minusOnes
		return r.de
	}
	clear(r.dIn)
	clear(r.system.Delta.All)
	switch {
	case k >= len(r.muAssets):
		r.lagged(r.system.Delta)[k-len(r.muAssets)] = -1
	case r.eq.HasErrorCorrection():
		r.system.Delta.Const[r.muAssets[k]] = -1
	default:
		r.dIn[r.muAssets[k]].Values = r.minusOnes
	}
	for i, series := range r.system.Tangent(r.dIn, nil) {
		r.de[i] = series.Values
	}
	return r.de
}

// modelKernel is a model's whole kernel: its mean equation, then the likelihood of the
// residuals.
type modelKernel struct {
	*Residuals
	likelihood kernel.Likelihood
	ge         [][]float64 // nil if the mean has no parameters
}

// NewKernel returns the kernel whose parameters are the equation's followed by
// the likelihood's.
func NewKernel(eq Equation, data crudevol.Returns, space *vec.Space, likelihood kernel.Likelihood) mle.Kernel {
	k := &modelKernel{Residuals: NewResiduals(eq, data, space), likelihood: likelihood}
	if k.params > 0 {
		k.ge = space.Rows(data.Dim())
	} else {
		k.Run(nil)
		kernel.Expect(likelihood, kernel.FixedResiduals)
	}
	return k
}

// Eval returns the log-likelihood and, if that is finite and grad is not nil, stores its gradient.
func (k *modelKernel) Eval(x, grad []float64) float64 {
	if k.params > 0 {
		k.Run(x)
	}
	value := k.likelihood.Value(x[k.params:], k.e)
	finite := !math.IsNaN(value) && !math.IsInf(value, 0)
	if grad != nil && finite {
		k.likelihood.Gradient(grad[k.params:], k.ge)
		k.Adjoint(k.ge, grad)
	}
	return value
}

// Scores stores in dst[j] each period's derivative of the log-likelihood in parameter j.
func (k *modelKernel) Scores(x []float64, dst [][]float64) {
	k.Eval(x, nil)
	for j, score := range dst {
		if j < k.params {
			k.likelihood.Score(score, kernel.NoParam, k.Tangent(j))
		} else {
			k.likelihood.Score(score, j-k.params, nil)
		}
	}
}

package mean

import (
	"cmp"
	"math"
	"slices"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/engine/mle"
	"github.com/crudevol/crudevol/internal/engine/regress"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// Regressors and a risk premium join Mu, as in a regression with ARMA errors: in the package's
// equations μ stands for
//
//	μ[t] = Mu + Σ Coef·x[t] + Kappa·g(h[t])
//
// Their parameters end the equation's: the coefficients asset by asset, and then Kappa.

// regressorsField is the public field that holds the terms, for errors.
const regressorsField = "Mean.Regressors"

// RegressorsOf returns the regressors in asset i's equation.
func (eq Equation) RegressorsOf(i int) regress.Terms {
	if i >= len(eq.Regressors) {
		return nil
	}
	return eq.Regressors[i]
}

// RegressorNames returns the names of the regressors in any asset's equation.
func (eq Equation) RegressorNames() []string {
	var lists [][]string
	for _, terms := range eq.Regressors {
		lists = append(lists, terms.Names())
	}
	return regress.Union(lists...)
}

// WithRegressors returns the equation with a list of regressors for each asset.
func (eq Equation) WithRegressors(byAsset ...regress.Terms) Equation {
	eq.Regressors = nil
	hasAny := slices.ContainsFunc(byAsset, func(terms regress.Terms) bool { return len(terms) > 0 })
	if hasAny {
		for _, terms := range byAsset {
			eq.Regressors = append(eq.Regressors, slices.Clone(terms))
		}
	}
	return eq
}

// stackRegressors returns those of equations of one asset each.
func stackRegressors(singles []Equation) (byAsset []regress.Terms) {
	for _, single := range singles {
		byAsset = append(byAsset, single.RegressorsOf(0))
	}
	return byAsset
}

// Moves reports whether regressors or a premium make μ[t] change over time.
func (eq Equation) Moves() bool { return len(eq.Regressors) > 0 || eq.Premium.Present() }

// nestedLevels returns the equations without the premium, and without the regressors.
func (eq Equation) nestedLevels() (out []Equation) {
	if eq.Premium.Present() {
		without := eq
		without.Premium = Premium{}
		out = append(out, without)
	}
	if len(eq.Regressors) > 0 {
		out = append(out, eq.WithRegressors())
	}
	return out
}

// levelTitle returns what the regressors and the premium add to the equation's title.
func (eq Equation) levelTitle() string {
	title := ""
	if len(eq.Regressors) > 0 {
		title += " + " + regress.List(eq.RegressorNames())
	}
	if eq.Premium.Present() {
		title += " + " + eq.Premium.Form.String() + " in mean"
	}
	return title
}

// levelValues returns the regressors' coefficients and Kappa.
func (eq Equation) levelValues() (x []float64) {
	for _, terms := range eq.Regressors {
		x = append(x, terms.Coefs()...)
	}
	if eq.Premium.Present() {
		x = append(x, eq.Premium.Kappa)
	}
	return x
}

// withLevelValues returns the equation with the levelValues at the front of x, and the rest of x.
func (eq Equation) withLevelValues(x []float64) (Equation, []float64) {
	eq = eq.WithRegressors(eq.Regressors...)
	for _, terms := range eq.Regressors {
		for k := range terms {
			terms[k].Coef = x[k]
		}
		x = x[len(terms):]
	}
	if eq.Premium.Present() {
		eq.Premium.Kappa = x[0]
		x = x[1:]
	}
	return eq, x
}

// validateLevel reports whether the regressors and the premium are valid.
func (eq Equation) validateLevel() error {
	for _, terms := range eq.Regressors {
		if err := terms.Validate(regressorsField); err != nil {
			return err
		}
	}
	return eq.Premium.validate()
}

// BindRegressors returns the equation with its regressors' averages in r, if it can be fitted there.
func (eq Equation) BindRegressors(r crudevol.Returns) (Equation, error) {
	eq = eq.WithRegressors(eq.Regressors...)
	for _, terms := range eq.Regressors {
		if err := terms.CheckNames(regressorsField); err != nil {
			return eq, err
		}
		if err := terms.CheckSample(r); err != nil {
			return eq, err
		}
		for k := range terms {
			terms[k].Average = regress.ColumnOf(r, terms[k].Name).Mean
		}
	}
	return eq, eq.Premium.Form.check()
}

// joinLevelLayout appends the regressors' coefficients and Kappa to the layout of the other
// parameters. The optimizer sees each Mu as the average of μ[t], which hardly depends on them.
func (eq Equation) joinLevelLayout(l mle.Layout, s mle.Sample) mle.Layout {
	atMu := 0
	for i, zero := range eq.Zero {
		first := len(l.Params)
		params, averages := eq.levelParams(s, i)
		l = mle.Join(l, mle.Layout{Params: params, Constraints: eq.Premium.safeguards(params)})
		if zero {
			continue
		}
		if len(params) > 0 {
			vec.Affine(averages, 0, -1, averages)
			between := make([]float64, first-atMu-1)
			l.Params[atMu].Tie = &mle.Tie{Weights: append(between, averages...)}
		}
		atMu++
	}
	return l
}

// levelParams returns asset i's part of those parameters, and the averages of what they multiply.
func (eq Equation) levelParams(s mle.Sample, i int) (params []mle.Param, averages []float64) {
	stdDev := math.Sqrt(s.Variance[i])
	for _, term := range eq.RegressorsOf(i) {
		column := regress.ColumnOf(s.Returns, term.Name)
		params = append(params, mle.Free(s.ParamName("mean."+term.Name, 1, i), stdDev/column.StdDev))
		averages = append(averages, column.Mean)
	}
	if eq.Premium.Present() {
		form := eq.Premium.Form
		variance := s.Variance[i]
		params = append(params, mle.Free(s.ParamName("kappa", 1, i), stdDev/(2*variance*form.slopeAt(variance))))
		averages = append(averages, form.at(variance))
	}
	return params, averages
}

// LeastSquaresStart is Start for one asset, with the regressors' coefficients from least squares.
// It also returns the variance that they explain.
func (eq Equation) LeastSquaresStart(s mle.Sample) (x []float64, explained float64) {
	eq, _ = eq.With(eq.Start(s))
	terms := eq.RegressorsOf(0)
	if len(terms) == 0 || eq.Zero[0] {
		return eq.Values(), 0
	}
	coefs, explained := terms.LeastSquares(s.Values[0], s.Returns)
	for k, coef := range coefs {
		terms[k].Coef = coef
		eq.Mu[0] -= coef * regress.ColumnOf(s.Returns, terms[k].Name).Mean
	}
	return eq.Values(), explained
}

// column is a series that a parameter multiplies in one asset's μ[t].
type column struct {
	asset  int
	values []float64
}

// addColumns gives the stage a column for each of the levelValues. The premium's is g(h), which
// stays zero unless the stage's owner fills it.
func (r *Residuals) addColumns(data crudevol.Returns, space *vec.Space) {
	for i, terms := range r.eq.Regressors {
		for _, term := range terms {
			values, _ := data.Regressor(term.Name) // the equation is bound to the data
			r.columns = append(r.columns, column{asset: i, values: values})
		}
	}
	if r.eq.Premium.Present() {
		r.columns = append(r.columns, column{values: space.Row()})
	}
	r.dLevel = space.Row()
}

// firstColumn returns the position of the first column's parameter.
func (r *Residuals) firstColumn() int { return r.params - len(r.columns) }

// lagsLevel reports whether the lags are of y − μ[t], so that μ[t] enters through the system's inputs.
func (r *Residuals) lagsLevel() bool { return r.gIn != nil }

// subtractColumns takes the columns' part of μ[t] from the inputs if that is lagged, and otherwise
// from the residuals.
func (r *Residuals) subtractColumns(x []float64) {
	for k, c := range r.columns {
		from := r.e[c.asset]
		if r.lagsLevel() {
			from = r.in[c.asset].Values
		}
		vec.AddScaled(from, -x[r.firstColumn()+k], c.values)
	}
}

// levelAdjoint returns minus the derivatives in asset i's μ[t], after the system's Adjoint.
func (r *Residuals) levelAdjoint(ge [][]float64, i int) []float64 {
	if r.lagsLevel() {
		return r.gIn[i].Values
	}
	return ge[i]
}

// levelTangent returns the derivative of the residuals when asset i's μ[t] moves by factor·d[t].
func (r *Residuals) levelTangent(i int, factor float64, d []float64) [][]float64 {
	clear(r.de)
	vec.Affine(r.dLevel, 0, -factor, d)
	if !r.lagsLevel() {
		r.de[i] = r.dLevel
		return r.de
	}
	clear(r.dIn)
	clear(r.system.Delta.All)
	r.dIn[i].Values = r.dLevel
	for j, series := range r.system.Tangent(r.dIn, nil) {
		r.de[j] = series.Values
	}
	return r.de
}

// moved returns the part of the memory that holds μ[t] − Mu of the next period: each asset's
// Σ Coef·x, and then the premium. It is empty if μ is constant.
func (s Stepper) moved(memory []float64) []float64 {
	first := s.eq.Dim() * (1 + s.p + s.q)
	return memory[first:][:s.movedLen()]
}

func (s Stepper) movedLen() int {
	if !s.eq.Moves() {
		return 0
	}
	return s.eq.Dim() + 1
}

// level returns asset i's μ[t] − Mu, given the part of the memory that moved returns.
func level(moved []float64, i int) float64 {
	return moved[i] + moved[len(moved)-1]
}

// centre returns what is taken from asset i's next return before it is lagged.
func (s Stepper) centre(memory []float64, i int) float64 {
	if !s.eq.Moves() || s.eq.HasErrorCorrection() {
		return s.eq.centre(i)
	}
	return s.eq.centre(i) + level(s.moved(memory), i)
}

// assumeAverages puts the next period's regressors at their averages.
func (s Stepper) assumeAverages(memory []float64) {
	for i, terms := range s.eq.Regressors {
		s.moved(memory)[i] = terms.AtAverages()
	}
}

// Regressors returns the names of those that Condition needs.
func (s Stepper) Regressors() []string { return s.eq.RegressorNames() }

// Condition sets the next expected returns, given that period's regressors.
func (s Stepper) Condition(memory []float64, x regress.Row) {
	for i, terms := range s.eq.Regressors {
		s.moved(memory)[i] = terms.Sum(x)
	}
	s.predict(memory)
}

// bindLevel is BindRegressors for a fit that finds the residuals before the variances.
func (eq Equation) bindLevel(r crudevol.Returns) (Equation, error) {
	bound, err := eq.BindRegressors(r)
	return bound, cmp.Or(eq.RefusePremium(), err)
}

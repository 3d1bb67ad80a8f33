package univariate

import (
	"fmt"
	"math"
	"slices"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/engine/law"
	"github.com/crudevol/crudevol/internal/engine/margin"
	"github.com/crudevol/crudevol/internal/engine/mle"
	"github.com/crudevol/crudevol/internal/numeric/spectral"
	"github.com/crudevol/crudevol/internal/numeric/sym"
	"github.com/crudevol/crudevol/internal/numeric/vec"
	"github.com/crudevol/crudevol/internal/support/text"
)

// measures is the sample that a realized equation is bound to.
type measures struct{ y, x, logX []float64 }

func (g realized) Bind(r crudevol.Returns) (margin.Volatility, error) {
	if len(r.Realized) == 0 {
		return g, errNoRealized
	}
	x := r.Realized[0]
	if s := g.sample; s != nil && len(s.x) == len(x) && &s.x[0] == &x[0] {
		return g, nil
	}
	name := text.Printable(r.Name(0))
	if t := slices.IndexFunc(x, func(v float64) bool { return !usable(v) }); t >= 0 {
		return g, fmt.Errorf("%w: the realized variance of %s is %v %s: it must be positive and finite; drop that period",
			crudevol.ErrData, name, x[t], r.When(t))
	}
	if slices.Min(x) == slices.Max(x) {
		return g, fmt.Errorf("%w: the realized variance of %s is constant, at %g, so it explains nothing", crudevol.ErrData, name, x[0])
	}
	g.sample = &measures{r.Values[0], x, make([]float64, len(x))}
	vec.Log(g.sample.logX, x)
	return g, nil
}

func (g realized) Values() []float64 {
	return slices.Concat([]float64{g.omega}, g.gamma, g.beta, []float64{g.xi, g.phi, g.tau1, g.tau2, g.sigma})
}

// The measurement equation's parameters follow the variance equation's in this order.
const (
	atXi = iota
	atPhi
	atTau1
	atTau2
	atSigma
)

// split returns the lags and the measurement equation's parameters within x.
func (g realized) split(x []float64) (gamma, beta, measurement []float64) {
	p, q := len(g.gamma), len(g.beta)
	return x[1:][:p:p], x[1+p:][:q:q], x[1+p+q:][:atSigma+1]
}

// at returns the equation with the parameters at the front of x, whose lags it shares.
func (g realized) at(x []float64) realized {
	var m []float64
	g.omega = x[0]
	g.gamma, g.beta, m = g.split(x)
	g.xi, g.phi, g.tau1, g.tau2, g.sigma = m[atXi], m[atPhi], m[atTau1], m[atTau2], m[atSigma]
	return g
}

func (g realized) With(x, e []float64) margin.Volatility {
	g = g.at(x)
	g.gamma, g.beta, g.start = append([]float64(nil), g.gamma...), append([]float64(nil), g.beta...), margin.MeanSquare(e)
	return g
}

func (g realized) Layout(s mle.Sample, shape law.Shape) mle.Layout {
	// Each constant is a part without units, plus what centres its equation on the
	// sample's levels of ln h and ln x.
	logH, logX := math.Log(s.Variance[0]), 0.0
	if len(s.Realized) > 0 {
		logX = vec.SumLog(s.Realized[0]) / float64(s.Len())
	}
	free := func(symbol string) mle.Param { return mle.Free(s.ParamName(symbol, 1, 0), 1) }
	omega, xi := free("omega"), free("xi")
	omega.Tie = &mle.Tie{Shift: logH, Weights: append(slices.Repeat([]float64{-logX}, len(g.gamma)), slices.Repeat([]float64{-logH}, len(g.beta))...)}
	xi.Tie = &mle.Tie{Shift: logX, Weights: []float64{-logH}}

	l := mle.Layout{Params: []mle.Param{omega}}
	appendLags(&l, s, "gamma", g.gamma, math.Inf(-1), math.Inf(1))
	if len(g.beta) == 1 {
		appendLags(&l, s, "beta", g.beta, -crudevol.MaxPersistence, crudevol.MaxPersistence)
	} else {
		appendLags(&l, s, "beta", g.beta, math.Inf(-1), math.Inf(1))
	}
	l.Params = append(l.Params, xi, free("phi"), free("tau1"), free("tau2"), mle.Bounded(s.ParamName("sigma_u", 1, 0), 1e-6, math.Inf(1)))

	l.Persistence = []mle.Persistence{{Of: s.Of("the variance", 0), Eval: func(x []float64) float64 { return g.at(x).Persistence(shape) }}}
	l.Constraints = mle.Moduli(crudevol.MaxPersistence, "", g.root)[:min(max(len(g.gamma), len(g.beta)), 2)]
	if len(g.beta) > 1 {
		l.Constraints = append(l.Constraints, mle.Moduli(crudevol.MaxPersistence, s.Of("the variance", 0)+" barely forgets its start",
			func(x []float64, rank int, grad []float64) float64 {
				return spectral.Root(g.at(x).beta, rank, g.at(grad).beta)
			})...)
	}
	return mle.Join(l, shape.Layout(s, 0))
}

// root returns the modulus of one of the inverse roots that make the persistence.
func (g realized) root(x []float64, rank int, grad []float64) float64 {
	g = g.at(x)
	weights := g.feedback()
	slopes := make([]float64, len(weights))
	modulus := spectral.Root(weights, rank, slopes)
	gamma, beta, measurement := g.split(grad)
	copy(beta, slopes)
	vec.Affine(gamma, 0, g.phi, slopes)
	measurement[atPhi] = vec.Dot(g.gamma, slopes)
	return modulus
}

func (g realized) Nested() (out []margin.Volatility) {
	if p := len(g.gamma); p > 1 {
		out = append(out, realized{gamma: g.gamma[:p-1], beta: g.beta, sample: g.sample})
	}
	if q := len(g.beta); q > 1 || q == 1 && len(g.gamma) > 1 {
		out = append(out, realized{gamma: g.gamma, beta: g.beta[:q-1], sample: g.sample})
	}
	return out
}

func (g realized) Starts(variance float64) (groups [][][]float64) {
	for _, memories := range [][]float64{{0.45, 0.75}, {0.95}} {
		var group [][]float64
		for _, memory := range memories {
			group = append(group, g.smoothed(variance, memory))
		}
		groups = append(groups, group)
	}
	return groups
}

// smoothed returns the start whose ln h is an average of ln x with the given
// memory, at the level of the returns, and whose measurement equation is the
// regression on it.
func (g realized) smoothed(variance, memory float64) []float64 {
	x := make([]float64, len(g.Values()))
	gamma, beta, measurement := g.split(x)
	if len(beta) == 0 {
		memory /= 2
	} else {
		beta[0] = memory
	}
	gamma[0] = 0.97 * (1 - memory)

	y, logX := g.sample.y, g.sample.logX
	centre, rows := vec.Mean(logX), vec.Rows(4, len(y))
	ones, logH, z, square := rows[0], rows[1], rows[2], rows[3]
	vec.Fill(ones, 1)
	vec.Affine(logH[1:], -gamma[0]*centre, gamma[0], logX)
	vec.Recur(logH, vec.Sum(beta))
	vec.Affine(z, -math.Log(variance)/2, -0.5, logH)
	vec.Exp(z, z)
	vec.Mul(z, z, y)
	excess := margin.MeanSquare(z)
	vec.Affine(z, 0, 1/math.Sqrt(excess), z)
	vec.Mul(square, z, z)
	vec.Affine(square, -1, 1, square)
	level := math.Log(variance * excess)
	x[0] = (1-vec.Sum(beta))*level - gamma[0]*centre

	// Phi is held at 1, which keeps the persistence below its cap.
	left := logH
	vec.Affine(left, -centre, -1, logH)
	vec.AddScaled(left, 1, logX)
	regressors := [][]float64{ones, z, square}
	inverse, slopes := sym.MeanProducts(regressors), make([]float64, len(regressors))
	if _, ok := sym.Invert(inverse, len(regressors)); ok {
		for j, regressor := range regressors {
			moment := vec.Dot(regressor, left) / float64(len(y))
			for i := range slopes {
				slopes[i] += inverse[sym.Index(i, j)] * moment
			}
		}
	}
	for i, regressor := range regressors {
		vec.AddScaled(left, -slopes[i], regressor)
	}
	copy(measurement, []float64{slopes[0] + centre - level, 1, slopes[1], slopes[2], math.Sqrt(margin.MeanSquare(left)) + 1e-3})
	return x
}

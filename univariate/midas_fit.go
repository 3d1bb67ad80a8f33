package univariate

import (
	"fmt"
	"math"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/engine/law"
	"github.com/crudevol/crudevol/internal/engine/margin"
	"github.com/crudevol/crudevol/internal/engine/mle"
	"github.com/crudevol/crudevol/internal/engine/regress"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// The positions of the parameters of GARCH-MIDAS, and their number.
const (
	midasM = iota
	midasTheta
	midasW
	midasAlpha
	midasGamma
	midasBeta
	midasParams
)

// typicalMIDASW gives the newest third of the lags most of the weight.
const typicalMIDASW = 4

func (eq midas) Values() []float64 {
	return []float64{
		midasM:     eq.m,
		midasTheta: eq.theta,
		midasW:     eq.w,
		midasAlpha: eq.alpha,
		midasGamma: eq.gamma,
		midasBeta:  eq.beta,
	}
}

// at returns the equation with the parameters at the front of x.
func (eq midas) at(x []float64) midas {
	eq.m, eq.theta, eq.w = x[midasM], x[midasTheta], x[midasW]
	eq.alpha, eq.gamma, eq.beta = x[midasAlpha], x[midasGamma], x[midasBeta]
	return eq
}

func (eq midas) With(x, e []float64) margin.Volatility {
	fitted := eq.at(x)
	space := vec.NewSpace(len(e))
	defer space.Release()

	longRun := fitted.newLongRun(space)
	longRun.run(fitted, e)
	fitted.startSeries = longRun.series[0]
	fitted.startShortRun = margin.MeanSquare(longRun.scaled[0])
	return fitted
}

// BindRegressors takes the regressor of r, if the model has one.
func (eq midas) BindRegressors(r crudevol.Returns) (margin.Volatility, error) {
	if eq.own() {
		return eq, eq.checkLength(r.Len())
	}
	terms := regress.Terms{{Name: eq.regressor}}
	if err := terms.CheckSample(r); err != nil {
		return eq, err
	}
	eq.column = regress.ColumnOf(r, eq.regressor)
	eq.startSeries = eq.column.Mean
	return eq, nil
}

// checkLength reports whether the long-run component moves within a sample of so many returns.
func (eq midas) checkLength(returns int) error {
	if returns > eq.period {
		return nil
	}
	return fmt.Errorf("%w: the sample is too short: its %d returns do not outlast one Period of %d; "+
		"use a longer sample or a shorter Period", crudevol.ErrData, returns, eq.period)
}

// Layout keeps both components positive and stationary.
func (eq midas) Layout(s mle.Sample, shape law.Shape) mle.Layout {
	name := func(symbol string) string { return s.ParamName(symbol, firstLag, onlyAsset) }
	l := mle.Layout{Params: []mle.Param{
		midasM:     mle.Intercept(name("m"), s.Variance[onlyAsset]),
		midasTheta: mle.Bounded(name("theta"), 0, maxMIDASPersistence),
		midasW:     {Name: name("w"), Lower: 1, Upper: maxMIDASW, Reciprocal: true},
		midasAlpha: mle.Bounded(name("alpha"), 0, math.Inf(1)),
		midasGamma: mle.Free(name("gamma"), 1),
		midasBeta:  mle.Bounded(name("beta"), 0, math.Inf(1)),
	}}
	if !eq.own() {
		// The optimizer sees m as the part of ln τ, at the regressor's mean, that has no units.
		l.Params[midasM] = mle.Free(name("m"), 1)
		l.Params[midasM].Tie = &mle.Tie{Shift: math.Log(s.Variance[onlyAsset]), Weights: []float64{-eq.column.Mean}}
		l.Params[midasTheta] = mle.Free(name("theta"), 1/eq.column.StdDev)
	}
	if eq.constantLongRun {
		l.Params[midasTheta].Lower, l.Params[midasTheta].Upper = 0, 0
		l.Params[midasW].Lower, l.Params[midasW].Upper = typicalMIDASW, typicalMIDASW
	}
	l.SumNotNegative(midasAlpha, midasGamma)

	l = mle.Join(l, shape.Layout(s, onlyAsset))
	subject := s.Describe("the short-run variance", onlyAsset)
	l.Persistence = []mle.Persistence{{
		Of:   subject,
		Eval: func(x []float64) float64 { return eq.at(x).Persistence(shape.At(x)) },
	}}
	l.Constraints = append(l.Constraints, mle.Constraint{
		Binding: "the persistence of " + subject + " is on its bound of 0.999",
		Eval: func(x, grad []float64) float64 {
			trial := eq.at(x)
			trial.addPersistenceGradient(grad, -1, shape.With(x))
			return maxMIDASPersistence - trial.Persistence(shape.At(x))
		},
	})
	l.WarnOfDecay(s, onlyAsset, func(x []float64) float64 { return eq.at(x).unconditionalVariance(shape) })
	return l
}

// addPersistenceGradient adds c times the persistence's gradient to grad.
func (eq midas) addPersistenceGradient(grad []float64, c float64, shape law.Shape) {
	grad[midasAlpha] += c
	grad[midasGamma] += c * negativeShare(shape)
	grad[midasBeta] += c
	shape.AddGradient(grad, c*eq.gamma, negativeShare)
}

// Nested returns GJR(1,1).
func (eq midas) Nested() []margin.Volatility {
	if eq.constantLongRun {
		return nil
	}
	eq.constantLongRun = true
	return []margin.Volatility{eq}
}

// Starts lets the long run take over more or less of the memory, with quick weights and with even
// ones, and a regressor have either sign.
func (eq midas) Starts(variance float64) [][][]float64 {
	start := func(effect, w, alpha, beta float64) []float64 {
		trial := midas{m: variance * (1 - effect), theta: effect, w: w, alpha: alpha, beta: beta}
		if !eq.own() {
			trial.theta = effect / 2 / eq.column.StdDev
			trial.m = math.Log(variance) - trial.theta*eq.column.Mean
		}
		return trial.Values()
	}
	if eq.constantLongRun {
		return mle.RegimeStarts(func(alpha, beta float64) mle.Start { return start(0, typicalMIDASW, alpha, beta) })
	}

	effects := []float64{0.4, 0.8}
	if !eq.own() {
		effects = append(effects, -0.4, -0.8)
	}
	var groups [][][]float64
	for _, w := range []float64{1.2, 6, 30} {
		var group [][]float64
		for _, effect := range effects {
			group = append(group, start(effect, w, 0.1, 0.7), start(effect, w, 0.07, 0.9))
		}
		groups = append(groups, group)
	}
	return groups
}

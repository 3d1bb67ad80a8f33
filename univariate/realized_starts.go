package univariate

import (
	"math"
	"slices"

	"github.com/crudevol/crudevol/internal/engine/margin"
	"github.com/crudevol/crudevol/internal/numeric/sym"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// realizedStartBetas are the start values of beta, in a group of short memory and one of long.
var realizedStartBetas = [][]float64{{0.45, 0.75}, {0.95}}

func (eq realized) Starts(variance float64) [][][]float64 {
	var groups [][][]float64
	for _, betas := range realizedStartBetas {
		var group [][]float64
		for _, beta := range betas {
			group = append(group, eq.smoothedStart(variance, beta))
		}
		groups = append(groups, group)
	}
	return groups
}

// smoothedStart returns the start whose ln h is a moving average of ln x with the decay beta, at
// the level of the returns, and whose measurement equation is the regression on it.
func (eq realized) smoothedStart(variance, beta float64) []float64 {
	x := make([]float64, len(eq.Values()))
	start := eq.split(x)
	if len(start.beta) == 0 {
		beta /= 2 // it only sets gamma
	} else {
		start.beta[0] = beta
	}
	const damping = 0.97 // keeps the persistence below its cap, given a phi of 1
	gamma := damping * (1 - beta)
	start.gamma[0] = gamma

	// The deviations of ln h from its level.
	y, logX := eq.sample.y, eq.sample.logX
	meanLogX := vec.Mean(logX)
	logH := make([]float64, len(y))
	vec.Affine(logH[1:], -gamma*meanLogX, gamma, logX)
	vec.Recur(logH, vec.Sum(start.beta))

	// The level is that at which z has a mean square of 1.
	z := make([]float64, len(y))
	vec.Affine(z, -math.Log(variance)/2, -0.5, logH)
	vec.Exp(z, z)
	vec.Mul(z, z, y)
	meanSquare := margin.MeanSquare(z)
	vec.Affine(z, 0, 1/math.Sqrt(meanSquare), z)
	level := math.Log(variance * meanSquare)
	x[0] = (1-vec.Sum(start.beta))*level - gamma*meanLogX

	u := logH // from here on, the deviations of ln x − ln h
	vec.Affine(u, -meanLogX, -1, logH)
	vec.AddScaled(u, 1, logX)
	fit := regressOnLeverage(u, z)

	const sigmaUFloor = 1e-3 // keeps the start off its bound
	start.measurement[atXi] = fit.constant + meanLogX - level
	start.measurement[atPhi] = 1
	start.measurement[atTau1] = fit.tau1
	start.measurement[atTau2] = fit.tau2
	start.measurement[atSigmaU] = math.Sqrt(margin.MeanSquare(u)) + sigmaUFloor
	return x
}

// leverageFit is the coefficients of constant + tau1·z + tau2·(z² − 1).
type leverageFit struct{ constant, tau1, tau2 float64 }

// regressOnLeverage fits them to u by least squares, and leaves the residuals in u. They are
// zero if the regressors are collinear.
func regressOnLeverage(u, z []float64) leverageFit {
	ones := slices.Repeat([]float64{1}, len(z))
	excessSquare := make([]float64, len(z))
	vec.Mul(excessSquare, z, z)
	vec.Affine(excessSquare, -1, 1, excessSquare)
	regressors := [][]float64{ones, z, excessSquare}

	slopes := make([]float64, len(regressors))
	inverse := sym.MeanProducts(regressors)
	_, invertible := sym.Invert(inverse, len(regressors))
	if invertible {
		for j, regressor := range regressors {
			moment := vec.Dot(regressor, u) / float64(len(u))
			for i := range slopes {
				slopes[i] += inverse[sym.Index(i, j)] * moment
			}
		}
	}
	for i, regressor := range regressors {
		vec.AddScaled(u, -slopes[i], regressor)
	}
	return leverageFit{constant: slopes[0], tau1: slopes[1], tau2: slopes[2]}
}

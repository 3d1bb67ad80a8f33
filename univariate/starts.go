package univariate

import (
	"math"

	"github.com/crudevol/crudevol/internal/numeric/spectral"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// Multiplying both sides of a first-order equation by 1 + c·L leaves its variances as they were:
//
//	(1 − b·L)(1 + c·L)·h = (1 + c)·omega + (1 + c·L)·alpha·e²
//
// So with two lags the likelihood has a ridge in c, and local maxima beside it. At c = b all of beta is
// on the second lag, near c = 1 the second root is near −1, and near c = −1 there are two persistent roots.

// dominantRoot returns the b of the first-order equation that fades as slowly.
func (l lags) dominantRoot() float64 { return spectral.InverseRootModulus(l.beta, 0, nil) }

// respread returns the coefficients with the given betas, and with alpha and gamma in proportion to
// 1, c, c² and so on. The long-run level and the whole effect of a residual stay as they were.
func (l lags) respread(beta []float64, c float64) lags {
	out := l.at(make([]float64, l.count()))
	copy(out.beta, beta)
	gain := (1 - vec.Sum(out.beta)) / (1 - vec.Sum(l.beta))
	out.omega = gain * l.omega
	spreadGeometrically(out.alpha, gain*vec.Sum(l.alpha), c)
	spreadGeometrically(out.gamma, gain*vec.Sum(l.gamma), c)
	return out
}

// spreadGeometrically fills dst in proportion to 1, c, c² and so on, with the given sum.
func spreadGeometrically(dst []float64, sum, c float64) {
	for i := range dst {
		dst[i] = math.Pow(c, float64(i))
	}
	vec.Affine(dst, 0, sum/vec.Sum(dst), dst)
}

// onRidge returns the point of the ridge at c.
func (l lags) onRidge(c float64) lags {
	b := l.dominantRoot()
	return l.respread([]float64{b - c, b * c}, c)
}

// onLastBeta returns the end of the ridge at which all of beta is on its last lag.
func (l lags) onLastBeta() lags {
	b := l.dominantRoot()
	beta := make([]float64, len(l.beta))
	beta[len(beta)-1] = math.Pow(b, float64(len(beta)))
	return l.respread(beta, b)
}

// delayed returns the coefficients with nearly all of alpha and gamma on their last lag.
func (l lags) delayed() lags {
	const ratio = 20
	return l.respread(l.beta, ratio)
}

// rearranged returns the starts of an equation whose coefficients may not be negative.
func (l lags) rearranged(thorough bool) []lags {
	if vec.Sum(l.beta) >= 1 {
		return nil
	}
	var starts []lags
	if len(l.beta) > 1 {
		starts = append(starts, l.onLastBeta())
	}
	if !thorough {
		return starts
	}
	if len(l.beta) > 1 {
		starts = append(starts, l.onRidge(0), l.onRidge(l.dominantRoot()/2))
	}
	if len(l.alpha) > 1 || len(l.gamma) > 1 {
		starts = append(starts, l.delayed())
	}
	return starts
}

func valuesOf(starts []lags) [][]float64 {
	var values [][]float64
	for _, start := range starts {
		values = append(values, start.Values())
	}
	return values
}

func (eq gjr) Rearranged(x []float64, thorough bool) [][]float64 {
	return valuesOf(eq.at(x).rearranged(thorough))
}

// Rearranged gives every lag the first one's gamma, which is a ratio.
func (eq aparch) Rearranged(x []float64, thorough bool) [][]float64 {
	l := eq.at(x)
	starts := l.rearranged(thorough)
	for _, start := range starts {
		vec.Fill(start.gamma, element(l.gamma, 0))
	}
	return valuesOf(starts)
}

// Rearranged adds the starts that negative coefficients allow: both ends of the ridge, and complex roots.
func (eq egarch) Rearranged(x []float64, thorough bool) [][]float64 {
	l := eq.at(x)
	starts := l.rearranged(thorough)
	if len(l.beta) < 2 || vec.Sum(l.beta) >= 1 {
		return valuesOf(starts)
	}
	starts = append(starts, l.onRidge(0.995))
	if len(l.alpha) < 2 && !thorough { // nothing can cancel a second root
		return valuesOf(starts)
	}
	for _, c := range []float64{0.9999, 0.6, -0.5, -0.85, -0.97} {
		starts = append(starts, l.onRidge(c))
	}

	// A cycle of the given period, which fades by the given modulus. The slower it is, the more nearly
	// the news of the second lag must take back that of the first.
	cycle := func(modulus, period, c float64) lags {
		beta := []float64{2 * modulus * math.Cos(2*math.Pi/period), -modulus * modulus}
		return l.respread(beta, c)
	}
	starts = append(starts, cycle(0.9, 100, -0.5), cycle(0.97, 250, -0.5), cycle(0.99, 250, -0.97))
	return valuesOf(starts)
}

// CuspStarts returns equations of long and short memory, in which falls, rises or both move the variance.
func (eq aparch) CuspStarts(variance float64) [][]float64 {
	const meanNews = 0.9 // roughly E|z|^δ
	memories := []lagSums{{alpha: 0.01, beta: 0.985}, {alpha: 0.06, beta: 0.9}, {alpha: 0.15, beta: 0.3}}
	return eq.startsAtPower(minDelta, meanNews, variance, memories, []float64{-0.95, 0, 0.95})
}

// HighPowerStarts returns equations of long and short memory, in which mostly falls or rises move the variance.
func (eq aparch) HighPowerStarts(variance float64) [][]float64 {
	const meanNews = 3 // E z⁴
	memories := []lagSums{{alpha: 0.01, beta: 0.87}, {alpha: 0.05, beta: 0.1}}
	return eq.startsAtPower(maxDelta, meanNews, variance, memories, []float64{-0.5, 0.5})
}

// startsAtPower returns a start for each memory and each gamma, whose long-run level is near the variance.
func (eq aparch) startsAtPower(delta, meanNews, variance float64, memories []lagSums, gammas []float64) [][]float64 {
	var starts [][]float64
	for _, sums := range memories {
		for _, gamma := range gammas {
			start := eq.at(make([]float64, eq.count()))
			vec.Fill(start.alpha, sums.alpha/float64(len(start.alpha)))
			vec.Fill(start.gamma, gamma)
			copy(start.beta, []float64{sums.beta})
			news := meanNews * (math.Pow(1+gamma, delta) + math.Pow(1-gamma, delta)) / 2
			start.omega = math.Pow(variance, delta/2) * (1 - news*sums.alpha - vec.Sum(start.beta))
			starts = append(starts, append(start.Values(), delta))
		}
	}
	return starts
}

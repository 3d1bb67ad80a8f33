package univariate

import (
	"math"

	"github.com/crudevol/crudevol/internal/mle"
	"github.com/crudevol/crudevol/internal/vec"
)

// Fused returns the one-loop kernel of GARCH(1,1), the model that every other
// fit begins with.
func (g gjr) Fused(s mle.Sample, zeroMean bool) mle.Kernel {
	if len(g.alpha) != 1 || len(g.gamma) != 0 || len(g.beta) != 1 {
		return nil
	}
	k := &garch11{y: s.Values[0], h: make([]float64, s.Len()), mean: s.Mean[0], variance: s.Variance[0]}
	if zeroMean {
		k.first, k.spare = 1, make([]float64, s.Len())
	}
	return k
}

// garch11 is the normal likelihood of GARCH(1,1) with a constant mean. It
// carries the derivatives of h through the recursion beside h itself.
type garch11 struct {
	y, h           []float64
	mean, variance float64 // of y

	// With a zero mean the parameters begin at omega, and mu's scores go spare.
	first int
	spare []float64
}

// garchPoint is the parameters, with the first variance and its derivatives. Its
// derivative in omega is 1, and those in alpha and beta are both s2.
type garchPoint struct{ mu, omega, alpha, beta, h, dMu, s2 float64 }

func (k *garch11) at(x []float64) garchPoint {
	var all [4]float64
	copy(all[k.first:], x)
	p := garchPoint{mu: all[0], omega: all[1], alpha: all[2], beta: all[3]}
	bias := p.mu - k.mean
	p.s2 = k.variance + bias*bias
	p.h, p.dMu = p.omega+(p.alpha+p.beta)*p.s2, (p.alpha+p.beta)*2*bias
	return p
}

func (k *garch11) Eval(x, grad []float64) float64 {
	var distance float64
	if grad == nil {
		distance = k.variances(k.at(x))
	} else {
		var all [4]float64
		distance = k.gradient(k.at(x), &all)
		copy(grad, all[k.first:])
	}
	return -(float64(len(k.y))*math.Log(2*math.Pi) + vec.SumLog(k.h) + distance) / 2
}

// variances stores h and returns Σ e²/h.
func (k *garch11) variances(p garchPoint) (distance float64) {
	h, stored := p.h, k.h[:len(k.y)]
	for t, y := range k.y {
		square := (y - p.mu) * (y - p.mu)
		stored[t] = h
		distance += square / h
		h = (p.omega + p.alpha*square) + p.beta*h
	}
	return distance
}

// gradient is variances with the gradient of the log-likelihood.
func (k *garch11) gradient(p garchPoint, grad *[4]float64) (distance float64) {
	h, dMu, dOmega, dAlpha, dBeta := p.h, p.dMu, 1.0, p.s2, p.s2
	var gMu, gOmega, gAlpha, gBeta float64
	stored := k.h[:len(k.y)]
	for t, y := range k.y {
		e, inverse := y-p.mu, 1/h
		ratio := e * inverse
		w := ratio*ratio - inverse // twice the derivative in h
		stored[t] = h
		distance += ratio * e
		gMu += w*dMu + 2*ratio
		gOmega += w * dOmega
		gAlpha += w * dAlpha
		gBeta += w * dBeta

		shock := p.alpha * e
		dMu = p.beta*dMu - 2*shock
		dOmega = p.beta*dOmega + 1
		dAlpha = p.beta*dAlpha + e*e
		dBeta = p.beta*dBeta + h
		h = p.beta*h + (p.omega + shock*e)
	}
	*grad = [4]float64{gMu / 2, gOmega / 2, gAlpha / 2, gBeta / 2}
	return distance
}

func (k *garch11) Scores(x []float64, dst [][]float64) {
	all := [4][]float64{k.spare}
	copy(all[k.first:], dst)
	n, p := len(k.y), k.at(x)
	sMu, sOmega, sAlpha, sBeta := all[0][:n], all[1][:n], all[2][:n], all[3][:n]
	h, dMu, dOmega, dAlpha, dBeta := p.h, p.dMu, 1.0, p.s2, p.s2
	for t, y := range k.y {
		e, inverse := y-p.mu, 1/h
		ratio := e * inverse
		w := (ratio*ratio - inverse) / 2
		sMu[t], sOmega[t], sAlpha[t], sBeta[t] = w*dMu+ratio, w*dOmega, w*dAlpha, w*dBeta

		shock := p.alpha * e
		dMu = p.beta*dMu - 2*shock
		dOmega = p.beta*dOmega + 1
		dAlpha = p.beta*dAlpha + e*e
		dBeta = p.beta*dBeta + h
		h = p.beta*h + (p.omega + shock*e)
	}
}

package univariate

import (
	"math"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/kernel"
	"github.com/crudevol/crudevol/internal/law"
	"github.com/crudevol/crudevol/internal/margin"
	"github.com/crudevol/crudevol/internal/mle"
	"github.com/crudevol/crudevol/internal/spectral"
	"github.com/crudevol/crudevol/internal/vec"
)

func (g egarch) Layout(s mle.Sample, shape law.Shape) mle.Layout {
	// Omega is (1 − Σ Beta)·ln s² plus a part that has no units.
	level, weights := math.Log(s.Variance[0]), make([]float64, len(g.Values()))
	vec.Fill(g.at(weights).beta, -level)
	omega := mle.Free(s.ParamName("omega", 1, 0), 1)
	omega.Tie = &mle.Tie{Shift: level, Weights: weights[1:]}

	l := mle.Layout{Params: []mle.Param{omega}, Rough: []func([]float64) bool{func([]float64) bool { return true }}}
	appendLags(&l, s, "alpha", g.alpha, math.Inf(-1), math.Inf(1))
	appendLags(&l, s, "gamma", g.gamma, math.Inf(-1), math.Inf(1))
	appendLags(&l, s, "beta", g.beta, math.Inf(-1), math.Inf(1))
	l.Persistence = []mle.Persistence{{Of: s.Of("the variance", 0), Eval: func(x []float64) float64 { return spectral.Root(g.at(x).beta, 0, nil) }}}
	if beta := &l.Params[len(l.Params)-1]; len(g.beta) == 1 {
		beta.Lower, beta.Upper = -crudevol.MaxPersistence, crudevol.MaxPersistence
	} else {
		l.Constraints = mle.Moduli(crudevol.MaxPersistence, "", func(x []float64, rank int, grad []float64) float64 {
			return spectral.Root(g.at(x).beta, rank, g.at(grad).beta)
		})
	}
	return mle.Join(l, shape.Layout(s, 0))
}

func (g egarch) Nested() (out []margin.Volatility) {
	for _, l := range g.shorter() {
		out = append(out, egarch{lags: l})
	}
	return out
}

func (g egarch) Starts(variance float64) [][][]float64 {
	return g.starts(func(l lags, news, memory float64) []float64 {
		// To first order, e²/h moves ln h as twice |z| does.
		vec.Affine(l.alpha, 0, 2, l.alpha)
		if memory > 0 {
			vec.Affine(l.beta, 0, (news+memory)/memory, l.beta)
		}
		l.omega = (1 - vec.Sum(l.beta)) * math.Log(variance)
		return l.Values()
	})
}

func (g egarch) NewKernel(n int, shape law.Shape) kernel.Variances {
	p, _, q := g.orders()
	pad := max(p, q)
	rows, padded := vec.Rows(3, n), vec.Rows(6, pad+n+pad)
	return &egarchKernel{
		lags: g.lags, shape: shape.With(shape.Values), pad: pad, sizeSlopes: make([]float64, len(shape.Values)),
		h: rows[:1], dh: rows[1:2], scale: rows[2],
		logs: padded[0], size: padded[1], z: padded[2], first: padded[3], second: padded[4], third: padded[5],
	}
}

// egarchKernel keeps its series with room for the presample before them, and for
// zeros after them, so that its loops need no special cases.
type egarchKernel struct {
	lags
	shape      law.Shape
	pad        int
	e          []float64
	s2         float64
	sizeSlopes []float64 // of E|z| in the law's parameters

	h, dh         [][]float64
	scale         []float64 // 1/√h
	logs, size, z []float64 // ln h, |z| − E|z| and z

	first, second, third []float64 // scratch space of the same shape
}

func (k *egarchKernel) Run(x []float64, e [][]float64) [][]float64 {
	k.lags, k.e, k.s2 = k.at(x), e[0], margin.MeanSquare(e[0])
	copy(k.shape.Values, k.shape.At(x).Values)
	clear(k.sizeSlopes)
	k.shape.Slopes(k.sizeSlopes, 1, meanSize)
	expected := meanSize(k.shape)
	vec.Fill(k.logs[:k.pad], math.Log(k.s2))
	for t, v := range k.e {
		at := k.pad + t
		log := k.omega + k.lagged(at, k.size, k.z, k.logs)
		scale := math.Exp(-0.5 * log)
		k.logs[at], k.z[at], k.size[at] = log, v*scale, math.Abs(v)*scale-expected
		k.scale[t], k.h[0][t] = scale, 1/(scale*scale)
	}
	return k.h
}

// lagged returns each coefficient times its lag of the given series.
func (k *egarchKernel) lagged(at int, size, z, logs []float64) (sum float64) {
	for j, beta := range k.beta {
		sum += beta * logs[at-1-j]
	}
	for i, alpha := range k.alpha {
		sum += alpha*size[at-1-i] + k.gamma[i]*z[at-1-i]
	}
	return sum
}

func (k *egarchKernel) Adjoint(gh [][]float64, grad []float64, ge [][]float64) {
	n, total := len(k.e), k.first // the total derivatives in ln h
	clear(total[:k.pad])
	for t := n - 1; t >= 0; t-- {
		at := k.pad + t
		var gSize, gz float64
		for i, alpha := range k.alpha {
			gSize += alpha * total[at+1+i]
			gz += k.gamma[i] * total[at+1+i]
		}
		gz += gSize * math.Copysign(1, k.z[at])
		g := gh[0][t]*k.h[0][t] - 0.5*k.z[at]*gz
		for j, beta := range k.beta {
			g += beta * total[at+1+j]
		}
		total[at] = g
		if ge != nil {
			ge[0][t] += gz * k.scale[t]
		}
	}

	total = total[k.pad:][:n]
	slopes := k.at(grad)
	grad[0] += vec.Sum(total)
	var gExpected, gStart float64
	for i, alpha := range k.alpha {
		slopes.alpha[i] += vec.Dot(total, k.size[k.pad-1-i:])
		slopes.gamma[i] += vec.Dot(total, k.z[k.pad-1-i:])
		gExpected -= alpha * vec.Sum(total[min(1+i, n):])
	}
	for j, beta := range k.beta {
		slopes.beta[j] += vec.Dot(total, k.logs[k.pad-1-j:])
		gStart += beta * vec.Sum(total[:min(1+j, n)])
	}
	vec.AddScaled(grad[len(grad)-len(k.sizeSlopes):], gExpected, k.sizeSlopes)
	if ge != nil {
		vec.AddScaled(ge[0], 2*gStart/(k.s2*float64(n)), k.e)
	}
}

func (k *egarchKernel) Tangent(param int, de [][]float64) [][]float64 {
	n, dLogs, dSize, dz := len(k.e), k.first, k.second, k.third

	// dh first holds the parameter's direct effect on ln h.
	direct := k.dh[0]
	clear(direct)
	var dExpected, dStart float64
	switch p, o, q := k.orders(); {
	case param == kernel.None:
	case param == 0:
		vec.Fill(direct, 1)
	case param <= p:
		copy(direct, k.size[k.pad-param:])
	case param <= p+o:
		copy(direct, k.z[k.pad-(param-p):])
	case param <= p+o+q:
		copy(direct, k.logs[k.pad-(param-p-o):])
	default:
		dExpected = k.sizeSlopes[param-1-p-o-q]
	}
	var moves []float64
	if de != nil && de[0] != nil {
		moves, dStart = de[0], 2*vec.Dot(de[0], k.e)/(k.s2*float64(n))
	}
	vec.Fill(dLogs[:k.pad], dStart)
	for t := range direct {
		at := k.pad + t
		dLogs[at] = direct[t] + k.lagged(at, dSize, dz, dLogs)
		dz[at] = -0.5 * k.z[at] * dLogs[at]
		if moves != nil {
			dz[at] += moves[t] * k.scale[t]
		}
		dSize[at] = math.Copysign(1, k.z[at])*dz[at] - dExpected
		direct[t] = dLogs[at] * k.h[0][t]
	}
	return k.dh
}

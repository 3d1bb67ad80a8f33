package main

import (
	"fmt"

	f "github.com/crudevol/crudevol/internal/cmd/asmgen/formula"
)

func init() {
	families["egarch"] = func(file *f.File) {
		for _, family := range []lawFamily{normal, student} {
			file.Add(egarch("EGARCH1", 1, family))
			file.Add(egarch("EGARCH2", 2, family))
			file.AddStretched(egarch("EGARCH", 1, family), f.Everything)
		}
		file.AddStretched(egarchSensitivity(), f.Gradient)
	}
}

// egarch runs the model of Nelson (1991) in w = −ln h/2, so that z = e·exp(w). Each period adds
//
//	beta[i]·w − (alpha[i]·(|z| − E|z|) + gamma[i]·z)/2
//
// to the w of i + 1 periods later. Before the sample ln h is ln s², and there is no news.
func egarch(model string, order int, family lawFamily) *f.Recursion {
	name := model + string(family)
	r := f.New(name, fmt.Sprintf("%s is EGARCH(%d,%[2]d) in mu, omega, the alphas, gammas and betas, and any nu.\n"+
		"It reads the sample's mean and variance, and the returns.", name, order))
	y := newResiduals(r)
	omega := r.Param()
	alpha := r.Params(order)
	gamma := r.Params(order)
	beta := r.Params(order)
	law := newErrorLaw(r, family)

	// pending[0] is w, and pending[i] what the past adds to the w of i periods later.
	constant := f.Scale(-0.5, omega)
	startW := f.Scale(-0.5, f.Log(y.meanSquare))
	pending := []*f.State{r.State(f.MulAdd(f.Add(beta...), startW, constant))}
	for i := 1; i < order; i++ {
		pending = append(pending, r.State(f.Mul(f.Add(beta[i:]...), startW)))
	}

	w := pending[0].Now
	invSigma := f.Exp(w)
	for i, state := range pending {
		known := f.Mul(f.Const(0.5), alpha[i], law.meanAbs())
		if i == 0 {
			known = f.Add(known, constant)
		}
		if i+1 < order {
			known = f.Add(known, pending[i+1].Now)
		}
		state.Next = f.MulAdd(newsImpact(alpha[i], gamma[i], y.e), invSigma, f.MulAdd(beta[i], w, known))
	}

	r.Sum(f.Const(1), w)
	law.addSymmetric(r, f.Square(f.Mul(y.e, invSigma)))
	return r
}

// newsImpact returns −(alpha·|e| + gamma·e)/2.
func newsImpact(alpha, gamma, e f.Value) f.Value {
	ofFall, ofRise := f.Scale(0.5, f.Sub(alpha, gamma)), f.Scale(-0.5, f.Add(alpha, gamma))
	return f.Mul(f.Select(f.Less(e, f.Const(0)), ofFall, ofRise), e)
}

// egarchSensitivity sums ln |∂w[t+1]/∂w[t]| along the path of EGARCH(1,1).
func egarchSensitivity() *f.Recursion {
	const minCarry = 1e-12 // keeps the logarithm finite in a period that passes nothing on to the next
	r := f.New("EGARCHSensitivity", "EGARCHSensitivity is the logarithm of how far the last ln h of EGARCH(1,1) "+
		"moves with the first,\nin omega, alpha, gamma, beta and E|z|. It reads the sample's mean and variance, "+
		"and the returns.")
	omega, alpha, gamma, beta, meanAbs := r.Param(), r.Param(), r.Param(), r.Param(), r.Param()
	mean, variance := r.Known(), r.Known()
	w := r.State(f.Scale(-0.5, f.MulAdd(beta, f.Log(variance), omega)))

	news := f.Mul(newsImpact(alpha, gamma, f.Sub(r.Shared(), mean)), f.Exp(w.Now))
	w.Next = f.Add(f.Scale(0.5, f.Sub(f.Mul(alpha, meanAbs), omega)), f.Mul(beta, w.Now), news)
	r.Sum(f.Const(1), f.Log(f.Add(f.Abs(f.Add(beta, news)), f.Const(minCarry))))
	return r
}

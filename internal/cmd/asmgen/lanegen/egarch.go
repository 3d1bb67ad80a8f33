package main

import (
	"fmt"

	f "github.com/crudevol/crudevol/internal/cmd/asmgen/formula"
)

func init() {
	families["egarch"] = func(file *f.File) {
		for _, order := range []int{1, 2} {
			file.Add(egarch(order, false))
			file.Add(egarch(order, true))
		}
	}
}

// egarch runs the model of Nelson (1991) in w = −ln h/2, so that z = e·exp(w). Each period adds
//
//	beta[i]·w − (alpha[i]·(|z| − E|z|) + gamma[i]·z)/2
//
// to the w of i + 1 periods later. Before the sample ln h is ln s², and there is no news.
func egarch(order int, student bool) *f.Recursion {
	name := fmt.Sprintf("EGARCH%d%s", order, lawName(student))
	r := f.New(name, fmt.Sprintf("%s is EGARCH(%d,%[2]d) in mu, omega, the alphas, gammas and betas, and any nu.\n"+
		"It reads the sample's mean and variance, and the returns.", name, order))
	y := newResiduals(r)
	omega := r.Param()
	alpha := r.Params(order)
	gamma := r.Params(order)
	beta := r.Params(order)
	law := newErrorLaw(r, student)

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
		news := f.MulAdd(f.Scale(-0.5, alpha[i]), f.Abs(y.e), f.Mul(f.Scale(-0.5, gamma[i]), y.e))
		state.Next = f.MulAdd(news, invSigma, f.MulAdd(beta[i], w, known))
	}

	r.Sum(f.Const(1), w)
	law.addDensity(r, f.Square(f.Mul(y.e, invSigma)))
	return r
}

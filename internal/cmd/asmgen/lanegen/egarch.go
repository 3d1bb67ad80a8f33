package main

import (
	"fmt"
	"math"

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

// halfLog2E turns −ln h into w = log₂(1/√h), in which the recursions are run, as a power of two is quick.
const halfLog2E = math.Log2E / 2

// egarch runs the model of Nelson (1991). With z = e·2^w, each period adds
//
//	beta[i]·w − (alpha[i]·(|z| − E|z|) + gamma[i]·z)·halfLog2E
//
// to the w of i + 1 periods later. Before the sample ln h is ln s², and there is no news.
func egarch(model string, order int, family lawFamily) *f.Recursion {
	name := model + string(family)
	r := f.New(name, fmt.Sprintf("%s is EGARCH(%d,%[2]d) in mu, omega, the alphas, gammas and betas, and any nu.\n"+
		"It reads the sample's mean and variance, and the returns.", name, order))
	y := newResiduals(r)
	eq := newEGARCHEquation(r, order)
	law := newErrorLaw(r, family)
	w := eq.run(r, y, law.meanAbs())

	r.Sum(f.Const(math.Ln2), w)
	law.addSymmetric(r, f.Square(f.Mul(y.e, f.Exp2(w))))
	return r
}

// egarchSensitivity sums ln |∂w[t+1]/∂w[t]| along the path of EGARCH(1,1).
func egarchSensitivity() *f.Recursion {
	const minCarry = 1e-12 // keeps the logarithm finite in a period that passes nothing on to the next
	r := f.New("EGARCHSensitivity", "EGARCHSensitivity is the logarithm of how far the last ln h of EGARCH(1,1) "+
		"moves with the first,\nin omega, alpha, gamma, beta and E|z|. It reads the sample's mean and variance, "+
		"and the returns.")
	eq := newEGARCHEquation(r, 1)
	meanAbs := r.Param()
	mean, variance := r.Known(), r.Known()
	y := residuals{e: f.Sub(r.Shared(), mean), meanSquare: variance}
	w := eq.run(r, y, meanAbs)

	carry := f.MulAdd(f.Const(math.Ln2), f.Mul(eq.news(0, y.e), f.Exp2(w)), eq.beta[0])
	r.Sum(f.Const(1), f.Log(f.Add(f.Abs(carry), f.Const(minCarry))))
	return r
}

type egarchEquation struct {
	omega              f.Value
	alpha, gamma, beta []f.Value
}

func newEGARCHEquation(r *f.Recursion, order int) egarchEquation {
	return egarchEquation{omega: r.Param(), alpha: r.Params(order), gamma: r.Params(order), beta: r.Params(order)}
}

// run adds the states, and returns this period's w.
func (eq egarchEquation) run(r *f.Recursion, y residuals, meanAbs f.Value) (w f.Value) {
	// pending[0] is w, and pending[i] what the past adds to the w of i periods later.
	constant := f.Scale(-halfLog2E, eq.omega)
	startW := f.Scale(-halfLog2E, f.Log(y.meanSquare))
	pending := []*f.State{r.State(f.MulAdd(f.Add(eq.beta...), startW, constant))}
	for i := 1; i < len(eq.beta); i++ {
		pending = append(pending, r.State(f.Mul(f.Add(eq.beta[i:]...), startW)))
	}

	w = pending[0].Now
	for i, state := range pending {
		known := f.Mul(f.Const(halfLog2E), eq.alpha[i], meanAbs)
		if i == 0 {
			known = f.Add(known, constant)
		}
		if i+1 < len(pending) {
			known = f.Add(known, pending[i+1].Now)
		}
		state.Next = f.MulAdd(eq.news(i, y.e), f.Exp2(w), f.MulAdd(eq.beta[i], w, known))
	}
	r.TypicalDecay(f.Sub(f.Add(eq.beta...), f.Mul(f.Const(0.5), f.Add(eq.alpha...), meanAbs)))
	return w
}

// news returns −(alpha[i]·|e| + gamma[i]·e)·halfLog2E.
func (eq egarchEquation) news(i int, e f.Value) f.Value {
	ofFall := f.Scale(halfLog2E, f.Sub(eq.alpha[i], eq.gamma[i]))
	ofRise := f.Scale(-halfLog2E, f.Add(eq.alpha[i], eq.gamma[i]))
	return f.Mul(f.Select(f.Less(e, f.Const(0)), ofFall, ofRise), e)
}

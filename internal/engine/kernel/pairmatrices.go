package kernel

import (
	"slices"

	"github.com/crudevol/crudevol/internal/numeric/recur"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// pairMatrices is matrices for two assets without asymmetry, unrolled into one loop
// forwards and one back. With v for the packed products of the residuals, v̄ for their
// mean and λ for the total derivatives in h, the recursion and its adjoint are
//
//	h[t+1] = Const + Input·v[t] + Feedback·h[t],   h[0] = Const + (Input + Feedback)·v̄
//	λ[t] = gh[t] + Feedback′·λ[t+1],   gv[t] = Input′·λ[t+1],   gv̄ = (Input + Feedback)′·λ[0]
//
// A global search spends nearly all its time in them. Scores, which are needed once a
// climb, are left to the general stage.
type pairMatrices struct {
	*matrices
	feed, back []recur.Term
	diagonal   bool // whether each element depends on itself alone
	recursion  vec.Outer
	multiplied bool // whether the inputs hold the products of the last Run
}

// newPairMatrices returns general itself if that has a lag other than one.
func newPairMatrices(general *matrices) Variances {
	feed, back := general.Coefficients.Terms()
	diagonal := true
	for _, term := range slices.Concat(feed, back) {
		if term.Lag != 1 {
			return general
		}
		if term.To != term.From {
			diagonal = false
		}
	}
	return &pairMatrices{matrices: general, feed: feed, back: back, diagonal: diagonal}
}

func (k *pairMatrices) Run(x []float64, e [][]float64) [][]float64 {
	k.x, k.e = x, e
	k.multiplied = false
	k.products.SetPresample(e)
	k.setCoefficients()

	c := k.system.Coef
	k.recursion.Const = [3]float64(c.Const)
	for i, term := range k.feed {
		k.recursion.Input[term.To][term.From] = c.Input[i]
	}
	for i, term := range k.back {
		k.recursion.Feedback[term.To][term.From] = c.Feedback[i]
	}

	for m, h := range k.h {
		h[0] = c.Const[m]
		for j, in := range k.in {
			h[0] += (k.recursion.Input[m][j] + k.recursion.Feedback[m][j]) * in.Presample
		}
	}
	k.recursion.Run(k.h, e, k.diagonal)
	return k.h
}

func (k *pairMatrices) Adjoint(gh [][]float64, grad []float64, ge [][]float64) {
	dst := ge
	if ge == nil {
		// The loop writes ge anyway. The products' memory is free, as no score follows a gradient.
		spare := [2][]float64{k.in[0].Values, k.in[1].Values}
		dst = spare[:]
	}
	sums, gh0 := k.recursion.Adjoint(gh, dst, k.h, k.e, k.diagonal)

	// Add what acts through h[0] to the sums over the later periods.
	gCoef := k.system.Delta
	for m := range k.gIn {
		gCoef.Const[m] = sums.Const[m] + gh0[m]
		k.gIn[m].Presample = 0
	}
	for i, term := range k.feed {
		gCoef.Input[i] = sums.Input[term.To][term.From] + gh0[term.To]*k.in[term.From].Presample
		k.gIn[term.From].Presample += gh0[term.To] * k.recursion.Input[term.To][term.From]
	}
	for i, term := range k.back {
		gCoef.Feedback[i] = sums.Feedback[term.To][term.From] + gh0[term.To]*k.in[term.From].Presample
		k.gIn[term.From].Presample += gh0[term.To] * k.recursion.Feedback[term.To][term.From]
	}

	k.coefficientsAdjoint(grad)
	if ge != nil {
		k.products.PresampleAdjoint(ge)
	}
}

func (k *pairMatrices) Tangent(param int, de [][]float64) [][]float64 {
	if !k.multiplied {
		k.products.Multiply()
		k.system.SetInputs(k.in)
		k.multiplied = true
	}
	return k.matrices.Tangent(param, de)
}

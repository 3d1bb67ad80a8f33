package main

import (
	"fmt"

	f "github.com/crudevol/crudevol/internal/cmd/asmgen/formula"
)

func init() {
	for _, form := range []garchForm{
		{name: "GARCH", file: "garch", params: "mu, omega, alpha, beta"},
		{name: "GJR", file: "gjr", params: "mu, omega, alpha, gamma, beta", asymmetric: true},
		{
			name: "ARMAGJR", file: "armagjr", params: "mu, phi, theta, omega, alpha, gamma, beta",
			asymmetric: true, arma: true,
		},
	} {
		families[form.file] = func(file *f.File) {
			for _, family := range []lawFamily{normal, student, skewT} {
				file.AddStretched(form.recursion(family), f.Everything)
			}
		}
	}
}

// garchForm says which of the parameters of ARMA(1,1) with GJR-GARCH(1,1) a kernel has.
type garchForm struct {
	name, file, params string
	arma, asymmetric   bool
}

// recursion runs, from e² = h = s² before the sample,
//
//	h[t+1] = omega + (alpha + gamma·1{e[t] < 0})·e[t]² + beta·h[t]
func (form garchForm) recursion(family lawFamily) *f.Recursion {
	name := form.name + string(family)
	r := f.New(name, fmt.Sprintf("%s takes %s and the distribution's parameters.\n"+
		"It reads the sample's mean and variance, and the returns.", name, form.params))
	var y residuals
	if form.arma {
		y = newARMAResiduals(r)
	} else {
		y = newResiduals(r)
	}
	omega, alpha := r.Param(), r.Param()
	gamma := f.Const(0)
	if form.asymmetric {
		gamma = r.Param()
	}
	beta := r.Param()
	law := newErrorLaw(r, family)

	persistence := f.Add(alpha, f.Scale(0.5, gamma), beta)
	h := r.State(f.MulAdd(persistence, y.meanSquare, omega))
	weight := f.Select(f.Less(y.e, f.Const(0)), f.Add(alpha, gamma), alpha)
	h.Next = f.MulAdd(beta, h.Now, f.MulAdd(weight, f.Square(y.e), omega))

	r.Sum(f.Const(-0.5), f.Log(h.Now))
	if family == skewT {
		law.addSkewT(r, f.Mul(y.e, f.InvSqrt(h.Now)))
	} else {
		law.addSymmetric(r, f.Mul(f.Square(y.e), f.Inv(h.Now)))
	}
	return r
}

package main

import (
	f "github.com/crudevol/crudevol/internal/cmd/asmgen/formula"
)

func init() {
	families["dcc"] = func(file *f.File) {
		file.AddStretched(dccPair(normal), f.Everything)
		file.AddStretched(dccPair(student), f.Everything)
	}
}

// dccPair runs the correlation of Engle (2002) for two standardized residuals z:
//
//	Q[t] = QBar + a·S[t],   S[t+1] = z[t]·z[t]′ − QBar + b·S[t],   S[0] = 0
//	rho  = Q₀₁/√(Q₀₀·Q₁₁),  q = z₀² + (z₁ − rho·z₀)²/(1 − rho²)
func dccPair(family lawFamily) *f.Recursion {
	name := "DCCPair" + string(family)
	r := f.New(name, name+" is DCC for two assets in a, b and any nu.\nIt reads QBar, packed, and the two series of z.")
	a, b := r.Param(), r.Param()
	law := newErrorLaw(r, family)
	z0, z1 := r.Shared(), r.Shared()

	element := func(product f.Value) f.Value {
		qBar, s := r.Known(), r.State(f.Const(0))
		s.Next = f.MulAdd(b, s.Now, f.Sub(product, qBar))
		return f.MulAdd(a, s.Now, qBar)
	}
	q00 := element(f.Square(z0))
	q01 := element(f.Mul(z0, z1))
	q11 := element(f.Square(z1))
	rho := f.Mul(q01, f.InvSqrt(f.Mul(q00, q11)))
	determinant := f.Sub(f.Const(1), f.Square(rho))
	innovation := f.Sub(z1, f.Mul(rho, z0)) // of the second asset, given the first
	q := f.MulAdd(f.Square(innovation), f.Inv(determinant), f.Square(z0))

	r.Sum(f.Const(-0.5), f.Log(determinant))
	if family == student {
		addStudent(r, law.nu, q, 2)
	} else {
		addNormal(r, q, 2)
	}
	return r
}

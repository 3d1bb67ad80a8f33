package main

import (
	"math"

	f "github.com/crudevol/crudevol/internal/cmd/asmgen/formula"
)

// These add the part of a log density that depends on the squared distance q = e′H⁻¹e of dim
// residuals. The rest is −ln|H|/2.

// addNormal adds −(dim·ln 2π + q)/2.
func addNormal(r *f.Recursion, q f.Value, dim int) {
	r.Sum(f.Const(-0.5), f.Const(float64(dim)*math.Log(2*math.Pi)))
	r.Sum(f.Const(-0.5), q)
}

// addStudent adds c(ν) − (ν + dim)/2·ln(1 + q/(ν − 2)).
func addStudent(r *f.Recursion, nu, q f.Value, dim int) {
	r.Sum(f.Const(1), f.Call("studentConstant", nu, float64(dim)))
	weight := f.Scale(-0.5, f.Add(nu, f.Const(float64(dim))))
	r.Sum(weight, f.Log1p(f.Mul(f.Inv(f.Sub(nu, f.Const(2))), q)))
}

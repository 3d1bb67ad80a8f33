package main

import (
	"math"

	f "github.com/crudevol/crudevol/internal/cmd/asmgen/formula"
)

// residuals is one asset's returns less a constant mean.
type residuals struct {
	e          f.Value
	meanSquare f.Value // s², from which the variance equations start
}

// newResiduals asks for the parameter mu, the sample's mean and variance, and the returns.
func newResiduals(r *f.Recursion) residuals {
	mu := r.Param()
	mean, variance := r.Known(), r.Known()
	return residuals{e: f.Sub(r.Shared(), mu), meanSquare: f.Add(variance, f.Square(f.Sub(mean, mu)))}
}

// errorLaw is the distribution of one asset's standardized residuals z.
type errorLaw struct {
	nu f.Value // nil for the normal
}

// newErrorLaw asks for the parameter nu if the distribution is Student's t.
func newErrorLaw(r *f.Recursion, student bool) errorLaw {
	if student {
		return errorLaw{nu: r.Param()}
	}
	return errorLaw{}
}

// lawName returns the end of a kernel's name.
func lawName(student bool) string {
	if student {
		return "Student"
	}
	return "Normal"
}

// addDensity adds the log density of z.
func (l errorLaw) addDensity(r *f.Recursion, zSquared f.Value) {
	if l.nu == nil {
		addNormal(r, zSquared, 1)
	} else {
		addStudent(r, l.nu, zSquared, 1)
	}
}

// meanAbs returns E|z|. For the t that is 2·(ν − 2)/(ν − 1) times the density at zero.
func (l errorLaw) meanAbs() f.Value {
	if l.nu == nil {
		return f.Const(math.Sqrt(2 / math.Pi))
	}
	atZero := f.Exp(f.Call("studentConstant", "studentSlope", l.nu, 1))
	return f.Mul(f.Const(2), atZero, f.Sub(f.Const(1), f.Inv(f.Sub(l.nu, f.Const(1)))))
}

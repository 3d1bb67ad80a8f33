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

// newARMAResiduals asks for phi and theta too. The mean m is mu in the first period, and then
//
//	m[t+1] = mu + phi·(y[t] − mu) + theta·e[t]
func newARMAResiduals(r *f.Recursion) residuals {
	mu := r.Param()
	phi, theta := r.Param(), r.Param()
	mean := r.Known()
	r.Known() // the variance is of no use here

	// All is taken less the sample's mean, which may be far greater than the residuals.
	y, mu := f.Sub(r.Shared(), mean), f.Sub(mu, mean)
	m := r.State(mu)
	constant := f.Sub(mu, f.Mul(phi, mu))
	m.Next = f.Sub(f.MulAdd(f.Add(phi, theta), y, constant), f.Mul(theta, m.Now))
	e := f.Sub(y, m.Now)
	return residuals{e: e, meanSquare: r.Average(f.Square(e))}
}

// lawFamily is a kind of distribution, and the end of a kernel's name.
type lawFamily string

const (
	normal  lawFamily = "Normal"
	student lawFamily = "Student"
	skewT   lawFamily = "SkewT"
)

// errorLaw is the distribution of one asset's standardized residuals z.
type errorLaw struct {
	nu, lambda f.Value // nil if it has none
}

// newErrorLaw asks for the family's parameters.
func newErrorLaw(r *f.Recursion, family lawFamily) (l errorLaw) {
	if family != normal {
		l.nu = r.Param()
	}
	if family == skewT {
		l.lambda = r.Param()
	}
	return l
}

// addSymmetric adds the log density of z under the normal or Student's t.
func (l errorLaw) addSymmetric(r *f.Recursion, zSquared f.Value) {
	if l.nu == nil {
		addNormal(r, zSquared, 1)
	} else {
		addStudent(r, l.nu, zSquared, 1)
	}
}

// addSkewT adds the log density of Hansen (1994). With c for the constant of Student's t, that
// density is b times the t's at
//
//	u = b·(z − mode)/(1 ± λ),   mode = −a/b,   a = 4λc·(ν − 2)/(ν − 1),   b = √(1 + 3λ² − a²)
//
// where the sign is that of z − mode.
func (l errorLaw) addSkewT(r *f.Recursion, z f.Value) {
	one := f.Const(1)
	logC := f.Call("studentConstant", l.nu, 1)
	a := f.Mul(f.Const(2), l.lambda, l.meanAbs())
	bSquared := f.Sub(f.MulAdd(f.Scale(3, l.lambda), l.lambda, one), f.Square(a))
	fromMode := f.MulAdd(a, f.InvSqrt(bSquared), z)
	steepness := func(width f.Value) f.Value {
		return f.Div(bSquared, f.Mul(f.Square(width), f.Sub(l.nu, f.Const(2))))
	}
	side := f.Select(f.Less(fromMode, f.Const(0)), steepness(f.Sub(one, l.lambda)), steepness(f.Add(one, l.lambda)))

	r.Sum(one, f.MulAdd(f.Const(0.5), f.Log(bSquared), logC))
	r.Sum(f.Scale(-0.5, f.Add(l.nu, one)), f.Log1p(f.Mul(side, f.Square(fromMode))))
}

// meanAbs returns E|z| but for any skew. For the t that is 2·(ν − 2)/(ν − 1) times the density at zero.
func (l errorLaw) meanAbs() f.Value {
	if l.nu == nil {
		return f.Const(math.Sqrt(2 / math.Pi))
	}
	atZero := f.Exp(f.Call("studentConstant", l.nu, 1))
	return f.Mul(f.Const(2), atZero, f.Sub(f.Const(1), f.Inv(f.Sub(l.nu, f.Const(1)))))
}

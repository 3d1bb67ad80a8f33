package main

import f "github.com/crudevol/crudevol/internal/cmd/asmgen/formula"

func init() {
	families["gas"] = func(file *f.File) {
		file.Add(gasNormal())
		file.Add(gasStudent())
	}
}

// gasPeriod is a period of an elliptical copula whose correlation follows its score (Creal, Koopman
// and Lucas 2013):
//
//	ρ      = tanh(κ/2)
//	κ[t+1] = omega + beta·κ + alpha·score
type gasPeriod struct {
	omega, alpha, beta f.Value
	kappa              *f.State
	rho                f.Value
	q                  f.Value // (a² + b² − 2ρ·a·b)/(1 − ρ²)
	surprise           f.Value // a·b − ρ·q
}

// newGASPeriod asks for omega, alpha and beta and for the first κ, and adds −ln(1 − ρ²)/2.
func newGASPeriod(r *f.Recursion, a, b f.Value) gasPeriod {
	const maxKappa = 12 // beyond it ρ moves no further
	p := gasPeriod{omega: r.Param(), alpha: r.Param(), beta: r.Param(), kappa: r.State(r.Known())}
	one := f.Const(1)

	odds := f.Exp(f.Min(f.Const(maxKappa), f.Max(f.Const(-maxKappa), p.kappa.Now)))
	p.rho = f.Mul(f.Sub(odds, one), f.Inv(f.Add(odds, one)))
	invDet := f.MulAdd(f.Const(0.25), f.Inv(odds), f.MulAdd(f.Const(0.25), odds, f.Const(0.5)))
	product := f.Mul(a, b)
	p.q = f.Mul(f.Sub(f.Add(f.Square(a), f.Square(b)), f.Mul(f.Const(2), product, p.rho)), invDet)
	p.surprise = f.Sub(product, f.Mul(p.rho, p.q))
	r.Sum(f.Const(0.5), f.Log(invDet))
	return p
}

// follow moves κ by the score n/√information.
func (p gasPeriod) follow(n, information f.Value) {
	step := f.Mul(p.alpha, f.Inv(f.Sqrt(information)))
	p.kappa.Next = f.MulAdd(step, n, f.MulAdd(p.beta, p.kappa.Now, p.omega))
}

func gasNormal() *f.Recursion {
	r := f.New("GASNormal", "GASNormal is the normal GAS copula in omega, alpha and beta. It reads the first kappa,\n"+
		"and two series of normal scores.")
	a, b := r.Shared(), r.Shared()
	p := newGASPeriod(r, a, b)
	p.follow(f.Add(p.rho, p.surprise), f.MulAdd(p.rho, p.rho, f.Const(1)))
	r.Sum(f.Const(0.5), f.Sub(f.Add(f.Square(a), f.Square(b)), p.q))
	return r
}

func gasStudent() *f.Recursion {
	r := f.New("GASStudent", "GASStudent is the t GAS copula in omega, alpha, beta and nu. It reads the first kappa,\n"+
		"and each lane's own two series of t variates.")
	a, b := r.Own(), r.Own()
	p := newGASPeriod(r, a, b)
	nu := r.Param()
	one, eta := f.Const(1), f.Inv(nu)

	joint := f.MulAdd(f.Const(2), eta, one)
	weight := f.Mul(joint, f.Inv(f.MulAdd(eta, p.q, one)))
	information := f.Mul(f.Inv(f.MulAdd(f.Const(4), eta, one)), f.MulAdd(p.rho, p.rho, joint))
	p.follow(f.MulAdd(weight, p.surprise, p.rho), information)

	// The joint density, over those of the margins.
	r.Sum(one, f.Call("studentConstant", nu, 2))
	r.Sum(f.Scale(-0.5, f.Add(nu, f.Const(2))), f.Log1p(f.Mul(eta, p.q)))
	r.Sum(f.Const(-2), f.Call("studentConstant", nu, 1))
	for _, x := range []f.Value{a, b} {
		r.Sum(f.Scale(0.5, f.Add(nu, one)), f.Log1p(f.Mul(eta, f.Square(x))))
	}
	return r
}

package main

import f "github.com/crudevol/crudevol/internal/cmd/asmgen/formula"

func init() {
	families["probe"] = func(file *f.File) {
		file.Add(probe())
		file.Add(elementary())
	}
}

// probe has every operation and every kind of input. The tests of package lanes write it out by hand.
func probe() *f.Recursion {
	r := f.New("probe", "probe is a recursion for the tests, with every operation and every kind of input.")
	omega := r.Param()
	alpha := r.Param()
	beta := r.Param()
	nu := r.Param()
	level := r.Known()
	y, x := r.Shared(), r.Own()
	logH := r.State(f.Log(f.Add(level, f.Square(omega))))
	lagged := r.State(omega)
	one := f.Const(1)

	z := f.Mul(f.Sub(y, x), f.Exp(f.Scale(-0.5, logH.Now)))
	size := f.Min(f.Const(2), f.Max(f.Const(0.1), f.Abs(z)))
	sign := f.Select(f.Less(z, f.Const(0)), f.Log1p(f.Square(z)), f.Neg(f.Log(f.Add(one, size))))
	news := r.Keep(f.Div(f.Add(size, sign), f.Sqrt(f.Add(one, f.Square(lagged.Now)))))
	logH.Next = f.Add(omega, f.Mul(alpha, news), f.Mul(beta, logH.Now))
	lagged.Next = logH.Now

	r.Sum(f.Const(-0.5), logH.Now)
	r.Sum(alpha, f.Log(size))
	addStudent(r, nu, f.Square(z), 1)
	return r
}

// elementary sums each elementary function of a shared series, times an own series.
func elementary() *f.Recursion {
	r := f.New("elementary", "elementary shows the tests two exponentials and two logarithms, as slopes in its series.")
	for _, function := range []func(f.Value) f.Value{f.Exp, f.Log, f.Log1p, f.Exp2} {
		r.Sum(f.Const(1), f.Mul(r.Own(), function(r.Shared())))
	}
	return r
}

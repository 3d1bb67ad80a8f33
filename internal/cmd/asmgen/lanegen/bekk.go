package main

import (
	"fmt"

	f "github.com/crudevol/crudevol/internal/cmd/asmgen/formula"
)

// maxBEKKAssets is the most assets that there are kernels for. Their length grows as its cube.
const maxBEKKAssets, maxAsymmetricAssets = 5, 4

func init() {
	for n := 2; n <= maxBEKKAssets; n++ {
		families[fmt.Sprint("bekk", n)] = func(file *f.File) {
			for _, form := range []string{"Full", "Diagonal"} {
				file.Add(bekk("", form, n, "Normal"))
				file.Add(bekk("", form, n, "Student"))
			}
		}
	}
	for n := 2; n <= maxAsymmetricAssets; n++ {
		families[fmt.Sprint("bekk_asymmetric", n)] = func(file *f.File) {
			for _, form := range []string{"Full", "Diagonal"} {
				file.Add(bekk("Asymmetric", form, n, "Normal"))
				file.Add(bekk("Asymmetric", form, n, "Student"))
			}
		}
	}
}

// bekk returns the log-likelihood of n assets with constant means and
//
//	H[t+1] = CC′ + A′·e[t]e[t]′·A + B′·H[t]·B
//
// Before the sample, ee′ and H are the mean outer product of the residuals.
// The kind "Asymmetric" adds G′·nn′·G, where nn′ starts from half of that.
func bekk(kind, form string, n int, law string) *f.Recursion {
	name := fmt.Sprint("bekk", kind, form, n, law)
	r := f.New(name, name+" is a kernel that ["+kind+"BEKK] returns.")
	asymmetric := kind != ""
	weight := func(i, j int) f.Value {
		if form == "Diagonal" && i != j {
			return f.Const(0)
		}
		return r.Param()
	}
	mu := r.Params(n)
	c := lowerTriangular(n, func(int, int) f.Value { return r.Param() })
	a, b := newMatrix(n, weight), newMatrix(n, weight)
	var g matrix
	if asymmetric {
		g = newMatrix(n, weight)
	}
	intercept := symmetric(n, func(i, j int) f.Value { return f.Dot(c[i], c[j]) })

	mean := f.Several(n, r.Known)
	presample := symmetric(n, func(i, j int) f.Value {
		return f.MulAdd(f.Sub(mean[i], mu[i]), f.Sub(mean[j], mu[j]), r.Known())
	})
	var states []*f.State
	var now, e []f.Value
	start := plusSandwich(plusSandwich(intercept, a, presample), b, presample)
	if asymmetric {
		start = plusSandwich(start, g, symmetric(n, func(i, j int) f.Value { return f.Scale(0.5, presample[i][j]) }))
	}
	for _, first := range start.packed() {
		state := r.State(first)
		states = append(states, state)
		now = append(now, state.Now)
	}
	h := unpacked(n, now)
	for i := range n {
		e = append(e, f.Sub(r.Shared(), mu[i]))
	}

	logDet, q := logDetAndDistance(h, e)
	r.Sum(f.Const(-0.5), logDet)
	if law == "Student" {
		addStudent(r, r.Param(), q, n)
	} else {
		addNormal(r, q, n)
	}

	shock := a.transposed().times(e)
	news := symmetric(n, func(i, j int) f.Value { return f.MulAdd(shock[i], shock[j], intercept[i][j]) })
	if asymmetric {
		fall := g.transposed().times(negativeParts(e, r.Known()))
		news = symmetric(n, func(i, j int) f.Value { return f.MulAdd(fall[i], fall[j], news[i][j]) })
	}
	carry := plusSandwichByRule
	if n == 2 || form == "Diagonal" {
		carry = plusSandwichByElements
	}
	for m, next := range carry(news, b, h).packed() {
		states[m].Next = next
	}
	return r
}

// negativeParts returns min(e, 0), or zeros if the largest element of e exceeds −veto.
func negativeParts(e []f.Value, veto f.Value) []f.Value {
	zero := f.Const(0)
	largest := e[0]
	for _, other := range e[1:] {
		largest = f.Max(largest, other)
	}
	var parts []f.Value
	for _, own := range e {
		rises := f.Less(zero, f.Max(own, f.Add(largest, veto)))
		parts = append(parts, f.Select(rises, zero, own))
	}
	return parts
}

package vec

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

// operation returns all that a function of the package computes from three series,
// which it may overwrite.
type operation struct {
	name string
	run  func(a, b, c []float64) []float64
	// summed says that errors are relative to the size of the terms, not of the result.
	summed bool
}

// inPlace returns an operation whose result is what f leaves in its first series.
func inPlace(f func(a, b, c []float64)) func(a, b, c []float64) []float64 {
	return func(a, b, c []float64) []float64 {
		f(a, b, c)
		return a
	}
}

func elementwise(name string, f func(dst, x []float64)) operation {
	return operation{name: name, run: inPlace(func(a, b, _ []float64) { f(a, b) })}
}

func operations() []operation {
	return []operation{
		elementwise("Exp", Exp),
		elementwise("Log", Log),
		elementwise("Log1p", Log1p),
		elementwise("Inv", Inv),
		elementwise("Sqrt", Sqrt),
		elementwise("InvSqrt", InvSqrt),
		elementwise("Abs", Abs),
		{name: "Mul", run: inPlace(Mul)},
		{name: "Div", run: inPlace(Div)},
		{name: "Affine", summed: true, run: inPlace(func(a, b, _ []float64) { Affine(a, 0.3, -0.7, b) })},
		{name: "AddScaled", summed: true, run: inPlace(func(a, b, _ []float64) { AddScaled(a, 0.3, b) })},
		{name: "AddMul", summed: true, run: inPlace(func(a, b, c []float64) { AddMul(a, 0.3, b, c) })},
		{name: "Sum", summed: true, run: func(a, _, _ []float64) []float64 { return []float64{Sum(a)} }},
		{name: "Dot", summed: true, run: func(a, b, _ []float64) []float64 { return []float64{Dot(a, b)} }},
		{name: "SumLog", summed: true, run: sumLogOf},
		{name: "SumLog1p", summed: true, run: sumLog1pOf},
		{name: "Chebyshev", summed: true, run: chebyshevOf},
		{name: "Mixture", summed: true, run: mixtureOf},
		{name: "TwoSided", run: inPlace(func(a, b, c []float64) { TwoSided(a, b, c, 2, 3) })},
		{name: "Gram", summed: true, run: gramOf},
		{name: "Densities", summed: true, run: densitiesOf},
		{name: "SubtractOuter", summed: true, run: subtractOuterOf},
		{name: "RecurSweep", summed: true, run: sweepOf},
		{name: "RecurRidge", summed: true, run: ridgeOf},
		{name: "AddCombinations", summed: true, run: combinationsOf},
		{name: "RecurShocks", summed: true, run: shocksOf},
		{name: "RecurThreshold", summed: true, run: thresholdOf},
		{name: "RecurCoupled", summed: true, run: coupledOf},
		{name: "Recur", summed: true, run: inPlace(func(a, _, _ []float64) { Recur(a, 0.9) })},
		{name: "RecurBack", summed: true, run: inPlace(func(a, _, _ []float64) { RecurBack(a, -0.9) })},
	}
}

func sumLogOf(a, b, _ []float64) []float64 {
	Abs(b, b)
	return []float64{SumLog(a), SumLog(b)}
}

func sumLog1pOf(a, _, _ []float64) []float64 {
	Abs(a, a)
	return []float64{SumLog1p(9, a), 1e9 * SumLog1p(1e-9, a)}
}

func chebyshevOf(a, _, c []float64) []float64 {
	Affine(c, 0, 0.2, c)
	Chebyshev(a, c, &[ChebyshevTerms]float64{1, -2, 0.5, 11: 0.1, 23: 0.01})
	return a
}

func gramOf(a, b, c []float64) []float64 {
	products := make([]float64, 25)
	Gram(products, [][]float64{a, b, c, b, a})
	return products
}

func mixtureOf(a, b, c []float64) []float64 {
	cells := Cells{I: slices.Clone(c), J: slices.Clone(c), Root: slices.Clone(c), Live: slices.Clone(c)}
	for k := range c {
		cells.I[k] = float64(k % 5)
		cells.J[k] = float64(k % 7)
		cells.Root[k] = math.Sqrt(cells.I[k] * cells.J[k])
		cells.Live[k] = float64(min(k%9, 1))
	}
	var s MixtureSums
	at := MixturePoint{
		E:     [2]float64{1, -2},
		Theta: [2]float64{0.3, -0.1},
		H:     [3]float64{2, 1, 3},
		D:     [3]float64{1, 0.5, 2},
		Shift: 1,
	}
	Mixture(&s, &cells, &[4][]float64{c, a, b, cells.I}, &at)
	return slices.Concat(s.Density[:], s.U[:], s.G[:], s.CountU[:], s.CountG[:])
}

func densitiesOf(a, b, c []float64) (out []float64) {
	h, rows := Rows(3, len(a)), Rows(7, len(a))
	for t, v := range c {
		h[0][t], h[1][t], h[2][t] = 1+v*v, math.Sin(v), 2+math.Cos(v)
	}
	keep := func(sums ...float64) { out = slices.Concat(out, sums, slices.Concat(rows...)) }
	for _, d := range testDensities {
		s := d.Univariate(rows[0], rows[1], rows[2], a, h[0])
		keep(s.Weighted, s.G, s.GZ, s.GU)
		keep(d.Bivariate(rows[0], rows[1], rows[2:4], rows[4:], [][]float64{a, b}, h))
	}
	return out
}

var testDensities = []*Density{
	{},
	{Numerator: 7, Offset: 3},
	{Numerator: 7, Offset: 3, Shift: 0.1, Scale: 1.1, Below: 0.8, Above: 1.3},
}

func subtractOuterOf(a, b, _ []float64) (out []float64) {
	x := make([]Block, min(len(b)/8, 12))
	m := make([]Block, len(x)*(len(x)+1)/2)
	for i := range x {
		x[i], m[i] = Block(b[8*i:]), Block(a[8*i:])
	}
	SubtractOuter(m, x, &Block{1, 2, 3, 4, 5, 6, 7, 8})
	for _, element := range m {
		out = append(out, element[:]...)
	}
	return out
}

func sweepOf(a, _, _ []float64) []float64 {
	n := 2 + len(a)%6
	m, pivots := make([]Block, n*(n+1)/2), make([]Block, n-1)
	copy(Flat(m), a)
	for i := range n {
		diagonal := m[i*(i+3)/2][:]
		Affine(diagonal, 20, 1, diagonal)
	}
	Sweep(m, make([]Block, n), pivots)
	return slices.Concat(Flat(m), Flat(pivots))
}

func ridgeOf(w, e, _ []float64) []float64 {
	if len(e) == 0 {
		return nil
	}
	var s RidgeSums
	Affine(w, 0, 0.01, w)
	s.Set(&Block{-0.9, -0.5, -0.1, 0, 0.2, 0.4, 0.6, 0.8}, w[1:], e)
	return Flat([]Block{s.UU, s.UG, s.GG, s.UE, s.GE, s.U, s.G})
}

func combinationsOf(a, b, c []float64) []float64 {
	other := slices.Clone(c)
	AddCombinations([][]float64{a, other}, [][]float64{{0.5, 0, 1, 0, 0, 0}, {-2, 3, 0, 0.7, 1.1, -0.4}},
		[][]float64{b, c, b, c, b, c})
	return slices.Concat(a, other)
}

func shocksOf(a, b, c []float64) []float64 {
	n := min(len(a)/wideLanes, 7)
	if n == 0 {
		return nil
	}
	size := n * (n + 1) / 2
	blocks := func(from []float64, count int) []Block {
		out := make([]Block, count)
		copy(Flat(out), from)
		return out
	}
	s := Shocks{S: blocks(a, size), DS: blocks(b, size), Mean: c}
	x, g, gx := blocks(b[1:], n), blocks(c, size), blocks(a[1:], n)
	var with ShockProducts
	s.Advance(x, 0.9, g, &with)
	OuterAdjoint(gx, g, x)
	s.Combine(g, n, 0.1)
	return slices.Concat(with.S[:], with.DS[:], Flat(s.S), Flat(s.DS), Flat(gx), Flat(g))
}

func thresholdOf(h, e, g []float64) []float64 {
	if len(h) == 0 {
		return nil
	}
	r := Threshold{Omega: 0.1, Alpha: 0.05, Gamma: 0.07, Beta: 0.8}
	ge := slices.Clone(e)
	r.Run(h, e)
	d := r.Adjoint(g, ge, h, e)
	return slices.Concat(h, g, ge, []float64{d.Omega, d.Alpha, d.Gamma, d.Beta})
}

func coupledOf(a, b, c []float64) (out []float64) {
	if len(a) == 0 {
		return nil
	}
	copies := func() [][]float64 { return [][]float64{slices.Clone(c), slices.Clone(a), slices.Clone(b)} }
	full := Matrix{{0.5, 0.1, -0.2}, {0.05, 0.4, 0.15}, {-0.1, 0.2, 0.6}}
	for _, run := range []func(m *Matrix, y0, y1, y2 []float64){(*Matrix).Recur, (*Matrix).RecurBack} {
		two, three := copies(), copies()
		run(&Matrix{{0.5, 0.3}, {-0.2, 0.6}}, two[0], two[1], nil)
		run(&full, three[0], three[1], three[2])
		out = slices.Concat(out, slices.Concat(two...), slices.Concat(three...))
	}
	for i, m := range []Matrix{full, {{0.5}, {0, 0.6}, {0, 0, 0.7}}} {
		diagonal := i == 1
		r := Outer{Const: [3]float64{0.1, 0.2, 0.3}, Input: m.times(&m), Feedback: m}
		e := [][]float64{a, b}
		h, ge := copies(), copies()
		r.Run(h, e, diagonal)
		d, first := r.Adjoint(copies(), ge, h, e, diagonal)
		out = slices.Concat(out, slices.Concat(h...), slices.Concat(ge...), first[:], d.Const[:])
		for row := range m {
			for col := range m[row] {
				if row == col || !diagonal {
					out = append(out, d.Input[row][col]/10, d.Feedback[row][col]/10)
				}
			}
		}
	}
	return out
}

// bothWays checks that the assembly, in each instruction set that the processor has, agrees with the plain loops.
func bothWays(t *testing.T, op operation, in [][]float64) {
	t.Helper()
	highest := level
	if highest == Plain {
		t.Skip("this build or processor has only the plain loops")
	}
	defer func() { level = highest }()
	run := func() []float64 { return op.run(slices.Clone(in[0]), slices.Clone(in[1]), slices.Clone(in[2])) }
	level = Plain
	want := run()
	for level = AVX2; level <= highest; level++ {
		checkResults(t, op, len(in[0]), run(), want)
	}
}

func checkResults(t *testing.T, op operation, n int, got, want []float64) {
	t.Helper()
	for i, w := range want {
		tolerance := 1e-15*math.Abs(w) + 1e-323
		if op.summed {
			tolerance = 1e-13 * (math.Abs(w) + 10)
		}
		g := got[i]
		same := g == w || math.IsNaN(g) && math.IsNaN(w)
		near := !math.IsInf(w, 0) && math.Abs(g-w) <= tolerance
		if !same && !near {
			t.Fatalf("%s of %d elements: result %d is %.17g in %v and %.17g in plain Go", op.name, n, i, g, level, w)
		}
	}
}

func draws(rng *rand.Rand, n int) [][]float64 {
	in := Rows(3, n+1)
	for i, series := range in {
		for t := range series {
			series[t] = rng.NormFloat64()
		}
		in[i] = series[1:]
	}
	return in
}

func TestAssemblyAtEveryLength(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for _, op := range operations() {
		for n := range 90 {
			bothWays(t, op, draws(rng, n+max(n-80, 0)*333))
		}
		for n := minWideLen - wideLanes; n < minWideLen+9*wideLanes; n++ {
			bothWays(t, op, draws(rng, n))
		}
	}
}

func TestAssemblyOnSpecialValues(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for _, op := range operations() {
		// These multiply by zeros where the plain loops skip.
		if strings.HasPrefix(op.name, "Recur") || op.name == "Mixture" || op.name == "Densities" {
			continue
		}
		for _, special := range []float64{
			0, math.Copysign(0, -1), 1, -1, math.Inf(1), math.Inf(-1), math.NaN(),
			1e-300, 1e300, -1e300, 709, 710, -740, -746, 1e-17,
		} {
			for _, n := range []int{37, minWideLen + 5} {
				in := draws(rng, n)
				in[0][5], in[1][18] = special, special
				bothWays(t, op, in)
			}
		}
	}
}

func TestElementaryFunctionsOverTheirRange(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	in := draws(rng, 20_000)
	for i := range in[1] {
		in[1][i] = 1400*rng.Float64() - 700
	}
	bothWays(t, elementwise("Exp", Exp), in)
	Exp(in[1], in[1])
	bothWays(t, elementwise("Log", Log), in)
	bothWays(t, elementwise("Log1p", Log1p), in)

	subnormal := slices.Repeat([]float64{0x1p-1070}, 16)
	Log(subnormal, subnormal)
	if math.Abs(subnormal[0]+1070*math.Ln2) > 1e-12 {
		t.Errorf("ln 2^-1070 is %v", subnormal[0])
	}
}

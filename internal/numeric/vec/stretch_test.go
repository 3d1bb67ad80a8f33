package vec

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// atEachLevel runs a test with each instruction set that has stretches.
func atEachLevel(t *testing.T, test func(t *testing.T)) {
	t.Helper()
	highest := level
	if highest == Plain {
		t.Skip("this build or processor has only the plain loops")
	}
	defer func() { level = highest }()
	for level = AVX2; level <= highest; level++ {
		t.Run(level.String(), test)
	}
}

func checkClose(t *testing.T, what string, got, want []float64, tolerance float64) {
	t.Helper()
	for i, w := range want {
		if !(math.Abs(got[i]-w) <= tolerance*(1+math.Abs(w))) {
			t.Fatalf("%s: result %d is %.17g, and by the plain loop %.17g", what, i, got[i], w)
		}
	}
}

func (t *Terms) list() []float64 {
	return []float64{t.Periods, t.Log, t.Weighted, t.G, t.GZ, t.GU, t.LogDet}
}

func (t *Terms) addPeriod(d *Density, q, det float64, sums DensitySums) {
	t.Periods++
	t.DensitySums = t.Plus(sums)
	t.LogDet += math.Log(det)
	if d.Numerator != 0 {
		t.Log += math.Log1p(q / d.Offset)
	}
}

// plainARMA returns the residuals, and the derivatives of the fitted mean.
func plainARMA(c *[GARCHShape]float64, y []float64) (e []float64, f [][]float64) {
	e, f = make([]float64, len(y)), Rows(GARCHOmega, len(y))
	e[0], f[GARCHMu][0] = y[0]-c[GARCHMu], 1
	for t := 1; t < len(y); t++ {
		before := y[t-1] - c[GARCHMu]
		e[t] = y[t] - c[GARCHMu] - c[GARCHPhi]*before - c[GARCHTheta]*e[t-1]
		for p, direct := range []float64{1 - c[GARCHPhi], before, e[t-1]} {
			f[p][t] = direct - c[GARCHTheta]*f[p][t-1]
		}
	}
	return e, f
}

// plainGARCHScores follows the equations of StretchedGARCH a period at a time.
func plainGARCHScores(at *GARCHPoint, y []float64) (terms Terms, scores [][]float64) {
	c, n := &at.Coefficients, float64(len(y))
	e, f := plainARMA(c, y)
	meanSquare := Dot(e, e) / n
	persistence := c[GARCHAlpha] + c[GARCHGamma]/2 + c[GARCHBeta]
	h := c[GARCHOmega] + persistence*meanSquare
	dh := []float64{GARCHOmega: 1, meanSquare, meanSquare / 2, meanSquare}
	for p := range f {
		dh[p] = -2 * persistence * Dot(e, f[p]) / n
	}

	scores = Rows(GARCHParams, len(y))
	for t, shock := range e {
		var sums DensitySums
		q, ge, gh := at.period(shock, h, &sums)
		var own Terms
		own.addPeriod(&at.Density, q, h, sums)
		terms.addPeriod(&at.Density, q, h, sums)
		for p := range at.Shape {
			scores[GARCHShape+p][t] = at.Shape[p].Of(&own)
		}

		negative := min(shock, 0)
		pull := c[GARCHAlpha]*shock + c[GARCHGamma]*negative
		direct := []float64{GARCHOmega: 1, shock * shock, negative * negative, h}
		for p := range dh {
			scores[p][t] = gh * dh[p]
			if p < len(f) {
				scores[p][t] -= ge * f[p][t]
				direct[p] = -2 * pull * f[p][t]
			}
			dh[p] = direct[p] + c[GARCHBeta]*dh[p]
		}
		h = c[GARCHOmega] + pull*shock + c[GARCHBeta]*h
	}
	return terms, scores
}

func checkStretchedGARCH(t *testing.T, at GARCHPoint, y []float64) {
	t.Helper()
	c := at.Coefficients
	arma, asymmetric := c[GARCHPhi] != 0, c[GARCHGamma] != 0
	params := []int{GARCHMu, GARCHOmega, GARCHAlpha, GARCHBeta}
	for p, present := range []bool{
		GARCHPhi: arma, GARCHTheta: arma, GARCHGamma: asymmetric,
		GARCHShape: at.Numerator != 0, GARCHShape + 1: at.Scale != 0,
	} {
		if present {
			params = append(params, p)
		}
	}
	mean := Mean(y)
	g := NewStretchedGARCH(NewSpace(len(y)), y, mean, Dot(y, y)/float64(len(y))-mean*mean, arma, asymmetric)
	g.Point = at

	what := fmt.Sprint(len(y), " periods at ", c, at.Density)
	wantTerms, want := plainGARCHScores(&at, y)
	var grad [GARCHParams]float64
	terms := g.Sum(&grad)
	checkClose(t, what, terms.list(), wantTerms.list(), 1e-11)

	value := g.Value()
	checkClose(t, what, []float64{value.Log, value.LogDet}, []float64{terms.Log, terms.LogDet}, 0)
	if at.Numerator == 0 {
		checkClose(t, what, []float64{value.Weighted}, []float64{terms.Weighted}, 1e-14)
	}

	scores, gram := Rows(len(params), len(y)), make([]float64, len(params)*len(params))
	g.Scores(params, scores)
	g.GramOfScores(params, gram)
	for i, p := range params {
		checkClose(t, what, scores[i], want[p], 1e-11)
		checkClose(t, what, grad[p:], []float64{Sum(want[p])}, 1e-9)
		for j, other := range params {
			checkClose(t, what, gram[i*len(params)+j:], []float64{Dot(want[p], want[other])}, 1e-9)
		}
	}
}

// stretchLengths has every padding, a last stretch that ends with a chunk of scores, and long stretches.
var stretchLengths = []int{64, 65, 66, 67, 68, 69, 70, 71, 384, 385, 391, 393, 3001, 9003}

func TestStretchedGARCHFollowsItsEquations(t *testing.T) {
	shape := ShapeWeights{
		{Const: 0.3, Log: -0.5, Weighted: 0.2, G: 0.7, GZ: -0.4},
		{Const: -0.1, G: 1.2, GZ: 0.6, GU: -1},
	}
	atEachLevel(t, func(t *testing.T) {
		rng := rand.New(rand.NewPCG(1, 2))
		for _, n := range stretchLengths {
			y := draws(rng, n)[0]
			for _, c := range [][GARCHShape]float64{
				{0.1, 0, 0, 0.05, 0.08, 0, 0.9},
				{0.1, 0, 0, 0.5, 0.3, 0, 0},
				{-0.1, 0, 0, 0.01, 0.002, 0.004, 0.995},
				{0.2, 0, 0, 0.3, 0.2, -0.1, 0.4},
				{0.1, 0.95, -0.99, 0.05, 0.05, 0.06, 0.9},
				{0.1, -0.2, 0.3, 0.2, 0.1, 0.1, 0.2},
				{0.1, 0.3, 0, 0.2, 0.1, 0, 0.7},
			} {
				for _, d := range testDensities {
					checkStretchedGARCH(t, GARCHPoint{Density: *d, Coefficients: c, Shape: shape}, y)
				}
			}
		}
	})
}

func TestStretchedGARCHHasNoLogOfBadVariances(t *testing.T) {
	atEachLevel(t, func(t *testing.T) {
		y := draws(rand.New(rand.NewPCG(1, 2)), 128)[0]
		for _, omega := range []float64{-1, 0, 1e-200, 1e200, math.Inf(1), math.NaN()} {
			g := NewStretchedGARCH(NewSpace(len(y)), y, 0, 1, false, false)
			g.Point.Coefficients[GARCHOmega] = omega
			terms := g.Sum(new([GARCHParams]float64))
			if !math.IsNaN(terms.LogDet) {
				t.Errorf("variances of %v give the sum of logarithms %v", omega, terms.LogDet)
			}
		}
	})
}

// plainCorrelationScores follows the equations of StretchedCorrelation a period at a time.
func plainCorrelationScores(at *CorrelationPoint, z0, z1 []float64) (terms Terms, rows [][]float64) {
	rows = Rows(3, len(z0))
	var s, ds, matrix [packedPair]float64
	for t := range z0 {
		for m := range matrix {
			matrix[m] = at.mean[m] + at.A*s[m]
		}
		scale := 1 / math.Sqrt(matrix[0]*matrix[2])
		rho := matrix[1] * scale
		det := 1 - rho*rho
		q := (z0[t]*z0[t] - 2*rho*z0[t]*z1[t] + z1[t]*z1[t]) / det
		terms.addPeriod(&at.Density, q, det, DensitySums{Weighted: at.Weight(q) * q})

		gRho := (rho + at.Weight(q)*(z0[t]*z1[t]-rho*q)) / det
		dRho := func(d [packedPair]float64) float64 { return d[1]*scale - rho*(d[0]/matrix[0]+d[2]/matrix[2])/2 }
		rows[0][t], rows[1][t], rows[2][t] = gRho*dRho(s), gRho*at.A*dRho(ds), q
		for m, product := range []float64{z0[t] * z0[t], z0[t] * z1[t], z1[t] * z1[t]} {
			ds[m] = s[m] + at.B*ds[m]
			s[m] = product - at.mean[m] + at.B*s[m]
		}
	}
	return terms, rows
}

func TestStretchedCorrelationFollowsItsEquations(t *testing.T) {
	atEachLevel(t, func(t *testing.T) {
		rng := rand.New(rand.NewPCG(1, 2))
		for _, n := range stretchLengths {
			z := draws(rng, n)
			AddScaled(z[1], 0.8, z[0])
			c := NewStretchedCorrelation(NewSpace(n))
			c.Load(z[0], z[1])
			for _, b := range []float64{0, 0.4, 0.97} {
				for _, d := range testDensities[:2] {
					c.Point.Density, c.Point.A, c.Point.B = *d, 0.025, b
					wantTerms, want := plainCorrelationScores(&c.Point, z[0], z[1])
					terms, gA, gB := c.Sum()
					rows := Rows(3, n)
					c.Scores(rows[0], rows[1], rows[2])

					what := fmt.Sprint(n, " periods at ", c.Point)
					checkClose(t, what, terms.list(), wantTerms.list(), 1e-11)
					checkClose(t, what, []float64{gA, gB}, []float64{Sum(want[0]), Sum(want[1])}, 1e-9)
					checkClose(t, what, slices.Concat(rows...), slices.Concat(want...), 1e-11)
				}
			}
		}
	})
}

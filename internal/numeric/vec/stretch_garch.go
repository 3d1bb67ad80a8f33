package vec

// The places of the parameters of a StretchedGARCH. The distribution's come last.
const (
	GARCHMu = iota
	GARCHPhi
	GARCHTheta
	GARCHOmega
	GARCHAlpha
	GARCHGamma
	GARCHBeta
	GARCHShape

	GARCHParams = GARCHShape + len(ShapeWeights{})
)

// GARCHPoint is where a StretchedGARCH is evaluated. The assembly reads the fields in this order.
type GARCHPoint struct {
	Density
	Coefficients [GARCHShape]float64
	Shape        ShapeWeights
}

// StretchedGARCH is the likelihood of ARMA(1,1) with GJR-GARCH(1,1), or of a model that it nests, in stretches.
// With m for the fitted mean less μ, s² for the mean of e², and a[t] = α + γ·1{e[t] < 0},
//
//	e[t] = y[t] − μ − m[t],   m[t+1] = φ·(y[t] − μ) + θ·e[t],     m[0] = 0
//	h[t+1] = ω + a[t]·e[t]² + β·h[t],                             h[0] = ω + (α + γ/2 + β)·s²
//
// In place of an adjoint it carries the derivatives of both. With f for that of μ + m,
//
//	in μ, φ and θ:     f[t+1]  = (1 − φ, y[t] − μ or e[t]) − θ·f[t]
//	                   dh[t+1] = −2·a[t]·e[t]·f[t] + β·dh[t]
//	in ω, α, γ and β:  dh[t+1] = (1, e[t]², min(e[t], 0)² or h[t]) + β·dh[t]
//
// and a period's score is gh·dh − ge·f. The assembly halves dh in the first three.
type StretchedGARCH struct {
	// Point is set by the caller before each method.
	Point GARCHPoint

	stretches
	form           *garchForm
	mean, variance float64 // of y
}

// The places of the states.
const (
	atFit            = 0
	atFitSlopes      = atFit + 1
	atVariance       = atFitSlopes + GARCHOmega
	atVarianceSlopes = atVariance + 1
)

// garchForm is the kernels of one set of parameters.
type garchForm struct {
	settle                  stretchPass
	normal, student, skewed densityPasses
}

type densityPasses struct{ value, sums, scores stretchPass }

var (
	plainGARCH = &garchForm{
		settle: garchSettleVector,
		normal: densityPasses{
			value: garchNormalValueVector, sums: garchNormalSumsVector, scores: garchNormalScoresVector,
		},
		student: densityPasses{
			value: garchStudentValueVector, sums: garchStudentSumsVector, scores: garchStudentScoresVector,
		},
		skewed: densityPasses{
			value: garchSkewedValueVector, sums: garchSkewedSumsVector, scores: garchSkewedScoresVector,
		},
	}
	asymmetricGARCH = &garchForm{
		settle: gjrSettleVector,
		normal: densityPasses{
			value: gjrNormalValueVector, sums: gjrNormalSumsVector, scores: gjrNormalScoresVector,
		},
		student: densityPasses{
			value: gjrStudentValueVector, sums: gjrStudentSumsVector, scores: gjrStudentScoresVector,
		},
		skewed: densityPasses{
			value: gjrSkewedValueVector, sums: gjrSkewedSumsVector, scores: gjrSkewedScoresVector,
		},
	}
	armaGARCH = &garchForm{
		settle: armaSettleVector,
		normal: densityPasses{
			value: armaNormalValueVector, sums: armaNormalSumsVector, scores: armaNormalScoresVector,
		},
		student: densityPasses{
			value: armaStudentValueVector, sums: armaStudentSumsVector, scores: armaStudentScoresVector,
		},
		skewed: densityPasses{
			value: armaSkewedValueVector, sums: armaSkewedSumsVector, scores: armaSkewedScoresVector,
		},
	}
)

// NewStretchedGARCH returns the likelihood of y, which has the given mean and variance, and a length that
// TakesStretches. Without arma φ and θ must be zero, and without asymmetric γ; their derivatives then mean nothing.
func NewStretchedGARCH(space *Space, y []float64, mean, variance float64, arma, asymmetric bool) *StretchedGARCH {
	g := &StretchedGARCH{stretches: newStretches(space, 1), form: plainGARCH, mean: mean, variance: variance}
	g.load(0, y)
	switch {
	case arma:
		g.form = armaGARCH
	case asymmetric:
		g.form = asymmetricGARCH
	}
	return g
}

func (g *StretchedGARCH) in() *float64 { return &g.Point.Numerator }

func (g *StretchedGARCH) passes() *densityPasses {
	switch {
	case g.Point.Scale != 0:
		return &g.form.skewed
	case g.Point.Numerator != 0:
		return &g.form.student
	default:
		return &g.form.normal
	}
}

// Value returns the terms that the log-likelihood needs: LogDet, and Log or, for the normal density, Weighted.
func (g *StretchedGARCH) Value() Terms {
	g.start()
	return g.sum(g.passes().value, g.in())
}

// Sum returns all the terms of the log-likelihood, and stores its derivatives in the coefficients.
func (g *StretchedGARCH) Sum(grad *[GARCHParams]float64) Terms {
	g.start()
	terms := g.sum(g.passes().sums, g.in())
	for p := range GARCHShape {
		grad[p] = g.frame.sums.slopes[p].sum()
		if p >= GARCHOmega {
			grad[p] /= 2
		}
	}
	for p := range g.Point.Shape {
		grad[GARCHShape+p] = g.Point.Shape[p].Of(&terms)
	}
	return terms
}

// Scores stores each period's derivative in the parameters at the given places.
func (g *StretchedGARCH) Scores(params []int, dst [][]float64) {
	g.start()
	g.scores(g.passes().scores, g.in(), params, dst)
}

// GramOfScores stores the Gram matrix of those scores.
func (g *StretchedGARCH) GramOfScores(params []int, dst []float64) {
	g.start()
	g.gram(g.passes().scores, g.in(), params, dst)
}

// start sets the states to what they are at the beginning of each stretch.
func (g *StretchedGARCH) start() {
	c := &g.Point.Coefficients
	clear(g.frame.states[:])
	if g.form == armaGARCH {
		g.startARMA()
		return
	}
	g.settle(g.form.settle, g.in(), c[GARCHBeta])
	meanResidual := g.mean - c[GARCHMu]
	g.joinVariances(g.variance+meanResidual*meanResidual, [GARCHOmega]float64{GARCHMu: meanResidual})
}

// startARMA settles the mean, and then the variance on its residuals.
func (g *StretchedGARCH) startARMA() {
	states := &g.frame.states
	minusTheta := -g.Point.Coefficients[GARCHTheta]
	g.settle(settleMeanVector, g.in(), minusTheta)
	decay, decaySlope := Decay(minusTheta, g.steps())
	states[atFit].join(0, decay)
	states[atFitSlopes+GARCHMu].join(1, decay)
	states[atFitSlopes+GARCHPhi].join(0, decay)
	states[atFitSlopes+GARCHTheta].joinSlope(0, decay, -decaySlope, &states[atFit])

	ofMean := [atVariance]Block(states[:])
	terms := g.sum(g.form.settle, g.in())
	copy(states[:], ofMean[:])
	var meanProducts [GARCHOmega]float64
	for p := range meanProducts {
		meanProducts[p] = g.frame.sums.slopes[p].sum() / terms.Periods
	}
	g.joinVariances(terms.Weighted/terms.Periods, meanProducts)
}

// joinVariances joins h and its derivatives, given s² and the mean of e·f in each parameter of the mean.
func (g *StretchedGARCH) joinVariances(meanSquare float64, meanProducts [GARCHOmega]float64) {
	c := &g.Point.Coefficients
	persistence := c[GARCHAlpha] + c[GARCHGamma]/2 + c[GARCHBeta]
	decay, decaySlope := Decay(c[GARCHBeta], g.steps())
	h, slopes := &g.frame.states[atVariance], g.frame.states[atVarianceSlopes:]

	h.join(c[GARCHOmega]+persistence*meanSquare, decay)
	slopes[GARCHMu].join(-persistence*meanProducts[GARCHMu], decay)
	slopes[GARCHOmega].join(1, decay)
	slopes[GARCHAlpha].join(meanSquare, decay)
	slopes[GARCHBeta].joinSlope(meanSquare, decay, decaySlope, h)
	if g.form != plainGARCH {
		slopes[GARCHGamma].join(meanSquare/2, decay)
	}
	if g.form == armaGARCH {
		slopes[GARCHPhi].join(-persistence*meanProducts[GARCHPhi], decay)
		slopes[GARCHTheta].join(-persistence*meanProducts[GARCHTheta], decay)
	}
}

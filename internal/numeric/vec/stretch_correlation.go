package vec

// CorrelationPoint is where a StretchedCorrelation is evaluated. The assembly reads the fields in this order.
type CorrelationPoint struct {
	Density // without skew
	A, B    float64

	mean [packedPair]float64 // of the products
}

// packedPair is the length of a packed 2 × 2 matrix.
const packedPair = 3

// StretchedCorrelation is the likelihood of DCC for two series z, in stretches. With the S of [Shocks],
//
//	Q = Mean + A·S,   ρ = Q₀₁/√(Q₀₀·Q₁₁),   q = z₀² + (z₁ − ρ·z₀)²/(1 − ρ²)
//	∂ℓ/∂ρ = (ρ + f′(q)·(z₀·z₁ − ρ·q))/(1 − ρ²)
//	dρ = dQ₀₁/√(Q₀₀·Q₁₁) − ρ·(dQ₀₀/Q₀₀ + dQ₁₁/Q₁₁)/2
//
// where dQ is S for the score in A, and A·∂S/∂B for that in B.
type StretchedCorrelation struct {
	// Point is set by the caller before Sum.
	Point CorrelationPoint

	stretches
	starts [2 * packedPair]Block // S and its derivative at the beginning of each stretch
}

// NewStretchedCorrelation returns the likelihood for a space whose length TakesStretches.
func NewStretchedCorrelation(space *Space) *StretchedCorrelation {
	return &StretchedCorrelation{stretches: newStretches(space, 2)}
}

// Load sets the series.
func (c *StretchedCorrelation) Load(z0, z1 []float64) {
	c.load(0, z0)
	c.load(1, z1)
	n := float64(len(z0))
	c.Point.mean = [packedPair]float64{Dot(z0, z0) / n, Dot(z0, z1) / n, Dot(z1, z1) / n}
}

func (c *StretchedCorrelation) in() *float64 { return &c.Point.Numerator }

func (c *StretchedCorrelation) passes() densityPasses {
	if c.Point.Numerator != 0 {
		return densityPasses{sums: studentCorrelationSumsVector, scores: studentCorrelationScoresVector}
	}
	return densityPasses{sums: normalCorrelationSumsVector, scores: normalCorrelationScoresVector}
}

// Sum returns the terms of the log-likelihood, and its derivatives in A and B.
func (c *StretchedCorrelation) Sum() (terms Terms, gA, gB float64) {
	states := c.frame.states[:len(c.starts)]
	clear(states)
	c.settle(correlationSettleVector, c.in(), c.Point.B)
	decay, decaySlope := Decay(c.Point.B, c.steps())
	for m := range packedPair {
		states[m].join(0, decay)
		states[packedPair+m].joinSlope(0, decay, decaySlope, &states[m])
	}
	copy(c.starts[:], states)

	terms = c.sum(c.passes().sums, c.in())
	slopes := &c.frame.sums.slopes
	return terms, slopes[0].sum(), c.Point.A * slopes[1].sum()
}

// Scores stores each period's derivatives in A and B, and its q, at the point of the last Sum.
func (c *StretchedCorrelation) Scores(inA, inB, q []float64) {
	copy(c.frame.states[:], c.starts[:])
	c.scores(c.passes().scores, c.in(), []int{0, 1, 2}, [][]float64{inA, inB, q})
}

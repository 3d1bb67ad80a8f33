package stattest

import (
	"math"
	"sync"

	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/mat"

	"github.com/crudevol/crudevol/internal/numeric/special"
)

// supFCritical returns the critical values of the sup-F statistic.
var supFCritical = sync.OnceValue(func() CriticalValues {
	const upperBound = 20 // well above the critical value at 1%
	return criticalValues(func(level float64) float64 { return invertTail(supFTail, level, upperBound) })
})

// supFTail returns the probability that the statistic exceeds x. In the time ½·ln(s/(1−s)),
// its square root at the share s of the sample is the size of an Ornstein-Uhlenbeck process.
// The chance that this stays within ±c is a sum over the modes of its generator, found in a
// basis of cosines. Far out, the expansion of Miller and Siegmund (1982) takes over.
func supFTail(x float64) float64 {
	const (
		certainBelow   = 0.1 // the process all but surely leaves a band so narrow
		expansionAbove = 5
	)
	c := math.Sqrt(x)
	duration := math.Log((1 - trim) / trim)
	switch {
	case c < certainBelow:
		return 1
	case c > expansionAbove:
		return special.NormalDensity(c) * (2*duration*(c-1/c) + 4/c)
	}

	generator, start := ornsteinUhlenbeckGenerator(c)
	var eigen mat.EigenSym
	eigen.Factorize(generator, true)
	var modes mat.Dense
	eigen.VectorsTo(&modes)

	tail := 1.0
	for k, rate := range eigen.RawValues() {
		loading := mat.Dot(modes.ColView(k), start)
		tail -= math.Exp(-rate*duration) * (loading * loading)
	}
	return tail
}

// ornsteinUhlenbeckGenerator returns the generator of the process stopped at ±c, in its symmetric
// form −d²/dy² + y²/4 − ½, and the square root of the normal density that the process starts
// from. Both are in the basis cos((k + ½)·π·y/c)/√c.
func ornsteinUhlenbeckGenerator(c float64) (generator *mat.SymDense, start *mat.VecDense) {
	const (
		cosines = 24 // the size of the basis
		nodes   = 96 // of the Gauss-Legendre rule
	)
	generator = mat.NewSymDense(cosines, nil)
	for k := range cosines {
		frequency := (float64(k) + 0.5) * math.Pi / c
		generator.SetSym(k, k, frequency*frequency)
	}

	// Every integrand is even, so its integral is twice that from 0 to c.
	locations := make([]float64, nodes)
	weights := make([]float64, nodes)
	quad.Legendre{}.FixedLocations(locations, weights, 0, c)

	start = mat.NewVecDense(cosines, nil)
	basis := mat.NewVecDense(cosines, nil)
	for node, y := range locations {
		for k := range cosines {
			basis.SetVec(k, math.Cos((float64(k)+0.5)*math.Pi*y/c)/math.Sqrt(c))
		}
		weight := 2 * weights[node]
		generator.SymRankOne(generator, weight*(y*y/4-0.5), basis)
		start.AddScaledVec(start, weight*math.Sqrt(special.NormalDensity(y)), basis)
	}
	return generator, start
}

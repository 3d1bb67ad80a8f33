package copula

import (
	"math"

	"github.com/crudevol/crudevol/copula/internal/pair"
	"github.com/crudevol/crudevol/internal/engine/mle"
	"github.com/crudevol/crudevol/internal/numeric/sym"
)

// constantStart returns the optimizer's start for a constant copula, from the correlations of the
// normal scores.
func (s spec) constantStart(sample mle.Sample) []float64 {
	corr := sym.MeanProducts(sample.Values)
	sym.Normalize(corr, s.dim)

	s.corr = sym.Unpack(corr, s.dim)
	s.Params = startParams(s.Kind, s.corr[1][0])
	return s.values()
}

// startParams returns parameters that give a family roughly the Kendall's tau of a normal copula
// of correlation rho.
func startParams(kind pair.Kind, rho float64) pair.Params {
	const (
		typicalNu = 8

		// These keep the families that have only positive dependence off their bounds.
		minTau = 0.02
		maxTau = 0.99
	)
	tau := 2 / math.Pi * math.Asin(rho)
	positiveTau := min(max(tau, minTau), maxTau)

	switch kind {
	case pair.Normal:
		return pair.Params{First: rho}
	case pair.StudentT:
		return pair.Params{First: rho, Second: typicalNu}
	case pair.Clayton: // three quarters of the θ that has this tau
		return pair.Params{First: 1.5 * positiveTau / (1 - positiveTau)}
	case pair.Gumbel:
		return pair.Params{First: 1 / (1 - positiveTau)}
	case pair.Frank: // θ is 9·tau near independence, and grows steeply as tau nears ±1
		return pair.Params{First: 9 * tau / (1 - 0.99*tau*tau)}
	default:
		return pair.Params{First: positiveTau, Second: positiveTau}
	}
}

// exploreGAS climbs from the starts of a GAS copula. Unless parameters are fixed, it makes sure that
// the result is no worse than the constant copula.
func (s spec) exploreGAS(search *mle.Search) error {
	if err := search.ClimbAll(s.gasStarts(search)); err != nil {
		return err
	}
	if len(search.Driver.Fixed) > 0 {
		return nil
	}

	const alpha, beta = 0, 0.5 // without α, κ stays at its mean whatever β is
	constant := s.gasValues(s.Kappa(), alpha, beta)
	bestLogLik := search.Best().LogLik
	constantLogLik := search.Kernel().Eval(constant, nil)
	if bestLogLik < constantLogLik {
		return search.Climb([][]float64{constant}, nil)
	}
	return nil
}

// gasStarts returns starts of low, high and very high persistence, as the likelihood may have a
// local maximum near each.
func (s spec) gasStarts(search *mle.Search) [][]float64 {
	const (
		minArchimedeanKappa = -3 // nearer independence the gradient vanishes
		maxLogLikGap        = 10 // a start so far below the best is not worth a climb
	)
	meanKappa := s.Kappa()
	if !s.Kind.Elliptical() {
		meanKappa = max(meanKappa, minArchimedeanKappa)
	}

	start := func(alpha, beta float64) []float64 { return s.gasValues(meanKappa, alpha, beta) }
	groups := [][][]float64{
		{start(0.05, 0.4), start(0.2, 0.6)},
		{start(0.03, 0.93), start(0.1, 0.95)},
		{start(0.01, 0.997), start(0.04, 0.99)},
	}
	return search.Screen(groups, maxLogLikGap)
}

// gasValues returns the vector of a GAS copula whose κ has the given mean.
func (s spec) gasValues(meanKappa, alpha, beta float64) []float64 {
	s.gas = gasParams{omega: (1 - beta) * meanKappa, alpha: alpha, beta: beta}
	return s.values()
}

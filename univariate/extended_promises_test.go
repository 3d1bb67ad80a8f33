package univariate

import (
	"math"
	"slices"
	"testing"

	"github.com/crudevol/crudevol/dist"
	"github.com/crudevol/crudevol/internal/testing/modeltest"
)

const (
	level = modeltest.Level
	event = modeltest.Event
	news  = modeltest.News
)

func regressorCases() []modeltest.Case {
	inMean := []Term{{Name: news, Coef: 0.4}, {Name: level, Coef: -0.3, Average: 1}}
	all := []modeltest.Case{{
		Name: "GARCH-X",
		New:  func() subject { return &GARCH{Mean: Mean{Regressors: Terms(news, level)}, Regressors: Terms(level)} },
		Truth: func() subject {
			return &GARCH{
				Mean:  Mean{Mu: 0.3, Regressors: inMean},
				Omega: 0.1, Alpha: of(0.1), Beta: of(0.75), Regressors: []Term{{Name: level, Coef: 0.5, Average: 1}},
			}
		},
	}, {
		Name: "ARMAX GJR(1,2)-X skewed t",
		New: func() subject {
			return &GJR{
				Mean: Mean{AR: of(0), MA: of(0), Regressors: Terms(news, level)}, Dist: &dist.SkewT{},
				Alpha: of(0), Beta: of(0, 0), Regressors: Terms(level, event),
			}
		},
		Truth: func() subject {
			return &GJR{
				Mean: Mean{AR: of(0.7), MA: of(-0.4), Regressors: inMean}, Dist: &dist.SkewT{Nu: 8, Lambda: -0.2},
				Omega: 0.4, Alpha: of(0.08), Gamma: of(0.12), Beta: of(0.35, 0.35),
				Regressors: []Term{{Name: level, Coef: 0.4, Average: 1}, {Name: event, Coef: -0.6, Average: 0.2}},
			}
		},
	}, {
		Name: "EGARCH-X", Affine: []string{"omega"},
		New: func() subject { return &EGARCH{Regressors: Terms(news, event)} },
		Truth: func() subject {
			return &EGARCH{
				Omega: 0.02, Alpha: of(0.18), Gamma: of(-0.06), Beta: of(0.92),
				Regressors: []Term{{Name: news, Coef: -0.1}, {Name: event, Coef: 0.4, Average: 0.2}},
			}
		},
	}, {
		Name: "EGARCH(2,1)-X t", Affine: []string{"omega"},
		New: func() subject {
			return &EGARCH{Alpha: of(0, 0), Beta: of(0), Regressors: Terms(level), Dist: &dist.StudentT{}}
		},
		Truth: func() subject {
			return &EGARCH{
				Alpha: of(0.1, 0.15), Gamma: of(-0.08, 0.02), Beta: of(0.85), Dist: &dist.StudentT{Nu: 9},
				Regressors: []Term{{Name: level, Coef: 0.1, Average: 1}},
			}
		},
	}, {
		Name: "APARCH-X", Affine: []string{"omega", "variance.level"},
		New: func() subject { return &APARCH{Regressors: Terms(level)} },
		Truth: func() subject {
			return &APARCH{
				Omega: 0.1, Alpha: of(0.12), Gamma: of(0.4), Beta: of(0.75), Delta: 1.6,
				Regressors: []Term{{Name: level, Coef: 0.3, Average: 1}},
			}
		},
	}, {
		Name: "realized GARCH(1,2)-X", Affine: []string{"omega", "xi"},
		New: func() subject {
			return &RealizedGARCH{
				Mean: Mean{Regressors: Terms(news)}, Gamma: of(0), Beta: of(0, 0), Regressors: Terms(event),
			}
		},
		Truth: func() subject {
			m := typicalRealized()
			m.Beta = of(0.3, 0.2)
			m.Mean.Regressors = inMean[:1]
			m.Regressors = []Term{{Name: event, Coef: 0.3, Average: 0.2}}
			return m
		},
	}, {
		Name: "IGARCH-X", Integrated: true,
		New: func() subject { return &IGARCH{Regressors: Terms(event)} },
		Truth: func() subject {
			terms := []Term{{Name: event, Coef: 0.8, Average: 0.2}}
			return &IGARCH{Omega: 0.1, Alpha: 0.25, Regressors: terms, StartVariance: 4}
		},
	}, {
		Name: "GARCH-X with targeting and volatility in mean",
		New: func() subject {
			return &GARCH{
				Mean:       Mean{Regressors: Terms(news), InMean: VolatilityInMean},
				Regressors: Terms(level), Targeting: true,
			}
		},
		Truth: func() subject {
			return &GARCH{
				Mean:  Mean{Regressors: inMean[:1], InMean: VolatilityInMean, Kappa: 0.3},
				Omega: 0.1, Alpha: of(0.1), Beta: of(0.75), Targeting: true,
				Regressors: []Term{{Name: level, Coef: 0.5, Average: 1}},
			}
		},
	}}
	for i := range all {
		all[i].Regressed = true
		all[i].Invalid = []subject{
			&GARCH{Omega: 1, Alpha: of(0.1), Regressors: Terms("")},
			&GARCH{Omega: 1, Alpha: of(0.1), Regressors: Terms(level, level)},
			&GARCH{Omega: 1, Alpha: of(0.1), Regressors: []Term{{Name: level, Coef: -2, Average: 1}}},
			&EGARCH{Alpha: of(0.1), Regressors: []Term{{Name: level, Coef: math.NaN()}}},
			&GARCH{Omega: 1, Alpha: of(0.1), Mean: Mean{Regressors: Terms(news, news)}},
			&GARCH{Omega: 1, Alpha: of(0.1), Mean: Mean{Regressors: []Term{{Name: news, Average: math.Inf(1)}}}},
		}
	}
	return all
}

func inMeanCases() []modeltest.Case {
	all := []modeltest.Case{{
		Name: "GARCH with volatility in mean",
		New:  func() subject { return &GARCH{Mean: Mean{InMean: VolatilityInMean}} },
		Truth: func() subject {
			return &GARCH{
				Mean: Mean{Mu: -0.5, InMean: VolatilityInMean, Kappa: 0.4}, Omega: 0.1, Alpha: of(0.08), Beta: of(0.9),
			}
		},
	}, {
		Name: "AR(1) GJR t with variance in mean",
		New: func() subject {
			return &GJR{Mean: Mean{AR: of(0), InMean: VarianceInMean}, Dist: &dist.StudentT{}}
		},
		Truth: func() subject {
			return &GJR{
				Mean:  Mean{AR: of(0.3), InMean: VarianceInMean, Kappa: 0.05},
				Omega: 0.15, Alpha: of(0.04), Gamma: of(0.1), Beta: of(0.85), Dist: &dist.StudentT{Nu: 9},
			}
		},
	}, {
		Name: "EGARCH with log variance in mean", Affine: []string{"mu", "omega"},
		New: func() subject { return &EGARCH{Mean: Mean{InMean: LogVarianceInMean}} },
		Truth: func() subject {
			return &EGARCH{
				Mean:  Mean{Mu: -0.3, InMean: LogVarianceInMean, Kappa: 0.3},
				Omega: 0.04, Alpha: of(0.18), Gamma: of(-0.06), Beta: of(0.97),
			}
		},
	}, {
		Name: "APARCH with volatility in a zero mean", Affine: []string{"omega"},
		New: func() subject { return &APARCH{Mean: Mean{Zero: true, InMean: VolatilityInMean}} },
		Truth: func() subject {
			return &APARCH{
				Mean:  Mean{Zero: true, InMean: VolatilityInMean, Kappa: 0.2},
				Omega: 0.06, Alpha: of(0.1), Gamma: of(0.4), Beta: of(0.88), Delta: 1.7,
			}
		},
	}}
	realized := typicalRealized()
	realized.Mean.InMean = VarianceInMean
	for i := range all {
		all[i].Invalid = []subject{
			&GARCH{Omega: 1, Alpha: of(0.1), Mean: Mean{Kappa: 0.1}},
			&GARCH{Omega: 1, Alpha: of(0.1), Mean: Mean{InMean: LogVarianceInMean + 1}},
			&GARCH{Omega: 1, Alpha: of(0.1), Mean: Mean{InMean: VarianceInMean, Kappa: math.NaN()}},
			realized,
		}
	}
	return all
}

func restrictedCases() []modeltest.Case {
	badTargeted := []subject{
		&GARCH{Omega: -1, Alpha: of(0.1), Targeting: true},
		&GJR{Omega: 1, Alpha: of(0.3), Beta: of(0.8), Targeting: true},
	}
	return []modeltest.Case{{
		Name: "IGARCH t", Integrated: true,
		Invalid: []subject{
			&IGARCH{Omega: 0.1, Alpha: 0.1},
			&IGARCH{Alpha: 0.1, StartVariance: 1},
			&IGARCH{Omega: 0.1, Alpha: 1.1, StartVariance: 1},
			&IGARCH{Omega: 0.1, Alpha: math.NaN(), StartVariance: 1},
		},
		New: func() subject { return &IGARCH{Dist: &dist.StudentT{}} },
		Truth: func() subject {
			return &IGARCH{Omega: 0.05, Alpha: 0.1, StartVariance: 4, Dist: &dist.StudentT{Nu: 8}}
		},
	}, {
		Name: "GARCH with targeting", Invalid: badTargeted,
		New:   func() subject { return &GARCH{Targeting: true} },
		Truth: func() subject { return &GARCH{Omega: 0.2, Alpha: of(0.08), Beta: of(0.87), Targeting: true} },
	}, {
		Name: "AR(1) GJR(2,1) skewed t with targeting", Invalid: badTargeted,
		New: func() subject {
			return &GJR{Mean: ARMA(1, 0), Alpha: of(0, 0), Beta: of(0), Dist: &dist.SkewT{}, Targeting: true}
		},
		Truth: func() subject {
			return &GJR{
				Mean: Mean{AR: of(0.2)}, Dist: &dist.SkewT{Nu: 10, Lambda: -0.3}, Targeting: true,
				Omega: 0.2, Alpha: of(0.04, 0.04), Gamma: of(0.06, 0.04), Beta: of(0.78),
			}
		},
	}}
}

func extendedCases() []modeltest.Case {
	all := slices.Concat(regressorCases(), inMeanCases(), restrictedCases())
	for i := range all {
		all[i].Inspect = inspect
	}
	return all
}

func TestExtendedPromises(t *testing.T) { modeltest.Run(t, extendedCases()) }

func TestExtendedModelsDoNotAllocate(t *testing.T) { modeltest.NoAllocations(t, extendedCases()) }

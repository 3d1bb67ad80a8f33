package univariate

import (
	"math"
	"slices"

	"github.com/crudevol/crudevol/dist"
	"github.com/crudevol/crudevol/internal/testing/modeltest"
)

// memoryCases returns the conformance cases of the models of long memory and of regimes.
func memoryCases() []modeltest.Case {
	return slices.Concat(figarchCases(), componentCases(), switchingCases(), harCases(), midasCases())
}

func figarchCases() []modeltest.Case {
	bad := []subject{
		&FIGARCH{Omega: -1, D: 0.4},
		&FIGARCH{Omega: 1, D: 1.1},
		&FIGARCH{Omega: 1, D: math.NaN()},
		&FIGARCH{Omega: 1, Phi: 0.1, D: 0.2, Beta: 0.4},
		&FIGARCH{Omega: 1, Phi: 0.8, D: 0.4, Beta: 0.1},
		&FIGARCH{Omega: 1, D: 1},
		&FIGARCH{Omega: 1, D: 0.4, Lags: -1},
	}
	return []modeltest.Case{{
		Name: "FIGARCH", Invalid: bad, Integrated: true,
		New:   func() subject { return &FIGARCH{} },
		Truth: func() subject { return &FIGARCH{Mean: Mean{Mu: 0.05}, Omega: 0.1, Phi: 0.2, D: 0.45, Beta: 0.55} },
	}, {
		Name: "AR(1) FIGARCH of 60 lags skewed t", Invalid: bad, Integrated: true,
		New: func() subject { return &FIGARCH{Mean: ARMA(1, 0), Lags: 60, Dist: &dist.SkewT{}} },
		Truth: func() subject {
			return &FIGARCH{
				Mean: Mean{AR: of(0.2)}, Dist: &dist.SkewT{Nu: 9, Lambda: -0.2},
				Omega: 0.1, Phi: 0.2, D: 0.5, Beta: 0.55, Lags: 60,
			}
		},
	}}
}

func typicalComponent() *ComponentGARCH {
	return &ComponentGARCH{Omega: 0.04, Rho: 0.99, Phi: 0.04, Alpha: 0.12, Beta: 0.55}
}

func componentCases() []modeltest.Case {
	bad := []subject{
		&ComponentGARCH{Omega: -1, Rho: 0.9},
		&ComponentGARCH{Omega: 1, Rho: 1},
		&ComponentGARCH{Omega: 1, Rho: 0.9, Phi: 0.2, Beta: 0.1},
		&ComponentGARCH{Omega: 1, Rho: 0.9, Alpha: 0.2, Beta: 0.8},
		&ComponentGARCH{Omega: 1, Rho: 0.9, Beta: math.NaN()},
	}
	return []modeltest.Case{{
		Name: "Component GARCH", Invalid: bad,
		New:   func() subject { return &ComponentGARCH{} },
		Truth: func() subject { return typicalComponent() },
	}, {
		Name: "AR(1) component GARCH t", Invalid: bad,
		New: func() subject { return &ComponentGARCH{Mean: ARMA(1, 0), Dist: &dist.StudentT{}} },
		Truth: func() subject {
			m := typicalComponent()
			m.Mean.AR = of(0.2)
			m.Dist = &dist.StudentT{Nu: 9}
			return m
		},
	}}
}

func typicalSwitching() *SwitchingGARCH {
	return &SwitchingGARCH{
		Omega: of(0.05, 0.9), Alpha: of(0.04, 0.15), Beta: of(0.88, 0.72),
		Transition: [][]float64{{0.97, 0.03}, {0.06, 0.94}},
	}
}

func switchingCases() []modeltest.Case {
	spoiled := func(spoil func(m *SwitchingGARCH)) subject {
		m := typicalSwitching()
		spoil(m)
		return m
	}
	bad := []subject{
		spoiled(func(m *SwitchingGARCH) { m.Omega[1] = 0 }),
		spoiled(func(m *SwitchingGARCH) { m.Alpha[1] = 0.6 }),
		spoiled(func(m *SwitchingGARCH) { m.Beta = m.Beta[:1] }),
		spoiled(func(m *SwitchingGARCH) { m.Regimes = 3 }),
		spoiled(func(m *SwitchingGARCH) { m.Regimes = -1 }),
		spoiled(func(m *SwitchingGARCH) { m.Transition[0] = of(0.9, 0.2) }),
		spoiled(func(m *SwitchingGARCH) { m.Transition[0] = of(1.1, -0.1) }),
		spoiled(func(m *SwitchingGARCH) { m.Transition[0] = of(1, 0) }),
		spoiled(func(m *SwitchingGARCH) { m.Transition = [][]float64{{1, 0}, {0, 1}} }),
	}
	return []modeltest.Case{{
		Name: "Switching GARCH", Invalid: bad,
		New:   func() subject { return &SwitchingGARCH{} },
		Truth: func() subject { return typicalSwitching() },
	}, {
		Name: "AR(1) switching GARCH t", Invalid: bad,
		New: func() subject { return &SwitchingGARCH{Mean: ARMA(1, 0), Dist: &dist.StudentT{}} },
		Truth: func() subject {
			m := typicalSwitching()
			m.Mean.AR = of(0.2)
			m.Dist = &dist.StudentT{Nu: 8}
			return m
		},
	}}
}

func typicalHAR() *HAR { return &HAR{Omega: 0.3, Beta: of(0.3, 0.35, 0.25), SigmaU: 0.4, Scale: 1.3} }

func typicalLogHAR() *HAR {
	return &HAR{Log: true, Omega: 0.1, Beta: of(0.3, 0.35, 0.25), SigmaU: 0.5, Scale: 1.3}
}

func harCases() []modeltest.Case {
	bad := []subject{
		&HAR{Omega: 1, Beta: of(0.3, 0.3), SigmaU: 1, Scale: 1},
		&HAR{Omega: 1, Beta: of(0.3, 0.3, 0.5), SigmaU: 1, Scale: 1, StartRealized: 1},
		&HAR{Omega: 1, Beta: of(-0.3, 0.3, 0.3), SigmaU: 1, Scale: 1},
		&HAR{Omega: 1, Beta: of(0.3, 0.3, 0.3), Scale: 1},
		&HAR{Omega: 1, Beta: of(0.3, 0.3), Lags: []int{5, 1}, SigmaU: 1, Scale: 1},
		&HAR{Log: true, Beta: of(0.3, math.NaN(), 0.3), SigmaU: 1, Scale: 1},
	}
	return []modeltest.Case{{
		Name: "HAR t", Invalid: bad,
		New: func() subject { return &HAR{Dist: &dist.StudentT{}} },
		Truth: func() subject {
			m := typicalHAR()
			m.Dist = &dist.StudentT{Nu: 8}
			return m
		},
	}, {
		Name: "AR(1) log HAR skewed t", Invalid: bad, Affine: []string{"omega"},
		New: func() subject { return &HAR{Log: true, Mean: ARMA(1, 0), Dist: &dist.SkewT{}} },
		Truth: func() subject {
			m := typicalLogHAR()
			m.Mean.AR = of(0.2)
			m.Dist = &dist.SkewT{Nu: 9, Lambda: -0.2}
			return m
		},
	}}
}

package jump

import (
	"math"
	"testing"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/engine/mle"
	"github.com/crudevol/crudevol/internal/testing/modeltest"
	"github.com/crudevol/crudevol/univariate"
)

type subject = crudevol.Stepper

type matrix = [2][2]float64

func typicalARJI() *ARJI {
	return &ARJI{Omega: 0.05, Alpha: 0.04, Beta: 0.88, Theta: -1, Delta: 3, Lambda0: 0.02, Rho: 0.9, Gamma: 0.3}
}

func typicalCBP(form Form) *CBPGARCH {
	m := &CBPGARCH{
		Form: form, Mu: [2]float64{0.05, 0},
		C: matrix{{0.3, 0}, {0.15, 0.25}}, A: matrix{{0.2, 0}, {0, 0.18}}, B: matrix{{0.92, 0}, {0, 0.93}},
		Theta: [2]float64{-1, -0.5}, Delta: [2]float64{3.5, 3}, Rho: 0.8,
		Lambda: [3]float64{0.04, 0.05, 0.08}, Eta: [4]float64{0.06, 0.07, 0.05, 0.06},
	}
	switch form {
	case FullBEKK:
		m.A[0][1], m.B[1][0] = 0.08, -0.05
	case DiagonalVECH:
		m.C = matrix{{0.1, 0.04}, {0.04, 0.09}}
		m.A = matrix{{0.04, 0.025}, {0.025, 0.035}}
		m.B = matrix{{0.85, 0.84}, {0.84, 0.86}}
	}
	return m
}

// spoiled returns a typical model with each fault in turn.
func spoiled[M subject](typical func() M, faults ...func(M)) (out []subject) {
	for _, spoil := range faults {
		m := typical()
		spoil(m)
		out = append(out, m)
	}
	return out
}

func invalidARJIs() []subject {
	return spoiled(typicalARJI,
		func(m *ARJI) { m.Omega = 0 },
		func(m *ARJI) { m.Beta = 1 },
		func(m *ARJI) { m.Theta = math.NaN() },
		func(m *ARJI) { m.Gamma = 0.95 },
		func(m *ARJI) { m.Rho = 1 },
		func(m *ARJI) { m.ConstantIntensity = true },
		func(m *ARJI) { m.Lambda0 = 1000 },
		func(m *ARJI) { m.Mean.AR = []float64{1} },
	)
}

func invalidCBPs() []subject {
	return spoiled(func() *CBPGARCH { return typicalCBP(DiagonalBEKK) },
		func(m *CBPGARCH) { m.Form = 7 },
		func(m *CBPGARCH) { m.Form = DiagonalVECH },
		func(m *CBPGARCH) { m.A[0][1] = 0.1 },
		func(m *CBPGARCH) { m.C[0][1] = 0.1 },
		func(m *CBPGARCH) { m.Rho = 1.1 },
		func(m *CBPGARCH) { m.Lambda[2] = -1 },
		func(m *CBPGARCH) { m.Eta[0] = 1 },
		func(m *CBPGARCH) { m.ConstantIntensity = true },
		func(m *CBPGARCH) { m.Mu[1] = math.Inf(1) },
		func(m *CBPGARCH) { m.StartCov = matrix{{1, 2}, {2, 1}} },
		func(m *CBPGARCH) { *m = CBPGARCH{Rho: 0.5} },
	)
}

func cases() []modeltest.Case {
	all := []modeltest.Case{{
		Name: "ARJI", Invalid: invalidARJIs(),
		New:   func() subject { return &ARJI{} },
		Truth: func() subject { return typicalARJI() },
	}, {
		Name: "constant intensity with an AR mean", Invalid: invalidARJIs(), Periods: 600,
		New: func() subject { return &ARJI{Mean: univariate.ARMA(1, 0), ConstantIntensity: true} },
		Truth: func() subject {
			m := typicalARJI()
			m.Mean.AR = []float64{0.3}
			m.ConstantIntensity = true
			m.Lambda0, m.Rho, m.Gamma = 0.15, 0, 0
			return m
		},
	}, {
		Name: "CBP diagonal BEKK", Invalid: invalidCBPs(), Periods: 600,
		New:   func() subject { return &CBPGARCH{} },
		Truth: func() subject { return typicalCBP(DiagonalBEKK) },
	}, {
		Name: "CBP diagonal VECH", Invalid: invalidCBPs(), Periods: 600,
		New:   func() subject { return &CBPGARCH{Form: DiagonalVECH} },
		Truth: func() subject { return typicalCBP(DiagonalVECH) },
	}, {
		Name: "CBP full BEKK with constant intensities", Invalid: invalidCBPs(), Periods: 600,
		New: func() subject { return &CBPGARCH{Form: FullBEKK, ConstantIntensity: true} },
		Truth: func() subject {
			m := typicalCBP(FullBEKK)
			m.ConstantIntensity = true
			m.Eta = [4]float64{}
			return m
		},
	}}
	for i := range all {
		all[i].Inspect = inspect
	}
	return all
}

// inspect returns the kernel of m on r, and m's parameters in its order.
func inspect(m crudevol.Stepper, r crudevol.Returns) (w modeltest.KernelAtParams, err error) {
	s, err := mle.NewSample(r)
	if err != nil {
		return w, err
	}
	var p *mle.Problem
	switch m := m.(type) {
	case *ARJI:
		_, plain := m.withoutJumps()
		p = arjiFit{plain: plain.Model, sample: s, constant: m.ConstantIntensity}.Problem()
		w.X = append(plain.Mean.Values(), m.equation().values()...)[:len(p.Params)]
	case *CBPGARCH:
		p = m.shape().problem(s)
		w.X = m.values()
	}
	w.Kernel = p.Kernel()
	w.Names = p.Names()
	return w, nil
}

func TestPromises(t *testing.T) { modeltest.Run(t, cases()) }

func TestNoAllocations(t *testing.T) { modeltest.NoAllocations(t, cases()) }

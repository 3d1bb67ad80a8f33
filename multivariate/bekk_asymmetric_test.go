package multivariate

import (
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/dist"
	"github.com/crudevol/crudevol/internal/numeric/sym"
	"github.com/crudevol/crudevol/internal/numeric/vec"
	"github.com/crudevol/crudevol/internal/testing/modeltest"
	"github.com/crudevol/crudevol/internal/testing/testkit"
	"github.com/crudevol/crudevol/stattest"
)

func asymmetricTruth() *BEKK {
	return &BEKK{
		Asymmetric: true, C: chol2,
		A: Matrix{{0.35, 0.1}, {-0.1, 0.3}}, B: Matrix{{0.8, -0.04}, {0.05, 0.85}}, G: Matrix{{0.45, 0.2}, {0, 0.35}},
	}
}

func asymmetricCases() []modeltest.Case {
	a, b, g := diagonal(0.3, 0.25), diagonal(0.86, 0.9), diagonal(0.4, 0.35)
	bad := []subject{
		&BEKK{C: chol2, A: a, B: b, G: g},
		&BEKK{C: chol2, A: a, B: b, SingleIndicator: true},
		&BEKK{C: chol2, A: a, B: b, G: b, Asymmetric: true},
		&BEKK{C: chol2, G: chol3, Asymmetric: true},
		&BEKK{C: chol2, G: chol2, Asymmetric: true, Form: Diagonal},
		&BEKK{C: chol2, G: g, Asymmetric: true, Form: Scalar},
		&BEKK{C: diagonal(1, 1, 1, 1, 1, 1), Asymmetric: true, SingleIndicator: true},
	}
	return []modeltest.Case{{
		Name: "asymmetric BEKK", Invalid: bad,
		New:   func() subject { return &BEKK{Asymmetric: true} },
		Truth: func() subject { return asymmetricTruth() },
	}, {
		Name: "asymmetric diagonal BEKK with a VECM mean and t errors", Invalid: bad,
		New: func() subject { return &BEKK{Asymmetric: true, Form: Diagonal, Mean: VECM(1), Dist: &dist.StudentT{}} },
		Truth: func() subject {
			return &BEKK{
				Asymmetric: true, Form: Diagonal, Mean: vecm, Dist: &dist.StudentT{Nu: 8}, C: chol2, A: a, B: b, G: g,
			}
		},
	}, {
		Name: "asymmetric diagonal BEKK with a single indicator", Invalid: bad,
		New: func() subject { return &BEKK{Asymmetric: true, SingleIndicator: true, Form: Diagonal} },
		Truth: func() subject {
			return &BEKK{Asymmetric: true, SingleIndicator: true, Form: Diagonal, C: chol2, A: a, B: b, G: g}
		},
	}, {
		Name: "asymmetric scalar BEKK of three", Invalid: bad,
		New: func() subject { return &BEKK{Asymmetric: true, Form: Scalar} },
		Truth: func() subject {
			times := func(x float64) Matrix { return diagonal(x, x, x) }
			return &BEKK{Asymmetric: true, Form: Scalar, C: chol3, A: times(0.25), B: times(0.88), G: times(0.35)}
		},
	}}
}

func TestAsymmetricBEKKAgainstBEKKs(t *testing.T) {
	peer, r := spilloverPeerOf(t, "asymmetric_bekk"), testkit.Oil(t, "wti", "brent")
	for _, y := range r.Values {
		vec.Affine(y, -vec.Mean(y), 1, y)
	}
	p := peer.Params // BEKKs has B for the asymmetry, and G for the last covariance
	m := &BEKK{
		Asymmetric: true, SingleIndicator: true, Mean: ZeroMean(),
		C: p.C, A: p.A, B: p.G, G: p.B, StartCov: meanOuterProduct(r.Values),
	}
	recursion := testkit.Try(m.handle().cov.recursion()).Must(t)
	memory := recursion.Start()
	copy(memory, sym.Pack(m.StartCov))
	testkit.Near(t, "the log-likelihood", normalLogLik(t, recursion.Step, memory, r.Values), peer.LogLik, 1e-6)

	atPeer := testkit.Try(m.LogLik(r)).Must(t)
	est := testkit.Fit(t, m, r)
	t.Logf("Fit reaches %.4f, and the peer's parameters %.4f", est.LogLik, atPeer)
	if est.LogLik < atPeer-1e-6 {
		t.Errorf("Fit falls short:\n%v", est)
	}
}

// randomAsymmetric returns a valid model whose assets are correlated.
func randomAsymmetric(dim int, form Form, single bool, rng *rand.Rand) *BEKK {
	near := func(multiple float64) Matrix {
		m := diagonal(slices.Repeat(of(multiple), dim)...)
		for i := range m {
			for j := range m {
				if form == Full || (form == Diagonal && i == j) {
					m[i][j] += 0.02 * rng.NormFloat64()
				}
			}
		}
		return m
	}
	c := diagonal(slices.Repeat(of(0.5), dim)...)
	for _, at := range sym.OffDiagonalPairs(dim) {
		c[at.I][at.J] = 0.6 * rng.Float64()
	}
	return &BEKK{Asymmetric: true, SingleIndicator: single, Form: form, C: c, A: near(0.2), B: near(0.6), G: near(0.8)}
}

func TestAsymmetricLanesAgreeWithTheKernel(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for dim := 2; dim <= 4; dim++ {
		for variant := range 12 {
			m := randomAsymmetric(dim, Form(variant%3), variant%2 == 0, rng)
			if variant >= 6 {
				m.Dist = &dist.StudentT{Nu: 7}
			}
			h := m.handle()
			f := fit{shape: h.shape, sample: testkit.Try(newSample(testkit.Simulate(t, m, 200, 1))).Must(t)}
			err := f.startFromCurrent(h)
			if err == nil {
				err = f.problem().CheckLanes(f.values())
			}
			if err != nil {
				t.Errorf("%v of %d assets: %v", f.model(), dim, err)
			}
		}
	}
}

// Two periods ahead the formulas are exact.
func TestAsymmetricForecastsAgainstSimulation(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for dim := 2; dim <= maxAssetsWithOneIndicator; dim++ {
		for _, single := range []bool{false, true} {
			m := randomAsymmetric(dim, Full, single, rng)
			m.Dist = &dist.StudentT{Nu: 10}
			r := testkit.Simulate(t, m, 20, 1)
			got := testkit.Try(m.Forecast(r, 2)).Must(t)
			want := testkit.Try(m.Forecast(r, 2, crudevol.WithSimulations(40_000))).Must(t)
			for _, at := range sym.Pairs(dim) {
				scale := math.Sqrt(got.Cov(0, at.I, at.I) * got.Cov(0, at.J, at.J))
				what := fmt.Sprint(dim, " assets, single ", single, ", element ", at)
				testkit.Near(t, what, got.Cov(1, at.I, at.J), want.Cov(1, at.I, at.J), 0.015*scale)
			}
		}
	}
}

func TestAsymmetricPersistence(t *testing.T) {
	m := &BEKK{Asymmetric: true, C: chol2, A: diagonal(0.2, 0.1), B: diagonal(0.9, 0.8), G: diagonal(0.4, 0.5)}
	for _, m.Form = range []Form{Full, Diagonal} {
		testkit.Near(t, "the persistence", testkit.Try(m.Persistence()).Must(t), 0.04+0.81+0.08, 1e-9)
	}
}

// Only the first asset's falls reach the second.
func TestSpilloverThroughAsymmetryAlone(t *testing.T) {
	truth := asymmetricTruth()
	truth.A, truth.B = diagonal(0.35, 0.3), diagonal(0.8, 0.85)
	est := testkit.Fit(t, &BEKK{Asymmetric: true}, testkit.Simulate(t, truth, 6000, 1))
	present := testkit.Try(stattest.Spillover(est, 0, 1)).Must(t)
	absent := testkit.Try(stattest.Spillover(est, 1, 0)).Must(t)
	if present.DF != 3 || present.P > 0.01 || absent.P < 0.01 {
		t.Errorf("the tests are\n%v\n%v", present, absent)
	}
}

func TestVariantsThroughJSON(t *testing.T) {
	single := asymmetricTruth()
	single.SingleIndicator = true
	corrected := &DCC{Corrected: true, Margins: garchMargins(2), A: 0.05, B: 0.9, QBar: corr2}
	for m, back := range map[subject]subject{single: &BEKK{}, corrected: &DCC{}} {
		if err := json.Unmarshal(testkit.Try(json.Marshal(m)).Must(t), back); err != nil {
			t.Fatal(err)
		}
		r := testkit.Simulate(t, m, 100, 1)
		testkit.Near(t, "the log-likelihood", testkit.Try(back.LogLik(r)).Must(t), testkit.Try(m.LogLik(r)).Must(t), 0)
	}
}

package multivariate

import (
	"math"
	"slices"
	"testing"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/dist"
	"github.com/crudevol/crudevol/internal/engine/law"
	"github.com/crudevol/crudevol/internal/engine/margin"
	"github.com/crudevol/crudevol/internal/numeric/sym"
	"github.com/crudevol/crudevol/internal/numeric/vec"
	"github.com/crudevol/crudevol/internal/testing/modeltest"
	"github.com/crudevol/crudevol/internal/testing/testkit"
	"github.com/crudevol/crudevol/univariate"
)

// corr5 returns correlations of five assets.
func corr5() Matrix { return sym.Correlations(slices.Repeat(of(0.5, 0.4), 5), 5) }

func correctedCases() []modeltest.Case {
	bad := []subject{
		&DCC{Corrected: true, Margins: garchMargins(2), A: 0.2, B: 0.9, QBar: corr2},
		&DCC{Corrected: true, Margins: garchMargins(2), A: 0.05, QBar: corr2, Asymmetric: true, NBar: corr2},
	}
	truth := func(m *DCC, qBar Matrix) subject {
		m.Corrected, m.Margins, m.QBar = true, garchMargins(len(qBar)), qBar
		m.A, m.B = 0.05, 0.9
		return m
	}
	return []modeltest.Case{{
		Name: "corrected DCC", Invalid: bad,
		New:   func() subject { return &DCC{Corrected: true} },
		Truth: func() subject { return truth(&DCC{}, corr2) },
	}, {
		Name: "corrected composite DCC of three with t errors", Invalid: bad,
		New:   func() subject { return &DCC{Corrected: true, Composite: true, Dist: &dist.StudentT{}} },
		Truth: func() subject { return truth(&DCC{Composite: true, Dist: &dist.StudentT{Nu: 8}}, corr3) },
	}, {
		Name: "corrected joint DCC", Invalid: bad,
		New:   func() subject { return &DCC{Corrected: true, Joint: true} },
		Truth: func() subject { return truth(&DCC{Joint: true}, corr2) },
	}, {
		Name: "corrected joint DCC of five", Invalid: bad, Periods: 600,
		New:   func() subject { return &DCC{Corrected: true, Joint: true} },
		Truth: func() subject { return truth(&DCC{Joint: true}, corr5()) },
	}, {
		Name: "corrected DCC with a VECM mean", Invalid: bad,
		New:   func() subject { return &DCC{Corrected: true, Mean: VECM(1)} },
		Truth: func() subject { return truth(&DCC{Mean: vecm}, corr2) },
	}}
}

// spilloverPeer is another library's fit, under its own names and start-up.
type spilloverPeer struct {
	Case   string
	LogLik float64
	Params struct {
		Margins       []struct{ Mu, Omega, Alpha1, Beta1 float64 }
		Alpha         float64 `json:"a"`
		Beta          float64 `json:"b"`
		S, C, A, B, G Matrix
	}
}

func spilloverPeerOf(t *testing.T, name string) spilloverPeer {
	peers := testkit.Cases[spilloverPeer](t, "testdata/spillover_peers.json")
	return peers[slices.IndexFunc(peers, func(p spilloverPeer) bool { return p.Case == name })]
}

// normalLogLik returns the log-likelihood of e under a recursion that starts from the memory.
func normalLogLik(t *testing.T, step func(memory, e []float64), memory []float64, e [][]float64) (sum float64) {
	density := law.NewElliptical(len(e), 0)
	for period := range e[0] {
		row := crudevol.NewReturns(e...).Observation(period).Values
		density.SetMoments(make([]float64, len(e)), memory)
		sum += testkit.Try(density.LogProb(row)).Must(t)
		step(memory, row)
	}
	return sum
}

func TestCorrectedDCCAgainstXdcclarge(t *testing.T) {
	peer, r := spilloverPeerOf(t, "cdcc"), testkit.Oil(t, "wti", "cl1")
	m := &DCC{Corrected: true, A: peer.Params.Alpha, B: peer.Params.Beta, QBar: peer.Params.S}
	var z [][]float64
	var presample []float64
	var logJacobian float64
	for i, p := range peer.Params.Margins {
		e := make([]float64, r.Len())
		vec.Affine(e, -p.Mu, 1, r.Values[i])
		garch := &univariate.GARCH{
			Mean: univariate.Mean{Mu: p.Mu}, Omega: p.Omega, Alpha: of(p.Alpha1), Beta: of(p.Beta1),
			StartVariance: (margin.MeanSquare(e) - p.Omega) / (p.Alpha1 + p.Beta1), // so that h[1] is the mean square
		}
		m.Margins = append(m.Margins, garch)
		path := testkit.Try(garch.Filter(r.Select(i))).Must(t)
		for period := range e {
			e[period] /= path.StdDev(period, 0)
			logJacobian -= math.Log(path.StdDev(period, 0))
		}
		z = append(z, e)
		presample = append(presample, vec.Mean(e)/math.Sqrt(m.QBar[i][i]))
	}

	recursion := testkit.Try(correctedDCC{dcc: dcc{dim: 2, a: m.A, b: m.B, qBar: m.QBar}}.recursion()).Must(t)
	memory := recursion.Start()
	recursion.Step(memory, presample)
	testkit.Near(t, "the log-likelihood", normalLogLik(t, recursion.Step, memory, z)+logJacobian, peer.LogLik, 1e-6)

	atPeer := testkit.Try(testkit.Try(m.WithParams(r, nil)).Must(t).LogLik(r)).Must(t) // with our start-up
	est := testkit.Fit(t, m, r)
	t.Logf("Fit reaches %.4f, and the peer's parameters %.4f", est.LogLik, atPeer)
	if est.LogLik < atPeer-1e-6 {
		t.Errorf("Fit falls short:\n%v", est)
	}
}

func TestCorrectedDCCHoldsACorrelation(t *testing.T) {
	for _, qBar := range []Matrix{corr2, corr5()} {
		truth := &DCC{Corrected: true, Margins: garchMargins(len(qBar)), A: 0.05, B: 0.9, QBar: qBar}
		r := testkit.Simulate(t, truth, 800, 1)
		m := &DCC{Corrected: true}
		est := testkit.Fit(t, m, r, crudevol.WithFixed("rho[0,1]", 0.6))
		testkit.Near(t, "the correlation", m.QBar[0][1], 0.6, 1e-12)
		testkit.Near(t, "the log-likelihood", testkit.Try(m.LogLik(r)).Must(t), est.LogLik, 1e-7)
	}
}

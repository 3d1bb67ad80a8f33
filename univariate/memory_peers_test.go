package univariate

import (
	"math"
	"slices"
	"testing"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/engine/margin"
	"github.com/crudevol/crudevol/internal/engine/stepper"
	"github.com/crudevol/crudevol/internal/numeric/vec"
	"github.com/crudevol/crudevol/internal/testing/testkit"
)

// memoryPeer is another library's fit, under its own names and start-up.
type memoryPeer struct {
	Case             string
	Params           map[string]float64
	LogLik           float64
	Backcast         float64
	RobustSE         map[string]float64 `json:"robust_se"`
	WhiteSE          map[string]float64 `json:"white_se"`
	VarianceForecast []float64          `json:"variance_forecast"`
	MeanForecast     []float64          `json:"mean_forecast"`
	LastVariance     float64            `json:"last_variance"`
}

func memoryPeerOf(t *testing.T, name string) memoryPeer {
	peers := testkit.Cases[memoryPeer](t, "testdata/memory_peers.json")
	return peers[slices.IndexFunc(peers, func(p memoryPeer) bool { return p.Case == name })]
}

func peersWTI(tb testing.TB) crudevol.Returns { return testkit.Oil(tb, "wti", "brent").Select(0) }

func realizedWTI(tb testing.TB) crudevol.Returns {
	columns := []string{"wti", "wti_rv"}
	return testkit.Data{File: "wti_sp500_realized.csv", Columns: columns, Last: "2019-12-30", N: 1232}.Returns(tb)
}

// restarted is a stepper with another start-up.
type restarted struct {
	stepper.Covariance
	start []float64
}

func (r restarted) Start() []float64 { return slices.Clone(r.start) }

// checkFitsAsWell fits m, which has a peer's parameters, and holds the result against those.
// Both have the library's start-up.
func checkFitsAsWell(t *testing.T, m Model, r crudevol.Returns) {
	t.Helper()
	h := m.handle()
	h.Store(testkit.Try(h.Bind(r)).Must(t).With(h.Values(), r))
	atPeer := testkit.Try(m.LogLik(r)).Must(t)
	est := testkit.Fit(t, m, r)
	t.Logf("Fit reaches %.4f, and the peer's parameters %.4f", est.LogLik, atPeer)
	if est.LogLik < atPeer-1e-6 {
		t.Errorf("Fit falls short:\n%v", est)
	}
}

func TestFIGARCHAgainstArch(t *testing.T) {
	peer, r := memoryPeerOf(t, "figarch"), peersWTI(t)
	p := peer.Params
	m := &FIGARCH{
		Mean: Mean{Mu: p["mu"]}, Omega: p["omega"], Phi: p["phi"], D: p["d"], Beta: p["beta"],
		StartVariance: peer.Backcast,
	}
	testkit.Near(t, "the log-likelihood", testkit.Try(m.LogLik(r)).Must(t), peer.LogLik, 1e-6)
	path := testkit.Try(m.Forecast(r, len(peer.VarianceForecast))).Must(t)
	for k, want := range peer.VarianceForecast {
		testkit.Near(t, "a forecast", path.Cov(k, 0, 0), want, 1e-9)
	}

	// The highest local maximum lies beyond arch's bound of phi ≤ (1 − d)/2. A warm start stays at arch's own.
	warm := *m
	checkFitsAsWell(t, m, r)
	for _, got := range testkit.Fit(t, &warm, r, crudevol.WithWarmStart()).Params {
		want := peer.RobustSE[got.Name]
		testkit.Near(t, "the standard error of "+got.Name, got.StdErr, want, 0.02*want)
	}
}

func TestComponentGARCHAgainstRugarch(t *testing.T) {
	peer, r := memoryPeerOf(t, "component_garch"), peersWTI(t)
	p := peer.Params
	m := &ComponentGARCH{
		Mean: Mean{Mu: p["mu"]}, Omega: p["omega"], Rho: p["eta11"], Phi: p["eta21"],
		Alpha: p["alpha1"], Beta: p["beta1"],
	}
	h := m.handle()
	q := m.Omega / (1 - m.Rho)
	start := []float64{nextVariance: q + margin.MeanSquare(h.Mean.Residuals(r, h.Values())[0]), nextLongRun: q}
	variance := restarted{Covariance: testkit.Try(h.Recursion()).Must(t), start: start}
	theirs := stepper.Model{Recursion: stepper.NewMoments(h.Mean, variance, h.Shape)}

	testkit.Near(t, "the log-likelihood", testkit.Try(theirs.LogLik(r)).Must(t), peer.LogLik, 1e-6)
	path := testkit.Try(theirs.Filter(r)).Must(t)
	testkit.Near(t, "the last variance", path.Cov(r.Len()-1, 0, 0), peer.LastVariance, 1e-9)
	checkFitsAsWell(t, m, r)
}

func TestSwitchingGARCHAgainstMSGARCH(t *testing.T) {
	peer, r := memoryPeerOf(t, "ms_garch"), peersWTI(t)
	y := r.Values[0]
	vec.Affine(y, -vec.Mean(y), 1, y)
	p := peer.Params
	m := &SwitchingGARCH{
		Mean:       ZeroMean(),
		Omega:      of(p["alpha0_1"], p["alpha0_2"]),
		Alpha:      of(p["alpha1_1"], p["alpha1_2"]),
		Beta:       of(p["beta_1"], p["beta_2"]),
		Transition: [][]float64{{p["P_1_1"], 1 - p["P_1_1"]}, {p["P_2_1"], 1 - p["P_2_1"]}},
	}

	// The first return moves each regime from its own unconditional variance, and is not scored.
	s := testkit.Try(m.checkedStepper()).Must(t)
	start := s.Start()
	memory := s.view(start)
	for j := range s.regimes {
		for k := range s.regimes {
			memory.given(j)[k] = m.Omega[k] / (1 - m.Alpha[k] - m.Beta[k])
		}
	}
	s.advance(memory, y[0]*y[0])
	h := m.handle()
	recursion := stepper.NewShaped(h.Mean, restarted{Covariance: s, start: start}, s.Shaper(h.Shape))
	logLik := testkit.Try(stepper.Model{Recursion: recursion}.LogLik(r.Slice(1, r.Len()))).Must(t)
	testkit.Near(t, "the log-likelihood", logLik, peer.LogLik, 1e-6)
	checkFitsAsWell(t, m, r)
}

func TestHARAgainstArch(t *testing.T) {
	r := realizedWTI(t)
	for name, m := range map[string]*HAR{"har": {}, "har_log": {Log: true}} {
		peer := memoryPeerOf(t, name)
		est := testkit.Fit(t, m, r)
		for k, theirs := range []string{"Const", "y[0:1]", "y[0:5]", "y[0:22]"} {
			testkit.Near(t, name+": "+theirs, est.Params[k].Value, peer.Params[theirs], 1e-10)
			testkit.Near(t, name+": White's error of "+theirs, est.Params[k].StdErr, peer.WhiteSE[theirs], 1e-8)
		}

		// arch gives the normal likelihood of the regression alone, and forecasts of its left side.
		s := testkit.Try(m.handle().Recursion()).Must(t).(harStepper)
		memory := s.Start()
		var logLik float64
		sigma2 := peer.Params["sigma2"]
		for day, x := range r.Realized[0] {
			if u := s.toV(x) - s.expectedV(memory); day >= s.order() {
				logLik -= (math.Log(2*math.Pi*sigma2) + u*u/sigma2) / 2
			}
			s.advance(memory, s.toV(x))
		}
		testkit.Near(t, name+": the log-likelihood", logLik, peer.LogLik, 1e-6)
		for _, want := range peer.MeanForecast {
			testkit.Near(t, name+": a forecast", s.expectedV(memory), want, 1e-9)
			s.Expect(memory)
		}

		if m.Log {
			sigmaU, _ := est.Param("sigma_u")
			testkit.Near(t, "the residual variance", m.SigmaU*m.SigmaU, sigma2, 1e-10)
			testkit.Near(t, "its standard error", 2*m.SigmaU*sigmaU.StdErr, peer.WhiteSE["sigma2"], 1e-4)
		}
	}
}

// BenchmarkMemoryFit times default fits, with standard errors, on the data of the peers' cases.
func BenchmarkMemoryFit(b *testing.B) {
	r := peersWTI(b)
	testkit.TimeFit(b, "FIGARCH", r, func() crudevol.Model { return &FIGARCH{} })
	testkit.TimeFit(b, "ComponentGARCH", r, func() crudevol.Model { return &ComponentGARCH{} })
	testkit.TimeFit(b, "SwitchingGARCH", demeanedWTI(b), func() crudevol.Model {
		return &SwitchingGARCH{Mean: ZeroMean()}
	})
	testkit.TimeFit(b, "GARCHMIDAS", r, func() crudevol.Model { return &GARCHMIDAS{} })
	testkit.TimeFit(b, "MonthlyMIDAS", monthlyWTI(b), func() crudevol.Model { return &GARCHMIDAS{Regressor: "rv"} })
	testkit.TimeFit(b, "HAR", realizedWTI(b), func() crudevol.Model { return &HAR{} })
	testkit.TimeFit(b, "LogHAR", realizedWTI(b), func() crudevol.Model { return &HAR{Log: true} })
}

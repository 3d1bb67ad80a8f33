package jump

import (
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"testing"
	"time"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/numeric/sym"
	"github.com/crudevol/crudevol/internal/numeric/vec"
	"github.com/crudevol/crudevol/internal/testing/testkit"
	"github.com/crudevol/crudevol/univariate"
)

// reference is the best fit that a separate implementation found from many starts.
type reference struct {
	Data          testkit.Data
	Model         string
	LogLik        float64
	Params        json.RawMessage
	LastVar       float64    `json:"last_var"`
	LastCov       [3]float64 `json:"last_cov"`
	ExpectedJumps float64    `json:"mean_expected_jumps"`
	BothProb      float64    `json:"mean_prob_both_jump"`
}

// meanProducts returns the packed mean outer product of the returns less mu.
func meanProducts(r crudevol.Returns, mu ...float64) []float64 {
	e := vec.Rows(r.Dim(), r.Len())
	for i, y := range r.Values {
		vec.Affine(e[i], -mu[i], 1, y)
	}
	return sym.MeanProducts(e)
}

func (ref reference) checkARJI(t *testing.T, r crudevol.Returns) crudevol.Model {
	m := new(ARJI)
	if err := json.Unmarshal(ref.Params, m); err != nil {
		t.Fatal(err)
	}
	var mean univariate.Mean
	if err := json.Unmarshal(ref.Params, &mean); err != nil {
		t.Fatal(err)
	}
	m.Mean = mean
	m.StartVariance = meanProducts(r, mean.Mu)[0]
	jumps := testkit.Try(m.Jumps(r)).Must(t)
	last := r.Len() - 1
	testkit.Near(t, "the last variance", jumps.DiffusionVariance[last]+jumps.JumpVariance[last], ref.LastVar, 1e-7)
	testkit.Near(t, "the mean expected count", vec.Mean(jumps.Expected), ref.ExpectedJumps, 1e-8)
	return m
}

func (ref reference) checkCBP(t *testing.T, r crudevol.Returns) crudevol.Model {
	var p struct {
		Mu, Theta, Delta [2]float64
		C, A, B, Lam     [3]float64
		Rho              float64
		Eta              [4]float64
	}
	if err := json.Unmarshal(ref.Params, &p); err != nil {
		t.Fatal(err)
	}
	raw := meanProducts(r, 0, 0)
	m := &CBPGARCH{
		Form: DiagonalVECH, Mu: p.Mu,
		C: unpack(p.C), A: unpack(p.A), B: unpack(p.B),
		Theta: p.Theta, Delta: p.Delta, Rho: p.Rho,
		Lambda: p.Lam, Eta: p.Eta,
		StartCov:     unpack([3]float64(meanProducts(r, p.Mu[:]...))),
		StartSquares: [2]float64{raw[at00], raw[at11]},
	}

	path := testkit.Try(m.Filter(r)).Must(t)
	jumps := testkit.Try(m.Jumps(r)).Must(t)
	last := r.Len() - 1
	for k, at := range sym.Pairs(2) {
		testkit.Near(t, "the last covariance", path.Cov(last, at.I, at.J), ref.LastCov[k], 1e-8)
		sum := jumps.DiffusionCov[last][at.I][at.J] + jumps.JumpCov[last][at.I][at.J]
		testkit.Near(t, "the sum of its parts", sum, ref.LastCov[k], 1e-8)
	}
	testkit.Near(t, "the mean probability that both jump", vec.Mean(jumps.BothProb), ref.BothProb, 1e-8)
	storm := slices.Index(r.Dates, time.Date(1991, 1, 17, 0, 0, 0, 0, time.UTC))
	if jumps.Common.Prob[storm] < 0.99 {
		t.Errorf("a common jump on 1991-01-17 has the probability %v", jumps.Common.Prob[storm])
	}
	return m
}

// onGrid returns the log-likelihood with the counts below n on each busy day, and
// below 25 on the others.
func onGrid(t *testing.T, m *CBPGARCH, r crudevol.Returns, n int) (sum float64) {
	path := testkit.Try(m.Filter(r)).Must(t)
	for day := range r.Len() {
		l := path.Law(day).(*cbpLaw)
		x := r.Observation(day).Values
		counts := n
		if l.maxIntensity() < 1 && math.Abs(x[0]) < 10 {
			counts = 25
		}
		ev := l.evidence(x, counts)
		sum += math.Log(ev.mixture(l.lambda, 0, 0)/(2*math.Pi)) + ev.shift
	}
	return sum
}

func TestReference(t *testing.T) {
	for _, ref := range testkit.Cases[reference](t, "testdata/reference.json") {
		t.Run(fmt.Sprint(ref.Model, ref.Data.Columns), func(t *testing.T) {
			t.Parallel()
			r := ref.Data.Returns(t)
			check := ref.checkCBP
			if ref.Model == "arji" {
				check = ref.checkARJI
			}
			m := check(t, r)
			logLik := testkit.Try(m.LogLik(r)).Must(t)
			if m, ok := m.(*CBPGARCH); ok {
				// The reference stops at 40 jumps. At its estimates the day after the fall
				// of 1991-01-17 expects 23, and that cut loses 0.00046.
				testkit.Near(t, "the log-likelihood", logLik, onGrid(t, m, r, 80), 1e-6)
				logLik = onGrid(t, m, r, 41)
			}
			testkit.Near(t, "the log-likelihood as the reference sums it", logLik, ref.LogLik, 1e-6)
			if testing.Short() || ref.Model == "cbp_vech_at_published_parameters" {
				return
			}
			est := testkit.Fit(t, m, r)
			if est.LogLik < ref.LogLik-0.01 {
				t.Errorf("Fit reaches %.4f, want at least %.4f", est.LogLik, ref.LogLik)
			}
		})
	}
}

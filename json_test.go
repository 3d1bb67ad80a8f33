package crudevol_test

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"log/slog"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/dataset"
	"github.com/crudevol/crudevol/dist"
	"github.com/crudevol/crudevol/futures"
	"github.com/crudevol/crudevol/hedge"
	"github.com/crudevol/crudevol/internal/testing/testkit"
	"github.com/crudevol/crudevol/multivariate"
	"github.com/crudevol/crudevol/stattest"
	"github.com/crudevol/crudevol/univariate"
)

// roundTrip returns what value decodes to, which must encode as value did.
func roundTrip[T any](t *testing.T, value T) (decoded T) {
	t.Helper()
	data := testkit.Try(json.Marshal(value)).Must(t)
	if err := json.Unmarshal(data, &decoded); err != nil {
		t.Fatalf("%v in %.600s", err, data)
	}
	again := testkit.Try(json.Marshal(decoded)).Must(t)
	if !bytes.Equal(data, again) {
		t.Fatalf("%.600s\ncomes back as\n%.600s", data, again)
	}
	return decoded
}

// behaviour returns every bit of a distribution's density, draws and tail.
func behaviour(law crudevol.Law) string {
	x := slices.Repeat([]float64{0.5}, law.Dim())
	logProb, logProbErr := law.LogProb(x)
	quantile, mean, tailErr := law.(crudevol.TailLaw).Tail(x, 0.05)
	randErr := law.Rand(x, rand.New(rand.NewPCG(1, 2)))
	return fmt.Sprint(logProb, quantile, mean, x, logProbErr, tailErr, randErr)
}

func loadSaved(t *testing.T, name string) crudevol.Model {
	return testkit.Try(crudevol.LoadFile(filepath.Join("testdata", "v1", name+".json"))).Must(t)
}

func TestEveryModelAndItsPathsRoundTrip(t *testing.T) {
	for _, k := range savedModels() {
		t.Run(k.name, func(t *testing.T) {
			m := loadSaved(t, k.name)
			r := savedData(t, k.assets).Slice(0, 12)
			job := roundTrip(t, crudevol.Job{Model: m, Returns: r})
			if !reflect.DeepEqual(job.Model, m) {
				t.Errorf("%+v comes back as %+v", m, job.Model)
			}
			state := testkit.Try(crudevol.StateAfter(m, r)).Must(t)
			encoded := testkit.Try(json.Marshal(state)).Must(t)
			testkit.Try(crudevol.LoadState(bytes.NewReader(encoded))).Must(t)

			future := crudevol.WithRegressors(r.Regressors...)
			for _, path := range []*crudevol.Path{
				testkit.Try(m.Filter(r)).Must(t),
				testkit.Try(m.Forecast(r, 2, future)).Must(t),
				testkit.Try(m.Forecast(r, 2, future, crudevol.WithSimulations(4))).Must(t),
			} {
				last := path.Len() - 1
				got, want := behaviour(roundTrip(t, path).Law(last)), behaviour(path.Law(last))
				if got != want {
					t.Errorf("a %T gives %s, and after decoding %s", path.Law(last), want, got)
				}
			}
		})
	}
}

func TestADamagedPathIsRefusedOrUsable(t *testing.T) {
	var files [][]byte
	for _, k := range savedModels() {
		r := savedData(t, k.assets).Slice(0, 5)
		future := crudevol.WithRegressors(r.Regressors...)
		path := testkit.Try(loadSaved(t, k.name).Forecast(r, 2, future, crudevol.WithSimulations(2))).Must(t)
		files = append(files, testkit.Try(json.Marshal(path)).Must(t))
	}
	value := regexp.MustCompile(`\[[^\[\]{}]*\]|\{[^{}]*\}|-?\d[\d.e-]*`)
	testkit.Check(t, func(t *rapid.T) {
		file := rapid.SampledFrom(files).Draw(t, "file")
		at := rapid.SampledFrom(value.FindAllIndex(file, -1)).Draw(t, "at")
		damage := rapid.SampledFrom([]string{"0", "-1", "7", "null", "[]", "{}", "[1]"}).Draw(t, "damage")
		var path crudevol.Path
		err := json.Unmarshal(slices.Concat(file[:at[0]], []byte(damage), file[at[1]:]), &path)
		if err != nil {
			return
		}
		for period := range path.Len() {
			logProb, err := path.Law(period).LogProb(make([]float64, path.Dim()))
			if err == nil && math.IsNaN(logProb) {
				t.Fatal("the density is NaN")
			}
		}
	})
}

func TestACallersOwnLawIsAnError(t *testing.T) {
	type ownLaw struct{ crudevol.Law }
	path := testkit.Try(loadSaved(t, "garch").Filter(savedData(t, 1))).Must(t)
	own := testkit.Try(crudevol.NewPath([]crudevol.Law{ownLaw{path.Law(0)}}, nil, nil)).Must(t)
	_, err := json.Marshal(own)
	testkit.Refused(t, err, crudevol.ErrArgument, "ownLaw")
}

func TestResultsRoundTrip(t *testing.T) {
	r := testkit.Simulated(t, "spot", "futures").Slice(0, 400)
	grid := univariate.Grid{Dists: []dist.Law{&dist.StudentT{}, &dist.GED{}}, P: []int{1}, Q: []int{1}}
	grid.Models = []univariate.Model{&univariate.GJR{}}
	selection := testkit.Try(univariate.Select(t.Context(), r.Select(0), roundTrip(t, grid), crudevol.AIC)).Must(t)
	decoded := roundTrip(t, selection)
	sameCov := mat.Equal(decoded.Candidates[0].Estimate.RobustCov, selection.Candidates[0].Estimate.RobustCov)
	if !sameCov || !reflect.DeepEqual(decoded.Best(), selection.Best()) {
		t.Errorf("%v comes back as %v", selection, decoded)
	}

	johansen := testkit.Try(stattest.Johansen(r, stattest.RestrictedConstant)).Must(t)
	relations := testkit.Try(roundTrip(t, johansen).Relations(1)).Must(t)
	if !reflect.DeepEqual(relations, testkit.Try(johansen.Relations(1)).Must(t)) {
		t.Errorf("the relations come back as %v", relations)
	}

	if !math.IsInf(roundTrip(t, crudevol.Estimate{Gradient: math.Inf(1)}).Gradient, 1) {
		t.Error("an infinite gradient is lost")
	}
}

func TestDataRoundTrip(t *testing.T) {
	const file = "date,wti\n2024-01-04,72\n2024-01-03,\n2024-01-02,70\n2024-01-02,70\n"
	table := testkit.Try(dataset.Read(strings.NewReader(file))).Must(t)
	decoded := roundTrip(t, table)
	if !math.IsNaN(decoded.Values[0][1]) || decoded.Report().String() != table.Report().String() {
		t.Errorf("the table comes back as %v, with the report %v", decoded.Values, decoded.Report())
	}

	var realized dataset.Realized
	err := json.Unmarshal([]byte(`{"Returns":{"Values":[[1],[2]]},"Cov":[[4,3,9]]}`), &realized)
	candidate := roundTrip(t, hedge.Candidate{Path: &realized})
	if err != nil || candidate.Path.Cov(0, 0, 1) != 3 {
		t.Errorf("realized covariances come back as %v, with the error %v", candidate.Path, err)
	}

	if roundTrip(t, futures.RB) != futures.RB {
		t.Error("a built-in contract comes back as another")
	}
	march := futures.Month{Year: 2025, Month: time.March}
	lastTrade := time.Date(2025, time.February, 14, 0, 0, 0, 0, time.UTC)
	holiday := lastTrade.AddDate(0, 0, 3) // in New York too
	expiries := []futures.Expiry{{Delivery: march, LastTrade: lastTrade}}
	for _, calendar := range []*futures.Calendar{
		testkit.Try(futures.CL.Calendar.With(expiries)).Must(t),
		testkit.Try(futures.NewCalendar(expiries, []time.Time{holiday})).Must(t),
	} {
		c := roundTrip(t, futures.Contract{Symbol: "CL", Size: 500, Unit: futures.Barrel, Calendar: calendar})
		if !testkit.Try(c.LastTrade(march)).Must(t).Equal(lastTrade) || c.IsTradingDay(holiday) {
			t.Error("a contract's own calendar is lost")
		}
	}
}

func TestErrorsRoundTrip(t *testing.T) {
	err := fmt.Errorf("fit 3: %w: %w", crudevol.ErrNotConverged, context.Canceled)
	for _, got := range []error{
		roundTrip(t, crudevol.Failure{Err: err}).Err,
		roundTrip(t, hedge.Failure{Err: err}).Err,
		roundTrip(t, crudevol.Outcome{Err: err}).Err,
	} {
		wrapsBoth := errors.Is(got, crudevol.ErrNotConverged) && errors.Is(got, context.Canceled)
		if !wrapsBoth || errors.Is(got, crudevol.ErrData) || got.Error() != err.Error() {
			t.Errorf("%v comes back as %v", err, got)
		}
	}
	if roundTrip(t, crudevol.Outcome{}).Err != nil {
		t.Error("a success comes back as a failure")
	}
}

func TestDecodingIntoANilEmbeddedPointerIsAnError(t *testing.T) {
	for _, target := range []any{
		new(struct{ *crudevol.Estimate }),
		new(struct{ *crudevol.Path }),
		new(struct{ *crudevol.Outcome }),
		new(struct{ *hedge.Failure }),
	} {
		err := json.Unmarshal([]byte(`{"Model":"GARCH","Row":1,"Err":null}`), target)
		if !strings.Contains(fmt.Sprint(err), "give that field a name") {
			t.Errorf("a %T gives %v", target, err)
		}
	}
}

// The first release wrote testdata/encoded.json with encoding/json. It is never rewritten.
func TestWhatTheFirstReleaseEncodedDecodes(t *testing.T) {
	var old struct {
		Estimate *crudevol.Estimate
		Path     *crudevol.Path
		Failure  crudevol.Failure
		Refit    hedge.Failure
		Outcome  crudevol.Outcome
		DCC      *multivariate.DCC
		GJR      univariate.GJR
		Johansen *stattest.Cointegration
		Table    *dataset.Table
	}
	file := testkit.Try(os.ReadFile(filepath.Join("testdata", "encoded.json"))).Must(t)
	err := json.Unmarshal(file, &old)
	if !strings.Contains(fmt.Sprint(err), "set it to a pointer") {
		t.Errorf("a Dist that may be a t or a GED gives %v", err)
	}
	old.GJR.Dist = &dist.StudentT{}
	if err := json.Unmarshal(file, &old); err != nil {
		t.Fatal(err)
	}

	r := testkit.Try(dataset.Sample().LogReturns()).Must(t).Slice(0, 400)
	testkit.Try(old.DCC.Filter(r)).Must(t)
	logLik := testkit.Try(old.GJR.LogLik(r.Select(0))).Must(t)
	testkit.Near(t, "the log-likelihood", logLik, old.Estimate.LogLik, 1e-6)
	keptErrors := old.Failure.Err != nil && old.Refit.Err != nil && old.Outcome.Err != nil
	keptRest := old.Refit.Row == 7 && len(old.Johansen.Trace) == 2 && old.Table.Len() == 2
	if !keptErrors || !keptRest || old.Estimate.RobustCov != nil || old.Path.Len() != 0 {
		t.Errorf("it decodes as %+v", old)
	}
}

func TestResultsPrintAndLog(t *testing.T) {
	r := testkit.Simulated(t, "spot").Slice(0, 300)
	m := &univariate.GARCH{}
	outcome := crudevol.Outcome{Estimate: testkit.Fit(t, m, r)}
	candidates := []crudevol.Candidate[crudevol.Model]{{Model: m, Outcome: outcome}}
	cases := []struct {
		value           slog.LogValuer
		printed, logged string
	}{
		{value: testkit.Try(m.Filter(r)).Must(t), printed: "300 periods", logged: "v.last_volatility.spot="},
		{value: (*crudevol.Path)(nil), printed: "empty", logged: "v.periods=0"},
		{value: outcome, printed: "Robust s.e.", logged: "v.estimate.params.beta="},
		{value: crudevol.Outcome{Err: crudevol.ErrData}, printed: "failed: bad data", logged: `v.error="bad data"`},
		{value: crudevol.Failure{Err: crudevol.ErrData}, printed: "replicate 0: bad", logged: `v.error="bad data"`},
		{value: hedge.Failure{Row: 7, Err: crudevol.ErrData}, printed: "row 7: bad", logged: "v.row=7"},
		{value: &crudevol.Bootstrap{Replicates: 9}, printed: "9 replicates", logged: "v.replicates=9"},
		{value: testkit.Try(crudevol.Rank(crudevol.BIC, candidates)).Must(t), printed: "BIC", logged: "v.best.model="},
	}
	for _, c := range cases {
		var log strings.Builder
		slog.New(slog.NewTextHandler(&log, nil)).Info("done", "v", c.value)
		if !strings.Contains(fmt.Sprint(c.value), c.printed) || !strings.Contains(log.String(), c.logged) {
			t.Errorf("a %T prints as\n%[1]v\nand logs as\n%s", c.value, &log)
		}
	}
}

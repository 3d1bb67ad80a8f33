package hedge_test

import (
	"context"
	"slices"
	"testing"
	"time"

	"gonum.org/v1/gonum/stat"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/hedge"
	"github.com/crudevol/crudevol/internal/support/archive"
	"github.com/crudevol/crudevol/internal/testing/testkit"
	"github.com/crudevol/crudevol/multivariate"
	"github.com/crudevol/crudevol/univariate"
)

func failedRows(failures []hedge.Failure) []int {
	var rows []int
	for _, f := range failures {
		rows = append(rows, f.Row)
	}
	return rows
}

func TestABadFirstWindowIsListed(t *testing.T) {
	r := testkit.Simulated(t, "spot", "futures").Slice(0, 400)
	plan := hedge.Plan{Window: 100, Refit: 20, Expanding: true}
	m := &failingModel{to: 200} // which is more than the first block
	wantRows := []int{99, 119, 139, 159, 179, 199}

	late := hedge.FromModel("late", &failingModel{from: 300, to: 300})
	both := hedge.Average("both", late, hedge.FromModel("early", m))
	record := backtest(t, r, plan, []hedge.Strategy{hedge.FromModel("early", m), both})
	p, ols := record.Strategies[firstGiven], record.Strategies[olsIndex]
	if !slices.Equal(p.Ratios[:120], ols.Ratios[:120]) || p.Ratios[120] == ols.Ratios[120] {
		t.Error("the ratios are not those of OLS until the first fit")
	}
	combined := failedRows(record.Strategies[secondGiven].Failures)
	if !slices.Equal(failedRows(p.Failures), wantRows) || !slices.Equal(combined, append(wantRows, 299)) {
		t.Errorf("the failures are at rows %v, and %v for the average", failedRows(p.Failures), combined)
	}

	path, failures, err := hedge.RollingPath(t.Context(), m, r, plan)
	if err != nil || path.Len() != 300 || !slices.Equal(failedRows(failures), wantRows) {
		t.Fatalf("the path has %d periods, with the failures %v and the error %v", path.Len(), failures, err)
	}
	want := stat.Covariance(r.Values[0][:105], r.Values[1][:105], nil)
	testkit.Near(t, "the covariance before the first fit", path.Cov(5, 0, 1), want, 1e-12)

	_, _, err = hedge.RollingPath(t.Context(), &failingModel{to: 400}, r, plan)
	testkit.Refused(t, err, errRefit, "first fit")
}

// libraryState is what the walk through a sample asks of a model's state.
type libraryState interface {
	crudevol.State
	ForecastSum(horizon int, future ...crudevol.Regressor) (mean, packedCov []float64, err error)
	Regressors() []string
	Snapshot() (crudevol.Stepper, archive.Snapshot)
}

// brittleModel cannot take in the return of one date unless it was fitted to that too.
type brittleModel struct {
	failingModel
	shock, fittedTo time.Time
}

func (m *brittleModel) Fit(
	ctx context.Context, r crudevol.Returns, opts ...crudevol.Option,
) (*crudevol.Estimate, error) {
	m.fittedTo = r.Dates[r.Len()-1]
	return m.failingModel.Fit(ctx, r, opts...)
}

func (m *brittleModel) NewState() (crudevol.State, error) {
	state, err := m.failingModel.NewState()
	if err != nil {
		return nil, err
	}
	return brittleState{libraryState: state.(libraryState), model: m}, nil
}

type brittleState struct {
	libraryState
	model *brittleModel
}

func (s brittleState) Snapshot() (crudevol.Stepper, archive.Snapshot) {
	return s.model, archive.Snapshot{}
}

func (s brittleState) Update(obs crudevol.Observation) error {
	if obs.Date.Equal(s.model.shock) && obs.Date.After(s.model.fittedTo) {
		return crudevol.ErrParams
	}
	return s.libraryState.Update(obs)
}

func TestAnEarlyRefitOutlastsFailedOnes(t *testing.T) {
	r := testkit.Simulated(t, "spot", "futures").Slice(0, 260)
	plan := hedge.Plan{Window: 100, Refit: 20, Expanding: true}
	m := &brittleModel{failingModel: failingModel{from: 120, to: 260}, shock: r.Dates[110]}
	path, failures, err := hedge.RollingPath(t.Context(), m, r, plan)
	if err != nil || !slices.Equal(failedRows(failures), []int{110, 119, 139, 159, 179, 199, 219, 239}) {
		t.Fatalf("the failures are %v, and the error %v", failures, err)
	}

	early := &multivariate.EWMA{}
	testkit.Fit(t, early, r.Slice(0, 111))
	want := testkit.Try(early.Filter(r)).Must(t)
	for row := 111; row < r.Len(); row++ {
		testkit.Near(t, "the covariance", path.Cov(row-100, 0, 1), want.Cov(row, 0, 1), 0)
	}

	// If the early refit fails too, the window's own moments stand in until one succeeds.
	m = &brittleModel{failingModel: failingModel{from: 101, to: 130}, shock: r.Dates[110]}
	path, failures, err = hedge.RollingPath(t.Context(), m, r, plan)
	if err != nil || !slices.Equal(failedRows(failures), []int{110, 119}) {
		t.Fatalf("the failures are %v, and the error %v", failures, err)
	}
	testkit.Near(t, "the variance in the gap", path.Cov(35, 0, 0), stat.Variance(r.Values[0][:135], nil), 1e-12)
}

func TestRollingEGARCHHasALawForEveryDay(t *testing.T) {
	if testing.Short() {
		t.Skip("twenty years of refits")
	}
	for _, column := range []string{"wti", "brent", "sp500"} {
		data := testkit.Data{File: "prices.csv", Columns: []string{column}, First: "2000-01-01", Last: "2019-12-31"}
		r := data.Returns(t)
		plan := hedge.Plan{Window: 500, Refit: 250}
		path, failures, err := hedge.RollingPath(t.Context(), &univariate.EGARCH{}, r, plan)
		if err != nil || path.Len() != r.Len()-500 || !slices.IsSorted(failedRows(failures)) {
			t.Errorf("%s: %d periods, with the failures %v and the error %v", column, path.Len(), failures, err)
		}
	}
}

func TestAnAsymmetricPathIsRefused(t *testing.T) {
	path := matrixPath{{{4, 1}, {1, 2}}, {{4, 1}, {0, 2}}}
	r := crudevol.NewReturns([]float64{1, -1, 3}, []float64{2, -1, 1})
	threePeriods := hedge.Candidate{Name: "own", Path: append(path, path[0])}
	for _, err := range []error{
		testkit.Try(hedge.Compare(r, 0, 1, threePeriods)).Err,
		testkit.Try(hedge.OptimalRatio(path, 0, 1)).Err,
		testkit.Try(hedge.OptimalWeight(path, 0, 1)).Err,
		testkit.Try(hedge.OptimalRatios(path, []float64{1, 0}, 1)).Err,
		testkit.Try(hedge.OptimalWeights(path, nil, nil)).Err,
		testkit.Try(hedge.ShortfallRatio(path, 0, 1, 0.05)).Err,
		testkit.Try(hedge.ValueAtRisk(path, equalWeights, 0.05)).Err,
		testkit.Try(hedge.ExpectedShortfall(path, equalWeights, 0.05)).Err,
		testkit.Try(hedge.Quantile(path, equalWeights, 0.05)).Err,
		testkit.Try(hedge.TailRisk(t.Context(), path, equalWeights, 0.05)).Err,
		testkit.Try(hedge.DiversificationBenefit(path, equalWeights, 0.05)).Err,
	} {
		testkit.Refused(t, err, crudevol.ErrData, "not symmetric", "Cov(1, 0, 1)")
	}
	testkit.Near(t, "the ratio despite rounding", firstRatio(t, matrixPath{{{4, 1}, {1 + 1e-12, 2}}}), 0.5, 0)
}

func TestBenefitBandChecksItsCoverageFirst(t *testing.T) {
	r := testkit.Simulated(t, "spot", "futures")
	noProgress := crudevol.WithProgress(func(crudevol.Progress) { t.Error("it simulates") })
	_, err := hedge.BenefitBand(t.Context(), r, equalWeights, 0.05, 90, noProgress, crudevol.WithSimulations(100))
	testkit.Refused(t, err, crudevol.ErrArgument, "coverage")
}

func TestBrentsRatioWithLevelsInTheRightUnits(t *testing.T) {
	data := testkit.Data{File: "prices.csv", Columns: []string{"brent", "cl1"}, First: "2005-01-01", Last: "2008-12-31"}
	r := data.Returns(t)
	m := &multivariate.DCC{Mean: multivariate.VECM(1)}
	testkit.Fit(t, m, r)
	testkit.Near(t, "the 20-day ratio", horizonRatio(t, m, r, 20), 0.83, 0.005)
}

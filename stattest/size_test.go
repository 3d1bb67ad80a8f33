package stattest_test

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"math"
	"slices"
	"strconv"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/dist"
	"github.com/crudevol/crudevol/internal/support/text"
	"github.com/crudevol/crudevol/multivariate"
	"github.com/crudevol/crudevol/stattest"
	"github.com/crudevol/crudevol/univariate"
)

var fullSize = flag.Bool("size", false, "run the whole simulation of rejection rates")

// A sampler draws one sample and tests it.
type sampler func(ctx context.Context, seed uint64) (stattest.Results, error)

// An experiment draws samples in which the null hypotheses of some tests hold.
type experiment struct {
	name        string
	quick, full int // the number of samples
	run         sampler

	// cautious lists the tests that theory expects to reject too seldom here.
	cautious []string
}

func trueGARCH() *univariate.GARCH {
	return &univariate.GARCH{Omega: 0.05, Alpha: []float64{0.1}, Beta: []float64{0.85}}
}

var trueCorr = multivariate.Matrix{{1, 0.6}, {0.6, 1}}

func trueVARMA() *multivariate.VARMAGARCH {
	return &multivariate.VARMAGARCH{
		W: []float64{0.05, 0.1}, Corr: trueCorr,
		A: []multivariate.Matrix{{{0.1, 0}, {0, 0.15}}}, B: []multivariate.Matrix{{{0.85, 0}, {0, 0.75}}},
	}
}

func trueBEKK() *multivariate.BEKK {
	return &multivariate.BEKK{
		C: multivariate.Matrix{{0.25, 0}, {0.15, 0.25}},
		A: multivariate.Matrix{{0.3, 0}, {0, 0.38}},
		B: multivariate.Matrix{{0.92, 0}, {0, 0.88}},
	}
}

var experiments = []experiment{
	{name: "independent normal values, T = 1,000", quick: 400, full: 10000, run: onNoise},
	{name: "two independent normal series as forecasts, T = 1,000", quick: 300, full: 10000, run: onForecasts},
	{
		name: "a true 5% VaR, T = 1,000", quick: 60, full: 2000, run: onTrueRisk,
		cautious: []string{"Expected shortfall"},
	},
	{name: "random walks, T = 500", quick: 300, full: 10000, run: onWalks},
	{name: "more tests of random walks, T = 500", quick: 200, full: 10000, run: onMoreWalks},
	{name: "the variance ratio under GARCH, T = 1,000", quick: 200, full: 10000, run: onGARCHWalk},
	{name: "five equally good forecasts, T = 500", quick: 60, full: 2000, run: onEqualForecasts},
	{name: "two random walks, T = 500", quick: 300, full: 10000, run: onSystem(0)},
	{name: "two cointegrated series, T = 500", quick: 300, full: 10000, run: onSystem(1)},
	{
		name: "GARCH fitted to itself, T = 3,000", quick: 60, full: 2000, run: onGARCH,
		cautious: []string{"Ljung-Box of squares", "ARCH-LM", "Sign bias"},
	},
	{name: "CCC fitted to itself, three assets, T = 3,000", quick: 40, full: 2000, run: onCCC},
	{
		name: "VARMA-GARCH without spillovers, T = 3,000", quick: 10, full: 1000, cautious: []string{"Spillover"},
		run: onSpillovers(trueVARMA(), func() crudevol.Model { return &multivariate.VARMAGARCH{} }),
	},
	{
		name: "the same, fitted with NegativeSpillovers", quick: 4, full: 400,
		run: onSpillovers(trueVARMA(), func() crudevol.Model {
			return &multivariate.VARMAGARCH{NegativeSpillovers: true}
		}),
	},
	{
		name: "full BEKK fitted to a diagonal one, T = 3,000", quick: 2, full: 200,
		run: onSpillovers(trueBEKK(), func() crudevol.Model { return &multivariate.BEKK{} }),
	},
}

func onNoise(_ context.Context, seed uint64) (stattest.Results, error) {
	r := noise(seed, 3, 1000)
	x := r.Values[0]
	return slices.Concat(must(stattest.Diagnose(r.Select(0))), must(stattest.SignBias(x))[1:], stattest.Results{
		must(stattest.KPSS(x, stattest.Constant)), must(stattest.KPSS(x, stattest.Trend)),
		must(stattest.MultivariateLjungBox(r)), must(stattest.EngleSheppard(r)),
	}), nil
}

func onForecasts(_ context.Context, seed uint64) (stattest.Results, error) {
	x := noise(seed, 2, 1000).Values
	first := floats.MulTo(make([]float64, 1000), x[0], x[0])
	second := floats.MulTo(make([]float64, 1000), x[1], x[1])
	change, err := stattest.SupF(x[0])
	return stattest.Results{
		must(stattest.DieboldMariano(first, second)),
		must(stattest.GiacominiWhite(first, second)),
		change.Result,
	}, err
}

func onTrueRisk(_ context.Context, seed uint64) (stattest.Results, error) {
	x := noise(seed, 2, 1000).Values
	y, valueAtRisk, shortfall := trueRisk(x[0])
	draws := []stattest.Option{stattest.WithSimulations(199), stattest.WithSeed(seed + 1e6)}
	floats.Add(x[1], x[0])
	return append(must(stattest.Christoffersen(y, valueAtRisk, 0.05)),
		must(stattest.Kupiec(y, valueAtRisk, 0.05)),
		must(stattest.DynamicQuantile(y, valueAtRisk, 0.05, draws...)),
		must(stattest.Shortfall(y, valueAtRisk, shortfall, draws...)),
		must(stattest.ConstantDependence(x[0], x[1], draws...)),
	), nil
}

func onWalks(_ context.Context, seed uint64) (stattest.Results, error) {
	all, err := stattest.UnitRoots(noise(seed, 1, 500), stattest.WithLevels())
	return slices.DeleteFunc(all, func(r stattest.Result) bool { return r.Test == "KPSS" }), err
}

// onSystem tests the true rank of two series, with the trends that each case assumes.
func onSystem(rank int) sampler {
	return func(_ context.Context, seed uint64) (out stattest.Results, _ error) {
		trends := []struct{ constant, linear, quadratic float64 }{
			stattest.None:               {},
			stattest.RestrictedConstant: {constant: 50},
			stattest.Constant:           {constant: 50, linear: 0.5},
			stattest.RestrictedTrend:    {constant: 50, linear: 0.5},
			stattest.Trend:              {constant: 50, linear: 0.5, quadratic: 0.005},
		}
		for d, trend := range trends {
			r := noise(seed, 2, 500)
			for t := range r.Levels[0] {
				r.Levels[0][t] += trend.constant + float64(t)*(trend.linear+float64(t)*trend.quadratic)
			}
			if rank == 1 {
				floats.AddTo(r.Levels[1], r.Levels[0], r.Values[1])
			}
			c := must(stattest.Johansen(r, stattest.Deterministic(d), stattest.WithMaxLags(4)))
			out = append(out, c.Trace[rank])
			if rank == 0 { // with one trend the two tests are the same
				out = append(out, c.MaxEigenvalue[rank])
			}
		}
		return out, nil
	}
}

// refit fits models to one simulation of the truth. It returns their estimates, and
// the standardized residuals of the first.
func refit(
	ctx context.Context, seed uint64, truth crudevol.Stepper, models ...crudevol.Model,
) (ests []*crudevol.Estimate, z crudevol.Returns, err error) {
	r, err := crudevol.Simulate(ctx, truth, 3000, crudevol.WithSeed(seed))
	if err != nil {
		return nil, z, err
	}
	for _, m := range models {
		est, err := m.Fit(ctx, r)
		if err != nil {
			return nil, z, err
		}
		ests = append(ests, est)
	}
	path, err := models[0].Filter(r)
	if err != nil {
		return nil, z, err
	}
	z, err = path.Standardize(r)
	return ests, z, err
}

func onGARCH(ctx context.Context, seed uint64) (stattest.Results, error) {
	ests, z, err := refit(ctx, seed, trueGARCH(),
		&univariate.GARCH{}, &univariate.GJR{}, &univariate.GARCH{Dist: &dist.StudentT{}})
	if err != nil {
		return nil, err
	}
	out := slices.Concat(must(stattest.Diagnose(z)), must(stattest.SignBias(z.Values[0]))[1:])
	add := func(name string, r stattest.Result) {
		r.Case = name
		out = append(out, r)
	}
	add("no asymmetry in GJR", must(stattest.Wald(ests[1], "gamma")))
	add("true alpha and beta", must(stattest.WaldLinear(ests[0],
		stattest.Restriction{Params: []string{"alpha"}, Value: 0.1},
		stattest.Restriction{Params: []string{"beta"}, Value: 0.85})))
	add("against GJR", must(stattest.LikelihoodRatio(ests[0], ests[1])))
	add("against t errors, WithEdge", must(stattest.LikelihoodRatio(ests[0], ests[2], stattest.WithEdge())))
	return out, nil
}

func onCCC(ctx context.Context, seed uint64) (stattest.Results, error) {
	truth := &multivariate.CCC{
		Margins: []univariate.Model{trueGARCH(), trueGARCH(), trueGARCH()},
		Corr:    multivariate.Matrix{{1, 0.9, 0.5}, {0.9, 1, 0.6}, {0.5, 0.6, 1}},
	}
	_, z, err := refit(ctx, seed, truth, &multivariate.CCC{})
	if err != nil {
		return nil, err
	}
	return stattest.Results{must(stattest.EngleSheppard(z)), must(stattest.MultivariateLjungBox(z))}, nil
}

func onSpillovers(truth crudevol.Stepper, model func() crudevol.Model) sampler {
	return func(ctx context.Context, seed uint64) (stattest.Results, error) {
		ests, _, err := refit(ctx, seed, truth, model())
		if err != nil {
			return nil, err
		}
		there, err := stattest.Spillover(ests[0], 1, 0)
		back, backErr := stattest.Spillover(ests[0], 0, 1)
		return stattest.Results{there, back}, errors.Join(err, backErr)
	}
}

// TestSize counts how often each test rejects a true null. It fails if the count at
// 5% is, at odds of a thousand to one, out of keeping with any rate from 3.5% to 7%.
// A cautious test has no lower limit.
func TestSize(t *testing.T) {
	for _, e := range experiments {
		t.Run(e.name, func(t *testing.T) {
			all := e.sample(t)
			n := float64(len(all))
			var rows [][]string
			for k, first := range all[0] {
				count := countRejections(all, k, 0.05)
				tooMany := distuv.Binomial{N: n, P: 0.07}.Survival(count-1) < 0.001
				tooFew := distuv.Binomial{N: n, P: 0.035}.CDF(count) < 0.001 && !slices.Contains(e.cautious, first.Test)
				if tooMany || tooFew {
					t.Errorf("%s %s rejects %g of %g at 5%%", first.Test, first.Case, count, n)
				}

				row := []string{first.Test + " " + first.Case, strconv.Itoa(len(all))}
				for _, level := range []float64{0.01, 0.05, 0.1} {
					row = append(row, fmt.Sprintf("%.1f", 100*countRejections(all, k, level)/n))
				}
				rows = append(rows, row)
			}
			t.Logf("\n%s", text.Table([]string{"Test", "Samples", "1%", "5%", "10%"}, rows))
		})
	}
}

// sample returns the results of each of the experiment's samples, of which 95% must give some.
func (e experiment) sample(t *testing.T) []stattest.Results {
	samples := e.quick
	if *fullSize {
		samples = e.full
	} else if testing.Short() {
		samples /= 20
	}
	if samples == 0 {
		t.Skip("the fits are too slow for a short run")
	}

	var all []stattest.Results
	for seed := range samples {
		results, err := e.run(t.Context(), uint64(seed))
		if err != nil {
			t.Logf("seed %d is left out: %v", seed, err)
			continue
		}
		all = append(all, results)
	}
	if float64(len(all)) < math.Ceil(0.95*float64(samples)) {
		t.Fatalf("only %d of %d samples gave results", len(all), samples)
	}
	return all
}

// countRejections returns in how many samples test k rejects at the level.
func countRejections(all []stattest.Results, k int, level float64) float64 {
	var count float64
	for _, results := range all {
		if results[k].Rejects(level) {
			count++
		}
	}
	return count
}

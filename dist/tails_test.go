package dist_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"
	"pgregory.net/rapid"

	"github.com/crudevol/crudevol/dist"
	"github.com/crudevol/crudevol/internal/testing/testkit"
)

// fromR holds values computed with R's pnorm, pt, dt and pgamma.
var fromR = []struct {
	law           dist.Law
	z, logProb, p float64
}{
	{dist.Normal{}, -37, -685.418938533205, 5.72557122252458e-300},
	{dist.Normal{}, -8, -32.9189385332047, 6.22096057427178e-16},
	{dist.StudentT{Nu: 2.01}, -2.86e+147, -1027.30608272106, 9.99555755747254e-300},
	{dist.StudentT{Nu: 2.01}, -1505, -27.34109355321, 1.00058591374286e-09},
	{dist.StudentT{Nu: 2.01}, -0.3402, -2.19755994567234, 0.0200019595040713},
	{dist.StudentT{Nu: 5}, -7.665e+59, -824.752479905002, 1.00021000880458e-299},
	{dist.StudentT{Nu: 5}, -76.64, -23.453616578633, 9.99768173403277e-10},
	{dist.StudentT{Nu: 5}, -2.135, -3.48527903396105, 0.0200055863649299},
	{dist.StudentT{Nu: 300}, -168.3, -687.929142617426, 9.76477865864613e-300},
	{dist.StudentT{Nu: 300}, -6.167, -18.9933701631317, 9.99651639744366e-10},
	{dist.StudentT{Nu: 300}, -2.056, -3.03627316895561, 0.0199918314050698},
	{dist.StudentT{Nu: 1e+06}, -37, -684.95287588008, 9.13735580029929e-300},
	{dist.StudentT{Nu: 1e+06}, -5.998, -18.9066701852441, 9.99116708827489e-10},
	{dist.StudentT{Nu: 1e+06}, -2.054, -3.02839766176754, 0.0199878761449077},
	{dist.SkewT{Nu: 2.01, Lambda: -0.999}, -4.0583e+147, -1027.65630344594, 9.99277735008215e-300},
	{dist.SkewT{Nu: 2.01, Lambda: -0.999}, -0.39057, -2.53210679916116, 0.0199999110210045},
	{dist.SkewT{Nu: 2.01, Lambda: 0.999}, -4.6274e+142, -1016.27461409884, 9.99272609430344e-300},
	{dist.SkewT{Nu: 2.01, Lambda: 0.999}, -0.097826, 2.29937159286603, 0.0199996480843957},
	{dist.SkewT{Nu: 7, Lambda: -0.999}, -1.4916e+43, -785.938177934064, 9.9986309953865e-300},
	{dist.SkewT{Nu: 7, Lambda: -0.999}, -2.7264, -3.82618932040962, 0.0199994571711265},
	{dist.SkewT{Nu: 7, Lambda: 0.999}, -2.5193e+39, -777.251727360943, 1.00010501266104e-299},
	{dist.SkewT{Nu: 7, Lambda: 0.999}, -1.1329, -0.523416631137174, 0.0200102244919539},
	{dist.SkewT{Nu: 1e+06, Lambda: -0.999}, -60.072, -685.369877792907, 9.98310102810944e-300},
	{dist.SkewT{Nu: 1e+06, Lambda: -0.999}, -2.5354, -3.4377162566989, 0.0200012230004071},
	{dist.SkewT{Nu: 1e+06, Lambda: 0.999}, -1.3532, -676.096844524017, 5.35341250929285e-299},
	{dist.SkewT{Nu: 1e+06, Lambda: 0.999}, -1.2821, -0.732554436521564, 0.0200176315217609},
	{dist.GED{Nu: 0.2}, -3012050000, -705.347263143829, 1.00014503715977e-299},
	{dist.GED{Nu: 0.2}, -451.088, -25.1552286944204, 1.00000084880754e-09},
	{dist.GED{Nu: 0.2}, -1.29089, -3.98442841997519, 0.0199999810778963},
	{dist.GED{Nu: 0.2}, -0.00467057, 2.43640570779861, 0.400000050373975},
	{dist.GED{Nu: 1.3}, -153.834, -686.715955083121, 9.99152871725655e-300},
	{dist.GED{Nu: 1.3}, -9.80805, -19.7801618555829, 9.99989584121982e-10},
	{dist.GED{Nu: 1.3}, -2.19744, -3.36538152358896, 0.0200001465923267},
	{dist.GED{Nu: 1.3}, -0.196747, -0.744597266483991, 0.400000133620972},
	{dist.GED{Nu: 50}, -1.9936, -678.71887669801, 1.01223992370008e-299},
	{dist.GED{Nu: 50}, -1.84346, -14.7522537537159, 1.00128863776542e-09},
	{dist.GED{Nu: 50}, -1.66375, -1.32155978614821, 0.0199998575835641},
	{dist.GED{Nu: 50}, -0.346081, -1.24150321773879, 0.400000055202084},
}

func near(got, want, tolerance float64) bool { return math.Abs(got-want) <= tolerance*math.Abs(want) }

// mirror returns the law of −z.
func mirror(law dist.Law) dist.Law {
	if d, ok := law.(dist.SkewT); ok {
		return dist.SkewT{Nu: d.Nu, Lambda: -d.Lambda}
	}
	return law
}

func TestTailsMatchR(t *testing.T) {
	for _, c := range fromR {
		const tolerance = 1e-10
		check := func(what string, got, want float64) {
			if !near(got, want, tolerance) {
				t.Errorf("%#v at %g: the %s is %.15g, want %.15g", c.law, c.z, what, got, want)
			}
		}
		check("log density", must(c.law.LogProb(c.z)), c.logProb)
		check("CDF", must(c.law.CDF(c.z)), c.p)
		check("survival", must(mirror(c.law).Survival(-c.z)), c.p)
		check("quantile", must(c.law.Quantile(c.p)), c.z)
	}
}

// The shortfall is the mean of the quantiles below p, here integrated in u = ln(p/q).
func TestShortfallIsTheMeanQuantileInTheFarTail(t *testing.T) {
	for _, c := range fromR {
		p := max(c.p, 1e-260)
		if p > 1e-6 {
			continue
		}
		want := -quad.Fixed(func(u float64) float64 {
			return must(c.law.Quantile(p*math.Exp(-u))) * math.Exp(-u)
		}, 0, 70, 100, nil, 0)
		if got := must(c.law.ExpectedShortfall(p)); !near(got, want, 1e-10) {
			t.Errorf("%#v: the %g shortfall is %.15g, want %.15g", c.law, p, got, want)
		}
	}
}

// The reference quantiles have nine good digits: they differ from R's in the tenth.
func TestSkewTMatchesTheReference(t *testing.T) {
	probabilities := []float64{1e-06, 0.01, 0.3, 0.5, 0.9, 0.999}
	for law, want := range map[dist.SkewT][2][]float64{
		{Nu: 13.4633, Lambda: -0.0885}: {
			{-7.85539329179, -2.54983353828, -0.474711742147, 0.0336416499384, 1.21887303443, 3.30409667683},
			{-13.4728202123, -3.950115656, -1.05283911481, -0.860694232233, -1.69529100669, -6.07148267335},
		},
		{Nu: 4, Lambda: 0.5}: {
			{-11.6842075165, -1.58067330272, -0.547988918304, -0.192110369744, 1.15074814321, 6.9428502842},
			{-14.834529414, -3.46762260982, -0.527633573429, -0.653838102659, -2.10522394014, -7.59692968909},
		},
	} {
		for i, p := range probabilities {
			z := must(law.Quantile(p))
			if logProb := must(law.LogProb(z)); !near(z, want[0][i], 1e-8) || !near(logProb, want[1][i], 1e-8) {
				t.Errorf("%#v at %g: quantile %.12g and log density %.12g, want %.12g and %.12g", law, p, z, logProb, want[0][i], want[1][i])
			}
		}
	}
}

func anyLaw(t *rapid.T) dist.Law {
	nu := 2 + math.Pow(10, rapid.Float64Range(-2, 6).Draw(t, "log(Nu-2)"))
	return rapid.SampledFrom([]dist.Law{
		dist.Normal{},
		dist.StudentT{Nu: nu},
		dist.SkewT{Nu: nu, Lambda: rapid.Float64Range(-0.999, 0.999).Draw(t, "Lambda")},
		dist.GED{Nu: math.Pow(10, rapid.Float64Range(-1.3, 3).Draw(t, "log Nu"))},
	}).Draw(t, "law")
}

func TestQuantileInvertsTheCDFEverywhere(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		law := anyLaw(t)
		for p := 0.5 - rapid.Float64Range(0, 0.05).Draw(t, "offset"); p > 1e-300; p *= max(min(0.8, 30*p), 1e-7) {
			z := must(law.Quantile(p))
			if got := must(law.CDF(z)); !near(got, p, 1e-9) {
				t.Fatalf("%#v: the CDF at the %g quantile is %g", law, p, got)
			}
			if loss := must(law.ExpectedShortfall(p)); !(loss >= -z*(1-1e-9) && loss > 0) {
				t.Fatalf("%#v: the %g shortfall is %g but the quantile %g", law, p, loss, z)
			}
			if upper := 1 - p; upper < 1 && !near(must(law.Survival(must(law.Quantile(upper)))), 1-upper, 1e-9) {
				t.Fatalf("%#v: Survival does not invert the quantile %v", law, upper)
			}
		}
	})
}

func TestTheEndsOfTheRangeGiveNumbers(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		law := anyLaw(t)
		for _, z := range []float64{1e200, math.MaxFloat64, math.Inf(1)} {
			if must(law.CDF(-z)) != 0 || must(law.CDF(z)) != 1 || must(law.Survival(z)) != 0 || !(must(law.LogProb(z)) < -1000) {
				t.Fatalf("%#v has mass beyond %g", law, z)
			}
		}
		for _, p := range []float64{1e-303, 0.5, 1 - 0x1p-53} {
			if sum := must(law.Quantile(p)) + must(law.ExpectedShortfall(p)); math.IsNaN(sum) || math.IsInf(sum, 0) {
				t.Fatalf("%#v: the quantile or shortfall at %g is not finite", law, p)
			}
		}
	})
}

func TestSpecialCasesAreTheSimplerLaws(t *testing.T) {
	for law, simpler := range map[dist.Law]dist.Law{
		dist.GED{Nu: 2}:          dist.Normal{},
		dist.StudentT{Nu: 1e300}: dist.Normal{},
		dist.SkewT{Nu: 5}:        dist.StudentT{Nu: 5},
	} {
		for _, p := range []float64{1e-300, 1e-20, 0.01, 0.4, 0.9} {
			z := must(simpler.Quantile(p))
			if !near(must(law.Quantile(p)), z, 1e-12) || !near(must(law.LogProb(z)), must(simpler.LogProb(z)), 1e-12) ||
				!near(must(law.ExpectedShortfall(p)), must(simpler.ExpectedShortfall(p)), 1e-11) {
				t.Errorf("%#v differs from %#v at %g", law, simpler, p)
			}
		}
	}
}

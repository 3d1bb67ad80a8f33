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
	{law: dist.Normal{}, z: -37, logProb: -685.418938533205, p: 5.72557122252458e-300},
	{law: dist.Normal{}, z: -8, logProb: -32.9189385332047, p: 6.22096057427178e-16},
	{law: dist.StudentT{Nu: 2.01}, z: -2.86e+147, logProb: -1027.30608272106, p: 9.99555755747254e-300},
	{law: dist.StudentT{Nu: 2.01}, z: -1505, logProb: -27.34109355321, p: 1.00058591374286e-09},
	{law: dist.StudentT{Nu: 2.01}, z: -0.3402, logProb: -2.19755994567234, p: 0.0200019595040713},
	{law: dist.StudentT{Nu: 5}, z: -7.665e+59, logProb: -824.752479905002, p: 1.00021000880458e-299},
	{law: dist.StudentT{Nu: 5}, z: -76.64, logProb: -23.453616578633, p: 9.99768173403277e-10},
	{law: dist.StudentT{Nu: 5}, z: -2.135, logProb: -3.48527903396105, p: 0.0200055863649299},
	{law: dist.StudentT{Nu: 300}, z: -168.3, logProb: -687.929142617426, p: 9.76477865864613e-300},
	{law: dist.StudentT{Nu: 300}, z: -6.167, logProb: -18.9933701631317, p: 9.99651639744366e-10},
	{law: dist.StudentT{Nu: 300}, z: -2.056, logProb: -3.03627316895561, p: 0.0199918314050698},
	{law: dist.StudentT{Nu: 1e+06}, z: -37, logProb: -684.95287588008, p: 9.13735580029929e-300},
	{law: dist.StudentT{Nu: 1e+06}, z: -5.998, logProb: -18.9066701852441, p: 9.99116708827489e-10},
	{law: dist.StudentT{Nu: 1e+06}, z: -2.054, logProb: -3.02839766176754, p: 0.0199878761449077},
	{law: dist.SkewT{Nu: 2.01, Lambda: -0.999}, z: -4.0583e+147, logProb: -1027.65630344594, p: 9.99277735008215e-300},
	{law: dist.SkewT{Nu: 2.01, Lambda: -0.999}, z: -0.39057, logProb: -2.53210679916116, p: 0.0199999110210045},
	{law: dist.SkewT{Nu: 2.01, Lambda: 0.999}, z: -4.6274e+142, logProb: -1016.27461409884, p: 9.99272609430344e-300},
	{law: dist.SkewT{Nu: 2.01, Lambda: 0.999}, z: -0.097826, logProb: 2.29937159286603, p: 0.0199996480843957},
	{law: dist.SkewT{Nu: 7, Lambda: -0.999}, z: -1.4916e+43, logProb: -785.938177934064, p: 9.9986309953865e-300},
	{law: dist.SkewT{Nu: 7, Lambda: -0.999}, z: -2.7264, logProb: -3.82618932040962, p: 0.0199994571711265},
	{law: dist.SkewT{Nu: 7, Lambda: 0.999}, z: -2.5193e+39, logProb: -777.251727360943, p: 1.00010501266104e-299},
	{law: dist.SkewT{Nu: 7, Lambda: 0.999}, z: -1.1329, logProb: -0.523416631137174, p: 0.0200102244919539},
	{law: dist.SkewT{Nu: 1e+06, Lambda: -0.999}, z: -60.072, logProb: -685.369877792907, p: 9.98310102810944e-300},
	{law: dist.SkewT{Nu: 1e+06, Lambda: -0.999}, z: -2.5354, logProb: -3.4377162566989, p: 0.0200012230004071},
	{law: dist.SkewT{Nu: 1e+06, Lambda: 0.999}, z: -1.3532, logProb: -676.096844524017, p: 5.35341250929285e-299},
	{law: dist.SkewT{Nu: 1e+06, Lambda: 0.999}, z: -1.2821, logProb: -0.732554436521564, p: 0.0200176315217609},
	{law: dist.GED{Nu: 0.2}, z: -3012050000, logProb: -705.347263143829, p: 1.00014503715977e-299},
	{law: dist.GED{Nu: 0.2}, z: -451.088, logProb: -25.1552286944204, p: 1.00000084880754e-09},
	{law: dist.GED{Nu: 0.2}, z: -1.29089, logProb: -3.98442841997519, p: 0.0199999810778963},
	{law: dist.GED{Nu: 0.2}, z: -0.00467057, logProb: 2.43640570779861, p: 0.400000050373975},
	{law: dist.GED{Nu: 1.3}, z: -153.834, logProb: -686.715955083121, p: 9.99152871725655e-300},
	{law: dist.GED{Nu: 1.3}, z: -9.80805, logProb: -19.7801618555829, p: 9.99989584121982e-10},
	{law: dist.GED{Nu: 1.3}, z: -2.19744, logProb: -3.36538152358896, p: 0.0200001465923267},
	{law: dist.GED{Nu: 1.3}, z: -0.196747, logProb: -0.744597266483991, p: 0.400000133620972},
	{law: dist.GED{Nu: 50}, z: -1.9936, logProb: -678.71887669801, p: 1.01223992370008e-299},
	{law: dist.GED{Nu: 50}, z: -1.84346, logProb: -14.7522537537159, p: 1.00128863776542e-09},
	{law: dist.GED{Nu: 50}, z: -1.66375, logProb: -1.32155978614821, p: 0.0199998575835641},
	{law: dist.GED{Nu: 50}, z: -0.346081, logProb: -1.24150321773879, p: 0.400000055202084},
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
	for _, c := range []struct {
		law       dist.SkewT
		quantiles []float64
		logProbs  []float64 // at the quantiles
	}{
		{
			law: dist.SkewT{Nu: 13.4633, Lambda: -0.0885},
			quantiles: []float64{
				-7.85539329179, -2.54983353828, -0.474711742147, 0.0336416499384, 1.21887303443, 3.30409667683,
			},
			logProbs: []float64{
				-13.4728202123, -3.950115656, -1.05283911481, -0.860694232233, -1.69529100669, -6.07148267335,
			},
		},
		{
			law: dist.SkewT{Nu: 4, Lambda: 0.5},
			quantiles: []float64{
				-11.6842075165, -1.58067330272, -0.547988918304, -0.192110369744, 1.15074814321, 6.9428502842,
			},
			logProbs: []float64{
				-14.834529414, -3.46762260982, -0.527633573429, -0.653838102659, -2.10522394014, -7.59692968909,
			},
		},
	} {
		for i, p := range probabilities {
			z := must(c.law.Quantile(p))
			logProb := must(c.law.LogProb(z))
			if !near(z, c.quantiles[i], 1e-8) || !near(logProb, c.logProbs[i], 1e-8) {
				t.Errorf("%#v at %g: quantile %.12g and log density %.12g, want %.12g and %.12g",
					c.law, p, z, logProb, c.quantiles[i], c.logProbs[i])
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
		start := 0.5 - rapid.Float64Range(0, 0.05).Draw(t, "offset")
		// The steps are short near the median, and grow into the tail.
		for p := start; p > 1e-300; p *= max(min(0.8, 30*p), 1e-7) {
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
			noneBelow := must(law.CDF(-z)) == 0
			noneAbove := must(law.CDF(z)) == 1 && must(law.Survival(z)) == 0
			noDensity := must(law.LogProb(z)) < -1000
			if !noneBelow || !noneAbove || !noDensity {
				t.Fatalf("%#v has mass beyond %g", law, z)
			}
		}
		for _, p := range []float64{1e-303, 0.5, 1 - 0x1p-53} {
			sum := must(law.Quantile(p)) + must(law.ExpectedShortfall(p))
			if math.IsNaN(sum) || math.IsInf(sum, 0) {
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
			sameQuantile := near(must(law.Quantile(p)), z, 1e-12)
			sameDensity := near(must(law.LogProb(z)), must(simpler.LogProb(z)), 1e-12)
			sameShortfall := near(must(law.ExpectedShortfall(p)), must(simpler.ExpectedShortfall(p)), 1e-11)
			if !sameQuantile || !sameDensity || !sameShortfall {
				t.Errorf("%#v differs from %#v at %g", law, simpler, p)
			}
		}
	}
}

package dist_test

import (
	"errors"
	"fmt"
	"log"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/dist"
)

var laws = []dist.Law{
	dist.Normal{}, dist.StudentT{Nu: 4}, dist.StudentT{Nu: 6.5}, &dist.StudentT{Nu: 300},
	dist.SkewT{Nu: 4, Lambda: 0.5}, &dist.SkewT{Nu: 9, Lambda: -0.8},
	dist.GED{Nu: 0.7}, dist.GED{Nu: 1.4}, &dist.GED{Nu: 5},
}

var extremeLaws = []dist.Law{
	dist.StudentT{Nu: 2.01}, dist.StudentT{Nu: 1e6},
	dist.SkewT{Nu: 2.01, Lambda: 0.999}, dist.SkewT{Nu: 1e6, Lambda: -0.999},
	dist.GED{Nu: 0.2}, dist.GED{Nu: 50},
}

func ExampleStudentT() {
	law := dist.StudentT{Nu: 5}
	z, err := law.Quantile(0.01)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("one day in a hundred is worse than %.3f standard deviations\n", z)
	// Output: one day in a hundred is worse than -2.606 standard deviations
}

func ExampleSkewT() {
	law := dist.SkewT{Nu: 6, Lambda: -0.2}
	fall, err := law.CDF(-3)
	if err != nil {
		log.Fatal(err)
	}
	rise, err := law.Survival(3)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("three standard deviations down: %.2f%%, up: %.2f%%\n", 100*fall, 100*rise)
	// Output: three standard deviations down: 0.86%, up: 0.23%
}

func ExampleGED() {
	for _, nu := range []float64{1, 2} {
		loss, err := dist.GED{Nu: nu}.ExpectedShortfall(0.01)
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("Nu %g: the worst 1%% of days lose %.3f standard deviations\n", nu, loss)
	}
	// Output:
	// Nu 1: the worst 1% of days lose 3.473 standard deviations
	// Nu 2: the worst 1% of days lose 2.665 standard deviations
}

func must(x float64, err error) float64 {
	if err != nil {
		panic(err)
	}
	return x
}

// integrateBelow integrates zᵏ·f(z) up to a limit. It goes outwards from the mode,
// where the density may have a kink, in the logarithm of the distance.
func integrateBelow(law dist.Law, k, limit float64) float64 {
	var mode float64
	switch d := law.(type) {
	case dist.SkewT:
		mode = must(d.Quantile((1 - d.Lambda) / 2))
	case *dist.SkewT:
		return integrateBelow(*d, k, limit)
	}
	side := func(sign, from, to float64) float64 {
		return quad.Fixed(func(u float64) float64 {
			z := mode + sign*math.Exp(u)
			return math.Pow(z, k) * math.Exp(must(law.LogProb(z))+u)
		}, math.Log(max(from, 1e-16)), math.Log(max(to, 1e-16)), 2000, nil, 0)
	}
	return side(-1, mode-limit, 1e9) + side(1, 0, limit-mode)
}

func TestFunctionsAgreeWithTheDensity(t *testing.T) {
	for _, law := range laws {
		for k, want := range []float64{1, 0, 1} {
			if got := integrateBelow(law, float64(k), 1e8); math.Abs(got-want) > 1e-9 {
				t.Errorf("%#v: moment %d is %g, want %g", law, k, got, want)
			}
		}
		for _, p := range []float64{1e-12, 1e-4, 0.05, 0.3, 0.499999, 0.5, 0.8, 0.999} {
			z := must(law.Quantile(p))
			cdf := must(law.CDF(z))
			area := integrateBelow(law, 0, z)
			if math.Abs(cdf/p-1) > 1e-10 || math.Abs(area/p-1) > 1e-9 {
				t.Errorf("%#v: at the %g quantile the CDF is %g and the area %g", law, p, cdf, area)
			}
			got := must(law.ExpectedShortfall(p))
			want := -integrateBelow(law, 1, z) / p
			if math.Abs(got/want-1) > 1e-8 {
				t.Errorf("%#v: the %g shortfall is %g, want %g", law, p, got, want)
			}
		}
	}
}

func TestDrawsFollowTheCDF(t *testing.T) {
	const n = 20000
	for _, law := range slices.Concat(laws, extremeLaws) {
		rng := rand.New(rand.NewPCG(1, 2))
		u := make([]float64, n)
		for i := range u {
			u[i] = must(law.CDF(must(law.Rand(rng))))
		}
		slices.Sort(u)
		for i, p := range u {
			if math.Abs(p-float64(i)/n) > 1.95/math.Sqrt(n) { // Kolmogorov's 0.1% level
				t.Fatalf("%#v: draw %d of %d has CDF %g", law, i, n, p)
			}
		}
	}
}

func TestBadInputIsAnError(t *testing.T) {
	for _, law := range laws {
		for i, call := range []func() (float64, error){
			func() (float64, error) { return law.LogProb(math.NaN()) },
			func() (float64, error) { return law.CDF(math.NaN()) },
			func() (float64, error) { return law.Survival(math.NaN()) },
			func() (float64, error) { return law.Quantile(0) },
			func() (float64, error) { return law.Quantile(1e-310) },
			func() (float64, error) { return law.ExpectedShortfall(1.5) },
			func() (float64, error) { return law.Rand(nil) },
		} {
			if _, err := call(); !errors.Is(err, crudevol.ErrArgument) {
				t.Errorf("%v, call %d: got %v, want ErrArgument", law, i, err)
			}
		}
	}
	nan, inf := math.NaN(), math.Inf(1)
	for _, law := range []dist.Law{
		dist.StudentT{}, dist.StudentT{Nu: 2}, dist.StudentT{Nu: nan}, dist.StudentT{Nu: inf},
		dist.SkewT{}, dist.SkewT{Nu: inf}, dist.SkewT{Nu: 5, Lambda: -1}, dist.SkewT{Nu: 5, Lambda: nan},
		dist.GED{}, dist.GED{Nu: nan}, dist.GED{Nu: inf},
	} {
		if _, err := law.CDF(0); !errors.Is(err, crudevol.ErrParams) {
			t.Errorf("%#v: got %v, want ErrParams", law, err)
		}
	}
}

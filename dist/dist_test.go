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

var laws = []dist.Law{dist.Normal{}, dist.StudentT{Nu: 4}, dist.StudentT{Nu: 6.5}, &dist.StudentT{Nu: 300}}

func ExampleStudentT() {
	law := dist.StudentT{Nu: 5}
	z, err := law.Quantile(0.01)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("one day in a hundred is worse than %.3f standard deviations\n", z)
	// Output: one day in a hundred is worse than -2.606 standard deviations
}

func must(x float64, err error) float64 {
	if err != nil {
		panic(err)
	}
	return x
}

// below integrates zᵏ·f(z) up to a limit, in a variable that tames the tails.
func below(law dist.Law, k, limit float64) float64 {
	return quad.Fixed(func(u float64) float64 {
		z := math.Sinh(u)
		return math.Pow(z, k) * math.Exp(must(law.LogProb(z))) * math.Cosh(u)
	}, -20, math.Asinh(limit), 2000, nil, 0)
}

func TestFunctionsAgreeWithTheDensity(t *testing.T) {
	for _, law := range laws {
		for k, want := range []float64{1, 0, 1} {
			if got := below(law, float64(k), 1e8); math.Abs(got-want) > 1e-9 {
				t.Errorf("%#v: moment %d is %g, want %g", law, k, got, want)
			}
		}
		for _, p := range []float64{1e-12, 1e-4, 0.05, 0.3, 0.499999, 0.5, 0.8, 0.999} {
			z := must(law.Quantile(p))
			if cdf, area := must(law.CDF(z)), below(law, 0, z); math.Abs(cdf/p-1) > 1e-10 || math.Abs(area/p-1) > 1e-9 {
				t.Errorf("%#v: at the %g quantile the CDF is %g and the area %g", law, p, cdf, area)
			}
			if got, want := must(law.ExpectedShortfall(p)), -below(law, 1, z)/p; math.Abs(got/want-1) > 1e-8 {
				t.Errorf("%#v: the %g shortfall is %g, want %g", law, p, got, want)
			}
		}
	}
}

func TestDrawsFollowTheCDF(t *testing.T) {
	const n = 20000
	for _, law := range laws {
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
			func() (float64, error) { return law.Quantile(0) },
			func() (float64, error) { return law.ExpectedShortfall(1.5) },
			func() (float64, error) { return law.Rand(nil) },
		} {
			if _, err := call(); !errors.Is(err, crudevol.ErrArgument) {
				t.Errorf("%v, call %d: got %v, want ErrArgument", law, i, err)
			}
		}
	}
	for _, nu := range []float64{0, 2, math.NaN(), math.Inf(1)} {
		if _, err := (dist.StudentT{Nu: nu}).CDF(0); !errors.Is(err, crudevol.ErrParams) {
			t.Errorf("Nu %v: got %v, want ErrParams", nu, err)
		}
	}
}

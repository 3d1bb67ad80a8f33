package crudevol_test

import (
	"fmt"
	"log"
	"math"
	"math/rand/v2"
	"reflect"
	"testing"
	"time"

	"gonum.org/v1/gonum/mat"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/dataset"
	"github.com/crudevol/crudevol/hedge"
	"github.com/crudevol/crudevol/internal/testing/testkit"
)

func ExamplePrices() {
	spot := []float64{60, 61.2, 60.3}
	futures := []float64{60.5, 61.5, 60.9}
	r, err := crudevol.NewPrices(spot, futures).LogReturns()
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("returns %.2f\nlevels  %.2f\n", r.Values, r.Levels)
	// Output:
	// returns [[1.98 -1.48] [1.64 -0.98]]
	// levels  [[411.41 409.93] [411.90 410.92]]
}

func ExamplePathFromCovariances() {
	covariances := []*mat.SymDense{
		mat.NewSymDense(2, []float64{4, 3.6, 3.6, 4}),
		mat.NewSymDense(2, []float64{9, 4.8, 4.8, 4}),
	}
	path, err := crudevol.PathFromCovariances(covariances, nil, []string{"spot", "futures"})
	if err != nil {
		log.Fatal(err)
	}
	ratios, err := hedge.OptimalRatio(path, 0, 1)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.2f\n", ratios)
	// Output: [0.90 1.20]
}

func TestPricesGiveTheReturnsThatATableDoes(t *testing.T) {
	table := dataset.Sample()
	p := crudevol.Prices{Dates: table.Dates, Names: table.Names, Values: table.Values}
	for _, kind := range []struct {
		got, want func() (crudevol.Returns, error)
	}{
		{got: p.LogReturns, want: table.LogReturns},
		{got: p.SimpleReturns, want: table.SimpleReturns},
		{got: p.Differences, want: table.Differences},
	} {
		if !reflect.DeepEqual(testkit.Try(kind.got()).Must(t), testkit.Try(kind.want()).Must(t)) {
			t.Error("the returns differ")
		}
	}
}

func TestBadPricesAreRefused(t *testing.T) {
	two := [][]float64{{1, 2}}
	for phrase, p := range map[string]crudevol.Prices{
		"needs two prices":     {},
		"-37.63 at row 1":      crudevol.NewPrices([]float64{18, -37.63}),
		"NaN at row 0":         crudevol.NewPrices([]float64{math.NaN(), 1}),
		"has 1 prices":         crudevol.NewPrices([]float64{1, 2}, []float64{1}),
		"1 dates for 2 prices": {Values: two, Dates: make([]time.Time, 1)},
		"dates must ascend":    {Values: two, Dates: make([]time.Time, 2)},
		"2 names":              {Values: two, Names: []string{"a", "b"}},
	} {
		testkit.Refused(t, errorOf(p.LogReturns()), crudevol.ErrData, phrase)
	}
}

func TestAPathFromCovariancesIsNormal(t *testing.T) {
	cov := mat.NewDense(2, 2, []float64{4, 3, 3, 9})
	path := testkit.Try(crudevol.PathFromCovariances([]*mat.Dense{cov}, nil, nil)).Must(t)
	cov.Zero()
	law := roundTrip(t, path).Law(0).(crudevol.TailLaw)

	logProb := testkit.Try(law.LogProb([]float64{1, 2})).Must(t)
	testkit.Near(t, "the density", logProb, -math.Log(2*math.Pi)-math.Log(27)/2-13.0/27/2, 1e-12)
	quantile, mean, err := law.Tail([]float64{1, -1}, 0.05)
	if err != nil {
		t.Fatal(err)
	}
	testkit.Near(t, "the quantile", quantile, -1.644854*math.Sqrt(7), 1e-5)
	testkit.Near(t, "the tail's mean", mean, -2.062713*math.Sqrt(7), 1e-5)

	const draws = 20_000
	var variance, covariance float64
	rng := rand.New(rand.NewPCG(1, 2))
	x := make([]float64, 2)
	for range draws {
		if err := law.Rand(x, rng); err != nil {
			t.Fatal(err)
		}
		variance += x[0] * x[0] / draws
		covariance += x[0] * x[1] / draws
	}
	testkit.Near(t, "the draws' variance", variance, 4, 0.15)
	testkit.Near(t, "the draws' covariance", covariance, 3, 0.15)
}

func TestBadCovariancesAreRefused(t *testing.T) {
	square := func(values ...float64) mat.Matrix { return mat.NewDense(2, 2, values) }
	for phrase, m := range map[string]mat.Matrix{
		"at row 1 is nil":   (*mat.SymDense)(nil),
		"is 2 by 3":         mat.NewDense(2, 3, nil),
		"positive variance": square(1, 0, 0, 0),
		"finite values":     square(1, math.NaN(), math.NaN(), 1),
		"not symmetric":     square(1, 0.5, 0.4, 1),
		"semidefinite":      square(1, 2, 2, 1),
	} {
		singular := square(1, 2, 2, 4)
		_, err := crudevol.PathFromCovariances([]mat.Matrix{singular, m}, nil, nil)
		testkit.Refused(t, err, crudevol.ErrData, phrase)
	}
}

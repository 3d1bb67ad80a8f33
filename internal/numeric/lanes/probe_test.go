package lanes

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/crudevol/crudevol/internal/numeric/vec"
)

func init() {
	trials[probe] = func(rng *rand.Rand, n int) trial {
		data := Data{Known: []float64{1.5}, Shared: [][]float64{normals(rng, n, 1.5)}, Own: ownNormals(rng, 1, n)}
		return trial{data: data, points: pointsNear(rng, 0.02, 0.05, 0.8, 6)}
	}
	trials[elementary] = func(rng *rand.Rand, n int) trial {
		x, positive := normals(rng, n, 1), make([]float64, n)
		vec.Exp(positive, x)
		data := Data{Shared: [][]float64{x, positive, positive, x}, Own: ownNormals(rng, 4, n)}
		return trial{data: data, points: pointsNear(rng)}
	}
}

// ownNormals returns some own series of small random numbers.
func ownNormals(rng *rand.Rand, count, n int) [][]Vector {
	own := make([][]Vector, count)
	for j := range own {
		own[j] = NewSeries(n)
		for t := range n {
			own[j][t] = Vector(normals(rng, MaxWidth, 0.1))
		}
	}
	return own
}

// probeByHand returns the sum of the probe in lane 0.
func probeByHand(data Data, x []float64) float64 {
	omega, alpha, beta, nu := x[0], x[1], x[2], x[3]
	logH, lagged := math.Log(data.Known[0]+omega*omega), omega
	var sum float64
	for t, y := range data.Shared[0] {
		z := (y - data.Own[0][t][0]) * math.Exp(-logH/2)
		size := min(2, max(0.1, math.Abs(z)))
		sign := -math.Log(1 + size)
		if z < 0 {
			sign = math.Log1p(z * z)
		}
		sum += -logH/2 + alpha*math.Log(size) + studentConstant(nu, 1)[0] - (nu+1)/2*math.Log1p(z*z/(nu-2))
		logH, lagged = omega+alpha*(size+sign)/math.Sqrt(1+lagged*lagged)+beta*logH, logH
	}
	return sum
}

func TestProbeAgreesWithItsFormulas(t *testing.T) {
	for level := range vec.Instructions() + 1 {
		for _, nu := range []float64{2.1, 6, 1e4, 1e12} {
			tr := trials[probe](newRand(), 20_000)
			tr.points[0][3] = nu
			got := results(probe.newAt(level, tr.data), tr.points[:1])[0][0]
			if want := probeByHand(tr.data, tr.points[0]); !near(got, want, 1e-13) {
				t.Errorf("%v, ν = %v: %v, want %v", level, nu, got, want)
			}
		}
		tr := trials[probe](newRand(), 100)
		tr.points[0][3] = 1.9
		if got := results(probe.newAt(level, tr.data), tr.points[:1])[0][0]; vec.Finite([]float64{got}) {
			t.Errorf("%v: %v from the logarithm of a negative number", level, got)
		}
	}
}

func TestElementaryFunctions(t *testing.T) {
	rng := newRand()
	x := []float64{0, 1, -1, -0.5, 1e-300, 1e300, 700, -700, -800, 720, math.Inf(1), math.Inf(-1), math.NaN()}
	for range 2000 {
		x = append(x, rng.NormFloat64()*math.Exp(2*rng.NormFloat64()-1), math.Exp(30*rng.NormFloat64()))
	}
	for level := range vec.Instructions() + 1 {
		r := elementary.newAt(level, Data{Shared: [][]float64{x, x, x, x}, Own: ownNormals(rng, 4, len(x))})
		results(r, make([][]float64, 1))
		for j, function := range []func(float64) float64{math.Exp, math.Log, math.Log1p, math.Exp2} {
			for i, slope := range r.OwnSlopes[j] {
				got, want := slope[0], function(x[i])
				tolerance := 7e-16
				if isExp2 := j == 3; isExp2 {
					if x[i] < -1022 { // the result may be taken as 0
						continue
					}
					if level == vec.Plain { // which rounds x·ln 2
						tolerance *= 1 + math.Abs(x[i])
					}
				}
				neitherFinite := !vec.Finite([]float64{got}) && !vec.Finite([]float64{want})
				if !neitherFinite && !(math.Abs(got-want) <= tolerance*math.Abs(want)) {
					t.Errorf("%v, function %d at %v: %v, want %v", level, j, x[i], got, want)
				}
			}
		}
	}
}

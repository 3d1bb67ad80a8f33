package recur

import (
	"math"
	"math/rand/v2"
	"testing"

	"pgregory.net/rapid"

	"github.com/crudevol/crudevol/internal/numeric/vec"
	"github.com/crudevol/crudevol/internal/testing/testkit"
)

// plain is the definition of a system, one number at a time.
func plain(s *System, c Coef, in []Series, pre []float64) []Series {
	out := NewSeries(len(pre), vec.NewSpace(len(s.Out[0].Values)))
	at := func(x Series, t int) float64 {
		if t < 0 {
			return x.Presample
		}
		return x.Values[t]
	}
	for i := range out {
		out[i].Presample = pre[i]
	}
	for t := range out[0].Values {
		for i := range out {
			out[i].Values[t] = c.Const[i]
		}
		for k, term := range s.feed {
			out[term.To].Values[t] += c.Input[k] * at(in[term.From], t-term.Lag)
		}
		for k, term := range s.back {
			out[term.To].Values[t] += c.Feedback[k] * at(out[term.From], t-term.Lag)
		}
	}
	return out
}

func TestRunTangentAndAdjointAgreeWithTheDefinition(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		dim := rapid.IntRange(1, 4).Draw(t, "outputs")
		lags := rapid.IntRange(1, 2).Draw(t, "lags")
		n := rapid.IntRange(1, 13).Draw(t, "n")
		coupled := rapid.Bool().Draw(t, "coupled")
		rng := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		random := func(v []float64) []float64 {
			for i := range v {
				v[i] = (rng.Float64() - 0.5) / 2
			}
			return v
		}
		series := func() []Series {
			out := NewSeries(dim, vec.NewSpace(n))
			for i := range out {
				out[i] = Series{Presample: rng.Float64(), Values: random(out[i].Values)}
			}
			return out
		}
		var feed, back []Term
		for k := range dim * dim * lags {
			term := Term{To: k % dim, From: k / dim % dim, Lag: 1 + k/dim/dim}
			if coupled || term.To == term.From {
				back = append(back, term)
				term.Lag = rng.IntN(3)
				feed = append(feed, term)
			}
		}
		s := New(dim, vec.NewSpace(n), feed, back)
		in, dIn, weights := series(), series(), series()
		pre, dPre := random(make([]float64, dim)), random(make([]float64, dim))
		direction := random(make([]float64, len(s.Coef.All)))
		random(s.Coef.All)
		for i := range pre {
			s.Out[i].Presample = pre[i]
		}
		weigh := func(out []Series) (sum float64) {
			for i := range out {
				sum += vec.Dot(out[i].Values, weights[i].Values)
			}
			return sum
		}
		moved := func(h float64) float64 {
			c := New(dim, vec.NewSpace(n), feed, back).Coef
			x := NewSeries(dim, vec.NewSpace(n))
			p := make([]float64, dim)
			vec.Affine(c.All, 0, h, direction)
			vec.AddScaled(c.All, 1, s.Coef.All)
			for i := range x {
				x[i].Presample = in[i].Presample + h*dIn[i].Presample
				p[i] = pre[i] + h*dPre[i]
				copy(x[i].Values, in[i].Values)
				vec.AddScaled(x[i].Values, h, dIn[i].Values)
			}
			return weigh(plain(s, c, x, p))
		}

		s.Run(in)
		if got, want := weigh(s.Out), moved(0); math.Abs(got-want) > 1e-12 {
			t.Fatalf("Run gives %g, want %g", got, want)
		}
		want := (moved(1e-6) - moved(-1e-6)) / 2e-6
		copy(s.Delta.All, direction)
		if got := weigh(s.Tangent(dIn, dPre)); math.Abs(got-want) > 1e-7 {
			t.Fatalf("Tangent gives %g, want %g", got, want)
		}
		gIn := series()
		s.Adjoint(weights, gIn)
		got := vec.Dot(s.Delta.All, direction)
		for i := range gIn {
			got += vec.Dot(gIn[i].Values, dIn[i].Values) + gIn[i].Presample*dIn[i].Presample +
				weights[i].Presample*dPre[i]
		}
		if math.Abs(got-want) > 1e-7 {
			t.Fatalf("Adjoint gives %g, want %g", got, want)
		}
	})
}

package special

import (
	"fmt"
	"math"
	"testing"
)

func TestStudentMatchesTheClosedForms(t *testing.T) {
	one, two := NewStudent(1), NewStudent(2)
	for _, p := range []float64{1e-300, 1e-40, 1e-5, 0.01, 0.1, 0.25, 0.3, 0.45} {
		for law, x := range map[Student]float64{one: -1 / math.Tan(math.Pi*p), two: (2*p - 1) / math.Sqrt(2*p*(1-p))} {
			q := law.Quantile(p)
			cdf := law.CDF(x)
			if !(math.Abs(q/x-1) < 1e-12 && math.Abs(cdf/p-1) < 1e-12) {
				t.Errorf("ν %g: quantile %g and CDF %g, want %g and %g", law.nu, q, cdf, x, p)
			}
		}
	}
}

func TestStudentQuantileInvertsTheCDFFromAGoodStart(t *testing.T) {
	for _, nu := range []float64{1, 1.3, 2.01, 3, 4.5, 8, 17, 60, 900, 1e4, 1e6, 1e15, math.MaxFloat64} {
		law := NewStudent(nu)
		for p := 0.4999; p > 1e-300; p *= max(p/2, min(0.95, 100*p), 1e-3) {
			x := law.Quantile(p)
			if got := law.CDF(x); !(math.Abs(got/p-1) < 1e-12) {
				t.Fatalf("ν %g: the CDF at the %g quantile is %g", nu, p, got)
			}
			if miss := math.Abs(law.approximateQuantile(p)/x + 1); !(miss < 0.05) {
				t.Fatalf("ν %g, p %g: the start is off by %g, too much for two steps", nu, p, miss)
			}
		}
		const offset = 0x1p-53
		got := law.Quantile(0.5 + offset)
		want := offset / math.Exp(law.LogProb(0))
		if !(math.Abs(got/want-1) < 1e-13) {
			t.Errorf("ν %g: next to the median the quantile is %g, want %g", nu, got, want)
		}
	}
}

func BenchmarkStudentQuantile(b *testing.B) {
	for _, nu := range []float64{3, 8, 50} {
		b.Run(fmt.Sprint(nu), func(b *testing.B) {
			law := NewStudent(nu)
			for i := 0; b.Loop(); i++ {
				law.Quantile((float64(i*617%1000) + 0.5) / 1000)
			}
		})
	}
}

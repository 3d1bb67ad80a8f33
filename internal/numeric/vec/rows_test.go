package vec

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
)

func TestCombineRowsAtEverySizeAndLevel(t *testing.T) {
	defer func(highest Level) { level = highest }(level)
	rng := rand.New(rand.NewPCG(1, 2))
	for l := range level + 1 {
		level = l
		for range 300 {
			width, count, spare := rng.IntN(50), rng.IntN(12), rng.IntN(2*StripLen)
			stride := width + rng.IntN(3)
			weights, rows := make([]float64, count), make([]float64, count*stride+spare)
			Fill(rows, math.NaN()) // so that a stray element shows
			want := make([]float64, width)
			for k := range weights {
				weights[k] = rng.NormFloat64()
				for j := range want {
					rows[k*stride+j] = rng.NormFloat64()
					want[j] += weights[k] * rows[k*stride+j]
				}
			}

			got := make([]float64, width+1)
			CombineRows(got[:width], weights, rows, stride)
			for j, w := range append(want, 0) {
				if !(math.Abs(got[j]-w) < 1e-13) {
					t.Fatalf("%v, %d rows of %d: element %d is %v, want %v", l, count, width, j, got[j], w)
				}
			}
		}
	}
}

func TestAddProductAtEverySizeAndLevel(t *testing.T) {
	defer func(highest Level) { level = highest }(level)
	rng := rand.New(rand.NewPCG(3, 4))
	random := func(rows, columns int) Strided {
		m := Strided{Rows: rows, Columns: columns, Stride: columns + rng.IntN(3)}
		m.Data = make([]float64, (rows-1)*m.Stride+columns)
		for i := range m.Data {
			m.Data[i] = rng.NormFloat64()
		}
		return m
	}
	for l := range level + 1 {
		level = l
		for range 300 {
			rows, inner, columns := 1+rng.IntN(12), 1+rng.IntN(12), 1+rng.IntN(40)
			if rng.IntN(2) == 0 {
				columns = PaddedLen(columns)
			}
			dst, left, right := random(rows, columns), random(rows, inner), random(inner, columns)
			want := slices.Clone(dst.Data) // with the gaps between the rows, which must not change
			for i := range rows {
				for k, weight := range left.row(i) {
					AddScaled(want[i*dst.Stride:][:columns], weight, right.row(k))
				}
			}

			AddProduct(dst.Data, dst.Stride, &left, &right)
			if !floats.EqualApprox(dst.Data, want, 1e-13) {
				t.Fatalf("%v, %d × %d times %d × %d: got %v, want %v", l, rows, inner, inner, columns, dst.Data, want)
			}
		}
	}
}

func TestAddProductToRowsThatRunIntoEachOther(t *testing.T) {
	defer func(highest Level) { level = highest }(level)
	for l := range level + 1 {
		level = l
		right := Strided{Rows: 1, Columns: PaddedLen(3), Data: []float64{1, 2, 3, 0, 0, 0, 0, 0}}
		got := slices.Repeat([]float64{0.5}, 11)
		AddProduct(got, 3, &Strided{Rows: 2, Columns: 1, Stride: 1, Data: []float64{1, 10}}, &right)
		want := []float64{1.5, 2.5, 3.5, 10.5, 20.5, 30.5, 0.5, 0.5, 0.5, 0.5, 0.5}
		if !slices.Equal(got, want) {
			t.Errorf("%v: got %v, want %v", l, got, want)
		}
	}
}

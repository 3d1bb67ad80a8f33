package law

import (
	"fmt"
	"math"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/engine/mle"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// noSpike returns the safeguard on the GED's ν for returns y with many exact zeros. Below 1 its density
// has a cusp, with which the likelihood would fit the zeros at the expense of the tails. So ν goes
// only as far below 1 as the sizes of the returns call for.
func noSpike(name string, y []float64) mle.Constraint {
	floor := gedNuOfSizes(y)
	c := mle.Linear(-floor, []float64{atNu: 1},
		fmt.Sprintf("%s is held at %.2g, below which the GED would fit a spike to the zeros", name, floor))
	c.Kind = crudevol.ManyZeros
	c.Safeguard = true
	return c
}

// gedNuOfSizes returns the ν, up to 1, that matches two moments of the returns, which no spike can sway:
//
//	(E|z|)² / E z² = Γ(2/ν)² / (Γ(1/ν)·Γ(3/ν))
//
// z is y over the volatility of a typical GARCH, lest clustering pass for fat tails.
func gedNuOfSizes(y []float64) float64 {
	const alpha, beta = 0.08, 0.9
	n := float64(len(y))
	meanSquare := vec.Dot(y, y) / n
	h := meanSquare
	var sizes, squares float64
	for _, v := range y {
		sizes += math.Abs(v) / math.Sqrt(h)
		squares += v * v / h
		h = (1-alpha-beta)*meanSquare + alpha*v*v + beta*h
	}
	ratio := sizes * sizes / (n * squares)

	const bisections = 50
	low, high := gedNu.Lower, 1.0
	for range bisections {
		nu := (low + high) / 2
		if math.Pow(math.Gamma(2/nu), 2) < ratio*math.Gamma(1/nu)*math.Gamma(3/nu) {
			low = nu
		} else {
			high = nu
		}
	}
	return high
}

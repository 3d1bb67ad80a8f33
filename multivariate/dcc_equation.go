package multivariate

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/crudevol/crudevol/internal/engine/kernel"
	"github.com/crudevol/crudevol/internal/numeric/sym"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// dcc is the correlation equation of DCC.
type dcc struct {
	correlationDefaults
	public *DCC

	dim        int
	asymmetric bool
	composite  bool

	a, b, g    float64
	qBar, nBar Matrix

	// prepare sets these.
	fixed []kernel.Pin // the correlations of QBar that WithFixed gives
	chain []int        // the order in which a composite likelihood pairs the assets
}

// The positions of DCC's parameters. g is there only with asymmetry.
const (
	dccA = iota
	dccB
	dccG
	maxDCCParams
)

func (d dcc) String() string {
	name := "DCC"
	if d.asymmetric {
		name = "Asymmetric DCC"
	}
	if d.composite {
		name += " by composite likelihood"
	}
	return name
}

func (d dcc) assets() int { return d.dim }

func (d dcc) blank(dim int) correlation {
	return dcc{public: d.public, dim: dim, asymmetric: d.asymmetric, composite: d.composite}
}

func (d dcc) values() []float64 {
	if d.asymmetric {
		return []float64{d.a, d.b, d.g}
	}
	return []float64{d.a, d.b}
}

// withValues returns d with the parameters at the front of x.
func (d dcc) withValues(x []float64) dcc {
	d.a = x[dccA]
	d.b = x[dccB]
	d.g = 0
	if d.asymmetric {
		d.g = x[dccG]
	}
	return d
}

// withTargets returns d with the QBar and NBar of z, and whether that QBar is valid.
func (d dcc) withTargets(z [][]float64) (dcc, error) {
	qBar, err := meanProductsWithFixed(z, d.fixed)
	d.qBar = sym.Unpack(qBar, d.dim)
	d.nBar = nil
	if d.asymmetric {
		d.nBar = meanOuterProduct(negativeParts(z))
	}
	return d, err
}

func (d dcc) with(x []float64, z [][]float64) correlation {
	// The likelihood of z was finite, so its QBar is valid.
	fitted, _ := d.withValues(x).withTargets(z)
	return fitted
}

// negativeParts returns n = min(z, 0).
func negativeParts(z [][]float64) [][]float64 {
	n := vec.Rows(len(z), len(z[0]))
	for i, series := range z {
		for t, value := range series {
			n[i][t] = min(value, 0)
		}
	}
	return n
}

func (d dcc) persistence() float64 {
	return d.a + d.b + d.g*d.delta()
}

// delta returns δ, the largest eigenvalue of QBar⁻¹·NBar, or 0 without asymmetry.
func (d dcc) delta() float64 {
	if !d.asymmetric {
		return 0
	}
	whitening := sym.NewWhitening(sym.Pack(d.qBar), d.dim)
	nBar := mat.NewDense(d.dim, d.dim, slices.Concat(d.nBar...))
	whitened := mat.NewSymDense(d.dim, whitening.Cov(nBar).RawMatrix().Data)

	var eigen mat.EigenSym
	ok := eigen.Factorize(whitened, false)
	if !ok {
		return math.Inf(1)
	}
	return slices.Max(eigen.RawValues())
}

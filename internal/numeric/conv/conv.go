// Package conv convolves and correlates real series by the fast Fourier transform.
//
// A real series of length 2m is a polynomial modulo x^2m + 1, which its remainder modulo x^m − i
// determines: a complex series with the first half as its real part and the second as its
// imaginary part (Crandall and Fagin's right-angle convolution, 1994). The spectrum is that
// polynomial's values at the roots of x^m − i. They are only ever multiplied, so they stay in the
// order in which the transform leaves them.
package conv

import (
	"math"
	"math/bits"
	"math/cmplx"
)

// Spectrum is the transform of a series.
type Spectrum []complex128

// Plan holds what transforms of one size need. It is not safe for concurrent use.
type Plan struct {
	product Spectrum

	// passes[p][b] splits block b of pass p in four. A size that is no power of four is first
	// split in two.
	passes [][]twiddle
	halved bool
}

// twiddle holds the powers of a fourth root u of c, which split a polynomial modulo x^4n − c
// into those modulo x^n − u, x^n + u, x^n − iu and x^n + iu.
type twiddle struct{ u, u2, u3 complex128 }

// rootOfI splits x^m − i in two.
const rootOfI = complex(math.Sqrt2/2, math.Sqrt2/2)

// NewPlan returns a plan for two series whose lengths add up to at most n + 1.
func NewPlan(n int) *Plan {
	const minLength = 4
	log2Size := bits.Len(uint(max(n, minLength)-1)) - 1
	p := &Plan{product: make(Spectrum, 1<<log2Size), halved: log2Size%2 == 1}

	angles := []float64{math.Pi / 2} // of each block's c
	if p.halved {
		angles = []float64{math.Pi / 4, math.Pi/4 + math.Pi}
	}
	for len(angles) < len(p.product) {
		pass := make([]twiddle, len(angles))
		next := make([]float64, 0, 4*len(angles))
		for b, angle := range angles {
			root := angle / 4
			u := cmplx.Rect(1, root)
			pass[b] = twiddle{u: u, u2: u * u, u3: u * u * u}
			next = append(next, root, root+math.Pi, root+math.Pi/2, root-math.Pi/2)
		}
		p.passes = append(p.passes, pass)
		angles = next
	}
	return p
}

// NewSpectrum returns room for a transform.
func (p *Plan) NewSpectrum() Spectrum { return make(Spectrum, len(p.product)) }

// Transform stores the spectrum of x in dst.
func (p *Plan) Transform(dst Spectrum, x []float64) {
	low := x[:min(len(x), len(dst))]
	high := x[len(low):]
	for t, v := range high {
		dst[t] = complex(low[t], v)
	}
	for t := len(high); t < len(low); t++ {
		dst[t] = complex(low[t], 0)
	}
	clear(dst[len(low):])

	if p.halved {
		a, b := dst[:len(dst)/2], dst[len(dst)/2:]
		for t := range a {
			turned := b[t] * rootOfI
			a[t], b[t] = a[t]+turned, a[t]-turned
		}
	}
	for _, pass := range p.passes {
		split(dst, pass)
	}
}

// Convolve sets dst[t] to Σ x[i]·y[t−i], given the spectra of x and y.
func (p *Plan) Convolve(dst []float64, x, y Spectrum) {
	for k := range p.product {
		p.product[k] = x[k] * y[k]
	}
	p.invert(dst)
}

// Correlate sets dst[t] to Σ x[t+i]·y[i], given the spectra of x and y. The lengths of dst and y
// must suit the plan too. It is the adjoint of Convolve.
func (p *Plan) Correlate(dst []float64, x, y Spectrum) {
	for k := range p.product {
		p.product[k] = x[k] * cmplx.Conj(y[k])
	}
	p.invert(dst)
}

// invert stores the start of the series whose spectrum is the product.
func (p *Plan) invert(dst []float64) {
	z := p.product
	for i := len(p.passes) - 1; i >= 0; i-- {
		merge(z, p.passes[i])
	}
	if p.halved {
		a, b := z[:len(z)/2], z[len(z)/2:]
		for t := range a {
			a[t], b[t] = a[t]+b[t], (a[t]-b[t])*cmplx.Conj(rootOfI)
		}
	}

	scale := 1 / float64(len(z))
	low := dst[:min(len(dst), len(z))]
	high := dst[len(low):]
	for t := range low {
		low[t] = scale * real(z[t])
	}
	for t := range high {
		high[t] = scale * imag(z[t])
	}
}

func timesI(z complex128) complex128 { return complex(-imag(z), real(z)) }

// split replaces each block of z by its four remainders.
func split(z Spectrum, pass []twiddle) {
	n := len(z) / len(pass) / 4
	for block := range pass {
		w := &pass[block]
		z0 := z[4*n*block:][:n]
		z1 := z[4*n*block+n:][:n]
		z2 := z[4*n*block+2*n:][:n]
		z3 := z[4*n*block+3*n:][:n]
		for t := range z0 {
			c := z2[t] * w.u2
			evenSum, evenDiff := z0[t]+c, z0[t]-c
			b, d := z1[t]*w.u, z3[t]*w.u3
			oddSum, oddDiff := b+d, timesI(b-d)
			z0[t], z1[t] = evenSum+oddSum, evenSum-oddSum
			z2[t], z3[t] = evenDiff+oddDiff, evenDiff-oddDiff
		}
	}
}

// merge is four times the inverse of split.
func merge(z Spectrum, pass []twiddle) {
	n := len(z) / len(pass) / 4
	for block := range pass {
		w := &pass[block]
		z0 := z[4*n*block:][:n]
		z1 := z[4*n*block+n:][:n]
		z2 := z[4*n*block+2*n:][:n]
		z3 := z[4*n*block+3*n:][:n]
		for t := range z0 {
			evenSum, oddSum := z0[t]+z1[t], z0[t]-z1[t]
			evenDiff, oddDiff := z2[t]+z3[t], timesI(z3[t]-z2[t])
			z0[t] = evenSum + evenDiff
			z2[t] = timesConj(evenSum-evenDiff, w.u2)
			z1[t] = timesConj(oddSum+oddDiff, w.u)
			z3[t] = timesConj(oddSum-oddDiff, w.u3)
		}
	}
}

// timesConj returns z times the conjugate of w.
func timesConj(z, w complex128) complex128 {
	return complex(real(z)*real(w)+imag(z)*imag(w), imag(z)*real(w)-real(z)*imag(w))
}

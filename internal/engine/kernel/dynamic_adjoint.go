package kernel

import (
	"github.com/crudevol/crudevol/internal/numeric/sym"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// The adjoint of a dynamic in z. With G for the partial derivatives in Q,
//
//	λ[t] = G[t] + b·λ[t+1],   Λ = Σ λ[t+1]
//	gv[t] = a·λ[t+1],   gv̄ = Σ G − a·Λ = λ[0] + (1 − a − b)·Λ
//
// and for the products of the negative parts, g·λ[t+1] and −g·Λ.

// bandTape is what a band keeps for that adjoint.
type bandTape struct {
	tape []vec.Block // each step's G, bordered by the partial derivatives in z

	// After Value, lambda is λ at the start of each stretch, were it zero after the end. Then it is λ after the end.
	lambda   []vec.Block
	discount float64     // bᵗ, for the step t to come
	total    []vec.Block // each stretch's part of Λ
}

// taped returns step t of the band's tape.
func (k *dynamic) taped(b *band, t int) []vec.Block {
	size := sym.Size(k.dim + 1)
	return b.tape[t*size:][:size]
}

// noteForAdjoint takes step t of the tape into lambda, once it has cleared the lanes that are past the sample.
func (k *dynamic) noteForAdjoint(b *band, t, live int) {
	g := k.taped(b, t)
	if live < blockLen {
		for m := range g {
			clear(g[m][live:])
		}
	}
	if t == 0 {
		clear(b.lambda)
		b.discount = 1
	}
	if b.discount != 0 {
		vec.AddScaled(vec.Flat(b.lambda), b.discount, vec.Flat(g))
		b.discount = vec.UnlessNegligible(b.discount * k.x[atB])
	}
}

// adjoint stores the derivatives in z. The first call takes the value again, so as to tape it.
func (k *dynamic) adjoint(gz [][]float64) {
	size := sym.Size(k.dim)
	if k.bands[0].bandTape == nil {
		for _, b := range k.bands {
			b.bandTape = &bandTape{
				tape:   make([]vec.Block, k.stretchLen*sym.Size(k.dim+1)),
				lambda: make([]vec.Block, size),
				total:  make([]vec.Block, size),
			}
		}
		k.Value(k.x, k.z)
	}

	// The means are not needed again, so their memory takes the derivatives in them.
	gMean := k.inputs[0].mean
	k.joinStretchesBack(gMean)
	k.gz = gz
	k.space.Each(len(k.bands), k.adjointTask)

	for m := range size {
		var total float64
		for _, b := range k.bands {
			total += vec.Sum(b.total[m][:])
		}
		gMean[m] += (1 - k.x[atA] - k.x[atB]) * total
		for _, negative := range k.inputs[1:] {
			negative.mean[m] = -k.x[atG] * total
		}
	}
	k.space.Each(k.dim, k.meansTask)
}

// joinStretchesBack is joinStretches for λ, and stores λ[0] in first.
func (k *dynamic) joinStretchesBack(first []float64) {
	decay, _ := vec.Decay(k.x[atB], k.stretchLen)
	for m := range first {
		var lambda float64
		for n := len(k.bands) - 1; n >= 0; n-- {
			block := &k.bands[n].lambda[m]
			for lane := blockLen - 1; lane >= 0; lane-- {
				block[lane], lambda = lambda, block[lane]+decay*lambda
			}
		}
		first[m] = lambda
	}
}

// adjointBand stores in gz what band n gives it, directly and through the products v[t].
func (k *dynamic) adjointBand(worker, n int) {
	b, w := k.bands[n], k.workers[worker]
	size := sym.Size(k.dim)
	gInput := vec.Flat(w.gInput)
	lambda := b.lambda
	clear(b.total)
	for t := k.stretchLen - 1; t >= 0; t-- {
		g := k.taped(b, t)
		gz := g[size:][:k.dim]
		for i, in := range k.inputs {
			clear(gInput)
			vec.OuterAdjoint(w.gInput, lambda, k.input(b, i, t))
			if in.weightAt == atG {
				keepWhereNegative(gInput, gInput, vec.Flat(k.input(b, 0, t)))
			}
			vec.AddScaled(vec.Flat(gz), k.x[in.weightAt], gInput)
		}
		for lane := range k.liveLanes(b, t) {
			date := b.first + lane*k.stretchLen + t
			for asset := range gz {
				k.gz[asset][date] = gz[asset][lane]
			}
		}

		vec.AddScaled(vec.Flat(b.total), 1, vec.Flat(lambda))
		vec.AddScaled(vec.Flat(g[:size]), k.x[atB], vec.Flat(lambda))
		lambda = g[:size]
	}
}

// meansAdjoint adds to asset i's gz what acts through the means of the products, as products.PresampleAdjoint does.
func (k *dynamic) meansAdjoint(_, i int) {
	var buffer [scoreChunk]float64
	gz := k.gz[i]
	for from := 0; from < len(gz); from += scoreChunk {
		chunk := gz[from:min(from+scoreChunk, len(gz))]
		sum := buffer[:len(chunk)]
		for _, in := range k.inputs {
			vec.Affine(sum, 0, in.mean[sym.Index(i, i)], in.series[i][from:]) // a square counts twice
			for j, other := range in.series {
				vec.AddScaled(sum, in.mean[sym.Index(i, j)], other[from:])
			}
			if in.weightAt == atG {
				keepWhereNegative(sum, sum, k.z[i][from:])
			}
			vec.AddScaled(chunk, 1/float64(len(gz)), sum)
		}
	}
}

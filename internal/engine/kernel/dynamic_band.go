package kernel

import (
	"github.com/crudevol/crudevol/internal/numeric/sym"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// band is eight stretches of a dynamic, one after another in time. Step t of it is date t of each.
type band struct {
	first  int           // the date on which the first stretch begins
	series [][]vec.Block // of each input, by step and then asset; zeros after the last date
	shocks []vec.Shocks  // of each input
	sums   chunkSums

	*bandTape // nil until derivatives in z are asked for
}

// bandWorker is one goroutine's scratch space.
type bandWorker struct {
	*sweeper
	diagonal, roots, scaled []vec.Block // q, √q and z·√q, by asset
	variances               []float64   // the q whose logarithms are yet to be summed
	gInput                  []vec.Block // derivatives, by asset

	// These are of each step of the current band.
	distances []vec.Block
	products  [][]vec.ShockProducts // of G, with each input's sums
}

func (k *dynamic) newBand(i int) *band {
	size := sym.Size(k.dim)
	b := &band{first: i * blockLen * k.stretchLen}
	for _, in := range k.inputs {
		b.series = append(b.series, make([]vec.Block, k.stretchLen*k.dim))
		b.shocks = append(b.shocks, vec.Shocks{S: make([]vec.Block, size), DS: make([]vec.Block, size), Mean: in.mean})
	}
	return b
}

func (k *dynamic) newBandWorker() *bandWorker {
	w := &bandWorker{
		distances: make([]vec.Block, k.stretchLen),
		sweeper:   newSweeper(k.dim, 1, &k.density),
		diagonal:  make([]vec.Block, k.dim),
		roots:     make([]vec.Block, k.dim),
		scaled:    make([]vec.Block, k.dim),
		gInput:    make([]vec.Block, k.dim),
	}
	for range k.inputs {
		w.products = append(w.products, make([]vec.ShockProducts, k.stretchLen))
	}
	return w
}

// input returns the assets' values of input i at step t.
func (k *dynamic) input(b *band, i, t int) []vec.Block { return b.series[i][t*k.dim:][:k.dim] }

// liveLanes returns how many of the band's stretches have a date of the sample at step t.
func (k *dynamic) liveLanes(b *band, t int) int {
	live := blockLen
	for live > 0 && b.first+(live-1)*k.stretchLen+t >= k.space.Len {
		live--
	}
	return live
}

// stretch returns the part of a series that is in one lane of the band.
func (k *dynamic) stretch(series []float64, b *band, lane int) []float64 {
	from := min(b.first+lane*k.stretchLen, len(series))
	return series[from:min(from+k.stretchLen, len(series))]
}

// loadBand copies the inputs into band n.
func (k *dynamic) loadBand(_, n int) {
	b := k.bands[n]
	for i, in := range k.inputs {
		for asset, series := range in.series {
			blocks := b.series[i][asset:]
			for lane := range blockLen {
				for t, v := range k.stretch(series, b, lane) {
					blocks[t*k.dim][lane] = v
				}
			}
		}
	}
}

// settleBand runs the inputs' sums through band n from zero.
func (k *dynamic) settleBand(worker, n int) {
	b := k.bands[n]
	unwanted := &k.workers[worker].products[0][0]
	for i := range k.inputs {
		shocks := &b.shocks[i]
		clear(shocks.S)
		clear(shocks.DS)
		for t := range k.stretchLen {
			shocks.Advance(k.input(b, i, t), k.x[atB], shocks.S, unwanted)
		}
	}
}

// sumBand stores the sums, the distances and the scores of band n.
func (k *dynamic) sumBand(worker, n int) {
	const logsAtOnce = 1024
	b, w := k.bands[n], k.workers[worker]
	b.sums = chunkSums{}
	for t := range k.stretchLen {
		matrix := w.matrices[0]
		if b.bandTape != nil {
			matrix = k.taped(b, t)
		}
		live := k.liveLanes(b, t)

		k.setMatrices(matrix, b)
		b.sums.wq += w.differentiateCorrelations(matrix, k.input(b, 0, t), w.distances[t][:live])
		for i := range b.shocks {
			b.shocks[i].Advance(k.input(b, i, t), k.x[atB], matrix, &w.products[i][t])
		}

		if b.bandTape != nil {
			k.noteForAdjoint(b, t, live)
		}
		if len(w.pivots) >= logsAtOnce {
			b.sums.logDet += w.takeLogDet()
		}
	}
	b.sums.logDet += w.takeLogDet()
	k.storeDates(b, w)
}

// setMatrices stores the band's current Q.
func (k *dynamic) setMatrices(dst []vec.Block, b *band) {
	b.shocks[0].Combine(dst, k.dim, k.x[atA])
	for _, negative := range b.shocks[1:] {
		vec.AddScaled(vec.Flat(dst[:len(negative.S)]), k.x[atG], vec.Flat(negative.S))
	}
}

// storeDates puts a band's distances and scores in the order of their dates.
func (k *dynamic) storeDates(b *band, w *bandWorker) {
	for lane := range blockLen {
		q := k.stretch(k.Q, b, lane)
		for t := range q {
			q[t] = w.distances[t][lane]
		}
		inB := k.stretch(k.scores[atB], b, lane)
		clear(inB)
		for i, in := range k.inputs {
			weight, inWeight := k.x[in.weightAt], k.stretch(k.scores[in.weightAt], b, lane)
			products := w.products[i][:len(inWeight)]
			for t := range products {
				inWeight[t] = products[t].S[lane]
				inB[t] += weight * products[t].DS[lane]
			}
		}
	}
}

// differentiateCorrelations is differentiate for the density of z under the correlations of Q, by
// the equations of vech.correlationValue. It leaves the derivatives in z in the matrix's border.
func (w *bandWorker) differentiateCorrelations(matrix, z []vec.Block, distances []float64) (sumWQ float64) {
	border := matrix[sym.Size(w.dim):][:w.dim]
	for i := range w.diagonal {
		element := matrix[sym.Size(i)+i]
		w.diagonal[i] = element
	}
	q, roots := vec.Flat(w.diagonal), vec.Flat(w.roots)
	w.variances = appendLive(w.variances, w.diagonal, len(distances))
	scaled, gs := vec.Flat(w.scaled), vec.Flat(border)
	vec.Sqrt(roots, q)
	vec.Mul(scaled, roots, vec.Flat(z))
	copy(gs, scaled)

	sumWQ = w.differentiate(matrix, distances)

	gq := scaled // s is not needed again
	vec.Mul(gq, scaled, gs)
	vec.Affine(gq, 0.5, 0.5, gq)
	vec.Div(gq, gq, q)
	for i := range w.scaled {
		element := &matrix[sym.Size(i)+i]
		for lane, slope := range &w.scaled[i] {
			element[lane] += slope
		}
	}
	vec.Mul(gs, gs, roots)
	return sumWQ
}

// takeLogDet returns Σ ln|R| = Σ ln|Q| − Σ ln q over the dates since its last call.
func (w *bandWorker) takeLogDet() float64 {
	logDet := vec.SumLog(w.pivots) - vec.SumLog(w.variances)
	w.pivots, w.variances = w.pivots[:0], w.variances[:0]
	return logDet
}

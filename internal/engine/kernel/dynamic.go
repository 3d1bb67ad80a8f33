package kernel

import (
	"github.com/crudevol/crudevol/internal/numeric/sym"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// dynamic is the Likelihood of DCC (Engle 2002), in blocks of eight dates that stay in the cache.
// With v = zz′, and for asymmetry the same of n = min(z, 0), its matrices are
//
//	Q[t] = v̄ + a·S[t] + g·Sₙ[t],   S[t+1] = v[t] − v̄ + b·S[t],   S[0] = 0
//
// and the scores come with the value. For the partial derivatives G in Q they are
//
//	∂ℓ/∂a = G·S,   ∂ℓ/∂b = G·(a·∂S/∂b + g·∂Sₙ/∂b),   ∂ℓ/∂g = G·Sₙ
//
// The sample is cut into stretches of equal length, and a block has one date of each of eight. Those
// eight are a band, and one worker's task. S is linear, so a quick first pass finds where it stands at the
// start of each stretch. How the sample is cut depends on its length alone.
type dynamic struct {
	*Radial
	loading
	general onDemand // for the scores in z

	x       []float64
	z, gz   [][]float64
	density vec.Density

	inputs     []*shockInput // z, and with asymmetry n
	stretchLen int
	bands      []*band
	workers    []*bandWorker
	scores     [][]float64 // in a, b and g

	// These are kept so that Value allocates nothing.
	loadTask, settleTask, sumTask, adjointTask, meansTask func(worker, i int)
}

// The places of DCC's parameters, of which g is there only with asymmetry.
const (
	atA = iota
	atB
	atG
)

// shockInput is a vector whose products drive Q.
type shockInput struct {
	weightAt int // the place of its parameter
	series   [][]float64
	gram     []float64 // the sums of its products, as a square
	mean     []float64 // their means, packed
}

// onDemand is the likelihood that a Vech describes. It takes much memory, so it is made only when it is needed.
type onDemand struct {
	Vech
	made    Likelihood
	current bool // whether it has had the arguments of the last Value
}

// at returns the likelihood, with its Value taken at the given arguments.
func (d *onDemand) at(x []float64, z [][]float64) Likelihood {
	if !d.current {
		d.value(x, z)
	}
	return d.made
}

func (d *onDemand) value(x []float64, z [][]float64) float64 {
	if d.made == nil {
		d.made = d.New()
	}
	d.current = true
	return d.made.Value(x, z)
}

// NewDynamicCorrelation returns a quicker form of general, which must describe DCC without pins.
// Its parameters are a, b, with asymmetry g, and then the distribution's.
func NewDynamicCorrelation(general Vech, asymmetric bool) Likelihood {
	const (
		manyAssets = 10   // with so many, blocks pay at any length, and in plain Go too
		minNumbers = 1500 // with fewer in z, all the general likelihood's series stay in the cache
		minPeriods = 200  // with fewer, joining the stretches costs more than they gain
	)
	large := general.Dim*general.Space.Len >= minNumbers && general.Space.Len >= minPeriods
	switch {
	case general.Dim >= manyAssets, general.Dim > 2 && large && vec.Instructions() != vec.Plain:
		return newDynamic(general, asymmetric)
	case general.Dim == 2 && !asymmetric:
		return &dynamicPair{general: onDemand{Vech: general}}
	default:
		return general.New()
	}
}

func newDynamic(general Vech, asymmetric bool) *dynamic {
	const (
		minStretchLen = 32 // below it, joining the stretches costs more than sharing them gains
		maxBands      = 16
	)
	dim, space := general.Dim, general.Space
	k := &dynamic{Radial: NewRadial(general.Family, dim, space), general: onDemand{Vech: general}}
	k.loadTask = k.loadBand
	k.settleTask, k.sumTask = k.settleBand, k.sumBand
	k.adjointTask, k.meansTask = k.adjointBand, k.meansAdjoint
	k.inputs = []*shockInput{newShockInput(atA, dim)}
	if asymmetric {
		negative := newShockInput(atG, dim)
		negative.series = space.Rows(dim)
		k.inputs = append(k.inputs, negative)
	}
	k.scores = space.Rows(len(k.inputs) + 1)

	bands := 1
	for bands < maxBands && 2*bands*blockLen*minStretchLen <= space.Len {
		bands *= 2
	}
	k.stretchLen = (space.Len + bands*blockLen - 1) / (bands * blockLen)
	for i := range bands {
		k.bands = append(k.bands, k.newBand(i))
	}
	return k
}

func newShockInput(weightAt, dim int) *shockInput {
	return &shockInput{weightAt: weightAt, gram: make([]float64, dim*dim), mean: make([]float64, sym.Size(dim))}
}

func (in *shockInput) setMean() {
	dim := len(in.series)
	vec.Gram(in.gram, in.series)
	for i := range dim {
		vec.Affine(sym.Row(in.mean, i), 0, 1/float64(len(in.series[0])), in.gram[i*dim:])
	}
}

// load sets the inputs from z, and copies them into the bands.
func (k *dynamic) load() {
	k.inputs[0].series = k.z
	for _, negative := range k.inputs[1:] {
		for i, v := range k.z {
			keepWhereNegative(negative.series[i], v, v)
		}
	}
	for _, in := range k.inputs {
		in.setMean()
	}
	k.space.Each(len(k.bands), k.loadTask)
}

func (k *dynamic) Value(x []float64, z [][]float64) float64 {
	k.x, k.z = x, z
	k.general.current = false
	k.density = k.constants(x)
	if k.needsLoading() {
		k.load()
	}
	for len(k.workers) < min(max(k.space.Workers, 1), len(k.bands)) {
		k.workers = append(k.workers, k.newBandWorker())
	}

	k.space.Each(len(k.bands), k.settleTask)
	for i := range k.inputs {
		k.joinStretches(i)
	}
	k.space.Each(len(k.bands), k.sumTask)

	var total chunkSums
	for _, b := range k.bands {
		total.wq += b.sums.wq
		total.logDet += b.sums.logDet
	}
	return k.sum(total.wq) - total.logDet/2
}

// joinStretches turns where the sums of input i end in each stretch, had they begun it at zero, into
// where they do begin it. Over a stretch of L periods, S and D = ∂S/∂b move to
//
//	S′ = end + bᴸ·S,   D′ = end + bᴸ·D + L·bᴸ⁻¹·S
func (k *dynamic) joinStretches(i int) {
	decay, decaySlope := vec.Decay(k.x[atB], k.stretchLen)
	for m := range k.inputs[i].mean {
		var s, ds float64
		for _, b := range k.bands {
			sums, slopes := &b.shocks[i].S[m], &b.shocks[i].DS[m]
			for lane := range sums {
				end, endSlope := sums[lane], slopes[lane]
				sums[lane], slopes[lane] = s, ds
				s, ds = end+decay*s, endSlope+decay*ds+decaySlope*s
			}
		}
	}
}

func (k *dynamic) Gradient(grad []float64, gz [][]float64) {
	k.Radial.Gradient(grad)
	for p, score := range k.scores {
		grad[p] = vec.Sum(score)
	}
	if gz != nil {
		k.adjoint(gz)
	}
}

func (k *dynamic) Score(dst []float64, param int, dz [][]float64) {
	switch {
	case dz != nil:
		k.general.at(k.x, k.z).Score(dst, param, dz)
	case LocalIndex(param, 0, len(k.scores)) != NoParam:
		copy(dst, k.scores[param])
	default:
		k.Radial.Score(dst, param, len(k.x))
	}
}

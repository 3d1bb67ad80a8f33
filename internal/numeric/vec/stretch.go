package vec

import (
	"math"
	"sync"
	"unsafe"
)

// TakesStretches reports whether a sample of n periods is to be taken in stretches. They need the
// assembly, and in a short sample joining them costs more than they gain.
func TakesStretches(n int) bool {
	const minPeriods = 200 // the kernels need 64, so that only the last stretch has padding
	return level != Plain && n >= minPeriods
}

// stretches is one or two series, each cut into eight stretches of equal length that lie side by side:
// step t is a Block with period t of each. A recursion then runs through eight parts of the sample at
// once, and carries its derivatives with it, so that a likelihood and its gradient need no memory
// but the data. If the recursion is linear, a quick pass from zero finds where each stretch begins.
//
// Only the last stretch may be short. What the kernels make of its padding is discarded.
type stretches struct {
	periods int
	series  [2][]Block
	frame   *stretchFrame
}

// stretchFrame is what the assembly keeps from one call to the next, in this order.
type stretchFrame struct {
	states [maxStates]Block
	sums   stretchSums
}

// stretchSums are each stretch's sums.
type stretchSums struct {
	slopes [GARCHShape]Block
	terms  [4]Block // as in a DensitySums
	excess Block    // Π (1 + q/Offset) − 1

	// The product of the variances or determinants is fraction·2^exponent. signs is negative if any was.
	fraction, exponent, signs Block
}

const maxStates = 12

// stretchPass is a kernel. It takes the lanes of one vector, from the given one on, through the steps of y0.
type stretchPass func(y0, y1 []float64, in, frame, scores *float64, lane int)

// Terms are the sums over the periods that a log density and its derivatives in the distribution's
// parameters are linear in.
type Terms struct {
	Periods float64
	Log     float64 // Σ ln(1 + q/Offset), unless the density is normal
	DensitySums

	LogDet float64 // Σ ln h, or of the determinants; NaN if one is not positive, or they are extreme
}

// TermWeights has a weight for each of the Terms but LogDet. The assembly reads them in this order.
type TermWeights struct{ Const, Log, Weighted, G, GZ, GU float64 }

// ShapeWeights gives the derivative of the log density in each of the distribution's parameters.
// Only the first may have a weight for Log.
type ShapeWeights [2]TermWeights

// Of returns the weighted sum of the terms.
func (w *TermWeights) Of(t *Terms) float64 {
	return w.Const*t.Periods + w.Log*t.Log + w.Weighted*t.Weighted + w.G*t.G + w.GZ*t.GZ + w.GU*t.GU
}

func newStretches(space *Space, count int) stretches {
	s := stretches{periods: space.Len, frame: new(stretchFrame)}
	s.series[0] = space.Blocks()
	s.series[1] = s.series[0]
	if count > 1 {
		s.series[1] = space.Blocks()
	}
	return s
}

// steps returns the length of a stretch, and wholeSteps that of the last.
func (s *stretches) steps() int      { return len(s.series[0]) }
func (s *stretches) wholeSteps() int { return s.periods - (blockLen-1)*s.steps() }

// load copies y into series i.
func (s *stretches) load(i int, y []float64) {
	n, whole := s.steps(), s.wholeSteps()
	blocks := s.series[i][:whole]
	y0, y1, y2, y3 := y[:whole], y[n:][:whole], y[2*n:][:whole], y[3*n:][:whole]
	y4, y5, y6, y7 := y[4*n:][:whole], y[5*n:][:whole], y[6*n:][:whole], y[7*n:][:whole]
	for t := range blocks {
		b := &blocks[t]
		b[0], b[1], b[2], b[3] = y0[t], y1[t], y2[t], y3[t]
		b[4], b[5], b[6], b[7] = y4[t], y5[t], y6[t], y7[t]
	}
	for t := whole; t < n; t++ {
		for lane := range blockLen - 1 {
			s.series[i][t][lane] = y[lane*n+t]
		}
	}
}

// run takes every lane through some steps. scores may be nil for a pass that stores none.
func (s *stretches) run(pass stretchPass, in, scores *float64, from, to int) {
	y0, y1 := Flat(s.series[0][from:to]), Flat(s.series[1][from:to])
	for lane := 0; lane < blockLen; lane += blockLanes() {
		pass(y0, y1, in, &s.frame.states[0][0], scores, lane)
	}
}

// settle runs a pass whose states decay by b through the end of each stretch, as far back as matters.
func (s *stretches) settle(pass stretchPass, in *float64, b float64) {
	const margin = 2 // for the derivative in b, which lags
	from := 0
	if decay, _ := Decay(b, s.steps()); decay == 0 {
		reach := margin + int(math.Log(negligible)/math.Log(math.Abs(b)))
		from = max(s.steps()-reach, 0)
	}
	s.run(pass, in, nil, from, s.steps())
}

// join turns where a state ends in each stretch, had it begun at zero, into where it does begin, which for
// the first stretch is given. decay is the weight of a stretch's beginning in its end.
func (b *Block) join(first, decay float64) {
	for lane, end := range b {
		b[lane] = first
		first = end + decay*first
	}
}

// joinSlope is join for the derivative of a joined state in a parameter that moves its decay by decaySlope.
func (b *Block) joinSlope(first, decay, decaySlope float64, state *Block) {
	for lane, end := range b {
		b[lane] = first
		first = (end + decaySlope*state[lane]) + decay*first
	}
}

func (b *Block) sum() float64 {
	return ((b[0] + b[1]) + (b[2] + b[3])) + ((b[4] + b[5]) + (b[6] + b[7]))
}

// sum runs a pass that adds to the frame's sums through the whole sample, and returns the terms.
func (s *stretches) sum(pass stretchPass, in *float64) Terms {
	// An excess is taken into the sum of logarithms before a chunk of steps could make it overflow.
	const chunk, maxExcess = 192, 0x1p200

	sums := &s.frame.sums
	*sums = stretchSums{fraction: Block{1, 1, 1, 1, 1, 1, 1, 1}}
	terms := Terms{Periods: float64(s.periods)}
	whole := s.wholeSteps()
	for from := 0; from < whole; from += chunk {
		s.run(pass, in, nil, from, min(from+chunk, whole))
		terms.Log += sums.excess.takeLogsAbove(maxExcess)
	}
	if whole < s.steps() {
		s.sumPadded(pass, in)
	}

	terms.Log += sums.excess.takeLogsAbove(0)
	terms.Weighted, terms.G = sums.terms[0].sum(), sums.terms[1].sum()
	terms.GZ, terms.GU = sums.terms[2].sum(), sums.terms[3].sum()
	terms.LogDet = sums.logDet()
	return terms
}

// sumPadded runs the steps at which the last stretch has ended, and leaves its sums as they were.
func (s *stretches) sumPadded(pass stretchPass, in *float64) {
	const count, last = unsafe.Sizeof(stretchSums{}) / unsafe.Sizeof(Block{}), blockLen - 1
	sums := (*[count]Block)(unsafe.Pointer(&s.frame.sums))
	var kept [count]float64
	for i := range kept {
		kept[i] = sums[i][last]
	}
	s.run(pass, in, nil, s.wholeSteps(), s.steps())
	for i, sum := range kept {
		sums[i][last] = sum
	}
}

// takeLogsAbove returns Σ ln(1 + x) over the lanes that are not within ±limit, and clears them.
func (b *Block) takeLogsAbove(limit float64) (sum float64) {
	for lane, x := range b {
		if !(math.Abs(x) <= limit) {
			sum += math.Log1p(x)
			b[lane] = 0
		}
	}
	return sum
}

func (s *stretchSums) logDet() float64 {
	fraction := 1.0
	var signs uint64
	for lane, f := range &s.fraction {
		fraction *= f
		signs |= signBit(s.signs[lane])
	}
	exponent := s.exponent.sum()
	if signs != 0 || math.IsInf(exponent, 0) {
		return math.NaN()
	}
	return math.Log(fraction) + math.Ln2*exponent
}

// scoreChunk is where a pass stores the scores of some steps, which stay in the first level of the cache.
type scoreChunk [GARCHParams][scoreSteps]Block

const scoreSteps = 48

var scoreChunks = sync.Pool{New: func() any { return new(scoreChunk) }}

// scores runs a pass that stores scores, and puts some of its rows into dst, in the order of the periods.
func (s *stretches) scores(pass stretchPass, in *float64, rows []int, dst [][]float64) {
	chunk := scoreChunks.Get().(*scoreChunk)
	defer scoreChunks.Put(chunk)
	for from := 0; from < s.steps(); from += scoreSteps {
		to := min(from+scoreSteps, s.steps())
		s.run(pass, in, &chunk[0][0][0], from, to)
		for i, row := range rows {
			s.unload(dst[i], chunk[row][:to-from], from)
		}
	}
}

// unload is the inverse of load, for the steps from the given one on.
func (s *stretches) unload(dst []float64, blocks []Block, from int) {
	n := s.steps()
	whole := min(max(s.wholeSteps()-from, 0), len(blocks))
	if whole > 0 {
		y := dst[from:]
		y0, y1, y2, y3 := y[:whole], y[n:][:whole], y[2*n:][:whole], y[3*n:][:whole]
		y4, y5, y6, y7 := y[4*n:][:whole], y[5*n:][:whole], y[6*n:][:whole], y[7*n:][:whole]
		for t := range blocks[:whole] {
			b := &blocks[t]
			y0[t], y1[t], y2[t], y3[t] = b[0], b[1], b[2], b[3]
			y4[t], y5[t], y6[t], y7[t] = b[4], b[5], b[6], b[7]
		}
	}
	for t := whole; t < len(blocks); t++ {
		for lane, v := range blocks[t][:blockLen-1] {
			dst[lane*n+from+t] = v
		}
	}
}

// gram runs a pass that stores scores, and stores the Gram matrix of some of its rows.
func (s *stretches) gram(pass stretchPass, in *float64, rows []int, dst []float64) {
	chunk := scoreChunks.Get().(*scoreChunk)
	defer scoreChunks.Put(chunk)
	var series [GARCHParams][]float64
	clear(dst[:len(rows)*len(rows)])
	for from := 0; from < s.steps(); from += scoreSteps {
		to := min(from+scoreSteps, s.steps())
		s.run(pass, in, &chunk[0][0][0], from, to)
		for i, row := range rows {
			for t := max(from, s.wholeSteps()); t < to; t++ {
				chunk[row][t-from][blockLen-1] = 0
			}
			series[i] = Flat(chunk[row][:to-from])
		}
		AddGram(dst, series[:len(rows)])
	}
}

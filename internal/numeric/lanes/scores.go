package lanes

import "sync"

// scoreChunk is where a pass stores the scores of some steps, which stay in the first level of the cache.
type scoreChunk [maxParams][scoreSteps]Vector

const scoreSteps = 48

var scoreChunks = sync.Pool{New: func() any { return new(scoreChunk) }}

// Scores stores in dst[k][t] the derivative of period t's term in x[k].
func (r *StretchRun) Scores(x []float64, dst [][]float64) {
	p := &r.kernel.scores
	r.begin(p, x)
	defer r.end()
	chunk := scoreChunks.Get().(*scoreChunk)
	defer scoreChunks.Put(chunk)
	for i := range r.cursor.ownSlopes {
		r.cursor.ownSlopes[i] = chunk[i][:]
	}

	r.untilJoined(p, func() {
		for lane := 0; lane < MaxWidth; lane += widths[r.level] {
			if r.inTurn() {
				r.handOn(p, lane)
			}
			for from := 0; from < r.stepsOf(lane); from += scoreSteps {
				r.run(p.main, lane, from, min(from+scoreSteps, r.stepsOf(lane)))
				r.unload(dst, lane, from)
			}
		}
	})
}

// unload copies a chunk of scores that begins at a step, for the register that begins with the first lane.
func (r *StretchRun) unload(dst [][]float64, first, from int) {
	for lane := first; lane < first+widths[r.level]; lane++ {
		to := min(from+scoreSteps, r.stepsOf(lane))
		if to <= from {
			continue
		}
		for k, scores := range dst {
			copyLane(scores[lane*r.cursor.steps:][from:to], r.cursor.ownSlopes[r.places[k]], lane)
		}
	}
}

func copyLane(dst []float64, src []Vector, lane int) {
	src, lane = src[:len(dst)], lane&(MaxWidth-1)
	for t := range dst {
		dst[t] = src[t][lane]
	}
}

package lanes

import (
	"sync"
	"unsafe"

	"github.com/crudevol/crudevol/internal/numeric/sym"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// Stretched is a generated recursion that is evaluated at one point. The sample is cut into eight
// stretches of equal length, of which only the last may be short, and they are run side by side. Each
// state carries its derivatives forwards, so the gradient and the Hessian need no memory but the data.
// The cut depends on the sample's length alone.
type Stretched struct {
	name                  string
	params, known, shared int // how many of each

	value, gradient       plan
	hessian, scores, gram plan // which a kernel that is no likelihood lacks
}

// plan is how to get one kind of result.
type plan struct {
	setup  func(c *cursor, x []float64) // fills in what does not vary, and a nonlinear recursion's first states
	stages []stage                      // find where the states stand at the start of each stretch
	main   *loop
	finish func(c *cursor, x, grad, matrix []float64) float64

	// In the frame so many sums follow the states, and so many of the last are products.
	sums, products int
}

// loop takes the lanes of one register through some periods, at each level of instructions.
type loop [levels]func(*cursor)

// stretchFrame holds the states, the sums and what does not vary.
type stretchFrame [256]Vector

// workspace is the memory that an evaluation borrows. It is large enough to begin on a line of the cache.
type workspace struct {
	frame  stretchFrame
	starts [maxStates]Vector            // a copy of the states
	kept   [len(stretchFrame{})]float64 // one lane of the sums
}

var workspaces = sync.Pool{New: func() any { return new(workspace) }}

// The limits on the size of a Stretched.
const (
	maxParams = 9
	maxKnown  = 3
	maxShared = 2
	maxStates = 48
)

// stretchedKernels lists them all, for the tests.
var stretchedKernels []*Stretched

func registerStretched(k *Stretched) *Stretched {
	stretchedKernels = append(stretchedKernels, k)
	return k
}

// StretchRun is a Stretched with its data. It is not safe for concurrent use.
type StretchRun struct {
	kernel *Stretched
	level  vec.Level
	places []int
	cursor cursor
	work   *workspace          // during an evaluation
	series [maxShared][]Vector // element t has period t of each stretch

	// The cursor points into these.
	known  [maxKnown]float64
	window [maxShared][]Vector
	rows   [maxParams][]Vector

	// These are in the kernel's own parameters.
	x, grad [maxParams]float64
	matrix  [maxParams * (maxParams + 1) / 2]float64 // packed
}

// New returns a run of the kernel for series of the space's length, which must be at least 9. places
// gives the position of each of the caller's parameters among the kernel's, and the others are held at zero.
func (k *Stretched) New(space *vec.Space, places []int) *StretchRun {
	const minPeriods = MaxWidth * MaxWidth // with fewer, more stretches than the last could be short
	level := vec.Instructions()
	if space.Len < minPeriods {
		level = vec.Plain
	}
	return k.newAt(level, space, places)
}

func (k *Stretched) newAt(level vec.Level, space *vec.Space, places []int) *StretchRun {
	r := &StretchRun{kernel: k, level: level, places: places}
	for i := range k.shared {
		blocks := space.Blocks()
		r.series[i] = unsafe.Slice((*Vector)(&blocks[0]), len(blocks))
	}
	r.cursor = cursor{
		known:     r.known[:k.known],
		own:       r.window[:k.shared],
		ownSlopes: r.rows[:k.params],
		length:    space.Len,
		steps:     len(r.series[0]),
		stretches: MaxWidth,
	}
	if r.inTurn() {
		r.cursor.stretches = 1
	}
	return r
}

// Load copies the data, which have no own series.
func (r *StretchRun) Load(data Data) {
	copy(r.cursor.known, data.Known)
	for i, y := range data.Shared {
		cut(r.series[i], y)
	}
}

// Eval returns the sum at x. Unless they are nil it stores the gradient in grad, and the
// Hessian, row by row, in hessian.
func (r *StretchRun) Eval(x, grad, hessian []float64) float64 {
	p := &r.kernel.value
	switch {
	case hessian != nil:
		p = &r.kernel.hessian
	case grad != nil:
		p = &r.kernel.gradient
	}
	value := r.total(p, x)
	for i := range grad {
		grad[i] = r.grad[r.places[i]]
	}
	if hessian != nil {
		r.unpack(hessian)
	}
	return value
}

// GramOfScores stores the sum of the outer products of the periods' scores in the square matrix dst.
func (r *StretchRun) GramOfScores(x, dst []float64) {
	r.total(&r.kernel.gram, x)
	r.unpack(dst)
}

// total carries out a plan that sums over the periods.
func (r *StretchRun) total(p *plan, x []float64) float64 {
	r.begin(p, x)
	defer r.end()
	r.untilJoined(p, func() { r.sum(p, p.main) })
	return p.finish(&r.cursor, r.x[:], r.grad[:], r.matrix[:])
}

// unpack stores the caller's rows and columns of the last matrix.
func (r *StretchRun) unpack(dst []float64) {
	for i, row := range r.places {
		for j, column := range r.places {
			dst[i*len(r.places)+j] = r.matrix[sym.Index(row, column)]
		}
	}
}

// begin borrows a workspace, and sets it up for the point x.
func (r *StretchRun) begin(p *plan, x []float64) {
	for i, place := range r.places {
		r.x[place] = x[i]
	}
	r.work = workspaces.Get().(*workspace)
	r.cursor.frame = r.work.frame[:]
	p.setup(&r.cursor, r.x[:])
	r.settle(p)
}

func (r *StretchRun) end() {
	workspaces.Put(r.work)
	r.work = nil
}

// inTurn reports whether the stretches are run one after another, each from where the last ended.
func (r *StretchRun) inTurn() bool { return r.level == vec.Plain }

// stepsOf returns the number of periods in a stretch.
func (r *StretchRun) stepsOf(lane int) int {
	c := &r.cursor
	return min(max(c.length-lane*c.steps, 0), c.steps)
}

// states returns the part of the frame that holds a plan's states.
func (r *StretchRun) states(p *plan) []Vector {
	return r.cursor.frame[:p.stages[len(p.stages)-1].states]
}

// run takes the lanes of the register that begins with the given one through some steps.
func (r *StretchRun) run(l *loop, lane, from, to int) {
	c := &r.cursor
	if from >= to {
		return
	}
	for i := range c.own {
		c.own[i] = r.series[i][from:to]
	}
	c.lane, c.periods = lane, to-from
	c.frameStart, c.ownOffset = &c.frame[0][lane], lane*numberBytes
	l[r.level](c)
}

// runAll is run for every lane.
func (r *StretchRun) runAll(l *loop, from, to int) {
	for lane := 0; lane < MaxWidth; lane += widths[r.level] {
		r.run(l, lane, from, to)
	}
}

// handOn starts a stretch's states from the end of the one before.
func (r *StretchRun) handOn(p *plan, lane int) {
	if lane == 0 {
		return
	}
	states := r.states(p)
	for i := range states {
		states[i][lane] = states[i][lane-1]
	}
}

// sum runs a loop that adds to the plan's sums through the whole sample.
func (r *StretchRun) sum(p *plan, l *loop) {
	sums := r.cursor.frame[len(r.states(p)):][:p.sums]
	clear(sums)
	for i := range p.products {
		sums[len(sums)-1-i].fill(1)
	}
	if r.inTurn() {
		for lane := range MaxWidth {
			r.handOn(p, lane)
			r.run(l, lane, 0, r.stepsOf(lane))
		}
		return
	}

	// What the last stretch adds after its end is taken back.
	const last = MaxWidth - 1
	r.runAll(l, 0, r.stepsOf(last))
	kept := &r.work.kept
	for i := range sums {
		kept[i] = sums[i][last]
	}
	r.runAll(l, r.stepsOf(last), r.cursor.steps)
	for i := range sums {
		sums[i][last] = kept[i]
	}
}

// cut copies y into stretches of len(dst) periods.
func cut(dst []Vector, y []float64) {
	n := len(dst)
	whole := max(len(y)-(MaxWidth-1)*n, 0) // the steps at which every stretch has a period
	if whole > 0 {
		y0, y1, y2, y3 := y[:whole], y[n:][:whole], y[2*n:][:whole], y[3*n:][:whole]
		y4, y5, y6, y7 := y[4*n:][:whole], y[5*n:][:whole], y[6*n:][:whole], y[7*n:][:whole]
		for t := range dst[:whole] {
			v := &dst[t]
			v[0], v[1], v[2], v[3] = y0[t], y1[t], y2[t], y3[t]
			v[4], v[5], v[6], v[7] = y4[t], y5[t], y6[t], y7[t]
		}
	}
	clear(dst[whole:])
	for t := whole; t < n; t++ {
		for lane := 0; lane*n+t < len(y); lane++ {
			dst[t][lane] = y[lane*n+t]
		}
	}
}

// Package lanes evaluates a recursion's sum over the periods, with its derivatives. A recursion must
// wait for each period before the next, so eight take little longer than one if each has a lane of
// the processor's vector registers.
//
// A [Kernel] has a point in each lane. A lane's result depends neither on which lane it is nor on what
// the others hold. A [Stretched] takes one point, and has a stretch of the sample in each lane.
//
// The files named *_gen* are written from the formulas in internal/cmd/asmgen/lanegen.
package lanes

//go:generate go run -C ../../cmd/asmgen ./lanegen

import (
	"fmt"
	"sync"
	"unsafe"

	"github.com/crudevol/crudevol/internal/numeric/vec"
)

const (
	// MaxWidth is the most points that [Run.Eval] takes.
	MaxWidth = 8

	numberBytes = 8
	levels      = vec.AVX512 + 1

	// tapeCap is how many numbers of the forward pass are saved at a time. A sample that needs
	// more is taken in blocks, and the forward pass of all but the last is run twice.
	tapeCap = 1 << 18
)

// Vector holds a number for each lane.
type Vector [MaxWidth]float64

var widths = [levels]int{vec.Plain: 1, vec.AVX2: 4, vec.AVX512: MaxWidth}

// Width returns how many points this processor evaluates in the time of one: 8, 4 or, in plain Go, 1.
func Width() int { return widths[vec.Instructions()] }

// Kernel is a generated recursion.
type Kernel struct {
	name                               string
	params, known, shared, own, states int // how many of each; the states come first in the frame
	frameLen, tapeLen                  int

	setup  func(c *cursor, x []float64)
	finish func(c *cursor, x, grad []float64) float64
	loops  [levels]loops
}

type loops struct{ forward, backward func(*cursor) }

// kernels lists them all, for the tests.
var kernels []*Kernel

func register(k *Kernel) *Kernel {
	kernels = append(kernels, k)
	return k
}

// cursor tells the generated code what to work on.
type cursor struct {
	frame          []Vector // the states, the running sums and the values that do not vary
	tape           []float64
	known          []float64
	shared         [][]float64
	own, ownSlopes [][]Vector
	length         int // of the series

	// A kernel in stretches has so many periods in each, and finds the starts of so many by a join.
	steps, stretches int

	lane    int // the first of those in a register
	first   int // the period that a loop begins with, which for the backward one is the last of the block
	periods int // in the block

	// The same for the assembly: the lane's address in the frame, the first period's on the
	// tape, and the bytes before both in an own series.
	frameStart, tapeStart *float64
	ownOffset             int
}

// Data is what a kernel reads besides the points, in the order that its formulas ask for it.
type Data struct {
	Known  []float64   // numbers that all lanes share
	Shared [][]float64 // series that all lanes share
	Own    [][]Vector  // series that each lane has its own of, which may be changed between calls
}

// Run is a kernel with its data and scratch space. It is not safe for concurrent use.
type Run struct {
	// OwnSlopes holds, after Eval, the derivative in each element of each own series.
	OwnSlopes [][]Vector

	kernel      *Kernel
	level       vec.Level
	cursor      cursor
	blockLen    int
	checkpoints []Vector // the states at the start of each block
}

// New returns a run of the kernel. It panics if the data are not those that the kernel reads.
func (k *Kernel) New(data Data) *Run { return k.newAt(vec.Instructions(), data) }

func (k *Kernel) newAt(level vec.Level, data Data) *Run {
	length := k.lengthOf(data)
	r := &Run{kernel: k, level: level, blockLen: tapeCap / (max(k.tapeLen, 1) * widths[level])}
	for range k.own {
		r.OwnSlopes = append(r.OwnSlopes, NewSeries(length))
	}
	r.cursor = cursor{
		frame:     NewSeries(k.frameLen),
		known:     data.Known,
		shared:    data.Shared,
		own:       data.Own,
		ownSlopes: r.OwnSlopes,
		length:    length,
	}
	return r
}

// lengthOf returns the number of periods, having checked all that the assembly takes on trust.
func (k *Kernel) lengthOf(data Data) int {
	var lengths []int
	for _, series := range data.Shared {
		lengths = append(lengths, len(series))
	}
	for _, series := range data.Own {
		lengths = append(lengths, len(series))
	}
	fits := len(data.Known) == k.known && len(data.Shared) == k.shared && len(data.Own) == k.own
	for _, length := range lengths {
		fits = fits && length == lengths[0]
	}
	if !fits {
		panic(fmt.Sprintf("lanes: %s takes %d known numbers, and %d shared and %d own series of one length",
			k.name, k.known, k.shared, k.own))
	}
	return lengths[0]
}

// NewSeries returns n vectors of zeros, each in one line of the cache.
func NewSeries(n int) []Vector {
	numbers := make([]float64, (n+1)*MaxWidth)
	past := int(uintptr(unsafe.Pointer(&numbers[0])) / numberBytes % MaxWidth)
	return unsafe.Slice((*Vector)(numbers[(MaxWidth-past)%MaxWidth:]), n)
}

// tapes holds tapes between evaluations. They are large enough to begin on a page.
var tapes = sync.Pool{New: func() any { return new([tapeCap]float64) }}

// Eval stores the sum at each of up to MaxWidth points x in values, and its gradient in grad.
// Point i is in lane i of the own series.
func (r *Run) Eval(x, grad [][]float64, values []float64) {
	k, c := r.kernel, &r.cursor
	clear(c.frame)
	for c.lane = range x {
		k.setup(c, x[c.lane])
	}

	tape := tapes.Get().(*[tapeCap]float64)
	c.tape = tape[:]
	for c.lane = 0; c.lane < len(x); c.lane += widths[r.level] {
		r.pass()
	}
	c.tape, c.tapeStart = nil, nil
	tapes.Put(tape)

	for c.lane = range x {
		values[c.lane] = k.finish(c, x[c.lane], grad[c.lane])
	}
}

// pass runs both loops for the lanes of one register. Blocks are counted from the end, so that
// the short one is among those that are run twice.
func (r *Run) pass() {
	states := r.cursor.frame[:r.kernel.states]
	last := (r.cursor.length+r.blockLen-1)/r.blockLen - 1

	r.checkpoints = r.checkpoints[:0]
	for block := last; block > 0; block-- {
		r.checkpoints = append(r.checkpoints, states...)
		r.forward(block)
	}
	for block := 0; block <= last; block++ {
		if block > 0 {
			copy(states, r.checkpoints[(last-block)*len(states):])
		}
		r.forward(block)
		r.backward()
	}
}

func (r *Run) forward(block int) {
	c := &r.cursor
	end := c.length - block*r.blockLen
	c.periods = min(r.blockLen, end)
	r.aim(end-c.periods, 0)
	r.kernel.loops[r.level].forward(c)
}

// backward goes back over the block that forward has just saved.
func (r *Run) backward() {
	c := &r.cursor
	r.aim(c.first+c.periods-1, c.periods-1)
	r.kernel.loops[r.level].backward(c)
}

// aim points the cursor at a period, which has the given position on the tape.
func (r *Run) aim(period, position int) {
	c := &r.cursor
	c.first = period
	c.frameStart = &c.frame[0][c.lane]
	c.tapeStart = &c.tape[position*r.kernel.tapeLen*widths[r.level]]
	c.ownOffset = (period*MaxWidth + c.lane) * numberBytes
}

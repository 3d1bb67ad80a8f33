package formula

import "math"

// place is where a value is kept.
type place struct {
	area  area
	index int
}

type area int

const (
	nowhere    area = iota
	inParams        // the point x
	inGradient      // its gradient
	inKnown         // the numbers that all lanes share
	inPeriods       // the number of periods
	inResult        // what the last pass returns
	inFrame         // a vector for each state, running sum and value that does not change
	inShared        // a series that all lanes share
	inOwn           // a series that each lane has its own of
	inOwnSlope      // the derivatives in that
	inTape          // what the forward pass saves of each period for the backward one

	// Only kernels in stretches have these.
	inMatrix  // the Hessian or the products of the scores, packed
	inSteps   // the number of periods in a stretch
	inScalars // what a join keeps from one stretch to the next
	inTotal   // the sum over the lanes of a vector of the frame
	inAverage // that over the number of periods
	inProduct // their product
	inExcess  // the product of one plus each, less one
)

// Recursion describes a sum over periods. Inputs of each kind are numbered in the order that they
// are asked for. Build one recursion at a time.
type Recursion struct {
	name, doc string
	first     int // the id of its first node

	params, own    []Value
	known, shared  int
	states         []*State
	terms          []term
	averages       []average
	typicalDecay   Value
	kept           map[Value]bool
	slots          int // of the frame
	invariants     []Value
	invariantPlace map[Value]place
}

// term is weight·Σ value.
type term struct{ weight, value Value }

// average is the mean of a value over the periods.
type average struct{ of, result Value }

// State is a number that one period hands to the next.
type State struct {
	Now  Value // in this period
	Next Value // in the next, which the caller must set

	start Value
}

// New begins the kernel that package lanes will export by the given name, with the
// given doc comment.
func New(name, doc string) *Recursion {
	return &Recursion{
		name:           name,
		doc:            doc,
		first:          len(nodes),
		kept:           map[Value]bool{},
		invariantPlace: map[Value]place{},
	}
}

// fixedInput returns an input that is the same in every period.
func fixedInput(at place) Value {
	v := fresh(key{op: opInput})
	v.place = at
	return v
}

func varyingInput(at place) Value {
	v := fixedInput(at)
	v.varies = true
	return v
}

func (r *Recursion) newSlot() place {
	r.slots++
	return place{area: inFrame, index: r.slots - 1}
}

// Param returns the next element of each lane's point. The kernel finds the derivative in it.
func (r *Recursion) Param() Value {
	v := fixedInput(place{area: inParams, index: len(r.params)})
	v.active = true
	r.params = append(r.params, v)
	return v
}

// Params returns the next n elements of the point.
func (r *Recursion) Params(n int) []Value { return Several(n, r.Param) }

// Known returns the next number that all lanes share, such as a moment of the sample.
func (r *Recursion) Known() Value {
	r.known++
	return fixedInput(place{area: inKnown, index: r.known - 1})
}

// Shared returns this period's element of the next series that all lanes share.
func (r *Recursion) Shared() Value {
	r.shared++
	return varyingInput(place{area: inShared, index: r.shared - 1})
}

// Own returns this period's element of the next series that each lane has its own of. The
// kernel finds the derivative in each element.
func (r *Recursion) Own() Value {
	v := varyingInput(place{area: inOwn, index: len(r.own)})
	v.active = true
	r.own = append(r.own, v)
	return v
}

// Several returns the results of n calls of next.
func Several(n int, next func() Value) []Value {
	values := make([]Value, n)
	for i := range values {
		values[i] = next()
	}
	return values
}

// State returns a state with the given value in the first period.
func (r *Recursion) State(start Value) *State {
	if start.varies {
		panic("formula: a state of " + r.name + " starts from a value that changes from period to period")
	}
	s := &State{Now: varyingInput(r.newSlot()), start: start}
	s.Now.active = true
	r.states = append(r.states, s)
	return s
}

// Average returns the mean of v over the periods, for the start of a state that comes after those
// that v depends on. Only a linear recursion in stretches can have one.
func (r *Recursion) Average(v Value) Value {
	result := fixedInput(place{})
	result.active = true
	r.averages = append(r.averages, average{of: v, result: result})
	return result
}

// TypicalDecay says about what share of an error in a state is left one period later. A nonlinear
// recursion in stretches needs that, though only its speed depends on it.
func (r *Recursion) TypicalDecay(share Value) { r.typicalDecay = share }

// Sum adds weight·Σ value to the kernel's result. The weight must not change from period to
// period, and the value need not. If the value is a [Log] or a [Log1p], the kernel multiplies
// the arguments and takes one logarithm at the end, so give each logarithm a Sum of its own.
func (r *Recursion) Sum(weight, value Value) {
	if weight.varies {
		panic("formula: a weight of " + r.name + " changes from period to period")
	}
	r.terms = append(r.terms, term{weight: weight, value: value})
}

// Keep makes the forward pass save v for the backward one, and returns it. The states are saved
// anyway, as are the quotients, roots, powers and logarithms that lead to them. All else is
// computed again.
func (r *Recursion) Keep(v Value) Value {
	r.kept[bare(v)] = true
	return v
}

// assignment stores a value.
type assignment struct {
	to    place
	value Value
}

// runningSum is how a term is summed.
type runningSum struct {
	starts, updates []assignment
	total           Value // after the last period
}

func (r *Recursion) newRunningSum(value Value) runningSum {
	value = bare(value)
	if !value.varies {
		return runningSum{total: Mul(fixedInput(place{area: inPeriods}), value)}
	}
	if value.op == opLog || value.op == opLog1p {
		return r.newRunningProduct(value)
	}
	sum := r.newSlot()
	return runningSum{
		updates: []assignment{{to: sum, value: Add(varyingInput(sum), value)}},
		total:   fixedInput(sum),
	}
}

// newRunningProduct sums logarithms by keeping the product of their arguments as a fraction and a
// power of two. For ln(1 + x) it keeps the fraction less one, which loses nothing if every x is small.
func (r *Recursion) newRunningProduct(logarithm Value) runningSum {
	fraction, exponent := r.newSlot(), r.newSlot()
	last, x := varyingInput(fraction), logarithm.a

	var sum runningSum
	var next, power Value
	if logarithm.op == opLog {
		sum.starts = []assignment{{to: fraction, value: Const(1)}}
		product := Mul(last, x)
		next, power = unary(opFraction, product), unary(opExponent, product)
	} else {
		next, power = splitExcess(MulAdd(last, x, Add(last, x)))
	}
	sum.updates = []assignment{{to: fraction, value: next}, {to: exponent, value: Add(varyingInput(exponent), power)}}
	sum.total = MulAdd(Const(math.Ln2), fixedInput(exponent), unary(logarithm.op, fixedInput(fraction)))
	return sum
}

// splitExcess writes 1 + excess as (1 + fraction)·2^power, with a fraction from 0 to 1.
func splitExcess(excess Value) (fraction, power Value) {
	product := Add(excess, Const(1))
	inRange := Less(Abs(Sub(excess, Const(0.5))), Const(0.5))
	fraction = Select(inRange, excess, Sub(unary(opFraction, product), Const(1)))
	return fraction, Select(inRange, Const(0), unary(opExponent, product))
}

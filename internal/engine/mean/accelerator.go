package mean

import (
	"math"

	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// acceleratorDepth is how many rounds an accelerator remembers before it begins afresh.
const acceleratorDepth = 12

// accelerator speeds up the iteration v ← F(v) by the method of Anderson (1965). The next v is that
// combination of the last values of F whose combination of the changes F(v) − v is least.
type accelerator struct {
	// The differences between the changes of successive rounds, made orthonormal, and the
	// same combinations of the differences between their values. The first count are in use.
	dChanges, dValues [][]float64
	count             int

	lastChange, lastValue []float64
	hasLast               bool
}

func newAccelerator(space *vec.Space) accelerator {
	return accelerator{
		dChanges:   space.Rows(acceleratorDepth),
		dValues:    space.Rows(acceleratorDepth),
		lastChange: space.Row(),
		lastValue:  space.Row(),
	}
}

// reset forgets all rounds.
func (a *accelerator) reset() { a.count, a.hasLast = 0, false }

// improve replaces a round's value by the start of the next. The round's change may have either sign,
// if it is the same in all.
func (a *accelerator) improve(value, change []float64) {
	if a.hasLast {
		a.remember(value, change)
	}
	copy(a.lastValue, value)
	copy(a.lastChange, change)
	a.hasLast = true
	for j := range a.count {
		vec.AddScaled(value, -vec.Dot(change, a.dChanges[j]), a.dValues[j])
	}
}

// remember adds the differences from the last round, unless they tell nothing new.
func (a *accelerator) remember(value, change []float64) {
	const minNewShare = 1e-12 // of the squared length
	if a.count == acceleratorDepth {
		a.count = 0
	}
	dChange, dValue := a.dChanges[a.count], a.dValues[a.count]
	copy(dChange, change)
	copy(dValue, value)
	vec.AddScaled(dChange, -1, a.lastChange)
	vec.AddScaled(dValue, -1, a.lastValue)

	whole := vec.Dot(dChange, dChange)
	for j := range a.count {
		overlap := vec.Dot(dChange, a.dChanges[j])
		vec.AddScaled(dChange, -overlap, a.dChanges[j])
		vec.AddScaled(dValue, -overlap, a.dValues[j])
	}
	left := vec.Dot(dChange, dChange)
	if left > minNewShare*whole {
		vec.Affine(dChange, 0, 1/math.Sqrt(left), dChange)
		vec.Affine(dValue, 0, 1/math.Sqrt(left), dValue)
		a.count++
	}
}

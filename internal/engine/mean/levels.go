package mean

import (
	"fmt"
	"math"
	"slices"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/numeric/vec"
	"github.com/crudevol/crudevol/internal/support/text"
)

// Error correction adds returns to levels, so both must be in one unit. A level need not move by
// its return: it jumps at a futures roll and over days that are left out, and a simple return is not
// the change of a logarithm. The tests here look only for what none of those can bring about.

const (
	// otherUnitsFactor is a ratio of sizes that only a change of units explains.
	otherUnitsFactor = 20

	// minJumpStdDevs is the least jump of a level, in standard deviations of its returns, that can
	// count as a change of units. Near zero a smaller one may multiply the level by any factor.
	minJumpStdDevs = 10

	// percent is the factor of the commonest slip.
	percent = 100

	// The relative tolerances within which a single period shows a factor: in the size of a level,
	// and in its change.
	sizeTolerance   = 1e-2
	changeTolerance = 1e-3

	// A level that moves by nearly the same multiple of its return, period after period, is in other
	// units unless that multiple is within steadyFactor of 1. It takes minMoves periods to tell.
	steadyFactor    = 1.25
	steadyTolerance = 0.1
	minMoves        = 10
)

// Move is one period of an asset.
type Move struct {
	From, To float64 // the levels before and after
	Return   float64
	StdDev   float64 // the usual size of a return
}

// ratio returns the change of the level over the return.
func (m Move) ratio() float64 { return (m.To - m.From) / m.Return }

// rescaling returns the level over the one that the return implies, or 1 if they are not far apart.
func (m Move) rescaling() float64 {
	implied := m.From + m.Return
	if math.Abs(m.To-implied) > minJumpStdDevs*m.StdDev {
		return m.To / implied
	}
	return 1
}

// near reports whether x is within a relative tolerance of the target.
func near(x, target, tolerance float64) bool { return math.Abs(x/target-1) < tolerance }

// mixesPercent reports whether a ratio is that of a number in percent to one that is not, or the reverse.
func mixesPercent(ratio, tolerance float64) bool {
	return near(ratio, percent, tolerance) || near(ratio, 1.0/percent, tolerance)
}

// beyond reports whether the size of a ratio is more than factor, or less than its reciprocal.
func beyond(ratio, factor float64) bool {
	return math.Abs(ratio) > factor || math.Abs(ratio) < 1/factor
}

// CheckMoves returns an error if one period's moves, one for each asset, show levels in other units
// than the returns: one level is rescaled by a hundred, or all by one large factor, or all move by
// a hundred times their returns or a hundredth. names may be nil.
func CheckMoves(moves []Move, names []string) error {
	factor := moves[0].rescaling()
	allRescaled := beyond(factor, otherUnitsFactor)
	allMixPercent := true
	for i, m := range moves {
		if mixesPercent(m.rescaling(), sizeTolerance) {
			return jumpError(names, i, m)
		}
		allRescaled = allRescaled && near(m.rescaling(), factor, sizeTolerance)
		allMixPercent = allMixPercent && mixesPercent(m.ratio(), changeTolerance)
	}
	switch {
	case allRescaled:
		return jumpError(names, 0, moves[0])
	case allMixPercent:
		return multipleError(names, 0, moves[0].ratio())
	}
	return nil
}

// CheckUnits returns an error if the levels of valid returns are in other units than they are.
func CheckUnits(r crudevol.Returns) error {
	if len(r.Levels) == 0 {
		return nil
	}
	moves := make([]Move, r.Dim())
	for i, y := range r.Values {
		multiple, inOtherUnits := usualMultiple(r.Levels[i], y)
		if inOtherUnits {
			return multipleError(r.Names, i, multiple)
		}
		moves[i].StdDev = math.Sqrt(vec.Dot(y, y) / float64(len(y)))
	}

	for t := 1; t < r.Len(); t++ {
		for i, levels := range r.Levels {
			moves[i] = Move{From: levels[t-1], To: levels[t], Return: r.Values[i][t], StdDev: moves[i].StdDev}
		}
		if err := CheckMoves(moves, r.Names); err != nil {
			return fmt.Errorf("%s: %w", r.When(t), err)
		}
	}
	return nil
}

// usualMultiple reports whether most periods in which both move show the levels to be in other
// units than the returns y, and if so gives the median multiple of a return by which they move.
func usualMultiple(levels, y []float64) (multiple float64, inOtherUnits bool) {
	var suspect []float64
	var moves int
	var last float64
	for t := 1; t < len(y); t++ {
		ratio := Move{From: levels[t-1], To: levels[t], Return: y[t]}.ratio()
		if ratio == 0 || math.IsInf(ratio, 0) || math.IsNaN(ratio) {
			continue
		}
		steady := near(last, ratio, steadyTolerance)
		if beyond(ratio, otherUnitsFactor) || steady && beyond(ratio, steadyFactor) {
			suspect = append(suspect, ratio)
		}
		moves++
		last = ratio
	}
	if moves < minMoves || 2*len(suspect) <= moves {
		return 0, false
	}
	slices.Sort(suspect)
	return suspect[len(suspect)/2], true
}

func jumpError(names []string, asset int, m Move) error {
	return unitsError(names, asset, fmt.Sprintf("goes from %.6g to %.6g on a return of %.4g", m.From, m.To, m.Return))
}

func multipleError(names []string, asset int, multiple float64) error {
	return unitsError(names, asset, fmt.Sprintf("moves by %.3g times its return", multiple))
}

func unitsError(names []string, asset int, evidence string) error {
	name := text.Printable(crudevol.Returns{Names: names}.Name(asset))
	return fmt.Errorf("%w: the level of %s %s: Levels must be in the units of the returns, "+
		"such as 100·ln(price) for percent log returns and the price for differences",
		crudevol.ErrData, name, evidence)
}

package cell

import (
	"fmt"
	"math"
	"strings"
)

// NumberTally gathers what a column shows about its decimal mark.
type NumberTally struct {
	Numbers int     // how many cells are numbers
	Others  int     // how many are not
	Other   Excerpt // the first cell that is not a number
	Marked  Excerpt // the first number with a mark after it: 72.15s

	needsPoint     Excerpt // a number only if the decimal mark is a point: 70.25
	needsComma     Excerpt // a number only if it is a comma: 70,25
	ambiguousPoint Excerpt // a different number under each mark: 1.234
	ambiguousComma Excerpt // likewise: 1,234
	hasHundreds    bool    // some number without a mark is 100 or more
}

// Add counts a cell that is not missing.
func (t *NumberTally) Add(line int, s string) {
	withPoint, fitsPoint := Number(s, '.')
	withComma, fitsComma := Number(s, ',')
	if !fitsPoint && !fitsComma {
		t.Others++
		t.Other.keepFirst(line, s)
		return
	}

	t.Numbers++
	if HasPriceMark(s) {
		t.Marked.keepFirst(line, s)
	}
	switch {
	case !fitsComma:
		t.needsPoint.keepFirst(line, s)
	case !fitsPoint:
		t.needsComma.keepFirst(line, s)
	case withPoint == withComma:
		t.hasHundreds = t.hasHundreds || math.Abs(withPoint) >= 100
	case strings.ContainsAny(s, ".．"):
		t.ambiguousPoint.keepFirst(line, s)
	default:
		t.ambiguousComma.keepFirst(line, s)
	}
}

// RequiredMarks returns the decimal marks that some cell of the column requires.
func (t *NumberTally) RequiredMarks() (point, comma bool) {
	return t.needsPoint.Seen(), t.needsComma.Seen()
}

// FileMarks is what a file shows about decimal marks beyond one column.
type FileMarks struct {
	Point     bool // some column requires a decimal point
	Comma     bool // some column requires a decimal comma
	Separator byte // between its cells; 0 in a workbook
}

// Mark returns the column's decimal mark. It goes by the column's own cells, then
// by the other columns, then by custom. If the mark rests on custom alone, the
// cell that could be read the other way is returned too.
func (t *NumberTally) Mark(file FileMarks) (mark byte, assumed Excerpt, err error) {
	isAmbiguous := t.ambiguousPoint.Seen() || t.ambiguousComma.Seen()
	switch {
	case t.needsPoint.Seen() && t.needsComma.Seen():
		return 0, Excerpt{}, fmt.Errorf("%v has a decimal point but %v a decimal comma; correct one of them",
			t.needsPoint, t.needsComma)
	case t.needsComma.Seen():
		return ',', Excerpt{}, nil
	case t.needsPoint.Seen() || !isAmbiguous:
		return '.', Excerpt{}, nil
	case file.Comma && !file.Point:
		return ',', Excerpt{}, nil
	case file.Point && !file.Comma:
		return '.', Excerpt{}, nil
	}
	return t.customaryMark(file)
}

// customaryMark takes the point in 1.234 as a decimal point, unless something speaks against it.
func (t *NumberTally) customaryMark(file FileMarks) (mark byte, assumed Excerpt, err error) {
	switch {
	case t.ambiguousComma.Seen():
		return 0, Excerpt{}, ambiguousMarkError(t.ambiguousComma)
	case file.Comma: // the other columns have both marks
		return 0, Excerpt{}, ambiguousMarkError(t.ambiguousPoint)
	case file.Separator == ',':
		return '.', Excerpt{}, nil
	case file.Separator == ';' || t.hasHundreds:
		// Semicolons go with decimal commas, and 987 beside 1.023 suggests thousands.
		return 0, Excerpt{}, ambiguousMarkError(t.ambiguousPoint)
	}
	return '.', t.ambiguousPoint, nil
}

func ambiguousMarkError(example Excerpt) error {
	return fmt.Errorf("%v could have a decimal mark or a thousands separator, and no other cell settles it; "+
		"use WithDecimalMark('.') or WithDecimalMark(',')", example)
}

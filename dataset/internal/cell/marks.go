package cell

import (
	"fmt"
	"math"
	"strings"

	"github.com/crudevol/crudevol/dataset/internal/words"
)

// Witness is the first cell of a column to show something. Line 0 means none.
type Witness struct {
	Line int
	Text string
}

// Seen reports whether there was such a cell.
func (w Witness) Seen() bool { return w.Line != 0 }

func (w Witness) String() string { return fmt.Sprintf("%s on line %d", words.Quote(w.Text), w.Line) }

func (w *Witness) see(line int, text string) {
	if !w.Seen() {
		*w = Witness{line, text}
	}
}

// NumberTally gathers what a column shows about its decimal mark.
type NumberTally struct {
	Numbers, Others int     // cells that are numbers, and cells that are not
	Other           Witness // a cell that is not a number

	point, comma             Witness // numbers under that decimal mark only
	eitherPoint, eitherComma Witness // 1.234 and 1,234
	hundreds                 bool    // some number without a mark is 100 or more
}

// Add counts a cell that is not missing.
func (t *NumberTally) Add(line int, s string) {
	x, withPoint := Number(s, '.')
	y, withComma := Number(s, ',')
	switch {
	case !withPoint && !withComma:
		t.Others++
		t.Other.see(line, s)
		return
	case !withComma:
		t.point.see(line, s)
	case !withPoint:
		t.comma.see(line, s)
	case x == y:
		t.hundreds = t.hundreds || math.Abs(x) >= 100
	case strings.ContainsAny(s, ".．"):
		t.eitherPoint.see(line, s)
	default:
		t.eitherComma.see(line, s)
	}
	t.Numbers++
}

// Proven returns the decimal marks that some cell of the column requires.
func (t *NumberTally) Proven() (point, comma bool) { return t.point.Seen(), t.comma.Seen() }

// Context is what a file shows about decimal marks beyond one column.
type Context struct {
	Point, Comma bool // proven by some column
	Separator    byte // between its cells; 0 in a workbook
}

// Mark returns the column's decimal mark. If that rests on custom alone, the
// cell that could be read the other way is returned too.
func (t *NumberTally) Mark(file Context) (mark byte, assumed Witness, err error) {
	switch {
	case t.point.Seen() && t.comma.Seen():
		return 0, Witness{}, fmt.Errorf("%v has a decimal point but %v a decimal comma; correct one of them", t.point, t.comma)
	case t.comma.Seen():
		return ',', Witness{}, nil
	case t.point.Seen() || !t.eitherPoint.Seen() && !t.eitherComma.Seen():
		return '.', Witness{}, nil
	case file.Comma && !file.Point:
		return ',', Witness{}, nil
	case file.Point && !file.Comma:
		return '.', Witness{}, nil
	}
	doubt := t.eitherComma
	if !doubt.Seen() && !file.Comma {
		if file.Separator == ',' {
			return '.', Witness{}, nil
		}
		// Semicolons go with decimal commas, and 987 beside 1.023 suggests thousands.
		if file.Separator != ';' && !t.hundreds {
			return '.', t.eitherPoint, nil
		}
	}
	if !doubt.Seen() {
		doubt = t.eitherPoint
	}
	return 0, Witness{}, fmt.Errorf("%v could have a decimal mark or a thousands separator, and no other cell settles it; "+
		"use WithDecimalMark('.') or WithDecimalMark(',')", doubt)
}

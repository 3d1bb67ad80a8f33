// Package records turns XML and JSON that list dated records into rows of cells:
// OPEC's basket, a saved reply of the EIA's or FRED's API, and their like.
//
// Both formats are parsed into one kind of tree. Its records are the nodes at the
// path where most have a date and a number, and their fields are the columns.
package records

import (
	"errors"
	"fmt"
	"slices"
	"strconv"

	"github.com/crudevol/crudevol/dataset/internal/cell"
	"github.com/crudevol/crudevol/dataset/internal/grid"
	"github.com/crudevol/crudevol/dataset/internal/words"
)

// List is the records of a document.
type List struct {
	Rows  []grid.Row // the headings on line 1, and then a record on each line
	Total int        // the records that the document says there are on all its pages; 0 if it does not
}

// node is an element, object or array.
type node struct {
	name     string  // empty in an array
	fields   []field // its attributes and plain values
	children []*node
}

type field struct{ name, text string }

// maxDepth is how deep a document may nest.
const maxDepth = 64

var errTooDeep = fmt.Errorf("it nests deeper than the limit of %d levels", maxDepth)

// budget counts the parts of a document against the limit on cells.
type budget struct{ used int }

func (b *budget) spend(parts int) error {
	b.used += parts
	if b.used > grid.MaxCells {
		return fmt.Errorf("it has more than the limit of %d values", grid.MaxCells)
	}
	return nil
}

// record is a node with a date, and the labels that it has from the nodes around it.
type record struct {
	fields    []field
	inherited []field
}

// group is the records at one path of a document.
type group struct {
	records []record
	dated   int // how many have a date and a number

	name     string // the last on the path
	parent   *group
	children []*group
	below    map[string]*group // the children, by name
}

// add puts a node and all below it in their groups, and returns the group with the most dated records.
func (g *group) add(n *node, inherited []field, best *group) *group {
	if len(n.fields) > 0 {
		g.records = append(g.records, record{fields: n.fields, inherited: inherited})
	}
	if n.isDated() {
		g.dated++
		if best == nil || g.dated >= best.dated { // a list wins a tie with the node that holds it
			best = g
		}
	}
	if len(n.children) == 0 {
		return best
	}

	if g.below == nil {
		g.below = map[string]*group{}
	}
	inherited = slices.Concat(inherited, n.labels())
	for _, child := range n.children {
		if g.below[child.name] == nil {
			g.below[child.name] = &group{name: child.name, parent: g}
			g.children = append(g.children, g.below[child.name])
		}
		best = g.below[child.name].add(child, inherited, best)
	}
	return best
}

// isDated reports whether a node has a date, and a number in another field.
func (n *node) isDated() bool {
	date := -1
	for i, f := range n.fields {
		if f.isDate(i) {
			date = i
			break
		}
	}
	for i, f := range n.fields {
		if date >= 0 && i != date && cell.IsNumber(f.text) {
			return true
		}
	}
	return false
}

// isDate reports whether the ith field of a node is a date. A bare number needs a
// name that says so, or the first place in an array.
func (f field) isDate(i int) bool {
	if _, isWritten := cell.Date(f.text); isWritten {
		return true
	}
	_, isNumeric := cell.NumericDate(f.text, false)
	isYear := len(f.text) == len("2024") && cell.IsNumber(f.text)
	return (isNumeric || isYear) && ((f.name == "" && i == 0) || words.NamesDates(f.name))
}

// labels returns the fields of a node that name a series or its unit.
func (n *node) labels() []field {
	const maxLabels = 8
	var labels []field
	for _, f := range n.fields {
		label := words.LabelOf(f.name)
		if label == words.Identifier && words.LabelOf(n.name).OfMarket() { // as in <Series id="WTI">
			f.name = n.name
			label = words.Symbol
		}
		if label != words.NoLabel && label != words.Identifier && len(labels) < maxLabels {
			labels = append(labels, f)
		}
	}
	return labels
}

// list returns the records of a document. The format's name is for errors.
func list(root *node, format string) (List, error) {
	top := &group{}
	best := top.add(root, nil, nil)
	if best == nil {
		return List{}, noRecordsError(root, format)
	}
	rows, err := rowsOf(best.withPeers(top))
	if err != nil {
		return List{}, err
	}
	total, _ := strconv.Atoi(root.find("total")) // 0 if there is none
	return List{Rows: rows, Total: total}, nil
}

// rowsOf returns a row of headings, and a row for each record.
func rowsOf(records []record) ([]grid.Row, error) {
	var headings []string
	columns := map[string]int{}
	rows := make([]grid.Row, 1, len(records)+1)
	for _, r := range records {
		cells := make([]string, len(headings))
		for _, f := range slices.Concat(r.inherited, r.namedFields()) {
			c, isKnown := columns[f.name]
			if !isKnown {
				c = len(headings)
				columns[f.name] = c
				headings = append(headings, f.name)
				cells = append(cells, "")
			}
			cells[c] = grid.Trim(f.text)
		}
		if err := grid.CheckSize(len(records), len(headings)); err != nil {
			return nil, err
		}
		rows = append(rows, grid.Row{Line: len(rows) + 1, Cells: cells})
	}

	rows[0] = grid.Row{Line: 1, Cells: headings}
	for i := range rows {
		rows[i].Cells = append(rows[i].Cells, make([]string, len(headings)-len(rows[i].Cells))...)
	}
	return rows, nil
}

// namedFields returns a record's fields, with names for those of an array: date
// and value for a pair, and otherwise date, column2 and so on.
func (r record) namedFields() []field {
	if r.fields[0].name != "" {
		return r.fields
	}
	named := slices.Clone(r.fields)
	for i := range named {
		named[i].name = "column" + strconv.Itoa(i+1)
	}
	named[0].name = "date"
	if len(named) == 2 {
		named[1].name = "value"
	}
	return named
}

// find returns the text of the first field with a name, in a node or below it, outside the records of a list.
func (n *node) find(name string) string {
	const maxChildren = 8 // more are a list
	for _, f := range n.fields {
		if f.name == name && !n.isDated() {
			return f.text
		}
	}
	for _, child := range n.children[:min(len(n.children), maxChildren)] {
		if text := child.find(name); text != "" {
			return text
		}
	}
	return ""
}

// noRecordsError explains a document without records, which may be a service's refusal.
func noRecordsError(root *node, format string) error {
	for _, name := range []string{"error", "error_message", "message"} {
		if message := root.find(name); message != "" {
			return fmt.Errorf("the file is %s that holds the message %s, and no prices; download it again",
				format, words.Quote(message))
		}
	}
	return errors.New("the file is " + format + " without a list of records that have a date and a number; " +
		"check the request, or download it as CSV")
}

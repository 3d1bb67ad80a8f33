package crudevol

import (
	"fmt"
	"slices"

	"github.com/crudevol/crudevol/internal/support/text"
)

// ByEquation returns the parameters with a row for each asset's equation, as Chang, McAleer and
// Tansuchat (2011) print them. A matrix has a column for each asset, and the parameters that the
// equations share stand in the first row.
//
// A column headed "from spot" holds the effect of spot's past on each row's asset, in every model.
// That is VARMA-GARCH's A as it stands, and the transpose of BEKK's.
func (e *Estimate) ByEquation(beneath Beneath) (*Table, error) {
	if err := beneath.check(); err != nil {
		return nil, err
	}
	if e == nil || len(e.Assets) == 0 {
		return nil, fmt.Errorf("crudevol: %w: there is no estimate with assets to put in a table", ErrArgument)
	}

	places := e.places()
	positions := equationPositions(places)
	columns := equationColumns(positions)
	t := NewTable(e.title(), "Equation")
	for _, column := range columns {
		t.Columns = append(t.Columns, column.heading(e.Assets, beneath))
	}

	rows := make([][]Cell, len(e.Assets))
	for i := range rows {
		rows[i] = make([]Cell, len(columns))
	}
	for k, at := range positions {
		rows[at.row][slices.Index(columns, at.column)] = beneath.cell(e.Params[k])
	}
	for i, row := range rows {
		t.AddRow(e.Assets[i], row...)
	}

	t.Notes = []string{beneath.legend()}
	if slices.ContainsFunc(places, paramPlace.crossesAssets) {
		t.Notes = append(t.Notes, "Each effect runs from the column's asset to the row's.")
	}
	t.Notes = slices.Concat(t.Notes, e.directionNotes(), e.cautions())
	return t, nil
}

// equationPosition is where a parameter stands in the table of [Estimate.ByEquation].
type equationPosition struct {
	row    int
	column equationColumn
}

type equationColumn struct {
	symbol string
	kind   equationColumnKind
	asset  int // of a column of a matrix
}

type equationColumnKind int

const (
	ownColumn    equationColumnKind = iota // a parameter of each row's asset, or a diagonal matrix
	matrixColumn                           // a column of a matrix that has no direction, such as correlations
	effectColumn                           // the effects of one asset's past
	commonColumn                           // a parameter of no asset in particular
)

func equationPositions(places []paramPlace) []equationPosition {
	hasOwn := false
	isFullMatrix := map[string]bool{}
	for _, p := range places {
		hasOwn = hasOwn || len(p.assets) > 0
		if len(p.assets) == 2 && p.assets[0] != p.assets[1] {
			isFullMatrix[p.symbol] = true
		}
	}

	positions := make([]equationPosition, len(places))
	for k, p := range places {
		at := equationPosition{column: equationColumn{symbol: p.symbol}}
		switch {
		case !hasOwn: // as in a model of one asset
		case len(p.assets) == 0:
			at.column.kind = commonColumn
		case len(p.assets) == 1 || !isFullMatrix[p.symbol]:
			at.row = p.assets[0]
		case p.isDirected:
			at.row, at.column.kind, at.column.asset = p.to, effectColumn, p.from
		default:
			at.row, at.column.kind, at.column.asset = p.assets[0], matrixColumn, p.assets[1]
		}
		positions[k] = at
	}
	return positions
}

// equationColumns returns the columns in the order of the parameters, but with those of a matrix
// together and in the order of the assets, and with the common parameters last.
func equationColumns(positions []equationPosition) []equationColumn {
	var columns, common []equationColumn
	for _, at := range positions {
		c := at.column
		if c.kind == commonColumn {
			common = append(common, c)
			continue
		}
		if slices.Contains(columns, c) {
			continue
		}
		inMatrix := func(other equationColumn) bool { return other.symbol == c.symbol && other.kind == c.kind }
		next := slices.IndexFunc(columns, inMatrix)
		if next < 0 {
			next = len(columns)
		}
		for next < len(columns) && inMatrix(columns[next]) && columns[next].asset < c.asset {
			next++
		}
		columns = slices.Insert(columns, next, c)
	}
	return append(columns, common...)
}

func (c equationColumn) heading(assets []string, beneath Beneath) Column {
	heading := beneath.column(c.symbol)
	switch c.kind {
	case ownColumn:
	case commonColumn:
		heading.Group = "Common"
	case matrixColumn:
		heading.Group, heading.Name = c.symbol, assets[c.asset]
	case effectColumn:
		heading.Group, heading.Name = c.symbol, "from "+text.Printable(assets[c.asset])
	}
	return heading
}

package intraday

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/crudevol/crudevol/dataset/internal/cell"
	"github.com/crudevol/crudevol/dataset/internal/grid"
	"github.com/crudevol/crudevol/dataset/internal/layout"
	"github.com/crudevol/crudevol/dataset/internal/words"
)

// start reads the first rows of the file, finds its layout, and buffers those
// from the first row of data on.
func (f *Feed) start() error {
	scanner, err := f.source.Scan()
	if err != nil {
		return err
	}
	head, err := scanner.Rows(grid.HeadRows)
	if err != nil {
		return err
	}

	f.source.Options.Separator = scanner.Separator
	found, err := layout.Find(head, f.source.Options)
	if err != nil {
		return err
	}
	if !found.Dated() || len(found.Blocks) > 1 {
		return errors.New("intraday prices need one column of time stamps, or one of dates and one of times")
	}

	f.scanner = scanner
	f.layout = found
	f.walker = f.newWalker()
	f.buffered = head[found.Start:]
	f.symbols = found.NewSymbolCheck(f.buffered)
	return nil
}

// newWalker returns a walker for a pass over the rows from the first row of data.
func (f *Feed) newWalker() *layout.Walker {
	return f.layout.Walk(f.layout.Blocks[0])
}

// chooseColumns sets the columns of the close and the open: those that the
// options name, or else those that the headings point to.
func (f *Feed) chooseColumns(head []grid.Row) error {
	columns, err := f.layout.Chosen()
	if err != nil {
		return err
	}

	switch len(f.layout.Columns) {
	case 0:
		return f.chooseColumnsByHeading(columns, head)
	case 1:
		f.closeColumn = columns[0]
	case 2:
		f.openColumn = columns[0]
		f.closeColumn = columns[1]
	default:
		return &layout.OptionError{Message: "WithColumns must name the price, or the open and the close"}
	}
	return nil
}

// chooseColumnsByHeading picks the price among the columns that have a number
// in the first rows, and the open if there is one.
func (f *Feed) chooseColumnsByHeading(columns []int, head []grid.Row) error {
	columns = slices.DeleteFunc(columns, func(c int) bool { return !hasNumber(head, c) })

	isClose := func(c int) bool { return f.role(c) == words.Close }
	if slices.ContainsFunc(columns, isClose) {
		// An adjusted close or a settlement would not go with the open.
		columns = slices.DeleteFunc(columns, func(c int) bool { return f.role(c).IsPrice() && !isClose(c) })
	}

	names := make([]string, len(columns))
	for k, c := range columns {
		names[k] = f.layout.Name(c)
	}
	found := words.QuotePrices(names)
	if len(found) != 1 {
		return fmt.Errorf("the names do not show which of %s is the price; use WithColumns", words.QuoteAll(names))
	}
	f.closeColumn = columns[found[0]]

	for _, c := range columns {
		if f.role(c) == words.Open && c != f.closeColumn {
			f.openColumn = c
			break
		}
	}
	return nil
}

// role returns what column c holds, judged by its heading.
func (f *Feed) role(c int) words.Role {
	return words.RoleOf(f.layout.Names[c])
}

// hasNumber reports whether any of the rows has a number in column c.
func hasNumber(rows []grid.Row, c int) bool {
	return slices.ContainsFunc(rows, func(row grid.Row) bool { return cell.IsNumber(row.Cell(c)) })
}

// formatTally gathers what the rows show about how dates and numbers are written.
type formatTally struct {
	walker  *layout.Walker
	dates   cell.DateTally
	numbers []cell.NumberTally // one per column of the file
}

// detectFormats sets the order of day and month and the decimal mark, and
// leaves the feed at its first row of data.
func (f *Feed) detectFormats(ctx context.Context) error {
	tally := &formatTally{walker: f.newWalker(), numbers: make([]cell.NumberTally, len(f.layout.Names))}
	allBuffered, err := f.readUntilDatesSettle(ctx, tally)
	if err != nil {
		return err
	}

	f.dateOrder, err = f.layout.DateOrder(&tally.dates)
	if err != nil {
		return err
	}
	prices := &tally.numbers[f.closeColumn]
	f.decimalMark, f.notes, err = f.layout.DecimalMark(f.closeColumn, prices, f.layout.FileMarks(tally.numbers))
	if err != nil {
		return err
	}

	if allBuffered {
		return nil
	}
	return f.start()
}

// maxBufferedCells is how many cells are kept in memory while the order of day
// and month is in doubt. Beyond that the file is read twice.
const maxBufferedCells = 300_000

// readUntilDatesSettle tallies rows until the order of day and month is known
// or the file ends. It reports whether the buffer holds every row that it read.
func (f *Feed) readUntilDatesSettle(ctx context.Context, tally *formatTally) (allBuffered bool, err error) {
	allBuffered = true
	batch := f.buffered
	for len(batch) > 0 {
		if err := f.tallyRows(tally, batch); err != nil {
			return false, err
		}
		if f.layout.Order != cell.Unsettled || tally.dates.Settled() {
			break
		}

		if len(f.buffered)*len(f.layout.Names) >= maxBufferedCells {
			allBuffered = false
		}
		if !allBuffered && !f.source.CanRewind {
			return false, errors.New("the first rows do not show the order of day and month, " +
				"and a Reader cannot be read twice; use WithDateOrder")
		}

		batch, err = f.scanner.Rows(grid.HeadRows)
		if err != nil || ctx.Err() != nil {
			return false, errors.Join(err, ctx.Err())
		}
		if allBuffered {
			f.buffered = append(f.buffered, batch...)
		}
	}
	return allBuffered, nil
}

// tallyRows counts the dates and numbers of those rows that are data.
func (f *Feed) tallyRows(tally *formatTally, rows []grid.Row) error {
	block := f.layout.Blocks[0]
	for _, row := range rows {
		stamp, isData, err := tally.walker.Row(row)
		if err != nil {
			return err
		}
		if !isData {
			continue
		}

		f.spelling = stamp.Spelling
		tally.dates.Add(row.Line, row.Cell(block.Date), stamp)
		for _, c := range block.Values {
			f.layout.Tally(&tally.numbers[c], row, c)
		}
	}
	return nil
}

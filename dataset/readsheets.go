package dataset

import (
	"errors"
	"fmt"
	"slices"

	"github.com/crudevol/crudevol/dataset/internal/cell"
	"github.com/crudevol/crudevol/dataset/internal/grid"
	"github.com/crudevol/crudevol/dataset/internal/layout"
	"github.com/crudevol/crudevol/dataset/internal/words"
	"github.com/crudevol/crudevol/dataset/internal/workbook"
)

// readFromAnySheet reads the columns that the options name, each from the sheet that has it.
func readFromAnySheet(book *workbook.Book, first int, opts layout.Options) (*layout.Table, error) {
	var tables []*layout.Table
	for _, name := range opts.Columns {
		table, err := findInSheets(book, first, name, opts)
		if err != nil {
			return nil, err
		}
		tables = append(tables, table)
	}
	return layout.Merge(tables)
}

// findInSheets reads a column from the first sheet if that has it, and otherwise from
// the only one that does. A hidden sheet gives way to a visible one.
func findInSheets(book *workbook.Book, first int, name string, opts layout.Options) (*layout.Table, error) {
	opts.Columns = []string{name}
	table, firstErr := readSheetWith(book, first, name, opts)
	if !errors.Is(firstErr, errNotOnSheet) {
		return table, firstErr
	}

	for _, hidden := range []bool{false, true} {
		var found []int
		for i, sheet := range book.Sheets {
			if i == first || sheet.Hidden != hidden {
				continue
			}
			candidate, err := readSheetWith(book, i, name, opts)
			if errors.Is(err, errNotOnSheet) {
				continue
			}
			if err != nil {
				return nil, err
			}
			table = candidate
			found = append(found, i)
		}

		if len(found) == 1 {
			return table, nil
		}
		if len(found) > 1 {
			message := fmt.Sprintf("column %s is on the sheets %s; name one with WithSheet",
				words.Quote(name), words.QuoteAll(pick(sheetNames(book), found)))
			return nil, &layout.OptionError{Message: message}
		}
	}
	return nil, fmt.Errorf("of %s, %w", words.QuoteAll(sheetNames(book)), firstErr)
}

var errNotOnSheet = errors.New("no sheet has the column")

// readSheetWith reads a column from a sheet. The error wraps errNotOnSheet if the
// sheet lacks the column, or cannot be read and shows no sign of it.
func readSheetWith(book *workbook.Book, index int, name string, opts layout.Options) (*layout.Table, error) {
	rows, err := book.Rows(index)
	if err != nil {
		return nil, sheetError(book, index, err)
	}
	table, err := readRows(rows, opts)
	if err == nil {
		text := fmt.Sprintf("column %s read from sheet %s", words.Quote(name), words.Quote(book.Sheets[index].Name))
		table.Notes = slices.Insert(table.Notes, 0, layout.Note{Kind: layout.Assumed, Text: text})
		return table, nil
	}

	var optionErr *layout.OptionError
	isAbsent := errors.As(err, &optionErr) && optionErr.NoSuchColumn
	if isAbsent || !headsNumbers(rows, name) {
		return nil, fmt.Errorf("%w; %w", errNotOnSheet, sheetError(book, index, err))
	}
	return nil, sheetError(book, index, err)
}

// headsNumbers reports whether a name is in a cell near the top of a sheet, with a number below it.
func headsNumbers(rows []grid.Row, name string) bool {
	for i, row := range rows[:min(len(rows), maxContentsRows)] {
		for _, c := range words.Find(name, row.Cells, nil) {
			if slices.ContainsFunc(rows[i+1:], func(below grid.Row) bool { return cell.IsNumber(below.Cell(c)) }) {
				return true
			}
		}
	}
	return false
}

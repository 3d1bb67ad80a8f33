package dataset

import (
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/crudevol/crudevol/dataset/internal/archive"
	"github.com/crudevol/crudevol/dataset/internal/grid"
	"github.com/crudevol/crudevol/dataset/internal/layout"
	"github.com/crudevol/crudevol/dataset/internal/words"
	"github.com/crudevol/crudevol/dataset/internal/workbook"
)

// readWorkbook reads one sheet of an .xlsx or .xls workbook, or the table in a zip archive.
func readWorkbook(file *io.SectionReader, format grid.Format, s settings) (*layout.Table, error) {
	if format == grid.Zip {
		if files := archive.Open(file); files != nil {
			return readArchive(files, s)
		}
	}
	book, err := workbook.Open(file, format)
	if err != nil {
		return nil, err
	}
	s.layout.Separator = 0 // a workbook has none
	s.layout.From1904 = book.From1904

	chosen, err := chooseSheet(book, s)
	if err != nil {
		return nil, err
	}
	content, err := readRows(chosen.rows, s.layout)
	if err != nil && s.sheet == "" && len(s.layout.Columns) > 0 && len(book.Sheets) > 1 {
		return readFromAnySheet(book, chosen.index, s.layout)
	}
	if err != nil {
		return nil, sheetError(book, chosen.index, err)
	}

	if s.sheet == "" && len(book.Sheets) > 1 {
		content.Notes = slices.Insert(content.Notes, 0, otherSheetsNote(book, chosen.index))
	}
	return content, nil
}

// sheet is a sheet of a workbook, with its rows.
type sheet struct {
	index int
	rows  []grid.Row
}

// chooseSheet returns the sheet that was asked for, or else the likeliest.
func chooseSheet(book *workbook.Book, s settings) (sheet, error) {
	if s.sheet == "" {
		return likeliestSheet(book, s.layout)
	}

	names := sheetNames(book)
	found := words.Find(s.sheet, names, nil)
	if len(found) != 1 {
		message := fmt.Sprintf("WithSheet(%s) does not name one sheet; the sheets are %s",
			words.Quote(s.sheet), words.QuoteAll(names))
		return sheet{}, &layout.OptionError{Message: message}
	}
	rows, err := book.Rows(found[0])
	return sheet{index: found[0], rows: rows}, err
}

// likeliestSheet returns the first table of prices, or else the longest of the
// sheets that look most like one.
func likeliestSheet(book *workbook.Book, opts layout.Options) (sheet, error) {
	var best sheet
	bestRank := rankNoData
	for i := range book.Sheets {
		rows, err := book.Rows(i)
		if err != nil {
			return sheet{}, sheetError(book, i, err)
		}

		rank := rankSheet(rows, book.Sheets[i].Hidden, opts)
		if rank == rankPrices {
			return sheet{index: i, rows: rows}, nil
		}
		if rank > bestRank || (rank == bestRank && len(rows) > len(best.rows)) {
			best = sheet{index: i, rows: rows}
			bestRank = rank
		}
	}

	if bestRank == rankNoData {
		return sheet{}, fmt.Errorf("in %s: %w", words.QuoteAll(sheetNames(book)), layout.ErrNoData)
	}
	return best, nil
}

// sheetRank is how much a sheet looks like a table of prices, least first.
type sheetRank int

const (
	rankNoData  sheetRank = iota // no row of numbers
	rankHidden                   // numbers, but hidden from whoever opens the workbook
	rankNumbers                  // numbers without dates
	rankDated                    // numbers and dates, as a table of contents may have too
	rankPrices                   // several rows led by their dates
)

// maxContentsRows is the most rows that a sheet of contents or notes is taken to have.
const maxContentsRows = 50

func rankSheet(rows []grid.Row, hidden bool, opts layout.Options) sheetRank {
	rows, _ = layout.JoinDates(rows)
	found, err := layout.Find(rows, opts)
	switch {
	case errors.Is(err, layout.ErrNoData):
		return rankNoData
	case hidden:
		return rankHidden
	case err != nil && len(rows) > maxContentsRows:
		return rankPrices // a long table that needs an option must not give way to a lesser one
	case err != nil:
		return rankNumbers
	case found.LedByDates(rows) && len(rows) > found.Start+1:
		return rankPrices
	case found.Dated():
		return rankDated
	}
	return rankNumbers
}

func sheetNames(book *workbook.Book) []string {
	names := make([]string, len(book.Sheets))
	for i := range names {
		names[i] = book.Sheets[i].Name
	}
	return names
}

// sheetError adds the name of a sheet to an error.
func sheetError(book *workbook.Book, index int, err error) error {
	return fmt.Errorf("sheet %s: %w", words.Quote(book.Sheets[index].Name), err)
}

// otherSheetsNote says which sheet was read, and which were not.
func otherSheetsNote(book *workbook.Book, chosen int) layout.Note {
	others := slices.Delete(sheetNames(book), chosen, chosen+1)
	return layout.Note{
		Kind: layout.Skipped,
		Text: fmt.Sprintf("sheet %s read; WithSheet chooses another (%s)",
			words.Quote(book.Sheets[chosen].Name), words.QuoteAll(others)),
	}
}

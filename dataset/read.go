package dataset

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/dataset/internal/grid"
	"github.com/crudevol/crudevol/dataset/internal/layout"
	"github.com/crudevol/crudevol/dataset/internal/words"
	"github.com/crudevol/crudevol/dataset/internal/workbook"
	"github.com/crudevol/crudevol/internal/support/text"
)

// ReadFile reads a file of prices as it was downloaded or saved: text with any
// usual separator, encoding and spelling of dates and numbers, gzipped or not,
// or an .xlsx or .xls workbook. The content tells the format, not the name.
//
// The table has every column of numbers, oldest first. Titles, footers and
// columns of text are skipped and listed in [Table.Report]. Where the file can
// be read in two ways, as 01/02/2024 with no later day to settle it, the error
// names the [Option] that decides. A cell that is neither a number nor a mark
// of a missing value is an error, as are two different values for one date.
//
// A date is the calendar day that the file shows, whatever time or offset
// follows it. Times are kept only if most days have several rows.
//
// The limits are 256 MiB, packed or unpacked; 1 MiB in a line; 2,000 columns;
// 5 million rows; and 20 million cells, or 5 million in an .xlsx workbook.
func ReadFile(name string, opts ...Option) (*Table, error) {
	s, err := newSettings(opts)
	if err != nil {
		return nil, err
	}
	f, size, err := openFile(name)
	if err != nil {
		return nil, err
	}
	defer closeInput(f)
	if size > grid.MaxBytes {
		return nil, inFile(name, grid.ErrTooLarge)
	}
	return read(f, name, s)
}

// Read is [ReadFile] for the content of a file.
func Read(r io.Reader, opts ...Option) (*Table, error) {
	s, err := newSettings(opts)
	if err != nil {
		return nil, err
	}
	if r == nil {
		return nil, badArgument("Read got a nil reader")
	}
	return read(r, "", s)
}

func openFile(name string) (*os.File, int64, error) {
	f, err := os.Open(name)
	if err != nil {
		return nil, 0, fmt.Errorf("dataset: %w", err)
	}
	var info fs.FileInfo
	if info, err = f.Stat(); err == nil && info.IsDir() {
		err = fmt.Errorf("%w: %s is a folder; name a file in it", crudevol.ErrArgument, text.Printable(name))
	}
	if err != nil {
		closeInput(f)
		return nil, 0, fmt.Errorf("dataset: %w", err)
	}
	return f, info.Size(), nil
}

// closeInput closes what was only read from, where a failure loses nothing.
func closeInput(c io.Closer) { _ = c.Close() }

// inFile makes an error of the internal packages the library's own.
func inFile(name string, err error) error {
	kind := crudevol.ErrData
	if option := (*layout.OptionError)(nil); errors.As(err, &option) {
		kind = crudevol.ErrArgument
	}
	if name == "" {
		return fmt.Errorf("dataset: %w: %w", kind, err)
	}
	return fmt.Errorf("dataset: %w: %s: %w", kind, text.Printable(name), err)
}

func read(r io.Reader, name string, s settings) (*Table, error) {
	in, format, err := grid.Open(r, grid.MaxBytes)
	var content *layout.Table
	if err == nil && format == grid.Text {
		content, err = readText(in, s)
	} else if err == nil {
		content, err = readWorkbook(in, format, s)
	}
	if err != nil {
		return nil, inFile(name, err)
	}
	t := &Table{Dates: content.Dates, Names: content.Names, Values: content.Values, aliases: content.Aliases}
	columns := upTo(len(t.Names))
	for _, n := range content.Notes {
		t.events = append(t.events, event{kind: noteKind(n), columns: columns, source: sourceName(name), what: n.Text})
	}
	return t, nil
}

func noteKind(n layout.Note) NoteKind {
	return [...]NoteKind{layout.Skipped: NoteSkipped, layout.Assumed: NoteAssumed, layout.Adjusted: NoteAdjusted}[n.Kind]
}

// sourceName is what the report calls a file.
func sourceName(path string) string {
	if path == "" {
		return "input"
	}
	return filepath.Base(path)
}

func readText(in *bufio.Reader, s settings) (*layout.Table, error) {
	scanner, err := grid.NewScanner(in, s.encoding, s.layout.Separator)
	if err != nil {
		return nil, err
	}
	rows, err := scanner.Rows(grid.MaxRows + 1)
	if err != nil {
		return nil, err
	}
	s.layout.Separator = scanner.Separator
	l, err := layout.Find(rows, s.layout)
	if err != nil {
		return nil, err
	}
	content, err := l.Read(rows)
	if page := scanner.CodePage(); err == nil && page != "" {
		content.Notes = append(content.Notes, layout.Note{Kind: layout.Assumed,
			Text: "not UTF-8, so read as " + page + "; if names look wrong, use WithEncoding"})
	}
	return content, err
}

func readWorkbook(in io.Reader, format grid.Format, s settings) (*layout.Table, error) {
	data, err := io.ReadAll(in)
	if err != nil {
		return nil, err
	}
	book, err := workbook.Open(data, format)
	if err != nil {
		return nil, err
	}
	s.layout.Separator, s.layout.From1904 = 0, book.From1904
	names := make([]string, len(book.Sheets))
	for i, sheet := range book.Sheets {
		names[i] = sheet.Name
	}
	sheet, rows, err := chooseSheet(book, names, s)
	if err != nil {
		return nil, err
	}
	var content *layout.Table
	l, err := layout.Find(rows, s.layout)
	if err == nil {
		content, err = l.Read(rows)
	}
	if err != nil {
		return nil, fmt.Errorf("sheet %s: %w", words.Quote(names[sheet]), err)
	}
	if others := slices.Delete(slices.Clone(names), sheet, sheet+1); len(others) > 0 && s.sheet == "" {
		content.Notes = slices.Insert(content.Notes, 0, layout.Note{Kind: layout.Skipped,
			Text: fmt.Sprintf("sheet %s read; WithSheet chooses another (%s)", words.Quote(names[sheet]), words.QuoteAll(others))})
	}
	return content, nil
}

// chooseSheet returns the sheet that was asked for, or else the first table of
// prices, or else the longest of those that look most like one.
func chooseSheet(book *workbook.Book, names []string, s settings) (sheet int, rows []grid.Row, err error) {
	if s.sheet != "" {
		found := words.Find(s.sheet, names, nil)
		if len(found) != 1 {
			return 0, nil, &layout.OptionError{Message: fmt.Sprintf("WithSheet(%s) does not name one sheet; the sheets are %s",
				words.Quote(s.sheet), words.QuoteAll(names))}
		}
		rows, err = book.Rows(found[0])
		return found[0], rows, err
	}
	const (
		nothing = iota
		hidden
		numbers
		dates
		prices
	)
	best := nothing
	for i := 0; i < len(names) && best < prices; i++ {
		candidate, err := book.Rows(i)
		if err != nil {
			return 0, nil, fmt.Errorf("sheet %s: %w", words.Quote(names[i]), err)
		}
		rank := numbers
		switch l, err := layout.Find(candidate, s.layout); {
		case errors.Is(err, layout.ErrNoData):
			rank = nothing
		case book.Sheets[i].Hidden:
			rank = hidden
		case err != nil: // a long table that needs an option must not give way to a lesser one
			if len(candidate) > longestContents {
				rank = prices
			}
		case l.LedByDates(candidate) && len(candidate) > l.Start+1:
			rank = prices
		case l.Dated():
			rank = dates
		}
		if rank > best || rank == best && len(candidate) > len(rows) {
			best, sheet, rows = rank, i, candidate
		}
	}
	if best == nothing {
		return 0, nil, fmt.Errorf("in %s: %w", words.QuoteAll(names), layout.ErrNoData)
	}
	return sheet, rows, nil
}

// longestContents is the most rows that a sheet of contents or notes is taken to have.
const longestContents = 50

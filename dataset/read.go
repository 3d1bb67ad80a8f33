package dataset

import (
	"bufio"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/crudevol/crudevol/dataset/internal/grid"
	"github.com/crudevol/crudevol/dataset/internal/layout"
	"github.com/crudevol/crudevol/internal/support/text"
)

// ReadFile reads a file of prices as it was downloaded or saved: text with any
// usual separator, encoding and spelling of dates and numbers, gzipped or not;
// an .xlsx or .xls workbook; XML or JSON that lists dated records, as OPEC's and
// the EIA's do; or a zip archive of one of these. The content tells the format,
// not the name.
//
// The table has every column of numbers, oldest first. Titles, footers and
// columns of text are skipped and listed in [Table.Report]. Where the file can
// be read in two ways, as 01/02/2024 with no later day to settle it, the error
// names the [Option] that decides. A cell that is neither a number nor a mark
// of a missing value is an error if its column could be the price; any other
// such column is skipped. Two different values for one date are an error.
//
// A long table, with a column of symbols or contracts, gives columns for each:
// "WTI Close" and "Brent Close", or "WTI" and "Brent" if it has one column of
// numbers.
//
// A date is the calendar day that the file shows, unless daily bars are stamped
// at the previous evening's open: see [WithEveningOpen]. Times are kept only if
// most days have several rows.
//
// The limits are 256 MiB, packed or unpacked; 1 MiB in a line; 2,000 columns;
// 5 million rows; and 20 million cells.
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
		return nil, fileError(name, grid.ErrTooLarge)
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

// openFile opens a file that is not a folder, and returns its size in bytes.
func openFile(name string) (*os.File, int64, error) {
	f, err := os.Open(name)
	if err != nil {
		return nil, 0, fmt.Errorf("dataset: %w", err)
	}

	info, err := f.Stat()
	if err != nil {
		closeInput(f)
		return nil, 0, fmt.Errorf("dataset: %w", err)
	}
	if info.IsDir() {
		closeInput(f)
		return nil, 0, badArgument("%s is a folder; name a file in it", text.Printable(name))
	}
	return f, info.Size(), nil
}

// closeInput closes what was only read from, where a failure loses nothing.
func closeInput(c io.Closer) { _ = c.Close() }

// read reads a table. The name, which may be empty, is for errors and the report.
func read(r io.Reader, name string, s settings) (*Table, error) {
	content, err := readContent(r, s)
	if err != nil {
		return nil, fileError(name, err)
	}

	t := &Table{Dates: content.Dates, Names: content.Names, Values: content.Values, aliases: content.Aliases}
	t.blankNumericMarks(s.layout.Missing)
	columns := t.allColumns()
	for _, note := range content.Notes {
		t.events = append(t.events, event{
			kind:    noteKind(note),
			columns: columns,
			source:  sourceName(name),
			what:    note.Text,
		})
	}
	t.takeUnitsFromTitles(content.Titles)
	return t, nil
}

// noteKind returns the public kind of a note made in reading a file.
func noteKind(note layout.Note) NoteKind {
	kinds := [...]NoteKind{
		layout.Skipped:  NoteSkipped,
		layout.Assumed:  NoteAssumed,
		layout.Adjusted: NoteAdjusted,
	}
	return kinds[note.Kind]
}

// sourceName is what the report calls a file.
func sourceName(path string) string {
	if path == "" {
		return "input"
	}
	return filepath.Base(path)
}

// readContent reads whichever format r turns out to hold.
func readContent(r io.Reader, s settings) (*layout.Table, error) {
	if file, format := grid.InPlace(r); file != nil {
		return readWorkbook(file, format, s)
	}
	in, format, err := grid.Open(r, grid.MaxBytes)
	if err != nil {
		return nil, err
	}
	switch format {
	case grid.Text:
		return readText(in, s)
	case grid.XML, grid.JSON:
		return readRecords(in, format, s)
	default:
		file, err := grid.InMemory(in)
		if err != nil {
			return nil, err
		}
		return readWorkbook(file, format, s)
	}
}

func readText(in *bufio.Reader, s settings) (*layout.Table, error) {
	scanner, err := grid.NewScanner(in, s.encoding, s.layout.Separator)
	if err != nil {
		return nil, err
	}
	rows, err := scanner.Rows(grid.MaxRows + 1) // one more, so that too long a file is an error
	if err != nil {
		return nil, err
	}

	s.layout.Separator = scanner.Separator
	content, err := readRows(rows, s.layout)
	if err != nil {
		return nil, err
	}

	codePage := scanner.CodePage()
	if codePage != "" {
		content.Notes = append(content.Notes, layout.Note{
			Kind: layout.Assumed,
			Text: "not UTF-8, so read as " + codePage + "; if names look wrong, use WithEncoding",
		})
	}
	return content, nil
}

// readRows finds the table among the rows of a file or sheet, and reads it.
func readRows(rows []grid.Row, opts layout.Options) (*layout.Table, error) {
	rows, notes := layout.JoinDates(rows)
	found, err := layout.Find(rows, opts)
	if err != nil {
		return nil, err
	}
	content, err := found.Read(rows)
	if err != nil {
		return nil, err
	}
	content.Notes = append(content.Notes, notes...)
	return content, nil
}

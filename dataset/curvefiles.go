package dataset

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/crudevol/crudevol/dataset/internal/grid"
	"github.com/crudevol/crudevol/dataset/internal/layout"
	"github.com/crudevol/crudevol/dataset/internal/words"
	"github.com/crudevol/crudevol/dataset/internal/workbook"
	"github.com/crudevol/crudevol/futures"
	"github.com/crudevol/crudevol/internal/support/text"
)

// ReadCurve reads the futures curve of a contract from a file, from the files
// of a folder, or from those that match a pattern such as "prices/CL*.csv". It
// finds the prices in any of these forms, on any visible sheet:
//
//   - A column, sheet or file for each of the nearest contracts, named as CL1,
//     CLc2, RCLC3 or "Contract 4", or by [WithNearest].
//   - A column, sheet or file for each delivery month, named as CLZ25, CLZ5, Z25,
//     "Dec 25" or 2025-12. The prices' dates settle a short year.
//   - A long table, with a column of such names.
//   - One series of prices, which is taken as the front month.
//
// Other commodities are left alone. Prices may be negative, and are in dollars
// per the contract's unit unless [WithQuote] says otherwise.
//
// The report says how the prices were taken. It warns if they roll on other days
// than the contract's calendar does ([NoteRollDays]), go on after a last trading
// day ([NoteExpired]), or are of the front month alone ([NoteFrontMonth]).
func ReadCurve(name string, contract futures.Contract, opts ...Option) (futures.Curve, Report, error) {
	b, err := newCurveBuilder(contract, opts)
	if err != nil {
		return futures.Curve{}, nil, err
	}
	files, err := curveFiles(name)
	if err != nil {
		return futures.Curve{}, nil, err
	}

	for _, file := range files {
		err := b.addFile(file)
		if err == nil {
			continue
		}
		if len(files) == 1 || b.namesOwnContract(fileStem(file)) {
			return futures.Curve{}, nil, err
		}
		b.noteUnread(err)
	}
	if len(b.sources) == 0 {
		return futures.Curve{}, nil, badData("no file in %s can be read: %s", text.Printable(name), b.report[0].Text)
	}
	return b.build()
}

// curveFiles returns the files that a name stands for.
func curveFiles(name string) ([]string, error) {
	info, err := os.Stat(name)
	if err == nil && !info.IsDir() {
		return []string{name}, nil
	}

	var paths []string
	switch {
	case err == nil:
		paths, err = folderPaths(name)
	case strings.ContainsAny(name, "*?["):
		paths, err = filepath.Glob(name)
	}
	if err != nil {
		return nil, fmt.Errorf("dataset: %w", err)
	}

	var files []string
	for _, path := range paths {
		info, err := os.Stat(path)
		isHidden := strings.HasPrefix(filepath.Base(path), ".") || strings.HasPrefix(filepath.Base(path), "~$")
		if err == nil && info.Mode().IsRegular() && !isHidden {
			files = append(files, path)
		}
	}
	if len(files) == 0 {
		return nil, fmt.Errorf("dataset: no files in %s: %w", text.Printable(name), fs.ErrNotExist)
	}
	return files, nil
}

func folderPaths(folder string) ([]string, error) {
	entries, err := os.ReadDir(folder)
	paths := make([]string, len(entries))
	for i, entry := range entries {
		paths[i] = filepath.Join(folder, entry.Name())
	}
	return paths, err
}

// fileStem returns a file's name without its folder and the endings of its format.
func fileStem(path string) string {
	stem := strings.ToLower(filepath.Base(path))
	for _, ending := range []string{".gz", ".zip", ".csv", ".tsv", ".txt", ".dat", ".json", ".xml", ".xlsx", ".xls"} {
		stem = strings.TrimSuffix(stem, ending)
	}
	return stem
}

// namesOwnContract reports whether a file or sheet is named as one of the
// curve's contracts, so that the curve would be the worse without it.
func (b *curveBuilder) namesOwnContract(name string) bool {
	label := b.parseSourceName(name)
	return label.hasContract() && !label.isOther
}

// addFile adds the table of a file, or those of a workbook's sheets.
func (b *curveBuilder) addFile(file string) error {
	sheets := visibleSheets(file)
	if b.settings.sheet != "" || len(sheets) < 2 {
		return b.addSheet(file, b.settings.sheet)
	}

	before := len(b.sources)
	for _, sheet := range sheets {
		err := b.addSheet(file, sheet)
		switch {
		case err == nil || errors.Is(err, layout.ErrNoData):
		case b.namesOwnContract(sheet):
			return err
		default:
			b.noteUnread(err)
		}
	}
	if len(b.sources) == before {
		return b.addSheet(file, "") // for the error of the likeliest sheet
	}
	return nil
}

func (b *curveBuilder) addSheet(file, sheet string) error {
	f, _, err := openFile(file)
	if err != nil {
		return err
	}
	defer closeInput(f)

	s := b.settings
	s.sheet = sheet
	table, err := read(f, file, s)
	if err != nil {
		return err
	}
	if !table.hasDates() {
		where := text.Printable(file)
		if sheet != "" {
			where += ": sheet " + words.Quote(sheet)
		}
		return badData("%s has no dates, which a curve needs; name their column with WithDateColumn", where)
	}
	b.sources = append(b.sources, &curveSource{table: table, file: file, sheet: sheet})
	return nil
}

func (b *curveBuilder) noteUnread(err error) {
	reason := strings.TrimPrefix(err.Error(), "dataset: ")
	b.report = append(b.report, plainNote(NoteSkipped, nil, "not read: "+reason))
}

// visibleSheets returns none for a file that is no workbook or cannot be opened:
// reading it then gives its table, or the reason.
func visibleSheets(file string) []string {
	f, _, err := openFile(file)
	if err != nil {
		return nil
	}
	defer closeInput(f)

	in, format, err := grid.Open(f, grid.MaxBytes)
	if err != nil || format == grid.Text {
		return nil
	}
	content, err := grid.InMemory(in)
	if err != nil {
		return nil
	}
	book, err := workbook.Open(content, format)
	if err != nil {
		return nil
	}

	var names []string
	for _, sheet := range book.Sheets {
		if !sheet.Hidden {
			names = append(names, sheet.Name)
		}
	}
	return names
}

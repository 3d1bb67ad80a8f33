package cli

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/dataset"
	"github.com/crudevol/crudevol/internal/support/text"
)

// readAll returns the one column of each source. A sheet that is named for every file is read
// from the workbooks that have it, and one of them must.
func readAll(sources []*source) ([]*dataset.Table, error) {
	tables := make([]*dataset.Table, len(sources))
	var lacking error       // of the first workbook without that sheet
	var accepting []*source // those that took it, as a text file does any
	for i, s := range sources {
		table, err := s.read(s.sheet)
		isCommonSheet := s.sheet != "" && !s.sheetIsOwn
		if isCommonSheet && lacksSheet(err) {
			lacking = cmp.Or(lacking, err)
			table, err = s.read("")
		} else if isCommonSheet {
			accepting = append(accepting, s)
		}
		if err != nil {
			return nil, s.advise(err)
		}
		tables[i] = table
	}
	if lacking != nil && !slices.ContainsFunc(accepting, (*source).isWorkbook) {
		return nil, lacking
	}
	return tables, nil
}

// lacksSheet reports whether an error says that a workbook has no sheet of the name given.
func lacksSheet(err error) bool {
	return errors.Is(err, crudevol.ErrArgument) && strings.Contains(err.Error(), "does not name one sheet")
}

// isWorkbook reports whether the file has sheets. Only then does it refuse one that cannot exist.
func (s *source) isWorkbook() bool {
	const impossibleSheet = "\x00[no such sheet]"
	_, err := s.read(impossibleSheet)
	return lacksSheet(err)
}

// maxHeadingLength is the longest heading of a column, in bytes, that serves as an asset's name.
const maxHeadingLength = 16

// read returns the source's one column, from the given sheet or else the likeliest.
func (s *source) read(sheet string) (*dataset.Table, error) {
	options := s.readOptions(sheet)
	if s.column != "" {
		return s.readColumn(options)
	}
	whole, err := dataset.ReadFile(s.file, options...)
	if err != nil {
		return nil, err
	}
	price, err := whole.Price()
	if err != nil {
		return nil, fmt.Errorf("%w\nHere, write the column after the file: %s:COLUMN", err, s.file)
	}
	if len(whole.Names) == 1 && len(price.Names[0]) <= maxHeadingLength {
		return price, nil
	}
	// A heading such as Close, or a whole sentence, names an asset less well than its file does.
	return price.Rename(strings.TrimSuffix(filepath.Base(s.file), filepath.Ext(s.file)))
}

// readColumn returns the column that the source names. In a long table that name may
// stand for several, of which one must be the price.
func (s *source) readColumn(options []dataset.Option) (*dataset.Table, error) {
	named, err := dataset.ReadFile(s.file, append(options, dataset.WithColumns(s.column))...)
	if err != nil || len(named.Names) == 1 {
		return named, err
	}
	price, err := named.Price()
	if err != nil {
		return nil, fmt.Errorf("%w\nHere, write one of those after the file, in place of %s",
			err, text.Printable(s.column))
	}
	return price, nil
}

// SplitSource splits FILE:COLUMN at the colon that leaves a file that exists, since
// either part may hold colons of its own.
func SplitSource(source string) (file, column string) {
	for end := len(source); end > 0; end = strings.LastIndex(source[:end], ":") {
		if _, err := os.Stat(source[:end]); err == nil {
			return source[:end], strings.TrimPrefix(source[end:], ":")
		}
	}
	// There is no such file. A colon after one letter marks a Windows drive, not a column.
	if end := strings.LastIndex(source, ":"); end > 1 {
		return source[:end], source[end+1:]
	}
	return source, ""
}

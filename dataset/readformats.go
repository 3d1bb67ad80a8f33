package dataset

import (
	"bufio"
	"errors"
	"fmt"
	"path"
	"slices"

	"github.com/crudevol/crudevol/dataset/internal/archive"
	"github.com/crudevol/crudevol/dataset/internal/grid"
	"github.com/crudevol/crudevol/dataset/internal/layout"
	"github.com/crudevol/crudevol/dataset/internal/records"
	"github.com/crudevol/crudevol/dataset/internal/words"
)

// readArchive reads the one table in a zip archive, or the file that [WithSheet] names.
func readArchive(a *archive.Archive, s settings) (*layout.Table, error) {
	if s.inArchive {
		return nil, errors.New("it is an archive inside an archive; unpack the outer one")
	}
	s.inArchive = true

	chosen := filesNamed(a, s.sheet)
	if len(chosen) > 0 {
		s.sheet = ""
	} else {
		chosen = a.Tables()
	}
	if len(chosen) == 0 {
		return nil, errors.New("the zip archive is empty; download it again")
	}
	if len(chosen) > 1 {
		return nil, fmt.Errorf("the zip archive holds several files, %s; name one with WithSheet",
			words.QuoteAll(pick(a.Names, chosen)))
	}

	name := words.Quote(a.Names[chosen[0]])
	file, err := a.File(chosen[0])
	if err != nil {
		return nil, err
	}
	defer closeInput(file)
	content, err := readContent(file, s)
	if err != nil {
		return nil, fmt.Errorf("%s in the zip archive: %w", name, err)
	}

	if len(a.Names) > 1 {
		others := slices.Delete(slices.Clone(a.Names), chosen[0], chosen[0]+1)
		text := fmt.Sprintf("%s read from the archive; WithSheet chooses another file (%s)",
			name, words.QuoteAll(others))
		content.Notes = slices.Insert(content.Notes, 0, layout.Note{Kind: layout.Skipped, Text: text})
	}
	return content, nil
}

// filesNamed returns the files of an archive that have a name, with or without their folder and extension.
func filesNamed(a *archive.Archive, name string) []int {
	if name == "" {
		return nil
	}
	shortNames := make([][]string, len(a.Names))
	for i, full := range a.Names {
		base := path.Base(full)
		shortNames[i] = []string{base, base[:len(base)-len(path.Ext(base))]}
	}
	return words.Find(name, a.Names, shortNames)
}

// readRecords reads the list of records in XML or JSON.
func readRecords(in *bufio.Reader, format grid.Format, s settings) (*layout.Table, error) {
	r, decoded, err := grid.Decode(in, s.encoding)
	if err != nil {
		return nil, err
	}
	var list records.List
	if format == grid.XML {
		list, err = records.XML(r, decoded)
	} else {
		list, err = records.JSON(r)
	}
	if err != nil {
		return nil, err
	}

	s.layout.Separator = ',' // as in CSV, 2.345 has a decimal point
	content, err := readRows(list.Rows, s.layout)
	if err != nil {
		return nil, fmt.Errorf("with the first record as line 2: %w", err)
	}

	count := len(list.Rows) - 1
	if list.Total > count {
		text := fmt.Sprintf("the reply holds %d of the service's %d records; ask for the other pages too",
			count, list.Total)
		content.Notes = append(content.Notes, layout.Note{Kind: layout.Skipped, Text: text})
	}
	return content, nil
}

// Package archive finds the table among the files of a zip archive.
package archive

import (
	"archive/zip"
	"errors"
	"fmt"
	"io"
	"path"
	"slices"
	"strings"
)

// Archive is a zip file that is not a workbook.
type Archive struct {
	// Names are those of its files, but for folders and what an operating system adds.
	Names []string

	files []*zip.File
}

// Open returns the archive in a file. It returns nil if that is a workbook or
// another document, or too damaged to tell, which the reader of workbooks explains.
func Open(content *io.SectionReader) *Archive {
	reader, err := zip.NewReader(content, content.Size())
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) { // nothing is unpacked to disk
		return nil
	}

	a := &Archive{}
	for _, file := range reader.File {
		name := strings.ReplaceAll(file.Name, `\`, "/")
		if isDocumentPart(strings.ToLower(name)) {
			return nil
		}
		isClutter := strings.HasPrefix(name, "__MACOSX/") || strings.HasPrefix(path.Base(name), ".")
		if !isClutter && !strings.HasSuffix(name, "/") {
			a.Names = append(a.Names, name)
			a.files = append(a.files, file)
		}
	}
	return a
}

func isDocumentPart(name string) bool {
	return name == "[content_types].xml" || name == "mimetype" || strings.HasPrefix(name, "xl/")
}

// Tables returns the files whose names make them likeliest to be the table.
func (a *Archive) Tables() []int {
	var best []int
	bestRank := notTable
	for i, name := range a.Names {
		switch rank := rankName(name); {
		case rank > bestRank:
			best = []int{i}
			bestRank = rank
		case rank == bestRank:
			best = append(best, i)
		}
	}
	return best
}

// How much a file's name looks like a table's, least first.
const (
	notTable = iota
	aboutTable
	maybeTable
	table
)

// companions begin the names of the files that vendors add to a table.
var companions = []string{
	"readme", "read_me", "read me", "license", "licence", "notes", "disclaimer", "terms",
	"metadata", "manifest", "condition", "symbology",
}

func rankName(name string) int {
	name = strings.TrimSuffix(strings.ToLower(path.Base(name)), ".gz")
	extension := path.Ext(name)
	switch {
	case slices.Contains([]string{".pdf", ".htm", ".html", ".md", ".doc", ".docx", ".png", ".jpg"}, extension):
		return notTable
	case slices.ContainsFunc(companions, func(prefix string) bool { return strings.HasPrefix(name, prefix) }):
		return aboutTable
	case slices.Contains([]string{".csv", ".tsv", ".xls", ".xlsx", ".xlsm"}, extension):
		return table
	}
	return maybeTable
}

// File opens the ith file.
func (a *Archive) File(i int) (io.ReadCloser, error) {
	const encrypted = 1 // the bit among a file's flags
	if a.files[i].Flags&encrypted != 0 {
		return nil, errors.New("the archive has a password; unpack it first")
	}
	r, err := a.files[i].Open()
	if err != nil {
		return nil, fmt.Errorf("the archive cannot be unpacked (%w); unpack it with another program", err)
	}
	return r, nil
}

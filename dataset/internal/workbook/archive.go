package workbook

import (
	"archive/zip"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"path"
	"strings"

	"github.com/crudevol/crudevol/dataset/internal/grid"
)

var errNotXLSX = errors.New("the file is a zip archive but not an .xlsx workbook; " +
	"unpack it, or save it as .xlsx or CSV")

// archive is the zip file of an .xlsx workbook, whose files are called parts.
type archive struct {
	files     []*zip.File
	parts     map[string]*zip.File // by partName
	counted   map[string]bool      // the parts that have been opened
	bytesLeft uint64               // for the others to unpack to
}

func openArchive(content *io.SectionReader) (*archive, error) {
	reader, err := zip.NewReader(content, content.Size())
	if err != nil {
		return nil, damaged(err)
	}
	a := &archive{
		files:     reader.File,
		parts:     map[string]*zip.File{},
		counted:   map[string]bool{},
		bytesLeft: grid.MaxBytes,
	}
	for _, file := range reader.File {
		a.parts[partName(file.Name)] = file
	}
	return a, nil
}

// partName returns the one spelling of a name, as writers differ in case and slashes.
func partName(name string) string {
	return path.Clean("/" + strings.ToLower(strings.ReplaceAll(name, `\`, "/")))
}

// walk unpacks a part as a stream, and visits the start of each element that no earlier visit has read.
func (a *archive) walk(name string, visit func(*part, xml.StartElement) error) error {
	file := a.parts[name]
	if file == nil {
		return damaged(fmt.Errorf("it lacks %.80q", name))
	}
	if !a.counted[name] {
		if file.UncompressedSize64 > a.bytesLeft { // archive/zip holds a part to this size
			return grid.ErrTooLarge
		}
		a.bytesLeft -= file.UncompressedSize64
		a.counted[name] = true
	}

	r, err := file.Open()
	if err != nil {
		return damaged(err)
	}
	return errors.Join(newPart(name, r).walk(visit), r.Close())
}

// relationship is a link from one part to another.
type relationship struct {
	id     string
	kind   string // the end of its type, such as "worksheet"
	target string // a partName
}

// maxRelationships bounds the sheets of a workbook, with the other parts that it links to.
const maxRelationships = 100_000

// relationships returns the links from a part, or from the whole archive if the name is "/".
func (a *archive) relationships(from string) ([]relationship, error) {
	folder, file := path.Split(from)
	name := path.Join(folder, "_rels", file+".rels")
	if a.parts[name] == nil {
		return nil, nil
	}

	var links []relationship
	err := a.walk(name, func(_ *part, e xml.StartElement) error {
		if e.Name.Local != "Relationship" {
			return nil
		}
		target := strings.ReplaceAll(attribute(e, "Target"), `\`, "/")
		if !path.IsAbs(target) {
			target = path.Join(folder, target)
		}
		link := relationship{id: attribute(e, "Id"), kind: path.Base(attribute(e, "Type")), target: partName(target)}
		links = append(links, link)
		if len(links) > maxRelationships {
			return overLimit(maxRelationships, "sheets and other parts")
		}
		return nil
	})
	return links, err
}

// workbookPart returns the name of the part that lists the sheets.
func (a *archive) workbookPart() (string, error) {
	links, err := a.relationships("/")
	if err != nil {
		return "", err
	}
	for _, link := range links {
		if link.kind == "officeDocument" && path.Ext(link.target) == ".xml" && a.parts[link.target] != nil {
			return link.target, nil
		}
	}
	for _, file := range a.files {
		name := partName(file.Name)
		if path.Base(name) == "workbook.xml" {
			return name, nil
		}
	}
	return "", errNotXLSX
}

// companion returns the workbook's part of some kind, which some writers put in
// its usual place without a link. It returns "" if there is none.
func (a *archive) companion(main string, links []relationship, kind string) string {
	for _, link := range links {
		if link.kind == kind && a.parts[link.target] != nil {
			return link.target
		}
	}
	usual := partName(path.Join(path.Dir(main), kind+".xml"))
	if a.parts[usual] == nil {
		return ""
	}
	return usual
}

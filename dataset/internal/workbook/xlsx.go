package workbook

import (
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"strconv"

	"github.com/crudevol/crudevol/dataset/internal/grid"
)

// xlsxBook is an .xlsx workbook (ECMA-376), transitional or strict. The two
// differ in their namespaces, so only local names are looked at.
type xlsxBook struct {
	archive *archive

	from1904    bool
	strings     sharedStrings
	styleIsDate []bool

	sheets     []Sheet  // the worksheets
	sheetParts []string // where each of them is in the archive
	sheetCells []int    // how many cells each has, once it is read
	cells      int      // the sum of those
}

func openXLSX(file *io.SectionReader) (*Book, error) {
	archive, err := openArchive(file)
	if err != nil {
		return nil, err
	}
	main, err := archive.workbookPart()
	if err != nil {
		return nil, err
	}
	links, err := archive.relationships(main)
	if err != nil {
		return nil, err
	}

	b := &xlsxBook{archive: archive}
	if err := b.readSheetList(main, links); err != nil {
		return nil, err
	}
	if err := b.readStyles(archive.companion(main, links, "styles")); err != nil {
		return nil, err
	}
	if err := b.readSharedStrings(archive.companion(main, links, "sharedStrings")); err != nil {
		return nil, err
	}
	b.sheetCells = make([]int, len(b.sheets))
	return &Book{Sheets: b.sheets, From1904: b.from1904, readSheet: b.readSheet}, nil
}

// readSheetList reads the worksheets' names and the date system.
func (b *xlsxBook) readSheetList(main string, links []relationship) error {
	byID := map[string]relationship{}
	for _, link := range links {
		byID[link.id] = link
	}
	isTaken := map[string]bool{}

	return b.archive.walk(main, func(p *part, e xml.StartElement) error {
		switch {
		case p.depth == rootDepth && e.Name.Local != "workbook":
			return errNotXLSX
		case e.Name.Local == "workbookPr" && p.depth == rootDepth+1: // an extension has one of its own
			b.from1904 = isTrue(attribute(e, "date1904"))
		case e.Name.Local == "sheet":
			link, found := byID[attribute(e, "id")]
			if !found || isTaken[link.target] {
				return damaged(errors.New("a sheet has no content of its own"))
			}
			isTaken[link.target] = true
			b.addSheet(e, link)
		}
		return nil
	})
}

func (b *xlsxBook) addSheet(e xml.StartElement, link relationship) {
	if link.kind != "worksheet" { // a chart, a dialog or macros
		return
	}
	state := attribute(e, "state")
	b.sheets = append(b.sheets, Sheet{
		Name:   unescape(attribute(e, "name")),
		Hidden: state == "hidden" || state == "veryHidden",
	})
	b.sheetParts = append(b.sheetParts, link.target)
}

func isTrue(s string) bool { return s == "1" || s == "true" }

// maxStyles is far more than the 65,490 that Excel allows.
const maxStyles = 1 << 20

// readStyles finds which styles show a date or time.
func (b *xlsxBook) readStyles(name string) error {
	if name == "" {
		return nil
	}
	customIsDate := map[int]bool{}
	var formats []int // of each style
	section := ""

	err := b.archive.walk(name, func(p *part, e xml.StartElement) error {
		id, _ := strconv.Atoi(attribute(e, "numFmtId")) // without one it is 0, General
		switch {
		case p.depth == rootDepth+1:
			section = e.Name.Local
		case section == "numFmts" && e.Name.Local == "numFmt":
			customIsDate[id] = isDateFormat(attribute(e, "formatCode"))
		case section == "cellXfs" && e.Name.Local == "xf":
			formats = append(formats, id)
		}
		if max(len(formats), len(customIsDate)) > maxStyles {
			return overLimit(maxStyles, "styles")
		}
		return nil
	})

	for _, id := range formats {
		b.styleIsDate = append(b.styleIsDate, showsDate(id, customIsDate))
	}
	return err
}

// isDateStyle reports whether a cell's style shows a date or time. An empty one is the first.
func (b *xlsxBook) isDateStyle(style string) bool {
	index, _ := strconv.Atoi(cmp.Or(style, "0"))
	return index >= 0 && index < len(b.styleIsDate) && b.styleIsDate[index]
}

// sharedStrings holds the texts that cells refer to by number, end to end.
type sharedStrings struct {
	text string
	ends []uint32
}

func (s sharedStrings) at(index int) (string, bool) {
	if index < 0 || index >= len(s.ends) {
		return "", false
	}
	start := uint32(0)
	if index > 0 {
		start = s.ends[index-1]
	}
	return s.text[start:s.ends[index]], true
}

func (b *xlsxBook) readSharedStrings(name string) error {
	if name == "" {
		return nil
	}
	var all []byte
	err := b.archive.walk(name, func(p *part, e xml.StartElement) error {
		if e.Name.Local != "si" {
			return nil
		}
		text, err := p.innerText()
		all = append(all, grid.Trim(text)...)
		b.strings.ends = append(b.strings.ends, uint32(len(all)))
		if len(b.strings.ends) > grid.MaxCells {
			return overLimit(grid.MaxCells, "different texts")
		}
		return err
	})
	b.strings.text = string(all)
	return err
}

// overLimit returns the error for one limit that a workbook has passed.
func overLimit(limit int, what string) error {
	return fmt.Errorf("the workbook is over the limit of %d %s; copy the prices to a smaller one", limit, what)
}

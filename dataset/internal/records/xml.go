package records

import (
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/crudevol/crudevol/dataset/internal/grid"
	"github.com/crudevol/crudevol/dataset/internal/words"
)

// XML returns the records of an XML document, whose fields are attributes or elements
// of plain text. If the text is decoded already, the encoding that it declares is ignored.
func XML(r io.Reader, decoded bool) (List, error) {
	p := xmlParser{decoder: xml.NewDecoder(r)}
	p.decoder.Entity = xml.HTMLEntity
	p.decoder.CharsetReader = func(name string, input io.Reader) (io.Reader, error) {
		if decoded || strings.HasPrefix(strings.ToLower(name), "utf") { // UTF-16 would have shown before
			return input, nil
		}
		enc := grid.Encoding(name)
		if enc == nil {
			return nil, errors.New("it is unknown; use WithEncoding")
		}
		return enc.NewDecoder().Reader(input), nil
	}

	root := &node{}
	_, err := p.readContent(root, 0)
	if !errors.Is(err, io.EOF) {
		return List{}, fmt.Errorf("the XML cannot be read (%s); it may be cut short, so download it again",
			words.Quote(fmt.Sprint(err)))
	}
	if len(root.children) > 0 && root.children[0].name == "Workbook" {
		return List{}, errors.New("the file is a workbook in the XML of Excel 2003; save it as .xlsx or CSV")
	}
	return list(root, "XML")
}

type xmlParser struct {
	decoder *xml.Decoder
	budget
}

// readContent adds to a node what comes before its end tag, and returns its own text.
func (p *xmlParser) readContent(n *node, depth int) (string, error) {
	var text strings.Builder
	for {
		token, err := p.decoder.Token()
		if err != nil {
			return "", err
		}
		switch token := token.(type) {
		case xml.CharData:
			text.Write(token)
		case xml.EndElement:
			return strings.TrimSpace(text.String()), nil
		case xml.StartElement:
			if err := p.addElement(n, token, depth+1); err != nil {
				return "", err
			}
		}
	}
}

// addElement reads an element, and adds it to its parent: as a field if it is only
// text, and otherwise as a node, with its text as a further field.
func (p *xmlParser) addElement(parent *node, start xml.StartElement, depth int) error {
	if depth > maxDepth {
		return errTooDeep
	}
	if err := p.spend(1 + len(start.Attr)); err != nil {
		return err
	}

	n := &node{name: start.Name.Local}
	for _, attr := range start.Attr {
		isMarkup := attr.Name.Space != "" || attr.Name.Local == "xmlns"
		if !isMarkup {
			n.fields = append(n.fields, field{name: attr.Name.Local, text: attr.Value})
		}
	}
	text, err := p.readContent(n, depth)
	if err != nil {
		return err
	}

	own := field{name: n.name, text: text}
	if text != "" {
		n.fields = append(n.fields, own)
	}
	isPlain := len(n.children) == 0 && (len(n.fields) == 0 || (text != "" && !n.isDated()))
	if isPlain {
		parent.fields = append(parent.fields, own)
	} else {
		parent.children = append(parent.children, n)
	}
	return nil
}

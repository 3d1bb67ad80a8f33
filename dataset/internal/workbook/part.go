package workbook

import (
	"bufio"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/crudevol/crudevol/dataset/internal/grid"
)

const (
	rootDepth = 1
	maxDepth  = 200 // of elements within elements; a workbook needs about ten
)

var errLongText = overLimit(grid.MaxLine, "bytes in one cell or XML tag")

// part reads an XML document a token at a time, in bounded memory.
type part struct {
	name    string
	source  *tokenSource
	decoder *xml.Decoder
	depth   int    // how many elements are open
	text    []byte // scratch space
}

func newPart(name string, r io.Reader) *part {
	decoded := transform.NewReader(r, unicode.BOMOverride(transform.Nop))
	source := &tokenSource{r: bufio.NewReader(decoded)}
	decoder := xml.NewDecoder(source)
	decoder.CharsetReader = decodeCharset
	return &part{name: name, source: source, decoder: decoder}
}

// decodeCharset decodes a part that declares a code page. UTF-16 is already decoded, by its byte-order mark.
func decodeCharset(name string, r io.Reader) (io.Reader, error) {
	codePage := grid.Encoding(name)
	if codePage == nil || strings.HasPrefix(strings.ToLower(name), "utf") {
		return r, nil
	}
	return codePage.NewDecoder().Reader(r), nil
}

// tokenSource fails once a token is too long, as encoding/xml holds each one whole.
type tokenSource struct {
	r    *bufio.Reader
	left int // for the current token
}

func (s *tokenSource) ReadByte() (byte, error) {
	s.left--
	if s.left < 0 {
		return 0, errLongText
	}
	return s.r.ReadByte()
}

func (s *tokenSource) Read(p []byte) (int, error) {
	if s.left < 0 {
		return 0, errLongText
	}
	n, err := s.r.Read(p)
	s.left -= n
	return n, err
}

// next returns the next token. The end of the input is an error, as the caller stops with the root element.
func (p *part) next() (xml.Token, error) {
	p.source.left = grid.MaxLine
	token, err := p.decoder.RawToken()
	switch {
	case p.source.left < 0:
		return nil, errLongText
	case errors.Is(err, io.EOF):
		return nil, p.damaged(io.ErrUnexpectedEOF)
	case err != nil:
		return nil, p.damaged(err)
	}

	switch token.(type) {
	case xml.StartElement:
		p.depth++
	case xml.EndElement:
		p.depth--
	}
	if p.depth < 0 || p.depth > maxDepth {
		return nil, p.damaged(errors.New("its elements are wrongly nested"))
	}
	return token, nil
}

// damaged quotes the cause, which may hold any bytes of the part.
func (p *part) damaged(cause error) error {
	return damaged(fmt.Errorf("in %.80q: %.120q", p.name, cause.Error()))
}

// walk visits the start of each element, and then checks that the part is whole.
func (p *part) walk(visit func(*part, xml.StartElement) error) error {
	for started := false; !started || p.depth > 0; {
		token, err := p.next()
		if err != nil {
			return err
		}
		start, isStart := token.(xml.StartElement)
		if !isStart {
			continue
		}
		started = true
		if err := visit(p, start); err != nil {
			return err
		}
	}

	if _, err := io.Copy(io.Discard, p.source.r); err != nil { // the checksum is tested at the end
		return p.damaged(err)
	}
	return nil
}

// innerText reads to the end of the element that has just started, and returns
// the text of its elements named v or t. That is the value of a cell, without its
// formula; or a string with all its runs of rich text, without its pronunciation.
func (p *part) innerText() (string, error) {
	p.text = p.text[:0]
	inText := false
	phoneticDepth := 0 // of the rPh element that is open, if one is

	for outer := p.depth - 1; p.depth > outer; {
		token, err := p.next()
		if err != nil {
			return "", err
		}
		switch t := token.(type) {
		case xml.StartElement:
			if t.Name.Local == "rPh" {
				phoneticDepth = p.depth
			}
			if t.Name.Local == "is" { // an inline string stands in place of any value
				p.text = p.text[:0]
			}
			inText = phoneticDepth == 0 && (t.Name.Local == "v" || t.Name.Local == "t")
		case xml.EndElement:
			inText = false
			if p.depth < phoneticDepth {
				phoneticDepth = 0
			}
		case xml.CharData:
			if inText {
				p.text = append(p.text, t...)
			}
		}
		if len(p.text) > grid.MaxLine {
			return "", errLongText
		}
	}
	return unescape(string(p.text)), nil
}

// escape is how a workbook writes a character that XML cannot hold, as _x000D_.
var escape = regexp.MustCompile(`_x[0-9A-Fa-f]{4}_`)

func unescape(s string) string {
	if !strings.Contains(s, "_x") {
		return s
	}
	return escape.ReplaceAllStringFunc(s, func(code string) string {
		r, _ := strconv.ParseUint(strings.Trim(code, "_x"), 16, 16) // the pattern admits no other digits
		return string(rune(r))
	})
}

// attribute returns the value of an element's attribute, or "".
func attribute(e xml.StartElement, name string) string {
	for _, a := range e.Attr {
		if a.Name.Local == name && a.Name.Space != "xmlns" {
			return a.Value
		}
	}
	return ""
}

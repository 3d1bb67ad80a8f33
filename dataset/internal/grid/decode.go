package grid

import (
	"bufio"
	"io"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/crudevol/crudevol/dataset/internal/cell"
	"github.com/crudevol/crudevol/dataset/internal/words"
)

// Encoding returns the encoding with a name, or nil.
func Encoding(name string) encoding.Encoding {
	// The indexes give encoding.Replacement, which drops all text, for encodings that they refuse.
	enc, err := htmlindex.Get(name)
	if err == nil && enc != encoding.Replacement {
		return enc
	}
	enc, err = ianaindex.IANA.Encoding(name)
	if err == nil && enc != encoding.Replacement {
		return enc
	}
	return nil
}

// Decode returns the text as UTF-8 if its encoding is marked, given or evident,
// in that order, and otherwise as it is.
func Decode(in *bufio.Reader, given encoding.Encoding) (r io.Reader, decoded bool, err error) {
	head, err := peekHead(in)
	if err != nil {
		return nil, false, err
	}

	enc := markedEncoding(head)
	if enc == nil {
		enc = given
	}
	if enc == nil {
		enc = unmarkedUTF16(head)
	}
	if enc == nil {
		return in, false, nil
	}
	return enc.NewDecoder().Reader(in), true, nil
}

// The byte-order marks.
const (
	bomUTF32LE = "\xff\xfe\x00\x00"
	bomUTF32BE = "\x00\x00\xfe\xff"
	bomUTF16LE = "\xff\xfe"
	bomUTF16BE = "\xfe\xff"
	bomUTF8    = "\xef\xbb\xbf"
)

// markedEncoding returns the encoding that a byte-order mark announces, or nil.
func markedEncoding(head []byte) encoding.Encoding {
	switch {
	case startsWith(head, bomUTF32LE) || startsWith(head, bomUTF32BE):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case startsWith(head, bomUTF16LE) || startsWith(head, bomUTF16BE):
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case startsWith(head, bomUTF8):
		return unicode.UTF8BOM
	}
	return nil
}

// unmarkedUTF16 recognizes UTF-16 without a byte-order mark, or returns nil. The
// high byte of each ASCII character is zero, so most bytes at odd offsets are
// zero if the text is little-endian, and at even offsets if it is big-endian.
func unmarkedUTF16(head []byte) encoding.Encoding {
	const sampleBytes = 512
	sample := head[:min(len(head), sampleBytes)]

	var evenZeros, oddZeros int
	for i, b := range sample {
		if b != 0 {
			continue
		}
		if i%2 == 0 {
			evenZeros++
		} else {
			oddZeros++
		}
	}

	halfTheCharacters := len(sample) / 4
	switch {
	case oddZeros > halfTheCharacters && evenZeros < oddZeros/8:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case evenZeros > halfTheCharacters && oddZeros < evenZeros/8:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	return nil
}

// codePage is a legacy encoding.
type codePage struct {
	name     string
	encoding encoding.Encoding
}

var defaultCodePage = codePage{name: "windows-1252", encoding: charmap.Windows1252}

// codePageNames are the code pages that are tried. The earlier wins a tie.
var codePageNames = []string{
	"windows-1252", "windows-1250", "windows-1251", "windows-1254", "windows-1253", "windows-1256",
	"gbk", "shift_jis", "euc-kr", "big5", "euc-jp", "koi8-r", "macintosh", "ibm850",
}

// guessCodePage returns the code page under which the most cells in lines are
// known headings, dates or numbers.
func guessCodePage(lines []line) codePage {
	sample := sampleOfNonUTF8(lines)

	best := defaultCodePage
	mostKnown := 0
	for _, name := range codePageNames {
		page := codePage{name: name, encoding: Encoding(name)}
		text, err := page.encoding.NewDecoder().String(sample)
		if err != nil || strings.ContainsRune(text, utf8.RuneError) {
			continue
		}
		known := countKnownCells(text)
		if known > mostKnown {
			best = page
			mostKnown = known
		}
	}
	return best
}

// sampleOfNonUTF8 joins the starts of the first lines that are not UTF-8.
func sampleOfNonUTF8(lines []line) string {
	const maxLines, maxLineBytes = 20, 1000

	var sample []string
	for _, l := range lines {
		if len(sample) < maxLines && !utf8.ValidString(l.text) {
			sample = append(sample, l.text[:min(len(l.text), maxLineBytes)])
		}
	}
	return strings.Join(sample, "\n")
}

// countKnownCells counts the known headings, dates and numbers in a text. It leaves
// out those in ASCII, which read the same in every code page.
func countKnownCells(text string) int {
	endsCell := func(r rune) bool { return strings.ContainsRune(",;|\t\n\"", r) }

	known := 0
	for field := range strings.FieldsFuncSeq(text, endsCell) {
		if isASCII(field) {
			continue
		}
		if isDate(field) || cell.IsNumber(field) || words.IsKnown(field) {
			known++
		}
	}
	return known
}

func isASCII(s string) bool {
	return !strings.ContainsFunc(s, func(r rune) bool { return r >= utf8.RuneSelf })
}

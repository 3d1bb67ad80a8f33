package grid

import (
	"bufio"
	"bytes"
	"errors"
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
	if e, err := htmlindex.Get(name); err == nil && e != encoding.Replacement {
		return e
	}
	if e, err := ianaindex.IANA.Encoding(name); err == nil && e != encoding.Replacement {
		return e
	}
	return nil
}

// decode returns the text as UTF-8 if its encoding is marked, evident or given,
// and otherwise as it is. A byte-order mark overrules what is given.
func decode(in *bufio.Reader, given encoding.Encoding) (r io.Reader, decoded bool, err error) {
	head, err := peek(in)
	if err != nil {
		return nil, false, err
	}
	sample := head[:min(len(head), 512)]
	var zeros [2]int
	for i, b := range sample {
		if b == 0 {
			zeros[i%2]++
		}
	}
	has := func(mark string) bool { return bytes.HasPrefix(head, []byte(mark)) }
	switch {
	case has("\xff\xfe\x00\x00") || has("\x00\x00\xfe\xff"):
		given = utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case has("\xff\xfe") || has("\xfe\xff"):
		given = unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case has("\xef\xbb\xbf"):
		given = unicode.UTF8BOM
	case given != nil:
	case zeros[1] > len(sample)/4 && zeros[0] < zeros[1]/8:
		given = unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case zeros[0] > len(sample)/4 && zeros[1] < zeros[0]/8:
		given = unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	default:
		return in, false, nil
	}
	return given.NewDecoder().Reader(in), true, nil
}

// codePage is a legacy encoding.
type codePage struct {
	name string
	encoding.Encoding
}

var western = codePage{"windows-1252", charmap.Windows1252}

// guessCodePage returns the code page under which the most words in lines are
// known headings or months. Digits read the same in all of them.
func guessCodePage(lines []line) codePage {
	var sample []string
	for _, l := range lines {
		if len(sample) < 20 && !utf8.ValidString(l.text) {
			sample = append(sample, l.text[:min(len(l.text), 1000)])
		}
	}
	best, most := western, 0
	for _, name := range []string{
		"windows-1252", "windows-1250", "windows-1251", "windows-1254", "windows-1253", "windows-1256", "gbk", "shift_jis",
		"euc-kr", "big5", "euc-jp", "koi8-r", "macintosh", "ibm850",
	} {
		page := codePage{name, Encoding(name)}
		text, err := page.NewDecoder().String(strings.Join(sample, "\n"))
		if err != nil || strings.ContainsRune(text, utf8.RuneError) {
			continue
		}
		known := 0
		for field := range strings.FieldsFuncSeq(text, func(r rune) bool { return strings.ContainsRune(",;|\t\n\"", r) }) {
			if _, date := cell.Date(field); len(field) != utf8.RuneCountInString(field) && (date || cell.IsNumber(field) || words.IsKnown(field)) {
				known++
			}
		}
		if known > most {
			best, most = page, known
		}
	}
	return best
}

// refuseOtherFormats names the files that are often taken for price tables.
func refuseOtherFormats(lines []line) error {
	if len(lines) == 0 {
		return errors.New("the file is empty; download or export it again")
	}
	first := strings.ToLower(Trim(lines[0].text))
	for _, prefix := range []string{"<!doctype", "<html", "<?xml", "<table", "<head", "<meta", "<body", "<div"} {
		if strings.HasPrefix(first, prefix) {
			return errors.New("the file is a web page or XML, not a table; download it again, or save it from a spreadsheet as CSV or .xlsx")
		}
	}
	if first == "{" || first == "[" || strings.HasPrefix(first, `{"`) || strings.HasPrefix(first, "[{") || strings.HasPrefix(first, "[[") {
		return errors.New("the file is JSON, not a table; download it as CSV")
	}
	if strings.HasPrefix(first, "%pdf") {
		return errors.New("the file is a PDF, not a table; download it as CSV")
	}
	return nil
}

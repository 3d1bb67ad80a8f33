package dataset_test

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/iotest"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/dataset"
)

func TestOptionsSettleWhatTheFileCannot(t *testing.T) {
	const (
		doubtful = "Date;a\n01/02/2024;1,234\n"
		dirty    = "Date,a,b\n2024-01-02,1,shut\n2024-01-03,-999,5\n"
	)
	for _, c := range []struct {
		content string
		opts    []dataset.Option
		want    string
	}{
		{
			content: doubtful,
			opts:    []dataset.Option{dataset.WithDateOrder(dataset.DayFirst), dataset.WithDecimalMark(',')},
			want:    "date,a|2024-02-01,1.234",
		},
		{
			content: doubtful,
			opts:    []dataset.Option{dataset.WithDateOrder(dataset.MonthFirst), dataset.WithDecimalMark('.')},
			want:    "date,a|2024-01-02,1234",
		},
		{
			content: "0,5\n-1,25\n",
			opts:    []dataset.Option{dataset.WithSeparator(';')},
			want:    "column1|0.5|-1.25",
		},
		{
			content: dirty,
			opts:    []dataset.Option{dataset.WithMissing("shut", "-999")},
			want:    "date,a,b|2024-01-02,1,|2024-01-03,,5",
		},
		{
			content: dirty,
			opts:    []dataset.Option{dataset.WithColumns("A")},
			want:    "date,a|2024-01-02,1|2024-01-03,-999",
		},
		{
			content: "Date,a,Other date,b\n2024-01-02,1,2024-01-03,2\n",
			opts:    []dataset.Option{dataset.WithDateColumn("other date"), dataset.WithColumns("b")},
			want:    "date,b|2024-01-03,2",
		},
		{
			content: "Date,\xcd\xe5\xf4\xf2\xfc\n2024-01-02,1\n",
			opts:    []dataset.Option{dataset.WithEncoding("windows-1251")},
			want:    "date,Нефть|2024-01-02,1",
		},
	} {
		wantTable(t, read(t, c.content, c.opts...), c.want)
	}

	_, err := dataset.Read(strings.NewReader("Date,a\n01/13/2024,1\n"), dataset.WithDateOrder(dataset.DayFirst))
	wantError(t, err, crudevol.ErrData, "with the day first")
	_, err = dataset.Read(strings.NewReader("Date;a\n2024-01-02;1,5\n"), dataset.WithDecimalMark('.'))
	wantError(t, err, crudevol.ErrData, "WithDecimalMark")

	for _, opt := range []dataset.Option{
		nil,
		dataset.WithDateOrder(0),
		dataset.WithDecimalMark('x'),
		dataset.WithSeparator('"'),
		dataset.WithEncoding("klingon"),
		dataset.WithSheet(""),
		dataset.WithColumns(),
		dataset.WithColumns("c"),
		dataset.WithColumns("a", "a"),
		dataset.WithDateColumn("c"),
		dataset.WithRetries(-1),
		dataset.WithHTTPClient(nil),
		dataset.WithBaseURL("ftp://x"),
		dataset.WithRange(date("2024-01-02"), date("2024-01-01")),
	} {
		_, err := dataset.Read(strings.NewReader(dirty), opt)
		wantError(t, err, crudevol.ErrArgument)
	}
}

func TestMonthlyDatesSettleTheirOrder(t *testing.T) {
	for _, layout := range []string{"01/02/2006", "02/01/2006"} {
		content := "Date,a\n"
		for m := range 14 {
			content += date("2023-01-01").AddDate(0, m, 0).Format(layout) + ",1\n"
		}
		got := read(t, content).Dates[13]
		if !got.Equal(date("2024-02-01")) {
			t.Errorf("%s: the last date is %v", layout, got)
		}
	}
}

func TestSeriesThatStartLate(t *testing.T) {
	content := "Price,Close,Close\nTicker,A,B\nDate,,\n"
	const daysPerPhase = 1200
	phases := []string{",,\n", ",1,\n", ",1,2\n"} // neither series, then A, then both
	for i, d := range weekdays(date("2000-01-03"), 3000) {
		content += d.Format("2006-01-02") + phases[i/daysPerPhase]
	}
	late, err := read(t, content).Select("B")
	ok(t, err)
	wantText(t, late.Report().String(), "Close B: 2400 dates without a value (2000-01-03,")
}

func TestSerialDatesNeedNoHeading(t *testing.T) {
	content := ""
	for i := range 10 {
		content += fmt.Sprintf("%d,%d.5\n", 45312-i, 70+i%3)
	}
	table := read(t, content)
	twoDays := table.Between(date("2024-01-12"), date("2024-01-13"))
	wantTable(t, twoDays, "date,column2|2024-01-12,70.5|2024-01-13,72.5")
	wantText(t, table.Report().String(), `"45312" on line 1 read as 2024-01-21`)
}

func TestMovedStampsAreReported(t *testing.T) {
	content := "time,close\n"
	for i, d := range weekdays(date("2024-01-01"), 15) {
		content += fmt.Sprintf("%d,%d\n", d.Unix()-3600, 70+i)
	}
	wantText(t, read(t, content).Report().String(), "dated by their trading day")
}

func gzipped(tb testing.TB, content []byte) []byte {
	var b bytes.Buffer
	w := gzip.NewWriter(&b)
	_, err := w.Write(content)
	ok(tb, errors.Join(err, w.Close()))
	return b.Bytes()
}

func TestEncodings(t *testing.T) {
	for _, c := range []struct {
		encoding          encoding.Encoding
		date, open, close string
	}{
		{encoding: unicode.UTF8BOM, date: "Date", open: "Ouverture", close: "Clôture"},
		{encoding: unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), date: "日期", open: "开盘", close: "收盘"},
		{encoding: unicode.UTF16(unicode.BigEndian, unicode.UseBOM), date: "Fecha", open: "Apertura", close: "Último"},
		{encoding: unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), date: "Date", open: "Open", close: "Close"},
		{encoding: unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), date: "Date", open: "Open", close: "Close"},
		{encoding: utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), date: "Date", open: "Open", close: "Close"},
		{encoding: charmap.Windows1252, date: "Fecha", open: "Máximo", close: "Último"},
		{encoding: charmap.Macintosh, date: "Fecha", open: "Máximo", close: "Último"},
		{encoding: charmap.Windows1250, date: "Data", open: "Otwarcie", close: "Zamknięcie"},
		{encoding: charmap.Windows1251, date: "Дата", open: "Откр.", close: "Цена"},
		{encoding: japanese.ShiftJIS, date: "日付", open: "始値", close: "終値"},
		{encoding: simplifiedchinese.GBK, date: "日期", open: "开盘", close: "收盘"},
	} {
		header := c.date + "\t" + c.open + "\t" + c.close + "\r\n"
		content, err := c.encoding.NewEncoder().String(header + "2024-01-12\t1\t70.5\r\n2024-01-15\t2\t71.25\r\n")
		ok(t, err)

		byteByByte := iotest.OneByteReader(strings.NewReader(content))
		packed := bytes.NewReader(gzipped(t, []byte(content)))
		for _, r := range []io.Reader{byteByByte, packed} {
			table, err := dataset.Read(r)
			ok(t, err)
			price, err := table.Price()
			ok(t, err)
			wantTable(t, price, "date,"+c.close+twoPrices)
		}
	}
}

func TestBrokenInputIsNeverAShorterTable(t *testing.T) {
	content := "Date,a\n"
	for i, d := range weekdays(date("2000-01-03"), 6000) {
		content += fmt.Sprintf("%s,%d.25\n", d.Format("2006-01-02"), i)
	}
	packed := gzipped(t, []byte(content))
	for _, cut := range []int{5, 100, len(packed) - 100, len(packed) - 2} {
		_, err := dataset.Read(bytes.NewReader(packed[:cut]))
		wantError(t, err, crudevol.ErrData, "gzip")
	}
	failure := errors.New("disk failure")
	for _, cut := range []int{30, len(content) - 2} {
		_, err := dataset.Read(io.MultiReader(strings.NewReader(content[:cut]), iotest.ErrReader(failure)))
		wantError(t, err, failure)
	}
}

// endless repeats a text for ever.
type endless string

func (e endless) Read(p []byte) (n int, _ error) {
	for n+len(e) <= len(p) {
		n += copy(p[n:], e)
	}
	return n + copy(p[n:], e), nil
}

func TestLimits(t *testing.T) {
	_, err := dataset.Read(endless("1"))
	wantError(t, err, crudevol.ErrData, "1 MiB for a line")
	_, err = dataset.Read(strings.NewReader("2024-01-02" + strings.Repeat(",1", 2000)))
	wantError(t, err, crudevol.ErrData, "2000 columns")
	widest := read(t, "2024-01-02"+strings.Repeat(",1", 1999))
	if len(widest.Names) != 1999 {
		t.Errorf("got %d columns at the limit, want 1999", len(widest.Names))
	}

	name := filepath.Join(t.TempDir(), "large.csv")
	ok(t, os.WriteFile(name, nil, 0o600))
	ok(t, os.Truncate(name, 256<<20+1))
	_, err = dataset.ReadFile(name)
	wantError(t, err, crudevol.ErrData, "large.csv", "256 MiB")
}

func TestReadFileNamesWhatIsWrong(t *testing.T) {
	_, err := dataset.ReadFile(filepath.Join(t.TempDir(), "absent.csv"))
	wantError(t, err, fs.ErrNotExist, "absent.csv")
	_, err = dataset.ReadFile(t.TempDir())
	wantError(t, err, crudevol.ErrArgument, "folder")
	_, err = dataset.Read(nil)
	wantError(t, err, crudevol.ErrArgument)
}

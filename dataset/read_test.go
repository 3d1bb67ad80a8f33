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

const twoPrices = "|2024-01-12,70.5|2024-01-15,71.25"

// layouts all hold twoPrices, under the given name, as Price finds them.
var layouts = []struct{ kind, content, name, report string }{
	{"plain", "date,wti\n2024-01-12,70.5\n2024-01-15,71.25", "wti", ""},
	{"old Mac", "date,wti\r2024-01-12,70.5\r2024-01-15,71.25\r", "wti", ""},
	{"title rows", "Oil, daily\r\nhttps://example.org/a.htm\r\n04:47:41 GMT+0100 (Some Time)\r\nDay,Oil  Dollars\r\n01/15/2024,71.25\r\n01/12/2024,70.5\r\n", "Oil Dollars", "3 lines above"},
	{"source key", "\ufeffBack to Contents,\"Data 1: Oil, Spot\"\nSourcekey,ROIL\nDate,\"Oil Spot (Dollars)\"\n\"Jan 15, 2024\",71.25\n\"Jan 12, 2024\",70.5\n", "Oil Spot (Dollars)", "2 lines above"},
	{"export details", "Exported,2024-02-01\n2024-02-01,2\nDate,Brent\n2024-01-12,70.5\n2024-01-15,71.25\n", "Brent", "2 lines above"},
	{"footers", "Date,Last\n2024-01-12,70.5\n2024-01-15,71.25\nTotal,141.75\n,2\n\"Downloaded as of 01-16-2024 08:00am CST\"\n", "Last", "3 lines among or below"},
	{"disclaimer over lines", "\"Use at your\nown risk, please\"\nDate,Last\n2024-01-12,70.5\n2024-01-15,71.25\n", "Last", "1 line above"},
	{"heading over lines", "Date,\"Oil\nSpot\"\n2024-01-12,70.5\n2024-01-15,71.25\n", "Oil Spot", ""},
	{"files run together", "Date,Close\n2024-01-12,70.5\nDate,Close\n2024-01-12,70.5\n2024-01-15,71.25\n", "Close", "1 row merged"},
	{"three heading rows", "Price,Close,High,Volume\nTicker,X=F,X=F,X=F\nDate,,,\n2024-01-12,70.5,72,5\n2024-01-15,71.25,73,6\n", "Close", `"Close" taken as the price`},
	{"units row", "Date,Oil\n,USD/bbl\n2024-01-12,70.5\n2024-01-15,71.25\n", "Oil", ""},
	{"adjusted close", "Date,Open,Close,Adj Close,Volume\n2024-01-12,1,2,70.5,9\n2024-01-15,1,2,71.25,9\n", "Adj Close", ""},
	{"settlement", "Date,Last,Settle,Prev. Day Open Interest\n2024-01-15,1,71.25,3\n2024-01-12,2,70.5,4\n", "Settle", ""},
	{"empty settlement", "Date,Last,Settle\n2024-01-15,71.25,\n2024-01-12,70.5,\n", "Last", ""},
	{"previous close", "Date,Prev Close,Price\n2024-01-12,69,70.5\n2024-01-15,70.5,71.25\n", "Price", ""},
	{"price and volume", "Date,Brent,Volume\n2024-01-12,70.5,1.43M\n2024-01-15,71.25,900K\n", "Brent", ""},
	{"Spanish", "\"Fecha\",\"Último\",\"Apertura\",\"Vol.\",\"% var.\"\n\"15.01.2024\",\"71,25\",\"70,00\",\"\",\"1,06%\"\n\"12.01.2024\",\"70,50\",\"69,10\",\"367,37K\",\"-0,07%\"\n", "Último", ""},
	{"German", "sep=;\nDatum;Eröffnung;Schlusskurs\n12. Januar 2024;1.070,00 €;70,50 €\n15. Januar 2024;1.071,00 €;71,25 €\n", "Schlusskurs", ""},
	{"Japanese", "日付,始値,終値\n2024年1月12日,70,70.5\n2024年1月15日,71,71.25\n", "終値", ""},
	{"dollars", "Date,Close/Last,Open\n01/15/2024,$71.25,$70\n01/12/2024,$70.50,$69\n", "Close/Last", ""},
	{"bars without headings", "2024.01.12,00:00,71,72,70,70.5,10\n2024.01.15,00:00,70.6,72,70,71.25,11\n", "Close", "no headings"},
	{"no headings", "2024-01-12,70.5\n2024-01-15,71.25\n", "column2", ""},
	{"angle brackets", "<TICKER>,<PER>,<DATE>,<TIME>,<OPEN>,<CLOSE>\nX,D,20240112,000000,1,70.5\nX,D,20240115,000000,1,71.25\n", "<CLOSE>", "2 columns of text"},
	{"spaces", "Date        Open  Adj Close\n2024-01-12  1     70.5\n2024-01-15  2     71.25\n", "Adj Close", ""},
	{"spaces in dates", "Date Oil price\nJan 12, 2024 70.5\nJan 15, 2024 71.25\n", "Oil price", ""},
	{"spaces and times", "Date Time Close\n12 Jan 2024 4:00 PM 70,5\n15 Jan 2024 4:00 PM 71,25\n", "Close", ""},
	{"unquoted comma in dates", "Date,Oil\nJan 12, 2024,70.5\nJan 15, 2024,71.25\n", "Oil", ""},
	{"Markdown", "| Date | Oil |\n|---|---|\n| 2024-01-12 | 70.5 |\n| 2024-01-15 | 71.25 |\n", "Oil", ""},
	{"serial dates", "Date\tOil\n45303\t70.5\n45306\t71.25\n", "Oil", `"45303" on line 2 read as 2024-01-12`},
	{"Unix seconds", "time,close\n1705017600,70.5\n1705276800,71.25\n", "close", "read as 2024-01-12"},
	{"Unix milliseconds", "timestamp,close\n1705017600000,70.5\n1705276800000,71.25\n", "close", ""},
	{"offsets", "Date,Close\n2024-01-12 00:00:00+09:00,70.5\n2024-01-15T23:30:00-05:00,71.25\n", "Close", ""},
	{"short years", "Date,Oil\n12-Jan-24,70.5\n15-Jan-24,71.25\n", "Oil", "read as 2024-01-12"},
	{"short numeric years", "Date,Oil\n12/01/24,70.5\n15/01/24,71.25\n", "Oil", ""},
	{"short years first", "Date,Oil\n24/01/12,70.5\n24/01/15,71.25\n", "Oil", ""},
	{"weekdays", "Date;Oil\nFriday, January 12th, 2024;70.5\nMonday, January 15th, 2024;71.25\n", "Oil", ""},
	{"data frame index", ",Date,Oil\n0,2024-01-12,70.5\n1,2024-01-15,71.25\n", "Oil", "row numbers"},
	{"R row names", "\"X.Open\" \"X.Close\"\n\"2024-01-12\" 1 70.5\n\"2024-01-15\" 2 71.25\n", "X.Close", ""},
	{"R row numbers", "\"Date\" \"Oil\"\n\"1\" 2024-01-12 70.5\n\"2\" 2024-01-15 71.25\n", "Oil", "row numbers"},
	{"R row numbers with commas", "\"Date\",\"Oil\"\n\"1\",2024-01-12,70.5\n\"2\",2024-01-15,71.25\n", "Oil", "row numbers"},
	{"dates last", "Oil;Date\n70,5;2024-01-12\n71,25;2024-01-15\n", "Oil", ""},
	{"dates of release", "realtime_start,realtime_end,date,value\n2024-06-01,2024-06-01,2024-01-12,70.5\n2024-06-01,2024-06-01,2024-01-15,71.25\n", "value", ""},
	{"dates of expiry", "Expiry,Trade Date,Settle\n2024-02-20,2024-01-12,70.5\n2024-02-20,2024-01-15,71.25\n", "Settle", ""},
	{"cells kept as text", "Date,Oil\n=\"2024-01-12\",=\"70.5\"\n=\"2024-01-15\",=\"71.25\"\n", "Oil", ""},
}

func TestLayouts(t *testing.T) {
	for _, c := range layouts {
		t.Run(c.kind, func(t *testing.T) {
			price, err := read(t, c.content).Price()
			ok(t, err)
			wantTable(t, price, "date,"+c.name+twoPrices)
			wantText(t, price.Report().String(), c.report)
		})
	}
}

var wholeTables = []struct{ kind, content, want, report string }{
	{"missing marks", "DATE,a,b\n2024-01-02,.,1\n2024-01-03,null,#N/A\n2024-01-04,-,\n2024-01-05,2,#DIV/0!\n",
		"date,a,b|2024-01-02,,1|2024-01-03,,|2024-01-04,,|2024-01-05,2,", "2 dates without a value"},
	{"thousands by the column", "Date,a\n2024-01-02,\"1,234\"\n2024-01-03,\"1,234.5\"\n", "date,a|2024-01-02,1234|2024-01-03,1234.5", ""},
	{"decimals by the column", "Date;a\n2024-01-02;1,234\n2024-01-03;0,987\n", "date,a|2024-01-02,1.234|2024-01-03,0.987", ""},
	{"thousands by another column", "Date;a;b\n2024-01-02;1.234;0,5\n", "date,a,b|2024-01-02,1234,0.5", ""},
	{"a mark for each column", "Date;a;b\n2024-01-02;1.5;0,5\n", "date,a,b|2024-01-02,1.5,0.5", ""},
	{"three decimals", "Date\ta\n2024-01-02\t2.345\n", "date,a|2024-01-02,2.345", "taken as a decimal point"},
	{"out of order", "Date,a\n2024-01-03,2\n2024-01-02,1\n2024-01-04,3\n", "date,a|2024-01-02,1|2024-01-03,2|2024-01-04,3", "rows sorted"},
	{"side by side", "WTI,,,Brent,\nDate,PX_LAST,,Date,PX_LAST\n2024-01-02,1,,2024-01-03,5\n2024-01-03,2,,2024-01-04,6\n2024-01-04,3,,,\n",
		"date,PX_LAST WTI,PX_LAST Brent|2024-01-02,1,|2024-01-03,2,5|2024-01-04,3,6", "2 tables side by side"},
	{"two tickers", "Price,Close,Close\nTicker,A=F,B=F\nDate,,\n2024-01-02,1,2\n", "date,Close A=F,Close B=F|2024-01-02,1,2", ""},
	{"numbers as headings", "Date,1,2\n2024-01-02,5,6\n", "date,1,2|2024-01-02,5,6", ""},
	{"months as headings", "Date,Mar-24,Apr-24\n2024-01-02,5,6\n", "date,Mar-24,Apr-24|2024-01-02,5,6", ""},
	{"values under a word for dates", "Data,Date,Index\n35303,2024-01-02,35306.5\n", "date,Data,Index|2024-01-02,35303,35306.5", ""},
	{"short rows", "Date,a,b\n2024-01-02,1\n2024-01-03,2\n2024-01-04,3,4\n", "date,a,b|2024-01-02,1,|2024-01-03,2,|2024-01-04,3,4", "too few cells"},
	{"months", "Month,a\nJan-2024,1\nFeb-2024,2\n", "date,a|2024-01-01,1|2024-02-01,2", ""},
	{"unnamed compact dates", "20240112,70.5\n20240115,71\n20240116,70\n", "date,column2|2024-01-12,70.5|2024-01-15,71|2024-01-16,70", ""},
	{"prices like serial dates", "Dow,Oil\n35303,70.5\n35306,71\n35307,70\n", "Dow,Oil|35303,70.5|35306,71|35307,70", "no dates"},
	{"minute bars", "20240102 170000;2;3;1;2.5;0\n20240102 170100;2.5;3;1;2;0\n",
		"date,Open,High,Low,Close,Volume|2024-01-02T17:00:00Z,2,3,1,2.5,0|2024-01-02T17:01:00Z,2.5,3,1,2,0", "several rows a day"},
	{"no dates", "x\nNaN\n0.5\n\n-1.25\n", "x|NaN|0.5|-1.25", "1 line without a number"},
	{"no dates, decimal commas", "x\n0,5\n-1,25\n", "x|0.5|-1.25", "no dates"},
	{"no dates, remarks", "x,Remarks\n0.5,checked\n1.5,checked\n", "x|0.5|1.5", `"Remarks"`},
}

func TestWholeTables(t *testing.T) {
	for _, c := range wholeTables {
		t.Run(c.kind, func(t *testing.T) {
			table := read(t, c.content)
			wantTable(t, table, c.want)
			wantText(t, table.Report().String(), c.report)
		})
	}
}

var refusals = []struct{ content, says string }{
	{"", "empty"},
	{"Date,Close\n", "no rows of numbers"},
	{"<!DOCTYPE html><html>Sign in</html>", "web page"},
	{`{"error": "no"}`, "JSON"},
	{"\x7fELF\x00\x00\x01", "binary"},
	{"Date,a\n01/02/2024,1\n01/03/2024,2\n", "WithDateOrder(DayFirst) or WithDateOrder(MonthFirst)"},
	{"Date,a\n13/02/2024,1\n02/14/2024,2\n", `"02/14/2024" on line 3 cannot have the day first`},
	{"Date,a\n2024-11-01,1\n2024-12-01,2\n01/13/2024,3\n01/14/2024,4\n", "swaps day and month"},
	{"Date,a\n31/12/20,1\n31/12/21,2\n", "WithDateOrder(DayFirst) or WithDateOrder(YearFirst)"},
	{"Market,2024-01-02,2024-01-03\nWTI,1,2\nBrent,3,4\n", "transpose"},
	{"Date,a\nJan 12,1\nJan 13,2\nJan 14,2\n", "no year"},
	{"Date,a\n2024-02-28,1\n2024-02-30,2\n2024-03-01,3\n", `"2024-02-30" on line 3 is not a date`},
	{"Date,a\n2024-02-30,1\n2024-03-01,2\n2024-03-04,3\n", `"2024-02-30" on line 2 is not a date`},
	{"Date,a\n2024-03-01,1\n2024-03-04,2\n2024-03-32,3\n", `"2024-03-32" on line 4 is not a date`},
	{"Date,a\n2024-03-01,1\n2024-03-04,2\n2024-03-05;3\n", "line 4 is not a date"},
	{"Date,a\n2024-03-01,1\n,2\n2024-03-05,3\n", "values but no date"},
	{"When,a\nQ2 2024,1\nQ1 2024,2\n", "known spelling"},
	{"Year,Month,a\n2024,2,1.5\n2024,1,2.5\n", "known spelling"},
	{"Date;a\n2024-01-02;1,234\n2024-01-03;2,345\n", "WithDecimalMark"},
	{"Date;a\n2024-01-02;1.234\n", "WithDecimalMark"},
	{"Date\ta\n2024-01-02\t987\n2024-01-03\t1.023\n", "WithDecimalMark"},
	{"Date;a\n2024-01-02;1.5\n2024-01-03;1,5\n", "decimal comma"},
	{"Date,a\n2024-01-02,70,5\n2024-01-03,71,25\n", "line 2 has 3 cells in a table of 2 columns"},
	{"Date,a,\n2024-01-02,70,5,\n2024-01-03,71,25,\n", "line 2 has 3 cells"},
	{"Date,a\n2024-01-02,999.5\n2024-01-03,1,001.5\n", "line 3 has 3 cells"},
	{"0,5\n-1,25\n", "one with a decimal comma"},
	{"Date,a,b\n2024-01-02,1,2\n2024-01-03,1,2\n2024-01-04,1", "line 4 has only 2"},
	{"Date a b\n2024-01-02 1 2\n2024-01-03 1 2\n2024-01-04 2\n", "spaces do not show"},
	{"Date,a\n2024-01-02,1\n2024-01-03,\"2", "line 3 opens a quotation mark"},
	{"Date,a\n2024-01-02,\"1\n2024-01-03,2\n2024-01-04,3\"\n", "line 2 opens a quotation mark"},
	{"Date,a\n2024-01-02,about 7.5\n2024-01-03,2\n2024-01-04,3\n", `"about 7.5" on line 2 is not a number`},
	{"Date,a\n2024-01-02,1\n2024-01-03,inf\n2024-01-04,1e999\n2024-01-05,3\n", `"inf" on line 3`},
	{"x\ninf\n1\n2\n", `"inf" on line 2`},
	{"Date,Oil,Gas\n2024-01-02,72.15s,2.5\n2024-01-03,72.25s,2.6\n", `"72.15s" on line 2`},
	{"Date,a\n2024-01-02,1\n2024-01-03,2\n2024-01-02,3\n", `2024-01-02 appears twice, with "a" at 1 on line 2 and 3 on line 4`},
	{"Date,a\n2024-01-02 00:00,1\n2024-01-03 00:00,2\n2024-01-04 00:00,3\n2024-01-04 14:00,4\n", "2024-01-04 appears twice"},
	{"Date,WTI\n2024-01-02,1\n2024-01-03,1\nDate,Brent\n2024-01-04,2\n", "another table"},
	{"Date,a,Date.1,b\n2024-01-02,1,2024-01-03,2\n2024-01-03,1,2024-01-04,2\n", "WithDateColumn"},
}

func TestRefusals(t *testing.T) {
	for _, c := range refusals {
		t.Run(c.says, func(t *testing.T) {
			_, err := dataset.Read(strings.NewReader(c.content))
			wantError(t, err, crudevol.ErrData, c.says)
		})
	}
}

func TestOptionsSettleWhatTheFileCannot(t *testing.T) {
	const doubtful = "Date;a\n01/02/2024;1,234\n"
	wantTable(t, read(t, doubtful, dataset.WithDateOrder(dataset.DayFirst), dataset.WithDecimalMark(',')), "date,a|2024-02-01,1.234")
	wantTable(t, read(t, doubtful, dataset.WithDateOrder(dataset.MonthFirst), dataset.WithDecimalMark('.')), "date,a|2024-01-02,1234")
	wantTable(t, read(t, "0,5\n-1,25\n", dataset.WithSeparator(';')), "column1|0.5|-1.25")
	const dirty = "Date,a,b\n2024-01-02,1,shut\n2024-01-03,-999,5\n"
	wantTable(t, read(t, dirty, dataset.WithMissing("shut", "-999")), "date,a,b|2024-01-02,1,|2024-01-03,,5")
	wantTable(t, read(t, dirty, dataset.WithColumns("A")), "date,a|2024-01-02,1|2024-01-03,-999")
	wantTable(t, read(t, "Date,a,Other date,b\n2024-01-02,1,2024-01-03,2\n", dataset.WithDateColumn("other date"), dataset.WithColumns("b")), "date,b|2024-01-03,2")
	wantTable(t, read(t, "Date,\xcd\xe5\xf4\xf2\xfc\n2024-01-02,1\n", dataset.WithEncoding("windows-1251")), "date,Нефть|2024-01-02,1")

	_, err := dataset.Read(strings.NewReader("Date,a\n01/13/2024,1\n"), dataset.WithDateOrder(dataset.DayFirst))
	wantError(t, err, crudevol.ErrData, "with the day first")
	_, err = dataset.Read(strings.NewReader("Date;a\n2024-01-02;1,5\n"), dataset.WithDecimalMark('.'))
	wantError(t, err, crudevol.ErrData, "WithDecimalMark")
	for _, opt := range []dataset.Option{
		nil, dataset.WithDateOrder(0), dataset.WithDecimalMark('x'), dataset.WithSeparator('"'), dataset.WithEncoding("klingon"),
		dataset.WithSheet(""), dataset.WithColumns(), dataset.WithColumns("c"), dataset.WithColumns("a", "a"), dataset.WithDateColumn("c"),
		dataset.WithRetries(-1), dataset.WithHTTPClient(nil), dataset.WithBaseURL("ftp://x"), dataset.WithRange(date("2024-01-02"), date("2024-01-01")),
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
		if got := read(t, content).Dates[13]; !got.Equal(date("2024-02-01")) {
			t.Errorf("%s: the last date is %v", layout, got)
		}
	}
}

func TestSeriesThatStartLate(t *testing.T) {
	content := "Price,Close,Close\nTicker,A,B\nDate,,\n"
	for i, d := range weekdays(date("2000-01-03"), 3000) {
		content += d.Format("2006-01-02") + []string{",,\n", ",1,\n", ",1,2\n"}[i/1200]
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
	wantTable(t, table.Between(date("2024-01-12"), date("2024-01-13")), "date,column2|2024-01-12,70.5|2024-01-13,72.5")
	wantText(t, table.Report().String(), `"45312" on line 1 read as 2024-01-21`)
}

func TestShiftedStampsAreReported(t *testing.T) {
	content := "time,close\n"
	for i, d := range weekdays(date("2024-01-01"), 15) {
		content += fmt.Sprintf("%d,%d\n", d.Unix()-3600, 70+i)
	}
	wantText(t, read(t, content).Report().String(), "a day behind")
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
		{unicode.UTF8BOM, "Date", "Ouverture", "Clôture"},
		{unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), "日期", "开盘", "收盘"},
		{unicode.UTF16(unicode.BigEndian, unicode.UseBOM), "Fecha", "Apertura", "Último"},
		{unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), "Date", "Open", "Close"},
		{unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), "Date", "Open", "Close"},
		{utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), "Date", "Open", "Close"},
		{charmap.Windows1252, "Fecha", "Máximo", "Último"},
		{charmap.Macintosh, "Fecha", "Máximo", "Último"},
		{charmap.Windows1250, "Data", "Otwarcie", "Zamknięcie"},
		{charmap.Windows1251, "Дата", "Откр.", "Цена"},
		{japanese.ShiftJIS, "日付", "始値", "終値"},
		{simplifiedchinese.GBK, "日期", "开盘", "收盘"},
	} {
		content, err := c.encoding.NewEncoder().String(c.date + "\t" + c.open + "\t" + c.close + "\r\n2024-01-12\t1\t70.5\r\n2024-01-15\t2\t71.25\r\n")
		ok(t, err)
		for _, r := range []io.Reader{iotest.OneByteReader(strings.NewReader(content)), bytes.NewReader(gzipped(t, []byte(content)))} {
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
	if got := len(read(t, "2024-01-02"+strings.Repeat(",1", 1999)).Names); got != 1999 {
		t.Errorf("got %d columns at the limit, want 1999", got)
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

package dataset_test

import (
	"archive/zip"
	"bytes"
	"errors"
	"io"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/dataset"
)

const eiaReply = `{"response":{"total":"9","dateFormat":"YYYY-MM-DD","frequency":"daily","data":[
{"period":"2024-01-08","duoarea":"YCUOK","product-name":"WTI Crude","series":"RWTC","value":"71.06","units":"$/BBL"},
{"period":"2024-01-08","duoarea":"ZEU","product-name":"Brent","series":"RBRTE","value":75.47,"units":"$/BBL"},
{"period":"2024-01-05","duoarea":"YCUOK","product-name":"WTI Crude","series":"RWTC","value":null,"units":"$/BBL"}]},
"request":{"command":"/v2/petroleum/pri/spt/data/","params":{"start":"2024-01-05","length":3}},"apiVersion":"2.1.8"}`

var documents = []readCase{
	{
		name: "XML with attributes",
		file: `<Basket xmlns="urn:x"><List data="2024-01-05" a="1.5"/><List data="2024-01-08" a="2.5"/></Basket>`,
		want: fridayAndMonday,
	},
	{
		name: "XML with elements",
		file: "<?xml version='1.0' encoding='ISO-8859-1'?><R><Title>Panier \xe0 jour</Title>" +
			"<P><Date>2024-01-08</Date><a unit='USD'>2.5</a></P><P><Date>2024-01-05</Date><a>1.5</a></P></R>",
		want: fridayAndMonday,
	},
	{
		name: "XML with text",
		file: `<R>|<a date="2024-01-05">1.5</a>|<a date="2024-01-08">2.5</a></R>`,
		want: fridayAndMonday,
	},
	{name: "the EIA's API", file: eiaReply, want: "date,RWTC,RBRTE|2024-01-05,,|2024-01-08,71.06,75.47"},
	{
		name: "the EIA's first API",
		file: `{"series":[{"series_id":"PET.A.D","start":"20240105","data":[["20240108",2.125],["20240105",1.125]]},` +
			`{"series_id":"PET.B.D","data":[["20240108",3.125]]}]}`,
		want: "date,PET.A.D,PET.B.D|2024-01-05,1.125,|2024-01-08,2.125,3.125",
	},
	{
		name: "the EIA's years",
		file: `{"response":{"data":[{"period":2024,"value":2.5},{"period":2023,"value":1.5}]}}`,
		want: "date,value|2023-01-01,1.5|2024-01-01,2.5",
	},
	{
		name: "FRED's API",
		file: `{"realtime_start":"2024-02-01","count":2,"observations":[` +
			`{"realtime_start":"2024-02-01","date":"2024-01-05","value":"."},` +
			`{"realtime_start":"2024-02-01","date":"2024-01-08","value":"2.5"}]}`,
		want: "date,value|2024-01-05,|2024-01-08,2.5",
	},
	{name: "JSON Lines", file: `{"date":"2024-01-05","a":1.5}|{"a":2.5,"date":"2024-01-08"}`, want: fridayAndMonday},
	{name: "headings in angle brackets", file: "<DATE>\t<CLOSE>|2024/01/05\t1.5", want: "date,<CLOSE>|2024-01-05,1.5"},
}

func TestDocuments(t *testing.T) {
	runReadCases(t, documents)

	table := read(t, eiaReply, dataset.WithColumns("WTI Crude"))
	wantNames(t, table.Names, "RWTC")
	wantText(t, table.Report().String(), "3 of the service's 9 records")

	wantError(t, readError(eiaReply[:300]), crudevol.ErrData, "cut short")
	wantError(t, readError(documents[0].file[:70]), crudevol.ErrData, "cut short")
	wantError(t, readError(`{"error":{"code":"X","message":"No api_key"}}`), crudevol.ErrData, "No api_key")
}

type zipEntry struct{ name, content string }

func zipOf(tb testing.TB, entries ...zipEntry) []byte {
	tb.Helper()
	var b bytes.Buffer
	archive := zip.NewWriter(&b)
	for _, entry := range entries {
		w, err := archive.Create(entry.name)
		ok(tb, err)
		_, err = io.WriteString(w, entry.content)
		ok(tb, err)
	}
	ok(tb, archive.Close())
	return b.Bytes()
}

func TestZipArchives(t *testing.T) {
	prices := zipEntry{name: "data/wti.csv", content: lines(fridayAndMonday)}
	one := zipOf(t, zipEntry{name: "README.txt"}, zipEntry{name: "__MACOSX/._wti.csv"}, prices,
		zipEntry{name: "Metadata_wti.csv"})
	wantTable(t, read(t, string(one)), fridayAndMonday)

	two := zipOf(t, prices, zipEntry{name: "brent.csv", content: lines(twoQuarters)})
	wantError(t, errorOf(dataset.Read(bytes.NewReader(two))), crudevol.ErrData,
		"data/wti.csv", "brent.csv", "WithSheet")
	wantTable(t, read(t, string(two), dataset.WithSheet("wti")), fridayAndMonday)

	book := zipOf(t, zipEntry{name: "book.xlsx", content: string(marketsBook(t))})
	wantNames(t, read(t, string(book), dataset.WithSheet("Products")).Names, "Gasoline", "Close")

	nested := zipOf(t, zipEntry{name: "inner.zip", content: string(one)})
	wantError(t, errorOf(dataset.Read(bytes.NewReader(nested))), crudevol.ErrData, "inside an archive")
}

// marketsBook returns a workbook with a sheet of contents and three of prices.
func marketsBook(t *testing.T) []byte {
	t.Helper()
	f := excelize.NewFile()
	ok(t, f.SetSheetCol("Sheet1", "A1", &[]string{"Contents", "Gasoline", "Diesel"}))
	for _, sheet := range []struct{ name, first, second, day, price string }{
		{name: "Crude", first: "WTI", second: "Brent", day: "2024-01-08", price: "70.5"},
		{name: "Products", first: "Gasoline", second: "Close", day: "2024-01-09", price: "2.25"},
		{name: "Distillates", first: "Diesel", second: "Close", day: "2024-01-09", price: "shut"},
	} {
		_, err := f.NewSheet(sheet.name)
		ok(t, errors.Join(err,
			f.SetSheetRow(sheet.name, "A1", &[]string{"Date", sheet.first, sheet.second}),
			f.SetSheetRow(sheet.name, "A2", &[]string{"2024-01-05", "1.5", "1.5"}),
			f.SetSheetRow(sheet.name, "A3", &[]string{sheet.day, sheet.price, "2.5"})))
	}
	b, err := f.WriteToBuffer()
	ok(t, errors.Join(err, f.Close()))
	return b.Bytes()
}

func TestColumnsOnAnySheet(t *testing.T) {
	book := marketsBook(t)
	table := read(t, string(book), dataset.WithColumns("gasoline", "WTI"))
	wantTable(t, table, "date,Gasoline,WTI|2024-01-05,1.5,1.5|2024-01-08,,70.5|2024-01-09,2.25,")
	wantText(t, table.Report().String(), `from sheet "Products"`)

	errorFor := func(opts ...dataset.Option) error { return errorOf(dataset.Read(bytes.NewReader(book), opts...)) }
	wantError(t, errorFor(dataset.WithColumns("Close")), crudevol.ErrArgument, `"Products", "Distillates"`, "WithSheet")
	wantError(t, errorFor(dataset.WithColumns("Diesel")), crudevol.ErrData, `sheet "Distillates"`, `"shut"`)
	wantError(t, errorFor(dataset.WithColumns("Jet")), crudevol.ErrArgument,
		"no sheet has the column", `"WTI", "Brent"`)
	wantError(t, errorFor(dataset.WithColumns("WTI"), dataset.WithSheet("Products")), crudevol.ErrArgument, "Gasoline")
}

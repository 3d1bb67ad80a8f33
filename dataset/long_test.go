package dataset_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/dataset"
)

// lines returns a file whose lines are written with | between them.
func lines(s string) string { return strings.ReplaceAll(s, "|", "\n") + "\n" }

// readCase is a file and the table that it holds, both with | for the line ends.
type readCase struct{ name, file, want string }

func runReadCases(t *testing.T, cases []readCase) {
	t.Helper()
	for _, c := range cases {
		t.Run(c.name, func(t *testing.T) { wantTable(t, read(t, lines(c.file)), c.want) })
	}
}

var longTables = []readCase{
	{
		name: "symbols by date",
		file: "Date,Ticker,Close|2024-01-08,WTI,70.1|2024-01-08,Brent,75.1|2024-01-09,WTI,70.2|2024-01-09,Brent,75.2",
		want: "date,WTI,Brent|2024-01-08,70.1,75.1|2024-01-09,70.2,75.2",
	},
	{
		name: "symbols that share no date",
		file: "Symbol,Date,Close|WTI,2024-01-08,70.1|WTI,2024-01-09,70.2|Brent,2024-01-10,75.1",
		want: "date,WTI,Brent|2024-01-08,70.1,|2024-01-09,70.2,|2024-01-10,,75.1",
	},
	{
		name: "a symbol typed in several ways",
		file: "Symbol,Date,Close|WTI,2024-01-08,70.1|wti.,2024-01-09,70.2|Brent,2024-01-08,75.1",
		want: "date,WTI,Brent|2024-01-08,70.1,75.1|2024-01-09,70.2,",
	},
	{
		name: "a symbol written once",
		file: "Symbol,Date,Close|WTI,2024-01-08,70.1|,2024-01-09,70.2|Brent,2024-01-08,75.1|,2024-01-09,75.2",
		want: "date,WTI,Brent|2024-01-08,70.1,75.1|2024-01-09,70.2,75.2",
	},
	{
		name: "labels under an unknown heading",
		file: "Date,What,Close|2024-01-08,a,70.1|2024-01-08,b,75.1|2024-01-09,a,70.2|2024-01-09,b,75.2",
		want: "date,a,b|2024-01-08,70.1,75.1|2024-01-09,70.2,75.2",
	},
	{
		name: "contract months before the dates",
		file: "Month,Trade Date,Settle|Dec 25,20250108,70.1|Jan 26,20250108,69.1|Dec 25,20250109,70.2",
		want: "date,Dec 25,Jan 26|2025-01-08,70.1,69.1|2025-01-09,70.2,",
	},
	{
		name: "symbols and contract months",
		file: "Contract,Symbol,Date,Settle,Volume|2025-12,CL,2025-01-08,70.1,5|2026-01,CL,2025-01-08,69.1,6|" +
			"2025-12,HO,2025-01-08,2.25,7|2025-12,CL,2025-01-09,70.2,8",
		want: "date,CL 2025-12 Settle,CL 2025-12 Volume,CL 2026-01 Settle,CL 2026-01 Volume," +
			"HO 2025-12 Settle,HO 2025-12 Volume|2025-01-08,70.1,5,69.1,6,2.25,7|2025-01-09,70.2,8,,,,",
	},
	{
		name: "contract months as numbers",
		file: "BizDt,Sym,MMY,SettlePrice|2025-01-08,CL,202512,70.1|2025-01-08,CL,202601,69.1",
		want: "date,202512,202601|2025-01-08,70.1,69.1",
	},
	{
		name: "a contract's year and month apart",
		file: "Date,Year,Month,Settle|2024-01-16,2024,12,70.5|2024-01-16,2025,1,70.4|2024-01-16,2025,12,68.4",
		want: "date,2024-12,2025-01,2025-12|2024-01-16,70.5,70.4,68.4",
	},
	{
		name: "the year of the trade beside contracts",
		file: "Date,Year,Contract,Settle|2023-12-29,2023,CLZ24,70.5|2023-12-29,2023,CLZ25,68.5|" +
			"2024-01-02,2024,CLZ24,71.5",
		want: "date,CLZ24 Year,CLZ24 Settle,CLZ25 Year,CLZ25 Settle|2023-12-29,2023,70.5,2023,68.5|" +
			"2024-01-02,2024,71.5,,",
	},
	{
		name: "an exchange's report",
		file: "TRADE DATE,HUB,PRODUCT,STRIP,STRIKE,SETTLEMENT PRICE,EXPIRATION DATE,PRODUCT_ID|" +
			"1/16/2024,North Sea,Brent,Mar24,,78.29,1/31/2024,254|" +
			"1/16/2024,North Sea,Brent,Apr24,,77.95,2/29/2024,254|" +
			"1/16/2024,Cushing,WTI,Mar24,,72.5,2/16/2024,425",
		want: "date,Brent Mar24,Brent Apr24,WTI Mar24|2024-01-16,78.29,77.95,72.5",
	},
	{
		name: "contract months under an unknown heading",
		file: "Future,Period,Settle|2025-12,2024-01-31,70.5|2026-01,2024-01-31,70.4|" +
			"2025-12,2024-02-29,71.5|2026-01,2024-02-29,71.4",
		want: "date,2025-12,2026-01|2024-01-31,70.5,70.4|2024-02-29,71.5,71.4",
	},
	{
		name: "a product written once",
		file: "Product,Date,Close|Jet,2024-01-08,1.5|,2024-01-09,2.5|,2024-01-10,3.5|Diesel,2024-01-11,4.5",
		want: "date,Jet,Diesel|2024-01-08,1.5,|2024-01-09,2.5,|2024-01-10,3.5,|2024-01-11,,4.5",
	},
	{
		name: "no headings",
		file: "A,20240116,1.5|A,20240117,2.5|A,20240118,3.5|B,20240116,4.5|B,20240117,5.5|B,20240118,6.5",
		want: "date,A,B|2024-01-16,1.5,4.5|2024-01-17,2.5,5.5|2024-01-18,3.5,6.5",
	},
	{
		name: "a nearby series",
		file: "Symbol,Date,Close|CLG24,2024-01-19,70.1|CLG24,2024-01-22,70.2|CLH24,2024-01-23,71.1",
		want: "date,Close|2024-01-19,70.1|2024-01-22,70.2|2024-01-23,71.1",
	},
	{
		name: "markets that close at different times",
		file: "Time,RIC,Last|2024-01-08 14:30,CLc1,70.1|2024-01-08 16:30,LCOc1,75.1|" +
			"2024-01-09 14:30,CLc1,70.2|2024-01-09 16:30,LCOc1,75.2",
		want: "date,CLc1,LCOc1|2024-01-08,70.1,75.1|2024-01-09,70.2,75.2",
	},
}

func TestLongTables(t *testing.T) { runReadCases(t, longTables) }

func TestLongTableColumnsByName(t *testing.T) {
	file := lines("ts_event,instrument_id,open,close,symbol|2025-01-08,11,70.0,70.1,CLZ5|2025-01-08,12,69.0,69.1,CLF6")

	wantTable(t, read(t, file, dataset.WithColumns("close")), "date,CLZ5 close,CLF6 close|2025-01-08,70.1,69.1")
	wantTable(t, read(t, file, dataset.WithColumns("CLF6 open")), "date,CLF6 open|2025-01-08,69")
	price, err := read(t, file).Select("clf6")
	ok(t, err)
	wantTable(t, price, "date,CLF6 close|2025-01-08,69.1")
	wantError(t, errorOf(read(t, file).Price()), crudevol.ErrData, "CLZ5 close", "CLF6 close")
}

func TestContractMonthsAreNotDates(t *testing.T) {
	_, err := dataset.Read(strings.NewReader(lines("Contract,Settle|Dec 25,70.1|Jan 26,69.1")))
	wantError(t, err, crudevol.ErrData, `"Contract"`, "WithDateColumn")
}

func TestStackedSymbolsNeverMerge(t *testing.T) {
	wantError(t, readError("Symbol,Close|WTI,70.1|WTI,70.2|Brent,75.1"), crudevol.ErrData, "several symbols")

	const pages = "%s|Date,a|2024-01-05,1.5|%s|Date,a|2024-01-08,2.5"
	wantError(t, readError(fmt.Sprintf(pages, "WTI", "Brent")), crudevol.ErrData, `"Brent", seems to start another`)
	wantTable(t, read(t, lines(fmt.Sprintf(pages, "WTI, page 1", "WTI, page 2"))), fridayAndMonday)
}

func TestARevisionIsNotASeries(t *testing.T) {
	file := "Date,Published,a|2024-01-08,2024-01-09,1.5|2024-01-09,2024-01-10,2.5|2024-01-09,2024-01-11,2.6"
	wantError(t, readError(file), crudevol.ErrData, "2024-01-09 appears twice")
}

func TestHundredsOfContracts(t *testing.T) {
	const contracts, listed = 400, 6
	var file strings.Builder
	file.WriteString("Date,Contract,Open,High,Low,Settle,Volume,Open Interest\n")
	for i := range contracts - listed + 1 {
		day := date("1990-01-15").AddDate(0, i, 0)
		for k := range listed {
			month := day.AddDate(0, k+1, 0).Format("Jan 06")
			fmt.Fprintf(&file, "%s,%s,1.5,2.5,1.5,%d.5,9,9\n", day.Format("2006-01-02"), month, i+k)
		}
	}

	table := read(t, file.String())
	if len(table.Names) != 6*contracts {
		t.Fatalf("got %d columns, want %d", len(table.Names), 6*contracts)
	}
	one, err := table.Select("Feb 91")
	ok(t, err)
	wantClose(t, "Feb 91", one.Values[0][7:13], []float64{12.5, 12.5, 12.5, 12.5, 12.5, 12.5}, 0)
}

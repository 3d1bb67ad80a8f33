package dataset_test

import (
	"strings"
	"testing"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/dataset"
)

// wholeTables are files with every column that is read from them, as asCSV gives it.
var wholeTables = []struct{ kind, content, want, report string }{
	{
		kind:    "missing marks",
		content: "DATE,a,b\n2024-01-02,.,1\n2024-01-03,null,#N/A\n2024-01-04,-,\n2024-01-05,2,#DIV/0!\n",
		want:    "date,a,b|2024-01-02,,1|2024-01-03,,|2024-01-04,,|2024-01-05,2,",
		report:  "2 dates without a value",
	},
	{
		kind:    "thousands by the column",
		content: "Date,a\n2024-01-02,\"1,234\"\n2024-01-03,\"1,234.5\"\n",
		want:    "date,a|2024-01-02,1234|2024-01-03,1234.5",
	},
	{
		kind:    "decimals by the column",
		content: "Date;a\n2024-01-02;1,234\n2024-01-03;0,987\n",
		want:    "date,a|2024-01-02,1.234|2024-01-03,0.987",
	},
	{
		kind:    "thousands by another column",
		content: "Date;a;b\n2024-01-02;1.234;0,5\n",
		want:    "date,a,b|2024-01-02,1234,0.5",
	},
	{
		kind:    "a mark for each column",
		content: "Date;a;b\n2024-01-02;1.5;0,5\n",
		want:    "date,a,b|2024-01-02,1.5,0.5",
	},
	{
		kind:    "three decimals",
		content: "Date\ta\n2024-01-02\t2.345\n",
		want:    "date,a|2024-01-02,2.345",
		report:  "taken as a decimal point",
	},
	{
		kind:    "out of order",
		content: "Date,a\n2024-01-03,2\n2024-01-02,1\n2024-01-04,3\n",
		want:    "date,a|2024-01-02,1|2024-01-03,2|2024-01-04,3",
		report:  "rows sorted",
	},
	{
		kind: "side by side",
		content: "WTI,,,Brent,\n" +
			"Date,PX_LAST,,Date,PX_LAST\n" +
			"2024-01-02,1,,2024-01-03,5\n" +
			"2024-01-03,2,,2024-01-04,6\n" +
			"2024-01-04,3,,,\n",
		want:   "date,PX_LAST WTI,PX_LAST Brent|2024-01-02,1,|2024-01-03,2,5|2024-01-04,3,6",
		report: "2 tables side by side",
	},
	{
		kind:    "two tickers",
		content: "Price,Close,Close\nTicker,A=F,B=F\nDate,,\n2024-01-02,1,2\n",
		want:    "date,Close A=F,Close B=F|2024-01-02,1,2",
	},
	{
		kind:    "numbers as headings",
		content: "Date,1,2\n2024-01-02,5,6\n",
		want:    "date,1,2|2024-01-02,5,6",
	},
	{
		kind:    "months as headings",
		content: "Date,Mar-24,Apr-24\n2024-01-02,5,6\n",
		want:    "date,Mar-24,Apr-24|2024-01-02,5,6",
	},
	{
		kind:    "values under a word for dates",
		content: "Data,Date,Index\n35303,2024-01-02,35306.5\n",
		want:    "date,Data,Index|2024-01-02,35303,35306.5",
	},
	{
		kind:    "short rows",
		content: "Date,a,b\n2024-01-02,1\n2024-01-03,2\n2024-01-04,3,4\n",
		want:    "date,a,b|2024-01-02,1,|2024-01-03,2,|2024-01-04,3,4",
		report:  "too few cells",
	},
	{
		kind:    "months",
		content: "Month,a\nJan-2024,1\nFeb-2024,2\n",
		want:    "date,a|2024-01-01,1|2024-02-01,2",
	},
	{
		kind:    "unnamed compact dates",
		content: "20240112,70.5\n20240115,71\n20240116,70\n",
		want:    "date,column2|2024-01-12,70.5|2024-01-15,71|2024-01-16,70",
	},
	{
		kind:    "prices like serial dates",
		content: "Dow,Oil\n35303,70.5\n35306,71\n35307,70\n",
		want:    "Dow,Oil|35303,70.5|35306,71|35307,70",
		report:  "no dates",
	},
	{
		kind:    "minute bars",
		content: "20240102 170000;2;3;1;2.5;0\n20240102 170100;2.5;3;1;2;0\n",
		want:    "date,Open,High,Low,Close,Volume|2024-01-02T17:00:00Z,2,3,1,2.5,0|2024-01-02T17:01:00Z,2.5,3,1,2,0",
		report:  "several rows a day",
	},
	{
		kind:    "no dates",
		content: "x\nNaN\n0.5\n\n-1.25\n",
		want:    "x|NaN|0.5|-1.25",
		report:  "1 line without a number",
	},
	{
		kind:    "no dates, decimal commas",
		content: "x\n0,5\n-1,25\n",
		want:    "x|0.5|-1.25",
		report:  "no dates",
	},
	{
		kind:    "no dates, remarks",
		content: "x,Remarks\n0.5,checked\n1.5,checked\n",
		want:    "x|0.5|1.5",
		report:  `"Remarks"`,
	},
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

// refusals are files that cannot be read, with a part of the error.
var refusals = []struct{ content, says string }{
	{content: "", says: "empty"},
	{content: "Date,Close\n", says: "no rows of numbers"},
	{content: "<!DOCTYPE html><html>Sign in</html>", says: "web page"},
	{content: `{"error": "no"}`, says: "JSON"},
	{content: "\x7fELF\x00\x00\x01", says: "binary"},
	{content: "Date,a\n01/02/2024,1\n01/03/2024,2\n", says: "WithDateOrder(DayFirst) or WithDateOrder(MonthFirst)"},
	{content: "Date,a\n13/02/2024,1\n02/14/2024,2\n", says: `"02/14/2024" on line 3 cannot have the day first`},
	{content: "Date,a\n2024-11-01,1\n2024-12-01,2\n01/13/2024,3\n01/14/2024,4\n", says: "swaps day and month"},
	{content: "Date,a\n31/12/20,1\n31/12/21,2\n", says: "WithDateOrder(DayFirst) or WithDateOrder(YearFirst)"},
	{content: "Market,2024-01-02,2024-01-03\nWTI,1,2\nBrent,3,4\n", says: "transpose"},
	{content: "Date,a\nJan 12,1\nJan 13,2\nJan 14,2\n", says: "no year"},
	{content: "Date,a\n2024-02-28,1\n2024-02-30,2\n2024-03-01,3\n", says: `"2024-02-30" on line 3 is not a date`},
	{content: "Date,a\n2024-02-30,1\n2024-03-01,2\n2024-03-04,3\n", says: `"2024-02-30" on line 2 is not a date`},
	{content: "Date,a\n2024-03-01,1\n2024-03-04,2\n2024-03-32,3\n", says: `"2024-03-32" on line 4 is not a date`},
	{content: "Date,a\n2024-03-01,1\n2024-03-04,2\n2024-03-05;3\n", says: "line 4 is not a date"},
	{content: "Date,a\n2024-03-01,1\n,2\n2024-03-05,3\n", says: "values but no date"},
	{content: "When,a\nH2 2024,1\nH1 2024,2\n", says: "known spelling"},
	{content: "Month,Day,a\n1,3,1.5\n1,2,2.5\n", says: "known spelling"},
	{content: "Date;a\n2024-01-02;1,234\n2024-01-03;2,345\n", says: "WithDecimalMark"},
	{content: "Date;a\n2024-01-02;1.234\n", says: "WithDecimalMark"},
	{content: "Date\ta\n2024-01-02\t987\n2024-01-03\t1.023\n", says: "WithDecimalMark"},
	{content: "Date;a\n2024-01-02;1.5\n2024-01-03;1,5\n", says: "decimal comma"},
	{content: "Date,a\n2024-01-02,70,5\n2024-01-03,71,25\n", says: "line 2 has 3 cells in a table of 2 columns"},
	{content: "Date,a,\n2024-01-02,70,5,\n2024-01-03,71,25,\n", says: "line 2 has 3 cells"},
	{content: "Date,a\n2024-01-02,999.5\n2024-01-03,1,001.5\n", says: "line 3 has 3 cells"},
	{content: "0,5\n-1,25\n", says: "one with a decimal comma"},
	{content: "Date,a,b\n2024-01-02,1,2\n2024-01-03,1,2\n2024-01-04,1", says: "line 4 has only 2"},
	{content: "Date a b\n2024-01-02 1 2\n2024-01-03 1 2\n2024-01-04 2\n", says: "spaces do not show"},
	{content: "Date,a\n2024-01-02,1\n2024-01-03,\"2", says: "line 3 opens a quotation mark"},
	{content: "Date,a\n2024-01-02,\"1\n2024-01-03,2\n2024-01-04,3\"\n", says: "line 2 opens a quotation mark"},
	{
		content: "Date,a\n2024-01-02,about 7.5\n2024-01-03,2\n2024-01-04,3\n",
		says:    `"about 7.5" on line 2 is not a number`,
	},
	{content: "Date,a\n2024-01-02,1\n2024-01-03,inf\n2024-01-04,1e999\n2024-01-05,3\n", says: `"inf" on line 3`},
	{content: "x\ninf\n1\n2\n", says: `"inf" on line 2`},
	{content: "Date,Oil,Gas\n2024-01-02,72.15x,2.5\n2024-01-03,72.25x,2.6\n", says: `"72.15x" on line 2`},
	{
		content: "Date,a\n2024-01-02,1\n2024-01-03,2\n2024-01-02,3\n",
		says:    `2024-01-02 appears twice, with "a" at 1 on line 2 and 3 on line 4`,
	},
	{
		content: "Date,a\n2024-01-02 00:00,1\n2024-01-03 00:00,2\n2024-01-04 00:00,3\n2024-01-04 14:00,4\n",
		says:    "2024-01-04 appears twice",
	},
	{content: "Date,WTI\n2024-01-02,1\n2024-01-03,1\nDate,Brent\n2024-01-04,2\n", says: "another table"},
	{content: "Date,a,Traded,b\n2024-01-02,1,2024-01-03,2\n2024-01-03,1,2024-01-04,2\n", says: "WithDateColumn"},
}

func TestRefusals(t *testing.T) {
	for _, c := range refusals {
		t.Run(c.says, func(t *testing.T) {
			_, err := dataset.Read(strings.NewReader(c.content))
			wantError(t, err, crudevol.ErrData, c.says)
		})
	}
}

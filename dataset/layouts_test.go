package dataset_test

import "testing"

const twoPrices = "|2024-01-12,70.5|2024-01-15,71.25"

// layouts all hold twoPrices, under the given name, as Price finds them.
var layouts = []struct{ kind, content, name, report string }{
	{
		kind:    "plain",
		content: "date,wti\n2024-01-12,70.5\n2024-01-15,71.25",
		name:    "wti",
	},
	{
		kind:    "old Mac",
		content: "date,wti\r2024-01-12,70.5\r2024-01-15,71.25\r",
		name:    "wti",
	},
	{
		kind: "title rows",
		content: "Oil, daily\r\n" +
			"https://example.org/a.htm\r\n" +
			"04:47:41 GMT+0100 (Some Time)\r\n" +
			"Day,Oil  Dollars\r\n" +
			"01/15/2024,71.25\r\n" +
			"01/12/2024,70.5\r\n",
		name:   "Oil Dollars",
		report: "3 lines above",
	},
	{
		kind: "source key",
		content: "\ufeffBack to Contents,\"Data 1: Oil, Spot\"\n" +
			"Sourcekey,ROIL\n" +
			"Date,\"Oil Spot (Dollars)\"\n" +
			"\"Jan 15, 2024\",71.25\n" +
			"\"Jan 12, 2024\",70.5\n",
		name:   "Oil Spot (Dollars)",
		report: "2 lines above",
	},
	{
		kind:    "export details",
		content: "Exported,2024-02-01\n2024-02-01,2\nDate,Brent\n2024-01-12,70.5\n2024-01-15,71.25\n",
		name:    "Brent",
		report:  "2 lines above",
	},
	{
		kind: "footers",
		content: "Date,Last\n" +
			"2024-01-12,70.5\n" +
			"2024-01-15,71.25\n" +
			"Total,141.75\n" +
			",2\n" +
			"\"Downloaded as of 01-16-2024 08:00am CST\"\n",
		name:   "Last",
		report: "3 lines among or below",
	},
	{
		kind:    "disclaimer over lines",
		content: "\"Use at your\nown risk, please\"\nDate,Last\n2024-01-12,70.5\n2024-01-15,71.25\n",
		name:    "Last",
		report:  "1 line above",
	},
	{
		kind:    "heading over lines",
		content: "Date,\"Oil\nSpot\"\n2024-01-12,70.5\n2024-01-15,71.25\n",
		name:    "Oil Spot",
	},
	{
		kind:    "files run together",
		content: "Date,Close\n2024-01-12,70.5\nDate,Close\n2024-01-12,70.5\n2024-01-15,71.25\n",
		name:    "Close",
		report:  "1 row merged",
	},
	{
		kind: "three heading rows",
		content: "Price,Close,High,Volume\n" +
			"Ticker,X=F,X=F,X=F\n" +
			"Date,,,\n" +
			"2024-01-12,70.5,72,5\n" +
			"2024-01-15,71.25,73,6\n",
		name:   "Close",
		report: `"Close" taken as the price`,
	},
	{
		kind:    "units row",
		content: "Date,Oil\n,USD/bbl\n2024-01-12,70.5\n2024-01-15,71.25\n",
		name:    "Oil",
	},
	{
		kind:    "adjusted close",
		content: "Date,Open,Close,Adj Close,Volume\n2024-01-12,1,2,70.5,9\n2024-01-15,1,2,71.25,9\n",
		name:    "Adj Close",
	},
	{
		kind:    "settlement",
		content: "Date,Last,Settle,Prev. Day Open Interest\n2024-01-15,1,71.25,3\n2024-01-12,2,70.5,4\n",
		name:    "Settle",
	},
	{
		kind:    "empty settlement",
		content: "Date,Last,Settle\n2024-01-15,71.25,\n2024-01-12,70.5,\n",
		name:    "Last",
	},
	{
		kind:    "previous close",
		content: "Date,Prev Close,Price\n2024-01-12,69,70.5\n2024-01-15,70.5,71.25\n",
		name:    "Price",
	},
	{
		kind:    "price and volume",
		content: "Date,Brent,Volume\n2024-01-12,70.5,1.43M\n2024-01-15,71.25,900K\n",
		name:    "Brent",
	},
	{
		kind: "Spanish",
		content: "\"Fecha\",\"Último\",\"Apertura\",\"Vol.\",\"% var.\"\n" +
			"\"15.01.2024\",\"71,25\",\"70,00\",\"\",\"1,06%\"\n" +
			"\"12.01.2024\",\"70,50\",\"69,10\",\"367,37K\",\"-0,07%\"\n",
		name: "Último",
	},
	{
		kind: "German",
		content: "sep=;\n" +
			"Datum;Eröffnung;Schlusskurs\n" +
			"12. Januar 2024;1.070,00 €;70,50 €\n" +
			"15. Januar 2024;1.071,00 €;71,25 €\n",
		name: "Schlusskurs",
	},
	{
		kind:    "Japanese",
		content: "日付,始値,終値\n2024年1月12日,70,70.5\n2024年1月15日,71,71.25\n",
		name:    "終値",
	},
	{
		kind:    "dollars",
		content: "Date,Close/Last,Open\n01/15/2024,$71.25,$70\n01/12/2024,$70.50,$69\n",
		name:    "Close/Last",
	},
	{
		kind:    "bars without headings",
		content: "2024.01.12,00:00,71,72,70,70.5,10\n2024.01.15,00:00,70.6,72,70,71.25,11\n",
		name:    "Close",
		report:  "no headings",
	},
	{
		kind:    "no headings",
		content: "2024-01-12,70.5\n2024-01-15,71.25\n",
		name:    "column2",
	},
	{
		kind: "angle brackets",
		content: "<TICKER>,<PER>,<DATE>,<TIME>,<OPEN>,<CLOSE>\n" +
			"X,D,20240112,000000,1,70.5\n" +
			"X,D,20240115,000000,1,71.25\n",
		name:   "<CLOSE>",
		report: "2 columns of text",
	},
	{
		kind:    "spaces",
		content: "Date        Open  Adj Close\n2024-01-12  1     70.5\n2024-01-15  2     71.25\n",
		name:    "Adj Close",
	},
	{
		kind:    "spaces in dates",
		content: "Date Oil price\nJan 12, 2024 70.5\nJan 15, 2024 71.25\n",
		name:    "Oil price",
	},
	{
		kind:    "spaces and times",
		content: "Date Time Close\n12 Jan 2024 4:00 PM 70,5\n15 Jan 2024 4:00 PM 71,25\n",
		name:    "Close",
	},
	{
		kind:    "unquoted comma in dates",
		content: "Date,Oil\nJan 12, 2024,70.5\nJan 15, 2024,71.25\n",
		name:    "Oil",
	},
	{
		kind:    "Markdown",
		content: "| Date | Oil |\n|---|---|\n| 2024-01-12 | 70.5 |\n| 2024-01-15 | 71.25 |\n",
		name:    "Oil",
	},
	{
		kind:    "serial dates",
		content: "Date\tOil\n45303\t70.5\n45306\t71.25\n",
		name:    "Oil",
		report:  `"45303" on line 2 read as 2024-01-12`,
	},
	{
		kind:    "Unix seconds",
		content: "time,close\n1705017600,70.5\n1705276800,71.25\n",
		name:    "close",
		report:  "read as 2024-01-12",
	},
	{
		kind:    "Unix milliseconds",
		content: "timestamp,close\n1705017600000,70.5\n1705276800000,71.25\n",
		name:    "close",
	},
	{
		kind:    "offsets",
		content: "Date,Close\n2024-01-12 00:00:00+09:00,70.5\n2024-01-15T23:30:00-05:00,71.25\n",
		name:    "Close",
	},
	{
		kind:    "short years",
		content: "Date,Oil\n12-Jan-24,70.5\n15-Jan-24,71.25\n",
		name:    "Oil",
		report:  "read as 2024-01-12",
	},
	{
		kind:    "short numeric years",
		content: "Date,Oil\n12/01/24,70.5\n15/01/24,71.25\n",
		name:    "Oil",
	},
	{
		kind:    "short years first",
		content: "Date,Oil\n24/01/12,70.5\n24/01/15,71.25\n",
		name:    "Oil",
	},
	{
		kind:    "weekdays",
		content: "Date;Oil\nFriday, January 12th, 2024;70.5\nMonday, January 15th, 2024;71.25\n",
		name:    "Oil",
	},
	{
		kind:    "data frame index",
		content: ",Date,Oil\n0,2024-01-12,70.5\n1,2024-01-15,71.25\n",
		name:    "Oil",
		report:  "row numbers",
	},
	{
		kind:    "R row names",
		content: "\"X.Open\" \"X.Close\"\n\"2024-01-12\" 1 70.5\n\"2024-01-15\" 2 71.25\n",
		name:    "X.Close",
	},
	{
		kind:    "R row numbers",
		content: "\"Date\" \"Oil\"\n\"1\" 2024-01-12 70.5\n\"2\" 2024-01-15 71.25\n",
		name:    "Oil",
		report:  "row numbers",
	},
	{
		kind:    "R row numbers with commas",
		content: "\"Date\",\"Oil\"\n\"1\",2024-01-12,70.5\n\"2\",2024-01-15,71.25\n",
		name:    "Oil",
		report:  "row numbers",
	},
	{
		kind:    "dates last",
		content: "Oil;Date\n70,5;2024-01-12\n71,25;2024-01-15\n",
		name:    "Oil",
	},
	{
		kind: "dates of release",
		content: "realtime_start,realtime_end,date,value\n" +
			"2024-06-01,2024-06-01,2024-01-12,70.5\n" +
			"2024-06-01,2024-06-01,2024-01-15,71.25\n",
		name: "value",
	},
	{
		kind:    "dates of expiry",
		content: "Expiry,Trade Date,Settle\n2024-02-20,2024-01-12,70.5\n2024-02-20,2024-01-15,71.25\n",
		name:    "Settle",
	},
	{
		kind:    "cells kept as text",
		content: "Date,Oil\n=\"2024-01-12\",=\"70.5\"\n=\"2024-01-15\",=\"71.25\"\n",
		name:    "Oil",
	},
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

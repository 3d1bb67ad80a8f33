package dataset_test

import (
	"slices"
	"testing"
	"time"

	"github.com/crudevol/crudevol/dataset"
	"github.com/crudevol/crudevol/internal/testing/testkit"
)

func readShared(t *testing.T, elem ...string) *dataset.Table {
	t.Helper()
	table, err := dataset.ReadFile(testkit.Shared(t, elem...))
	ok(t, err)
	return table
}

const (
	eiaFuturesName = "Cushing, OK Crude Oil Future Contract 1 (Dollars per Barrel)"
	eiaSpotName    = "Cushing, OK WTI Spot Price FOB (Dollars per Barrel)"
)

// realDownloads are files as their sources serve them, with the price in each.
var realDownloads = []struct {
	file, price string
	rows        int
	first, last string
	agreesWith  string // a column of prices.csv from the same source
}{
	{
		file:       "eia_PET_PRI_FUT_S1_D.xls",
		price:      eiaFuturesName,
		rows:       9766,
		first:      "1983-03-30",
		last:       "2022-02-15",
		agreesWith: "cl1",
	},
	{
		file:       "eia_RCLC1_title_rows.csv",
		price:      "Cushing OK Crude Oil Future Contract 1 Dollars per Barrel",
		rows:       295,
		first:      "2021-06-15",
		last:       "2022-08-16",
		agreesWith: "cl1",
	},
	{
		file:       "eia_RCLC1d.xls",
		price:      eiaFuturesName,
		rows:       9795,
		first:      "1983-04-04",
		last:       "2022-04-05",
		agreesWith: "cl1",
	},
	{
		file:       "eia_RWTCd_resaved.csv",
		price:      eiaSpotName,
		rows:       297,
		first:      "2022-08-17",
		last:       "2023-10-23",
		agreesWith: "wti",
	},
	{
		file:       "eia_RWTCd_resaved.xlsx",
		price:      eiaSpotName,
		rows:       9525,
		first:      "1986-01-02",
		last:       "2023-10-23",
		agreesWith: "wti",
	},
	{
		file:       "fred_DCOILWTICO_new.csv",
		price:      "DCOILWTICO",
		rows:       299,
		first:      "2015-06-30",
		last:       "2016-08-19",
		agreesWith: "wti",
	},
	{
		file:       "fred_DCOILWTICO_old.csv",
		price:      "DCOILWTICO",
		rows:       299,
		first:      "1986-01-02",
		last:       "1987-02-24",
		agreesWith: "wti",
	},
	{
		file:  "histdata_DAT_ASCII_EURUSD_M1_201801.csv",
		price: "Close",
		rows:  300,
		first: "2018-01-01",
		last:  "2018-01-01",
	},
	{
		file:  "investing_en_brent.csv",
		price: "Price",
		rows:  299,
		first: "2024-07-31",
		last:  "2025-09-25",
	},
	{
		file:  "investing_en_sp500_futures.csv",
		price: "Price",
		rows:  299,
		first: "2017-08-14",
		last:  "2018-09-28",
	},
	{
		file:  "investing_es_brent.csv",
		price: "Último",
		rows:  299,
		first: "2023-02-07",
		last:  "2024-04-04",
	},
	{
		file:  "metatrader4_EURUSD1440.csv",
		price: "Close",
		rows:  300,
		first: "2005-08-10",
		last:  "2006-10-03",
	},
	{
		file:  "quandl_CHRIS-ICE_B1.csv",
		price: "Settle",
		rows:  299,
		first: "2013-11-07",
		last:  "2015-01-02",
	},
	{
		file:       "stooq_spx_en.csv",
		price:      "Close",
		rows:       299,
		first:      "2009-01-02",
		last:       "2010-03-11",
		agreesWith: "sp500",
	},
	{
		file:  "yahoo_CL=F_null.csv",
		price: "Adj Close",
		rows:  299,
		first: "2000-08-23",
		last:  "2001-10-15",
	},
	{
		file:  "yfinance_CL=F_multiheader.csv",
		price: "Close",
		rows:  125,
		first: "2025-09-08",
		last:  "2026-03-06",
	},
}

func TestRealDownloads(t *testing.T) {
	var reference *dataset.Table
	for _, c := range realDownloads {
		if testing.Short() && c.rows > 1000 {
			continue
		}
		t.Run(c.file, func(t *testing.T) {
			table := readShared(t, "data", "downloads", c.file)
			price, err := table.Price()
			if len(table.Names) == 4 { // four contracts
				price, err = table.Select("RCLC1")
			}
			ok(t, err)

			first := price.Dates[0].Format(time.DateOnly)
			last := price.Dates[price.Len()-1].Format(time.DateOnly)
			if price.Names[0] != c.price || price.Len() != c.rows || first != c.first || last != c.last {
				t.Errorf("got %q with %d rows from %s to %s", price.Names[0], price.Len(), first, last)
			}
			if c.agreesWith == "" {
				return
			}
			if reference == nil {
				reference = readShared(t, "data", "prices.csv")
			}
			other, err := reference.Select(c.agreesWith)
			ok(t, err)
			both, err := dataset.Join(price, other)
			ok(t, err)
			r, err := both.AsReturns()
			ok(t, err)
			if !slices.Equal(r.Values[0], r.Values[1]) || r.Len() < c.rows/2 {
				t.Errorf("the prices differ from %s, or too few dates are shared: %d", c.agreesWith, r.Len())
			}
		})
	}
}

func TestRealPrices(t *testing.T) {
	prices := readShared(t, "data", "prices.csv")
	pair, err := prices.Select("wti", "brent")
	ok(t, err)
	r, err := pair.Between(date("1997-11-04"), date("2009-11-04")).LogReturns()
	ok(t, err)
	if r.Len() != 2982 {
		t.Errorf("got %d returns, want 2982", r.Len())
	}
	futures, err := prices.Select("cl1")
	ok(t, err)
	report := futures.Between(date("2017-12-01"), date("2019-12-31")).Report()
	wantText(t, report.String(), "11 dates with the last price repeated on a holiday")
}

func TestRealIntradayMatchesTheReference(t *testing.T) {
	want := readShared(t, "reference", "intraday_daily.csv")
	got, err := dataset.Realize(t.Context(), dataset.Session{},
		dataset.Feed{File: testkit.Shared(t, "data", "intraday", "USO_5m_2026-03-02_2026-03-13.csv")},
		dataset.Feed{File: testkit.Shared(t, "data", "intraday", "SPY_5m_2026-03-02_2026-03-13.csv")})
	ok(t, err)
	wantDates(t, got.Dates(), want.Dates...)

	r := got.Returns
	for day := range got.Len() {
		var row []float64
		for _, column := range want.Values {
			row = append(row, column[day])
		}
		inDecimals := []float64{
			r.Values[0][day] / 100,
			r.Values[1][day] / 100,
			r.Realized[0][day] / 1e4,
			r.Realized[1][day] / 1e4,
			got.Cov(day, 0, 1) / 1e4,
		}
		wantClose(t, r.When(day), inDecimals, row, 1e-9)
	}
}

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

func TestRealDownloads(t *testing.T) {
	const futures, spot = "Cushing, OK Crude Oil Future Contract 1 (Dollars per Barrel)", "Cushing, OK WTI Spot Price FOB (Dollars per Barrel)"
	var reference *dataset.Table
	for _, c := range []struct {
		file, price string
		rows        int
		first, last string
		agreesWith  string // a column of prices.csv from the same source
	}{
		{"eia_PET_PRI_FUT_S1_D.xls", futures, 9766, "1983-03-30", "2022-02-15", "cl1"},
		{"eia_RCLC1_title_rows.csv", "Cushing OK Crude Oil Future Contract 1 Dollars per Barrel", 295, "2021-06-15", "2022-08-16", "cl1"},
		{"eia_RCLC1d.xls", futures, 9795, "1983-04-04", "2022-04-05", "cl1"},
		{"eia_RWTCd_resaved.csv", spot, 297, "2022-08-17", "2023-10-23", "wti"},
		{"eia_RWTCd_resaved.xlsx", spot, 9525, "1986-01-02", "2023-10-23", "wti"},
		{"fred_DCOILWTICO_new.csv", "DCOILWTICO", 299, "2015-06-30", "2016-08-19", "wti"},
		{"fred_DCOILWTICO_old.csv", "DCOILWTICO", 299, "1986-01-02", "1987-02-24", "wti"},
		{"histdata_DAT_ASCII_EURUSD_M1_201801.csv", "Close", 300, "2018-01-01", "2018-01-01", ""},
		{"investing_en_brent.csv", "Price", 299, "2024-07-31", "2025-09-25", ""},
		{"investing_en_sp500_futures.csv", "Price", 299, "2017-08-14", "2018-09-28", ""},
		{"investing_es_brent.csv", "Último", 299, "2023-02-07", "2024-04-04", ""},
		{"metatrader4_EURUSD1440.csv", "Close", 300, "2005-08-10", "2006-10-03", ""},
		{"quandl_CHRIS-ICE_B1.csv", "Settle", 299, "2013-11-07", "2015-01-02", ""},
		{"stooq_spx_en.csv", "Close", 299, "2009-01-02", "2010-03-11", "sp500"},
		{"yahoo_CL=F_null.csv", "Adj Close", 299, "2000-08-23", "2001-10-15", ""},
		{"yfinance_CL=F_multiheader.csv", "Close", 125, "2025-09-08", "2026-03-06", ""},
	} {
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
			first, last := price.Dates[0].Format(time.DateOnly), price.Dates[price.Len()-1].Format(time.DateOnly)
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
	if ok(t, err); r.Len() != 2982 {
		t.Errorf("got %d returns, want 2982", r.Len())
	}
	futures, err := prices.Select("cl1")
	ok(t, err)
	wantText(t, futures.Between(date("2017-12-01"), date("2019-12-31")).Report().String(), "11 dates with the last price repeated on a holiday")
}

func TestRealIntradayMatchesTheReference(t *testing.T) {
	want := readShared(t, "reference", "intraday_daily.csv")
	got, err := dataset.Realize(t.Context(), dataset.Session{},
		dataset.Feed{File: testkit.Shared(t, "data", "intraday", "USO_5m_2026-03-02_2026-03-13.csv")},
		dataset.Feed{File: testkit.Shared(t, "data", "intraday", "SPY_5m_2026-03-02_2026-03-13.csv")})
	ok(t, err)
	if !slices.Equal(got.Dates(), want.Dates) {
		t.Fatalf("got the dates %v, want %v", got.Dates(), want.Dates)
	}
	r := got.Returns
	for day := range got.Len() {
		var row []float64
		for _, column := range want.Values {
			row = append(row, column[day])
		}
		wantClose(t, r.When(day), []float64{r.Values[0][day] / 100, r.Values[1][day] / 100,
			r.Realized[0][day] / 1e4, r.Realized[1][day] / 1e4, got.Cov(day, 0, 1) / 1e4}, row, 1e-9)
	}
}

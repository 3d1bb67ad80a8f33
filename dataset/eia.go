package dataset

import (
	"context"
	"encoding/json"
	"fmt"
	"math"
	"net/http"
	"net/url"
	"strconv"
	"strings"
	"time"

	"github.com/crudevol/crudevol/dataset/internal/cell"
	"github.com/crudevol/crudevol/dataset/internal/words"
	"github.com/crudevol/crudevol/internal/support/text"
)

// EIASeries is a daily series in version 2 of the API of the U.S. Energy
// Information Administration: its route, a slash, and its identifier. Any such
// series will do, not only those below.
type EIASeries string

// Daily spot prices and NYMEX futures prices at the EIA. Crude oil is in
// dollars a barrel, its products in dollars a gallon, and natural gas in dollars
// a million Btu. The futures series end in April 2024.
const (
	EIAWTI        EIASeries = "petroleum/pri/spt/RWTC"                    // WTI at Cushing
	EIABrent      EIASeries = "petroleum/pri/spt/RBRTE"                   // Brent
	EIAHeatingOil EIASeries = "petroleum/pri/spt/EER_EPD2F_PF4_Y35NY_DPG" // No. 2 heating oil in New York Harbor
	EIAGasoline   EIASeries = "petroleum/pri/spt/EER_EPMRU_PF4_Y35NY_DPG" // conventional gasoline in New York Harbor
	EIAJetFuel    EIASeries = "petroleum/pri/spt/EER_EPJK_PF4_RGC_DPG"    // jet fuel on the Gulf Coast
	EIAHenryHub   EIASeries = "natural-gas/pri/fut/RNGWHHD"               // natural gas at Henry Hub

	EIAWTIFutures1        EIASeries = "petroleum/pri/fut/RCLC1"                   // light sweet crude, first contract
	EIAWTIFutures2        EIASeries = "petroleum/pri/fut/RCLC2"                   // light sweet crude, second contract
	EIAHeatingOilFutures1 EIASeries = "petroleum/pri/fut/EER_EPD2F_PE1_Y35NY_DPG" // heating oil, first contract
	EIAGasolineFutures1   EIASeries = "petroleum/pri/fut/EER_EPMRR_PE1_Y35NY_DPG" // RBOB gasoline, first contract
	EIAHenryHubFutures1   EIASeries = "natural-gas/pri/fut/RNGC1"                 // natural gas, first contract
)

const (
	eiaPageRows = 5000    // the most that the service sends at once
	eiaMaxRows  = 200_000 // five centuries of days
	eiaMaxPages = 1000
)

// DownloadEIA fetches a daily series from the EIA, page by page. The key is
// free from www.eia.gov/opendata, and never appears in an error. The table has
// one column, named by the series' identifier, as "RWTC".
//
// Options and failures are as for [DownloadFRED].
func DownloadEIA(ctx context.Context, key string, series EIASeries, opts ...Option) (*Table, error) {
	slash := strings.LastIndexByte(string(series), '/')
	route, id := string(series[:max(slash, 0)]), string(series[slash+1:])
	key = strings.TrimSpace(key)
	f, err := newFetcher(ctx, id, key, opts)
	switch {
	case err != nil:
		return nil, err
	case key == "":
		return nil, badArgument("DownloadEIA needs an API key; one is free from www.eia.gov/opendata")
	case !isName(route, "/-") || !isName(id, "_-"):
		// The series is not shown: it is the key if the two were swapped.
		return nil, badArgument(fmt.Sprintf("DownloadEIA needs a series made of a route and an identifier, as %q", EIAWTI))
	}
	query := url.Values{
		"api_key": {key}, "frequency": {"daily"}, "data[0]": {"value"}, "facets[series][]": {id},
		"sort[0][column]": {"period"}, "sort[0][direction]": {"asc"}, "length": {strconv.Itoa(eiaPageRows)},
	}
	f.setRange(query, "start", "end")

	t := &Table{Names: []string{id}, Values: [][]float64{nil}}
	for offset, pages := 0, 1; ; pages++ {
		query.Set("offset", strconv.Itoa(offset))
		body, err := f.get(ctx, f.address("api.eia.gov", "/v2/"+route+"/data/", query))
		if err != nil {
			return nil, err
		}
		rows, total, err := f.appendPage(t, body)
		switch offset += rows; {
		case err != nil:
			return nil, err
		case offset == 0 && total == 0:
			return nil, badData(fmt.Sprintf("the EIA has no daily values of %s; check the name of the series and the dates", id))
		case offset >= total:
			return f.within(t)
		case rows == 0 || pages == eiaMaxPages:
			return nil, f.failure(http.StatusOK, fmt.Sprintf("the service sent %d of its %d rows; try again later", offset, total))
		}
	}
}

// scalar is a JSON string, number or null: the service has sent numbers both ways.
type scalar string

func (s *scalar) UnmarshalJSON(data []byte) error {
	if data[0] == '"' {
		return json.Unmarshal(data, (*string)(s))
	}
	*s = scalar(data)
	return nil
}

// appendPage adds a page's rows to t, and returns their number and the series'.
func (f fetcher) appendPage(t *Table, body []byte) (rows, total int, err error) {
	var page struct {
		Response struct {
			Total scalar
			Data  []struct{ Period, Series, Value scalar }
		}
	}
	if err = json.Unmarshal(body, &page); err == nil {
		total, err = strconv.Atoi(string(page.Response.Total))
	}
	if said := complaint(body); err != nil && said != "" {
		return 0, 0, f.failure(http.StatusOK, "the service answered "+f.quote(said))
	}
	bad := func(what string) (int, int, error) {
		return 0, 0, badData(fmt.Sprintf("the EIA's answer for %s %s", f.series, what))
	}
	if err != nil || total < 0 {
		return bad("is not in the form of its API: " + f.quote(string(body)))
	}
	if total > eiaMaxRows {
		return bad(fmt.Sprintf("has %d rows, too many for one daily series", total))
	}
	for _, row := range page.Response.Data {
		date, err := time.Parse(time.DateOnly, string(row.Period))
		if err != nil {
			return bad("has the period " + f.quote(string(row.Period)) + ", which is not a day")
		}
		value, ok := cell.Number(string(row.Value), '.')
		if cell.IsMissing(string(row.Value)) {
			value, ok = math.NaN(), true
		}
		switch {
		case row.Series != "" && words.Fold(string(row.Series)) != words.Fold(f.series):
			return bad("holds another series, " + f.quote(string(row.Series)))
		case !ok:
			return bad(fmt.Sprintf("has %s on %s, which is not a number", f.quote(string(row.Value)), text.Date(date)))
		case t.Len() > 0 && !date.After(t.Dates[t.Len()-1]):
			return bad(fmt.Sprintf("repeats or goes back to %s; try again", text.Date(date)))
		}
		t.Dates, t.Values[0] = append(t.Dates, date), append(t.Values[0], value)
	}
	return len(page.Response.Data), total, nil
}

// complaint returns the message in a JSON error, {"error": "…"} or
// {"error": {"message": "…"}}, or else "".
func complaint(body []byte) string {
	var plain struct{ Error string }
	if json.Unmarshal(body, &plain) == nil {
		return plain.Error
	}
	var nested struct{ Error struct{ Message string } }
	if json.Unmarshal(body, &nested) == nil {
		return nested.Error.Message
	}
	return ""
}

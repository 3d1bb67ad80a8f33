package dataset

import (
	"context"
	"encoding/json"
	"fmt"
	"math"
	"net/http"
	"net/url"
	"path"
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

// split returns the parts before and after the last slash.
func (s EIASeries) split() (route, id string) {
	route, id = path.Split(string(s))
	return strings.TrimSuffix(route, "/"), id
}

const (
	eiaPageRows = 5000    // the most that the service sends at once
	eiaMaxRows  = 200_000 // five centuries of days
	eiaMaxPages = 1000    // ends a download from a service that sends only a few rows at a time
)

// DownloadEIA fetches a daily series from the EIA, page by page. The key is
// free from www.eia.gov/opendata, never appears in an error, and never follows a
// redirect to another host. The table has one column, named by the series'
// identifier, as "RWTC".
//
// Options and failures are as for [DownloadFRED].
func DownloadEIA(ctx context.Context, key string, series EIASeries, opts ...Option) (*Table, error) {
	route, id := series.split()
	key = strings.TrimSpace(key)
	d, err := newDownloader(ctx, "the EIA", id, key, opts)
	if err != nil {
		return nil, err
	}
	if key == "" {
		return nil, badArgument("DownloadEIA needs an API key; one is free from www.eia.gov/opendata")
	}
	if !isIdentifier(route, "/-") || !isIdentifier(id, "_-") {
		// The series is not shown: it is the key if the two were swapped.
		return nil, badArgument("DownloadEIA needs a series made of a route and an identifier, as %q", EIAWTI)
	}

	t, err := d.getEIAPages(ctx, route)
	if err != nil {
		return nil, err
	}
	return d.cutToRange(t)
}

// getEIAPages requests page after page until the table has every row of the series.
func (d downloader) getEIAPages(ctx context.Context, route string) (*Table, error) {
	query := d.eiaQuery()
	t := &Table{Names: []string{d.series}, Values: make([][]float64, 1)}
	for pages := 1; ; pages++ {
		query.Set("offset", strconv.Itoa(t.Len()))
		body, err := d.get(ctx, d.address("api.eia.gov", "/v2/"+route+"/data/", query))
		if err != nil {
			return nil, err
		}
		page, err := d.parseEIAPage(body)
		if err != nil {
			return nil, err
		}
		for _, row := range page.rows {
			if err := d.appendEIARow(t, row); err != nil {
				return nil, err
			}
		}

		switch {
		case t.Len() == 0 && page.total == 0:
			return nil, badData("the EIA has no daily values of %s; check the name of the series and the dates",
				d.series)
		case t.Len() >= page.total:
			return t, nil
		case len(page.rows) == 0 || pages == eiaMaxPages:
			message := fmt.Sprintf("the service sent %d of its %d rows; try again later", t.Len(), page.total)
			return nil, d.newError(http.StatusOK, message)
		}
	}
}

// eiaQuery asks for the series' daily values, oldest first.
func (d downloader) eiaQuery() url.Values {
	query := url.Values{
		"api_key":            {d.apiKey},
		"frequency":          {"daily"},
		"data[0]":            {"value"},
		"facets[series][]":   {d.series},
		"sort[0][column]":    {"period"},
		"sort[0][direction]": {"asc"},
		"length":             {strconv.Itoa(eiaPageRows)},
	}
	d.setRange(query, "start", "end")
	return query
}

// eiaPage is one answer of the service.
type eiaPage struct {
	rows  []eiaRow
	total int // the rows of the series on all pages
}

type eiaRow struct {
	Period, Series, Value jsonScalar
}

// jsonScalar is the text of a JSON string, number or null: the service has sent
// numbers both with and without quotation marks.
type jsonScalar string

func (s *jsonScalar) UnmarshalJSON(data []byte) error {
	if data[0] == '"' {
		return json.Unmarshal(data, (*string)(s))
	}
	*s = jsonScalar(data)
	return nil
}

// parseEIAPage returns the page in a body, or an error that says what came instead.
func (d downloader) parseEIAPage(body []byte) (eiaPage, error) {
	page, err := decodeEIAPage(body)
	if err != nil {
		message := serviceMessage(body)
		if message != "" {
			return eiaPage{}, d.newError(http.StatusOK, "the service answered "+d.quote(message))
		}
	}
	if err != nil || page.total < 0 {
		return eiaPage{}, d.badEIAAnswer("is not in the form of its API: " + d.quote(string(body)))
	}
	if page.total > eiaMaxRows {
		return eiaPage{}, d.badEIAAnswer(fmt.Sprintf("has %d rows, too many for one daily series", page.total))
	}
	return page, nil
}

func decodeEIAPage(body []byte) (eiaPage, error) {
	var answer struct {
		Response struct {
			Total jsonScalar
			Data  []eiaRow
		}
	}
	if err := json.Unmarshal(body, &answer); err != nil {
		return eiaPage{}, err
	}
	total, err := strconv.Atoi(string(answer.Response.Total))
	return eiaPage{rows: answer.Response.Data, total: total}, err
}

// appendEIARow checks a row and adds it to the end of a table of one column.
func (d downloader) appendEIARow(t *Table, row eiaRow) error {
	date, err := time.Parse(time.DateOnly, string(row.Period))
	if err != nil {
		return d.badEIAAnswer("has the period " + d.quote(string(row.Period)) + ", which is not a day")
	}
	if row.Series != "" && words.Fold(string(row.Series)) != words.Fold(d.series) {
		return d.badEIAAnswer("holds another series, " + d.quote(string(row.Series)))
	}
	value, ok := parseEIAValue(string(row.Value))
	if !ok {
		quoted := d.quote(string(row.Value))
		return d.badEIAAnswer("has " + quoted + " on " + text.Date(date) + ", which is not a number")
	}
	if t.Len() > 0 && !date.After(t.Dates[t.Len()-1]) {
		return d.badEIAAnswer("repeats or goes back to " + text.Date(date) + "; try again")
	}

	t.Dates = append(t.Dates, date)
	t.Values[0] = append(t.Values[0], value)
	return nil
}

// parseEIAValue reads a number, or the mark of a missing one as NaN.
func parseEIAValue(s string) (value float64, ok bool) {
	if cell.IsMissing(s) {
		return math.NaN(), true
	}
	return cell.Number(s, '.')
}

func (d downloader) badEIAAnswer(problem string) error {
	return badData("the EIA's answer for %s %s", d.series, problem)
}

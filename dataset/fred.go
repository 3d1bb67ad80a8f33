package dataset

import (
	"bytes"
	"context"
	"net/url"
	"strings"

	"github.com/crudevol/crudevol/dataset/internal/cell"
	"github.com/crudevol/crudevol/dataset/internal/words"
)

// FREDSeries is the identifier of a series at FRED, the database of the Federal
// Reserve Bank of St. Louis. Any identifier will do, not only those below.
type FREDSeries string

// Daily spot prices at FRED.
const (
	FREDWTI        FREDSeries = "DCOILWTICO"   // WTI at Cushing, dollars a barrel
	FREDBrent      FREDSeries = "DCOILBRENTEU" // Brent, dollars a barrel
	FREDHeatingOil FREDSeries = "DHOILNYH"     // No. 2 heating oil in New York Harbor, dollars a gallon
	FREDGasoline   FREDSeries = "DGASNYH"      // conventional gasoline in New York Harbor, dollars a gallon
	FREDJetFuel    FREDSeries = "DJFUELUSGULF" // jet fuel on the Gulf Coast, dollars a gallon
	FREDHenryHub   FREDSeries = "DHHNGSP"      // natural gas at Henry Hub, dollars a million Btu
)

// DownloadFRED fetches a series from FRED, by the CSV address that needs no
// key. The table has one column, named after the series.
//
// [WithRange], [WithHTTPClient], [WithRetries] and [WithBaseURL] apply. A
// request that fails for a passing reason is repeated, after the wait that the
// service asks for if that is a minute or less. A request that is
// met with 30 seconds of silence is repeated only once. A failure to fetch is a
// [*DownloadError], and so is a maintenance page. A range without values is
// [crudevol.ErrData].
func DownloadFRED(ctx context.Context, series FREDSeries, opts ...Option) (*Table, error) {
	id := string(series)
	d, err := newDownloader(ctx, "FRED", id, "", opts)
	if err != nil {
		return nil, err
	}
	if !isIdentifier(id, "_") {
		return nil, badArgument("%s is not a FRED series; give one identifier, as %q", words.Quote(id), FREDWTI)
	}

	query := url.Values{"id": {id}}
	d.setRange(query, "cosd", "coed")
	body, err := d.get(ctx, d.address("fred.stlouisfed.org", "/graph/fredgraph.csv", query))
	if err != nil {
		return nil, err
	}

	if isEmptySeries(body, id) {
		return nil, d.emptyRange()
	}
	answer, err := read(bytes.NewReader(body), "FRED "+id, settings{})
	if err != nil {
		return nil, err
	}
	t, err := answer.Select(id)
	if err != nil || t.Dates == nil {
		return nil, badData("FRED's answer has no dated column %s; check the name of the series", id)
	}
	return d.cutToRange(t)
}

// isEmptySeries reports whether an answer has the series' heading, and no value below it.
func isEmptySeries(body []byte, id string) bool {
	header, rows, _ := strings.Cut(string(body), "\n")
	_, heading, _ := strings.Cut(header, ",")
	if !strings.EqualFold(strings.TrimSpace(heading), id) {
		return false
	}
	for row := range strings.Lines(rows) {
		_, value, _ := strings.Cut(row, ",")
		value = strings.TrimSpace(value)
		if value != "" && !cell.IsMissing(value) {
			return false
		}
	}
	return true
}

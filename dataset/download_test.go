package dataset_test

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"strconv"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/dataset"
)

const apiKey = "made-up key+0123456789"

// serve starts a server, and returns the options that send a download to it.
func serve(t *testing.T, handler http.HandlerFunc, more ...dataset.Option) []dataset.Option {
	server := httptest.NewServer(handler)
	t.Cleanup(server.Close)
	return append(more, dataset.WithBaseURL(server.URL), dataset.WithHTTPClient(server.Client()))
}

func answer(w http.ResponseWriter, status int, body string) {
	w.WriteHeader(status)
	_, _ = io.WriteString(w, body) // a client that has gone fails the test itself
}

func TestDownloadFRED(t *testing.T) {
	handler := func(w http.ResponseWriter, r *http.Request) {
		const want = "/graph/fredgraph.csv?coed=2024-01-03&cosd=2024-01-01&id=DCOILWTICO"
		if r.RequestURI != want {
			t.Errorf("got a request for %s, want %s", r.RequestURI, want)
		}
		answer(w, 200, "observation_date,DCOILWTICO\n2024-01-01,\n2024-01-02,70.5\n2024-01-03,71\n2024-01-04,72\n")
	}
	opts := serve(t, handler, dataset.WithRange(date("2024-01-01"), date("2024-01-03")))
	table, err := dataset.DownloadFRED(t.Context(), dataset.FREDWTI, opts...)
	ok(t, err)
	wantTable(t, table, "date,DCOILWTICO|2024-01-01,|2024-01-02,70.5|2024-01-03,71")

	_, err = dataset.DownloadFRED(t.Context(), "A,B", opts...)
	wantError(t, err, crudevol.ErrArgument)

	for _, body := range []string{"<html>Busy</html>", "DATE,OTHER\n2024-01-02,1\n", ""} {
		opts := serve(t, func(w http.ResponseWriter, _ *http.Request) { answer(w, 200, body) })
		_, err = dataset.DownloadFRED(t.Context(), dataset.FREDWTI, opts...)
		wantError(t, err, crudevol.ErrData, "FRED")
	}
}

func TestDownloadEIAFollowsPages(t *testing.T) {
	const rowsPerPage = 2
	rows := []string{
		`{"period":"2024-01-02","series":"RCLC1","value":"70.5"}`,
		`{"period":"2024-01-03","series":"RCLC1","value":-1.25}`,
		`{"period":"2024-01-04","series":"RCLC1","value":null}`,
	}
	wantQuery := map[string]string{
		"api_key":            apiKey,
		"frequency":          "daily",
		"data[0]":            "value",
		"facets[series][]":   "RCLC1",
		"sort[0][direction]": "asc",
		"start":              "2024-01-01",
	}
	handler := func(w http.ResponseWriter, r *http.Request) {
		const wantPath = "/v2/petroleum/pri/fut/data/"
		if r.URL.Path != wantPath {
			t.Errorf("got a request for %s, want %s", r.URL.Path, wantPath)
		}
		query := r.URL.Query()
		for name, want := range wantQuery {
			if query.Get(name) != want {
				t.Errorf("got %s=%q, want %q", name, query.Get(name), want)
			}
		}

		offset, _ := strconv.Atoi(query.Get("offset"))
		page := rows[offset:min(offset+rowsPerPage, len(rows))]
		answer(w, 200, `{"response":{"total":"3","data":[`+strings.Join(page, ",")+`]}}`)
	}
	opts := serve(t, handler, dataset.WithRange(date("2024-01-01"), time.Time{}))
	table, err := dataset.DownloadEIA(t.Context(), apiKey, dataset.EIAWTIFutures1, opts...)
	ok(t, err)
	wantTable(t, table, "date,RCLC1|2024-01-02,70.5|2024-01-03,-1.25|2024-01-04,")

	_, err = dataset.DownloadEIA(t.Context(), "", dataset.EIAWTI, opts...)
	wantError(t, err, crudevol.ErrArgument, "API key")
	_, err = dataset.DownloadEIA(t.Context(), apiKey, "RWTC", opts...)
	wantError(t, err, crudevol.ErrArgument, "route")
}

func TestEIAFailuresNeverShowTheKey(t *testing.T) {
	page := func(total int, row string) string {
		return fmt.Sprintf(`{"response":{"total":%d,"data":[%s]}}`, total, row)
	}
	for _, c := range []struct {
		status int
		body   string // the server puts the key for KEY" and the request's query for QUERY
		says   string
	}{
		{status: 403, body: `{"error":{"code":"API_KEY_INVALID","message":"bad key KEY"}}`, says: "check the API key"},
		{status: 400, body: `{"error":"` + strings.Repeat("x", 58) + `KEY","code":400}`, says: "400 Bad Request"},
		{status: 200, body: `{"error":"no route in QUERY"}`, says: "no route"},
		{status: 200, body: `<title>QUERY</title>`, says: "web page"},
		{status: 200, body: `QUERY`, says: "not in the form"},
		{status: 200, body: page(0, ""), says: "no daily values"},
		{status: 200, body: page(5, ""), says: "sent 0 of its 5 rows"},
		{status: 200, body: page(1e9, ""), says: "too many"},
		{status: 200, body: page(2, `{"period":"2024-01-02","value":1}`), says: "repeats"},
		{status: 200, body: page(1, `{"period":"KEY","value":1}`), says: "not a day"},
		{status: 200, body: page(1, `{"period":"2024-01-02","value":"KEY"}`), says: "not a number"},
		{status: 200, body: page(1, `{"period":"2024-01-02","series":"RBRTE","value":1}`), says: "another series"},
		{status: 302, says: "could not be reached"}, // a redirect to itself
	} {
		handler := func(w http.ResponseWriter, r *http.Request) {
			w.Header().Set("Location", r.RequestURI)
			placeholders := strings.NewReplacer(`KEY"`, apiKey+`"`, "QUERY", r.URL.RawQuery)
			answer(w, c.status, placeholders.Replace(c.body))
		}
		opts := serve(t, handler, dataset.WithRetries(0))
		_, err := dataset.DownloadEIA(t.Context(), apiKey, dataset.EIAWTI, opts...)

		showsKey := strings.Contains(fmt.Sprintf("%v %#v", err, err), "made-up")
		if err == nil || !strings.Contains(err.Error(), c.says) || showsKey {
			t.Errorf("got %v, want an error that says %q without the key", err, c.says)
		}
	}
}

// lostConnection stands for a request that gets no response.
const lostConnection = 0

// scriptedTransport gives a series of answers without a network, and then
// repeats the last.
type scriptedTransport struct {
	statuses   []int
	retryAfter string
	times      []time.Time // of the requests so far
}

func (s *scriptedTransport) RoundTrip(*http.Request) (*http.Response, error) {
	status := s.statuses[min(len(s.times), len(s.statuses)-1)]
	s.times = append(s.times, time.Now())
	if status == lostConnection {
		return nil, io.ErrUnexpectedEOF
	}

	w := httptest.NewRecorder()
	w.Header().Set("Retry-After", s.retryAfter)
	w.Header().Set("Date", "Tue, 02 Jan 2024 10:00:00 GMT")
	answer(w, status, "DATE,DCOILWTICO\n2024-01-02,70.5\n")
	return w.Result(), nil
}

// waits returns the time from each request to the next.
func (s *scriptedTransport) waits() []time.Duration {
	var waits []time.Duration
	for i := 1; i < len(s.times); i++ {
		waits = append(waits, s.times[i].Sub(s.times[i-1]))
	}
	return waits
}

func TestRetries(t *testing.T) {
	for _, c := range []struct {
		statuses   []int
		retryAfter string
		waits      string
		says       string // "" if the download succeeds
	}{
		{statuses: []int{lostConnection, 503, 200}, waits: "[500ms 1s]"},
		{statuses: []int{429, 200}, retryAfter: "7", waits: "[7s]"},
		{statuses: []int{429, 200}, retryAfter: "Tue, 02 Jan 2024 10:00:20 GMT", waits: "[20s]"},
		{statuses: []int{500}, waits: "[500ms 1s 2s]", says: "gave up after 4 attempts"},
		{statuses: []int{429}, retryAfter: "3600", waits: "[]", says: "a wait of 1h0m0s"},
		{statuses: []int{404}, waits: "[]", says: "check the name"},
		{statuses: []int{429}, retryAfter: "25", waits: "[25s]", says: "deadline exceeded"},
	} {
		synctest.Test(t, func(t *testing.T) {
			ctx, cancel := context.WithTimeout(t.Context(), 30*time.Second)
			defer cancel()
			transport := &scriptedTransport{statuses: c.statuses, retryAfter: c.retryAfter}
			_, err := dataset.DownloadFRED(ctx, dataset.FREDWTI,
				dataset.WithBaseURL("http://127.0.0.1"), dataset.WithHTTPClient(&http.Client{Transport: transport}))

			if fmt.Sprint(transport.waits()) != c.waits {
				t.Errorf("%v: waited %v, want %s", c.statuses, transport.waits(), c.waits)
			}
			if c.says == "" {
				ok(t, err)
				return
			}

			var failure *dataset.DownloadError
			if !errors.As(err, &failure) || failure.Status != c.statuses[0] {
				t.Fatalf("got %#v, want a DownloadError with the status %d", err, c.statuses[0])
			}
			timedOut := ctx.Err() != nil
			if errors.Is(err, context.DeadlineExceeded) != timedOut {
				t.Fatalf("got %#v, while the context's error is %v", err, ctx.Err())
			}
			wantText(t, err.Error(), c.says)
		})
	}
}

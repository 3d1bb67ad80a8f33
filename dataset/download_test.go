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
	opts := serve(t, func(w http.ResponseWriter, r *http.Request) {
		if want := "/graph/fredgraph.csv?coed=2024-01-03&cosd=2024-01-01&id=DCOILWTICO"; r.RequestURI != want {
			t.Errorf("got a request for %s, want %s", r.RequestURI, want)
		}
		answer(w, 200, "observation_date,DCOILWTICO\n2024-01-01,\n2024-01-02,70.5\n2024-01-03,71\n2024-01-04,72\n")
	}, dataset.WithRange(date("2024-01-01"), date("2024-01-03")))
	table, err := dataset.DownloadFRED(t.Context(), dataset.FREDWTI, opts...)
	ok(t, err)
	wantTable(t, table, "date,DCOILWTICO|2024-01-01,|2024-01-02,70.5|2024-01-03,71")
	_, err = dataset.DownloadFRED(t.Context(), "A,B", opts...)
	wantError(t, err, crudevol.ErrArgument)

	for _, body := range []string{"<html>Busy</html>", "DATE,OTHER\n2024-01-02,1\n", ""} {
		_, err = dataset.DownloadFRED(t.Context(), dataset.FREDWTI, serve(t, func(w http.ResponseWriter, _ *http.Request) { answer(w, 200, body) })...)
		wantError(t, err, crudevol.ErrData, "FRED")
	}
}

func TestDownloadEIAFollowsPages(t *testing.T) {
	rows := []string{
		`{"period":"2024-01-02","series":"RCLC1","value":"70.5"}`, `{"period":"2024-01-03","series":"RCLC1","value":-1.25}`,
		`{"period":"2024-01-04","series":"RCLC1","value":null}`,
	}
	opts := serve(t, func(w http.ResponseWriter, r *http.Request) {
		q := r.URL.Query()
		got := []string{r.URL.Path, q.Get("api_key"), q.Get("frequency"), q.Get("data[0]"), q.Get("facets[series][]"), q.Get("sort[0][direction]"), q.Get("start")}
		if want := "/v2/petroleum/pri/fut/data/," + apiKey + ",daily,value,RCLC1,asc,2024-01-01"; strings.Join(got, ",") != want {
			t.Errorf("got a request for %v, want %s", got, want)
		}
		offset, _ := strconv.Atoi(q.Get("offset"))
		answer(w, 200, `{"response":{"total":"3","data":[`+strings.Join(rows[offset:min(offset+2, 3)], ",")+`]}}`)
	}, dataset.WithRange(date("2024-01-01"), time.Time{}))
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
		status     int
		body, says string
	}{
		{403, `{"error":{"code":"API_KEY_INVALID","message":"bad key KEY"}}`, "check the API key"},
		{400, `{"error":"` + strings.Repeat("x", 58) + `KEY","code":400}`, "400 Bad Request"},
		{200, `{"error":"no route in QUERY"}`, "no route"},
		{200, `<html>QUERY</html>`, "not in the form"},
		{200, page(0, ""), "no daily values"},
		{200, page(5, ""), "sent 0 of its 5 rows"},
		{200, page(1e9, ""), "too many"},
		{200, page(2, `{"period":"2024-01-02","value":1}`), "repeats"},
		{200, page(1, `{"period":"KEY","value":1}`), "not a day"},
		{200, page(1, `{"period":"2024-01-02","value":"KEY"}`), "not a number"},
		{200, page(1, `{"period":"2024-01-02","series":"RBRTE","value":1}`), "another series"},
		{302, "", "could not be reached"}, // a redirect to itself
	} {
		opts := serve(t, func(w http.ResponseWriter, r *http.Request) {
			w.Header().Set("Location", r.RequestURI)
			answer(w, c.status, strings.NewReplacer("KEY\"", apiKey+"\"", "QUERY", r.URL.RawQuery).Replace(c.body))
		}, dataset.WithRetries(0))
		_, err := dataset.DownloadEIA(t.Context(), apiKey, dataset.EIAWTI, opts...)
		if err == nil || !strings.Contains(err.Error(), c.says) || strings.Contains(fmt.Sprintf("%v %#v", err, err), "made-up") {
			t.Errorf("got %v, want an error that says %q without the key", err, c.says)
		}
	}
}

// script is a transport that gives a series of answers without a network.
type script struct {
	statuses   []int // 0 is a lost connection
	retryAfter string
	times      []time.Time
}

func (s *script) RoundTrip(*http.Request) (*http.Response, error) {
	status := s.statuses[min(len(s.times), len(s.statuses)-1)]
	if s.times = append(s.times, time.Now()); status == 0 {
		return nil, io.ErrUnexpectedEOF
	}
	w := httptest.NewRecorder()
	w.Header().Set("Retry-After", s.retryAfter)
	w.Header().Set("Date", "Tue, 02 Jan 2024 10:00:00 GMT")
	answer(w, status, "DATE,DCOILWTICO\n2024-01-02,70.5\n")
	return w.Result(), nil
}

func TestRetries(t *testing.T) {
	for _, c := range []struct {
		script      script
		waits, says string
	}{
		{script{statuses: []int{0, 503, 200}}, "[500ms 1s]", ""},
		{script{statuses: []int{429, 200}, retryAfter: "7"}, "[7s]", ""},
		{script{statuses: []int{429, 200}, retryAfter: "Tue, 02 Jan 2024 10:00:20 GMT"}, "[20s]", ""},
		{script{statuses: []int{500}}, "[500ms 1s 2s]", "gave up after 4 attempts"},
		{script{statuses: []int{429}, retryAfter: "3600"}, "[]", "a wait of 1h0m0s"},
		{script{statuses: []int{404}}, "[]", "check the name"},
		{script{statuses: []int{429}, retryAfter: "25"}, "[25s]", "deadline exceeded"},
	} {
		synctest.Test(t, func(t *testing.T) {
			ctx, cancel := context.WithTimeout(t.Context(), 30*time.Second)
			defer cancel()
			_, err := dataset.DownloadFRED(ctx, dataset.FREDWTI, dataset.WithBaseURL("http://127.0.0.1"), dataset.WithHTTPClient(&http.Client{Transport: &c.script}))
			var waits []time.Duration
			for i := 1; i < len(c.script.times); i++ {
				waits = append(waits, c.script.times[i].Sub(c.script.times[i-1]))
			}
			if fmt.Sprint(waits) != c.waits {
				t.Errorf("%v: waited %v, want %s", c.script.statuses, waits, c.waits)
			}
			if c.says == "" {
				ok(t, err)
				return
			}
			var failure *dataset.DownloadError
			if !errors.As(err, &failure) || failure.Status != c.script.statuses[0] || errors.Is(err, context.DeadlineExceeded) != (ctx.Err() != nil) {
				t.Fatalf("got %#v", err)
			}
			wantText(t, err.Error(), c.says)
		})
	}
}

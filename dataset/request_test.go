package dataset_test

import (
	"context"
	"errors"
	"fmt"
	"net"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"go.uber.org/goleak"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/dataset"
)

// following is a transport that follows redirects itself, as retrying clients do.
type following struct{}

func (following) RoundTrip(r *http.Request) (*http.Response, error) { return new(http.Client).Do(r) }

func TestTheKeyFollowsNoRedirectToAnotherHost(t *testing.T) {
	const page = `{"response":{"total":1,"data":[{"period":"2024-01-02","value":70}]}}`
	other := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		seen := fmt.Sprint(r.RequestURI, r.Header)
		if strings.Contains(seen, "0123456789") {
			t.Errorf("the other host saw %s", seen)
		}
		answer(w, 200, page)
	}))
	defer other.Close()

	anyRedirect := func(*http.Request, []*http.Request) error { return nil }
	for _, client := range []*http.Client{{}, {CheckRedirect: anyRedirect}, {Transport: following{}}} {
		download := func(handler http.HandlerFunc) error {
			opts := append(serve(t, handler), dataset.WithHTTPClient(client))
			_, err := dataset.DownloadEIA(t.Context(), apiKey, dataset.EIAWTI, opts...)
			return err
		}
		ok(t, download(func(w http.ResponseWriter, r *http.Request) {
			if r.URL.Path == "/moved" {
				http.Redirect(w, r, other.URL, http.StatusFound)
			} else {
				http.Redirect(w, r, "/moved?"+r.URL.RawQuery, http.StatusFound)
			}
		}))
		if client.Transport != nil {
			continue
		}
		err := download(func(w http.ResponseWriter, r *http.Request) {
			http.Redirect(w, r, other.URL+r.RequestURI, http.StatusFound)
		})
		if !strings.Contains(fmt.Sprint(err), "redirects to") {
			t.Errorf("a redirect with the key gives %v", err)
		}
	}
}

func TestFREDSaysWhatCameInPlaceOfPrices(t *testing.T) {
	download := func(body string) error {
		handler := func(w http.ResponseWriter, _ *http.Request) { answer(w, 200, body) }
		opts := serve(t, handler, dataset.WithRange(date("2024-01-06"), date("2024-01-07")))
		_, err := dataset.DownloadFRED(t.Context(), dataset.FREDWTI, opts...)
		return err
	}
	err := download("\n<!DOCTYPE html><title>Back soon</title><table><tr><td>1</td></tr></table>")
	wantError(t, err, crudevol.ErrData, "web page", "Back soon", "maintenance")
	if !errors.As(err, new(*dataset.DownloadError)) {
		t.Errorf("a maintenance page gives a %T", err)
	}
	for _, rows := range []string{"", "2024-01-06,\n", "2024-01-06,.\r\n", "2024-01-02,70\n2024-01-03,71\n"} {
		err := download("observation_date,DCOILWTICO\n" + rows)
		wantError(t, err, crudevol.ErrData, "FRED has no values of DCOILWTICO from 2024-01-06 up to 2024-01-07")
	}
}

func TestADownloadLeavesNoConnection(t *testing.T) {
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		answer(w, 200, "DATE,DCOILWTICO\n2024-01-02,70\n")
	}))
	defer server.Close()
	defer goleak.VerifyNone(t, goleak.IgnoreCurrent())
	_, err := dataset.DownloadFRED(t.Context(), dataset.FREDWTI, dataset.WithBaseURL(server.URL))
	ok(t, err)
}

// pipes is a listener in memory, which a synctest bubble can wait for.
type pipes struct {
	conns chan net.Conn
	once  sync.Once
}

func (p *pipes) Addr() net.Addr { return &net.TCPAddr{IP: net.IPv6loopback} }

func (p *pipes) Accept() (net.Conn, error) {
	conn, open := <-p.conns
	if !open {
		return nil, net.ErrClosed
	}
	return conn, nil
}

func (p *pipes) Close() error {
	p.once.Do(func() { close(p.conns) })
	return nil
}

func (p *pipes) dial(context.Context, string, string) (net.Conn, error) {
	client, server := net.Pipe()
	p.conns <- server
	return client, nil
}

func TestAStalledServiceFailsInAMinute(t *testing.T) {
	cases := []struct {
		name     string
		lines    int // sent 20 seconds apart
		stalls   bool
		requests int64
		took     time.Duration
		phrase   string
	}{
		{name: "before the headers", stalls: true, requests: 2, took: time.Minute, phrase: "stalled"},
		{name: "in the body", lines: 1, stalls: true, requests: 2, took: time.Minute, phrase: "stalled"},
		{name: "slow but alive", lines: 4, requests: 1, took: time.Minute, phrase: "<nil>"},
		{name: "a trickle", lines: 9, requests: 1, took: 2 * time.Minute, phrase: "still coming"},
	}
	for _, c := range cases {
		synctest.Test(t, func(t *testing.T) {
			var requests atomic.Int64
			handler := func(w http.ResponseWriter, r *http.Request) {
				requests.Add(1)
				line := "DATE,DCOILWTICO"
				for k := range c.lines {
					select {
					case <-time.After(time.Duration(min(k, 1)) * 20 * time.Second):
					case <-r.Context().Done():
						return
					}
					_, _ = fmt.Fprintln(w, line)
					w.(http.Flusher).Flush()
					line = fmt.Sprintf("2024-01-1%d,70", k)
				}
				if c.stalls {
					<-r.Context().Done()
				}
			}
			listener := &pipes{conns: make(chan net.Conn)}
			server := httptest.Server{Listener: listener, Config: &http.Server{Handler: http.HandlerFunc(handler)}}
			server.Start()
			defer server.Close()
			client := &http.Client{Transport: &http.Transport{DialContext: listener.dial, DisableKeepAlives: true}}

			start := time.Now()
			_, err := dataset.DownloadFRED(t.Context(), dataset.FREDWTI,
				dataset.WithBaseURL(server.URL), dataset.WithHTTPClient(client))
			took := time.Since(start).Truncate(time.Second)
			if !strings.Contains(fmt.Sprint(err), c.phrase) || took != c.took || requests.Load() != c.requests {
				t.Errorf("%s: %v after %v and %d requests", c.name, err, took, requests.Load())
			}
		})
	}
}

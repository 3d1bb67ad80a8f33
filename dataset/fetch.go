package dataset

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/url"
	"strconv"
	"strings"
	"time"

	"github.com/crudevol/crudevol/dataset/internal/words"
	"github.com/crudevol/crudevol/internal/support/text"
)

// DownloadError reports that a service could not be reached or refused a
// request. Neither it nor anything it wraps holds the API key.
type DownloadError struct {
	Series string
	Status int // of the HTTP response; 0 if there was none

	message string
	cause   error // a context's error, if that is what ended the download
}

// Error says what failed and what to do.
func (e *DownloadError) Error() string {
	return fmt.Sprintf("dataset: downloading %s: %s", text.Printable(e.Series), e.message)
}

// Unwrap returns [context.Canceled] or [context.DeadlineExceeded] if one of
// them ended the download, and otherwise nil.
func (e *DownloadError) Unwrap() error { return e.cause }

const (
	maxResponse    = 64 << 20
	requestTimeout = 2 * time.Minute
	firstWait      = 500 * time.Millisecond // doubled at each retry
	longestWait    = time.Minute
)

// fetcher makes the requests of one download.
type fetcher struct {
	settings
	series string
	secret string // never to be shown
}

func newFetcher(ctx context.Context, series, secret string, opts []Option) (fetcher, error) {
	s, err := newSettings(opts)
	if err == nil && ctx == nil {
		err = badArgument("a download needs a context")
	}
	s.client = cmp.Or(s.client, &http.Client{Timeout: requestTimeout})
	return fetcher{s, series, secret}, err
}

// address returns a path on the service's host, or under the one given instead.
func (f fetcher) address(host, path string, query url.Values) string {
	u := cmp.Or(f.base, &url.URL{Scheme: "https", Host: host}).JoinPath(path)
	u.RawQuery = query.Encode()
	return u.String()
}

// setRange adds the download's dates to a query, under a service's names for them.
func (f fetcher) setRange(query url.Values, from, to string) {
	if !f.from.IsZero() {
		query.Set(from, text.Date(f.from))
	}
	if !f.to.IsZero() {
		query.Set(to, text.Date(f.to))
	}
}

// redact removes the key from text that a server or a transport wrote.
func (f fetcher) redact(s string) string {
	if f.secret == "" {
		return s
	}
	escaped := url.QueryEscape(f.secret)
	return strings.NewReplacer(f.secret, "[key]", escaped, "[key]", url.QueryEscape(escaped), "[key]").Replace(s)
}

func (f fetcher) failure(status int, message string) *DownloadError {
	return &DownloadError{Series: f.series, Status: status, message: f.redact(message)}
}

// quote returns what a server said, fit for a message. The key goes before the
// text is cut short, which could leave a part of it.
func (f fetcher) quote(s string) string { return words.Quote(f.redact(s)) }

// get returns the body of a successful response, after retries if need be.
func (f fetcher) get(ctx context.Context, address string) ([]byte, error) {
	for attempt := 0; ; attempt++ {
		body, wait, failed := f.try(ctx, address, min(firstWait<<attempt, longestWait))
		switch {
		case failed == nil:
			return body, nil
		case ctx.Err() != nil:
		case wait < 0:
			return nil, failed
		case wait > longestWait:
			failed.message += fmt.Sprintf("; the service asks for a wait of %v, so try again then", wait.Round(time.Second))
			return nil, failed
		case attempt == f.retries:
			failed.message += fmt.Sprintf("; gave up after %s, so try again later", words.Count(attempt+1, "attempt"))
			return nil, failed
		}
		select {
		case <-ctx.Done():
		case <-time.After(wait):
		}
		if failed.cause = ctx.Err(); failed.cause != nil {
			failed.message = failed.cause.Error()
			return nil, failed
		}
	}
}

// try makes one request. After a failure it says how long to wait before the
// next: the usual time unless the service names another, and negative if there
// is no point.
func (f fetcher) try(ctx context.Context, address string, usual time.Duration) (body []byte, wait time.Duration, failed *DownloadError) {
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, address, nil)
	if err != nil {
		return nil, -1, f.failure(0, err.Error())
	}
	response, err := f.client.Do(request)
	if err != nil {
		if u := (*url.Error)(nil); errors.As(err, &u) {
			err = u.Err // without the address
		}
		if dns := (*net.DNSError)(nil); errors.As(err, &dns) && dns.IsNotFound {
			usual = -1
		}
		return nil, usual, f.failure(0, "the service could not be reached: "+err.Error())
	}
	defer func() { closeInput(response.Body) }()
	status := response.StatusCode
	body, err = io.ReadAll(io.LimitReader(response.Body, maxResponse+1))
	switch {
	case len(body) > maxResponse:
		return nil, -1, f.failure(status, fmt.Sprintf("the answer is over the limit of %d MiB", maxResponse>>20))
	case status == http.StatusOK && err != nil:
		return nil, usual, f.failure(status, "the answer was cut short: "+err.Error())
	case status == http.StatusOK:
		return body, 0, nil
	}
	message := fmt.Sprintf("the service answered %d %s", status, http.StatusText(status))
	if said := complaint(body); said != "" {
		message += ", " + f.quote(said)
	}
	switch {
	case status == http.StatusTooManyRequests || status == http.StatusRequestTimeout || status >= 500 && status != http.StatusNotImplemented:
		return nil, retryAfter(response.Header, usual), f.failure(status, message)
	case f.secret != "" && (status == http.StatusUnauthorized || status == http.StatusForbidden):
		message += "; check the API key"
	case status == http.StatusNotFound || status == http.StatusBadRequest:
		message += "; check the name of the series"
	}
	return nil, -1, f.failure(status, message)
}

// retryAfter returns the wait that a response asks for, in seconds or as a date.
func retryAfter(header http.Header, usual time.Duration) time.Duration {
	value := header.Get("Retry-After")
	if seconds, err := strconv.ParseUint(value, 10, 31); err == nil || errors.Is(err, strconv.ErrRange) {
		return time.Duration(seconds) * time.Second
	}
	until, err := http.ParseTime(value)
	if err != nil {
		return usual
	}
	now, err := http.ParseTime(header.Get("Date")) // the server's clock, which ours may not match
	if err != nil {
		now = time.Now()
	}
	return max(until.Sub(now), 0)
}

// isName reports whether s is made of letters, digits and the given marks.
func isName(s, marks string) bool {
	return s != "" && !strings.ContainsFunc(s, func(r rune) bool {
		return (r < 'a' || r > 'z') && (r < 'A' || r > 'Z') && (r < '0' || r > '9') && !strings.ContainsRune(marks, r)
	})
}

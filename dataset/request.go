package dataset

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"html"
	"io"
	"net"
	"net/http"
	"net/url"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/dataset/internal/words"
)

const (
	maxResponseMiB   = 64 // far more than any daily series takes
	maxResponseBytes = maxResponseMiB << 20

	firstBackoff = 500 * time.Millisecond // the wait before the first retry, doubled at each later one
	maxWait      = time.Minute            // a service that asks for a longer wait ends the download
)

// requestFailure is a failed request, and what to do about it.
type requestFailure struct {
	err       *DownloadError
	retryable bool          // the same request may yet succeed
	wait      time.Duration // before a retry
	stalled   bool          // the service fell silent
}

func (d downloader) permanentFailure(status int, message string) *requestFailure {
	return &requestFailure{err: d.newError(status, message)}
}

func (d downloader) temporaryFailure(status int, message string, wait time.Duration) *requestFailure {
	return &requestFailure{err: d.newError(status, message), retryable: true, wait: wait}
}

// endedBy returns the failure's error, now blamed on the context that ended.
func (f *requestFailure) endedBy(ctx context.Context) error {
	f.err.cause = ctx.Err()
	f.err.message = f.err.cause.Error()
	return f.err
}

// withAdvice returns the failure's error with advice at its end.
func (f *requestFailure) withAdvice(advice string) error {
	f.err.message += "; " + advice
	return f.err
}

// get returns the body of a successful response, after retries with
// exponential backoff if need be.
func (d downloader) get(ctx context.Context, address string) ([]byte, error) {
	stalls := 0
	for retries := 0; ; retries++ {
		backoff := min(firstBackoff<<retries, maxWait)
		body, failure := d.getOnce(ctx, address, backoff)
		if failure == nil {
			return body, nil
		}
		if failure.stalled {
			stalls++
		}
		switch {
		case ctx.Err() != nil:
			return nil, failure.endedBy(ctx)
		case !failure.retryable:
			return nil, failure.err
		case failure.wait > maxWait:
			wait := failure.wait.Round(time.Second)
			return nil, failure.withAdvice(fmt.Sprintf("the service asks for a wait of %v, so try again then", wait))
		case retries == d.retries || stalls == maxStalls:
			attempts := words.Count(retries+1, "attempt")
			return nil, failure.withAdvice("gave up after " + attempts + ", so try again later")
		}

		select {
		case <-ctx.Done():
		case <-time.After(failure.wait):
		}
		if ctx.Err() != nil {
			return nil, failure.endedBy(ctx)
		}
	}
}

// getOnce makes one request. The wait after a temporary failure is backoff,
// unless the service names another.
func (d downloader) getOnce(ctx context.Context, address string, backoff time.Duration) ([]byte, *requestFailure) {
	watch := newWatchdog(ctx, d.client)
	defer watch.stop()

	body, failure := d.exchange(watch, address, backoff)
	if failure == nil {
		return body, nil
	}
	cause := context.Cause(watch.ctx)
	switch {
	case errors.Is(cause, errStalled):
		failure = d.temporaryFailure(failure.err.Status, cause.Error(), backoff)
		failure.stalled = true
	case errors.Is(cause, errTooSlow):
		failure = d.permanentFailure(failure.err.Status, cause.Error())
	}
	return nil, failure
}

// exchange sends a request and reads its answer, for as long as the watchdog allows.
func (d downloader) exchange(watch *watchdog, address string, backoff time.Duration) ([]byte, *requestFailure) {
	request, err := http.NewRequestWithContext(watch.ctx, http.MethodGet, address, nil)
	if err != nil {
		return nil, d.permanentFailure(0, err.Error())
	}
	request.Close = d.hangsUp
	d.setReferer(request)
	response, err := d.client.Do(request)
	if err != nil {
		return nil, d.transportFailure(err, backoff)
	}
	defer func() { closeInput(response.Body) }()

	status := response.StatusCode
	body, err := io.ReadAll(io.LimitReader(watch.reader(response.Body), maxResponseBytes+1))
	switch {
	case len(body) > maxResponseBytes:
		return nil, d.permanentFailure(status, fmt.Sprintf("the answer is over the limit of %d MiB", maxResponseMiB))
	case status != http.StatusOK:
		return nil, d.statusFailure(response, body, backoff)
	case err != nil:
		return nil, d.temporaryFailure(status, "the answer was cut short: "+err.Error(), backoff)
	case isWebPage(body):
		return nil, d.webPageFailure(body)
	}
	return body, nil
}

// webPageFailure describes a page for people that came in place of data.
func (d downloader) webPageFailure(page []byte) *requestFailure {
	message := d.service + " sent a web page in place of data"
	if title := pageTitle(page); title != "" {
		message += ", " + d.quote(title)
	}
	message += "; it may be down for maintenance, or a proxy may be in the way, so try again later"
	failure := d.permanentFailure(http.StatusOK, message)
	failure.err.cause = crudevol.ErrData
	return failure
}

// isWebPage reports whether an answer is markup, as neither CSV nor JSON is.
func isWebPage(body []byte) bool {
	return bytes.HasPrefix(bytes.TrimLeft(body, "\ufeff \t\r\n"), []byte("<"))
}

var titleElement = regexp.MustCompile(`(?i)<(?:title|h1)[^>]*>([^<]+)`)

// pageTitle returns a web page's title or first heading, or "".
func pageTitle(page []byte) string {
	match := titleElement.FindSubmatch(page)
	if match == nil {
		return ""
	}
	return strings.TrimSpace(html.UnescapeString(string(match[1])))
}

// transportFailure describes a request that got no response.
func (d downloader) transportFailure(err error, backoff time.Duration) *requestFailure {
	var redirect *keyRedirectError
	if errors.As(err, &redirect) {
		return d.permanentFailure(redirect.status, redirect.Error())
	}
	var urlErr *url.Error
	if errors.As(err, &urlErr) {
		err = urlErr.Err // without the address, which holds the API key
	}
	message := "the service could not be reached: " + err.Error()

	var dnsErr *net.DNSError
	if errors.As(err, &dnsErr) && dnsErr.IsNotFound {
		return d.permanentFailure(0, message)
	}
	return d.temporaryFailure(0, message, backoff)
}

// statusFailure describes a response whose status is not 200 OK.
func (d downloader) statusFailure(response *http.Response, body []byte, backoff time.Duration) *requestFailure {
	status := response.StatusCode
	message := fmt.Sprintf("the service answered %d %s", status, http.StatusText(status))
	explanation := cmp.Or(serviceMessage(body), pageTitle(body))
	if explanation != "" {
		message += ", " + d.quote(explanation)
	}
	if isTemporaryStatus(status) {
		return d.temporaryFailure(status, message, retryAfter(response.Header, backoff))
	}

	switch status {
	case http.StatusUnauthorized, http.StatusForbidden:
		if d.apiKey != "" {
			message += "; check the API key"
		}
	case http.StatusNotFound, http.StatusBadRequest:
		message += "; check the name of the series"
	}
	return d.permanentFailure(status, message)
}

// isTemporaryStatus reports whether a request that got this status is worth repeating.
func isTemporaryStatus(status int) bool {
	switch status {
	case http.StatusTooManyRequests, http.StatusRequestTimeout:
		return true
	case http.StatusNotImplemented:
		return false
	}
	return status >= http.StatusInternalServerError
}

// retryAfter returns the wait that a response asks for, in seconds or as a
// date, or else backoff.
func retryAfter(header http.Header, backoff time.Duration) time.Duration {
	value := header.Get("Retry-After")

	// A count beyond 31 bits is read as the largest within them, which a Duration can hold.
	const secondsBits = 31
	seconds, err := strconv.ParseUint(value, 10, secondsBits)
	if err == nil || errors.Is(err, strconv.ErrRange) {
		return time.Duration(seconds) * time.Second
	}

	until, err := http.ParseTime(value)
	if err != nil {
		return backoff
	}
	now, err := http.ParseTime(header.Get("Date")) // the server's clock, which ours may not match
	if err != nil {
		now = time.Now()
	}
	return max(until.Sub(now), 0)
}

// serviceMessage returns the message in a JSON error, {"error": "…"} or
// {"error": {"message": "…"}}, or else "".
func serviceMessage(body []byte) string {
	var plain struct{ Error string }
	if err := json.Unmarshal(body, &plain); err == nil {
		return plain.Error
	}
	var nested struct{ Error struct{ Message string } }
	if err := json.Unmarshal(body, &nested); err == nil {
		return nested.Error.Message
	}
	return ""
}

package dataset

import (
	"cmp"
	"context"
	"fmt"
	"net/http"
	"net/url"
	"strings"

	"github.com/crudevol/crudevol/dataset/internal/words"
	"github.com/crudevol/crudevol/internal/support/text"
)

// DownloadError reports that a service could not be reached or refused a
// request. Neither it nor anything it wraps holds the API key.
type DownloadError struct {
	Series string
	Status int // of the HTTP response; 0 if there was none

	message string
	cause   error // what Unwrap returns
}

// Error says what failed and what to do.
func (e *DownloadError) Error() string {
	return fmt.Sprintf("dataset: downloading %s: %s", text.Printable(e.Series), e.message)
}

// Unwrap returns [context.Canceled] or [context.DeadlineExceeded] if one of
// them ended the download, [crudevol.ErrData] if the service sent a web page in
// place of data, and otherwise nil.
func (e *DownloadError) Unwrap() error { return e.cause }

// downloader makes the requests of one download.
type downloader struct {
	settings
	service string // its name in a message
	series  string
	apiKey  string // never to be shown; "" for a service that needs none

	// hangsUp is set unless the client is the caller's, so that no connection outlasts the download.
	hangsUp bool
}

func newDownloader(ctx context.Context, service, series, apiKey string, opts []Option) (downloader, error) {
	s, err := newSettings(opts)
	if err != nil {
		return downloader{}, err
	}
	if ctx == nil {
		return downloader{}, badArgument("a download needs a context")
	}
	d := downloader{settings: s, service: service, series: series, apiKey: apiKey, hangsUp: s.client == nil}
	d.client = d.guarded(cmp.Or(s.client, &http.Client{}))
	return d, nil
}

// address returns a path on the service's host, or under the base URL if one was given.
func (d downloader) address(host, path string, query url.Values) string {
	base := cmp.Or(d.baseURL, &url.URL{Scheme: "https", Host: host})
	u := base.JoinPath(path)
	u.RawQuery = query.Encode()
	return u.String()
}

// setRange adds the download's dates to a query, under a service's names for them.
func (d downloader) setRange(query url.Values, fromName, toName string) {
	if !d.from.IsZero() {
		query.Set(fromName, text.Date(d.from))
	}
	if !d.to.IsZero() {
		query.Set(toName, text.Date(d.to))
	}
}

// cutToRange cuts a table to the download's range, which a service may not keep to.
func (d downloader) cutToRange(t *Table) (*Table, error) {
	cut := t.Between(d.from, d.to)
	if err := cut.check(); err != nil {
		return nil, err
	}
	if _, err := cut.requireCompleteRows(1); err != nil {
		return nil, d.emptyRange()
	}
	return cut, nil
}

// emptyRange returns the error for a series that has no values on the download's dates.
func (d downloader) emptyRange() error {
	var dates string
	if !d.from.IsZero() {
		dates += " from " + text.Date(d.from)
	}
	if !d.to.IsZero() {
		dates += " up to " + text.Date(d.to)
	}
	if dates == "" {
		return badData("%s has no values of %s; check the name of the series", d.service, d.series)
	}
	return badData("%s has no values of %s%s; widen the range", d.service, d.series, dates)
}

// newError returns an error about the download, without the API key.
func (d downloader) newError(status int, message string) *DownloadError {
	return &DownloadError{Series: d.series, Status: status, message: d.redact(message)}
}

// redact removes the API key from text that a server or a transport wrote,
// whether it stands there as it is or escaped for a URL, once or twice.
func (d downloader) redact(s string) string {
	if d.apiKey == "" {
		return s
	}
	const placeholder = "[key]"
	escaped := url.QueryEscape(d.apiKey)
	replacer := strings.NewReplacer(
		d.apiKey, placeholder,
		escaped, placeholder,
		url.QueryEscape(escaped), placeholder,
	)
	return replacer.Replace(s)
}

// quote returns what a server said, fit for a message. The key is removed
// before the text is cut short, which could leave a part of it.
func (d downloader) quote(s string) string {
	return words.Quote(d.redact(s))
}

// isIdentifier reports whether s is made of ASCII letters, digits and the
// given punctuation, and is not empty.
func isIdentifier(s, punctuation string) bool {
	for _, r := range s {
		isLetter := ('a' <= r && r <= 'z') || ('A' <= r && r <= 'Z')
		isDigit := '0' <= r && r <= '9'
		if !isLetter && !isDigit && !strings.ContainsRune(punctuation, r) {
			return false
		}
	}
	return s != ""
}

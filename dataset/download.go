package dataset

import (
	"cmp"
	"context"
	"fmt"
	"net/http"
	"net/url"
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

// requestTimeout is what the default client allows each request.
const requestTimeout = 2 * time.Minute

// downloader makes the requests of one download.
type downloader struct {
	settings
	series string
	apiKey string // never to be shown; "" for a service that needs none
}

func newDownloader(ctx context.Context, series, apiKey string, opts []Option) (downloader, error) {
	s, err := newSettings(opts)
	if err != nil {
		return downloader{}, err
	}
	if ctx == nil {
		return downloader{}, badArgument("a download needs a context")
	}
	if s.client == nil {
		s.client = &http.Client{Timeout: requestTimeout}
	}
	return downloader{settings: s, series: series, apiKey: apiKey}, nil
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
	if _, err := cut.requireCompleteRows(1); err != nil {
		return nil, err
	}
	return cut, nil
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

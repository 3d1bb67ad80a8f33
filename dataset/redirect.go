package dataset

import (
	"fmt"
	"net/http"
	"net/url"
	"strings"
)

// keyRedirectError reports a redirect that would take the API key away from the service.
type keyRedirectError struct {
	status int
	target string // the scheme and the host
}

func (e *keyRedirectError) Error() string {
	return fmt.Sprintf("the service redirects to %.80q, which would then see the API key; "+
		"if you trust it, name it in WithBaseURL", e.target)
}

// guarded returns a copy of a client, whose redirects keep the API key on the host first asked.
func (d downloader) guarded(client *http.Client) *http.Client {
	const maxRedirects = 10 // as package http has it
	guarded := *client
	guarded.CheckRedirect = func(next *http.Request, via []*http.Request) error {
		if client.CheckRedirect != nil {
			if err := client.CheckRedirect(next, via); err != nil {
				return err
			}
		} else if len(via) >= maxRedirects {
			return fmt.Errorf("stopped after %d redirects", maxRedirects)
		}

		if d.apiKey == "" || staysOnHost(via[0].URL, next.URL) {
			return nil
		}
		next.Header.Del("Referer")
		if d.holdsKey(next.URL.String()) {
			return &keyRedirectError{status: next.Response.StatusCode, target: next.URL.Scheme + "://" + next.URL.Host}
		}
		return nil
	}
	return &guarded
}

// setReferer gives a request that holds the API key a Referer without it. Package http would
// otherwise send the whole address after a redirect, even from a client within the caller's transport.
func (d downloader) setReferer(request *http.Request) {
	if d.apiKey != "" {
		request.Header.Set("Referer", request.URL.Scheme+"://"+request.URL.Host+"/")
	}
}

// staysOnHost reports whether a redirect keeps the host and the port, and gives up no encryption.
func staysOnHost(from, to *url.URL) bool {
	return strings.EqualFold(from.Host, to.Host) && (to.Scheme == from.Scheme || to.Scheme == "https")
}

// holdsKey reports whether an address has the API key in it, however often it was escaped. One
// whose escapes cannot be read may have.
func (d downloader) holdsKey(address string) bool {
	for d.redact(address) == address {
		unescaped, err := url.PathUnescape(address)
		if err != nil {
			return true
		}
		if unescaped == address {
			return false
		}
		address = unescaped
	}
	return true
}

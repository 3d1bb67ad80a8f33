package dataset

import (
	"context"
	"fmt"
	"io"
	"net/http"
	"time"
)

const (
	maxSilence     = 30 * time.Second // before the first bytes of an answer, or between any two
	maxStalls      = 2                // so that a silent service ends a download in about a minute
	requestTimeout = 2 * time.Minute  // ends an answer that trickles
)

var (
	errStalled = fmt.Errorf("the service stalled, and sent nothing for %v", maxSilence)
	errTooSlow = fmt.Errorf("the answer was still coming after %v; try again later, or give WithHTTPClient "+
		"a client with a longer Timeout", requestTimeout)
)

// watchdog ends a request's context, with errStalled or errTooSlow as the cause.
type watchdog struct {
	ctx    context.Context
	cancel context.CancelCauseFunc

	silence, total *time.Timer // nil if the client has a Timeout, which then serves alone
}

func newWatchdog(ctx context.Context, client *http.Client) *watchdog {
	w := new(watchdog)
	w.ctx, w.cancel = context.WithCancelCause(ctx)
	if client.Timeout <= 0 {
		w.silence = time.AfterFunc(maxSilence, func() { w.cancel(errStalled) })
		w.total = time.AfterFunc(requestTimeout, func() { w.cancel(errTooSlow) })
	}
	return w
}

func (w *watchdog) stop() {
	if w.silence != nil {
		w.silence.Stop()
		w.total.Stop()
	}
	w.cancel(nil)
}

// reader returns body, with each read of it allowed maxSilence anew.
func (w *watchdog) reader(body io.Reader) io.Reader {
	if w.silence == nil {
		return body
	}
	return watchedReader{body: body, silence: w.silence}
}

type watchedReader struct {
	body    io.Reader
	silence *time.Timer
}

func (r watchedReader) Read(p []byte) (int, error) {
	r.silence.Reset(maxSilence)
	return r.body.Read(p)
}

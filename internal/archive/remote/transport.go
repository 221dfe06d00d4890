package remote

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/http/httptrace"
	"net/url"
	"strconv"
	"strings"
	"sync/atomic"
	"time"
)

const (
	maxRetries    = 3
	maxRedirects  = 10
	maxRetryAfter = 5 * time.Second
)

func newClient(address *url.URL, stall time.Duration) *http.Client {
	return &http.Client{
		Transport: &http.Transport{
			Proxy:                  http.ProxyFromEnvironment,
			ForceAttemptHTTP2:      true,
			MaxIdleConnsPerHost:    8,
			MaxResponseHeaderBytes: 1 << 20,
			// Requests share an HTTP/2 connection, and giving one up leaves it open. Only a ping shows that it is dead.
			HTTP2: &http.HTTP2Config{SendPingTimeout: stall / 3, PingTimeout: stall / 2},
		},
		CheckRedirect: func(next *http.Request, earlier []*http.Request) error {
			if next.URL.User == nil && sameHost(address, next.URL) {
				next.URL.User = address.User
			}
			next.Header.Del("Referer") // it would show one host's signed address to the next
			return checkRedirect(next, earlier)
		},
	}
}

func checkRedirect(next *http.Request, earlier []*http.Request) error {
	if len(earlier) > maxRedirects {
		return fmt.Errorf("more than %d redirects", maxRedirects)
	}
	if earlier[len(earlier)-1].URL.Scheme == "https" && next.URL.Scheme != "https" {
		return errors.New("refusing a redirect from https to an address without encryption")
	}
	return nil
}

// passing is a failure that may not happen again.
type passing struct {
	error
	retryAfter time.Duration
}

func (p *passing) Unwrap() error { return p.error }

// pauseAfter waits until the next try is due, or returns the error to give up with.
func (o *origin) pauseAfter(err error, earlierFailures int) error {
	if o.ctx.Err() != nil {
		return o.ctx.Err()
	}
	p, ok := errors.AsType[*passing](err)
	if !ok {
		return err
	}
	if earlierFailures == maxRetries {
		return fmt.Errorf("%w (tried %d times)", err, maxRetries+1)
	}
	select {
	case <-time.After(max(o.options.Pause<<earlierFailures, p.retryAfter)):
		return nil
	case <-o.ctx.Done():
		return o.ctx.Err()
	}
}

// statusError does not repeat the server's own words, which could be anything.
func statusError(answer *http.Response) error {
	status := fmt.Sprint(answer.StatusCode, " ", strings.ToLower(http.StatusText(answer.StatusCode)))
	err := errors.New("the server answered " + strings.TrimSpace(status))
	switch answer.StatusCode {
	case http.StatusRequestTimeout, http.StatusTooManyRequests, http.StatusInternalServerError,
		http.StatusBadGateway, http.StatusServiceUnavailable, http.StatusGatewayTimeout:
		seconds, _ := strconv.ParseUint(answer.Header.Get("Retry-After"), 10, 16) // 0 if absent or a date
		return &passing{err, min(time.Duration(seconds)*time.Second, maxRetryAfter)}
	}
	return err
}

// lostConnection describes a failure to read an answer. Unlike io.EOF, no caller takes it for the file's end.
func lostConnection(err error) error {
	if _, ok := errors.AsType[*passing](err); ok {
		return err
	}
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		err = errors.New("the connection ended before the answer did")
	}
	return &passing{error: err}
}

// withoutURL drops the address, and any password in it, from an error.
func withoutURL(err error) error {
	if e, ok := errors.AsType[*url.Error](err); ok {
		return e.Err
	}
	return err
}

// send makes one request, following redirects, that fails whenever the server is silent for too long.
func (o *origin) send(address *url.URL, header http.Header) (*http.Response, error) {
	ctx, cancel := context.WithCancelCause(o.ctx)
	watch := &watchedBody{ctx: ctx, cancel: cancel, stall: o.options.Stall}
	watch.timer = time.AfterFunc(watch.stall, func() {
		cancel(&passing{error: fmt.Errorf("the server sent nothing for %v", watch.stall)})
	})
	request := &http.Request{Method: http.MethodGet, URL: address, Header: header}
	// Package http has no error to tell a lost HTTP/2 connection by, so note how far the request came.
	var unanswered atomic.Bool
	trace := &httptrace.ClientTrace{
		GotConn:              func(httptrace.GotConnInfo) { unanswered.Store(true) },
		GotFirstResponseByte: func() { unanswered.Store(false) },
	}
	answer, err := o.client.Do(request.WithContext(httptrace.WithClientTrace(ctx, trace)))
	watch.timer.Stop()
	if err == nil {
		watch.body, answer.Body = answer.Body, watch
		return answer, nil
	}
	defer cancel(nil)
	err = watch.explain(withoutURL(err))
	if unanswered.Load() || isNetworkTrouble(err) {
		err = lostConnection(err)
	}
	return nil, err
}

// isNetworkTrouble is false for a mistyped host, a bad certificate and the like, which no retry mends.
func isNetworkTrouble(err error) bool {
	if e, ok := errors.AsType[*net.DNSError](err); ok {
		return !e.IsNotFound
	}
	_, ok := errors.AsType[*net.OpError](err)
	return ok || errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF)
}

// watchedBody is the body of an answer, with a time limit on each read.
type watchedBody struct {
	body   io.ReadCloser
	ctx    context.Context
	cancel context.CancelCauseFunc
	timer  *time.Timer
	stall  time.Duration
}

func (w *watchedBody) Read(p []byte) (int, error) {
	w.timer.Reset(w.stall)
	n, err := w.body.Read(p)
	w.timer.Stop()
	if err != nil && !errors.Is(err, io.EOF) {
		err = lostConnection(w.explain(err))
	}
	return n, err
}

func (w *watchedBody) Close() error {
	defer w.cancel(nil)
	return w.body.Close()
}

// explain prefers the reason why the request was ended to the error that ending it caused.
func (w *watchedBody) explain(err error) error {
	if cause := context.Cause(w.ctx); cause != nil {
		return cause
	}
	return err
}

// closeBody drops the error: what was read has been checked, and the rest is not wanted.
func closeBody(answer *http.Response) { _ = answer.Body.Close() }

package remote

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/sheaf/sheaf/internal/scratch"
)

// origin fetches ranges of one version of a file.
type origin struct {
	ctx     context.Context
	cancel  context.CancelFunc
	options Options
	client  *http.Client
	address *url.URL
	// located is where redirects last led. Asking there saves a round trip a request.
	located atomic.Pointer[url.URL]
	// version is set by the first answer, before the origin is shared.
	version *version

	// whole holds the file once the server has ignored a range. One request at a time may fill it.
	whole       atomic.Pointer[scratch.Buffer]
	downloading sync.Mutex
	noticed     bool
}

func newOrigin(ctx context.Context, address *url.URL, options Options) *origin {
	options.Stall = cmp.Or(options.Stall, 15*time.Second)
	options.Pause = cmp.Or(options.Pause, 200*time.Millisecond)
	o := &origin{options: options, address: address, client: newClient(address, options.Stall)}
	o.ctx, o.cancel = context.WithCancel(ctx)
	o.located.Store(address)
	return o
}

func (o *origin) close() error {
	o.cancel()
	o.client.CloseIdleConnections()
	o.downloading.Lock()
	defer o.downloading.Unlock()
	if whole := o.whole.Swap(nil); whole != nil {
		return whole.Close()
	}
	return nil
}

// fetch fills p from off, as far as the file goes. After a failure it resumes where it was.
func (o *origin) fetch(p []byte, off int64) error {
	for failures := 0; ; {
		if o.version != nil {
			p = p[:min(int64(len(p)), o.version.size-off)]
		}
		if len(p) == 0 {
			return nil
		}
		if whole := o.whole.Load(); whole != nil {
			_, err := whole.Reader().ReadAt(p, off)
			return err
		}
		n, err := o.fetchOnce(p, off)
		p, off = p[n:], off+int64(n)
		if err == nil {
			continue
		}
		if n >= minWindow {
			failures = 0 // A poor connection that makes headway is worth keeping.
		}
		if err := o.pauseAfter(err, failures); err != nil {
			return err
		}
		failures++
	}
}

// fetchOnce reads some of p, or sets whole, or learns that the file is empty, or fails.
func (o *origin) fetchOnce(p []byte, off int64) (int, error) {
	last := off + int64(len(p)) - 1
	header := http.Header{"Range": {fmt.Sprintf("bytes=%d-%d", off, last)}}
	if o.version != nil && o.version.ifRange != "" {
		header.Set("If-Range", o.version.ifRange)
	}
	answer, err := o.get(header)
	if err != nil {
		return 0, err
	}
	defer closeBody(answer)
	switch answer.StatusCode {
	case http.StatusOK:
		return 0, o.download(answer)
	case http.StatusRequestedRangeNotSatisfiable:
		// Not even the first byte exists, or else one that did is gone.
		return 0, o.expect(versionOf(answer.Header, 0))
	}
	got, err := parseContentRange(answer.Header.Get("Content-Range"))
	if err != nil {
		return 0, err
	}
	if got.size == unknownSize && o.version == nil {
		return 0, o.downloadUnranged()
	}
	if err := o.expect(versionOf(answer.Header, got.size)); err != nil {
		return 0, err
	}
	// A server may send less than was asked for, and a cache may round outwards.
	if got.first > off || got.last < off {
		return 0, fmt.Errorf("the server sent bytes %d-%d when asked for %d-%d", got.first, got.last, off, last)
	}
	if _, err := io.CopyN(io.Discard, answer.Body, off-got.first); err != nil {
		return 0, lostConnection(err)
	}
	n, err := io.ReadFull(answer.Body, p[:min(got.last, last)-off+1])
	if err != nil {
		return n, lostConnection(err)
	}
	return n, nil
}

// expect takes the first version that it sees for the file's, and refuses any other.
func (o *origin) expect(v *version) error {
	if o.version == nil {
		o.version = v
	} else if o.version.contradicts(v) {
		return ErrChanged
	}
	return nil
}

// downloadUnranged is for a server that sends ranges but does not tell the size of the file.
func (o *origin) downloadUnranged() error {
	answer, err := o.get(http.Header{})
	if err != nil {
		return err
	}
	defer closeBody(answer)
	if answer.StatusCode != http.StatusOK {
		return statusError(answer)
	}
	return o.download(answer)
}

// download keeps an answer that holds the whole file.
func (o *origin) download(answer *http.Response) error {
	if o.version != nil && o.version.contradicts(versionOf(answer.Header, answer.ContentLength)) {
		return ErrChanged
	}
	o.downloading.Lock()
	defer o.downloading.Unlock()
	if o.whole.Load() != nil {
		return nil
	}
	if large := answer.ContentLength < 0 || answer.ContentLength > minWindow; large && !o.noticed && o.options.Notice != nil {
		o.noticed = true
		o.options.Notice("the server does not send parts of a file, so all of it is being downloaded")
	}
	whole := new(scratch.Buffer)
	size, err := io.Copy(whole, answer.Body)
	err = cmp.Or(err, o.ctx.Err())
	if err == nil {
		err = o.expect(versionOf(answer.Header, size))
	}
	if err != nil {
		return errors.Join(err, whole.Close())
	}
	o.whole.Store(whole)
	return nil
}

// get returns an answer of status 200, 206 or 416 whose body is the file's own bytes.
func (o *origin) get(header http.Header) (*http.Response, error) {
	// Offsets in a compressed answer would not be those of the file.
	header.Set("Accept-Encoding", "identity")
	header.Set("User-Agent", "sheaf")
	located := o.located.Load()
	answer, err := o.send(located, header)
	// Hosts have no one status for a signed address that has expired. Some give 403, some 618, some a page of HTML.
	if served := err == nil && answer.StatusCode == http.StatusPartialContent; !served && located != o.address {
		if err == nil {
			closeBody(answer)
		}
		o.located.CompareAndSwap(located, o.address)
		answer, err = o.send(o.address, header)
	}
	if err != nil {
		return nil, err
	}
	switch status, coding := answer.StatusCode, compression(answer.Header); {
	case status != http.StatusOK && status != http.StatusPartialContent && status != http.StatusRequestedRangeNotSatisfiable:
		err = statusError(answer)
	case coding != "":
		err = fmt.Errorf("the server insists on the content coding %.40q; download the file first", coding)
	default:
		if answer.Request.Response != nil {
			o.located.Store(answer.Request.URL)
		}
		return answer, nil
	}
	closeBody(answer)
	return nil, err
}

// compression returns the content coding that changes the bytes of an answer, or "". Object stores repeat whatever
// the uploader put in that header, such as aws-chunked or UTF-8, for bytes that are intact. If an unknown coding
// did change them, the archive's checksums will tell.
func compression(header http.Header) string {
	for coding := range strings.SplitSeq(strings.Join(header.Values("Content-Encoding"), ","), ",") {
		coding = strings.ToLower(strings.TrimSpace(coding))
		switch coding {
		case "gzip", "x-gzip", "deflate", "br", "zstd", "compress", "x-compress":
			return coding
		}
	}
	return ""
}

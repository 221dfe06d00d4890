package remote

import (
	"bytes"
	"errors"
	"io"
	"math/rand/v2"
	"net/http"
	"net/http/httptest"
	"sync"
	"sync/atomic"
	"testing"
	"testing/iotest"
	"time"
)

func randomBytes(n int, seed byte) []byte {
	b := make([]byte, n)
	_, _ = rand.NewChaCha8([32]byte{seed}).Read(b)
	return b
}

func serveBytes(data []byte) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		http.ServeContent(w, r, "", time.Time{}, bytes.NewReader(data))
	}
}

// host is a server that counts what it is asked and what it sends.
type host struct {
	*httptest.Server
	requests, sent atomic.Int64
}

type countingWriter struct {
	http.ResponseWriter
	sent *atomic.Int64
}

func (w countingWriter) Write(p []byte) (int, error) {
	w.sent.Add(int64(len(p)))
	return w.ResponseWriter.Write(p)
}

func (w countingWriter) Unwrap() http.ResponseWriter { return w.ResponseWriter }

func newHost(t *testing.T, handler http.HandlerFunc) *host {
	h := new(host)
	h.Server = httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		h.requests.Add(1)
		handler(countingWriter{w, &h.sent}, r)
	}))
	t.Cleanup(h.Close)
	return h
}

func open(t *testing.T, address string, options Options) *File {
	t.Helper()
	options.Pause = time.Millisecond
	f, err := Open(t.Context(), address, options)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if err := f.Close(); err != nil {
			t.Error(err)
		}
	})
	return f
}

func checkRead(t *testing.T, f *File, data []byte, off, n int) {
	t.Helper()
	got := make([]byte, n)
	if _, err := f.ReadAt(got, int64(off)); err != nil || !bytes.Equal(got, data[off:off+n]) {
		t.Errorf("%d bytes at %d are wrong, with error %v", n, off, err)
	}
}

// readOnePage reads as a reader of an executable does, and returns the number of bytes that it needed.
func readOnePage(t *testing.T, f *File, data []byte) int64 {
	t.Helper()
	needed := 0
	for _, r := range [][2]int{
		{0, 4096}, {len(data) - 64, 64},
		{60_000, 16}, {60_016, 100}, {60_116, 900}, {61_016, 12_000}, {73_016, 12_000},
		{200_000, 350_000}, {1_200_000, 7000},
	} {
		checkRead(t, f, data, r[0], r[1])
		needed += r[1]
	}
	return int64(needed)
}

func TestOnePageIsCheap(t *testing.T) {
	data := randomBytes(1_600_000, 1)
	h := newHost(t, serveBytes(data))
	needed := readOnePage(t, open(t, h.URL, Options{}), data)
	if requests, sent := h.requests.Load(), h.sent.Load(); requests > 6 || sent > needed+48<<10 {
		t.Errorf("%d requests fetched %d bytes for %d", requests, sent, needed)
	}
}

func TestReadingEverythingTakesFewRequestsAndBoundedMemory(t *testing.T) {
	const page = 8000
	data := randomBytes(6000*page, 2)
	h := newHost(t, serveBytes(data))
	f := open(t, h.URL, Options{})
	for off := 0; off < len(data); off += 2 * page {
		checkRead(t, f, data, off+page, page) // as two threads might
		checkRead(t, f, data, off, page)
	}
	if requests, sent := h.requests.Load(), h.sent.Load(); requests > 20 || sent != int64(len(data)) {
		t.Errorf("%d requests fetched %d bytes of %d", requests, sent, len(data))
	}
	if f.cache.held > cacheSize {
		t.Errorf("the cache holds %d bytes", f.cache.held)
	}
	checkRead(t, f, data, 100, 2*maxWindow)
}

func TestConcurrentReadsFetchEachByteOnce(t *testing.T) {
	data := randomBytes(3<<20, 3)
	h := newHost(t, serveBytes(data))
	f := open(t, h.URL, Options{})
	var readers sync.WaitGroup
	for seed := range uint64(8) {
		readers.Go(func() {
			random := rand.New(rand.NewPCG(seed, 0))
			for range 100 {
				off := random.IntN(len(data))
				checkRead(t, f, data, off, random.IntN(min(len(data)-off, 70_000)))
			}
		})
	}
	readers.Wait()
	if sent := h.sent.Load(); sent > int64(len(data)) {
		t.Errorf("fetched %d bytes of %d", sent, len(data))
	}
}

func TestSmallFiles(t *testing.T) {
	for _, size := range []int{0, 1, minWindow, minWindow + 1} {
		data := randomBytes(size, 4)
		f := open(t, newHost(t, serveBytes(data)).URL, Options{Notice: func(s string) { t.Error(s) }})
		if err := iotest.TestReader(io.NewSectionReader(f, 0, f.Size()), data); err != nil {
			t.Errorf("%d bytes: %v", size, err)
		}
		if n, err := f.ReadAt(make([]byte, size+1), 0); n != size || !errors.Is(err, io.EOF) {
			t.Errorf("reading past %d bytes gave %d, %v", size, n, err)
		}
	}
}

func TestIsURL(t *testing.T) {
	for name, want := range map[string]bool{"http://h/a": true, "HTTPS://h": true, "http:a": false, "./http://h": false, `C:\a`: false} {
		if IsURL(name) != want {
			t.Errorf("IsURL(%q) is not %v", name, want)
		}
	}
}

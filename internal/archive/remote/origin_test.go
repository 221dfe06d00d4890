package remote

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"log"
	"math/rand/v2"
	"net/http"
	"net/http/httptest"
	"net/url"
	"os"
	"strings"
	"sync/atomic"
	"testing"
	"time"
)

// sendRange answers with data[first:last+1], whatever was asked.
func sendRange(w http.ResponseWriter, data []byte, first, last int, size any) {
	w.Header().Set("Content-Range", fmt.Sprintf("bytes %d-%d/%v", first, last, size))
	w.WriteHeader(http.StatusPartialContent)
	_, _ = w.Write(data[first : last+1])
}

func askedRange(r *http.Request) (first, last int) {
	_, _ = fmt.Sscanf(r.Header.Get("Range"), "bytes=%d-%d", &first, &last)
	return first, last
}

func TestAwkwardServers(t *testing.T) {
	data := randomBytes(100_000, 5)
	type server func(w http.ResponseWriter, r *http.Request, turn int64)
	for name, c := range map[string]struct {
		serve   server
		notices int
	}{
		"ignores ranges": {func(w http.ResponseWriter, _ *http.Request, _ int64) { _, _ = w.Write(data) }, 1},
		"stops sending ranges": {func(w http.ResponseWriter, r *http.Request, turn int64) {
			if turn > 1 {
				r.Header.Del("Range")
			}
			serveBytes(data)(w, r)
		}, 1},
		"does not tell the size": {func(w http.ResponseWriter, r *http.Request, _ int64) {
			if first, last := askedRange(r); last > 0 {
				sendRange(w, data, first, last, "*")
			} else {
				serveBytes(data)(w, r)
			}
		}, 1},
		"sends other bounds": {func(w http.ResponseWriter, r *http.Request, _ int64) {
			first, _ := askedRange(r)
			sendRange(w, data, first/10_000*10_000, first/10_000*10_000+9999, len(data))
		}, 0},
		"is often busy": {func(w http.ResponseWriter, r *http.Request, turn int64) {
			if turn%4 != 0 {
				w.WriteHeader(http.StatusServiceUnavailable)
				return
			}
			serveBytes(data)(w, r)
		}, 0},
		"drops connections": {func(w http.ResponseWriter, r *http.Request, turn int64) {
			if first, last := askedRange(r); turn%2 == 1 {
				w.Header().Set("Content-Range", fmt.Sprintf("bytes %d-%d/%d", first, last, len(data)))
				w.WriteHeader(http.StatusPartialContent)
				_, _ = w.Write(data[first : (first+last)/2])
				panic(http.ErrAbortHandler)
			}
			serveBytes(data)(w, r)
		}, 0},
		"redirects to addresses that expire": {func(w http.ResponseWriter, r *http.Request, turn int64) {
			switch r.URL.Path {
			case "/":
				http.Redirect(w, r, fmt.Sprint("/", turn+1), http.StatusFound)
			case fmt.Sprint("/", turn):
				serveBytes(data)(w, r)
			default:
				w.WriteHeader(http.StatusForbidden)
			}
		}, 0},
		"has weak tags": {func(w http.ResponseWriter, r *http.Request, _ int64) {
			w.Header().Set("ETag", `W/"1"`)
			serveBytes(data)(w, r)
		}, 0},
	} {
		t.Run(name, func(t *testing.T) {
			temporary := t.TempDir()
			t.Setenv("TMPDIR", temporary)
			t.Cleanup(func() {
				if left, err := os.ReadDir(temporary); len(left) > 0 || err != nil {
					t.Errorf("left behind: %v, %v", left, err)
				}
			})
			var turn atomic.Int64
			h := newHost(t, func(w http.ResponseWriter, r *http.Request) { c.serve(w, r, turn.Add(1)) })
			notices := 0
			f := open(t, h.URL, Options{Notice: func(string) { notices++ }})
			checkRead(t, f, data, 77_777, 100)
			checkRead(t, f, data, 0, len(data))
			if f.Size() != int64(len(data)) || notices != c.notices {
				t.Errorf("size %d, %d notices", f.Size(), notices)
			}
		})
	}
}

func TestChangeIsNoticed(t *testing.T) {
	versions := [][]byte{randomBytes(100_000, 6), randomBytes(100_000, 7)}
	for name, serve := range map[string]func(w http.ResponseWriter, r *http.Request, v int){
		"by tag": func(w http.ResponseWriter, r *http.Request, v int) {
			w.Header().Set("ETag", fmt.Sprintf(`"%d"`, v))
			if sent := r.Header.Get("If-Range"); v == 1 && sent != `"0"` {
				t.Errorf("If-Range is %q", sent)
			}
			serveBytes(versions[v])(w, r)
		},
		"by weak tag": func(w http.ResponseWriter, r *http.Request, v int) {
			w.Header().Set("ETag", fmt.Sprintf(`W/"%d"`, v))
			serveBytes(versions[v])(w, r)
		},
		"by date": func(w http.ResponseWriter, r *http.Request, v int) {
			http.ServeContent(w, r, "", time.Unix(1e9+int64(v), 0), bytes.NewReader(versions[v]))
		},
		"by size":      func(w http.ResponseWriter, r *http.Request, v int) { serveBytes(versions[v][v:])(w, r) },
		"by shrinking": func(w http.ResponseWriter, r *http.Request, v int) { serveBytes(versions[v][v*99_000:])(w, r) },
	} {
		var current atomic.Int32
		h := newHost(t, func(w http.ResponseWriter, r *http.Request) { serve(w, r, int(current.Load())) })
		f := open(t, h.URL, Options{})
		current.Store(1)
		if n, err := f.ReadAt(make([]byte, 10), 90_000); n != 0 || !errors.Is(err, ErrChanged) {
			t.Errorf("%s: got %d, %v", name, n, err)
		}
		current.Store(0)
		checkRead(t, f, versions[0], 90_000, 10)
	}
}

func TestFailuresNameTheirCause(t *testing.T) {
	data := randomBytes(100_000, 8)
	for want, c := range map[string]struct {
		serve    http.HandlerFunc
		requests int64
	}{
		"answered 404 not found":          {http.NotFound, 1},
		"502 bad gateway (tried 4 times)": {func(w http.ResponseWriter, _ *http.Request) { w.WriteHeader(http.StatusBadGateway) }, 4},
		"more than 10 redirects":          {http.RedirectHandler("/", http.StatusFound).ServeHTTP, 11},
		"sent bytes 5-9 when asked":       {func(w http.ResponseWriter, _ *http.Request) { sendRange(w, data, 5, 9, 10) }, 1},
		"invalid Content-Range":           {func(w http.ResponseWriter, _ *http.Request) { sendRange(w, data, 0, 9, 9) }, 1},
		`content coding "gzip"`:           {func(w http.ResponseWriter, _ *http.Request) { w.Header().Set("Content-Encoding", "gzip") }, 1},
		"ended before the answer did":     {func(w http.ResponseWriter, _ *http.Request) { w.Header().Set("Content-Length", "9") }, 4},
	} {
		h := newHost(t, c.serve)
		_, err := Open(t.Context(), h.URL, Options{Pause: time.Millisecond})
		if err == nil || !strings.Contains(err.Error(), want) || h.requests.Load() != c.requests {
			t.Errorf("got %v after %d requests; want %q after %d", err, h.requests.Load(), want, c.requests)
		}
	}
}

func TestSilentServerIsGivenUp(t *testing.T) {
	for _, sendsHeader := range []bool{false, true} {
		h := newHost(t, func(w http.ResponseWriter, r *http.Request) {
			if sendsHeader {
				_ = http.NewResponseController(w).Flush()
			}
			<-r.Context().Done()
		})
		_, err := Open(t.Context(), h.URL, Options{Stall: 50 * time.Millisecond, Pause: time.Millisecond})
		if err == nil || !strings.Contains(err.Error(), "sent nothing for 50ms") {
			t.Errorf("got %v", err)
		}
	}
}

func TestCancelEndsTheWait(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	h := newHost(t, func(_ http.ResponseWriter, r *http.Request) {
		cancel()
		<-r.Context().Done()
	})
	if _, err := Open(ctx, h.URL, Options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestTLS(t *testing.T) {
	plain := newHost(t, serveBytes([]byte("x")))
	secure := httptest.NewUnstartedServer(http.RedirectHandler(plain.URL, http.StatusFound))
	secure.Config.ErrorLog = log.New(io.Discard, "", 0)
	secure.StartTLS()
	defer secure.Close()
	if _, err := Open(t.Context(), secure.URL, Options{}); err == nil || !strings.HasSuffix(err.Error(), "unknown authority") {
		t.Errorf("an untrusted certificate gave %v", err)
	}
	address, err := url.Parse(secure.URL)
	if err != nil {
		t.Fatal(err)
	}
	o := newOrigin(t.Context(), address, Options{})
	o.client.Transport = secure.Client().Transport
	if err := o.fetch(make([]byte, 1), 0); err == nil || !strings.Contains(err.Error(), "without encryption") {
		t.Errorf("a redirect to http gave %v", err)
	}
}

func rangeIsSound(t *testing.T, header string) {
	r, err := parseContentRange(header)
	if err == nil && (r.first < 0 || r.last < r.first || r.size != unknownSize && r.size <= r.last) {
		t.Errorf("%q gave %+v", header, r)
	}
}

func TestContentRange(t *testing.T) {
	random := rand.New(rand.NewPCG(9, 9))
	for range 5000 {
		want := contentRange{random.Int64N(50), random.Int64N(100), random.Int64N(200)}
		header := []byte(fmt.Sprintf("bytes %d-%d/%d", want.first, want.last, want.size))
		got, err := parseContentRange(string(header))
		if valid := want.first <= want.last && want.last < want.size; valid != (err == nil) || valid && got != want {
			t.Fatalf("%q gave %+v, %v", header, got, err)
		}
		header[random.IntN(len(header))] = "-+/* 9"[random.IntN(6)]
		rangeIsSound(t, string(header))
	}
}

func FuzzContentRange(f *testing.F) {
	for _, seed := range []string{"bytes 0-9/10", "bytes 5-5/*", "bytes */7", "bytes 0-9223372036854775807/*"} {
		f.Add(seed)
	}
	f.Fuzz(rangeIsSound)
}

package remote

import (
	"fmt"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"net/url"
	"strings"
	"sync/atomic"
	"testing"
	"time"
)

func TestExpiredAddressIsFetchedAgainWhateverItsStatus(t *testing.T) {
	data := randomBytes(100_000, 1)
	const hangsUp = 0
	for _, status := range []int{200, 400, 403, 416, 419, 498, 503, 618, hangsUp} {
		var token atomic.Int64
		h := newHost(t, func(w http.ResponseWriter, r *http.Request) {
			switch {
			case r.URL.Path == "/":
				http.Redirect(w, r, fmt.Sprint("/", token.Load()), http.StatusFound)
			case r.URL.Path == fmt.Sprint("/", token.Load()):
				serveBytes(data)(w, r)
			case status == hangsUp:
				panic(http.ErrAbortHandler)
			default:
				http.Error(w, "<p>This link has expired.", status)
			}
		})
		f := open(t, h.URL, Options{})
		token.Add(1)
		checkRead(t, f, data, 90_000, 100)
	}
}

func TestHarmlessContentCodings(t *testing.T) {
	for coding, harmless := range map[string]bool{"aws-chunked": true, "Identity": true, "UTF-8": true, "none, binary": true, "aws-chunked, GZIP": false} {
		h := newHost(t, func(w http.ResponseWriter, _ *http.Request) {
			w.Header().Set("Content-Encoding", coding)
			sendRange(w, []byte("x"), 0, 0, 1)
		})
		f, err := Open(t.Context(), h.URL, Options{})
		if err == nil {
			err = f.Close()
		}
		if harmless != (err == nil) {
			t.Errorf("%s: got %v", coding, err)
		}
	}
}

func TestPasswordFollowsARedirectOnlyOnTheSameHost(t *testing.T) {
	data := randomBytes(100_000, 2)
	other := newHost(t, func(w http.ResponseWriter, r *http.Request) {
		if sent := r.Header.Get("Authorization") + r.Referer(); sent != "" {
			t.Errorf("the other host was sent %q", sent)
		}
		serveBytes(data)(w, r)
	})
	own := newHost(t, func(w http.ResponseWriter, r *http.Request) {
		switch _, password, _ := r.BasicAuth(); {
		case password != "open/sesame":
			w.WriteHeader(http.StatusUnauthorized)
		case r.URL.Path == "/moved":
			http.Redirect(w, r, "http://"+r.Host+"/file", http.StatusFound)
		case r.URL.Path == "/away":
			http.Redirect(w, r, other.URL, http.StatusFound)
		default:
			serveBytes(data)(w, r)
		}
	})
	for _, path := range []string{"/moved", "/away"} {
		checkRead(t, open(t, strings.Replace(own.URL, "//", "//me:open%2Fsesame@", 1)+path, Options{}), data, 90_000, 100)
	}
}

func TestSameHost(t *testing.T) {
	given := &url.URL{Scheme: "http", Host: "a.example"}
	for next, want := range map[string]bool{
		"http://A.example:80": true, "https://a.example": true,
		"http://a.example:81": false, "http://b.a.example": false, "https://a.example:8443": false,
	} {
		if address, err := url.Parse(next); err != nil || sameHost(given, address) != want {
			t.Errorf("%s: want %v (%v)", next, want, err)
		}
	}
}

func TestPassword(t *testing.T) {
	for address, want := range map[string]string{
		"http://me:a@b@host/x@y": "a@b", "--base=ftp://me:a%20b@host": "a%20b", "https://me:a/b c@host/": "a/b c",
		"http://host:80/a@b": "", "http://me@host": "", "me:a@host": "",
	} {
		if got := Password(address); got != want {
			t.Errorf("%s: got %q, want %q", address, got, want)
		}
	}
}

// fadingListener's first connection loses all that the server sends once silent is set, as when a router forgets it.
type fadingListener struct {
	net.Listener
	silent   atomic.Bool
	accepted atomic.Int32
}

type fadingConn struct {
	net.Conn
	silent *atomic.Bool
}

func (l *fadingListener) Accept() (net.Conn, error) {
	conn, err := l.Listener.Accept()
	if err == nil && l.accepted.Add(1) == 1 {
		conn = fadingConn{conn, &l.silent}
	}
	return conn, err
}

func (c fadingConn) Write(p []byte) (int, error) {
	if c.silent.Load() {
		return io.Discard.Write(p)
	}
	return c.Conn.Write(p)
}

func TestDeadHTTP2ConnectionIsReplaced(t *testing.T) {
	server := httptest.NewUnstartedServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.ProtoMajor != 2 {
			t.Errorf("the request came by %s", r.Proto)
		}
		serveBytes([]byte("ab"))(w, r)
	}))
	listener := &fadingListener{Listener: server.Listener}
	server.Listener, server.EnableHTTP2 = listener, true
	server.StartTLS()
	defer server.Close()
	o := newOrigin(t.Context(), &url.URL{Scheme: "https", Host: listener.Addr().String()}, Options{Stall: time.Second, Pause: time.Millisecond})
	o.client.Transport.(*http.Transport).TLSClientConfig = server.Client().Transport.(*http.Transport).TLSClientConfig.Clone()
	defer o.close() //nolint:errcheck // there is no temporary file
	got := make([]byte, 2)
	for i := range got {
		if err := o.fetch(got[i:i+1], int64(i)); err != nil {
			t.Fatal(err)
		}
		listener.silent.Store(true)
	}
	if string(got) != "ab" || listener.accepted.Load() < 2 {
		t.Errorf("got %q over %d connections", got, listener.accepted.Load())
	}
}

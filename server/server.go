// Package server shows archives as websites, with search, and a picker that downloads a clone of the chosen pages.
//
// Its links are relative, so it can stand under any path behind [http.StripPrefix]. See docs/server.md for the routes.
package server

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"log"
	"maps"
	"net"
	"net/http"
	"runtime"
	"slices"
	"strings"
	"time"

	"github.com/sheaf/sheaf/format"
	"github.com/sheaf/sheaf/internal/archive"
)

// Options tune a handler. The zero value of each is its default.
type Options struct {
	// MaxClones is how many clones are made at once; others wait. By default it is the number of cores, up to 4.
	MaxClones int
	// MaxCloneSize bounds the bytes that the chosen files extract to. By default it is 32 MiB.
	MaxCloneSize int64
	// Hosts are the names, besides localhost, that a request on a loopback address may ask for, as through a proxy.
	// Refusing others keeps a website from reading the archives by pointing its own name at this machine.
	Hosts []string
	// HostHint ends the refusal of any other name. It can say how your program is told of one more.
	HostHint string
	// OwnOrigins lets packed pages have what they have on a static host: fetch, modules, workers, storage, and paths from the top.
	// Browsers are then sent to a host name for each archive, such as manual-1a2b3c.localhost, so all requests for those names
	// must reach the handler. Where a browser cannot reach them and one archive is served at the top of the host, its pages get
	// the handler's own origin. Leave this off if that origin is shared with an application. Pages then run in a sandbox.
	OwnOrigins bool
	// Current, if it is set, is asked once in each request for the edition of an archive that is to answer it. Nil means
	// the one that answered last, and an error is a 503. An edition must stay open while anything refers to it.
	Current func(ctx context.Context, name string) (*format.Archive, error)
	// ErrorLog takes the failures that are not the client's, such as a damaged page. By default it is the standard logger.
	ErrorLog *log.Logger
}

const (
	defaultMaxCloneSize = 32 << 20
	maxRequests         = 256
	maxHeaderSize       = 64 << 10
	maxBodySize         = 1 << 20

	headerTimeout = 10 * time.Second
	// stallTimeout bounds the reading of a request, and each write of a response, however long the whole takes.
	stallTimeout = 30 * time.Second
	idleTimeout  = 2 * time.Minute
	shutdownTime = 5 * time.Second
)

// ownPrefix is the first element of the paths that are the server's own, and so no archive's name.
const ownPrefix = "-"

type handler struct {
	Options
	shelves                    []*shelf // by name
	requests, clones, searches gate
	// modeCookie names the cookie in which a browser says where it can show packed pages. Another host of the same domain
	// could set a cookie whose name it knew. The picker sends pickerKey to tell its requests from those of packed pages.
	modeCookie, pickerKey string
}

// New returns a handler for archives, by the name that each has in URLs. They must stay open while it is in use.
func New(archives map[string]*format.Archive, o Options) (http.Handler, error) {
	if o.MaxClones < 0 || o.MaxCloneSize < 0 {
		return nil, errors.New("a limit on clones cannot be negative")
	}
	cores := min(runtime.GOMAXPROCS(0), 4)
	o.MaxCloneSize = cmp.Or(o.MaxCloneSize, defaultMaxCloneSize)
	o.ErrorLog = cmp.Or(o.ErrorLog, log.Default())
	h := &handler{
		Options: o, requests: newGate(maxRequests), clones: newGate(cmp.Or(o.MaxClones, cores)), searches: newGate(cores),
		modeCookie: "sheaf-" + rand.Text(), pickerKey: rand.Text(),
	}
	for _, name := range slices.Sorted(maps.Keys(archives)) {
		if slices.Contains([]string{"", ".", "..", ownPrefix}, name) || strings.Contains(name, "/") {
			return nil, fmt.Errorf("an archive cannot be served under the name %q", name)
		}
		s := &shelf{name: name, label: labelOf(name), keptText: archive.KeptText / int64(len(archives))}
		if _, err := s.hold(archives[name]); err != nil {
			return nil, fmt.Errorf("%s: %w", name, err)
		}
		h.shelves = append(h.shelves, s)
	}
	return h, nil
}

// Serve serves h with timeouts until ctx is done. It then gives the requests under way five seconds to finish,
// and returns nil. It closes the listener.
func Serve(ctx context.Context, l net.Listener, h http.Handler) error {
	s := &http.Server{
		Handler: h, MaxHeaderBytes: maxHeaderSize,
		ReadHeaderTimeout: headerTimeout, ReadTimeout: stallTimeout, IdleTimeout: idleTimeout,
	}
	failed := make(chan error, 1)
	go func() { failed <- s.Serve(l) }()
	select {
	case err := <-failed:
		return errors.Join(err, s.Close())
	case <-ctx.Done():
	}
	grace, cancel := context.WithTimeout(context.WithoutCancel(ctx), shutdownTime)
	defer cancel()
	err := s.Shutdown(grace)
	if errors.Is(err, context.DeadlineExceeded) {
		err = s.Close()
	}
	if ended := <-failed; !errors.Is(ended, http.ErrServerClosed) {
		return ended
	}
	return err
}

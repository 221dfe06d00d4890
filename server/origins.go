package server

import (
	"crypto/sha256"
	"encoding/hex"
	"io"
	"net/http"
	"net/netip"
	"net/url"
	"regexp"
	"strings"

	"github.com/sheaf/sheaf/internal/site/resolve"
)

// With Options.OwnOrigins, each archive has a host name of its own: its label, before the name of the server's host.
// Only a browser can tell whether it reaches that name, since a proxy may hide its own from us, or want a login there.
// So web/origin.js tries, and leaves what it found in a cookie.

// mode is where a browser shows packed pages.
type mode struct {
	kind modeKind
	host string // for ownOrigin: the server's host and port, as the browser has them
}

// modeKind is the part of the cookie's value before any colon.
type modeKind string

const (
	untried      modeKind = ""
	ownOrigin    modeKind = "own"     // at the top of the archive's own host
	sharedOrigin modeKind = "shared"  // at the top of the server's host, which serves one archive
	sandboxed    modeKind = "sandbox" // under the archive's name, in a sandbox
)

const (
	// probePath is an image that the browser asks an archive's own host for, to see if it is there.
	probePath = "/.well-known/sheaf-origin"
	// sandboxMark ends the query of a visit from a browser that can run no script or keep no cookie.
	sandboxMark = "sheaf-sandbox"
)

var (
	hostAndPort = regexp.MustCompile(`^[\w.-]+(:\d+)?$`)
	notInLabel  = regexp.MustCompile(`[^a-z0-9]+`)
)

func (h *handler) modeOf(r *http.Request) mode {
	if !h.OwnOrigins {
		return mode{kind: sandboxed}
	}
	cookie, err := r.Cookie(h.modeCookie)
	if err != nil {
		return mode{}
	}
	kind, host, _ := strings.Cut(cookie.Value, ":")
	switch m := (mode{modeKind(kind), host}); {
	case m.kind == ownOrigin && hostAndPort.MatchString(host), m.kind == sharedOrigin && len(h.shelves) == 1:
		return m
	}
	return mode{kind: sandboxed}
}

// isConfined reports whether packed pages are in the sandbox for want of a host name of their own.
func (h *handler) isConfined(r *http.Request) bool {
	address, err := netip.ParseAddr((&url.URL{Host: r.Host}).Hostname())
	return h.OwnOrigins && (h.modeOf(r).kind == sandboxed || len(h.shelves) > 1 && err == nil && !address.IsLoopback())
}

// labelOf makes a label for a host name of an archive's name. The hash keeps apart the names that differ only in what a label
// cannot hold, and keeps "docs" from being taken for the start of the server's own name, such as docs.example.com.
func labelOf(name string) string {
	const maxStem, hashSize = 40, 4
	stem := notInLabel.ReplaceAllString(strings.ToLower(name), "-")
	sum := sha256.Sum256([]byte(name))
	return strings.TrimLeft(strings.TrimRight(stem[:min(len(stem), maxStem)], "-")+"-", "-") + hex.EncodeToString(sum[:hashSize])
}

// shelfOfHost returns the archive whose own host a request is for, or nil, and the server's own host.
func (h *handler) shelfOfHost(r *http.Request) (s *shelf, ownHost string) {
	if label, rest, found := strings.Cut(r.Host, "."); found && h.OwnOrigins {
		for _, s := range h.shelves {
			if strings.EqualFold(label, s.label) {
				return s, rest
			}
		}
	}
	return nil, r.Host
}

func (h *handler) routeSiteHost(w http.ResponseWriter, r *http.Request, from *shelf, ownHost string) error {
	if err := allowMethods(w, r); err != nil {
		return err
	}
	if r.URL.Path != probePath {
		s, err := h.open(w, r, from)
		if err != nil {
			return err
		}
		return h.serveAtTop(w, r, s, "//"+ownHost)
	}
	w.Header().Set("Content-Type", resolve.SVG)
	w.Header().Set("Cache-Control", "no-store")
	_, _ = io.WriteString(w, `<svg xmlns="http://www.w3.org/2000/svg"/>`) // only a client that has gone makes this fail
	return nil
}

// isVisit reports whether a browser will show the response, in a window or a frame. A program, or a script's fetch, makes no visit.
func isVisit(r *http.Request) bool {
	if mode := r.Header.Get("Sec-Fetch-Mode"); mode != "" {
		return mode == "navigate"
	}
	// Browsers send that header only to localhost and over TLS, and this one with every visit.
	return r.Header.Get("Upgrade-Insecure-Requests") == "1"
}

// leadVisitor sends a browser from a page's path under the archive's name to its address at the top of a host.
// It reports false if the page is to be shown where it is, in a sandbox.
func (h *handler) leadVisitor(w http.ResponseWriter, r *http.Request, s *site, address string) (led bool, err error) {
	switch m := h.modeOf(r); {
	case !isVisit(r) || m.kind == sandboxed || strings.HasSuffix(r.URL.RawQuery, sandboxMark):
		return false, nil
	case m.kind == ownOrigin:
		return true, redirectTo(w, "//"+s.label+"."+m.host+"/"+address)
	case m.kind == sharedOrigin && h.isServersOwn(address):
		return false, nil
	case m.kind == sharedOrigin:
		return true, redirect(w, r, address)
	}
	page := struct {
		frame
		Address, Sandboxed string
	}{h.frameOf(r, s), address, "?" + strings.TrimPrefix(r.URL.RawQuery+"&", "&") + sandboxMark}
	w.Header().Set("Cache-Control", "no-store")
	w.Header().Set("Content-Security-Policy", ownSources)
	return true, show(w, r, "handoff.html", page)
}

// isServersOwn reports whether a site's address would be taken for one of the server's routes, if they shared a host.
func (h *handler) isServersOwn(address string) bool {
	path, _, _ := strings.Cut(address, "?")
	first, _, _ := strings.Cut(path, "/")
	name, _ := url.PathUnescape(first)
	return name == ownPrefix || h.shelf(name) != nil
}

package server

import (
	"cmp"
	"errors"
	"fmt"
	"net"
	"net/http"
	"net/netip"
	"net/url"
	"slices"
	"strings"

	"github.com/sheaf/sheaf/internal/site/resolve"
)

// refusal is an error that is the client's to mend.
type refusal struct {
	status int
	error
}

func refuse(status int, message string, args ...any) error {
	return refusal{status, fmt.Errorf(message, args...)}
}

func (h *handler) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	r.Body = http.MaxBytesReader(w, r.Body, maxBodySize)
	w = steadyWriter{w}
	w.Header().Set("X-Content-Type-Options", "nosniff")
	w.Header().Set("Cache-Control", h.caching)
	w.Header().Set("Content-Security-Policy", ownPolicy)
	err := h.checkHost(r)
	if err == nil {
		err = h.requests.pass(r.Context(), func() error { return h.route(w, r) })
	}
	if err == nil || r.Context().Err() != nil {
		return
	}
	refused, ok := errors.AsType[refusal](err)
	if !ok {
		refused.status = http.StatusInternalServerError
		h.logError(r, err)
	}
	if refused.status == http.StatusServiceUnavailable {
		w.Header().Set("Retry-After", "10")
	}
	http.Error(w, err.Error(), refused.status)
}

func (h *handler) logError(r *http.Request, err error) {
	h.ErrorLog.Printf("%s: %q", r.URL.EscapedPath(), err)
}

func (h *handler) checkHost(r *http.Request) error {
	if local, ok := r.Context().Value(http.LocalAddrContextKey).(*net.TCPAddr); !ok || !local.IP.IsLoopback() {
		return nil
	}
	_, ownHost := h.siteOfHost(r)
	host := strings.ToLower((&url.URL{Host: ownHost}).Hostname())
	_, notAddress := netip.ParseAddr(host)
	if notAddress == nil || host == "" || strings.HasSuffix("."+host, ".localhost") ||
		slices.ContainsFunc(h.Hosts, func(allowed string) bool { return strings.EqualFold(allowed, host) }) {
		return nil
	}
	return refuse(http.StatusMisdirectedRequest, "this server does not answer to the name %q: %s", host, cmp.Or(h.HostHint, "it is not among the allowed hosts"))
}

func (h *handler) site(name string) *site {
	if i := slices.IndexFunc(h.sites, func(s *site) bool { return s.name == name }); i >= 0 {
		return h.sites[i]
	}
	return nil
}

func (h *handler) route(w http.ResponseWriter, r *http.Request) error {
	if s, ownHost := h.siteOfHost(r); s != nil {
		return h.routeSiteHost(w, r, s, ownHost)
	}
	path := strings.TrimPrefix(r.URL.Path, "/")
	first, rest, nested := strings.Cut(path, "/")
	if first == ownPrefix && strings.Contains(rest, "/") {
		return h.routeOwn(w, r, rest)
	}
	if err := allowMethods(w, r); err != nil {
		return err
	}
	isShared := h.modeOf(r).kind == sharedOrigin
	switch s := h.site(first); {
	// The printed address still leads to the picker. Only a link to the top leads to the site's start page.
	case isShared && s == nil && first != ownPrefix && (path != "" || r.Referer() != ""):
		return h.serveOnSharedHost(w, r)
	case path == "" && len(h.sites) == 1:
		return redirect(w, r, h.sites[0].pickerPath())
	case path == "":
		return h.showArchives(w, r)
	case first == ownPrefix:
		return serveAsset(w, r, rest)
	case s != nil && nested:
		return h.serveFile(w, r, s, rest)
	case s != nil:
		return h.serveArchive(w, r, s)
	case len(h.sites) == 1 && h.sites[0].Find(addressOf(r, path)).Entry != nil:
		// A site that was made for the top of a server links to "/style.css". A module is refused unless each step to it is shared.
		shareWithSandbox(w, resolve.TypeByName(path))
		return redirect(w, r, h.sites[0].filePath(path)+queryOf(r))
	}
	return refuse(http.StatusNotFound, "no archive is named %q", first)
}

func (h *handler) routeOwn(w http.ResponseWriter, r *http.Request, path string) error {
	name, action, _ := strings.Cut(path, "/")
	s := h.site(name)
	if s == nil {
		return refuse(http.StatusNotFound, "no archive is named %q", name)
	}
	if err := h.keepOutPackedPages(w, r); err != nil {
		return err
	}
	if action == "clone" || action == "size" {
		return h.serveClone(w, r, s, action == "size")
	}
	if err := allowMethods(w, r); err != nil {
		return err
	}
	switch action {
	case "":
		return h.showPicker(w, r, s)
	case "text":
		return h.showText(w, r, s)
	case "book":
		return h.showBook(w, r, s)
	}
	return refuse(http.StatusNotFound, "there is no such page")
}

// allowMethods refuses any method but GET, HEAD and these.
func allowMethods(w http.ResponseWriter, r *http.Request, more ...string) error {
	allowed := append([]string{http.MethodGet, http.MethodHead}, more...)
	if slices.Contains(allowed, r.Method) {
		return nil
	}
	w.Header().Set("Allow", strings.Join(allowed, ", "))
	return refuse(http.StatusMethodNotAllowed, "the method %s is not allowed here", r.Method)
}

// top returns the relative URL of the handler's root.
func top(r *http.Request) string {
	return "./" + strings.Repeat("../", strings.Count(strings.TrimPrefix(r.URL.EscapedPath(), "/"), "/"))
}

// queryOf returns a request's query with its question mark, or "".
func queryOf(r *http.Request) string {
	if r.URL.RawQuery == "" {
		return ""
	}
	return "?" + strings.ReplaceAll(r.URL.RawQuery, "#", "%23")
}

// addressOf returns what the resolver is asked, for a path in a site.
func addressOf(r *http.Request, path string) string { return resolve.Escape(path) + queryOf(r) }

// redirect leads to an escaped path under the handler's root. http.Redirect would lose a stripped prefix.
func redirect(w http.ResponseWriter, r *http.Request, path string) error {
	return redirectTo(w, top(r)+path)
}

func redirectTo(w http.ResponseWriter, location string) error {
	w.Header().Set("Location", location)
	w.WriteHeader(http.StatusFound)
	return nil
}

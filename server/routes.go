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
	w.Header().Set("Cache-Control", "no-cache")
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
	h.showFailure(w, r, refused.status, err)
}

func (h *handler) logError(r *http.Request, err error) {
	h.ErrorLog.Printf("%s: %q", r.URL.EscapedPath(), err)
}

func (h *handler) checkHost(r *http.Request) error {
	if local, ok := r.Context().Value(http.LocalAddrContextKey).(*net.TCPAddr); !ok || !local.IP.IsLoopback() {
		return nil
	}
	_, ownHost := h.shelfOfHost(r)
	host := strings.ToLower((&url.URL{Host: ownHost}).Hostname())
	_, notAddress := netip.ParseAddr(host)
	if notAddress == nil || host == "" || strings.HasSuffix("."+host, ".localhost") ||
		slices.ContainsFunc(h.Hosts, func(allowed string) bool { return strings.EqualFold(allowed, host) }) {
		return nil
	}
	return refuse(http.StatusMisdirectedRequest, "this server does not answer to the name %q: %s", host, cmp.Or(h.HostHint, "it is not among the allowed hosts"))
}

func (h *handler) route(w http.ResponseWriter, r *http.Request) error {
	if from, ownHost := h.shelfOfHost(r); from != nil {
		return h.routeSiteHost(w, r, from, ownHost)
	}
	path := strings.TrimPrefix(r.URL.Path, "/")
	first, rest, nested := strings.Cut(path, "/")
	if first == ownPrefix && strings.Contains(rest, "/") && !strings.HasPrefix(rest, ownPrefix+"/") {
		return h.routeOwn(w, r, rest)
	}
	if err := allowMethods(w, r); err != nil {
		return err
	}
	named := h.shelf(first)
	switch {
	case path == ownPrefix+"/" && len(h.shelves) == 1: // the way back to the picker, wherever a site stands
		return redirect(w, r, path+url.PathEscape(h.shelves[0].name)+"/")
	case path == ownPrefix+"/":
		return h.showArchives(w, r)
	case first == ownPrefix:
		return serveAsset(w, r, rest)
	case path == "" && len(h.shelves) != 1:
		return h.showArchives(w, r)
	case named == nil && len(h.shelves) != 1:
		return refuse(http.StatusNotFound, "no archive is named %q", first)
	}
	s, err := h.open(w, r, cmp.Or(named, h.shelves[0]))
	switch {
	case err != nil:
		return err
	case named != nil && nested:
		return h.serveFile(w, r, s, rest)
	case named != nil:
		return h.serveArchive(w, r, s)
	// The printed address still leads to the picker. Only a link to the top leads to the site's start page.
	case h.modeOf(r).kind == sharedOrigin && (path != "" || r.Referer() != ""):
		return h.serveOnSharedHost(w, r, s)
	case path == "":
		return redirect(w, r, s.pickerPath())
	case s.Find(addressOf(r, path)).Entry != nil:
		// A site that was made for the top of a server links to "/style.css". A module is refused unless each step to it is shared.
		shareWithSandbox(w, resolve.TypeByName(path))
		return redirect(w, r, s.filePath(path)+queryOf(r))
	}
	return refuse(http.StatusNotFound, "no archive is named %q", first)
}

func (h *handler) routeOwn(w http.ResponseWriter, r *http.Request, path string) error {
	name, action, _ := strings.Cut(path, "/")
	from := h.shelf(name)
	if from == nil {
		return refuse(http.StatusNotFound, "no archive is named %q", name)
	}
	s, err := h.open(w, r, from)
	if err != nil {
		return err
	}
	if err := h.keepOutPackedPages(w, r); err != nil {
		return err
	}
	if slices.Contains([]string{"clone", "size", "preview"}, action) {
		return h.serveChoice(w, r, s, action)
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
	case "tree":
		return sendTree(w, r, s)
	case "results":
		return h.sendResults(w, r, s)
	}
	if file, found := strings.CutPrefix(action, "open/"); found {
		return leadToRead(w, r, s, file)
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

package server

import (
	"net/http"
	"strings"

	"github.com/sheaf/sheaf/internal/site/resolve"
)

// The values of Content-Security-Policy.
const (
	// ownPolicy lets the server's pages run their own scripts, and keeps them out of packed pages' frames.
	ownPolicy = ownSources + "; frame-ancestors 'none'"
	// ownSources is all of the hand-off page's policy, since that stands in for a packed page, which may be in a frame.
	ownSources = "default-src 'none'; script-src 'self'; style-src 'self'; style-src-attr 'unsafe-inline'; " +
		"img-src data: *:*" + probePath + "; connect-src 'self'; frame-src 'self'; form-action 'self'; base-uri 'none'"

	// sandboxPolicy gives each packed page an origin that nothing else has, so that it cannot read or script any other,
	// and lets it load nothing from another server.
	sandboxPolicy = "sandbox allow-scripts allow-forms allow-modals " + sandboxRest
	// staticPolicy is for a page that has no script. As none can run, the page may keep the server's origin,
	// and so the browser sends a proxy's login cookie along for its styles and images.
	staticPolicy = "sandbox allow-same-origin allow-top-navigation-by-user-activation " + sandboxRest
	sandboxRest  = "allow-downloads allow-popups allow-popups-to-escape-sandbox; " +
		"default-src 'self' data: blob: 'unsafe-inline' 'unsafe-eval'; form-action 'self'"

	// hostedPolicy is for a page at the top of a host. It may load from the public web, as on any host with TLS,
	// but not from the plain HTTP services of this machine or its network.
	hostedPolicy = "default-src 'self' https: data: blob: 'unsafe-inline' 'unsafe-eval'; form-action 'self' https:"
)

// confine sets the policy of a packed file.
func confine(w http.ResponseWriter, policy, mediaType string) {
	w.Header().Set("Content-Security-Policy", policy)
	if mediaType == resolve.PDF {
		w.Header().Del("Content-Security-Policy") // a browser shows no PDF in a sandbox
	}
	if policy == sandboxPolicy {
		shareWithSandbox(w, mediaType)
	}
}

// shareWithSandbox lets a page in a sandbox use its own fonts and modules, which are foreign to it.
func shareWithSandbox(w http.ResponseWriter, mediaType string) {
	if strings.HasPrefix(mediaType, "font/") || mediaType == resolve.JavaScript {
		w.Header().Set("Access-Control-Allow-Origin", "*")
	}
}

// serveOnSharedHost serves the only archive at the top of the server's own host.
func (h *handler) serveOnSharedHost(w http.ResponseWriter, r *http.Request, s *site) error {
	if r.Header.Get("Service-Worker") != "" {
		return refuse(http.StatusForbidden, "a service worker would control the picker too: give the archive a host of its own")
	}
	if isVisit(r) {
		// A page that this one opens in a new window is out of its reach, unless that too is the site's.
		w.Header().Set("Cross-Origin-Opener-Policy", "same-origin")
		// The page must not be able to take away the cookie that keepOutPackedPages goes by.
		http.SetCookie(w, &http.Cookie{
			Name: h.modeCookie, Value: string(sharedOrigin), Path: "/", HttpOnly: true, SameSite: http.SameSiteLaxMode,
		})
	}
	return h.serveAtTop(w, r, s, "")
}

// keepOutPackedPages guards the server's own pages where packed pages share their origin, as no browser's rule then does.
func (h *handler) keepOutPackedPages(w http.ResponseWriter, r *http.Request) error {
	if h.modeOf(r).kind != sharedOrigin {
		return nil
	}
	// A page that opens this one in a new window gets no hold on it.
	w.Header().Set("Cross-Origin-Opener-Policy", "same-origin-allow-popups")
	if !isVisit(r) && r.Header.Get("Sheaf-Picker") != h.pickerKey {
		return refuse(http.StatusForbidden, "a packed page cannot read the picker")
	}
	return nil
}

package remote

import (
	"cmp"
	"net/url"
	"strings"
)

// Password returns the password in an address as it was typed, or "" if there is none. The address may be of any
// scheme, may follow other text such as a flag's name, and need not be valid.
func Password(address string) string {
	_, rest, _ := strings.Cut(address, "://")
	// In an address that is not valid, a slash may be meant as a part of the password.
	if _, err := url.Parse("//" + rest); err == nil {
		rest = rest[:strings.IndexAny(rest+"/", "/?#")]
	}
	_, password, _ := strings.Cut(rest[:max(strings.LastIndexByte(rest, '@'), 0)], ":")
	return password
}

// sameHost reports whether a password that was given for one address may be sent to another: the host and the port
// are the same, or the second only adds encryption.
func sameHost(given, next *url.URL) bool {
	upgraded := port(given) == "80" && port(next) == "443" && next.Scheme == "https"
	return strings.EqualFold(given.Hostname(), next.Hostname()) && (port(given) == port(next) || upgraded)
}

func port(address *url.URL) string {
	if address.Scheme == "https" {
		return cmp.Or(address.Port(), "443")
	}
	return cmp.Or(address.Port(), "80")
}

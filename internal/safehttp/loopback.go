package safehttp

import (
	"errors"
	"net/http"
	"net/netip"
	"net/url"
	"strings"
)

// ParseURL reads an absolute URL that is fit to carry a secret: https, or http on loopback.
// Its errors never repeat the URL.
func ParseURL(text string) (*url.URL, error) {
	u, err := url.Parse(text)
	switch {
	case err != nil || u.Hostname() == "" || (u.Scheme != "https" && u.Scheme != "http"):
		return nil, errors.New("not a full URL: begin it with https://")
	case u.User != nil:
		return nil, errors.New("a URL with a user name or password: leave them out")
	case u.Scheme == "http" && !IsLoopback(u.Host):
		return nil, errors.New("plain http is allowed on loopback only: use https")
	}
	return u, nil
}

// IsLoopback reports whether a host, with or without a port, is "localhost" or a loopback address.
// It resolves no names.
func IsLoopback(hostPort string) bool {
	if addr, err := netip.ParseAddr(hostPort); err == nil {
		return addr.IsLoopback()
	}
	host := (&url.URL{Host: hostPort}).Hostname()
	addr, err := netip.ParseAddr(host)
	return (err == nil && addr.IsLoopback()) || strings.EqualFold(host, "localhost")
}

// IsLocal reports whether a request was made on this machine and meant for it. A tunnel or a proxy
// also connects from loopback, but it keeps the public Host or adds a forwarding header.
func IsLocal(r *http.Request) bool {
	for name := range r.Header {
		if isForwardingHeader(http.CanonicalHeaderKey(name)) {
			return false
		}
	}
	return IsLoopback(r.RemoteAddr) && IsLoopback(r.Host)
}

func isForwardingHeader(name string) bool {
	switch name {
	case "Forwarded", "Via", "X-Real-Ip", "X-Client-Ip", "True-Client-Ip", "Cf-Connecting-Ip":
		return true
	}
	return strings.HasPrefix(name, "X-Forwarded-") || strings.HasPrefix(name, "X-Original-")
}

package safehttp

import (
	"fmt"
	"net/url"
	"slices"
	"strings"
)

// Origins is a set of trusted origins. The zero value trusts none.
type Origins struct{ patterns []origin }

type origin struct{ scheme, host, port string }

// ParseOrigins reads origins such as "https://files.example.com:8443". A host "*.example.com"
// stands for every name below that domain. Plain http is accepted on loopback only.
func ParseOrigins(origins ...string) (Origins, error) {
	var set Origins
	for _, text := range origins {
		u, err := ParseURL(strings.TrimSpace(text))
		if err != nil {
			return Origins{}, fmt.Errorf("the origin %q: %w", text, err)
		}
		if strings.Trim(u.Path, "/") != "" || u.RawQuery != "" {
			return Origins{}, fmt.Errorf("the origin %q has a path or a query: write %s://%s", text, u.Scheme, u.Host)
		}
		if strings.Contains(strings.TrimPrefix(u.Hostname(), "*."), "*") {
			return Origins{}, fmt.Errorf("the origin %q has a misplaced *: write it like https://*.example.com", text)
		}
		set.patterns = append(set.patterns, originOf(u))
	}
	return set, nil
}

// With returns the set with the exact origin of u added.
func (o Origins) With(u *url.URL) Origins {
	return Origins{append(slices.Clip(o.patterns), originOf(u))}
}

// Allows reports whether u is on a trusted origin.
func (o Origins) Allows(u *url.URL) bool {
	target := originOf(u)
	return u.User == nil && slices.ContainsFunc(o.patterns, func(p origin) bool {
		if domain, wild := strings.CutPrefix(p.host, "*."); wild && strings.HasSuffix(target.host, "."+domain) {
			p.host = target.host
		}
		return p == target
	})
}

// SameOrigin reports whether two URLs have the same scheme, host and port.
func SameOrigin(a, b *url.URL) bool { return originOf(a) == originOf(b) }

func originOf(u *url.URL) origin {
	o := origin{u.Scheme, strings.ToLower(u.Hostname()), u.Port()}
	switch {
	case o.port == "" && o.scheme == "https":
		o.port = "443"
	case o.port == "" && o.scheme == "http":
		o.port = "80"
	}
	return o
}

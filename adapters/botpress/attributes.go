package botpress

import (
	"slices"
	"time"

	"github.com/satchel/satchel/adapters/internal/api"
	"github.com/satchel/satchel/filestore"
)

const (
	publicContent   = "public_content"
	forIntegrations = "integrations"
)

type policies []string

func policiesOf(a filestore.Attributes) policies {
	all := policies{}
	if a.Public {
		all = append(all, publicContent)
	}
	if a.ForIntegrations {
		all = append(all, forIntegrations)
	}
	return all
}

func (p policies) check() error {
	for _, policy := range p {
		if policy != publicContent && policy != forIntegrations {
			return api.Invalid("accessPolicies", "there is no policy %q: use %s or %s", policy, publicContent, forIntegrations)
		}
	}
	return nil
}

func (p policies) apply(to *filestore.Attributes) {
	to.Public, to.ForIntegrations = slices.Contains(p, publicContent), slices.Contains(p, forIntegrations)
}

const maxExpiryDays = 90

// parseExpiry returns the zero time, which is never, for no text.
func parseExpiry(text string) (time.Time, error) {
	if text == "" {
		return time.Time{}, nil
	}
	for _, layout := range []string{time.RFC3339, "2006-01-02T15:04Z07:00"} {
		at, err := time.Parse(layout, text)
		if err != nil {
			continue
		}
		if now := time.Now(); !at.After(now) || at.After(now.AddDate(0, 0, maxExpiryDays)) {
			return time.Time{}, api.Invalid("expiresAt", "it must be in the future and within %d days", maxExpiryDays)
		}
		return at, nil
	}
	return time.Time{}, api.Invalid("expiresAt", "it must be a time with its zone, such as 2030-01-31T09:00:00Z")
}

// merge applies a patch, in which null deletes an entry.
func merge[V any](into map[string]V, patch map[string]*V) {
	for name, value := range patch {
		if value == nil {
			delete(into, name)
		} else {
			into[name] = *value
		}
	}
}

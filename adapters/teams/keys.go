package teams

import (
	"context"
	"crypto/rsa"
	"encoding/base64"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"math/big"
	"net/http"
	"strings"
	"sync"
	"time"

	"golang.org/x/sync/singleflight"

	"github.com/satchel/satchel/internal/safehttp"
)

const (
	keysLife = 24 * time.Hour
	// Anyone can name an unknown key, so that may cause only so many fetches.
	unknownKeyPause  = time.Hour
	failedFetchPause = 5 * time.Second
	identityTimeout  = 10 * time.Second
	// Microsoft's key set, with its certificate chains, is around a megabyte.
	maxKeysBytes = 16 << 20
)

var (
	errNoKeys     = errors.New("no signing keys")
	errUnknownKey = errors.New("unknown signing key")
)

type signingKey struct {
	public       *rsa.PublicKey
	endorsements []string
}

// keySet holds the Bot Framework's signing keys. While they cannot be fetched, the last ones serve.
type keySet struct {
	metadataURL string
	transport   http.RoundTripper
	log         *slog.Logger
	flight      singleflight.Group

	mu         sync.Mutex
	byID       map[string]signingKey
	fetched    time.Time
	failed     time.Time
	lastMissed time.Time // the last fetch for the sake of an unknown key
}

func newKeySet(config Config, log *slog.Logger) *keySet {
	return &keySet{metadataURL: config.OpenIDURL, transport: config.Transport, log: log}
}

func (s *keySet) find(ctx context.Context, id string) (signingKey, error) {
	if s.fetchIsDue(id) {
		_, _, _ = s.flight.Do("", func() (any, error) {
			if s.fetchIsDue(id) {
				s.refresh(context.WithoutCancel(ctx))
			}
			return nil, nil
		})
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	key, known := s.byID[id]
	switch {
	case known:
		return key, nil
	case s.failed.After(s.fetched):
		return key, errNoKeys
	}
	return key, errUnknownKey
}

func (s *keySet) fetchIsDue(id string) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	_, known := s.byID[id]
	wanted := time.Since(s.fetched) >= keysLife || (!known && time.Since(s.lastMissed) >= unknownKeyPause)
	return wanted && time.Since(s.failed) >= failedFetchPause
}

func (s *keySet) refresh(ctx context.Context) {
	keys, err := s.fetch(ctx)
	s.mu.Lock()
	defer s.mu.Unlock()
	if err != nil {
		s.log.ErrorContext(ctx, "could not refresh the signing keys", "error", err)
		s.failed = time.Now()
		return
	}
	if time.Since(s.fetched) < keysLife {
		s.lastMissed = time.Now()
	}
	s.byID, s.fetched = keys, time.Now()
}

func (s *keySet) fetch(ctx context.Context) (map[string]signingKey, error) {
	ctx, cancel := context.WithTimeout(ctx, identityTimeout)
	defer cancel()
	var metadata struct {
		KeysURL string `json:"jwks_uri"`
	}
	if err := s.getJSON(ctx, s.metadataURL, &metadata); err != nil {
		return nil, fmt.Errorf("fetching the OpenID metadata (check its URL and the outbound network): %w", err)
	}
	var set struct{ Keys []webKey }
	if err := s.getJSON(ctx, metadata.KeysURL, &set); err != nil {
		return nil, fmt.Errorf("fetching the signing keys that the OpenID metadata names: %w", err)
	}
	keys := map[string]signingKey{}
	for _, key := range set.Keys {
		if public := key.rsa(); public != nil {
			keys[key.Kid] = signingKey{public, key.Endorsements}
		}
	}
	if len(keys) == 0 {
		return nil, errors.New("the OpenID metadata leads to no RSA signing key: check its URL")
	}
	return keys, nil
}

func (s *keySet) getJSON(ctx context.Context, address string, into any) error {
	u, err := safehttp.ParseURL(address)
	if err != nil {
		return err
	}
	req, err := http.NewRequestWithContext(ctx, http.MethodGet, address, nil)
	if err != nil {
		return err
	}
	res, err := safehttp.Client{Transport: s.transport, Trusted: safehttp.Origins{}.With(u)}.Do(req)
	if err != nil {
		return err
	}
	defer res.Body.Close()
	if res.StatusCode != http.StatusOK {
		return fmt.Errorf("%s answered %d", u.Host, res.StatusCode)
	}
	return json.NewDecoder(io.LimitReader(res.Body, maxKeysBytes)).Decode(into)
}

// webKey is a JSON Web Key with the Bot Framework's list of the channels that it may sign for.
type webKey struct {
	Kid, Kty, N, E string
	Endorsements   []string
}

// rsa returns nil for a key of another kind.
func (k webKey) rsa() *rsa.PublicKey {
	n, nErr := base64.RawURLEncoding.DecodeString(strings.TrimRight(k.N, "="))
	e, eErr := base64.RawURLEncoding.DecodeString(strings.TrimRight(k.E, "="))
	if k.Kty != "RSA" || nErr != nil || eErr != nil || len(e) > 4 {
		return nil
	}
	return &rsa.PublicKey{N: new(big.Int).SetBytes(n), E: int(new(big.Int).SetBytes(e).Int64())}
}

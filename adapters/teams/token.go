package teams

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"regexp"
	"sync/atomic"
	"time"

	"golang.org/x/oauth2"
	"golang.org/x/oauth2/clientcredentials"
	"golang.org/x/sync/singleflight"

	"github.com/satchel/satchel/bot"
)

// TokenSource signs the bot in to Microsoft Entra and returns a token for scope. The adapter caches
// the token, and tries again after an error that wraps [bot.ErrTransient].
type TokenSource func(ctx context.Context, scope string) (Token, error)

// Assertion returns a signed proof that the caller is the bot, for the token endpoint at tokenURL.
type Assertion func(ctx context.Context, tokenURL string) (string, error)

// Token is an access token.
type Token struct {
	Value   string
	Expires time.Time
}

var (
	errSignIn       = errors.New("the bot could not sign in")
	errUnregistered = errors.New("the bot has no registration: set its app ID, secret and tenant ID")
)

// renewEarly leaves time to ride out an outage of Entra on the old token.
const renewEarly = 5 * time.Minute

// AppToken returns the bot's own token for another service, such as the scope
// "https://graph.microsoft.com/.default". It is cached; pass renew once the service has refused it.
func (a *Adapter) AppToken(ctx context.Context, scope string, renew bool) (string, error) {
	if !a.config.registered() {
		return "", errUnregistered
	}
	stored, _ := a.otherTokens.LoadOrStore(scope, newTokenCache(a.config, scope))
	cache := stored.(*tokenCache)
	if renew {
		cache.current.Store(nil)
	}
	return cache.get(ctx)
}

// tokenCache holds the bot's token for one scope.
type tokenCache struct {
	source  TokenSource
	scope   string
	flight  singleflight.Group
	current atomic.Pointer[cachedToken]
}

type cachedToken struct {
	Token
	renewAt time.Time
}

func newTokenCache(config Config, scope string) *tokenCache {
	cache := &tokenCache{source: config.TokenSource, scope: scope}
	if cache.source == nil {
		cache.source = entraSource(config)
	}
	return cache
}

func (c *tokenCache) get(ctx context.Context) (string, error) {
	if held := c.current.Load(); held != nil && time.Now().Before(held.renewAt) {
		return held.Value, nil
	}
	// One caller giving up must not fail the others.
	value, err, _ := c.flight.Do("", func() (any, error) { return c.renew(context.WithoutCancel(ctx)) })
	return value.(string), err
}

func (c *tokenCache) renew(ctx context.Context) (string, error) {
	held := c.current.Load()
	if held != nil && time.Now().Before(held.renewAt) {
		return held.Value, nil
	}
	token, err := c.fetch(ctx)
	if err != nil {
		if held == nil || !time.Now().Before(held.Expires) {
			return "", err
		}
		token = held.Token
	}
	margin := min(renewEarly, time.Until(token.Expires)/2)
	c.current.Store(&cachedToken{token, token.Expires.Add(-margin)})
	return token.Value, nil
}

// forget drops a token that Teams has refused.
func (c *tokenCache) forget(value string) {
	if held := c.current.Load(); held != nil && held.Value == value {
		c.current.CompareAndSwap(held, nil)
	}
}

func (c *tokenCache) fetch(ctx context.Context) (Token, error) {
	ctx, cancel := context.WithTimeout(ctx, identityTimeout)
	defer cancel()
	token, err := c.source(ctx, c.scope)
	if err != nil {
		return Token{}, fmt.Errorf("%w: %w", errSignIn, err)
	}
	return token, nil
}

// entraSource signs in with the secret or an assertion.
func entraSource(config Config) TokenSource {
	client := &http.Client{
		Transport: config.Transport,
		// A redirect would carry the secret along.
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}
	return func(ctx context.Context, scope string) (Token, error) {
		credentials := clientcredentials.Config{
			ClientID: config.AppID, ClientSecret: config.AppSecret, TokenURL: config.TokenURL,
			Scopes: []string{scope}, AuthStyle: oauth2.AuthStyleInParams,
		}
		if config.Assertion != nil {
			assertion, err := config.Assertion(ctx, config.TokenURL)
			if err != nil {
				return Token{}, err
			}
			credentials.ClientSecret, credentials.EndpointParams = "", url.Values{
				"client_assertion_type": {"urn:ietf:params:oauth:client-assertion-type:jwt-bearer"},
				"client_assertion":      {assertion},
			}
		}
		token, err := credentials.Token(context.WithValue(ctx, oauth2.HTTPClient, client))
		if err != nil {
			return Token{}, explainSignInError(err)
		}
		return Token{token.AccessToken, token.Expiry}, nil
	}
}

var entraCode = regexp.MustCompile(`AADSTS\d+`)

var entraFixes = map[string]string{
	"AADSTS7000215": `the secret is wrong: copy its Value, not its Secret ID, from "Certificates & secrets"`,
	"AADSTS7000222": `the secret has expired: create a new one under "Certificates & secrets"`,
	"AADSTS700027":  `the certificate is unknown or has expired: upload its public part under "Certificates & secrets"`,
	"AADSTS700213":  `the app does not trust the managed identity: add it as a federated credential under "Certificates & secrets"`,
	"AADSTS700016":  "the tenant has no such app: compare the app ID and tenant ID with the registration's overview",
	"AADSTS90002":   `there is no such tenant: copy "Directory (tenant) ID" from the registration's overview`,
	"AADSTS7000229": "the app has no service principal in the tenant: create one from the registration's overview",
	"AADSTS7000112": `the app is disabled: enable sign-in under "Enterprise applications"`,
	"AADSTS53003":   "a Conditional Access policy blocks the app: ask an Entra admin to exempt it",
}

// explainSignInError keeps only the code of Entra's answer, whose text can quote the request.
func explainSignInError(err error) error {
	refused, ok := errors.AsType[*oauth2.RetrieveError](err)
	if !ok {
		return fmt.Errorf("%w (check the token URL and the outbound network): %w", bot.ErrTransient, err)
	}
	status, code := refused.Response.StatusCode, string(entraCode.Find(refused.Body))
	switch {
	case entraFixes[code] != "":
		return fmt.Errorf("%s (%s)", entraFixes[code], code)
	case isTransient(status):
		return fmt.Errorf("%w: the token endpoint answered %d", bot.ErrTransient, status)
	case code != "":
		return fmt.Errorf("the token endpoint answered %s: look it up at https://login.microsoftonline.com/error", code)
	}
	return fmt.Errorf("the token endpoint answered %d: check the token URL", status)
}

package teams

import (
	"cmp"
	"errors"
	"fmt"
	"log/slog"
	"net/http"
	"os"
	"slices"

	"github.com/google/uuid"

	"github.com/satchel/satchel/bot"
	"github.com/satchel/satchel/internal/safehttp"
)

// Config holds an adapter's settings. Without a registration (AppID, TenantID and AppSecret) the
// adapter checks no tokens, and therefore serves only callers on the same machine.
type Config struct {
	// Name tells several adapters of one bot apart. The default is "teams".
	Name string
	// Addr is where the adapter serves POST /api/messages, such as "127.0.0.1:3978". If it is empty
	// the adapter does not listen: mount it, as an [http.Handler], in a server of your own.
	Addr string

	// AppID, TenantID and AppSecret are the bot's registration in Microsoft Entra.
	AppID     string
	TenantID  string
	AppSecret string
	// Assertion or TokenSource takes the place of AppSecret. Package entra sets them for a
	// certificate or a managed identity.
	Assertion   Assertion
	TokenSource TokenSource
	// OAuthConnection names the connection of the Azure Bot through which users sign in, if they do.
	OAuthConnection string
	// OtherTenants are the IDs of the tenants that are served besides TenantID. "*" admits all.
	OtherTenants []string

	// OpenIDURL, TokenURL, TokenServiceURL and Issuer default to those of Microsoft's public cloud.
	// Plain http is accepted on loopback only.
	OpenIDURL       string
	TokenURL        string
	TokenServiceURL string
	Issuer          string
	// FileOrigins are trusted for downloads and uploads besides Microsoft's, such as
	// "https://files.example.com" or "https://*.example.com".
	FileOrigins []string

	// DisableSendLimits stops the adapter from pacing itself to Teams' rates.
	DisableSendLimits bool
	// State counts sends. Processes that serve one bot should share it. The default is in memory.
	State bot.State
	// Logger defaults to [slog.Default].
	Logger *slog.Logger
	// Transport carries every outbound request.
	Transport http.RoundTripper
}

// ConfigFromEnv reads the variables that Microsoft's tools set: MicrosoftAppId,
// MicrosoftAppPassword, MicrosoftAppTenantId and PORT (3978 by default). A registered bot listens
// on all interfaces, and an unregistered one on loopback.
func ConfigFromEnv() Config {
	config := Config{
		Addr:      ":" + cmp.Or(os.Getenv("PORT"), "3978"),
		AppID:     os.Getenv("MicrosoftAppId"),
		AppSecret: os.Getenv("MicrosoftAppPassword"),
		TenantID:  os.Getenv("MicrosoftAppTenantId"),
	}
	if !config.registered() {
		config.Addr = "127.0.0.1" + config.Addr
	}
	return config
}

// Where OneDrive and SharePoint serve and take files.
var microsoftFileOrigins = []string{"https://*.sharepoint.com", "https://*.svc.ms", "https://*.blob.core.windows.net"}

func (c Config) registered() bool { return c.AppID != "" }

func (c Config) withDefaults() Config {
	c.Name = cmp.Or(c.Name, "teams")
	c.Issuer = cmp.Or(c.Issuer, "https://api.botframework.com")
	c.OpenIDURL = cmp.Or(c.OpenIDURL, "https://login.botframework.com/v1/.well-known/openidconfiguration")
	c.TokenURL = cmp.Or(c.TokenURL, "https://login.microsoftonline.com/"+c.TenantID+"/oauth2/v2.0/token")
	c.TokenServiceURL = cmp.Or(c.TokenServiceURL, "https://token.botframework.com")
	c.FileOrigins = slices.Concat(microsoftFileOrigins, c.FileOrigins)
	c.Logger = cmp.Or(c.Logger, slog.Default())
	if c.State == nil {
		c.State = bot.NewMemoryState()
	}
	if c.Transport == nil {
		c.Transport = safehttp.NewTransport()
	}
	return c
}

// validate never repeats a value: a secret pasted into the wrong setting would end up in a log.
func (c Config) validate() error {
	hasCredential := c.AppSecret != "" || c.Assertion != nil || c.TokenSource != nil
	switch {
	case !c.registered() && (hasCredential || c.TenantID != "" || c.OAuthConnection != ""):
		return errors.New("AppID is missing: set the whole registration, or none of it to run locally")
	case !c.registered():
		return nil
	case !isGUID(c.AppID):
		return errors.New(`AppID is not a GUID: copy "Application (client) ID" from the app registration`)
	case !isGUID(c.TenantID):
		return errors.New(`TenantID is missing or not a GUID: copy "Directory (tenant) ID" from the app registration`)
	case !hasCredential:
		return errors.New(`AppSecret is missing: create one under "Certificates & secrets" and copy its value`)
	case slices.ContainsFunc(c.OtherTenants, func(id string) bool { return id != "*" && !isGUID(id) }):
		return errors.New(`OtherTenants holds something that is neither a tenant's GUID nor "*"`)
	}
	if _, err := safehttp.ParseURL(c.OpenIDURL); err != nil {
		return fmt.Errorf("OpenIDURL: %w", err)
	}
	if _, err := safehttp.ParseURL(c.TokenURL); err != nil {
		return fmt.Errorf("TokenURL: %w", err)
	}
	return nil
}

func isGUID(text string) bool { return len(text) == 36 && uuid.Validate(text) == nil }

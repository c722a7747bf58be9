package manifest_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/satchel/satchel/bot"
	"github.com/satchel/satchel/manifest"
)

func TestTheManifestAsksForNoMoreThanItsConfig(t *testing.T) {
	const (
		channels    = `"supportsChannelFeatures":"tier1"`
		application = `"resource":"api://botid-11111111-2222-4333-8444-555555555555"`
		permission  = `"resourceSpecific":[{"name":"ChatMessage.Read.Chat","type":"Application"}]`
		domain      = `"validDomains":["token.botframework.com"]`
	)
	for _, test := range []struct {
		change func(*manifest.Config)
		want   string
	}{
		{func(*manifest.Config) {}, ""},
		{func(c *manifest.Config) { c.Scopes = []bot.Scope{bot.ScopeChannel} }, channels},
		{func(c *manifest.Config) { c.Permissions = []string{"ChatMessage.Read.Chat"} }, application + permission},
		{func(c *manifest.Config) { c.SignIn = true }, application + domain},
	} {
		config := validConfig()
		test.change(&config)
		var got bytes.Buffer
		if err := json.Compact(&got, read(t, config, "manifest.json")); err != nil {
			t.Fatal(err)
		}
		for _, part := range []string{channels, application, permission, domain} {
			if want := strings.Contains(test.want, part); strings.Contains(got.String(), part) != want {
				t.Errorf("%s should be there: %v, in %s", part, want, &got)
			}
		}
	}
}

func TestAnUnknownScopeOrPermissionIsRefused(t *testing.T) {
	config := validConfig()
	config.Scopes, config.Permissions = []bot.Scope{"team"}, []string{"Files.Read.All"}
	got := fmt.Sprint(manifest.Write(io.Discard, config))
	if !strings.Contains(got, `Scopes has "team"`) || !strings.Contains(got, `Permissions has "Files.Read.All"`) {
		t.Errorf("got %s", got)
	}
}

package manifest

import (
	"cmp"
	"slices"

	"github.com/satchel/satchel/bot"
)

// manifestScopes are the manifest's words for the scopes.
var manifestScopes = map[bot.Scope]string{bot.ScopePersonal: "personal", bot.ScopeGroupChat: "groupChat", bot.ScopeChannel: "team"}

func (c Config) scopes() []string {
	var scopes []string
	for _, scope := range c.Scopes {
		if name := manifestScopes[scope]; !slices.Contains(scopes, name) {
			scopes = append(scopes, name)
		}
	}
	return scopes
}

// addReach adds to the manifest what channels, permissions and signing in call for, and nothing more.
func (c Config) addReach(manifest object) {
	if slices.Contains(c.Scopes, bot.ScopeChannel) {
		manifest["supportsChannelFeatures"] = "tier1"
	}
	if c.SignIn || len(c.Permissions) > 0 {
		// Permissions need a resource too, though they make no use of it.
		manifest["webApplicationInfo"] = object{"id": c.AppID, "resource": cmp.Or(c.SignInResource, "api://botid-"+c.AppID)}
	}
	if c.SignIn {
		manifest["validDomains"] = []string{"token.botframework.com"}
	}
	if len(c.Permissions) > 0 {
		permissions := make([]object, len(c.Permissions))
		for i, name := range c.Permissions {
			permissions[i] = object{"name": name, "type": "Application"}
		}
		manifest["authorization"] = object{"permissions": object{"resourceSpecific": permissions}}
	}
}

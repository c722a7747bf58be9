package manifest

import (
	"bytes"
	"errors"
	"fmt"
	"image/png"
	"net/url"
	"regexp"
	"strings"
	"unicode/utf16"
)

const (
	maxCommands    = 12
	maxPermissions = 16
)

var (
	guid       = regexp.MustCompile(`^[0-9a-fA-F]{8}(-[0-9a-fA-F]{4}){3}-[0-9a-fA-F]{12}$`)
	version    = regexp.MustCompile(`^(0|[1-9]\d*)(\.(0|[1-9]\d*)){2}$`)
	permission = regexp.MustCompile(`^\w+\.\w+\.(Group|Chat|User)$`)
	hexColor   = regexp.MustCompile(`^#[0-9a-fA-F]{6}$`)
)

// problems collects everything that is wrong, so that one run shows it all.
type problems []error

func (c Config) validate() error {
	var p problems
	p.require(guid.MatchString(c.AppID), `AppID is missing or not a GUID: copy "Application (client) ID" from the app registration`)
	p.require(version.MatchString(c.Version), "Version is %q: write three numbers, such as 1.0.0", c.Version)
	p.require(hexColor.MatchString(c.AccentColor), "AccentColor is %q: write it like #1F5F5B", c.AccentColor)
	p.text("Name", c.Name, 30)
	p.text("Summary", c.Summary, 80)
	p.link("WebsiteURL", c.WebsiteURL)
	// A field that took a faulty default is not blamed for it.
	if c.Description != c.Summary {
		p.text("Description", c.Description, 4000)
	}
	if c.Developer != c.Name {
		p.text("Developer", c.Developer, 32)
	}
	if c.PrivacyURL != c.WebsiteURL {
		p.link("PrivacyURL", c.PrivacyURL)
	}
	if c.TermsURL != c.WebsiteURL {
		p.link("TermsURL", c.TermsURL)
	}
	p.require(len(c.Commands) <= maxCommands, "there are %d Commands, and Teams lists %d: leave some out", len(c.Commands), maxCommands)
	for _, command := range c.Commands {
		p.text("a command's name", command.Name, 128)
		p.text(fmt.Sprintf("the help of the command %q", command.Name), command.Help, 4000)
	}
	for _, scope := range c.Scopes {
		p.require(manifestScopes[scope] != "", "Scopes has %q: use the constants of package bot", scope)
	}
	p.require(len(c.Permissions) <= maxPermissions, "there are %d Permissions, and Teams takes %d: leave some out", len(c.Permissions), maxPermissions)
	for _, name := range c.Permissions {
		p.require(permission.MatchString(name), "Permissions has %q: write it like ChannelMessage.Read.Group", name)
	}
	p.icon("ColorIcon", c.ColorIcon, colorSide)
	p.icon("OutlineIcon", c.OutlineIcon, outlineSide)
	return errors.Join(p...)
}

func (p *problems) require(ok bool, format string, args ...any) {
	if !ok {
		*p = append(*p, fmt.Errorf("manifest: "+format, args...))
	}
}

func (p *problems) text(field, value string, limit int) {
	length := len(utf16.Encode([]rune(value)))
	p.require(strings.TrimSpace(value) != "", "%s is missing", field)
	p.require(length <= limit, "%s has %d characters: shorten it to %d", field, length, limit)
}

func (p *problems) link(field, value string) {
	u, err := url.Parse(value)
	ok := err == nil && u.Host != "" && (u.Scheme == "https" || u.Scheme == "http") && len(value) <= 2048
	p.require(ok, "%s is %.80q: give a web address, such as https://example.com", field, value)
}

func (p *problems) icon(field string, content []byte, side int) {
	if content == nil {
		return
	}
	size, err := png.DecodeConfig(bytes.NewReader(content))
	p.require(err == nil, "%s is not a PNG file", field)
	p.require(err != nil || (size.Width == side && size.Height == side),
		"%s has %d×%d pixels: resize it to %d×%[4]d", field, size.Width, size.Height, side)
}

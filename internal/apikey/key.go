package apikey

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"
)

// Role says what a key may do with its bot's files.
type Role string

// The roles, which are those of Botpress.
const (
	Bot           Role = "bot"           // everything
	Integration   Role = "integration"   // everything on its own files, and reading those open to integrations
	Viewer        Role = "viewer"        // reading, listing and searching
	Developer     Role = "developer"     // everything
	Manager       Role = "manager"       // everything
	Administrator Role = "administrator" // everything
	Billing       Role = "billing"       // nothing
)

// Roles returns every role.
func Roles() []Role {
	return []Role{Bot, Integration, Viewer, Developer, Manager, Administrator, Billing}
}

// DefaultBot is the bot ID of the admin key, and of a key that names no other.
const DefaultBot = "default"

// Spec is what an admin chooses about a key.
type Spec struct {
	// Name tells people what the key is for, and may be empty. Integration keys of one
	// name are the same integration, so a new key can take over an old one's files.
	Name  string
	Role  Role
	BotID string // empty means DefaultBot
}

// Key describes a key. It does not hold the secret.
type Key struct {
	ID string
	Spec
	CreatedAt time.Time
	RevokedAt time.Time // zero while the key works
}

// Integration returns the name of the integration that the key belongs to. It is empty for other roles.
func (k Key) Integration() string {
	if k.Role != Integration {
		return ""
	}
	return cmp.Or(k.Name, k.ID)
}

const maxName = 100

var botIDPattern = regexp.MustCompile(`^[A-Za-z0-9._-]{1,100}$`)

func (s Spec) check() error {
	switch {
	case !slices.Contains(Roles(), s.Role):
		return fmt.Errorf("%w: the role is %q: choose one of %v", ErrInvalid, s.Role, Roles())
	case !botIDPattern.MatchString(s.BotID):
		return fmt.Errorf("%w: the bot ID is %q: use up to 100 letters, digits, dots, hyphens and underscores", ErrInvalid, s.BotID)
	case utf8.RuneCountInString(s.Name) > maxName || !utf8.ValidString(s.Name) || strings.ContainsFunc(s.Name, unicode.IsControl):
		return fmt.Errorf("%w: the name must be one line of at most %d characters", ErrInvalid, maxName)
	}
	return nil
}

package teams

import (
	"context"
	"errors"
	"time"

	"github.com/satchel/satchel/bot"
)

// Contact says whether Teams has reached this process. Times are zero for what has not happened.
type Contact struct {
	// Accepted is when an activity last passed all checks.
	Accepted time.Time
	// Refused is when a request last failed one, and Reason says which. Anyone who can reach the
	// webhook can cause a refusal.
	Refused time.Time
	Reason  string
}

// LastContact reports the latest accepted activity and the latest refusal.
func (a *Adapter) LastContact() Contact {
	a.mu.Lock()
	defer a.mu.Unlock()
	return a.contact
}

func (a *Adapter) noteAccepted() {
	a.mu.Lock()
	defer a.mu.Unlock()
	a.contact.Accepted = time.Now()
}

// noteRefused reports whether the refusal is the first for a while, so that a flood fills no log.
func (a *Adapter) noteRefused(reason string) (news bool) {
	a.mu.Lock()
	defer a.mu.Unlock()
	news = time.Since(a.contact.Refused) > time.Second
	a.contact.Refused, a.contact.Reason = time.Now(), reason
	return news
}

// Check tries the registration for real: it fetches the signing keys, a new token and, if users
// sign in, a sign-in link. The error has a line for each that failed, with the fix for a usual cause.
func (a *Adapter) Check(ctx context.Context) error {
	if !a.config.registered() {
		return errUnregistered
	}
	_, keysErr := a.verifier.keys.fetch(ctx)
	_, tokenErr := a.tokens.fetch(ctx)
	if tokenErr == nil && a.tokenService != nil {
		nowhere := bot.Ref{Tenant: a.config.TenantID, Conversation: "check", Scope: bot.ScopePersonal}
		_, tokenErr = a.signInResource(ctx, nowhere, bot.User{ID: "check"})
	}
	return errors.Join(keysErr, tokenErr)
}
